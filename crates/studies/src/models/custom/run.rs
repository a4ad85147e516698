//! One run of a custom model.

use super::speed::Watch;
use super::system::{Custom, Known};
use super::{exact, extended, inflow, posedness, snapshots};
use crate::interface::outcome::{Outcome, StartupError, Warning, raise_peaks};
use crate::interface::request::{Attempt, Request};
use imex_schemes::adaptive::Arrival;
use imex_schemes::simd::largest;
use imex_schemes::{Buffer, Failure, Integration, Startup};
use imex_system::laws::Solver;
use imex_system::{Discrete, Ended, ExactValues, Mesh, OdeRun, raise_peaks_of_spectra};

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

/// What a run needs before its first step, and again after its last.
struct Setup<'a> {
    model: &'a Custom,
    request: &'a Request<'a>,
    mesh: &'a Mesh,
    initial: Vec<f64>,
    exact: Option<exact::Solution<'a>>,
}

pub(super) fn run(model: &Custom, request: &Request, onlooker: Option<Onlooker>) -> Attempt<Finished> {
    let mesh = mesh(model, request);
    if model.is_double_double {
        return extended::run(model, request, &mesh).map(|(outcome, values)| Finished { outcome, values });
    }
    if onlooker.is_none() && model.laws.are_odes_on(&mesh) {
        return together(model, std::slice::from_ref(request)).swap_remove(0);
    }
    Setup::new(model, request, &mesh)?.run(onlooker)
}

/// Runs that have one scheme and one level.
pub(super) fn together(model: &Custom, requests: &[Request]) -> Vec<Attempt<Finished>> {
    let mesh = mesh(model, &requests[0]);
    if model.is_double_double || !model.laws.are_odes_on(&mesh) {
        return requests.iter().map(|request| run(model, request, None)).collect();
    }
    let mut begun = Vec::new();
    let begin = |request| {
        let mut setup = Setup::new(model, request, &mesh)?;
        begun.push(setup.with_problem(|problem, (state, arrival)| {
            let fields = state.len();
            request.with_integration(state, fields, |integration, state| {
                OdeRun::begin(integration, problem, state, arrival)
            })
        })?);
        Ok(setup)
    };
    let setups: Vec<Attempt<Setup>> = requests.iter().map(begin).collect();
    // Only a run that goes alone has a limit on its growth, which is the one setting that its data decides.
    let finish = |Setup { request, initial, .. }: &Setup| {
        let finish = |integration: &Integration, _| Ok(OdeRun::finish_all(integration, begun));
        request.with_integration(Buffer::from(&initial[..]), initial.len(), finish).ok()
    };
    let mut ends = setups.iter().flatten().next().and_then(finish).into_iter().flatten();
    let conclude = |setup: Attempt<Setup>| {
        let (setup, ended) = (setup?, ends.next().expect("each run that has begun has an end")?);
        setup.conclude(ended.solution.y.to_vec(), ended, None)
    };
    setups.into_iter().map(conclude).collect()
}

impl<'a> Setup<'a> {
    fn new(model: &'a Custom, request: &'a Request<'a>, mesh: &'a Mesh) -> Attempt<Self> {
        let initial = model.start.values(&mesh.coordinates(), request.epsilon).map_err(Failure::Failed)?;
        // Formulas cost nothing to set up, and their rounding counts in any run.
        let is_unused = !request.wants_exact() && !matches!(request.startup, Startup::Exact);
        let skips_exact = is_unused && matches!(model.exact, Known::Modes);
        let exact = if skips_exact { None } else { exact::Solution::new(model, mesh, &initial, request.epsilon)? };
        Ok(Self { model, request, mesh, initial, exact })
    }

    /// Does the `work` on the problem, with its first state and its arrival at the start.
    fn with_problem<R>(
        &mut self,
        work: impl FnOnce(Discrete, (Buffer, Option<Arrival<f64>>)) -> Attempt<R>,
    ) -> Attempt<R> {
        let Self { model, request, mesh, ref initial, .. } = *self;
        let discrete = || -> Attempt<_> {
            let (problem, state) = Discrete::new(&model.laws, mesh, request.epsilon, initial)?;
            Ok((problem.with_stiff_explicit_term(model.has_stiff_explicit_term), state))
        };
        let arrive = |way: &Request| {
            let (problem, state) = discrete()?;
            way.with_integration(state, 1, |integration, state| problem.arrive(integration, state))
        };
        let arrival = request.arrival(|| model.settings(), arrive)?;
        let mut exact_values = self.exact.as_mut().map(|exact| |t: f64| exact.values(t));
        let (problem, state) = discrete()?;
        work(problem.with_exact(exact_values.as_mut().map(|values| values as ExactValues)), (state, arrival))
    }

    fn run(mut self, mut onlooker: Option<Onlooker>) -> Attempt<Finished> {
        let Self { model, request, mesh, .. } = self;
        let (laws, epsilon, interval) = (&model.laws, request.epsilon, request.level.interval);
        let (coordinates, holds_spectra) = (mesh.coordinates(), laws.solver() != Solver::AtPoints);
        // Only cells split their flux with the speed.
        let waves = matches!(mesh, Mesh::Cells(_)).then(|| laws.equations(laws.working_epsilon(epsilon)));
        let mut watch = waves.map(|waves| Watch::new(&waves, model.speed, &coordinates[0], interval));
        watch.iter_mut().for_each(|watch| watch.include(inflow::fastest(model, epsilon, interval.end)));
        let (values, ended) = self.with_problem(|mut problem, start| {
            let (mut peaks, mut step) = (vec![0.0; laws.names.len()], 0);
            onlooker.iter_mut().for_each(|onlooker| onlooker(0.0, &start.0));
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
            let solution = request.integrate(&mut problem, start, laws.names.len(), Some(&mut observe))?;
            let (largest_rate, solve_noise) = (problem.largest_rate(), problem.solve_noise());
            Ok((problem.values(&solution.y), Ended { solution, peaks, largest_rate, solve_noise }))
        })?;
        self.conclude(values, ended, watch.map(Watch::verdict).transpose()?.flatten())
    }

    /// `values` are those of the solution at the points of the mesh.
    fn conclude(self, values: Vec<f64>, ended: Ended, of_speed: Option<Warning>) -> Attempt<Finished> {
        let Self { model, request, mesh, mut exact, .. } = self;
        let (laws, interval) = (&model.laws, request.level.interval);
        let Ended { solution, peaks, largest_rate, solve_noise } = ended;
        let mut outcome = Outcome::solved(request, snapshots::of_values(mesh, &laws.names, &values), &solution);
        if laws.solver() != Solver::AtPoints {
            errors_in_values(&mut outcome.startup_errors, &solution.y, &values);
        }
        outcome.warnings.extend(of_speed);
        outcome.warnings.extend(posedness::of_solution(model, &mesh.coordinates(), &values, request));
        let size = model.size_of_relaxing(&peaks);
        outcome.rounding +=
            Outcome::rounding_of_rate(request, largest_rate, size) + solve_noise.hypot(solution.shared.noise);
        outcome.peaks = peaks;
        if let Some(exact) = &mut exact {
            outcome.exact = request.wants_exact().then(|| exact.snapshot(&laws.names, interval.end)).transpose()?;
            outcome.rounding += exact.rounding(interval.start, interval.end);
        }
        Ok(Finished { outcome, values })
    }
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
