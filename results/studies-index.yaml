# The order in which `studies index` presents the folders here.
- title: The three figures of Hu and Shu's paper
  figures: true
  studies:
    linear: Section 5.1. On the linear relaxation system, BDF2, BDF3 and BDF4 keep their order for every ε.
    nonlinear: Section 5.2. BDF2 and BDF3 do so on the nonlinear system, refined in space and time together.
    bgk: Section 5.3. They do so on the BGK equation too. For BDF3 the error in x is the larger one, so the slope with x is over 3. The order in time is judged.
- title: The paper's other claims
  studies:
    limits: Sections 1 and 2. As ε → 0 the solution tends to convection-diffusion, and the scheme to an explicit one.
    fluid-limits: Section 1. A uniformly accurate scheme captures the Navier-Stokes regime.
    navier-stokes-regime: Section 1. A first-order scheme does not.
    worst-epsilon: Section 1. Runge-Kutta schemes lose order where ε is near Δt.
    regularity: Section 3.1. After the initial layer the time derivatives are bounded uniformly in ε.
    multipliers: Section 3.3. The multipliers of the stability proof exist.
    energy: Section 3.3. The discrete energy is bounded uniformly in ε.
    stable-step: Section 3.3. A step Δt ≤ c/N² is stable with N modes.
    spectral-convergence: Section 3.4. The error of the projection on N modes is spectrally small.
    after-the-layer: Section 3.4. A scheme that starts after the initial layer has its full order.
    variable: Section 4. Variable coefficients do no harm.
    consistency: Section 5.2. From t = 0, a high order needs consistent initial data.
    consistency-nonlinear: Section 5.2. From data at equilibrium, BDF3 loses order on the nonlinear system.
    burgers: Section 5.2. The limit of the nonlinear system is Burgers' equation.
- title: Beyond the paper
  studies:
    league: Every built-in scheme, ranked by its uniform order and by its cost.
    league-by-data: What is left of each uniform order from data at equilibrium, and off it.
    designed-pairs: The tolerances at which the designed pairs are cheaper than ARK4(3)6L[2]SA, BHR(5,5,3) and BDF4.
    diffusive-scaling: BDF keeps its order under diffusive scaling, in three splittings.
    kdv-hyperbolic: The distance from KdV is O(ε), and matches the published values.
    fast-sound: With implicit sound and explicit advection, from data with no sound, each scheme has order 2.
    jin-xin-2d: The paper's result holds in two dimensions.
    nonlinear-by-galerkin: It holds by discontinuous Galerkin.
    galerkin-order: Discontinuous Galerkin has the order degree + 1 in x.
    inflow: An inflow that depends on time costs a Runge-Kutta scheme its order, and BDF nothing.
    two-maxwellians: From data far off equilibrium, only schemes of type A keep their order in the stiff limit.
    boltzmann: Under the BGK penalty, BDF2 stays uniformly accurate on the Boltzmann equation, and BDF3 is unstable.
    boltzmann-exact: The Boltzmann operator meets the BKW solution with spectral accuracy.
    boltzmann-limit: Its moments are O(ε) from Euler and O(ε²) from Navier-Stokes-Fourier, and its totals are kept.
    high-order:
    bgk-time-only:
    startup:
