//! The order in space of an outside program.

use crate::support::*;

/// Point values at the nodes of a box, with the error 10/cells³. The scheme's label says how they are written.
const SOLVER: &str = r#"
import itertools, math, struct, sys
how, axes, cells, output = sys.argv[1][:-1], int(sys.argv[1][-1]), int(sys.argv[2]), sys.argv[3]
points = list(itertools.product([i / cells for i in range(cells + 1)], repeat=axes))
u = lambda point: math.exp(point[0] - point[-1] / 2) + 10 / cells**3
if how == "npy":
    header = f"{{'descr': '<f8', 'fortran_order': False, 'shape': {(cells + 1,) * axes}, }}\n".encode()
    values = b"".join(struct.pack("<d", u(point)) for point in points)
    open(output, "wb").write(b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header + values)
    sys.exit()
rows = {
    "columns": [[*"xyz"[:axes], "u"], *([*point, u(point)] for point in sorted(points, key=lambda point: point[::-1]))],
    "matrix": [map(u, points[i : i + cells + 1]) for i in range(0, len(points), cells + 1)],
    "flat": [[u(point)] for point in points],
}[how]
open(output, "w").write("".join(" ".join(map(str, row)) + "\n" for row in rows))
"#;

const STUDY: &str = r#"
problem:
  model: external
  command: [python3, -S, solver.py, "{scheme}", "{cells}", "{output}"]
  output: solution
refinement: {cells: [2, 4, 8, 16]}
norm: linf
expect: {order: 3}
cases: [{scheme: flat1}, {scheme: columns1}, {scheme: columns2}, {scheme: columns3}, {scheme: matrix2}, {scheme: npy2}, {scheme: npy3}]
"#;

fn run(scratch: &Scratch, study: &str) -> Ran {
    scratch.write("solver.py", SOLVER).write("study.yaml", study);
    scratch.studies("run study.yaml --out out --allow-external --strict")
}

#[test]
fn a_line_and_boxes_in_each_form_have_their_errors_and_are_labelled() {
    let scratch = Scratch::new();
    run(&scratch, STUDY).exits(0).says("order in space").never_says("uniform order");
    let errors = scratch.table("out/errors.csv");
    let expected = Vec::from_iter(column(&errors, "cells").iter().map(|cells| 8.75 / cells.powi(3)));
    assert_eq!(expected.len(), 21);
    assert_close(&column(&errors, "error"), &expected, 1e-10, 0.0);
    scratch.studies("compare out out --only-worse").exits(0);
    scratch.studies("solve study.yaml --case columns2 --level 1 --allow-external").exits(0);
    let box_of_five = scratch.table("solution.csv");
    assert_eq!((box_of_five.len(), number(&box_of_five[1], "y")), (25, 0.25));
}

#[test]
fn a_box_that_is_written_as_a_line_fails() {
    let study = edited(STUDY, &[("flat1", "flat2"), ("2, 4, 8, 16", "4, 8, 16, 32")]);
    run(&Scratch::new(), &study).exits(1).says("give a box with its axes");
}

#[test]
fn what_contradicts_a_study_in_space_is_refused() {
    for (from, to, words) in [
        ("16]}", "16], cfl: 1}", "gives the levels of a study in space"),
        ("2, 4, 8, 16", "4, 4", "rising order"),
        ("\"{cells}\"", "\"8\"", "not told its cells"),
        ("\"{cells}\"", "\"{cells}\", \"{dt}\"", "takes its steps too"),
        ("norm: linf", "error: reference", "use `self`"),
    ] {
        run(&Scratch::new(), &edited(STUDY, &[(from, to)])).exits(2).says(words);
    }
}
