//! `studies scheme` and `studies schemes`.

use super::shared::{Held, print, print_json};
use crate::host::ownership::Owned;
use crate::host::terminal::{say, tell, warn};
use crate::output::code::{Language, code};
use crate::output::{loss_figure, stability_figure, tableau};
use crate::scheme::entry::Entry;
use crate::scheme::uniform_words::Computed;
use crate::scheme::written::{Digits, written};
use crate::scheme::{catalogue, facts};
use imex_input::{Fault, Result};
use imex_orders::stored::table::File;
use imex_orders::style::Style;
use imex_report::figures::page::{self, Rendered};
use imex_report::table::Table;
use rayon::prelude::*;
use serde_json::Value;
use std::path::{Path, PathBuf};

/// Analyse a scheme: its orders, its uniform order, its structure and its stability
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  studies scheme 'ARS(4,4,3)'
  studies scheme mine.yaml --out plots
  studies scheme mine.yaml --polish > polished.yaml
  studies scheme bhr553 --latex
  studies scheme uark4 --as arkode > uark4.c")]
pub(super) struct Scheme {
    /// A built-in scheme, or a scheme file
    name_or_file: String,
    /// Print JSON
    #[arg(long, conflicts_with = "latex")]
    json: bool,
    /// Print the coefficients as LaTeX
    #[arg(long)]
    latex: bool,
    /// Print the coefficients as source code for another program
    #[arg(long = "as", value_name = "CODE", ignore_case = true, conflicts_with_all = ["json", "latex", "polish"])]
    language: Option<Language>,
    /// Print a scheme file in which rounded coefficients have their digits restored
    #[arg(long, conflicts_with_all = ["json", "latex", "out"])]
    polish: bool,
    /// Write the plots and the LaTeX into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Scheme {
    pub(super) fn execute(self) -> Held {
        let entry = catalogue::find(&self.name_or_file)?;
        entry.assumptions.iter().for_each(|assumption| tell!("note: {assumption}"));
        if self.polish {
            return print(written(&polished(entry, &self.name_or_file)?, Digits::OfDouble).as_bytes());
        }
        warn(entry.warnings());
        self.out.as_deref().map(|folder| write_plots(&entry, folder)).transpose()?;
        match self.language {
            Some(language) => print(code(&entry, language)?.as_bytes()),
            None if self.json => print_json(&facts::json(&entry)),
            None if self.latex => print(&latex(&entry)),
            _ => {
                say!("{}", facts::plain(&entry));
                Ok(true)
            }
        }
    }
}

fn latex(entry: &Entry) -> Vec<u8> {
    (tableau::latex(&entry.scheme) + "\n").into_bytes()
}

fn write_plots(entry @ Entry { scheme, .. }: &Entry, folder: &Path) -> Result<()> {
    let losses = loss_figure::figure(scheme.name(), &Computed::of(scheme).distinct_losses());
    let plots =
        page::render([stability_figure::figure(scheme)].into_iter().chain(losses).collect(), &Style::default())?;
    let written =
        Vec::from_iter(plots.into_iter().flat_map(Rendered::files).chain([File::new("tableau.tex", latex(entry))]));
    let names = Vec::from_iter(written.iter().map(|file| file.name.as_str())).join(", ");
    // The losses of a scheme that was drawn here before must not pass for this one's.
    let stale =
        Vec::from_iter(page::file_names(loss_figure::NAME, 1, &Style::default()).filter(|name| !names.contains(name)));
    Owned::in_folder(folder).replace(written, &Vec::from_iter(&stale), &[])?;
    tell!("wrote {names} into {}", folder.display());
    Ok(())
}

fn polished(entry: Entry, file: &str) -> Result<Entry> {
    if !entry.scheme.is_rounded() {
        tell!("no decimal is rounded, so no coefficient has moved");
        return Ok(entry);
    }
    let scheme = entry.scheme.polished().ok_or_else(|| {
        Fault::Input(format!(
            "{file}: no scheme was found that rounds to these coefficients; check them, or give more digits"
        ))
    })?;
    let (largest, defect) = (scheme.distance_from(&entry.scheme), scheme.defect());
    tell!("no coefficient has moved by more than {largest:.1e}, and the order conditions now hold to {defect:.1e}");
    Ok(Entry { scheme, ..entry })
}

/// The facts that the list shows, each with its heading.
const COLUMNS: [(&str, &str); 9] = [
    ("name", "name"),
    ("family", "family"),
    ("order", "order"),
    ("stages", "stages"),
    ("steps", "steps"),
    ("type", "type"),
    ("stiffly_accurate", "stiffly accurate"),
    ("globally_stiffly_accurate", "globally"),
    ("damping_at_infinity", "damping at ∞"),
];

/// List the built-in schemes
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  studies schemes --order 3 --family runge-kutta --stiffly-accurate\n  studies schemes --uniform-order 3"
)]
pub(super) struct Schemes {
    /// Only those of this order
    #[arg(long, value_name = "Q")]
    order: Option<usize>,
    /// Only those of this uniform order, in all fields and with nonlinear relaxation
    #[arg(long, value_name = "Q")]
    uniform_order: Option<usize>,
    /// Only those of this family
    #[arg(long, ignore_case = true, value_parser = ["runge-kutta", "rk", "multistep", "bdf", "general-linear", "glm"])]
    family: Option<String>,
    /// Only those whose implicit half is stiffly accurate
    #[arg(long)]
    stiffly_accurate: bool,
    /// Only those whose step ends with its last solve
    #[arg(long)]
    globally_stiffly_accurate: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Schemes {
    pub(super) fn execute(self) -> Held {
        let facts_of = |name: &String| {
            let entry = catalogue::built_in(name)?;
            Ok(if self.json {
                facts::json(&entry)
            } else {
                facts::without_losses(&entry, &Computed::of(&entry.scheme))
            })
        };
        let mut listed: Vec<Value> = catalogue::names().par_iter().map(facts_of).collect::<Result<_>>()?;
        let key = |facts: &Value| catalogue::key(facts["name"].as_str().unwrap_or_default());
        listed.retain(|facts| {
            let family = self.family.as_ref().is_none_or(|family| match family.to_lowercase().as_str() {
                "bdf" => key(facts).starts_with("bdf"),
                "rk" => facts["family"] == "runge-kutta",
                "glm" => facts["family"] == "general-linear",
                family => facts["family"] == family,
            });
            family
                && self.order.is_none_or(|order| facts["order"] == order)
                && (!self.stiffly_accurate || facts["stiffly_accurate"] == true)
                && (!self.globally_stiffly_accurate || facts["globally_stiffly_accurate"] == true)
                && self.uniform_order.is_none_or(|order| facts["uniform_order"]["nonlinear"]["all"] == order)
        });
        if self.json {
            return print_json(&listed.into());
        }
        let row = |facts: &Value| {
            let words = COLUMNS.map(|(key, _)| facts::word(key, &facts[key]));
            let uniform = |fields: &str| facts::word("", &facts["uniform_order"]["nonlinear"][fields]);
            [key(facts)].into_iter().chain(words).chain(["all", "conserved"].map(uniform)).collect()
        };
        let header: Vec<&str> =
            ["key"].into_iter().chain(COLUMNS.map(|(_, name)| name)).chain(["uniform order", "conserved"]).collect();
        say!("{}", Table::new(header, listed.iter().map(row).collect()).plain());
        say!(
            "\nThe uniform order is that of all fields, and then of the conserved one, for nonlinear relaxation after the layer."
        );
        Ok(true)
    }
}
