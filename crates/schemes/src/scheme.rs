//! A scheme, and the one validator that every scheme passes.

use crate::conditions::{self, Condition};
use crate::form::Compiled;
use crate::form::lowered::Form;
use crate::form::program::Program;
use crate::general::{GeneralLinear, Output};
use crate::matrix::largest;
use crate::rounding::TEN_DIGITS;
use crate::shapes::{self, SchemeError, require};
use crate::{Method, notation};
use qd::Quad;
use std::any::Any;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The highest order that may be claimed. A double still holds its factorial exactly.
pub const MAX_ORDER: usize = 18;
/// A scheme that misses no condition of the next order by more than this share is surely meant to meet them.
const NEAR_MISS: f64 = 5e-3;

/// A named scheme whose coefficients meet the conditions of its order.
#[derive(Clone, Debug, PartialEq)]
pub struct Scheme {
    name: String,
    order: usize,
    method: Arc<Method>,
    rounding: Arc<Method>,
    defect: f64,
    consistency_defect: f64,
    derived: Arc<Derived>,
}

/// What follows from the other fields of a scheme, and is computed when it is first needed.
#[derive(Default)]
struct Derived {
    conditions: OnceLock<Vec<Condition>>,
    compiled: OnceLock<Compiled>,
    /// What the analysis has found, by topic.
    findings: Mutex<HashMap<&'static str, Box<dyn Any + Send>>>,
}

impl PartialEq for Derived {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::fmt::Debug for Derived {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("..")
    }
}

