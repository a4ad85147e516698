//! Whether the velocity grid of a kinetic model holds its gas: the data, and the Maxwellians that a run reaches.

use super::data::{Data, OF_DISTRIBUTION, in_space, maxwellian_of, primitive, survey_points, uniform_flow};
use super::system::KineticModel;
use crate::interface::outcome::Warning;
use crate::models::data;
use imex_bgk::boltzmann::{self, Limit};
use imex_bgk::{Collision, Flow, Gas, Kinetic};
use imex_formula::Formula;
use imex_weno::Cells;

/// The grid may change the moments of a given f by this share, and f may be negative by this share of its peak.
const HARMLESS_IN_DATA: f64 = 1e-3;

/// The defect in the moments of a Maxwellian up to which the data gets no warning.
fn harmless(gas: &Gas) -> f64 {
    if gas.conservative { 0.02 } else { 1e-11 }
}

/// The same for the error in the gain term of the Boltzmann operator.
fn harmless_in_gain(limit: Limit) -> f64 {
    if limit == Limit::Width { 1e-4 } else { 1e-3 }
}

fn about_maxwellian(gas: &Gas, when: &str, defect: f64) -> String {
    let cure = if gas.conservative { "" } else { ", or set `conservative: true`" };
    format!(
        "the velocity grid is too narrow or too coarse{when}: its Maxwellian misses mass, momentum or energy by a \
         relative defect of {defect:.1e}; raise `max` or `points`{cure}"
    )
}

fn about_gain(gas: &Gas, limit: Limit, when: &str, error: f64) -> String {
    let (fault, cure) = match limit {
        Limit::Width => (
            "the velocity box is too small",
            "raise `max` to about 7 thermal speeds beyond the flow's, and `points` with it".into(),
        ),
        Limit::Points => ("the velocity grid is too coarse", "raise `points`".into()),
        Limit::Angles => ("there are too few angles", format!("set `angles` above {}", gas.angles)),
    };
    format!("{fault} for the Boltzmann operator{when}: its gain term has a relative error of {error:.1e}; {cure}")
}

/// The places in a list of states at which one of ρ, u and T is least or greatest.
fn extremes(count: usize, fields: usize, value: impl Fn(usize, usize) -> f64) -> Vec<usize> {
    let of_field = |field: usize| {
        let by_value = |a: &usize, b: &usize| value(*a, field).total_cmp(&value(*b, field));
        (0..count).min_by(by_value).into_iter().chain((0..count).max_by(by_value))
    };
    Vec::from_iter(std::collections::BTreeSet::from_iter((0..fields).flat_map(of_field)))
}

/// The points at which the data is hardest to hold, and the Maxwellians with its moments there.
pub(super) struct Hardest {
    points: Vec<[f64; 3]>,
    pub(super) flows: Vec<Flow>,
}

impl Hardest {
    pub(super) fn new(gas: &Gas, f: &Formula, epsilon: f64) -> Self {
        let (points, mut states) = (survey_points(gas, f), Vec::new());
        gas.samples(f, &points, epsilon, |_, sample| states.push(primitive(&sample)));
        let places = extremes(states.len(), states[0].len(), |place, field| states[place][field]);
        let (points, flows) = places.into_iter().map(|place| (points[place], uniform_flow(&states[place]))).unzip();
        Self { points, flows }
    }
}

fn defect_of_maxwellians(gas: &Gas, flows: &[Flow]) -> f64 {
    flows.iter().map(|flow| gas.quadrature_defect(flow, &[[0.0; 3]])).fold(0.0, f64::max)
}

fn defect_of_flow(gas: &Gas, flow: &Flow) -> f64 {
    let domain = Vec::from_iter(gas.domain.iter().map(|&ends| ends.into()));
    // The Maxwellian is hardest to integrate at the extremes of each velocity and of the temperature.
    let fields = flow.velocity.iter().chain([&flow.temperature]).map(in_space);
    let extremes = fields.flat_map(|field| [data::least(&field, &domain), data::greatest(&field, &domain)]);
    let extremes = extremes.map(|extremum| extremum.at.coordinates);
    let diagonal = (0..16)
        .map(|k| [0, 1, 2].map(|axis| gas.domain.get(axis).map_or(0.0, |&ends| Cells::new(ends, 16).point(k, 0.0))));
    gas.quadrature_defect(flow, &extremes.chain(diagonal).collect::<Vec<_>>())
}

/// The largest defect of the Maxwellians that the data has, and of those that it relaxes to.
pub(super) fn defect_of_data(gas: &Gas, data: &Data, epsilon: f64) -> f64 {
    let relaxed =
        if data.single_flow().is_some() { Vec::new() } else { Hardest::new(gas, &data.formula(gas), epsilon).flows };
    data.flows().iter().map(|flow| defect_of_flow(gas, flow)).fold(defect_of_maxwellians(gas, &relaxed), f64::max)
}

