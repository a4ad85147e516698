//! Coefficients as data.

use crate::general::{GeneralHalf, GeneralLinear};
use crate::real::{dot, power, sum, whole};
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

    /// A·cᵖ⁻¹ − cᵖ/p, which vanishes up to the stage order.
    pub(crate) fn stage_residuals(&self, p: usize) -> Vec<f64> {
        let nodes = self.nodes();
        let powers: Vec<Quad> = nodes.iter().map(|&c| power(c, p - 1)).collect();
        self.a.iter().zip(&nodes).map(|(row, &c)| (dot(row, &powers) - power(c, p) / whole(p)).0).collect()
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
    /// A general linear method. A [`Scheme`](crate::Scheme) keeps it in one of the other notations if it has one.
    GeneralLinear(GeneralLinear),
}

/// One of the two parts of y′ = F(y) + Q(y)/ε, or the half of a scheme that applies to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// F.
    Explicit,
    /// Q/ε.
    Implicit,
}

impl Part {
    /// In the order in which a pair is written.
    pub const BOTH: [Self; 2] = [Self::Explicit, Self::Implicit];

    /// As in a scheme file.
    pub fn name(self) -> &'static str {
        ["explicit", "implicit"][self as usize]
    }

    /// The one that it is not.
    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

impl Method {
    /// The half that is all zeros while the other is not. Such a method is a single tableau or formula, and no pair.
    #[doc(hidden)]
    pub fn lacks(&self) -> Option<Part> {
        let is_zero = |row: &Vec<Quad>| row.iter().all(|&entry| entry == Quad::ZERO);
        let lacking = match self {
            Self::RungeKutta { explicit, implicit } => {
                [explicit, implicit].map(|half| half.a.iter().chain([&half.b]).all(is_zero))
            }
            Self::Multistep { explicit, implicit, .. } => [explicit, implicit].map(is_zero),
            Self::GeneralLinear(general) => general.halves().map(|half| half.a.iter().chain(&half.b).all(is_zero)),
        };
        Part::BOTH.into_iter().find(|&part| lacking[part as usize] && !lacking[part.other() as usize])
    }

    fn rows(&self) -> Vec<&Vec<Quad>> {
        match self {
            Self::RungeKutta { explicit, implicit } => {
                [explicit, implicit].into_iter().flat_map(|Tableau { a, b }| a.iter().chain([b])).collect()
            }
            Self::Multistep { alpha, explicit, implicit } => vec![alpha, explicit, implicit],
            Self::GeneralLinear(GeneralLinear { c, u, v, explicit, implicit, .. }) => [c]
                .into_iter()
                .chain([u, v, &explicit.a, &explicit.b, &implicit.a, &implicit.b].into_iter().flatten())
                .collect(),
        }
    }

    /// All the coefficients in one list.
    pub(crate) fn entries(&self) -> Vec<Quad> {
        self.rows().into_iter().flatten().copied().collect()
    }

    /// The same shape with other coefficients, which `new` makes from the old ones and their places in `entries`.
    pub(crate) fn map(&self, mut new: impl FnMut(usize, Quad) -> Quad) -> Self {
        let mut places = 0..;
        let mut row = |row: &Vec<Quad>| row.iter().zip(&mut places).map(|(&entry, place)| new(place, entry)).collect();
        match self {
            Self::RungeKutta { explicit, implicit } => {
                let [explicit, implicit] =
                    [explicit, implicit].map(|Tableau { a, b }| Tableau::new(a.iter().map(&mut row).collect(), row(b)));
                Self::RungeKutta { explicit, implicit }
            }
            Self::Multistep { alpha, explicit, implicit } => {
                Self::Multistep { alpha: row(alpha), explicit: row(explicit), implicit: row(implicit) }
            }
            Self::GeneralLinear(GeneralLinear { c, u, v, explicit, implicit, output }) => {
                let c = row(c);
                let mut rows = |matrix: &Vec<Vec<Quad>>| matrix.iter().map(&mut row).collect();
                let (u, v) = (rows(u), rows(v));
                let [explicit, implicit] =
                    [explicit, implicit].map(|half| GeneralHalf::new(rows(&half.a), rows(&half.b)));
                Self::GeneralLinear(GeneralLinear { c, u, v, explicit, implicit, output: *output })
            }
        }
    }

    /// The explicit and the implicit tableau of a Runge-Kutta scheme.
    pub(crate) fn tableaus(&self) -> Option<[&Tableau; 2]> {
        if let Self::RungeKutta { explicit, implicit } = self { Some([explicit, implicit]) } else { None }
    }
}

/// Every digit of every coefficient.
impl Hash for Method {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let bytes = Vec::from_iter(self.rows().into_iter().map(|row| bytemuck::cast_slice::<Quad, u8>(row)));
        (std::mem::discriminant(self), bytes).hash(state);
        if let Self::GeneralLinear(general) = self {
            general.output.hash(state);
        }
    }
}
