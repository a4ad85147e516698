//! A gas with its initial data, and its solver.

use super::data::Data;
use crate::interface::identity::Identity;
use crate::interface::outcome::Outcome;
use crate::interface::request::{Attempt, Request};
use crate::interface::variables::{AXES, EPSILON};
use crate::solution::field::Field;
use crate::solution::snapshot::{Layout, Snapshot};
use imex_bgk::{Collision, Flow, Gas, Kinetic};
use imex_formula::{Expression, Formula};
use imex_input::Span;
use imex_input::text::short;
use imex_schemes::simd::largest;
use imex_schemes::{Buffer, Failure, Observer, Solution};
use imex_weno::Cells;

pub(super) const NAME: &str = "bgk";

/// The variables of the solver's formulas, in its order. Those of the flow are the axes.
pub(super) const OF_KNUDSEN: [&str; 4] = [AXES[0], AXES[1], AXES[2], EPSILON];
pub(super) const DENSITY: &str = "density";
pub(super) const TEMPERATURE: &str = "temperature";
pub(super) const OF_FREQUENCY: [&str; 2] = [DENSITY, TEMPERATURE];

pub(super) const NO_LIMIT: &str =
    "the explicit part of the Boltzmann operator is divided by ε, so ε cannot be 0; take a small positive ε";

#[derive(Clone)]
pub(super) struct KineticModel {
    pub(super) gas: Gas,
    pub(super) data: Data,
    /// The distribution at every time, if the study gives it.
    pub(super) exact: Option<Formula>,
    /// Whether the fields of a solution are the conserved moments, and not the distribution.
    pub(super) shows_moments: bool,
    /// By how much the velocity grid misses the moments of the data's Maxwellians.
    pub(super) initial_defect: f64,
    /// The collision frequency of the data at some points.
    pub(super) frequencies: Vec<([f64; 3], f64)>,
}

/// The names of the components of a vector with this name. On a line, that along x needs no suffix.
pub(super) fn components(gas: &Gas, name: &str) -> Vec<String> {
    let named = |(k, axis): (usize, &&str)| {
        if k == 0 && gas.domain.len() == 1 { name.into() } else { format!("{name}_{axis}") }
    };
    AXES[..gas.velocity_axes()].iter().enumerate().map(named).collect()
}

/// The names of the conserved moments.
pub(super) fn moment_names(gas: &Gas) -> Vec<String> {
    [vec![DENSITY.to_owned()], components(gas, "momentum"), vec!["energy".into()]].concat()
}

/// The sum of one state for each flow.
pub(super) fn summed(flows: &[Flow], state: impl Fn(&Flow) -> Buffer) -> Buffer {
    let mut f = state(&flows[0]);
    for flow in &flows[1..] {
        f.iter_mut().zip(&*state(flow)).for_each(|(sum, added)| *sum += added);
    }
    f
}

/// The state of the formula under this `key`. Reading it has checked only some points.
fn tabulated(solver: &Kinetic, f: &Formula, t: f64, key: &str) -> Attempt<Buffer> {
    let state = solver.tabulated(f, t);
    let fields = solver.fluid(&state).primitive();
    let is_gas = |cell: usize| {
        [0, fields.len() - 1].iter().all(|&field| fields[field][cell] > 0.0 && fields[field][cell].is_finite())
    };
    match (0..fields[0].len()).find(|&cell| !is_gas(cell)) {
        None => Ok(state),
        Some(cell) => Err(Failure::Failed(format!(
            "the `{key}` f has no finite, positive density and temperature near x = {} at t = {}; correct it",
            short(solver.centres()[cell][0]),
            short(t)
        ))),
    }
}

impl KineticModel {
    /// All that its results depend on.
    pub(super) fn settings(&self) -> Identity {
        let Self { gas, data, exact, shows_moments, initial_defect: _, frequencies: _ } = self;
        Identity::of(NAME).with((gas, data, exact, shows_moments))
    }

    pub(super) fn domain(&self) -> Vec<Span> {
        self.gas.domain.iter().map(|&ends| ends.into()).collect()
    }

