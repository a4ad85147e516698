//! The state of a custom model at t = 0: what `initial` gives, and what `consistency` derives.

use super::names::Names;
use super::space::Space;
use crate::interface::identity::{Identity, Key};
use crate::interface::variables::{AXES, EPSILON, TIME, X};
use crate::models::kind::Settings;
use imex_formula::{Direction, Expression};
use imex_input::section::Section;
use imex_input::text::short;
use imex_input::yaml::Node;
use imex_input::{Refusal, Result};
use imex_schemes::simd::largest;
use imex_system::equilibrium::{Derive, Equilibrium, Obstacle, stiff_unknowns};
use imex_system::laws::{Laws, VANISHING};
use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

/// Data that misses the equilibrium by this share of its size, as ε → 0, has an initial layer.
const OFF_EQUILIBRIUM: f64 = 1e-6;

/// Derived data is kept if it has no more values than this.
const MOST_KEPT: usize = 4096;

pub(super) struct Start {
    /// Formulas in x, y, t and ε, and in the unknowns that are left to be derived.
    pub(super) formulas: Vec<Expression>,
    pub(super) left_out: Vec<String>,
    /// The order of the derived data, and its rule.
    pub(super) derived: Option<(usize, Equilibrium)>,
    /// What was assumed.
    pub(super) warnings: Vec<String>,
    /// Derived data that has been found, by ε and the points. Many checks ask for the same, and so do the levels of a study.
    pub(super) found: Mutex<HashMap<Key, Vec<f64>>>,
}

/// Formulas in x, y, t and ε at these points, one field after another.
pub(super) fn sampled(fields: &[Expression], coordinates: &[Vec<f64>], t: f64, epsilon: f64) -> Vec<f64> {
    let formulas = fields.iter().map(|field| field.in_order(&[X, TIME, EPSILON, AXES[1]]));
    let y = |point: usize| coordinates.get(1).map_or(0.0, |y| y[point]);
    let points = || coordinates[0].iter().enumerate();
    formulas.flat_map(|formula| points().map(move |(point, &x)| formula.value(&[x, t, epsilon, y(point)]))).collect()
}

