//! The Newton solve, and the wave speeds.

use imex_formula::{Formula, Scope};
use imex_schemes::{Failure, Problem};
use imex_system::{Equations, Space, System, fastest_speed, subcharacteristic_breach};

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
        assert!((a + 2.0 * b + c - 2.4).abs() < 1e-15 && (a - c + 0.6).abs() < 1e-15);
        assert!((b * b - a * c).abs() < 1e-11);
    }
}

#[test]
fn coupled_and_badly_started_solves_converge() {
    let [a, b, c] = solve(["0", "a + 4 - b^3 - 2*b + c", "-atan(c - b)"], 1e-12, [6.0, 40.0, -25.0]).unwrap();
    assert!(a == 6.0 && (b - 2.0).abs() < 1e-8 && (c - 2.0).abs() < 1e-8, "{b} {c}");
    let [_, b, _] = solve(["0", "-log(b)", "0"], 1e-12, [0.0, 50.0, 0.0]).unwrap();
    assert!((b - 1.0).abs() < 1e-9);
}

#[test]
fn the_quick_solve_of_one_unknown_matches_the_general_one() {
    for (relaxation, epsilon) in [("a^2 - 3*b", 1e-12), ("a - b^3", 1e-2), ("a - sinh(b)", 1e-9), ("a - b*abs(b)", 0.0)]
    {
        // A second, unrelated unknown takes the solve off the quick path.
        let [quick, general] =
            ["0", "1 - c"].map(|other| solve(["0", relaxation, other], epsilon, [1.2, 1.0, 0.5]).unwrap()[1]);
        assert!((quick - general).abs() < 1e-15, "{relaxation}");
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
    assert!((speed - 2.2).abs() < 1e-5);
}
