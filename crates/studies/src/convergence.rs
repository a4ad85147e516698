//! Studies of a problem that is written in Rust.

use crate::definition::case::{Case, Comparison};
use crate::definition::epsilon::{Epsilons, parameter_named};
use crate::definition::fast_modes::{self, FastModes};
use crate::definition::read_case::{BUDGET_RULE, MAX_BUDGET};
use crate::definition::study::Study;
use crate::definition::times::Ends;
use crate::findings::Findings;
use crate::interface::level::{Level, MAX_STEPS, Refining, Resolution, Times};
use crate::interface::model::Model;
use crate::interface::variables::EPSILON;
use crate::models::in_rust::InRust;
use crate::pipeline;
use crate::scheme::entry::Entry;
use imex_input::{Fault, Result};
use imex_orders::norm::Norm;
use imex_orders::results::Results;
use imex_orders::verdict::{self, Verdict};
use imex_report::summary;
use imex_schemes::{Problem, Scheme};
use std::path::Path;

/// A self-convergence study in Δt of your own [`Problem`], from t = 0, with the `auto` start-up.
///
/// The error is the root mean square of the difference between the final states of successive levels.
///
/// ```
/// use imex_studies::{Convergence, Failure, Problem, Verdict};
///
/// /// u′ = −v, v′ = μ(sin u − v), which is stiff for a large μ.
/// struct Relaxing {
///     mu: f64,
/// }
///
/// impl Problem for Relaxing {
///     fn explicit(&mut self, _t: f64, y: &[f64], out: &mut [f64]) {
///         out.copy_from_slice(&[-y[1], 0.0]);
///     }
///
///     fn solve(&mut self, _t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
///         let rate = h * self.mu;
///         z.copy_from_slice(&[known[0], (known[1] + rate * known[0].sin()) / (1.0 + rate)]);
///         Ok(())
///     }
/// }
///
/// let orders = Convergence::new(imex_studies::scheme("ARS(4,4,3)")?, 1.0, 20)
///     .stiffness("mu", [1.0, 1e2, 1e4, 1e8])
///     .relaxation_time("1/mu")
///     .levels(4)
///     .run(|mu| (Relaxing { mu }, vec![1.0, 1f64.sin()]))?;
/// // The scheme has classical order 3, and loses one.
/// assert_eq!(orders.verdict(3.0, 0.15), Verdict::Fail);
/// orders.assert_uniform_order(2.0, 0.15);
/// assert!(orders.cautions().is_empty());
/// # Ok::<(), imex_studies::Fault>(())
/// ```
#[derive(Clone, Debug)]
pub struct Convergence {
    scheme: Scheme,
    end: f64,
    steps: usize,
    levels: usize,
    epsilons: Vec<f64>,
    search: bool,
    audit: bool,
    /// `None` for a problem that has no parameter.
    name: Option<String>,
    relaxation_time: Option<String>,
    budget: Option<f64>,
}

impl Convergence {
    /// A study to the time `end`, whose coarsest level has this many `steps`.
    /// It has five levels, and two ε for each decade from 1e-7 to 1.
    pub fn new(scheme: Scheme, end: f64, steps: usize) -> Self {
        Self {
            scheme,
            end,
            steps,
            levels: 5,
            epsilons: Epsilons::range(1e-7, 1.0, 2.0).values,
            search: false,
            audit: true,
            name: Some(EPSILON.into()),
            relaxation_time: None,
            budget: None,
        }
    }

    /// Sets the number of runs at each ε. An order needs at least four, or three with the audit.
    pub fn levels(self, levels: usize) -> Self {
        Self { levels, ..self }
    }

    /// Sets the values of the stiffness parameter.
    pub fn epsilons(self, epsilons: impl IntoIterator<Item = f64>) -> Self {
        Self { epsilons: epsilons.into_iter().collect(), ..self }
    }

    /// Sets them, and what figures, messages and formulas call the parameter.
    pub fn stiffness(self, name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        Self { name: Some(name.into()), ..self.epsilons(values) }
    }

    /// Makes it a plain study of the classical order. The problem is built with the value 1, which it should ignore.
    pub fn without_stiffness(self) -> Self {
        Self { name: None, ..self }
    }

    /// Says in what time the fast mode relaxes, as a formula in the parameter such as `1/mu`. Without that, the audit scans the
    /// range for it.
    pub fn relaxation_time(self, formula: &str) -> Self {
        Self { relaxation_time: Some(formula.into()), ..self }
    }

    /// Limits all further work to this multiple of that of the study's own runs. It is 20 by default.
    pub fn budget(self, multiple: f64) -> Self {
        Self { budget: Some(multiple), ..self }
    }

