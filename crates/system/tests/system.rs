//! The Newton solve, and the wave speeds.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use imex_formula::{Formula, Scope};
use imex_schemes::{Failure, Problem};
use imex_system::{Equations, Space, SpeedWatch, System, fastest_speed, subcharacteristic_breach};

fn equations(flux: [&str; 3], relaxation: [&str; 3]) -> Equations {
    let parse = |texts: [&str; 3]| {
        texts.map(|text| Formula::parse(text, &Scope::new(&["a", "b", "c", "x", "t"])).unwrap()).into()
    };
    Equations::new(parse(flux), parse(["0"; 3]), parse(relaxation))
}

fn solve(relaxation: [&str; 3], epsilon: f64, known: [f64; 3]) -> Result<[f64; 3], Failure> {
    let mut system = System::new(&equations(["0"; 3], relaxation), ([0.0, 1.0], Space::Modes(0)), epsilon, &known, 1.0);
    let mut z = [f64::NAN; 3];
    system.solve(0.0, 0.1, &known, &mut z).map(|()| z)
}

#[test]
fn what_the_relaxation_conserves_keeps_every_digit() {
    // Broadwell's collisions, written so that the three round differently.
    for epsilon in [1e-12, 0.0] {
        let [a, b, c] =
            solve(["b^2 - a*c", "(a*c - b*b)*3/3", "(b - sqrt(a*c))*(b + sqrt(a*c))"], epsilon, [0.7, 0.2, 1.3])
                .unwrap();
        assert!(abs_diff_eq!(a + 2.0 * b + c, 2.4, epsilon = 1e-15) && (a - c + 0.6).abs() < 1e-15);
        assert!(abs_diff_eq!(b * b, a * c, epsilon = 1e-11));
    }
}

#[test]
fn coupled_and_badly_started_solves_converge() {
    let [a, b, c] = solve(["0", "a + 4 - b^3 - 2*b + c", "-atan(c - b)"], 1e-12, [6.0, 40.0, -25.0]).unwrap();
    assert!(a == 6.0 && abs_diff_eq!(b, 2.0, epsilon = 1e-8) && abs_diff_eq!(c, 2.0, epsilon = 1e-8), "{b} {c}");
    let [_, b, _] = solve(["0", "-log(b)", "0"], 1e-12, [0.0, 50.0, 0.0]).unwrap();
    assert_abs_diff_eq!(b, 1.0, epsilon = 1e-9);
}

#[test]
fn the_quick_solve_of_one_unknown_matches_the_general_one() {
    for (relaxation, epsilon) in [("a^2 - 3*b", 1e-12), ("a - b^3", 1e-2), ("a - sinh(b)", 1e-9), ("a - b*abs(b)", 0.0)]
    {
        // A second, unrelated unknown takes the solve off the quick path.
        let [quick, general] =
            ["0", "1 - c"].map(|other| solve(["0", relaxation, other], epsilon, [1.2, 1.0, 0.5]).unwrap()[1]);
        assert!(abs_diff_eq!(quick, general, epsilon = 1e-15), "{relaxation}");
    }
}

#[test]
fn a_solve_with_no_root_fails() {
    let failure = solve(["1 + a^2", "0", "0"], 1e-6, [0.3, 0.0, 0.0]).unwrap_err();
    assert!(matches!(failure, Failure::Failed(reason) if reason.contains("did not converge")));
}

#[test]
fn a_limit_that_outruns_the_system_is_found() {
    let (state, x) = ([1.0, 0.0, 0.0], [0.5]);
    let with = |relaxation| equations(["b", "4*a", "0"], ["0", relaxation, "0"]);
    assert!((fastest_speed(&with("0"), &state, &x, 0.0).unwrap() - 2.0).abs() < 1e-14);
    assert!(subcharacteristic_breach(&with("0.9*a^2 - b"), &state, &x).is_none());
    let (_, speed, _) = subcharacteristic_breach(&with("1.1*a^2 - b"), &state, &x).unwrap();
    assert_abs_diff_eq!(speed, 2.2, epsilon = 1e-5);
}

