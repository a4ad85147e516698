//! Holding the orders of a case against its expectation.

use super::earlier;
use super::finding::{Finding, fail, inconclusive};
use crate::audited::{Audit, Standing};
use crate::coverage;
use crate::estimate::{Course, Estimate};
use crate::expectation::Expectation;
use crate::fit::{Curve, Orders};
use crate::relaxation::{Edge, RelaxationTimes};
use crate::results::CaseInfo;
use crate::row::{Origin, Row, Status};
use crate::thresholds::{AGREES, JUMP, SCATTER, STALLED, WINDOW};
use imex_input::Span;
use imex_input::text::{order, short, significant};

/// The rounding of a fit, so that errors made exactly to order meet `at_least`.
const SLACK: f64 = 1e-9;

/// All that is known of one case.
pub(super) struct Evidence<'a> {
    pub(super) info: &'a CaseInfo,
    pub(super) orders: &'a Orders<'a>,
    pub(super) rows: &'a [&'a Row],
    pub(super) probes: &'a [&'a Row],
    pub(super) times: Option<&'a RelaxationTimes>,
    /// Whether the results come from one of the first releases.
    pub(super) is_earlier: bool,
}

impl Evidence<'_> {
    fn audited(&self) -> Option<(&Estimate, Standing)> {
        let Audit { order, standing, .. } = self.info.audit.as_ref()?;
        Some((order.as_ref()?, *standing))
    }

    /// What is wrong with the errors, whatever is expected of them.
    pub(super) fn remark(&self) -> Option<String> {
        let (uniform, standing) = (&self.orders.uniform, self.audited().map(|(_, standing)| standing));
        let objection = self.objection().map(|finding| finding.reason);
        objection
            .or_else(|| stall(uniform).filter(|_| standing != Some(Standing::Corrects)))
            .or_else(|| too_few(uniform).filter(|_| standing.is_none()))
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
        let doubt = || {
            self.instability()
                .or_else(|| self.loss_beyond_fit())
                .or_else(|| self.info.audit.as_ref()?.objection.clone())
        };
        self.growth().map(fail).or_else(|| doubt().map(inconclusive))
    }

    fn growth(&self) -> Option<String> {
        let stiff_probes = self.probes.iter().filter(|probe| probe.origin == Origin::StiffEnd);
        let rows = Vec::from_iter(self.rows.iter().chain(stiff_probes).copied());
        // A peak that moves with Δt may pass the end of the range at one level, but not at all of them.
        let growing = |level: &&Row| coverage::stiff_end(&rows, level, self.times?).filter(|end| end.grows(level.dt));
        let ends: Vec<_> = self.orders.uniform.window().iter().map(growing).collect::<Option<_>>()?;
        let [_, .., coverage::StiffEnd { parameters: [stiffest, next], factor, .. }] = ends[..] else { return None };
        Some(format!(
            "the error grows as ε → {}, so no one constant bounds it: it is {} times as large at ε = {} as at {}",
            if stiffest < next { "0" } else { "∞" },
            short(factor),
            short(stiffest),
            short(next)
        ))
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
            (self.info.unstable_from?, coverage::range(self.rows).filter(|range| range.length() > 0.0)?);
        let shortest = self.times.map_or(0.0, |times| times.over(range, &[Edge::Shortest]).low);
        let allowance = if self.is_earlier { earlier::SLOWEST_RELAXATION } else { 1.0 };
        (self.orders.uniform.window().last()?.dt > allowance * stiffness * shortest).then(|| {
            format!(
                "the scheme makes a fast mode grow where Δt is near {} relaxation times, and the steps pass through that within \
                 this range of ε; keep the relaxation time well above Δt, or take another scheme",
                short(stiffness)
            )
        })
    }

    fn of_uniform_order(&self, range: Span) -> Option<Finding> {
        let uniform = &self.orders.uniform;
        let by_table =
            of_curve(uniform, range, &format!("the {}", self.info.order_name()), || self.limits_by_table(range));
        let Some((estimate, standing)) = self.audited() else { return by_table };
        let differs = uniform.order.is_some_and(|fitted| (fitted - estimate.value).abs() > SCATTER);
        let is_in_time = differs && matches!(standing, Standing::InTime | Standing::InTimeAboveSpace);
        let what = if is_in_time { "the order in time" } else { "the uniform order" };
        let limits = match self.is_earlier {
            true => earlier::of_audit(estimate, range, by_table.is_none()),
            false => limits(estimate, range),
        };
        let by_audit = match estimate.value < STALLED
            && (estimate.is_settled() || estimate.high < STALLED)
            && needs_convergence(range)
        {
            true => {
                let reason = stall(uniform).unwrap_or("the errors are not converging".into());
                Some(fail(format!("{what} is {}; {reason}", order(Some(estimate.value)))))
            }
            false => contained(limits, range, estimate.value, what, ""),
        };
        // An error in x that falls more slowly than that in time may itself be what the expectation is about.
        match (standing, by_table, by_audit) {
            (Standing::InTimeAboveSpace, None, _) => None,
            (Standing::InTimeAboveSpace, Some(finding), None) if stall(uniform).is_some() => Some(finding),
            (Standing::InTimeAboveSpace, Some(finding), None)
                if uniform.last_change().is_some_and(|change| change.abs() <= SCATTER) =>
            {
                Some(inconclusive(format!(
                    "{}, because the error in x falls more slowly than that in time; refine with `steps` to judge the error in \
                     time alone",
                    finding.reason
                )))
            }
            (.., by_audit) => by_audit,
        }
    }

    /// With no probe to confirm a whole number, the slope itself must meet the expectation.
    fn limits_by_table(&self, range: Span) -> Option<Span> {
        let uniform = &self.orders.uniform;
        if self.is_earlier {
            return earlier::of_table(uniform, range);
        }
        let estimate = Estimate { value: uniform.order?, ..Estimate::of_listed(&uniform.usable)? };
        Span::around(limits(&estimate, range).ends().into_iter().chain([estimate.value]))
    }

    /// The order at one ε is asked of these steps, and not of their limit, in which every ε has the nominal order.
    fn of_every_epsilon(&self, least: f64) -> Vec<Finding> {
        let mut curves: Vec<&Curve> = self.orders.by_epsilon.iter().collect();
        curves.sort_by(|a, b| a.order.unwrap_or(f64::MAX).total_cmp(&b.order.unwrap_or(f64::MAX)));
        let range = Span { low: least, high: f64::INFINITY };
        let finding = |curve: &&Curve| {
            let what =
                curve.epsilon().map_or("the order".into(), |epsilon| format!("the order at ε = {}", short(epsilon)));
            let slopes =
                || Span::around([curve.order?, curve.order?.min(curve.finest_local_order()? + JUMP + SCATTER)]);
            of_curve(curve, range, &what, slopes)
        };
        let mut findings = Vec::from_iter(curves.iter().filter_map(finding));
        findings.extend(curves.is_empty().then(|| inconclusive("there is no error to fit; add levels".into())));
        if let Some((in_time, Standing::InTime)) = self.audited()
            && least > in_time.high + SCATTER
            && self.orders.uniform.order > Some(in_time.high + AGREES)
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
    if let Some((level, before)) = curve.floor() {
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

/// An order that has settled on a whole number is also the number that was measured, and either may be expected of it.
fn limits(estimate: &Estimate, range: Span) -> Span {
    let is_as_measured =
        estimate.course == Course::Settled && estimate.low == estimate.high && range.contains(estimate.value);
    if is_as_measured { Span { low: estimate.value, high: estimate.value } } else { estimate.span() }
}

/// Holds one curve against a range, by the `limits` of its order; `what` names it.
fn of_curve(curve: &Curve, range: Span, what: &str, limits: impl Fn() -> Option<Span>) -> Option<Finding> {
    if let Some(reason) = too_few(curve) {
        return Some(inconclusive(format!("{what}: {reason}")));
    }
    if let Some(reason) = stall(curve).filter(|_| needs_convergence(range)) {
        return Some(fail(format!("{what} is {}; {reason}", order(curve.order))));
    }
    let advice = match () {
        _ if curve.floor().is_some() || curve.usable.len() < curve.rows.len() => "; start from coarser steps",
        _ if curve.last_change() > Some(0.0) => "; the local orders are still rising, so add levels",
        _ => "; add levels",
    };
    contained(limits()?, range, curve.order?, what, advice)
}

/// The verdict: an order passes if all its `limits` lie in the range, and fails if none does.
fn contained(limits: Span, range: Span, measured: f64, what: &str, advice: &str) -> Option<Finding> {
    let [low, high] = [range.low - SLACK, range.high + SLACK];
    match () {
        _ if limits.high < low || low > high => {
            Some(fail(format!("{what} is {measured:.3}, below {}", short(range.low))))
        }
        _ if limits.low > high => Some(fail(format!("{what} is {measured:.3}, above {}", short(range.high)))),
        _ if low <= limits.low && limits.high <= high => None,
        _ => Some(inconclusive(format!(
            "{what} has not settled: it lies between {:.2} and {:.2}{advice}",
            limits.low, limits.high
        ))),
    }
}
