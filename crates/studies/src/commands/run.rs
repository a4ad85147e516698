//! `studies run` and `studies collect`.

use super::{Held, conclude, out_folder, warn};
use crate::definition::Study;
use crate::fault::{Fault, Result};
use crate::report::{self, Data};
use crate::run::Runner;
use crate::run::outcome::Outcome;
use crate::run::slurm::{self, Cluster};
use crate::text::{say, tell};
use crate::{errors, files, plan};
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

const STORE: &str = ".store";

#[derive(clap::Args)]
struct Places {
    /// The study file
    file: PathBuf,
    /// The folder for the results [default: results/<the file's name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The folder that keeps finished runs [default: <out>/.store]
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// Let the study run the command of an external solver
    #[arg(long)]
    allow_external: bool,
    /// Also write each run's wall time to timings.csv
    #[arg(long)]
    timings: bool,
}

impl Places {
    fn out(&self) -> PathBuf {
        out_folder(self.out.as_ref(), &self.file)
    }

    fn store(&self) -> PathBuf {
        self.store.clone().unwrap_or_else(|| self.out().join(STORE))
    }

    fn finish(&self, study: &Study, runner: &Runner) -> Held {
        finish(study, runner, &self.out(), self.data())
    }

    fn data(&self) -> Data {
        if self.timings { Data::WrittenWithTimings } else { Data::Written }
    }

    fn cluster(&self) -> Result<Cluster> {
        Ok(Cluster::new(&absolute(&self.store())?, &absolute(&self.file)?))
    }
}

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
    shard: Option<(usize, usize)>,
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

fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).map_err(|cause| Fault::writing(path, cause))
}

fn shard(text: &str) -> std::result::Result<(usize, usize), String> {
    match text.split_once('/').and_then(|(index, count)| index.parse::<usize>().ok().zip(count.parse::<usize>().ok())) {
        Some((index, count)) if index <= count && count > 0 => Ok((index % count, count)),
        _ => Err("give I/N with I from 1 to N, as in 2/8".into()),
    }
}

fn require_storable(study: &Study, file: &Path) -> Result<()> {
    match study.cases.iter().find(|case| case.model.identity().is_none()) {
        Some(case) => Err(Fault::Input(format!(
            "{}: the runs of `{}` cannot be stored, and so not be shared out; list the solver's files under `depends_on`",
            file.display(),
            case.name
        ))),
        None => Ok(()),
    }
}

fn finish(study: &Study, runner: &Runner, out: &Path, data: Data) -> Held {
    let results = errors::tabulate(study, runner)?;
    warn(&runner.warnings());
    tell!("{} runs computed", runner.computed());
    let held = conclude(&results, out, data)?;
    // A store that the user named may serve other builds too.
    runner.store.iter().filter(|store| store.folder() == out.join(STORE)).for_each(|store| store.prune());
    Ok(held)
}

fn compute_missing(runner: &Runner, runs: &[plan::Run]) -> Result<()> {
    let missing = runner.missing(runs);
    tell!("{} runs planned, {} in the store", runs.len(), runs.len() - missing.len());
    runner.compute_all(&missing, false)
}

/// Runs a study on this machine, with the store in its usual place.
pub(super) fn here(study: &Study, out: &Path, fresh: bool) -> Held {
    files::prepare(out)?;
    let runner = Runner::new((!fresh).then(|| out.join(STORE)).as_deref())?;
    compute_missing(&runner, &plan::runs(study))?;
    finish(study, &runner, out, Data::Written)
}

impl Run {
    pub(super) fn execute(self) -> Held {
        let (places, study) = (&self.places, Study::read(&self.places.file)?);
        study.permit_external(&places.file, places.allow_external)?;
        if self.slurm || self.shard.is_some() {
            require_storable(&study, &places.file)?;
        }
        warn(&study.warnings);
        let (runs, store) = (plan::runs(&study), places.store());
        if let Some(list) = &self.task_list {
            return as_task(list, &runs, &store);
        }
        if let Some((index, count)) = self.shard {
            compute_share(&plan::shares(&runs, count).into_iter().nth(index).unwrap_or_default(), &store)?;
            return Ok(true);
        }
        report::check_folder(&study.outlook(), &places.out(), places.data())?;
        files::prepare(&places.out())?;
        let mut runner = Runner::new((!self.fresh).then_some(store.as_path()))?;
        // IMEX_SIMD reaches the nodes, and asks that all runs be made alike.
        runner.takes_any_machine = self.slurm && std::env::var_os("IMEX_SIMD").is_none();
        if !self.slurm {
            compute_missing(&runner, &runs)?;
        } else if !self.on_cluster(&runner, &runs)? {
            return Ok(true);
        }
        places.finish(&study, &runner)
    }

