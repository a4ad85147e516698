//! Running the solver once, and keeping its last words if it fails.

use crate::host::cleanup::{Supervised, TemporaryFolder};
use crate::interface::request::Attempt;
use imex_schemes::Failure;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

/// How much of the end of each stream a failed run keeps.
const KEPT_BYTES: u64 = 64_000;
/// How Python, C++, Julia and Fortran say that an allocation failed.
const NO_MEMORY: [&str; 4] = ["MemoryError", "std::bad_alloc", "Cannot allocate memory", "would exceed memory limit"];

/// The solver's standard output and standard error, in files that have no name.
pub(super) struct Logs([File; 2]);

impl Logs {
    pub(super) fn new() -> Attempt<Self> {
        let file = || tempfile::tempfile().map_err(no_room);
        Ok(Self([file()?, file()?]))
    }

    fn ends(&self) -> [String; 2] {
        self.0.each_ref().map(|mut file| {
            let (length, mut end) = (file.metadata().map_or(0, |data| data.len()), Vec::new());
            let start = SeekFrom::Start(length.saturating_sub(KEPT_BYTES));
            file.seek(start).and_then(|_| file.take(KEPT_BYTES).read_to_end(&mut end)).ok();
            String::from_utf8_lossy(&end).trim_end().to_owned()
        })
    }

    /// The reason, followed by the end of each stream. Standard error comes last, as its last line is quoted.
    pub(super) fn after(&self, reason: String) -> String {
        let streams = ["standard output", "standard error"].into_iter().zip(self.ends());
        streams.filter(|(_, end)| !end.is_empty()).fold(reason, |text, (name, end)| format!("{text}\n-- {name}\n{end}"))
    }
}

fn no_room(cause: std::io::Error) -> Failure {
    let cure = imex_input::cure_for_writing(&cause);
    Failure::Interrupted(format!("no temporary file for the solver's log: {cause}; {cure}, which TMPDIR names"))
}

/// The signal that ended the solver. A shell or mpirun reports that of its child as the exit code 128 + signal.
fn signal_of(status: ExitStatus) -> Option<i32> {
    #[cfg(unix)]
    let own = std::os::unix::process::ExitStatusExt::signal(&status);
    #[cfg(not(unix))]
    let own = None;
    own.or(status.code().map(|code| code - 128))
}

/// Runs the command to its end. `folder` is the one that it writes its output into.
pub(super) fn execute(command: &mut Command, folder: &TemporaryFolder, logs: &Logs, timeout: f64) -> Attempt<()> {
    const SIGKILL: i32 = 9;
    const SIGTERM: i32 = 15;
    let [stdout, stderr] = logs.0.each_ref().map(|file| file.try_clone().map_err(no_room));
    command.stdin(Stdio::null()).stdout(stdout?).stderr(stderr?);
    let program = command.get_program().to_string_lossy().into_owned();
    let ended = Supervised::start(command, folder).and_then(|solver| solver.wait(Duration::from_secs_f64(timeout)));
    let status = match ended.map_err(|cause| Failure::Failed(format!("`{program}` could not be started: {cause}")))? {
        Some(status) if status.success() => return Ok(()),
        Some(status) => status,
        None => {
            let reason = format!("the solver timed out after {timeout} s; raise `timeout` if it needs longer");
            return Err(Failure::Failed(logs.after(reason)));
        }
    };
    let [_, errors] = logs.ends();
    let says_no_memory = errors.lines().rev().take(5).any(|line| NO_MEMORY.iter().any(|words| line.contains(words)));
    let cure = "give it more memory, or run fewer at once with --threads";
    Err(match signal_of(status) {
        Some(SIGKILL) => {
            Failure::Interrupted(format!("the solver was killed ({status}), most likely for lack of memory; {cure}"))
        }
        Some(SIGTERM) => {
            Failure::Interrupted(format!("the solver was stopped from outside ({status}); repeat the command"))
        }
        _ if says_no_memory => Failure::Interrupted(format!("the solver ran out of memory ({status}); {cure}")),
        _ => Failure::Failed(logs.after(format!("the solver ended with {status}"))),
    })
}
