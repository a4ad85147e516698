//! Polynomials on the cell [−1, 1], held by their values at nodes.

use std::f64::consts::PI;

/// The nodes and the weights of Gauss-Legendre quadrature, in rising order.
pub fn gauss(count: usize) -> (Vec<f64>, Vec<f64>) {
    // The Legendre polynomial and its slope, by Bonnet's recurrence.
    let legendre = |x: f64| {
        let next = |(before, last): (f64, f64), k: f64| (last, ((2.0 * k - 1.0) * x * last - (k - 1.0) * before) / k);
        let (before, value) = (1..=count).map(|k| k as f64).fold((0.0, 1.0), next);
        (value, count as f64 * (x * value - before) / (x * x - 1.0))
    };
    let node = |k: usize| {
        let guess = -(PI * (k as f64 + 0.75) / (count as f64 + 0.5)).cos();
        let x = (0..8).fold(guess, |x, _| x - legendre(x).0 / legendre(x).1);
        (x, 2.0 / ((1.0 - x * x) * legendre(x).1.powi(2)))
    };
    (0..count).map(node).unzip()
}

/// The middles of this many equal parts.
pub fn midpoints(count: usize) -> Vec<f64> {
    (0..count).map(|k| (2 * k + 1) as f64 / count as f64 - 1.0).collect()
}

/// Π (x − node m)/(node j − node m), over all m but j and the one that is `left_out`.
fn product(nodes: &[f64], j: usize, left_out: usize, x: f64) -> f64 {
    (0..nodes.len()).filter(|&m| m != j && m != left_out).map(|m| (x - nodes[m]) / (nodes[j] - nodes[m])).product()
}

/// The value at x of each node's Lagrange polynomial.
pub(crate) fn lagrange(nodes: &[f64], x: f64) -> Vec<f64> {
    (0..nodes.len()).map(|j| product(nodes, j, j, x)).collect()
}

/// The slope at x of the Lagrange polynomial of node j.
pub(crate) fn lagrange_slope(nodes: &[f64], j: usize, x: f64) -> f64 {
    (0..nodes.len()).filter(|&m| m != j).map(|m| product(nodes, j, m, x) / (nodes[j] - nodes[m])).sum()
}

/// The polynomial of each cell at the points `to`, from its values at the nodes `from`. A constant keeps every bit.
pub fn resampled(values: &[f64], from: &[f64], to: &[f64]) -> Vec<f64> {
    let weights = Vec::from_iter(to.iter().map(|&x| lagrange(from, x)));
    let at = |cell: &[f64], weights: &[f64]| {
        cell[0] + cell.iter().zip(weights).map(|(value, weight)| weight * (value - cell[0])).sum::<f64>()
    };
    values.chunks(from.len()).flat_map(|cell| weights.iter().map(move |weights| at(cell, weights))).collect()
}
