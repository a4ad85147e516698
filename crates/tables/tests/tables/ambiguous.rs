//! Doubts are said, with the flags that settle them; and what is wrong is refused.

use crate::support::*;

#[track_caller]
fn assert_settled(text: &str, choices: Choices, orders: &str) {
    let table = read_with(text, &choices);
    assert_eq!((orders_of(&table).as_str(), &table.cautions[..]), (orders, &[][..]));
}

fn name(column: &str) -> Option<String> {
    Some(column.into())
}

#[test]
fn cells_need_a_dimension() {
    let plane = "cycle cells dofs L2\n0 16 25 1.6e-1\n1 64 81 4e-2\n2 256 289 1e-2\n";
    assert_refused(plane, "give --count cells --dimension 2");
    assert_settled(plane, Choices { count: name("cells"), dimension: Some(2), ..Choices::default() }, "table: 2.0");
    assert_settled(plane, Choices { count: name("2"), dimension: Some(1), ..Choices::default() }, "table: 1.0");
    assert_settled(plane, Choices { ratio: Some(2.0), ..Choices::default() }, "table: 2.0");
    assert_cautioned("cells,error\n20,1.6e-1\n40,4e-2\n80,1e-2\n", "table: 2.0", "--count cells --dimension 1");
    assert_cautioned("N,error\n16,1.6e-1\n64,4e-2\n256,1e-2\n", "table: 1.0", "--count N --dimension");
    assert_cautioned("16 1.6e-1\n64 4e-2\n256 1e-2\n", "table: 1.0", "--count 1 --dimension");
}

#[test]
fn two_refined_columns_need_a_choice() {
    let text = "h,dt,error\n0.4,0.16,1.6e-1\n0.2,0.04,4e-2\n0.1,0.01,1e-2\n";
    assert_cautioned(text, "table: 1.0", "--step dt, or take the second with --step h");
    assert_settled(text, Choices { step: name("h"), ..Choices::default() }, "table: 2.0");
    let alike = read_with("h,dt,error\n0.4,0.2,1.6e-1\n0.2,0.1,4e-2\n0.1,0.05,1e-2\n", &Choices::default());
    assert!(
        alike.cautions.is_empty() && alike.account[1].contains("at the same pace; --step h"),
        "{:?}",
        alike.account
    );
}

#[test]
fn a_table_with_no_step_needs_a_ratio() {
    for text in [
        "error\n9e-2\n1e-2\n1.111e-3\n",
        "9e-2\n1e-2\n1.111e-3\n",
        "level,error\n1,9e-2\n2,1e-2\n4,1.2346e-4\n",
        "run error\nx 9e-2\ny 1e-2\nz 1.111e-3\n",
    ] {
        assert_refused(text, "--ratio");
        assert_settled(text, Choices { ratio: Some(3.0), ..Choices::default() }, "table: 2.0");
    }
    let two = "scheme,error\na,4e-2\na,1e-2\na,2.5e-3\nb,4e-2\nb,2e-2\nb,1e-2\n";
    assert_settled(two, Choices { ratio: Some(2.0), ..Choices::default() }, "a: 2.0; b: 1.0");
}

#[test]
fn an_exact_count_restores_a_rounded_step() {
    let rows = |dt: [&str; 4]| {
        String::from_iter(
            [800f64, 1600.0, 3200.0, 6400.0]
                .iter()
                .zip(dt)
                .map(|(steps, dt)| format!("{steps},{dt},{:e}\n", steps.powi(-4))),
        )
    };
    for dt in [
        ["0.0013", "0.0006", "0.0003", "0.0002"],
        ["0.001", "0.001", "0.000", "0.000"],
        ["0.0012", "0.0006", "0.0003", "0.0001"],
    ] {
        assert_orders(&[
            (&format!("steps,dt,error\n{}", rows(dt)), "table: 4.0"),
            (&format!("N,h,error\n{}", rows(dt)), "table: 4.0"),
        ]);
    }
    assert_orders(&[
        (&format!("N,dt,error\n{}", rows(["0.0013", "0.0006", "0.0003", "0.0002"])), "table: 4.0"),
        ("steps,dt,error\n230,0.004,1.8904e-5\n470,0.002,4.5269e-6\n800,0.001,1.5625e-6\n", "table: 2.0"),
    ]);
    assert_cautioned(
        "N,dt,error\n10,0.1,1e-2\n20,0.05,2.5e-3\n40,0.02,4e-4\n",
        "table: 2.0",
        "both `dt` and `N` are refined",
    );
    let alone = format!("index,dt,error\n{}", rows(["0.0013", "0.0006", "0.0003", "0.0002"]));
    assert_cautioned(&alone, "table: 4.9", "--ratio 2");
    assert_settled(&alone, Choices { ratio: Some(2.0), ..Choices::default() }, "table: 4.0");
    // Here the steps are exact, and the last one is shortened.
    let table = read_with("steps,dt,error\n4,0.3,0.09\n7,0.15,0.0225\n14,0.075,0.005625\n", &Choices::default());
    assert_eq!(Vec::from_iter(table.rows.iter().map(|row| row.dt)), [0.3, 0.15, 0.075]);
}

