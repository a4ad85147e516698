//! The solution at the first levels, which a scheme cannot compute for itself.

use super::multistep::Multistep;
use super::runge_kutta::RungeKutta;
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
    /// A third-order one-step scheme, with substeps that grow from well inside an initial layer of this width.
    Graded(Scheme, f64),
    /// One step each of BDF1, BDF2, …, from t = 0 only. It caps the order at 2.
    Ramp,
}

impl Startup {
    /// About how many substeps are taken.
    pub fn substeps(&self, scheme: &Scheme, interval: &Interval) -> f64 {
        let spans = interval.start / interval.dt().0 + (scheme.steps() - 1) as f64;
        match self {
            _ if spans == 0.0 => 0.0,
            Self::Exact | Self::Ramp => 0.0,
            Self::Substeps(_, count) => spans * *count as f64,
            Self::Graded(..) => spans * graded_count(scheme, interval) as f64 + 40.0,
        }
    }
}

/// Substeps for each Δt that keep the start-up's error under a thousandth of the scheme's.
///
/// Near ε = δt a third-order scheme is only second order: over m spans of n substeps its error is about
/// m Δt³/n². That of the scheme is about steps^(−order).
fn graded_count(scheme: &Scheme, interval: &Interval) -> usize {
    let spans = 1.0 + interval.start / interval.dt().0;
    let excess = (interval.steps as f64 / 16.0).max(1.0).powi(scheme.order().saturating_sub(3) as i32);
    (16.0 * (spans * excess).sqrt()).min(2000.0).ceil() as usize
}

/// Yields levels 0, 1, … in turn.
pub(super) struct Starter<'a, T> {
    interval: &'a Interval,
    source: Source<T>,
}

enum Source<T> {
    Exact(Buffer<T>),
    Stepped { stepper: Box<RungeKutta<T>>, count: usize, layer: Option<f64> },
    Levels(Vec<Buffer<T>>),
}

impl<'a, T: Real> Starter<'a, T> {
    pub(super) fn new(
        startup: &Startup,
        scheme: &Scheme,
        interval: &'a Interval,
        initial: Buffer<T>,
    ) -> Result<Self, Failure> {
        let stepped = |helper: &Scheme, count: usize, layer: Option<f64>, initial: Buffer<T>| match helper.method() {
            Method::RungeKutta { explicit, implicit } if count > 0 => {
                Ok(Source::Stepped { stepper: Box::new(RungeKutta::new(explicit, implicit, initial)), count, layer })
            }
            _ => Err(Failure::Failed("a start-up needs a Runge-Kutta scheme and at least one substep".into())),
        };
        let source = match startup {
            _ if interval.start == 0.0 && scheme.steps() == 1 => Source::Levels(vec![initial]),
            Startup::Exact => Source::Exact(initial),
            Startup::Substeps(helper, count) => stepped(helper, *count, None, initial)?,
            Startup::Graded(helper, layer) => stepped(helper, graded_count(scheme, interval), Some(*layer), initial)?,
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
                    problem.exact(T::from_quad(to), y)?;
                }
                Ok(y)
            }
            Source::Stepped { stepper, count, layer } => {
                let mut t = if level == 0 { Quad::ZERO } else { interval.extended_time(level - 1) };
                let longest = dt.0 / *count as f64;
                while let Some(substep) = layer.and_then(|layer| graded_substep(t.0, to.0, layer, longest)) {
                    stepper.step(problem, t.0, substep.into(), work)?;
                    t += Quad::from(substep);
                }
                let substeps = Interval::steps_to_cover((to - t).0, longest);
                let substep = (to - t) / whole(substeps.max(1));
                for done in 0..substeps {
                    stepper.step(problem, t.0 + done as f64 * substep.0, substep, work)?;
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

    /// The last level yielded, for a one-step scheme to go on from.
    pub(super) fn into_last(self) -> Buffer<T> {
        match self.source {
            Source::Exact(y) => y,
            Source::Stepped { stepper, .. } => stepper.state.y,
            Source::Levels(mut levels) => levels.swap_remove(levels.len() - 1),
        }
    }
}

/// The next substep while the layer needs one shorter than `longest`.
fn graded_substep(t: f64, to: f64, layer: f64, longest: f64) -> Option<f64> {
    let substep = if t > 100.0 * layer { 3.0 * t } else { (0.3 * t).max(layer / 20.0) };
    // At ε = 0 the layer is a jump, which the first substep makes.
    let substep = substep.max(1e-13 * longest);
    (substep < longest && t + substep < to).then_some(substep)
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
