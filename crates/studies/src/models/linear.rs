//! `model: linear`: uₜ + vₓ = 0, vₜ + uₓ = σ(bu − v)/ε by the Fourier-Galerkin method.

use super::consistency::InitialData;
use super::{Attempt, Grid, Kind, Model, Refusal, Settings, Size, data};
use crate::definition::case::Case;
use crate::definition::measure::Quantity;
use crate::definition::refinement::{MAX_MODES, Resolution};
use crate::fault::Result;
use crate::input::section::Section;
use crate::plan::Run;
use crate::run::outcome::Outcome;
use crate::snapshot::{Layout, Snapshot};
use crate::text::short;
use imex_formula::{Formula, Scope};
use imex_schemes::{Observer, Quad, Real, Solution};
use imex_spectral::{Basis, ConstantSystem, Galerkin, VariableOperator, VariableSystem};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

pub(super) const KIND: Kind = Kind {
    name: "linear",
    keys: &["domain", "modes", "b", "sigma", "initial"],
    highest_consistency: 2,
    has_double_double: true,
    read,
};

pub(super) const ONLY_CONSTANT: &str =
    "`double-double` is for the linear model with constant b and sigma; use `double`";

pub(super) struct Linear {
    pub(super) domain: [f64; 2],
    modes: usize,
    b: Formula,
    sigma: Formula,
    pub(super) data: InitialData,
    pub(super) double_double: bool,
    /// For variable coefficients, by the number of modes.
    operators: Mutex<HashMap<usize, Arc<VariableOperator>>>,
}

fn read(problem: &Section, settings: &Settings) -> Result<Box<dyn Model>> {
    let (domain, scope) = (data::interval(problem.require("domain")?)?, Scope::new(&["x"]));
    let b = problem.require("b")?.formula(&scope)?;
    data::check_finite(&b, &[domain], "b", problem.place("b"))?;
    let (size, point) = data::magnitude(&b, &[domain]);
    if size >= 1.0 - 1e-15 {
        return Err(problem.place("b").fault(format!(
            "|b| is {} at {}; the subcharacteristic condition needs |b| < 1 everywhere",
            short(size),
            data::place(point, 1)
        )));
    }
    data::check_finite(&b.derivative(0), &[domain], "the derivative of b", problem.place("b"))?;
    if !b.is_smooth_in(1) || data::seam_warning(&b, domain, "b").is_some() {
        // The Galerkin form holds b′, and the derivative of a formula misses a jump.
        let steps = Basis::new(domain, 0)
            .grid(1 << 16)
            .into_iter()
            .chain([domain[0]])
            .map(|x| b.value(&[x]))
            .collect::<Vec<_>>();
        let steepest = data::magnitude(&b.derivative(0), &[domain]).0 * (domain[1] - domain[0]) / f64::from(1 << 16);
        if steps.windows(2).any(|pair| (pair[1] - pair[0]).abs() > 2.0 * steepest + 1e-8) {
            return Err(problem
                .place("b")
                .fault("b jumps, inside the domain or where its ends meet; give a continuous periodic b"));
        }
    }
    let sigma = problem.optional("sigma", |node| node.formula(&scope))?.unwrap_or(Formula::number(1.0));
    data::check_positive(&sigma, &[domain], "sigma", problem.place("sigma"))?;
    let equilibrium = b.substitute(&[Formula::variable(1)]) * &Formula::variable(0);
    let model = Linear {
        domain,
        modes: problem.require("modes")?.count(1, MAX_MODES)?,
        data: InitialData::read(problem.require("initial")?, domain, [&equilibrium, &sigma], settings)?,
        b,
        sigma,
        double_double: settings.double_double.is_some(),
        operators: Mutex::default(),
    };
    match settings.double_double {
        Some(node) if model.constants().is_none() => Err(node.fault(ONLY_CONSTANT)),
        _ => Ok(Box::new(model)),
    }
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
    run: &Run,
    system: &mut dyn Galerkin<T>,
    observer: Option<Observer<T>>,
) -> Attempt<Solution<T>> {
    let initial = system.initial();
    run.integrate(system, initial, 2, observer)
}

impl Linear {
    /// b and σ, if neither depends on x.
    pub(super) fn constants(&self) -> Option<(f64, f64)> {
        self.b.constant().zip(self.sigma.constant())
    }

    pub(super) fn with_system<K: Task>(
        &self,
        modes: usize,
        epsilon: f64,
        double_double: bool,
        task: K,
    ) -> Attempt<K::Output> {
        let (basis, initial) = (Basis::new(self.domain, modes), [&self.data.u, &self.data.deviation(epsilon)]);
        match self.constants() {
            Some((b, sigma)) if double_double => {
                task.on(&mut *ConstantSystem::<Quad>::new(basis, b, epsilon / sigma, initial).boxed())
            }
            Some((b, sigma)) => task.on(&mut *ConstantSystem::<f64>::new(basis, b, epsilon / sigma, initial).boxed()),
            None => {
                let mut operators = self.operators.lock().unwrap_or_else(PoisonError::into_inner);
                let operator = match operators.get(&modes) {
                    Some(operator) => operator.clone(),
                    None => Arc::new(VariableOperator::new(basis, &self.b, &self.sigma)?),
                };
                operators.insert(modes, operator.clone());
                drop(operators);
                task.on(&mut VariableSystem::new(&operator, epsilon, initial))
            }
        }
    }

