//! The initial data of a kinetic model, and the formulas for a whole distribution.

use crate::interface::variables::{AXES, EPSILON, Parameter, TIME};
use imex_bgk::{Flow, Gas, Sample};
use imex_formula::{Expression, Formula, Vocabulary};
use imex_input::text::{short, significant};
use imex_weno::Cells;

pub(super) const VELOCITIES: [&str; 3] = ["vx", "vy", "vz"];
/// The variables of a distribution, in the solver's order.
pub(super) const OF_DISTRIBUTION: [&str; 8] =
    [AXES[0], AXES[1], AXES[2], VELOCITIES[0], VELOCITIES[1], VELOCITIES[2], EPSILON, TIME];
const OF_MAXWELLIAN: [&str; 5] = ["density", "ux", "uy", "uz", "temperature"];

#[derive(Clone, Hash)]
pub(super) enum Data {
    /// Their sum. Only a single one is at equilibrium.
    Maxwellians(Vec<Flow>),
    Formula(Formula),
}

/// One of a flow's formulas, with its variables named.
pub(super) fn in_space(formula: &Formula) -> Expression {
    Expression::naming(formula, &AXES)
}

/// The same for a distribution.
pub(super) fn in_phase_space(formula: &Formula) -> Expression {
    Expression::naming(formula, &OF_DISTRIBUTION)
}

/// The Maxwellian with this many velocity dimensions, from its density, some components of its velocity, and its temperature.
fn maxwellian(dimension: usize, density: &Expression, velocity: &[Expression], temperature: &Expression) -> Expression {
    let squares =
        Vec::from_iter((0..dimension).map(|axis| format!("({} - {})^2", VELOCITIES[axis], OF_MAXWELLIAN[1 + axis])));
    let text = format!("density/sqrt(2*pi*temperature)^{dimension}*exp(-({})/(2*temperature))", squares.join(" + "));
    let general =
        Vocabulary::new(&[&VELOCITIES[..], &OF_MAXWELLIAN].concat()).parse(&text).expect("the formula is valid");
    let rest = Expression::number(0.0);
    let values =
        [density].into_iter().chain((0..3).map(|axis| velocity.get(axis).unwrap_or(&rest))).chain([temperature]);
    general.substitute(&Vec::from_iter(OF_MAXWELLIAN.into_iter().zip(values)))
}

/// The Maxwellian of a flow, as a distribution.
pub(super) fn maxwellian_of(gas: &Gas, flow: &Flow) -> Expression {
    let velocity = Vec::from_iter(flow.velocity.iter().map(in_space));
    maxwellian(gas.velocity_dimension, &in_space(&flow.density), &velocity, &in_space(&flow.temperature))
}

/// The names that a distribution may use, with these `others`.
pub(super) fn vocabulary(gas: &Gas, others: &[&str], parameter: &Parameter) -> Vocabulary {
    let dimension = gas.velocity_dimension;
    let mut vocabulary = parameter.vocabulary(&[&AXES[..gas.domain.len()], &VELOCITIES[..dimension], others].concat());
    if dimension == 1 {
        vocabulary.define("v", &Expression::variable(VELOCITIES[0]));
    }
    for components in 1..=dimension {
        let parameters = [&OF_MAXWELLIAN[..=components], &OF_MAXWELLIAN[4..]].concat();
        let values = Vec::from_iter(parameters.iter().map(|name| Expression::variable(name)));
        let body = maxwellian(dimension, &values[0], &values[1..=components], &values[components + 1]);
        vocabulary.define_function("maxwellian", &parameters, &body);
    }
    vocabulary
}

impl Data {
    pub(super) fn flows(&self) -> &[Flow] {
        if let Self::Maxwellians(flows) = self { flows } else { &[] }
    }

    /// The flow, if the data is one Maxwellian.
    pub(super) fn single_flow(&self) -> Option<&Flow> {
        if let [flow] = self.flows() { Some(flow) } else { None }
    }

