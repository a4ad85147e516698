//! The tiles of a map, their numbers and the colour bar.

use super::chart::{Map, Point, Tile, point};
use super::font::text_width;
use super::frame::Frame;
use super::ink::Ink;
use super::look::{BLACK, WHITE, shade};
use super::paint::{Align, Mark};
use super::sheet::SMALL;
use imex_input::Span;

/// The least room between two numbers in a row.
const NUMBER_GAP: f64 = 16.0;

/// The bottom left and the top right corner, on the page.
fn corners(frame: &Frame, tile: &Tile) -> Option<(Point, Point)> {
    frame.place(point(tile.x.low, tile.y.low)).zip(frame.place(point(tile.x.high, tile.y.high)))
}

/// `ticks` are those of the colour bar.
pub(super) fn draw(ink: &mut Ink, frame: &Frame, map: &Map, ticks: &[(f64, String)]) {
    const STEPS: u32 = 48;
    for tile in &map.tiles {
        let Some((a, b)) = corners(frame, tile) else { continue };
        let colour = tile.value.map_or(WHITE, |value| shade(map.range.share(value)));
        // Tiles overlap a little, or a browser draws seams between them.
        ink.rectangle(point(a.x - 0.3, a.y + 0.3), point(b.x + 0.3, b.y - 0.3), colour);
    }
    if map.numbered {
        numbers(ink, frame, map);
    }
    let (left, right) = (frame.right + 12.0, frame.right + 26.0);
    for step in 0..STEPS {
        let [low, high] = [step, step + 1].map(|step| f64::from(step) / f64::from(STEPS));
        ink.rectangle(point(left, frame.up(low)), point(right, frame.up(high) - 0.5), shade((low + high) / 2.0));
    }
    for (value, label) in ticks {
        let level = frame.up(map.range.share(*value));
        ink.rule(point(right, level), point(right + 3.0, level), BLACK, 0.7);
        ink.text(label, point(right + 6.0, level), SMALL, Align::Left);
    }
}

/// In each row, neighbours that round alike share one number. The least and the greatest come first, then the widest,
/// for as long as there is room.
fn numbers(ink: &mut Ink, frame: &Frame, map: &Map) {
    let text = |tile: &Tile| tile.value.map(|value| format!("{value:.1}").replace('-', "−"));
    let (mut tiles, size) = (map.tiles.clone(), ink.sheet.number);
    tiles.sort_by(|a, b| a.y.low.total_cmp(&b.y.low).then(a.x.low.total_cmp(&b.x.low)));
    let mut taken: Vec<(Point, f64)> = Vec::new();
    for row in tiles.chunk_by(|a, b| a.y.low == b.y.low) {
        let joined =
            |alike: &[Tile]| Tile { x: Span { high: alike[alike.len() - 1].x.high, ..alike[0].x }, ..alike[0] };
        let mut stretches: Vec<Tile> = row.chunk_by(|a, b| text(a) == text(b) && a.y == b.y).map(joined).collect();
        let Some(values) = Span::around(stretches.iter().filter_map(|tile| tile.value)) else { continue };
        let width = |tile: &Tile| corners(frame, tile).map_or(0.0, |(a, b)| b.x - a.x);
        let rank = |tile: &Tile| (tile.value != Some(values.low), tile.value != Some(values.high));
        stretches.sort_by(|a, b| rank(a).cmp(&rank(b)).then(width(b).total_cmp(&width(a))));
        for tile in &stretches {
            let (Some((a, b)), Some(text), Some(value)) = (corners(frame, tile), text(tile), tile.value) else {
                continue;
            };
            let half = text_width(&text, size) / 2.0;
            let at = point(
                ((a.x + b.x) / 2.0).max(frame.left + half + 2.0).min(frame.right - half - 2.0),
                (a.y + b.y) / 2.0,
            );
            let is_clear = |(other, its_half): &(Point, f64)| {
                (other.x - at.x).abs() > half + its_half + NUMBER_GAP || (other.y - at.y).abs() > size
            };
            if size < a.y - b.y && taken.iter().all(is_clear) {
                taken.push((at, half));
                let share = map.range.share(value);
                // A number that is wider than its tile brings the tile's colour along.
                if 2.0 * half > b.x - a.x {
                    let (left, right) = (at.x - half - 1.0, at.x + half + 1.0);
                    ink.rectangle(point(left, at.y - 7.0), point(right, at.y + 7.0), shade(share));
                }
                let colour = if share > 0.55 { BLACK } else { WHITE };
                ink.marks.push(Mark::Text { text, at, size, align: Align::Centre, colour });
            }
        }
    }
}
