# The moments of the Boltzmann equation are O(ε) from Euler, and O(ε²) from Navier-Stokes-Fourier with the viscosity 2εT and
# the conductivity 8εT of Maxwell molecules. The totals are kept to round-off at every ε.
title: The fluid limit of the Boltzmann equation
problem:
  model: bgk
  collision: boltzmann
  domain: [0, 2]
  velocities: {max: 7.8, points: 24}
  initial: {density: 1 + 0.2*sin(pi*x), velocity: [0.3*cos(pi*x), 0.2*sin(pi*x)], temperature: 1 - 0.1*sin(pi*x)}
time: {end: 0.1}
epsilon: [5e-4, 1e-3, 2e-3]
refinement: {cells: 80, steps: 600, levels: 1} # The error in time, 2e-7, is far under the least distance.
consistency: 1
cases:
  - name: to Euler
    scheme: bdf2
    measure: {quantity: distance, to: euler}
    expect: {slope: 1, tolerance: 0.05}
  - name: to Navier-Stokes-Fourier
    scheme: bdf2
    measure: {quantity: distance, to: navier-stokes}
    expect: {slope: 2, tolerance: 0.1}
  - name: conservation
    scheme: bdf2
    epsilon: [1e-10, 1e-4, 1]
    refinement: {cells: 8, steps: 40}
    measure: {quantity: conservation}
    expect: {max: 1e-13}
