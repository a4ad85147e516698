//! An outside solver's solution is read as its writer meant it, or refused.

use crate::support::*;

/// Each scheme label is a grid and a format. The values are exact but for the error Δt^order.
const SOLVER: &str = r##"
import math, sys
(grid, form), order, n, output = sys.argv[1].split("-"), int(sys.argv[2]), int(sys.argv[3]), sys.argv[4]
x = [(i + 0.5*(grid in ("centres", "averages"))) / n for i in range(n + (grid in ("closed", "uneven")))]
if grid == "uneven": x = [s**3/2 + s/2 for s in x]
if grid == "linspace": x = [i/(n - 1) for i in range(n)]
if grid == "odd": x = [(i + 0.3)/n for i in range(n)]
smooth = math.sin(1.5/n)/(1.5/n) if grid == "averages" else 1
rows = [(s, smooth*math.sin(3*s) + (1 + s*(grid == "uneven"))*n**-order) for s in x]
head, line = {
    "savetxt": ("# x,u\n", "{1:.18e} {2:.18e}\n"),
    "commas": ("# x,u\n", "{1:.18e},{2:.18e}\n"),
    "pandas": (",x,u\n", "{0},{1!r},{2!r}\n"),
    "reset": (",index,x,u\n", "{0},{0},{1!r},{2!r}\n"),
    "indexed": (",u\n", "{1!r},{2!r}\n"),
    "printed": ("  x  u\n", "{0}  {1!r}  {2!r}\n"),
    "gap": ("x,,v\n", "{1!r},{2!r},1\n"),
    "row": ("", "{2!r} "),
    "series": (",u\n", "{0},{2!r}\n"),
    "r": ('"","x","u"\n', '"{0}",{1:.15g},{2:.15g}\n'),
    "last": ("u;X\r\n", "{2!r};{1!r}\r\n"),
    "unnamed": ("", "{1!r} {2!r}\n"),
    "values": ("", "{2!r}\n"),
    "numbered": ("0,1\n", "{2!r},{2!r}\n"),
    "short": ("# x u\n", "{1!r} {2!r} {2!r}\n"),
}[form]
open(output, "w", newline="").write(head + "".join(line.format(i, *row) for i, row in enumerate(rows)))
"##;

fn run(scratch: &Scratch, order: usize, layout: &str, labels: &[&str]) -> Ran {
    let study = format!(
        "problem: {{model: external, output: solution, {layout}\n  \
         command: [python3, -S, solver.py, \"{{scheme}}\", \"{order}\", \"{{cells}}\", \"{{output}}\"]}}\n\
         epsilon: 1\nrefinement: {{cells: 20, cfl: 1, levels: 4}}\nexpect: {{order: {order}, tolerance: 0.02}}\n\
         figures: [uniform]\ncases:\n{}",
        labels.iter().map(|label| format!("  - scheme: {label}\n")).collect::<String>()
    );
    scratch.write("solver.py", SOLVER).write("study.yaml", study).studies("run study.yaml --out out --allow-external")
}

fn coarsest_errors(scratch: &Scratch) -> Vec<f64> {
    column(&scratch.table("out/errors.csv"), "error").into_iter().step_by(3).collect()
}

#[test]
#[ignore = "slow; CI runs it"]
fn the_grid_and_the_row_numbers_are_no_fields() {
    let scratch = Scratch::new();
    let forms = ["savetxt", "commas", "pandas", "reset", "indexed", "printed", "r", "last", "unnamed"];
    let labels = forms.map(|form| format!("nodes-{form}"));
    run(&scratch, 2, "", &labels.each_ref().map(String::as_str)).exits(0).never_says("warning");
    assert_close(&coarsest_errors(&scratch), &[0.75 / 400.0; 9], 1e-9, 0.0);
    run(&scratch, 2, "layout: nodes,", &["nodes-series", "closed-values", "linspace-unnamed"]).exits(0);
}

#[test]
fn a_field_with_no_name_is_not_taken_for_row_numbers() {
    run(&Scratch::new(), 2, "", &["nodes-gap"]).exits(0);
}

#[test]
fn values_at_centres_keep_a_high_order() {
    let scratch = Scratch::new();
    run(&scratch, 4, "layout: centres,", &["centres-pandas", "centres-values"]).exits(0).never_says("warning");
    assert_close(&coarsest_errors(&scratch), &[(1.0 - 1.0 / 16.0) / 160_000.0; 2], 1e-4, 0.0);
    run(&scratch, 4, "layout: averages,", &["averages-pandas", "averages-values"]).exits(0).never_says("warning");
}

#[test]
fn a_layout_that_is_not_given_is_not_guessed_in_silence() {
    let scratch = Scratch::new();
    run(&scratch, 4, "", &["centres-pandas"]).exits(1).says("they fit `layout: centres`");
    run(&scratch, 2, "", &["nodes-values"]).exits(1).says("they fit `layout: nodes`");
    run(&scratch, 2, "", &["averages-values"]).exits(0).says("taken as cell averages");
    run(&scratch, 2, "layout: nodes,", &["odd-unnamed"]).says("rises as a grid does");
}

#[test]
fn an_uneven_grid_weighs_each_point_by_its_length() {
    let scratch = Scratch::new();
    run(&scratch, 2, "", &["uneven-commas"]).exits(0);
    // ∫(1 + x)² = 7/3, to the accuracy of the trapezoidal rule.
    assert_close(&coarsest_errors(&scratch), &[0.75 / 400.0 * (7f64 / 3.0).sqrt()], 1e-3, 0.0);
}

#[test]
fn what_cannot_be_compared_is_refused() {
    let scratch = Scratch::new();
    run(&scratch, 2, "", &["odd-commas"]).exits(1).says("cannot be compared");
    run(&scratch, 2, "layout: nodes,", &["odd-commas"]).exits(0);
    run(&scratch, 2, "layout: averages,", &["uneven-commas"]).exits(1).says("averages need even cells");
    run(&scratch, 2, "", &["nodes-numbered"]).exits(1).says("header=False");
    run(&scratch, 2, "", &["nodes-row"]).exits(1).says("write a row for each point");
    run(&scratch, 2, "", &["nodes-short"]).exits(1).says("write one name for each");
}
