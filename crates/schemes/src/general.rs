//! The coefficients of a general linear method.

use crate::matrix::{Matrix, difference, identity, inverse, plus, product, scaled, tabulated};
use crate::real::{power, whole};
use qd::Quad;

/// An IMEX general linear method with s stages Y and r carried values y:
///
/// Y = Δt·(Â·F + A·Q/ε) + U·y, and then y ← Δt·(B̂·F + B·Q/ε) + V·y.
///
/// The solution is the last stage with c = 1, or else the carried value that is the solution itself.
///
/// ```
/// use imex_schemes::{GeneralLinear, Method, Quad, Scheme};
///
/// let rows = |rows: [[f64; 2]; 2]| rows.map(|row| row.map(|entry| Quad::from(entry) / Quad::from(9.0)).to_vec()).to_vec();
/// let (p, r, s2) = (rows([[-3., 12.], [-4., 13.]]), rows([[3., 0.], [4., 3.]]), rows([[0., 0.], [9., 0.]]));
/// let peer = GeneralLinear::peer(vec![0.5.into(), 1.0.into()], &p, &r, &s2, None).unwrap();
/// assert_eq!(Scheme::new("Peer", 2, Method::GeneralLinear(peer)).unwrap().analyse().stage_orders, Some([2, 2]));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GeneralLinear {
    /// The time of each stage, in steps.
    pub c: Vec<Quad>,
    /// s × r.
    pub u: Vec<Vec<Quad>>,
    /// r × r.
    pub v: Vec<Vec<Quad>>,
    /// Â and B̂, which apply to F.
    pub explicit: GeneralHalf,
    /// A and B, which apply to Q/ε.
    pub implicit: GeneralHalf,
    pub(crate) output: Output,
}

/// One half of a general linear method.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GeneralHalf {
    /// s × s, and zero above the diagonal.
    pub a: Vec<Vec<Quad>>,
    /// r × s.
    pub b: Vec<Vec<Quad>>,
}

/// Where the solution is read after a step.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub(crate) enum Output {
    Stage(usize),
    Carried(usize),
    /// What this stage of the next step starts from. It is the carried solution, in whatever basis that is given.
    StartOf(usize),
}

impl GeneralHalf {
    /// From its two matrices, each as a list of rows.
    pub fn new(a: Vec<Vec<Quad>>, b: Vec<Vec<Quad>>) -> Self {
        Self { a, b }
    }
}

impl GeneralLinear {
    /// From its coefficients. [`Scheme::new`](crate::Scheme::new) checks them.
    pub fn new(
        c: Vec<Quad>,
        u: Vec<Vec<Quad>>,
        v: Vec<Vec<Quad>>,
        explicit: GeneralHalf,
        implicit: GeneralHalf,
    ) -> Self {
        Self { c, u, v, explicit, implicit, output: Output::Carried(0) }
    }

    /// The Peer method wₙ = P·wₙ₋₁ + Δt·((Q + R·S₁)·Fₙ₋₁ + R·S₂·Fₙ + Q·Gₙ₋₁ + R·Gₙ), where G is the stiff rate and S₁ makes
    /// S₁·Fₙ₋₁ + S₂·Fₙ exact for polynomials of degree s − 1 (Lang and Hundsdorfer, 2017). Without a `q`, Q is zero.
    ///
    /// `None` unless the nodes differ, and each matrix has a row and a column for each.
    pub fn peer(
        c: Vec<Quad>,
        p: &[Vec<Quad>],
        r: &[Vec<Quad>],
        s2: &[Vec<Quad>],
        q: Option<&[Vec<Quad>]>,
    ) -> Option<Self> {
        let (stages, zero) = (c.len(), tabulated(c.len(), c.len(), |_, _| Quad::ZERO));
        let q = q.unwrap_or(&zero);
        let from_last_step = interpolation(&c, &[p, r, s2, q])?;
        let extrapolation = product(&tabulated(stages, stages, |i, k| power(c[i], k)), &from_last_step);
        let s1 = product(
            &Vec::from_iter(identity(stages).iter().zip(s2).map(|(one, row)| difference(one, row))),
            &extrapolation,
        );
        // The carried values are the part of wₙ that the last step gives.
        let half =
            |a: Matrix, of_last_step: &[Vec<Quad>]| GeneralHalf::new(a.clone(), added(&product(p, &a), of_last_step));
        let (explicit, implicit) = (half(product(r, s2), &added(q, &product(r, &s1))), half(r.to_vec(), q));
        Some(Self::new(c, identity(stages), p.to_vec(), explicit, implicit))
    }

