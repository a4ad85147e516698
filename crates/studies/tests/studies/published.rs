//! Tableaus as papers and other libraries print them.

use crate::scheme_support::*;
use crate::support::*;

fn published(name: &str) -> Ran {
    analysed(&text_of(&format!("crates/studies/tests/published/{name}.yaml")))
}

#[track_caller]
fn assert_is(file: &str, name: &str) {
    let (ours, known) = (analysed(file).exits(0).json(), facts_of(name));
    assert_close(&coefficients(&ours), &coefficients(&known), 0.0, 1e-15);
    assert_eq!((&ours["order"], &ours["uniform_order"]), (&known["order"], &known["uniform_order"]), "{file}");
}

#[test]
fn the_files_that_libraries_give_are_read() {
    for name in ["embedded", "julia", "matlab", "named-constant", "ragged"] {
        assert_is(&text_of(&format!("crates/studies/tests/published/{name}.yaml")), "ssp2222");
    }
    assert_eq!(published("embedded").json()["embedded_order"], 1);
    let padded = published("two-sizes").exits(0).says("one stage smaller").json();
    assert_eq!(padded["coefficients"]["implicit"]["a"].to_string(), "[[0.0,0.0],[0.0,0.5]]");
    assert_eq!(published("fifteen-digits").exits(0).json()["order"], 2);
    published("seven-digits").exits(0).says("only 7 digits").says("error floor").says("--polish");
    let singular = published("negative-diagonal").exits(0).says("singular at Δt/ε = 4").json();
    assert!(singular["order"] == 2 && singular["uniform_order"].is_null());
}

