//! A balance law as formulas, and its values on a grid.

use super::speed::Speed;
use crate::interface::level::Resolution;
use crate::interface::variables::{EPSILON, TIME, X};
use crate::models::data::sample_points;
use crate::solution::snapshot::{Layout, Snapshot};
use imex_formula::Expression;
use imex_input::Span;
use imex_schemes::uniform::Relaxation;
use imex_spectral::Basis;
use imex_system::{Equations, Space};

/// A formula for each unknown, in the unknowns, x, t and ε.
#[derive(Hash)]
pub(super) struct Terms {
    pub(super) flux: Vec<Expression>,
    pub(super) source: Vec<Expression>,
    pub(super) relaxation: Vec<Expression>,
}

impl Terms {
    /// Under each key of the study.
    pub(super) fn by_key(&self) -> [(&'static str, &[Expression]); 3] {
        [("flux", &self.flux), ("source", &self.source), ("relaxation", &self.relaxation)]
    }

    /// Each with what it is called in a message.
    pub(super) fn named<'a>(&'a self, names: &'a [String]) -> impl Iterator<Item = (String, &'a Expression)> {
        let of_key = move |(key, terms): (&'a str, &'a [Expression])| {
            names.iter().zip(terms).map(move |(name, term)| (format!("the {key} of {name}"), term))
        };
        self.by_key().into_iter().flat_map(of_key)
    }
}

pub(super) struct Custom {
    pub(super) domain: Span,
    pub(super) modes: Option<usize>,
    pub(super) names: Vec<String>,
    pub(super) terms: Terms,
    /// Formulas in x, t and ε.
    pub(super) initial: Vec<Expression>,
    /// The variables that `initial` leaves out.
    pub(super) omitted: Vec<String>,
    pub(super) exact: Option<Vec<Expression>>,
    pub(super) speed: Speed,
}

/// Formulas in x, t and ε at the points `x`, one field after another.
pub(super) fn sampled(fields: &[Expression], x: &[f64], t: f64, epsilon: f64) -> Vec<f64> {
    let formulas = fields.iter().map(|field| field.in_order(&[X, TIME, EPSILON]));
    formulas.flat_map(|formula| x.iter().map(move |&x| formula.value(&[x, t, epsilon]))).collect()
}

impl Custom {
    pub(super) fn conserved_fields(&self) -> Vec<String> {
        let fields = self.names.iter().zip(&self.terms.relaxation);
        fields.filter(|(_, relaxation)| relaxation.constant() == Some(0.0)).map(|(name, _)| name.clone()).collect()
    }

    pub(super) fn relaxation(&self) -> Option<Relaxation> {
        let terms = || self.terms.by_key().into_iter().flat_map(|(_, terms)| terms);
        let is_linear = |term: &Expression| {
            let is_constant = |slope: Expression| !self.names.iter().any(|name| slope.depends_on(name));
            term.is_smooth() && !term.depends_on(X) && self.names.iter().all(|name| is_constant(term.derivative(name)))
        };
        // WENO's weights are not linear.
        let class =
            if self.modes.is_some() && terms().all(is_linear) { Relaxation::Linear } else { Relaxation::Nonlinear };
        (!terms().any(|term| term.depends_on(TIME))).then_some(class)
    }

    pub(super) fn space(&self, resolution: &Resolution) -> Space {
        resolution
            .modes()
            .map_or_else(|| Space::Cells { count: resolution.cells()[0], speed: self.speed.value }, Space::Modes)
    }

    /// The points on which the data is inspected before any run.
    pub(super) fn probes(&self) -> Vec<f64> {
        let count = if self.modes == Some(0) { 1 } else { (2048 / self.names.len()).next_power_of_two() };
        Basis::new(self.domain.ends(), 0).grid(count)
    }

    /// A term at t = 0, as a formula in x.
    pub(super) fn on_initial_data(&self, term: &Expression, epsilon: f64) -> Expression {
        let state: Vec<(&str, &Expression)> = self.names.iter().map(String::as_str).zip(&self.initial).collect();
        term.substitute(&state).at(&[(TIME, 0.0), (EPSILON, epsilon)])
    }

    /// The equations for the solver, with ε put in.
    pub(super) fn equations_at(&self, epsilon: f64) -> Equations {
        let order: Vec<&str> = self.names.iter().map(String::as_str).chain([X, TIME]).collect();
        let fixed =
            |terms: &[Expression]| terms.iter().map(|term| term.at(&[(EPSILON, epsilon)]).in_order(&order)).collect();
        Equations::new(fixed(&self.terms.flux), fixed(&self.terms.source), fixed(&self.terms.relaxation))
    }

    pub(super) fn snapshot(&self, space: Space, y: &[f64]) -> Snapshot {
        let n = y.len() / self.names.len();
        let (layout, points) = match space {
            Space::Modes(0) => (Layout::Nodes, 1),
            // The L¹ and L∞ norms need more points than the L² norm.
            Space::Modes(modes) => (Layout::Nodes, sample_points(modes)),
            _ => (Layout::Centres, n),
        };
        let basis = Basis::new(self.domain.ends(), n / 2);
        let field =
            |values: &[f64]| if points == n { values.to_vec() } else { basis.sample(&basis.project(values), points) };
        Snapshot::on_line(layout, self.domain.length() / points as f64, self.names.iter().zip(y.chunks(n).map(field)))
    }
}
