//! Where a scheme is stable.

use imex_report::figures::chart::{Axis, Figure, Look, Panel, Point, Scale, point};
use imex_report::figures::ticks::typeset;
use imex_schemes::{Part, Scheme, amplification, stable_step};
use num_complex::Complex64;
use rayon::prelude::*;
use std::collections::HashMap;
use std::f64::consts::TAU;

const SAMPLES: usize = 70;
/// The values of μΔt over which the IMEX region must be stable.
const STIFF: [f64; 10] = [0.0, -0.1, -0.3, -1.0, -3.0, -10.0, -30.0, -1e2, -1e3, -1e6];

/// The region in which an implicit scheme is unstable is drawn no further than this.
const WIDEST: f64 = 30.0;

pub(crate) fn figure(scheme: &Scheme) -> Figure {
    let panels =
        if scheme.method().lacks() == Some(Part::Explicit) { vec![of_implicit(scheme)] } else { panels(scheme) };
    Figure {
        name: "stability".into(),
        title: format!("Stability of {}", scheme.name()),
        caption: String::new(),
        panels,
    }
}

/// That of a scheme with no explicit half. Its stable region is mostly unbounded, so the other one is drawn.
fn of_implicit(scheme: &Scheme) -> Panel {
    let unstable = |z: Complex64| amplification(scheme, Complex64::ZERO, z) > 1.0 + 1e-9;
    let radii = (0..).map(|k| 0.5 * 1.1f64.powi(k)).take_while(|&radius| radius < WIDEST);
    let is_met = |&radius: &f64| (0..=24).any(|k| unstable(Complex64::from_polar(radius, TAU * f64::from(k) / 48.0)));
    let size = 1.25 * radii.filter(is_met).fold(0.5, f64::max);
    let x = Axis::new("Re μΔt", Scale::Linear).holding(vec![-1.35 * size, 1.35 * size]);
    let mut panel =
        Panel::new("implicit region: y′ = μy", x, Axis::new("Im μΔt", Scale::Linear).holding(vec![-size, size]));
    outlines(size, unstable).into_iter().for_each(|outline| panel.add("unstable inside", Look::Line(0), outline));
    panel
}

fn panels(scheme: &Scheme) -> Vec<Panel> {
    let stable =
        |z: Complex64, implicit: &[f64]| implicit.iter().all(|&mu| amplification(scheme, z, mu.into()) <= 1.0 + 1e-9);
    // The window holds the part of the explicit region that rays from the origin reach.
    let radii = || (0..90).map(|k| 0.01 * 1.1f64.powi(k));
    let reach =
        |turn: f64| radii().filter(|&r| stable(Complex64::from_polar(r, TAU * turn), &[0.0])).fold(0.05, f64::max);
    let size = 1.25 * (-2..=12).map(|k| reach(0.25 + f64::from(k) / 48.0)).fold(0.0, f64::max);
    let region = |title: &str, implicit: &[f64]| {
        // The frame is 4 by 3, so these ranges draw a circle as a circle.
        let x = Axis::new("Re λΔt", Scale::Linear).holding(vec![-1.6 * size, 1.1 * size]);
        let mut panel = Panel::new(title, x, Axis::new("Im λΔt", Scale::Linear).holding(vec![-size, size]));
        for outline in outlines(size, |z| stable(z, implicit)) {
            panel.add("stable inside", Look::Line(0), outline);
        }
        // Leapfrog's region has no interior: it is a piece of the imaginary axis.
        let heights = (1..=400).map(|k| size * f64::from(k) / 400.0);
        if let Some(top) = heights
            .take_while(|&y| stable(Complex64::new(0.0, y), implicit))
            .last()
            .filter(|&top| top > 0.05 * size && panel.series.is_empty())
        {
            panel.add("stable on this line only", Look::Line(1), vec![point(0.0, -top), point(0.0, top)]);
        }
        panel
    };
    let explicit = region("explicit region: y′ = λy", &[0.0]);
    if scheme.method().lacks().is_some() {
        return vec![explicit];
    }
    let imex = region("IMEX region: y′ = λy + μy, every μ ≤ 0", &STIFF);

    let y = Axis::new("largest stable Δt", Scale::Log);
    let mut steps = Panel::new("relaxation system: b = 0.6, on [0, 1] to t = 1", Axis::new("ε", Scale::Log), y);
    for (index, modes) in [10, 40, 160].into_iter().enumerate() {
        let epsilons = (-21..1).into_par_iter().map(|k: i32| 10f64.powf(f64::from(k) / 3.0));
        let points = epsilons.map(|epsilon| point(epsilon, stable_step(scheme, 0.6, epsilon, (TAU, modes), 1.0)));
        steps.add(format!("{} modes", typeset(modes as f64, 3)), Look::Curve(index), points.collect());
    }
    vec![explicit, imex, steps]
}

/// The closed outlines of a set that is symmetric about the real axis, within `size` of the origin, by marching squares.
fn outlines(size: f64, inside: impl Fn(Complex64) -> bool + Sync) -> Vec<Vec<Point>> {
    type Node = (i32, i32);
    let n = SAMPLES as i32 / 2;
    let at = |(i, j): Node| Complex64::new(f64::from(i) - 0.01, f64::from(j)) * (size / f64::from(n));
    let upper: Vec<Node> = (-n..=n).flat_map(|i| (0..=n).map(move |j| (i, j))).collect();
    let values: HashMap<Node, bool> = upper.into_par_iter().map(|node| (node, inside(at(node)))).collect();
    let is_in = |(i, j): Node| values.get(&(i, j.abs())) == Some(&true);
    // Each crossed edge, from its inner to its outer node, leads to the next one around the set.
    let mut next = std::collections::BTreeMap::<(Node, Node), (Node, Node)>::new();
    for (i, j) in (-n - 1..=n).flat_map(|i| (-n - 1..=n).map(move |j| (i, j))) {
        let corner = |k: usize| [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)][k % 4];
        for leaving in (0..4).filter(|&k| is_in(corner(k)) && !is_in(corner(k + 1))) {
            if let Some(entering) = (leaving + 1..leaving + 4).find(|&k| is_in(corner(k + 1))) {
                next.insert((corner(leaving), corner(leaving + 1)), (corner(entering + 1), corner(entering)));
            }
        }
    }
    let crossing = |(inner, outer): (Node, Node)| {
        let (mut inner, mut outer) = (at(inner), at(outer));
        for _ in 0..7 {
            let middle = (inner + outer) / 2.0;
            *(if inside(middle) { &mut inner } else { &mut outer }) = middle;
        }
        point(inner.re, inner.im)
    };
    let mut outlines = Vec::new();
    while let Some((first, mut edge)) = next.pop_first() {
        let mut edges = vec![first, edge];
        while let Some(following) = next.remove(&edge) {
            edge = following;
            edges.push(edge);
        }
        outlines.push(edges.into_par_iter().map(crossing).collect());
    }
    outlines
}
