//! `studies run`.

use super::places::{Places, absolute, require_storable};
use super::shared::{Held, announce};
use crate::definition::study::Study;
use crate::host::terminal::say;
use crate::host::{files, program};
use crate::plan::{self, limits, schedule};
use crate::run::archive::Archive;
use crate::run::local::Local;
use crate::run::slurm::dispatch::{Dispatch, Mode};
use crate::run::slurm::task_list;
use crate::run::worker::{Round, Worker};
use imex_input::{Fault, Result};
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

/// Run a study: errors, orders, figures, a report and a verdict
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  studies run study.yaml --out out
  studies run study.yaml --slurm -- --partition=short --time=30
  studies run study.yaml --shard 2/8 && studies collect study.yaml")]
pub(super) struct Run {
    #[command(flatten)]
    places: Places,
    /// Compute every run, and neither read nor write the store
    #[arg(long, conflicts_with_all = ["slurm", "shard"])]
    fresh: bool,
    /// Compute only share I of N into the store; I runs from 1 to N, or from 0 to N - 1
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with = "slurm")]
    shard: Option<Shard>,
    /// Submit the missing runs as a Slurm job array, and wait for it
    #[arg(long)]
    slurm: bool,
    /// Do not wait; the same command, or `studies collect`, finishes later
    #[arg(long, requires = "slurm")]
    detach: bool,
    /// The number of array tasks [default: from the cost of the runs]
    #[arg(long, value_name = "N", requires = "slurm")]
    tasks: Option<NonZeroUsize>,
    /// Options for sbatch
    #[arg(last = true, requires = "slurm")]
    sbatch: Vec<OsString>,
    /// How an array task learns its runs
    #[arg(long, hide = true, conflicts_with_all = ["slurm", "shard", "fresh"])]
    task_list: Option<PathBuf>,
}

/// Share `index` of `count`, from 0.
#[derive(Clone, Copy)]
struct Shard {
    index: usize,
    count: usize,
}

fn shard(text: &str) -> std::result::Result<Shard, String> {
    match text.split_once('/').and_then(|(index, count)| index.parse::<usize>().ok().zip(count.parse::<usize>().ok())) {
        Some((index, count)) if index <= count && count > 0 => Ok(Shard { index: index % count, count }),
        _ => Err("give I/N with I from 1 to N, as in 2/8".into()),
    }
}

impl Run {
    pub(super) fn execute(self) -> Held {
        let (places, study) = (&self.places, limits::read(&self.places.file)?);
        study.permit_commands(&places.file, places.allow_external)?;
        if self.slurm || self.shard.is_some() {
            require_storable(&study, &places.file)?;
        }
        announce(&study);
        let store = places.store();
        if let Some(list) = &self.task_list {
            return as_task(list, &study, &store);
        }
        if let Some(Shard { index, count }) = self.shard {
            let shares = schedule::shares(&schedule::planned(&study), count);
            return compute_share(&shares.into_iter().nth(index).unwrap_or_default(), &store).map(|()| true);
        }
        places.check_folder(&study)?;
        files::prepare(&places.out())?;
        let mut archive = Archive::new((!self.fresh).then_some(store.as_path()))?;
        // IMEX_SIMD reaches the nodes, and asks that all runs be made alike.
        archive.takes_any_machine = self.slurm && std::env::var_os("IMEX_SIMD").is_none();
        let local = Local { archive: &archive, allows_commands: true, shows_progress: !self.slurm };
        if !self.slurm {
            return places.finish(study, &archive, &local);
        }
        let dispatch = Dispatch {
            archive: &archive,
            cluster: places.cluster()?,
            tasks: self.tasks.map(NonZeroUsize::get),
            command: self.task_command()?,
            options: &self.sbatch,
        };
        if !self.detach {
            return places.finish(study, &archive, &dispatch);
        }
        // Nobody waits for a second job, so any further runs are made here.
        let is_complete = dispatch.advance(&schedule::planned(&study), Round::Planned, Mode::Detach)?;
        if is_complete { places.finish(study, &archive, &local) } else { Ok(true) }
    }

    /// What each task runs.
    fn task_command(&self) -> Result<Vec<OsString>> {
        let launcher = program::launcher()
            .map_err(|cause| Fault::Environment(format!("this program's path is unknown: {cause}")))?;
        let (file, store) = (absolute(&self.places.file)?, absolute(&self.places.store())?);
        let command = ["run".into(), file.into(), "--store".into(), store.into()];
        Ok(launcher
            .into_iter()
            .chain(command)
            .chain(self.places.allow_external.then(|| "--allow-external".into()))
            .collect())
    }
}

/// Computes some of a study's runs into the store, for another process to collect.
fn compute_share(share: &[plan::run::Run], store: &Path) -> Result<()> {
    files::prepare(store)?;
    let archive = Archive::new(Some(store))?;
    Local { archive: &archive, allows_commands: true, shows_progress: true }.make(share, Round::Planned)?;
    if let Some(file) = share.iter().find_map(|run| run.case.model.changed_file(&run.request())) {
        return Err(Fault::Environment(format!(
            "{}: changed while the solver ran, so its runs are not stored; leave it alone, and repeat the command",
            file.display()
        )));
    }
    say!("{} runs computed into {}; `studies collect` makes the results", archive.computed(), store.display());
    Ok(())
}

/// One task of a job array. It removes its list once all the runs in it are stored.
fn as_task(list: &Path, study: &Study, store: &Path) -> Held {
    let listed = task_list::read(list, study)?;
    compute_share(&Vec::from_iter(listed.iter().flatten().copied()), store)?;
    if listed.iter().any(Option::is_none) {
        return Err(Fault::Environment(
            "the study or the solver's files are not what was submitted; if nobody has changed them, this node has \
             another build of the solver's program"
                .into(),
        ));
    }
    std::fs::remove_file(list).ok();
    Ok(true)
}
