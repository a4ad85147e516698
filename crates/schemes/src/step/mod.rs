//! Time stepping. Both steppers compile their coefficients to the same [`Stage`](crate::Stage).

pub mod adaptive;
pub(crate) mod integrate;
pub(crate) mod interval;
mod multistep;
mod runge_kutta;
pub(crate) mod startup;
pub(crate) mod work;
