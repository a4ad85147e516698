# At which tolerance are the designed pairs cheaper than the usual schemes? This is the linear problem of Hu and Shu (2019)
# with 8 modes, after the layer. Each scheme starts from 25 steps, or from more if it is unstable there.
title: Designed pairs against the usual schemes
problem:
  model: linear
  domain: [0, 1]
  modes: 8
  b: 0.6
  initial: {u: exp(sin(2*pi*x))}
time: {start: 1, end: 2}
epsilon: {from: 1e-8, to: 1, per_decade: 4}
error: exact
precision: double-double
figures: [work]
cases:
  - {scheme: UARK3, refinement: {steps: 50, levels: 7}, expect: {order: 3}}
  - {scheme: UARK4, refinement: {steps: 25, levels: 6}, expect: {order: 4}}
  - {scheme: UARK5, refinement: {steps: 25, levels: 6}, expect: {order: 5}}
  - {scheme: UARS3, refinement: {steps: 25, levels: 8}, expect: {order: 3}}
  - {scheme: UARS4, refinement: {steps: 25, levels: 7}, expect: {order: 4}}
  - {scheme: "ARK4(3)6L[2]SA", refinement: {steps: 25, levels: 8}, expect: {order: 2}}
  - {scheme: "BHR(5,5,3)", refinement: {steps: 25, levels: 8}, expect: {order: 3}}
  - {scheme: BDF4, refinement: {steps: 100, levels: 8}, expect: {order: 4}}
