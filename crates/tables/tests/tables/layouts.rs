//! One curve or several, as programs and people lay them out. The numbers are made up.

use crate::support::*;

const TWO: &str = "table: 2.0";

#[test]
fn ordinary_names_give_the_step_and_the_error() {
    let under = |header: &str| format!("{header}\n0.2,2.8e-2\n0.1,7e-3\n0.05,1.75e-3\n");
    let headers =
        ["dt,l2_error", "dx,max_err", "time_step_s,L2", r"$\Delta t$,$\|e\|_\infty$", "k,E", "tau,deviation", "a,b"];
    let tables = headers.map(under);
    assert_orders(&tables.each_ref().map(|table| (table.as_str(), TWO)));
    assert_orders(&[
        ("N,error\n20,2.8e-2\n40,7e-3\n80,1.75e-3\n", TWO),
        ("N,error\n5,1.6e-1\n9,4e-2\n17,1e-2\n", TWO),
        ("time,error,h\n1,2.8e-2,0.25\n1,7e-3,0.125\n1,1.75e-3,0.0625\n", TWO),
        ("h,dt,error\n0.1,1e-5,3e-3\n0.05,1e-5,7.5e-4\n0.025,1e-5,1.875e-4\n", TWO),
        ("time,error,h\n0,0,0\n1,2.8e-2,0.25\n2,7e-3,0.125\n3,1.75e-3,0.0625\n", TWO),
        ("dt\t\terror\n0.2\t\t2.8e-2\n0.100000000\t7e-3\n0.05\t\t1.75e-3\n", TWO),
        ("# Nx1 Nx2 RMS-Error\n32 16 1.6e-7\n64 32 4e-8\n128 64 1e-8\n", TWO),
        ("mesh,error\n8x8,1.6e-1\n16x16,4e-2\n32x32,1e-2\n", TWO),
        ("N;error\n1 000;1,6e-1\n2 000;4e-2\n4 000;1e-2\n", TWO),
        ("| N | error |\n|--|--|\n| 500 | 1.6e-1 |\n| 1,000 | 4.0e-2 |\n| 2,000 | 1.0e-2 |\n", TWO),
        ("\"time\nstep\",\"L2\nerror\"\n0.2,2.8e-2\n0.1,7e-3\n0.05,1.75e-3\n", TWO),
        ("dt,error\ns,-\n0.2,2.8e-2\n0.1,7e-3\n0.05,1.75e-3\n", TWO),
    ]);
}

#[test]
fn names_of_several_words_keep_their_columns() {
    let rows = "0.1       8.0e-2      4.0e-3\n0.05      4.0e-2      1.0e-3\n0.025     2.0e-2      2.5e-4\n";
    let tight = rows.replace("      ", " ").replace("     ", " ").replace("  ", " ");
    let one = "table: 1.0";
    assert_orders(&[
        (&format!("dt        max error   drift\n{rows}"), one),
        (&format!("time step max error   energy drift\n{rows}"), one),
        (&format!("dt        my odd error  drift\n{rows}"), one),
        (&format!("dt        max error\n{rows}"), one),
        (&format!("dt max error drift\n{tight}"), one),
        (&format!("# dt [s] rel. error drift\n{tight}"), one),
        (&format!("dt error wall time\n{tight}"), one),
        (&format!("\"time step\" \"max error\" drift\n{tight}"), one),
        (
            "N L2 error rate Linf error rate\n10 1.6e-1 - 8e-1 -\n20 4e-2 2.0 4e-1 1.0\n40 1e-2 2.0 2e-1 1.0\n",
            "L2 error: 2.0; Linf error: 1.0",
        ),
    ]);
}

