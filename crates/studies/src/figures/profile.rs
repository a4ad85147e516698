//! The final solution of one run.

use super::chart::{Axis, Figure, Look, Map, Panel, Scale};
use super::paginate;
use crate::models::Profile;

/// A finer map is averaged down to this many tiles along each axis.
const MAX_TILES: usize = 128;

pub(crate) fn figures(name: &str, title: &str, profile: &Profile) -> Vec<Figure> {
    let (x, shape) = (&profile.coordinates[0].1, &profile.shape);
    let stride = x.len() / shape[0];
    let along = |values: &[f64], stride: usize, count: usize| {
        values.iter().step_by(stride).take(count).copied().collect::<Vec<_>>()
    };
    let xs = along(x, stride, shape[0]);
    let field = |(name, values): &(String, Vec<f64>)| match profile.coordinates.get(1) {
        None => {
            let mut panel = Panel::new(name, Axis::new("x", Scale::Linear), Axis::new(name, Scale::Linear));
            panel.add(
                "",
                if x.len() > 1 { Look::Line(0) } else { Look::Curve(0) },
                x.iter().zip(values).map(|(&x, &y)| [x, y]).collect(),
            );
            panel
        }
        // A box is cut through the middle of its third axis.
        Some((_, y)) => {
            let depth = stride / shape[1];
            let title = profile
                .coordinates
                .get(2)
                .map_or(name.clone(), |(_, z)| format!("{name} at z = {}", crate::text::short(z[depth / 2])));
            map(&title, name, [("x", &xs), ("y", &along(y, depth, shape[1]))], |i, j| {
                values[i * stride + j * depth + depth / 2]
            })
        }
    };
    let mut panels: Vec<Panel> = profile.fields.iter().map(field).collect();
    if let Some((snapshot, max, points)) = &profile.distribution {
        let (f, spacing) = (&snapshot.fields[0].values, 2.0 * max / *points as f64);
        let others = f.len() / x.len() / points;
        let weight = spacing.powi(shape.len() as i32 - 1) / stride as f64;
        let marginal = |i: usize, j: usize| {
            weight
                * (0..stride)
                    .map(|cell| f[((i * stride + cell) * points + j) * others..][..others].iter().sum::<f64>())
                    .sum::<f64>()
        };
        // Only the velocities at which there is gas are shown.
        let peaks: Vec<f64> = (0..*points).map(|j| (0..shape[0]).map(|i| marginal(i, j)).fold(0.0, f64::max)).collect();
        let visible = |&peak: &f64| peak > 1e-4 * imex_schemes::simd::largest(&peaks);
        let shown = peaks.iter().position(visible).unwrap_or(0)..=peaks.iter().rposition(visible).unwrap_or(points - 1);
        let velocities: Vec<f64> = shown.clone().map(|j| (j as f64 + 0.5) * spacing - max).collect();
        let label = if shape.len() == 1 { &snapshot.fields[0].name } else { "marginal of f" };
        panels.push(map("phase-space density", label, [("x", &xs), ("v along x", &velocities)], |i, j| {
            marginal(i, j + shown.start())
        }));
    }
    paginate(name, title, "The final solution.", panels)
}

/// A map of the values at equally spaced centres.
fn map(
    title: &str,
    label: &str,
    [(x_name, xs), (y_name, ys)]: [(&str, &[f64]); 2],
    value: impl Fn(usize, usize) -> f64,
) -> Panel {
    let bins = |centres: &[f64]| -> Vec<(std::ops::Range<usize>, [f64; 2])> {
        let (half, size) =
            (centres.get(1).map_or(0.5, |next| (next - centres[0]) / 2.0), centres.len().div_ceil(MAX_TILES));
        let bin = |start: usize| start..(start + size).min(centres.len());
        (0..centres.len())
            .step_by(size)
            .map(bin)
            .map(|bin| (bin.clone(), [centres[bin.start] - half, centres[bin.end - 1] + half]))
            .collect()
    };
    let mut tiles = Vec::new();
    for (columns, across) in bins(xs) {
        for (rows, up) in bins(ys) {
            let sum: f64 =
                columns.clone().flat_map(|i| rows.clone().map(move |j| (i, j))).map(|(i, j)| value(i, j)).sum();
            tiles.push((across, up, sum / (columns.len() * rows.len()) as f64));
        }
    }
    let (low, high) = tiles.iter().fold((f64::MAX, f64::MIN), |(low, high), tile| (tile.2.min(low), tile.2.max(high)));
    let pad = if high - low < 1e-9 * high.abs().max(1.0) { 1e-3 * high.abs().max(1.0) } else { 0.0 };
    let map = Map { label: label.into(), range: [low - pad, high + pad], tiles, numbered: false };
    Panel { map: Some(map), ..Panel::new(title, Axis::new(x_name, Scale::Linear), Axis::new(y_name, Scale::Linear)) }
}
