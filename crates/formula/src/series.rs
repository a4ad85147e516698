//! The first two terms of an expression in powers of a small variable.

use crate::derivative::{binary_slope, unary_slope};
use crate::formula::Formula;
use crate::named::Expression;
use crate::tape::Binary::{Add, Divide, Multiply, Subtract};
use crate::tape::{Binary, Node, Tape, Unary};

/// small^power·(terms\[0\] + small·terms\[1\] + …)
#[derive(Clone, Debug)]
pub struct Series<T = Expression> {
    /// The lowest power.
    pub power: i32,
    /// Its coefficient, and that of the next.
    pub terms: [T; 2],
}

/// The power of the number 0.
const NEVER: i32 = 1 << 20;

impl Expression {
    /// `None` if it is no series in whole powers, as √small and exp(−1/small) are not. It must have no derivatives.
    pub fn series(&self, small: &str) -> Option<Series> {
        let (mut tape, mut all) = (Tape::default(), Vec::<Series<usize>>::new());
        let [zero, one] = [0.0, 1.0].map(|value| tape.number(value));
        for node in &self.formula.nodes {
            let series = match *node {
                Node::Variable(index) if self.names[index] == small => Series { power: 1, terms: [one, zero] },
                Node::Number(_) | Node::Variable(_) => {
                    let value = tape.import(&[*node]);
                    Series { power: if value == zero { NEVER } else { 0 }, terms: [value, zero] }
                }
                Node::Unary(function, a) => unary(&mut tape, function, &all[a])?,
                Node::Binary(operator, a, b) => binary(&mut tape, operator, [&all[a], &all[b]])?,
                Node::Select(condition, a, b) => {
                    let ([condition, _], power) =
                        (regular(&mut tape, &all[condition])?, all[a].power.min(all[b].power));
                    let [a, b] = [a, b].map(|branch| from_power(&mut tape, &all[branch], power));
                    Series { power, terms: [0, 1].map(|k| tape.select(condition, a[k], b[k])) }
                }
            };
            // With its first term gone, the second term of the series is unknown.
            let is_lost = series.power < NEVER / 2 && tape.is(series.terms[0], 0.0);
            let is_infinite = |&term: &usize| tape.nodes[term].number().is_some_and(|value| !value.is_finite());
            if is_lost || series.terms.iter().any(is_infinite) {
                return None;
            }
            all.push(Series { power: series.power.clamp(-NEVER, NEVER), ..series });
        }
        let Series { power, terms } = all.pop()?;
        let extracted = |term: usize| Self::naming(&Formula { nodes: tape.extract(term) }, &self.names);
        Some(Series { power, terms: terms.map(extracted) })
    }
}

/// The coefficients of a power that is at most the series' own, and of the next.
fn from_power(tape: &mut Tape, series: &Series<usize>, power: i32) -> [usize; 2] {
    let zero = tape.number(0.0);
    match series.power - power {
        0 => series.terms,
        1 => [zero, series.terms[0]],
        _ => [zero, zero],
    }
}

/// The value and the slope at 0.
fn regular(tape: &mut Tape, series: &Series<usize>) -> Option<[usize; 2]> {
    (series.power >= 0).then(|| from_power(tape, series, 0))
}

fn unary(tape: &mut Tape, function: Unary, a: &Series<usize>) -> Option<Series<usize>> {
    if function == Unary::Negate {
        return Some(Series { power: a.power, terms: a.terms.map(|term| tape.unary(function, term)) });
    }
    let is_root = function == Unary::Sqrt && a.power % 2 == 0;
    let (power, [at, rate]) = if is_root { (a.power / 2, a.terms) } else { (0, regular(tape, a)?) };
    let value = tape.unary(function, at);
    let slope = unary_slope(tape, function, at, value);
    Some(Series { power, terms: [value, tape.binary(Multiply, slope, rate)] })
}

fn binary(tape: &mut Tape, operator: Binary, [a, b]: [&Series<usize>; 2]) -> Option<Series<usize>> {
    let exponent = tape.nodes[b.terms[0]].number().filter(|_| b.power == 0 && tape.is(b.terms[1], 0.0));
    let raised = exponent.map(|exponent| f64::from(a.power) * exponent.0).filter(|power| power.fract() == 0.0);
    let (power, [a, b]) = match operator {
        Binary::Power if raised.is_some() => {
            (raised?.clamp(-f64::from(NEVER), f64::from(NEVER)) as i32, [a.terms, b.terms])
        }
        Add | Subtract => {
            let power = a.power.min(b.power);
            (power, [a, b].map(|series| from_power(tape, series, power)))
        }
        Multiply => (a.power + b.power, [a.terms, b.terms]),
        Divide => (a.power - b.power, [a.terms, b.terms]),
        _ => (0, [regular(tape, a)?, regular(tape, b)?]),
    };
    let value = tape.binary(operator, a[0], b[0]);
    Some(Series { power, terms: [value, binary_slope(tape, operator, [a[0], b[0]], [a[1], b[1]], value)] })
}

#[cfg(test)]
mod tests {
    use crate::named::Vocabulary;

    #[test]
    fn the_two_leading_terms_are_found() {
        let series = |text: &str| {
            let series = Vocabulary::new(&["u", "s"]).parse(text).unwrap().series("s")?;
            Some((series.power, series.terms.map(|term| term.value(&[("u", 2.0)]))))
        };
        assert_eq!(series("s*(u/s^2 + 3/s + 7)"), Some((-1, [2.0, 3.0])));
        assert_eq!(series("exp(u*s)/(s + s^2)"), Some((-1, [1.0, 1.0])));
        assert_eq!(series("if(u > 1, u/s, 5)"), Some((-1, [2.0, 0.0])));
        assert_eq!([series("u/sqrt(4*s^2)"), series("(s^2)^-0.5")], [Some((-1, [1.0, 0.0])), Some((-1, [1.0, 0.0]))]);
        assert_eq!([series("u/sqrt(s)"), series("exp(-1/s)")], [None, None]);
    }
}
