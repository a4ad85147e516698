//! `studies fit`.

use crate::support::*;

fn fit(table: impl AsRef<[u8]>, order: &str) -> (Ran, Scratch) {
    let scratch = Scratch::new();
    (scratch.write("table.csv", table).studies(&format!("fit table.csv --out out --expect-order {order}")), scratch)
}

/// Errors at steps that halve.
fn halving(errors: &[f64]) -> String {
    errors
        .iter()
        .zip(0..)
        .fold("dt,error\n".into(), |table: String, (error, k)| table + &format!("{},{error:e}\n", 0.1 * 0.5f64.powi(k)))
}

fn uniform_order(scratch: &Scratch) -> f64 {
    number(&scratch.table("out/orders.csv")[0], "uniform_order")
}

#[test]
fn any_ratio_and_row_order_give_the_order() {
    let (ran, scratch) = fit("h,error\n0.03,2.7e-5\n0.5,9\n0.007,3.43e-7\n0.2,0.4\n0.01,1e-6\n", "3");
    ran.exits(0).says("coarser than the window").says("in the window");
    assert!((uniform_order(&scratch) - 3.0).abs() < 1e-12);
    fit(text_of("examples/fit/errors.csv"), "4").0.exits(0).says("left out: roundoff");
}

#[test]
fn the_uniform_order_is_that_of_the_maximum() {
    // Each ε has order 2 until Δt reaches it; the maximum has order 1.
    let rows = (1..8).flat_map(|i| (1..6).map(move |k| (0.5f64.powi(i), 0.5f64.powi(k))));
    let table: String =
        rows.map(|(epsilon, dt)| format!("a,{epsilon},{dt},{}\n", (dt * dt / epsilon).min(epsilon))).collect();
    let (ran, scratch) = fit(format!("case,epsilon,dt,error\n{table}"), "1");
    ran.exits(0);
    assert!(number(&scratch.table("out/orders.csv")[0], "worst_order").abs() < 1e-12);
    // The finest level lacks the worse ε, so its maximum is unknown.
    fit("eps,dt,error\n1,4,16\n1,2,4\n1,1,1\n0.1,4,16\n0.1,2,4\n", "2").0.exits(1).says("inconclusive");
}

#[test]
fn stalling_growing_and_round_off_are_told_apart() {
    let tail = |scale: f64| {
        [1e-7, 6.25e-9, 3.9e-10, 2.44e-11, 1.53e-12, 1.1e-13, 4e-14, 9e-14, 6e-14].map(|error| scale * error)
    };
    for scale in [1.0, 1e8, 1e-8] {
        fit(halving(&tail(scale)), "4").0.exits(0).says("left out: roundoff");
    }
    fit(halving(&[1e-2, 2.5e-3, 6.25e-4, 1.6e-4, 0.0]), "2").0.exits(0);
    fit(halving(&[1e-20, 2.5e-21, 6.25e-22, 1.56e-22]), "2").0.exits(0);
    fit(halving(&[1e-2, 2.5e-3, 6.25e-4, 1.6e-4, 1.1e-4, 1.01e-4, 1e-4]), "2").0.exits(1).says("not converging");
    fit(halving(&[1e9, 1e-2, 2.5e-3, 6.25e-4, 6e-4, 6e-4]), "2").0.exits(1).says("not converging");
    fit(halving(&[1e-2, 6.25e-4, 6.25e-4]), "2").0.exits(1).says("not converging");
    fit(halving(&[1e-2, 1.25e-3, 6.25e-4]), "2").0.exits(1).says("not settled");
    fit(halving(&[3e-16, 2e-16, 4e-16, 3e-16]), "2").0.exits(1).says("inconclusive");
    fit(halving(&[f64::NAN, 1e-2, 2.5e-3, 6.25e-4]), "2").0.exits(1).says("failed");
    let (ran, scratch) = fit(halving(&[1e-3, 2e-3, 4e-3]), "1");
    ran.exits(1).says("grow");
    assert!((uniform_order(&scratch) + 1.0).abs() < 1e-12);
}

#[test]
fn a_floor_of_single_precision_is_left_out_with_a_caution() {
    let errors = [3.1e-2, 7.8e-3, 1.95e-3, 4.9e-4, 1.2e-4, 3.1e-5, 7.9e-6, 2.6e-6, 3.4e-6, 2.9e-6];
    fit(halving(&errors), "2").0.exits(0).says("the errors wander near 2.6e-6");
    // These are |Δt² − Δt·Δt₀|, whose order is 1, and a stall.
    let cancelling = [70.4, 35.2, 17.6, 8.8, 4.4, 2.2, 1.1, 0.55, 0.275].map(|dt: f64| 1e-5 * (dt * dt - dt).abs());
    fit(halving(&cancelling), "2").0.exits(1);
    fit(halving(&[3.1e-2, 7.8e-3, 1.95e-3, 4.9e-4, 1.2e-4, 3.3e-5, 1e-5, 5e-6, 3.6e-6, 3.2e-6]), "2").0.exits(1);
}

