//! What the user says about the columns, where a table leaves doubt.

use std::ops::RangeInclusive;
use std::str::FromStr;

/// Each column is given by its name, or by its number from 1.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// Holds a size, such as Δt or h.
    pub step: Option<String>,
    /// Holds a count, for which the step is count^(−1/dimension).
    pub count: Option<String>,
    pub dimension: Option<u32>,
    /// By which the step falls from one level to the next.
    pub ratio: Option<f64>,
    pub errors: Vec<String>,
    pub cases: Vec<String>,
    pub epsilon: Option<String>,
    /// The only ones that are read; all of them if this is `None`.
    pub lines: Option<Lines>,
    /// Whether the levels run across, and each row is a column.
    pub transpose: bool,
}

/// Lines of a file, or rows of a sheet or a data frame, counted from 1.
#[derive(Clone, Debug)]
pub struct Lines(Vec<RangeInclusive<usize>>);

impl Lines {
    pub(crate) fn contains(&self, line: usize) -> bool {
        self.0.iter().any(|range| range.contains(&line))
    }
}

impl FromStr for Lines {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let range = |range: &str| {
            let (first, last) = range.split_once(['-', '–', ':']).unwrap_or((range, range));
            let last = if last.trim().is_empty() { usize::MAX } else { last.trim().parse().ok()? };
            Some(first.trim().parse().ok()?..=last).filter(|range| *range.start() > 0 && !range.is_empty())
        };
        let ranges = text.split(',').map(range).collect::<Option<_>>();
        ranges.map(Self).ok_or("give the first and the last line, counted from 1, as in 12-20 or 1,5-9")
    }
}

impl Choices {
    /// Refuses those that contradict each other or make no sense.
    pub(crate) fn check(&self) -> Result<(), &'static str> {
        match self {
            Self { step: Some(_), count: Some(_), .. } => Err("give either --step or --count"),
            Self { step: Some(_), dimension: Some(_), .. } => Err("--dimension goes with --count, and not with --step"),
            Self { ratio: Some(_), count: Some(_), .. } | Self { ratio: Some(_), dimension: Some(_), .. } => {
                Err("--ratio gives the steps already; remove --count and --dimension")
            }
            Self { dimension: Some(0 | 13..), .. } => Err("give a --dimension from 1 to 12"),
            Self { ratio: Some(ratio), .. } if !(*ratio > 1.0 && *ratio <= 1e6) => {
                Err("give a --ratio above 1: it is 2 if each step is half the one before")
            }
            _ => Ok(()),
        }
    }
}
