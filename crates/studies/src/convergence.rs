//! Studies of a problem that is written in Rust.

use crate::definition::Study;
use crate::definition::case::{Case, Comparison};
use crate::definition::epsilon::Epsilons;
use crate::definition::expectation::Expectation;
use crate::definition::refinement::{Level, MAX_STEPS, Resolution};
use crate::fault::{Fault, Result};
use crate::models::{Attempt, Grid, Model, Refusal, Size};
use crate::plan::Run;
use crate::report::{self, Data, summary};
use crate::results::Results;
use crate::run::outcome::{Outcome, raise_peaks};
use crate::snapshot::{Layout, Norm, Snapshot};
use crate::verdict::{self, Verdict};
use imex_schemes::{Buffer, Interval, Problem, Scheme};
use std::path::Path;

/// A self-convergence study in Δt of your own [`Problem`], from t = 0, with the `auto` start-up.
///
/// The error is the root mean square of the difference between the final states of successive levels.
#[derive(Clone, Debug)]
pub struct Convergence {
    scheme: Scheme,
    end: f64,
    steps: usize,
    levels: usize,
    epsilons: Vec<f64>,
}

impl Convergence {
    /// A study to the time `end`, whose coarsest level has this many `steps`.
    /// It has five levels, and two ε for each decade from 1e-7 to 1.
    pub fn new(scheme: Scheme, end: f64, steps: usize) -> Self {
        Self { scheme, end, steps, levels: 5, epsilons: Epsilons::range(1e-7, 1.0, 2.0).values }
    }

    /// Sets the number of runs at each ε. An order needs at least four.
    pub fn levels(self, levels: usize) -> Self {
        Self { levels, ..self }
    }

    /// Sets the relaxation times.
    pub fn epsilons(self, epsilons: impl IntoIterator<Item = f64>) -> Self {
        Self { epsilons: epsilons.into_iter().collect(), ..self }
    }

    /// Does the runs in parallel. `build` makes the problem at an ε, and its state at t = 0.
    ///
    /// # Errors
    /// If a setting is out of range, or no temporary folder can be written. A run that is unstable or fails is
    /// no error: it fails the verdict.
    pub fn run<P: Problem + 'static>(
        self,
        build: impl Fn(f64) -> (P, Vec<f64>) + Send + Sync + 'static,
    ) -> Result<Orders> {
        let Self { scheme, end, steps, levels, epsilons } = self;
        let usable = !epsilons.is_empty() && epsilons.iter().all(|epsilon| (0.0..1e100).contains(epsilon));
        if !(usable
            && (1e-100..1e100).contains(&end)
            && (scheme.steps()..1 << 30).contains(&steps)
            && (1..=30).contains(&levels))
        {
            let message =
                format!("a study needs end > 0, at least {} steps, 1 to 30 levels, and some ε ≥ 0", scheme.steps());
            return Err(Fault::Input(message));
        }
        if steps << (levels - 1) > MAX_STEPS {
            return Err(Fault::Input(format!(
                "the finest level is over the limit of {MAX_STEPS} steps; take fewer levels"
            )));
        }
        let (name, coarsest) = (
            scheme.name().to_owned(),
            Level { index: 0, interval: Interval::new(0.0, end, steps), resolution: Resolution::None },
        );
        let case = Case {
            name: name.clone(),
            label: name.clone(),
            scheme: Some(scheme),
            model: Box::new(InRust(build)),
            epsilons: Epsilons::listed(epsilons),
            levels: (0..levels).map(|halvings| coarsest.refined(halvings, false)).collect(),
            startup: None,
            comparison: Comparison::Finer,
            norm: Norm::L2,
            fields: Vec::new(),
            expectation: None,
            resolved: serde_json::Value::Null,
        };
        case.check_limit(case.epsilons.values[0]).map_err(Fault::Input)?;
        let study = Study {
            title: name,
            source: Default::default(),
            warnings: case.warnings(),
            cases: vec![case],
            figures: None,
        };
        Orders::new(crate::errors::compute_afresh(&study)?)
    }
}

fn snapshot(y: Vec<f64>) -> Snapshot {
    Snapshot::new(Layout::Nodes, &[y.len()], 1.0 / y.len().max(1) as f64, [("y", y)])
}

struct InRust<F>(F);

