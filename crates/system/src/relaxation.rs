//! The relaxation, reduced to the unknowns that move independently.
//!
//! If Q = (q, −q), round-off in the solve is amplified by h/ε along the conserved sum. Solving for the
//! independent components only, and moving the others in step with them, conserves it exactly.

use imex_formula::{Formula, Program, linear_relations};

/// One implicit solve: the z with ε(known − z) + h·Q(t, z) = 0. In this form nothing is divided by ε.
#[derive(Clone, Copy)]
pub(crate) struct Solve {
    pub(crate) t: f64,
    pub(crate) epsilon: f64,
    pub(crate) h: f64,
}

/// A Newton step below this share of its unknown's size is round-off.
pub(crate) const CONVERGED: f64 = 1e-14;
/// One below this is taken for round-off if it has stopped shrinking, as it does in an ill-conditioned solve.
pub(crate) const STALLED: f64 = 1e-10;

#[derive(Clone)]
pub(crate) struct Relaxation {
    pub(crate) independent: Vec<usize>,
    /// Each unknown whose Q is proved to be Σ factor·Q_independent, with those factors.
    /// Unknowns with Q ≡ 0 are in neither list.
    pub(crate) dependent: Vec<(usize, Vec<f64>)>,
    /// The unknowns that Q depends on.
    pub(crate) arguments: Vec<usize>,
    /// Q of the r independent unknowns, then its r × r Jacobian along the moves that keep the conserved sums.
    pub(crate) program: Program,
    /// Whether that Jacobian stays the same along those moves, so that a solve has only one root.
    pub(crate) affine: bool,
}

impl Relaxation {
    pub(crate) fn new(relaxation: &[Formula]) -> Self {
        let (relations, unknowns) = (linear_relations(relaxation), relaxation.len());
        let independent: Vec<usize> = (0..unknowns).filter(|&i| relations[i].is_none()).collect();
        let factors = |relation: &[f64]| independent.iter().map(|&i| relation.get(i).copied().unwrap_or(0.0)).collect();
        let mut dependent: Vec<(usize, Vec<f64>)> =
            (0..unknowns).filter_map(|k| Some((k, factors(relations[k].as_ref()?)))).collect();
        dependent.retain(|(_, factors)| factors.iter().any(|&factor| factor != 0.0));

        let mut formulas: Vec<Formula> = independent.iter().map(|&i| relaxation[i].clone()).collect();
        for &i in &independent {
            for (column, &j) in independent.iter().enumerate() {
                formulas.push(dependent.iter().fold(relaxation[i].derivative(j), |slope, (k, factors)| {
                    slope + &(relaxation[i].derivative(*k) * &Formula::number(factors[column]))
                }));
            }
        }
        let moving = || independent.iter().chain(dependent.iter().map(|(k, _)| k));
        let smooth = relaxation.iter().all(|q| q.is_smooth_in(unknowns));
        Self {
            affine: smooth && formulas[independent.len()..].iter().all(|slope| moving().all(|&k| !slope.depends_on(k))),
            arguments: (0..unknowns).filter(|&k| relaxation.iter().any(|q| q.depends_on(k))).collect(),
            program: Program::new(&formulas),
            independent,
            dependent,
        }
    }

    /// Moves the dependent unknowns of a state on `n` points in step with the independent ones.
    pub(crate) fn conserve(&self, n: usize, known: &[f64], z: &mut [f64]) {
        for (k, factors) in &self.dependent {
            for point in 0..n {
                let moves = self.independent.iter().map(|i| z[i * n + point] - known[i * n + point]);
                z[k * n + point] = known[k * n + point] + moves.zip(factors).map(|(a, b)| a * b).sum::<f64>();
            }
        }
    }
}

impl Solve {
    /// The residual of one unknown.
    #[inline(always)]
    pub(crate) fn residual(self, q: f64, known: f64, z: f64) -> f64 {
        self.h * q - self.epsilon * (z - known)
    }

    /// Writes A = εI − h·Q′, which is r × r, from the slopes of Q by rows.
    #[inline(always)]
    pub(crate) fn matrix<'a>(self, slopes: impl Iterator<Item = &'a f64>, r: usize, matrix: &mut [f64]) {
        matrix.iter_mut().zip(slopes).for_each(|(entry, slope)| *entry = -self.h * slope);
        matrix.iter_mut().step_by(r + 1).for_each(|entry| *entry += self.epsilon);
    }
}
