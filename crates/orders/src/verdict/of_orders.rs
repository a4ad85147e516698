//! Holding the orders of a case against its expectation.

use super::finding::{Finding, fail, inconclusive};
use crate::audited::{Audit, Course, Estimate, SCATTER, Standing};
use crate::coverage;
use crate::expectation::Expectation;
use crate::fit::{Curve, Orders, WINDOW};
use crate::floor::Floor;
use crate::row::{Origin, Row, Status};
use imex_input::Span;
use imex_input::text::{order, short, significant};

/// Errors whose finest local order is below this are not converging.
const STALLED: f64 = 0.25;
/// A fitted order passes only if the finest local order is within this of the least order that passes.
const SETTLED: f64 = 0.4;
/// The equations may take this many times ε to relax.
const SLOWEST_RELAXATION: f64 = 10.0;
/// The rounding of a fit, so that errors made exactly to order meet `at_least`.
const SLACK: f64 = 1e-9;

/// All that is known of one case.
pub(super) struct Evidence<'a> {
    pub(super) orders: &'a Orders<'a>,
    pub(super) rows: &'a [&'a Row],
    pub(super) probes: &'a [&'a Row],
    pub(super) audit: Option<&'a Audit>,
    /// The Δt/ε from which the scheme is known to make the fast mode grow.
    pub(super) unstable_from: Option<f64>,
}

