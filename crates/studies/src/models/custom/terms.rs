//! The terms that a discretisation cannot take, each with its cure.

use super::names::Names;
use super::space::Space;
use imex_formula::{Direction, Expression, written_terms};
use imex_input::Result;
use imex_input::yaml::Node;
use imex_system::laws::flux_and_source;

/// Where a term stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Left,
    Right,
    Flux,
    Source,
    Relaxation,
}

/// A formula as it was typed.
pub(super) struct Written<'a> {
    pub(super) node: &'a Node,
    pub(super) text: &'a str,
    pub(super) formula: Expression,
    pub(super) names: &'a Names,
}

impl Written<'_> {
    /// Refuses the formula if there is an `objection` to it, and names the first term to which it applies.
    pub(super) fn refuse(&self, objection: impl Fn(&Expression) -> Option<&'static str>) -> Result<()> {
        let Some(to_whole) = objection(&self.formula) else { return Ok(()) };
        let to_term = |term: String| {
            let formula = self.names.vocabulary.parse(&term).ok()?.with_known_derivatives(&self.names.variables);
            Some((term, objection(&formula)?))
        };
        let (term, words) =
            written_terms(self.text).into_iter().find_map(to_term).unwrap_or((self.text.trim().into(), to_whole));
        Err(self.node.fault(format!("the term `{term:.80}` {words}")))
    }

    pub(super) fn check(&self, place: Place, space: &Space) -> Result<()> {
        self.refuse(|formula| objection(formula, place, space))
    }
}

fn objection(formula: &Expression, place: Place, space: &Space) -> Option<&'static str> {
    let (in_time, in_space) = (formula.order_along(&[Direction::T]) > 0, formula.order_along(&Direction::ALL[1..]) > 0);
    let is_balance = || {
        let (flux, source) = flux_and_source(formula, Direction::X);
        place != Place::Flux && !flux.has_derivatives() && !source.has_derivatives()
    };
    Some(match (place, space.modes()) {
        (Place::Right, _) if in_time => "has dt() on the explicit side; move it to the left of `=`",
        _ if in_time && place != Place::Left => {
            "has dt(), which only `equations` may hold; write the system with that key"
        }
        _ if !in_space => return None,
        (_, Some(0)) => {
            "has a derivative in space, but `modes: 0` is a system of ODEs; raise `modes`, or remove the term"
        }
        (_, Some(_)) => return None,
        (Place::Left, None) => {
            "has an implicit derivative in space, which cells cannot solve for; move it to the right of `=`, or give `modes` \
             for a spectral method"
        }
        (Place::Relaxation, None) => {
            "has an implicit derivative, which cells cannot solve for; move it to the `flux`, or give `modes` for a spectral \
             method"
        }
        _ if is_balance() => return None,
        _ => {
            "is not the first derivative of a flux, which is the only one that cells can take; write it as dx(f(u)) plus a \
             source, or give `modes` for a spectral method"
        }
    })
}
