//! The studies of a scheme's report card. They are ordinary study files, into which the scheme is written.

use crate::definition::study::Study;
use crate::plan::limits;
use crate::scheme::entry::Entry;
use imex_input::Result;
use imex_input::text::{exact, significant};
use std::path::Path;

/// The line of each study that names its scheme. It ends the case that is judged, which the conserved one copies.
const SCHEME_LINE: &str = "scheme: &scheme ars443 # or {file: mine.yaml}";

pub(crate) struct Problem {
    /// The name of its folder.
    pub(crate) key: &'static str,
    /// Its name for `studies init`.
    pub(crate) starter: &'static str,
    pub(crate) description: &'static str,
    pub(crate) text: &'static str,
}

macro_rules! problem {
    ($key:literal, $description:literal) => {
        Problem {
            key: $key,
            starter: concat!("verify-", $key),
            description: $description,
            text: include_str!(concat!("../../card/", $key, ".yaml")),
        }
    };
}

pub(crate) const PROBLEMS: [Problem; 4] = [
    problem!("linear", "a linear relaxation system"),
    problem!("ode", "van der Pol's equation"),
    problem!("hyperbolic", "the Broadwell model"),
    problem!("bgk", "the BGK equation"),
];

/// The study of one problem for this scheme, which may have to reach the order `least` after the layer.
pub(crate) fn study(problem: &Problem, entry: &Entry, least: Option<f64>) -> Result<Study> {
    let expectation = least.map(|least| format!("\n    expect: {{at_least: {}}}", exact(significant(least, 10))));
    // JSON is YAML, and keeps the user's text in quotes.
    let lines = format!("scheme: &scheme {}{}", entry.typed, expectation.unwrap_or_default());
    limits::parse(&problem.text.replacen(SCHEME_LINE, &lines, 1), &Path::new(problem.starter).with_extension("yaml"))
}