impl Evidence<'_> {
    /// What is wrong with the errors, whatever is expected of them.
    pub(super) fn remark(&self) -> Option<String> {
        let uniform = &self.orders.uniform;
        let has_order = self.audit.is_some_and(|audit| audit.order.is_some());
        let is_corrected = self.audit.is_some_and(|audit| audit.standing == Standing::Corrects);
        let objection = self.objection().map(|finding| finding.reason);
        objection
            .or_else(|| stall(uniform).filter(|_| !is_corrected))
            .or_else(|| too_few(uniform).filter(|_| !has_order))
    }

    pub(super) fn findings(&self, expectation: &Expectation) -> Vec<Finding> {
        let mut findings = Vec::from_iter(self.objection());
        findings.extend(expectation.slope_range().and_then(|range| self.of_uniform_order(range)));
        findings.extend(expectation.every_epsilon_at_least.into_iter().flat_map(|least| self.of_every_epsilon(least)));
        findings.extend(expectation.error_at_most.and_then(|bound| self.of_size(bound)));
        findings
    }

    /// Why the error is not bounded by C·Δt^q with one C, whatever its slope is.
    pub(super) fn objection(&self) -> Option<Finding> {
        let stiff_probes = self.probes.iter().filter(|probe| probe.origin == Origin::StiffEnd);
        let (rows, window) =
            (Vec::from_iter(self.rows.iter().chain(stiff_probes).copied()), self.orders.uniform.window());
        // A peak that moves with Δt may pass the end of the range at one level, but not at all of them.
        let growing = |level: &&Row| coverage::stiff_end(&rows, level).filter(|end| end.grows(level.dt));
        match window.iter().map(growing).collect::<Option<Vec<_>>>().as_deref() {
            Some([_, .., end]) => Some(fail(format!(
                "the error grows as ε → 0, so no one constant bounds it: it is {} times as large at ε = {} as at {}",
                short(end.factor),
                short(end.epsilons.low),
                short(end.epsilons.high)
            ))),
            _ => self
                .instability()
                .or_else(|| self.loss_beyond_fit())
                .or_else(|| self.audit?.objection.clone())
                .map(inconclusive),
        }
    }

    fn loss_beyond_fit(&self) -> Option<String> {
        let loss = self.orders.loss_beyond_fit()?;
        Some(format!(
            "ε = {} shows order {} at finer steps, which other ε lack; give every ε the same steps",
            short(loss.epsilon?),
            order(Some(loss.order))
        ))
    }

    /// Stable runs prove nothing if the listed ε have stepped over a band in which the scheme is unstable.
    fn instability(&self) -> Option<String> {
        let (stiffness, range) =
            (self.unstable_from?, coverage::range(self.rows).filter(|range| range.length() > 0.0)?);
        let finest = self.orders.uniform.window().last()?;
        (finest.dt > SLOWEST_RELAXATION * stiffness * range.low).then(|| {
            format!(
                "the scheme makes the fast mode grow near Δt/ε = {}, and the steps pass through that within this range of \
                 ε; keep ε above Δt, or take another scheme",
                short(stiffness)
            )
        })
    }

    fn of_uniform_order(&self, range: Span) -> Option<Finding> {
        let uniform = &self.orders.uniform;
        let by_fit = of_curve(uniform, range, "the uniform order");
        let Some(Audit { order: Some(estimate), standing, .. }) = self.audit else {
            return by_fit.map(|finding| still_rising(uniform, range).unwrap_or(finding));
        };
        let is_space_slower = *standing == Standing::InTimeAboveSpace;
        let name =
            if is_space_slower || *standing == Standing::InTime { "the order in time" } else { "the uniform order" };
        let by_audit = of_estimate(estimate, range, name, by_fit.is_none());
        let agrees = uniform.order.is_some_and(|fitted| (fitted - estimate.value).abs() <= SCATTER);
        match (by_fit, by_audit) {
            (None, _) if is_space_slower => None,
            (Some(finding), None) if is_space_slower && stall(uniform).is_some() => Some(finding),
            (Some(finding), None)
                if is_space_slower && uniform.last_change().is_some_and(|change| change.abs() <= SCATTER) =>
            {
                Some(inconclusive(format!(
                    "{}, because the error in x falls more slowly than that in time; refine with `steps` to judge \
                     the error in time alone",
                    finding.reason
                )))
            }
            // Where the fit fails for the same reason, its own words say more.
            (Some(finding), Some(audited)) if agrees && finding.verdict == audited.verdict => Some(finding),
            (_, by_audit) => by_audit,
        }
    }

    fn of_every_epsilon(&self, least: f64) -> Vec<Finding> {
        let mut curves: Vec<&Curve> = self.orders.by_epsilon.iter().collect();
        curves.sort_by(|a, b| a.order.unwrap_or(f64::MAX).total_cmp(&b.order.unwrap_or(f64::MAX)));
        let name = |curve: &Curve| {
            curve.epsilon().map_or("the order".into(), |epsilon| format!("the order at ε = {}", short(epsilon)))
        };
        let range = Span { low: least, high: f64::INFINITY };
        let mut findings = Vec::from_iter(curves.iter().filter_map(|curve| of_curve(curve, range, &name(curve))));
        findings.extend(curves.is_empty().then(|| inconclusive("there is no error to fit; add levels".into())));
        if let Some(Audit { order: Some(in_time), standing: Standing::InTime, .. }) = self.audit
            && least > in_time.high + SCATTER
            && self.orders.uniform.order > Some(in_time.high + 1.5 * SCATTER)
        {
            let reason = "the orders at each ε are those of the error in x; refine with `steps` to see those in time";
            findings.push(inconclusive(reason.into()));
        }
        findings
    }

    /// The audit may have found a larger error between the listed ε.
    fn of_size(&self, bound: f64) -> Option<Finding> {
        let Some(finest) = self.orders.uniform.rows.last() else {
            return Some(inconclusive("there is no error to bound; add levels".into()));
        };
        let is_same_level = |row: &Row| row.level_key() == finest.level_key() && row.cells == finest.cells;
        let probes = self.probes.iter().filter(|probe| probe.origin == Origin::WholeInterval);
        let rows = self.rows.iter().chain(probes).filter(|row| is_same_level(row) && row.modes == finest.modes);
        let (error, row) = rows.filter_map(|row| Some((row.value?, row))).max_by(|a, b| a.0.total_cmp(&b.0))?;
        (error > bound)
            .then(|| fail(format!("the error is {} at {}, above {}", short(error), row.place(), short(bound))))
    }
}