    /// As one formula, without the term that `consistency` adds.
    pub(super) fn formula(&self, gas: &Gas) -> Formula {
        let add = |sum: Expression, flow: &Flow| sum + &maxwellian_of(gas, flow);
        match self {
            Self::Maxwellians(flows) => flows.iter().fold(Expression::number(0.0), add).in_order(&OF_DISTRIBUTION),
            Self::Formula(f) => f.clone(),
        }
    }

    /// The functions of space that the cells must resolve, each with what it is called in a message.
    pub(super) fn profiles(&self, gas: &Gas, epsilon: f64) -> Vec<(String, Expression)> {
        let Self::Formula(f) = self else {
            let of_flow = |flow: &Flow| {
                let velocities = flow.velocity.iter().map(|component| ("the velocity", component));
                let fields = [("the density", &flow.density)]
                    .into_iter()
                    .chain(velocities)
                    .chain([("the temperature", &flow.temperature)]);
                Vec::from_iter(fields.map(|(name, field)| (name.to_owned(), in_space(field))))
            };
            return self.flows().iter().flat_map(of_flow).collect();
        };
        // A formula is taken at its peak, and a thermal speed to either side of it along each axis.
        let (points, mut velocities) = (survey_points(gas, f), Vec::new());
        gas.samples(f, &points[points.len() / 3..][..1], epsilon, |_, Sample { peak, temperature, .. }| {
            let moved = |axis: usize, by: f64| {
                std::array::from_fn(|a| peak[a] + if a == axis { by * temperature.sqrt() } else { 0.0 })
            };
            velocities = (0..gas.velocity_dimension).flat_map(|axis| [moved(axis, -1.0), moved(axis, 1.0)]).collect();
            velocities.insert(0, peak);
        });
        let at = |v: [f64; 3]| {
            let place = Vec::from_iter(VELOCITIES.into_iter().zip(v).take(gas.velocity_dimension));
            let name =
                Vec::from_iter(place.iter().map(|&(name, value)| format!("{name} = {}", short(significant(value, 2)))));
            (format!("f at {}", name.join(", ")), in_phase_space(f).at(&place).at(&[(EPSILON, epsilon)]))
        };
        velocities.into_iter().map(at).collect()
    }
}

/// The points of space at which a distribution is looked at before a run. The runs check every cell.
pub(super) fn survey_points(gas: &Gas, f: &Formula) -> Vec<[f64; 3]> {
    let is_costly = gas.evaluations(f).max(gas.values_per_cell() as f64) > 1e4;
    let count = if is_costly { [16, 4, 3] } else { [128, 16, 6] }[gas.domain.len() - 1];
    let mut points = vec![[0.0; 3]];
    for (axis, &ends) in gas.domain.iter().enumerate() {
        let centres = Cells::new(ends, if f.depends_on(axis) { count } else { 1 }).centres();
        let moved = |point: [f64; 3], centre: f64| {
            std::array::from_fn(|other| if other == axis { centre } else { point[other] })
        };
        points = points.iter().flat_map(|&point| centres.iter().map(move |&centre| moved(point, centre))).collect();
    }
    points
}

/// ρ, each component of u, and T.
pub(super) fn primitive(sample: &Sample) -> Vec<f64> {
    let (density, momenta) = (sample.conserved[0], &sample.conserved[1..sample.conserved.len() - 1]);
    [density].into_iter().chain(momenta.iter().map(|momentum| momentum / density)).chain([sample.temperature]).collect()
}

/// The Maxwellian with that state everywhere.
pub(super) fn uniform_flow(state: &[f64]) -> Flow {
    let (numbers, last) = (Vec::from_iter(state.iter().map(|&value| Formula::number(value))), state.len() - 1);
    Flow::new(numbers[0].clone(), numbers[1..last].to_vec(), numbers[last].clone())
}