#[test]
fn bare_columns_are_known_by_their_numbers() {
    assert_orders(&[
        (
            "1.000000000000000056e-01 3.000000000000000496e-03\n5.000000000000000278e-02 7.500000000000001240e-04\n2.5e-02 1.875e-04\n",
            TWO,
        ),
        ("# error against dt\n0.2 2.8e-2\n0.1 7e-3\n0.05 1.75e-3\n", TWO),
        ("10 1.6e-1\n20 4e-2 2.00\n40 1e-2 2.00\n", TWO),
        ("0,0.2,2.8e-2,0\n1,0.1,7e-3,4\n2,0.05,1.75e-3,4\n", TWO),
        (",0,1\n0,0.2,2.8e-2\n1,0.1,7e-3\n2,0.05,1.75e-3\n", TWO),
        ("32 1.6e-1 8e-1\n64 4e-2 4e-1\n128 1e-2 2e-1\n", "column 2: 2.0; column 3: 1.0"),
        ("[[2.0e-01 2.8e-02]\n [1.0e-01 7.0e-03]\n [5.0e-02 1.75e-03]]\n", TWO),
        ("(0.2, 2.8e-2),\n(0.1, 7e-3),\n(0.05, 1.75e-3)\n", TWO),
        ("0,2 0,028\n0,1 0,007\n0,05 0,00175\n", TWO),
    ]);
}

#[test]
fn tables_of_finite_element_codes() {
    let spanned = "\
n cells         H1                   L2
0    16 2.400e+00    -    - 1.600e+00    -    -
1    64 1.200e+00 2.00 1.00 4.000e-01 4.00 2.00
2   256 6.000e-01 2.00 1.00 1.000e-01 4.00 2.00
3  1024 3.000e-01 2.00 1.00 2.500e-02 4.00 2.00
";
    let ruled = "\
DOFs            h               L^2 error       L^2 rate        H^1 error       H^1 rate
----------------------------------------------------------------------------------------
25              0.25            0.16            0               0.8             0
81              0.125           0.04            2               0.4             1
289             0.0625          0.01            2               0.2             1
";
    let blocks = "\
####################
l2
rho                 rho_v1
error     EOC       error     EOC
1.60e-03  -         8.00e-03  -
1.00e-04  4.00      1.00e-03  3.00
6.25e-06  4.00      1.25e-04  3.00

mean      4.00      mean      3.00
--------------------
linf
rho                 rho_v1
error     EOC       error     EOC
8.00e-03  -         1.60e-02  -
1.00e-03  3.00      4.00e-03  2.00
1.25e-04  3.00      1.00e-03  2.00

mean      3.00      mean      2.00
--------------------
";
    assert_orders(&[
        (spanned, "H1: 1.0; L2: 2.0"),
        (ruled, "L^2 error: 2.0; H^1 error: 1.0"),
        (blocks, "l2, rho error: 4.0; linf, rho error: 3.0; l2, rho_v1 error: 3.0; linf, rho_v1 error: 2.0"),
        ("level  error   EOC\n0      1.6e-1\n1      4.0e-2  2.00\n2      1.0e-2  2.00\n", TWO),
        (
            "  N     L2 error  rate   max error  rate\n 10     1.6e-1           8.0e-1\n 20     4.0e-2    2.0    4.0e-1     1.0\n 40     1.0e-2    2.0    2.0e-1     1.0\n",
            "L2 error: 2.0; max error: 1.0",
        ),
    ]);
}

