# A manufactured solution with time in both parts. Where ε is large, each scheme has order 3 only if its stage times are
# right. Over all ε, the relaxation pins u to the forcing, and a scheme keeps what it keeps in any stiff field: ARS(4,4,3)
# one more than its stage order 1, and SSP3(4,3,3), which is not stiffly accurate, order 1.
title: Time-dependent forcing
problem:
  model: custom
  domain: [0, 2*pi]
  modes: 8
  variables: [u]
  parameters: {wave: sin(x - t)*cos(2*t)}
  flux: {u: u}
  source: {u: -2*sin(x - t)*sin(2*t)}
  relaxation: {u: wave - u}
  exact: {u: wave}
time: {end: 1}
epsilon: {from: 1e-7, to: 1, per_decade: 2, search: true}
refinement: {steps: 100, levels: 4}
error: exact
figures: [errors]
cases:
  - {scheme: ars443, expect: {order: 2}}
  - {scheme: ssp3433, expect: {order: 1}} # Its two halves have different stage times.
  - {scheme: bdf3, expect: {order: 3}}
