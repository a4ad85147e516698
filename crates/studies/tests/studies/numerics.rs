//! The conventions of `docs/theory.md` and `docs/reference/models.md`.

use crate::support::*;

fn starter(model: &str) -> String {
    text_of(&format!("crates/studies/tests/fixed-levels/{model}.yaml")).replace("expect", "# expect")
        + "figures: [uniform]\n"
}

#[test]
fn steps_are_counted_in_integers() {
    let scratch = Scratch::new();
    let study = |end: &str| {
        edited(
            &starter("nonlinear"),
            &[("end: 0.2", end), ("cells: 100, cfl: 1/4", "cells: 13, cfl: 1/5"), ("0.2*u^2", "0.01*u^2")],
        )
    };
    let exact = scratch.errors(&study("end: 1"));
    let first = &scratch.table("out/errors.csv")[0];
    assert_eq!([&first["steps"], &first["explicit_evaluations"], &first["implicit_solves"]], ["65", "65", "64"]);
    for end in ["end: 1.0000000000000002", "end: 0.9999999999999999"] {
        assert_close(&scratch.errors(&study(end)), &exact, 0.0, 1e-13);
    }
}

#[test]
fn work_is_counted_exactly() {
    let scratch = Scratch::new();
    let cases = "  - scheme: bdf3\n  - scheme: ars443\n  - scheme: ssp3433\n  - scheme: cnab2\nstartup: {scheme: ars222, substeps: 7}\n";
    let edits = [
        ("  - scheme: bdf2\n    expect: {order: 2}\n", cases),
        ("start: 1, end: 2", "end: 1"),
        ("levels: 3", "levels: 1"),
        ("[1, 1e-3, 1e-7]", "1"),
    ];
    scratch.run(&edited(LINEAR, &edits)).exits(0);
    let counters =
        ["explicit_evaluations", "implicit_solves", "startup_explicit_evaluations", "startup_implicit_solves"];
    let work: Vec<[f64; 4]> =
        scratch.table("out/errors.csv").iter().map(|row| counters.map(|name| number(row, name))).collect();
    assert_eq!(
        work,
        [
            [400.0, 398.0, 28.0, 28.0],
            [1600.0, 1600.0, 0.0, 0.0],
            [1200.0, 1600.0, 0.0, 0.0],
            [400.0, 399.0, 14.0, 14.0]
        ]
    );
}

#[test]
#[ignore = "slow; CI runs it"]
fn the_auto_start_up_changes_no_error_by_one_percent() {
    let every_epsilon = ("from: 1e-7, to: 1, per_decade: 1", "from: 1e-9, to: 1, per_decade: 2");
    let more = ("cases:", "cases:\n  - scheme: bdf4\n  - {name: plain, scheme: bdf3}\n  - scheme: tvb33");
    let few = ("levels: 4", "levels: 2");
    let studies = [
        edited(&starter("nonlinear"), &[every_epsilon, more, ("levels: 4", "levels: 3")]),
        edited(
            &starter("nonlinear"),
            &[every_epsilon, few, ("x))}", "x)), v: 0}"), ("consistency: 1", "consistency: 0")],
        ),
        edited(&starter("nonlinear"), &[few, ("{end: 0.2}", "{start: 0.02, end: 0.2}")]),
        edited(&starter("bgk"), &[more, few]),
    ];
    for study in studies {
        let scratch = Scratch::new();
        let auto = scratch.errors(&study);
        let work = column(&scratch.table("out/errors.csv"), "startup_implicit_solves").iter().sum::<f64>();
        let careful = scratch.errors(&(study + "startup: {scheme: ars443, substeps: 500}\n"));
        assert_close(&auto, &careful, 0.01, 0.0);
        assert!(8.0 * work < column(&scratch.table("out/errors.csv"), "startup_implicit_solves").iter().sum::<f64>());
    }
}

#[test]
fn the_initial_data_holds_at_zero_whatever_the_start_up() {
    let scratch = Scratch::new();
    let study = edited(LINEAR, &[("start: 1, end: 2", "start: 0.25, end: 1")]);
    assert_close(
        &scratch.errors(&(study.clone() + "startup: {scheme: ars443, substeps: 20}\n")),
        &scratch.errors(&study),
        1e-3,
        0.0,
    );
}

