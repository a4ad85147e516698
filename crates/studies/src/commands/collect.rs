//! `studies collect`.

use super::places::{Places, require_storable};
use super::shared::{Held, announce};
use crate::host::terminal::{tell, warn};
use crate::output::folder::STORE;
use crate::plan::run::Run;
use crate::plan::{limits, schedule};
use crate::run::archive::Archive;
use crate::run::local::Local;
use imex_input::Fault;
use imex_input::text::short;
use std::path::PathBuf;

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
        let (places, study) = (&self.places, limits::read(&self.places.file)?);
        if study.cases.iter().any(|case| case.epsilons.search || case.chooses_levels()) || places.allow_external {
            study.permit_commands(&places.file, places.allow_external)?;
        }
        require_storable(&study, &places.file)?;
        if let Some(folder) = self.from.iter().find(|folder| !folder.is_dir()) {
            return Err(Fault::Input(format!(
                "{}: is no folder; give --from a store or a results folder",
                folder.display()
            )));
        }
        announce(&study);
        places.check_folder(&study)?;
        let (runs, mut archive) = (schedule::planned(&study), Archive::new(Some(&places.store()))?);
        archive.takes_any_machine = true;
        let cluster = places.cluster()?;
        let submission = cluster.open_submission().ok().flatten();
        archive
            .adopt(&runs, &Vec::from_iter(self.from.iter().flat_map(|folder| [folder.clone(), folder.join(STORE)])))?;
        archive.settle(runs.iter().map(Run::key));
        let ended = submission.as_ref().filter(|submission| !submission.is_active());
        if let Some(submission) = ended {
            cluster.receive(submission, &archive, &runs);
            cluster.close_submission();
        }
        let missing = archive.missing(&runs);
        let worker = Local { archive: &archive, allows_commands: places.allow_external, shows_progress: false };
        let Some(first) = missing.first() else { return places.finish(study, &archive, &worker) };
        warn(submission.map(|submission| cluster.casualties(&submission)).unwrap_or_default());
        tell!(
            "{} of {} runs are missing from {}, such as `{}` at ε = {} with {} steps; run the remaining shards with this same build of `studies`, and of any external solver",
            missing.len(),
            runs.len(),
            places.store().display(),
            first.case.name,
            short(first.epsilon),
            first.level.interval.steps
        );
        Ok(false)
    }
}
