# The whole catalogue on the problem of boltzmann.yaml, with two penalties.
#
# A scheme is expected to be unstable if it amplifies a mode of the penalised operator as epsilon -> 0, or fails to damp it.
# ARS(2,2,2) with penalty 1 and SSP3(3,3,2) with penalty 3 have a factor of modulus 1, and look stable for a few hundred steps.
# Those cases take only the least epsilon, and enough steps for slow growth to show. The others keep the uniform order that they
# have on BGK, except for the schemes of type A: they leave f off equilibrium by O(dt), as they have no solve at their end.
title: IMEX schemes on the penalised Boltzmann equation
problem:
  model: bgk
  collision: boltzmann
  domain: [0, 2]
  velocities: {max: 7.5, points: 20}
  initial: {density: 1 + 0.2*sin(pi*x), velocity: [0.3*cos(pi*x), 0.2*sin(pi*x)], temperature: 1 - 0.1*sin(pi*x)}
time: {end: 0.15}
consistency: 1
epsilon: [1e-8, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.1, 1]
refinement: {cells: 8, steps: 64, levels: 4}
figures: [by-scheme]
cases:
  - {name: "BDF1: penalty 1", scheme: "BDF1", expect: {order: 1}}
  - {name: "BDF2: penalty 1", scheme: "BDF2", expect: {order: 2}}
  - {name: "BDF3: penalty 1", scheme: "BDF3", <<: &unstable {epsilon: [1e-8], refinement: {steps: 256}, expect: {unstable: true}}}
  - {name: "BDF4: penalty 1", scheme: "BDF4", <<: *unstable}
  - {name: "BDF5: penalty 1", scheme: "BDF5", <<: *unstable}
  - {name: "BDF6: penalty 1", scheme: "BDF6", <<: *unstable}
  - {name: "CNAB2: penalty 1", scheme: "CNAB2", <<: *unstable}
  - {name: "MCNAB2: penalty 1", scheme: "MCNAB2", expect: {order: 2}}
  - {name: "CNLF: penalty 1", scheme: "CNLF", <<: *unstable}
  - {name: "IMEX-Adams3: penalty 1", scheme: "IMEX-Adams3", <<: *unstable}
  - {name: "IMEX-SG(3,2): penalty 1", scheme: "IMEX-SG(3,2)", expect: {order: 2}}
  - {name: "IMEX-Shu(4,3): penalty 1", scheme: "IMEX-Shu(4,3)", <<: *unstable}
  - {name: "IMEX-Shu(6,4): penalty 1", scheme: "IMEX-Shu(6,4)", <<: *unstable}
  - {name: "IMEX-TVB(3,3): penalty 1", scheme: "IMEX-TVB(3,3)", <<: *unstable}
  - {name: "IMEX-TVB(4,4): penalty 1", scheme: "IMEX-TVB(4,4)", <<: *unstable}
  - {name: "IMEX-TVB(5,5): penalty 1", scheme: "IMEX-TVB(5,5)", <<: *unstable}
  - {name: "ARS(1,1,1): penalty 1", scheme: "ARS(1,1,1)", expect: {order: 1}}
  - {name: "ARS(2,2,2): penalty 1", scheme: "ARS(2,2,2)", <<: *unstable, refinement: {steps: 2048}}
  - {name: "ARS(2,3,2): penalty 1", scheme: "ARS(2,3,2)", <<: *unstable}
  - {name: "ARS(2,3,3): penalty 1", scheme: "ARS(2,3,3)", <<: *unstable}
  - {name: "ARS(3,4,3): penalty 1", scheme: "ARS(3,4,3)", <<: *unstable}
  - {name: "ARS(4,4,3): penalty 1", scheme: "ARS(4,4,3)", expect: {order: 2}}
  - {name: "ARS(4,4,3)*: penalty 1", scheme: "ARS(4,4,3)*", <<: *unstable}
  - {name: "SSP2(2,2,2): penalty 1", scheme: "SSP2(2,2,2)", <<: *unstable}
  - {name: "SSP2(3,2,2): penalty 1", scheme: "SSP2(3,2,2)", expect: {order: 1}}
  - {name: "SSP2(3,3,2): penalty 1", scheme: "SSP2(3,3,2)", expect: {order: 1}}
  - {name: "SSP3(3,3,2): penalty 1", scheme: "SSP3(3,3,2)", <<: *unstable}
  - {name: "SSP3(4,3,3): penalty 1", scheme: "SSP3(4,3,3)", <<: *unstable}
  - {name: "BPR(3,5,3): penalty 1", scheme: "BPR(3,5,3)", <<: *unstable}
  - {name: "BHR(5,5,3): penalty 1", scheme: "BHR(5,5,3)", <<: *unstable}
  - {name: "BHR(5,5,3)*: penalty 1", scheme: "BHR(5,5,3)*", <<: *unstable}
  - {name: "ARK3(2)4L[2]SA: penalty 1", scheme: "ARK3(2)4L[2]SA", <<: *unstable}
  - {name: "ARK4(3)6L[2]SA: penalty 1", scheme: "ARK4(3)6L[2]SA", <<: *unstable}
  - {name: "ARK4(3)7L[2]SA: penalty 1", scheme: "ARK4(3)7L[2]SA", <<: *unstable}
  - {name: "ARK5(4)8L[2]SA: penalty 1", scheme: "ARK5(4)8L[2]SA", <<: *unstable}
  - {name: "BDF1: penalty 3", scheme: "BDF1", problem: {penalty: 3}, expect: {order: 1}}
  - {name: "BDF2: penalty 3", scheme: "BDF2", problem: {penalty: 3}, expect: {order: 2}}
  - {name: "BDF3: penalty 3", scheme: "BDF3", problem: {penalty: 3}, <<: *unstable}
  - {name: "BDF4: penalty 3", scheme: "BDF4", problem: {penalty: 3}, <<: *unstable}
  - {name: "BDF5: penalty 3", scheme: "BDF5", problem: {penalty: 3}, <<: *unstable}
  - {name: "BDF6: penalty 3", scheme: "BDF6", problem: {penalty: 3}, <<: *unstable}
  - {name: "CNAB2: penalty 3", scheme: "CNAB2", problem: {penalty: 3}, expect: {order: 2}}
  - {name: "MCNAB2: penalty 3", scheme: "MCNAB2", problem: {penalty: 3}, expect: {order: 2}}
  - {name: "CNLF: penalty 3", scheme: "CNLF", problem: {penalty: 3}, <<: *unstable}
  - {name: "IMEX-Adams3: penalty 3", scheme: "IMEX-Adams3", problem: {penalty: 3}, <<: *unstable}
  - {name: "IMEX-SG(3,2): penalty 3", scheme: "IMEX-SG(3,2)", problem: {penalty: 3}, expect: {order: 2}}
  - {name: "IMEX-Shu(4,3): penalty 3", scheme: "IMEX-Shu(4,3)", problem: {penalty: 3}, <<: *unstable}
  - {name: "IMEX-Shu(6,4): penalty 3", scheme: "IMEX-Shu(6,4)", problem: {penalty: 3}, <<: *unstable}
  - {name: "IMEX-TVB(3,3): penalty 3", scheme: "IMEX-TVB(3,3)", problem: {penalty: 3}, <<: *unstable}
  - {name: "IMEX-TVB(4,4): penalty 3", scheme: "IMEX-TVB(4,4)", problem: {penalty: 3}, <<: *unstable}
  - {name: "IMEX-TVB(5,5): penalty 3", scheme: "IMEX-TVB(5,5)", problem: {penalty: 3}, <<: *unstable}
  - {name: "ARS(1,1,1): penalty 3", scheme: "ARS(1,1,1)", problem: {penalty: 3}, expect: {order: 1}}
  - {name: "ARS(2,2,2): penalty 3", scheme: "ARS(2,2,2)", problem: {penalty: 3}, expect: {order: 2}}
  - {name: "ARS(2,3,2): penalty 3", scheme: "ARS(2,3,2)", problem: {penalty: 3}, <<: *unstable}
  - {name: "ARS(2,3,3): penalty 3", scheme: "ARS(2,3,3)", problem: {penalty: 3}, <<: *unstable}
  - {name: "ARS(3,4,3): penalty 3", scheme: "ARS(3,4,3)", problem: {penalty: 3}, <<: *unstable}
  - {name: "ARS(4,4,3): penalty 3", scheme: "ARS(4,4,3)", problem: {penalty: 3}, expect: {order: 2}}
  - {name: "ARS(4,4,3)*: penalty 3", scheme: "ARS(4,4,3)*", problem: {penalty: 3}, <<: *unstable}
  - {name: "SSP2(2,2,2): penalty 3", scheme: "SSP2(2,2,2)", problem: {penalty: 3}, expect: {order: 1}}
  - {name: "SSP2(3,2,2): penalty 3", scheme: "SSP2(3,2,2)", problem: {penalty: 3}, expect: {order: 1}}
  - {name: "SSP2(3,3,2): penalty 3", scheme: "SSP2(3,3,2)", problem: {penalty: 3}, expect: {order: 1}}
  - {name: "SSP3(3,3,2): penalty 3", scheme: "SSP3(3,3,2)", problem: {penalty: 3}, <<: *unstable, refinement: {steps: 2048}}
  - {name: "SSP3(4,3,3): penalty 3", scheme: "SSP3(4,3,3)", problem: {penalty: 3}, expect: {order: 1}}
  - {name: "BPR(3,5,3): penalty 3", scheme: "BPR(3,5,3)", problem: {penalty: 3}, expect: {order: 2}}
  - {name: "BHR(5,5,3): penalty 3", scheme: "BHR(5,5,3)", problem: {penalty: 3}, <<: *unstable}
  - {name: "BHR(5,5,3)*: penalty 3", scheme: "BHR(5,5,3)*", problem: {penalty: 3}, <<: *unstable}
  - {name: "ARK3(2)4L[2]SA: penalty 3", scheme: "ARK3(2)4L[2]SA", problem: {penalty: 3}, <<: *unstable}
  - {name: "ARK4(3)6L[2]SA: penalty 3", scheme: "ARK4(3)6L[2]SA", problem: {penalty: 3}, <<: *unstable}
  - {name: "ARK4(3)7L[2]SA: penalty 3", scheme: "ARK4(3)7L[2]SA", problem: {penalty: 3}, <<: *unstable}
  - {name: "ARK5(4)8L[2]SA: penalty 3", scheme: "ARK5(4)8L[2]SA", problem: {penalty: 3}, <<: *unstable}
  - {name: "UARK3: penalty 1", scheme: "UARK3", <<: *unstable}
  - {name: "UARK4: penalty 1", scheme: "UARK4", <<: *unstable}
  - {name: "UARK5: penalty 1", scheme: "UARK5", <<: *unstable}
  - {name: "UARS3: penalty 1", scheme: "UARS3", refinement: {steps: 12}, expect: {order: 2}}
  - {name: "UARS4: penalty 1", scheme: "UARS4", refinement: {steps: 12}, expect: {order: 2}}
  - {name: "DIMSIM-2A: penalty 1", scheme: "DIMSIM-2A", <<: *unstable}
  - {name: "DIMSIM-3: penalty 1", scheme: "DIMSIM-3", <<: *unstable}
  - {name: "Peer-2: penalty 1", scheme: "Peer-2", expect: {order: 2}}
  - {name: "Peer-3: penalty 1", scheme: "Peer-3", expect: {order: 3}}
  - {name: "UARK3: penalty 3", scheme: "UARK3", problem: {penalty: 3}, <<: *unstable}
  - {name: "UARK4: penalty 3", scheme: "UARK4", problem: {penalty: 3}, <<: *unstable}
  - {name: "UARK5: penalty 3", scheme: "UARK5", problem: {penalty: 3}, <<: *unstable}
  - {name: "UARS3: penalty 3", scheme: "UARS3", problem: {penalty: 3}, refinement: {steps: 12}, expect: {order: 2}}
  - {name: "UARS4: penalty 3", scheme: "UARS4", problem: {penalty: 3}, refinement: {steps: 12}, expect: {order: 2}}
  - {name: "DIMSIM-2A: penalty 3", scheme: "DIMSIM-2A", problem: {penalty: 3}, expect: {order: 2}}
  - {name: "DIMSIM-3: penalty 3", scheme: "DIMSIM-3", problem: {penalty: 3}, <<: *unstable}
  - {name: "Peer-2: penalty 3", scheme: "Peer-2", problem: {penalty: 3}, expect: {order: 2}}
  - {name: "Peer-3: penalty 3", scheme: "Peer-3", problem: {penalty: 3}, expect: {order: 3}}