#[test]
fn latex_and_markdown() {
    let paper = r"
\begin{table}[t]\centering
\begin{tabular}{@{}l r cc cc@{}}
\toprule
\multirow{2}{*}{Scheme} & \multirow{2}{*}{$N$} & \multicolumn{2}{c}{$\varepsilon = 1$} & \multicolumn{2}{c}{$\varepsilon=10^{-6}$} \\
\cmidrule(lr){3-4}\cmidrule(lr){5-6}
 & & $L^1$ error & order & $L^1$ error & order \\ \midrule
\multirow{3}{*}{ARS(2,2,2)} & 20 & $1.6\times10^{-3}$ & -- & \num{8.0e-2} & -- \\ % 50% coarser
 & 40 & $4.0\times10^{-4}$ & 2.00 & \num{4.0e-2} & 1.00 \\
 & 80 & $\mathbf{1.0\times10^{-4}}$ & 2.00 & \num{2.0e-2} & \textbf{1.00} \\[2pt] \midrule
\multirow{3}{*}{BDF\_2} & 20 & 1.6(-3) & & 3.2E-03 & \\
 & 40 & 4.0(-4) & 2.00 & 8.0E-04 & 2.00 \\
 & 80 & 1.0(-4) & 2.00
      & 2.0E-04 & 2.00 \\
\bottomrule
\end{tabular}
\caption{Errors at $t = 1$.}\label{tab:errors}
\end{table}";
    assert_orders(&[
        ("$h$ & $L^2$ & $H^{1}$ \\\\\n$2^{-1}$ & 4 & 2 \\\\\n$1/2^2$ & 1 & 1 \\\\\n", "L²: 2.0; H¹: 1.0"),
        (paper, "ARS(2,2,2): 1.0; BDF_2: 2.0"),
        ("$h$ & error \\\\\n\\hline\n$\\frac{1}{8}$ & 1.6e-1 \\\\\n$2^{-4}$ & 4e-2 \\\\\n1/32 & 1e-2 \\\\\n", TWO),
        (
            "dt | error | rate\n---|---|---\n0.2 | 2.80e-02 | 2\n0.1 | 7.00e-03 | 2\n0.05 | 1.75e-03 | 2\naverage | | 2\n",
            TWO,
        ),
        (
            "Some text.\n\n| **Δt** | *error* |\n|:--|--:|\n| 0.2 | 2.8×10⁻² |\n| 0.1 | `7e-3` |\n| 0.05 | **1.75e-3** |\n| **order** | **2.00** |\n\nMore text, 3 lines.\n",
            TWO,
        ),
        ("| h | $\\|e\\|$ |\n|---|---|\n| 0.2 | 2.8e-2 (-) |\n| 0.1 | 7e-3 (2.0) |\n| 0.05 | 1.75e-3 (2.0) |\n", TWO),
        ("dt    error\n0.2   2.8 × 10⁻²\n0.1   7.0 × 10⁻³\n0.05  1.75 × 10⁻³\nslope 2.0\n", TWO),
    ]);
}

#[test]
fn printed_data_frames() {
    let julia = "3×3 DataFrame\n Row │ method  dt       error\n     │ String  Float64  Float64\n─────┼─────────────────────────\n   1 │ BDF2       0.2   0.028\n   2 │ BDF2       0.1   0.007\n   3 │ BDF2       0.05  0.00175\n";
    let tibble = "# A tibble: 3 × 2\n     dt   error\n  <dbl>   <dbl>\n1  0.2  0.028\n2  0.1  0.007\n3  0.05 0.00175\n";
    assert_orders(&[
        (
            "     dt  max error\n0  0.20    0.02800\n1  0.10    0.00700\n2  0.05    0.00175\n\n[3 rows x 2 columns]\n",
            TWO,
        ),
        ("        error  rate\ndt\n0.20  0.02800   NaN\n0.10  0.00700   2.0\n0.05  0.00175   2.0\n", TWO),
        (
            "             error\nscheme dt\na      0.20  0.028\n       0.10  0.007\n       0.05  0.00175\nb c    0.20  0.4\n       0.10  0.2\n       0.05  0.1\n",
            "a: 2.0; b c: 1.0",
        ),
        ("\"dt\" \"error\"\n\"1\" 0.2 0.028\n\"2\" 0.1 0.007\n\"3\" 0.05 0.00175\n", TWO),
        (julia, "BDF2: 2.0"),
        (tibble, TWO),
    ]);
}

