//! What kind of pair is looked for, and how large it is.

use std::ops::RangeInclusive;

/// The orders that can be looked for. The check of a pair knows no higher one.
pub const ORDERS: RangeInclusive<usize> = 2..=6;
/// The work of a start grows as the sixth power of the stages, and is minutes at this many.
pub const MOST_STAGES: usize = 32;

/// For each kind and order, the fewest stages with which a pair has been found, and the dimensions that it had.
const LEAST: [(Kind, usize, usize, &[usize]); 12] = [
    (Kind::Ck, 2, 3, &[]),
    (Kind::Ck, 3, 5, &[1]),
    (Kind::Ck, 4, 9, &[1, 3]),
    (Kind::Ck, 5, 13, &[1, 3, 6]),
    (Kind::Ars, 2, 4, &[]),
    (Kind::Ars, 3, 6, &[2]),
    (Kind::Ars, 4, 11, &[2, 5]),
    (Kind::Ars, 5, 16, &[2, 5, 9]),
    (Kind::A, 2, 3, &[1]),
    (Kind::A, 3, 6, &[1, 3]),
    (Kind::A, 4, 11, &[1, 3, 6]),
    (Kind::A, 5, 16, &[1, 3, 6, 10]),
];

/// The structure of a pair. Each is stiffly accurate, and has one value on its diagonal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The first stage is explicit, and both halves have the same weights.
    Ck,
    /// The first stage is explicit and its Q is not used. The pair is globally stiffly accurate, and defined at ε = 0.
    Ars,
    /// Every stage is implicit, and both halves have the same weights.
    A,
}

impl Kind {
    /// All of them.
    pub const ALL: [Self; 3] = [Self::Ck, Self::Ars, Self::A];

    /// As the command takes it.
    pub fn name(self) -> &'static str {
        ["ck", "ars", "a"][self as usize]
    }

    /// The first stage that has a solve.
    pub(crate) fn first_implicit(self) -> usize {
        usize::from(self != Self::A)
    }
}

/// A family of pairs.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub(crate) kind: Kind,
    pub(crate) order: usize,
    pub(crate) stages: usize,
    /// Those of the spaces that hold the stages' errors, up to that of Δt^(order − 1). The spaces before are empty.
    dimensions: Vec<usize>,
}

impl Shape {
    /// The smallest that is known to hold a pair.
    pub fn least(kind: Kind, order: usize) -> Option<Self> {
        let &(.., stages, dimensions) = LEAST.iter().find(|known| (known.0, known.1) == (kind, order))?;
        Some(Self { kind, order, stages, dimensions: dimensions.into() })
    }

    /// `None` unless the order and the stages are within their limits, and the dimensions rise, are fewer than the order and
    /// leave the last stage out.
    pub fn new(kind: Kind, order: usize, stages: usize, dimensions: Vec<usize>) -> Option<Self> {
        let leaves_last = dimensions.last().unwrap_or(&0) + kind.first_implicit() < stages;
        let are_fit = dimensions.is_sorted() && dimensions.len() + kind.first_implicit() < order && leaves_last;
        (ORDERS.contains(&order) && (2..=MOST_STAGES).contains(&stages) && are_fit).then_some(Self {
            kind,
            order,
            stages,
            dimensions,
        })
    }

    /// With the dimensions that are most likely to hold a pair.
    ///
    /// They are those of the highest order that is known, up to this one. The last space takes the stages that the stability
    /// function can spare: that needs `order` poles, one more lets its diagonal be small, and starts seldom succeed with more.
    pub fn with_stages(kind: Kind, order: usize, stages: usize) -> Option<Self> {
        let known = (0..=order.min(*ORDERS.end())).rev().find_map(|order| Self::least(kind, order))?;
        let spare = stages.saturating_sub(kind.first_implicit() + order);
        let mut dimensions = known.dimensions;
        for _ in known.order..order.min(*ORDERS.end()) {
            dimensions.push(2 * dimensions.last()?);
        }
        if let Some(last) = dimensions.last_mut() {
            *last = spare.saturating_sub(1).max(*last);
        }
        Self::new(kind, order, stages, dimensions.into_iter().map(|dimension| dimension.min(spare)).collect())
    }

    /// The number of stages.
    pub fn stages(&self) -> usize {
        self.stages
    }

    /// The dimension of Vₖ, for k below the order.
    pub(crate) fn dimension(&self, k: usize) -> usize {
        self.dimensions.iter().rev().nth(self.order - 1 - k).copied().unwrap_or(0)
    }

    /// The poles of the implicit stability function. The weights do not see the last space, so its poles cancel.
    pub(crate) fn poles(&self) -> usize {
        self.stages - self.kind.first_implicit() - self.dimension(self.order - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_stages_give_the_least_shape_and_more_widen_the_last_space() {
        for (kind, order, stages, _) in LEAST {
            assert_eq!(Shape::with_stages(kind, order, stages), Shape::least(kind, order));
        }
        assert_eq!(Shape::with_stages(Kind::Ck, 5, 17).unwrap().dimensions, [1, 3, 10]);
        assert_eq!(Shape::with_stages(Kind::Ck, 4, 3).unwrap().dimensions, [0, 0]);
    }
}
