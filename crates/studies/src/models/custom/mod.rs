//! `model: custom`: equations that are typed in as formulas.

mod doubts;
mod exact;
mod extended;
mod forms;
mod inflow;
mod mass;
mod measures;
mod names;
mod posedness;
mod rates;
mod read;
mod residual;
mod run;
mod snapshots;
mod space;
mod speed;
mod start;
mod system;
mod terms;

use super::kind::Kind;
use crate::interface::identity::Identity;
use crate::interface::level::Resolution;
use crate::interface::model::{Exact, Grid, Later, Model, PeriodicData, Profile, Size, Traits};
use crate::interface::outcome::Outcome;
use crate::interface::quantity::Quantity;
use crate::interface::request::{Attempt, Request};
use crate::keys;
use crate::solution::field::Field;
use crate::solution::snapshot::Snapshot;
use imex_formula::Expression;
use imex_input::Refusal;
use imex_orders::norm::Norm;
use imex_system::laws::Solver;
use num_complex::Complex64;
use system::{Custom, Known};

pub(super) const KIND: Kind = Kind {
    keys: &keys::CUSTOM,
    highest_consistency: 1,
    has_double_double: true,
    ..Kind::new(system::NAME, |problem, settings| Ok(Box::new(read::model(problem, settings)?)))
};

impl Model for Custom {
    fn traits(&self) -> Traits {
        // A solve at points takes a forcing at those points, and the solution by modes takes its projection.
        let varies = |term: &Expression| term.depends_on_any(self.space.axes());
        let is_aliased = self.laws.solver() == Solver::AtPoints && self.laws.relaxation.iter().any(varies);
        Traits {
            exact: match (&self.exact, self.space.modes()) {
                (Known::Nothing, _) => Exact::Unknown,
                (Known::Modes, Some(modes)) if modes == 0 || !is_aliased => Exact::OfDiscreteSystem,
                _ => Exact::OfEquations,
            },
            lacks: self.lacking_parts(),
            needs_noise_measured: true,
            conserved_fields: self.conserved_fields(),
            relaxation: self.relaxation(),
            order_in_space: doubts::order_in_space(self),
            has_stiff_explicit_term: self.has_stiff_explicit_term,
            uses_parameter: self.uses_parameter,
            objection: self.objection.clone(),
            measures_by_field: true,
            lanes: if self.space.modes() == Some(0) && !self.is_double_double { imex_system::LANES } else { 1 },
            steps_in_double_double: self.is_double_double,
            vocabulary: Some(self.vocabulary.clone()),
            ..Traits::new(self.space.modes().map_or(Grid::Cells(1), Grid::Modes), &self.laws.names)
        }
    }

    fn identity(&self, _request: &Request) -> Identity {
        self.settings()
    }

    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        if self.speed.value == 0.0 {
            return Err("this problem has no wave speed for `cfl` to refer to".into());
        }
        let widths = self
            .space
            .domain
            .iter()
            .zip(self.space.counts(resolution))
            .map(|(span, count)| span.length() / count as f64);
        Ok(widths.reduce(|along_x, along_y| along_x * along_y / (along_x + along_y)).unwrap_or(0.0) / self.speed.value)
    }

    fn size(&self, resolution: &Resolution) -> Size {
        let (points, fields) = (self.space.points(resolution), self.laws.names.len() as f64);
        Size {
            values: points * fields,
            arrays: self.cost.doubles / fields,
            // The solution, what it is compared with, and a copy of each on its way to the store.
            bytes: 8.0 * 4.0 * fields * snapshots::points(&self.space.mesh(resolution, self.speed.value)),
            stage_cost: self.cost.of_stage(points) * if self.is_double_double { extended::COST } else { 1.0 },
            ..Size::default()
        }
    }

    fn run(&self, request: &Request) -> Attempt<Outcome> {
        Ok(run::run(self, request, None)?.outcome)
    }

    fn run_together(&self, requests: &[Request]) -> Vec<Attempt<Outcome>> {
        run::together(self, requests).into_iter().map(|attempt| Ok(attempt?.outcome)).collect()
    }

    fn rates(&self, epsilon: f64, later: Option<Later>) -> Vec<Complex64> {
        rates::rates(self, epsilon, later)
    }

    fn is_free_of_waves(&self, is_stiff_at_least: bool) -> bool {
        doubts::is_free_of_waves(self, is_stiff_at_least)
    }

    fn initial(&self, request: &Request) -> Option<Snapshot> {
        let mesh = run::mesh(self, request);
        Some(snapshots::of_values(
            &mesh,
            &self.laws.names,
            &self.start.values(&mesh.coordinates(), request.epsilon).ok()?,
        ))
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        match (self.space.modes(), snapshot.shape()[0]) {
            (Some(_), count) => imex_spectral::Basis::new(self.space.domain[0].ends(), 0).grid(count),
            (None, count) => imex_weno::Cells::new(self.space.domain[0].ends(), count).centres(),
        }
    }

    fn warnings(&self, stiffest: &Request) -> Vec<String> {
        doubts::warnings(self, stiffest.epsilon)
    }

    fn periodic_data(&self, epsilon: f64) -> Option<PeriodicData> {
        doubts::periodic_data(self, epsilon)
    }

    fn can_measure(&self, quantity: &Quantity, _stiffest: &Request) -> Refusal<()> {
        measures::check(self, quantity)
    }

    fn measure(&self, request: &Request, quantity: &Quantity, norm: Norm) -> Attempt<Outcome> {
        measures::measure(self, request, quantity, norm)
    }

    fn profile_of(&self, request: &Request, snapshot: Snapshot) -> Attempt<Profile> {
        let along = match self.space.axes() {
            [_] => vec![self.points(&snapshot)],
            _ => snapshots::coordinates(&run::mesh(self, request)),
        };
        let coordinates =
            self.space.axes().iter().zip(along).map(|(axis, values)| Field::new(axis, snapshot.shape(), values));
        Ok(Profile {
            coordinates: coordinates.collect(),
            fields: snapshot.fields,
            distribution: None,
            warnings: Vec::new(),
        })
    }
}
