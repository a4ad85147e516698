//! A scheme with what its file says about it, and what a user should know before trusting runs with it.

use super::uniform_words;
use imex_input::text::short;
use imex_schemes::{FastMode, Method, Part, Quad, Scheme};
use serde_json::Value;

/// A smaller residual of the order conditions is round-off.
const EXACT: f64 = 1e-14;

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) scheme: Scheme,
    pub(crate) source: Option<String>,
    pub(crate) note: Option<String>,
    /// Whether the order was given, and not computed.
    pub(crate) claims_order: bool,
    /// The scheme with its embedded weights in place of its own.
    pub(crate) embedded: Option<Embedded>,
    /// The digits of its shortest rounded decimal, if they are too few.
    pub(crate) few_digits: Option<usize>,
    /// What was filled in or assumed in reading it.
    pub(crate) assumptions: Vec<String>,
    /// What other libraries mean by the name that it was found under, if that is another scheme.
    pub(crate) namesake: Option<String>,
    /// What a study would have under `scheme` for it, with no need of another file.
    pub(crate) typed: Value,
}

#[derive(Clone, Debug)]
pub(crate) struct Embedded {
    pub(crate) order: usize,
    /// Those of the explicit and of the implicit half, as far as they are given.
    pub(crate) weights: [Option<Vec<Quad>>; 2],
}

impl Entry {
    pub(crate) fn of(scheme: Scheme) -> Self {
        let (typed, assumptions) = (scheme.name().into(), Vec::new());
        Self {
            scheme,
            source: None,
            note: None,
            claims_order: true,
            embedded: None,
            few_digits: None,
            assumptions,
            namesake: None,
            typed,
        }
    }

    /// For a study, which may have several schemes.
    pub(crate) fn named_assumptions(&self) -> Vec<String> {
        self.assumptions.iter().map(|assumption| format!("{}: {assumption}", self.scheme.name())).collect()
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        let (scheme, name) = (&self.scheme, self.scheme.name());
        let mut warnings = Vec::from_iter(self.of_rounding());
        if scheme.steps() > 1 && !scheme.analyse().zero_stable {
            let key = if matches!(scheme.method(), Method::Multistep { .. }) {
                "`alpha`"
            } else {
                "`v`, or `p` in a Peer method"
            };
            warnings.push(format!("{name} is not zero-stable, so it cannot converge; check {key}"));
        } else if scheme.method().lacks() == Some(Part::Implicit) {
            // It meets no stiff term.
        } else if !scheme.has_solve() {
            warnings.push(format!(
                "no stage of {name} is implicit, so it is unstable unless Δt is below about ε; check the diagonal of the \
                 implicit half"
            ));
        } else if let fast_mode @ (FastMode::Singular(_) | FastMode::Amplified(_)) = scheme.fast_mode() {
            warnings.push(format!("{name} {}, so it is not stable at every ε", uniform_words::fast_mode(&fast_mode)));
        }
        warnings.extend(scheme.order_limited_by_start().map(|order| {
            format!(
                "{name} needs a start of its own, since its carried values hold more than derivatives of the solution and of F; \
                 with ours it may show only order {order}, so study it in your solver, as `model: external`"
            )
        }));
        warnings.extend(self.of_embedded_weights());
        warnings
    }

    fn of_embedded_weights(&self) -> Option<String> {
        let embedded = self.embedded.as_ref().filter(|embedded| embedded.order == 0)?;
        let sum = |weights: &Vec<Quad>| short(weights.iter().map(|weight| weight.0).sum());
        Some(format!(
            "the embedded weights of {} are not consistent: they sum to {}, and should sum to 1, so an error estimate from \
             them means nothing; look for a wrong sign or digit",
            self.scheme.name(),
            Vec::from_iter(embedded.weights.iter().flatten().map(sum)).join(" and ")
        ))
    }

    fn of_rounding(&self) -> Option<String> {
        let (name, defect) = (self.scheme.name(), self.scheme.defect());
        let cure = match self.scheme.is_rounded() {
            true => "give more digits or exact formulas, or let `studies scheme FILE --polish` restore the digits",
            false => "give more digits, or exact formulas, to lower it",
        };
        match self.few_digits {
            Some(digits) => Some(format!(
                "the coefficients of {name} have only {digits} digits, which sets an error floor of up to about {:.1e}, and \
                 they meet their order conditions to {defect:.1e}; {cure}",
                defect.max(0.1f64.powi(digits as i32))
            )),
            None => (defect > EXACT).then(|| {
                format!(
                    "the coefficients of {name} meet their order conditions only to {defect:.1e}, which sets an error \
                     floor of about that size; {cure}"
                )
            }),
        }
    }
}
