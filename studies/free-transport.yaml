# For large ε the solution is O(1/ε) from free flight, f(0, x - vt, v).
title: The free-transport limit
problem:
  model: bgk
  domain: [0, 2]
  velocities: {max: 10, points: 48, dimension: 3}
  initial: {density: 1 + 0.2*sin(pi*x), velocity: 1 + 0.2*cos(pi*x), temperature: 1/(1 + 0.2*sin(pi*x))}
time: {end: 0.1}
epsilon: {from: 1, to: 1e3, per_decade: 2}
refinement: {cells: 160, cfl: 1/4, levels: 1}
measure: {quantity: distance, to: free-transport}
cases:
  - {name: the approach, scheme: bdf3, expect: {slope: -1, tolerance: 0.05}}
  - name: no collisions, as the cells shrink
    scheme: bdf3
    epsilon: 1e12
    refinement: {cells: 40, levels: 4}
    measure: {quantity: distance, to: free-transport, against: cells}
    expect: {slope_at_most: -3} # the order of BDF3, and the least of WENO5
