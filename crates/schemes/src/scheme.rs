//! A scheme, and the one validator that every scheme passes.

use crate::{Method, Tableau, conditions};
use qd::Quad;

const MAX_STAGES: usize = 64;
const MAX_STEPS: usize = 24;

/// Why coefficients are no valid scheme.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct SchemeError {
    /// The part at fault: `order`, `alpha`, `explicit` or `implicit`.
    pub part: &'static str,
    /// The fault and its cure.
    pub message: String,
}

fn require(holds: bool, part: &'static str, message: impl FnOnce() -> String) -> Result<(), SchemeError> {
    if holds { Ok(()) } else { Err(SchemeError { part, message: message() }) }
}

/// A named scheme whose coefficients meet the conditions of its order.
#[derive(Clone, Debug, PartialEq)]
pub struct Scheme {
    name: String,
    order: usize,
    method: Method,
    defect: f64,
    consistency_defect: f64,
}

impl Scheme {
    /// Checks the shapes and every coupled condition up to the claimed `order`.
    pub fn new(name: &str, order: usize, mut method: Method) -> Result<Self, SchemeError> {
        let highest = match &mut method {
            Method::RungeKutta { explicit, implicit } => {
                check_tableaus(explicit, implicit)?;
                conditions::HIGHEST_RUNGE_KUTTA
            }
            Method::Multistep { alpha, explicit, implicit } => {
                normalise_multistep(alpha, explicit, implicit)?;
                conditions::HIGHEST_MULTISTEP
            }
        };
        require((1..=highest).contains(&order), "order", || {
            format!("the conditions are known here for orders 1 to {highest}; claim one of those")
        })?;
        let conditions = conditions::up_to(&method, order);
        if let Some(failed) = conditions.iter().find(|condition| !condition.holds()) {
            let cure = if failed.residual < 1e-5 { "give 10 digits or more" } else { "check the coefficients in it" };
            let message = format!(
                "`{name}` claims order {order} but misses the order {} condition {} by a residual of {:.3e}; \
                 {cure}, or lower `order`",
                failed.order, failed.text, failed.residual
            );
            return Err(SchemeError { part: "order", message });
        }
        let largest =
            |order: usize| conditions.iter().filter(|c| c.order <= order).map(|c| c.residual).fold(0.0, f64::max);
        Ok(Self { name: name.to_owned(), order, method, defect: largest(order), consistency_defect: largest(1) })
    }

    /// The name, as its author prints it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The claimed order, which the coefficients meet.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The coefficients. A multistep scheme is scaled so that its last `alpha` is 1.
    pub fn method(&self) -> &Method {
        &self.method
    }

    /// The largest residual of the order conditions.
    pub fn defect(&self) -> f64 {
        self.defect
    }

    /// The largest residual of the first-order conditions. No smaller Δt takes the relative error below it.
    pub fn consistency_defect(&self) -> f64 {
        self.consistency_defect
    }

    /// The number of past solutions that a step uses: 1 for a Runge-Kutta scheme.
    pub fn steps(&self) -> usize {
        match &self.method {
            Method::RungeKutta { .. } => 1,
            Method::Multistep { explicit, .. } => explicit.len(),
        }
    }

    /// The number of stages in a step: 1 for a multistep scheme.
    pub fn stages(&self) -> usize {
        match &self.method {
            Method::RungeKutta { explicit, .. } => explicit.b.len(),
            Method::Multistep { .. } => 1,
        }
    }

    /// Whether Q(y)/ε is needed where no solve gives it. Such a scheme is not defined at ε = 0.
    pub fn divides_by_epsilon(&self) -> bool {
        match &self.method {
            Method::RungeKutta { implicit, .. } => {
                (0..implicit.b.len()).any(|j| implicit.a[j][j] == Quad::ZERO && implicit.uses(j))
            }
            Method::Multistep { implicit, .. } => implicit[..implicit.len() - 1].iter().any(|&m| m != Quad::ZERO),
        }
    }
}

fn check_finite<'a>(part: &'static str, mut values: impl Iterator<Item = &'a Quad>) -> Result<(), SchemeError> {
    require(values.all(|value| value.0.abs() <= 1e6), part, || {
        format!("`{part}` holds a coefficient that is not a number within ±1e6; correct it")
    })
}

fn check_tableaus(explicit: &Tableau, implicit: &Tableau) -> Result<(), SchemeError> {
    let stages = explicit.b.len();
    require((1..=MAX_STAGES).contains(&stages), "explicit", || format!("give `b` 1 to {MAX_STAGES} weights"))?;
    for (part, tableau, first_zero) in [("explicit", explicit, 0), ("implicit", implicit, 1)] {
        let square = tableau.a.len() == stages && tableau.a.iter().all(|row| row.len() == stages);
        require(square && tableau.b.len() == stages, part, || {
            format!(
                "the explicit `b` has {stages} weights, so the {part} `a` must be {stages} × {stages} and its `b` as \
                 long; pad the shorter tableau with a first row and column of zeros"
            )
        })?;
        check_finite(part, tableau.a.iter().flatten().chain(&tableau.b))?;
        for (i, row) in tableau.a.iter().enumerate() {
            require(row[i + first_zero..].iter().all(|&entry| entry == Quad::ZERO), part, || {
                let shape = if first_zero == 0 { "on and above" } else { "above" };
                format!("row {} of the {part} `a` must be zero {shape} the diagonal; are the halves swapped?", i + 1)
            })?;
            require(row[i].0 >= 0.0, part, || {
                format!(
                    "the diagonal entry in row {} is negative, so its solve is singular at some ε; check its sign",
                    i + 1
                )
            })?;
        }
    }
    Ok(())
}

fn normalise_multistep(alpha: &mut [Quad], explicit: &mut Vec<Quad>, implicit: &mut [Quad]) -> Result<(), SchemeError> {
    require((2..=MAX_STEPS + 1).contains(&alpha.len()), "alpha", || {
        format!("give `alpha` 2 to {} entries, oldest step first", MAX_STEPS + 1)
    })?;
    let steps = alpha.len() - 1;
    if explicit.len() == steps + 1 && explicit[steps] == Quad::ZERO {
        explicit.pop();
    }
    require(explicit.len() == steps, "explicit", || {
        format!("give `explicit` {steps} entries, oldest step first: F at the new step is not known yet")
    })?;
    require(implicit.len() == steps + 1, "implicit", || {
        format!("give `implicit` {} entries like `alpha`, oldest step first, zeros included", steps + 1)
    })?;
    let newest = alpha[steps];
    require(newest != Quad::ZERO, "alpha", || "the last `alpha` belongs to the new step and cannot be 0".into())?;
    for (part, list) in [("alpha", alpha), ("explicit", &mut explicit[..]), ("implicit", &mut *implicit)] {
        list.iter_mut().for_each(|entry| *entry /= newest);
        check_finite(part, list.iter())?;
    }
    require(implicit[steps].0 >= 0.0, "implicit", || {
        "the last `implicit` and the last `alpha` differ in sign; list the oldest step first".into()
    })
}
