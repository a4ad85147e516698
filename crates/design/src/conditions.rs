//! The equations that give a pair its uniform order q.
//!
//! At a fixed Δt/ε, the stages' errors in Δtᵏ lie in a space Vₖ. It holds the defects τₖ of both halves and is invariant
//! under A. It also holds Â·Vₖ₋₁, diag(c)·Vₖ₋₁, and the products of Vᵢ and Vⱼ for i + j = k. The weights must not see V_(q−1).

use crate::graph::{Output, Vector};
use crate::shape::Kind;
use crate::unknowns::Pair;
use imex_schemes::Part;

/// What must be zero.
pub(crate) fn conditions(pair: &Pair) -> Vec<Output> {
    let (shape, order) = (pair.shape, pair.shape.order);
    let space_of = |column: usize| (1..order).find(|&k| column < shape.dimension(k)).unwrap_or(order);
    // Each is a vector, and the k of the space that must hold it. The nodes are those of the explicit half.
    let mut members = vec![(pair.defect(Part::Explicit, 1), 0), (pair.defect(Part::Implicit, 1), 1)];
    members.extend((2..order).flat_map(|k| Part::BOTH.map(|part| (pair.defect(part, k), k))));
    for (column, &base) in pair.bases.iter().enumerate() {
        let k = space_of(column);
        members.extend([
            (base.under(Part::Implicit), k),
            (base.under(Part::Explicit), k + 1),
            (base * pair.nodes, k + 1),
        ]);
        let factors = (0..=column).filter(|&other| k + space_of(other) < order);
        members.extend(factors.map(|other| (base * pair.bases[other], k + space_of(other))));
    }
    let mut outputs = Vec::from_iter(
        members.into_iter().filter(|&(_, k)| k < order).flat_map(|(vector, k)| outside(pair, vector, k)),
    );
    for &weights in pair.distinct_weights() {
        outputs.extend(pair.bases.iter().map(|&base| weights.dot(base).output(0)));
        // The lower powers are integrated since the defects vanish at the last stage.
        outputs.push((weights.dot(pair.nodes.power(order - 1)) * order as f64 - pair.ones).output(0));
    }
    // The other kinds damp the fast mode fully by their structure.
    outputs.extend((shape.kind == Kind::Ck).then(|| pair.stiff_limit().output(shape.stages - 1)));
    outputs
}

/// The entries of a vector that are left when its part in Vₖ is taken away.
fn outside<'a>(pair: &Pair<'a>, vector: Vector<'a>, k: usize) -> Vec<Output> {
    let (first, bases) = (pair.shape.kind.first_implicit(), &pair.bases[..pair.shape.dimension(k)]);
    let rest = (first..).zip(bases).fold(vector, |rest, (stage, &base)| rest - rest.entry(stage) * base);
    (first + bases.len()..pair.shape.stages).map(|stage| rest.output(stage)).collect()
}
