//! `studies scheme` and `studies schemes`.

use super::shared::{Held, print, print_json};
use crate::host::terminal::{say, tell, warn};
use crate::host::{files, ownership};
use crate::output::{stability_figure, tableau};
use crate::{catalogue, scheme_facts};
use imex_input::Result;
use imex_orders::stored::table::File;
use imex_report::figures::page::{self, Rendered};
use imex_report::table::Table;
use serde_json::Value;
use std::path::PathBuf;

/// Analyse a scheme: its orders, structure and stability
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  studies scheme 'ARS(4,4,3)'\n  studies scheme mine.yaml --out plots\n  studies scheme bhr553 --latex"
)]
pub(super) struct Scheme {
    /// A built-in scheme, or a scheme file
    name_or_file: String,
    /// Print JSON
    #[arg(long, conflicts_with = "latex")]
    json: bool,
    /// Print the coefficients as LaTeX
    #[arg(long)]
    latex: bool,
    /// Write the stability plots and the LaTeX into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Scheme {
    pub(super) fn execute(self) -> Held {
        let entry = catalogue::find(&self.name_or_file)?;
        warn(catalogue::caveats(&entry.scheme));
        let latex = || (tableau::latex(&entry.scheme) + "\n").into_bytes();
        if let Some(folder) = &self.out {
            let plots =
                page::render(vec![stability_figure::figure(&entry.scheme)])?.into_iter().flat_map(Rendered::files);
            ownership::write_all(files::in_folder(folder, plots.chain([File::new("tableau.tex", latex())]).collect()))?;
            tell!("wrote stability.svg, stability.png and tableau.tex into {}", folder.display());
        }
        match (self.json, self.latex) {
            (true, _) => print_json(&scheme_facts::json(&entry)),
            (_, true) => print(&latex()),
            _ => {
                say!("{}", scheme_facts::plain(&entry));
                Ok(true)
            }
        }
    }
}

/// List the built-in schemes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  studies schemes --order 3 --family runge-kutta --stiffly-accurate")]
pub(super) struct Schemes {
    /// Only those of this order
    #[arg(long, value_name = "Q")]
    order: Option<usize>,
    /// Only those of this family
    #[arg(long, ignore_case = true, value_parser = ["runge-kutta", "rk", "multistep", "bdf"])]
    family: Option<String>,
    /// Only those whose implicit half is stiffly accurate
    #[arg(long)]
    stiffly_accurate: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Schemes {
    pub(super) fn execute(self) -> Held {
        let mut listed: Vec<Value> = catalogue::names()
            .iter()
            .map(|name| Ok(scheme_facts::json(&catalogue::built_in(name)?)))
            .collect::<Result<_>>()?;
        let key = |facts: &Value| catalogue::key(facts["name"].as_str().unwrap_or_default());
        listed.retain(|facts| {
            let family = self.family.as_ref().is_none_or(|family| match family.to_lowercase().as_str() {
                "bdf" => key(facts).starts_with("bdf"),
                "rk" => facts["family"] == "runge-kutta",
                family => facts["family"] == family,
            });
            family
                && self.order.is_none_or(|order| facts["order"] == order)
                && (!self.stiffly_accurate || facts["stiffly_accurate"] == true)
        });
        if self.json {
            return print_json(&listed.into());
        }
        let columns = ["name", "family", "order", "stages", "steps", "type", "stiffly_accurate", "damping_at_infinity"];
        let row = |facts: &Value| {
            [key(facts)].into_iter().chain(columns.map(|column| scheme_facts::word(column, &facts[column]))).collect()
        };
        let header =
            vec!["key", "name", "family", "order", "stages", "steps", "type", "stiffly accurate", "damping at ∞"];
        say!("{}", Table { header, rows: listed.iter().map(row).collect() }.plain());
        Ok(true)
    }
}
