//! How to evaluate formulas with derivatives on Fourier modes, as plain data.
//!
//! What is linear with constant coefficients stays on the modes. Only the rest goes to a grid and back.

use crate::laws::COORDINATES;
use imex_formula::{Direction, Expression, Formula};
use imex_schemes::Quad;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    /// The spectrum of a field.
    Field(usize),
    /// That of a product.
    Product(usize),
}

/// coefficient·∂ₓᵃ∂ᵧᵇ source
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Term {
    pub(crate) source: Source,
    pub(crate) orders: [usize; 2],
    pub(crate) coefficient: Quad,
}

/// A sum of terms, of which no two are alike.
pub(crate) type Sum = Vec<Term>;

/// A function at each point of the grid.
#[derive(Debug, PartialEq)]
pub(crate) struct Product {
    /// In x, t and y, and then in the factors.
    pub(crate) formula: Formula,
    /// The places of its factors in the recipe.
    pub(crate) factors: Vec<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct Recipe {
    pub(crate) outputs: Vec<Sum>,
    /// What is needed on the grid. Each comes after the products that it holds.
    pub(crate) factors: Vec<Sum>,
    pub(crate) products: Vec<Product>,
}

fn place_of<T: PartialEq>(item: T, list: &mut Vec<T>) -> usize {
    list.iter().position(|other| *other == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

fn add(sum: &mut Sum, term: Term) {
    match sum.iter_mut().find(|other| (other.source, other.orders) == (term.source, term.orders)) {
        Some(alike) => alike.coefficient = alike.coefficient.add_accurate(term.coefficient),
        None => sum.push(term),
    }
}

impl Recipe {
    /// The formulas are in the fields, x, y and t.
    pub(crate) fn new(formulas: &[Expression], fields: &[String]) -> Self {
        let mut recipe = Self::default();
        recipe.outputs = formulas.iter().map(|formula| recipe.sum(formula, fields)).collect();
        recipe
    }

    fn sum(&mut self, formula: &Expression, fields: &[String]) -> Sum {
        let lifted = formula.lifted();
        let meaning = |recipe: &mut Self, name: &str| match lifted.derivatives.iter().find(|found| found.name == name) {
            Some(derivative) => {
                let mut sum = recipe.sum(&derivative.argument, fields);
                sum.iter_mut().for_each(|term| term.orders[usize::from(derivative.direction == Direction::Y)] += 1);
                sum
            }
            None => {
                let field = fields.iter().position(|field| field == name).expect("a formula names only fields");
                vec![Term { source: Source::Field(field), orders: [0, 0], coefficient: Quad::ONE }]
            }
        };
        let is_open = |name: &str| !COORDINATES.contains(&name) || fields.iter().any(|field| field == name);
        let ((linear, rest), mut sum) = (lifted.outer.linear_terms(is_open, &[]), Sum::new());
        for (name, coefficient) in linear {
            let factor = coefficient.extended_constant().expect("the coefficient has no variable");
            for term in meaning(self, &name) {
                add(&mut sum, Term { coefficient: factor * term.coefficient, ..term });
            }
        }
        if !rest.is_zero() {
            let open = Vec::from_iter(rest.variables().iter().map(String::as_str).filter(|name| is_open(name)));
            let factors = open.iter().map(|name| {
                let factor = meaning(self, name);
                place_of(factor, &mut self.factors)
            });
            // On a line, `y` may name a field.
            let coordinates = COORDINATES.map(|name| if is_open(name) { "" } else { name });
            let product =
                Product { factors: factors.collect(), formula: rest.in_order(&[&coordinates, &open[..]].concat()) };
            let source = Source::Product(place_of(product, &mut self.products));
            add(&mut sum, Term { source, orders: [0, 0], coefficient: Quad::ONE });
        }
        sum
    }

    /// How many transforms an evaluation takes.
    pub(crate) fn transforms(&self) -> usize {
        self.factors.len() + self.products.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use imex_formula::Vocabulary;

    #[test]
    fn only_what_is_not_linear_goes_to_the_grid_and_that_once() {
        let vocabulary = Vocabulary::new(&["u", "v", "x"]).with_derivatives(&Direction::ALL);
        let formulas = ["3*dx(dy(v) + u^2) + dy(dx(v))", "dy(u^2) + u"].map(|text| vocabulary.parse(text).unwrap());
        let recipe = Recipe::new(&formulas, &["u".into(), "v".into()]);
        let term = |source, orders, coefficient: f64| Term { source, orders, coefficient: coefficient.into() };
        assert_eq!(recipe.outputs[0], [term(Source::Field(1), [1, 1], 4.0), term(Source::Product(0), [1, 0], 3.0)]);
        assert_eq!(recipe.outputs[1], [term(Source::Product(0), [0, 1], 1.0), term(Source::Field(0), [0, 0], 1.0)]);
        assert_eq!(recipe.transforms(), 2);
    }
}
