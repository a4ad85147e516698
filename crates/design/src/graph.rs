//! Formulas in vectors over the stages, recorded as a list of operations.
//!
//! A number is a vector whose entries are all the same.

use imex_schemes::Part;
use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Sub};

/// An index into a point, which lists all the coefficients.
pub(crate) type Place = usize;

/// Each operand is the index of an earlier operation.
pub(crate) enum Operation {
    Gather(Vec<Place>),
    Constant(f64),
    /// The first, plus a multiple of the second.
    Add(usize, f64, usize),
    Multiply(usize, usize),
    Divide(usize, usize),
    Scale(f64, usize),
    Dot(usize, usize),
    Entry(usize, usize),
    Apply(Part, usize),
    /// (shift·I + A)⁻¹ for the implicit A, with 0 at a stage whose diagonal vanishes.
    Resolve(f64, usize),
}

impl Operation {
    fn operands(&self) -> Vec<usize> {
        match *self {
            Self::Gather(_) | Self::Constant(_) => Vec::new(),
            Self::Add(a, _, b) | Self::Multiply(a, b) | Self::Divide(a, b) | Self::Dot(a, b) => vec![a, b],
            Self::Scale(_, a) | Self::Entry(a, _) | Self::Apply(_, a) | Self::Resolve(_, a) => vec![a],
        }
    }
}

/// Takes down the operations that are done with its [`Vector`]s.
#[derive(Default)]
pub(crate) struct Recorder(RefCell<Vec<Operation>>);

#[derive(Clone, Copy)]
pub(crate) struct Vector<'a> {
    recorder: &'a Recorder,
    index: usize,
}

impl Recorder {
    fn record(&self, operation: Operation) -> Vector<'_> {
        let mut operations = self.0.borrow_mut();
        operations.push(operation);
        Vector { recorder: self, index: operations.len() - 1 }
    }

    pub(crate) fn gather(&self, places: &[Place]) -> Vector<'_> {
        self.record(Operation::Gather(places.to_vec()))
    }

    pub(crate) fn constant(&self, value: f64) -> Vector<'_> {
        self.record(Operation::Constant(value))
    }

    /// `matrices` has the places of the rows of the explicit and of the implicit half.
    pub(crate) fn finish(&self, matrices: [Vec<Vec<Place>>; 2]) -> Graph {
        let operations = self.0.take();
        let mut ancestors: Vec<Vec<usize>> = Vec::new();
        for (index, operation) in operations.iter().enumerate() {
            let mut own = Vec::from_iter(operation.operands().iter().flat_map(|&operand| &ancestors[operand]).copied());
            own.push(index);
            own.sort_unstable();
            own.dedup();
            ancestors.push(own);
        }
        Graph { stages: matrices[0].len(), operations, ancestors, matrices }
    }
}

impl Vector<'_> {
    pub(crate) fn dot(self, other: Self) -> Self {
        self.recorder.record(Operation::Dot(self.index, other.index))
    }

    pub(crate) fn entry(self, stage: usize) -> Self {
        self.recorder.record(Operation::Entry(self.index, stage))
    }

    /// Its product with the matrix of one half.
    pub(crate) fn under(self, part: Part) -> Self {
        self.recorder.record(Operation::Apply(part, self.index))
    }

    /// Solves (shift·I + A)·x = self.
    pub(crate) fn resolved(self, shift: f64) -> Self {
        self.recorder.record(Operation::Resolve(shift, self.index))
    }

    pub(crate) fn plus(self, factor: f64, other: Self) -> Self {
        self.recorder.record(Operation::Add(self.index, factor, other.index))
    }

    pub(crate) fn power(self, exponent: usize) -> Self {
        (0..exponent).fold(self.recorder.constant(1.0), |product, _| product * self)
    }

    /// One entry, as a result of the graph.
    pub(crate) fn output(self, stage: usize) -> Output {
        Output { index: self.index, stage }
    }
}

impl Add for Vector<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.plus(1.0, other)
    }
}

impl Sub for Vector<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.plus(-1.0, other)
    }
}

impl Mul for Vector<'_> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.recorder.record(Operation::Multiply(self.index, other.index))
    }
}

impl Mul<f64> for Vector<'_> {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self.recorder.record(Operation::Scale(factor, self.index))
    }
}

impl Div for Vector<'_> {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        self.recorder.record(Operation::Divide(self.index, other.index))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Output {
    pub(crate) index: usize,
    pub(crate) stage: usize,
}

pub(crate) struct Graph {
    pub(crate) stages: usize,
    pub(crate) operations: Vec<Operation>,
    /// For each operation, those that it rests on, with itself at the end.
    pub(crate) ancestors: Vec<Vec<usize>>,
    pub(crate) matrices: [Vec<Vec<Place>>; 2],
}
