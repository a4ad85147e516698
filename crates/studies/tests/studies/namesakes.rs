//! Names by which other libraries mean other schemes.

use crate::scheme_support::*;
use crate::support::*;

#[test]
fn a_namesake_is_said_wherever_its_name_is_resolved() {
    for (name, ours, words) in [
        ("ARS443", "ARS(4,4,3)", "it is ARS(4,4,3)* here"),
        ("ars443", "ARS(4,4,3)", "it is ARS(4,4,3)* here"),
        ("TSARKIMEXARS443", "ARS(4,4,3)", "it is ARS(4,4,3)* here"),
        ("BHR553", "BHR(5,5,3)", "OrdinaryDiffEq's BHR553 is our BHR(5,5,3)*"),
        ("bpr3", "BPR(3,5,3)", "in PETSc 3.24 it measures order 1"),
    ] {
        let scratch = Scratch::new();
        assert_eq!(facts_of(name)["name"], ours);
        assert!(
            scratch.studies(&format!("scheme {name}")).exits(0).said.to_lowercase().contains(&words.to_lowercase())
        );
        scratch.run(&edited(LINEAR, &[("bdf2", name), ("    expect: {order: 2}\n", "")])).exits(0).says(words);
        scratch.studies("check study.yaml").says(words);
        assert!(scratch.read("out/report.html").contains(&format!("is taken for {ours}")));
    }
    for name in ["'ARS(4,4,3)'", "RK443", "bhr553s", "bpr353"] {
        Scratch::new()
            .write("study.yaml", edited(LINEAR, &[("bdf2", name)]))
            .studies("check study.yaml")
            .never_says("taken for");
    }
}

#[test]
fn the_starred_ars443_has_order_three_in_the_conserved_field() {
    let computed = &facts_of("ARS(4,4,3)*")["uniform_order"]["linear"];
    assert_eq!((computed["conserved"].as_u64(), computed["all"].as_u64()), (Some(3), Some(2)));
    let scratch = Scratch::new();
    let edits = [("[1, 1e-3, 1e-7]", "{from: 1e-7, to: 1}\nfields: [u]"), ("order: 2", "order: 3, tolerance: 0.3")];
    scratch.run(&edited(&edited(LINEAR, &edits), &[("bdf2", "ars443s")])).exits(0);
    scratch.run(&edited(&edited(LINEAR, &edits), &[("bdf2", "ars443")])).exits(1);
}

#[test]
fn the_second_pair_of_order_five_is_not_offered_the_first() {
    for name in ["KenCarp58", "ARKODE_ARK548L2SAb_ERK_8_4_5"] {
        Scratch::new().studies(&format!("scheme {name}")).exits(2).says("pair of 2019").never_says("did you mean");
    }
}
