//! A solution on its grid, and the norms of the difference of two.

use serde::{Deserialize, Serialize};
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Norm {
    L1,
    L2,
    Linf,
}

impl Norm {
    pub(crate) const NAMES: [(&str, Self); 5] =
        [("l1", Self::L1), ("l2", Self::L2), ("linf", Self::Linf), ("l∞", Self::Linf), ("max", Self::Linf)];

    pub(crate) fn symbol(self) -> &'static str {
        ["L¹", "L²", "L∞"][self as usize]
    }
}

/// The L¹, L² and L∞ norms, in the order of [`Norm`]. The first two are integrals, not means.
pub(crate) fn norms(values: impl Iterator<Item = f64>, volume: f64) -> [f64; 3] {
    let [sum, squares, largest] = values.fold([0.0; 3], |[sum, squares, largest], value| {
        [sum + value.abs(), squares + value * value, if value.abs() <= largest { largest } else { value.abs() }]
    });
    [sum * volume, (squares * volume).sqrt(), if sum.is_nan() { sum } else { largest }]
}

/// What the values stand for, which says how a fine grid is brought to a coarse one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Layout {
    /// Cell averages: average the fine cells.
    Averages,
    /// Values at the centres of periodic cells: interpolate, to sixth order.
    Centres,
    /// Values from the left end on: take those that coincide.
    Nodes,
    /// An external solver's that the study does not state.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Field {
    pub(crate) name: String,
    /// For each cell, one value or one for each velocity.
    #[serde(skip)]
    pub(crate) values: Vec<f64>,
    /// Empty, or what must be added to `values` beyond double precision.
    #[serde(skip)]
    pub(crate) low: Vec<f64>,
}

/// The points of a line, in rising order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Points {
    pub(crate) x: Vec<f64>,
    /// How far the rounding of their digits may have moved them.
    pub(crate) rounding: f64,
}

/// The name of each field, and the norms of its difference.
pub(crate) type Difference = Vec<(String, [f64; 3])>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    pub(crate) layout: Layout,
    /// The cells or points along each axis.
    pub(crate) shape: Vec<usize>,
    /// The volume that one value stands for.
    pub(crate) volume: f64,
    /// The points that an external solver gives with its solution.
    pub(crate) points: Option<Points>,
    pub(crate) fields: Vec<Field>,
}

impl Field {
    pub(crate) fn norms(&self, volume: f64) -> [f64; 3] {
        norms(self.values.iter().copied(), volume)
    }

    /// The values, rounded to doubles.
    pub(crate) fn whole(&self) -> Cow<'_, [f64]> {
        match &self.low[..] {
            [] => Cow::Borrowed(&self.values),
            low => self.values.iter().zip(low).map(|(value, low)| value + low).collect(),
        }
    }
}

impl Snapshot {
    pub(crate) fn new<S: ToString>(
        layout: Layout,
        shape: &[usize],
        volume: f64,
        fields: impl IntoIterator<Item = (S, Vec<f64>)>,
    ) -> Self {
        let fields = fields.into_iter().map(|(name, values)| Field { name: name.to_string(), values, low: Vec::new() });
        Self { layout, shape: shape.to_vec(), volume, points: None, fields: fields.collect() }
    }

    /// The sum of the fields' norms.
    pub(crate) fn size(&self, norm: Norm) -> f64 {
        self.fields.iter().map(|field| field.norms(self.volume)[norm as usize]).sum()
    }

    /// The norms of the function that is 1 everywhere.
    pub(crate) fn unit_norms(&self) -> [f64; 3] {
        let volume = self.volume * self.fields.first().map_or(0, |field| field.values.len()) as f64;
        [volume, volume.sqrt(), 1.0]
    }

    pub(crate) fn check_same_fields(&self, other: &Self) -> Result<(), String> {
        let names = |snapshot: &Self| snapshot.fields.iter().map(|field| field.name.clone()).collect::<Vec<_>>();
        if names(self) != names(other) {
            return Err(format!(
                "one run has the fields {:?} and the finer one {:?}; write the same ones",
                names(self),
                names(other)
            ));
        }
        Ok(())
    }

    /// The difference from `other`, which is on this grid or on a refinement of it.
    pub(crate) fn difference(&self, other: &Self) -> Result<Difference, String> {
        self.check_same_fields(other)?;
        let field = |(ours, theirs): (&Field, &Field)| {
            let restricted = self.restrict(other, &theirs.values).ok_or_else(|| {
                format!(
                    "a solution of {:?} points cannot be compared with one of {:?}; keep the grid or double it",
                    self.shape, other.shape
                )
            })?;
            let low = |i: usize| ours.low.get(i).unwrap_or(&0.0) - theirs.low.get(i).unwrap_or(&0.0);
            let differences = ours.values.iter().zip(restricted.iter()).enumerate().map(|(i, (a, b))| (a - b) + low(i));
            Ok((ours.name.clone(), norms(differences, self.volume)))
        };
        self.fields.iter().zip(&other.fields).map(field).collect()
    }

    /// The sum over the fields of one norm of the difference.
    pub(crate) fn distance(&self, other: &Self, norm: Norm) -> Result<f64, String> {
        Ok(self.difference(other)?.iter().map(|(_, norms)| norms[norm as usize]).sum())
    }

    fn restrict<'a>(&self, fine: &Self, values: &'a [f64]) -> Option<Cow<'a, [f64]>> {
        let (mut values, mut shape) = (Cow::Borrowed(values), fine.shape.clone());
        let layout = self.layout;
        for axis in 0..shape.len() {
            while shape[axis] > self.shape[axis] {
                let (n, outer) = (shape[axis], shape[..axis].iter().product::<usize>());
                if n % 2 == 1 && layout != Layout::Nodes {
                    return None;
                }
                let (inner, half) = (values.len() / (outer * n), n.div_ceil(2));
                let mut coarse = Vec::with_capacity(outer * half * inner);
                for (block, cell) in (0..outer).flat_map(|block| (0..half).map(move |cell| (block, cell))) {
                    let row =
                        |offset: usize| &values[(block * n + (2 * cell + 2 * n + offset - 2) % n) * inner..][..inner];
                    let rows = [row(0), row(1), row(2), row(3), row(4), row(5)];
                    coarse.extend((0..inner).map(|i| {
                        let pair = |k: usize| 0.5 * (rows[2 - k][i] + rows[3 + k][i]);
                        match layout {
                            Layout::Averages | Layout::Unknown => pair(0),
                            Layout::Centres => {
                                pair(0) + (3.0 * (pair(2) - pair(0)) - 25.0 * (pair(1) - pair(0))) / 128.0
                            }
                            Layout::Nodes => rows[2][i],
                        }
                    }));
                }
                (values, shape[axis]) = (Cow::Owned(coarse), half);
            }
        }
        (shape == self.shape).then_some(values)
    }
}
