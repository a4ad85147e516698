# U_t + flux(U)_x = source(U) + relaxation(U)/epsilon, periodic. A missing entry is 0.
# Formulas may use the variables, x, t, epsilon and the parameters.
# Run it with: studies run THIS_FILE --out out
title: My relaxation system
problem:
  model: custom
  domain: [0, 1]
  modes: 24                 # spectral; for WENO5, remove this
  variables: [u, v]
  parameters: {b: 0.2}
  flux: {u: v, v: u}        # explicit, like `source`
  relaxation: {v: b*u^2 - v} # implicit, by Newton's method at each point
  initial:
    u: 1 + 0.2*sin(2*pi*x)
    v: b*u^2
time: {end: 0.2}
# The harness chooses epsilon and the steps. To set them yourself:
# epsilon: {from: 1e-7, to: 1, per_decade: 1}
# refinement: {steps: 100, levels: 4}
error: self                 # or `reference`, or `exact` with formulas under `problem`
cases:
  - scheme: bdf2
    expect: {order: 2, tolerance: 0.15}
