//! Where something stands in the user's file, and what can be wrong there.

use crate::advice::{Flag, Remark};
use std::fmt::{Display, Formatter, Result};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Place {
    Line(usize),
    /// A row of a data frame.
    Row(usize),
    InSheet(Rc<str>, usize),
}

impl Display for Place {
    fn fmt(&self, formatter: &mut Formatter) -> Result {
        match self {
            Self::Line(line) => write!(formatter, "line {line}"),
            Self::Row(0) => write!(formatter, "the header"),
            Self::Row(row) => write!(formatter, "row {row}"),
            Self::InSheet(sheet, row) => write!(formatter, "row {row} of `{sheet}`"),
        }
    }
}

/// Why a table cannot be read, with the cure.
#[derive(Clone, Debug)]
pub(crate) struct Obstacle {
    pub(crate) place: Place,
    pub(crate) remark: Remark,
    pub(crate) gravity: Gravity,
    /// Flags under which the table may prove itself, so that no user need be asked.
    pub(crate) retries: Vec<Vec<Flag>>,
}

/// What an obstacle means for the other tables of a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gravity {
    /// It is a table of something else.
    NoErrors,
    /// It may be one, so the others are read, with a caution.
    Lacking,
    Wrong,
}

pub(crate) type Reading<T> = std::result::Result<T, Obstacle>;

impl Place {
    pub(crate) fn wrong(&self, remark: impl Into<Remark>) -> Obstacle {
        Obstacle { place: self.clone(), remark: remark.into(), gravity: Gravity::Wrong, retries: Vec::new() }
    }

    pub(crate) fn lacking(&self, remark: impl Into<Remark>) -> Obstacle {
        Obstacle { gravity: Gravity::Lacking, ..self.wrong(remark) }
    }

    pub(crate) fn without_errors(&self, remark: impl Into<Remark>) -> Obstacle {
        Obstacle { gravity: Gravity::NoErrors, ..self.wrong(remark) }
    }
}
