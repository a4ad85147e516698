//! Coefficients as data.

use crate::real::sum;
use qd::Quad;
use std::hash::{Hash, Hasher};

/// One half of a Runge-Kutta scheme. The nodes c are the row sums of `a`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tableau {
    /// The square matrix of stage coefficients.
    pub a: Vec<Vec<Quad>>,
    /// The weights.
    pub b: Vec<Quad>,
}

impl Tableau {
    /// A tableau from its rows and weights.
    pub fn new(a: Vec<Vec<Quad>>, b: Vec<Quad>) -> Self {
        Self { a, b }
    }

    /// The nodes c.
    pub fn nodes(&self) -> Vec<Quad> {
        self.a.iter().map(|row| sum(row.iter().copied())).collect()
    }

    /// Whether a later stage or the weights use the rate at stage `j`.
    pub(crate) fn uses(&self, j: usize) -> bool {
        self.b[j] != Quad::ZERO || self.a[j + 1..].iter().any(|row| row[j] != Quad::ZERO)
    }
}

/// The coefficients of a scheme.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// An additive Runge-Kutta scheme, diagonally implicit in Q.
    RungeKutta {
        /// Applies to F.
        explicit: Tableau,
        /// Applies to Q/ε.
        implicit: Tableau,
    },
    /// Σ alphaᵢ yⁿ⁺ⁱ = Δt Σ explicitᵢ Fⁿ⁺ⁱ + Δt Σ implicitᵢ Qⁿ⁺ⁱ/ε, oldest step first.
    Multistep {
        /// k + 1 entries for k steps.
        alpha: Vec<Quad>,
        /// k entries.
        explicit: Vec<Quad>,
        /// k + 1 entries.
        implicit: Vec<Quad>,
    },
}

/// Every digit of every coefficient.
impl Hash for Method {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let rows: Vec<&Vec<Quad>> = match self {
            Self::RungeKutta { explicit, implicit } => {
                [explicit, implicit].into_iter().flat_map(|Tableau { a, b }| a.iter().chain([b])).collect()
            }
            Self::Multistep { alpha, explicit, implicit } => vec![alpha, explicit, implicit],
        };
        let bits = |row: &Vec<Quad>| Vec::from_iter(row.iter().map(|entry| [entry.0, entry.1].map(f64::to_bits)));
        (std::mem::discriminant(self), Vec::from_iter(rows.into_iter().map(bits))).hash(state);
    }
}
