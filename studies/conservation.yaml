# The largest relative change of total mass, momentum or energy during a run.
# 1e-13 is what round-off allows over these steps. The other two bounds are regression guards, set from our results.
title: Conservation on fine and coarse velocity grids
problem:
  model: bgk
  domain: [0, 2]
  velocities: {max: 4, points: 32}
  conservative: true
  initial: {density: 1 + 0.2*sin(pi*x), velocity: 0.5, temperature: 1}
time: {end: 0.1}
epsilon: [1, 1e-2, 1e-4, 1e-7, 1e-12]
refinement: {cells: 20, steps: 20, levels: 1}
measure: {quantity: conservation}
expect: {max: 1e-13}
cases:
  - name: fine grid, plain Maxwellian
    scheme: bdf3
    problem: {velocities: {max: 15, points: 150}, conservative: false}
  - name: coarse grid, plain Maxwellian
    scheme: bdf3
    problem: {conservative: false}
    expect: {min: 1e-4} # This is the fault that the next case cures.
  - name: coarse grid, discrete equilibrium
    scheme: bdf3
  - name: the same, Shakhov and ARS(4,4,3)
    scheme: ars443
    problem: &shakhov {velocities: {max: 4, points: 32, dimension: 3}, collision: shakhov}
  - name: the same, Shakhov and BHR(5,5,3)
    scheme: bhr553
    problem: *shakhov
    # Its explicit first stage multiplies any distance from equilibrium by Δt/ε, and the rounding with it.
    measure: {quantity: conservation, per: 1 + 1e-6*dt/epsilon}
  - name: 3D3V, 6³ cells and 8³ velocities
    scheme: bdf2
    problem:
      domain: [[0, 2], [0, 2], [0, 2]]
      initial:
        density: 1 + 0.2*sin(pi*x)*cos(pi*y)
        velocity: [0.3*sin(pi*z), 0.2*cos(pi*x), 0.1 + 0.2*sin(pi*y)]
        temperature: 1 + 0.1*cos(pi*(y + z))
      velocities: {max: 4.5, points: 8}
    refinement: {cells: 6}
    startup: {scheme: ars222, substeps: 4}
