# The term of order 2 is switched on at t = 0.7, so no short run from the start can see it.
problem:
  model: custom
  modes: 0
  variables: [u, w, v]
  equations:
    - dt(u) = 6*w + v
    - dt(w) = -6*u
    - dt(v) + (v - 0.05*(1 + tanh(25*(t - 0.7)))*u^2)/epsilon = 0
  initial: {u: 1, w: 0, v: 0}
time: {end: 1}
epsilon: {from: 1e-8, to: 1}
refinement: {steps: 40, levels: 4}
figures: []
cases:
  - {scheme: ars443, expect: {order: 3}}
