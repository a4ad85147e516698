//! What a stage costs in time and memory, from the formulas alone. The constants are fitted to timings.

use crate::laws::{Laws, Solver};
use crate::modal::problem::{ARRAYS_OF_WHOLE_SOLVE, KEPT_STEPS, at_epsilon};
use crate::modal::recipe::Recipe;
use imex_formula::Expression;

/// About the nanoseconds of an addition in a formula, at one point.
const ADDITION: f64 = 0.4;
/// Those of a transform, for each point of its grid and each doubling of their number.
const TRANSFORM: f64 = 0.26;
/// The Krylov iterations of a typical solve on the whole grid.
const ITERATIONS: f64 = 12.0;

/// The demands for each point of a grid.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Nanoseconds that are spent once in each stage.
    fixed: f64,
    /// Nanoseconds at each point.
    at_points: f64,
    /// Nanoseconds at each point of the fine grid, besides its transforms.
    on_fine_grid: f64,
    fine_transforms: f64,
    coarse_transforms: f64,
    axes: usize,
    /// The doubles that are held for each point, beside the steppers' own.
    pub doubles: f64,
}

fn formulas(terms: &[Expression]) -> f64 {
    ADDITION * terms.iter().map(Expression::cost).sum::<f64>()
}

impl Cost {
    /// On Fourier modes along this many axes, or on cells if that is `None`.
    pub fn new(laws: &Laws, spectral_axes: Option<usize>) -> Self {
        let (n, axes) = (laws.names.len() as f64, spectral_axes.unwrap_or(1));
        let mut cost = Self { fixed: 100.0 + 40.0 * n, at_points: 3.0 * n, axes, doubles: 40.0 * n, ..Self::default() };
        let explicit = formulas(&laws.flux) + formulas(&laws.source);
        match (spectral_axes, laws.solver()) {
            (None, _) => cost.at_points += explicit + 6.0 * n,
            (Some(1), Solver::AtPoints) if laws.is_balance_law() => {
                // These transforms are complex, and so cost twice as much.
                (cost.on_fine_grid, cost.fine_transforms, cost.coarse_transforms) = (explicit, 3.0 * n, 3.0 * n);
            }
            (Some(_), solver) => {
                cost.add_evaluations(laws, &laws.explicit(), 1.0);
                cost.coarse_transforms = if solver == Solver::AtPoints { 2.0 * n } else { 0.0 };
            }
        }
        if laws.solver() == Solver::AtPoints {
            cost.add_newton(laws);
            return cost;
        }
        let sizes = laws.island_sizes(&laws.relaxation);
        let [entries, cubes] = [2, 3].map(|power| sizes.iter().map(|&size| (size as f64).powi(power)).sum::<f64>());
        if laws.solver() == Solver::ByModes {
            cost.at_points += 0.5 * entries;
            cost.doubles += (KEPT_STEPS + 1) as f64 * (entries + n);
        } else {
            // The variation has about twice the transforms of the term itself.
            cost.add_evaluations(laws, &laws.implicit(), 2.0 * ITERATIONS);
            cost.at_points += ITERATIONS * (0.5 * entries + 6.0 * n) + 40.0 * entries + 5.0 * cubes;
            cost.doubles += ARRAYS_OF_WHOLE_SOLVE as f64 * n + 4.0 * entries;
        }
        cost
    }

    fn add_evaluations(&mut self, laws: &Laws, terms: &[Expression], count: f64) {
        let recipe = Recipe::new(&at_epsilon(terms, 0.5), &laws.names);
        let sums = recipe.outputs.iter().chain(&recipe.factors).map(Vec::len).sum::<usize>() as f64;
        self.fine_transforms += count * recipe.transforms() as f64;
        self.on_fine_grid += if recipe.transforms() > 0 { count * formulas(terms) } else { 0.0 };
        self.at_points += count * ADDITION * sums;
        self.fixed += count * (15.0 * sums + 50.0 * recipe.transforms() as f64);
        self.doubles += 3.0 * recipe.transforms() as f64 * 2.5_f64.powi(self.axes as i32);
    }

    fn add_newton(&mut self, laws: &Laws) {
        let sizes = laws.block_sizes();
        let is_affine = |(term, name): (&Expression, &String)| !term.derivative(name).depends_on(name);
        let is_quick = sizes.iter().all(|&size| size == 1) && laws.relaxation.iter().zip(&laws.names).all(is_affine);
        let iterations = if is_quick { 1.0 } else { 3.0 };
        self.at_points += iterations * 2.0 * formulas(&laws.relaxation);
        for size in sizes.into_iter().map(|size| size as f64) {
            let solve = if size == 1.0 { 4.0 } else { 10.0 * size + 4.0 * size.powi(2) + 0.4 * size.powi(3) };
            self.at_points += iterations * solve + if is_quick { 0.0 } else { 30.0 + 4.0 * size.powi(2) };
            self.fixed += iterations * 100.0;
            self.doubles += 2.0 * size * (size + 2.0);
        }
    }

    /// About the nanoseconds of a stage on this many points.
    pub fn of_stage(&self, points: f64) -> f64 {
        if points == 1.0 {
            return self.fixed + self.at_points + self.on_fine_grid;
        }
        let fine = points * 2.3_f64.powi(self.axes as i32);
        let transform = |points: f64| TRANSFORM * points * points.log2();
        // An odd number of points transforms several times as slowly.
        let transforms = self.fine_transforms * transform(fine) + 4.0 * self.coarse_transforms * transform(points);
        self.fixed + self.at_points * points + self.on_fine_grid * fine + transforms
    }
}
