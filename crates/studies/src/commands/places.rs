//! The arguments and the last steps that `studies run` and `studies collect` share.

use super::shared::{Held, conclude, out_folder};
use crate::definition::study::Study;
use crate::host::terminal::{tell, warn};
use crate::output::folder::{self, Data, STORE};
use crate::pipeline::{self, Made};
use crate::provenance;
use crate::run::archive::Archive;
use crate::run::slurm::cluster::Cluster;
use crate::run::worker::Worker;
use imex_input::{Fault, Result};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct Places {
    /// The study file
    pub(super) file: PathBuf,
    /// The folder for the results [default: results/<the file's name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The folder that keeps finished runs [default: <out>/.store]
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// Let the study run the command of an external solver
    #[arg(long)]
    pub(super) allow_external: bool,
    /// Also write each run's wall time to timings.csv
    #[arg(long)]
    timings: bool,
    /// Make a verdict inconclusive if it has a caution
    #[arg(long)]
    strict: bool,
}

pub(super) fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).map_err(|cause| Fault::writing(path, cause))
}

impl Places {
    pub(super) fn out(&self) -> PathBuf {
        out_folder(self.out.as_ref(), &self.file)
    }

    pub(super) fn store(&self) -> PathBuf {
        self.store.clone().unwrap_or_else(|| self.out().join(STORE))
    }

    pub(super) fn cluster(&self) -> Result<Cluster> {
        Ok(Cluster::new(&absolute(&self.store())?, &absolute(&self.file)?))
    }

    fn data(&self) -> Data {
        if self.timings { Data::WrittenWithTimings } else { Data::Written }
    }

    pub(super) fn check_folder(&self, study: &Study) -> Result<()> {
        folder::check(&provenance::of_study(study), &self.out(), self.data())
    }

    pub(super) fn finish(&self, study: Study, archive: &Archive, worker: &dyn Worker) -> Held {
        finish(study, archive, worker, &Delivery { out: self.out(), data: self.data(), strict: self.strict })
    }
}

pub(super) fn require_storable(study: &Study, file: &Path) -> Result<()> {
    match study.cases.iter().find(|case| !case.traits.is_storable) {
        Some(case) => Err(Fault::Input(format!(
            "{}: the runs of `{}` cannot be stored, which shards and Slurm need; list the solver's files under `depends_on`",
            file.display(),
            case.name
        ))),
        None => Ok(()),
    }
}

/// Where results go, and how they are judged.
pub(super) struct Delivery {
    pub(super) out: PathBuf,
    pub(super) data: Data,
    pub(super) strict: bool,
}

/// Takes the study through the pipeline, prints its verdicts and writes its folder.
pub(super) fn finish(study: Study, archive: &Archive, worker: &dyn Worker, delivery: &Delivery) -> Held {
    let (Delivery { out, data, strict }, told) = (delivery, study.warnings.len());
    let Made { mut results, own_runs, audit_runs } = pipeline::results(study, archive, worker)?;
    results.provenance.strict = *strict;
    warn(&results.provenance.warnings[told..]);
    match audit_runs {
        0 => tell!("{own_runs} runs computed"),
        _ => tell!("{own_runs} runs computed, and {audit_runs} more for the audit"),
    }
    let held = conclude(&results, out, *data)?;
    // A store that the user named may serve other builds too.
    archive.store.iter().filter(|store| store.folder() == out.join(STORE)).for_each(|store| store.prune());
    Ok(held)
}
