//! Linear relations between formulas, proved by multiplying them out.
//!
//! Each formula becomes a sum of products of atoms: variables, and whatever is no polynomial. A relation between
//! those sums holds wherever the formulas are defined. One that needs another identity, such as
//! sin 2x = 2 sin x cos x, is not found.

use crate::Formula;
use crate::tape::{Binary, Node, Unary};
use qd::Quad;
use std::collections::{BTreeMap, HashMap};

/// Two coefficients cancel if they agree to within the rounding of double-doubles.
const CANCELS: f64 = 1e-28;
/// A sum with more terms than this, or a higher power, becomes one atom.
const MAX_TERMS: usize = 64;
const MAX_POWER: i32 = 1 << 12;

/// The power of each atom.
type Product = BTreeMap<usize, i32>;
type Sum = BTreeMap<Product, Quad>;
/// A sum with its coefficients as the bits of doubles.
type SumKey = Vec<(Product, u64)>;

#[derive(PartialEq, Eq, Hash)]
enum Atom {
    Variable(usize),
    Unary(Unary, SumKey),
    Binary(Binary, SumKey, SumKey),
    /// 1 where the sum is not zero, and 0 elsewhere.
    Indicator(SumKey),
    /// A sum that is not multiplied out.
    Bracket(SumKey),
}

/// For each formula, its factors as a combination of the formulas before it; or `None` if none is found.
///
/// Only formulas that are `None` themselves have a factor other than 0.
pub fn linear_relations(formulas: &[Formula]) -> Vec<Option<Vec<f64>>> {
    let rounded = |factors: Vec<Quad>| factors.iter().map(|factor| factor.0).collect();
    extended_relations(formulas).into_iter().map(|relation| relation.map(rounded)).collect()
}

/// The [`linear_relations`] with their factors in double-double.
pub fn extended_relations(formulas: &[Formula]) -> Vec<Option<Vec<Quad>>> {
    let mut atoms = Atoms::default();
    // Gaussian elimination. Each row has its pivot, and its factors as a combination of the formulas.
    let mut rows: Vec<(Product, Sum, Vec<Quad>)> = Vec::new();
    let relation = |(index, formula): (usize, &Formula)| {
        let (mut rest, mut factors) = (atoms.expand(formula), vec![Quad::ZERO; formulas.len()]);
        for (pivot, row, combination) in &rows {
            let Some(share) = rest.get(pivot).map(|&coefficient| coefficient / row[pivot]) else { continue };
            rest = plus(rest, -share, row);
            factors.iter_mut().zip(combination).for_each(|(factor, &entry)| *factor += share * entry);
        }
        let Some((pivot, _)) = rest.iter().max_by(|a, b| a.1.0.abs().total_cmp(&b.1.0.abs())) else {
            return Some(factors[..index].to_vec());
        };
        let mut combination: Vec<Quad> = factors.iter().map(|&factor| -factor).collect();
        combination[index] = Quad::ONE;
        rows.push((pivot.clone(), rest, combination));
        None
    };
    formulas.iter().enumerate().map(relation).collect()
}

fn constant(value: Quad) -> Sum {
    if value == Quad::ZERO { Sum::new() } else { Sum::from([(Product::new(), value)]) }
}

/// sum + factor·other
fn plus(mut sum: Sum, factor: Quad, other: &Sum) -> Sum {
    for (product, &coefficient) in other {
        let term = factor * coefficient;
        let total = sum.get(product).map_or(term, |before| before.add_accurate(term));
        if total.is_finite() && total.0.abs() <= CANCELS * term.0.abs() {
            sum.remove(product);
        } else {
            sum.insert(product.clone(), total);
        }
    }
    sum
}

fn scaled(factor: Quad, sum: &Sum) -> Sum {
    plus(Sum::new(), factor, sum)
}

fn key(sum: &Sum) -> SumKey {
    sum.iter().map(|(product, coefficient)| (product.clone(), coefficient.0.to_bits())).collect()
}

fn leading(sum: &Sum) -> Quad {
    sum.values().next().copied().unwrap_or(Quad::ONE)
}

#[derive(Default)]
struct Atoms {
    numbers: HashMap<Atom, usize>,
    /// What stands under each atom that is a square root.
    radicands: HashMap<usize, Sum>,
}

