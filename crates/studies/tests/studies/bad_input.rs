//! Bad input exits 2 before any run, with its line and the cure. Untidy input reads like tidy input.

use crate::support::*;

#[test]
fn faults_of_any_study() {
    assert_refused(
        LINEAR,
        &[
            ("epsilon:", "epsilom:", 4, "did you mean `epsilon`?"),
            ("modes:", "mdoes:", 2, "did you mean `modes`?"),
            ("model:", "modle:", 2, "did you mean `model`?"),
            ("linear", "lineer", 2, "did you mean `linear`?"),
            ("bdf2", "bfd2", 9, "did you mean `bdf2`?"),
            ("error: exact", "error: exact\nerror: self", 7, "duplicate key `error`, first given on line 6"),
            ("error: exact", "error: exact\nError: self", 7, "duplicate key"),
            ("error: exact", "error:", 6, "has no value"),
            ("b: 0.6", "b: -1", 2, "|b| < 1"),
            ("b: 0.6", "b: sin(2*pi*(x - 0.123456))", 2, "|b| < 1"),
            ("b: 0.6", "b: 0.5*x", 2, "b jumps"),
            ("b: 0.6", "b: 0.6, sigma: sin(pi*(x - 0.123456))^2", 2, "must be positive everywhere"),
            ("b: 0.6", "b: .nan", 2, "not a finite number"),
            ("1e-3,", "-1e-3,", 4, "must be positive"),
            ("1e-3,", "0/0,", 4, "not a finite number"),
            ("[1, 1e-3, 1e-7]", "{from: 0, to: 1}", 4, "must be positive"),
            ("[1, 1e-3, 1e-7]", "{from: 1e-7, to: 1, per_decade: 1e9}", 4, "limit"),
            ("[1, 1e-3, 1e-7]", "[]", 4, "this list is empty"),
            ("exp(sin(2*pi*x))", "exp(sin(2 pi*x))", 2, "write products with `*`"),
            ("exp(sin(2*pi*x))", "log(x - 0.5)", 2, "not finite at x"),
            ("exp(sin(2*pi*x))", "1/(x - 0.123456)", 2, "not finite at x"),
            ("exp(sin(2*pi*x))", "max(x, 0.5)", 2, "put quotes"),
            ("end: 2", "end: 1", 3, "after the start"),
            ("[0, 1]", "[1, 0]", 2, "right end"),
            ("steps: 400", "steps: 400.5", 5, "whole number"),
            ("steps: 400", "steps: 1", 5, "at least 2 steps"),
            ("steps: 400", "steps: 400, cfl: 1", 5, "either"),
            ("levels: 3", "levels: 30", 5, "too large"),
            ("{order: 2}", "{}", 10, "cannot fail"),
            ("{order: 2}", "{at_least: 2, tolerance: 1}", 10, "belongs to `order`"),
            ("    expect", "  - scheme: bdf2\n    expect", 10, "exists already"),
            ("error: exact", "startup: {scheme: bdf2, substeps: 5}", 6, "Runge-Kutta"),
            ("error: exact", "measure: {quantity: positivity}", 10, "unknown key `order`"),
            ("error: exact", "fields: [w]", 6, "use one of u, v"),
            ("time: {", "time: {{", 4, "not valid YAML"),
        ],
    );
    assert_refused(&LINEAR.replace("bdf2", "cnab2"), &[("1e-7]", "0]", 4, "no limit scheme")]);
}

