//! From stored results to figures and documents, as bytes. It knows no solver and no study file, and writes no file.
//!
//! This crate is a part of `imex-studies`. Use it through that: anything here may change.

#[doc(hidden)]
pub mod card;
#[doc(hidden)]
pub mod choice;
#[doc(hidden)]
pub mod comparison;
#[doc(hidden)]
pub mod documents;
#[doc(hidden)]
pub mod figures;
#[doc(hidden)]
pub mod index;
#[doc(hidden)]
pub mod markup;
#[doc(hidden)]
pub mod summary;
#[doc(hidden)]
pub mod table;
#[doc(hidden)]
pub mod words;

mod error_table;
mod html;
mod junit;
mod math;
