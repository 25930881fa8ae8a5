# H -> gamma gamma before reduction: the Dirac trace, averaged over the photons' polarisations.
#   tayint reduce top_loop.yaml --prefer 1,0,1 --prefer 1,1,1
# gives the sum in h_gamma_gamma.yaml.
name: top_loop
loop_momenta: [k]
external_momenta: [p1, p2]
propagators:
  - (k+p1)**2 - mtsq
  - k**2 - mtsq
  - (k-p2)**2 - mtsq
Lorentz_indices: [mu, nu]
numerator: (1 - eps)*(mtsq - s/2) + (1 + eps)*k(mu)*k(mu) - 8/s*k(mu)*p1(mu)*k(nu)*p2(nu)
additional_prefactor: 8*mtsq/(s*(1 - eps))
replacement_rules:
  p1*p1: 0
  p2*p2: 0
  p1*p2: s/2
real_parameters: [s, mtsq]
requested_order: 0