#[test]
fn every_notation_gives_the_same_number() {
    let with = |gamma: &str, half: &str| {
        format!(
            "γ: {gamma}\nexplicit: {{a: [[0, 0], [1, 0]], b: [{half}, {half}]}}\n\
             implicit: {{a: [[γ, 0], [1 - 2γ, gamma]], b: [1/2, 1/2]}}\n"
        )
    };
    for gamma in [
        "1 - 1/√2",
        "(2 − √2)/2",
        "1 - √(1/2)",
        r"1 - \frac{1}{\sqrt{2}}",
        r"$\frac{2-\sqrt2}{2}$",
        "1 - 2**-0.5",
        "1.0_dp - 1.0_dp/sqrt(2.0_dp)",
        "1 - np.sqrt(2)/2",
        "2(1/2 - √2/4)",
        "1.0D0 - dsqrt(0.5D0)",
        "convert(T, 1 - sqrt(2)/2)",
    ] {
        assert_is(&with(gamma, "1/2"), "ssp2222");
    }
    for half in
        ["1//2", r"\frac{1}{2}", r"\tfrac12", r#""\frac{1}{2}""#, "0.5_dp", "½", ".5", "SUN_RCONST(0.5)", "5d-1"]
    {
        assert_is(&with("1 - 1/sqrt(2)", half), "ssp2222");
    }
}

#[test]
fn every_shape_gives_the_same_tableau() {
    let implicit = "[[1/2], [1/6, 1/2], [-1/2, 1/2, 1/2], [3/2, -3/2, 1/2, 1/2]]";
    for explicit in [
        "[[], [1/2], [11/18, 1/18], [5/6, -5/6, 1/2], [1/4, 7/4, 3/4, -7/4]]",
        "[[1/2], [11/18, 1/18], [5/6, -5/6, 1/2], [1/4, 7/4, 3/4, -7/4]]",
        "[[0], [1/2, 0], [11/18, 1/18, 0], [5/6, -5/6, 1/2, 0], [1/4, 7/4, 3/4, -7/4, 0]]",
        "[0 0 0 0 0; 1/2 0 0 0 0; 11/18 1/18 0 0 0; 5/6 -5/6 1/2 0 0; 1/4 7/4 3/4 -7/4 0]",
        "[0, 0, 0, 0, 0; 1/2, 0, 0, 0, 0; 11/18, 1/18, 0, 0, 0; 5/6, -5/6, 1/2, 0, 0; 1/4, 7/4, 3/4, -7/4, 0]",
        "[0 0 0 0 0\n     1//2 0 0 0 0\n     11//18 1//18 0 0 0\n     5//6 -5//6 1//2 0 0\n     1//4 7//4 3//4 -7//4 0]",
        "np.array([[0], [1/2, 0], [11/18, 1/18, 0], [5/6, -5/6, 1/2, 0], [1/4, 7/4, 3/4, -7/4, 0]])",
        r"0 \\ \frac12 & 0 \\ \frac{11}{18} & \frac{1}{18} & 0 \\ 5/6 & -5/6 & 1/2 & 0 \\ 1/4 & 7/4 & 3/4 & -7/4 & 0",
    ] {
        let file = format!("explicit:\n  a: {explicit}\nimplicit:\n  a: {implicit}\n");
        assert_is(&file, "ars443");
        analysed(&file).says("`b` is not given").says("no `order` is given").says("order 3");
    }
}

#[test]
fn what_could_be_misread_is_refused() {
    for (old, new, words) in [
        ("[1/2, 0, 0, 0, 0]", "[1/2, 0, 0, 0]", "row 2 has 4 entries"),
        ("11/18", "11/2g", "how far the divisor reaches"),
        ("11/18", "11/18 + delta", "delta"),
        ("order: 3", "order: 3\ngamma: 1/2", "gamma"),
        ("  b: [0, 3/2, -3/2, 1/2, 1/2]", "  b: [0, 3/2, -3/2, 1/2, 1/2]\n  b2: [1, 0]", "2 embedded weights"),
    ] {
        analysed(&edited(ARS443, &[(old, new)])).exits(2).says("mine.yaml, line").says(words);
    }
    let without_weights = "explicit: {a: [[0, 0], [1/2, 0]]}\nimplicit: {a: [[0, 0], [0, 1/2]], b: [0, 1]}\n";
    analysed(without_weights).exits(2).says("`b` is missing");
}

#[test]
#[ignore = "slow; CI runs it"]
fn few_digits_keep_the_orders_and_are_polished() {
    let scratch = Scratch::new();
    // Six digits do not pin down the many nearly dependent conditions of a designed pair.
    for (facts, digits) in listed("")
        .iter()
        .flat_map(|facts| [(facts, 9), (facts, 6)].into_iter().take(if is_designed(facts) { 1 } else { 2 }))
    {
        let (file, name) = (rounded_scheme(facts, digits), format!("{} to {digits} digits", facts["name"]));
        let rounded = analysed(&file).exits(0).json();
        let polished = scratch.write("mine.yaml", &file).studies("scheme mine.yaml --polish").exits(0).stdout;
        let polished = analysed(&polished).exits(0).never_says("error floor").json();
        for key in ["order", "uniform_order", "stiffly_accurate", "globally_stiffly_accurate", "type"] {
            assert_eq!([&rounded[key], &polished[key]], [&facts[key]; 2], "{key} of {name}");
        }
        let unit = 10f64.powi(1 - digits as i32);
        assert_close(&coefficients(&polished), &coefficients(&rounded), 10.0 * unit, unit);
    }
}

#[test]
fn a_wrong_digit_is_refused_with_or_without_a_claim() {
    let mut facts = facts_of("ars343");
    // The nodes would give the mistake away before any order condition does.
    facts["coefficients"]["explicit"].as_object_mut().unwrap().remove("c");
    let file = rounded_scheme(&facts, 7);
    analysed(&file).exits(0).says("only 7 digits");
    for wrong in ["3.212889e-1", "3.213789e-1", "3.217289e-1"] {
        let file = edited(&file, &[("3.212789e-1", wrong)]);
        analysed(&file).exits(2).says("residual");
        analysed(&edited(&file, &[("order: 3, ", "")])).exits(2).says("residual");
        Scratch::new().write("mine.yaml", file).studies("scheme mine.yaml --polish").exits(2);
    }
}

#[test]
#[ignore = "slow; CI runs it"]
fn a_scheme_that_is_not_stable_at_every_epsilon_never_passes() {
    let explicit = "{a: [[0, 0], [1, 0]], b: [1/2, 1/2]}";
    let singular = text_of("crates/studies/tests/published/negative-diagonal.yaml");
    let no_solve = format!("explicit: {explicit}\nimplicit: {explicit}\n");
    for (file, words) in [(singular, "singular at Δt/ε = 4"), (no_solve, "no stage of mine is implicit")] {
        let scratch = Scratch::new();
        let study = edited(LINEAR, &[("bdf2", "{file: mine.yaml}"), ("{order: 2}", "{at_least: 0.5}")]);
        scratch.write("mine.yaml", file).run(&study).exits(1).says(words);
        scratch.studies("verify mine.yaml --expect-order 1").exits(1).says(words);
    }
}

#[test]
fn the_names_of_other_libraries_find_ours() {
    for (theirs, ours) in [
        ("KenCarp4", "ARK4(3)6L[2]SA"),
        ("KenCarp47", "ARK4(3)7L[2]SA"),
        ("BPR3", "BPR(3,5,3)"),
        ("SBDF3", "BDF3"),
        ("RK443", "ARS(4,4,3)"),
        ("TSARKIMEXARS443", "ARS(4,4,3)"),
        ("ARKODE_ARK324L2SA_ERK_4_2_3", "ARK3(2)4L[2]SA"),
        ("CNLF2", "CNLF"),
    ] {
        assert_eq!(facts_of(theirs)["name"], ours);
    }
    Scratch::new().studies("scheme KenCarp58").exits(2).says("unknown scheme");
}
