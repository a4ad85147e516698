//! One order condition, and whether it holds.

/// The relative residual that coefficients rounded to ten digits can leave.
pub(super) const TOLERANCE: f64 = 5e-9;

#[derive(Clone)]
pub(crate) struct Condition {
    pub(crate) order: usize,
    pub(crate) text: String,
    /// The left side less the right.
    pub(crate) difference: f64,
    /// The size of the right side.
    pub(crate) scale: f64,
    /// The largest residual that ten digits can explain.
    pub(super) as_typed: f64,
    /// The largest that the known rounding of the coefficients can explain.
    pub(super) as_rounded: f64,
    /// Whether the explicit and the implicit coefficients appear.
    pub(crate) uses: [bool; 2],
    /// The symmetry σ of its tree.
    pub(crate) symmetry: f64,
}

impl Condition {
    pub(crate) fn residual(&self) -> f64 {
        self.difference.abs()
    }

    pub(crate) fn holds(&self) -> bool {
        self.residual() <= self.as_typed.max(self.as_rounded)
    }

    /// Whether the coefficients meet it as they are typed, to ten digits.
    pub(crate) fn holds_as_typed(&self) -> bool {
        self.residual() <= self.as_typed
    }
}

/// The highest order up to which these conditions hold. They come lowest first.
pub(crate) fn order_met<'a>(conditions: impl IntoIterator<Item = &'a Condition>) -> usize {
    let mut order = 0;
    for condition in conditions {
        if !condition.holds() {
            return condition.order.saturating_sub(1);
        }
        order = condition.order;
    }
    order
}
