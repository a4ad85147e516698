# Discontinuous Galerkin has the order degree + 1 in x. The solution (U, V) is manufactured: the right sides hold what it
# leaves over. It also gives the state outside both ends. The steps are so short that the error in time does not show.
# On the coarsest grid the next term of the error has the relative size 7·Δx = 0.7, which may move a slope by 0.3.
title: Order of discontinuous Galerkin in x
problem:
  model: custom
  domain: [0, 1]
  variables: [u, v]
  parameters: {U: 1 + sin(7*x - 3*t)/2, V: U^2/5}
  equations:
    - dt(u) = -dx(v) + dt(U) + dx(V)
    - dt(v) + (v - u^2/5)/epsilon = -dx(u) + dt(V) + dx(U)
  boundary: {left: {u: U, v: V}, right: {u: U, v: V}}
  exact: {u: U, v: V}
time: {end: 0.25}
epsilon: [1, 1e-6]
refinement: {cells: 10, cfl: 1/100, levels: 3}
startup: exact
measure: {quantity: distance, to: exact, against: cells}
cases:
  - {name: degree 1, scheme: bdf4, problem: {degree: 1}, expect: {slope: -2, tolerance: 0.3}}
  - {name: degree 2, scheme: bdf4, problem: {degree: 2}, expect: {slope: -3, tolerance: 0.3}}
  - {name: degree 3, scheme: bdf4, problem: {degree: 3}, expect: {slope: -4, tolerance: 0.3}}
  - {name: degree 4, scheme: bdf4, problem: {degree: 4}, expect: {slope: -5, tolerance: 0.3}}
  - {name: degree 5, scheme: bdf4, problem: {degree: 5}, expect: {slope: -6, tolerance: 0.3}}
