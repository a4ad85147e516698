//! Nonlinear least squares by the Levenberg-Marquardt method, for equations that may be fewer than their unknowns, and
//! may follow from each other. Each step is the shortest that does its job.
//!
//! Every sum is taken in a fixed order, with no fused product. So a path through thousands of steps, which magnifies any
//! difference in round-off, is the same on every processor.

use crate::simd::vectorised;

/// The rows that are added to a symmetric matrix in one pass over it.
const BLOCK: usize = 8;
/// Less damping would drown in the round-off of the normal equations, whose entries are of size one.
const LEAST_DAMPING: f64 = 1e-14;
/// With this much, no step is left.
const MOST_DAMPING: f64 = 1e8;

/// Functions that are to be made small.
pub trait Residuals {
    /// The unknowns. They may have more digits than a step.
    type Point;

    /// The values.
    fn at(&self, point: &Self::Point) -> Vec<f64>;
    /// The gradient of each. An empty one stands for zero.
    fn gradients(&self, point: &Self::Point) -> Vec<Vec<f64>>;
    /// The point after a step.
    fn moved(&self, point: &Self::Point, step: &[f64]) -> Self::Point;
}

/// When to stop.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// A norm of the residuals that is small enough.
    pub target: f64,
    /// The most steps.
    pub steps: usize,
    /// It gives up when this many steps have not brought the norm down to this share.
    pub patience: (usize, f64),
}

/// The best point that is reached, and the norm of its residuals.
pub fn minimise<R: Residuals>(residuals: &R, mut point: R::Point, stop: Stop) -> (R::Point, f64) {
    let mut values = residuals.at(&point);
    let mut norms = vec![norm(&values)];
    let mut damping = (0.01 * norms[0]).clamp(LEAST_DAMPING, 1.0);
    loop {
        let (now, (window, share)) = (norms[norms.len() - 1], stop.patience);
        let has_stalled = norms.iter().rev().nth(window).is_some_and(|&before| now > share * before);
        if now <= stop.target || !now.is_finite() || has_stalled || norms.len() > stop.steps {
            return (point, now);
        }
        let linear = Linearised::of(residuals.gradients(&point));
        (point, values) = loop {
            match linear.step(residuals, &point, &values, damping).filter(|(_, values)| norm(values) < now) {
                Some(better) => break better,
                None if damping > MOST_DAMPING => return (point, now),
                None => damping *= 4.0,
            }
        };
        damping = (damping / 2.5).max(LEAST_DAMPING);
        norms.push(norm(&values));
    }
}

