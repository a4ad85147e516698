//! Coefficients as papers and other libraries write them.

mod array;
mod notation;
mod number;
mod rows;

pub use array::ButcherArray;
pub use notation::{without_latex_braces, without_statement_ends};
pub use number::{Constants, FEW_DIGITS, Rounded, fewest_digits};
pub use rows::Cell;
