//! The `time` of a case, whose ends may depend on ε.

use super::epsilon::Epsilons;
use crate::interface::level::Times;
use crate::interface::variables::EPSILON;
use imex_formula::Expression;
use imex_input::section::Section;
use imex_input::text::short;
use imex_input::{Refusal, Result};

/// The two ends, as formulas in ε.
#[derive(Clone)]
pub(crate) struct Ends {
    start: Expression,
    pub(super) end: Expression,
}

const BEFORE_DATA: &str = "the initial data is given at t = 0, so `start` must be 0 or later";

fn is_later(start: f64, end: f64) -> bool {
    end > start && (1e-100..1e100).contains(&end)
}

impl Ends {
    pub(crate) fn fixed(Times { start, end }: Times) -> Self {
        Self { start: Expression::number(start), end: Expression::number(end) }
    }

    pub(super) fn read(time: &Section, epsilons: &Epsilons) -> Result<Self> {
        let (vocabulary, end) = (epsilons.parameter.vocabulary(&[]), time.require("end")?);
        let start = time.optional("start", |node| node.formula(&vocabulary))?.unwrap_or(Expression::number(0.0));
        let ends = Self { start, end: end.formula(&vocabulary)? };
        if !ends.vary() {
            let start =
                time.optional("start", |node| node.number_that(|start| start >= 0.0, BEFORE_DATA))?.unwrap_or(0.0);
            let end =
                end.number_that(|end| is_later(start, end), &format!("give an `end` after the start, {start}"))?;
            return Ok(Self::fixed(Times { start, end }));
        }
        // A search may come to any ε of the range.
        let (least, greatest) = (epsilons.values[0], epsilons.values[epsilons.values.len() - 1]);
        let between = if epsilons.search { Epsilons::range(least, greatest, 20.0).values } else { Vec::new() };
        let checked = epsilons.values.iter().chain(&between).try_for_each(|&epsilon| ends.check(epsilon));
        checked.map_err(|reason| end.fault(reason)).map(|()| ends)
    }

    pub(crate) fn vary(&self) -> bool {
        self.start.depends_on(EPSILON) || self.end.depends_on(EPSILON)
    }

    pub(crate) fn at(&self, epsilon: f64) -> Times {
        let [start, end] = [&self.start, &self.end].map(|time| time.value(&[(EPSILON, epsilon)]));
        Times { start, end }
    }

    pub(super) fn check(&self, epsilon: f64) -> Refusal<()> {
        let Times { start, end } = self.at(epsilon);
        if start >= 0.0 && is_later(start, end) {
            return Ok(());
        }
        let [epsilon, start, end] = [epsilon, start, end].map(short);
        Err(format!(
            "at ε = {epsilon} the run would go from t = {start} to {end}; give a `time` with 0 ≤ `start` < `end` at every ε"
        ))
    }

    /// The longest interval at any of these ε. The steps are chosen for it.
    pub(super) fn longest(&self, epsilons: &Epsilons) -> Times {
        let all = epsilons.values.iter().map(|&epsilon| self.at(epsilon));
        all.max_by(|a, b| (a.end - a.start).total_cmp(&(b.end - b.start))).expect("a case has an ε")
    }
}
