//! The compiler from a scheme's recurrence to [`Stage`]s.
//!
//! Each coming stage is a sum over the values and the rates of earlier ones. It holds a register from its first term until it is
//! solved, and the register is free after that. A stage whose value is a term becomes the base y of all increments.

use super::recurrence::Recurrence;
use super::start::Start;
use crate::matrix::{difference, row_times};
use crate::real::dot;
use crate::stage::{Stage, Update};
use qd::Quad;

/// The factors of a stage's value, of its Δt·F and of its Δt·Q/ε.
type Factors = [Quad; 3];
const NOTHING: Factors = [Quad::ZERO; 3];

pub(crate) struct Program {
    /// One for each sample of the start. Each but the first finds in its source register how far y moves.
    pub(crate) starting: Vec<Stage<Quad>>,
    /// Those of the steps after which the registers are used as before.
    pub(crate) cycle: Vec<Stage<Quad>>,
    /// The explicit and the implicit time of each stage of a step.
    pub(crate) nodes: Vec<[Quad; 2]>,
    /// How many of the first updates of each stage of a step serve only later steps.
    pub(crate) passed_on: Vec<usize>,
    pub(crate) registers: usize,
}

/// What a stage starts from.
struct Sum {
    /// Entry k belongs to the stage that comes k + 1 before it.
    terms: Vec<Factors>,
    /// Whether it is written from an earlier stage of its step, and so needs no carried value.
    is_anchored: bool,
}

impl Program {
    pub(crate) fn of(recurrence: &Recurrence, start: &Start) -> Self {
        let [plain, anchored] = [false, true].map(|anchors| Self::with(recurrence, start, anchors));
        if anchored.registers < plain.registers { anchored } else { plain }
    }

    /// With `anchors`, a stage is written from any earlier one that shares its first terms. That saves registers in a composition
    /// of steps or in sweeps of corrections, and otherwise only costs time.
    fn with(recurrence: &Recurrence, start: &Start, anchors: bool) -> Self {
        let (form, count) = (&recurrence.form, recurrence.form.stages());
        let sums = Vec::from_iter((0..count).map(|j| Sum::of(recurrence, j, anchor(recurrence, j, anchors))));
        let before = |j: usize, distance: usize| (j + count - distance % count) % count;
        let mut advances = vec![false; count];
        advances[count - 1] = true;
        for (j, sum) in sums.iter().enumerate() {
            (1..).zip(&sum.terms).for_each(|(distance, term)| advances[before(j, distance)] |= term[0] != Quad::ZERO);
        }
        let increments =
            sums.iter().enumerate().map(|(j, sum)| as_increments(&sum.terms, |distance| advances[before(j, distance)]));
        let increments = Vec::from_iter(increments);
        let sources = allocate(&Vec::from_iter(increments.iter().map(Vec::len)));

        // A fused stage goes on best from the update of the next stage's register, so that comes last.
        let longest = increments.iter().map(Vec::len).max().unwrap_or(0);
        let updates = |place: usize, nearest: usize| {
            let update = |distance: usize| {
                let (terms, register) =
                    (&increments[(place + distance) % count], sources[(place + distance) % sources.len()]?);
                let factors = terms.get(distance - 1).filter(|&&factors| factors != NOTHING)?;
                Some(update(register, distance < terms.len(), *factors))
            };
            Vec::from_iter((nearest..=longest).rev().filter_map(update))
        };
        let stage = |(place, &source): (usize, &Option<usize>)| {
            let j = place % count;
            Stage::new(source, form.a[1][j][j], advances[j], updates(place, 1))
        };
        let mut cycle = Vec::from_iter(sources.iter().enumerate().map(stage));
        Stage::link(&mut cycle);

        let begun = (0..sources.len()).filter(|&place| increments[place % count].len() > place).filter_map(|place| {
            let (j, later) = (place % count, place / count);
            let row = recurrence.reach.get(later).filter(|_| !sums[j].is_anchored).map_or(&[][..], |rows| &rows[j]);
            Some((sources[place]?, row))
        });
        let starting = starting(start, &Vec::from_iter(begun.rev()));
        let registers = cycle.iter().chain(&starting).filter_map(|stage| stage.source).max().map_or(0, |last| last + 1);
        Self {
            starting,
            cycle,
            nodes: (0..count).map(|j| [form.c[0][j], form.c[1][j]]).collect(),
            passed_on: (0..count).map(|j| updates(j, count - j).len()).collect(),
            registers,
        }
    }
}

fn update(register: usize, keep: bool, [change, explicit, implicit]: Factors) -> Update<Quad> {
    Update { register, keep, change, explicit, implicit }
}

