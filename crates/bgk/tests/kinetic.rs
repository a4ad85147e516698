//! The fused stage against its plain twin, and both against what kinetic theory says.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use imex_bgk::reference::Riemann;
use imex_bgk::{Boundary, Collision, Flow, Gas, Kinetic};
use imex_formula::{Formula, Scope};
use imex_schemes::deferred::{Spacing, deferred_correction};
use imex_schemes::simd::instruction_sets;
use imex_schemes::{
    GeneralHalf, GeneralLinear, InPasses, Integration, Interval, Method, Problem, Quad, Scheme, Startup, Tableau,
};
use rayon::prelude::*;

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
    let runs = [
        (Scheme::bdf(3).unwrap(), trapezoidal()),
        (Scheme::bdf(5).unwrap(), two_solves()),
        (crank_nicolson(), two_solves()),
        (ars222(), two_solves()),
        (two_step(), two_solves()),
        (Scheme::new("sweeps", 3, deferred_correction(Spacing::Lobatto, 3, 5)).unwrap(), two_solves()),
    ];
    runs.into_iter().flat_map(|(scheme, helper)| advance_with(problem, initial, &scheme, helper)).collect()
}

/// A general linear method that carries a value which its stages do not show, and whose solution is not its last stage.
fn two_step() -> Scheme {
    let rows = |rows: &[&[f64]]| Vec::from_iter(rows.iter().map(|row| row.iter().copied().map(Quad::from).collect()));
    let (u, v) = (rows(&[&[1.0, 0.0], &[1.0, 0.0]]), rows(&[&[1.0, 0.5], &[0.0, 0.5]]));
    let explicit = GeneralHalf::new(rows(&[&[0.0, 0.0], &[-0.5, 0.0]]), rows(&[&[0.5, 0.5], &[0.25, -0.25]]));
    let implicit = GeneralHalf::new(rows(&[&[1.0, 0.0], &[-0.25, 0.75]]), rows(&[&[0.75, 0.25], &[0.125, -0.125]]));
    let general = GeneralLinear::new(vec![1.0.into(), 0.5.into()], u, v, explicit, implicit);
    Scheme::new("two-step", 1, Method::GeneralLinear(general)).unwrap()
}

/// CNAB2, whose updates take both z − y and z − known.
fn crank_nicolson() -> Scheme {
    let row = |values: &[f64]| values.iter().copied().map(Quad::from).collect();
    let (alpha, explicit, implicit) = (row(&[0.0, -1.0, 1.0]), row(&[-0.5, 1.5]), row(&[0.0, 0.5, 0.5]));
    Scheme::new("CNAB2", 2, Method::Multistep { alpha, explicit, implicit }).unwrap()
}

/// SSP2(2,2,2), whose first solve has no increment, and whose last stage is not the result.
fn two_solves() -> Scheme {
    let gamma = 1.0 - 0.5f64.sqrt();
    let tableau = |a: [[f64; 2]; 2]| Tableau::new(a.map(|row| row.map(Quad::from).into()).into(), vec![0.5.into(); 2]);
    let (explicit, implicit) = (tableau([[0.0, 0.0], [1.0, 0.0]]), tableau([[gamma, 0.0], [1.0 - 2.0 * gamma, gamma]]));
    Scheme::new("two solves", 2, Method::RungeKutta { explicit, implicit }).unwrap()
}

/// Its last stage is joined with the first of the next step.
fn ars222() -> Scheme {
    let gamma = 1.0 - 0.5f64.sqrt();
    let delta = 1.0 - 0.5 / gamma;
    let tableau =
        |a: [[f64; 3]; 3]| Tableau::new(a.map(|row| row.map(Quad::from).into()).into(), a[2].map(Quad::from).into());
    let explicit = tableau([[0.0; 3], [gamma, 0.0, 0.0], [delta, 1.0 - delta, 0.0]]);
    let implicit = tableau([[0.0; 3], [0.0, gamma, 0.0], [0.0, 1.0 - gamma, gamma]]);
    Scheme::new("ARS(2,2,2)", 2, Method::RungeKutta { explicit, implicit }).unwrap()
}

fn advance_with(
    problem: &mut dyn Problem,
    initial: &imex_schemes::Buffer,
    scheme: &Scheme,
    helper: Scheme,
) -> Vec<f64> {
    Integration::new(scheme, Interval::new(0.0, 0.004, 6), &Startup::Substeps(helper, 1))
        .run(problem, initial.clone(), None)
        .unwrap()
        .y
        .to_vec()
}

