//! Every number that the judging of an order rests on. None has a unit.

/// An order is fitted to the finest three usable levels, since two local orders are the fewest that can be compared.
pub const WINDOW: usize = 3;

// Orders

/// Two orders that are this close agree. It is the default tolerance of an expectation.
pub(crate) const AGREES: f64 = crate::expectation::DEFAULT_TOLERANCE;
/// The error of a smooth problem is a power series in Δt, so a steady order this near to a whole number stands for it.
/// A list with one value in each decade misses the peak of the error by enough to move a local order as far.
pub(crate) const SCATTER: f64 = 0.1;
/// Probes stay on the peak. A term of lower order moves their local order by about its share of the error, and from this
/// share on it is followed up.
pub(crate) const FAINT: f64 = 0.03;
/// A local order that changes by more than this is between two regimes, and tells little of either.
pub(crate) const JUMP: f64 = 0.3;
/// No scheme converges more slowly than this, so errors that do have stalled.
pub(crate) const STALLED: f64 = 0.25;

// Round-off and noise

/// An error counts if it is this many times the noise in it.
pub(crate) const CLEAR: f64 = 4.0;
/// Errors that stop falling have met a floor if they are this small beside the solution. Larger ones do not converge.
pub(crate) const HIGHEST_FLOOR: f64 = 1e-4;
/// Where doubles of about size one leave their round-off, for errors whose solution is unknown.
pub(crate) const OF_DOUBLES: [f64; 2] = [1e-19, 1e-11];
/// The same range in single precision.
pub(crate) const OF_SINGLES: [f64; 2] = [1e-9, 1e-4];
/// How far errors of unknown units must have fallen for their floor to be round-off: if it is smooth, if it wanders like
/// noise, and if it also lies where single precision would put it.
pub(crate) const FALLS: [f64; 3] = [1e9, 1e5, 100.0];

// Where order is lost

/// A relaxation time within this factor of Δt is near it. One value in each decade always has such a time.
pub(crate) const NEAR: f64 = 3.3;
/// The relaxation times, in steps, at which the errors of the catalogue's schemes peak.
pub(crate) const AROUND_STEP: [f64; 4] = [1.0 / 16.0, 0.25, 1.0, 4.0];
/// From this many relaxation times in a step on, the error of a sound scheme has levelled off.
pub(crate) const STIFF: f64 = 100.0;
/// The relaxation times in a step of a short run. It is no simple fraction, at which a term might vanish.
pub const STIFFNESS_OF_SHORT_RUN: f64 = 1.3;

// Predictions

/// A predicted term is absent if the whole error is this many times smaller. A solution that merely decays leaves more.
pub(crate) const REFUTED: f64 = 30.0;
/// An error in time is the same on a finer grid. One that shrinks to this share comes partly from the grid, and
/// one that shrinks to its square mostly.
pub(crate) const OF_GRID: f64 = 0.8;
/// From this order on, round-off comes so soon that the trace of an initial layer may never stand out.
pub(crate) const HIGH_ORDER: f64 = 4.0;
