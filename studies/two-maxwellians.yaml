# Two beams, far from equilibrium. The error is that of the conserved moments.
#
# As epsilon -> 0, a scheme of type A relaxes the data before it transports anything, and keeps its order: see
# `stiff_order`. The others transport the beams once. That costs one step's flux, which leaves order 1; or order 2 if the
# first stage has no weight, as in ARS(3,4,3). The expectations are for all epsilon, where a step near epsilon also misses a
# share of the layer, as in league-by-data.yaml.
title: BGK from two Maxwellians
problem:
  model: bgk
  domain: [0, 2]
  velocities: {max: 8, points: 32}
  conservative: true
  initial:
    f: maxwellian(0.6 + 0.2*sin(pi*x), 1.2, 0.4) + maxwellian(0.4, -1.2 + 0.2*cos(pi*x), 0.4)
time: {end: 0.15}
epsilon: {from: 1e-12, to: 1, per_decade: 2}
refinement: {cells: 16, steps: 48, levels: 4}
fields: [density, momentum, energy]
figures: [errors, league]
cases:
  - {scheme: "SSP3(4,3,3)", expect: {order: 2}}
  - {scheme: "SSP2(3,3,2)", expect: {order: 2}}
  - {scheme: "ARS(3,4,3)", expect: {order: 2}}
  - {scheme: "ARS(4,4,3)", expect: {order: 1}}
  - {scheme: "BDF3", expect: {order: 1}}
