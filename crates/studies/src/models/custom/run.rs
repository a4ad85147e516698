//! One run of a custom model.

use super::speed::Watch;
use super::system::{Custom, Known};
use super::{exact, extended, inflow, posedness, snapshots};
use crate::interface::outcome::{Outcome, StartupError, raise_peaks};
use crate::interface::request::{Attempt, Request};
use imex_schemes::simd::largest;
use imex_schemes::{Failure, Startup};
use imex_system::laws::Solver;
use imex_system::{Discrete, ExactValues, Mesh, raise_peaks_of_spectra};

/// Is shown the time and the state, at t = 0 and then at each step.
pub(super) type Onlooker<'a> = &'a mut dyn FnMut(f64, &[f64]);

pub(super) fn mesh(model: &Custom, request: &Request) -> Mesh {
    model.space.mesh(&request.level.resolution, model.speed.value)
}

/// The end of a run.
pub(super) struct Finished {
    pub(super) outcome: Outcome,
    /// The solution at the points of the mesh, one unknown after another.
    pub(super) values: Vec<f64>,
}

pub(super) fn run(model: &Custom, request: &Request, mut onlooker: Option<Onlooker>) -> Attempt<Finished> {
    let (laws, epsilon, interval, mesh) = (&model.laws, request.epsilon, request.level.interval, mesh(model, request));
    if model.is_double_double {
        return extended::run(model, request, &mesh).map(|(outcome, values)| Finished { outcome, values });
    }
    let (coordinates, holds_spectra) = (mesh.coordinates(), laws.solver() != Solver::AtPoints);
    let initial = model.start.values(&coordinates, epsilon).map_err(Failure::Failed)?;
    // Formulas cost nothing to set up, and their rounding counts in any run.
    let is_unused = !request.wants_exact() && !matches!(request.startup, Startup::Exact);
    let skips_exact = is_unused && matches!(model.exact, Known::Modes);
    let mut exact = if skips_exact { None } else { exact::Solution::new(model, &mesh, &initial, epsilon)? };
    let mut exact_values = exact.as_mut().map(|exact| |t: f64| exact.values(t));
    let (problem, state) = Discrete::new(laws, &mesh, epsilon, &initial)?;
    let problem = problem.with_stiff_explicit_term(model.has_stiff_explicit_term);
    let mut problem = problem.with_exact(exact_values.as_mut().map(|values| values as ExactValues));

    // Only cells split their flux with the speed.
    let waves = matches!(mesh, Mesh::Cells(_)).then(|| laws.equations(laws.working_epsilon(epsilon)));
    let mut watch = waves.map(|waves| Watch::new(&waves, model.speed, &coordinates[0], interval));
    watch.iter_mut().for_each(|watch| watch.include(inflow::fastest(model, epsilon, interval.end)));
    let (mut peaks, mut step) = (vec![0.0; laws.names.len()], 0);
    onlooker.iter_mut().for_each(|onlooker| onlooker(0.0, &state));
    let mut observe = |y: &[f64]| {
        if holds_spectra {
            raise_peaks_of_spectra(&mut peaks, y)
        } else {
            raise_peaks(&mut peaks, y)
        }
        watch.iter_mut().for_each(|watch| watch.observe(y, step));
        onlooker.iter_mut().for_each(|onlooker| onlooker(interval.time(step), y));
        step += 1;
    };
    let solution = request.integrate(&mut problem, state, laws.names.len(), Some(&mut observe))?;
    let values = problem.values(&solution.y);
    let mut outcome = Outcome::solved(request, snapshots::of_values(&mesh, &laws.names, &values), &solution);
    if holds_spectra {
        errors_in_values(&mut outcome.startup_errors, &solution.y, &values);
    }
    outcome.warnings.extend(watch.map(Watch::verdict).transpose()?.flatten());
    outcome.warnings.extend(posedness::of_solution(model, &coordinates, &values, request));
    let size = model.size_of_relaxing(&peaks);
    outcome.rounding += Outcome::rounding_of_rate(request, problem.largest_rate(), size) + problem.solve_noise();
    outcome.peaks = peaks;
    if let Some(exact) = &mut exact {
        outcome.exact = request.wants_exact().then(|| exact.snapshot(&laws.names, interval.end)).transpose()?;
        outcome.rounding += exact.rounding(interval.start, interval.end);
    }
    Ok(Finished { outcome, values })
}

/// Turns the errors that a start-up has measured in spectra into bounds on those of the values.
fn errors_in_values(errors: &mut [StartupError], spectra: &[f64], values: &[f64]) {
    let fields = errors.len().max(1);
    let (length, points) = (spectra.len() / fields, values.len() / fields);
    for ((error, spectrum), values) in errors.iter_mut().zip(spectra.chunks(length)).zip(values.chunks(points)) {
        // Each entry stands for a mode and its mirror image.
        let entries = 2.0 * length as f64;
        error.largest = entries * error.root_mean_square;
        error.root_mean_square *= entries.sqrt();
        error.size *= (largest(values) / largest(spectrum)).max(1.0);
    }
}