#[test]
fn tiny_epsilon_loses_no_digits_and_zero_is_its_limit() {
    let scratch = Scratch::new();
    let zero = |study: &str, epsilon: &str| {
        scratch
            .errors(&study.replace("{from: 1e-7, to: 1, per_decade: 1}", epsilon).replace("[1, 1e-3, 1e-7]", epsilon))
    };
    let variable = edited(LINEAR, &[("b: 0.6", "b: 0.4 + 0.2*sin(2*pi*x), sigma: 2 + cos(2*pi*x)")]);
    for study in [LINEAR.to_owned(), variable, starter("nonlinear"), starter("bgk"), starter("custom")] {
        assert_close(&zero(&study, "[1e-12]"), &zero(&study, "[0]"), 1e-4, 1e-13);
    }
}

#[test]
fn consistency_is_derived_for_any_data() {
    let scratch = Scratch::new();
    // Data at level k has k + 1 time derivatives that are bounded in ε, and no more.
    let case = |level: usize, derivative: usize, slope: i32| {
        format!(
            "  - {{name: {level}{derivative}, scheme: bdf1, consistency: {level}, expect: {{slope: {slope}}}, \
                 measure: {{quantity: time-derivative, derivative: {derivative}, at: 0}}}}\n"
        )
    };
    let edits = [
        ("b: 0.6", "b: 0.3 + 0.1*cos(2*pi*x), sigma: 1.5 + 0.5*sin(2*pi*x)"),
        ("modes: 12", "modes: 40"),
        ("[1, 1e-3, 1e-7]", "[1e-4, 2e-4, 4e-4]"),
        (
            "  - scheme: bdf2\n    expect: {order: 2}\n",
            &[case(0, 1, 0), case(0, 2, -1), case(1, 2, 0), case(1, 3, -1), case(2, 3, 0)].concat(),
        ),
    ];
    scratch.run(&edited(LINEAR, &edits)).exits(0);

    // By hand, for f = sin(u)/2: v = f − ε(1 − f′²)uₓ.
    let base = edited(
        &starter("nonlinear"),
        &[
            ("0.2*u^2", "sin(u)/2"),
            ("0.5*exp(sin(2*pi*x))", "cos(2*pi*x)"),
            ("{from: 1e-7, to: 1, per_decade: 1}", "0.01"),
        ],
    );
    let typed = edited(
        &base,
        &[
            ("cos(2*pi*x)}", "cos(2*pi*x), v: sin(u)/2 + 0.01*(1 - cos(u)^2/4)*2*pi*sin(2*pi*x)}"),
            ("consistency: 1", "consistency: 0"),
        ],
    );
    assert_close(&scratch.errors(&(base + "consistency: 1\n")), &scratch.errors(&typed), 1e-6, 0.0);
}

#[test]
fn norms_are_integrals_and_fields_add_up() {
    // One Euler step from 0 gives 1, where the exact solution is 1 + sin(πx/2) and 1 + 2.
    let study = "\
problem:
  model: custom
  domain: [0, 4]
  modes: 2
  variables: [a, b]
  source: {a: 1 + 2*t*sin(pi*x/2), b: 1 + 4*t}
  exact: {a: t + t^2*sin(pi*x/2), b: t + 2*t^2}
time: {end: 1}
epsilon: 1
refinement: {steps: 1, levels: 1}
cases:
  - {name: l1, scheme: bdf1, norm: l1}
  - {name: l2, scheme: bdf1}
  - {name: linf, scheme: bdf1, norm: linf}
  - {name: b alone, scheme: bdf1, fields: [b]}
";
    let scratch = Scratch::new();
    assert_close(&scratch.errors(study), &[8.0 / std::f64::consts::PI + 8.0, 2f64.sqrt() + 4.0, 3.0, 4.0], 2e-5, 0.0);
    assert_close(&column(&scratch.table("out/errors-by-field.csv")[..2], "l2"), &[2f64.sqrt(), 4.0], 1e-14, 0.0);
}

#[test]
fn a_reference_run_gives_the_exact_error() {
    let scratch = Scratch::new();
    let reference = scratch
        .errors(&edited(LINEAR, &[("error: exact", "error: reference\nreference: {scheme: bdf4, halvings: 2}")]));
    assert_close(&reference, &scratch.errors(LINEAR), 1e-4, 0.0);
}

