//! `model: bgk`: kinetic equations in one to three dimensions.

mod measures;
mod read;
mod system;
mod velocity_grid;

use super::kind::Kind;
use crate::interface::identity::Identity;
use crate::interface::level::Resolution;
use crate::interface::model::{Distribution, Grid, Model, OrderInSpace, PeriodicData, Profile, Size, Traits};
use crate::interface::outcome::Outcome;
use crate::interface::quantity::Quantity;
use crate::interface::request::{Attempt, Request};
use crate::interface::variables::{AXES, EPSILON};
use crate::solution::field::Field;
use crate::solution::snapshot::Snapshot;
use imex_bgk::{Boundary, Collision};
use imex_input::Refusal;
use imex_orders::norm::Norm;
use imex_weno::Cells;
pub(crate) use read::MAX_MAXWELLIANS;
use system::{KineticModel, in_space, moment_names};

pub(super) const KIND: Kind = Kind {
    keys: &[
        "domain",
        "boundary",
        "velocities",
        "collision",
        "prandtl",
        "frequency",
        "knudsen",
        "conservative",
        "initial",
    ],
    required_keys: &["domain", "velocities", "initial"],
    highest_consistency: 1,
    ..Kind::new("bgk", |problem, settings| Ok(Box::new(read::model(problem, settings)?)))
};

impl Model for KineticModel {
    fn traits(&self) -> Traits {
        let varies = self.gas.frequency.constant().is_none() || AXES.iter().any(|axis| self.knudsen().depends_on(axis));
        let reason = "a relaxation time that varies is constant within each cell, which is second order in Δx";
        let (grid, moments) = (Grid::Cells(self.gas.domain.len()), moment_names(self.gas.domain.len()));
        let plain =
            if self.shows_moments { Traits::new(grid, &moments) } else { Traits::new(grid, self.distribution_names()) };
        Traits {
            conserved_fields: if self.shows_moments { moments } else { Vec::new() },
            has_distribution: true,
            order_in_space: varies.then_some(OrderInSpace { order: 2, reason }),
            ..plain
        }
    }

    fn identity(&self, _request: &Request) -> Identity {
        Identity::of(KIND.name).with(self)
    }

    /// In a box the rates along the axes add up.
    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        let rates = self
            .gas
            .domain
            .iter()
            .zip(resolution.cells())
            .map(|(&domain, &count)| self.gas.max_velocity / Cells::new(domain, count).width());
        Ok(1.0 / rates.sum::<f64>())
    }

    fn size(&self, resolution: &Resolution) -> Size {
        let (row, d) = (self.gas.values_per_cell() as f64, self.gas.domain.len());
        let (values, plane) = (resolution.points() * row, 1.0 / resolution.cells()[0] as f64);
        let faces = (plane * rayon::current_num_threads() as f64).min(1.0);
        Size {
            values,
            arrays: 1.0 + faces,
            bytes: 250.0 * (resolution.points() + row),
            stage_cost: values * [3.0, 12.0, 30.0][d - 1],
        }
    }

    fn run(&self, request: &Request) -> Attempt<Outcome> {
        let mut solver = self.solver(request);
        let solution = self.integrate(request, &mut solver, None)?;
        Ok(Outcome {
            rounding: Self::rounding(request, &solver, &solution),
            warnings: velocity_grid::outgrown(self, &solver, &solution.y).into_iter().collect(),
            ..Outcome::solved(request, self.snapshot(&solver, request.level.resolution.cells(), &solution.y), &solution)
        })
    }

    fn initial(&self, request: &Request) -> Option<Snapshot> {
        let solver = self.solver(request);
        Some(self.snapshot(&solver, request.level.resolution.cells(), &self.data(&solver)))
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        Cells::new(self.gas.domain[0], snapshot.shape()[0]).centres()
    }

    fn warnings(&self, _stiffest: &Request) -> Vec<String> {
        let (gas, mut warnings) = (&self.gas, Vec::from_iter(velocity_grid::misfit(self)));
        if gas.velocity_dimension == 1 && matches!(gas.collision, Collision::EsBgk(_)) {
            warnings.push(
                "one velocity dimension has no stress, so ES-BGK is BGK; set `dimension` under `velocities`".into(),
            );
        }
        warnings
    }

    fn periodic_data(&self, epsilon: f64) -> Option<PeriodicData> {
        let fields = self.flows().flat_map(|flow| {
            let velocities = flow.velocity.iter().map(|component| ("the velocity", component));
            [("the density", &flow.density)]
                .into_iter()
                .chain(velocities)
                .chain([("the temperature", &flow.temperature)])
        });
        let knudsen = ("the Knudsen number".to_owned(), self.knudsen().at(&[(EPSILON, epsilon)]));
        let formulas = fields.map(|(name, field)| (name.to_owned(), in_space(field))).chain([knudsen]).collect();
        matches!(self.gas.boundary, Boundary::Periodic).then(|| PeriodicData::new(self.domain(), formulas))
    }

    fn can_measure(&self, quantity: &Quantity, _stiffest: &Request) -> Refusal<()> {
        measures::check(self, quantity)
    }

    fn measure(&self, request: &Request, quantity: &Quantity, norm: Norm) -> Attempt<Outcome> {
        measures::measure(self, request, quantity, norm)
    }

    fn profile(&self, request: &Request) -> Attempt<Profile> {
        let (mut solver, cells) = (self.solver(request), request.level.resolution.cells());
        let (f, centres, d) = (self.integrate(request, &mut solver, None)?.y, solver.centres(), cells.len());
        let velocities =
            AXES[..d].iter().map(|axis| if d == 1 { "velocity".into() } else { format!("velocity_{axis}") });
        let names = ["density".to_owned()].into_iter().chain(velocities).chain(["temperature".into()]);
        Ok(Profile {
            coordinates: (0..d)
                .map(|axis| Field::new(AXES[axis], cells, centres.iter().map(|point| point[axis]).collect()))
                .collect(),
            fields: names
                .zip(solver.fluid(&f).primitive())
                .map(|(name, values)| Field::new(name, cells, values))
                .collect(),
            warnings: velocity_grid::outgrown(self, &solver, &f).into_iter().collect(),
            distribution: Some(Distribution {
                fields: self.distributions(&solver, cells, &f).fields,
                max_velocity: self.gas.max_velocity,
            }),
        })
    }
}