    /// Whether the store now holds every run; if not, a job has been left to run.
    fn on_cluster(&self, runner: &Runner, runs: &[plan::Run]) -> Result<bool> {
        let cluster = self.places.cluster()?;
        let mut open = cluster.open_submission()?;
        tell!("{} runs planned, {} in the store", runs.len(), runs.len() - runner.missing(runs).len());
        // Each pass takes in one job. A second is needed if the study has grown since the first was submitted.
        loop {
            let mut is_awaited = false;
            let mut submission = match open.take() {
                Some(submission) if !submission.is_active() => submission,
                _ if runner.missing(runs).is_empty() => return Ok(true),
                Some(submission) => {
                    tell!("Slurm job {} is still at work on this study", submission.job.number);
                    is_awaited = true;
                    submission
                }
                None => {
                    is_awaited = true;
                    let tasks = self.tasks.map(NonZeroUsize::get);
                    cluster.submit(&runner.missing(runs), tasks, &self.task_command()?, &self.sbatch)?
                }
            };
            let job = submission.job.number;
            if is_awaited && self.detach {
                say!("left Slurm job {job} to run; repeat the command, or use `studies collect`, when it has ended");
                return Ok(false);
            } else if is_awaited {
                submission.wait()?;
            }
            let (lost, casualties) = (cluster.receive(&submission, runner, runs), cluster.casualties(&submission));
            cluster.close_submission();
            if lost > 0 && (is_awaited || self.detach) {
                return Err(Fault::Environment(format!(
                    "{lost} runs are missing after Slurm job {job}{}\nthe logs are in {}; the same command resubmits only what is missing",
                    casualties.iter().map(|casualty| format!("\n  {casualty}")).collect::<String>(),
                    cluster.folder().display()
                )));
            } else if lost > 0 {
                warn(&casualties);
            }
        }
    }

    /// What each task runs.
    fn task_command(&self) -> Result<Vec<OsString>> {
        let program = std::env::current_exe()
            .map_err(|cause| Fault::Environment(format!("this program's path is unknown: {cause}")))?;
        let (file, store) = (absolute(&self.places.file)?, absolute(&self.places.store())?);
        let command = [program.into(), "run".into(), file.into(), "--store".into(), store.into()];
        Ok(command.into_iter().chain(self.places.allow_external.then(|| "--allow-external".into())).collect())
    }
}

/// Computes some of a study's runs into the store, for another process to collect.
fn compute_share(share: &[plan::Run], store: &Path) -> Result<()> {
    files::prepare(store)?;
    let runner = Runner::new(Some(store))?;
    compute_missing(&runner, share)?;
    if let Some(file) = share.iter().find_map(|run| run.case.model.changed_file(run)) {
        return Err(Fault::Environment(format!(
            "{}: changed while the solver ran, so its runs are not stored; leave it alone, and repeat the command",
            file.display()
        )));
    }
    say!("{} runs computed into {}; `studies collect` makes the results", runner.computed(), store.display());
    Ok(())
}

/// One task of a job array. It removes its list once all the runs in it are stored.
fn as_task(list: &Path, runs: &[plan::Run], store: &Path) -> Held {
    let (share, is_whole) = slurm::listed(list, runs)?;
    compute_share(&share, store)?;
    if !is_whole {
        return Err(Fault::Environment(
            "the study or the solver's files are not what was submitted; if nobody has changed them, this node has \
             another build of the solver's program"
                .into(),
        ));
    }
    std::fs::remove_file(list).ok();
    Ok(true)
}

/// Make the results from runs that shards or a cluster have stored
#[derive(clap::Args)]
#[command(after_help = "Example:\n  studies collect study.yaml --out out --from shard-1 --from shard-2")]
pub(super) struct Collect {
    #[command(flatten)]
    places: Places,
    /// Also take runs from this store, or from the store of this results folder
    #[arg(long, value_name = "DIR")]
    from: Vec<PathBuf>,
}

impl Collect {
    pub(super) fn execute(self) -> Held {
        let (places, study) = (&self.places, Study::read(&self.places.file)?);
        if study.cases.iter().any(|case| case.epsilons.search) || places.allow_external {
            study.permit_external(&places.file, places.allow_external)?;
        }
        require_storable(&study, &places.file)?;
        if let Some(folder) = self.from.iter().find(|folder| !folder.is_dir()) {
            return Err(Fault::Input(format!(
                "{}: is no folder; give --from a store or a results folder",
                folder.display()
            )));
        }
        warn(&study.warnings);
        report::check_folder(&study.outlook(), &places.out(), places.data())?;
        let (runs, mut runner) = (plan::runs(&study), Runner::new(Some(&places.store()))?);
        (runner.allows_external, runner.takes_any_machine) = (places.allow_external, true);
        let cluster = places.cluster()?;
        let submission = cluster.open_submission().ok().flatten();
        // A failure in our own store gives way to a later try in another.
        for (run, store) in
            runner.missing(&runs).iter().flat_map(|run| runner.store.iter().map(move |store| (run, store)))
        {
            let others = self.from.iter().flat_map(|folder| [store.at(folder), store.at(&folder.join(STORE))]);
            let found =
                others.filter_map(|other| other.load(run.key())).min_by_key(|outcome| outcome.failure.is_some());
            let folder = runner.solver_folder(run);
            found.map(|outcome| store.save(run.key(), &Outcome { folder, ..outcome })).transpose()?;
        }
        runner.settle(runs.iter().map(plan::Run::key));
        let ended = submission.as_ref().filter(|submission| !submission.is_active());
        if let Some(submission) = ended {
            cluster.receive(submission, &runner, &runs);
            cluster.close_submission();
        }
        let missing = runner.missing(&runs);
        let Some(first) = missing.first() else { return places.finish(&study, &runner) };
        warn(&submission.map(|submission| cluster.casualties(&submission)).unwrap_or_default());
        tell!(
            "{} of {} runs are missing from {}, such as `{}` at ε = {} with {} steps; run the remaining shards with this same build of `studies`, and of any external solver",
            missing.len(),
            runs.len(),
            places.store().display(),
            first.case.name,
            crate::text::short(first.epsilon),
            first.level.interval.steps
        );
        Ok(false)
    }
}
