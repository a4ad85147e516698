//! Leaving nothing behind: no solver and no temporary folder, even after Ctrl-C or SIGTERM.

use super::stop;
use imex_input::{Fault, Result};
use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};
use std::time::{Duration, Instant};
use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, Signal, System, UpdateKind};

/// Set for a solver, and so inherited by all that it starts.
const MARK: &str = "IMEX_RUN";
/// How long a solver has to tidy up, between SIGTERM and SIGKILL.
const GRACE: Duration = Duration::from_secs(2);

/// What a signal must clear away.
struct Litter {
    folders: Vec<PathBuf>,
    families: Vec<Family>,
}

static LITTER: Mutex<Litter> = Mutex::new(Litter { folders: Vec::new(), families: Vec::new() });
static ALIVE: RwLock<()> = RwLock::new(());

fn litter() -> MutexGuard<'static, Litter> {
    LITTER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A signal waits for as long as this is held. After a signal, this call never returns. Do not nest it.
pub(crate) fn undisturbed() -> RwLockReadGuard<'static, ()> {
    ALIVE.read().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, a signal that ends the program clears up first.
#[cfg(unix)]
pub(crate) fn catch_signals() -> Result<()> {
    use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let no_handler =
        |cause| Fault::Environment(format!("signals cannot be caught: {cause}; raise the limits of `ulimit`"));
    // Under nohup a hang-up must stay ignored. SIGCHLD must not, or a solver's exit status is lost.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let hang_up = ignored.filter(|mask| mask & (1 << (SIGHUP - 1)) == 0).map(|_| SIGHUP);
    let caught = [SIGINT, SIGTERM, SIGQUIT, SIGCHLD].into_iter().chain(hang_up);
    let mut signals = signal_hook::iterator::Signals::new(caught).map_err(no_handler)?;
    let watch = move || {
        let Some(signal) = signals.forever().find(|&signal| signal != SIGCHLD) else { return };
        let _for_ever = ALIVE.write();
        let Litter { folders, families } = &*litter();
        end(families);
        folders.iter().for_each(|folder| drop(std::fs::remove_dir_all(folder)));
        // The first process of a container cannot die of its own signal.
        if std::process::id() != 1 {
            signal_hook::low_level::emulate_default_handler(signal).ok();
        }
        std::process::exit(128 + signal);
    };
    std::thread::Builder::new().spawn(watch).map(drop).map_err(no_handler)
}

#[cfg(not(unix))]
pub(crate) fn catch_signals() -> Result<()> {
    Ok(())
}

/// A folder that is removed when it is dropped, or by a signal.
pub(crate) struct TemporaryFolder(PathBuf);

impl TemporaryFolder {
    pub(crate) fn new() -> Result<Self> {
        let _alive = undisturbed();
        let folder = tempfile::tempdir().map_err(|cause| Fault::writing(&std::env::temp_dir(), cause))?.keep();
        litter().folders.push(folder.clone());
        Ok(Self(folder))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for TemporaryFolder {
    fn drop(&mut self) {
        // This also keeps the program from ending in its usual way while a signal is dealt with.
        let _alive = undisturbed();
        std::fs::remove_dir_all(&self.0).ok();
        litter().folders.retain(|folder| *folder != self.0);
    }
}

/// A solver and all that it has started: its process group, whatever carries its mark, and their descendants.
#[derive(Clone, PartialEq)]
struct Family {
    leader: u32,
    /// As it stands in the environment.
    mark: OsString,
}

impl Family {
    #[cfg(unix)]
    fn signal_group(&self, signal: Signal) {
        use rustix::process::{Pid, Signal as Raw, kill_process_group};
        let raw = if signal == Signal::Kill { Raw::KILL } else { Raw::TERM };
        Pid::from_raw(self.leader as i32).and_then(|group| kill_process_group(group, raw).ok());
    }

    #[cfg(not(unix))]
    fn signal_group(&self, _signal: Signal) {}
}

/// The living members of the families. `known` keeps those seen before, who may have lost their parents since.
fn members<'a>(system: &'a mut System, families: &[Family], known: &mut HashSet<Pid>) -> Vec<&'a Process> {
    let details = ProcessRefreshKind::nothing().without_tasks().with_environ(UpdateKind::Always);
    system.refresh_processes_specifics(ProcessesToUpdate::All, true, details);
    known.extend(families.iter().map(|family| Pid::from_u32(family.leader)));
    loop {
        let joins = |process: &&Process| {
            let is_marked = families.iter().any(|family| process.environ().contains(&family.mark));
            !known.contains(&process.pid())
                && (is_marked || process.parent().is_some_and(|parent| known.contains(&parent)))
        };
        let Some(process) = system.processes().values().find(joins) else { break };
        known.insert(process.pid());
    }
    let alive = |process: &&Process| !matches!(process.status(), ProcessStatus::Zombie | ProcessStatus::Dead);
    known.iter().filter_map(|&pid| system.process(pid)).filter(alive).collect()
}

/// Asks every member to end, so that a launcher such as mpirun can end its ranks, and then kills what is left.
fn end(families: &[Family]) {
    let (mut system, mut known) = (System::new(), HashSet::new());
    for signal in [Signal::Term, Signal::Kill].into_iter().filter(|_| !families.is_empty()) {
        let (deadline, mut signalled) = (Instant::now() + GRACE, HashSet::new());
        loop {
            let alive = members(&mut system, families, &mut known);
            if signalled.is_empty() {
                families.iter().for_each(|family| family.signal_group(signal));
            }
            alive
                .iter()
                .filter(|process| signalled.insert(process.pid()))
                .for_each(|process| _ = process.kill_with(signal));
            if alive.is_empty() || Instant::now() > deadline {
                break;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

/// A running solver.
pub(crate) struct Supervised {
    child: Child,
    family: Family,
}

impl Supervised {
    /// `folder` is the solver's own, and marks its processes.
    pub(crate) fn start(command: &mut Command, folder: &TemporaryFolder) -> std::io::Result<Self> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut mark = OsString::from(format!("{MARK}="));
        mark.push(folder.path());
        let _alive = undisturbed();
        let child = command.env(MARK, folder.path()).spawn()?;
        let family = Family { leader: child.id(), mark };
        litter().families.push(family.clone());
        Ok(Self { child, family })
    }

    /// The exit status, or `None` after the time-out or a stop. Unless the solver succeeds, all that it started is ended.
    pub(crate) fn wait(mut self, timeout: Duration) -> std::io::Result<Option<ExitStatus>> {
        let start = Instant::now();
        let status = loop {
            match self.child.try_wait() {
                Ok(None) if start.elapsed() < timeout && stop::check().is_ok() => {
                    std::thread::sleep(
                        (start.elapsed() / 20).clamp(Duration::from_micros(200), Duration::from_millis(50)),
                    );
                }
                status => break status,
            }
        };
        if !matches!(status, Ok(Some(status)) if status.success()) {
            end(std::slice::from_ref(&self.family));
            self.child.try_wait().ok();
        }
        let _alive = undisturbed();
        litter().families.retain(|family| *family != self.family);
        status
    }
}
