//! The line and the marker of each look.

use super::chart::Look;

pub(super) type Colour = [u8; 3];

pub(super) const BLACK: Colour = [0, 0, 0];
pub(super) const WHITE: Colour = [255; 3];
pub(super) const GRID: Colour = [230; 3];
pub(super) const GREY: Colour = [107; 3];
pub(super) const RED: Colour = [189, 0, 0];
pub(super) const BAR: Colour = [173, 205, 230];
const FAINT: Colour = [190; 3];
const PALE: Colour = [208; 3];
const HIGHLIGHT: Colour = [255, 224, 130];

/// After Okabe and Ito's palette for colour-blind readers, without its yellow.
const COLOURS: [Colour; 7] =
    [[0, 114, 178], [213, 94, 0], [0, 140, 100], [170, 80, 150], [200, 140, 0], [70, 160, 215], [40, 40, 40]];
const DASHES: [&[f64]; 6] =
    [&[7.0, 4.0], &[2.0, 3.0], &[10.0, 3.0, 2.0, 3.0], &[15.0, 5.0], &[8.0, 3.0, 2.0, 3.0, 2.0, 3.0], &[4.0, 8.0]];

/// From dark to light, so that it reads in grey; the anchors are those of viridis.
pub(super) fn shade(share: f64) -> Colour {
    const ANCHORS: [Colour; 5] = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
    let place = if share > 0.0 { share.min(1.0) * 4.0 } else { 0.0 };
    let low = (place as usize).min(3);
    [0, 1, 2].map(|k| {
        (f64::from(ANCHORS[low][k])
            + (place - low as f64) * (f64::from(ANCHORS[low + 1][k]) - f64::from(ANCHORS[low][k]))) as u8
    })
}

pub(super) struct Pen {
    pub(super) colour: Colour,
    pub(super) width: f64,
    /// Lengths that are drawn and skipped in turn; empty for a solid line.
    pub(super) dashes: &'static [f64],
}

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Disc,
    Square,
    Up,
    Diamond,
    Down,
    Star,
    Left,
    Right,
}

const SHAPES: [Shape; 8] =
    [Shape::Disc, Shape::Square, Shape::Up, Shape::Diamond, Shape::Down, Shape::Star, Shape::Left, Shape::Right];

pub(super) struct Marker {
    pub(super) shape: Shape,
    pub(super) colour: Colour,
    pub(super) radius: f64,
    /// The radius of its white inside; 0 for a filled one.
    pub(super) hole: f64,
}

fn colour(index: usize) -> Colour {
    COLOURS[index % COLOURS.len()]
}

impl Look {
    pub(super) fn pen(self) -> Option<Pen> {
        let (colour, width, dashes): (_, _, &[f64]) = match self {
            Self::Curve(index) if index < SHAPES.len() => (colour(index), 1.4, &[]),
            // Its marker has been used before.
            Self::Curve(index) => (colour(index), 1.4, DASHES[(index / SHAPES.len() - 1) % DASHES.len()]),
            Self::Line(0) => (colour(0), 1.7, &[]),
            Self::Line(index) => (colour(index), 1.7, DASHES[(index - 1) % DASHES.len()]),
            Self::Guide(index) => (GREY, 1.1, DASHES[index % DASHES.len()]),
            Self::Probes(index) => (colour(index), 1.4, &[1.5, 2.5]),
            Self::Faint => (FAINT, 1.0, &[]),
            Self::Highlight => (HIGHLIGHT, 8.0, &[]),
            Self::Reference => (PALE, 5.0, &[]),
            _ => return None,
        };
        Some(Pen { colour, width, dashes })
    }

    /// That of a series with this many points.
    pub(super) fn marker(self, points: usize) -> Option<Marker> {
        let (index, radius, hole) = match self {
            Self::Curve(index) => (index, if points > 40 { 2.4 } else { 3.3 }, 0.0),
            Self::Open(index) => (index, 4.0, 2.5),
            Self::Probes(index) => (index, 3.0, 1.2),
            Self::OpenKey => return Some(Marker { colour: GREY, ..Self::Open(0).marker(points)? }),
            _ => return None,
        };
        Some(Marker { shape: SHAPES[index % SHAPES.len()], colour: colour(index), radius, hole })
    }
}
