# A starting spec: the one-loop triangle with a massive loop. Edit it into your integral.
#
#   tayint build my_integral.yaml
#   tayint eval my_integral s=10 msq=1
#
# The integral is
#   additional_prefactor * int prod_l d^D k_l / (i pi^(D/2)) * numerator / prod_j (P_j + i delta)^nu_j
# with P = q^2 - m^2, the metric (+,-,-,-), and no factor of exp(EulerGamma*eps).

# The library's name and C prefix. The default is this file's name without its suffix.
# name: triangle

loop_momenta: [k]
external_momenta: [p1, p2]
propagators:
  - k**2 - msq
  - (k + p1)**2 - msq
  - (k + p1 + p2)**2 - msq

# Or give a graph in place of the three keys above. Its external momenta are all incoming.
# internal_lines:           # [mass, [vertex, vertex]]
#   - [sqrt(msq), [3, 1]]
#   - [sqrt(msq), [1, 2]]
#   - [sqrt(msq), [2, 3]]
# external_lines:           # [momentum, vertex]
#   - [p1, 1]
#   - [p2, 2]
#   - [p3, 3]

# One power for each line: 0 drops it, and a negative one makes it a numerator.
powerlist: [1, 1, 1]

# Each scalar product of external momenta, in terms of the parameters.
replacement_rules:
  p1*p1: 0
  p2*p2: 0
  (p1 + p2)**2: s

# The library's arguments, in this order. A mass that is always zero belongs in the propagators.
real_parameters: [s, msq]
complex_parameters: []

dimensionality: 4 - 2*eps
requested_order: 1          # the highest power of eps
accuracy: 1e-6              # the default relative tolerance

# A tensor numerator and a prefactor.
# Lorentz_indices: [mu]
# numerator: k(mu)*p1(mu)
# additional_prefactor: exp(EulerGamma*eps)

# Tabulate the integral here, so that a call is a look-up. Other points still work.
# domain:
#   msq: 1                  # a fixed value
#   s: [-100*msq, 100*msq]  # a range, whose bounds may use the rows above