#[test]
fn fine_levels_count_though_one_epsilon_lacks_them() {
    let table = |lacking: f64, at_fine_steps: &dyn Fn(f64) -> f64| {
        let steps = |count: i32| (0..count).map(|k| 0.1 * 0.5f64.powi(k));
        let short = steps(3).map(|dt| format!("1e-6,{dt},{}\n", lacking * dt.powi(3)));
        let long = steps(7).map(|dt| format!("1e-2,{dt},{}\n", dt.powi(3).max(at_fine_steps(dt))));
        String::from_iter(["eps,dt,error\n".into()].into_iter().chain(short).chain(long))
    };
    let (ran, scratch) = fit(table(1.0, &|dt| 1e-4 * dt), "3");
    ran.exits(1).says("fail");
    assert!((uniform_order(&scratch) - 1.0).abs() < 1e-9);
    // The ε that stops early may have the larger errors there too, or may not.
    fit(table(90.0, &|dt| 1e-4 * dt), "3").0.exits(1).says("inconclusive").says("ε = 0.01 shows order 1.00");
    fit(table(1.0, &|_| 0.0), "3").0.exits(0).says("some ε lack the finest steps");
}

#[test]
fn the_reading_is_printed_and_kept_and_flags_settle_it() {
    let (ran, scratch) = fit("cells,<b>L2</b> error\n16,0.16\n64,0.04\n256,0.01\n", "2");
    ran.exits(2).says("--count cells --dimension 2");
    let ran = scratch.studies("fit table.csv --out out --expect-order 2 --count cells --dimension 2 --strict");
    ran.exits(0).says("column 1, `cells`: a count, so the step is count^(−1/2)").says("No row is left out.");
    scratch.studies("plot out").exits(0);
    assert!(scratch.read("out/report.html").contains("column 2, `&lt;b&gt;L2&lt;/b&gt; error`: errors"));
    for flags in ["--ratio 1", "--step 1 --count 1", "--count 1 --dimension 0", "--error 3", "--step 1 --error 1"] {
        scratch.studies(&format!("fit table.csv --out out {flags}")).exits(2).says("table.csv");
    }
}

#[test]
fn tables_as_people_save_them_read_the_same() {
    let clean = "epsilon,dt,error\n0.5,0.1,1.0e-3\n0.5,0.05,2.6e-4\n0.5,0.025,6.4e-5\n";
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let texts = [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")),
        clean.replace('\n', "\r"),
        clean.replace(',', ";").replace('.', ","),
        clean.replace(',', "\t").replace("epsilon", "ε").replace("dt", "Δt"),
        clean.replace(',', "   ").replace("e-", "D-0").replace("epsilon", "# EPS"),
        clean.replace(',', ", ").replace("error", "\"Error\"").replace("e-", "e−"),
        clean.replace("0.1,", "1/10,").replace('\n', ",,\n,,,,\n"),
        format!(
            "Run 7: error against dt\n\n% by me\n{}# the end\n",
            clean.replacen('\n', "\n# dt error were checked\n\n", 1)
        ),
        "| eps | steps | error |\n|---|---|---|\n| 0.5 | 10 | 1.0e-3 |\n| 0.5 | 20 | 2.6e-4 |\n| 0.5 | 40 | 6.4e-5 |\n"
            .into(),
    ];
    let orders = |table: Vec<u8>| {
        let (ran, scratch) = fit(table, "2");
        ran.exits(0);
        scratch.read("out/orders.csv")
    };
    let others = [utf16(&format!("\u{feff}{clean}")), utf16(clean), [b"# caf\xe9\n", clean.as_bytes()].concat()];
    for table in texts.map(String::into_bytes).into_iter().chain(others) {
        assert_eq!(orders(table), orders(clean.into()));
    }
}

#[test]
fn what_is_ambiguous_or_wrong_is_named() {
    for (table, words) in [
        ("steps;error\n800;0,1\n1.600;0,025\n", "line 3: `1.600` steps is ambiguous"),
        ("dt;error\n0,1;0.1\n", "one decimal mark"),
        ("dt,error\n0,1,0,01\n", "semicolons"),
        ("dt,error\n0.1,1\n0.1,2\n", "line 3: line 2 has another error"),
        ("dt,error\n0.1,-3\n", "negative"),
        ("dt,error\n0,1\n", "positive"),
        ("dt,error\n0.1,\n", "missing"),
        ("dt,error\n0.1,2024-01-02\n", "not a number"),
        ("eps,epsilon,dt,error\n1,2,0.1,1\n", "the same column"),
        ("n,value\n1,2\n", "no header"),
        ("dt,error\n", "no rows"),
    ] {
        fit(table, "2").0.exits(2).says("table.csv, line").says(words);
    }
}

#[test]
fn our_own_tables_fit_to_the_same_orders() {
    let scratch = Scratch::new();
    scratch.with(&["fit", &repository("results/worst-epsilon/errors.csv").to_string_lossy(), "--out", "out"]).exits(0);
    // A table has no audit, so its uniform order is the slope that the study has fitted.
    for (order, of_study) in [("uniform_order", "fitted_order"), ("worst_order", "worst_order")] {
        assert_close(
            &column(&scratch.table("out/orders.csv"), order),
            &column(&records(&repository("results/worst-epsilon/orders.csv")), of_study),
            1e-12,
            0.0,
        );
    }
    scratch.write("errors.csv", halving(&[4.0, 2.0, 1.0])).studies("fit errors.csv --out .").exits(0);
    assert_eq!(scratch.read("errors.csv"), halving(&[4.0, 2.0, 1.0]));
}
