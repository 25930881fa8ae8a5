# Three-loop self-energy: a massive ring with two massless rungs. Seven integration variables.
name: ladder3l
internal_lines:
  - [m, [1, 3]]
  - [m, [3, 4]]
  - [m, [4, 2]]
  - [m, [1, 5]]
  - [m, [5, 6]]
  - [m, [6, 2]]
  - [0, [3, 5]]
  - [0, [4, 6]]
external_lines:
  - [p1, 1]
  - [p2, 2]
replacement_rules:
  p1*p1: s
  m**2: msq
real_parameters: [s, msq]
