//! Every key of a study file, with its default and its meaning.
//!
//! The readers accept just these, the schema describes them, and the manual's page of keys is printed from them.

mod problems;
mod study;
mod table;

pub(crate) use problems::*;
pub(crate) use study::*;
pub(crate) use table::Table;

/// The manual's page.
pub(crate) fn markdown() -> String {
    let of_study = [STUDY, CASE, SETTINGS, TIME, RANGE, REFINEMENT, STARTUP, REFERENCE];
    let of_results = [EXPECTED_ORDER, EXPECTED_MEASURE, MEASURE, PLOT];
    let tables = of_study.iter().chain(&of_results).chain(&[LINEAR, NONLINEAR, KINETIC, VELOCITIES, CUSTOM, EXTERNAL]);
    let head = "<!-- Printed by `studies schema --markdown`. -->\n# The keys of a study file\n\n\
                [Study files](study-files.md) has examples, formulas and limits.\n";
    Vec::from_iter([head.to_owned()].into_iter().chain(tables.map(Table::markdown))).join("\n")
}
