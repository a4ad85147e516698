# u_t + v_x = 0,  v_t + u_x = sigma (b u - v)/epsilon, periodic, by Fourier modes.
# Run it with: studies run THIS_FILE --out out
title: Linear relaxation system
problem:
  model: linear
  domain: [0, 1]
  modes: 16                        # |k| <= 16
  b: 0.6                           # |b| < 1; b and sigma may be formulas in x
  sigma: 1
  initial: {u: exp(sin(2*pi*x))}   # at t = 0; v = b u unless you give it
time: {start: 1, end: 2}           # the scheme takes over at `start`, after the initial layer
epsilon: {from: 1e-7, to: 1, per_decade: 2, search: true} # `search` finds the worst epsilon at each level
refinement: {steps: 400, levels: 4} # 400, 800, 1600 and 3200 steps
error: exact
cases:                             # `studies schemes` lists the schemes; yours is {file: mine.yaml}
  - scheme: bdf3
    expect: {order: 3, tolerance: 0.1}
  - scheme: ars443                 # third order, but not near epsilon = dt
    expect: {order: 2, tolerance: 0.3}
