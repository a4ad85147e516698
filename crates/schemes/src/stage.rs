//! The unit of work of every scheme: solve once, evaluate once, and add the results to later stages' sums.
//!
//! No past values or rates are kept. Each future stage has a register that collects its *increment* over y.
//! That takes half the memory of a history, and a constant stays constant to the last bit, because no
//! coefficients have to sum to one.
//!
//! An increment that hardly changes is rounded the same way whenever it is added to y, and a multistep scheme would
//! even take the rounded one for the next. The separate passes therefore carry what is lost to the next step.

use crate::{Buffer, Real};
use qd::Quad;

/// register ← (register, if `keep`) + change·(z − y) + explicit·F(z) + implicit·g
///
/// g is z − known after a solve, which is h·Q(z)/ε without a division by ε. With no solve it is Q(z)/ε.
#[derive(Clone, Copy, Debug)]
pub struct Update<T> {
    /// The register to write.
    pub register: usize,
    /// Whether to add to the register, or replace it.
    pub keep: bool,
    /// The factor of z − y.
    pub change: T,
    /// The factor of F(z).
    pub explicit: T,
    /// The factor of g.
    pub implicit: T,
}

/// known = y + register `source`; z = known + h·Q(z)/ε; the updates; then y ← z if `advance`.
#[derive(Clone, Debug)]
pub struct Stage<T> {
    /// The register that holds this stage's increment, if it has one.
    pub source: Option<usize>,
    /// Zero when there is no solve, and z = known.
    pub h: T,
    /// The time at which F is evaluated.
    pub explicit_time: T,
    /// The time at which Q is evaluated.
    pub implicit_time: T,
    /// What the later stages receive.
    pub updates: Vec<Update<T>>,
    /// Whether z replaces y.
    pub advance: bool,
    /// Whether an update uses F(z).
    pub needs_explicit: bool,
    /// Whether an update uses Q(z)/ε although there is no solve.
    pub needs_implicit: bool,
    /// What the stage after this one will probably be. A fused stage may prepare it while the data is in the cache.
    pub next: Option<Outline>,
}

/// The part of a [`Stage`] that tells what its solve starts from.
#[derive(Clone, Copy, Debug)]
pub struct Outline {
    /// The register that holds its increment, if it has one.
    pub source: Option<usize>,
    /// Whether it solves, or evaluates Q.
    pub relaxes: bool,
}

/// The solution and the registers.
#[derive(Debug)]
pub struct State<T> {
    /// The solution.
    pub y: Buffer<T>,
    /// The registers, each as long as `y`.
    pub registers: Vec<Buffer<T>>,
    /// A fused stage may leave a mark here, to know the state again. Whatever else changes the state sets it to 0.
    pub mark: u64,
    /// known, z, F, Q/ε, what rounding has kept out of y, and the last change in that.
    /// Left empty by a solver that fuses its stages.
    pub(crate) scratch: Option<[Buffer<T>; 6]>,
}

impl<T: Real> State<T> {
    /// With this many registers, all zero.
    pub fn new(y: Buffer<T>, registers: usize) -> Self {
        let registers = (1..=registers).map(|index| Buffer::staggered(y.len(), index)).collect();
        Self { registers, y, mark: 0, scratch: None }
    }

    /// The solution and the registers, then what rounding has kept out of y, and the last change in that.
    #[inline(always)]
    pub fn with_carry(&mut self) -> (&mut [T], &mut [Buffer<T>], [&mut [T]; 2]) {
        let [.., carry, carried] = scratch_for(&mut self.scratch, self.y.len());
        (&mut self.y, &mut self.registers, [carry, carried])
    }

    /// Several states as one, in which each entry of the first is followed by the same entry of the others.
    pub(crate) fn interleaved(states: &[&Self]) -> Self {
        let merged = |array: &dyn Fn(&Self) -> Option<&Buffer<T>>| {
            let mut all = Buffer::zeros(states.len() * states[0].y.len());
            for (lane, own) in states.iter().enumerate().filter_map(|(lane, state)| Some((lane, array(state)?))) {
                all[lane..].iter_mut().step_by(states.len()).zip(&**own).for_each(|(entry, own)| *entry = *own);
            }
            all
        };
        Self {
            y: merged(&|state| Some(&state.y)),
            registers: (0..states[0].registers.len()).map(|k| merged(&|state| Some(&state.registers[k]))).collect(),
            mark: 0,
            scratch: Some(std::array::from_fn(|k| merged(&|state| Some(&state.scratch.as_ref()?[k])))),
        }
    }

    /// Goes on from another solution.
    pub(crate) fn restart_from(&mut self, y: &[T]) {
        self.y.copy_from_slice(y);
        self.mark = 0;
    }
}

