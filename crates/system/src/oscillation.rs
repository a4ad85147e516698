//! Whether a system has fast modes that oscillate and do not decay, as sound does.

use crate::coupling::islands;
use crate::laws::{EPSILON, Laws};
use faer::Mat;
use faer::linalg::solvers::Solve;
use imex_formula::{Expression, Jet};
use imex_schemes::dense::eigenvalues;
use num_complex::Complex64;

/// Small enough to set the fast modes apart, and large enough to keep rounding out of the slow ones.
const STIFF: f64 = 1e-8;
/// At that ε a fast mode is this many times as fast as any at ε = 1. It is undamped if it decays this many times slower.
const APART: f64 = 1e3;

/// The matrix of these terms, linearised about a constant state, for one Fourier mode.
fn symbol(terms: &[Expression], names: &[String], at: &[(&str, f64)], [kx, ky]: [f64; 2]) -> Mat<Complex64> {
    let mut matrix = Mat::zeros(names.len(), names.len());
    for (row, term) in terms.iter().enumerate() {
        let derivatives = term.variables().iter().filter(|name| Jet::of(name).orders != [0; 3]);
        let at = Vec::from_iter(at.iter().copied().chain(derivatives.map(|name| (name.as_str(), 0.0))));
        for jet @ Jet { orders: [_, x, y], .. } in term.jets(names) {
            let factor = Complex64::new(0.0, kx).powu(x as u32) * Complex64::new(0.0, ky).powu(y as u32);
            let column = names.iter().position(|name| *name == jet.field).expect("a jet is that of an unknown");
            matrix[(row, column)] += factor * term.derivative(&jet.name()).value(&at);
        }
    }
    matrix
}

/// `point` gives the unknowns, x, y and t.
pub fn has_undamped_fast_mode(laws: &Laws, point: &[(&str, f64)], wavenumbers: [f64; 2]) -> bool {
    let in_jets = |terms: &[Expression]| Vec::from_iter(terms.iter().map(|term| term.in_jets(&laws.names)));
    let (rates, mass) = (in_jets(&laws.rates()), laws.mass.as_deref().map(in_jets));
    let modes = |epsilon: f64| {
        let at = [point, &[(EPSILON, epsilon)]].concat();
        let mut matrix = symbol(&rates, &laws.names, &at, wavenumbers);
        if let Some(mass) = &mass {
            matrix = symbol(mass, &laws.names, &at, wavenumbers).partial_piv_lu().solve(&matrix);
        }
        let of_island = |members: Vec<usize>| {
            let own = Mat::from_fn(members.len(), members.len(), |i, j| matrix[(members[i], members[j])]);
            own.is_all_finite().then(|| eigenvalues(&own)).flatten().unwrap_or_default()
        };
        Vec::from_iter(
            islands(laws.names.len(), |i, j| matrix[(i, j)] != Complex64::ZERO).into_iter().flat_map(of_island),
        )
    };
    let fast = APART * modes(1.0).iter().map(|mode| mode.norm()).fold(0.0, f64::max);
    modes(STIFF).iter().any(|mode| mode.im.abs() > fast.max(APART * mode.re.abs()))
}
