//! Initial data on the slow manifold, to the order 0 or 1 in ε, by the Chapman-Enskog expansion.
//!
//! Let the rate of a stiff unknown be ε⁻ᵖ·(H + ε·C + …), and let U = U⁰ + ε·U¹ and W = ∂ₜU⁰. Then
//!
//! - H(U⁰) = 0 gives U⁰;
//! - H′·U¹ + C = W, with 0 in place of W if p > 1, and ∂ₜH(U⁰) = 0 give U¹ and W.
//!
//! The other unknowns are given, and their W is their rate.

mod chain;
mod obstacle;
mod roots;

use crate::laws::{EPSILON, Laws};
use chain::Chain;
use imex_formula::{Direction, Expression, Formula, Jet, Series, linear_relations};
pub use obstacle::Obstacle;

/// The rule for every unknown.
pub struct Equilibrium {
    chain: Chain,
    /// In x, y, ε and the jets of the chain.
    values: Vec<Expression>,
}

/// Which unknowns are to be derived.
pub enum Derive<'a> {
    /// These stiff ones. The others keep their formulas, which may use these.
    LeftOut(&'a [usize]),
    /// All stiff ones, along the relaxation from their formulas. What the stiff terms conserve stays as it is.
    All,
}

fn first_order(name: &str) -> String {
    format!("{name}·first")
}

fn rate_of(name: &str) -> String {
    format!("{name}·rate")
}

/// The rate of each unknown as a series in ε, written in jets. For the order 0, a series in √ε will do.
fn expansions(laws: &Laws, order: usize) -> Vec<Option<Series>> {
    let rates = Vec::from_iter(laws.rates().iter().map(|rate| rate.in_jets(&laws.names)));
    let in_epsilon = Vec::from_iter(rates.iter().map(|rate| rate.series(EPSILON)));
    if order > 0 || in_epsilon.iter().all(Option::is_some) {
        return in_epsilon;
    }
    let square = Expression::variable(EPSILON) * &Expression::variable(EPSILON);
    rates.iter().map(|rate| rate.substitute(&[(EPSILON, &square)]).series(EPSILON)).collect()
}

/// The unknowns whose rate grows without bound as ε → 0.
pub fn stiff_unknowns(laws: &Laws) -> Vec<usize> {
    let (rates, is_plain) = (laws.rates(), laws.mass.is_none());
    (0..rates.len()).filter(|&k| is_plain && laws.stiffness(&rates[k]) > Some(0.0)).collect()
}

/// Replaces each jet of the fields that have a meaning by that derivative of their meaning.
fn with_meanings(formula: &Expression, meanings: &[(String, Expression)], fields: &[String]) -> Expression {
    let meaning = |name: &String| {
        let jet = Jet::of(name);
        let (_, meaning) = meanings.iter().find(|(field, _)| *field == jet.field)?;
        Some((
            name.clone(),
            jet.directions().fold(meaning.clone(), |inner, along| inner.total_derivative(along, fields)),
        ))
    };
    let replaced = Vec::from_iter(formula.variables().iter().filter_map(meaning));
    formula.substitute(&Vec::from_iter(replaced.iter().map(|(name, meaning)| (name.as_str(), meaning))))
}

/// The variation of a formula in jets, where each of these unknowns changes by the field that `change` names.
fn varied(formula: &Expression, names: &[String], change: fn(&str) -> String) -> Expression {
    let pair = |jet: Jet| (jet.name(), Jet { field: change(&jet.field), ..jet }.name());
    formula.variation(&Vec::from_iter(formula.jets(names).into_iter().map(pair)))
}

