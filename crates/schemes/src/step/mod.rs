//! Time stepping. Every scheme comes here as a list of [`Stage`](crate::Stage)s.

pub mod adaptive;
#[cfg(test)]
mod by_definition;
pub(crate) mod integrate;
pub(crate) mod interval;
pub(crate) mod startup;
mod stepper;
pub(crate) mod work;
