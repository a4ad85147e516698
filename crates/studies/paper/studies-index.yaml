- title: The three figures of Hu and Shu's paper
  figures: true
  studies:
    linear: Section 5.1. On the linear relaxation system, BDF2, BDF3 and BDF4 keep their order for every ε.
    nonlinear: Section 5.2. BDF2 and BDF3 do so on the nonlinear system, refined in space and time together.
    bgk: Section 5.3. They do so on the BGK equation too. For BDF3 the error in x is the larger one, so the slope is over 3, and the order in time stands beside it.