#[inline(always)]
pub(crate) fn scratch_for<T: Real>(scratch: &mut Option<[Buffer<T>; 6]>, length: usize) -> &mut [Buffer<T>; 6] {
    match scratch {
        Some(scratch) => scratch,
        None => scratch.insert(std::array::from_fn(|_| Buffer::zeros(length))),
    }
}

impl Stage<Quad> {
    /// A stage for Δt = 1, with `implicit` still the factor of Q/ε.
    pub(crate) fn new(source: Option<usize>, h: Quad, advance: bool, mut updates: Vec<Update<Quad>>) -> Self {
        updates.retain(|update| !update.keep || [update.change, update.explicit, update.implicit] != [Quad::ZERO; 3]);
        let mut stage = Self {
            source,
            h,
            explicit_time: Quad::ZERO,
            implicit_time: Quad::ZERO,
            advance,
            needs_explicit: false,
            needs_implicit: false,
            updates,
            next: None,
        };
        stage.find_needs();
        stage
    }

    /// This stage for a step of `dt`, in the working precision.
    pub(crate) fn scaled<T: Real>(&self, dt: Quad) -> Stage<T> {
        let mut stage = Stage {
            source: self.source,
            h: T::ZERO,
            explicit_time: T::ZERO,
            implicit_time: T::ZERO,
            updates: Vec::with_capacity(self.updates.len()),
            advance: self.advance,
            needs_explicit: self.needs_explicit,
            needs_implicit: self.needs_implicit,
            next: self.next,
        };
        self.rescale(dt, &mut stage);
        stage
    }

    /// Changes the step of a stage made by `scaled`, without allocating.
    pub(crate) fn rescale<T: Real>(&self, dt: Quad, stage: &mut Stage<T>) {
        let per_g = if self.solves() { self.h.recip() } else { dt };
        stage.h = T::from_quad(self.h * dt);
        stage.updates.clear();
        stage.updates.extend(self.updates.iter().map(|update| Update {
            register: update.register,
            keep: update.keep,
            change: T::from_quad(update.change),
            explicit: T::from_quad(update.explicit * dt),
            implicit: T::from_quad(update.implicit * per_g),
        }));
    }
}

impl<T: Real> Stage<T> {
    /// Whether there is an implicit solve.
    #[inline(always)]
    pub fn solves(&self) -> bool {
        self.h != T::ZERO
    }

    fn find_needs(&mut self) {
        self.needs_explicit = self.updates.iter().any(|update| update.explicit != T::ZERO);
        self.needs_implicit = !self.solves() && self.updates.iter().any(|update| update.implicit != T::ZERO);
    }

    /// Leaves out its first updates, and the rates that only those need.
    pub(crate) fn drop_updates(&mut self, count: usize) {
        if count > 0 {
            self.updates.drain(..count);
            self.find_needs();
        }
    }

    /// What its solve starts from.
    pub fn outline(&self) -> Outline {
        Outline { source: self.source, relaxes: self.solves() || self.needs_implicit }
    }

    /// Tells each of the stages, which run in a cycle, of the next.
    pub(crate) fn link(stages: &mut [Self]) {
        for k in 0..stages.len() {
            stages[k].next = Some(stages[(k + 1) % stages.len()].outline());
        }
    }
}

#[inline(always)]
pub(crate) fn add<T: Real>(sum: &mut [T], a: &[T], b: &[T]) {
    for ((sum, &a), &b) in sum.iter_mut().zip(a).zip(b) {
        *sum = a + b;
    }
}

/// Kahan's summation: sum + carry is y + increment + the old carry, with no rounding but that of the small terms.
#[inline(always)]
pub(crate) fn add_compensated<T: Real>(sum: &mut [T], y: &[T], increment: &[T], carry: &mut [T], carried: &mut [T]) {
    for ((((sum, &y), &increment), carry), carried) in sum.iter_mut().zip(y).zip(increment).zip(carry).zip(carried) {
        let small = increment + *carry;
        *sum = y + small;
        let lost = small - (*sum - y);
        (*carried, *carry) = (lost - *carry, lost);
    }
}

impl<T: Real> Update<T> {
    /// `other` is `known` after a solve, and Q/ε otherwise.
    #[inline(always)]
    pub(crate) fn apply<const SOLVED: bool>(
        self,
        register: &mut [T],
        y: &[T],
        z: &[T],
        carried: &[T],
        f: &[T],
        other: &[T],
    ) {
        let changes = z.iter().zip(y).zip(carried).map(|((&z, &y), &carried)| (z - y) + carried);
        for ((((sum, change), &z), &f), &other) in register.iter_mut().zip(changes).zip(z).zip(f).zip(other) {
            let g = if SOLVED { z - other } else { other };
            let increment = self.change.times(change) + self.explicit.times(f) + self.implicit.times(g);
            *sum = if self.keep { *sum + increment } else { increment };
        }
    }
}