pub(super) fn largest_gap(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

fn in_words(obstacle: Obstacle) -> String {
    let reason = match obstacle {
        Obstacle::NoSeries(name) => format!("the equation of {name} is no series in whole powers of ε"),
        Obstacle::Undetermined(names) => format!("the stiff terms do not determine all of {}", names.join(", ")),
        Obstacle::NotPointwise(name) => format!("the equilibrium of {name} solves a differential equation"),
        Obstacle::NoRoot(name) => format!("{name} has no finite, stable equilibrium on this data"),
        Obstacle::SeveralRoots { name, x, roots: [a, b] } => {
            format!("{name} has several equilibria, such as {} and {} at x = {}", short(a), short(b), short(x))
        }
    };
    format!("well-prepared data cannot be derived, since {reason}; write the missing values into `initial`")
}

impl Start {
    pub(super) fn of_formulas(formulas: Vec<Expression>) -> Self {
        Self { formulas, left_out: Vec::new(), derived: None, warnings: Vec::new(), found: Mutex::default() }
    }

    pub(super) fn read(
        problem: &Section,
        names: &Names,
        laws: &Laws,
        space: &Space,
        settings: &Settings,
    ) -> Result<Self> {
        let node = problem.require("initial")?;
        let (entries, stiff, order) = (names.entries(node)?, stiff_unknowns(laws), settings.consistency);
        let derives = settings.consistency_node.is_some() || problem.get("equations").is_some();
        let omitted = (0..entries.len()).filter(|&k| entries[k].is_none());
        let (left_out, zeros): (Vec<usize>, Vec<usize>) = omitted.partition(|k| derives && stiff.contains(k));
        let named = |unknowns: &[usize]| Vec::from_iter(unknowns.iter().map(|&k| names.variables[k].clone()));
        let mut start =
            Self { left_out: named(&left_out), ..Self::of_formulas(names.fields(node, &named(&left_out))?) };
        if let Some(k) = start.formulas.iter().position(|formula| formula.order_along(&[Direction::T]) > 0) {
            return Err(entries[k].unwrap_or(node).fault("the data cannot hold dt() of an unknown; write it in x"));
        }
        if !zeros.is_empty() {
            let zeros = named(&zeros).join(", ");
            start.warnings.push(format!("`initial` leaves out {zeros}, taken as 0; write 0 to confirm it"));
        }
        let blamed = settings.consistency_node.unwrap_or(node);
        let derive = match (&left_out[..], &stiff[..]) {
            ([], _) if order == 0 => return Ok(start),
            (_, []) => {
                return Err(blamed.fault(
                    "no unknown has a rate that grows as 1/ε, or dt() is combined with a derivative in space, so there is \
                     nothing to derive; remove `consistency`",
                ));
            }
            ([], _) => Derive::All,
            _ => Derive::LeftOut(&left_out),
        };
        let rule =
            Equilibrium::new(laws, &start.formulas, derive, order).map_err(|cause| blamed.fault(in_words(cause)))?;
        start.derived = Some((order, rule));
        start.announce(&named(&stiff), settings.consistency_node);
        start.check_derived(space, settings).map_err(|reason| blamed.fault(reason)).map(|()| start)
    }

    fn announce(&mut self, stiff: &[String], consistency: Option<&Node>) {
        if self.left_out.is_empty() {
            self.warnings.push(format!(
                "`consistency: 1` replaces what `initial` gives for {} by well-prepared values; leave out what is to be \
                 derived to confirm it",
                stiff.join(", ")
            ));
        } else if consistency.is_none() {
            let left_out = self.left_out.join(", ");
            self.warnings.push(format!(
                "`initial` leaves out {left_out}, taken in equilibrium; add `consistency: 0` to confirm it"
            ));
        }
    }

    fn check_derived(&self, space: &Space, settings: &Settings) -> Refusal<()> {
        let (probes, epsilons) = (space.probes(self.formulas.len()), settings.epsilons);
        // The equilibria depend on ε only through the data that is given.
        let varies = self.formulas.iter().any(|formula| formula.depends_on(EPSILON));
        for (epsilon, checks_uniqueness) in [(epsilons[0], true), (epsilons[epsilons.len() - 1], varies)] {
            if !largest(&self.checked_values(&probes, epsilon, checks_uniqueness)?).is_finite() {
                return Err(format!(
                    "the derived data is not finite at ε = {}; write it into `initial`",
                    short(epsilon)
                ));
            }
        }
        Ok(())
    }

    /// Warns if the study asks for equilibrium data, and `initial` gives other data.
    pub(super) fn check_given_equilibrium(&mut self, laws: &Laws, space: &Space, settings: &Settings) {
        let (probes, epsilon) = (space.probes(self.formulas.len()), VANISHING);
        if settings.consistency_node.is_none() || self.derived.is_some() || stiff_unknowns(laws).is_empty() {
            return;
        }
        let rule = Equilibrium::new(laws, &self.formulas, Derive::All, 0);
        let Ok(equilibrium) = rule.and_then(|rule| rule.values(&probes, epsilon, false)) else { return };
        let given = sampled(&self.formulas, &probes, 0.0, epsilon);
        let gap = largest_gap(&given, &equilibrium);
        if gap > OFF_EQUILIBRIUM * largest(&given) {
            self.warnings.push(format!(
                "`consistency: 0` asks for equilibrium data, but `initial` is off it by {}, and is used as it stands; leave \
                 out what is to be derived",
                short(gap)
            ));
        }
    }

    /// The data about which the rates are taken. Derived data is costly, and near its limit.
    pub(super) fn for_rates(&self, coordinates: &[Vec<f64>], epsilon: f64) -> Vec<f64> {
        self.values(coordinates, if self.derived.is_some() { 0.0 } else { epsilon }).unwrap_or_default()
    }

    /// One field after another.
    pub(super) fn values(&self, coordinates: &[Vec<f64>], epsilon: f64) -> Refusal<Vec<f64>> {
        self.checked_values(coordinates, epsilon, false)
    }

    fn checked_values(&self, coordinates: &[Vec<f64>], epsilon: f64, checks_uniqueness: bool) -> Refusal<Vec<f64>> {
        let Some((_, rule)) = &self.derived else { return Ok(sampled(&self.formulas, coordinates, 0.0, epsilon)) };
        let key = Identity::of("data").with_numbers(coordinates.iter().flatten().copied().chain([epsilon])).key();
        let found = || self.found.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(values) = found().get(&key) {
            return Ok(values.clone());
        }
        let values = rule.values(coordinates, epsilon, checks_uniqueness).map_err(in_words)?;
        found().extend((values.len() <= MOST_KEPT).then(|| (key, values.clone())));
        Ok(values)
    }
}
