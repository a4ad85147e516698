# The whole catalogue from three kinds of data, on a small linear problem.
#
# After the layer, a scheme has the order q that follows from its coefficients. A layer of size epsilon^m passes
# epsilon^(m+1) on to u, and a step near epsilon misses a share of that. So q falls to 2 at equilibrium (m = 1), and to 1
# off it (m = 0). A Runge-Kutta scheme with the same weights in both halves gets that share right, and gains one power.
# CNLF never damps the layer of its first starting value, which stays in v while epsilon < dt^2: that leaves order 2m.
title: Uniform accuracy of IMEX schemes, by initial data
problem: {model: linear, domain: [0, 2*pi], modes: 2, b: 0.6, initial: {u: 1 + sin(x) + cos(2*x)/2}}
refinement: {steps: 128, levels: 3}
time: {end: 1}
epsilon: {from: 1e-8, to: 1, per_decade: 3}
error: exact
figures: [by-scheme]
cases:
  - {name: "BDF1: after the layer", scheme: "BDF1", expect: {order: 1}, time: &after {start: 1, end: 2}}
  - {name: "BDF1: at equilibrium", scheme: "BDF1", expect: {order: 1}}
  - {name: "BDF1: off equilibrium", scheme: "BDF1", expect: {order: 1}, problem: &off {initial: {u: 1 + sin(x) + cos(2*x)/2, v: cos(x)}}}
  - {name: "BDF2: after the layer", scheme: "BDF2", expect: {order: 2}, time: *after}
  - {name: "BDF2: at equilibrium", scheme: "BDF2", expect: {order: 2}}
  - {name: "BDF2: off equilibrium", scheme: "BDF2", expect: {order: 1}, problem: *off}
  - {name: "BDF3: after the layer", scheme: "BDF3", expect: {order: 3}, time: *after}
  - {name: "BDF3: at equilibrium", scheme: "BDF3", expect: {order: 2}}
  - {name: "BDF3: off equilibrium", scheme: "BDF3", expect: {order: 1}, problem: *off}
  - {name: "BDF4: after the layer", scheme: "BDF4", expect: {order: 4}, time: *after}
  - {name: "BDF4: at equilibrium", scheme: "BDF4", expect: {order: 2}}
  - {name: "BDF4: off equilibrium", scheme: "BDF4", expect: {order: 1}, problem: *off}
  - {name: "BDF5: after the layer", scheme: "BDF5", expect: {order: 5}, time: *after, precision: double-double}
  - {name: "BDF5: at equilibrium", scheme: "BDF5", expect: {order: 2}}
  - {name: "BDF5: off equilibrium", scheme: "BDF5", expect: {order: 1}, problem: *off}
  - {name: "BDF6: after the layer", scheme: "BDF6", expect: {order: 6}, time: *after, precision: double-double}
  - {name: "BDF6: at equilibrium", scheme: "BDF6", expect: {order: 2}}
  - {name: "BDF6: off equilibrium", scheme: "BDF6", expect: {order: 1}, problem: *off}
  - {name: "CNAB2: after the layer", scheme: "CNAB2", expect: {order: 2}, time: *after}
  - {name: "CNAB2: at equilibrium", scheme: "CNAB2", expect: {order: 2}}
  - {name: "CNAB2: off equilibrium", scheme: "CNAB2", expect: {order: 1}, problem: *off}
  - {name: "MCNAB2: after the layer", scheme: "MCNAB2", expect: {order: 2}, time: *after}
  - {name: "MCNAB2: at equilibrium", scheme: "MCNAB2", expect: {order: 2}}
  - {name: "MCNAB2: off equilibrium", scheme: "MCNAB2", expect: {order: 1}, problem: *off}
  - {name: "CNLF: after the layer", scheme: "CNLF", expect: {order: 2}, time: *after}
  - {name: "CNLF: at equilibrium", scheme: "CNLF", expect: {order: 2}}
  - {name: "CNLF: off equilibrium", scheme: "CNLF", expect: {order: 0}, problem: *off}
  - {name: "IMEX-Adams3: after the layer", scheme: "IMEX-Adams3", expect: {order: 3}, time: *after}
  - {name: "IMEX-Adams3: at equilibrium", scheme: "IMEX-Adams3", expect: {order: 2}}
  - {name: "IMEX-Adams3: off equilibrium", scheme: "IMEX-Adams3", expect: {order: 1}, problem: *off}
  - {name: "IMEX-SG(3,2): after the layer", scheme: "IMEX-SG(3,2)", expect: {order: 2}, time: *after}
  - {name: "IMEX-SG(3,2): at equilibrium", scheme: "IMEX-SG(3,2)", expect: {order: 2}}
  - {name: "IMEX-SG(3,2): off equilibrium", scheme: "IMEX-SG(3,2)", expect: {order: 1}, problem: *off}
  - {name: "IMEX-Shu(4,3): after the layer", scheme: "IMEX-Shu(4,3)", expect: {order: 3}, time: *after}
  - {name: "IMEX-Shu(4,3): at equilibrium", scheme: "IMEX-Shu(4,3)", expect: {order: 2}}
  - {name: "IMEX-Shu(4,3): off equilibrium", scheme: "IMEX-Shu(4,3)", expect: {order: 1}, problem: *off}
  - {name: "IMEX-Shu(6,4): after the layer", scheme: "IMEX-Shu(6,4)", expect: {order: 4}, time: *after}
  - {name: "IMEX-Shu(6,4): at equilibrium", scheme: "IMEX-Shu(6,4)", expect: {order: 2}}
  - {name: "IMEX-Shu(6,4): off equilibrium", scheme: "IMEX-Shu(6,4)", expect: {order: 1}, problem: *off}
  - {name: "IMEX-TVB(3,3): after the layer", scheme: "IMEX-TVB(3,3)", expect: {order: 3}, time: *after}
  - {name: "IMEX-TVB(3,3): at equilibrium", scheme: "IMEX-TVB(3,3)", expect: {order: 2}}
  - {name: "IMEX-TVB(3,3): off equilibrium", scheme: "IMEX-TVB(3,3)", expect: {order: 1}, problem: *off}
  - {name: "IMEX-TVB(4,4): after the layer", scheme: "IMEX-TVB(4,4)", expect: {order: 4}, time: *after}
  - {name: "IMEX-TVB(4,4): at equilibrium", scheme: "IMEX-TVB(4,4)", expect: {order: 2}}
  - {name: "IMEX-TVB(4,4): off equilibrium", scheme: "IMEX-TVB(4,4)", expect: {order: 1}, problem: *off}
  - {name: "IMEX-TVB(5,5): after the layer", scheme: "IMEX-TVB(5,5)", expect: {order: 5}, time: *after, precision: double-double}
  - {name: "IMEX-TVB(5,5): at equilibrium", scheme: "IMEX-TVB(5,5)", expect: {order: 2}}
  - {name: "IMEX-TVB(5,5): off equilibrium", scheme: "IMEX-TVB(5,5)", expect: {order: 1}, problem: *off}
  - {name: "ARS(1,1,1): after the layer", scheme: "ARS(1,1,1)", expect: {order: 1}, time: *after}
  - {name: "ARS(1,1,1): at equilibrium", scheme: "ARS(1,1,1)", expect: {order: 1}}
  - {name: "ARS(1,1,1): off equilibrium", scheme: "ARS(1,1,1)", expect: {order: 1}, problem: *off}
  - {name: "ARS(2,2,2): after the layer", scheme: "ARS(2,2,2)", expect: {order: 2}, time: *after}
  - {name: "ARS(2,2,2): at equilibrium", scheme: "ARS(2,2,2)", expect: {order: 2}}
  - {name: "ARS(2,2,2): off equilibrium", scheme: "ARS(2,2,2)", expect: {order: 1}, problem: *off}
  - {name: "ARS(2,3,2): after the layer", scheme: "ARS(2,3,2)", expect: {order: 2}, time: *after}
  - {name: "ARS(2,3,2): at equilibrium", scheme: "ARS(2,3,2)", expect: {order: 2}}
  - {name: "ARS(2,3,2): off equilibrium", scheme: "ARS(2,3,2)", expect: {order: 2}, problem: *off}
  - {name: "ARS(2,3,3): after the layer", scheme: "ARS(2,3,3)", expect: {order: 2}, time: *after, refinement: {steps: 256}}
  - {name: "ARS(2,3,3): at equilibrium", scheme: "ARS(2,3,3)", expect: {order: 2}}
  - {name: "ARS(2,3,3): off equilibrium", scheme: "ARS(2,3,3)", expect: {order: 2}, problem: *off}
  - {name: "ARS(3,4,3): after the layer", scheme: "ARS(3,4,3)", expect: {order: 2}, time: *after}
  - {name: "ARS(3,4,3): at equilibrium", scheme: "ARS(3,4,3)", expect: {order: 2}}
  - {name: "ARS(3,4,3): off equilibrium", scheme: "ARS(3,4,3)", expect: {order: 2}, problem: *off}
  - {name: "ARS(4,4,3): after the layer", scheme: "ARS(4,4,3)", expect: {order: 2}, time: *after}
  - {name: "ARS(4,4,3): at equilibrium", scheme: "ARS(4,4,3)", expect: {order: 2}}
  - {name: "ARS(4,4,3): off equilibrium", scheme: "ARS(4,4,3)", expect: {order: 1}, problem: *off}
  - {name: "ARS(4,4,3)*: after the layer", scheme: "ARS(4,4,3)*", expect: {order: 2}, time: *after}
  - {name: "ARS(4,4,3)*: at equilibrium", scheme: "ARS(4,4,3)*", expect: {order: 2}}
  - {name: "ARS(4,4,3)*: off equilibrium", scheme: "ARS(4,4,3)*", expect: {order: 2}, problem: *off}
  - {name: "SSP2(2,2,2): after the layer", scheme: "SSP2(2,2,2)", expect: {order: 1}, time: *after}
  - {name: "SSP2(2,2,2): at equilibrium", scheme: "SSP2(2,2,2)", expect: {order: 1}}
  - {name: "SSP2(2,2,2): off equilibrium", scheme: "SSP2(2,2,2)", expect: {order: 1}, problem: *off}
  - {name: "SSP2(3,2,2): after the layer", scheme: "SSP2(3,2,2)", expect: {order: 1}, time: *after}
  - {name: "SSP2(3,2,2): at equilibrium", scheme: "SSP2(3,2,2)", expect: {order: 1}}
  - {name: "SSP2(3,2,2): off equilibrium", scheme: "SSP2(3,2,2)", expect: {order: 1}, problem: *off}
  - {name: "SSP2(3,3,2): after the layer", scheme: "SSP2(3,3,2)", expect: {order: 2}, time: *after}
  - {name: "SSP2(3,3,2): at equilibrium", scheme: "SSP2(3,3,2)", expect: {order: 2}}
  - {name: "SSP2(3,3,2): off equilibrium", scheme: "SSP2(3,3,2)", expect: {order: 2}, problem: *off}
  - {name: "SSP3(3,3,2): after the layer", scheme: "SSP3(3,3,2)", expect: {order: 1}, time: *after}
  - {name: "SSP3(3,3,2): at equilibrium", scheme: "SSP3(3,3,2)", expect: {order: 1}}
  - {name: "SSP3(3,3,2): off equilibrium", scheme: "SSP3(3,3,2)", expect: {order: 1}, problem: *off}
  - {name: "SSP3(4,3,3): after the layer", scheme: "SSP3(4,3,3)", expect: {order: 1}, time: *after}
  - {name: "SSP3(4,3,3): at equilibrium", scheme: "SSP3(4,3,3)", expect: {order: 1}}
  - {name: "SSP3(4,3,3): off equilibrium", scheme: "SSP3(4,3,3)", expect: {order: 1}, problem: *off}
  - {name: "BPR(3,5,3): after the layer", scheme: "BPR(3,5,3)", expect: {order: 2}, time: *after}
  - {name: "BPR(3,5,3): at equilibrium", scheme: "BPR(3,5,3)", expect: {order: 2}}
  - {name: "BPR(3,5,3): off equilibrium", scheme: "BPR(3,5,3)", expect: {order: 1}, problem: *off}
  - {name: "BHR(5,5,3): after the layer", scheme: "BHR(5,5,3)", expect: {order: 3}, time: *after}
  - {name: "BHR(5,5,3): at equilibrium", scheme: "BHR(5,5,3)", expect: {order: 3}}
  - {name: "BHR(5,5,3): off equilibrium", scheme: "BHR(5,5,3)", expect: {order: 2}, problem: *off}
  - {name: "BHR(5,5,3)*: after the layer", scheme: "BHR(5,5,3)*", expect: {order: 3}, time: *after}
  - {name: "BHR(5,5,3)*: at equilibrium", scheme: "BHR(5,5,3)*", expect: {order: 3}}
  - {name: "BHR(5,5,3)*: off equilibrium", scheme: "BHR(5,5,3)*", expect: {order: 2}, problem: *off}
  - {name: "ARK3(2)4L[2]SA: after the layer", scheme: "ARK3(2)4L[2]SA", expect: {order: 2}, time: *after}
  - {name: "ARK3(2)4L[2]SA: at equilibrium", scheme: "ARK3(2)4L[2]SA", expect: {order: 2}}
  - {name: "ARK3(2)4L[2]SA: off equilibrium", scheme: "ARK3(2)4L[2]SA", expect: {order: 2}, problem: *off}
  - {name: "ARK4(3)6L[2]SA: after the layer", scheme: "ARK4(3)6L[2]SA", expect: {order: 2}, time: *after}
  - {name: "ARK4(3)6L[2]SA: at equilibrium", scheme: "ARK4(3)6L[2]SA", expect: {order: 2}}
  - {name: "ARK4(3)6L[2]SA: off equilibrium", scheme: "ARK4(3)6L[2]SA", expect: {order: 2}, problem: *off}
  - {name: "ARK4(3)7L[2]SA: after the layer", scheme: "ARK4(3)7L[2]SA", expect: {order: 2}, time: *after}
  - {name: "ARK4(3)7L[2]SA: at equilibrium", scheme: "ARK4(3)7L[2]SA", expect: {order: 2}}
  - {name: "ARK4(3)7L[2]SA: off equilibrium", scheme: "ARK4(3)7L[2]SA", expect: {order: 2}, problem: *off}
  - {name: "ARK5(4)8L[2]SA: after the layer", scheme: "ARK5(4)8L[2]SA", expect: {order: 2}, time: *after}
  - {name: "ARK5(4)8L[2]SA: at equilibrium", scheme: "ARK5(4)8L[2]SA", expect: {order: 2}}
  - {name: "ARK5(4)8L[2]SA: off equilibrium", scheme: "ARK5(4)8L[2]SA", expect: {order: 2}, problem: *off}
  - {name: "UARK3: after the layer", scheme: "UARK3", expect: {order: 3}, time: *after}
  - {name: "UARK3: at equilibrium", scheme: "UARK3", expect: {order: 3}}
  - {name: "UARK3: off equilibrium", scheme: "UARK3", expect: {order: 2}, problem: *off}
  - {name: "UARK4: after the layer", scheme: "UARK4", expect: {order: 4}, time: *after, precision: double-double}
  - {name: "UARK4: at equilibrium", scheme: "UARK4", expect: {order: 3}}
  - {name: "UARK4: off equilibrium", scheme: "UARK4", expect: {order: 2}, problem: *off}
  - {name: "UARK5: after the layer", scheme: "UARK5", expect: {order: 5}, time: *after, precision: double-double}
  - {name: "UARK5: at equilibrium", scheme: "UARK5", expect: {order: 3}}
  - {name: "UARK5: off equilibrium", scheme: "UARK5", expect: {order: 2}, problem: *off}
  - {name: "UARS3: after the layer", scheme: "UARS3", expect: {order: 3}, time: *after}
  - {name: "UARS3: at equilibrium", scheme: "UARS3", expect: {order: 2}}
  - {name: "UARS3: off equilibrium", scheme: "UARS3", expect: {order: 1}, problem: *off}
  - {name: "UARS4: after the layer", scheme: "UARS4", expect: {order: 4}, time: *after, precision: double-double}
  - {name: "UARS4: at equilibrium", scheme: "UARS4", expect: {order: 2}}
  - {name: "UARS4: off equilibrium", scheme: "UARS4", expect: {order: 1}, problem: *off}
