//! The solution at the first levels, which a scheme cannot compute for itself.

use super::adaptive::{Adaptive, Care, Control, StartupError};
use super::multistep::Multistep;
use super::runge_kutta::RungeKutta;
use crate::analysis::damping::damping_at_infinity;
use crate::real::whole;
use crate::{Buffer, Failure, Interval, Method, Problem, Real, Scheme, Work};
use qd::Quad;

/// How to get from t = 0 to the start, and on to the starting values of a multistep scheme.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Startup {
    /// From [`Problem::exact`].
    Exact,
    /// A one-step scheme with this many equal substeps for each Δt.
    Substeps(Scheme, usize),
    /// A third-order one-step scheme whose substeps follow its error. The number is a guess at the width of an
    /// initial layer, which sets only the first substep.
    Graded(Scheme, f64),
    /// One step each of BDF1, BDF2, …, from t = 0 only. It caps the order at 2.
    Ramp,
}

/// All but the name of the helping scheme.
impl std::hash::Hash for Startup {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        match self {
            Self::Exact | Self::Ramp => {}
            Self::Substeps(helper, count) => (helper.method(), count).hash(state),
            Self::Graded(helper, epsilon) => (helper.method(), helper.order(), epsilon.to_bits()).hash(state),
        }
    }
}

impl Startup {
    /// About how many substeps are taken, if the solution is smooth after a layer.
    pub fn substeps(&self, scheme: &Scheme, interval: &Interval) -> f64 {
        let spans = interval.start / interval.dt().0 + (scheme.steps() - 1) as f64;
        match self {
            _ if spans == 0.0 => 0.0,
            Self::Exact | Self::Ramp => 0.0,
            Self::Substeps(_, count) => spans * *count as f64,
            Self::Graded(..) => 3.0 * (spans * least_pairs(scheme, interval) + 20.0),
        }
    }
}

/// The pairs of substeps in each Δt that are likely to keep the start-up's error far under the scheme's.
///
/// Near ε = δt a third-order scheme is only second order, and the scheme's error is about steps^(−order).
fn least_pairs(scheme: &Scheme, interval: &Interval) -> f64 {
    let spans = interval.end / (interval.end - interval.start);
    let excess = (interval.steps as f64 / 16.0).max(1.0).powi(scheme.order().saturating_sub(3) as i32);
    (8.0 * (spans * excess).sqrt()).min(100.0).ceil()
}

/// Yields levels 0, 1, … in turn.
pub(super) struct Starter<'a, T> {
    interval: &'a Interval,
    source: Source<T>,
}

enum Source<T> {
    Exact(Buffer<T>),
    Stepped { stepper: Box<RungeKutta<T>>, count: usize },
    Adaptive(Box<Adaptive<T>>),
    Levels(Vec<Buffer<T>>),
}

impl<'a, T: Real> Starter<'a, T> {
    /// `care` and the number of `fields` matter only to a [`Startup::Graded`].
    pub(super) fn new(
        startup: &Startup,
        scheme: &Scheme,
        interval: &'a Interval,
        care: Care,
        fields: usize,
        initial: Buffer<T>,
    ) -> Result<Self, Failure> {
        let unfit = || Failure::Failed("a start-up needs a Runge-Kutta scheme and at least one substep".into());
        let stepper = |helper: &Scheme, initial: Buffer<T>| match helper.method() {
            Method::RungeKutta { explicit, implicit } => Ok(RungeKutta::new(explicit, implicit, initial)),
            _ => Err(unfit()),
        };
        let source = match startup {
            _ if interval.start == 0.0 && scheme.steps() == 1 => Source::Levels(vec![initial]),
            Startup::Exact => Source::Exact(initial),
            Startup::Substeps(_, 0) => return Err(unfit()),
            Startup::Substeps(helper, count) => {
                Source::Stepped { stepper: Box::new(stepper(helper, initial)?), count: *count }
            }
            Startup::Graded(helper, layer) => {
                let longest = interval.dt().0 / least_pairs(scheme, interval);
                let control = Control { layer: *layer, longest, care, fields };
                Source::Adaptive(Box::new(Adaptive::new(stepper(helper, initial)?, control)))
            }
            Startup::Ramp if interval.start == 0.0 => Source::Levels(vec![initial]),
            Startup::Ramp => return Err(Failure::Failed("a ramp starts at t = 0; choose another start-up".into())),
        };
        Ok(Self { interval, source })
    }

