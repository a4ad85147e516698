//! Orders, structure and stiff behaviour.

use super::damping::damping_at_infinity;
use crate::conditions::{self, Condition};
use crate::general::Output;
use crate::spectrum::{largest_modulus, outer_eigenvalues};
use crate::{Method, Part, Scheme, Tableau};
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

/// The computed properties of a scheme. Those that its family does not have are `None`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// The order from the coupled conditions; but for multistep schemes at most 6, which may then be a lower bound.
    pub order: usize,
    /// The order of the explicit half alone.
    pub explicit_order: usize,
    /// The order of the implicit half alone.
    pub implicit_order: usize,
    /// The stage order of the explicit and of the implicit half.
    pub stage_orders: Option<[usize; 2]>,
    /// The structure of the implicit tableau.
    pub tableau_type: Option<TableauType>,
    /// The implicit weights are the last implicit row. Multistep: Q appears at the new step only. General linear: the
    /// solution is a stage with a solve.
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
        self.remembered("analysis", || Analysis::of(self))
    }

    /// The order to which the start limits a general linear method, if it does. That takes carried values which hold more of the
    /// equations than the derivatives of y and F, as in a method of effective order.
    #[doc(hidden)]
    pub fn order_limited_by_start(&self) -> Option<usize> {
        let order = matches!(self.method(), Method::GeneralLinear(_)).then(|| self.proved_order())?;
        let conditions = conditions::general::of_start([self.method(), self.rounding()], order);
        conditions
            .iter()
            .find(|condition| condition.order <= order && !condition.holds())
            .map(|failed| failed.order - 1)
    }

    /// Where the solution of a general linear method is read, in words.
    #[doc(hidden)]
    pub fn output(&self) -> Option<String> {
        let Method::GeneralLinear(general) = self.method() else { return None };
        Some(match general.output {
            Output::Stage(j) => format!("stage {}", j + 1),
            Output::Carried(i) => format!("carried value {}", i + 1),
            Output::StartOf(j) => format!("the carried values in row {} of u", j + 1),
        })
    }
}

impl Analysis {
    fn of(scheme: &Scheme) -> Self {
        let (conditions, same) = (scheme.conditions(), SAME.max(scheme.tolerance()));
        let order = |counts: fn(&&Condition) -> bool| conditions::order_met(conditions.iter().filter(counts));
        let outer = outer_eigenvalues(&scheme.form().v).filter(|outer| largest_modulus(outer) <= 1.0 + 10.0 * same);
        let mut analysis = Self {
            order: scheme.proved_order(),
            explicit_order: order(|condition| !condition.uses[1]),
            implicit_order: order(|condition| !condition.uses[0]),
            stage_orders: None,
            tableau_type: None,
            stiffly_accurate: false,
            globally_stiffly_accurate: false,
            damping_at_infinity: damping_at_infinity(scheme),
            zero_stable: outer.is_some(),
            strongly_zero_stable: outer.is_some_and(|outer| outer.len() == 1),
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
            Method::Multistep { .. } => {
                analysis.stiffly_accurate = !scheme.divides_by_epsilon();
                analysis.globally_stiffly_accurate = analysis.stiffly_accurate;
            }
            method @ Method::GeneralLinear(general) => {
                let (rounded, orders) =
                    ([method, scheme.rounding()], [analysis.explicit_order, analysis.implicit_order]);
                let of_stages = |part: Part| conditions::general::of_stage_order(rounded, part, orders[part as usize]);
                analysis.stage_orders = Some(Part::BOTH.map(|part| conditions::order_met(&of_stages(part))));
                analysis.stiffly_accurate =
                    matches!(general.output, Output::Stage(j) if general.implicit.a[j][j] != Quad::ZERO);
                analysis.globally_stiffly_accurate = analysis.stiffly_accurate;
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
