# The top-quark loop of H -> gamma gamma at s = m_H^2, as a sum of a bubble and a triangle.
# It tends to 4/3 for a heavy top. The factor eps meets the bubble's pole and gives the rational term.
name: h_gamma_gamma
loop_momenta: [k]
external_momenta: [p1, p2]
propagators:
  - (k+p1)**2 - mtsq
  - k**2 - mtsq
  - (k-p2)**2 - mtsq
terms:
  - powerlist: [1, 0, 1]
    coefficient: 8*mtsq/s * eps/(1 - eps)
  - powerlist: [1, 1, 1]
    coefficient: 4*mtsq/s * (4*mtsq/(1 - eps) - s)
replacement_rules:
  p1*p1: 0
  p2*p2: 0
  p1*p2: s/2
real_parameters: [s, mtsq]
requested_order: 0
