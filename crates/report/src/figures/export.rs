//! A panel as JSON, for another program to draw. Lengths are in points, for a font of about 8.

use super::chart::{Axis, Look, Panel, Scale, Series};
use super::look::{Colour, RED, Shape};
use serde_json::{Value, json};

const POINTS: f64 = 0.7;

fn colour([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn axis(Axis { label, scale, holding }: &Axis) -> Option<Value> {
    let is_log = match scale {
        Scale::Linear | Scale::Count => false,
        Scale::Log | Scale::LogAndZero => true,
        Scale::Rows { .. } => return None,
    };
    Some(json!({"label": label, "log": is_log, "has_zero": *scale == Scale::LogAndZero, "holding": holding}))
}

/// A point with no value has null, and breaks the line.
fn series(Series { label, look, points }: &Series) -> Value {
    let pen = look.pen().map(|pen| {
        let dashes = Vec::from_iter(pen.dashes.iter().map(|length| POINTS * length));
        json!({"colour": colour(pen.colour), "width": POINTS * pen.width, "dashes": dashes})
    });
    let marker = look.marker(points.len()).map(|marker| {
        // The signs are those of matplotlib.
        let sign = match marker.shape {
            Shape::Disc => "o",
            Shape::Square => "s",
            Shape::Up => "^",
            Shape::Diamond => "D",
            Shape::Down => "v",
            Shape::Star => "*",
            Shape::Left => "<",
            Shape::Right => ">",
        };
        json!({"sign": sign, "colour": colour(marker.colour), "size": 2.0 * POINTS * marker.radius, "open": marker.hole > 0.0})
    });
    let is_at_top = *look == Look::Broken;
    let cross = is_at_top.then(|| json!({"sign": "x", "colour": colour(RED), "size": 8.0 * POINTS, "open": false}));
    let [x, y] = [0, 1].map(|axis| Vec::from_iter(points.iter().map(|at| [at.x, at.y][axis])));
    json!({"label": label, "x": x, "y": y, "pen": pen, "marker": marker.or(cross), "at_top": is_at_top})
}

/// `None` for a map or a league, which are not made of curves.
pub(crate) fn json(panel: &Panel) -> Option<Value> {
    let (x, y) = axis(&panel.x).zip(axis(&panel.y)).filter(|_| panel.map.is_none())?;
    Some(json!({"title": panel.title, "x": x, "y": y, "series": Vec::from_iter(panel.series.iter().map(series))}))
}
