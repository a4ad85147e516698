//! A custom model as formulas, and what can be told of it before any run.

use super::space::Space;
use super::speed::Speed;
use super::start::Start;
use crate::interface::identity::Identity;
use crate::interface::variables::{EPSILON, TIME};
use imex_formula::{Expression, Vocabulary};
use imex_schemes::Part;
use imex_schemes::uniform::Relaxation;
use imex_system::laws::{Laws, Solver};
use imex_system::{Cost, Linearised};

pub(super) const NAME: &str = "custom";

/// Where the exact solution comes from.
#[derive(Hash)]
pub(super) enum Known {
    Nothing,
    /// In x, y, t and ε.
    Formulas(Vec<Expression>),
    /// A matrix exponential for each Fourier mode.
    Modes,
}

pub(super) struct Custom {
    pub(super) space: Space,
    pub(super) laws: Laws,
    pub(super) start: Start,
    pub(super) exact: Known,
    pub(super) speed: Speed,
    pub(super) is_double_double: bool,
    pub(super) vocabulary: Vocabulary,
    pub(super) cost: Cost,
    pub(super) has_stiff_explicit_term: bool,
    pub(super) uses_parameter: bool,
    pub(super) linearised: Linearised,
    /// The implicit part alone.
    pub(super) implicit: Linearised,
    /// Why the equations are ill-posed on their data.
    pub(super) objection: Option<String>,
}

impl Custom {
    /// All that its results depend on.
    pub(super) fn settings(&self) -> Identity {
        // The other fields follow from these.
        let Self {
            space,
            laws,
            start,
            exact,
            speed,
            is_double_double,
            vocabulary: _,
            cost: _,
            has_stiff_explicit_term: _,
            uses_parameter: _,
            implicit: _,
            linearised: _,
            objection: _,
        } = self;
        let (Start { formulas, left_out, derived, warnings: _, found: _ }, Speed { value, is_given }) = (start, speed);
        let (ends, order) =
            (space.domain.iter().flat_map(|span| span.ends()), derived.as_ref().map(|(order, _)| order));
        let settings = (&space.method, laws, formulas, left_out, order, exact, is_given);
        Identity::of(NAME).with_numbers(ends.chain([*value])).with((settings, is_double_double))
    }

    pub(super) fn is_short_form(&self) -> bool {
        !self.laws.divide_by_epsilon
    }

    /// Each term, with the key that gives it and what it is called in a message.
    pub(super) fn named_terms(&self) -> Vec<(&'static str, String, &Expression)> {
        let Laws { names, flux, source, relaxation, .. } = &self.laws;
        let keys = [("flux", flux), ("source", source), ("relaxation", relaxation)];
        let named = keys
            .into_iter()
            .flat_map(|(key, terms)| names.iter().zip(terms).map(move |(name, term)| (key, name, term)));
        let worded = named.map(|(key, name, term)| match (self.is_short_form(), key) {
            (true, _) => (key, format!("the {key} of {name}"), term),
            (false, "relaxation") => ("equations", format!("the implicit part of dt({name})"), term),
            (false, _) => ("equations", format!("the explicit part of dt({name})"), term),
        });
        worded.collect()
    }

    pub(super) fn lacking_parts(&self) -> Vec<Part> {
        let explicit = self.laws.explicit();
        let parts = Part::BOTH.into_iter().zip([&explicit, &self.laws.relaxation]);
        parts.filter(|(_, terms)| terms.iter().all(Expression::is_zero)).map(|(part, _)| part).collect()
    }

    pub(super) fn conserved_fields(&self) -> Vec<String> {
        let fields = self.laws.names.iter().zip(&self.laws.relaxation).filter(|_| self.laws.mass.is_none());
        fields.filter(|(_, relaxation)| relaxation.is_zero()).map(|(name, _)| name.clone()).collect()
    }

    /// The largest of these peaks among the unknowns that relax. The others have no share in the rounding of Q/ε.
    pub(super) fn size_of_relaxing(&self, peaks: &[f64]) -> f64 {
        peaks.iter().zip(&self.laws.relaxation).filter(|(_, q)| !q.is_zero()).map(|(peak, _)| *peak).fold(0.0, f64::max)
    }

    /// The p of each implicit rate that goes as ε⁻ᵖ.
    pub(super) fn stiffnesses(&self) -> Vec<f64> {
        self.laws.implicit().iter().filter_map(|term| self.laws.stiffness(term)).collect()
    }

    /// Whether it is a hyperbolic system with a relaxation of size 1/ε, as the theory of uniform order supposes.
    pub(super) fn is_plain_relaxation(&self) -> bool {
        let is_first_order = |term: &Expression| term.order_along(&imex_formula::Direction::ALL) <= 1;
        let scales_plainly = || !self.has_stiff_explicit_term && self.stiffnesses().iter().all(|&power| power == 1.0);
        self.laws.solver() == Solver::AtPoints
            && self.laws.explicit().iter().all(is_first_order)
            && (self.is_short_form() || scales_plainly())
    }

    pub(super) fn relaxation(&self) -> Option<Relaxation> {
        let terms = Vec::from_iter(self.named_terms().into_iter().map(|(_, _, term)| term));
        let is_linear = |term: &&Expression| {
            let (term, names) = (term.in_jets(&self.laws.names), &self.laws.names);
            term.is_smooth()
                && !term.depends_on_any(self.space.axes())
                && term.jets(names).iter().all(|jet| term.derivative(&jet.name()).jets(names).is_empty())
        };
        // WENO's weights are not linear.
        let has_linear_method = self.space.modes().or(self.space.degree()).is_some();
        let class =
            if has_linear_method && terms.iter().all(is_linear) { Relaxation::Linear } else { Relaxation::Nonlinear };
        let outside = self.space.outside().into_iter().flatten().flatten();
        let is_autonomous = !terms.into_iter().chain(outside).any(|term| term.depends_on(TIME));
        (is_autonomous && self.is_plain_relaxation()).then_some(class)
    }

    /// A term at t = 0, as a formula in x and y, and in the unknowns that are derived.
    pub(super) fn on_initial_data(&self, term: &Expression, epsilon: f64) -> Expression {
        let state =
            self.laws.names.iter().zip(&self.start.formulas).filter(|(name, _)| !self.start.left_out.contains(name));
        let term = term.at(&[(EPSILON, self.laws.working_epsilon(epsilon))]);
        let term = term.substitute(&Vec::from_iter(state.map(|(name, formula)| (name.as_str(), formula))));
        term.with_known_derivatives(&self.start.left_out).at(&[(TIME, 0.0), (EPSILON, epsilon)])
    }
}
