//! One unknown of a solution, as an array.

use imex_orders::norm::Norms;
use ndarray::{Array1, ArrayD, CowArray, IxDyn};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Field {
    pub(crate) name: String,
    /// The axes of space, and for a distribution then those of velocity.
    #[serde(with = "as_bytes")]
    pub(crate) values: ArrayD<f64>,
    /// What must be added to `values` beyond double precision; empty if nothing.
    #[serde(with = "as_bytes")]
    pub(crate) low: ArrayD<f64>,
}

impl Field {
    /// Takes a solver's values, which have the last axis fastest.
    pub(crate) fn new(name: impl ToString, shape: &[usize], values: Vec<f64>) -> Self {
        let values =
            ArrayD::from_shape_vec(shape, values).expect("a solver gives one value for each point of its grid");
        Self { name: name.to_string(), values, low: Array1::zeros(0).into_dyn() }
    }

    pub(crate) fn on_line(name: impl ToString, values: Vec<f64>) -> Self {
        Self::new(name, &[values.len()], values)
    }

    pub(crate) fn norms(&self, volume: f64) -> Norms {
        Norms::of(self.values.iter().copied(), volume)
    }

    /// The values with their low parts, rounded to doubles.
    pub(crate) fn whole(&self) -> CowArray<'_, f64, IxDyn> {
        if self.low.is_empty() { self.values.view().into() } else { (&self.values + &self.low).into() }
    }
}

/// The values in one piece, with the last axis fastest, as a kernel takes them.
pub(crate) fn flat<S: ndarray::Data<Elem = f64>>(array: &ndarray::ArrayBase<S, IxDyn>) -> std::borrow::Cow<'_, [f64]> {
    array.as_slice().map_or_else(|| array.iter().copied().collect(), Into::into)
}

/// Stores an array as its shape and one block of bytes, which is far quicker than a number at a time.
mod as_bytes {
    use super::{ArrayD, Deserialize, Deserializer, Serialize, Serializer, flat};

    struct Block<'a>(&'a [u8]);

    impl Serialize for Block<'_> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_bytes(self.0)
        }
    }

    pub(super) fn serialize<S: Serializer>(array: &ArrayD<f64>, serializer: S) -> Result<S::Ok, S::Error> {
        (array.shape(), Block(bytemuck::cast_slice(&flat(array)))).serialize(serializer)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<ArrayD<f64>, D::Error> {
        let (shape, bytes): (Vec<usize>, &[u8]) = Deserialize::deserialize(deserializer)?;
        ArrayD::from_shape_vec(shape, bytemuck::pod_collect_to_vec(bytes)).map_err(serde::de::Error::custom)
    }
}
