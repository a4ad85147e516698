//! The final solution of one run, or those of several in one plot.

use crate::interface::model::{Distribution, Profile};
use crate::solution::field::Field;
use imex_input::Span;
use imex_input::lists::distinct;
use imex_input::text::short;
use imex_report::figures::chart::{Axis, Look, Map, Panel, Panels, Scale, Tile, point};
use ndarray::{ArrayD, ArrayViewD};
use std::borrow::Cow;

/// A finer map is averaged down to this many tiles along each axis.
const MAX_TILES: usize = 128;

/// The equally spaced centres along one axis of a map.
struct Centres<'a> {
    name: &'a str,
    values: Vec<f64>,
}

/// The solutions that one panel tells apart, by their dashes.
pub(crate) const MOST_OVERLAID: usize = 7;
/// A solution with no more points than this gets a marker at each.
const FEW_POINTS: usize = 40;

/// One of the solutions in a figure.
pub(crate) struct Solved {
    pub(crate) label: String,
    pub(crate) case: String,
    pub(crate) epsilon: Option<f64>,
    pub(crate) profile: Profile,
    pub(crate) is_reference: bool,
}

pub(crate) fn panels(solved: &[Solved]) -> Panels {
    let [Solved { profile, .. }] = solved else {
        return Panels { caption: "The final solutions.", panels: overlaid(solved) };
    };
    let axes = axes(profile);
    let mut panels: Vec<Panel> = profile.fields.iter().map(|field| in_space(field, &axes)).collect();
    panels.extend(profile.distribution.iter().map(|distribution| in_phase_space(distribution, &axes)));
    Panels { caption: "The final solution.", panels }
}

fn axes(profile: &Profile) -> Vec<Centres<'_>> {
    profile.coordinates.iter().enumerate().map(centres).collect()
}

/// A panel for each field. A box is cut along x, through the middle of the first solution's grid.
fn overlaid(solved: &[Solved]) -> Vec<Panel> {
    let first = axes(&solved[0].profile);
    let middle = Vec::from_iter(first[1..].iter().map(|axis| axis.values[axis.values.len() / 2]));
    let cut =
        Vec::from_iter(first[1..].iter().zip(&middle).map(|(axis, &at)| format!("{} = {}", axis.name, short(at))));
    let fields = solved.iter().filter(|own| !own.is_reference).flat_map(|own| &own.profile.fields);
    let panel = |name: &String| {
        // The axis names the field already.
        let title = if cut.is_empty() { String::new() } else { format!("at {}", cut.join(", ")) };
        let mut panel = Panel::new(title, Axis::new("x", Scale::Linear), Axis::new(name, Scale::Linear));
        // The references come first, to lie beneath.
        let mut listed = Vec::from_iter(solved.iter().enumerate());
        listed.sort_by_key(|(_, own)| !own.is_reference);
        for (index, Solved { label, profile, is_reference, .. }) in listed {
            let Some(field) = profile.fields.iter().find(|field| field.name == *name) else { continue };
            let axes = axes(profile);
            let points =
                Vec::from_iter(axes[0].values.iter().zip(along_x(field, &axes, &middle)).map(|(&x, y)| point(x, y)));
            let look = match (is_reference, points.len()) {
                (true, 1) => Look::Open(index),
                (true, _) => Look::Reference,
                (false, ..=FEW_POINTS) => Look::Curve(index),
                (false, _) => Look::Line(index),
            };
            panel.add(label, look, points);
        }
        panel
    };
    distinct(fields.map(|field| &field.name)).into_iter().map(panel).collect()
}

/// The field where its other axes have the values `at`, interpolated linearly if its grid has no points there.
fn along_x(field: &Field, axes: &[Centres], at: &[f64]) -> ArrayD<f64> {
    axes[1..].iter().zip(at).fold(field.values.clone(), |values, (Centres { values: points, .. }, &at)| {
        let above = points.partition_point(|&point| point < at).min(points.len() - 1);
        let below = above.saturating_sub(1);
        let share = if above > below { (at - points[below]) / (points[above] - points[below]) } else { 0.0 };
        let layer = |index: usize| values.index_axis(ndarray::Axis(1), index);
        &layer(below) * (1.0 - share) + &layer(above) * share
    })
}

fn centres((axis, coordinate): (usize, &Field)) -> Centres<'_> {
    let first_line = coordinate.values.lanes(ndarray::Axis(axis)).into_iter().next();
    Centres { name: &coordinate.name, values: first_line.map(|line| line.to_vec()).unwrap_or_default() }
}