fn stall(curve: &Curve) -> Option<String> {
    if let Some(Floor { level, order: before }) = curve.floor() {
        return Some(format!(
            "not converging: the errors fall with order {}, down to a floor of about {}; find what sets it, such as a \
             tolerance, the reference or the error in x",
            order(Some(before)),
            short(significant(level, 2))
        ));
    }
    let finest = curve.finest_local_order().filter(|&finest| finest < STALLED)?;
    Some(format!(
        "not converging: the errors {} (local order {})",
        if finest < -STALLED { "grow" } else { "stall" },
        order(Some(finest))
    ))
}

/// Whether only errors that converge can meet this range. An upper bound near 0 asks for errors that do not.
fn needs_convergence(range: Span) -> bool {
    range.low >= STALLED || (2.0 * STALLED..f64::INFINITY).contains(&range.high)
}

fn too_few(curve: &Curve) -> Option<String> {
    let cure = match curve.rows.iter().filter(|row| row.status == Status::Ok).count() {
        ok if ok > curve.usable.len() => "give every ε the same steps",
        ok if ok < curve.rows.len() => "the others are at round-off, so start from coarser steps",
        _ => "add levels",
    };
    (!curve.is_conclusive())
        .then(|| format!("{} usable level(s), and an order needs {WINDOW}; {cure}", curve.usable.len()))
}

/// Holds one curve's order against a range; `what` names it.
fn of_curve(curve: &Curve, range @ Span { low, high }: Span, what: &str) -> Option<Finding> {
    if let Some(reason) = too_few(curve) {
        return Some(inconclusive(format!("{what}: {reason}")));
    }
    let (fitted, finest) = (curve.order?, curve.finest_local_order()?);
    match stall(curve) {
        Some(reason) if needs_convergence(range) => Some(fail(format!("{what} is {}; {reason}", order(Some(fitted))))),
        _ if fitted < low - SLACK => Some(fail(format!("{what} is {fitted:.3}, below {}", short(low)))),
        _ if fitted > high + SLACK => Some(fail(format!("{what} is {fitted:.3}, above {}", short(high)))),
        _ if finest < low - SETTLED => {
            Some(inconclusive(format!("{what} has not settled: the finest local order is {finest:.2}; add levels")))
        }
        _ => None,
    }
}

/// A fit that falls short is no evidence while the local orders climb towards the range.
fn still_rising(curve: &Curve, range: Span) -> Option<Finding> {
    let (fitted, finest, change) = (curve.order?, curve.finest_local_order()?, curve.last_change()?);
    let may_arrive = fitted < range.low && change > 0.03 && finest >= STALLED && finest + change >= range.low;
    may_arrive.then(|| {
        inconclusive(format!(
            "the uniform order is {fitted:.3}, below {}, but the local orders are still rising, from {:.2} to \
             {finest:.2}; add levels",
            short(range.low),
            finest - change
        ))
    })
}

/// An order that has not settled overturns a fit that holds only if it is falling.
fn of_estimate(estimate: &Estimate, range: Span, what: &str, fit_holds: bool) -> Option<Finding> {
    let (value, possible) = (estimate.value, estimate.span());
    match estimate.course {
        Course::Settled if value < STALLED && needs_convergence(range) => {
            Some(fail(format!("{what} is {}; the errors are not converging", order(Some(value)))))
        }
        _ if possible.high < range.low - SLACK || range.low > range.high => {
            Some(fail(format!("{what} is {value:.3}, below {}", short(range.low))))
        }
        _ if possible.low > range.high + SLACK => {
            Some(fail(format!("{what} is {value:.3}, above {}", short(range.high))))
        }
        Course::Settled => None,
        _ if range.contains(possible.low) && range.contains(possible.high) => None,
        Course::Unsettled if fit_holds && range.contains(value) => None,
        Course::Implied => Some(inconclusive(format!(
            "the initial layer of this data limits {what} to {}, if any unknown is slow",
            possible.low
        ))),
        _ => Some(inconclusive(format!(
            "{what} has not settled: it lies between {:.1} and {:.1}; add levels",
            possible.low, possible.high
        ))),
    }
}
