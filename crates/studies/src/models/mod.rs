//! The models. A new one that a study file can name is one module, and one entry in [`KINDS`].

mod consistency;
mod custom;
mod data;
pub(crate) mod external;
pub(crate) mod in_rust;
pub(crate) mod kind;
pub(crate) mod kinetic;
mod linear;
mod nonlinear;

use kind::Kind;

pub(crate) const KINDS: [&Kind; 5] = [&linear::KIND, &nonlinear::KIND, &kinetic::KIND, &custom::KIND, &external::KIND];
