//! A system of ODEs in double-double.
//!
//! The solve in doubles finds the root, with all its care for the right one. Newton's method with that Jacobian then adds the other
//! digits, from residuals in double-double.

use crate::dense::Dense;
use crate::equations::inputs;
use crate::laws::Laws;
use crate::mesh::Mesh;
use crate::relaxation::{Relaxation, Solve};
use crate::solver::System;
use imex_formula::{Expression, ExtendedProgram, Formula, extended_relations};
use imex_schemes::{Failure, Problem, Quad, Real, Stage, State};
use imex_spectral::{Square, exp_minus_identity};

/// Each step gains about as many digits as the solve in doubles had, so only an ill-conditioned one needs more than two.
const MOST_REFINEMENTS: usize = 6;
/// After a step under this share of the solution, the next would be round-off.
const REFINED: f64 = 1e-24;

/// Writes the exact solution at a time.
pub type ExtendedExact<'a> = &'a mut dyn FnMut(Quad, &mut [Quad]) -> Result<(), Failure>;

/// Laws with no derivative and no mass, at one ε.
pub struct ExtendedOde<'a> {
    plain: System,
    x: f64,
    epsilon: Quad,
    source: ExtendedProgram,
    relaxation: Relaxation,
    /// Q of the independent unknowns, and how far each unknown moves with each of those.
    independent: ExtendedProgram,
    moves: Vec<Vec<Quad>>,
    /// Those of the stage that is being run. The methods of a problem are given them only in doubles.
    times: [Quad; 2],
    exact: Option<ExtendedExact<'a>>,
    has_stiff_explicit_term: bool,
    work: Work,
    /// The sum of the squares of the relative steps at which solves have stalled.
    squared_noise: f64,
    largest_rate: f64,
}

struct Work {
    known: Vec<f64>,
    z: Vec<f64>,
    rates: Vec<Quad>,
    rates_and_slopes: Vec<f64>,
    matrix: Vec<f64>,
    steps: Vec<f64>,
    dense: Dense,
}

/// The variables of a numbered formula.
fn variables(y: &[Quad], x: f64, t: Quad) -> impl Fn(usize) -> Quad {
    move |index| y.get(index).copied().unwrap_or(if index == y.len() { x.into() } else { t })
}

fn round(values: &[Quad], out: &mut [f64]) {
    out.iter_mut().zip(values).for_each(|(out, value)| *out = value.0);
}

fn largest(values: &[Quad]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.0.abs().max(largest))
}

impl<'a> ExtendedOde<'a> {
    /// The `mesh` has one point. `has_stiff_explicit_term` is what the laws' method of that name has found.
    pub fn new(
        (laws, has_stiff_explicit_term): (&Laws, bool),
        mesh: &Mesh,
        epsilon: f64,
        initial: &[Quad],
        exact: Option<ExtendedExact<'a>>,
    ) -> Self {
        let (epsilon, plain) = (laws.working_epsilon(epsilon), Vec::from_iter(initial.iter().map(|value| value.0)));
        let equations = laws.equations(epsilon);
        let (relaxation, relations) =
            (Relaxation::new(&equations.relaxation), extended_relations(&equations.relaxation));
        let factor = |k: usize, i: usize| match &relations[k] {
            Some(factors) => factors.get(i).copied().unwrap_or(Quad::ZERO),
            None => f64::from(k == i).into(),
        };
        let r = relaxation.independent.len();
        Self {
            plain: System::of_laws(laws, mesh, epsilon, &plain),
            x: mesh.coordinates()[0][0],
            epsilon: epsilon.into(),
            source: ExtendedProgram::new(&equations.source),
            independent: ExtendedProgram::new(relaxation.independent.iter().map(|&i| &equations.relaxation[i])),
            moves: (0..plain.len()).map(|k| relaxation.independent.iter().map(|&i| factor(k, i)).collect()).collect(),
            relaxation,
            times: [Quad::NAN; 2],
            exact,
            has_stiff_explicit_term,
            work: Work {
                known: plain.clone(),
                z: plain,
                rates: vec![Quad::ZERO; r],
                rates_and_slopes: vec![0.0; r * (r + 1)],
                matrix: vec![0.0; r * r],
                steps: vec![0.0; r],
                dense: Dense::new(r),
            },
            squared_noise: 0.0,
            largest_rate: 0.0,
        }
    }

    /// The noise that ill-conditioned solves have left, relative to the size of the unknowns.
    pub fn solve_noise(&self) -> f64 {
        self.squared_noise.sqrt()
    }

    /// The largest |Q/ε| outside a solve whose rounding, times Δt, reaches what the relaxation conserves.
    pub fn largest_rate(&self) -> f64 {
        self.largest_rate
    }

    fn time(&self, half: usize, t: f64) -> Quad {
        if self.times[half].0 == t { self.times[half] } else { t.into() }
    }
}

/// Adds to each unknown its share of these changes in the independent ones.
fn spread(moves: &[Vec<Quad>], changes: &[Quad], out: &mut [Quad]) {
    for (out, factors) in out.iter_mut().zip(moves) {
        let terms = factors.iter().zip(changes).filter(|(factor, _)| factor.0 != 0.0);
        *out = terms.fold(*out, |sum, (&factor, &change)| sum.add_accurate(factor * change));
    }
}

