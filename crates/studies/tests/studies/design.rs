//! `studies design`, and the pairs that it has found.

use crate::scheme_support::*;
use crate::support::*;
use imex_schemes::{Buffer, Failure, Integration, Interval, Method, Problem, Quad, Scheme, Startup, Tableau};

const SHIPPED: [(&str, u64); 5] = [("uark3", 3), ("uark4", 4), ("uark5", 5), ("uars3", 3), ("uars4", 4)];

fn halves(scheme: &Scheme) -> [&Tableau; 2] {
    let Method::RungeKutta { explicit, implicit } = scheme.method() else { panic!("no pair") };
    [explicit, implicit]
}

/// All that is promised of a designed pair.
fn assert_is_fit(name_or_file: &str, order: u64) {
    let (facts, scheme) = (facts_of(name_or_file), imex_studies::scheme(name_or_file).unwrap());
    for relaxation in ["linear", "nonlinear"] {
        assert_eq!(facts["uniform_order"][relaxation]["all"], order, "{name_or_file}");
    }
    assert_eq!((&facts["embedded_order"], &facts["a_stable"]), (&(order - 1).into(), &true.into()));
    assert_eq!((&facts["damping_at_infinity"], &facts["stiffly_accurate"]), (&0.0.into(), &true.into()));
    assert!(facts["imaginary_interval"].as_f64().unwrap() >= 1.5 && scheme.defect() < 1e-29, "{facts}");
    assert!(facts["warnings"].as_array().unwrap().is_empty() && facts["assumptions"].as_array().unwrap().is_empty());
    for half in halves(&scheme) {
        assert!(half.nodes().iter().all(|node| (0.0..=1.0).contains(&node.0)));
        assert!(half.a.iter().flatten().all(|entry| entry.0.abs() <= 1.5));
    }
}

#[test]
fn each_kind_is_found_at_the_low_orders() {
    for (kind, kind_of_tableau) in [("ck", "CK"), ("ars", "ARS"), ("a", "A")] {
        for order in [2, 3] {
            let scratch = Scratch::new();
            scratch
                .studies(&format!("design --order {order} --kind {kind} --solutions 1 --out new/pair.yaml"))
                .exits(0);
            let file = scratch.path("new/pair.yaml").display().to_string();
            assert_is_fit(&file, order);
            let facts = facts_of(&file);
            assert_eq!(
                (&facts["type"], &facts["globally_stiffly_accurate"]),
                (&kind_of_tableau.into(), &(kind == "ars").into())
            );
        }
    }
}

#[test]
fn the_pair_depends_on_the_seed_and_not_on_the_threads_or_the_processor() {
    let designed = |more: &str, instructions: &str| {
        let words = format!("design --order 3 --stages 6 --solutions 2 --name mine {more}");
        let ran = Ran::of(Scratch::new().command(&Vec::from_iter(words.split(' '))).env("IMEX_SIMD", instructions));
        ran.exits(0).stdout.split_once("explicit:").unwrap().1.to_owned()
    };
    let first = designed("--threads 1", "");
    assert_eq!(first, designed("--threads 5", "scalar"));
    assert_ne!(first, designed("--seed 1", ""));
}

#[test]
fn a_search_that_finds_nothing_says_what_to_try_and_writes_nothing() {
    let scratch = Scratch::new();
    for stages in [2, 3, 5] {
        let ran = scratch.studies(&format!("design --order 4 --stages {stages} --starts 4 --out pair.yaml"));
        ran.exits(1).says("found no pair").says("best residual").says("known with 9 `stages`").never_says("inf");
    }
    assert!(!scratch.path("pair.yaml").exists());
}

#[test]
fn bad_options_are_refused_before_any_search() {
    let scratch = Scratch::new();
    scratch.write("mine.yaml", ARS443);
    for (options, words) in [
        ("--order 1", "from 2 to 5"),
        ("--order 7 --stages 20", "from 2 to 5"),
        ("--order 6", "give `stages`"),
        ("--order 4 --kind dirk", "ck, ars or a"),
        ("--order 4 --stages 1", "limit of 32"),
        ("--order 4 --stages 1000", "limit of 32"),
        ("--order 4 --solutions 0", "`solutions` is 0"),
        ("--order 4 --dimensions 3,1", "do not fall"),
        ("--order 4 --dimensions 1,8", "below 8"),
        ("--order 4 --dimensions 1,2,3", "at most 2"),
        ("--order 5 --out mine.yaml", "would be replaced"),
    ] {
        scratch.studies(&format!("design {options}")).exits(2).says(words);
    }
    assert_eq!(scratch.read("mine.yaml"), ARS443);
}

#[test]
fn the_shipped_pairs_are_fit() {
    SHIPPED.into_iter().for_each(|(name, order)| assert_is_fit(name, order));
}

#[test]
#[ignore = "slow; CI runs it"]
fn each_shipped_pair_is_made_by_its_command() {
    for (name, _) in SHIPPED {
        let (scratch, facts) = (Scratch::new(), facts_of(name));
        let command = facts["source"].as_str().unwrap().strip_prefix("studies ").unwrap();
        let made = scratch.studies(&format!("{command} --name {}", name.to_uppercase())).exits(0).stdout;
        assert!(
            text_of("crates/studies/catalogue/designed.yaml").contains(&made.trim_end().replace('\n', "\n  ")),
            "{name}"
        );
    }
}

