//! Orders, structure and stiff behaviour.

use super::damping::damping_at_infinity;
use super::polynomial::{largest_modulus, roots};
use crate::conditions::{self, Condition};
use crate::real::{dot, power, whole};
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
    /// The order from the coupled conditions; for Runge-Kutta schemes at most 6.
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
        let conditions = conditions::up_to(scheme.method(), usize::MAX);
        let order = |counts: fn(&Condition) -> bool| {
            let failed = conditions.iter().find(|condition| counts(condition) && !condition.holds());
            failed.map_or(conditions[conditions.len() - 1].order, |failed| failed.order.saturating_sub(1))
        };
        let mut analysis = Self {
            order: order(|_| true),
            explicit_order: order(|condition| !condition.uses[1]),
            implicit_order: order(|condition| !condition.uses[0]),
            stage_orders: None,
            tableau_type: None,
            stiffly_accurate: false,
            globally_stiffly_accurate: false,
            damping_at_infinity: damping_at_infinity(scheme.method()),
            zero_stable: true,
            strongly_zero_stable: true,
        };
        match scheme.method() {
            Method::RungeKutta { explicit, implicit } => {
                analysis.stage_orders = Some([
                    stage_order(explicit, analysis.explicit_order),
                    stage_order(implicit, analysis.implicit_order),
                ]);
                analysis.tableau_type = Some(tableau_type(implicit));
                analysis.stiffly_accurate = ends_with_weights(implicit);
                analysis.globally_stiffly_accurate = analysis.stiffly_accurate && ends_with_weights(explicit);
            }
            Method::Multistep { alpha, .. } => {
                analysis.stiffly_accurate = !scheme.divides_by_epsilon();
                analysis.globally_stiffly_accurate = analysis.stiffly_accurate;
                let roots = roots(&alpha.iter().map(|entry| entry.0).collect::<Vec<_>>());
                let outer: Vec<_> = roots.iter().filter(|root| root.norm() > 1.0 - 1e-4).collect();
                let simple = outer.iter().all(|&a| outer.iter().filter(|&&b| (a - b).norm() < 1e-4).count() == 1);
                analysis.zero_stable = simple && largest_modulus(&roots) <= 1.0 + 1e-7;
                analysis.strongly_zero_stable = analysis.zero_stable && outer.len() == 1;
            }
        }
        analysis
    }
}

/// The largest q ≤ `order` with A cᵖ⁻¹ = cᵖ/p for p ≤ q.
fn stage_order(tableau: &Tableau, order: usize) -> usize {
    let nodes = tableau.nodes();
    let holds = |&p: &usize| {
        let powers: Vec<Quad> = nodes.iter().map(|&c| power(c, p - 1)).collect();
        tableau.a.iter().zip(&nodes).all(|(row, &c)| (dot(row, &powers) - power(c, p) / whole(p)).0.abs() < SAME)
    };
    (1..=order).take_while(holds).count()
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

fn ends_with_weights(tableau: &Tableau) -> bool {
    tableau.a[tableau.b.len() - 1].iter().zip(&tableau.b).all(|(&a, &b)| (a - b).0.abs() < SAME)
}
