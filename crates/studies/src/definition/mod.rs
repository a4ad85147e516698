//! A study file, validated. Nothing after this step can meet bad input.

pub(crate) mod case;
pub(crate) mod epsilon;
pub(crate) mod expectation;
pub(crate) mod measure;
pub(crate) mod refinement;
pub(crate) mod schema;

use crate::fault::{Fault, Result};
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

    /// Study files get passed around, so a command in one runs only with leave.
    pub(crate) fn permit_external(&self, file: &Path, allowed: bool) -> Result<()> {
        let mut solvers = self.cases.iter().filter_map(|case| case.model.external());
        let mut commands: Vec<String> = solvers.clone().map(|solver| format!("\n  {:?}", solver.command)).collect();
        commands.dedup();
        if !allowed && !commands.is_empty() {
            return Err(Fault::Input(format!(
                "{}: this study runs a command on your machine:{}\nif you trust it, add --allow-external",
                file.display(),
                commands.concat()
            )));
        }
        solvers.try_for_each(|solver| solver.check_program())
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
            runs += case.runs().count();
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

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn the_schema_has_the_keys_that_are_read() {
        let schema = schema::schema();
        let problem: Vec<&str> =
            crate::models::KINDS.iter().flat_map(|kind| kind.keys).chain(&["model"]).copied().collect();
        for (place, keys) in [
            ("", [&SHARED_KEYS[..], &["title", "cases", "figures"]].concat()),
            ("/$defs/case", [&SHARED_KEYS[..], &["name", "scheme"]].concat()),
            ("/$defs/problem", problem),
            ("/$defs/epsilon/anyOf/1", epsilon::KEYS.into()),
            ("/$defs/refinement", refinement::KEYS.into()),
            ("/$defs/measure", measure::KEYS.into()),
            ("/$defs/expect", [&expectation::ORDER_KEYS[..], &expectation::MEASURE_KEYS].concat()),
        ] {
            let properties = schema.pointer(place).unwrap()["properties"].as_object().unwrap();
            assert_eq!(
                properties.keys().map(String::as_str).collect::<BTreeSet<_>>(),
                keys.into_iter().collect(),
                "{place}"
            );
        }
    }
}
