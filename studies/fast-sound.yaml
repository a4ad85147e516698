# Sound of speed 1/ε is implicit, and advection explicit. The Taylor-Green vortex drifts with the mean flow (a, b), and
# solves these equations at every ε. Its pressure is ε times that of the incompressible flow. A Runge-Kutta scheme of
# stage order 1 has that one only to first order, so at ε ≈ Δt it keeps order 2.
title: Fast sound with slow advection
problem:
  model: custom
  domain: [[0, 2*pi], [0, 2*pi]]
  modes: 2
  variables: [p, u, v]
  parameters: {a: 1, b: 1/2, X: x - a*t, Y: y - b*t}
  equations:
    - dt(p) + (dx(u) + dy(v))/epsilon = -a*dx(p) - b*dy(p)
    - dt(u) + dx(p)/epsilon = -u*dx(u) - v*dy(u)
    - dt(v) + dy(p)/epsilon = -u*dx(v) - v*dy(v)
  exact:
    p: epsilon*(cos(2*X) + cos(2*Y))/4
    u: a + sin(X)*cos(Y)
    v: b - cos(X)*sin(Y)
time: {end: 1}
epsilon: {from: 1e-7, to: 1, per_decade: 2}
refinement: {steps: 40, levels: 4}
figures: [errors]
cases:
  - {scheme: bdf2, expect: {order: 2}}
  - {scheme: ars222, expect: {order: 2}}
  - {scheme: ars443, expect: {order: 2}}
