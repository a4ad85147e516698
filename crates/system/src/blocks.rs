//! The solve at each point, cut into the blocks of unknowns that are truly coupled.
//!
//! A block is solved after those that it reads, as a small system of its own. So the cost goes with the cube of the
//! largest block, and not of the whole system.

use crate::coupling::groups;
use crate::equations::renumbered;
use crate::newton::{Newton, check_bounded};
use crate::relaxation::{Relaxation, Solve};
use imex_formula::{Formula, linear_relations};
use imex_schemes::Failure;

/// A relaxation of its own, among the unknowns that it moves or reads.
pub(crate) struct Part {
    /// In rising order. The index after that of t stands for y, which a block reads like an unknown.
    members: Vec<usize>,
    formulas: Vec<Formula>,
    /// How many unknowns it solves for.
    pub(crate) size: usize,
}

/// The blocks in the order in which they are solved.
pub(crate) fn parts(relaxation: &[Formula]) -> Vec<Part> {
    let (n, relations) = (relaxation.len(), linear_relations(relaxation));
    // How far unknown k moves when the independent unknown i moves by 1.
    let factor = |k: usize, i: usize| match &relations[k] {
        Some(factors) => factors.get(i).copied().unwrap_or(0.0),
        None => f64::from(k == i),
    };
    let free = Vec::from_iter((0..n).filter(|&i| relations[i].is_none()));
    let arguments =
        Vec::from_iter(free.iter().map(|&i| Vec::from_iter((0..n).filter(|&k| relaxation[i].depends_on(k)))));
    let reads = |a: usize, b: usize| arguments[a].iter().any(|&k| factor(k, free[b]) != 0.0);
    let part = |group: &Vec<usize>| {
        let own = || group.iter().map(|&a| free[a]);
        let is_member = |&k: &usize| own().any(|i| relaxation[i].depends_on(k) || (k < n && factor(k, i) != 0.0));
        let members = Vec::from_iter((0..n).chain([n + 2]).filter(is_member));
        let share = |&k: &usize| {
            let terms = own().filter(|&i| k < n && factor(k, i) != 0.0);
            let sum =
                terms.fold(Formula::number(0.0), |sum, i| sum + &(Formula::number(factor(k, i)) * &relaxation[i]));
            renumbered(&sum, n, &members)
        };
        Part { formulas: members.iter().map(share).collect(), members, size: group.len() }
    };
    // Which of several roots a block comes to may depend on the path of what it reads, so the two go together.
    let mut has_one_root = vec![true; free.len()];
    for group in groups(free.len(), reads) {
        let reads_others = group.iter().any(|&a| (0..free.len()).any(|b| !group.contains(&b) && reads(a, b)));
        if reads_others && !Relaxation::new(&part(&group).formulas).affine {
            group.iter().for_each(|&a| has_one_root[a] = false);
        }
    }
    groups(free.len(), |a, b| reads(a, b) || (!has_one_root[b] && reads(b, a))).iter().map(part).collect()
}

#[derive(Clone)]
struct Block {
    members: Vec<usize>,
    newton: Newton,
}

#[derive(Clone)]
pub(crate) struct Blocks {
    blocks: Vec<Block>,
    /// Empty on a line.
    y: Vec<f64>,
    points: usize,
    /// The state of one block, before and after its solve.
    known: Vec<f64>,
    z: Vec<f64>,
}

/// Copies the members of a block out of the whole state, and gives the filled part of `own`.
fn gather<'a>(members: &[usize], [state, y]: [&[f64]; 2], points: usize, own: &'a mut [f64]) -> &'a [f64] {
    for (&k, own) in members.iter().zip(own.chunks_exact_mut(points)) {
        own.copy_from_slice(state.get(k * points..(k + 1) * points).unwrap_or(y));
    }
    &own[..members.len() * points]
}

impl Blocks {
    pub(crate) fn new(relaxation: &[Formula], initial: &[f64], y: Vec<f64>) -> Self {
        let (points, parts) = (initial.len() / relaxation.len(), parts(relaxation));
        let mut known = vec![0.0; points * parts.iter().map(|part| part.members.len()).max().unwrap_or(0)];
        let block = |Part { members, formulas, .. }: Part| Block {
            newton: Newton::new(&formulas, gather(&members, [initial, &y], points, &mut known), points),
            members,
        };
        Self { blocks: parts.into_iter().map(block).collect(), y, points, z: known.clone(), known }
    }

    /// Each block's unknowns, and its relaxation among those.
    pub(crate) fn relaxations(&self) -> impl Iterator<Item = (&[usize], &Relaxation)> {
        self.blocks.iter().map(|block| (&block.members[..], &block.newton.relaxation))
    }

    pub(crate) fn largest_rate(&self) -> f64 {
        self.blocks.iter().map(|block| block.newton.largest_rate).fold(0.0, f64::max)
    }

    pub(crate) fn squared_noise(&self) -> f64 {
        self.blocks.iter().map(|block| block.newton.squared_noise).sum()
    }

    pub(crate) fn resume_from(&mut self, state: &[f64]) {
        for Block { members, newton } in &mut self.blocks {
            newton.resume_from(gather(members, [state, &self.y], self.points, &mut self.known));
        }
    }

    /// Writes Q/ε.
    pub(crate) fn rate(&mut self, x: &[f64], t: f64, epsilon: f64, state: &[f64], out: &mut [f64]) {
        let n = self.points;
        out.fill(0.0);
        for Block { members, newton } in &mut self.blocks {
            let own = gather(members, [state, &self.y], n, &mut self.known);
            newton.rate(x, t, epsilon, own, &mut self.z[..own.len()]);
            for (&k, rate) in members.iter().zip(self.z.chunks_exact(n)) {
                out.iter_mut().skip(k * n).zip(rate).for_each(|(out, rate)| *out += rate);
            }
        }
    }

    pub(crate) fn solve(&mut self, x: &[f64], solve: Solve, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        let n = self.points;
        check_bounded(known, solve.t)?;
        if let [Block { members, newton }] = &mut self.blocks[..]
            && members.iter().copied().eq(0..known.len() / n)
        {
            return newton.solve(x, solve, known, z);
        }
        z.copy_from_slice(known);
        for Block { members, newton } in &mut self.blocks {
            let own = gather(members, [z, &self.y], n, &mut self.known);
            newton.solve(x, solve, own, &mut self.z[..own.len()])?;
            for (&k, solved) in members.iter().zip(self.z.chunks_exact(n)) {
                z.get_mut(k * n..(k + 1) * n).into_iter().for_each(|field| field.copy_from_slice(solved));
            }
        }
        Ok(())
    }
}
