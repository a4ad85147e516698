# Sod's shock tube in a monatomic gas, from free flight to the fluid limit.
title: Sod's shock tube
problem:
  model: bgk
  domain: [0, 1]
  boundary: outflow
  velocities: {max: 9, points: 48, dimension: 3}
  initial:
    density: if(x < 0.5, 1, 0.125)
    velocity: 0
    temperature: if(x < 0.5, 1, 0.8)
time: {end: 0.15}
epsilon: {from: 1e-7, to: 1, per_decade: 1}
refinement: {cells: 200, cfl: 1/4, levels: 1}
norm: l1
cases:
  - name: density and temperature stay positive
    scheme: bdf2
    measure: {quantity: positivity}
    expect: {min: 0.1}
  - name: from ε = 1 to the fluid limit
    scheme: bdf2
    measure: {quantity: distance, to: riemann}
    expect: {slope_at_least: 0.2}
  - name: the limit, as the cells shrink
    scheme: bdf2
    epsilon: [1e-7]
    refinement: {cells: 100, levels: 4}
    measure: {quantity: distance, to: riemann, against: cells}
    expect: {slope_at_most: -0.75} # Order 1 at the shock, and 5/6 at the contact.
