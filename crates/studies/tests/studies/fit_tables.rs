//! `studies fit` on tables as other codes have printed them, in `tests/tables`.

use crate::support::*;

fn fit(name: &str, flags: &[&str]) -> (Ran, Scratch) {
    let (scratch, path) = (Scratch::new(), repository("crates/studies/tests/tables").join(name));
    (scratch.with(&[&["fit", path.to_str().unwrap(), "--out", "out"], flags].concat()), scratch)
}

#[track_caller]
fn assert_orders(name: &str, flags: &[&str], orders: &[f64]) -> Ran {
    let (ran, scratch) = fit(name, flags);
    let ran = ran.exits(0);
    let fitted = scratch.table("out/orders.csv").into_iter().filter(|case| !case["uniform_order"].is_empty());
    assert_close(&column(&Vec::from_iter(fitted), "uniform_order"), orders, 0.0, 0.015);
    ran
}

#[test]
fn each_gives_its_orders_with_no_caution() {
    let second_order = [
        "against-finest-second-order.csv",
        "arrays.json",
        "bars-in-header.md",
        "column-vectors.m",
        "dots-in-caption.tex",
        "list-table.rst",
        "notebook.ipynb",
        "options-echo.txt",
        "scalar-beside-study.json",
        "second-table-on-sheet.xlsx",
        "timing-lines.txt",
    ];
    let others: [(&str, &[f64]); 8] = [
        ("against-finest-run.csv", &[1.0]),
        ("errors-in-one-cell.md", &[1.0, 2.0]),
        ("fields-in-rows-three-grids.txt", &[1.97; 5]),
        ("log-with-progress-lines.log", &[2.0, 2.0]),
        ("step-fitted-as-error.txt", &[3.0]),
        ("steps-as-parts-of-h0.md", &[3.0]),
        ("table.html", &[3.0]),
        ("two-sweeps.csv", &[2.0, 1.0]),
    ];
    for (name, orders) in second_order.map(|name| (name, &[2.0][..])).into_iter().chain(others) {
        assert_orders(name, &[], orders).never_says("caution");
    }
}

#[test]
fn what_is_decided_on_the_way_is_said() {
    assert_orders("against-finest-run.csv", &[], &[1.0]).says("taken against that finest run");
    assert_orders("fields-in-rows.txt", &[], &[1.97, 1.99, 1.99, 1.96, 1.98, 1.95, 1.97]).says("turned");
    assert_orders("labelled-lists.txt", &[], &[2.0, 1.0]).says("confirm that with --count h");
    assert_orders("labelled-lists.txt", &["--count", "h"], &[2.0, 1.0]).never_says("caution");
    assert_orders("image-lines-in-case-names.md", &[], &[2.0, 2.0]).says("plain: the error grows as ε → 0");
}

#[test]
fn the_order_before_a_floor_is_named() {
    fit("floor.csv", &["--expect-order", "2"]).0.exits(1).says("order 2.00, down to a floor of about 3e-9");
    let (ran, scratch) = fit("ratio-and-order-fitted.txt", &[]);
    ran.says("order 1.99, down to a floor of about 2e-5");
    assert_eq!(scratch.table("out/orders.csv").len(), 1);
}

#[test]
fn lines_and_transpose_settle_a_doubt() {
    assert_orders("two-sweeps.csv", &["--lines", "1-5"], &[2.0]);
    assert_orders("two-sweeps.csv", &["--lines", "1,6-9"], &[1.0]);
    fit("two-sweeps.csv", &["--lines", "5-1"]).0.exits(2).says("--lines");
    let scratch = Scratch::new();
    scratch.write("across.txt", "u 4e-2 1e-2 2.5e-3\nv 8e-3 1e-3 1.25e-4\n");
    scratch.studies("fit across.txt --transpose --ratio 2 --out out").exits(0);
    assert_close(&scratch.orders(), &[2.0, 3.0], 1e-9, 0.0);
}

#[test]
fn a_damaged_parquet_file_is_refused() {
    fit("damaged.parquet", &[]).0.exits(2).says("damaged.parquet: cannot be read as Parquet").never_says("panicked");
}