/// The Euclidean norm.
pub fn norm(values: &[f64]) -> f64 {
    dot(values, values).sqrt()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The rows of the Jacobian J, and the upper half of JᵀJ.
struct Linearised {
    rows: Vec<Vec<f64>>,
    normal: Vec<Vec<f64>>,
}

impl Linearised {
    fn of(rows: Vec<Vec<f64>>) -> Self {
        let count = rows.iter().map(Vec::len).max().unwrap_or(0);
        let mut normal = vec![vec![0.0; count]; count];
        for block in Vec::from_iter(rows.iter().filter(|row| !row.is_empty())).chunks(BLOCK) {
            add_squares(&mut normal, block, 1.0);
        }
        Self { rows, normal }
    }

    /// The point after a damped step, and its residuals.
    ///
    /// A second solve takes out what the curvature has added along the step, so that steps can follow a bent valley
    /// (Transtrum and Sethna, 2012).
    fn step<R: Residuals>(
        &self,
        of: &R,
        point: &R::Point,
        values: &[f64],
        damping: f64,
    ) -> Option<(R::Point, Vec<f64>)> {
        let factor = cholesky(self.normal.clone(), damping)?;
        let straight = self.against(values, &factor);
        let first = of.moved(point, &straight);
        let at_first = of.at(&first);
        let missed = |(k, row): (usize, &Vec<f64>)| at_first[k] - values[k] - dot(row, &straight);
        let second =
            of.moved(&first, &self.against(&Vec::from_iter(self.rows.iter().enumerate().map(missed)), &factor));
        let at_second = of.at(&second);
        Some(if norm(&at_second) < norm(&at_first) { (second, at_second) } else { (first, at_first) })
    }

    /// −(UᵀU)⁻¹·Jᵀ·values
    fn against(&self, values: &[f64], factor: &[Vec<f64>]) -> Vec<f64> {
        let mut step = vec![0.0; factor.len()];
        for (row, value) in self.rows.iter().zip(values) {
            step.iter_mut().zip(row).for_each(|(sum, entry)| *sum -= value * entry);
        }
        for (i, row) in factor.iter().enumerate() {
            let solved = step[i] / row[i];
            step[i] = solved;
            step[i + 1..].iter_mut().zip(&row[i + 1..]).for_each(|(rest, entry)| *rest -= solved * entry);
        }
        for (i, row) in factor.iter().enumerate().rev() {
            step[i] = (step[i] - dot(&row[i + 1..], &step[i + 1..])) / row[i];
        }
        step
    }
}

/// The upper triangular U with UᵀU = `matrix` + damping·I, if that is positive definite.
fn cholesky(mut matrix: Vec<Vec<f64>>, damping: f64) -> Option<Vec<Vec<f64>>> {
    for start in (0..matrix.len()).step_by(BLOCK) {
        let end = (start + BLOCK).min(matrix.len());
        let (block, rest) = matrix[start..].split_at_mut(end - start);
        for i in start..end {
            let (row, later) = block[i - start..].split_first_mut()?;
            row[i] += damping;
            let scale = Some(row[i]).filter(|&pivot| pivot > 0.0)?.sqrt().recip();
            row[i..].iter_mut().for_each(|entry| *entry *= scale);
            for (j, other) in (i + 1..).zip(later) {
                other[j..].iter_mut().zip(&row[j..]).for_each(|(other, entry)| *other -= row[j] * entry);
            }
        }
        add_squares(rest, &Vec::from_iter(&*block), -1.0);
    }
    Some(matrix)
}

/// Adds sign·Σ vᵀv over a block of `vectors` to the `last_rows` of a symmetric matrix, on and above its diagonal.
fn add_squares(last_rows: &mut [Vec<f64>], vectors: &[&Vec<f64>], sign: f64) {
    let count = vectors[0].len();
    let first = count - last_rows.len();
    vectorised(
        #[inline(always)]
        || {
            for (i, row) in (first..).zip(&mut *last_rows) {
                let (mut factors, mut tails) = ([0.0; BLOCK], [&vectors[0][i..count]; BLOCK]);
                for (k, vector) in vectors.iter().enumerate() {
                    (factors[k], tails[k]) = (sign * vector[i], &vector[i..count]);
                }
                if factors == [0.0; BLOCK] {
                    continue;
                }
                let row = &mut row[i..count];
                let tails = tails.map(|tail| &tail[..row.len()]);
                for j in 0..row.len() {
                    row[j] += (0..BLOCK).fold(0.0, |sum, k| sum + factors[k] * tails[k][j]);
                }
            }
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    const STOP: Stop = Stop { target: 1e-14, steps: 200, patience: (50, 0.99) };

    struct Functions(fn(&[f64]) -> Vec<f64>);

    impl Residuals for Functions {
        type Point = Vec<f64>;

        fn at(&self, point: &Vec<f64>) -> Vec<f64> {
            self.0(point)
        }

        fn gradients(&self, point: &Vec<f64>) -> Vec<Vec<f64>> {
            let shifted = |k: usize, by: f64| {
                self.at(&Vec::from_iter((0..point.len()).map(|j| point[j] + by * f64::from(j == k))))
            };
            let slope = |row: usize, k: usize| (shifted(k, 1e-6)[row] - shifted(k, -1e-6)[row]) / 2e-6;
            (0..self.at(point).len()).map(|row| (0..point.len()).map(|k| slope(row, k)).collect()).collect()
        }

        fn moved(&self, point: &Vec<f64>, step: &[f64]) -> Vec<f64> {
            point.iter().zip(step).map(|(x, step)| x + step).collect()
        }
    }

    #[test]
    fn it_follows_a_bent_valley() {
        let (point, left) =
            minimise(&Functions(|x| vec![100.0 * (x[1] - x[0] * x[0]), 1.0 - x[0]]), vec![-1.2, 1.0], STOP);
        assert!(left <= STOP.target && (point[0] - 1.0).abs() < 1e-12, "{point:?}");
    }

    #[test]
    fn repeated_equations_with_many_solutions_give_the_nearest() {
        let circle = Functions(|x| vec![x[0] * x[0] + x[1] * x[1] - 1.0; 3]);
        let (point, _) = minimise(&circle, vec![3.0, 4.0, 7.0], STOP);
        assert!(norm(&[point[0] - 0.6, point[1] - 0.8, point[2] - 7.0]) < 1e-6, "{point:?}");
    }

    #[test]
    fn equations_with_no_solution_give_their_least_norm() {
        let (_, left) = minimise(&Functions(|x| vec![x[0] * x[0] + 2.0]), vec![1.0], STOP);
        assert!((left - 2.0).abs() < 1e-6);
    }

    #[test]
    fn the_blocked_step_solves_the_plain_normal_equations() {
        let entry = |i: usize, j: usize| {
            if (i + j).is_multiple_of(5) { 0.0 } else { ((7 * i * i + 3 * j * j + i * j) as f64).sin() }
        };
        let rows = Vec::from_iter((0..19).map(|i| Vec::from_iter((0..27).map(|j| entry(i, j)))));
        let (values, linear) = (Vec::from_iter((0..19).map(|i| entry(i, 31))), Linearised::of(rows.clone()));
        let step = linear.against(&values, &cholesky(linear.normal.clone(), 0.1).unwrap());
        for j in 0..27 {
            let gradient: f64 = rows.iter().zip(&values).map(|(row, value)| row[j] * (dot(row, &step) + value)).sum();
            assert!((gradient + 0.1 * step[j]).abs() < 1e-12);
        }
    }
}
