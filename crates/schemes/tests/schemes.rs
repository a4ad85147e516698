//! The BDF coefficients, the validator, and the vector exponential.

use imex_schemes::simd::{Lanes, instruction_sets, vectors_mut};
use imex_schemes::{
    Buffer, Failure, Integration, Interval, Method, Problem, Quad, Scheme, Stage, Startup, State, Tableau,
    amplification, stable_step,
};
use pulp::{Simd, WithSimd};

fn over(numerators: &[i32], denominator: i32) -> Vec<Quad> {
    numerators.iter().map(|&n| Quad::from(f64::from(n)) / Quad::from(f64::from(denominator))).collect()
}

#[test]
fn bdf_is_the_table_of_the_paper() {
    let table: [(&[i32], &[i32], i32); 4] = [
        (&[-1, 1], &[1], 1),
        (&[1, -4, 3], &[-2, 4], 2),
        (&[-2, 9, -18, 11], &[6, -18, 18], 6),
        (&[3, -16, 36, -48, 25], &[-12, 48, -72, 48], 12),
    ];
    for (q, (alphas, gammas, beta)) in (1..).zip(table) {
        let Method::Multistep { alpha, explicit, implicit } = Scheme::bdf(q).unwrap().method().clone() else {
            panic!()
        };
        let printed = over(&[alphas, gammas, &vec![0; q], &[beta]].concat(), alphas[q]);
        let derived = [alpha, explicit, implicit].concat();
        assert!(derived.len() == printed.len() && derived.iter().zip(printed).all(|(&a, b)| (a - b).0.abs() < 1e-30));
    }
    assert!(Scheme::bdf(0).is_none() && Scheme::bdf(7).is_none());
}

#[test]
fn two_good_halves_can_miss_the_coupling() {
    // Heun's method and the implicit midpoint rule are both of order 2.
    let explicit = Tableau::new(vec![over(&[0, 0], 1), over(&[1, 0], 1)], over(&[1, 1], 2));
    let implicit = Tableau::new(vec![over(&[0, 0], 1), over(&[0, 1], 2)], over(&[0, 1], 1));
    let method = Method::RungeKutta { explicit, implicit };
    let analysis = Scheme::new("pair", 1, method.clone()).unwrap().analyse();
    assert_eq!((analysis.order, analysis.explicit_order, analysis.implicit_order), (1, 2, 2));
    let fault = Scheme::new("pair", 2, method).unwrap_err().to_string();
    assert!(fault.contains("b_implicit·c_explicit = 1/2") && fault.contains("5.000e-1"), "{fault}");
}

#[test]
fn the_root_condition_is_checked() {
    let stability = |alpha: &[i32], rate: i32| {
        let method = Method::Multistep {
            alpha: over(alpha, 1),
            explicit: over(&[0, rate], 1),
            implicit: over(&[0, 0, rate], 1),
        };
        let analysis = Scheme::new("test", 1, method).unwrap().analyse();
        (analysis.zero_stable, analysis.strongly_zero_stable)
    };
    assert_eq!(stability(&[0, -1, 1], 1), (true, true));
    assert_eq!(stability(&[-1, 0, 1], 2), (true, false));
    assert_eq!(stability(&[-2, 1, 1], 3), (false, false));
    assert_eq!(stability(&[1, -2, 1], 0), (false, false));
}

#[test]
fn eulers_stability_is_known_in_closed_form() {
    let euler = Scheme::bdf(1).unwrap();
    assert!((amplification(&euler, (-0.25).into(), (-2.0).into()) - 0.25).abs() < 1e-15);
    // With no relaxation a mode grows by exp(k²Δt·T/2).
    assert!((stable_step(&euler, 0.6, 1e12, (1.0, 100), 1.0) * 1e4 / (2.0 * 10f64.ln()) - 1.0).abs() < 2e-3);
}

/// y′ = cos t − (y − sin t), with a record of when F is evaluated.
struct Forced(Vec<f64>);

impl Problem for Forced {
    fn explicit(&mut self, t: f64, _: &[f64], out: &mut [f64]) {
        self.0.push(t);
        out[0] = t.cos();
    }

    fn solve(&mut self, t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        z[0] = (known[0] + h * t.sin()) / (1.0 + h);
        Ok(())
    }
}

