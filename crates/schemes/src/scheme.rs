//! A scheme, and the one validator that every scheme passes.

use crate::conditions::{self, Condition};
use crate::{Method, Tableau};
use qd::Quad;

/// The most stages that a tableau may have.
pub const MAX_STAGES: usize = 64;
/// The highest order that may be claimed. A double still holds its factorial exactly.
pub const MAX_ORDER: usize = 18;
const MAX_STEPS: usize = 24;
/// A unit in the tenth decimal place.
pub(crate) const TEN_DIGITS: f64 = 1e-10;
/// A scheme that misses no condition of the next order by more than this share is surely meant to meet them.
const NEAR_MISS: f64 = 5e-3;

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
    rounding: Method,
    defect: f64,
    consistency_defect: f64,
}

impl Scheme {
    /// Checks the shapes and every coupled condition up to the claimed `order`. Above order 6, a Runge-Kutta scheme is held
    /// only to the conditions of quadrature and of linear equations.
    ///
    /// With one half all zeros, it is a scheme for problems that lack that part.
    pub fn new(name: &str, order: usize, method: Method) -> Result<Self, SchemeError> {
        let rounding = method.map(|_, _| Quad::ZERO);
        Self::rounded(name, Some(order), method, rounding)
    }

    /// The same for coefficients that may each be off by their entry in `rounding`, which has the shape of `method`.
    /// With no `order`, the scheme gets the highest that it meets.
    #[doc(hidden)]
    pub fn rounded(
        name: &str,
        order: Option<usize>,
        mut method: Method,
        mut rounding: Method,
    ) -> Result<Self, SchemeError> {
        match &method {
            Method::RungeKutta { explicit, implicit } => check_tableaus(explicit, implicit)?,
            Method::Multistep { .. } => normalise_multistep(&mut method, &mut rounding)?,
        }
        require(order.is_none_or(|order| (1..=MAX_ORDER).contains(&order)), "order", || {
            format!("claim an order from 1 to the limit of {MAX_ORDER}")
        })?;
        let conditions = conditions::necessary_for(&method, &rounding, order.unwrap_or(method.highest_checked_order()));
        let met = conditions::order_met(&conditions);
        if let Some(message) = refusal(name, order, met, &conditions) {
            return Err(SchemeError { part: "order", message });
        }
        let largest =
            |order: usize| conditions.iter().filter(|c| c.order <= order).map(Condition::residual).fold(0.0, f64::max);
        let (defect, consistency_defect) = (largest(met), largest(1));
        Ok(Self { name: name.to_owned(), order: met, method, rounding, defect, consistency_defect })
    }

    /// How far each coefficient may be off.
    pub(crate) fn rounding(&self) -> &Method {
        &self.rounding
    }

    /// Whether any coefficient is known to be rounded.
    #[doc(hidden)]
    pub fn is_rounded(&self) -> bool {
        self.rounding.entries().iter().any(|&rounding| rounding != Quad::ZERO)
    }

    /// The largest difference between its coefficients and those of a scheme of the same shape.
    #[doc(hidden)]
    pub fn distance_from(&self, other: &Self) -> f64 {
        self.method.entries().into_iter().zip(other.method.entries()).map(|(a, b)| (a - b).0.abs()).fold(0.0, f64::max)
    }

    /// How far a simple expression in the coefficients may be off. They count as rounded to ten digits at best.
    pub(crate) fn tolerance(&self) -> f64 {
        let entries = self.method.entries().into_iter().zip(self.rounding.entries());
        20.0 * entries.map(|(entry, rounding)| rounding.0 / entry.0.abs().max(1.0)).fold(TEN_DIGITS, f64::max)
    }

    /// Every condition that is known here, whether it holds or not.
    pub(crate) fn conditions(&self) -> Vec<Condition> {
        conditions::up_to(&self.method, &self.rounding, usize::MAX)
    }

    /// The highest order that the coefficients may have had before they were rounded.
    #[doc(hidden)]
    pub fn order_within_rounding(&self) -> usize {
        self.method.order_within(&self.rounding)
    }

    /// The first condition that fails, in words. If there is none, the order may be higher than any that is checked in full.
    #[doc(hidden)]
    pub fn first_missed_condition(&self) -> Option<String> {
        let conditions =
            conditions::necessary_for(&self.method, &self.rounding, self.method.highest_checked_order() + 1);
        conditions.iter().find(|condition| !condition.holds()).map(missed)
    }

    /// The name, as its author prints it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The claimed order, whose conditions the coefficients meet. If none was claimed, the highest that is proved.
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

