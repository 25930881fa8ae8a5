# The top-quark loop of gg -> H, normalised to 1 for an infinitely heavy top:
#   F(s) = 3 int dx dy (1 - 4xy) / (1 - xy s/mtsq),  over x, y > 0 and x + y < 1.
# The 1 is the scalar triangle, and xy is the triangle with two dots in eight dimensions.
name: form_factor
loop_momenta: [k]
external_momenta: [p1, p2]
propagators:
  - k**2 - mtsq
  - (k+p1)**2 - mtsq
  - (k+p1+p2)**2 - mtsq
terms:
  - {coefficient: -3*mtsq, powerlist: [1, 1, 1], dimensionality: 4 - 2*eps}
  - {coefficient: 12*mtsq, powerlist: [2, 1, 2], dimensionality: 8 - 2*eps}
replacement_rules:
  p1*p1: 0
  p2*p2: 0
  p1*p2: s/2
real_parameters: [s, mtsq]
requested_order: 0
accuracy: 1e-7
domain:            # in GeV^2
  mtsq: 173**2
  s: [0, 1000**2]
