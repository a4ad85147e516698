# The moments of a monatomic gas are O(ε) from Euler, and O(ε²) from Navier-Stokes-Fourier with the viscosity
# and conductivity of its own collision model. The references are spectral, and share no code with the solver.
title: The fluid limits
problem:
  model: bgk
  domain: [0, 2]
  velocities: {max: 10, points: 48, dimension: 3}
  initial: {density: 1 + 0.2*sin(pi*x), velocity: 1 + 0.2*cos(pi*x), temperature: 1/(1 + 0.2*sin(pi*x))}
time: {end: 0.1}
epsilon: {from: 2e-4, to: 3e-3, per_decade: 3}
refinement: {cells: 320, cfl: 1/3, levels: 1}
consistency: 1
cases:
  - name: BGK to Euler
    scheme: bdf3
    problem: {collision: bgk}
    measure: {quantity: distance, to: euler}
    expect: {slope: 1, tolerance: 0.05}
  - name: BGK to Navier-Stokes-Fourier
    scheme: bdf3
    problem: {collision: bgk}
    measure: {quantity: distance, to: navier-stokes}
    expect: {slope: 2, tolerance: 0.05}
  - name: ES-BGK to Euler
    scheme: bdf3
    problem: {collision: es-bgk, prandtl: 2/3}
    measure: {quantity: distance, to: euler}
    expect: {slope: 1, tolerance: 0.05}
  - name: ES-BGK to Navier-Stokes-Fourier
    scheme: bdf3
    problem: {collision: es-bgk, prandtl: 2/3}
    measure: {quantity: distance, to: navier-stokes}
    expect: {slope: 2, tolerance: 0.05}
  - name: Shakhov to Euler
    scheme: bdf3
    problem: {collision: shakhov, prandtl: 2/3}
    measure: {quantity: distance, to: euler}
    expect: {slope: 1, tolerance: 0.05}
  - name: Shakhov to Navier-Stokes-Fourier
    scheme: bdf3
    problem: {collision: shakhov, prandtl: 2/3}
    measure: {quantity: distance, to: navier-stokes}
    expect: {slope: 2, tolerance: 0.05}