fn assert_twins_agree(gas: &Gas, cells: &[usize], flow: &Flow) {
    let solver = Kinetic::new(gas, cells, 1e-3);
    let initial = solver.initial(flow);
    // The padding of a row may hold anything.
    let unpadded =
        |states: Vec<f64>| Vec::from_iter(states.chunks(initial.len()).flat_map(|f| solver.distributions(f).concat()));
    let plain = unpadded(advance(&mut InPasses(Kinetic::new(gas, cells, 1e-3)), &initial));
    let size = plain.iter().copied().fold(0.0, f64::max);
    for (name, arch) in instruction_sets() {
        let fast = unpadded(advance(&mut Kinetic::with_instructions(gas, cells, 1e-3, arch), &initial));
        assert!(abs_diff_eq!(fast[..], plain[..], epsilon = 2e-13 * size), "{name} on {cells:?} of {gas:?}");
    }
}

#[test]
fn a_line_matches_the_plain_twin_at_every_length() {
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
    for (cells, points) in [(&[11][..], 27), (&[9, 5], 10), (&[3, 6], 7), (&[5, 2, 5], 5)] {
        let collisions = [Collision::Bgk, Collision::EsBgk(0.7), Collision::Shakhov(0.6)];
        collisions.into_par_iter().enumerate().for_each(|(k, collision)| {
            let mut gas = Gas::new(vec![[0.0, 2.0]; cells.len()], 4.5, points);
            (gas.collision, gas.velocity_dimension, gas.conservative) = (collision, 3, k != 1);
            let flow = flow(cells.len(), "1 + 0.2*sin(pi*(x + y + z))", "1 + 0.1*cos(pi*x)");
            assert_twins_agree(&gas, cells, &flow);
            (gas.frequency, gas.knudsen) = (parse("x*sqrt(y)"), parse("epsilon*(2 + sin(pi*x))"));
            (gas.boundary, gas.conservative) = (Boundary::Outflow, k == 1);
            assert_twins_agree(&gas, cells, &flow);
        });
    }
}

#[test]
fn the_boltzmann_operator_matches_the_plain_twin() {
    for (cells, points, penalty) in [(&[9][..], 12, 1.0), (&[3], 11, 2.5), (&[5, 2], 10, 0.8)] {
        let mut gas = Gas::new(vec![[0.0, 2.0]; cells.len()], 5.0, points);
        (gas.collision, gas.velocity_dimension, gas.penalty) = (Collision::Boltzmann, 2, penalty);
        let mut flow = flow(2, "1 + 0.2*sin(pi*(x + y))", "1 + 0.1*cos(pi*x)");
        flow.chapman_enskog = true;
        assert_twins_agree(&gas, cells, &flow);
    }
}

#[test]
fn threads_change_no_bit() {
    let cases = [
        (Collision::EsBgk(0.8), &[19, 11][..], 20, "1"),
        (Collision::Bgk, &[41, 5], 18, "1"),
        (Collision::Bgk, &[27, 25], 36, "1"),
        (Collision::Bgk, &[9, 13, 5], 8, "1"),
        (Collision::Bgk, &[437], 150, "1"),
        (Collision::Bgk, &[1801], 150, "1"),
        (Collision::Shakhov(0.7), &[701], 48, "x*sqrt(y)"),
        (Collision::Boltzmann, &[23], 14, "1"),
    ];
    for (collision, cells, points, frequency) in cases {
        let mut gas = Gas::new(vec![[0.0, 2.0]; cells.len()], if points > 40 { 13.0 } else { 6.0 }, points);
        (gas.collision, gas.velocity_dimension, gas.frequency) =
            (collision, cells.len().max(2 + usize::from(points == 20)), parse(frequency));
        let run = |threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let mut solver = Kinetic::new(&gas, cells, 1e-3).skipping_tails(
                    &Scheme::bdf(3).unwrap(),
                    Interval::new(0.0, 0.01, 1000),
                    0.0,
                );
                let initial = solver.initial(&flow(cells.len(), "1 + 0.2*sin(pi*x)*cos(pi*y)", "1"));
                advance_with(&mut solver, &initial, &Scheme::bdf(3).unwrap(), trapezoidal())
            })
        };
        let alone = run(1);
        assert!([2, 5, 6].into_iter().all(|threads| run(threads) == alone), "{collision:?} on {cells:?}");
    }
}

