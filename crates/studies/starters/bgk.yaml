# f_t + v f_x = (M[f] - f)/epsilon, periodic, by WENO5 finite volumes.
# Run it with: studies run THIS_FILE --out out
title: BGK equation
problem:
  model: bgk
  domain: [0, 2]
  velocities: {max: 10, points: 48}  # add `dimension: 3` for a monatomic gas
  collision: bgk                     # or es-bgk or shakhov, with `prandtl`; or boltzmann
  initial:                           # or only `f`, as in maxwellian(1, 1, 0.5) + maxwellian(1, -1, 0.5)
    density: 1 + 0.2*sin(pi*x)
    velocity: 1
    temperature: 1/(1 + 0.2*sin(pi*x))
time: {end: 0.1}
# The harness chooses epsilon, the cells and the steps. To set them yourself:
# epsilon: {from: 1e-7, to: 1, per_decade: 1}
# refinement: {cells: 20, steps: 40, levels: 4} # time alone; `cfl` in place of `steps` refines the cells too
cases:
  - scheme: bdf2
    expect: {order: 2, tolerance: 0.15}
  - scheme: bdf3
    consistency: 1                   # third order needs the O(epsilon) term in the data
    expect: {order: 3, tolerance: 0.15}
