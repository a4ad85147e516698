# The term of order 2 lives only during a pulse at the start, and the error is measured at the end.
problem:
  model: custom
  modes: 0
  variables: [u, v]
  equations:
    - dt(u) = v - u/2
    - dt(v) + (v - exp(-(8*t)^2))/epsilon = 0
  initial: {u: 1, v: 1}
time: {end: 1}
epsilon: {from: 1e-8, to: 1}
refinement: {steps: 40, levels: 4}
figures: []
cases:
  - {scheme: ars343, expect: {order: 3}}
