# Data and terms that jump where the domain closes.
problem: {model: linear, domain: [0, 1], modes: 40, b: 0.6, initial: {u: sin(2*pi*x), v: x}}
time: {start: 1, end: 2}
epsilon: [1, 1e-7]
refinement: {steps: 800, levels: 3}
cases:
  - {scheme: bdf3}
  - {name: flux, scheme: bdf2, problem: {model: custom, domain: [0, 1], modes: 8, variables: [u], flux: {u: x*u}, relaxation: {u: 1 - u}, initial: {u: 1}}}
  - {name: box, scheme: bdf2, refinement: {cells: 8}, problem: {model: bgk, conservative: true, domain: [[0, 1], [0, 1]], velocities: {max: 7, points: 20}, initial: {density: 1 + 0.2*sin(pi*x/2), velocity: 0, temperature: 1}}}
