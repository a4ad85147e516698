//! The matrix (A − h·K)⁻¹B of every Fourier mode, worked out once for each h and kept.
//!
//! With A = B = the mass and K the implicit part, it is the whole solve.

use super::complex::{Complex, Inverter, product_entry};
use super::symbol::{Island, Symbol};
use imex_schemes::simd::vectorised;
use imex_schemes::{Quad, Real};
use imex_spectral::Lattice;

/// A matrix that amplifies rounding more than this is inverted in double-double.
const WELL_CONDITIONED: f64 = 32.0;
/// With a greater rounding than this, it counts as singular.
const USELESS: f64 = 1e-8;

/// The three operators on one island.
struct Block {
    island: Island,
    left: Symbol,
    stiff: Symbol,
    right: Symbol,
    /// Where the entries of `stiff` stand in the whole operator.
    places: Vec<usize>,
}

/// A, h·K, B, A − h·K and its inverse, at one mode.
struct Workspace<T> {
    matrices: [Vec<Complex<T>>; 5],
    inverter: Inverter<T>,
}

/// The matrices at one h. For each block and each of its rows, there is an array over the modes that is 1 where the
/// row's own unknown is to be added, and then the real and the imaginary part of each entry.
///
/// An entry near 1 is held as its distance from 1. Its rounding, which is the same in every step, is then negligible.
struct Table {
    h: f64,
    entries: Vec<f64>,
    rounding: f64,
    last_use: u64,
}

pub(super) struct Factors {
    blocks: Vec<Block>,
    wavenumbers: Vec<[f64; 2]>,
    /// Whether A = B, so that the matrix is I + (A − h·K)⁻¹h·K too.
    is_solve: bool,
    plain: Workspace<f64>,
    extended: Workspace<Quad>,
    tables: Vec<Table>,
    current: usize,
    uses: u64,
    /// Whether large entries have cancelled, as they do where a stiff term conserves a sum of unknowns.
    pub(super) has_cancelled: bool,
}

/// The wavenumbers of a mode whose matrix is singular.
pub(super) struct Singular(pub(super) [f64; 2]);

impl<T: Real> Workspace<T> {
    fn new(size: usize) -> Self {
        Self { matrices: std::array::from_fn(|_| vec![Complex::ZERO; size * size]), inverter: Inverter::new(size) }
    }

    /// Writes one mode of a block into its `arrays`, which hold `count` modes each. Gives the condition number.
    fn factor(&mut self, block: &Block, task: Task, arrays: &mut [f64]) -> f64 {
        let (n, [left, stiff, right, whole, inverse]) = (block.island.members.len(), &mut self.matrices);
        block.left.write(task.wavenumbers, 1.0.into(), n, left);
        block.stiff.write(task.wavenumbers, task.h.into(), n, stiff);
        block.right.write(task.wavenumbers, 1.0.into(), n, right);
        (0..n * n).for_each(|k| whole[k] = left[k] - stiff[k]);
        self.inverter.invert(whole, n, inverse);
        let mut condition = 0.0;
        for (i, row) in arrays.chunks_exact_mut((2 * n + 1) * task.count).enumerate() {
            // The diagonal of |inverse|·|matrix| does not change with the scales of the rows or the columns.
            let sizes = (0..n).map(|k| inverse[i * n + k].size() * (left[k * n + i].size() + stiff[k * n + i].size()));
            condition += sizes.sum::<f64>() / n as f64;
            for j in 0..n {
                let (mut entry, size) = product_entry([inverse, right], n, i, j);
                if i == j {
                    let (change, size_of_change) = product_entry([inverse, stiff], n, i, i);
                    let is_near_one = task.is_solve && size_of_change < size;
                    (row[task.mode], entry) = if is_near_one { (1.0, change) } else { (0.0, entry) };
                }
                row[(2 * j + 1) * task.count + task.mode] = entry.re.to_f64();
                row[(2 * j + 2) * task.count + task.mode] = entry.im.to_f64();
            }
        }
        condition
    }
}

#[derive(Clone, Copy)]
struct Task {
    h: f64,
    is_solve: bool,
    wavenumbers: [f64; 2],
    mode: usize,
    count: usize,
}

impl Block {
    fn arrays(&self) -> usize {
        self.island.members.len() * (2 * self.island.members.len() + 1)
    }
}

impl Factors {
    /// For z = known + h·mass⁻¹·stiff·z, with room for this many values of h.
    pub(super) fn of_solve(mass: &Symbol, stiff: &Symbol, unknowns: usize, lattice: &Lattice, tables: usize) -> Self {
        Self::new([mass, stiff], None, unknowns, lattice, tables)
    }

    /// For mass⁻¹, at any h.
    pub(super) fn of_inverse(mass: &Symbol, unknowns: usize, lattice: &Lattice) -> Self {
        Self::new([mass, &Symbol(Vec::new())], Some(&Symbol::identity(unknowns)), unknowns, lattice, 1)
    }

