# Your own equations. The left side of each is implicit, and the right side explicit.
# Formulas may use the variables, x, t, epsilon, the parameters, dt() and dx().
# Run it with: studies run THIS_FILE --out out
title: My relaxation system
problem:
  model: custom
  domain: [0, 1]
  modes: 24                 # spectral; remove this for WENO5, or put `degree: 3` for Galerkin cells
  variables: [u, v]
  parameters: {b: 0.2}
  equations:
    - dt(u) = -dx(v)
    - dt(v) + (v - b*u^2)/epsilon = -dx(u)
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
