//! Tables of errors as other codes print them, read into rows that can be fitted.
//!
//! `container` brings a file to lines, `layout` finds the tables among them, and `meaning` what their columns hold, and
//! whether that reading is borne out. All three enter what they decide in an `account`, which the user gets to see.
//!
//! This crate is a part of `imex-studies`. Use it through that: anything here may change.

mod account;
mod advice;
#[doc(hidden)]
pub mod choices;
mod container;
mod layout;
mod meaning;
mod names;
mod place;
#[doc(hidden)]
pub mod reader;
mod table;
mod typeset;
mod value;