#[test]
fn a_term_that_is_small_on_the_data_is_not_dropped() {
    let relaxation = ["b - a", "a - b - b*exp(-60/c)", "0"];
    let cold = [1.0, 1.0, 1.0];
    let mut system = System::new(&equations(["0"; 3], relaxation), ([0.0, 1.0], Space::Modes(0)), 1e-3, &cold, 1.0);
    let mut z = [f64::NAN; 3];
    system.solve(0.0, 0.1, &[1.0, 1.0, 60.0], &mut z).unwrap();
    // With λ = h/ε = 100: 101a − 100b = 1, and −100a + (101 + 100/e)b = 1.
    let b = 201.0 / (101.0 * (101.0 + 100.0 / std::f64::consts::E) - 1e4);
    assert!(abs_diff_eq!(z[1], b, epsilon = 1e-14), "{z:?}");
}

#[test]
fn the_root_is_the_one_that_the_relaxation_reaches() {
    use std::f64::consts::PI;
    for (relaxation, start, root) in [
        ("b - b^3", 0.3, 1.0),
        ("b - b^3", 0.55, 1.0),
        ("b - b^3", -1e-9, -1.0),
        ("b - b^3", 0.0, 0.0),
        ("sin(b)", 1.7, PI),
        ("sin(b - 1000)", 1001.7, 1000.0 + PI),
        ("-(b - 1)*(b - 1.05)*(b - 1.1)", 3.0, 1.1),
        ("-b + 6*exp(-4*(b - 3)^2)*exp(1)*7/12", 9.0, 3.5),
        ("b*(1 - b)", 1e-6, 1.0),
        ("if(b > 1, 3 - b, 2 - b)", 0.0, 3.0),
    ] {
        for other in ["0", "1 - c"] {
            let [_, b, _] = solve(["0", relaxation, other], 0.0, [0.0, start, 0.5]).unwrap_or([f64::NAN; 3]);
            assert!(abs_diff_eq!(b, root, epsilon = 1e-12), "{relaxation} from {start}, beside {other}, gave {b}");
        }
    }
}

#[test]
fn a_root_that_the_solution_flees_fails() {
    // A node, a pair of nodes whose determinant is positive, and a focus inside a limit cycle.
    for relaxation in
        [["a - 1", "0", "0"], ["a", "b", "0"], ["a - 5*b - a*(a^2 + b^2)", "5*a + b - b*(a^2 + b^2)", "0"]]
    {
        assert!(solve(relaxation, 1e-6, [0.3, 0.2, 0.0]).unwrap_err().to_string().contains("stable equilibrium"));
        assert!(solve(relaxation, 1.0, [0.3, 0.2, 0.0]).is_ok(), "a step that resolves the growth is sound");
    }
    // A stiff rotation neither grows nor decays.
    for relaxation in [["b", "-a", "0"], ["b", "-a - a^3", "0"]] {
        assert!(solve(relaxation, 1e-9, [0.3, 0.2, 0.0]).unwrap().iter().all(|value| value.abs() < 1e-8));
    }
}

#[test]
fn the_watch_finds_the_speed_that_the_eigenvalues_give() {
    let euler = equations(["b", "0.8*b^2/a + 0.4*c", "(1.4*c - 0.2*b^2/a)*b/a"], ["0"; 3]);
    let (state, x) = ([1.0, 0.5, 2.0, 0.0, 1.5, -1.0, 2.5, 4.0, 900.0], [0.0, 0.3, 0.6]);
    let mut watch = SpeedWatch::new(&euler, 3, 0.0);
    watch.observe(&state, &x, 0.0);
    assert!((watch.fastest() / fastest_speed(&euler, &state, &x, 0.0).unwrap() - 1.0).abs() < 2e-4);
}
