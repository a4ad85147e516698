//! What the linear model measures besides errors: the quantities of Hu and Shu's theorems.

use super::system::{Constants, Linear, Task, doubles, integrate};
use crate::interface::model::not_measurable;
use crate::interface::outcome::Outcome;
use crate::interface::quantity::{Quantity, Target};
use crate::interface::request::{Attempt, Request};
use crate::interface::variables::{EPSILON, X};
use crate::models::data::sample_points;
use crate::solution::snapshot::Snapshot;
use imex_input::Refusal;
use imex_orders::norm::{Norm, Norms};
use imex_schemes::{Failure, Method, Multiplier, Real, Scheme, multipliers, stable_step};
use imex_spectral::{ConvectionDiffusion, Galerkin};
use std::collections::VecDeque;

const OFFERED: &str = "time-derivative, deviation, truncation, multipliers (of IMEX-BDF) and energy (of BDF1 and BDF2). With \
     constant b and sigma it can also measure the energy up to BDF5, stable-step, and the distance to limit-scheme, \
     convection or convection-diffusion";

/// The admissible multipliers, if this is an IMEX-BDF scheme: the only one of order k with k steps and no past Q.
fn multipliers_of(scheme: &Scheme) -> Option<Vec<Multiplier>> {
    let is_multistep = matches!(scheme.method(), Method::Multistep { .. });
    multipliers(scheme.steps())
        .filter(|_| is_multistep && scheme.steps() == scheme.order() && !scheme.divides_by_epsilon())
}

/// The multiplier of an IMEX-BDF scheme, and its β.
fn multiplier(scheme: &Scheme) -> Option<(Multiplier, f64)> {
    let Method::Multistep { implicit, .. } = scheme.method() else { return None };
    Some((multipliers_of(scheme)?.pop()?, implicit[scheme.steps()].0))
}

pub(super) fn check(model: &Linear, quantity: &Quantity, stiffest: &Request) -> Refusal<()> {
    let constant = model.constants().is_some();
    let offered = match quantity {
        Quantity::TimeDerivative { .. } | Quantity::Energy if stiffest.epsilon == 0.0 => {
            return Err("this quantity divides by ε; leave out ε = 0".into());
        }
        Quantity::TimeDerivative { .. } | Quantity::Deviation { .. } | Quantity::Truncation => true,
        Quantity::Multipliers => stiffest.scheme.is_some_and(|scheme| multipliers_of(scheme).is_some()),
        Quantity::Energy => {
            stiffest.scheme.is_some_and(|scheme| multiplier(scheme).is_some() && (constant || scheme.steps() <= 2))
        }
        Quantity::StableStep
        | Quantity::Distance(Target::LimitScheme | Target::Convection | Target::ConvectionDiffusion) => constant,
        _ => false,
    };
    if offered { Ok(()) } else { Err(not_measurable(OFFERED)) }
}

pub(super) fn measure(model: &Linear, request: &Request, quantity: &Quantity, norm: Norm) -> Attempt<Outcome> {
    let (modes, epsilon, interval) = (model.modes_of(request), request.epsilon, request.level.interval);
    let Constants { b, sigma } = model.constants().unwrap_or(Constants { b: 0.0, sigma: 1.0 });
    match quantity {
        Quantity::TimeDerivative { order, at } => {
            model.with_system(modes, epsilon, true, Derivative { order: *order, t: at.value(&[(EPSILON, epsilon)]) })
        }
        Quantity::Deviation { at } => {
            model.with_system(modes, epsilon, true, Derivative { order: 0, t: at.value(&[(EPSILON, epsilon)]) })
        }
        Quantity::Energy => {
            model.with_system(modes, epsilon, model.double_double, Energy { request, relaxation_time: epsilon / sigma })
        }
        Quantity::Multipliers => {
            Ok(Outcome::measured(multipliers_of(request.scheme()?).map_or(0, |found| found.len()) as f64, 0.0))
        }
        Quantity::StableStep => {
            let fundamental = model.basis(1).wavenumbers()[0];
            Ok(Outcome::measured(
                stable_step(request.scheme()?, b, epsilon / sigma, (fundamental, modes), interval.end - interval.start),
                0.0,
            ))
        }
        Quantity::Truncation => {
            let (many, t) = (2 * modes + 24, interval.end);
            let solution = |modes: usize| {
                model.with_system(modes, epsilon, false, Evolve { model, t, points: sample_points(many) })
            };
            Outcome::distance(&solution(modes)?, &solution(many)?, norm, 1e3 * f64::EPSILON)
        }
        Quantity::Distance(target) => {
            let outcome = model.solve(request)?;
            let (basis, diffusive) = (model.basis(modes), *target == Target::ConvectionDiffusion);
            let mut limit = ConvectionDiffusion::new(
                basis,
                b,
                if diffusive { epsilon / sigma * (1.0 - b * b) } else { 0.0 },
                &model.data.u.in_order(&[X]),
            );
            let initial = limit.solution(0.0);
            let u = if *target == Target::LimitScheme {
                request.integrate(&mut limit, (initial, None), 1, None)?.y
            } else {
                limit.solution(interval.end)
            };
            let mut solution = outcome.solution.unwrap_or_else(|| unreachable!("a linear run has a solution"));
            solution.fields.truncate(1);
            // The limit is computed in doubles, whatever the precision of the run.
            let rounding =
                outcome.rounding.max(8.0 * f64::EPSILON * request.rounding_gain() * (interval.steps as f64).sqrt());
            Outcome::distance(&solution, &model.snapshot([basis.sample(&u, sample_points(modes))]), norm, rounding)
        }
        _ => Err(Failure::Failed(not_measurable(OFFERED))),
    }
}

