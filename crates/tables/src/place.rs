//! Where something stands in the user's file, and what can be wrong there.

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
#[derive(Debug)]
pub(crate) struct Obstacle {
    pub(crate) place: Place,
    pub(crate) message: String,
    /// Whether it may just be a table of something else, which need not keep the others in the file from being read.
    pub(crate) is_other_table: bool,
}

pub(crate) type Reading<T> = std::result::Result<T, Obstacle>;

impl Place {
    pub(crate) fn wrong(&self, message: impl ToString) -> Obstacle {
        Obstacle { place: self.clone(), message: message.to_string(), is_other_table: false }
    }

    pub(crate) fn lacking(&self, message: impl ToString) -> Obstacle {
        Obstacle { is_other_table: true, ..self.wrong(message) }
    }
}
