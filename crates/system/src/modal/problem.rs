//! Equations whose implicit part has derivatives, as a problem for the steppers.

use super::evaluator::Evaluator;
use super::factors::{Factors, Singular};
use super::gmres::add_multiple;
use super::rate::InverseMass;
use super::recipe::Recipe;
use super::symbol::Symbol;
use super::whole::{Equation, Whole};
use crate::laws::{EPSILON, Laws, Solver};
use crate::newton::check_bounded;
use imex_formula::Expression;
use imex_schemes::simd::largest;
use imex_schemes::{Failure, Problem, Stage, State};
use imex_spectral::Lattice;

/// The values of h whose matrices are kept: one for each stage of a scheme with a varying diagonal.
pub(crate) const KEPT_STEPS: usize = 8;
/// The vectors of the size of a state that Newton's method on the whole grid holds.
pub(crate) const ARRAYS_OF_WHOLE_SOLVE: usize = super::gmres::DIMENSION + 6;

enum Solve {
    ByModes {
        factors: Box<Factors>,
        /// Where the implicit part has a forcing: a state of zeros, and known + h·forcing.
        forced: Option<[Vec<f64>; 2]>,
    },
    Whole(Box<Whole>),
}

pub(crate) struct Modal {
    explicit: Evaluator,
    implicit: Evaluator,
    mass: InverseMass,
    solve: Solve,
    largest_rate: f64,
    pub(crate) noise: f64,
}

pub(crate) fn at_epsilon(terms: &[Expression], epsilon: f64) -> Vec<Expression> {
    terms.iter().map(|term| term.at(&[(EPSILON, epsilon)])).collect()
}

pub(super) fn mass_symbol(laws: &Laws, epsilon: f64) -> Symbol {
    let of_formulas = |mass: &Vec<Expression>| Symbol::of(&Recipe::new(&at_epsilon(mass, epsilon), &laws.names));
    laws.mass.as_ref().map_or(Symbol::identity(laws.names.len()), of_formulas)
}

fn in_words(Singular([kx, ky]): Singular) -> String {
    if ky == 0.0 { format!("the wavenumber {kx:.4}") } else { format!("the wavenumbers ({kx:.4}, {ky:.4})") }
}

impl Modal {
    /// `initial` is the state at t = 0, and `epsilon` is not 0.
    pub(crate) fn new(laws: &Laws, lattice: &Lattice, epsilon: f64, initial: &[f64]) -> Result<Self, Failure> {
        let (n, mass, terms) = (laws.names.len(), mass_symbol(laws, epsilon), at_epsilon(&laws.implicit(), epsilon));
        let implicit = Evaluator::new(&terms, &laws.names, lattice);
        let mut inverse = laws.mass.as_ref().map(|_| Factors::of_inverse(&mass, n, lattice));
        inverse.as_mut().map(|inverse| inverse.choose(0.0)).transpose().map_err(|mode| {
            Failure::Failed(format!(
                "the terms with dt() vanish at {}, so the equations do not say how that mode moves; add a term such as \
                 epsilon*dt(u)",
                in_words(mode)
            ))
        })?;
        let solve = match laws.solver() {
            Solver::Whole => Solve::Whole(Box::new(Whole::new(laws, &terms, &mass, lattice, initial))),
            _ => Solve::ByModes {
                factors: Box::new(Factors::of_solve(&mass, &Symbol::of(implicit.recipe()), n, lattice, KEPT_STEPS)),
                forced: (implicit.recipe().transforms() > 0).then(|| [0, 1].map(|_| vec![0.0; initial.len()])),
            },
        };
        Ok(Self {
            explicit: Evaluator::new(&at_epsilon(&laws.explicit(), epsilon), &laws.names, lattice),
            implicit,
            mass: InverseMass { terms: vec![0.0; if inverse.is_some() { initial.len() } else { 0 }], factors: inverse },
            solve,
            largest_rate: 0.0,
            noise: 0.0,
        })
    }

    /// The largest implicit rate outside a solve, if its rounding reaches a sum that the stiff terms conserve.
    pub(crate) fn largest_rate(&self) -> f64 {
        let factors = match &self.solve {
            Solve::ByModes { factors, .. } => factors,
            Solve::Whole(whole) => &whole.preconditioner,
        };
        if factors.has_cancelled { self.largest_rate } else { 0.0 }
    }
}

impl Problem for Modal {
    fn explicit(&mut self, t: f64, y: &[f64], out: &mut [f64]) {
        self.mass.rate(&mut self.explicit, t, [y, &[]], out);
    }

    fn solve(&mut self, t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        match &mut self.solve {
            Solve::ByModes { factors, forced } => {
                self.noise += factors.choose(h).map_err(|mode| {
                    Failure::Failed(format!(
                        "the implicit system is singular at {}: that mode grows as fast as the step, or its stiff terms \
                         cancel beyond 31 digits; check their signs, write the equations in the sums that they \
                         conserve, or take a larger ε",
                        in_words(mode)
                    ))
                })?;
                let right = forced.as_mut().map_or(known, |[zeros, sum]| {
                    self.mass.rate(&mut self.implicit, t, [zeros, &[]], z);
                    sum.copy_from_slice(known);
                    add_multiple(sum, h, z);
                    sum
                });
                factors.apply(right, z);
            }
            Solve::Whole(whole) => {
                check_bounded(known, t)?;
                let equation = Equation { t, h, known, implicit: &mut self.implicit, mass: &mut self.mass };
                let noise = whole.solve(equation, z).ok_or_else(|| {
                    Failure::Failed(format!(
                        "Newton's method on the whole grid did not converge at t = {t:.4}; check the signs of the \
                         implicit terms, take shorter steps, or move a term that is not stiff to the right; if the \
                         stiff terms conserve a sum of unknowns, make that sum an unknown"
                    ))
                })?;
                self.noise = self.noise.hypot(noise);
            }
        }
        Ok(())
    }

    fn implicit(&mut self, t: f64, y: &[f64], out: &mut [f64]) -> Result<(), Failure> {
        self.mass.rate(&mut self.implicit, t, [y, &[]], out);
        self.largest_rate = self.largest_rate.max(largest(out));
        Ok(())
    }

    fn resume_from(&mut self, y: &[f64]) {
        if let Solve::Whole(whole) = &mut self.solve {
            whole.previous.copy_from_slice(y);
        }
    }

    // Naming the default here compiles it in this crate, with this crate's optimisation.
    fn stage(&mut self, stage: &Stage<f64>, state: &mut State<f64>) -> Result<(), Failure> {
        stage.run_in_passes(self, state)
    }
}
