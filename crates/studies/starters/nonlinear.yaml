# u_t + v_x = 0,  v_t + u_x = (f(u) - v)/epsilon, periodic, by WENO5 finite volumes.
# Run it with: studies run THIS_FILE --out out
title: Nonlinear relaxation system
problem:
  model: nonlinear
  domain: [0, 1]
  equilibrium: 0.2*u^2                 # f(u); keep |f'(u)| <= 1
  initial: {u: 0.5*exp(sin(2*pi*x))}   # v follows from `consistency`, unless you give it
time: {end: 0.2}
# The harness chooses epsilon, the cells and the steps. To set them yourself:
# epsilon: {from: 1e-7, to: 1, per_decade: 1}
# refinement: {cells: 100, cfl: 1/4, levels: 4} # dt = cfl dx; both halve at each level
cases:
  - scheme: bdf2
    expect: {order: 2, tolerance: 0.15}
  - scheme: bdf3
    consistency: 1                     # third order needs the O(epsilon) term in the data
    expect: {order: 3, tolerance: 0.15}
