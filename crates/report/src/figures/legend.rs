//! The legend below a panel.

use super::chart::{Look, Panel, Point, point};
use super::font::{text_width, wrapped};
use super::ink::Ink;
use super::paint::Align;
use super::sheet::{LINE, SMALL};
use imex_input::lists::even_chunk;

/// The length of the line that stands before each label, and all the room that an entry takes besides its label.
const SAMPLE: f64 = 28.0;
const BESIDE: f64 = SAMPLE + 20.0;
const MOST_ENTRIES: usize = 24;

/// Draws it in as many columns as fit, and returns where it ends below.
pub(super) fn draw(ink: &mut Ink, panel: &Panel, Point { x: left, y: mut top }: Point, room: f64) -> f64 {
    let mut entries: Vec<(Look, Vec<String>)> = Vec::new();
    for series in panel.series.iter().filter(|series| !series.label.is_empty()) {
        let entry = (series.look, wrapped(&series.label, SMALL, room - BESIDE));
        if !entries.contains(&entry) && entries.len() < MOST_ENTRIES {
            entries.push(entry);
        }
    }
    let widths = |columns: usize| -> Vec<f64> {
        let widest = |column: usize| {
            let lines = entries.iter().skip(column).step_by(columns).flat_map(|(_, lines)| lines);
            lines.map(|line| text_width(line, SMALL)).fold(0.0, f64::max)
        };
        (0..columns).map(|column| BESIDE + widest(column)).collect()
    };
    let most_columns = (1..=entries.len()).rev().find(|&columns| widths(columns).iter().sum::<f64>() <= room);
    let most_columns = most_columns.unwrap_or(1);
    // Fewer columns fill the same rows more evenly.
    let even = widths(even_chunk(entries.len(), most_columns));
    let widths = if even.iter().sum::<f64>() <= room { even } else { widths(most_columns) };
    for row in entries.chunks(widths.len()) {
        let (mut x, y) = (left + (room - widths.iter().sum::<f64>()) / 2.0 + 7.0, top + LINE / 2.0);
        for ((look, lines), width) in row.iter().zip(&widths) {
            let marker = point(x + if *look == Look::Bar { SAMPLE } else { SAMPLE / 2.0 }, y);
            ink.series(*look, &[point(x, y), point(x + SAMPLE, y)], &[marker]);
            ink.lines(lines, point(x + SAMPLE + 6.0, y), SMALL, Align::Left);
            x += width;
        }
        top += LINE * row.iter().map(|(_, lines)| lines.len()).fold(1, usize::max) as f64;
    }
    top
}
