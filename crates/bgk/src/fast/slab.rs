//! Consecutive cells of a state, to be updated: mostly some planes, each of which is all the cells with one first index.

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
    /// The values and the moments that a cell has.
    sizes: (usize, usize),
}

impl<'a> Slab<'a> {
    pub(super) fn whole(state: &'a mut State<f64>, moments: &'a mut [f64], cells: usize) -> Self {
        let mut registers = state.registers.iter_mut();
        let registers = std::array::from_fn(|_| registers.next().map(|register| &mut register[..]).unwrap_or_default());
        Self { first: 0, sizes: (state.y.len() / cells, moments.len() / cells), y: &mut state.y, registers, moments }
    }

    /// The same cells, for a while.
    pub(super) fn lend(&mut self) -> Slab<'_> {
        let registers = self.registers.each_mut().map(|register| &mut **register);
        Slab { first: self.first, y: self.y, registers, moments: self.moments, sizes: self.sizes }
    }

    /// Gives the cells before `cell`, and keeps the rest.
    pub(super) fn take(&mut self, cell: usize) -> Self {
        let rest = self.split_off(cell);
        std::mem::replace(self, rest)
    }

    /// Keeps the cells before `cell`, and gives the rest, if any.
    pub(super) fn split_off(&mut self, cell: usize) -> Self {
        let (cells, sizes @ (row, count)) = (cell - self.first, self.sizes);
        let cut =
            |values: &mut &'a mut [f64], entries: usize| values.split_off_mut(cells * entries..).unwrap_or_default();
        let registers = self.registers.each_mut().map(|register| cut(register, row));
        let (y, moments) = (cut(&mut self.y, row), cut(&mut self.moments, count));
        Self { first: cell, y, registers, moments, sizes }
    }
}