#[test]
fn flags_choose_the_columns() {
    let text = "nu,dt,error,max_err\n1,0.2,4e-2,0.2\n1,0.1,1e-2,0.1\n1,0.05,2.5e-3,0.05\n1e-4,0.2,0.4,0.2\n1e-4,0.1,0.2,0.1\n1e-4,0.05,0.1,0.05\n";
    assert_cautioned(text, "nu = 1: 2.0; nu = 1e-4: 1.0", "give --epsilon nu if it is ε");
    assert_cautioned(text, "nu = 1: 2.0; nu = 1e-4: 1.0", "`max_err` may hold errors too");
    let errors = vec!["error".into(), "4".into()];
    assert_settled(text, Choices { epsilon: name("nu"), errors, ..Choices::default() }, "error: 1.0; max_err: 1.0");
    let choices = Choices { cases: vec!["1".into()], errors: vec!["Error".into()], ..Choices::default() };
    assert_settled(text, choices, "nu = 1: 2.0; nu = 1e-4: 1.0");
    let fault =
        imex_tables::reader::read_text(text, "table.txt", &Choices { step: name("dtt"), ..Choices::default() }).err();
    assert!(fault.unwrap().to_string().contains("did you mean `dt`?"));
}

#[test]
fn what_is_left_out_and_may_matter_is_a_caution() {
    assert_cautioned("dt,error\n0.2,4e-2\n0.1,1e-2\n0.05,2.5e-3\n0.025,\n", "table: 2.0", "line 5 is empty");
    assert_cautioned(
        "dt density error drift\n0.2 4e-2 1\n0.1 1e-2 1\n",
        "table: 2.0",
        "`dt`, `density error`, `drift`",
    );
    assert_cautioned(
        "case,dt,error\n# b,0.1,1\na,0.2,4e-2\na,0.1,1e-2\n",
        "a: 2.0",
        "line 2 looks like a run of `# b`",
    );
    assert_cautioned(
        "1 0.2 4e-2\n1 0.1 1e-2\n1e-3 0.2 0.2\n1e-3 0.1 0.1\n",
        "1: 2.0; 1e-3: 1.0",
        "give --epsilon 1 if it is ε",
    );
    assert_cautioned("dt,good,bad\n0.2,4e-2,1\n0.1,1e-2,1\n", "table: 2.0", "`bad` may hold errors too");
    assert_cautioned("3600 4e-2\n1800 1e-2\n900 2.5e-3\n", "table: 2.0", "taken for a size");
    assert_cautioned("N,good,bad\n10,4e-2,2.1\n20,1e-2,2.0\n40,2.5e-3,2.0\n", "table: 2.0", "`bad` is taken for rates");
    assert_cautioned("0.2 4e-2 0.1\n0.1 1e-2 0.2\n0.05 2.5e-3 0.4\n", "table: 2.0", "column 3 may hold errors too");
    assert_cautioned(
        "     dt  error\n0   0.2   0.04\n1   0.1   0.01\n..  ...    ...\n9  0.05  0.0025\n",
        "table: 2.0",
        "rows that were not printed",
    );
    assert_cautioned(
        "dt = 0.2\nerror = 4e-2\ndt = 0.1\nerror = 1e-2\ndt = 0.05\nerror = 2.5e-3\ndt = 0.025\nSegmentation fault\n",
        "table: 2.0",
        "line 7 is empty",
    );
}

#[test]
fn what_may_be_a_mistyped_run_is_refused() {
    for (text, words) in [
        ("dt,error\n0.2,4e-2\n0.1,1e-2\n0.O5,1e-2\n", "line 4: `0.O5` is not a number"),
        ("dt,error\n0.2,4e-2\n0.1,1e-2\n,1e-2\n", "line 4: the step is missing"),
        ("dt error\n0.2 4e-2\n0.1 1e-2\n0.05 1e-2x\n", "line 4: `1e-2x` is not a number"),
        ("dt error\n0.2 4e-2\n0.1 1e-2\n0.05 *****\n", "line 4: `*****` is not a number"),
        ("dt,u(T)\n0.2,0.3651\n0.1,0.3672\n0.05,0.3677\n", "give --error"),
        ("dt,log10(error)\n0.2,-1\n0.1,-2\n0.05,-3\n", "name one `error`"),
        ("dt rate error rate\n0.2 4e-2 1\n0.1 1e-2 1\n", "cannot be matched"),
        ("   1.0e-03 *\n\n  100.0  0.16\n   50.0  0.04\n", "format shortE"),
        ("dt,a,b\n,4e-2,0.2\n0.1,1e-2,0.1\n0.05,2.5e-3,0.05\n", "line 2: the step is missing"),
        ("dt,good,bad\n0.2,4e-2,X\n0.1,1e-2,X\n0.05,2.5e-3,0.1\n", "under `bad`, `X` is not a number"),
        ("Nothing here\n", "no table"),
    ] {
        assert_refused(text, words);
    }
}
