//! One scheme in the notations of C, Python, MATLAB, Fortran and LaTeX, and what is said about doubtful ones.

use crate::support::*;

const MIDPOINT: &str = "explicit: {a: [[0, 0], [1/2, 0]], b: [0, 1]}\nimplicit: {a: [[0, 0], [0, 1/2]], b: [0, 1]}\n";

fn analysed(text: &str) -> Ran {
    Scratch::new().write("mine.yaml", text).studies("scheme mine.yaml --json")
}

fn halves(explicit: [&str; 2], implicit: [&str; 2]) -> String {
    format!(
        "q: 1/2;\nexplicit:\n  a: {}\n  b: {}\nimplicit:\n  a: {}\n  b: {}\n",
        explicit[0], explicit[1], implicit[0], implicit[1]
    )
}

#[test]
fn every_notation_gives_the_same_coefficients() {
    let arrays = |explicit: &str, implicit: &str| {
        format!(
            "explicit: |\n  {}\nimplicit: |\n  {}\n",
            explicit.replace('\n', "\n  "),
            implicit.replace('\n', "\n  ")
        )
    };
    let expected = analysed(MIDPOINT).exits(0).json()["coefficients"].clone();
    for text in [
        halves(["{{0.0, 0.0}, {q, 0.0}}", "{0.0, 1.0}"], ["{{0.0, 0.0}, {0.0, 0.5}}", "{0.0, 1.0}"]),
        halves(["{{}, {q}};", "{0, 1};"], ["{{0}, {0, 1./2}};", "{0, 1}; # as in C"]),
        halves(["((0, 0), (q, 0))", "(0.0, 1.0)"], ["[(0, 0), (0, sqrt(1/4))]", "(/ 0d0, 1d0 /)"]),
        halves(["[0 0; q 0];", "[0 1];"], [r"\begin{pmatrix} 0 & 0 \\ 0 & \frac12 \end{pmatrix}", "np.array((0, 1))"]),
        "explicit: {a: [[0, 0], [1/2, 0], [0, 1]]}\nimplicit: {a: [[0, 0], [0, 1/2], [0, 1]]}".into(),
        arrays(
            "\\begin{array}{c|cc}\n0 & 0 & 0 \\\\\n1/2 & 1/2 & 0 \\\\ \\hline\n & 0 & 1\n\\end{array}",
            "\\[ \\begin{array}{c|cc}\n0 & & \\\\[2pt]\n\\frac{1}{2} & & \\frac{1}{2} \\\\ \\hline\nb^T & 0 & 1 \\\\\n\\end{array} \\]",
        ),
        arrays("0   |\n1/2 | 1/2\n----+-------\n    | 0    1", "1/2 | 1/2\n----+----\n    | 1"),
    ] {
        assert_eq!(analysed(&text).exits(0).json()["coefficients"], expected, "{text}");
    }
    analysed(&arrays("0 | 0 0\n1/2 | 1/3 0\n | 0 1", "1/2 | 1/2\n | 1")).exits(2).says("is not the sum of row 2");
}

#[test]
fn a_missing_weight_of_zero_is_filled_in_and_said() {
    let euler = "explicit: {a: [[], [1]], b: [1]}\nimplicit: {a: [[0], [0, 1]], b: [1]}";
    let facts = analysed(euler).exits(0).says("gets a last weight of 0").says("gets a first weight of 0").json();
    assert_eq!(facts["coefficients"], Scratch::new().studies("scheme ars111 --json").json()["coefficients"]);
}

#[test]
fn embedded_weights_that_are_not_consistent_get_a_warning() {
    let with = |weights: &str| analysed(&MIDPOINT.replace("b: [0, 1]", &format!("b: [0, 1], b2: {weights}"))).exits(0);
    with("[-1, 0]").says("warning: the embedded weights of mine are not consistent: they sum to -1");
    with("[1, 0]").never_says("not consistent");
    with("[-1, 1]").never_says("not consistent");
}

#[test]
fn lists_with_the_newest_step_first_are_named_as_the_cause() {
    for lists in [
        "alpha: [1, -1, 0]\nexplicit: [3/2, -1/2]\nimplicit: [9/16, 3/8, 1/16]",
        "order: 2\nalpha: [3/2, -2, 1/2]\nexplicit: [0, 2, -1]\nimplicit: [1, 0, 0]",
    ] {
        analysed(lists).exits(2).says("have the newest step first");
    }
    analysed("alpha: [1/2, -2, 3/2]\nexplicit: [-1, 3]\nimplicit: [0, 0, 1]").exits(2).never_says("newest");
}
