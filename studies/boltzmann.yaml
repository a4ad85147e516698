# Which schemes stay uniformly accurate when the Boltzmann operator is penalised? large/boltzmann-league.yaml has them all.
#
# A mode that decays at the rate r*density, with 1/4 <= r <= 1, has the penalty as its implicit part and the rest as its explicit
# one. As epsilon -> 0, BDF2 is stable on it if r < 4/3 penalty, and BDF3 only if 1/2 < r/penalty < 8/7, which no penalty gives
# for every r. ARS(3,4,3) adds explicit terms of size 1/epsilon after its last solve.
title: The penalised Boltzmann equation
problem:
  model: bgk
  collision: boltzmann
  domain: [0, 2]
  velocities: {max: 7.5, points: 20}
  initial: {density: 1 + 0.2*sin(pi*x), velocity: [0.3*cos(pi*x), 0.2*sin(pi*x)], temperature: 1 - 0.1*sin(pi*x)}
time: {end: 0.15}
consistency: 1
epsilon: [1e-8, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.1, 1]
refinement: {cells: 8, steps: 24, levels: 4}
figures: [errors]
cases:
  - {name: BDF2, scheme: bdf2, expect: {order: 2}}
  - {name: "BDF2, penalty 3", scheme: bdf2, problem: {penalty: 3}, expect: {order: 2}}
  - {name: "SSP2(3,2,2)", scheme: ssp2322, expect: {order: 1}} # It ends each step O(dt) off equilibrium.
  - {name: BDF3, scheme: bdf3, epsilon: [1e-8], refinement: {steps: 256}, expect: &unstable {unstable: true}}
  - {name: "BDF2, penalty 0.6", scheme: bdf2, problem: {penalty: 0.6}, epsilon: [1e-8], refinement: {steps: 256}, expect: *unstable}
  - {name: "ARS(3,4,3)", scheme: ars343, epsilon: [1e-8], expect: *unstable}
