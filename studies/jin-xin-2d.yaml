# The relaxation system of Jin and Xin (1995) for u_t + (u²/2)_x + (u/2)_y = 0, with derived data. The squares of the two
# speeds of the limit add up to at most 0.61, which is below the 1 that the subcharacteristic condition allows.
title: The Jin-Xin system in two dimensions
problem:
  model: custom
  domain: [[0, 2*pi], [0, 2*pi]]
  modes: 8
  variables: [u, v, w]
  equations:
    - dt(u) = -dx(v) - dy(w)
    - dt(v) + (v - u^2/2)/epsilon = -dx(u)
    - dt(w) + (w - u/2)/epsilon = -dy(u)
  initial: {u: 0.4 + 0.2*sin(x)*cos(y)}
consistency: 1
time: {end: 1}
epsilon: {from: 1e-7, to: 1, per_decade: 2}
refinement: {steps: 40, levels: 4}
figures: [errors]
cases:
  - {scheme: bdf2, expect: {order: 2}}
  - {scheme: bdf3, expect: {order: 3}}
  - {scheme: ars443, expect: {order: 2}}
