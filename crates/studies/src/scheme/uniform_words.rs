//! The uniform order that follows from a scheme's coefficients, and why an order is lost, in words and as JSON.

use imex_input::text::{short, significant};
use imex_report::figures::ticks::raised;
use imex_schemes::uniform::{self, Cause, Obstacle, Profile, Relaxation, Term, UniformOrder};
use imex_schemes::{FastMode, Scheme};
use serde_json::{Value, json};

pub(crate) const RELAXATIONS: [(&str, Relaxation); 2] =
    [("linear", Relaxation::Linear), ("nonlinear", Relaxation::Nonlinear)];

const EITHER: &str = "linear or nonlinear";

/// What a scheme does to the fast mode, as the rest of a sentence that starts with the scheme.
pub(crate) fn fast_mode(fast_mode: &FastMode) -> String {
    match fast_mode {
        FastMode::Damped => "damps the fast mode at every Δt/ε".into(),
        FastMode::Kept => "does not damp the fast mode as Δt/ε → ∞".into(),
        FastMode::Resonant => "does not damp the fast mode as Δt/ε → ∞, and lets it grow there with each step".into(),
        FastMode::Amplified(z) => format!("does not damp the fast mode, which starts to grow at Δt/ε = {}", short(*z)),
        FastMode::Singular(poles) => format!(
            "has a negative implicit diagonal, which makes a solve singular at Δt/ε = {} and leaves the fast mode \
             undamped near there",
            Vec::from_iter(poles.iter().map(|&z| short(z))).join(" and ")
        ),
    }
}

/// One term that costs order, with its size over ε/Δt.
pub(crate) struct Loss {
    /// "linear", "nonlinear", or [`EITHER`].
    pub(crate) relaxation: &'static str,
    pub(crate) term: Term,
    pub(crate) profile: Profile,
}

impl Loss {
    pub(crate) fn field(&self) -> &'static str {
        if self.term.cause == Cause::Offset { "stiff" } else { "conserved" }
    }

    fn json(&self) -> Value {
        json!({
            "relaxation": self.relaxation,
            "field": self.field(),
            "power": self.term.power,
            "peak_epsilon_over_dt": significant(self.profile.peak, 3),
            "explanation": self.sentence(),
        })
    }

    fn sentence(&self) -> String {
        let cause = match self.term.cause {
            Cause::Offset => "each step ends off the slow manifold",
            Cause::Readout => "it is read from a value that is off",
            Cause::Drift => "a small error piles up with each step",
            Cause::Trace => "the first steps pass on the error of the stiff field",
        };
        let place = match self.profile.peak {
            0.0 => "is largest as ε/Δt → 0".into(),
            f64::INFINITY => "is largest where ε ≫ Δt".into(),
            peak => format!("peaks at ε/Δt = {}", short(significant(peak, 2))),
        };
        let (relaxation, field, power) = (self.relaxation, self.field(), raised(self.term.power));
        format!(
            "with {relaxation} relaxation the {field} field has an error term in Δt{power}, since {cause}; this term {place}"
        )
    }
}

/// The computed orders of a scheme, for each of the [`RELAXATIONS`].
pub(crate) struct Computed<'a> {
    scheme: &'a Scheme,
    pub(crate) orders: Result<Vec<UniformOrder>, Obstacle>,
}

impl<'a> Computed<'a> {
    pub(crate) fn of(scheme: &'a Scheme) -> Self {
        Self { scheme, orders: RELAXATIONS.iter().map(|&(_, relaxation)| uniform::order(scheme, relaxation)).collect() }
    }

    fn losses(&self) -> Vec<Loss> {
        let terms = RELAXATIONS.iter().zip(self.orders.iter().flatten());
        let terms = terms.flat_map(|(relaxation, order)| order.losses.iter().map(move |&term| (relaxation, term)));
        terms
            .map(|(&(name, class), term)| Loss {
                relaxation: name,
                term,
                profile: uniform::profile(self.scheme, class, term),
            })
            .collect()
    }

    /// The losses, each once if both kinds of relaxation have the same.
    pub(crate) fn distinct_losses(&self) -> Vec<Loss> {
        let mut losses = self.losses();
        let (linear, nonlinear) = losses.split_at(losses.partition_point(|loss| loss.relaxation == RELAXATIONS[0].0));
        let described =
            |losses: &[Loss]| Vec::from_iter(losses.iter().map(|loss| (loss.term, significant(loss.profile.peak, 2))));
        if described(linear) == described(nonlinear) {
            losses.drain(..losses.len() / 2);
            losses.iter_mut().for_each(|loss| loss.relaxation = EITHER);
        }
        losses
    }

    pub(crate) fn is_lower_bound(&self) -> bool {
        self.orders.iter().flatten().any(|order| order.is_lower_bound)
    }

    /// Why there is no order, or what limits the one that there is.
    pub(crate) fn remark(&self) -> Option<String> {
        match &self.orders {
            Err(Obstacle::Lacks(part)) => Some(format!(
                "the scheme has no {0} half, so it has no uniform order, and runs only on problems with no {0} part",
                part.name()
            )),
            Err(Obstacle::NotZeroStable) => Some("the scheme is not zero-stable, so it has no uniform order".into()),
            Err(Obstacle::Unbounded) => Some(
                "a stage with no solve evaluates Q/ε off the slow manifold, so the error grows without bound as ε → 0, and \
                 there is no uniform order"
                    .into(),
            ),
            Err(Obstacle::Undamped(mode)) => Some(format!("the scheme {}, so the coefficients give no uniform order", fast_mode(mode))),
            Ok(_) if self.is_lower_bound() => Some(
                "a carried value has an error below the order that does not reach the solution at once, so the uniform order may be \
                 higher than this; `studies verify` measures it"
                    .into(),
            ),
            Ok(_) => Some(self.scheme.fast_mode()).filter(|mode| *mode != FastMode::Damped).map(|mode| {
                format!("the scheme {}, so this order holds only from data that has no initial layer", fast_mode(&mode))
            }),
        }
    }

    /// Null if there is no order.
    pub(crate) fn json(&self) -> Value {
        let entry = |(&(name, _), order): (&(&'static str, _), &UniformOrder)| {
            (name, json!({"conserved": order.conserved, "all": order.all}))
        };
        self.orders.as_ref().map_or(Value::Null, |orders| RELAXATIONS.iter().zip(orders).map(entry).collect())
    }

    pub(crate) fn losses_json(&self) -> Value {
        self.losses().iter().map(Loss::json).collect()
    }

    /// The remark and each loss, a sentence each.
    pub(crate) fn explanations(&self) -> Vec<String> {
        self.remark().into_iter().chain(self.distinct_losses().iter().map(Loss::sentence)).collect()
    }
}
