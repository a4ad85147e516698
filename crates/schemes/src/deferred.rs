//! Deferred correction with IMEX Euler sweeps, as a Runge-Kutta pair (Dutt, Greengard and Rokhlin, 2000; Minion, 2003).

use crate::matrix::{Matrix, difference, inverse, plus, product, tabulated, unit};
use crate::real::{power, whole};
use crate::{Method, Tableau};
use qd::Quad;

/// Where the nodes lie in a step. The last is at its end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spacing {
    /// Radau's points. None is at the beginning.
    Radau,
    /// Lobatto's points. The first is at the beginning.
    Lobatto,
    /// At equal distances, with none at the beginning.
    Uniform,
}

impl Spacing {
    /// The order of the collocation method on so many nodes, to which the sweeps converge.
    pub fn order(self, nodes: usize) -> usize {
        [2 * nodes - 1, 2 * nodes - 2, nodes][self as usize]
    }

    /// The stages that a sweep adds.
    pub fn stages(self, nodes: usize) -> usize {
        nodes - usize::from(self == Self::Lobatto)
    }

    fn nodes(self, count: usize) -> Vec<Quad> {
        match self {
            Self::Uniform => (1..=count).map(|k| whole(k) / whole(count)).collect(),
            Self::Radau => [roots_inside(count, count - 1), vec![Quad::ONE]].concat(),
            Self::Lobatto => [vec![Quad::ZERO], roots_inside(count, count - 2), vec![Quad::ONE]].concat(),
        }
    }
}

/// The roots of P_degree − P_lower in (0, 1), for Legendre's polynomials on that interval. There are `lower` of them.
fn roots_inside(degree: usize, lower: usize) -> Vec<Quad> {
    let is_positive = |t: Quad| {
        let (x, mut values) = (whole(2) * t - Quad::ONE, vec![Quad::ONE]);
        for n in 0..degree {
            values.push((whole(2 * n + 1) * x * values[n] - whole(n) * values[n.saturating_sub(1)]) / whole(n + 1));
        }
        values[degree].sub_accurate(values[lower]).0 > 0.0
    };
    // No two roots, and no root and an end, are nearer than about 1/degree².
    let cells = 8 * degree * degree + 1;
    let point = |k: usize| whole(k) / whole(cells);
    let bisected = |k: usize| {
        let halved = |[low, high]: [Quad; 2], _| {
            let middle = low.add_accurate(high) / whole(2);
            if is_positive(middle) == is_positive(low) { [middle, high] } else { [low, middle] }
        };
        (0..110).fold([point(k), point(k + 1)], halved)[0]
    };
    (1..cells - 1).filter(|&k| is_positive(point(k)) != is_positive(point(k + 1))).map(bisected).collect()
}

/// The first sweep is IMEX Euler from node to node. Each later one applies it to the error of the one before, and gains an order.
pub fn deferred_correction(spacing: Spacing, count: usize, sweeps: usize) -> Method {
    let (nodes, solved) = (spacing.nodes(count), spacing.stages(count));
    let (given, stages) = (count - solved, 1 + solved * sweeps);
    let integrals = tabulated(count, count, |i, k| power(nodes[i], k + 1) / whole(k + 1));
    let quadrature = product(&integrals, &inverse(&tabulated(count, count, |i, k| power(nodes[i], k))));
    // Point 0 is the beginning of the step, and is the same stage in every sweep.
    let times = [&[Quad::ZERO], &nodes[given..]].concat();
    let rate = |sweep: usize, point: usize| unit(stages, if point == 0 { 0 } else { sweep * solved + point });
    // Euler's method takes F at the beginning of a substep, and Q at its end.
    let [explicit, implicit] = [0, 1].map(|ahead| {
        let mut a: Matrix = vec![vec![Quad::ZERO; stages]];
        for (sweep, point) in (0..sweeps).flat_map(|sweep| (1..=solved).map(move |point| (sweep, point))) {
            let euler = |sweep: usize| {
                (0..point).fold(a[0].clone(), |row, k| plus(&row, times[k + 1] - times[k], &rate(sweep, k + ahead)))
            };
            let corrected = |last: usize| {
                let weights = quadrature[given + point - 1].iter().enumerate();
                weights.fold(difference(&euler(sweep), &euler(last)), |row, (k, &weight)| {
                    plus(&row, weight, &rate(last, k + 1 - given))
                })
            };
            a.push(sweep.checked_sub(1).map_or_else(|| euler(0), corrected));
        }
        Tableau::new(a.clone(), a[stages - 1].clone())
    });
    Method::RungeKutta { explicit, implicit }
}
