# An inflow that depends on time. The inner stages of a Runge-Kutta scheme are off by Δt², but the inflow is exact at
# their times. With Δt/Δx fixed, that mismatch leaves an error Δt² in the first cells, as Carpenter, Gottlieb, Abarbanel
# and Don (1995) show: order 2 in the maximum norm, and 2.5 in L². A multistep scheme has no stages.
# The solution (U, V) is manufactured, and periodic, so that the same problem can be run without ends.
title: Time-dependent inflow
problem:
  model: custom
  domain: [0, 1]
  degree: 5
  variables: [u, v]
  parameters: {U: 1 + sin(2*pi*x - 9*t)/2, V: U/2}
  equations:
    - dt(u) = -dx(v) + dt(U) + dx(V)
    - dt(v) + (v - u/2)/epsilon = -dx(u) + dt(V) + dx(U)
  boundary: {left: {u: U, v: V}, right: {u: U, v: V}}
  exact: {u: U, v: V}
time: {end: 0.1}
epsilon: {from: 1e-7, to: 1, per_decade: 3}
refinement: {cells: 10, cfl: 1/80, levels: 4}
norm: linf
figures: [uniform]
cases:
  - {name: bhr553 periodic, scheme: bhr553, problem: {boundary: periodic}, expect: {order: 3}}
  - {name: bhr553 inflow, scheme: bhr553, expect: {order: 2}}
  - {name: bdf3 periodic, scheme: bdf3, problem: {boundary: periodic}, expect: {order: 3}}
  - {name: bdf3 inflow, scheme: bdf3, expect: {order: 3}}
