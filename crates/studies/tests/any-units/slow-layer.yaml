# The initial layer lasts for 100·ε.
problem:
  model: custom
  modes: 0
  variables: [u, v]
  equations:
    - dt(u) = -v - u^2
    - dt(v) + 0.01*(v - u/2)/epsilon = u
  initial: {u: 1, v: 0.5}
time: {start: 0.5, end: 1.5}
epsilon: {from: 1e-8, to: 1, per_decade: 1}
refinement: {steps: 20, levels: 4}
figures: []
cases:
  - {scheme: bdf3, expect: {order: 3}}