/// Slabs and strips end at every place of a tile.
#[test]
fn threads_change_no_bit_in_boxes_of_many_shapes() {
    for (first, second) in (1..=23).zip([8, 9, 11, 14, 17].into_iter().cycle()) {
        let mut gas = Gas::new(vec![[0.0, 2.0]; 2], 6.0, 46);
        gas.boundary = if first % 2 == 0 { Boundary::Periodic } else { Boundary::Outflow };
        let run = |threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let mut solver = Kinetic::new(&gas, &[first, second], 1e-3);
                let initial = solver.initial(&flow(2, "1 + 0.2*sin(pi*x)*cos(pi*y)", "1"));
                advance_with(&mut solver, &initial, &Scheme::bdf(2).unwrap(), ars222())
            })
        };
        let alone = run(1);
        assert!([2, 3, 4].into_iter().all(|threads| run(threads) == alone), "{first} by {second}");
    }
}

/// Two cold beams relax to a hot gas, which needs far more of the grid than they did.
#[test]
fn skipping_the_tails_changes_only_round_off_and_hides_no_instability() {
    let mut gas = Gas::new(vec![[0.0, 2.0]], 30.0, 400);
    gas.velocity_dimension = 2;
    let variables = Scope::new(&["x", "y", "z", "vx", "vy"]);
    let beams = Formula::parse("(2 + sin(pi*x))*exp(-4*((abs(vx) - 2)^2 + vy^2))", &variables).unwrap();
    let (scheme, startup) = (Scheme::bdf(2).unwrap(), Startup::Substeps(two_solves(), 2));
    let run = |courant: f64, skips: bool| {
        let (solver, interval) = (Kinetic::new(&gas, &[40], 1e-2), Interval::new(0.0, courant * 400.0 / 600.0, 400));
        let mut solver = if skips { solver.skipping_tails(&scheme, interval, 0.0) } else { solver };
        let initial = solver.tabulated(&beams, 0.0);
        Integration::new(&scheme, interval, &startup)
            .run(&mut solver, initial, None)
            .map(|solution| solution.y.to_vec())
    };
    let (whole, skipped) = (run(0.3, false).unwrap(), run(0.3, true).unwrap());
    assert!(whole != skipped);
    assert_abs_diff_eq!(whole[..], skipped[..], epsilon = 1e-13);
    // Only the outer half of the grid is unstable at this step.
    assert!(run(1.2, false).is_err() && run(1.2, true).is_err());
}

#[test]
fn a_varying_relaxation_time_keeps_order_five_and_the_totals() {
    for (collision, epsilon) in [(Collision::Bgk, 0.05), (Collision::EsBgk(0.7), 1e-2), (Collision::Shakhov(0.7), 1e-5)]
    {
        let mut gas = Gas::new(vec![[0.0, 2.0]], 10.0, 40);
        (gas.collision, gas.velocity_dimension) = (collision, 3);
        (gas.frequency, gas.knudsen) = (parse("x*sqrt(y)"), parse("epsilon*(1.5 + sin(pi*x))"));
        let run = |cells: usize| {
            let (mut solver, startup) = (Kinetic::new(&gas, &[cells], epsilon), Startup::Substeps(two_solves(), 1));
            let initial = solver.initial(&flow(1, "1 + 0.2*sin(pi*x)", "1 + 0.1*cos(pi*x)"));
            let totals = |f: &[f64]| {
                Vec::from_iter(solver.fluid(f).conserved.iter().map(|field| field.iter().sum::<f64>() / cells as f64))
            };
            let before = totals(&initial);
            let f = Integration::new(&Scheme::bdf(2).unwrap(), Interval::new(0.0, 0.05, 200), &startup)
                .run(&mut solver, initial, None)
                .unwrap()
                .y;
            let after = solver.fluid(&f).conserved.into_iter().map(|field| field.iter().sum::<f64>() / cells as f64);
            assert_abs_diff_eq!(before[..], Vec::from_iter(after)[..], epsilon = 1e-12);
            solver.distributions(&f).swap_remove(0)
        };
        let [coarse, middle, fine] = [40, 80, 160].map(run);
        let error = |coarse: &[f64], fine: &[f64]| {
            let gap =
                |k: usize| (coarse[k] - 0.5 * (fine[k / 40 * 80 + k % 40] + fine[k / 40 * 80 + 40 + k % 40])).abs();
            (0..coarse.len()).map(gap).sum::<f64>() / coarse.len() as f64
        };
        let order = (error(&coarse, &middle) / error(&middle, &fine)).log2();
        assert!(order > 4.8, "{collision:?}: {order}");
    }
}