#[test]
fn joined_stages_take_the_same_steps_at_the_same_times() {
    let explicit = Tableau::new(vec![over(&[0, 0], 1), over(&[1, 0], 1)], over(&[1, 0], 1));
    let implicit = Tableau::new(vec![over(&[0, 0], 1), over(&[0, 1], 1)], over(&[0, 1], 1));
    let euler = Scheme::new("Euler", 1, Method::RungeKutta { explicit, implicit }).unwrap();
    let (interval, mut problem) = (Interval::new(0.0, 1.0, 10), Forced(Vec::new()));
    let solution = Integration::new(&euler, interval, &Startup::Ramp).run(&mut problem, Buffer::from(&[2.0][..]), None);
    let step = |y: f64, n| (y + 0.1 * interval.time(n).cos() + 0.1 * interval.time(n + 1).sin()) / 1.1;
    assert!((solution.unwrap().y[0] - (0..10).fold(2.0, step)).abs() < 1e-14);
    assert_eq!(problem.0, Vec::from_iter((0..10).map(|n| interval.time(n))));
}

/// Notes the arrays of the state that it is given.
struct Counting(usize);

impl Problem for Counting {
    fn explicit(&mut self, _: f64, _: &[f64], _: &mut [f64]) {}

    fn solve(&mut self, _: f64, _: f64, _: &[f64], _: &mut [f64]) -> Result<(), Failure> {
        Ok(())
    }

    fn stage(&mut self, _: &Stage<f64>, state: &mut State<f64>) -> Result<(), Failure> {
        self.0 = 1 + state.registers.len();
        Ok(())
    }
}

#[test]
fn a_scheme_knows_how_many_arrays_its_stepper_holds() {
    let pair = |weights: &[i32]| {
        let tableau = |last: &[i32]| Tableau::new(vec![over(&[0, 0], 2), over(last, 2)], over(weights, 2));
        Scheme::new("pair", 1, Method::RungeKutta { explicit: tableau(&[2, 0]), implicit: tableau(&[2, 0]) }).unwrap()
    };
    for (scheme, arrays) in [(pair(&[2, 0]), 2), (pair(&[1, 1]), 3), (Scheme::bdf(4).unwrap(), 5)] {
        let (mut problem, interval) = (Counting(0), Interval::new(0.0, 1.0, 10));
        Integration::new(&scheme, interval, &Startup::Ramp).run(&mut problem, Buffer::zeros(1), None).unwrap();
        assert_eq!((problem.0, scheme.arrays()), (arrays, arrays));
    }
}

struct Exp<'a>(&'a mut [f64]);

impl WithSimd for Exp<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for x in vectors_mut::<S>(self.0) {
            *x = Lanes(simd, *x).exp2().1;
        }
    }
}

#[test]
fn the_vector_exponential_is_within_two_ulps() {
    let arguments: Vec<f64> = (-4000..4000).map(|k| 1000.0 * (f64::from(k) / 4000.0).powi(3)).collect();
    for (name, arch) in instruction_sets() {
        let mut values = arguments.clone();
        arch.dispatch(Exp(&mut values));
        assert!(
            values.iter().zip(&arguments).all(|(value, x)| (value / x.exp2() - 1.0).abs() <= 2.0 * f64::EPSILON),
            "{name}"
        );
    }
}

#[test]
fn the_damping_at_infinity_is_a_limit_and_not_a_sample() {
    let damping = |a: &[&[f64]], b: &[f64]| {
        let list = |entries: &[f64]| entries.iter().map(|&entry| Quad::from(entry)).collect::<Vec<_>>();
        let implicit = Tableau::new(a.iter().map(|row| list(row)).collect(), list(b));
        let explicit = Tableau::new(vec![vec![Quad::ZERO; b.len()]; b.len()], list(b));
        Scheme::new("test", 1, Method::RungeKutta { explicit, implicit }).unwrap().analyse().damping_at_infinity
    };
    for digits in 10..=17 {
        let [third, rest] = [1.0 / 3.0, 2.0 / 3.0].map(|value: f64| format!("{value:.digits$}").parse().unwrap());
        assert!((damping(&[&[0.0, 0.0], &[0.25, 0.5]], &[third, rest]) - 1.0).abs() < 1e-9, "{digits} digits");
    }
    // R(∞) = 1 − 1/θ for the θ-method.
    assert_eq!([damping(&[&[1.0]], &[1.0]), damping(&[&[0.0]], &[1.0])], [0.0, f64::INFINITY]);
    assert!((damping(&[&[1e-4]], &[1.0]) - 9999.0).abs() < 1e-9);
    assert_eq!(damping(&[&[0.0, 0.0], &[0.25, 0.5]], &[0.33333, 0.66667]), f64::INFINITY);
}