#[test]
fn faults_of_each_model() {
    let starter = |model: &str| text_of(&format!("crates/studies/tests/fixed-levels/{model}.yaml"));
    assert_refused(
        &starter("bgk"),
        &[
            ("density: 1 +", "density: 0.1 +", 10, "the density is -0.1 at x = 1.5"),
            ("temperature: 1/", "temperature: -1/", 12, "must be positive"),
            ("cells: 20", "cells: 1e8", 15, "of memory"),
            ("error: self", "error: exact", 16, "no exact solution"),
            ("consistency: 1", "consistency: 2", 21, "up to `consistency: 1`"),
            ("collision: bgk", "prandtl: 0.7", 8, "es-bgk"),
            ("collision: bgk", "knudsen: epsilon*sin(x - 1)", 8, "must be positive"),
            ("error: self", "precision: double-double", 16, "linear model"),
        ],
    );
    assert_refused(
        &starter("custom"),
        &[
            ("[u, v]", "[u, x]", 9, "cannot be a new name"),
            ("{v: b*u^2", "{w: b*u^2", 12, "unknown key `w`"),
            ("u: 1 + 0.2", "u: v + 0.2", 14, "in terms of itself"),
            ("b*u^2 - v", "log(-u) - v", 12, "not finite"),
            ("modes: 24", "modes: 0", 8, "no `flux`"),
            ("parameters:", "exact: {u: 1, v: 2}\n  parameters:", 10, "off `initial`"),
        ],
    );
    assert_refused(
        &starter("external"),
        &[
            ("- \"{steps}\"", "- \"{step}\"", 22, "did you mean `steps`?"),
            ("- \"{output}\"", "- {output}", 23, "quotes"),
        ],
    );
}

#[test]
fn limits_are_refused_at_once() {
    let bomb = (1..12).fold("a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1]\n".to_owned(), |text, k| {
        text + &format!("a{k}: &a{k} [{}]\n", format!("*a{}, ", k - 1).repeat(8))
    });
    let deep_formula = LINEAR.replace("0.6", &format!("{}0.6{}", "(".repeat(500), ")".repeat(500)));
    let many_runs = edited(
        LINEAR,
        &[
            ("[1, 1e-3, 1e-7]", "{from: 1e-9, to: 1, per_decade: 1000}"),
            ("steps: 400, levels: 3", "steps: 4, levels: 20"),
        ],
    );
    for study in
        [bomb, format!("a: {}{}", "[".repeat(100), "]".repeat(100)), "#".repeat(1_000_001), deep_formula, many_runs]
    {
        Scratch::new().run(&study).exits(2).says("limit");
    }
    Scratch::new().run("").exits(2).says("empty");
    Scratch::new().studies("run nowhere.yaml").exits(2).says("nowhere.yaml");
    Scratch::new().write("out", "a file").run(LINEAR).exits(3).says("cannot be written");
}

#[test]
fn files_as_people_save_them_give_the_same_errors() {
    let scratch = Scratch::new();
    let clean = scratch.errors(LINEAR);
    let untidy = [
        ("model: linear", "Model: LINEAR"),
        ("bdf2", "IMEX-BDF2"),
        ("0.6", "\"6*10**−1\""),
        ("pi", "π"),
        ("400", "'400'"),
        ("1e-3", "1.0E−03"),
        ("  - scheme", "\u{a0} - scheme"),
    ];
    let utf16: Vec<u8> = format!("\u{feff}{LINEAR}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let crlf = format!("\u{feff}---\n{LINEAR}").replace('\n', "\r\n");
    for bytes in
        [edited(LINEAR, &untidy).into_bytes(), utf16, crlf.into_bytes(), [b"# caf\xe9\n", LINEAR.as_bytes()].concat()]
    {
        scratch.write("study.yaml", bytes).studies("run study.yaml --out out").exits(0);
        assert_eq!(column(&scratch.table("out/errors.csv"), "error"), clean);
    }
    scratch
        .write("study.yaml", [b"title: caf\xe9", &LINEAR.as_bytes()[11..]].concat())
        .studies("check study.yaml")
        .exits(2)
        .says("line 1,")
        .says("UTF-8");
}

#[test]
fn a_list_where_one_value_belongs_is_told_what_to_give() {
    assert_refused(
        LINEAR,
        &[("steps: 400", "steps: [400, 800]", 5, "gives the levels already"), ("b: 0.6", "b: [0.6]", 2, "not a list")],
    );
}
