//! A study as a plain list of runs, with what each costs.

use crate::definition::Study;
use crate::definition::case::{Case, Comparison};
use crate::definition::measure::Measure;
use crate::definition::refinement::Level;
use crate::models::Attempt;
use crate::{catalogue, memory, text};
use imex_schemes::adaptive::Care;
use imex_schemes::{Buffer, Failure, Integration, Method, Observer, Problem, Real, Scheme, Solution, Startup};
use std::collections::HashSet;
use std::sync::LazyLock;

/// One case at one ε and one level.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) case: &'a Case,
    pub(crate) epsilon: f64,
    pub(crate) level: &'a Level,
    /// How accurate an `auto` start-up is.
    pub(crate) care: Care,
    /// The run stops as unstable once the solution is this many times as large as its data.
    pub(crate) growth_limit: Option<f64>,
}

/// The hash of all that determines a run's result, apart from the solver's build.
pub(crate) type Key = u128;

impl<'a> Run<'a> {
    pub(crate) fn new(case: &'a Case, epsilon: f64, level: &'a Level) -> Self {
        Self { case, epsilon, level, care: Care::USUAL, growth_limit: None }
    }

    /// The same run at another level.
    pub(crate) fn at<'b>(&self, level: &'b Level) -> Run<'b>
    where
        'a: 'b,
    {
        Run { level, ..*self }
    }

    pub(crate) fn scheme(&self) -> Attempt<&'a Scheme> {
        match &self.case.comparison {
            Comparison::Reference(level, Some(scheme)) if level.index == self.level.index => Ok(scheme),
            _ => self.case.scheme.as_ref().ok_or_else(|| Failure::Failed("an external solver has no scheme".into())),
        }
    }

    pub(crate) fn wants_exact(&self) -> bool {
        matches!(self.case.comparison, Comparison::Exact)
    }

    /// The start-up, with `auto` resolved.
    fn startup(&self) -> Startup {
        static HELPER: LazyLock<Option<Scheme>> = LazyLock::new(|| Some(catalogue::built_in("ars443").ok()?.scheme));
        match (&self.case.startup, &*HELPER) {
            (Some(chosen), _) => chosen.clone(),
            (None, Some(helper)) if !self.case.model.starts_exactly() => Startup::Graded(helper.clone(), self.epsilon),
            (None, _) => Startup::Exact,
        }
    }

    /// Integrates a problem, whose state is this many `fields` of equal length, with this run's settings.
    pub(crate) fn integrate<T: Real>(
        &self,
        problem: &mut dyn Problem<T>,
        initial: Buffer<T>,
        fields: usize,
        observer: Option<Observer<T>>,
    ) -> Attempt<Solution<T>> {
        let startup = self.startup();
        let mut integration = Integration::new(self.scheme()?, self.level.interval, &startup);
        (integration.startup_care, integration.fields) = (self.care, fields);
        if let Some(limit) = self.growth_limit {
            integration.bound = limit * initial.iter().map(|value| value.to_f64().abs()).fold(0.0, f64::max);
        }
        integration.run(problem, initial, observer)
    }

    /// By how much a rounding in one step shifts all later ones: 1/ρ′(1) for a multistep scheme, if that is over 1.
    pub(crate) fn rounding_gain(&self) -> f64 {
        match self.scheme().map(Scheme::method) {
            Ok(Method::Multistep { explicit, .. }) => {
                explicit.iter().map(|weight| weight.0).sum::<f64>().abs().recip().clamp(1.0, 1e3)
            }
            _ => 1.0,
        }
    }

    /// What a measured quantity is divided by.
    pub(crate) fn divisor(&self, measure: &Measure) -> f64 {
        let resolution = &self.level.resolution;
        let count = |count: Option<usize>| count.map_or(f64::NAN, |count| count as f64);
        measure.per.value(&[
            self.epsilon,
            self.level.interval.dt().0,
            count(resolution.cells().iter().max().copied()),
            count(resolution.modes()),
        ])
    }

    pub(crate) fn key(&self) -> Key {
        let case = self.case;
        let model = case.model.identity().unwrap_or_else(|| format!("only this case: {}", case.name));
        let model = model + &case.model.run_identity(self);
        let method = match (self.scheme(), self.startup()) {
            (Err(_), _) => format!("{:?}", (&case.label, self.level.index)),
            (Ok(scheme), _) if scheme.steps() == 1 && self.level.interval.start == 0.0 => {
                format!("{:?}", scheme.method())
            }
            (Ok(scheme), Startup::Substeps(helper, count)) => {
                format!("{:?}", (scheme.method(), helper.method(), count))
            }
            (Ok(scheme), startup) => format!("{:?}", (scheme.method(), scheme.order(), startup, self.care)),
        };
        let wanted = match &case.comparison {
            Comparison::Measure(measure) => format!("{:?}", (&measure.quantity, case.norm)),
            _ => self.wants_exact().to_string(),
        };
        let all =
            format!("{model} {method} {wanted} {:?}", (self.epsilon, self.level.interval, &self.level.resolution));
        xxhash_rust::xxh3::xxh3_128(all.as_bytes())
    }

    /// About how many substeps the start-up takes.
    pub(crate) fn substeps(&self) -> f64 {
        self.scheme().map_or(0.0, |scheme| self.startup().substeps(scheme, &self.level.interval))
    }

    /// The arrays that the start-up holds, and how many stages it takes.
    fn startup_demands(&self) -> (usize, f64) {
        match (self.startup(), self.substeps()) {
            (Startup::Ramp, _) => (self.scheme().map_or(0, |scheme| 2 * scheme.steps()), 0.0),
            (_, 0.0) => (0, 0.0),
            (Startup::Substeps(helper, _), substeps) => (helper.stages(), substeps * helper.stages() as f64),
            (Startup::Graded(helper, _), substeps) => (helper.stages() + 3, substeps * helper.stages() as f64),
            _ => (0, 0.0),
        }
    }

    /// About the nanoseconds that the run takes on one thread.
    pub(crate) fn cost(&self) -> f64 {
        let stages = self.scheme().map_or(1, Scheme::stages) as f64 * self.level.interval.steps as f64;
        (stages + self.startup_demands().1) * self.case.model.size(&self.level.resolution).stage_cost
    }

    /// The bytes that the run needs at its peak.
    pub(crate) fn memory(&self) -> f64 {
        let size = self.case.model.size(&self.level.resolution);
        // Each stepper holds y and at most one register for each step or stage.
        let steppers = self.scheme().map_or(0, |scheme| scheme.steps() + scheme.stages()) + self.startup_demands().0;
        8.0 * size.values * (size.arrays + steppers as f64) + size.bytes
    }
}

