//! Systems of ODEs, for which the loops of a grid would be all overhead.
//!
//! The formulas become [`code`] on an array of slots, and a [`stage`] is one pass. Runs that differ only in ε take their steps
//! together, each in a lane of its own. [`System`](crate::System) on one point is the plain twin: every lane gives its bits, so
//! no result depends on which runs went together.

mod code;
mod mask;
mod solve;
mod stage;

pub(crate) use stage::Ode;
