//! The studies of a scheme's report card. They are ordinary study files, into which the scheme is written.

use crate::definition::study::Study;
use crate::plan::limits;
use crate::scheme::entry::Entry;
use imex_input::Result;
use imex_input::text::{exact, significant};
use std::path::Path;

/// The line of each study that names its scheme. It ends the case that is judged, which the conserved one copies.
const SCHEME_LINE: &str = "scheme: &scheme ars443 # or {file: mine.yaml}";

/// What a case gets that needs more digits. Its order settles only at finer steps, so it needs more work too.
const EXTENDED: &str = "    precision: double-double\n    budget: 100\n";

pub(crate) struct Problem {
    /// The name of its folder.
    pub(crate) key: &'static str,
    /// Its name for `studies init`.
    pub(crate) starter: &'static str,
    pub(crate) description: &'static str,
    pub(crate) text: &'static str,
    /// Whether it is run in doubles, and can be in double-double.
    pub(crate) has_more_digits: bool,
}

macro_rules! problem {
    ($key:literal, $description:literal, $has_more_digits:literal) => {
        Problem {
            key: $key,
            starter: concat!("verify-", $key),
            description: $description,
            text: include_str!(concat!("../../card/", $key, ".yaml")),
            has_more_digits: $has_more_digits,
        }
    };
}

pub(crate) const PROBLEMS: [Problem; 4] = [
    problem!("linear", "a linear relaxation system", false),
    problem!("ode", "van der Pol's equation", true),
    problem!("hyperbolic", "the Broadwell model", false),
    problem!("bgk", "the BGK equation", false),
];

/// The study of one problem for this scheme, which may have to reach the order `least` after the layer. The cases that are
/// named in `extended` are run in double-double.
pub(crate) fn study(problem: &Problem, entry: &Entry, least: Option<f64>, extended: &[&str]) -> Result<Study> {
    let expectation = least.map(|least| format!("\n    expect: {{at_least: {}}}", exact(significant(least, 10))));
    // JSON is YAML, and keeps the user's text in quotes.
    let lines = format!("scheme: &scheme {}{}", entry.typed, expectation.unwrap_or_default());
    let with_precision =
        |text: String, name: &&str| text.replacen(&format!("name: {name}"), &format!("name: {name}\n{EXTENDED}"), 1);
    let text = extended.iter().fold(problem.text.replacen(SCHEME_LINE, &lines, 1), with_precision);
    limits::parse(&text, &Path::new(problem.starter).with_extension("yaml"))
}
