//! `model: bgk`: kinetic equations in one to three dimensions.

mod data;
mod measures;
mod penalty;
mod rates;
mod read;
mod read_data;
mod system;
mod velocity_grid;

use super::kind::Kind;
use crate::interface::identity::Identity;
use crate::interface::level::Resolution;
use crate::interface::model::{Distribution, Exact, Grid, Later, Model, PeriodicData, Profile, Size, Traits};
use crate::interface::outcome::Outcome;
use crate::interface::quantity::Quantity;
use crate::interface::request::{Attempt, Request};
use crate::interface::variables::{AXES, EPSILON};
use crate::keys;
use crate::solution::field::Field;
use crate::solution::snapshot::Snapshot;
use imex_bgk::{Boundary, Collision};
use imex_input::Refusal;
use imex_orders::norm::Norm;
use imex_weno::Cells;
use num_complex::Complex64;
pub(crate) use read::{COLLISIONS, MAX_ANGLES};
pub(crate) use read_data::MAX_MAXWELLIANS;
use system::{KineticModel, components, moment_names};

pub(super) const KIND: Kind = Kind {
    keys: &keys::KINETIC,
    highest_consistency: 1,
    ..Kind::new(system::NAME, |problem, settings| Ok(Box::new(read::model(problem, settings)?)))
};

impl Model for KineticModel {
    fn traits(&self) -> Traits {
        let is_penalised = self.gas.collision == Collision::Boltzmann;
        let (grid, moments) = (Grid::Cells(self.gas.domain.len()), moment_names(&self.gas));
        let plain =
            if self.shows_moments { Traits::new(grid, &moments) } else { Traits::new(grid, self.distribution_names()) };
        Traits {
            conserved_fields: if self.shows_moments { moments } else { Vec::new() },
            has_distribution: true,
            exact: if self.exact.is_some() { Exact::OfEquations } else { Exact::Unknown },
            relaxation: plain.relaxation.filter(|_| !is_penalised),
            has_stiff_explicit_term: is_penalised,
            penalty: if is_penalised { self.gas.penalty } else { 1.0 },
            needs_noise_measured: is_penalised,
            cause_of_floor: match self.gas.conservative || is_penalised {
                true => "the likely cause is the velocity grid, so take a wider or a finer one",
                false => {
                    "the likely cause is the velocity grid, so take a wider or a finer one, or set `conservative: true`"
                }
            },
            ..plain
        }
    }

    fn identity(&self, _request: &Request) -> Identity {
        self.settings()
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
        let values = resolution.points() * self.gas.values_per_cell() as f64;
        let per_value = match self.gas.collision {
            Collision::Boltzmann => 10.0 + 2.5 * self.gas.angles as f64,
            _ => [2.5, 7.0, 18.0][self.gas.domain.len() - 1],
        };
        let working = self.gas.working_values(resolution.cells());
        let to_prepare = self.data.flows().first().map_or(1, |flow| self.gas.arrays_to_prepare(flow));
        Size {
            values,
            arrays: 0.0,
            // A second solver prepares them.
            arrays_for_data: if to_prepare > 1 { to_prepare as f64 + working / values } else { 1.0 },
            bytes: 8.0 * working,
            // On a small grid, most of a stage goes to setting up its passes.
            stage_cost: 2500.0 + values * per_value,
            setup_cost: 0.0,
        }
    }

    fn run(&self, request: &Request) -> Attempt<Outcome> {
        let (mut solver, cells) = (self.solver(request), request.level.resolution.cells());
        let solution = self.integrate(request, &mut solver, None)?;
        let exact = if request.wants_exact() { self.exact_state(&solver, request.level.interval.end)? } else { None };
        Ok(Outcome {
            exact: exact.map(|exact| self.snapshot(&solver, cells, &exact)),
            rounding: Self::rounding(request, &solver, &solution),
            warnings: velocity_grid::outgrown(self, &solver, &solution.y),
            ..Outcome::solved(request, self.snapshot(&solver, cells, &solution.y), &solution)
        })
    }

    fn rates(&self, epsilon: f64, _later: Option<Later>) -> Vec<Complex64> {
        rates::at(&self.gas, &self.frequencies, epsilon)
    }

    fn initial(&self, request: &Request) -> Option<Snapshot> {
        let solver = self.solver(request);
        Some(self.snapshot(&solver, request.level.resolution.cells(), &self.initial_state(&solver).ok()?))
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        Cells::new(self.gas.domain[0], snapshot.shape()[0]).centres()
    }

    fn warnings(&self, stiffest: &Request) -> Vec<String> {
        let (gas, mut warnings) = (&self.gas, velocity_grid::misfits(self, stiffest.epsilon));
        warnings.extend(penalty::warning(gas, stiffest));
        if gas.velocity_dimension == 1 && matches!(gas.collision, Collision::EsBgk(_)) {
            warnings.push(
                "one velocity dimension has no stress, so ES-BGK is BGK; set `dimension` under `velocities`".into(),
            );
        }
        warnings
    }

    fn periodic_data(&self, epsilon: f64) -> Option<PeriodicData> {
        let knudsen = ("the Knudsen number".to_owned(), self.knudsen().at(&[(EPSILON, epsilon)]));
        let formulas = || self.data.profiles(&self.gas, epsilon).into_iter().chain([knudsen]).collect();
        matches!(self.gas.boundary, Boundary::Periodic).then(|| PeriodicData::new(self.domain(), formulas()))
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
        let names =
            ["density".to_owned()].into_iter().chain(components(&self.gas, "velocity")).chain(["temperature".into()]);
        Ok(Profile {
            coordinates: (0..d)
                .map(|axis| Field::new(AXES[axis], cells, centres.iter().map(|point| point[axis]).collect()))
                .collect(),
            fields: names
                .zip(solver.fluid(&f).primitive())
                .map(|(name, values)| Field::new(name, cells, values))
                .collect(),
            warnings: velocity_grid::outgrown(self, &solver, &f),
            distribution: Some(Distribution {
                fields: self.distributions(&solver, cells, &f).fields,
                max_velocity: self.gas.max_velocity,
            }),
        })
    }
}
