# Data that varies along one axis of a box must give the moments of the reduced problem on a line.
# The two differ in WENO's weights, which see f in the box and the integrals g and h on the line. That
# difference is third order, as WENO is at extrema. In a thin gas the weights are the linear ones, and it is gone.
# The bounds are regression guards, set from our results.
title: A box against the reduced problem on a line
problem:
  model: bgk
  velocities: {max: 8, points: 22, dimension: 3}
  collision: es-bgk
time: {end: 0.02}
epsilon: [1, 1e-3, 1e-6]
refinement: {cfl: 1/3, levels: 1}
startup: {scheme: ars222, substeps: 1}
measure: {quantity: distance, to: reduced, per: 1e-6}
expect: {max: 1e-7}
cases:
  - name: 2D along x
    scheme: bdf2
    problem:
      domain: [[0, 2], [0, 2]]
      initial: {density: 1 + 0.2*sin(pi*x), velocity: [0.3*cos(pi*x), 0], temperature: 1 + 0.1*cos(pi*x)}
    refinement: {cells: [8, 1], levels: 3}
    measure: {quantity: distance, to: reduced, against: cells}
    expect: {slope_at_most: -2.5}
  - name: 2D along y, Shakhov
    scheme: bdf2
    problem:
      domain: [[0, 2], [0, 2]]
      collision: shakhov
      initial: {density: 1 + 0.2*sin(pi*y), velocity: [0, 0.3*cos(pi*y)], temperature: 1 + 0.1*cos(pi*y)}
    refinement: {cells: [1, 8], levels: 3}
    measure: {quantity: distance, to: reduced, against: cells}
    expect: {slope_at_most: -2.5}
  - name: thin, 2D along y
    scheme: bdf2
    problem:
      domain: [[0, 2], [0, 2]]
      initial: {density: 1e-6*(1 + 0.2*sin(pi*y)), velocity: [0, 0.3*cos(pi*y)], temperature: 1 + 0.1*cos(pi*y)}
    refinement: {cells: [2, 16]}
  - name: thin, 3D along x
    scheme: bdf2
    problem:
      domain: [[0, 2], [0, 2], [0, 2]]
      initial: {density: 1e-6*(1 + 0.2*sin(pi*x)), velocity: [0.3*cos(pi*x), 0, 0], temperature: 1 + 0.1*cos(pi*x)}
    refinement: {cells: [16, 2, 2]}
  - name: thin, 3D along y, BGK
    scheme: bdf2
    problem:
      domain: [[0, 2], [0, 2], [0, 2]]
      collision: bgk
      initial: {density: 1e-6*(1 + 0.2*sin(pi*y)), velocity: [0, 0.3*cos(pi*y), 0], temperature: 1 + 0.1*cos(pi*y)}
    refinement: {cells: [2, 16, 2]}
  - name: thin, 3D along z, Shakhov
    scheme: bdf2
    problem:
      domain: [[0, 2], [0, 2], [0, 2]]
      collision: shakhov
      initial: {density: 1e-6*(1 + 0.2*sin(pi*z)), velocity: [0, 0, 0.3*cos(pi*z)], temperature: 1 + 0.1*cos(pi*z)}
    refinement: {cells: [2, 2, 16]}
