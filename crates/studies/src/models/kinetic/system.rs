//! A gas with its initial flow, and its solver.

use crate::interface::outcome::Outcome;
use crate::interface::request::{Attempt, Request};
use crate::interface::variables::{AXES, EPSILON};
use crate::solution::field::Field;
use crate::solution::snapshot::{Layout, Snapshot};
use imex_bgk::{Flow, Gas, Kinetic};
use imex_formula::{Expression, Formula};
use imex_input::Span;
use imex_schemes::simd::largest;
use imex_schemes::{Buffer, Observer, Solution};
use imex_weno::Cells;

/// The variables of the solver's formulas, in its order. Those of the flow are the axes.
pub(super) const OF_KNUDSEN: [&str; 4] = [AXES[0], AXES[1], AXES[2], EPSILON];
pub(super) const DENSITY: &str = "density";
pub(super) const TEMPERATURE: &str = "temperature";
pub(super) const OF_FREQUENCY: [&str; 2] = [DENSITY, TEMPERATURE];

/// One of the flow's formulas, with its variables named.
pub(super) fn in_space(formula: &Formula) -> Expression {
    Expression::naming(formula, &AXES)
}

#[derive(Clone, Hash)]
pub(super) struct KineticModel {
    pub(super) gas: Gas,
    pub(super) flow: Flow,
    /// Those of further Maxwellians, which are added to the data and take it off equilibrium.
    pub(super) added_flows: Vec<Flow>,
    /// Whether the fields of a solution are the conserved moments, and not the distribution.
    pub(super) shows_moments: bool,
}

/// The names of the conserved moments, in a box with this many axes.
pub(super) fn moment_names(axes: usize) -> Vec<String> {
    let momenta =
        AXES[..axes].iter().map(|axis| if axes == 1 { "momentum".into() } else { format!("momentum_{axis}") });
    [DENSITY.to_owned()].into_iter().chain(momenta).chain(["energy".into()]).collect()
}

impl KineticModel {
    pub(super) fn domain(&self) -> Vec<Span> {
        self.gas.domain.iter().map(|&ends| ends.into()).collect()
    }

    pub(super) fn knudsen(&self) -> Expression {
        Expression::naming(&self.gas.knudsen, &OF_KNUDSEN)
    }

    /// Where some axes of velocity are integrated out, two distributions are left.
    pub(super) fn distribution_names(&self) -> &'static [&'static str] {
        if self.gas.velocity_dimension > self.gas.domain.len() { &["g", "h"] } else { &["f"] }
    }

    pub(super) fn solver(&self, request: &Request) -> Kinetic {
        Kinetic::new(&self.gas, request.level.resolution.cells(), request.epsilon)
    }

    pub(super) fn flows(&self) -> impl Iterator<Item = &Flow> {
        [&self.flow].into_iter().chain(&self.added_flows)
    }

    /// The state at t = 0.
    pub(super) fn data(&self, solver: &Kinetic) -> Buffer {
        let mut f = solver.initial(&self.flow);
        for flow in &self.added_flows {
            f.iter_mut().zip(&*solver.initial(flow)).for_each(|(sum, added)| *sum += added);
        }
        f
    }

    pub(super) fn integrate(
        &self,
        request: &Request,
        solver: &mut Kinetic,
        observer: Option<Observer>,
    ) -> Attempt<Solution> {
        let initial = self.data(solver);
        request.integrate(solver, initial, 1, observer)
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
            moment_names(cells.len()).into_iter().zip(conserved).map(|(name, values)| Field::new(name, cells, values));
        Snapshot::new(Layout::Averages, cells.len(), self.cell_volume(cells), fields)
    }

    pub(super) fn distributions(&self, solver: &Kinetic, cells: &[usize], f: &[f64]) -> Snapshot {
        let spacing = 2.0 * self.gas.max_velocity / self.gas.velocity_points as f64;
        let volume = self.cell_volume(cells) * spacing.powi(cells.len() as i32);
        let shape = [cells, &vec![self.gas.velocity_points; cells.len()]].concat();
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
