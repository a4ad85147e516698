//! The three norms in which an error is measured.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Norm {
    L1,
    L2,
    Linf,
}

impl Norm {
    pub const ALL: [Self; 3] = [Self::L1, Self::L2, Self::Linf];
    /// What a study may call them.
    pub const NAMES: [(&str, Self); 5] =
        [("l1", Self::L1), ("l2", Self::L2), ("linf", Self::Linf), ("l∞", Self::Linf), ("max", Self::Linf)];

    /// The name of its column in a table.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub fn symbol(self) -> &'static str {
        ["L¹", "L²", "L∞"][self as usize]
    }
}

/// The norms of one function. The first two are integrals, not means.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Norms {
    pub l1: f64,
    pub l2: f64,
    pub linf: f64,
}

impl Norms {
    /// Of values that each stand for this `volume`.
    pub fn of(values: impl Iterator<Item = f64>, volume: f64) -> Self {
        let (sum, squares, largest) =
            values.fold((0.0, 0.0, 0.0), |(sum, squares, largest): (f64, f64, f64), value| {
                (sum + value.abs(), squares + value * value, if value.abs() <= largest { largest } else { value.abs() })
            });
        Self { l1: sum * volume, l2: (squares * volume).sqrt(), linf: if sum.is_nan() { sum } else { largest } }
    }

    pub fn from_fn(value: impl Fn(Norm) -> f64) -> Self {
        Self { l1: value(Norm::L1), l2: value(Norm::L2), linf: value(Norm::Linf) }
    }

    pub fn get(&self, norm: Norm) -> f64 {
        match norm {
            Norm::L1 => self.l1,
            Norm::L2 => self.l2,
            Norm::Linf => self.linf,
        }
    }
}

/// The norms of one field of a solution, or of its error.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FieldNorms {
    pub name: String,
    pub norms: Norms,
}