/// Distributions, each with the point of space at which it is taken.
fn of_flows(gas: &Gas, flows: &[Flow]) -> Vec<(Formula, [f64; 3])> {
    flows.iter().map(|flow| (maxwellian_of(gas, flow).in_order(&OF_DISTRIBUTION), [0.0; 3])).collect()
}

/// About a formula that the grid cuts off or does not resolve, or that is negative.
fn about_formula(gas: &Gas, f: &Formula, points: &[[f64; 3]], epsilon: f64) -> Vec<String> {
    let (mut better, mut moments, mut depth, mut change) = (gas.clone(), Vec::new(), 0.0f64, 0.0f64);
    (better.max_velocity, better.velocity_points) = (1.3 * gas.max_velocity, 7 * gas.velocity_points / 4);
    gas.samples(f, points, epsilon, |_, sample| {
        let (least, most) =
            sample.values.iter().fold((0.0f64, 0.0f64), |(least, most), &value| (least.min(value), most.max(value)));
        depth = depth.max(-least / most);
        moments.push(sample.conserved);
    });
    let mut moments = moments.iter();
    better.samples(f, points, epsilon, |_, sample| {
        for (ours, theirs) in
            moments.next().into_iter().flat_map(|ours| [0, ours.len() - 1].map(|k| (ours[k], sample.conserved[k])))
        {
            change = change.max((theirs / ours - 1.0).abs());
        }
    });
    let misfit = (change > HARMLESS_IN_DATA).then(|| {
        format!(
            "the velocity grid is too narrow or too coarse for f: a wider and finer one changes its mass or energy by a \
             relative {change:.1e}; raise `max` or `points`"
        )
    });
    let negative = (depth > HARMLESS_IN_DATA)
        .then(|| format!("f is negative, by up to {depth:.1e} of its peak; check its formula"));
    misfit.into_iter().chain(negative).collect()
}

/// Warnings if the grid does not hold the initial data.
pub(super) fn misfits(KineticModel { gas, data, initial_defect, .. }: &KineticModel, epsilon: f64) -> Vec<String> {
    let mut warnings =
        Vec::from_iter((*initial_defect > harmless(gas)).then(|| about_maxwellian(gas, "", *initial_defect)));
    if data.flows().is_empty() || gas.collision == Collision::Boltzmann {
        let f = data.formula(gas);
        let Hardest { points, flows } = Hardest::new(gas, &f, epsilon);
        let mut distributions = of_flows(gas, &flows);
        if data.single_flow().is_none() {
            warnings.extend(about_formula(gas, &f, &points, epsilon));
            distributions.extend(points.iter().map(|&point| (f.clone(), point)));
        }
        if gas.collision == Collision::Boltzmann {
            let too_coarse = boltzmann::error(gas, Limit::Points, &distributions, epsilon);
            for limit in [Limit::Width, Limit::Points, Limit::Angles] {
                // On a coarse grid, any change of the box or of the angles shows the grid's own error.
                let error = if limit == Limit::Points {
                    too_coarse
                } else {
                    boltzmann::error(gas, limit, &distributions, epsilon)
                };
                warnings.extend(
                    (error > harmless_in_gain(limit) && error >= too_coarse).then(|| about_gain(gas, limit, "", error)),
                );
            }
        }
    }
    warnings
}

/// Warnings if the state `f` at the end of a run fits the grid far worse than the data did.
pub(super) fn outgrown(
    KineticModel { gas, initial_defect, .. }: &KineticModel,
    solver: &Kinetic,
    f: &[f64],
) -> Vec<Warning> {
    const WHEN: &str = " for the flow at the final time";
    let fields = solver.fluid(f).primitive();
    let cells = extremes(fields[0].len(), fields.len(), |cell, field| fields[field][cell]);
    let flows = Vec::from_iter(
        cells.into_iter().map(|cell| uniform_flow(&Vec::from_iter(fields.iter().map(|field| field[cell])))),
    );
    let warning = |topic: &str, gravity: f64, tolerated: f64, text: String| {
        (gravity > tolerated && gravity.is_finite()).then(|| Warning::new(topic, gravity, text))
    };
    let (defect, tolerated) = (defect_of_maxwellians(gas, &flows), harmless(gas).max(1e-9).max(10.0 * initial_defect));
    let mut warnings = Vec::from_iter(warning("velocity grid", defect, tolerated, about_maxwellian(gas, WHEN, defect)));
    if gas.collision == Collision::Boltzmann {
        let error_of = |limit: Limit| boltzmann::error(gas, limit, &of_flows(gas, &flows), 0.0);
        let (error, usual) = (error_of(Limit::Width), 10.0 * harmless_in_gain(Limit::Width));
        let tolerated = if error > usual { error_of(Limit::Points).max(usual) } else { usual };
        warnings.extend(warning(
            "velocity box",
            error,
            tolerated,
            about_gain(gas, Limit::Width, ", at the final time", error),
        ));
    }
    warnings
}
