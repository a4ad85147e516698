//! A study file, validated. Nothing after this step can meet bad input.

pub(crate) mod case;
pub(crate) mod epsilon;
pub(crate) mod expectation;
pub(crate) mod measure;
pub(crate) mod refinement;

use crate::fault::Result;
use crate::figures::FigureKind;
use crate::input::encoding::read_text;
use crate::input::yaml::{MAX_BYTES, Node};
use case::Case;
use std::path::Path;

const MAX_CASES: usize = 1000;
const MAX_RUNS: usize = 100_000;

/// The keys that a study gives to all its cases, and that a case may give for itself.
pub(crate) const SHARED_KEYS: [&str; 13] = [
    "problem",
    "time",
    "epsilon",
    "refinement",
    "consistency",
    "startup",
    "error",
    "reference",
    "norm",
    "fields",
    "precision",
    "measure",
    "expect",
];

pub(crate) struct Study {
    pub(crate) title: String,
    /// The file's name and text.
    pub(crate) source: (String, String),
    pub(crate) cases: Vec<Case>,
    /// `None` leaves the choice to the tool.
    pub(crate) figures: Option<Vec<FigureKind>>,
    pub(crate) warnings: Vec<String>,
}

impl Study {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::parse(&read_text(path, MAX_BYTES)?, path)
    }

    /// `path` names the study in messages, and its folder is where other files are looked for.
    pub(crate) fn parse(text: &str, path: &Path) -> Result<Self> {
        let root = Node::parse(text, &path.display().to_string())?;
        let top = root.section(&[&["title", "cases", "figures"][..], &SHARED_KEYS].concat())?;
        let folder = crate::files::folder_of(path);
        let (mut cases, mut warnings, mut runs) = (Vec::<Case>::new(), Vec::new(), 0);
        let nodes = top.require("cases")?.list()?;
        if let Some(extra) = nodes.get(MAX_CASES) {
            return Err(extra.fault(format!("the study is over the limit of {MAX_CASES} cases; split it")));
        }
        for node in nodes {
            let case = Case::read(node, &top, folder)?;
            if cases.iter().any(|other| other.name == case.name) {
                return Err(node.fault(format!("a case named `{}` exists already; give this one a `name`", case.name)));
            }
            runs += case.epsilons.values.len() * case.levels.len();
            if runs > MAX_RUNS {
                return Err(
                    node.fault(format!("the study is over the limit of {MAX_RUNS} runs; take fewer ε, or split it"))
                );
            }
            for warning in case.warnings() {
                if !warnings.contains(&warning) {
                    warnings.push(warning);
                }
            }
            cases.push(case);
        }
        let name = |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self {
            title: top.optional("title", Node::label)?.unwrap_or(name(path.file_stem())),
            source: (name(path.file_name()), text.to_owned()),
            cases,
            figures: top.optional("figures", |node| {
                node.one_or_many().iter().map(|kind| kind.choice(&FigureKind::NAMES)).collect()
            })?,
            warnings,
        })
    }
}
