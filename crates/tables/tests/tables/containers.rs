//! JSON, HTML, notebooks, reStructuredText and the lists of a program.

use crate::support::*;

#[test]
fn json_in_its_usual_shapes() {
    assert_orders(&[
        (r#"[{"dt": 0.2, "error": 0.04}, {"dt": 0.1, "error": 0.01}, {"dt": 0.05, "error": 0.0025}]"#, "table: 2.0"),
        (r#"{"0.2": 0.04, "0.1": 0.01, "0.05": 0.0025}"#, "table: 2.0"),
        (r#"[[0.2, 0.04], [0.1, 0.01], [0.05, 0.0025]]"#, "table: 2.0"),
        (r#"{"columns": ["h", "L2"], "data": [[0.2, 0.04], [0.1, 0.01], [0.05, 0.0025]]}"#, "table: 2.0"),
        (r#"{"dt": [0.2, 0.1, 0.05], "errors": {"a": [0.4, 0.2, 0.1], "b": [0.16, 0.04, 0.01]}}"#, "a: 1.0; b: 2.0"),
        (
            r#"{"a": {"dt": [0.2, 0.1, 0.05], "error": [4, 2, 1e0]}, "b": {"dt": [0.4, 0.2, 0.1], "error": [16e-2, 4e-2, 1e-2]}}"#,
            "a: 1.0; b: 2.0",
        ),
    ]);
}

#[test]
fn markup_is_left_behind() {
    assert_orders(&[
        (
            "<table><tr><th>scheme<th>&Delta;t<th>error<tr><td rowspan=3>A &amp; B<td>0.2<td>4&times;10<sup>-2</sup>\
             <tr><td>0.1<td><b>1e-2</b><tr><td>0.05<td>2.5e-3</table><script>let dt = [1, 2, 3];</script>",
            "A & B: 2.0",
        ),
        (
            ".. csv-table:: Errors\n   :header: \"dt\", \"error\"\n   :widths: 10, 20\n\n   0.2, 4e-2\n   0.1, 1e-2\n   0.05, 2.5e-3\n",
            "table: 2.0",
        ),
        ("dt <- c(0.2, 0.1, 0.05)\nerr <- c(4e-2, 1e-2,\n  2.5e-3)\n", "table: 2.0"),
        ("dt = np.array([0.2, 0.1, 0.05])\nerr = np.array([4e-2, 1e-2, 2.5e-3])\n", "table: 2.0"),
    ]);
}

#[test]
fn a_list_inside_a_formula_is_refused() {
    for steps in ["2.^-[3 4 5]", "1 ./ [10 20 40]", "[10 20 40].^-2", "np.log(np.array([2, 4, 8]))"] {
        assert_refused(&format!("h = {steps};\nerr = [4e-2 1e-2 2.5e-3];\n"), "line 1: this list is part of a formula");
    }
}
