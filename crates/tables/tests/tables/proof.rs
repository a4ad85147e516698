//! A reading must bear out what the table itself shows.

use crate::support::*;
use imex_tables::reader::read_text;

#[test]
fn printed_rates_must_be_our_slopes() {
    let wrong_steps =
        "dt,error,rate\n0.3,4e-2,\n0.1,1e-2,2.00\n0.05,2.5e-3,2.00\n0.01,6.25e-4,2.00\n0.001,1.5e-4,2.06\n";
    assert_refused(wrong_steps, "where its errors have the slope");
    assert_refused(wrong_steps, "give --step dt to go by the steps");
    let given = read_with(wrong_steps, &Choices { step: Some("dt".into()), ..Choices::default() });
    assert!(given.cautions.concat().contains("the table prints"), "{:?}", given.cautions);
}

#[test]
fn a_reading_that_fails_gives_way_to_one_that_passes() {
    assert_orders(&[
        ("dt,h,error,rate\n0.16,0.4,1.6e-1,\n0.04,0.2,4e-2,2.0\n0.01,0.1,1e-2,2.01\n", "table: 2.0"),
        ("u,rate,v,rate\n4e-2,,8e-3,\n1e-2,2.00,1e-3,3.00\n2.5e-3,2.00,1.25e-4,3.00\n", "u: 2.0; v: 3.0"),
    ]);
}

#[test]
fn an_order_that_no_method_has_is_refused() {
    assert_refused("0.2 1e-2\n0.1 1e-12\n0.05 1e-22\n", "which no method has");
}

#[test]
fn a_flag_is_suggested_only_if_it_gives_a_reading() {
    let refusal = |text: &str| read_text(text, "table.txt", &Choices::default()).err().unwrap().to_string();
    assert!(refusal("dt,u(T)\n0.2,0.3651\n0.1,0.3672\n0.05,0.3677\n").contains("--error"));
    assert!(!refusal("dt,log10(error)\n0.2,-1.5\n0.1,-2.5\n0.05,-3.5\n").contains("--"));
    assert!(!refusal("dt,error\n0.2,4e-2\n0.1,1e-2\n0.O5,1e-2\n").contains("--"));
}

#[test]
fn exact_steps_are_not_taken_from_a_count_with_ghosts() {
    assert_orders(&[
        ("N,h,error\n11,0.1,1e-2\n21,0.05,2.5e-3\n41,0.025,6.25e-4\n", "table: 2.0"),
        ("nx,dx,error\n14,0.1,1e-2\n24,0.05,2.5e-3\n44,0.025,6.25e-4\n", "table: 2.0"),
    ]);
}

#[test]
fn errors_against_the_finest_run_are_corrected() {
    for order in 1..=4 {
        let error = |dt: f64| 3.0 * (dt.powi(order) - 0.01f64.powi(order));
        let rows = String::from_iter([0.25, 0.1, 0.05, 0.025, 0.01].map(|dt| format!("{dt},{:e}\n", error(dt))));
        assert_orders(&[(&format!("dt,error\n{rows}"), &format!("table: {order}.0"))]);
    }
}

#[test]
fn the_step_is_no_error_and_what_has_rates_may_be_one() {
    assert_orders(&[("0.1 0.1 0.01\n0.05 0.05 0.0025\n0.025 0.025 0.000625\n", "table: 2.0")]);
    let text = "h,L2,rate,flux,rate\n0.2,4e-2,,0.4,\n0.1,1e-2,2.0,0.2,1.0\n0.05,2.5e-3,2.0,0.1,1.0\n";
    assert_cautioned(text, "table: 2.0", "`flux` may hold errors too");
}
