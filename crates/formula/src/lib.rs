//! Typed-in formulas: parse, differentiate, evaluate over slices.
//!
//! ```
//! use imex_formula::{Formula, Scope};
//!
//! let formula = Formula::parse("-x^2", &Scope::new(&["x"]))?;
//! assert_eq!(formula.value(&[3.0]), -9.0);
//! assert_eq!(formula.derivative(0).value(&[3.0]), -6.0);
//! # Ok::<(), imex_formula::ParseError>(())
//! ```

mod derivative;
mod differential;
mod elementary;
mod extended;
mod formula;
mod lexer;
mod named;
mod pack;
mod parse_error;
mod parser;
mod program;
mod relations;
mod routine;
mod separate;
mod series;
mod shorten;
mod tape;

#[doc(hidden)]
pub use differential::{Derivative, Jet, Lifted};
pub use formula::Formula;
#[doc(hidden)]
pub use lexer::written_terms;
#[doc(hidden)]
pub use named::{Expression, Vocabulary};
pub use parse_error::ParseError;
pub use parser::{Scope, closest_name};
pub use program::{Input, Program};
#[doc(hidden)]
pub use relations::linear_relations;
#[doc(hidden)]
pub use series::Series;
#[doc(hidden)]
pub use tape::Direction;
#[doc(hidden)]
pub use {extended::ExtendedProgram, relations::extended_relations};
#[doc(hidden)]
pub use {
    pack::{MOST_SLOTS, Pack, Slots},
    routine::Routine,
};
