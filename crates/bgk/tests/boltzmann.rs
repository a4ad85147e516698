//! The Boltzmann operator against what is known exactly of Maxwell molecules.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use imex_bgk::{Collision, Flow, Gas, Kinetic};
use imex_formula::{Formula, Scope};
use imex_schemes::{Buffer, Integration, Interval, Method, Quad, Scheme, Startup, Tableau};

fn parse(text: &str) -> Formula {
    Formula::parse(text, &Scope::new(&["x", "y", "z", "vx", "vy", "vz", "epsilon", "t"])).unwrap()
}

fn gas(max: f64, points: usize) -> Gas {
    let mut gas = Gas::new(vec![[0.0, 2.0]], max, points);
    (gas.collision, gas.velocity_dimension) = (Collision::Boltzmann, 2);
    gas
}

/// The classical Runge-Kutta method in both halves, whose error in these tests is under 1e-10.
fn classical() -> Scheme {
    let rows = [[0.0; 4], [0.5, 0.0, 0.0, 0.0], [0.0, 0.5, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]];
    let weights = [1.0, 2.0, 2.0, 1.0].map(|weight| Quad::from(weight) / Quad::from(6.0));
    let tableau = || Tableau::new(rows.map(|row| row.map(Quad::from).into()).into(), weights.into());
    Scheme::new("classical", 4, Method::RungeKutta { explicit: tableau(), implicit: tableau() }).unwrap()
}

fn run(solver: &mut Kinetic, scheme: &Scheme, initial: Buffer, end: f64, steps: usize) -> Buffer {
    Integration::new(scheme, Interval::new(0.0, end, steps), &Startup::Ramp).run(solver, initial, None).unwrap().y
}

/// ∫ weight·f dv in a uniform gas.
fn moment(solver: &Kinetic, weight: &str, f: &[f64], spacing: f64) -> f64 {
    spacing * spacing * solver.tabulated(&parse(weight), 0.0).iter().zip(f).map(|(weight, f)| weight * f).sum::<f64>()
}

#[test]
fn the_bkw_solution_is_met_with_spectral_accuracy() {
    let text = "(2*K - 1 + (1 - K)*(vx^2 + vy^2)/(2*K))*exp(-(vx^2 + vy^2)/(2*K))/(2*pi*K^2)";
    let exact = parse(&text.replace('K', "(1 - exp(-t/(8*epsilon))/2)"));
    let error = |points: usize| {
        let mut solver = Kinetic::new(&gas(11.0, points), &[1], 0.5);
        let initial = solver.tabulated(&exact, 0.0);
        let f = run(&mut solver, &classical(), initial, 1.0, 50);
        f.iter().zip(&*solver.tabulated(&exact, 1.0)).map(|(ours, exact)| (ours - exact).abs()).fold(0.0, f64::max)
    };
    // At t = 0 the shortest wave on the grid has the amplitude exp(−(π/Δv)²/4), times a factor that is under its exponent.
    for points in [24, 33, 40, 48] {
        let exponent = (std::f64::consts::PI * points as f64 / 22.0).powi(2) / 4.0;
        assert!(error(points) < 0.1 * (-exponent).exp(), "{points} points: {:e}", error(points));
    }
    assert!(error(64) < 1e-8);
}

#[test]
fn the_stress_and_the_heat_flux_decay_at_their_rates_whatever_the_penalty() {
    for (density, penalty) in [(1.0, 1.0), (2.5, 3.0)] {
        let (mut gas, epsilon, end) = (gas(11.0, 56), 0.5, 0.8);
        gas.penalty = penalty;
        let mut solver = Kinetic::new(&gas, &[1], epsilon);
        let beams = "(exp(-((vx - 1)^2 + (vy - 0.5)^2))/4 + 3*exp(-((vx + 1/3)^2 + (vy + 0.5/3)^2)/1.5)/6)/pi";
        let initial = solver.tabulated(&parse(&format!("{density}*{beams}")), 0.0);
        let f = run(&mut solver, &classical(), initial.clone(), end, 100);
        for (weight, rate) in [("vx^2 - vy^2", 0.5), ("vx*vy", 0.5), ("vx*(vx^2 + vy^2)", 0.25)] {
            let [before, after] = [&initial, &f].map(|f| moment(&solver, weight, f, 22.0 / 56.0));
            assert_relative_eq!(after / before, (-rate * density * end / epsilon).exp(), max_relative = 1e-5);
        }
    }
}

#[test]
fn on_a_poor_grid_a_maxwellian_is_steady_and_the_totals_are_kept() {
    for epsilon in [1.0, 1e-3, 1e-9] {
        let mut solver = Kinetic::new(&gas(4.5, 12), &[1], epsilon);
        let initial = solver.initial(&Flow::new(parse("1.3"), vec![parse("0.4"), parse("-0.3")], parse("0.9")));
        assert_abs_diff_eq!(
            run(&mut solver, &Scheme::bdf(2).unwrap(), initial.clone(), 1.0, 100)[..],
            initial[..],
            epsilon = 1e-13
        );

        let mut solver = Kinetic::new(&gas(4.5, 12), &[8], epsilon);
        let initial = solver.initial(&Flow::new(
            parse("1 + 0.3*sin(pi*x)"),
            vec![parse("0.4"), parse("0.3*cos(pi*x)")],
            parse("0.9"),
        ));
        let f = run(&mut solver, &Scheme::bdf(2).unwrap(), initial.clone(), 0.5, 100);
        let [before, after] = [&initial, &f]
            .map(|f| Vec::from_iter(solver.fluid(f).conserved.iter().map(|field| field.iter().sum::<f64>() / 8.0)));
        assert_abs_diff_eq!(before[..], after[..], epsilon = 1e-13);
    }
}