    /// Sets whether to look between the values of the parameter for the largest error at each level, as `search: true` does
    /// in a study file. The worst ε moves with Δt, so a fixed list can miss it.
    pub fn search(self, search: bool) -> Self {
        Self { search, ..self }
    }

    /// Sets whether further runs check the premises of the verdict. They do by default.
    pub fn audit(self, audit: bool) -> Self {
        Self { audit, ..self }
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
        let Self { scheme, end, steps, levels, epsilons, search, audit, name, relaxation_time, budget } = self;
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
        if budget.is_some_and(|multiple| !(0.0..=MAX_BUDGET).contains(&multiple)) {
            return Err(Fault::Input(BUDGET_RULE.into()));
        }
        let epsilons = match name.as_deref().map(parameter_named).transpose().map_err(Fault::Input)? {
            Some(parameter) => Epsilons { parameter, search, ..Epsilons::listed(epsilons) },
            None => Epsilons::absent(),
        };
        let times = relaxation_time.filter(|_| name.is_some()).map(|text| fast_modes::parsed_times(&text, &epsilons));
        let fast_modes = FastModes::stated(times.transpose().map_err(Fault::Input)?);
        let unstable_from = name.and(fast_modes.unstable_from(&scheme));
        let (name, coarsest) =
            (scheme.name().to_owned(), Level::coarsest(Times { start: 0.0, end }, steps, Resolution::None));
        let model = InRust(build);
        let case = Case {
            name: name.clone(),
            label: name.clone(),
            scheme_note: None,
            scheme_warnings: Entry::of(scheme.clone()).warnings(),
            scheme: Some(scheme),
            traits: model.traits(),
            model: Box::new(model),
            epsilons,
            fast_modes,
            unstable_from,
            has_fast_waves: false,
            budget,
            ends: Ends::fixed(Times { start: 0.0, end }),
            levels: (0..levels).map(|halvings| coarsest.refined(halvings, Refining::Time)).collect(),
            startup: None,
            comparison: Comparison::Finer,
            norm: Norm::L2,
            fields: Vec::new(),
            expectation: None,
            is_audited: audit,
            most_chosen_levels: None,
            is_in_space: false,
            cautions: Vec::new(),
            written: None,
        };
        case.check_epsilon(case.epsilons.values[0]).map_err(Fault::Input)?;
        let study = Study {
            title: name,
            file_name: String::new(),
            text: String::new(),
            warnings: case.warnings(),
            cases: vec![case],
            figures: None,
            style: Default::default(),
        };
        Orders::new(pipeline::afresh(study)?)
    }
}

/// What a [`Convergence`] study found. It prints as tables of the errors and the orders.
#[derive(Clone, Debug)]
pub struct Orders {
    findings: Findings,
    uniform: Option<f64>,
    worst: Option<(f64, f64)>,
    cautions: Vec<String>,
    tables: String,
}

impl Orders {
    fn new(results: Results) -> Result<Self> {
        let cases = verdict::judge(&results)?;
        let (case, orders) = (&cases[0], cases[0].orders().expect("a problem in Rust measures errors"));
        let tables = [
            summary::levels(&orders.uniform, case.info).plain(),
            summary::by_epsilon(&orders.by_epsilon, case.info).plain(),
        ];
        let words =
            Some(case.note.clone()).filter(|note| !note.is_empty()).into_iter().chain(summary::cautions(&cases));
        let tables = Vec::from_iter(tables.into_iter().chain(words)).join("\n\n");
        let sound = case.is_sound();
        let (uniform, worst) = (case.uniform_order().filter(|_| sound), orders.worst().filter(|_| sound));
        let (worst, cautions) = (worst.and_then(|worst| Some((worst.order, worst.epsilon?))), case.cautions.clone());
        Ok(Self { uniform, worst, cautions, tables, findings: Findings::of(results) })
    }

    /// The order of the largest error over ε, as the audit has confirmed or corrected it. `None` if a run broke, or
    /// too few levels are usable.
    pub fn uniform_order(&self) -> Option<f64> {
        self.uniform
    }

    /// What could not be checked, each with its cure. A sound study has none.
    pub fn cautions(&self) -> &[String] {
        &self.cautions
    }

    /// The least order at a single ε, and that ε; `None` as for the uniform order.
    pub fn worst_order(&self) -> Option<(f64, f64)> {
        self.worst
    }

    fn judge(&self, order: f64, tolerance: f64) -> (Verdict, String) {
        let held = self.findings.hold_to(order, tolerance, false);
        held.unwrap_or_else(|fault| (Verdict::Inconclusive, fault.to_string()))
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
        self.findings.write(folder.as_ref())
    }
}

impl std::fmt::Display for Orders {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.tables)
    }
}
