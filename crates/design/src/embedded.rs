//! Embedded weights b + δ of one order less, for codes that choose their steps.

use crate::attempt::Solution;
use crate::goal::{Goal, TO_THIRTY_DIGITS};
use crate::graph::Recorder;
use crate::shape::Kind;
use crate::unknowns::{Unknowns, ZERO, factorial};
use imex_schemes::least_squares::{Residuals, Stop, minimise};
use imex_schemes::{Part, Quad};

/// The estimate is scaled down until the embedded scheme damps a stiff mode at least to this.
const MOST_AT_INFINITY: f64 = 0.5;
/// The weights of the wishes, against 1 for a condition: that δ sees nothing of the stages' errors, so that the estimate is the
/// same at every ε; that it damps a stiff mode; and that it is small.
const WISHES: [f64; 3] = [1e-3, 3e-4, 1e-4];

/// Those of the explicit and of the implicit half, if there are any.
///
/// They estimate E·Δt^q·y^(q), where E is the norm of the pair's leading error. So a tolerance is about the error that the pair
/// makes over one period of the solution.
pub(crate) fn weights(unknowns: &Unknowns, Solution { point: of_pair, error }: &Solution) -> Option<[Vec<Quad>; 2]> {
    let (shape, recorder) = (&unknowns.shape, Recorder::default());
    let (pair, order, stages) = (unknowns.pair(&recorder), shape.order, shape.stages);
    // They use no rate that the pair leaves out, and are the same in both halves if its weights are.
    let places = Part::BOTH.map(|part| {
        let own = unknowns.count + if shape.kind == Kind::Ars { part as usize * stages } else { 0 };
        Vec::from_iter((0..stages).map(|j| if unknowns.weights[part as usize][j] == ZERO { ZERO } else { own + j }))
    });
    let changes = places.each_ref().map(|places| recorder.gather(places));

    // As z → ∞ the stages of the fast mode are m + A⁻¹(m − 1)/z + …, so R changes by z·δ·m + δ·A⁻¹(m − 1).
    let (limit, implicit) = (pair.stiff_limit(), changes[Part::Implicit as usize]);
    let at_infinity = implicit.dot((limit - pair.ones).resolved(0.0)).output(0);
    let (mut conditions, mut wishes) = (vec![implicit.dot(limit).output(0)], vec![(at_infinity, WISHES[1])]);
    let (unseen, seen) = pair.bases.split_at(shape.dimension(order - 2));
    for change in changes {
        let blind_to = (0..order - 1).map(|k| pair.nodes.power(k)).chain(unseen.iter().copied());
        conditions.extend(blind_to.map(|vector| change.dot(vector).output(0)));
        conditions
            .push(change.dot(pair.nodes.power(order - 1)).plus(-factorial(order - 1) * error, pair.ones).output(0));
        wishes.extend(seen.iter().map(|&base| (change.dot(base).output(0), WISHES[0])));
        wishes.extend((0..stages).map(|stage| (change.output(stage), WISHES[2])));
    }

    let graph = recorder.finish(unknowns.matrices.clone());
    let goal = || Goal::new(&graph, unknowns.count);
    let start = [of_pair.clone(), vec![Quad::ZERO; 2 * stages]].concat();
    let thoroughly = Stop { patience: (30, 1.0), ..TO_THIRTY_DIGITS };
    let wished = minimise(&goal().zero(&conditions).small(&wishes, 1.0), start, thoroughly).0;
    let point = goal().zero(&conditions).met_from(wished)?;
    let scale = Quad::from((MOST_AT_INFINITY / goal().zero(&[at_infinity]).at(&point)[0].abs()).min(1.0));
    let changed = |half: usize, j: usize| point[unknowns.weights[half][j]].add_accurate(scale * point[places[half][j]]);
    Some([0, 1].map(|half| (0..stages).map(|j| changed(half, j)).collect()))
}
