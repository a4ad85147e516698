//! A-stability, the imaginary interval, the weak stage order and the error constant, against values from the books.

use crate::scheme_support::*;
use crate::support::*;
use imex_schemes::amplification;
use num_complex::Complex64;

fn fact(file: &str, key: &str) -> serde_json::Value {
    analysed(file).exits(0).json()[key].clone()
}

#[test]
fn the_classical_explicit_schemes_have_their_intervals_and_error_constants() {
    for (tableau, interval, constant) in [
        ("{a: [[0]], b: [1]}", 0.0, 0.5),
        ("{a: [[], [1]], b: [1/2, 1/2]}", 0.0, 5f64.sqrt() / 12.0),
        ("{a: [[], [1], [1/4, 1/4]], b: [1/6, 1/6, 2/3]}", 3f64.sqrt(), 3f64.sqrt() / 24.0),
        ("{a: [[], [1/2], [0, 1/2], [0, 0, 1]], b: [1/6, 1/3, 1/3, 1/6]}", 8f64.sqrt(), 1745f64.sqrt() / 2880.0),
    ] {
        let facts = analysed(&format!("explicit: {tableau}")).exits(0).json();
        let ours = ["imaginary_interval", "error_constant"].map(|key| facts[key].as_f64().unwrap());
        assert_close(&ours, &[interval, constant], 1e-5, 0.0);
        assert!(facts["a_stable"].is_null() && facts["weak_stage_order"].is_null());
    }
}

#[test]
fn multistep_schemes_have_theirs() {
    let interval = |name: &str| facts_of(name)["imaginary_interval"].as_f64().unwrap();
    assert_close(
        &["bdf1", "bdf2", "cnab2", "cnlf", "imex-adams3"].map(interval),
        &[0.0, 0.0, 0.0, 1.0, 0.723627],
        1e-5,
        0.0,
    );
    let is_a_stable = |name: &str| facts_of(name)["a_stable"].as_bool().unwrap();
    assert_eq!(
        ["bdf1", "bdf2", "cnab2", "cnlf", "bdf3", "bdf6"].map(is_a_stable),
        [true, true, true, true, false, false]
    );
    assert_close(&[facts_of("bdf2")["error_constant"].as_f64().unwrap()], &[(1f64 / 3.0).hypot(2.0 / 3.0)], 1e-9, 0.0);
}

/// The scheme of order 2 with two equal diagonal entries γ is A-stable for γ ≥ 1/4. Just below, |R| exceeds 1 only far out.
#[test]
fn a_stability_ends_exactly_where_it_should() {
    let sdirk = |gamma: &str| format!("g: {gamma}\nimplicit: {{a: [[g, 0], [1 - 2*g, g]], b: [1/2, 1/2]}}");
    assert_eq!(
        ["1/4 - 1/10^6", "1/4", "1/4 + 1/10^6", "2"].map(|gamma| fact(&sdirk(gamma), "a_stable")),
        [false, true, true, true]
    );
    // It damps at infinity and on the whole imaginary axis, but has a pole at z = −1.
    assert_eq!(fact("implicit: {a: [[-1, 0], [-1, 2]], b: [-1, 2]}", "a_stable"), false);
}

#[test]
fn the_polynomials_agree_with_dense_samples_for_the_whole_catalogue() {
    for facts in listed("") {
        let scheme = imex_studies::scheme(facts["name"].as_str().unwrap()).unwrap();
        let on_axis = (0..1500).map(|k| Complex64::new(-1e-12, 0.01 * 1.01f64.powi(k)));
        let largest = on_axis.map(|z| amplification(&scheme, 0.0.into(), z)).fold(0.0, f64::max);
        assert_eq!(facts["a_stable"], largest <= 1.0 + 1e-9, "{}: {largest}", scheme.name());
        let (interval, growth) = (facts["imaginary_interval"].as_f64().unwrap(), |y| {
            amplification(&scheme, Complex64::new(0.0, y), 0.0.into()) - 1.0
        });
        assert!((1..100).all(|k| growth(interval * f64::from(k) / 100.0) < 1e-9), "{}", scheme.name());
        assert!(growth(if interval == 0.0 { 0.05 } else { 1.001 * interval }) > 0.0, "{}", scheme.name());
    }
}

#[test]
fn the_weak_stage_order_can_exceed_the_stage_order() {
    let orders = |name: &str| ["stage_order", "weak_stage_order"].map(|key| facts_of(name)[key].as_u64().unwrap());
    assert_eq!(["ars443", "kencarp4", "uark4", "uars4"].map(orders), [[1, 1], [2, 2], [1, 3], [1, 3]]);
}
