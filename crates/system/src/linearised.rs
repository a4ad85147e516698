//! The laws for a small wave about a constant state, with their coefficients frozen at one point.

use crate::coupling::groups;
use crate::laws::{COORDINATES, EPSILON, Laws};
use faer::Mat;
use faer::linalg::solvers::Solve;
use imex_formula::{Expression, Formula, Jet};
use imex_schemes::dense::eigenvalues;
use num_complex::Complex64;
use std::f64::consts::PI;

/// Waves that are shorter than the domain by these factors feel only the highest derivatives, at any ε that a study has.
const SHORT: [f64; 2] = [1e18, 1e21];
/// Rounding moves a fourfold eigenvalue by 1e-4 of its matrix, so a rate of growth counts from this share on.
const TRUE_GROWTH: f64 = 1e-3;
/// The directions that are tried in a box.
const DIRECTIONS: usize = 8;

/// coefficient·∂ₓⁱ∂ᵧʲ of one unknown, in one equation.
struct Term<T> {
    row: usize,
    column: usize,
    orders: [usize; 2],
    coefficient: T,
}

/// The coefficients, as formulas in the unknowns, x, t, y and ε.
pub struct Linearised {
    unknowns: usize,
    rates: Vec<Term<Formula>>,
    mass: Option<Vec<Term<Formula>>>,
}

/// Their values at one point.
pub struct Frozen {
    unknowns: usize,
    rates: Vec<Term<f64>>,
    mass: Option<Vec<Term<f64>>>,
}

/// How short waves grow without a bound on their rate.
pub enum Runaway {
    /// A wave has the speed `speed` ± `growth`·i.
    Wave {
        /// The real part.
        speed: f64,
        /// The imaginary part.
        growth: f64,
    },
    /// The rate rises faster than the wavenumber.
    Diffusion,
}

impl Linearised {
    /// Differentiates the laws, once for all points.
    pub fn new(laws: &Laws) -> Self {
        Self::of(laws, &laws.rates())
    }

    /// The implicit part alone.
    pub fn implicit(laws: &Laws) -> Self {
        Self::of(laws, &laws.implicit())
    }

    fn of(laws: &Laws, rates: &[Expression]) -> Self {
        let order = Vec::from_iter(laws.names.iter().map(String::as_str).chain(COORDINATES).chain([EPSILON]));
        let terms = |sides: &[Expression]| {
            let mut terms = Vec::new();
            for (row, side) in sides.iter().map(|side| side.in_jets(&laws.names)).enumerate() {
                let derivatives = side.variables().iter().filter(|name| Jet::of(name).orders != [0; 3]);
                let flat = Vec::from_iter(derivatives.map(|name| (name.as_str(), 0.0)));
                for jet @ Jet { orders: [_, x, y], .. } in side.jets(&laws.names) {
                    let column = order.iter().position(|name| *name == jet.field).expect("a jet is that of an unknown");
                    let coefficient = side.derivative(&jet.name()).at(&flat).in_order(&order);
                    terms.push(Term { row, column, orders: [x, y], coefficient });
                }
            }
            terms
        };
        Self { unknowns: laws.names.len(), rates: terms(rates), mass: laws.mass.as_deref().map(terms) }
    }

    /// Whether the coefficients of the derivatives are the same at every point and time.
    pub fn is_uniform(&self) -> bool {
        let varies =
            |term: &Term<Formula>| (0..self.unknowns + COORDINATES.len()).any(|k| term.coefficient.depends_on(k));
        !self.rates.iter().any(|term| term.orders != [0; 2] && varies(term))
    }

    /// About this `state`, at a `place` that gives x, and y in a box.
    pub fn at(&self, state: &[f64], place: &[f64], t: f64, epsilon: f64) -> Frozen {
        let variables = [state, &[place[0], t, place.get(1).copied().unwrap_or(0.0), epsilon]].concat();
        let frozen = |terms: &Vec<Term<Formula>>| {
            let value = |&Term { row, column, orders, ref coefficient }: &Term<Formula>| Term {
                row,
                column,
                orders,
                coefficient: coefficient.value(&variables),
            };
            Vec::from_iter(terms.iter().map(value))
        };
        Frozen { unknowns: self.unknowns, rates: frozen(&self.rates), mass: self.mass.as_ref().map(frozen) }
    }
}

