# Gases with two and three velocity dimensions on a line, by the reduced distributions g and h.
title: BGK, ES-BGK and Shakhov, refined in time alone
problem:
  model: bgk
  domain: [0, 2]
  velocities: {max: 10, points: 48, dimension: 3}
  initial: {density: 1 + 0.2*sin(pi*x), velocity: 1 + 0.2*cos(pi*x), temperature: 1/(1 + 0.2*sin(pi*x))}
time: {end: 0.1}
epsilon: {from: 1e-7, to: 1, per_decade: 1}
refinement: {cells: 20, steps: 40, levels: 4}
consistency: 1
expect: {order: 3}
figures: [errors]
cases:
  - {name: "BGK, D = 2", scheme: bdf3, problem: {velocities: {max: 10, points: 48, dimension: 2}}}
  - {name: "BGK, D = 3", scheme: bdf3}
  - {name: ES-BGK, scheme: bdf3, problem: {collision: es-bgk, prandtl: 2/3}}
  - {name: Shakhov, scheme: bdf3, problem: {collision: shakhov, prandtl: 2/3}}
  - {name: "ES-BGK, ν = ρ√T", scheme: bdf3, problem: {collision: es-bgk, frequency: density*sqrt(temperature)}}
