//! The solution at the first levels, which a scheme cannot compute for itself.

use super::adaptive::{Adaptive, Arrival, Care, Control, StartupError, Way};
use super::stepper::{Stepper, Then};
use crate::analysis::damping::damping_at_infinity;
use crate::real::whole;
use crate::{Buffer, Failure, Interval, Problem, Real, Scheme, Work};
use qd::Quad;

/// How to get from t = 0 to the start, and on to the starting values of a multistep or general linear method.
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
    /// That of a [`Graded`](Self::Graded) one, with the usual care.
    #[doc(hidden)]
    pub fn longest_substep(scheme: &Scheme, interval: &Interval) -> f64 {
        interval.dt().0 / least_pairs(scheme, interval)
    }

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

/// Yields the points 0, 1, … of the grid of a scheme's start in turn.
pub(super) struct Starter<'a, T> {
    /// The steps of the scheme.
    interval: &'a Interval,
    /// The same, cut into the steps between those points.
    grid: Interval,
    source: Source<'a, T>,
}

enum Source<'a, T> {
    Exact(Buffer<T>),
    Stepped { stepper: Box<Stepper<'a, T>>, count: usize },
    Adaptive(Box<Adaptive<'a, T>>),
    Levels(Vec<Buffer<T>>),
}

impl<'a, T: Real> Starter<'a, T> {
    /// `care` and the number of `fields` matter only to a [`Startup::Graded`].
    pub(super) fn new(
        startup: &'a Startup,
        scheme: &Scheme,
        interval: &'a Interval,
        care: Care,
        fields: usize,
        initial: Buffer<T>,
    ) -> Result<Self, Failure> {
        let unfit = || Failure::Failed("a start-up needs a Runge-Kutta scheme and at least one substep".into());
        let stepper = |helper: &'a Scheme, initial: Buffer<T>| {
            helper.method().tableaus().map(|_| Stepper::new(helper, initial)).ok_or_else(unfit)
        };
        let source = match startup {
            _ if interval.start == 0.0 && scheme.steps() == 1 => Source::Levels(vec![initial]),
            Startup::Exact => Source::Exact(initial),
            Startup::Substeps(_, 0) => return Err(unfit()),
            Startup::Substeps(helper, count) => {
                Source::Stepped { stepper: Box::new(stepper(helper, initial)?), count: *count }
            }
            Startup::Graded(helper, layer) => {
                let longest = Startup::longest_substep(scheme, interval);
                let control = Control { layer: *layer, longest, care, fields };
                Source::Adaptive(Box::new(Adaptive::new(stepper(helper, initial)?, control)))
            }
            Startup::Ramp if interval.start == 0.0 => Source::Levels(vec![initial]),
            Startup::Ramp => return Err(Failure::Failed("a ramp starts at t = 0; choose another start-up".into())),
        };
        let grid = Interval { steps: interval.steps * scheme.compiled().start.per_step, ..*interval };
        Ok(Self { interval, grid, source })
    }

    /// Goes to the start, and no further.
    pub(super) fn arrive<P: Problem<T> + ?Sized>(self, problem: &mut P) -> Result<Arrival<T>, Failure> {
        match self.source {
            Source::Adaptive(adaptive) => adaptive.arrive(problem, self.grid.extended_time(0)),
            _ => Err(Failure::Failed("only a graded start-up before a late start can be shared".into())),
        }
    }

    /// Skips the way to the start, and tells what it has taken and left.
    pub(super) fn go_on_from(&mut self, arrival: Arrival<T>) -> Way {
        let Source::Adaptive(adaptive) = &mut self.source else { return Way::default() };
        adaptive.go_on_from(arrival)
    }

    pub(super) fn time(&self, point: usize) -> T {
        self.grid.time_in(point)
    }

    pub(super) fn at<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        point: usize,
        work: &mut Work,
    ) -> Result<&[T], Failure> {
        let (grid, to, dt) = (&self.grid, self.grid.extended_time(point), self.interval.dt());
        match &mut self.source {
            Source::Exact(y) => {
                if to != Quad::ZERO {
                    problem.exact_at(to, y)?;
                }
                Ok(y)
            }
            Source::Adaptive(adaptive) => adaptive.advance(problem, to, work),
            Source::Stepped { stepper, count } => {
                let t = if point == 0 { Quad::ZERO } else { grid.extended_time(point - 1) };
                let substeps = Interval::steps_to_cover((to - t).0, dt.0 / *count as f64);
                let substep = (to - t) / whole(substeps.max(1));
                let time = |done: usize| T::from_quad(t) + T::from(done as f64) * T::from_quad(substep);
                stepper.set_step(substep);
                for done in 0..substeps {
                    let then = if done + 1 < substeps { Then::Another } else { Then::Stop };
                    stepper.step(problem, [time(done), time(done + 1)], then, work)?;
                }
                Ok(&stepper.state.y)
            }
            Source::Levels(levels) => {
                if point > 0 {
                    let next = bdf_step(problem, grid, levels, work)?;
                    levels.push(next);
                }
                Ok(&levels[point])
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
    let Some(bdf) = Scheme::bdf(order) else { unreachable!("BDF1 to BDF6 exist") };
    let mut stepper = Stepper::new(&bdf, Buffer::zeros(levels[0].len()));
    for (sample, value) in levels[first..].iter().enumerate() {
        stepper.move_to(problem, sample, value);
        stepper.take(problem, sample, (interval.time_in(first + sample), interval.dt()), work)?;
    }
    stepper.set_step(interval.dt());
    stepper.step(problem, [levels.len() - 1, levels.len()].map(|level| interval.time_in(level)), Then::Stop, work)?;
    Ok(stepper.state.y)
}