/// Scales the unknowns until each row is as large as its column (Osborne, 1960), which takes their units out of the matrix.
fn balance(matrix: &mut Mat<Complex64>) {
    for k in (0..matrix.nrows()).cycle().take(20 * matrix.nrows()) {
        let others = || (0..matrix.nrows()).filter(|&other| other != k);
        let sums = others().fold([0.0; 2], |[row, column], other| {
            [row + matrix[(k, other)].l1_norm(), column + matrix[(other, k)].l1_norm()]
        });
        let factor = (sums[0] / sums[1]).sqrt();
        for other in (0..matrix.nrows()).filter(|&other| other != k && factor.is_normal()) {
            matrix[(k, other)] /= factor;
            matrix[(other, k)] *= factor;
        }
    }
}

impl Frozen {
    /// The rates λ of the waves exp(i·k·x + λt), each with the size of the matrix whose rounding it carries.
    pub fn modes(&self, [kx, ky]: [f64; 2]) -> Vec<(Complex64, f64)> {
        let symbol = |terms: &[Term<f64>]| {
            let mut matrix = Mat::<Complex64>::zeros(self.unknowns, self.unknowns);
            for &Term { row, column, orders: [x, y], coefficient } in terms {
                matrix[(row, column)] +=
                    Complex64::new(0.0, kx).powu(x as u32) * Complex64::new(0.0, ky).powu(y as u32) * coefficient;
            }
            matrix
        };
        let rates = symbol(&self.rates);
        let matrix = self.mass.as_ref().map_or(rates.clone(), |mass| symbol(mass).partial_piv_lu().solve(&rates));
        let of_group = |members: Vec<usize>| {
            let mut own = Mat::from_fn(members.len(), members.len(), |i, j| matrix[(members[i], members[j])]);
            balance(&mut own);
            let size = own.norm_max();
            let scaled = Mat::from_fn(members.len(), members.len(), |i, j| own[(i, j)].unscale(size));
            let found = scaled.is_all_finite().then(|| eigenvalues(&scaled)).flatten().unwrap_or_default();
            found.into_iter().map(move |rate| (rate * size, size))
        };
        groups(self.unknowns, |i, j| matrix[(i, j)] != Complex64::ZERO).into_iter().flat_map(of_group).collect()
    }

    /// Whether the highest derivatives make short waves grow ever faster, so that the equations are ill-posed whatever their
    /// other terms are. `longest` has the least wavenumber along each axis.
    pub fn runaway(&self, longest: &[f64]) -> Option<Runaway> {
        let (directions, scale) = (if longest.len() > 1 { DIRECTIONS } else { 1 }, longest[0]);
        (0..directions).find_map(|direction| {
            let (sine, cosine) = (PI * direction as f64 / DIRECTIONS as f64).sin_cos();
            let fastest = |shortness: f64| {
                let modes = self.modes([cosine, sine].map(|part| part * scale * shortness)).into_iter();
                let growing = modes.filter(|(rate, size)| rate.re > TRUE_GROWTH * size).map(|(rate, _)| rate);
                growing.max_by(|a, b| a.re.total_cmp(&b.re))
            };
            let (short, shorter) = (fastest(SHORT[0])?, fastest(SHORT[1])?);
            // The rate goes as this power of the wavenumber: 0 for a source, 1 for a wave, and 2 for a diffusion.
            match (shorter.re / short.re).log(SHORT[1] / SHORT[0]) {
                ..0.25 => None,
                ..1.25 => {
                    let speed = shorter / (scale * SHORT[1]);
                    Some(Runaway::Wave { speed: -speed.im, growth: speed.re })
                }
                _ => Some(Runaway::Diffusion),
            }
        })
    }
}
