//! Coefficients as papers and other libraries write them.

mod notation;
mod number;
mod rows;

pub use notation::without_latex_braces;
pub use number::{Constants, FEW_DIGITS, Rounded, fewest_digits};
pub use rows::Cell;
