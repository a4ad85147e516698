# The frequency of sound is 1/ε, though the equations hold ε².
problem:
  model: custom
  domain: [[0, 2*pi], [0, 2*pi]]
  modes: 2
  variables: [p, u, v]
  parameters: {a: 1, b: 1/2, X: x - a*t, Y: y - b*t}
  equations:
    - dt(p) + dx(u) + dy(v) = -a*dx(p) - b*dy(p)
    - dt(u) + dx(p)/epsilon^2 = -u*dx(u) - v*dy(u)
    - dt(v) + dy(p)/epsilon^2 = -u*dx(v) - v*dy(v)
  exact:
    p: epsilon^2*(cos(2*X) + cos(2*Y))/4
    u: a + sin(X)*cos(Y)
    v: b - cos(X)*sin(Y)
time: {end: 1}
epsilon: [1, 1e-1, 1e-6]
refinement: {steps: 40, levels: 4}
figures: []
cases:
  - {scheme: ars443, expect: {order: 3}}