impl Atoms {
    fn number(&mut self, atom: Atom) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(atom).or_insert(next)
    }

    fn single(&mut self, atom: Atom) -> Sum {
        Sum::from([(Product::from([(self.number(atom), 1)]), Quad::ONE)])
    }

    /// The same value as one term.
    fn bracket(&mut self, sum: &Sum) -> Sum {
        let factor = leading(sum);
        scaled(factor, &self.single(Atom::Bracket(key(&scaled(factor.recip(), sum)))))
    }

    fn expand(&mut self, formula: &Formula) -> Sum {
        let mut sums: Vec<Sum> = Vec::with_capacity(formula.nodes.len());
        for node in &formula.nodes {
            let sum = match *node {
                Node::Number(_) => node.number().map(constant).unwrap_or_default(),
                Node::Variable(index) => self.single(Atom::Variable(index)),
                Node::Unary(function, a) => self.unary(function, &sums[a]),
                Node::Binary(Binary::Add, a, b) => plus(sums[a].clone(), Quad::ONE, &sums[b]),
                Node::Binary(Binary::Subtract, a, b) => plus(sums[a].clone(), -Quad::ONE, &sums[b]),
                Node::Binary(Binary::Multiply, a, b) => self.times(&sums[a], &sums[b]),
                Node::Binary(Binary::Divide, a, b) => {
                    let reciprocal = self.reciprocal(&sums[b]);
                    self.times(&sums[a], &reciprocal)
                }
                Node::Binary(operator, a, b) => self.single(Atom::Binary(operator, key(&sums[a]), key(&sums[b]))),
                Node::Select(condition, a, b) => {
                    let indicator = self.single(Atom::Indicator(key(&sums[condition])));
                    let change = self.times(&indicator, &plus(sums[a].clone(), -Quad::ONE, &sums[b]));
                    plus(change, Quad::ONE, &sums[b])
                }
            };
            sums.push(sum);
        }
        sums.pop().unwrap_or_default()
    }

    fn unary(&mut self, function: Unary, argument: &Sum) -> Sum {
        use Unary::{Abs, Asin, Atan, Cos, Cosh, Exp, Negate, Sign, Sin, Sinh, Sqrt, Tan, Tanh};
        let sign = Quad::from(leading(argument).0.signum());
        match function {
            Negate => scaled(-Quad::ONE, argument),
            Sin | Tan | Asin | Atan | Sinh | Tanh | Sign => {
                scaled(sign, &self.single(Atom::Unary(function, key(&scaled(sign, argument)))))
            }
            Cos | Cosh | Abs => self.single(Atom::Unary(function, key(&scaled(sign, argument)))),
            // exp(a − b) = exp(a)/exp(b)
            Exp => {
                let factor = |(product, coefficient): (&Product, &Quad)| {
                    let term = vec![(product.clone(), coefficient.0.abs().to_bits())];
                    (self.number(Atom::Unary(Exp, term)), if coefficient.0 < 0.0 { -1 } else { 1 })
                };
                Sum::from([(argument.iter().map(factor).collect(), Quad::ONE)])
            }
            _ => {
                // A root under a root stays as it is, which bounds the recursion in `times`.
                let nested = argument.keys().flatten().any(|(atom, _)| self.radicands.contains_key(atom));
                if function == Sqrt && !nested {
                    let root = self.number(Atom::Unary(Sqrt, key(argument)));
                    self.radicands.insert(root, argument.clone());
                }
                self.single(Atom::Unary(function, key(argument)))
            }
        }
    }

    fn reciprocal(&mut self, sum: &Sum) -> Sum {
        let term = if sum.len() == 1 { sum.clone() } else { self.bracket(sum) };
        let inverted = |product: Product| product.into_iter().map(|(atom, power)| (atom, -power)).collect();
        term.into_iter().map(|(product, coefficient)| (inverted(product), coefficient.recip())).collect()
    }

    fn times(&mut self, a: &Sum, b: &Sum) -> Sum {
        let [a, b] = [a, b].map(|sum| {
            let large = sum.len() > MAX_TERMS || sum.keys().flatten().any(|(_, power)| power.abs() > MAX_POWER);
            if large { self.bracket(sum) } else { sum.clone() }
        });
        let mut total = Sum::new();
        for ((left, &x), (right, &y)) in a.iter().flat_map(|left| b.iter().map(move |right| (left, right))) {
            let mut product = left.clone();
            right.iter().for_each(|(&atom, power)| *product.entry(atom).or_default() += power);
            // √s·√s = s
            let squares: Vec<Sum> = product
                .iter_mut()
                .filter(|(_, power)| **power == 2)
                .filter_map(|(atom, power)| self.radicands.get(atom).inspect(|_| *power = 0).cloned())
                .collect();
            product.retain(|_, power| *power != 0);
            let term = squares.iter().fold(Sum::from([(product, Quad::ONE)]), |term, square| self.times(&term, square));
            total = plus(total, x * y, &term);
        }
        total
    }
}
