//! What has moved between two results folders, beyond round-off.

mod change;
mod fits;
mod rows;
mod worse;

use crate::results::Results;
use crate::stored::read::{self, BY_FIELD};
pub use change::{Change, MovedValue};
use imex_input::Result;
use std::path::{Path, PathBuf};

/// The relative change that is allowed unless the user gives another.
pub const DEFAULT_CHANGE: f64 = 1e-6;

pub struct Comparison {
    /// The number of rows in the new results.
    pub rows: usize,
    pub values: Vec<MovedValue>,
    /// Orders, slopes and verdicts, and then work counts and the errors of single fields.
    pub others: Vec<Change>,
    /// The folders that hold no errors by field. If there is one, those are not compared.
    pub without_fields: Vec<PathBuf>,
}

/// `tolerance` is the relative change that is allowed, besides each error's round-off floor.
pub fn folders(old: &Path, new: &Path, tolerance: f64) -> Result<Comparison> {
    let (mut before, mut after) = (read::results(old)?, read::results(new)?);
    let without_fields: Vec<PathBuf> =
        [old, new].into_iter().filter(|folder| !folder.join(BY_FIELD).is_file()).map(Path::to_owned).collect();
    if without_fields.is_empty() {
        read::add_fields(&mut before.rows, &old.join(BY_FIELD))?;
        read::add_fields(&mut after.rows, &new.join(BY_FIELD))?;
    }
    let matches = rows::matches(&before, &after);
    let values = matches.iter().filter_map(|pair| pair.moved_value(tolerance)).collect();
    let mut others = fits::changes([old, new], [&before, &after], tolerance)?;
    others.extend(matches.iter().flat_map(|pair| pair.moved_details(tolerance)));
    Ok(Comparison { rows: after.rows.len(), values, others, without_fields })
}

/// Only what is worse `after` than `before`, by more than the relative `tolerance` and round-off.
pub fn worse(before: &Results, after: &Results, tolerance: f64) -> Result<Comparison> {
    let (values, others) = worse::changes(before, after, tolerance)?;
    Ok(Comparison { rows: after.rows.len(), values, others, without_fields: Vec::new() })
}