fn in_space(Field { name, values, .. }: &Field, axes: &[Centres]) -> Panel {
    match axes {
        // A box is cut through the middle of its third axis.
        [x, y, z] => {
            let middle = z.values.len() / 2;
            map(
                &format!("{name} at z = {}", short(z.values[middle])),
                name,
                [x, y],
                &in_order(values.index_axis(ndarray::Axis(2), middle)),
            )
        }
        [x, y] => map(name, name, [x, y], &in_order(values.view())),
        _ => {
            let mut panel = Panel::new(name, Axis::new("x", Scale::Linear), Axis::new(name, Scale::Linear));
            let look = if values.len() > 1 { Look::Line(0) } else { Look::Curve(0) };
            panel.add("", look, axes[0].values.iter().zip(values).map(|(&x, &y)| point(x, y)).collect());
            panel
        }
    }
}

/// Over x and the velocity along it: the mean over the other axes of space, and the integral over the other velocities.
fn in_phase_space(Distribution { fields, max_velocity }: &Distribution, axes: &[Centres]) -> Panel {
    let (f, dimension) = (&fields[0].values, axes.len());
    let (cells, points) = (f.shape()[0], f.shape()[dimension]);
    let spacing = 2.0 * max_velocity / points as f64;
    let weight =
        spacing.powi((f.ndim() - dimension) as i32 - 1) / f.shape()[1..dimension].iter().product::<usize>() as f64;
    let (values, others) = (in_order(f.view()), f.shape()[dimension + 1..].iter().product());
    let (mut marginal, mut peaks) = (vec![0.0; cells * points], vec![0.0; points]);
    for (sums, plane) in marginal.chunks_mut(points).zip(values.chunks(values.len() / cells)) {
        for cell in plane.chunks(points * others) {
            sums.iter_mut().zip(cell.chunks(others)).for_each(|(sum, part)| *sum += weight * part.iter().sum::<f64>());
        }
        peaks.iter_mut().zip(sums).for_each(|(peak, sum)| *peak = sum.max(*peak));
    }
    // Only the velocities at which there is gas are shown.
    let least = 1e-4 * imex_schemes::simd::largest(&peaks);
    let visible = |&peak: &f64| peak > least;
    let shown = peaks.iter().position(visible).unwrap_or(0)..=peaks.iter().rposition(visible).unwrap_or(points - 1);
    let velocities = shown.clone().map(|j| (j as f64 + 0.5) * spacing - max_velocity).collect();
    let label = if f.ndim() == 2 { &fields[0].name } else { "marginal of f" };
    let velocities = Centres { name: "v along x", values: velocities };
    let rows = Vec::from_iter(marginal.chunks(points).map(|row| &row[shown.clone()]));
    map("phase-space density", label, [&axes[0], &velocities], &rows.concat())
}

/// With the last axis fastest.
fn in_order(values: ArrayViewD<'_, f64>) -> Cow<'_, [f64]> {
    values.to_slice().map_or_else(|| values.iter().copied().collect(), Cow::Borrowed)
}

/// The `values` have y fastest.
fn map(title: &str, label: &str, [x, y]: [&Centres; 2], values: &[f64]) -> Panel {
    let bins = |centres: &[f64]| -> Vec<(std::ops::Range<usize>, Span)> {
        let (half, size) =
            (centres.get(1).map_or(0.5, |next| (next - centres[0]) / 2.0), centres.len().div_ceil(MAX_TILES));
        let bins = (0..centres.len()).step_by(size).map(|start| start..(start + size).min(centres.len()));
        bins.map(|bin| (bin.clone(), Span { low: centres[bin.start] - half, high: centres[bin.end - 1] + half }))
            .collect()
    };
    let (mut tiles, height, bins_of_y) = (Vec::new(), y.values.len(), bins(&y.values));
    for (columns, across) in bins(&x.values) {
        let strip = &values[columns.start * height..columns.end * height];
        for (rows, up) in &bins_of_y {
            let sum: f64 = strip.chunks(height).map(|column| column[rows.clone()].iter().sum::<f64>()).sum();
            tiles.push(Tile { x: across, y: *up, value: Some(sum / (columns.len() * rows.len()) as f64) });
        }
    }
    let Span { low, high } = Span::around(tiles.iter().filter_map(|tile| tile.value)).unwrap_or(Span::UNIT);
    let pad = if high - low < 1e-9 * high.abs().max(1.0) { 1e-3 * high.abs().max(1.0) } else { 0.0 };
    let map = Map { label: label.into(), range: Span { low: low - pad, high: high + pad }, tiles, numbered: false };
    Panel { map: Some(map), ..Panel::new(title, Axis::new(x.name, Scale::Linear), Axis::new(y.name, Scale::Linear)) }
}
