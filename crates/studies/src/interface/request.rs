//! One run, as a model is asked for it.

use super::arrivals::Arrivals;
use super::identity::{Identity, Key};
use super::level::Level;
use super::quantity::Quantity;
use crate::host::stop;
use imex_orders::norm::Norm;
use imex_schemes::adaptive::{Arrival, Care};
use imex_schemes::{Buffer, Failure, Integration, Interval, Observer, Problem, Real, Scheme, Solution, Startup};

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
    /// If a graded start-up shares its way to a late start with other runs: the steps that set its substeps on that way.
    pub(crate) pace: Option<Interval>,
    /// Where such a way may have been taken already.
    pub(crate) arrivals: Option<&'a Arrivals>,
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

    /// Does the `work` with the settings for a problem whose `initial` state is this many `fields` of equal length.
    pub(crate) fn with_integration<T: Real, R>(
        &self,
        initial: Buffer<T>,
        fields: usize,
        work: impl FnOnce(&Integration, Buffer<T>) -> Attempt<R>,
    ) -> Attempt<R> {
        let stop = stop::flag();
        let mut integration = Integration::new(self.scheme()?, self.level.interval, &self.startup);
        integration.stop = stop.as_deref();
        (integration.startup_care, integration.fields) = (self.care, fields);
        if let Some(limit) = self.growth_limit {
            integration.bound = limit * initial.iter().map(|value| value.to_f64().abs()).fold(0.0, f64::max);
        }
        work(&integration, initial)
    }

    /// Integrates such a problem as requested, from its [`arrival`](Self::arrival) if it has one.
    pub(crate) fn integrate<T: Real>(
        &self,
        problem: &mut dyn Problem<T>,
        (initial, arrival): (Buffer<T>, Option<Arrival<T>>),
        fields: usize,
        mut observer: Option<Observer<T>>,
    ) -> Attempt<Solution<T>> {
        let mut observe = |y: &[T]| observer.iter_mut().for_each(|observe| observe(y));
        self.with_integration(initial, fields, |integration, initial| {
            let begun = integration.begin(problem, initial, arrival, &mut observe)?;
            integration.finish(problem, begun, &mut observe)
        })
    }

    fn shared_pace(&self) -> Option<Interval> {
        self.pace.filter(|_| matches!(self.startup, Startup::Graded(..)))
    }

    /// What tells its way to the start from others, if that is shared.
    pub(crate) fn key_of_arrival(&self, model: impl FnOnce() -> Identity) -> Option<Key> {
        let (pace, scheme, Care { digits, halvings, .. }) = (self.shared_pace()?, self.scheme?, self.care);
        let numbers = [self.epsilon, pace.start, Startup::longest_substep(scheme, &pace)];
        let settings =
            (self.level.resolution, &self.startup, digits, halvings, scheme.method().lacks().map(|part| part.name()));
        Some(model().with_numbers(numbers).with(settings).key())
    }

    /// The state at the start, if the way there is shared. Unless it is known, `find` gets the request for that way. It must
    /// take a solver of its own, so that the run is the same whether or not another has gone first.
    pub(crate) fn arrival<T: Real>(
        &self,
        model: impl FnOnce() -> Identity,
        find: impl FnOnce(&Request) -> Attempt<Arrival<T>>,
    ) -> Attempt<Option<Arrival<T>>> {
        let Some((key, interval)) = self.key_of_arrival(model).zip(self.pace) else { return Ok(None) };
        let arrival = match self.arrivals.and_then(|arrivals| arrivals.get(key)) {
            Some(known) => known,
            None => find(&Self { level: Level { interval, ..self.level }, ..self.clone() })
                .inspect(|found| self.arrivals.iter().for_each(|arrivals| arrivals.keep(key, found)))?,
        };
        self.care.allows(arrival.way.work).map(|()| Some(arrival))
    }

    /// Brings a problem to the start.
    pub(crate) fn arrive<T: Real>(&self, problem: &mut dyn Problem<T>, initial: Buffer<T>) -> Attempt<Arrival<T>> {
        self.with_integration(initial, 1, |integration, initial| integration.arrive(problem, initial))
    }

    /// By how much a rounding in one step shifts all later ones: 1/ρ′(1) for a multistep scheme, if that is over 1.
    pub(crate) fn rounding_gain(&self) -> f64 {
        self.scheme.map_or(1.0, |scheme| scheme.rounding_gain().clamp(1.0, 1e3))
    }

    /// About how many substeps the start-up takes.
    pub(crate) fn substeps(&self) -> f64 {
        self.scheme
            .map_or(0.0, |scheme| self.startup.substeps(scheme, &self.shared_pace().unwrap_or(self.level.interval)))
    }

    /// Adds to a model's identity all in this request that can change the result. What cannot is left out, so that
    /// cases share their runs.
    pub(crate) fn identify(&self, model: Identity) -> Identity {
        let Self { scheme, scheme_name, epsilon, level, startup, care, pace: _, arrivals: _, goal, growth_limit } =
            self;
        let Level { index, interval, resolution } = level;
        let numbers = [*epsilon, interval.start, interval.end].into_iter().chain(*growth_limit);
        let identity = model.with_numbers(numbers).with((interval.steps, resolution, goal));
        match (scheme, startup) {
            (None, _) => identity.with((scheme_name, index)),
            (Some(scheme), _) if scheme.steps() == 1 && interval.start == 0.0 => identity.with(scheme.method()),
            (Some(scheme), Startup::Substeps(..)) => identity.with((scheme.method(), startup)),
            (Some(scheme), _) => {
                let pace = self.shared_pace().map(|pace| Startup::longest_substep(scheme, &pace));
                identity.with((scheme.method(), startup, scheme.order(), care)).with_numbers(pace)
            }
        }
    }
}
