//! How accurate a scheme is, beyond its order.

use crate::real::{dot, power, whole};
use crate::{MAX_ORDER, Method, Scheme, Tableau, conditions};
use qd::Quad;

impl Scheme {
    /// The largest q with b·Aʲ·(A·cᵏ⁻¹ − cᵏ/k) = 0 for all j and all k ≤ q, in the implicit half (Ketcheson, Seibold, Shirokoff
    /// and Zhou, 2020). The one stage of a multistep formula is as accurate as its step, and a general linear method gets its stage
    /// order.
    #[doc(hidden)]
    pub fn weak_stage_order(&self) -> usize {
        let Some([_, implicit]) = self.method().tableaus() else {
            let analysis = self.analyse();
            return analysis.stage_orders.map_or(analysis.implicit_order, |[_, implicit]| implicit);
        };
        (1..=MAX_ORDER).take_while(|&k| hides_defect(implicit, k, self.tolerance())).count()
    }

    /// The Euclidean norm of the coefficients of the leading error, unless the order may be higher than can be checked.
    ///
    /// For a Runge-Kutta or general linear method they are (Φ(t) − 1/γ(t))/σ(t) over the bicoloured trees t. For a multistep scheme they are the
    /// error constants of its halves.
    #[doc(hidden)]
    pub fn error_constant(&self) -> Option<f64> {
        self.first_missed_condition()?;
        let next = self.analyse().order + 1;
        let conditions = conditions::all_up_to(self.method(), self.rounding(), next);
        let leading = conditions.iter().filter(|condition| condition.order == next);
        let norm = leading.map(|condition| (condition.difference / condition.symmetry).powi(2)).sum::<f64>().sqrt();
        Some(match self.method() {
            Method::RungeKutta { .. } | Method::GeneralLinear(_) => norm,
            Method::Multistep { alpha, .. } => norm / dot(alpha, &Vec::from_iter((0..alpha.len()).map(whole))).0.abs(),
        })
    }
}

/// Whether the weights see nothing of the defect of power k, however often A is applied to it.
fn hides_defect(tableau: &Tableau, k: usize, tolerance: f64) -> bool {
    let nodes = tableau.nodes();
    let times_matrix = |vector: &Vec<Quad>| Vec::from_iter(tableau.a.iter().map(|row| dot(row, vector)));
    let integral = times_matrix(&Vec::from_iter(nodes.iter().map(|&c| power(c, k - 1))));
    let exact = Vec::from_iter(nodes.iter().map(|&c| power(c, k) / whole(k)));
    let sides = std::iter::successors(Some([integral, exact]), |sides| Some(sides.each_ref().map(times_matrix)));
    sides.take(nodes.len()).all(|[left, right]| {
        let size: f64 = (0..nodes.len()).map(|i| tableau.b[i].0.abs() * (left[i].0.abs() + right[i].0.abs())).sum();
        (dot(&tableau.b, &left) - dot(&tableau.b, &right)).0.abs() <= tolerance * size
    })
}
