//! The root of a few equations at each point.

use super::obstacle::Obstacle;
use crate::dense::Dense;
use crate::equations::inputs;
use crate::newton::Newton;
use crate::relaxation::Solve;
use imex_formula::{Formula, Program};
use imex_schemes::simd::largest;

/// Where the search begins if nothing is known, in units of the size of the data. None is a likely root itself.
const STARTS: [f64; 6] = [1.1, 0.013, 9.7, -0.013, -1.1, -9.7];

pub(super) struct Roots<'a> {
    /// In the unknowns, and then the arguments. If they are not linear, they are the rates of a relaxation.
    pub(super) equations: Vec<Formula>,
    /// What the unknowns are called in a message.
    pub(super) names: Vec<String>,
    /// The values of one after another.
    pub(super) arguments: Vec<f64>,
    pub(super) x: &'a [f64],
}

impl Roots<'_> {
    /// The values of one unknown after another. `start` holds those to relax from, or is empty.
    pub(super) fn find(&self, start: &[f64], checks_uniqueness: bool) -> Result<Vec<f64>, Obstacle> {
        let (r, points) = (self.equations.len(), self.x.len());
        let slopes = Vec::from_iter(self.equations.iter().flat_map(|row| (0..r).map(|k| row.derivative(k))));
        let is_linear = self.equations.iter().all(|equation| equation.is_smooth_in(r))
            && slopes.iter().all(|slope| (0..r).all(|k| !slope.depends_on(k)));
        let none = || Obstacle::NoRoot(self.names[0].clone());
        if is_linear {
            return Some(self.of_linear(&slopes)).filter(|root| largest(root).is_finite()).ok_or_else(none);
        } else if !start.is_empty() {
            return self.relaxed(start).ok_or_else(none);
        }
        let size = largest(&self.arguments).max(1.0);
        let mut roots = STARTS.iter().filter_map(|start| self.relaxed(&vec![start * size; r * points]));
        let root = roots.next().ok_or_else(none)?;
        for other in checks_uniqueness.then_some(roots).into_iter().flatten() {
            if let Some(k) = (0..root.len()).find(|&k| (root[k] - other[k]).abs() > 1e-6 * (size + root[k].abs())) {
                let (name, x) = (self.names[k / points].clone(), self.x[k % points]);
                return Err(Obstacle::SeveralRoots { name, x, roots: [root[k], other[k]] });
            }
        }
        Ok(root)
    }

    fn of_linear(&self, slopes: &[Formula]) -> Vec<f64> {
        let (r, points) = (self.equations.len(), self.x.len());
        let (mut root, mut values, mut dense) = (vec![0.0; r * points], vec![0.0; r * (r + 1) * points], Dense::new(r));
        let state = [&root[..], &self.arguments].concat();
        Program::new(self.equations.iter().chain(slopes)).evaluate(points, inputs(&state, self.x, 0.0), &mut values);
        for point in 0..points {
            let mut here = Vec::from_iter(values[point..].iter().step_by(points).copied());
            let (residuals, matrix) = here.split_at_mut(r);
            dense.solve(matrix, 0.0, residuals);
            root[point..].iter_mut().step_by(points).zip(residuals).for_each(|(root, step)| *root -= *step);
        }
        root
    }

    /// Where the relaxation comes to rest, if it does at every point.
    fn relaxed(&self, start: &[f64]) -> Option<Vec<f64>> {
        let state = [start, &self.arguments].concat();
        let mut rates = self.equations.clone();
        rates.resize(state.len() / self.x.len(), Formula::number(0.0));
        let (mut root, limit) = (state.clone(), Solve { t: 0.0, epsilon: 0.0, h: 1.0 });
        Newton::new(&rates, &state, self.x.len()).solve(self.x, limit, &state, &mut root).ok()?;
        root.truncate(start.len());
        Some(root)
    }
}