#[test]
#[ignore = "slow; CI runs it"]
fn the_shipped_pairs_up_to_order_4_keep_it_on_the_report_card() {
    for (name, order) in SHIPPED.into_iter().filter(|(_, order)| *order < 5) {
        Scratch::new().studies(&format!("verify {name} --expect-order {order}")).exits(0);
    }
}

/// u′ = v² − u and v′ = u·v + (1 + u²)(u² − v)/ε. The card's doubles are too short for order 5, and this takes double-doubles.
struct Nonlinear(Quad);

impl Problem<Quad> for Nonlinear {
    fn explicit(&mut self, _: f64, y: &[Quad], out: &mut [Quad]) {
        out.copy_from_slice(&[y[1] * y[1] - y[0], y[0] * y[1]]);
    }

    fn solve(&mut self, _: f64, h: Quad, known: &[Quad], z: &mut [Quad]) -> Result<(), Failure> {
        let (square, rate) = (known[0] * known[0], h * (Quad::ONE + known[0] * known[0]) / self.0);
        z.copy_from_slice(&[known[0], (known[1] + rate * square) / (Quad::ONE + rate)]);
        Ok(())
    }

    fn implicit(&mut self, _: f64, y: &[Quad], out: &mut [Quad]) -> Result<(), Failure> {
        out.copy_from_slice(&[Quad::ZERO, (Quad::ONE + y[0] * y[0]) * (y[0] * y[0] - y[1]) / self.0]);
        Ok(())
    }
}

#[test]
fn the_shipped_pairs_keep_their_order_along_each_diagonal_of_a_nonlinear_problem() {
    let helper = imex_studies::scheme("uark5").unwrap();
    for (name, order) in SHIPPED.into_iter().chain([("kencarp5", 2)]) {
        let scheme = imex_studies::scheme(name).unwrap();
        let error = |steps: usize, stiffness: f64| {
            let run = |scheme: &Scheme, steps_now: usize, y: Buffer<Quad>| {
                let (interval, startup) = (Interval::new(0.0, 0.5, steps_now), Startup::Ramp);
                let mut problem = Nonlinear((0.5 / steps as f64 / stiffness).into());
                Integration::new(scheme, interval, &startup).run(&mut problem, y, None).unwrap().y
            };
            // A first run leaves the layer behind. Its own offset from the slow manifold is far smaller than the errors.
            let start = run(&helper, 8 * steps, Buffer::from(&[Quad::from(0.8), Quad::from(0.64)][..]));
            let [coarse, fine] = [steps, 2 * steps].map(|steps| run(&scheme, steps, start.clone()));
            (coarse[0] - fine[0]).0.hypot((coarse[1] - fine[1]).0)
        };
        for stiffness in [0.3, 3.0, 30.0] {
            let measured = (error(1024, stiffness) / error(2048, stiffness)).log2();
            assert!((measured - order as f64).abs() < 0.15, "{name} at Δt/ε = {stiffness}: {measured}");
        }
    }
}

#[test]
fn uark4_has_under_half_the_error_of_a_pair_that_merely_meets_the_conditions() {
    let rows = records(&repository("results/designed-pairs/errors.csv"));
    let at_400 = rows.iter().filter(|row| row["case"] == "UARK4" && row["steps"] == "400");
    let at_equal_work = at_400.map(|row| number(row, "error") * number(row, "explicit_evaluations").powi(4));
    assert!((1.0..5.1e6 / 2.0).contains(&at_equal_work.fold(0.0, f64::max)));
}

#[test]
fn the_delta_family_holds_bdf_and_the_published_coefficients() {
    let of = |order: usize, delta: &str| {
        analysed(&format!("{{family: delta, order: {order}, delta: {delta}}}")).exits(0).json()
    };
    for order in 1..=6 {
        assert_close(&coefficients(&of(order, "1")), &coefficients(&facts_of(&format!("bdf{order}"))), 1e-15, 0.0);
        for delta in [["0.01", "0.01", "0.01", "0.04", "0.07", "0.1"][order - 1], "1/2"] {
            let facts = of(order, delta);
            assert_eq!((&facts["order"], &facts["zero_stable"]), (&order.into(), &true.into()), "{facts}");
        }
    }
    // c = (ζ − 1/2)², and α = (ζ − 1)/4 + 7(ζ − 1)²/8.
    let expected = [5.0 / 8.0, -1.5, 7.0 / 8.0, -0.75, 1.0, 0.25, -1.0, 1.0].map(|entry| entry * 8.0 / 7.0);
    assert_close(&coefficients(&of(2, "1/2")), &expected, 1e-15, 0.0);
    for (keys, words) in [
        ("family: delta, order: 3, delta: 0", "from 0.01 to 1"),
        ("family: delta, order: 3, delta: 1.5", "from 0.01 to 1"),
        ("family: delta, order: 5, delta: 0.01", "from 0.07 to 1"),
        ("family: delta, order: 7, delta: 1", "6"),
        ("family: delta, order: 3", "delta"),
        ("family: adams, order: 3, delta: 1", "delta"),
    ] {
        analysed(&format!("{{{keys}}}")).exits(2).says("mine.yaml, line 1").says(words);
    }
}
