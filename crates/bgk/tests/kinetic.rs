//! The fused stage against its plain twin, and both against what kinetic theory says.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use imex_bgk::reference::Riemann;
use imex_bgk::{Boundary, Collision, Flow, Gas, Kinetic};
use imex_formula::{Formula, Scope};
use imex_schemes::simd::instruction_sets;
use imex_schemes::{InPasses, Integration, Interval, Method, Problem, Quad, Scheme, Startup, Tableau};

fn parse(text: &str) -> Formula {
    Formula::parse(text, &Scope::new(&["x", "y", "z", "epsilon"])).unwrap()
}

fn flow(d: usize, density: &str, temperature: &str) -> Flow {
    let velocity = ["0.4 + 0.3*cos(pi*(x + y))", "0.3*sin(pi*(x - z))", "-0.2*cos(pi*y)"];
    Flow::new(parse(density), velocity[..d].iter().map(|text| parse(text)).collect(), parse(temperature))
}

/// Heun's method with the trapezoidal rule, whose first stage evaluates Q/ε.
fn trapezoidal() -> Scheme {
    let tableau =
        |last: [f64; 2]| Tableau::new(vec![vec![Quad::ZERO; 2], last.map(Quad::from).into()], vec![0.5.into(); 2]);
    Scheme::new("trapezoidal", 2, Method::RungeKutta { explicit: tableau([1.0, 0.0]), implicit: tableau([0.5, 0.5]) })
        .unwrap()
}

fn advance(problem: &mut dyn Problem, initial: &imex_schemes::Buffer) -> Vec<f64> {
    [trapezoidal(), two_solves()].into_iter().flat_map(|helper| advance_with(problem, initial, helper)).collect()
}

/// SSP2(2,2,2), whose first solve has no increment, and whose last stage is not the result.
fn two_solves() -> Scheme {
    let gamma = 1.0 - 0.5f64.sqrt();
    let tableau = |a: [[f64; 2]; 2]| Tableau::new(a.map(|row| row.map(Quad::from).into()).into(), vec![0.5.into(); 2]);
    let (explicit, implicit) = (tableau([[0.0, 0.0], [1.0, 0.0]]), tableau([[gamma, 0.0], [1.0 - 2.0 * gamma, gamma]]));
    Scheme::new("two solves", 2, Method::RungeKutta { explicit, implicit }).unwrap()
}

fn advance_with(problem: &mut dyn Problem, initial: &imex_schemes::Buffer, helper: Scheme) -> Vec<f64> {
    let (scheme, startup) = (Scheme::bdf(3).unwrap(), Startup::Substeps(helper, 1));
    Integration::new(&scheme, Interval::new(0.0, 0.004, 5), &startup)
        .run(problem, initial.clone(), None)
        .unwrap()
        .y
        .to_vec()
}

fn assert_twins_agree(gas: &Gas, cells: &[usize], flow: &Flow) {
    let solver = Kinetic::new(gas, cells, 1e-3);
    let initial = solver.initial(flow);
    let plain = advance(&mut InPasses(solver), &initial);
    let size = plain.iter().copied().fold(0.0, f64::max);
    for (name, arch) in instruction_sets() {
        let fast = advance(&mut Kinetic::with_instructions(gas, cells, 1e-3, arch), &initial);
        assert!(abs_diff_eq!(fast[..], plain[..], epsilon = 2e-13 * size), "{name} on {cells:?} of {gas:?}");
    }
}

#[test]
fn the_wavefront_matches_the_plain_twin_at_every_length() {
    for (cells, points) in (1..=35).chain([61]).zip([37, 40, 45].into_iter().cycle()) {
        let mut gas = Gas::new(vec![[0.0, 2.0]], 13.0, points);
        gas.velocity_dimension = 1 + cells % 3;
        gas.boundary = if cells % 2 == 0 { Boundary::Periodic } else { Boundary::Outflow };
        assert_twins_agree(&gas, &[cells], &flow(1, "1 + 0.2*sin(pi*x)", "1 + 0.1*cos(pi*x)"));
    }
}

#[test]
fn it_matches_at_jumps_and_in_a_cold_gas() {
    let gas = Gas::new(vec![[0.0, 2.0]], 8.0, 75);
    assert_twins_agree(&gas, &[27], &flow(1, "if(x < 1, 1, 0.05)", "if(x < 1, 1, 0.3)"));
    assert_twins_agree(&gas, &[27], &flow(1, "exp(4*sin(pi*x))", "0.5"));
    assert_twins_agree(&gas, &[19], &flow(1, "1", "0.01 + 0.02*sin(pi*x)^2"));
}

