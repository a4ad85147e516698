//! Functions that are a polynomial in each cell of a line, and may jump between the cells.
//!
//! A cell holds its values at the middles of equal parts. Norms are those of the polynomials through them.

use imex_orders::norm::Norms;
use imex_system::nodal::{gauss, midpoints, resampled};

/// The values that a cell holds of a solution of this degree. They hold the two leading terms of its error too.
pub(crate) fn samples(degree: usize) -> usize {
    degree + 3
}

/// The norms of the difference from a function on the same cells, or on a refinement of them.
pub(super) fn difference(coarse: &[f64], fine: &[f64], samples: usize, length: f64) -> Option<Norms> {
    let (parts, own) = (fine.len() / coarse.len(), midpoints(samples));
    if parts * coarse.len() != fine.len() {
        return None;
    }
    let on_fine = if parts > 1 { resampled(coarse, &own, &midpoints(parts * samples)) } else { coarse.to_vec() };
    let gaps = Vec::from_iter(on_fine.iter().zip(fine).map(|(ours, theirs)| ours - theirs));
    // The square needs only as many nodes as there are samples. The other two norms need more.
    let (nodes, weights) = gauss(4 * samples);
    let (values, half_width) = (resampled(&gaps, &own, &nodes), 0.5 * length * samples as f64 / fine.len() as f64);
    let integral = |density: fn(f64) -> f64| {
        half_width
            * values.iter().zip(weights.iter().cycle()).map(|(&value, weight)| weight * density(value)).sum::<f64>()
    };
    let at_ends = resampled(&gaps, &own, &[-1.0, 1.0]);
    let linf = Norms::of(values.iter().copied().chain(at_ends), 1.0).linf;
    Some(Norms { l1: integral(f64::abs), l2: integral(|value| value * value).sqrt(), linf })
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn the_norms_are_those_of_the_polynomials() {
        // On [0, 2], one cell of x² against two cells, of 0 and of 1.
        let coarse = Vec::from_iter(midpoints(4).iter().map(|place| (place + 1.0).powi(2)));
        let norms = difference(&coarse, &[[0.0; 4], [1.0; 4]].concat(), 4, 2.0).unwrap();
        assert_relative_eq!(norms.l1, 1.0 / 3.0 + 4.0 / 3.0, max_relative = 1e-13);
        assert_relative_eq!(norms.l2.powi(2), 1.0 / 5.0 + 38.0 / 15.0, max_relative = 1e-13);
        assert_relative_eq!(norms.linf, 3.0, max_relative = 1e-13);
    }
}