    /// The arrays that its stepper holds: the solution, and a register for each later stage or step.
    #[doc(hidden)]
    pub fn arrays(&self) -> usize {
        match &self.method {
            Method::RungeKutta { explicit, implicit } => {
                // The first stage has no increment, and the last is the result if the weights are its rows.
                let ends_with_stage = [explicit, implicit].iter().all(|tableau| tableau.a.last() == Some(&tableau.b));
                self.stages() + usize::from(!ends_with_stage)
            }
            Method::Multistep { .. } => self.steps() + 1,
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

fn missed(condition: &Condition) -> String {
    format!("the order {} condition {} by a residual of {:.3e}", condition.order, condition.text, condition.residual())
}

/// Why coefficients that have `met` this order are no scheme, if they are none.
fn refusal(name: &str, claimed: Option<usize>, met: usize, conditions: &[Condition]) -> Option<String> {
    let failed = conditions.iter().find(|condition| !condition.holds())?;
    let mut of_next_order = conditions.iter().filter(|condition| condition.order == failed.order);
    let is_near = of_next_order.all(|condition| condition.residual() < NEAR_MISS * condition.scale);
    let missed = missed(failed);
    let cure = match is_near {
        true => "look for a wrong digit, and give each decimal 6 digits or more",
        false => "check the coefficients in it",
    };
    match claimed {
        Some(order) => Some(format!("`{name}` claims order {order} but misses {missed}; {cure}, or lower `order`")),
        None if met == 0 => Some(format!("`{name}` has no order: it misses {missed}; {cure}")),
        None => is_near.then(|| {
            format!("`{name}` nearly has order {}, but misses {missed}; {cure}, or else add `order: {met}`", met + 1)
        }),
    }
}

fn check_finite<'a>(part: &'static str, mut values: impl Iterator<Item = &'a Quad>) -> Result<(), SchemeError> {
    require(values.all(|value| value.0.abs() <= 1e6), part, || {
        format!("`{part}` holds a coefficient that is not a number within ±1e6; correct it")
    })
}

fn check_tableaus(explicit: &Tableau, implicit: &Tableau) -> Result<(), SchemeError> {
    let stages = explicit.b.len();
    require((1..=MAX_STAGES).contains(&stages), "explicit", || {
        format!("the scheme has {stages} stages; give 1 to the limit of {MAX_STAGES} stages")
    })?;
    for (part, tableau) in [("explicit", explicit), ("implicit", implicit)] {
        let square = tableau.a.len() == stages && tableau.a.iter().all(|row| row.len() == stages);
        require(square && tableau.b.len() == stages, part, || {
            format!(
                "the explicit `b` has {stages} weights, so the {part} `a` must be {stages} × {stages} and its `b` as \
                 long; pad the shorter tableau with a first row and column of zeros"
            )
        })?;
        check_finite(part, tableau.a.iter().flatten().chain(&tableau.b))?;
    }
    // The first row with an entry this far to the right of its diagonal, or further.
    let reaches = |tableau: &Tableau, offset: usize| {
        (0..stages).find(|&i| tableau.a[i][i + offset..].iter().any(|&entry| entry != Quad::ZERO)).map(|i| i + 1)
    };
    match (reaches(explicit, 0), reaches(implicit, 1)) {
        (Some(row), _) => require(false, "explicit", || {
            let cure = match reaches(explicit, 1).or(reaches(implicit, 0)) {
                None => "are the halves swapped?",
                Some(_) => "look for an entry too many in that row, or for a transposed matrix",
            };
            format!("row {row} of the explicit `a` must be zero on and above the diagonal; {cure}")
        }),
        (_, Some(row)) => require(false, "implicit", || {
            format!(
                "row {row} of the implicit `a` must be zero above the diagonal, since stages are solved one at a time. If \
                 the matrix is not just transposed, the scheme is fully implicit, and there is no way to analyse or run it \
                 here; a solver of your own can be studied as `model: external`"
            )
        }),
        _ => Ok(()),
    }
}

fn normalise_multistep(method: &mut Method, rounding: &mut Method) -> Result<(), SchemeError> {
    let Method::Multistep { alpha, explicit, implicit } = method else { return Ok(()) };
    require((2..=MAX_STEPS + 1).contains(&alpha.len()), "alpha", || {
        format!(
            "give `alpha` 2 to {} entries, oldest step first; a constant of that name goes under `parameters`",
            MAX_STEPS + 1
        )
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
    if let Method::Multistep { explicit, .. } = rounding {
        explicit.truncate(steps);
    }
    *rounding = rounding.map(|_, entry| entry / newest.abs());
    for (part, list) in [("alpha", alpha), ("explicit", explicit), ("implicit", &mut *implicit)] {
        list.iter_mut().for_each(|entry| *entry /= newest);
        check_finite(part, list.iter())?;
    }
    require(implicit[steps].0 >= 0.0, "implicit", || {
        "the last `implicit` and the last `alpha` differ in sign; list the oldest step first".into()
    })
}
