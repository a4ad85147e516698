//! A study: its cases, and what they share.

use super::case::Case;
use super::read_case;
use super::{idle_keys, style};
use crate::host::files::folder_of;
use crate::interface::function::Function;
use crate::keys;
use crate::models::kind::Surroundings;
use imex_input::yaml::Node;
use imex_input::{Fault, Result};
use imex_orders::results::FigureKind;
use imex_orders::style::Style;
use std::collections::BTreeSet;
use std::path::Path;

pub(super) const MAX_CASES: usize = 1000;
const MAX_RUNS: usize = 100_000;

pub(crate) struct Study {
    pub(crate) title: String,
    /// The name and the text of its file; empty if it comes from none.
    pub(crate) file_name: String,
    pub(crate) text: String,
    pub(crate) cases: Vec<Case>,
    /// `None` leaves the choice to the tool.
    pub(crate) figures: Option<Vec<FigureKind>>,
    pub(crate) style: Style,
    pub(crate) warnings: Vec<String>,
}

impl Study {
    /// Those of its cases, each once.
    pub(crate) fn notes(&self) -> Vec<String> {
        Vec::from_iter(BTreeSet::from_iter(self.cases.iter().filter_map(|case| case.scheme_note.clone())))
    }

    /// Study files get passed around, so a command in one runs only with leave.
    pub(crate) fn permit_commands(&self, file: &Path, allowed: bool) -> Result<()> {
        let commands = self.cases.iter().filter_map(|case| case.traits.command.as_ref());
        let mut commands: Vec<String> = commands.map(|command| format!("\n  {:?}", command.words)).collect();
        commands.dedup();
        if !allowed && !commands.is_empty() {
            return Err(Fault::Input(format!(
                "{}: this study runs a command on your machine:{}\nif you trust it, add --allow-external",
                file.display(),
                commands.concat()
            )));
        }
        self.cases.iter().try_for_each(|case| case.model.check_machine())
    }

    /// `path` names the study in messages, and its folder is where other files are looked for. With a `function`, that is
    /// the model.
    pub(crate) fn parse(text: &str, path: &Path, function: Option<Function>) -> Result<Self> {
        let root = Node::parse(text, &path.display().to_string())?;
        let top = root.section(&[keys::STUDY.names(), keys::SETTINGS.names()].concat())?;
        let surroundings = Surroundings { folder: folder_of(path), function };
        let (mut cases, mut warnings, mut runs) = (Vec::<Case>::new(), Vec::new(), 0);
        let nodes = top.require("cases")?.list()?;
        if let Some(extra) = nodes.get(MAX_CASES) {
            return Err(extra.fault(format!("the study is over the limit of {MAX_CASES} cases; split it")));
        }
        for node in nodes {
            let case = read_case::read(node, &top, &surroundings)?;
            if cases.iter().any(|other| other.name == case.name) {
                return Err(node.fault(format!("a case named `{}` exists already; give this one a `name`", case.name)));
            }
            runs += case.epsilons.values.len() * case.runs_at_each_epsilon();
            if runs > MAX_RUNS {
                return Err(
                    node.fault(format!("the study is over the limit of {MAX_RUNS} runs; take fewer ε, or split it"))
                );
            }
            cases.push(case);
        }
        let about_keys = idle_keys::cautions(&cases);
        for (case, about_keys) in cases.iter_mut().zip(about_keys) {
            // A measured quantity has no order that a defect could spoil, so there it is only a warning.
            let (defect, is_measured) = (case.defect_of_data(), case.measure().is_some());
            let of_orders = defect.iter().filter(|_| !is_measured);
            case.cautions.splice(..0, of_orders.cloned().chain(about_keys));
            for warning in defect.into_iter().chain(case.warnings()) {
                if !warnings.contains(&warning) {
                    warnings.push(warning);
                }
            }
        }
        let plot = top.optional("plot", |node| node.section(&keys::PLOT.names()))?;
        let figures = match (top.get("figures"), plot.as_ref().and_then(|plot| plot.get("figures"))) {
            (Some(_), Some(second)) => return Err(second.fault("the study has `figures` already; keep one of the two")),
            (first, second) => first.or(second).map(style::figures).transpose()?,
        };
        let names = Vec::from_iter(cases.iter().map(|case| case.name.as_str()));
        let stiff = cases.iter().filter(|case| case.has_parameter());
        let values = Vec::from_iter(stiff.flat_map(|case| case.epsilons.values.iter().copied()));
        let style = plot.map(|plot| style::read(&plot, &names, &values)).transpose()?.unwrap_or_default();
        let name = |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self {
            title: top.optional("title", Node::label)?.unwrap_or(name(path.file_stem())),
            file_name: name(path.file_name()),
            text: text.to_owned(),
            cases,
            figures,
            style,
            warnings,
        })
    }
}
