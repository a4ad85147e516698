//! The terms with dt() of a system of equations, and solving for the rate of each unknown.

use imex_formula::{Derivative, Direction, Expression, Jet};
use imex_system::laws::{EPSILON, arbitrary_value};

/// One equation: Σ factor·∂ₜjet = implicit + explicit.
#[derive(Clone)]
pub(super) struct Sides {
    /// The terms with dt(), with the unknown written in place of its rate.
    pub(super) mass: Expression,
    /// Each jet whose rate occurs, with its factor.
    factors: Vec<(Jet, Expression)>,
    /// Once the mass is divided out, the factor of the one rate that is left.
    pub(super) divisor: Expression,
    pub(super) implicit: Expression,
    pub(super) explicit: Expression,
}

fn without_rates(formula: &Expression) -> Expression {
    let lifted = formula.lifted();
    lifted.lowered(&lifted.outer, |Derivative { direction, argument, .. }| match direction {
        Direction::T => Expression::number(0.0),
        _ => without_rates(argument).along(*direction),
    })
}

/// Whether each dt() holds a sum of unknowns and their derivatives, with factors that do not change in time.
fn holds_plain_sums(formula: &Expression, names: &[String]) -> bool {
    formula.lifted().derivatives.iter().all(|Derivative { direction, argument, .. }| {
        if *direction != Direction::T {
            return holds_plain_sums(argument, names);
        }
        let sum = argument.in_jets(names);
        let is_linear_in = |name: &str| sum.is_smooth_in(name) && sum.derivative(name).jets(names).is_empty();
        !sum.depends_on(Direction::T.variable()) && sum.jets(names).iter().all(|jet| is_linear_in(&jet.name()))
    })
}

fn rates_in(in_jets: &Expression, names: &[String]) -> Vec<Jet> {
    in_jets.jets(names).into_iter().filter(|jet| jet.orders[0] > 0).collect()
}

/// Why this cannot be the left side of an equation.
pub(super) fn objection(left: &Expression, names: &[String]) -> Option<&'static str> {
    if left.order_along(&[Direction::T]) > 1 {
        return Some("has a second derivative in time; make the first one an unknown of its own");
    } else if !holds_plain_sums(left, names) {
        return Some(
            "has dt() of a product, or of something that depends on t; make that an unknown of its own, which keeps it \
             conserved, or multiply the derivative out",
        );
    }
    let in_jets = left.in_jets(names);
    let is_linear_in = |name: &str| in_jets.is_smooth_in(name) && rates_in(&in_jets.derivative(name), names).is_empty();
    let is_linear = rates_in(&in_jets, names).iter().all(|jet| is_linear_in(&jet.name()));
    (!is_linear).then_some("is not linear in dt(); solve the equation for that derivative")
}

impl Sides {
    /// There must be no [`objection`] to the left side.
    pub(super) fn new(left: &Expression, explicit: Expression, names: &[String]) -> Self {
        let in_jets = left.in_jets(names);
        let factor = |jet: Jet| {
            let (factor, [_, x, y]) = (in_jets.derivative(&jet.name()), jet.orders);
            let written = Vec::from_iter(factor.jets(names).iter().map(|jet| (jet.name(), jet.written_out())));
            let factor = factor.substitute(&Vec::from_iter(written.iter().map(|(name, jet)| (name.as_str(), jet))));
            (Jet { orders: [0, x, y], ..jet }, factor)
        };
        let factors = Vec::from_iter(rates_in(&in_jets, names).into_iter().map(factor));
        let zero = Expression::number(0.0);
        Self {
            mass: factors.iter().fold(zero.clone(), |sum, (jet, factor)| sum + &(jet.written_out() * factor)),
            factors,
            divisor: Expression::number(1.0),
            implicit: zero - &without_rates(left).with_known_derivatives(names),
            explicit,
        }
    }

    pub(super) fn has_constant_mass(&self) -> bool {
        self.factors.iter().all(|(_, factor)| factor.variables().iter().all(|name| name == EPSILON))
    }
}

/// Brings the equations to the form divisor·∂ₜunknown = implicit + explicit, in the order of the unknowns, by Gauss-Jordan
/// elimination. The mass must have no derivative in space. Fails with an unknown whose rate is not determined.
pub(super) fn divide_out(rows: &mut [Sides], names: &[String]) -> Result<(), usize> {
    let entry = |row: &Sides, name: &String| {
        let found = row.factors.iter().find(|(jet, _)| jet.field == *name);
        found.map_or(Expression::number(0.0), |(_, factor)| factor.clone())
    };
    let mut matrix = Vec::from_iter(rows.iter().map(|row| Vec::from_iter(names.iter().map(|name| entry(row, name)))));
    // A factor is judged where ε is neither small nor 1, and against what has been subtracted from it.
    let size = |factor: &Expression| match arbitrary_value(factor, 0.0137).abs() {
        size if size.is_finite() => size,
        _ => 1.0,
    };
    for column in 0..names.len() {
        let pivot =
            (column..names.len()).rev().max_by(|&a, &b| size(&matrix[a][column]).total_cmp(&size(&matrix[b][column])));
        let pivot = pivot.filter(|&row| !matrix[row][column].is_zero()).ok_or(column)?;
        rows.swap(column, pivot);
        matrix.swap(column, pivot);
        let (own, factors) = (rows[column].clone(), matrix[column].clone());
        for row in (0..names.len()).filter(|&row| row != column) {
            if matrix[row][column].is_zero() {
                continue;
            }
            let multiple = matrix[row][column].clone() / &factors[column];
            for (entry, factor) in matrix[row].iter_mut().zip(&factors).filter(|(_, factor)| !factor.is_zero()) {
                let reduced = entry.clone() - &(multiple.clone() * factor);
                *entry = if size(&reduced) < 1e-13 * size(entry) { Expression::number(0.0) } else { reduced };
            }
            matrix[row][column] = Expression::number(0.0);
            rows[row].implicit = rows[row].implicit.clone() - &(multiple.clone() * &own.implicit);
            rows[row].explicit = rows[row].explicit.clone() - &(multiple * &own.explicit);
        }
    }
    rows.iter_mut().zip(matrix).enumerate().for_each(|(k, (row, mut factors))| row.divisor = factors.swap_remove(k));
    Ok(())
}