impl Case {
    /// The runs on the grid of ε and levels, the reference runs included.
    pub(crate) fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        let reference = if let Comparison::Reference(level, _) = &self.comparison { Some(level) } else { None };
        self.epsilons.values.iter().flat_map(move |&epsilon| {
            self.levels.iter().chain(reference).map(move |level| Run::new(self, epsilon, level))
        })
    }
}

/// The distinct runs of a study, the longest first.
pub(crate) fn runs(study: &Study) -> Vec<Run<'_>> {
    let mut seen = HashSet::new();
    let distinct = study.cases.iter().flat_map(Case::runs).filter(|run| seen.insert(run.key()));
    let mut costed: Vec<(f64, Run)> = distinct.map(|run| (run.cost(), run)).collect();
    costed.sort_by(|a, b| b.0.total_cmp(&a.0));
    costed.into_iter().map(|(_, run)| run).collect()
}

/// Deals runs that are sorted longest first into shares of about equal cost.
pub(crate) fn shares<'a>(runs: &[Run<'a>], count: usize) -> Vec<Vec<Run<'a>>> {
    let mut shares: Vec<(f64, Vec<Run>)> = vec![(0.0, Vec::new()); count.min(runs.len())];
    for run in runs {
        if let Some((load, share)) = shares.iter_mut().min_by(|a, b| a.0.total_cmp(&b.0)) {
            *load += run.cost();
            share.push(*run);
        }
    }
    shares.into_iter().map(|(_, share)| share).collect()
}

pub(crate) fn peak_memory(case: &Case) -> f64 {
    case.runs().take(case.levels.len() + 1).map(|run| run.memory()).fold(0.0, f64::max)
}

pub(crate) fn check_memory(case: &Case) -> Result<(), String> {
    let needed = peak_memory(case);
    let limit = memory::limit();
    if needed <= limit.bytes {
        return Ok(());
    }
    Err(format!(
        "the plan is too large: its finest run needs {} of memory, and {} {}; take fewer `levels` or a coarser grid, \
         or {}",
        text::bytes(needed),
        limit.source,
        text::bytes(limit.bytes),
        limit.cure
    ))
}
