# The relaxation time is ε².
problem:
  model: custom
  modes: 0
  variables: [u, v]
  source: {u: -v - u^2, v: u}
  relaxation: {v: (u/2 - v)/epsilon}
  initial: {u: 1, v: 0.5}
time: {end: 1}
epsilon: [1e-5, 1]
refinement: {steps: 20, levels: 4}
figures: []
cases:
  - {scheme: ars443, expect: {order: 3}}