    pub(super) fn knudsen(&self) -> Expression {
        Expression::naming(&self.gas.knudsen, &OF_KNUDSEN)
    }

    /// Where some axes of velocity are integrated out, two distributions are left.
    pub(super) fn distribution_names(&self) -> &'static [&'static str] {
        if self.gas.velocity_dimension > self.gas.velocity_axes() { &["g", "h"] } else { &["f"] }
    }

    pub(super) fn solver(&self, request: &Request) -> Kinetic {
        let solver =
            Kinetic::new(&self.gas, request.level.resolution.cells(), request.epsilon).with_exact(self.exact.clone());
        match request.scheme {
            Some(scheme) => solver.skipping_tails(scheme, request.level.interval, request.substeps()),
            None => solver,
        }
    }

    /// The state at t = 0.
    pub(super) fn initial_state(&self, solver: &Kinetic) -> Attempt<Buffer> {
        match &self.data {
            Data::Maxwellians(flows) => Ok(summed(flows, |flow| solver.initial(flow))),
            Data::Formula(f) => tabulated(solver, f, 0.0, "initial"),
        }
    }

    pub(super) fn exact_state(&self, solver: &Kinetic, t: f64) -> Attempt<Option<Buffer>> {
        self.exact.as_ref().map(|f| tabulated(solver, f, t, "exact")).transpose()
    }

    pub(super) fn integrate(
        &self,
        request: &Request,
        solver: &mut Kinetic,
        observer: Option<Observer>,
    ) -> Attempt<Solution> {
        if self.gas.collision == Collision::Boltzmann && request.epsilon == 0.0 {
            return Err(Failure::Failed(NO_LIMIT.into()));
        }
        let initial = self.initial_state(solver)?;
        let arrive = |way: &Request| {
            way.arrive(&mut Kinetic::new(&self.gas, way.level.resolution.cells(), way.epsilon), initial.clone())
        };
        let arrival = request.arrival(|| self.settings(), arrive)?;
        request.integrate(solver, (initial, arrival), 1, observer)
    }

    pub(super) fn cell_volume(&self, cells: &[usize]) -> f64 {
        self.gas.domain.iter().zip(cells).map(|(&domain, &count)| Cells::new(domain, count).width()).product()
    }

    pub(super) fn snapshot(&self, solver: &Kinetic, cells: &[usize], f: &[f64]) -> Snapshot {
        if self.shows_moments {
            self.moments(cells, solver.fluid(f).conserved)
        } else {
            self.distributions(solver, cells, f)
        }
    }

    pub(super) fn moments(&self, cells: &[usize], conserved: Vec<Vec<f64>>) -> Snapshot {
        let fields =
            moment_names(&self.gas).into_iter().zip(conserved).map(|(name, values)| Field::new(name, cells, values));
        Snapshot::new(Layout::Averages, cells.len(), self.cell_volume(cells), fields)
    }

    pub(super) fn distributions(&self, solver: &Kinetic, cells: &[usize], f: &[f64]) -> Snapshot {
        let spacing = 2.0 * self.gas.max_velocity / self.gas.velocity_points as f64;
        let volume = self.cell_volume(cells) * spacing.powi(self.gas.velocity_axes() as i32);
        let shape = [cells, &vec![self.gas.velocity_points; self.gas.velocity_axes()]].concat();
        let fields = self.distribution_names().iter().zip(solver.distributions(f));
        Snapshot::new(
            Layout::Averages,
            cells.len(),
            volume,
            fields.map(|(name, values)| Field::new(name, &shape, values)),
        )
    }

    /// The moments of a Maxwellian are rounded much the same way at every stage, so these errors add up.
    pub(super) fn rounding(request: &Request, solver: &Kinetic, solution: &Solution) -> f64 {
        Outcome::rounding_of(request, solution)
            + Outcome::rounding_of_rate(request, solver.largest_rate(), largest(&solution.y))
            + request.rounding_gain().max(2.0)
                * f64::EPSILON
                * (solution.work.implicit_solves + solution.startup_work.implicit_solves) as f64
    }
}
