//! Random small relaxation systems, against the references of `plain.rs`.

use crate::plain::{Ode, State, Wave, by_bdf, resolved};
use crate::support::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// a and b exchange, and b burns once T has risen. v has the stable equilibria ±1 around an unstable one.
#[derive(Clone, Copy, Debug)]
struct Reactor {
    /// Scales all of Q, so that the layer is not ε wide.
    scale: f64,
    exchange: f64,
    activation: f64,
    heating: f64,
    unstable: f64,
    data: State,
}

const FIELDS: [&str; 4] = ["a", "b", "T", "v"];

impl Ode for Reactor {
    fn source(&self, t: f64, [a, _, _, v]: State) -> State {
        [v + (3.0 * t).sin(), -a / 2.0, self.heating, a / 10.0]
    }

    fn relaxation(&self, [a, b, temperature, v]: State) -> State {
        let (flow, burning) = (self.exchange * b - a, b * (-self.activation / temperature).exp());
        [flow, -flow - burning, 0.0, (v - self.unstable) * (1.0 - v * v)]
    }
}

impl Reactor {
    fn study(&self, epsilon: f64, scheme: &str, start: f64, steps: usize) -> String {
        let Self { scale, exchange, activation, heating, unstable, data: [a, b, temperature, v] } = self;
        format!(
            "problem:
  model: custom
  modes: 0
  variables: [a, b, T, v]
  parameters: {{k: {scale:e}}}
  source: {{a: v + sin(3*t), b: -a/2, T: {heating}, v: a/10}}
  relaxation:
    a: k*({exchange}*b - a)
    b: k*(a - {exchange}*b - b*exp(-{activation}/T))
    v: k*(v - ({unstable}))*(1 - v^2)
  initial: {{a: {a}, b: {b}, T: {temperature}, v: {v}}}
time: {{start: {start}, end: 1}}
epsilon: {:e}
refinement: {{steps: {steps}, levels: 4}}
figures: [uniform]
cases: [{{scheme: {scheme}}}]
",
            epsilon * scale
        )
    }
}

prop_compose! {
    fn reactors()(
        decades in -3..6, exchange in 0.5..2.0, activation in 55.0..75.0, heating in 10.0..20.0, unstable in -0.3..0.3,
        a in 0.5..2.0, b in 0.5..2.0, offset in prop_oneof![-0.4..-0.1, 0.1..0.4],
    ) -> Reactor {
        let data = [a, b, 1.0, unstable + offset];
        Reactor { scale: 10f64.powi(decades), exchange, activation, heating, unstable, data }
    }
}

fn wave_study(problem: &str, epsilon: f64, order: usize, time: &str, refinement: &str) -> String {
    format!(
        "problem: {{domain: [0, 1], {problem}}}\ntime: {{{time}}}\nepsilon: {epsilon:e}\nrefinement: {{{refinement}}}\n\
         figures: [uniform]\ncases: [{{scheme: bdf{order}}}]\n"
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Default::default()
    })]

    /// No term is dropped and no root mistaken, though the first step jumps over the layer.
    #[test]
    fn the_solution_is_that_of_a_resolved_run(
        reactor in reactors(), decades in 3.5..4.3f64, scheme in prop::sample::select(&["bdf1", "ssp2332", "ars443"][..]),
    ) {
        let epsilon = 10f64.powf(-decades);
        let ours = Scratch::new().solution(&reactor.study(epsilon, scheme, 0.0, 400), epsilon * reactor.scale, &FIELDS);
        // First order at least, with derivatives of a few units.
        assert_close(&ours, &resolved(&reactor, epsilon, reactor.data, 0.0, 1.0), 0.0, 4.0 / 400.0);
    }

    /// The start-up adds under 1% to the errors of the scheme.
    #[test]
    #[ignore = "slow; CI runs it"]
    fn the_errors_are_those_from_resolved_starting_values(reactor in reactors(), decades in 2.0..4.0f64, order in 2..=4usize) {
        let epsilon = 10f64.powf(-decades);
        let start = resolved(&reactor, epsilon, reactor.data, 0.0, 0.2);
        let solutions = [40, 80, 160, 320].map(|steps| by_bdf(&reactor, epsilon, start, 0.2, order, steps));
        let distance = |pair: &[State]| pair[0].iter().zip(pair[1]).map(|(a, b)| (a - b).abs()).sum();
        let ours = Scratch::new().errors(&reactor.study(epsilon, &format!("bdf{order}"), 0.2, 40));
        assert_close(&ours, &solutions.windows(2).map(distance).collect::<Vec<f64>>(), 0.01, 0.0);
    }

    /// Each error differs from the true one by less than its floor, so no usable row is mostly noise.
    #[test]
    #[ignore = "slow; CI runs it"]
    fn the_floor_bounds_the_round_off(b in -0.9..0.9, decades in -0.5..7.0f64, start in 1..40, steps in 1000..2000usize) {
        let (wave, scratch) = (Wave { periods: 1, b, epsilon: 10f64.powf(-decades) }, Scratch::new());
        let problem = format!("model: linear, modes: 1, b: {b}, initial: {{u: sin(2*pi*x)}}");
        let time = format!("start: {start}, end: {}", start + 1);
        scratch.run(&wave_study(&problem, wave.epsilon, 4, &time, &format!("steps: {steps}, levels: 7"))).exits(0);
        for row in scratch.table("out/errors.csv") {
            let truth = wave.error(f64::from(start), 4, number(&row, "steps") as usize);
            assert_close(&[number(&row, "error")], &[truth], 1e-6, 0.5 * number(&row, "floor"));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Default::default()
    })]

    /// The data holds a long wave, and a weak short one that the scheme may amplify.
    #[test]
    #[ignore = "slow; CI runs it"]
    fn a_run_is_unstable_if_and_only_if_a_wave_is_amplified(
        b in -0.9..0.9, decades in 0.0..7.0f64, order in 2..=4usize, periods in 20..40usize, steps in 150..600usize,
    ) {
        let wave = |periods| Wave { periods, b, epsilon: 10f64.powf(-decades) };
        let (problem, scratch) = (format!(
            "model: custom, modes: {periods}, variables: [u, v], flux: {{u: v, v: u}}, relaxation: {{v: {b}*u - v}}, \
             initial: {{u: sin(2*pi*x) + 1e-10*sin(2*pi*{periods}*x), v: {b}*u}}"
        ), Scratch::new());
        scratch.run(&wave_study(&problem, wave(1).epsilon, order, "end: 1", &format!("steps: {steps}, levels: 2")));
        // The error of a unit wave is under 3 if it stays bounded.
        let [coarse, fine] = [steps, 2 * steps].map(|steps| wave(periods).error(0.0, order, steps));
        if coarse < 3.0 && fine < 3.0 {
            prop_assert_eq!(scratch.statuses(), ["ok"]);
        } else if coarse.is_nan() || (coarse > 1e4 * fine.max(1.0) && 1e-10 * coarse > wave(1).error(0.0, order, steps)) {
            prop_assert_eq!(scratch.statuses(), ["unstable"]);
        }
    }
}
