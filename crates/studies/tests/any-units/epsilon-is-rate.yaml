# The relaxation time is 1/ε, so the peak lies near ε = 1e3.
problem:
  model: custom
  modes: 0
  variables: [u, v]
  equations:
    - dt(u) = -v - u^2
    - dt(v) + epsilon*(v - u/2) = u
  initial: {u: 1, v: 0.5}
time: {end: 1}
epsilon: [1e-4, 1, 1e4, 1e8]
refinement: {steps: 20, levels: 4}
figures: []
cases:
  - {scheme: ars443, expect: {order: 3}}
