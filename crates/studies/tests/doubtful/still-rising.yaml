# A correct scheme whose local orders have not reached 2 yet.
problem: {model: custom, modes: 0, variables: [u], relaxation: {u: -80*u}, source: {u: 80*tanh(t) + 1 - tanh(t)^2}, exact: {u: tanh(t)}}
time: {end: 2}
epsilon: 1
refinement: {steps: 10, levels: 4}
cases: [{scheme: ars222, expect: {order: 2}}]
