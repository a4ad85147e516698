# nonlinear.yaml typed in as formulas.
title: Nonlinear relaxation system as a custom model
problem:
  model: custom
  domain: [0, 1]
  variables: [u, v]
  parameters: {b: 0.2, u0: 0.5*exp(sin(2*pi*x)), u0_x: 2*pi*cos(2*pi*x)*u0}
  flux: {u: v, v: u}
  relaxation: {v: b*u^2 - v}
  initial: {u: u0, v: b*u0^2}
time: {end: 0.2}
epsilon: {from: 1e-7, to: 1, per_decade: 2}
refinement: {cells: 100, cfl: 1/4, levels: 6}
startup: {scheme: ars443, substeps: 500}
cases:
  - {scheme: bdf2, expect: {order: 2}}
  - scheme: bdf3
    problem: {initial: {u: u0, v: b*u0^2 - epsilon*(1 - 4*b^2*u0^2)*u0_x}}
    refinement: {cfl: 1/3}
    expect: {order: 3}
