//! The part of a state that one thread updates: some planes, each of which is all the cells with one first index.

use imex_schemes::State;

/// A scheme has at most this many registers.
const MAX_REGISTERS: usize = 64;

pub(super) struct Slab<'a> {
    /// Its first cell.
    pub(super) first: usize,
    pub(super) y: &'a mut [f64],
    pub(super) registers: [&'a mut [f64]; MAX_REGISTERS],
    /// Room for the moments that the next stage starts from.
    pub(super) moments: &'a mut [f64],
}

impl<'a> Slab<'a> {
    pub(super) fn whole(state: &'a mut State<f64>, moments: &'a mut [f64]) -> Self {
        let mut registers = state.registers.iter_mut();
        let registers = std::array::from_fn(|_| registers.next().map(|register| &mut register[..]).unwrap_or_default());
        Self { first: 0, y: &mut state.y, registers, moments }
    }

    /// Keeps the cells before `cell`, and gives the rest. A cell has a `row` of values and `count` moments.
    pub(super) fn split_off(&mut self, cell: usize, row: usize, count: usize) -> Self {
        let cells = cell - self.first;
        let cut =
            |values: &mut &'a mut [f64], entries: usize| values.split_off_mut(cells * entries..).unwrap_or_default();
        let registers = self.registers.each_mut().map(|register| cut(register, row));
        let (y, moments) = (cut(&mut self.y, row), cut(&mut self.moments, count));
        Self { first: cell, y, registers, moments }
    }
}
