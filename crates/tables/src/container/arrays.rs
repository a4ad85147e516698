//! NumPy's `.npy` files.

use super::content::Content;
use imex_input::text::exact;
use imex_input::{Refusal, npy};
use ndarray::Axis;

pub(super) fn columns(bytes: &[u8]) -> Refusal<Content> {
    let npy::Stored { array, precision } = npy::read(bytes)?;
    if !(1..=2).contains(&array.ndim()) || array.is_empty() {
        return Err(format!("holds an array of shape {:?}; save one with a row for each run", array.shape()));
    }
    // A single keeps its own few digits, so that a step of 0.1 stays that.
    let text = |&value: &f64| if precision > f64::EPSILON { format!("{:e}", value as f32) } else { exact(value) };
    let rows = Vec::from_iter(array.axis_iter(Axis(0)).map(|row| Vec::from_iter(row.iter().map(text))));
    Ok(Content::Columns { layout: "an array", names: vec![String::new(); rows[0].len()], rows })
}

/// Whether a zip file is one of `numpy.savez`.
pub(super) fn is_archive(bytes: &[u8]) -> bool {
    let Ok(mut archive) = zip::ZipArchive::new(std::io::Cursor::new(bytes)) else { return false };
    archive.by_index_raw(0).is_ok_and(|first| first.name_raw().ends_with(b".npy"))
}
