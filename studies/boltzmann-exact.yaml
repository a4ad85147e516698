# The Boltzmann operator against what is known exactly.
#
# The solution of Bobylev, Krook and Wu has K = 1 - exp(-t/(8 epsilon))/2. Its error in time is under 1e-10, so the rest is
# that of the velocity grid. Each bound is a tenth of exp(-(pi/dv)^2/4), the size of the shortest wave in the data.
title: The Boltzmann operator against exact results
problem:
  model: bgk
  collision: boltzmann
  domain: [0, 2]
  velocities: {max: 11, points: 40}
  initial:
    f: (vx^2 + vy^2)*maxwellian(1, 0, 1/2)
  exact:
    f: >-
      (1 - exp(-t/(8*epsilon)) + (vx^2 + vy^2)/(4*exp(t/(8*epsilon)) - 2))
      * maxwellian(1/(1 - exp(-t/(8*epsilon))/2), 0, 1 - exp(-t/(8*epsilon))/2)
time: {end: 2}
epsilon: [1]
refinement: {cells: 1, steps: 40, levels: 1}
measure: {quantity: distance, to: exact}
norm: linf
cases:
  - {name: "BKW, 40 points", scheme: ark548l2sa, expect: {max: 2.9e-5}}
  - {name: "BKW, 48 points", scheme: ark548l2sa, expect: {max: 8e-7}, problem: {velocities: {max: 11, points: 48}}}
  - {name: "BKW, 56 points", scheme: ark548l2sa, expect: {max: 1.2e-8}, problem: {velocities: {max: 11, points: 56}}}