#[test]
fn every_model_matches_the_plain_twin_in_every_dimension() {
    for (cells, points) in [(&[11][..], 27), (&[5, 3], 13), (&[3, 2, 3], 7)] {
        for (k, collision) in [Collision::Bgk, Collision::EsBgk(0.7), Collision::Shakhov(0.6)].into_iter().enumerate() {
            let mut gas = Gas::new(vec![[0.0, 2.0]; cells.len()], 4.5, points);
            (gas.collision, gas.velocity_dimension, gas.conservative) = (collision, 3, k != 1);
            (gas.frequency, gas.knudsen) = (parse("x*sqrt(y)"), parse("epsilon*(2 + sin(pi*x))"));
            assert_twins_agree(&gas, cells, &flow(cells.len(), "1 + 0.2*sin(pi*(x + y + z))", "1 + 0.1*cos(pi*x)"));
        }
    }
}

#[test]
fn threads_change_no_bit() {
    let mut gas = Gas::new(vec![[0.0, 2.0]; 2], 6.0, 20);
    (gas.collision, gas.velocity_dimension) = (Collision::EsBgk(0.8), 3);
    let run = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut solver = Kinetic::new(&gas, &[19, 11], 1e-3);
            let initial = solver.initial(&flow(2, "1 + 0.2*sin(pi*x)*cos(pi*y)", "1"));
            advance(&mut solver, &initial)
        })
    };
    assert!(run(1) == run(2) && run(1) == run(5));
}

/// If the stress or the heat flux were not that of the solution, z − known would not be h·Q(z)/ε.
#[test]
fn the_solve_without_iteration_is_the_true_implicit_solve() {
    for collision in [Collision::Bgk, Collision::EsBgk(2.0 / 3.0), Collision::Shakhov(2.0 / 3.0)] {
        let mut gas = Gas::new(vec![[0.0, 2.0]], 11.0, 60);
        (gas.collision, gas.velocity_dimension, gas.frequency) = (collision, 3, parse("x"));
        let (mut solver, mut flow) =
            (Kinetic::new(&gas, &[12], 0.1), flow(1, "1 + 0.2*sin(pi*x)", "1 + 0.1*cos(pi*x)"));
        flow.chapman_enskog = true;
        let known = solver.initial(&flow);
        let (mut z, mut rate) = (vec![f64::NAN; known.len()], vec![f64::NAN; known.len()]);
        solver.solve(0.0, 0.3, &known, &mut z).unwrap();
        solver.implicit(0.0, &z, &mut rate).unwrap();
        assert!((0..z.len()).any(|i| (z[i] - known[i]).abs() > 1e-3));
        assert!((0..z.len()).all(|i| abs_diff_eq!(z[i] - known[i], 0.3 * rate[i], epsilon = 1e-13)), "{collision:?}");
    }
}

#[test]
fn a_narrow_grid_misses_the_energy_by_two_in_a_thousand() {
    let uniform = Flow::new(parse("1"), vec![parse("0.5")], parse("1"));
    let defect = |max, points| Gas::new(vec![[0.0, 1.0]], max, points).quadrature_defect(&uniform, &[[0.0; 3]]);
    assert!((2e-3..4e-3).contains(&defect(4.0, 32)));
    assert!(defect(15.0, 150) < 1e-15);
}

#[test]
fn the_riemann_solution_obeys_the_jump_conditions() {
    let mut gas = Gas::new(vec![[0.0, 1.0]], 9.0, 16);
    gas.velocity_dimension = 3;
    let sod = Flow::new(parse("if(x < 0.5, 1, 0.125)"), vec![parse("0")], parse("if(x < 0.5, 1, 0.8)"));
    let riemann = Riemann::new(&gas, &sod).unwrap();
    // While no wave has left, only the pressures at the ends change the totals.
    let totals: Vec<f64> =
        riemann.averages(400, 0.15).conserved.iter().map(|field| field.iter().sum::<f64>() / 400.0).collect();
    assert_abs_diff_eq!(totals[..], [0.5625, 0.9 * 0.15, 0.825][..], epsilon = 1e-5);
    let ([left, _, pressure], [right, velocity, _]) = (riemann.state(0.5), riemann.state(1.5));
    assert_abs_diff_eq!(pressure / left.powf(5.0 / 3.0), 1.0, epsilon = 1e-12);
    assert_abs_diff_eq!(velocity * velocity, (pressure - 0.1) * (8.0 - 1.0 / right), epsilon = 1e-12);
    assert!(Riemann::new(&gas, &flow(1, "1", "1")).is_none());
}
