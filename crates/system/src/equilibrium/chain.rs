//! Fields that equations define, point by point and one block after another.
//!
//! A block may read derivatives of the fields before it. Those are found from the differentiated equations, so they are
//! exact on any mesh.

use super::obstacle::Obstacle;
use super::roots::Roots;
use crate::coupling::{groups, matching};
use crate::laws::EPSILON;
use imex_formula::{Direction, Expression, Input, Jet, Program};
use std::collections::HashMap;

struct Block {
    fields: Vec<String>,
    /// One for each field, written in jets.
    equations: Vec<Expression>,
    /// Where the search for a root begins, if that is known.
    starts: Option<Vec<Expression>>,
}

pub(super) struct Chain {
    fields: Vec<String>,
    blocks: Vec<Block>,
}

/// The chain at some points, with the jets that have been found so far.
pub(super) struct Evaluation<'a> {
    chain: &'a Chain,
    coordinates: &'a [Vec<f64>],
    epsilon: f64,
    checks_uniqueness: bool,
    jets: HashMap<String, Vec<f64>>,
}

/// The unknown that a field belongs to.
fn unknown_of(field: &str) -> String {
    field.split('·').next().unwrap_or(field).to_owned()
}

impl Chain {
    /// There are as many equations as fields. `starts` are formulas for the first fields, or none.
    pub(super) fn new(fields: &[String], equations: &[Expression], starts: Vec<Expression>) -> Result<Self, Obstacle> {
        let jets = Vec::from_iter(equations.iter().map(|equation| equation.jets(fields)));
        let reads = |equation: usize, field: usize| jets[equation].iter().any(|jet| jet.field == fields[field]);
        let Some(chosen) = matching(fields.len(), |equation, field| equations[equation].depends_on(&fields[field]))
        else {
            let is_differentiated =
                |field: &&String| jets.iter().flatten().any(|jet| jet.field == **field && jet.orders != [0; 3]);
            let unknowns = Vec::from_iter(fields.iter().filter(|field| unknown_of(field) == **field).cloned());
            let differentiated = unknowns.iter().find(is_differentiated).cloned();
            return Err(differentiated.map_or(Obstacle::Undetermined(unknowns), Obstacle::NotPointwise));
        };
        let block = |group: Vec<usize>| Block {
            fields: group.iter().map(|&field| fields[field].clone()).collect(),
            equations: group.iter().map(|&field| equations[chosen[field]].clone()).collect(),
            starts: group.iter().map(|&field| starts.get(field).cloned()).collect(),
        };
        let blocks = groups(fields.len(), |field, other| reads(chosen[field], other)).into_iter().map(block);
        Ok(Self { fields: fields.to_vec(), blocks: blocks.collect() })
    }

    pub(super) fn at<'a>(
        &'a self,
        coordinates: &'a [Vec<f64>],
        epsilon: f64,
        checks_uniqueness: bool,
    ) -> Evaluation<'a> {
        Evaluation { chain: self, coordinates, epsilon, checks_uniqueness, jets: HashMap::new() }
    }
}

impl Evaluation<'_> {
    /// The values of a formula in x, y, ε and the jets of the chain, at t = 0.
    pub(super) fn of(&mut self, formula: &Expression) -> Result<Vec<f64>, Obstacle> {
        let formula = self.at_start(formula);
        let arguments: Vec<Vec<f64>> =
            formula.variables().iter().map(|name| self.variable(name)).collect::<Result<_, _>>()?;
        let mut values = vec![0.0; self.coordinates[0].len()];
        Program::new([&formula.in_order(formula.variables())]).evaluate(
            values.len(),
            |k| Input::Each(&arguments[k]),
            &mut values,
        );
        Ok(values)
    }

    fn at_start(&self, formula: &Expression) -> Expression {
        formula.at(&[(EPSILON, self.epsilon), (Direction::T.variable(), 0.0)])
    }

    fn variable(&mut self, name: &str) -> Result<Vec<f64>, Obstacle> {
        let jet = Jet::of(name);
        let Some(block) = self.chain.blocks.iter().find(|block| block.fields.contains(&jet.field)) else {
            return Ok(self.coordinates[usize::from(name == Direction::Y.variable())].clone());
        };
        if !self.jets.contains_key(name) {
            self.solve(block, &jet)?;
        }
        Ok(self.jets[name].clone())
    }

    /// Finds the jets of a block that have the orders of this one.
    fn solve(&mut self, block: &Block, jet: &Jet) -> Result<(), Obstacle> {
        let own_jets = block.equations.iter().flat_map(|equation| equation.jets(&block.fields));
        if let Some(differentiated) = own_jets.into_iter().find(|jet| jet.orders != [0; 3]) {
            return Err(Obstacle::NotPointwise(unknown_of(&differentiated.field)));
        }
        let differentiated = |equation: &Expression| {
            jet.directions()
                .fold(self.at_start(equation), |inner, along| inner.total_derivative(along, &self.chain.fields))
        };
        let equations = Vec::from_iter(block.equations.iter().map(differentiated));
        let unknowns = Vec::from_iter(block.fields.iter().map(|field| Jet { field: field.clone(), ..*jet }.name()));
        let read = std::collections::BTreeSet::from_iter(equations.iter().flat_map(Expression::variables));
        let names = Vec::from_iter(read.into_iter().filter(|name| !unknowns.contains(name)).cloned());
        let arguments = names.iter().map(|name| self.variable(name)).collect::<Result<Vec<_>, _>>()?.concat();
        let starts = block.starts.iter().flatten().map(|start| self.of(start)).collect::<Result<Vec<_>, _>>()?.concat();
        let order = [&unknowns[..], &names].concat();
        let roots = Roots {
            equations: equations.iter().map(|equation| equation.in_order(&order)).collect(),
            names: block.fields.iter().map(|field| unknown_of(field)).collect(),
            arguments,
            x: &self.coordinates[0],
        };
        let values = roots.find(&starts, self.checks_uniqueness)?;
        self.jets.extend(unknowns.into_iter().zip(values.chunks(roots.x.len()).map(<[f64]>::to_vec)));
        Ok(())
    }
}
