//! Time stepping. Both steppers compile their coefficients to the same [`Stage`](stage::Stage).

pub mod adaptive;
pub(crate) mod integrate;
mod multistep;
mod runge_kutta;
pub(crate) mod stage;
pub(crate) mod startup;