impl Scheme {
    /// Checks the shapes and every coupled condition up to the claimed `order`. Above order 6, a Runge-Kutta scheme is held
    /// only to the conditions of quadrature and of linear equations, and a general linear method to those of quadrature.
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
        shapes::check(&mut method, &mut rounding)?;
        require(order.is_none_or(|order| (1..=MAX_ORDER).contains(&order)), "order", || {
            format!("claim an order from 1 to the limit of {MAX_ORDER}")
        })?;
        let Method::GeneralLinear(general) = &method else { return Self::checked(name, order, method, rounding) };
        let mut first_fault = None;
        for [method, rounding] in notation::plainer(&method, &rounding) {
            match Self::rounded(name, order, method, rounding) {
                Err(fault) => first_fault = first_fault.or(Some(fault)),
                scheme => return scheme,
            }
        }
        let method = with_best_output(general, &rounding);
        Self::checked(name, order, method, rounding).map_err(|fault| first_fault.unwrap_or(fault))
    }

    fn checked(name: &str, order: Option<usize>, method: Method, rounding: Method) -> Result<Self, SchemeError> {
        let conditions = conditions::necessary_for(&method, &rounding, order.unwrap_or(method.highest_checked_order()));
        let met = conditions::order_met(&conditions);
        if let Some(message) = refusal(name, order, met, &conditions) {
            return Err(SchemeError { part: "order", message });
        }
        let largest =
            |order: usize| conditions.iter().filter(|c| c.order <= order).map(Condition::residual).fold(0.0, f64::max);
        let (defect, consistency_defect) = (largest(met), largest(1));
        Ok(Self {
            name: name.to_owned(),
            order: met,
            method: method.into(),
            rounding: rounding.into(),
            defect,
            consistency_defect,
            derived: Arc::default(),
        })
    }

    pub(crate) fn compiled(&self) -> &Compiled {
        self.derived.compiled.get_or_init(|| Compiled::of(&self.method, self.order_to_start()))
    }

    /// What `find` gives on this `topic`, which is computed once for the scheme and all its clones.
    pub(crate) fn remembered<T: Clone + Send + 'static>(&self, topic: &'static str, find: impl FnOnce() -> T) -> T {
        let findings = || self.derived.findings.lock().unwrap_or_else(PoisonError::into_inner);
        let known = findings().get(topic).and_then(|finding| finding.downcast_ref().cloned());
        known.unwrap_or_else(|| {
            let found = find();
            findings().insert(topic, Box::new(found.clone()));
            found
        })
    }

    /// A general linear method is started to the order that it has, and not only to the one that is claimed.
    pub(crate) fn order_to_start(&self) -> usize {
        if matches!(*self.method, Method::GeneralLinear(_)) { self.order.max(self.proved_order()) } else { self.order }
    }

    /// The order from the conditions that are checked in full. Few digits get the benefit of the doubt only up to the order that is
    /// claimed for them.
    pub(crate) fn proved_order(&self) -> usize {
        let doubtful = self.conditions().iter().find(|condition| !condition.holds_as_typed());
        let limit = doubtful.map_or(usize::MAX, |doubtful| doubtful.order.saturating_sub(1).max(self.order));
        conditions::order_met(self.conditions()).min(limit)
    }

    pub(crate) fn form(&self) -> &Form {
        &self.compiled().form
    }

    pub(crate) fn program(&self) -> &Program {
        &self.compiled().program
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
    pub(crate) fn conditions(&self) -> &[Condition] {
        self.derived.conditions.get_or_init(|| conditions::up_to(&self.method, &self.rounding, usize::MAX))
    }

    /// The highest order that the coefficients may have had before they were rounded.
    #[doc(hidden)]
    pub fn order_within_rounding(&self) -> usize {
        conditions::order_met(self.conditions())
    }

    /// The first condition that fails, in words. If there is none, the order may be higher than any that is checked in full.
    #[doc(hidden)]
    pub fn first_missed_condition(&self) -> Option<String> {
        let first = |conditions: &[Condition]| conditions.iter().find(|condition| !condition.holds()).map(missed);
        let next = self.method.highest_checked_order() + 1;
        first(self.conditions()).or_else(|| first(&conditions::necessary_for(&self.method, &self.rounding, next)))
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

    /// The number of past solutions that a step uses: 1 for a Runge-Kutta scheme. For a general linear method it is the number of
    /// levels that the start-up gives, level 0 included.
    pub fn steps(&self) -> usize {
        self.compiled().start.steps + 1
    }

    /// The number of stages in a step: 1 for a multistep scheme.
    pub fn stages(&self) -> usize {
        self.form().own_stages
    }

    /// The arrays that its stepper holds: the solution and the registers.
    #[doc(hidden)]
    pub fn arrays(&self) -> usize {
        self.program().registers + 1
    }

    /// Whether Q(y)/ε is needed where no solve gives it. Such a scheme is not defined at ε = 0.
    pub fn divides_by_epsilon(&self) -> bool {
        let Program { starting, cycle, .. } = self.program();
        starting.iter().chain(cycle).any(|stage| stage.needs_implicit)
    }

    /// Whether any stage is implicit.
    #[doc(hidden)]
    pub fn has_solve(&self) -> bool {
        self.form().diagonal().any(|entry| entry != Quad::ZERO)
    }

    /// By how much a rounding in the stages of one step shifts all later ones: 1/ρ′(1) for a multistep scheme.
    #[doc(hidden)]
    pub fn rounding_gain(&self) -> f64 {
        self.compiled().rounding_gain()
    }
}

/// The method with its solution read where it has the highest order. Of equals, the last stage with c = 1 comes first.
fn with_best_output(general: &GeneralLinear, rounding: &Method) -> Method {
    let (stages, slack) = (0..general.c.len(), 10.0 * largest(&rounding.entries()).max(TEN_DIGITS));
    let lies_at = |time: f64| move |&j: &usize| (general.c[j].0 - time).abs() <= slack;
    let outputs = (stages.clone().rev().find(lies_at(1.0)).map(Output::Stage).into_iter())
        .chain(stages.filter(lies_at(0.0)).map(Output::StartOf))
        .chain((0..general.v.len()).map(Output::Carried));
    let mut methods =
        Vec::from_iter(outputs.map(|output| Method::GeneralLinear(GeneralLinear { output, ..general.clone() })));
    // Most of them fail at once, so the orders are tried one by one.
    for order in 1..=conditions::HIGHEST_BY_TREES {
        let meets = |method: &&Method| conditions::up_to(method, rounding, order).iter().all(Condition::holds);
        let kept = Vec::from_iter(methods.iter().filter(meets).cloned());
        match kept.len() {
            0 => break,
            1 => return kept[0].clone(),
            _ => methods = kept,
        }
    }
    methods.swap_remove(0)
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
