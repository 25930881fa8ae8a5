# Three-loop ladder of gg -> H: a massive ring with two massless rungs. Eight integration variables.
name: vertex3l
internal_lines:
  - [m, [3, 4]]
  - [m, [4, 5]]
  - [m, [5, 1]]
  - [m, [1, 2]]
  - [m, [2, 7]]
  - [m, [7, 6]]
  - [m, [6, 3]]
  - [0, [4, 6]]
  - [0, [5, 7]]
external_lines:
  - [p1, 1]
  - [p2, 2]
  - [p3, 3]
replacement_rules:
  p1*p1: 0
  p2*p2: 0
  p1*p2: s/2
  m**2: msq
real_parameters: [s, msq]
