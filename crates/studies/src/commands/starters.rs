//! `studies init` and `studies reproduce`: the studies that are built into the program.

use super::places::{Delivery, finish};
use super::shared::{Held, announce, print};
use crate::card::problems::PROBLEMS;
use crate::host::files;
use crate::host::terminal::{tell, warn};
use crate::output::folder::{self, Data, STORE};
use crate::output::index;
use crate::plan::limits;
use crate::provenance;
use crate::run::archive::Archive;
use crate::run::local::Local;
use imex_input::Fault;
use std::path::{Path, PathBuf};

const STARTERS: [(&str, &str); 5] = [
    ("linear", include_str!("../../starters/linear.yaml")),
    ("nonlinear", include_str!("../../starters/nonlinear.yaml")),
    ("bgk", include_str!("../../starters/bgk.yaml")),
    ("custom", include_str!("../../starters/custom.yaml")),
    ("external", include_str!("../../starters/external.yaml")),
];

const PAPER: [(&str, &str); 3] = [
    ("linear", include_str!("../../paper/linear.yaml")),
    ("nonlinear", include_str!("../../paper/nonlinear.yaml")),
    ("bgk", include_str!("../../paper/bgk.yaml")),
];

/// The name and the text of each study that `studies init` has.
fn printable() -> impl Iterator<Item = (&'static str, &'static str)> {
    STARTERS.into_iter().chain(PROBLEMS.map(|problem| (problem.starter, problem.text)))
}

/// Write a commented starter study that passes as it stands
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  studies init custom > study.yaml\n  studies init bgk --out gas.yaml")]
pub(super) struct Init {
    /// The model, or a study of `studies verify`
    #[arg(ignore_case = true, value_parser = Vec::from_iter(printable().map(|(name, _)| name)))]
    model: String,
    /// A new file to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Init {
    pub(super) fn execute(self) -> Held {
        let text = printable().find(|(name, _)| name.eq_ignore_ascii_case(&self.model)).map_or("", |(_, text)| text);
        let Some(path) = self.out else { return print(text.as_bytes()) };
        if path.exists() {
            return Err(Fault::Input(format!("{}: exists already; give another --out", path.display())));
        }
        files::write_all([(path.clone(), text.into())])?;
        tell!("wrote {}", path.display());
        Ok(true)
    }
}

/// Run the three studies of Hu and Shu's paper, from copies built into this program
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  studies reproduce\n  studies reproduce linear --out paper")]
pub(super) struct Reproduce {
    /// Only these studies
    #[arg(value_parser = PAPER.map(|(name, _)| name))]
    only: Vec<String>,
    /// The folder that gets a folder for each study
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    /// Compute every run, and neither read nor write the store
    #[arg(long)]
    fresh: bool,
}

impl Reproduce {
    pub(super) fn execute(self) -> Held {
        let wanted =
            PAPER.into_iter().filter(|(name, _)| self.only.is_empty() || self.only.iter().any(|only| only == name));
        let prepare = |(name, text): (&str, &str)| {
            let (study, out) = (limits::parse(text, &Path::new(name).with_extension("yaml"))?, self.out.join(name));
            folder::check(&provenance::of_study(&study), &out, Data::Written).map(|()| (study, out))
        };
        let mut held = true;
        for (study, out) in wanted.map(prepare).collect::<Result<Vec<_>, _>>()? {
            announce(&study);
            files::prepare(&out)?;
            let archive = Archive::new((!self.fresh).then(|| out.join(STORE)).as_deref())?;
            let worker = Local { archive: &archive, allows_commands: false, shows_progress: true };
            held &= finish(study, &archive, &worker, &Delivery { out, data: Data::Written, strict: false })?;
        }
        // The results stand without an index, for example in a folder that has a README of its own.
        let written = index::write(&self.out, Some(include_str!("../../paper/studies-index.yaml")));
        warn(written.err().map(|fault| format!("no index was written: {fault}")));
        Ok(held)
    }
}
