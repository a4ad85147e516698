//! Files as people save them, read into YAML nodes that know their line, columns of numbers, and arrays.
//!
//! This crate is a part of `imex-studies`, and the lowest one that deals with users. So it also holds what every later
//! part needs to address them: [`Fault`], and numbers as text. Use it through `imex-studies`: the rest may change.

#[doc(hidden)]
pub mod columns;
#[doc(hidden)]
pub mod delimited;
#[doc(hidden)]
pub mod encoding;
mod fault;
#[doc(hidden)]
pub mod lists;
#[doc(hidden)]
pub mod npy;
#[doc(hidden)]
pub mod published;
#[doc(hidden)]
pub mod section;
mod span;
#[doc(hidden)]
pub mod text;
mod values;
#[doc(hidden)]
pub mod yaml;

pub use fault::Fault;
#[doc(hidden)]
pub use {
    fault::{Refusal, Result, cure_for_writing, suggestion},
    span::Span,
    values::FLAGS,
};
