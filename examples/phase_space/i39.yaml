# The two-loop box I39 of arXiv:1804.06824, tabulated over the physical region of gg -> Hg.
# m1sq is the squared top mass, and m2sq the squared Higgs mass.
name: i39
loop_momenta: [k1, k2]
external_momenta: [p1, p2, p3]
propagators:
  - k1**2 - m1sq
  - (k1-p3)**2 - m1sq
  - (k2+p1+p2)**2 - m1sq
  - (k2+p2)**2 - m1sq
  - (k1-k2)**2
replacement_rules:
  p1*p1: 0
  p2*p2: 0
  p3*p3: 0
  p1*p2: s/2
  p2*p3: u/2
  p1*p3: (m2sq - s - u)/2
real_parameters: [s, u, m1sq, m2sq]
requested_order: 2
accuracy: 1e-6
domain:
  m1sq: 1
  m2sq: 0.5
  s: [m2sq, 100]
  u: [m2sq - s, 0]
