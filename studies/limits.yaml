# Sections 1 and 2 of Hu and Shu (2019): the limits of the solution and of the scheme as ε → 0.
title: Limits of the linear system
problem:
  model: linear
  domain: [0, 1]
  modes: 40
  b: 0.6
  initial: {u: exp(sin(2*pi*x))}
time: {start: 0.01, end: 1} # after the initial layer
epsilon: {from: 1e-6, to: 1e-4, per_decade: 2}
refinement: {steps: 12800, levels: 1}
cases:
  - name: solution to convection
    scheme: bdf4
    measure: {quantity: distance, to: convection}
    expect: {slope: 1, tolerance: 0.05}
  - name: solution to convection-diffusion
    scheme: bdf4
    measure: {quantity: distance, to: convection-diffusion}
    expect: {slope: 2, tolerance: 0.05}
  - name: bdf3 to its limit scheme
    scheme: bdf3
    epsilon: [0, 1e-12, 1e-11, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5]
    refinement: {steps: 800}
    measure: {quantity: distance, to: limit-scheme}
    expect: {slope: 1, tolerance: 0.05}
  - name: bdf3 at ε = 0 is its limit scheme
    scheme: bdf3
    epsilon: 0
    refinement: {steps: 800, levels: 3}
    measure: {quantity: distance, to: limit-scheme, against: dt}
    expect: {max: 1e-13}