/// The earlier stage from which stage j is written. One that only gathers the solution always takes the nearest.
fn anchor(Recurrence { form, .. }: &Recurrence, j: usize, anchors: bool) -> Option<usize> {
    let first_entry = |row: &[Quad]| row.iter().position(|&entry| entry != Quad::ZERO).unwrap_or(row.len());
    let mut alike = (0..j).rev().filter(|&i| first_entry(&difference(&form.u[j], &form.u[i])) == form.carried());
    if j == form.own_stages {
        return alike.next();
    }
    let first_term = |rows: [Vec<Quad>; 2]| first_entry(&rows[0]).min(first_entry(&rows[1]));
    let first_from = |&i: &usize| first_term(form.a.each_ref().map(|a| difference(&a[j], &a[i]))).min(i + 1);
    let own = first_term(form.a.each_ref().map(|a| a[j].clone()));
    alike.max_by_key(first_from).filter(|i| anchors && first_from(i) > own)
}

impl Sum {
    fn of(Recurrence { form, of_values, reach }: &Recurrence, j: usize, anchor: Option<usize>) -> Self {
        let rates = form.a.each_ref().map(|a| anchor.map_or(a[j].clone(), |i| difference(&a[j], &a[i])));
        let in_step = |i: usize| [f64::from(anchor == Some(i)).into(), rates[0][i], rates[1][i]];
        let mut terms = Vec::from_iter((0..j).rev().map(in_step));
        for rows in reach.iter().filter(|_| anchor.is_none()) {
            let factors = [of_values, &form.b[0], &form.b[1]].map(|matrix| row_times(&rows[j], matrix));
            terms.extend((0..form.stages()).rev().map(|i| factors.each_ref().map(|row| row[i])));
        }
        Self { terms, is_anchored: anchor.is_some() }
    }
}

/// The same terms with the factor of each stage's change z − y in place of that of its value, and none before the first that counts.
///
/// The factors of the values sum to 1. So a sum less the latest base is −Σ (the factors before a stage)·(its change).
fn as_increments(terms: &[Factors], advances: impl Fn(usize) -> bool) -> Vec<Factors> {
    let (mut increments, mut before) = (terms.to_vec(), Quad::ZERO);
    for (index, [value, ..]) in increments.iter_mut().enumerate().rev() {
        let change = if advances(index + 1) { Quad::ZERO - before } else { Quad::ZERO };
        (before, *value) = (before.add_accurate(*value), change);
    }
    increments.truncate(increments.iter().rposition(|&factors| factors != NOTHING).map_or(0, |last| last + 1));
    increments
}

/// The register of each stage in a cycle of steps, if stage j of a step needs it for `lifetimes[j]` stages before its own.
fn allocate(lifetimes: &[usize]) -> Vec<Option<usize>> {
    let count = lifetimes.len();
    let length = lifetimes.iter().copied().fold(1, usize::max).next_multiple_of(count);
    let mut places = Vec::from_iter((0..length).filter(|place| lifetimes[place % count] > 0));
    places.sort_by_key(|place| length + place - lifetimes[place % count]);
    let (mut sources, mut busy) = (vec![None; length], Vec::<Vec<bool>>::new());
    for place in places {
        let times = || (1..=lifetimes[place % count]).map(|distance| (length + place - distance) % length);
        let register = busy.iter().position(|busy| times().all(|time| !busy[time])).unwrap_or(busy.len());
        busy.resize(busy.len().max(register + 1), vec![false; length]);
        times().for_each(|time| busy[register][time] = true);
        sources[place] = Some(register);
    }
    sources
}

/// The stages that fill the registers which have `begun` before the first step. Each comes with its factors of the carried values.
fn starting(start: &Start, begun: &[(usize, &[Quad])]) -> Vec<Stage<Quad>> {
    let count = start.samples.len();
    let of_register = |&(register, row): &(usize, &[Quad])| {
        let terms = start.samples.iter().rev().map(|sample| sample.each_ref().map(|factors| dot(row, factors)));
        let mut increments = as_increments(&Vec::from_iter(terms), |_| true);
        increments.resize(increments.len().max(1), NOTHING);
        (register, increments)
    };
    let begun = Vec::from_iter(begun.iter().map(of_register));
    let stage = |sample: usize| {
        let later = count - 1 - sample;
        let updates = begun
            .iter()
            .filter_map(|(register, terms)| Some(update(*register, later + 1 < terms.len(), *terms.get(later)?)));
        let is_free =
            |&free: &usize| begun.iter().all(|(register, terms)| *register != free || terms.len() <= later + 1);
        Stage::new((0..).find(is_free).filter(|_| sample > 0), Quad::ZERO, true, updates.collect())
    };
    (0..count).map(stage).collect()
}
