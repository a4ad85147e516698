# SSP2(2,2,2) of Pareschi and Russo (2005), typed in as your own scheme would be.
name: mine
order: 2
explicit:
  a: [[0, 0], [1, 0]]
  b: [1/2, 1/2]
implicit:
  a: [[1 - 1/sqrt(2), 0], [sqrt(2) - 1, 1 - 1/sqrt(2)]]
  b: [1/2, 1/2]
