//! Every shipped study passes, equals the committed results, and matches the independent reference values.

use crate::support::*;

/// Runs a study afresh, and gives its errors.
fn reproduce(name: &str) -> Vec<Record> {
    let (scratch, name) = (Scratch::new(), name.replace('_', "-"));
    let [study, kept] =
        [format!("studies/{name}.yaml"), format!("results/{name}")].map(|path| repository(&path).display().to_string());
    scratch.with(&["run", &study, "--fresh", "--out", "out"]).exits(0);
    assert!(
        scratch.table("out/orders.csv").iter().all(|case| case["verdict"] == "pass"),
        "a case of {name} expects nothing"
    );
    assert!(scratch.table("out/orders.csv").iter().all(|case| case["cautions"].is_empty()), "{name} has a caution");
    scratch.with(&["compare", &kept, "out"]).exits(0);
    if scratch.path("out/audit.csv").exists() {
        let (probes, provenance) = (scratch.table("out/audit.csv"), scratch.read("out/provenance.json"));
        let counters =
            ["explicit_evaluations", "implicit_solves", "startup_explicit_evaluations", "startup_implicit_solves"];
        let added: f64 = counters.iter().flat_map(|counter| column(&probes, counter)).sum();
        let own = serde_json::from_str::<serde_json::Value>(&provenance).unwrap()["work"].as_f64().unwrap();
        assert!(added > 0.0 && added <= 0.3 * own, "the audit of {name} adds {added} to a work of {own}");
    }
    scratch.table("out/errors.csv")
}

