//! The Galerkin system of the linear model, in either precision.

use crate::interface::outcome::Outcome;
use crate::interface::request::{Attempt, Request};
use crate::interface::variables::X;
use crate::models::consistency::InitialData;
use crate::models::data::sample_points;
use crate::solution::snapshot::{Layout, Snapshot};
use imex_formula::Expression;
use imex_input::Span;
use imex_schemes::{Observer, Quad, Real, Solution};
use imex_spectral::{Basis, ConstantSystem, Galerkin, VariableOperator, VariableSystem};
use ndarray::Array1;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

pub(super) struct Linear {
    pub(super) domain: Span,
    pub(super) modes: usize,
    pub(super) b: Expression,
    pub(super) sigma: Expression,
    pub(super) sigma_range: Span,
    pub(super) data: InitialData,
    pub(super) double_double: bool,
    /// For variable coefficients, by the number of modes.
    pub(super) operators: Mutex<HashMap<usize, Arc<VariableOperator>>>,
}

/// The coefficients of a problem in which neither depends on x.
pub(super) struct Constants {
    pub(super) b: f64,
    pub(super) sigma: f64,
}

/// Something to do with the Galerkin system, in whichever precision it has.
pub(super) trait Task {
    type Output;

    fn on<T: Real>(self, system: &mut dyn Galerkin<T>) -> Attempt<Self::Output>;
}

pub(super) fn doubles<T: Real>(values: &[T]) -> Vec<f64> {
    values.iter().map(|value| value.to_f64()).collect()
}

pub(super) fn integrate<T: Real>(
    request: &Request,
    system: &mut dyn Galerkin<T>,
    observer: Option<Observer<T>>,
) -> Attempt<Solution<T>> {
    let initial = system.initial();
    request.integrate(system, (initial, None), 2, observer)
}

impl Linear {
    pub(super) fn constants(&self) -> Option<Constants> {
        Some(Constants { b: self.b.constant()?, sigma: self.sigma.constant()? })
    }

    pub(super) fn basis(&self, modes: usize) -> Basis {
        Basis::new(self.domain.ends(), modes)
    }

    pub(super) fn with_system<K: Task>(
        &self,
        modes: usize,
        epsilon: f64,
        double_double: bool,
        task: K,
    ) -> Attempt<K::Output> {
        let initial = [&self.data.u, &self.data.deviation(epsilon)].map(|field| field.in_order(&[X]));
        let (basis, initial) = (self.basis(modes), initial.each_ref());
        match self.constants() {
            Some(Constants { b, sigma }) if double_double => {
                task.on(&mut *ConstantSystem::<Quad>::new(basis, b, epsilon / sigma, initial).boxed())
            }
            Some(Constants { b, sigma }) => {
                task.on(&mut *ConstantSystem::<f64>::new(basis, b, epsilon / sigma, initial).boxed())
            }
            None => {
                let mut operators = self.operators.lock().unwrap_or_else(PoisonError::into_inner);
                let operator = match operators.get(&modes) {
                    Some(operator) => operator.clone(),
                    None => Arc::new(VariableOperator::new(basis, &self.b.in_order(&[X]), &self.sigma.in_order(&[X]))?),
                };
                operators.insert(modes, operator.clone());
                drop(operators);
                task.on(&mut VariableSystem::new(&operator, epsilon, initial))
            }
        }
    }

    pub(super) fn modes_of(&self, request: &Request) -> usize {
        request.level.resolution.modes().unwrap_or(self.modes)
    }

    pub(super) fn solve(&self, request: &Request) -> Attempt<Outcome> {
        self.with_system(self.modes_of(request), request.epsilon, self.double_double, Solve { model: self, request })
    }

    pub(super) fn at_start(&self, request: &Request) -> Attempt<Snapshot> {
        let modes = self.modes_of(request);
        self.with_system(modes, request.epsilon, false, Initial { model: self, points: sample_points(modes) })
    }

    pub(super) fn snapshot(&self, fields: impl IntoIterator<Item = Vec<f64>>) -> Snapshot {
        let fields: Vec<Vec<f64>> = fields.into_iter().collect();
        Snapshot::on_line(
            Layout::Nodes,
            self.domain.length() / fields[0].len() as f64,
            ["u", "v"].into_iter().zip(fields),
        )
    }
}

struct Solve<'a> {
    model: &'a Linear,
    request: &'a Request<'a>,
}

impl Task for Solve<'_> {
    type Output = Outcome;

    fn on<T: Real>(self, system: &mut dyn Galerkin<T>) -> Attempt<Outcome> {
        let Self { model, request } = self;
        let (initial, modes, solution) = (system.initial(), model.modes_of(request), integrate(request, system, None)?);
        let sample = |y: &[T]| system.sample(&doubles(y), sample_points(modes));
        let exact = (request.wants_exact() || model.double_double)
            .then(|| system.evolve(request.level.interval.end.into(), &initial));
        let mut snapshot = model.snapshot(sample(&solution.y));
        if let Some(exact) = exact.as_ref().filter(|_| model.double_double) {
            // A double holds the exact solution and another the error, which is then not lost in rounding.
            let error: Vec<T> = solution.y.iter().zip(exact.iter()).map(|(&y, &exact)| y - exact).collect();
            snapshot = model.snapshot(sample(exact));
            snapshot
                .fields
                .iter_mut()
                .zip(sample(&error))
                .for_each(|(field, low)| field.low = Array1::from(low).into_dyn());
        }
        let mut outcome = Outcome::solved(request, snapshot, &solution);
        outcome.exact = exact.filter(|_| request.wants_exact()).map(|exact| model.snapshot(sample(&exact)));
        if model.constants().is_none() {
            // The exact solution is then computed in doubles, which round the phase of each wave.
            outcome.rounding += 100.0 * f64::EPSILON * request.level.interval.end / model.domain.length();
        }
        Ok(outcome)
    }
}

/// The solution at t = 0 on this many points.
struct Initial<'a> {
    model: &'a Linear,
    points: usize,
}

impl Task for Initial<'_> {
    type Output = Snapshot;

    fn on<T: Real>(self, system: &mut dyn Galerkin<T>) -> Attempt<Snapshot> {
        Ok(self.model.snapshot(system.sample(&doubles(&system.initial()), self.points)))
    }
}