    pub(super) fn modes_of(&self, run: &Run) -> usize {
        run.level.resolution.modes().unwrap_or(self.modes)
    }

    /// Enough points to integrate the square of a solution exactly, and to find its largest value closely.
    pub(super) fn sample_points(modes: usize) -> usize {
        (6 * modes).next_power_of_two().max(256)
    }

    pub(super) fn snapshot(&self, fields: impl IntoIterator<Item = Vec<f64>>) -> Snapshot {
        let fields: Vec<Vec<f64>> = fields.into_iter().collect();
        let points = fields[0].len();
        Snapshot::new(
            Layout::Nodes,
            &[points],
            (self.domain[1] - self.domain[0]) / points as f64,
            ["u", "v"].into_iter().zip(fields),
        )
    }
}

struct Solve<'a>(&'a Linear, &'a Run<'a>);

impl Task for Solve<'_> {
    type Output = Outcome;

    fn on<T: Real>(self, system: &mut dyn Galerkin<T>) -> Attempt<Outcome> {
        let Self(model, run) = self;
        let (initial, modes, solution) = (system.initial(), model.modes_of(run), integrate(run, system, None)?);
        let sample = |y: &[T]| system.sample(&doubles(y), Linear::sample_points(modes));
        let exact =
            (run.wants_exact() || model.double_double).then(|| system.evolve(run.level.interval.end.into(), &initial));
        let mut snapshot = model.snapshot(sample(&solution.y));
        if let Some(exact) = exact.as_ref().filter(|_| model.double_double) {
            // A double holds the exact solution and another the error, which is then not lost in rounding.
            let error: Vec<T> = solution.y.iter().zip(exact.iter()).map(|(&y, &exact)| y - exact).collect();
            snapshot = model.snapshot(sample(exact));
            snapshot.fields.iter_mut().zip(sample(&error)).for_each(|(field, low)| field.low = low);
        }
        let mut outcome = Outcome::solved(run, snapshot, &solution);
        outcome.exact = exact.filter(|_| run.wants_exact()).map(|exact| model.snapshot(sample(&exact)));
        if model.constants().is_none() {
            // The exact solution is then computed in doubles, which round the phase of each wave.
            outcome.rounding += 100.0 * f64::EPSILON * run.level.interval.end / (model.domain[1] - model.domain[0]);
        }
        Ok(outcome)
    }
}

/// The solution at t = 0 on this many points.
struct Initial<'a>(&'a Linear, usize);

impl Task for Initial<'_> {
    type Output = Snapshot;

    fn on<T: Real>(self, system: &mut dyn Galerkin<T>) -> Attempt<Snapshot> {
        Ok(self.0.snapshot(system.sample(&doubles(&system.initial()), self.1)))
    }
}

impl Model for Linear {
    fn identity(&self) -> Option<String> {
        Some(format!("linear {:?}", (self.domain, &self.b, &self.sigma, &self.data, self.double_double)))
    }

    fn grid(&self) -> Grid {
        Grid::Modes(self.modes)
    }

    fn fields(&self) -> Vec<String> {
        vec!["u".into(), "v".into()]
    }

    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        Ok((self.domain[1] - self.domain[0]) / resolution.points())
    }

    fn size(&self, resolution: &Resolution) -> Size {
        let values = 2.0 * resolution.points();
        match self.constants() {
            Some(_) => Size {
                values,
                arrays: 60.0,
                bytes: 0.0,
                stage_cost: values * if self.double_double { 20.0 } else { 1.0 },
            },
            None => Size { values, arrays: 60.0, bytes: 64.0 * values * values, stage_cost: 0.3 * values * values },
        }
    }

    fn run(&self, run: &Run) -> Attempt<Outcome> {
        self.with_system(self.modes_of(run), run.epsilon, self.double_double, Solve(self, run))
    }

    fn initial(&self, run: &Run) -> Option<Snapshot> {
        let modes = self.modes_of(run);
        self.with_system(modes, run.epsilon, false, Initial(self, Self::sample_points(modes))).ok()
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        Basis::new(self.domain, self.modes).grid(snapshot.shape[0])
    }

    fn has_exact(&self) -> bool {
        true
    }

    fn starts_exactly(&self) -> bool {
        true
    }

    fn warnings(&self, _case: &Case) -> Vec<String> {
        data::seam_warning(&self.data.u, self.domain, "u").into_iter().collect()
    }

    fn can_measure(&self, quantity: &Quantity, case: &Case) -> Refusal<()> {
        super::linear_measures::check(self, quantity, case)
    }

    fn measure(&self, run: &Run, quantity: &Quantity) -> Attempt<Outcome> {
        super::linear_measures::measure(self, run, quantity)
    }
}
