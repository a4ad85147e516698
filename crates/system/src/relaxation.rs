//! The linear combinations of the unknowns that the relaxation conserves.
//!
//! If Q = (q, −q), round-off in the solve is amplified by h/ε along the conserved sum. Solving for the
//! independent components only, and moving the others in step with them, conserves it exactly.

use crate::variables_at;
use imex_formula::Formula;

const SAMPLES: usize = 256;

/// Q_dependent = Σ factor·Q_independent.
#[derive(Clone, Debug)]
pub(crate) struct Reduction {
    pub(crate) independent: Vec<usize>,
    /// Each dependent unknown, with a factor for each independent one. Unknowns with Q ≡ 0 are in neither list.
    pub(crate) dependent: Vec<(usize, Vec<f64>)>,
}

impl Reduction {
    /// Finds the relations by sampling around `state`, over the times from 0 to `end`.
    ///
    /// A relation between analytic formulas that holds there holds everywhere. With a branch in the unknowns it
    /// need not, and none is assumed.
    pub(crate) fn find(relaxation: &[Formula], state: &[f64], x: &[f64], end: f64) -> Self {
        let active: Vec<usize> = (0..relaxation.len()).filter(|&i| relaxation[i].constant() != Some(0.0)).collect();
        let samples: Vec<Vec<f64>> = (0..SAMPLES)
            .map(|sample| scattered(state, x, end, sample))
            .map(|variables| active.iter().map(|&i| relaxation[i].value(&variables)).collect::<Vec<_>>())
            .filter(|values| values.iter().all(|value| value.is_finite()))
            .collect();
        let trusted =
            samples.len() >= 2 * active.len() + 8 && relaxation.iter().all(|q| q.is_smooth_in(relaxation.len()));

        // Gram-Schmidt. Each orthogonal vector is kept with its expansion in the independent components.
        let mut reduction = Self { independent: Vec::new(), dependent: Vec::new() };
        let mut orthogonal: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
        for (column, &unknown) in active.iter().enumerate() {
            let mut rest: Vec<f64> = samples.iter().map(|values| values[column]).collect();
            let size = dot(&rest, &rest);
            let mut factors = vec![0.0; active.len()];
            for (vector, expansion) in orthogonal.iter().chain(&orthogonal) {
                let share = dot(&rest, vector) / dot(vector, vector).max(f64::MIN_POSITIVE);
                rest.iter_mut().zip(vector).for_each(|(rest, entry)| *rest -= share * entry);
                factors.iter_mut().zip(expansion).for_each(|(factor, entry)| *factor += share * entry);
            }
            if trusted && dot(&rest, &rest) < 1e-26 * size {
                reduction.dependent.push((unknown, factors));
            } else {
                let mut expansion: Vec<f64> = factors.iter().map(|factor| -factor).collect();
                expansion[reduction.independent.len()] = 1.0;
                orthogonal.push((rest, expansion));
                reduction.independent.push(unknown);
            }
        }
        reduction.dependent.iter_mut().for_each(|(_, factors)| factors.truncate(reduction.independent.len()));
        reduction
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A point of the data, moved off it by a fixed quasi-random sequence.
fn scattered(state: &[f64], x: &[f64], end: f64, sample: usize) -> Vec<f64> {
    let fraction = |k: usize| ((sample + 1) as f64 * (k as f64 + 2.0).ln() * 1e3).fract();
    let mut variables = variables_at(state, x, sample * x.len() / SAMPLES, end * fraction(0));
    let unknowns = variables.len() - 2;
    for (k, value) in variables[..unknowns].iter_mut().enumerate() {
        let spread = if *value == 0.0 { 1.0 } else { value.abs() };
        *value += spread * (fraction(k + 1) - 0.4);
    }
    variables
}
