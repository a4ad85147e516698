//! Tables of errors as other codes print them, read into rows that can be fitted.
//!
//! `layout` finds the tables in a file, and `meaning` what their columns hold. Both enter all that they decide in an
//! `account`, which the user gets to see.
//!
//! This crate is a part of `imex-studies`. Use it through that: anything here may change.

mod account;
#[doc(hidden)]
pub mod choices;
mod layout;
mod meaning;
mod names;
mod place;
#[doc(hidden)]
pub mod reader;
mod table;
mod typeset;
mod value;
