//! The gain term of the Boltzmann operator for Maxwell molecules in two dimensions, by the fast spectral method of Mouhot and
//! Pareschi (2006).
//!
//! In Carleman's form Q⁺(f)(v) is the mean, over the directions e, of Aₑf·Aₑ⊥f, where Aₑf is the integral of f along the
//! line through v in the direction e. With that line cut to a length 2R, Aₑ multiplies the Fourier mode k by 2 sin(R k·e)/(k·e).
//!
//! The loss term is exactly ρf. A Maxwellian M has Q⁺(M) = ρM, so the operator is taken as Q⁺(f) − Q⁺(M) − ρ(f − M), with the
//! M of f. That is steady at f = M on any grid (Filbet, Pareschi and Rey, 2015).

mod errors;
mod gain;
mod plain;
mod square;

pub use errors::{Limit, error};
pub use gain::{Gain, Transforms};
