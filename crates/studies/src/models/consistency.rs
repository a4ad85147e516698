//! Well-prepared data for uₜ + vₓ = 0, vₜ + uₓ = σ(x)(f(u, x) − v)/ε, by the Chapman-Enskog expansion.
//!
//! With v = v₀ + εv₁ + …, v₀ = f and ∂ₜ = Σ εᵐ Tₘ, where Tₘu = −∂ₓvₘ:
//! σ vₙ₊₁ = −Σₘ Tₘ vₙ₋ₘ, less uₓ for n = 0. Each vₙ is a formula in u and its x derivatives.

use super::{Settings, data};
use crate::fault::Result;
use crate::input::yaml::Node;
use imex_formula::{Formula, Scope};

/// The variables are u, x, and then the derivatives of u.
fn u_derivative(k: usize) -> usize {
    if k == 0 { 0 } else { k + 1 }
}

const HIGHEST_DERIVATIVE: usize = 3;

fn total_x_derivative(formula: &Formula) -> Formula {
    (0..HIGHEST_DERIVATIVE).fold(formula.derivative(1), |sum, k| {
        sum + &(formula.derivative(u_derivative(k)) * &Formula::variable(u_derivative(k + 1)))
    })
}

/// −Tₘ applied to a formula, given vₘ.
fn against_time(formula: &Formula, v_m: &Formula) -> Formula {
    let (mut sum, mut rate) = (Formula::number(0.0), v_m.clone());
    for k in 0..HIGHEST_DERIVATIVE {
        rate = total_x_derivative(&rate);
        sum = sum + &(formula.derivative(u_derivative(k)) * &rate);
    }
    sum
}

/// u at t = 0, and v − f(u) there as a series in ε.
#[derive(Clone, Debug)]
pub(super) struct InitialData {
    pub(super) u: Formula,
    deviation: Vec<Formula>,
}

impl InitialData {
    /// Reads `initial`. `equilibrium` is a formula in u and x, and `sigma` one in x.
    pub(super) fn read(
        node: &Node,
        domain: [f64; 2],
        [equilibrium, sigma]: [&Formula; 2],
        settings: &Settings,
    ) -> Result<Self> {
        let (section, x) = (node.section(&["u", "v"])?, Formula::variable(0));
        let mut scope = Scope::new(&["x"]);
        let u = section.require("u")?.formula(&scope)?;
        data::check_finite(&u, &[domain], "u", section.place("u"))?;
        scope.define("u", u.clone());
        let mut arguments = vec![u.clone(), x, u.derivative(0)];
        arguments.push(arguments[2].derivative(0));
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
            let v = node.formula(&scope)?;
            data::check_finite(&v, &[domain], "v", node)?;
            return Ok(Self { u, deviation: vec![v - &equilibrium.substitute(&arguments)] });
        }
        let (sigma, mut terms) = (sigma.substitute(&[Formula::variable(1)]), vec![equilibrium.clone()]);
        for n in 0..settings.consistency {
            let first =
                if n == 0 { Formula::number(0.0) - &Formula::variable(u_derivative(1)) } else { Formula::number(0.0) };
            terms.push((0..=n).fold(first, |sum, m| sum + &against_time(&terms[n - m], &terms[m])) / &sigma);
        }
        terms[0] = Formula::number(0.0);
        let deviation: Vec<Formula> = terms.iter().map(|term| term.substitute(&arguments)).collect();
        for term in &deviation {
            data::check_finite(term, &[domain], "the derivative that `consistency` needs", section.place("u"))?;
        }
        Ok(Self { u, deviation })
    }

    /// v − f(u) at t = 0, as a formula in x.
    pub(super) fn deviation(&self, epsilon: f64) -> Formula {
        self.deviation.iter().rev().fold(Formula::number(0.0), |sum, term| sum * &Formula::number(epsilon) + term)
    }
}
