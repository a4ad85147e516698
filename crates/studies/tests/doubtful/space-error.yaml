# The error in x is the larger one, and falls faster.
problem: {model: nonlinear, domain: [0, 1], equilibrium: 0.2*u^2, initial: {u: 0.5*exp(sin(2*pi*x))}}
time: {end: 0.2}
epsilon: {from: 1e-7, to: 1}
consistency: 1
figures: [uniform]
cases:
  - {name: ars443, scheme: ars443, refinement: {cells: 25, cfl: 1/4, levels: 4}, expect: {at_least: 3, every_epsilon_at_least: 3}}
  - {name: ars443 in time, scheme: ars443, refinement: {cells: 100, steps: 80, levels: 5}, expect: {at_least: 3}}
  - {name: bdf2, scheme: bdf2, refinement: {cells: 20, cfl: 1/10, levels: 4}, expect: {at_least: 3}}
  - {name: ars222, scheme: ars222, refinement: {cells: 25, cfl: 1/5, levels: 4}, expect: {order: 3}}