#[test]
fn logs() {
    let log = |line: &dyn Fn(f64, f64) -> String| String::from_iter([0.2, 0.1, 0.05].map(|dt: f64| line(dt, dt * dt)));
    let nested = |scheme: &str, epsilon: f64, power: i32| {
        format!("scheme = {scheme}\neps = {epsilon}\n")
            + &log(&|dt, _| format!("  dt = {dt}\n  Newton took 3 iterations\n  error = {:e}\n", dt.powi(power)))
    };
    assert_orders(&[
        (&log(&|dt, error| format!("  dt = {dt:.2e},  error = {error:.2e},  rate = 2.00\n")), TWO),
        (&log(&|h, error| format!("h={h:E} E={error:.2E} r=2.00\n")), TWO),
        (&log(&|h, error| format!("12:01:07 [INFO] h: {h} L2 error: {error:.3e} (took 1.2 s)\n")), TWO),
        (&log(&|dt, error| format!("Running with dt = {dt} ...\nstep 10 of 10\nError is {error:.3e}.\n")), TWO),
        (&log(&|dt, error| format!("max error for dt = {dt}: {error:.3e}\n")), TWO),
        (&log(&|dt, error| format!("{{\"dt\": {dt}, \"error\": {error}}}\n")), TWO),
        (
            &log(&|dt, error| format!("order=2 h={dt} error={error}\norder=1 h={dt} error={dt}\n")),
            "order = 2: 2.0; order = 1: 1.0",
        ),
        (&log(&|dt, error| format!("dt={dt} error=\u{1b}[1;32m{error}\u{1b}[0m\n")), TWO),
        (&log(&|dt, error| format!("[12:01:07] dt:{dt} L2:{error}\n")), TWO),
        (&log(&|dt, error| format!("dt={dt}, way=a, err={error}\ndt={dt}, way=b c, err={dt}\n")), "a: 2.0; b c: 1.0"),
        (&log(&|dt, error| format!("N {} error {error:.3e}\n", 2.0 / dt)), TWO),
        (&log(&|dt, error| format!("dt={dt} L2={error:.2e} Linf={dt}\n")), "L2: 2.0; Linf: 1.0"),
        (
            &log(&|dt, error| format!("BDF2: dt={dt}, err={error:.2e}\nEuler dt={dt}, err={dt}\n")),
            "BDF2: 2.0; Euler: 1.0",
        ),
        (
            &format!(
                "First\n{}Second\n{}",
                log(&|dt, error| format!("dt={dt} err={error}\n")),
                log(&|dt, _| format!("dt={dt} err={dt}\n"))
            ),
            "First: 2.0; Second: 1.0",
        ),
        (
            &[nested("a", 1.0, 2), nested("a", 1e-6, 1), nested("b", 1.0, 2), nested("b", 1e-6, 2)].concat(),
            "a: 1.0; b: 2.0",
        ),
        (
            "Solver 1.2, on 4 ranks\ndt   error\n0.2  2.8e-2\nNewton: 3 iterations, residual 1e-9\n0.1  7e-3\n0.05 1.75e-3\n3 runs done\n",
            TWO,
        ),
    ]);
}

#[test]
fn the_account_names_each_column_and_each_row_that_is_left_out() {
    let text = "Run 7\ndt,max error,rate,drift\n0.2,,,0.4\n0.1,7e-3,,0.2\n# redone\n0.05,1.75e-3,2.0,0.1\n0.025,4.4e-4,2.0,0.05\nmean,,2.0,\n";
    let account = [
        "The table at line 2 is read as columns between commas, with 4 rows:",
        "  column 1, `dt`: the step",
        "  column 2, `max error`: errors",
        "  column 3, `rate`: rates of column 2, which are computed again",
        "  column 4, `drift`: not used; --error drift would fit it",
        "Left out, as text that is no row of the table:",
        "  line 1: Run 7",
        "Left out, as a comment:",
        "  line 5: redone",
        "Left out, as it has no step:",
        "  line 8: mean 2.0",
        "Left out, as its error is empty:",
        "  line 3: 0.2 0.4",
    ];
    assert_eq!(read_with(text, &Choices::default()).account, account);
}
