//! Where each coefficient of a pair stands in a point, and the pair as formulas in those.

use crate::graph::{Place, Recorder, Vector};
use crate::shape::{Kind, Shape};
use imex_schemes::{Method, Part, Quad, Tableau};

/// A point begins with the numbers 0 and 1, which never move.
pub(crate) const ZERO: Place = 0;
pub(crate) const ONE: Place = 1;
pub(crate) const DIAGONAL: Place = 2;

pub(crate) struct Unknowns {
    pub(crate) shape: Shape,
    /// The length of a point.
    pub(crate) count: usize,
    /// These two are indexed by [`Part`].
    pub(crate) matrices: [Vec<Vec<Place>>; 2],
    pub(crate) weights: [Vec<Place>; 2],
    pub(crate) nodes: Vec<Place>,
    /// The first dₖ of them span Vₖ. Each has a 1 at a stage of its own, and is free below the stages of its space. Its last
    /// entry is 0, since the last stage is as accurate as the step.
    pub(crate) bases: Vec<Vec<Place>>,
}

impl Unknowns {
    pub(crate) fn of(shape: &Shape) -> Self {
        let (stages, first) = (shape.stages, shape.kind.first_implicit());
        let mut count = DIAGONAL + 1;
        // Each entry that is not given is a new unknown.
        let mut row = |given: &dyn Fn(usize) -> Option<Place>| {
            let place = |j: usize| {
                count += usize::from(given(j).is_none());
                given(j).unwrap_or(count - 1)
            };
            Vec::from_iter((0..stages).map(place))
        };
        let explicit = Vec::from_iter((0..stages).map(|i| row(&|j| (j >= i).then_some(ZERO))));
        let implicit = Vec::from_iter((0..stages).map(|i| {
            row(&|j| match () {
                _ if j > i || i < first || (j == 0 && shape.kind == Kind::Ars) => Some(ZERO),
                _ => (j == i).then_some(DIAGONAL),
            })
        }));
        let nodes = row(&|j| if j == 0 { Some(ZERO) } else { (j + 1 == stages).then_some(ONE) });
        let mut bases = Vec::new();
        for k in 1..shape.order {
            let free = first + shape.dimension(k)..stages - 1;
            for own in first + bases.len()..free.start {
                bases.push(row(&|j| (!free.contains(&j)).then_some(if j == own { ONE } else { ZERO })));
            }
        }
        let of_explicit = if shape.kind == Kind::Ars { &explicit } else { &implicit };
        let weights = [of_explicit[stages - 1].clone(), implicit[stages - 1].clone()];
        Self { shape: shape.clone(), count, matrices: [explicit, implicit], weights, nodes, bases }
    }

    pub(crate) fn method(&self, point: &[Quad]) -> Method {
        let row = |places: &Vec<Place>| Vec::from_iter(places.iter().map(|&place| point[place]));
        let [explicit, implicit] =
            [0, 1].map(|half| Tableau::new(self.matrices[half].iter().map(row).collect(), row(&self.weights[half])));
        Method::RungeKutta { explicit, implicit }
    }

    pub(crate) fn pair<'a>(&'a self, recorder: &'a Recorder) -> Pair<'a> {
        Pair {
            unknowns: self,
            shape: &self.shape,
            recorder,
            ones: recorder.constant(1.0),
            nodes: recorder.gather(&self.nodes),
            weights: self.weights.each_ref().map(|places| recorder.gather(places)),
            bases: self.bases.iter().map(|places| recorder.gather(places)).collect(),
        }
    }
}

pub(crate) struct Pair<'a> {
    pub(crate) unknowns: &'a Unknowns,
    pub(crate) shape: &'a Shape,
    pub(crate) recorder: &'a Recorder,
    pub(crate) ones: Vector<'a>,
    pub(crate) nodes: Vector<'a>,
    pub(crate) weights: [Vector<'a>; 2],
    pub(crate) bases: Vec<Vector<'a>>,
}

impl<'a> Pair<'a> {
    /// Both sets of weights, or the one if they are the same.
    pub(crate) fn distinct_weights(&self) -> &[Vector<'a>] {
        &self.weights[usize::from(self.shape.kind != Kind::Ars)..]
    }

    /// k·τₖ = k·A·cᵏ⁻¹ − cᵏ. With whole factors it is exact in any precision.
    pub(crate) fn defect(&self, part: Part, k: usize) -> Vector<'a> {
        self.nodes.power(k - 1).under(part) * k as f64 - self.nodes.power(k)
    }

    /// The stages of the fast mode as Δt/ε → ∞: 1 at an explicit first stage, and the solution of A·Y = 0 at the others.
    pub(crate) fn stiff_limit(&self) -> Vector<'a> {
        let first =
            self.recorder.gather(&Vec::from_iter((0..self.shape.stages).map(|j| if j == 0 { ONE } else { ZERO })));
        first - first.under(Part::Implicit).resolved(0.0)
    }
}

pub(crate) fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}
