# Expectations that cannot fail, and keys that have no effect.
problem: {model: linear, domain: [0, 1], modes: 8, b: 0.6, initial: {u: exp(sin(2*pi*x))}}
time: {end: 0.2}
epsilon: [1, 1e-3, 1e-7]
refinement: {steps: 100, levels: 3}
figures: [uniform, measures]
cases:
  - {name: tol 15, scheme: bdf1, expect: {order: 3, tolerance: 15}}
  - {name: at_least -1, scheme: bdf1, expect: {at_least: -1}}
  - {name: contradictory, scheme: bdf2, expect: {at_least: 3, at_most: 1}}
  - {name: dup fields, scheme: bdf2, fields: [u, u]}
  - {name: min0, scheme: bdf2, measure: {quantity: distance, to: convection}, expect: {min: 0}}
  - {name: ignored keys, scheme: bdf2, measure: {quantity: energy}, error: reference, reference: {halvings: 99, scheme: nonsense}, norm: linf, expect: {max: 2}}
  - {name: energy plain, scheme: bdf2, measure: {quantity: energy}, expect: {max: 2}}
  - {name: ramp rk, scheme: ars222, startup: ramp}
  - name: wrong exact at_most
    scheme: bdf2
    expect: {at_most: 2.1}
    problem: {model: custom, modes: 0, variables: [u], source: {u: -u}, relaxation: {u: 0}, exact: {u: exp(-2*t)}}
  - name: wrong exact
    scheme: bdf2
    expect: {order: 2}
    problem: {model: custom, modes: 0, variables: [u], source: {u: -u}, relaxation: {u: 0}, exact: {u: exp(-2*t)}}
  - name: no relaxation
    scheme: ars443
    expect: {order: 3}
    refinement: {steps: 4, levels: 4}
    epsilon: {from: 1e-7, to: 1, search: true}
    problem: {model: custom, modes: 0, variables: [u], source: {u: -u^2}, initial: {u: 1}}
  - name: growth
    scheme: bdf3
    time: {end: 1}
    refinement: {steps: 2000, levels: 4}
    expect: {order: 3}
    problem: {model: custom, modes: 0, variables: [u, v], source: {u: 30*v}, relaxation: {v: u - v}, initial: {u: 1, v: 1}}
  - name: blowup
    scheme: bdf1
    time: {end: 1}
    refinement: {steps: 100, levels: 4}
    epsilon: [1e-7, 1e-5]
    expect: {order: 1}
    problem: {model: custom, modes: 0, variables: [u, v], source: {u: v}, relaxation: {v: v - u}, initial: {u: 1, v: 1.5}}
  - name: noncons
    scheme: bdf2
    refinement: {levels: 4}
    problem: {model: custom, domain: [0, 1], modes: 8, variables: [u], flux: {u: x*u}, relaxation: {u: 1 - u}, initial: {u: 1}}
    expect: {order: 2}
  - name: slow speed
    scheme: bdf2
    refinement: {cells: 40, steps: 100, levels: 4}
    problem: {model: custom, domain: [0, 1], speed: 0.01, variables: [u, v], flux: {u: v, v: u}, relaxation: {v: u/2 - v}, initial: {u: sin(2*pi*x), v: u/2}}
    expect: {order: 2}
