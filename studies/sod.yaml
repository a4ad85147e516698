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
    expect: {min: 0.1} # A regression guard; the claim is only that they stay above 0.
  - name: towards the fluid limit
    scheme: bdf2
    # Here ε is far below t, and the smearing by ε is still well above that by the cells.
    epsilon: {from: 1e-3, to: 1e-2, per_decade: 3}
    refinement: {cells: 800}
    measure: {quantity: distance, to: riemann}
    expect: {slope_at_least: 0.5, slope_at_most: 1} # The contact spreads over √(εt), and the shock over ε.
  - name: the limit, as the cells shrink
    scheme: bdf2
    epsilon: [1e-7]
    refinement: {cells: 100, levels: 4}
    measure: {quantity: distance, to: riemann, against: cells}
    expect: {slope_at_most: -0.75} # Order 1 at the shock, and 5/6 at the contact.
