//! The values, the errors of single fields and the work counts that differ between two results.

use super::change::{Change, MovedValue};
use crate::norm::Norm;
use crate::results::Results;
use crate::row::{NumberKey, Origin, Row, Work};
use std::collections::{BTreeSet, HashMap};

/// A search ends this close to its peak, and rounding may send it there by other values of ε.
const SEARCH_TOLERANCE: f64 = 2e-3;

/// What a row stands for at its level.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Role {
    /// The largest error over ε. The rows of a search are compared only as this.
    Peak,
    AtEpsilon(Option<NumberKey>),
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct RowKey<'a> {
    case: &'a str,
    role: Role,
    level: NumberKey,
    cells: Option<u64>,
    modes: Option<u64>,
}

fn key(row: &Row, role: Role) -> RowKey<'_> {
    RowKey { case: &row.case, role, level: row.level_key(), cells: row.cells, modes: row.modes }
}

fn keyed(results: &Results) -> HashMap<RowKey<'_>, &Row> {
    let on_grid = results.rows.iter().filter(|row| row.origin == Origin::Grid);
    let mut rows: HashMap<RowKey, &Row> =
        on_grid.map(|row| (key(row, Role::AtEpsilon(row.epsilon_key())), row)).collect();
    let searched = results.rows.iter().filter(|row| row.origin == Origin::Search);
    rows.extend(searched.map(|row| (key(row, Role::Peak), row)));
    for row in &results.rows {
        rows.entry(key(row, Role::Peak)).and_modify(|peak| *peak = if row.value > peak.value { row } else { peak });
    }
    rows
}

/// A row as it was and as it is. One of the two may be absent.
pub(super) struct Match<'a> {
    pub(super) old: Option<&'a Row>,
    pub(super) new: Option<&'a Row>,
    pub(super) is_peak: bool,
}

pub(super) fn matches<'a>(before: &'a Results, after: &'a Results) -> Vec<Match<'a>> {
    let (old, new) = (keyed(before), keyed(after));
    let keys: BTreeSet<&RowKey> = old.keys().chain(new.keys()).collect();
    keys.into_iter()
        .map(|key| Match { old: old.get(key).copied(), new: new.get(key).copied(), is_peak: key.role == Role::Peak })
        .collect()
}

impl Match<'_> {
    fn floor(&self) -> f64 {
        self.old.iter().chain(&self.new).filter_map(|row| row.floor).fold(0.0, f64::max)
    }

    /// The relative change that is allowed here, if that is the `given` one for a listed run.
    pub(super) fn tolerance(&self, given: f64) -> f64 {
        if self.is_peak { given.max(SEARCH_TOLERANCE) } else { given }
    }

    /// The value, if it has moved by more than round-off allows.
    pub(super) fn moved_value(&self, tolerance: f64) -> Option<MovedValue> {
        let tolerance = self.tolerance(tolerance);
        let agree = self.old.zip(self.new).is_some_and(|(a, b)| match (a.value, b.value) {
            _ if a.status.is_broken() || b.status.is_broken() => a.status == b.status,
            (Some(x), Some(y)) => (x - y).abs() <= tolerance * x.max(y) + self.floor(),
            _ => false,
        });
        if agree { None } else { self.as_moved() }
    }

    pub(super) fn as_moved(&self) -> Option<MovedValue> {
        let row = self.old.or(self.new)?;
        let show = |row: Option<&Row>| match row {
            Some(Row { value: Some(value), status, .. }) if !status.is_broken() => format!("{value:.6e}"),
            other => other.map_or("absent", |row| row.status.name()).into(),
        };
        let values = self.old.and_then(|row| row.value).zip(self.new.and_then(|row| row.value));
        let ratio = values.map(|(x, y)| y / x).filter(|ratio| ratio.is_finite());
        let change = Change { case: row.case.clone(), what: row.place(), old: show(self.old), new: show(self.new) };
        Some(MovedValue { change, ratio })
    }

    /// The work counts and the errors of fields that differ. The peak of a search may lie at another ε, and has none.
    pub(super) fn moved_details(&self, tolerance: f64) -> Vec<Change> {
        let Some((old, new)) =
            self.old.zip(self.new).filter(|(a, b)| !(self.is_peak || a.status.is_broken() || b.status.is_broken()))
        else {
            return Vec::new();
        };
        let change = |what: String, [a, b]: [Option<String>; 2]| Change {
            case: old.case.clone(),
            what: format!("{what} at {}", old.place()),
            old: a.unwrap_or("none".into()),
            new: b.unwrap_or("none".into()),
        };
        let mut changes = Vec::new();
        for (name, count) in Work::COUNTERS {
            let counts = [old, new].map(|row| Some(count(&row.work?).to_string()));
            changes.extend((counts[0] != counts[1]).then(|| change(name.replace('_', " "), counts)));
        }
        for field in old.fields.iter().chain(&new.fields).map(|field| &field.name).collect::<BTreeSet<_>>() {
            for norm in Norm::ALL {
                let errors =
                    [old, new].map(|row| Some(row.fields.iter().find(|own| own.name == *field)?.norms.get(norm)));
                // The floor is in the case's norm, and another norm may be larger.
                let agree = errors[0].zip(errors[1]).is_some_and(|(x, y)| {
                    (x - y).abs()
                        <= tolerance * x.max(y) + self.floor() * (x.min(y) / old.value.unwrap_or(0.0)).max(1.0)
                });
                let shown = errors.map(|error| error.map(|error| format!("{error:.6e}")));
                changes.extend((!agree).then(|| change(format!("{} error of field {field}", norm.name()), shown)));
            }
        }
        changes
    }
}