    pub(super) fn level<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        level: usize,
        work: &mut Work,
    ) -> Result<&[T], Failure> {
        let interval = self.interval;
        let (to, dt) = (interval.extended_time(level), interval.dt());
        match &mut self.source {
            Source::Exact(y) => {
                if to != Quad::ZERO {
                    problem.exact_at(to, y)?;
                }
                Ok(y)
            }
            Source::Adaptive(adaptive) => adaptive.advance(problem, to, work),
            Source::Stepped { stepper, count } => {
                let t = if level == 0 { Quad::ZERO } else { interval.extended_time(level - 1) };
                let substeps = Interval::steps_to_cover((to - t).0, dt.0 / *count as f64);
                let substep = (to - t) / whole(substeps.max(1));
                let time = |done: usize| t.0 + done as f64 * substep.0;
                for done in 0..substeps {
                    let next = (done + 1 < substeps).then(|| time(done + 1));
                    stepper.step_in_series(problem, (time(done), substep), next, work)?;
                }
                Ok(&stepper.state.y)
            }
            Source::Levels(levels) => {
                if level > 0 {
                    let next = bdf_step(problem, interval, levels, work)?;
                    levels.push(next);
                }
                Ok(&levels[level])
            }
        }
    }

    /// For each field, the error of the last level as the scheme will feel it; nothing unless it is estimated.
    pub(super) fn errors<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        scheme: &Scheme,
        work: &mut Work,
    ) -> Vec<StartupError> {
        let Source::Adaptive(adaptive) = &mut self.source else { return Vec::new() };
        // Most of the error is off equilibrium, and a scheme that damps the fast mode soon forgets that part.
        // In a lagging unknown that part is large, so it counts that BDF forgets it within three times its steps.
        let damping = damping_at_infinity(scheme);
        let patience = if problem.has_lagging_unknown() && damping < 0.01 { 3 } else { 10 };
        let forgets = damping < 0.9 && self.interval.steps > patience * scheme.steps();
        adaptive.errors(problem, if forgets { 2 } else { 0 }, self.interval.dt(), work)
    }

    /// The last level yielded, for a one-step scheme to go on from.
    pub(super) fn into_last(self) -> Buffer<T> {
        match self.source {
            Source::Exact(y) => y,
            Source::Stepped { stepper, .. } => stepper.state.y,
            Source::Adaptive(adaptive) => adaptive.into_solution(),
            Source::Levels(mut levels) => levels.swap_remove(levels.len() - 1),
        }
    }
}

/// The next level, by the BDF scheme that uses all the levels so far, or the last six.
fn bdf_step<T: Real, P: Problem<T> + ?Sized>(
    problem: &mut P,
    interval: &Interval,
    levels: &[Buffer<T>],
    work: &mut Work,
) -> Result<Buffer<T>, Failure> {
    let order = levels.len().min(6);
    let first = levels.len() - order;
    let Some(Method::Multistep { alpha, explicit, implicit }) = Scheme::bdf(order).map(|bdf| bdf.method().clone())
    else {
        unreachable!("BDF1 to BDF6 exist")
    };
    let mut stepper = Multistep::new([&alpha, &explicit, &implicit], interval.dt(), levels[0].len());
    for (level, value) in levels[first..].iter().enumerate() {
        stepper.start(problem, (level, interval.time(first + level)), value, work)?;
    }
    stepper.step(problem, (order, interval.time(levels.len())), true, work)?;
    Ok(stepper.state.y)
}
