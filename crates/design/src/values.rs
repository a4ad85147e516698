//! A graph at one point: its values in either precision, and their gradients.

use crate::graph::{Graph, Operation, Output, Place};
use imex_schemes::{Part, Real};
use std::iter::zip;

const IMPLICIT: usize = Part::Implicit as usize;

pub(crate) struct Values<'a, T> {
    graph: &'a Graph,
    matrices: [Vec<Vec<T>>; 2],
    /// That of each operation, one after the other.
    vectors: Vec<T>,
}

fn dot<T: Real>(a: &[T], b: &[T]) -> T {
    zip(a, b).fold(T::ZERO, |sum, (&a, &b)| sum + a * b)
}

fn fill<T>(out: &mut [T], entries: impl Iterator<Item = T>) {
    zip(out, entries).for_each(|(out, entry)| *out = entry);
}

fn add(sums: &mut [f64], terms: impl Iterator<Item = f64>) {
    zip(sums, terms).for_each(|(sum, term)| *sum += term);
}

impl<'a, T: Real> Values<'a, T> {
    /// Evaluates all that was recorded up to the `last` output.
    pub(crate) fn up_to(last: Output, graph: &'a Graph, point: &[T]) -> Self {
        let gathered = |row: &Vec<Place>| Vec::from_iter(row.iter().map(|&place| point[place]));
        let matrices = graph.matrices.each_ref().map(|rows| Vec::from_iter(rows.iter().map(gathered)));
        let (stages, mut vectors) = (graph.stages, vec![T::ZERO; (last.index + 1) * graph.stages]);
        for (index, operation) in graph.operations[..=last.index].iter().enumerate() {
            let (earlier, rest) = vectors.split_at_mut(index * stages);
            let (out, of) = (&mut rest[..stages], |operand: usize| &earlier[operand * stages..][..stages]);
            match *operation {
                Operation::Gather(ref places) => fill(out, places.iter().map(|&place| point[place])),
                Operation::Constant(value) => out.fill(value.into()),
                Operation::Add(a, factor, b) => fill(out, zip(of(a), of(b)).map(|(&a, &b)| a + b * factor.into())),
                Operation::Multiply(a, b) => fill(out, zip(of(a), of(b)).map(|(&a, &b)| a * b)),
                Operation::Divide(a, b) => fill(out, zip(of(a), of(b)).map(|(&a, &b)| a / b)),
                Operation::Scale(factor, a) => fill(out, of(a).iter().map(|&a| a * factor.into())),
                Operation::Dot(a, b) => out.fill(dot(of(a), of(b))),
                Operation::Entry(a, stage) => out.fill(of(a)[stage]),
                Operation::Apply(part, a) => fill(out, matrices[part as usize].iter().map(|row| dot(row, of(a)))),
                Operation::Resolve(shift, a) => {
                    for (i, row) in matrices[IMPLICIT].iter().enumerate() {
                        let diagonal = row[i] + shift.into();
                        out[i] =
                            if diagonal == T::ZERO { T::ZERO } else { (of(a)[i] - dot(&row[..i], out)) / diagonal };
                    }
                }
            }
        }
        Self { graph, matrices, vectors }
    }

    fn vector(&self, index: usize) -> &[T] {
        &self.vectors[index * self.graph.stages..][..self.graph.stages]
    }

    pub(crate) fn of(&self, output: Output) -> f64 {
        self.vector(output.index)[output.stage].to_f64()
    }
}

impl Values<'_, f64> {
    /// Room for [`Self::add_gradient`], which leaves it all zero again.
    pub(crate) fn adjoints(&self) -> Vec<f64> {
        vec![0.0; self.vectors.len()]
    }

    /// Adds `weight` times the gradient of an output, by the chain rule from that output backwards. The adjoint of a vector is the
    /// derivative of the output by it.
    pub(crate) fn add_gradient(&self, output: Output, weight: f64, adjoints: &mut [f64], gradient: &mut [f64]) {
        let Graph { stages, operations, ancestors, matrices } = self.graph;
        let of = |operand: usize| operand * stages..(operand + 1) * stages;
        adjoints[output.index * stages + output.stage] = weight;
        for &index in ancestors[output.index].iter().rev() {
            let (earlier, rest) = adjoints.split_at_mut(index * stages);
            let own = &mut rest[..*stages];
            match operations[index] {
                Operation::Gather(ref places) => zip(places, &*own).for_each(|(&place, own)| gradient[place] += own),
                Operation::Constant(_) => {}
                Operation::Add(a, factor, b) => {
                    add(&mut earlier[of(a)], own.iter().copied());
                    add(&mut earlier[of(b)], own.iter().map(|own| factor * own));
                }
                Operation::Multiply(a, b) => {
                    add(&mut earlier[of(a)], zip(&*own, self.vector(b)).map(|(own, b)| own * b));
                    add(&mut earlier[of(b)], zip(&*own, self.vector(a)).map(|(own, a)| own * a));
                }
                Operation::Divide(a, b) => {
                    zip(&mut *own, self.vector(b)).for_each(|(own, b)| *own /= b);
                    add(&mut earlier[of(a)], own.iter().copied());
                    add(&mut earlier[of(b)], zip(&*own, self.vector(index)).map(|(own, quotient)| -own * quotient));
                }
                Operation::Scale(factor, a) => add(&mut earlier[of(a)], own.iter().map(|own| factor * own)),
                Operation::Dot(a, b) => {
                    let total: f64 = own.iter().sum();
                    add(&mut earlier[of(a)], self.vector(b).iter().map(|b| total * b));
                    add(&mut earlier[of(b)], self.vector(a).iter().map(|a| total * a));
                }
                Operation::Entry(a, stage) => earlier[a * stages + stage] += own.iter().sum::<f64>(),
                Operation::Apply(part, a) => {
                    for (i, &own) in own.iter().enumerate().filter(|(_, own)| **own != 0.0) {
                        let (row, places) = (&self.matrices[part as usize][i][..=i], &matrices[part as usize][i][..=i]);
                        add(&mut earlier[of(a)], row.iter().map(|entry| own * entry));
                        zip(places, self.vector(a)).for_each(|(&place, a)| gradient[place] += own * a);
                    }
                }
                Operation::Resolve(shift, a) => {
                    for (i, (row, places)) in zip(&self.matrices[IMPLICIT], &matrices[IMPLICIT]).enumerate().rev() {
                        let solved = if row[i] + shift == 0.0 { 0.0 } else { own[i] / (row[i] + shift) };
                        earlier[a * stages + i] += solved;
                        add(&mut own[..i], row.iter().map(|entry| -solved * entry));
                        zip(&places[..=i], self.vector(index)).for_each(|(&place, x)| gradient[place] -= solved * x);
                    }
                }
            }
            own.fill(0.0);
        }
    }
}