impl Problem<Quad> for ExtendedOde<'_> {
    fn explicit(&mut self, t: f64, y: &[Quad], out: &mut [Quad]) {
        let t = self.time(0, t);
        self.source.evaluate(&variables(y, self.x, t), out);
    }

    fn solve(&mut self, t: f64, h: Quad, known: &[Quad], z: &mut [Quad]) -> Result<(), Failure> {
        let (time, work, independent) = (self.time(1, t), &mut self.work, &self.relaxation.independent);
        round(known, &mut work.known);
        self.plain.solve(t, h.0, &work.known, &mut work.z)?;
        z.copy_from_slice(known);
        if independent.is_empty() {
            return Ok(());
        }
        work.rates
            .iter_mut()
            .zip(independent)
            .for_each(|(change, &i)| *change = Quad::from(work.z[i]).sub_accurate(known[i]));
        spread(&self.moves, &work.rates, z);
        self.relaxation.program.evaluate(1, inputs(&work.z, &[self.x], t), &mut work.rates_and_slopes);
        let slopes = work.rates_and_slopes[independent.len()..].iter();
        Solve { t, epsilon: self.epsilon.0, h: h.0 }.matrix(slopes, independent.len(), &mut work.matrix);
        let mut last_step = 0.0;
        for _ in 0..MOST_REFINEMENTS {
            self.independent.evaluate(&variables(z, self.x, time), &mut work.rates);
            for ((step, &rate), &i) in work.steps.iter_mut().zip(&work.rates).zip(independent) {
                *step = (h * rate).sub_accurate(self.epsilon * z[i].sub_accurate(known[i])).0;
            }
            work.dense.solve(&work.matrix, 0.0, &mut work.steps);
            // Where the Jacobian is singular, the root stays as the doubles have it.
            if !work.steps.iter().all(|step| step.is_finite()) {
                last_step = f64::EPSILON;
                break;
            }
            work.rates.iter_mut().zip(&work.steps).for_each(|(change, &step)| *change = step.into());
            spread(&self.moves, &work.rates, z);
            last_step = largest(&work.rates) / largest(z).max(f64::MIN_POSITIVE);
            if last_step <= REFINED {
                return Ok(());
            }
        }
        self.squared_noise += last_step * last_step;
        Ok(())
    }

    fn implicit(&mut self, t: f64, y: &[Quad], out: &mut [Quad]) -> Result<(), Failure> {
        let t = self.time(1, t);
        self.independent.evaluate(&variables(y, self.x, t), &mut self.work.rates);
        self.work.rates.iter_mut().for_each(|rate| *rate /= self.epsilon);
        out.fill(Quad::ZERO);
        spread(&self.moves, &self.work.rates, out);
        if !self.relaxation.dependent.is_empty() {
            self.largest_rate = self.largest_rate.max(largest(out));
        }
        Ok(())
    }

    fn exact(&mut self, t: Quad, out: &mut [Quad]) -> Result<(), Failure> {
        self.exact.as_mut().ok_or_else(|| Failure::Failed("there is no exact solution".into()))?(t, out)
    }

    fn resume_from(&mut self, y: &[Quad]) {
        round(y, &mut self.work.z);
        self.plain.resume_from(&self.work.z);
    }

    fn has_lagging_unknown(&self) -> bool {
        self.has_stiff_explicit_term
    }

    fn stage(&mut self, stage: &Stage<Quad>, state: &mut State<Quad>) -> Result<(), Failure> {
        self.times = [stage.explicit_time, stage.implicit_time];
        stage.run_in_passes(self, state)
    }
}

/// The matrix of a linear system of ODEs, with its forcing as the column of a last unknown that stays 1.
#[derive(Clone)]
pub struct LinearOde(Vec<Vec<Quad>>);

impl Square<Quad> for LinearOde {
    fn combine(&self, own: Quad, product: Quad, other: &Self) -> Self {
        let entry = |row: &[Quad], j: usize| {
            let sum =
                row.iter().zip(&other.0).fold(Quad::ZERO, |sum, (&entry, other)| sum.add_accurate(entry * other[j]));
            (own * row[j]).add_accurate(product * sum)
        };
        Self(self.0.iter().map(|row| (0..row.len()).map(|j| entry(row, j)).collect()).collect())
    }
}

impl LinearOde {
    /// The laws must have [exact modes](Laws::has_exact_modes), and ε must be positive.
    pub fn new(laws: &Laws, mesh: &Mesh, epsilon: f64) -> Self {
        let (zeros, x) = (vec![Quad::ZERO; laws.names.len()], mesh.coordinates()[0][0]);
        let row = |rate: &Expression| {
            let rate = laws.numbered(rate, epsilon);
            let entries: Vec<Formula> = (0..zeros.len()).map(|k| rate.derivative(k)).chain([rate.clone()]).collect();
            let mut row = vec![Quad::ZERO; entries.len()];
            ExtendedProgram::new(&entries).evaluate(&variables(&zeros, x, Quad::ZERO), &mut row);
            row
        };
        Self(laws.rates().iter().map(row).chain([vec![Quad::ZERO; zeros.len() + 1]]).collect())
    }

    fn norm(&self) -> f64 {
        self.0.iter().map(|row| row.iter().map(|entry| entry.0.abs()).sum()).fold(0.0, f64::max)
    }

    /// Writes the solution at the time t.
    pub fn evolve(&self, initial: &[Quad], t: Quad, out: &mut [Quad]) {
        for ((out, row), &own) in out.iter_mut().zip(exp_minus_identity(self, self.norm(), t).0).zip(initial) {
            *out = row
                .iter()
                .zip(initial.iter().chain([&Quad::ONE]))
                .fold(own, |sum, (&entry, &value)| sum.add_accurate(entry * value));
        }
    }

    /// Its relative rounding at that time, if the stiff terms cancel.
    pub fn rounding(&self, t: f64) -> f64 {
        Quad::PRECISION * self.norm() * t
    }
}
