//! Orders, structure and stiff behaviour.

use super::damping::damping_at_infinity;
use super::polynomial::{largest_modulus, roots_of, simple_roots_on_circle};
use crate::conditions::{self, Condition};
use crate::{Method, Scheme, Tableau};
use qd::Quad;

/// Coefficients that agree to ten digits count as equal.
const SAME: f64 = 1e-8;

/// The structure of an implicit tableau, after Boscarino (2007).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableauType {
    /// Every stage is implicit.
    A,
    /// Only the first stage is explicit, and the others use its Q/ε.
    CK,
    /// Only the first stage is explicit, and nothing uses its Q/ε.
    ARS,
    /// A later stage is explicit.
    Other,
}

/// The computed properties of a scheme. Those that only Runge-Kutta schemes have are `None` for the rest.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// The order from the coupled conditions; for Runge-Kutta schemes at most 6, which may then be a lower bound.
    pub order: usize,
    /// The order of the explicit half alone.
    pub explicit_order: usize,
    /// The order of the implicit half alone.
    pub implicit_order: usize,
    /// The stage order of the explicit and of the implicit half.
    pub stage_orders: Option<[usize; 2]>,
    /// The structure of the implicit tableau.
    pub tableau_type: Option<TableauType>,
    /// The implicit weights are the last implicit row. Multistep: Q appears at the new step only.
    pub stiffly_accurate: bool,
    /// The new solution is the result of the last solve.
    pub globally_stiffly_accurate: bool,
    /// The amplification of the implicit half as Δt/ε → ∞; possibly infinite.
    pub damping_at_infinity: f64,
    /// The root condition holds.
    pub zero_stable: bool,
    /// Besides, 1 is the only root on the unit circle.
    pub strongly_zero_stable: bool,
}

impl Scheme {
    /// Computes the orders and the stability properties.
    pub fn analyse(&self) -> Analysis {
        Analysis::of(self)
    }
}

impl Analysis {
    fn of(scheme: &Scheme) -> Self {
        let (conditions, same) = (scheme.conditions(), SAME.max(scheme.tolerance()));
        let order = |counts: fn(&&Condition) -> bool| conditions::order_met(conditions.iter().filter(counts));
        // Few digits get the benefit of the doubt only up to the order that is claimed for them.
        let doubtful = conditions.iter().find(|condition| !condition.holds_as_typed);
        let mut analysis = Self {
            order: order(|_| true)
                .min(doubtful.map_or(usize::MAX, |doubtful| doubtful.order.saturating_sub(1).max(scheme.order()))),
            explicit_order: order(|condition| !condition.uses[1]),
            implicit_order: order(|condition| !condition.uses[0]),
            stage_orders: None,
            tableau_type: None,
            stiffly_accurate: false,
            globally_stiffly_accurate: false,
            damping_at_infinity: damping_at_infinity(scheme),
            zero_stable: true,
            strongly_zero_stable: true,
        };
        match scheme.method() {
            Method::RungeKutta { explicit, implicit } => {
                analysis.stage_orders = Some([
                    stage_order(explicit, analysis.explicit_order, same),
                    stage_order(implicit, analysis.implicit_order, same),
                ]);
                analysis.tableau_type = Some(tableau_type(implicit));
                analysis.stiffly_accurate = ends_with_weights(implicit, same);
                analysis.globally_stiffly_accurate = analysis.stiffly_accurate && ends_with_weights(explicit, same);
            }
            Method::Multistep { alpha, .. } => {
                analysis.stiffly_accurate = !scheme.divides_by_epsilon();
                analysis.globally_stiffly_accurate = analysis.stiffly_accurate;
                let roots = roots_of(alpha);
                let on_circle = simple_roots_on_circle(&roots);
                analysis.zero_stable = on_circle.is_some() && largest_modulus(&roots) <= 1.0 + 10.0 * same;
                analysis.strongly_zero_stable = analysis.zero_stable && on_circle == Some(1);
            }
        }
        analysis
    }
}

/// The largest q ≤ `order` with A cᵖ⁻¹ = cᵖ/p for p ≤ q.
fn stage_order(tableau: &Tableau, order: usize, same: f64) -> usize {
    (1..=order).take_while(|&p| tableau.stage_residuals(p).iter().all(|residual| residual.abs() < same)).count()
}

fn tableau_type(implicit: &Tableau) -> TableauType {
    let solves = |i: usize| implicit.a[i][i] != Quad::ZERO;
    match (solves(0), (1..implicit.b.len()).all(solves)) {
        (_, false) => TableauType::Other,
        (true, _) => TableauType::A,
        _ if implicit.uses(0) => TableauType::CK,
        _ => TableauType::ARS,
    }
}

fn ends_with_weights(tableau: &Tableau, same: f64) -> bool {
    tableau.a[tableau.b.len() - 1].iter().zip(&tableau.b).all(|(&a, &b)| (a - b).0.abs() < same)
}
