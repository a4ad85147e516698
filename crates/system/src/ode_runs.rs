//! Runs of ODEs that differ only in ε. Each has a start-up of its own, and they then take their steps together.

use crate::discrete::Discrete;
use crate::ode::Ode;
use imex_formula::Pack;
use imex_schemes::adaptive::Arrival;
use imex_schemes::{Begun, Buffer, Failure, Integration, Solution};

/// The most runs that go together: two vectors of AVX2, or one of AVX-512.
pub const LANES: usize = 8;
/// Idle lanes repeat a run. With fewer runs than this, that costs more than it gains.
const FEWEST_TOGETHER: usize = 3;

/// A run whose start-up is done.
pub struct OdeRun(Progress);

enum Progress {
    Waiting(Box<Waiting>),
    /// The system is too large for the quick form, and has gone on to the end.
    Ended(Ended),
}

struct Waiting {
    ode: Ode<1>,
    begun: Begun<f64>,
    peaks: Vec<f64>,
}

/// The end of a run, with what its round-off depends on.
pub struct Ended {
    /// The last state, and the work.
    pub solution: Solution,
    /// The largest size of each unknown along the run.
    pub peaks: Vec<f64>,
    /// As [`Discrete::largest_rate`].
    pub largest_rate: f64,
    /// As [`Discrete::solve_noise`].
    pub solve_noise: f64,
}

#[inline(always)]
fn raise<const L: usize>(peaks: &mut [f64], y: &[f64]) {
    for (peak, y) in peaks.as_chunks_mut::<L>().0.iter_mut().zip(y.as_chunks().0) {
        *peak = Pack(*peak).raised_to(Pack(*y).abs()).0;
    }
}

impl OdeRun {
    /// The laws of the `problem` must be [ODEs](crate::laws::Laws::are_odes_on).
    pub fn begin(
        integration: &Integration,
        mut problem: Discrete,
        initial: Buffer,
        arrival: Option<Arrival<f64>>,
    ) -> Result<Self, Failure> {
        let mut peaks = vec![0.0; initial.len()];
        let begun = integration.begin(&mut problem, initial, arrival, &mut |y| raise::<1>(&mut peaks, y))?;
        if let Some(ode) = problem.as_ode() {
            return Ok(Self(Progress::Waiting(Box::new(Waiting { ode: ode.clone(), begun, peaks }))));
        }
        let solution = integration.finish(&mut problem, begun, &mut |y| raise::<1>(&mut peaks, y))?;
        let (largest_rate, solve_noise) = (problem.largest_rate(), problem.solve_noise());
        Ok(Self(Progress::Ended(Ended { solution, peaks, largest_rate, solve_noise })))
    }

    /// Takes the steps of runs that have the scheme and the interval of this `integration`. Each ends as it would alone.
    pub fn finish_all(integration: &Integration, runs: Vec<Self>) -> Vec<Result<Ended, Failure>> {
        let (mut groups, mut ends) = (Vec::<(Vec<usize>, Vec<Waiting>)>::new(), Vec::new());
        for (place, Self(progress)) in runs.into_iter().enumerate() {
            match progress {
                Progress::Ended(ended) => ends.push((place, Ok(ended))),
                Progress::Waiting(run) => {
                    let has_room = |group: &Vec<Waiting>| group.len() < LANES && group[0].ode.has_code_of(&run.ode);
                    match groups.iter_mut().find(|(_, group)| has_room(group)) {
                        Some((places, group)) => {
                            places.push(place);
                            group.push(*run);
                        }
                        None => groups.push((vec![place], vec![*run])),
                    }
                }
            }
        }
        for (places, group) in groups {
            ends.extend(places.into_iter().zip(Waiting::finish_together(integration, group)));
        }
        ends.sort_by_key(|(place, _)| *place);
        ends.into_iter().map(|(_, end)| end).collect()
    }
}

