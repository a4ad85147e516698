# The coarse velocity grid puts a floor near 1e-11 under the errors.
problem:
  model: bgk
  collision: shakhov
  conservative: true
  frequency: 100*density
  domain: [0, 2]
  velocities: {max: 7, points: 16, dimension: 3}
  initial: {density: 1 + 0.2*sin(pi*x), velocity: 0.3*cos(pi*x), temperature: 1}
consistency: 1
time: {end: 0.05}
epsilon: {from: 1e-7, to: 1, per_decade: 1}
refinement: {cells: 16, steps: 16, levels: 4}
expect: {at_least: 2.7}
figures: []
cases:
  - {scheme: bdf3}
  - {name: finer velocities, scheme: bdf3, problem: {velocities: {max: 9, points: 28, dimension: 3}}}
