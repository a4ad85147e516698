//! Time stepping. Every scheme comes here as a list of [`Stage`](crate::Stage)s.

pub mod adaptive;
pub(crate) mod integrate;
pub(crate) mod interval;
pub(crate) mod startup;
mod stepper;
pub(crate) mod work;
