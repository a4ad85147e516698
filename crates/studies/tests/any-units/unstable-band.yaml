# BDF4 makes the fast mode −(1 ± 5i)/ε grow in a band of Δt/ε between two listed values.
problem:
  model: custom
  modes: 0
  variables: [u, v, w]
  equations:
    - dt(u) = v - 2*u
    - dt(v) + (v - u + 5*w)/epsilon = 0
    - dt(w) + (w - 5*(v - u))/epsilon = 0
  initial: {u: 1, v: 1, w: 0}
time: {start: 1, end: 2}
epsilon: {from: 1e-8, to: 1, per_decade: 1}
refinement: {steps: 80, levels: 4}
figures: []
cases:
  - {scheme: bdf4, expect: {order: 4}}
