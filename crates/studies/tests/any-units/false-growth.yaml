# One problem in two units of ε. Its error is bounded in both.
problem:
  model: custom
  modes: 0
  variables: [u, v]
  equations:
    - dt(u) = -v - u^2
    - dt(v) + 0.001*(v - u/2)/epsilon = u
  initial: {u: 1, v: 0.5}
time: {end: 1}
epsilon: {from: 1e-6, to: 1}
refinement: {steps: 100, levels: 4}
figures: []
cases:
  - {scheme: ars343, expect: {at_least: 1.7}}
  - {name: same problem with rate 1, scheme: ars343, problem: {equations: [dt(u) = -v - u^2, dt(v) + (v - u/2)/epsilon = u]}, epsilon: {from: 1e-3, to: 1e3}, expect: {at_least: 1.7}}
