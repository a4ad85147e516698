//! Well-prepared data for uₜ + vₓ = 0, vₜ + uₓ = σ(x)(f(u, x) − v)/ε, by the Chapman-Enskog expansion.
//!
//! With v = v₀ + εv₁ + …, v₀ = f and ∂ₜ = Σ εᵐ Tₘ, where Tₘu = −∂ₓvₘ:
//! σ vₙ₊₁ = −Σₘ Tₘ vₙ₋ₘ, less uₓ for n = 0. Each vₙ is a formula in u and its x derivatives.

use super::data;
use super::kind::Settings;
use crate::interface::variables::X;
use imex_formula::{Expression, Vocabulary};
use imex_input::yaml::Node;
use imex_input::{Result, Span};

pub(super) const U: &str = "u";
const U_X: &str = "u_x";
const U_XX: &str = "u_xx";
/// Each is the x derivative of the one before it.
const DERIVATIVES: [&str; 4] = [U, U_X, U_XX, "u_xxx"];

fn total_x_derivative(formula: &Expression) -> Expression {
    let chain_rule = |sum, pair: &[&str]| sum + &(formula.derivative(pair[0]) * &Expression::variable(pair[1]));
    DERIVATIVES.windows(2).fold(formula.derivative(X), chain_rule)
}

/// −Tₘ applied to a formula, given vₘ.
fn against_time(formula: &Expression, v_m: &Expression) -> Expression {
    let (mut sum, mut rate) = (Expression::number(0.0), v_m.clone());
    for name in [U, U_X, U_XX] {
        rate = total_x_derivative(&rate);
        sum = sum + &(formula.derivative(name) * &rate);
    }
    sum
}

/// u at t = 0, and v − f(u) there as a series in ε.
#[derive(Clone, Debug, Hash)]
pub(super) struct InitialData {
    pub(super) u: Expression,
    deviation: Vec<Expression>,
}

impl InitialData {
    /// Reads `initial`. `equilibrium` is a formula in u and x, and `sigma` one in x.
    pub(super) fn read(
        node: &Node,
        domain: Span,
        equilibrium: &Expression,
        sigma: &Expression,
        settings: &Settings,
    ) -> Result<Self> {
        let section = node.section(&["u", "v"])?;
        let mut vocabulary = Vocabulary::new(&[X]);
        let u = section.require("u")?.formula(&vocabulary)?;
        data::check_finite(&u, &[domain], "u", section.place("u"))?;
        vocabulary.define(U, &u);
        let u_x = u.derivative(X);
        let arguments = [(U, &u), (U_X, &u_x), (U_XX, &u_x.derivative(X))];
        data::check_finite(
            &equilibrium.substitute(&arguments),
            &[domain],
            "the equilibrium of this u",
            section.place("u"),
        )?;
        if let Some(node) = section.get("v") {
            if settings.consistency > 0 {
                return Err(node.fault("v is given here, so `consistency` cannot derive it; remove one of the two"));
            }
            let v = node.formula(&vocabulary)?;
            data::check_finite(&v, &[domain], "v", node)?;
            return Ok(Self { deviation: vec![v - &equilibrium.substitute(&arguments)], u });
        }
        let mut terms = vec![equilibrium.clone()];
        for n in 0..settings.consistency {
            let first =
                if n == 0 { Expression::number(0.0) - &Expression::variable(U_X) } else { Expression::number(0.0) };
            terms.push((0..=n).fold(first, |sum, m| sum + &against_time(&terms[n - m], &terms[m])) / sigma);
        }
        terms[0] = Expression::number(0.0);
        let deviation: Vec<Expression> = terms.iter().map(|term| term.substitute(&arguments)).collect();
        for term in &deviation {
            data::check_finite(term, &[domain], "the derivative that `consistency` needs", section.place("u"))?;
        }
        Ok(Self { u, deviation })
    }

    /// v − f(u) at t = 0, as a formula in x.
    pub(super) fn deviation(&self, epsilon: f64) -> Expression {
        self.deviation.iter().rev().fold(Expression::number(0.0), |sum, term| sum * &Expression::number(epsilon) + term)
    }
}
