//! `studies plot`.

use super::look::{self, Look};
use super::shared::{Held, conclude};
use crate::host::terminal::{say, tell, warn};
use crate::output::folder::{self, Data};
use imex_input::{Fault, Result};
use imex_orders::results::{FigureKind, Provenance};
use imex_orders::stored::read;
use imex_orders::style::{self, Epsilons, Style};
use imex_orders::verdict::{self, Judged};
use imex_report::figures::page;
use imex_report::{documents, summary};
use std::path::PathBuf;

/// Draw stored results again, with no run: in place, or restyled for a paper
#[derive(clap::Args)]
#[command(after_help = "Examples:
  studies plot results/linear
  studies plot results/linear --out paper --figure steps --case bdf3 --format pdf --width 84mm --no-title
  studies plot results/bgk --out paper --figure order --label epsilon=Kn --label bdf2=IMEX-BDF2")]
pub(super) struct Plot {
    /// A folder that `studies run` or `studies fit` wrote
    dir: PathBuf,
    /// Write the figures, errors.tex and errors.md here, and leave DIR as it is
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    #[command(flatten)]
    shown: Shown,
    #[command(flatten)]
    look: Look,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "What is shown (each list may be repeated)")]
struct Shown {
    /// steps, order, errors, uniform, local-order, scaled, work, league, by-scheme or measures [default: the study's]
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = |text: &str| look::named(text, &FigureKind::NAMES))]
    figure: Vec<FigureKind>,
    /// The cases, in this order [default: all]
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    case: Vec<String>,
    /// The values of the stiffness parameter in `steps` and in the table, or `all`
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    epsilon: Vec<String>,
    /// The fields in `steps`, in `order` and in the table; `total` is the error that is judged
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    field: Vec<String>,
    /// A panel of the figure, by its number from 1 or by its heading [default: all]
    #[arg(long, value_name = "PANEL")]
    panel: Vec<String>,
    /// Give each panel a file of its own
    #[arg(long)]
    split: bool,
    /// The caption of the table
    #[arg(long, value_name = "TEXT")]
    caption: Option<String>,
    /// LaTeX's key for the table [default: tab: and the name of the study's file]
    #[arg(long, value_name = "KEY", value_parser = style::table_label)]
    table_label: Option<String>,
}

impl Plot {
    /// That of the stored results, with what the flags change in the study's own figures and style.
    fn restyled(&self, stored: &Provenance) -> Result<Provenance> {
        let Shown { figure, case, epsilon, field, panel, split, caption, table_label } = &self.shown;
        let names = Vec::from_iter(stored.cases.iter().map(|case| case.name.as_str()));
        let own = self.look.over(&stored.plot, &names)?;
        let cases = look::cases(case, &names).map_err(|cause| self.fault(cause))?;
        let or = |given: Vec<String>, own: Vec<String>| if given.is_empty() { own } else { given };
        let plot = Style {
            cases: or(cases.into_iter().map(|at| names[at].to_owned()).collect(), own.cases),
            epsilons: match &epsilon[..] {
                [] => own.epsilons,
                [word] if word.eq_ignore_ascii_case("all") => Epsilons::All,
                values => Epsilons::Listed(look::epsilons(values)?),
            },
            fields: or(field.clone(), own.fields),
            // The study's panels are those of its own figures.
            panels: or(panel.clone(), if figure.is_empty() { own.panels } else { Vec::new() }),
            split: own.split || *split,
            caption: caption.clone().or(own.caption),
            table_label: table_label.clone().or(own.table_label),
            ..own
        };
        let figures = Some(figure.clone()).filter(|figures| !figures.is_empty()).or(stored.figures.clone());
        Ok(Provenance { figures, plot, ..stored.clone() })
    }

    fn fault(&self, cause: String) -> Fault {
        Fault::Input(format!("{}: {cause}", self.dir.display()))
    }

    pub(super) fn execute(self) -> Held {
        let results = read::with_fields(&self.dir)?;
        let Some(out) = &self.out else {
            if self.shown != Shown::default() || self.look != Look::default() {
                return Err(self
                    .fault("the stored figures are not restyled; give --out, with a folder for the new ones".into()));
            }
            return conclude(&results, &self.dir, Data::Kept).map(|_| true);
        };
        let (provenance, cases) = (self.restyled(&results.provenance)?, verdict::judge(&results)?);
        let (files, remarks) = documents::for_paper(&provenance, &cases)?;
        let is_drawn =
            |name: &str| files.iter().any(|file| page::figure_of(&file.name).is_some_and(|(own, _)| own == name));
        let lacking =
            FigureKind::NAMES.into_iter().filter(|(name, kind)| self.shown.figure.contains(kind) && !is_drawn(name));
        if let Some(unmet) = remarks.unmet.into_iter().chain(lacking.map(documents::lack)).next() {
            return Err(self.fault(unmet));
        }
        let names = Vec::from_iter(files.iter().map(|file| file.name.as_str())).join(", ");
        folder::export(files, out)?;
        remarks.notes.iter().for_each(|note| tell!("note: {note}"));
        let shown = &provenance.plot.cases;
        let is_shown = |case: &Judged| shown.is_empty() || shown.contains(&case.info.name);
        tell_of(&Vec::from_iter(cases.into_iter().filter(is_shown)));
        if provenance.files.iter().any(|file| file == read::BY_FIELD) && !self.dir.join(read::BY_FIELD).exists() {
            tell!(
                "note: {} is gone, so the table has no single fields; run the study again to get them",
                read::BY_FIELD
            );
        }
        say!("wrote {names} into {}", out.display());
        Ok(true)
    }
}

/// Says what the report would, since a figure in a paper no longer has that beside it.
fn tell_of(cases: &[Judged]) {
    for case in cases.iter().filter(|case| !case.note.is_empty()) {
        tell!("note: {}: {}", case.info.name, case.note);
    }
    if cases.iter().any(|case| case.order_in_time().is_some()) {
        tell!("note: the cells are refined with the steps, so the errors and their orders hold the error in x too");
    }
    warn(summary::cautions(cases));
}