impl<P: Problem, F: Fn(f64) -> (P, Vec<f64>) + Send + Sync> Model for InRust<F> {
    fn identity(&self) -> Option<String> {
        None
    }

    fn grid(&self) -> Grid {
        Grid::Unknown
    }

    fn fields(&self) -> Vec<String> {
        vec!["y".into()]
    }

    fn crossing_time(&self, _resolution: &Resolution) -> Refusal<f64> {
        Err("this problem has no known grid".into())
    }

    fn size(&self, _resolution: &Resolution) -> Size {
        Size { values: 0.0, arrays: 0.0, bytes: 0.0, stage_cost: 1.0 }
    }

    fn run(&self, run: &Run) -> Attempt<Outcome> {
        let ((mut problem, initial), mut peaks) = (self.0(run.epsilon), vec![0.0]);
        let solution =
            run.integrate(&mut problem, Buffer::from(&initial[..]), 1, Some(&mut |y| raise_peaks(&mut peaks, y)))?;
        Ok(Outcome { peaks, ..Outcome::solved(run, snapshot(solution.y.to_vec()), &solution) })
    }

    fn initial(&self, run: &Run) -> Option<Snapshot> {
        Some(snapshot(self.0(run.epsilon).1))
    }

    fn needs_noise_measured(&self) -> bool {
        true
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        (0..snapshot.shape[0]).map(|index| index as f64).collect()
    }
}

/// What a [`Convergence`] study found. It prints as tables of the errors and the orders.
#[derive(Clone, Debug)]
pub struct Orders {
    results: Results,
    uniform: Option<f64>,
    worst: Option<(f64, f64)>,
    tables: String,
}

impl Orders {
    fn new(results: Results) -> Result<Self> {
        let orders = crate::fit::Orders::fit(&results.rows.iter().collect::<Vec<_>>())?;
        let tables = format!(
            "{}\n\n{}",
            summary::levels(&orders.uniform).plain(),
            summary::by_epsilon(&orders.by_epsilon).plain()
        );
        let sound = orders.uniform.is_conclusive() && !results.rows.iter().any(|row| row.status.is_broken());
        let (uniform, worst) = (orders.uniform.order.filter(|_| sound), orders.worst().filter(|_| sound));
        Ok(Self { uniform, worst: worst.and_then(|(order, epsilon)| Some((order, epsilon?))), tables, results })
    }

    /// The order of the largest error over ε. `None` if a run broke, or too few levels are usable.
    pub fn uniform_order(&self) -> Option<f64> {
        self.uniform
    }

    /// The least order at a single ε, and that ε; `None` as for the uniform order.
    pub fn worst_order(&self) -> Option<(f64, f64)> {
        self.worst
    }

    fn judge(&self, order: f64, tolerance: f64) -> (Verdict, String) {
        let mut results = self.results.clone();
        results.provenance.cases[0].expectation =
            Some(Expectation { slope: Some((order, tolerance)), ..Expectation::default() });
        match verdict::judge(&results) {
            _ if !(order + tolerance).is_finite() => (Verdict::Inconclusive, "the expected order is not finite".into()),
            Ok(cases) => (cases[0].verdict.unwrap_or(Verdict::Inconclusive), cases[0].note.clone()),
            Err(fault) => (Verdict::Inconclusive, fault.to_string()),
        }
    }

    /// Whether the uniform order is `order`, within `tolerance`, by the rules of `studies run`.
    pub fn verdict(&self, order: f64, tolerance: f64) -> Verdict {
        self.judge(order, tolerance).0
    }

    /// For tests.
    ///
    /// # Panics
    /// Unless the [`verdict`](Self::verdict) is a pass, with the reason and the tables.
    #[track_caller]
    pub fn assert_uniform_order(&self, order: f64, tolerance: f64) {
        let (verdict, reason) = self.judge(order, tolerance);
        assert!(
            verdict == Verdict::Pass,
            "uniform order {order} ± {tolerance}: {}: {reason}\n\n{self}",
            verdict.name()
        );
    }

    /// Writes the tables, figures and report that `studies run` would.
    ///
    /// # Errors
    /// If the folder cannot be written, or holds a file of yours that would be replaced.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        report::publish(&self.results, &verdict::judge(&self.results)?, folder.as_ref(), Data::Written)
    }
}

impl std::fmt::Display for Orders {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.tables)
    }
}