#[test]
fn a_formula_gives_the_state_of_its_maxwellian_whether_or_not_it_separates() {
    let variables = Scope::new(&["x", "y", "z", "vx", "vy", "vz"]);
    let square = "((vx - 0.4 - 0.3*cos(pi*(x + y)))^2 + vy^2 + vz^2)/(1 + 0.1*cos(pi*x))";
    let mut gas = Gas::new(vec![[0.0, 2.0]], 9.0, 27);
    gas.velocity_dimension = 3;
    let solver = Kinetic::new(&gas, &[3], 1.0);
    let expected = solver.distributions(&solver.initial(&flow(1, "2", "1 + 0.1*cos(pi*x)"))).concat();
    for (shape, evaluations) in [(format!("exp(-{square}/2)"), 27.0), (format!("sqrt(exp(-{square}))"), 19683.0)] {
        let f = Formula::parse(&format!("2*{shape}/(2*pi*(1 + 0.1*cos(pi*x)))^1.5"), &variables).unwrap();
        assert_eq!(gas.evaluations(&f), evaluations);
        assert_abs_diff_eq!(
            solver.distributions(&solver.tabulated(&f, 0.0)).concat()[..],
            expected[..],
            epsilon = 1e-13
        );
    }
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

/// Each collision model with its correction, on a grid whose Maxwellian misses its energy by about 1e-4.
fn corrected_gases() -> Vec<Gas> {
    let models = [Collision::Bgk, Collision::EsBgk(2.0 / 3.0), Collision::Shakhov(2.0 / 3.0), Collision::Boltzmann];
    let gas = |(collision, (axes, dimension, frequency)): (Collision, (usize, usize, &str))| {
        let mut gas = Gas::new(vec![[0.0, 2.0]; axes], 5.0, 16);
        (gas.collision, gas.conservative) = (collision, true);
        gas.velocity_dimension = if collision == Collision::Boltzmann { 2 } else { dimension };
        gas.frequency = parse(if collision == Collision::Boltzmann { "1" } else { frequency });
        gas
    };
    let shapes = [(1, 3, "1"), (1, 1, "x*sqrt(y)"), (2, 2, "1")];
    models.into_iter().flat_map(|collision| shapes.map(|shape| (collision, shape))).map(gas).collect()
}

fn moving(gas: &Gas, chapman_enskog: bool) -> Flow {
    let mut flow = flow(gas.velocity_axes(), "1 + 0.2*sin(pi*x)", "1 + 0.1*cos(pi*x)");
    flow.chapman_enskog = chapman_enskog;
    flow
}

#[test]
fn the_solve_is_the_true_one_on_a_narrow_grid_too() {
    for gas in corrected_gases() {
        let mut solver = Kinetic::new(&gas, &[8, 5][..gas.domain.len()], 0.1);
        let known = solver.initial(&moving(&gas, true));
        let (mut z, mut rate) = (known.to_vec(), known.to_vec());
        solver.solve(0.0, 0.3, &known, &mut z).unwrap();
        solver.implicit(0.0, &z, &mut rate).unwrap();
        let stepped = Vec::from_iter(known.iter().zip(&rate).map(|(known, rate)| known + 0.3 * rate));
        let [z, stepped] = [&z, &stepped].map(|f| solver.distributions(f).concat());
        assert!(abs_diff_eq!(z[..], stepped[..], epsilon = 1e-12), "{gas:?}");
    }
}

/// A layer of height ε^m has fₜₜ = O(ε^(m−2)). So from data prepared to order m − 1, that is O(1/ε) for m = 1, and bounded for m = 2.
#[test]
fn corrected_data_has_no_layer_up_to_its_order() {
    for (gas, chapman_enskog) in corrected_gases().iter().flat_map(|gas| [(gas, false), (gas, true)]) {
        let acceleration = |epsilon: f64| {
            let mut solver = Kinetic::new(gas, &[8, 5][..gas.domain.len()], epsilon);
            let f = solver.initial(&moving(gas, chapman_enskog));
            let mut rate = |f: &[f64]| {
                let (mut explicit, mut implicit) = (f.to_vec(), f.to_vec());
                solver.explicit(0.0, f, &mut explicit);
                solver.implicit(0.0, f, &mut implicit).unwrap();
                Vec::from_iter(explicit.iter().zip(implicit).map(|(f, q)| f + q))
            };
            let (first, h) = (rate(&f), 1e-4);
            let [after, before] =
                [h, -h].map(|h| rate(&Vec::from_iter(f.iter().zip(&first).map(|(f, rate)| f + h * rate))));
            let second = Vec::from_iter(after.iter().zip(before).map(|(after, before)| (after - before) / (2.0 * h)));
            solver.distributions(&second).concat().iter().fold(0.0f64, |most, value| most.max(value.abs()))
        };
        let power = (acceleration(1e-6) / acceleration(1e-4)).log10() / 2.0;
        assert!((power - f64::from(!chapman_enskog)).abs() < 0.05, "{power} for {chapman_enskog}, {gas:?}");
    }
}
