//! Leaving nothing behind: no solver and no temporary folder, even after Ctrl-C or SIGTERM.

use super::family::{Family, MARK, end};
use super::stop;
use imex_input::{Fault, Result};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};
use std::time::{Duration, Instant};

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

/// Linux says so at no cost. Elsewhere a child shows it.
#[cfg(unix)]
fn ignores_hang_up() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    match ignored {
        Some(mask) => mask & (1 << (signal_hook::consts::SIGHUP - 1)) != 0,
        None => survives_hang_up(Command::new("/bin/sh")),
    }
}

/// A shell inherits a signal that is ignored, and then outlives sending it to itself.
#[cfg(unix)]
fn survives_hang_up(mut shell: Command) -> bool {
    shell.args(["-c", "kill -HUP $$; echo alive"]).output().is_ok_and(|output| !output.stdout.is_empty())
}

/// From now on, a signal that ends the program clears up first.
#[cfg(unix)]
pub(crate) fn catch_signals() -> Result<()> {
    use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let no_handler =
        |cause| Fault::Environment(format!("signals cannot be caught: {cause}; raise the limits of `ulimit`"));
    // Under nohup a hang-up must stay ignored. SIGCHLD must not, or a solver's exit status is lost.
    let hang_up = (!ignores_hang_up()).then_some(SIGHUP);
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
        let _alive = undisturbed();
        let child = command.env(MARK, folder.path()).spawn()?;
        let family = Family::new(child.id(), folder.path());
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

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_shell_shows_whether_a_hang_up_is_ignored() {
        let shell_after = |words: &[&str]| {
            let mut command = Command::new(words[0]);
            command.args(&words[1..]).arg("/bin/sh");
            survives_hang_up(command)
        };
        assert!(shell_after(&["nohup"]));
        assert!(!shell_after(&["env", "--default-signal=HUP"]));
    }
}