    /// The Q with which each stage of a Peer method is exact for polynomials of degree s (Schneider, Lang and Hundsdorfer, 2018).
    #[doc(hidden)]
    pub fn peer_q(c: &[Quad], p: &[Vec<Quad>], r: &[Vec<Quad>]) -> Option<Vec<Vec<Quad>>> {
        let from_last_step = interpolation(c, &[p, r])?;
        let integrals = |time: Quad| Vec::from_iter((1..=c.len()).map(|k| power(time, k) / whole(k)));
        let before = product(p, &Vec::from_iter(c.iter().map(|&node| integrals(node - Quad::ONE))));
        let own = product(r, &tabulated(c.len(), c.len(), |i, k| power(c[i], k)));
        let lacking = c.iter().zip(added(&before, &own)).map(|(&node, given)| difference(&integrals(node), &given));
        Some(product(&Vec::from_iter(lacking), &from_last_step))
    }

    pub(crate) fn halves(&self) -> [&GeneralHalf; 2] {
        [&self.explicit, &self.implicit]
    }

    /// The same method, in units in which the largest factor of each carried value in U, U·V, U·V², … is near 1. So no later choice
    /// of a pivot depends on the units that were typed.
    pub(crate) fn balanced(&self) -> Self {
        let in_doubles =
            |matrix: &Matrix| Vec::from_iter(matrix.iter().map(|row| Vec::from_iter(row.iter().map(|entry| entry.0))));
        let (v, mut sizes) = (in_doubles(&self.v), vec![0.0_f64; self.v.len()]);
        for mut row in in_doubles(&self.u) {
            for _ in 0..v.len() {
                sizes.iter_mut().zip(&row).for_each(|(size, entry)| *size = size.max(entry.abs()));
                row = (0..v.len()).map(|j| row.iter().zip(&v).map(|(entry, own)| entry * own[j]).sum()).collect();
            }
        }
        let exact_factor = |&size: &f64| Quad::from(if size.is_normal() { size.log2().round().exp2() } else { 1.0 });
        let factors = Vec::from_iter(sizes.iter().map(exact_factor));
        let rows =
            |matrix: &Matrix| Vec::from_iter(matrix.iter().zip(&factors).map(|(row, &factor)| scaled(row, factor)));
        let columns = |matrix: &Matrix| tabulated(matrix.len(), factors.len(), |i, j| matrix[i][j] / factors[j]);
        let [explicit, implicit] = self.halves().map(|half| GeneralHalf::new(half.a.clone(), rows(&half.b)));
        Self {
            c: self.c.clone(),
            u: columns(&self.u),
            v: rows(&columns(&self.v)),
            explicit,
            implicit,
            output: self.output,
        }
    }
}

fn added(first: &[Vec<Quad>], second: &[Vec<Quad>]) -> Matrix {
    first.iter().zip(second).map(|(first, second)| plus(first, Quad::ONE, second)).collect()
}

/// What takes values at the nodes of the last step to the coefficients of their polynomial, if the `matrices` fit the nodes.
fn interpolation(c: &[Quad], matrices: &[&[Vec<Quad>]]) -> Option<Matrix> {
    let fits = |matrix: &&[Vec<Quad>]| matrix.len() == c.len() && matrix.iter().all(|row| row.len() == c.len());
    let are_distinct = c.iter().enumerate().all(|(i, node)| !c[..i].contains(node));
    (!c.is_empty() && are_distinct && matrices.iter().all(fits))
        .then(|| inverse(&tabulated(c.len(), c.len(), |i, k| power(c[i] - Quad::ONE, k))))
}
