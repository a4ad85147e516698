//! From rows of errors to fitted orders and verdicts, and the format in which both are stored.
//!
//! It knows no solver. Where the rows leave a question open, `follow_up` and `audit` ask for more, and the caller gets them.
//! This crate is a part of `imex-studies`. Use it through that: all but [`Verdict`] may change.

#[doc(hidden)]
pub mod audit;
#[doc(hidden)]
pub mod audited;
#[doc(hidden)]
pub mod compare;
#[doc(hidden)]
pub mod estimate;
#[doc(hidden)]
pub mod expectation;
#[doc(hidden)]
pub mod fit;
#[doc(hidden)]
pub mod follow_up;
#[doc(hidden)]
pub mod norm;
#[doc(hidden)]
pub mod probe;
#[doc(hidden)]
pub mod relaxation;
#[doc(hidden)]
pub mod results;
#[doc(hidden)]
pub mod roundoff;
#[doc(hidden)]
pub mod row;
#[doc(hidden)]
pub mod stored;
#[doc(hidden)]
pub mod style;
#[doc(hidden)]
pub mod thresholds;
#[doc(hidden)]
pub mod trend;
#[doc(hidden)]
pub mod verdict;

pub mod cautions;
mod coverage;
mod frame;
mod search;

pub use verdict::Verdict;