/// The reference file, the rows of it that the study has, and the relative and absolute tolerance.
type Reference = (&'static str, usize, f64, f64);

fn assert_matches(errors: &[Record], (file, rows, relative, absolute): Reference) {
    let key = |row: &Record| {
        let case: String =
            row["case"].to_lowercase().replace('*', "s").chars().filter(|c| c.is_alphanumeric()).collect();
        (case, number(row, "epsilon"), number(row, "steps"))
    };
    let reference = records(&repository(&format!("crates/studies/tests/reference/{file}.csv")));
    let pairs =
        reference.iter().filter_map(|theirs| Some((errors.iter().find(|ours| key(ours) == key(theirs))?, theirs)));
    let (ours, theirs): (Vec<f64>, Vec<f64>) =
        pairs.map(|(ours, theirs)| (number(ours, "error"), number(theirs, "error"))).unzip();
    assert_eq!(ours.len(), rows);
    assert_close(&ours, &theirs, relative, absolute);
}

macro_rules! studies {
    ($($name:ident $([$($reference:expr),*])?),* $(,)?) => {
        $(#[test]
        fn $name() {
            let _errors = reproduce(stringify!($name));
            $($(assert_matches(&_errors, $reference);)*)?
        })*

        #[test]
        fn every_study_has_a_test() {
            let files = std::fs::read_dir(repository("studies")).unwrap().map(|entry| entry.unwrap().path());
            for file in files.filter(|path| path.is_file()) {
                let name = file.file_stem().unwrap().to_string_lossy().replace('-', "_");
                assert!([$(stringify!($name)),*].contains(&name.as_str()), "{name}");
            }
        }
    };
}

studies! {
    linear [("linear", 96, 1e-3, 5e-12)],
    nonlinear [("nonlinear", 80, 2e-2, 0.0)],
    bgk [("bgk", 96, 2e-2, 5e-12)],
    variable [("variable", 48, 1e-2, 2e-11)],
    consistency_nonlinear [("nonlinear", 40, 2e-2, 0.0)],
    bgk_time_only [("bgk-time-only", 48, 2e-2, 5e-12)],
    league [("linear-runge-kutta", 120, 1e-3, 5e-12), ("linear", 120, 1e-3, 5e-12)],
    high_order [("linear", 32, 1e-3, 0.0)],
    consistency, after_the_layer, startup, limits, burgers, regularity, energy, stable_step, spectral_convergence, multipliers,
    league_by_data, worst_epsilon, broadwell, grad, van_der_pol, forced, nonlinear_as_custom, collision_models, flow_2d, one_axis, conservation,
    fluid_limits, navier_stokes_regime, sod, mixed_regime, free_transport, two_maxwellians, boltzmann, boltzmann_exact, boltzmann_limit,
    kdv_hyperbolic, diffusive_scaling, fast_sound, jin_xin_2d, nonlinear_by_galerkin, galerkin_order, inflow, designed_pairs,
}

/// The committed results, which the tests above hold to what is computed.
fn committed(study: &str, case: &str, keep: impl Fn(&Record) -> bool) -> Vec<Record> {
    records(&repository(&format!("results/{study}/errors.csv")))
        .into_iter()
        .filter(|row| row["case"] == case && keep(row))
        .collect()
}

#[test]
fn bdf6_has_its_known_errors() {
    let rows = committed("high-order", "bdf6", |row| number(row, "epsilon") == 1.0);
    assert_close(&column(&rows, "error"), &[2.1433e-12, 3.3541e-14, 5.2448e-16], 1e-4, 0.0);
}

#[test]
fn the_search_finds_the_peaks_of_ars443() {
    for (steps, height) in [(800.0, 7.0762e-6), (1600.0, 1.9444e-6), (3200.0, 5.1360e-7), (6400.0, 1.3234e-7)] {
        let rows = committed("worst-epsilon", "ars443", |row| number(row, "steps") == steps);
        let peak = rows.iter().max_by(|a, b| number(a, "error").total_cmp(&number(b, "error"))).unwrap();
        assert_close(&[number(peak, "error")], &[height], 1e-3, 0.0);
        assert!((0.67..0.94).contains(&(number(peak, "epsilon") * steps)));
    }
}

#[test]
fn forcing_keeps_order_three_where_it_is_not_stiff_so_the_stage_times_are_right() {
    assert_close(&column(&records(&repository("results/forced/orders.csv")), "nonstiff_order"), &[3.0; 3], 0.0, 0.1);
}

#[test]
fn bgk_has_the_order_of_bdf3_in_time_beside_the_joint_one() {
    let bdf3 = &records(&repository("results/bgk/orders.csv"))[1];
    assert_close(&[number(bdf3, "uniform_order"), number(bdf3, "order_in_time")], &[4.37, 3.0], 0.0, 0.05);
}

#[test]
fn from_two_beams_only_the_schemes_of_type_a_keep_their_order_in_the_stiff_limit() {
    let orders = records(&repository("results/two-maxwellians/orders.csv"));
    assert_close(&column(&orders, "stiff_order"), &[3.0, 2.0, 2.0, 1.0, 1.0], 0.0, 0.05);
}

#[test]
fn formulas_give_the_orders_of_the_built_in_model() {
    let [custom, built_in] =
        ["nonlinear-as-custom", "nonlinear"].map(|name| records(&repository(&format!("results/{name}/orders.csv"))));
    for order in ["uniform_order", "worst_order"] {
        assert_close(&column(&custom, order), &column(&built_in, order), 0.0, 0.02);
    }
}

#[test]
fn the_built_in_copies_are_the_shipped_studies() {
    for name in ["linear", "nonlinear", "bgk"] {
        assert_eq!(text_of(&format!("crates/studies/paper/{name}.yaml")), text_of(&format!("studies/{name}.yaml")));
    }
    let scratch = Scratch::new();
    scratch.studies("reproduce linear").exits(0);
    assert!(scratch.read("results/README.md").contains("3 pass"));
}

#[test]
#[ignore = "slow; CI runs it"]
fn every_starter_passes_as_it_stands() {
    for model in ["linear", "nonlinear", "bgk", "custom", "external"] {
        let scratch = Scratch::new();
        scratch.write("study.yaml", scratch.studies(&format!("init {model}")).exits(0).stdout);
        assert!(
            !scratch
                .studies("run study.yaml --out out --allow-external --strict")
                .exits(0)
                .says("pass")
                .said
                .contains("warning")
        );
    }
}

#[test]
fn the_large_studies_are_valid() {
    for file in std::fs::read_dir(repository("studies/large")).unwrap() {
        Scratch::new().with(&["check", &file.unwrap().path().to_string_lossy()]).exits(0).says("of memory");
    }
}

#[test]
fn the_tutorial_ends_as_it_says() {
    let study = repository("examples/scheme/study.yaml");
    Scratch::new().with(&["run", &study.to_string_lossy()]).exits(1).says("mine: the uniform order is 1.0");
}
