//! One run, as a model is asked for it.

use super::identity::Identity;
use super::level::Level;
use super::quantity::Quantity;
use crate::host::stop;
use imex_orders::norm::Norm;
use imex_schemes::adaptive::Care;
use imex_schemes::{Buffer, Failure, Integration, Observer, Problem, Real, Scheme, Solution, Startup};

/// A value, or why the run broke.
pub(crate) type Attempt<T> = Result<T, Failure>;

/// What the run is for.
#[derive(Clone, Copy, Hash)]
pub(crate) enum Goal<'a> {
    Solution,
    /// The exact solution too.
    SolutionAndExact,
    /// A quantity, with any distance in this norm.
    Measure(&'a Quantity, Norm),
}

#[derive(Clone)]
pub(crate) struct Request<'a> {
    /// `None` for a solver that brings its own, and knows it by its name.
    pub(crate) scheme: Option<&'a Scheme>,
    pub(crate) scheme_name: &'a str,
    pub(crate) epsilon: f64,
    /// The interval, the steps and the grid.
    pub(crate) level: Level,
    pub(crate) startup: Startup,
    /// How accurate a graded start-up is.
    pub(crate) care: Care,
    pub(crate) goal: Goal<'a>,
    /// The run stops as unstable once the solution is this many times as large as its data.
    pub(crate) growth_limit: Option<f64>,
}

impl<'a> Request<'a> {
    pub(crate) fn scheme(&self) -> Attempt<&'a Scheme> {
        self.scheme.ok_or_else(|| Failure::Failed("this model needs the coefficients of a scheme".into()))
    }

    pub(crate) fn wants_exact(&self) -> bool {
        matches!(self.goal, Goal::SolutionAndExact)
    }

    /// Integrates a problem, whose state is this many `fields` of equal length, as requested.
    pub(crate) fn integrate<T: Real>(
        &self,
        problem: &mut dyn Problem<T>,
        initial: Buffer<T>,
        fields: usize,
        observer: Option<Observer<T>>,
    ) -> Attempt<Solution<T>> {
        let stop = stop::flag();
        let mut integration = Integration::new(self.scheme()?, self.level.interval, &self.startup);
        integration.stop = stop.as_deref();
        (integration.startup_care, integration.fields) = (self.care, fields);
        if let Some(limit) = self.growth_limit {
            integration.bound = limit * initial.iter().map(|value| value.to_f64().abs()).fold(0.0, f64::max);
        }
        integration.run(problem, initial, observer)
    }

    /// By how much a rounding in one step shifts all later ones: 1/ρ′(1) for a multistep scheme, if that is over 1.
    pub(crate) fn rounding_gain(&self) -> f64 {
        self.scheme.map_or(1.0, |scheme| scheme.rounding_gain().clamp(1.0, 1e3))
    }

    /// About how many substeps the start-up takes.
    pub(crate) fn substeps(&self) -> f64 {
        self.scheme.map_or(0.0, |scheme| self.startup.substeps(scheme, &self.level.interval))
    }

    /// Adds to a model's identity all in this request that can change the result. What cannot is left out, so that
    /// cases share their runs.
    pub(crate) fn identify(&self, model: Identity) -> Identity {
        let Self { scheme, scheme_name, epsilon, level, startup, care, goal, growth_limit } = self;
        let Level { index, interval, resolution } = level;
        let numbers = [*epsilon, interval.start, interval.end].into_iter().chain(*growth_limit);
        let identity = model.with_numbers(numbers).with((interval.steps, resolution, goal));
        match (scheme, startup) {
            (None, _) => identity.with((scheme_name, index)),
            (Some(scheme), _) if scheme.steps() == 1 && interval.start == 0.0 => identity.with(scheme.method()),
            (Some(scheme), Startup::Substeps(..)) => identity.with((scheme.method(), startup)),
            (Some(scheme), _) => identity.with((scheme.method(), startup, scheme.order(), care)),
        }
    }
}
