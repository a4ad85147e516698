//! A system of ODEs as routines on one array of slots.

use crate::blocks::Blocks;
use imex_formula::{Formula, MOST_SLOTS, Program, Routine};

/// As many as a study may have.
pub(super) const MOST_UNKNOWNS: usize = 64;
/// That of x. The slots before it are for the unknowns.
pub(super) const X: usize = MOST_UNKNOWNS;
pub(super) const T: usize = X + 1;

/// Systems with equal code differ only in the numbers that their slots hold.
#[derive(Clone, PartialEq)]
pub(super) struct Code {
    pub(super) unknowns: usize,
    pub(super) explicit: Routine,
    /// In the order in which they are solved.
    pub(super) blocks: Vec<Block>,
}

/// A [`Relaxation`](crate::relaxation::Relaxation), with the slots of its unknowns.
#[derive(Clone, PartialEq)]
pub(super) struct Block {
    pub(super) independent: Vec<usize>,
    pub(super) dependent: Vec<(usize, Vec<f64>)>,
    pub(super) arguments: Vec<usize>,
    pub(super) routine: Routine,
    pub(super) affine: bool,
}

impl Code {
    /// The code, and what its slots hold at first; `None` if they are too many.
    pub(super) fn new(source: &[Formula], implicit: &Blocks, x: f64) -> Option<(Self, Vec<f64>)> {
        let unknowns = source.len();
        let mut slots = [vec![0.0; X], vec![x, 0.0]].concat();
        let slot_of = |variable: usize| variable.checked_sub(unknowns).map_or(variable, |beyond| X + beyond);
        let explicit = Routine::new(&Program::new(source), slot_of, &mut slots);
        let mut blocks = Vec::new();
        for (members, relaxation) in implicit.relaxations() {
            let slot_of =
                |variable: usize| members.get(variable).copied().unwrap_or_else(|| X + variable - members.len());
            let slots_of = |variables: &[usize]| variables.iter().map(|&variable| slot_of(variable)).collect();
            blocks.push(Block {
                independent: slots_of(&relaxation.independent),
                dependent: relaxation.dependent.iter().map(|(k, factors)| (slot_of(*k), factors.clone())).collect(),
                arguments: slots_of(&relaxation.arguments),
                routine: Routine::new(&relaxation.program, slot_of, &mut slots),
                affine: relaxation.affine,
            });
        }
        (unknowns <= MOST_UNKNOWNS && slots.len() <= MOST_SLOTS).then_some((Self { unknowns, explicit, blocks }, slots))
    }
}
