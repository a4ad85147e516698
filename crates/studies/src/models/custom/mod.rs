//! `model: custom`: Uₜ + flux(U)ₓ = source(U) + relaxation(U)/ε, typed in as formulas.

mod names;
mod read;
mod speed;
mod system;

use super::kind::Kind;
use crate::interface::identity::Identity;
use crate::interface::level::Resolution;
use crate::interface::model::{Exact, Grid, Model, PeriodicData, Size, Traits};
use crate::interface::outcome::{Outcome, raise_peaks};
use crate::interface::request::{Attempt, Request};
use crate::interface::variables::{EPSILON, TIME, X};
use crate::solution::snapshot::{Layout, Snapshot};
use imex_formula::Expression;
use imex_input::Refusal;
use imex_input::text::short;
use imex_schemes::{Buffer, Problem};
use imex_system::{System, subcharacteristic_breach};
use speed::{Speed, Watch};
use system::{Custom, sampled};

pub(super) const KIND: Kind = Kind {
    keys: &["domain", "modes", "speed", "variables", "parameters", "flux", "source", "relaxation", "initial", "exact"],
    required_keys: &["variables"],
    ..Kind::new("custom", |problem, settings| Ok(Box::new(read::model(problem, settings)?)))
};

impl Model for Custom {
    fn traits(&self) -> Traits {
        Traits {
            exact: if self.exact.is_some() { Exact::OfEquations } else { Exact::Unknown },
            needs_noise_measured: true,
            conserved_fields: self.conserved_fields(),
            relaxation: self.relaxation(),
            ..Traits::new(self.modes.map_or(Grid::Cells(1), Grid::Modes), &self.names)
        }
    }

    fn identity(&self, _request: &Request) -> Identity {
        let Self { domain, modes, names, terms, initial, exact, speed: Speed { value, is_given }, omitted: _ } = self;
        let numbers = [domain.low, domain.high, *value];
        Identity::of(KIND.name).with_numbers(numbers).with((modes, names, terms, initial, exact, is_given))
    }

    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        if self.speed.value == 0.0 {
            return Err("this problem has no wave speed for `cfl` to refer to".into());
        }
        Ok(self.domain.length() / resolution.points() / self.speed.value)
    }

    fn size(&self, resolution: &Resolution) -> Size {
        let values = resolution.points() * self.names.len() as f64;
        Size {
            values,
            arrays: 40.0 + self.names.len() as f64,
            bytes: 0.0,
            stage_cost: 200.0 + values * if self.modes.is_some() { 60.0 } else { 15.0 },
        }
    }

    fn run(&self, request: &Request) -> Attempt<Outcome> {
        let (space, end) = (self.space(&request.level.resolution), request.level.interval.end);
        let x = space.points(self.domain.ends());
        let initial = sampled(&self.initial, &x, 0.0, request.epsilon);
        let for_solver = |field: &Expression| field.at(&[(EPSILON, request.epsilon)]).in_order(&[X, TIME]);
        let exact = self.exact.as_ref().map(|exact| exact.iter().map(for_solver).collect());
        let equations = self.equations_at(request.epsilon);
        let mut system =
            System::new(&equations, (self.domain.ends(), space), request.epsilon, &initial, end).with_exact(exact);
        // Only WENO splits its flux with the speed.
        let mut watch = self.modes.is_none().then(|| Watch::new(&equations, self.speed, &x, request.level.interval));
        let mut peaks = vec![0.0; self.names.len()];
        let mut observe = |y: &[f64]| {
            raise_peaks(&mut peaks, y);
            watch.iter_mut().for_each(|watch| watch.observe(y));
        };
        let solution =
            request.integrate(&mut system, Buffer::from(&initial[..]), self.names.len(), Some(&mut observe))?;
        let mut outcome = Outcome::solved(request, self.snapshot(space, &solution.y), &solution);
        outcome.warnings.extend(watch.map(Watch::verdict).transpose()?.flatten());
        // The unknowns that do not relax have no share in the rounding of Q/ε.
        let relaxing = peaks.iter().zip(&equations.relaxation).filter(|(_, q)| q.constant() != Some(0.0));
        let size = relaxing.map(|(peak, _)| *peak).fold(0.0, f64::max);
        outcome.rounding += Outcome::rounding_of_rate(request, system.largest_rate(), size) + system.solve_noise();
        if self.exact.is_some() {
            // Formulas in t are rounded as t is.
            outcome.rounding += 8.0 * f64::EPSILON * end / (end - request.level.interval.start);
        }
        outcome.peaks = peaks;
        if let (true, Some(exact), Some(snapshot)) = (request.wants_exact(), &self.exact, &outcome.solution) {
            system.exact(end, &mut vec![0.0; initial.len()])?;
            let values = sampled(exact, &self.points(snapshot), end, request.epsilon);
            let fields = self.names.iter().zip(values.chunks(snapshot.shape()[0]).map(<[f64]>::to_vec));
            outcome.exact = Some(Snapshot::on_line(snapshot.layout, snapshot.volume, fields));
        }
        Ok(outcome)
    }

    fn initial(&self, request: &Request) -> Option<Snapshot> {
        let space = self.space(&request.level.resolution);
        Some(self.snapshot(space, &sampled(&self.initial, &space.points(self.domain.ends()), 0.0, request.epsilon)))
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        match snapshot.layout {
            Layout::Nodes => imex_spectral::Basis::new(self.domain.ends(), 0).grid(snapshot.shape()[0]),
            _ => imex_weno::Cells::new(self.domain.ends(), snapshot.shape()[0]).centres(),
        }
    }

    fn warnings(&self, stiffest: &Request) -> Vec<String> {
        let (x, epsilon) = (self.probes(), stiffest.epsilon);
        let breach =
            subcharacteristic_breach(&self.equations_at(epsilon), &sampled(&self.initial, &x, 0.0, epsilon), &x);
        let breach = breach.map(|(x, speed, [low, high])| {
            format!(
                "the data breaks the subcharacteristic condition at x = {}: the equilibrium limit has the wave speed {}, outside \
                 the system's {} to {}, so expect instability at small ε",
                short(x),
                short(speed),
                short(low),
                short(high)
            )
        });
        let omitted = (!self.omitted.is_empty())
            .then(|| format!("`initial` leaves out {}, taken as 0; write 0 to confirm it", self.omitted.join(", ")));
        breach.into_iter().chain(omitted).collect()
    }

    /// With no waves, the points do not see each other, and any data will do.
    fn periodic_data(&self, epsilon: f64) -> Option<PeriodicData> {
        let fields = self.names.iter().cloned().zip(&self.initial);
        let fields = fields.map(|(name, field)| (name, field.at(&[(TIME, 0.0), (EPSILON, epsilon)])));
        let terms = self.terms.named(&self.names).filter(|(_, term)| term.depends_on(X));
        let terms = terms.map(|(name, term)| (name, self.on_initial_data(term, epsilon)));
        let has_waves = self.terms.flux.iter().any(|flux| flux.constant().is_none());
        has_waves.then(|| PeriodicData { domain: vec![self.domain], formulas: fields.chain(terms).collect() })
    }
}