/// The Galerkin system solved exactly to the time t.
struct Evolve<'a> {
    model: &'a Linear,
    t: f64,
    points: usize,
}

impl Task for Evolve<'_> {
    type Output = Snapshot;

    fn on<T: Real>(self, system: &mut dyn Galerkin<T>) -> Attempt<Snapshot> {
        Ok(self.model.snapshot(system.sample(&doubles(&system.evolve(self.t.into(), &system.initial())), self.points)))
    }
}

/// The L² norm of a time derivative of (ũ, w) at the time t; order 0 stands for w alone.
struct Derivative {
    order: usize,
    t: f64,
}

impl Task for Derivative {
    type Output = Outcome;

    fn on<T: Real>(self, system: &mut dyn Galerkin<T>) -> Attempt<Outcome> {
        // Time derivatives solve the same system, from A^order times the data.
        let mut y = system.initial();
        let (mut explicit, mut implicit) = (y.clone(), y.clone());
        for _ in 0..self.order {
            system.explicit(0.0, &y, &mut explicit);
            system.implicit(0.0, &y, &mut implicit)?;
            y.iter_mut()
                .zip(explicit.iter().zip(implicit.iter()))
                .for_each(|(y, (&explicit, &implicit))| *y = explicit + implicit);
        }
        let norm = |values: &[T]| Norms::of(values.iter().map(|value| value.to_f64()), 1.0).l2;
        let evolved = system.evolve(self.t.into(), &y);
        Ok(Outcome::measured(
            norm(&evolved[if self.order == 0 { y.len() / 2 } else { 0 }..]),
            1e3 * T::PRECISION * norm(&y),
        ))
    }
}

/// The largest Eⁿ/E⁰ for n ≥ 1, with Eⁿ = G(Ũ) + G(W) + (βΔt/ε)·A(W) over the q newest steps.
struct Energy<'a> {
    request: &'a Request<'a>,
    relaxation_time: f64,
}

impl Task for Energy<'_> {
    type Output = Outcome;

    fn on<T: Real>(self, system: &mut dyn Galerkin<T>) -> Attempt<Outcome> {
        let (form, beta) =
            multiplier(self.request.scheme()?).ok_or_else(|| Failure::Failed(not_measurable(OFFERED)))?;
        let (q, stiffness, size) =
            (form.g.len(), beta * self.request.level.interval.dt().0 / self.relaxation_time, system.initial().len());
        let mut history = VecDeque::from(vec![vec![0.0; size]; q]);
        let (mut seen, mut first, mut largest) = (0, 0.0, 0.0);
        let mut observe = |y: &[T]| {
            history.rotate_left(1);
            history[q - 1].iter_mut().zip(y).for_each(|(stored, value)| *stored = value.to_f64());
            seen += 1;
            let quadratic = |matrix: &[Vec<f64>], from: usize| -> f64 {
                let past = |i: usize| &history[q - matrix.len() + i][from..];
                let inner = |i: usize, j: usize| past(i).iter().zip(past(j)).map(|(a, b)| a * b).sum::<f64>();
                (0..matrix.len())
                    .flat_map(|i| (0..=i).map(move |j| (i, j)))
                    .map(|(i, j)| matrix[i][j] * inner(i, j) * if i == j { 1.0 } else { 2.0 })
                    .sum()
            };
            let energy = quadratic(&form.g, 0) + stiffness * quadratic(&form.a, size / 2);
            if seen == q {
                first = energy;
            } else if seen > q {
                largest = energy.max(largest);
            }
        };
        integrate(self.request, system, Some(&mut observe))?;
        Ok(Outcome::measured(largest / first, 0.0))
    }
}