#[test]
fn solve_writes_the_solution_and_mass_is_conserved() {
    let scratch = Scratch::new();
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
    scratch
        .write("study.yaml", starter("nonlinear"))
        .studies("solve study.yaml --case BDF3 --epsilon 1e-12 --level 0 --out a/u.csv")
        .exits(0);
    let rows = scratch.table("a/u.csv");
    assert_eq!((rows.len(), number(&rows[0], "x")), (200, 0.0025));
    // The mean of exp(sin) is the Bessel function I₀(1).
    assert_close(&[mean(column(&rows, "u"))], &[1.2660658777520084 / 2.0], 1e-14, 0.0);

    let gas = edited(&starter("bgk"), &[("points: 48}", "points: 45, dimension: 2}")]);
    scratch
        .write("study.yaml", gas)
        .studies("solve study.yaml --case bdf2 --epsilon 1e-2 --level 0 --out a/f.csv --npy a/f.npy")
        .exits(0);
    let rows = scratch.table("a/f.csv");
    let total = |of: fn(f64, f64) -> f64| {
        mean(
            rows.iter()
                .map(|row| number(row, "density") * of(number(row, "velocity"), number(row, "temperature")))
                .collect(),
        )
    };
    assert_close(&[total(|_, _| 1.0), total(|u, _| u), total(|u, t| u * u + 2.0 * t)], &[1.0, 1.0, 3.0], 1e-12, 0.0);
    let array = std::fs::read(scratch.path("a/f.npy")).unwrap();
    assert!(String::from_utf8_lossy(&array).contains("(2, 20, 45, )") && array.len() == 128 + 8 * 2 * 20 * 45);
    assert!(scratch.read("a/f.svg").contains("phase-space density") && scratch.path("a/f.png").exists());
}

#[test]
fn the_multipliers_are_those_of_the_paper() {
    let paper: serde_json::Value =
        serde_json::from_str(&text_of("crates/studies/tests/reference/multipliers.json")).unwrap();
    let solutions = |q: usize| {
        Scratch::new().studies(&format!("multiplier {q} --json")).exits(0).json()["solutions"]
            .as_array()
            .unwrap()
            .clone()
    };
    fn flat(value: &serde_json::Value) -> Vec<f64> {
        match value.as_array() {
            Some(items) => items.iter().flat_map(flat).collect(),
            None => vec![value.as_f64().unwrap_or_else(|| value.as_str().unwrap().parse().unwrap())],
        }
    }
    let constants =
        |of: &serde_json::Value| ["d1", "d2", "eta", "G"].iter().flat_map(|key| flat(&of[key])).collect::<Vec<_>>();
    // Both identities at a vector with no structure, from nothing but the printed numbers.
    let assert_identities = |q: usize, of: &serde_json::Value| {
        let bdf = Scratch::new().studies(&format!("scheme bdf{q} --json")).json();
        let (u, dot) = ((0..=q).map(|i| ((i * i + 1) as f64).sin()).collect::<Vec<_>>(), |a: &[f64], b: &[f64]| {
            a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>()
        });
        let form = |key: &str, u: &[f64]| {
            flat(&of[key]).iter().enumerate().map(|(k, entry)| entry * u[k / u.len()] * u[k % u.len()]).sum::<f64>()
        };
        let mu = u[q] - dot(&flat(&of["eta"]), &u[1..]);
        let square = (mu - flat(&of["d2"])[0] * dot(&flat(&bdf["coefficients"]["explicit"]), &u)).powi(2);
        let first = form("G", &u[1..]) - form("G", &u[..q]) + flat(&of["d1"])[0] * square;
        let second = form("A", &u[2.min(q + 1)..]) - form("A", &u[1..q]) + dot(&flat(&of["c"]), &u[1..]).powi(2);
        assert_close(&[first, second], &[mu * dot(&flat(&bdf["coefficients"]["alpha"]), &u), mu * u[q]], 0.0, 1e-13);
    };
    for q in 1..=5 {
        let (ours, theirs) = (solutions(q), &paper[q.to_string()]);
        for solution in &ours {
            assert_identities(q, solution);
            assert!(
                flat(&solution["residuals"]).iter().all(|&residual| residual < 1e-24)
                    && flat(&solution["least_eigenvalue_G"])[0] > 0.0
            );
        }
        if q <= 4 {
            assert_identities(q, theirs);
            assert!(
                ours.iter()
                    .any(|ours| constants(ours).iter().zip(constants(theirs)).all(|(a, b)| (a - b).abs() < 1e-15)),
                "q = {q}"
            );
        }
    }
    assert_close(
        &solutions(5).iter().flat_map(|solution| flat(&solution["d1"])).collect::<Vec<_>>(),
        &[0.35018],
        0.0,
        5e-6,
    );
    assert!(solutions(6).is_empty());
}