impl Equilibrium {
    /// `given` has a formula for each unknown at t = 0. `order` is 0 or 1.
    pub fn new(laws: &Laws, given: &[Expression], derive: Derive, order: usize) -> Result<Self, Obstacle> {
        let (names, series) = (&laws.names, expansions(laws, order));
        let mut given = Vec::from_iter(given.iter().map(|formula| formula.in_jets(names)));
        let stiff = if let Derive::LeftOut(left_out) = derive { left_out.to_vec() } else { stiff_unknowns(laws) };
        let leading = |&k: &usize| series[k].clone().ok_or_else(|| Obstacle::NoSeries(names[k].clone()));
        let rows: Vec<Series> = stiff.iter().map(leading).collect::<Result<_, _>>()?;
        let relations = relations(&rows);
        if matches!(derive, Derive::LeftOut(_)) && relations.iter().any(Option::is_some) {
            return Err(Obstacle::Undetermined(stiff.iter().map(|&k| names[k].clone()).collect()));
        }
        // An unknown whose stiff term is a combination of others moves in step with those.
        for (&k, factors) in stiff.iter().zip(&relations).filter_map(|(k, factors)| Some((k, factors.as_ref()?))) {
            for (&i, &factor) in stiff.iter().zip(factors).filter(|(_, factor)| **factor != 0.0) {
                given[k] = (Expression::variable(&names[i]) - &given[i]) * &Expression::number(factor) + &given[k];
            }
        }
        let derived = stiff.iter().zip(rows).zip(&relations).filter(|(_, relation)| relation.is_none());
        let derived = Vec::from_iter(derived.map(|((&k, row), _)| (k, row)));
        let is_derived = |k: usize| derived.iter().any(|(own, _)| *own == k);
        let kinds: [fn(&str) -> String; 3] = [str::to_owned, first_order, rate_of];
        let fields = Vec::from_iter(kinds.iter().flat_map(|kind| derived.iter().map(|(k, _)| kind(&names[*k]))));

        // U⁰, U¹ and W of the given unknowns, in terms of those of the derived ones.
        let others = Vec::from_iter((0..names.len()).filter(|&k| !is_derived(k)));
        let mut meanings = Vec::from_iter(others.iter().map(|&k| (names[k].clone(), given[k].clone())));
        meanings.extend(others.iter().map(|&k| (first_order(&names[k]), varied(&given[k], names, first_order))));
        let next_order = |Series { terms: [leading, next], .. }: &Series| varied(leading, names, first_order) + next;
        let slow_rate = |k: usize| match &series[k] {
            Some(Series { power: 1.., .. }) => Expression::number(0.0),
            Some(Series { power: 0, terms: [leading, _] }) => leading.clone(),
            Some(row @ Series { power: -1, .. }) => next_order(row),
            _ => Expression::number(f64::NAN),
        };
        let rates = others.iter().map(|&k| (rate_of(&names[k]), with_meanings(&slow_rate(k), &meanings, &fields)));
        meanings.extend(Vec::from_iter(rates));

        let balance = |(k, row): &(usize, Series)| match row.power {
            -1 => next_order(row) - &Expression::variable(&rate_of(&names[*k])),
            _ => next_order(row),
        };
        let in_time = |(_, Series { terms: [leading, _], .. }): &(usize, Series)| {
            varied(leading, names, rate_of) + &leading.derivative(Direction::T.variable())
        };
        let mut equations = Vec::from_iter(derived.iter().map(|(_, row)| row.terms[0].clone()));
        if order > 0 {
            equations.extend(derived.iter().map(balance).chain(derived.iter().map(in_time)));
        }
        let equations = Vec::from_iter(equations.iter().map(|equation| with_meanings(equation, &meanings, &fields)));
        let starts = derived.iter().filter(|_| matches!(derive, Derive::All)).map(|(k, _)| given[*k].clone());
        let chain = Chain::new(&fields[..equations.len()], &equations, starts.collect())?;
        let value = |name: &String| {
            let correction = Expression::variable(EPSILON) * &Expression::variable(&first_order(name));
            let whole = if order > 0 { correction + &Expression::variable(name) } else { Expression::variable(name) };
            with_meanings(&whole, &meanings, &fields)
        };
        Ok(Self { chain, values: names.iter().map(value).collect() })
    }

    /// The unknowns at these points, one after another. With `checks_uniqueness` it looks for further equilibria too.
    pub fn values(
        &self,
        coordinates: &[Vec<f64>],
        epsilon: f64,
        checks_uniqueness: bool,
    ) -> Result<Vec<f64>, Obstacle> {
        let mut evaluation = self.chain.at(coordinates, epsilon, checks_uniqueness);
        Ok(self.values.iter().map(|formula| evaluation.of(formula)).collect::<Result<Vec<_>, _>>()?.concat())
    }
}

/// For each row, its leading term as a combination of those before it that have the same power.
fn relations(rows: &[Series]) -> Vec<Option<Vec<f64>>> {
    // A further variable for each power keeps the powers apart.
    let marked = |row: &Series| row.terms[0].clone() * &Expression::variable(&format!("#{}", row.power));
    let terms = Vec::from_iter(rows.iter().map(marked));
    let variables = Vec::from_iter(std::collections::BTreeSet::from_iter(terms.iter().flat_map(Expression::variables)));
    linear_relations(&terms.iter().map(|term| term.in_order(&variables)).collect::<Vec<Formula>>())
}