    fn new(
        [left, stiff]: [&Symbol; 2],
        right: Option<&Symbol>,
        unknowns: usize,
        lattice: &Lattice,
        tables: usize,
    ) -> Self {
        let block = |island: Island| {
            let ((stiff, places), right) = (stiff.on(&island), right.unwrap_or(left).on(&island).0);
            Block { left: left.on(&island).0, stiff, right, places, island }
        };
        let blocks = Vec::from_iter(Symbol::islands([left, stiff], unknowns).into_iter().map(block));
        let size = blocks.iter().map(|block| block.island.members.len()).max().unwrap_or(0);
        let length = lattice.count() * blocks.iter().map(Block::arrays).sum::<usize>();
        Self {
            blocks,
            wavenumbers: (0..lattice.count()).map(|mode| lattice.wavenumbers(mode)).collect(),
            is_solve: right.is_none(),
            plain: Workspace::new(size),
            extended: Workspace::new(size),
            tables: (0..tables)
                .map(|_| Table { h: f64::NAN, entries: vec![0.0; length], rounding: 0.0, last_use: 0 })
                .collect(),
            current: 0,
            uses: 0,
            has_cancelled: false,
        }
    }

    /// Gives K other coefficients, in the order of its entries.
    pub(super) fn change(&mut self, coefficients: &[f64]) {
        for Block { stiff, places, .. } in &mut self.blocks {
            stiff.0.iter_mut().zip(&*places).for_each(|(entry, &place)| entry.coefficient = coefficients[place].into());
        }
        self.tables.iter_mut().for_each(|table| table.h = f64::NAN);
    }

    /// Makes these the matrices to apply. Gives their relative rounding beyond that of a double.
    pub(super) fn choose(&mut self, h: f64) -> Result<f64, Singular> {
        let kept = self.tables.iter().position(|table| table.h == h);
        let oldest = || (0..self.tables.len()).min_by_key(|&k| self.tables[k].last_use).unwrap_or(0);
        (self.current, self.uses) = (kept.unwrap_or_else(oldest), self.uses + 1);
        let (table, count) = (&mut self.tables[self.current], self.wavenumbers.len());
        table.last_use = self.uses;
        if kept.is_some() {
            return Ok(table.rounding);
        }
        (table.h, table.rounding) = (f64::NAN, 0.0);
        let mut rest = &mut table.entries[..];
        for block in &self.blocks {
            let arrays = rest.split_off_mut(..block.arrays() * count).expect("the table holds every block");
            for (mode, &wavenumbers) in self.wavenumbers.iter().enumerate() {
                let task = Task { h, is_solve: self.is_solve, wavenumbers, mode, count };
                if self.plain.factor(block, task, arrays) <= WELL_CONDITIONED {
                    continue;
                }
                let rounding = Quad::PRECISION * self.extended.factor(block, task, arrays);
                if rounding.is_nan() || rounding > USELESS {
                    return Err(Singular(wavenumbers));
                }
                (table.rounding, self.has_cancelled) = (table.rounding.max(rounding), true);
            }
        }
        table.h = h;
        Ok(table.rounding)
    }

    /// Multiplies a state by the chosen matrices.
    pub(super) fn apply(&self, state: &[f64], out: &mut [f64]) {
        let count = self.wavenumbers.len();
        let mut arrays = self.tables[self.current].entries.chunks_exact(count);
        let spectrum = |k: usize| state[2 * k * count..][..2 * count].split_at(count);
        for Block { island: Island { members }, .. } in &self.blocks {
            for &row in members {
                let (out_real, out_imaginary) = out[2 * row * count..][..2 * count].split_at_mut(count);
                let mut next = || arrays.next().expect("the table holds every entry");
                let own_share = next();
                out_real.fill(0.0);
                out_imaginary.fill(0.0);
                for &column in members {
                    let (entry, value) = ((next(), next()), spectrum(column));
                    vectorised(
                        #[inline(always)]
                        || add_product(out_real, out_imaginary, entry, value),
                    );
                }
                let (real, imaginary) = spectrum(row);
                vectorised(
                    #[inline(always)]
                    || {
                        add_share(out_real, own_share, real);
                        add_share(out_imaginary, own_share, imaginary);
                    },
                );
            }
        }
    }
}

type Parts<'a> = (&'a [f64], &'a [f64]);

#[inline(always)]
fn add_product(out_real: &mut [f64], out_imaginary: &mut [f64], a: Parts, b: Parts) {
    let factors = a.0.iter().zip(a.1).zip(b.0.iter().zip(b.1));
    for ((real, imaginary), ((a_re, a_im), (b_re, b_im))) in out_real.iter_mut().zip(out_imaginary).zip(factors) {
        *real += a_re * b_re - a_im * b_im;
        *imaginary += a_re * b_im + a_im * b_re;
    }
}

#[inline(always)]
fn add_share(out: &mut [f64], shares: &[f64], values: &[f64]) {
    for ((out, share), value) in out.iter_mut().zip(shares).zip(values) {
        *out += share * value;
    }
}