impl Waiting {
    /// If one of them breaks, each is run alone.
    fn finish_together(integration: &Integration, runs: Vec<Self>) -> Vec<Result<Ended, Failure>> {
        if runs.len() >= FEWEST_TOGETHER {
            let lanes: [&Self; LANES] = std::array::from_fn(|lane| &runs[lane % runs.len()]);
            let (mut ode, begun) =
                (Ode::of(lanes.map(|run| &run.ode)), Begun::interleaved(&lanes.map(|run| &run.begun)));
            let mut peaks = Vec::from_iter((0..runs[0].peaks.len()).flat_map(|k| lanes.map(|run| run.peaks[k])));
            if let Ok(all) = integration.finish(&mut ode, begun, &mut |y| raise::<LANES>(&mut peaks, y)) {
                let end = |(lane, run): (usize, Self)| Ended {
                    solution: run.begun.share_of(&all, lane, LANES),
                    peaks: peaks[lane..].iter().step_by(LANES).copied().collect(),
                    largest_rate: ode.largest_rate(lane),
                    solve_noise: ode.solve_noise(lane),
                };
                return runs.into_iter().enumerate().map(end).map(Ok).collect();
            }
        }
        runs.into_iter().map(|run| run.finish_alone(integration)).collect()
    }

    fn finish_alone(self, integration: &Integration) -> Result<Ended, Failure> {
        let Self { mut ode, begun, mut peaks } = self;
        let solution = integration.finish(&mut ode, begun, &mut |y| raise::<1>(&mut peaks, y))?;
        Ok(Ended { solution, peaks, largest_rate: ode.largest_rate(0), solve_noise: ode.solve_noise(0) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::laws::Laws;
    use crate::{Mesh, Space, System};
    use imex_formula::{Expression, Vocabulary};
    use imex_schemes::{Interval, Method, Quad, Scheme, Startup, Tableau};

    /// The source and the relaxation of a, b and c.
    const SYSTEMS: [[[&str; 3]; 2]; 9] = [
        [["1 - (c + 1)*a + b*a^2", "c*a - b*a^2", "-c*a"], ["0", "0", "(3.5 - c)*(1 + c^2/10)"]],
        // Affine, with ε and t in the formulas.
        [["b", "sin(t)/(1 + epsilon)", "1"], ["0", "(1 - a^2/4)*(-b) - a", "0"]],
        // Conserved sums.
        [["-a/3", "t", "0"], ["b^2 - a*c", "a*c - b^2", "b^2 - a*c"]],
        [["0", "0", "-c"], ["-0.4*a + b*c", "0.4*a - b*c - 3*b^2", "3*b^2"]],
        // Coupled, in a chain, and with no relaxation.
        [["-c", "1", "0"], ["0", "a + 4 - b^3 - 2*b + c", "-atan(c - b)"]],
        [["-a", "0", "b"], ["0", "exp(-a) - b", "b^2 - c"]],
        [["if(a < b, b, -a^1.5)", "max(a, c)", "2"], ["0", "0", "0"]],
        // Far from one of several equilibria, so that the root is in doubt.
        [["-a", "0", "0"], ["0", "b - b^3", "sin(3*c)"]],
        // It blows up at some ε only.
        [["a^2*b^2", "0", "0"], ["0", "4 - b", "0"]],
    ];
    const EPSILONS: [f64; 10] = [1e-12, 1e-9, 1e-6, 1e-4, 1e-3, 0.01, 0.1, 0.3, 1.0, 30.0];
    const INITIAL: [f64; 3] = [1.2, 0.3, 3.0];

    fn laws([source, relaxation]: [[&str; 3]; 2]) -> Laws {
        let vocabulary = Vocabulary::new(&["a", "b", "c", "t", "epsilon"]);
        let parsed = |texts: [&str; 3]| texts.map(|text| vocabulary.parse(text).unwrap()).into();
        let (names, flux) = (["a", "b", "c"].map(String::from).into(), vec![Expression::number(0.0); 3]);
        Laws {
            names,
            flux,
            source: parsed(source),
            relaxation: parsed(relaxation),
            mass: None,
            divide_by_epsilon: false,
        }
    }

    /// Heun's scheme with this implicit half.
    fn pair(order: usize, a: [[f64; 2]; 2], b: [f64; 2]) -> Scheme {
        let row = |entries: [f64; 2]| Vec::from(entries.map(Quad::from));
        let tableau = |a: [[f64; 2]; 2], b: [f64; 2]| Tableau::new(a.map(row).into(), row(b));
        let method =
            Method::RungeKutta { explicit: tableau([[0.0, 0.0], [1.0, 0.0]], [0.5, 0.5]), implicit: tableau(a, b) };
        Scheme::new("pair", order, method).unwrap()
    }

    #[test]
    fn a_system_with_too_many_terms_for_the_slots_takes_the_plain_solver() {
        let series = Vec::from_iter((1..400).map(|k| format!("sin({k}*a)/{k}^3"))).join(" + ");
        let (laws, mesh) =
            (laws([[&series, "0", "0"], ["0", "a - b", "0"]]), Mesh::of_space([0.0, 1.0], Space::Modes(0)));
        let scheme = Scheme::bdf(1).unwrap();
        let integration = Integration::new(&scheme, Interval::new(0.0, 1.0, 10), &Startup::Ramp);
        let (problem, state) = Discrete::new(&laws, &mesh, 0.1, &INITIAL).unwrap();
        assert!(problem.as_ode().is_none());
        let run = OdeRun::begin(&integration, problem, state.clone(), None).unwrap();
        let plain = integration.run(&mut System::of_laws(&laws, &mesh, 0.1, &INITIAL), state, None).unwrap();
        assert_eq!(OdeRun::finish_all(&integration, vec![run])[0].as_ref().unwrap().solution.y[..], plain.y[..]);
    }

    #[test]
    fn together_and_alone_every_run_has_the_bits_of_the_plain_solver() {
        let (mesh, gamma) = (Mesh::of_space([0.0, 1.0], Space::Modes(0)), 1.0 - 0.5f64.sqrt());
        let damping = pair(2, [[gamma, 0.0], [1.0 - 2.0 * gamma, gamma]], [0.5, 0.5]);
        let trapezoidal = pair(2, [[0.0, 0.0], [0.5, 0.5]], [0.5, 0.5]);
        let (startup, mut broken) = (Startup::Graded(damping.clone(), 1e-3), 0);
        for (laws, scheme) in SYSTEMS.map(laws).iter().flat_map(|laws| {
            [damping.clone(), trapezoidal.clone(), Scheme::bdf(3).unwrap()].map(|scheme| (laws, scheme))
        }) {
            let integration = Integration::new(&scheme, Interval::new(0.01, 0.6, 70), &startup);
            let begin = |epsilon: f64| {
                let (problem, state) = Discrete::new(laws, &mesh, epsilon, &INITIAL).unwrap();
                OdeRun::begin(&integration, problem, state, None).unwrap()
            };
            for (epsilon, together) in
                EPSILONS.into_iter().zip(OdeRun::finish_all(&integration, EPSILONS.map(begin).into()))
            {
                let (mut system, mut peaks) = (System::of_laws(laws, &mesh, epsilon, &INITIAL), vec![0.0; 3]);
                let plain = integration.run(&mut system, INITIAL[..].into(), Some(&mut |y| raise::<1>(&mut peaks, y)));
                let plain =
                    plain.map(|end| (end.y.to_vec(), end.work, peaks, system.largest_rate(), system.solve_noise()));
                broken += usize::from(plain.is_err());
                for fast in [together, OdeRun::finish_all(&integration, vec![begin(epsilon)]).remove(0)] {
                    let fast = fast.map(|Ended { solution, peaks, largest_rate, solve_noise }| {
                        (solution.y.to_vec(), solution.work, peaks, largest_rate, solve_noise)
                    });
                    assert_eq!(fast, plain, "{:?} by {} at {epsilon}", laws.relaxation, scheme.name());
                }
            }
        }
        assert!((1..60).contains(&broken), "{broken} runs break");
    }
}
