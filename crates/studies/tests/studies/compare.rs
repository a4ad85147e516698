//! `studies compare` agrees only if all that a folder reports is the same.

use crate::support::*;

/// Runs the study into `old` and `out`, and changes one cell in the first row of a table of `out`.
fn with_cell(table: &str, name: &str, change: impl Fn(&str) -> String) -> Ran {
    let scratch = Scratch::new();
    scratch.write("study.yaml", LINEAR).studies("run study.yaml --out old").exits(0);
    scratch.run(LINEAR).exits(0);
    scratch.studies("compare old out").exits(0).says("agree");
    let path = scratch.path("out").join(table);
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_path(&path).unwrap();
    let mut rows: Vec<Vec<String>> = reader.deserialize().map(Result::unwrap).collect();
    let at = rows[0].iter().position(|head| head == name).unwrap();
    rows[1][at] = change(&rows[1][at]);
    let mut writer = csv::Writer::from_path(&path).unwrap();
    rows.iter().for_each(|row| writer.write_record(row).unwrap());
    writer.flush().unwrap();
    scratch.studies("compare old out")
}

#[test]
fn each_kind_of_result_is_compared() {
    let doubled = |cell: &str| (2.0 * cell.parse::<f64>().unwrap()).to_string();
    for (table, name, words) in [
        ("orders.csv", "uniform_order", "uniform order"),
        ("orders.csv", "worst_order", "worst order"),
        ("orders-by-epsilon.csv", "order", "order at ε = 1"),
        ("errors-by-field.csv", "linf", "linf error of field u"),
        ("errors.csv", "implicit_solves", "implicit solves"),
        ("errors.csv", "dt", "order"),
    ] {
        with_cell(table, name, doubled).exits(1).says(words).never_says("agree");
    }
    with_cell("errors.csv", "startup_explicit_evaluations", |_| "7".into()).exits(1).says("startup explicit");
    with_cell("orders.csv", "verdict", |_| "fail".into()).exits(1).says("verdict");
}

#[test]
fn the_same_errors_under_another_expectation_do_not_agree() {
    let scratch = Scratch::new();
    scratch.write("study.yaml", LINEAR).studies("run study.yaml --out old").exits(0);
    scratch.run(&LINEAR.replace("order: 2", "order: 3")).exits(1);
    scratch.studies("compare old out").exits(1).says("verdict  pass  fail");
}
