//! The table that stands on both sides of a frame, in a league.

use super::chart::{Panel, Scale, point};
use super::font::{fitted, text_width};
use super::frame::Frame;
use super::ink::Ink;
use super::paint::Align;
use super::sheet::{LINE, SMALL};

const WIDEST_CELL: f64 = 300.0;
const GAP: f64 = 18.0;
/// What a table must leave to its frame. A screen grows rather than leave less than twice that.
pub(super) const LEAST_FRAME: f64 = 110.0;

struct Column<'a> {
    heading: Vec<&'a str>,
    cells: Vec<&'a str>,
    /// That of its widest text.
    width: f64,
}

/// The first column holds the names.
pub(super) struct Rows<'a>(Vec<Column<'a>>);

impl<'a> Rows<'a> {
    /// Those of a panel, with the columns that fit into its `width`. It notes which do not.
    pub(super) fn of(panel: &'a Panel, width: f64, notes: &mut Vec<String>) -> Option<Self> {
        let Scale::Rows { cells, main } = &panel.y.scale else { return None };
        let (header, body) = cells.split_first()?;
        let column = |k: usize| {
            let (heading, cells) = (Vec::from_iter(header[k].lines()), Vec::from_iter(body.iter().map(|row| &*row[k])));
            let widest = heading.iter().chain(&cells).map(|text| text_width(text, SMALL)).fold(0.0, f64::max);
            Column { heading, cells, width: widest.min(WIDEST_CELL).min(width - LEAST_FRAME - 2.0 * GAP) }
        };
        let (mut rows, mut places) = (Self((0..header.len()).map(column).collect()), Vec::from_iter(0..header.len()));
        let mut left_out = Vec::new();
        while rows.before() + LEAST_FRAME + rows.after() > width {
            let Some(furthest) = (1..places.len()).max_by_key(|&at| places[at].abs_diff(*main)) else { break };
            places.remove(furthest);
            left_out.push(format!("`{}`", rows.0.remove(furthest).heading.join(" ").replace("- ", "-")));
        }
        notes.extend(
            (!left_out.is_empty()).then(|| format!("there is no room for the columns {}", left_out.join(", "))),
        );
        Some(rows)
    }

    /// The room that it takes on the left of the frame, and on the right.
    pub(super) fn before(&self) -> f64 {
        self.0[0].width + GAP
    }

    pub(super) fn after(&self) -> f64 {
        self.0[1..].iter().map(|column| column.width + GAP).sum::<f64>() + 12.0
    }

    pub(super) fn count(&self) -> usize {
        self.0[0].cells.len()
    }

    pub(super) fn heading_lines(&self) -> usize {
        self.0.iter().map(|column| column.heading.len()).fold(0, usize::max)
    }

    pub(super) fn draw(&self, ink: &mut Ink, frame: &Frame) {
        let mut edge = frame.right;
        for (k, Column { heading, cells, width }) in self.0.iter().enumerate() {
            edge += if k > 0 { width + GAP } else { 0.0 };
            let above = heading.iter().rev().zip((0..).map(|line| frame.top - 14.0 - LINE * f64::from(line)));
            let beside = cells.iter().zip((0..).map(|row| frame.up(frame.y.share_of_plotted(f64::from(row)))));
            for (text, level) in above.chain(beside) {
                let at = point(if k > 0 { edge } else { frame.left - 8.0 }, level);
                ink.text(fitted(text, SMALL, *width), at, SMALL, Align::Right);
            }
        }
    }
}
