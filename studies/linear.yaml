# Figure 1 of Hu and Shu (2019). The paper gives no Δt; at 40 modes these schemes need about 800 steps.
title: Linear relaxation system
problem:
  model: linear
  domain: [0, 1]
  modes: 40
  b: 0.6
  initial: {u: exp(sin(2*pi*x))}
time: {start: 1, end: 2}
epsilon: {from: 1e-7, to: 1, per_decade: 4}
refinement: {steps: 800, levels: 4}
startup: exact
error: exact
plot: {formats: [svg, png, pdf]}
cases:
  - scheme: bdf2
    expect: {order: 2, tolerance: 0.1}
  - scheme: bdf3
    expect: {order: 3, tolerance: 0.1}
  - scheme: bdf4
    expect: {order: 4, tolerance: 0.1}
