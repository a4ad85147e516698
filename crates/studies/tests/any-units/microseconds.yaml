# The interval is 1e-6, and ε is a ratio of two times.
problem:
  model: custom
  modes: 0
  variables: [u, v]
  equations:
    - dt(u) = 1e6*(-v - u^2)
    - dt(v) + 1e6*(v - u/2)/epsilon = 1e6*u
  initial: {u: 1, v: 0.5}
time: {end: 1e-6}
epsilon: [1e-8, 1e-4, 1]
refinement: {steps: 20, levels: 4}
figures: []
cases:
  - {scheme: ars443, expect: {order: 3}}
  - {scheme: bdf3, expect: {order: 3}}
