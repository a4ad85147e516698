# The whole catalogue on the linear problem of Hu and Shu (2019). Each expects its uniform order, not
# its nominal one. Double-double keeps the highest orders above round-off.
title: Uniform accuracy of IMEX schemes
problem:
  model: linear
  domain: [0, 1]
  modes: 40
  b: 0.6
  initial: {u: exp(sin(2*pi*x))}
time: {start: 1, end: 2}
epsilon: {from: 1e-7, to: 1, per_decade: 2, search: true}
refinement: {steps: 800, levels: 3}
error: exact
figures: [league, work]
cases:
  - {scheme: "BDF1", expect: {order: 1}, refinement: {steps: 3200}}
  - {scheme: "BDF2", expect: {order: 2}}
  - {scheme: "BDF3", expect: {order: 3}}
  - {scheme: "BDF4", expect: {order: 4}}
  - {scheme: "BDF5", expect: {order: 5}, precision: double-double}
  - {scheme: "BDF6", expect: {order: 6}, refinement: {steps: 1600}, precision: double-double}
  - {scheme: "ARS(1,1,1)", expect: {order: 1}, refinement: {steps: 3200}}
  - {scheme: "ARS(2,2,2)", expect: {order: 2}}
  - {scheme: "ARS(2,3,2)", expect: {order: 2}}
  - {scheme: "ARS(2,3,3)", expect: {order: 2}}
  - {scheme: "ARS(3,4,3)", expect: {order: 2}}
  - {scheme: "ARS(4,4,3)", expect: {order: 2}}
  - {scheme: "ARS(4,4,3)*", expect: {order: 2}}
  - {scheme: "SSP2(2,2,2)", expect: {order: 1}}
  - {scheme: "SSP2(3,2,2)", expect: {order: 1}}
  - {scheme: "SSP2(3,3,2)", expect: {order: 2}}
  - {scheme: "SSP3(3,3,2)", expect: {order: 1}}
  - {scheme: "SSP3(4,3,3)", expect: {order: 1}}
  - {scheme: "BPR(3,5,3)", expect: {order: 2}}
  - {scheme: "BHR(5,5,3)", expect: {order: 3}}
  - {scheme: "BHR(5,5,3)*", expect: {order: 3}}
  - {scheme: "ARK3(2)4L[2]SA", expect: {order: 2}}
  - {scheme: "ARK4(3)6L[2]SA", expect: {order: 2}, precision: double-double}
  - {scheme: "ARK4(3)7L[2]SA", expect: {order: 2}, precision: double-double}
  - {scheme: "ARK5(4)8L[2]SA", expect: {order: 2}, precision: double-double}
  - {scheme: "CNAB2", expect: {order: 2}}
  - {scheme: "MCNAB2", expect: {order: 2}}
  - {scheme: "CNLF", expect: {order: 2}}
  - {scheme: "IMEX-Adams3", expect: {order: 3}}
  - {scheme: "IMEX-SG(3,2)", expect: {order: 2}}
  - {scheme: "IMEX-Shu(4,3)", expect: {order: 3}}
  - {scheme: "IMEX-Shu(6,4)", expect: {order: 4}}
  - {scheme: "IMEX-TVB(3,3)", expect: {order: 3}}
  - {scheme: "IMEX-TVB(4,4)", expect: {order: 4}}
  - {scheme: "IMEX-TVB(5,5)", expect: {order: 5}, precision: double-double}
  - {scheme: "UARK3", expect: {order: 3}}
  - {scheme: "UARK4", expect: {order: 4}, refinement: {steps: 200}, precision: double-double}
  - {scheme: "UARK5", expect: {order: 5}, refinement: {steps: 200}, precision: double-double}
  - {scheme: "UARS3", expect: {order: 3}}
  - {scheme: "UARS4", expect: {order: 4}, refinement: {steps: 200}, precision: double-double}
  - {scheme: "DIMSIM-2A", expect: {order: 2}}
  - {scheme: "DIMSIM-3", expect: {order: 3}}
  - {scheme: "Peer-2", expect: {order: 2}}
  - {scheme: "Peer-3", expect: {order: 3}}
