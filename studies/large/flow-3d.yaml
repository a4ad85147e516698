# The order in Δt of the full equation in three dimensions.
title: A 3D3V flow, refined in time alone
problem:
  model: bgk
  domain: [[0, 2], [0, 2], [0, 2]]
  initial:
    density: 1 + 0.2*sin(pi*x)*cos(pi*y)
    velocity: [0.3*sin(pi*z), 0.2*cos(pi*x), 0.1 + 0.2*sin(pi*y)]
    temperature: 1 + 0.1*cos(pi*(y + z))
  velocities: {max: 6, points: 12}
  conservative: true
  # With a constant frequency the state would hold cell averages. On so few cells those of a Maxwellian are a little off
  # the discrete equilibrium, which leaves a layer.
  frequency: density*sqrt(temperature)
time: {end: 0.1}
epsilon: [1, 1e-2, 1e-4, 1e-6]
refinement: {cells: 8, steps: 24, levels: 4}
cases:
  - {scheme: bdf2, expect: {order: 2}}
