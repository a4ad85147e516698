# Built-in schemes. Each entry has the form of a scheme file and passes the same validator.
# Lists run from the oldest step to the newest. IMEX-BDF is derived in the imex-schemes crate.

- name: CNAB2
  order: 2
  source: Ascher, Ruuth, Wetton, SIAM J. Numer. Anal. 32 (1995) 797-823
  alpha:    [   0,  -1,   1]
  explicit: [-1/2, 3/2,   0]
  implicit: [   0, 1/2, 1/2]

- name: MCNAB2
  order: 2
  source: Ascher, Ruuth, Wetton, SIAM J. Numer. Anal. 32 (1995) 797-823
  note: "Also known as IMEX-Adams2."
  alpha:    [   0,  -1,    1]
  explicit: [-1/2, 3/2,    0]
  implicit: [1/16, 3/8, 9/16]

- name: CNLF
  order: 2
  source: Ascher, Ruuth, Wetton, SIAM J. Numer. Anal. 32 (1995) 797-823
  note: "−1 is a root of its first characteristic polynomial, so it is only weakly zero-stable."
  alpha:    [-1, 0, 1]
  explicit: [ 0, 2, 0]
  implicit: [ 1, 0, 1]

- name: IMEX-Adams3
  order: 3
  source: Hundsdorfer, Ruuth, J. Comput. Phys. 225 (2007) 2016-2042
  alpha:    [          0,          0,          -1,          1]
  explicit: [       5/12,       -4/3,       23/12,          0]
  implicit: [-1483/30000, 1949/30000, 15551/30000, 4661/10000]

- name: IMEX-SG(3,2)
  order: 2
  source: Hundsdorfer, Ruuth, J. Comput. Phys. 225 (2007) 2016-2042
  alpha:    [-1/4, 0, -3/4, 1]
  explicit: [   0, 0,  3/2, 0]
  implicit: [ 1/2, 0,    0, 1]

- name: IMEX-Shu(4,3)
  order: 3
  source: Hundsdorfer, Ruuth, J. Comput. Phys. 225 (2007) 2016-2042
  alpha:    [    -11/27,          0,         0,      -16/27,          1]
  explicit: [       4/9,          0,         0,        16/9,          0]
  implicit: [3094/19683, 7927/19683, 1127/2187, 13541/19683, 9035/19683]

- name: IMEX-Shu(6,4)
  order: 4
  source: Hundsdorfer, Ruuth, J. Comput. Phys. 225 (2007) 2016-2042
  alpha:    [-87487/235000,   -8781/94000,     -959/5000,         0,       0,      -137/400,       1]
  explicit: [            0, 266997/470000, 136757/117500,         0,       0, 976903/470000,       0]
  implicit: [ 90349/470000, 174527/470000, 118099/235000, 4513/5875, 299/400,    7547/10000, 237/500]

- name: IMEX-TVB(3,3)
  order: 3
  source: Hundsdorfer, Ruuth, J. Comput. Phys. 225 (2007) 2016-2042
  alpha:    [ -873/2048, 1367/1024,  -3909/2048,         1]
  explicit: [8233/12288, -1271/768, 18463/12288,         0]
  implicit: [1699/12288, -367/6144, -1139/12288, 1089/2048]

- name: IMEX-TVB(4,4)
  order: 4
  source: Hundsdorfer, Ruuth, J. Comput. Phys. 225 (2007) 2016-2042
  alpha:    [   2831/8192, -12245/8192,   22753/8192, -21531/8192,         1]
  explicit: [-15245/24576, 54799/24576, -75029/24576,  13261/8192,         0]
  implicit: [     -41/384,  4315/24576,    697/24576,  -3567/8192, 4207/8192]

- name: IMEX-TVB(5,5)
  order: 5
  source: Hundsdorfer, Ruuth, J. Comput. Phys. 225 (2007) 2016-2042
  alpha:    [     -2269/8192,        6161/4096,     -7315/2048,        38121/8192,      -13553/4096,         1]
  explicit: [3387361/5898240, -7937687/2949120, 1249949/245760, -13656497/2949120, 10306951/5898240,         0]
  implicit: [ 502321/5898240,  -725087/2949120,   47849/245760,    768703/2949120, -4118249/5898240, 4007/8192]
