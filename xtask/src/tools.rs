//! Building and running other programs.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub enum Stop {
    Usage(String),
    Fault(String),
}

pub type Result<T> = std::result::Result<T, Stop>;

impl From<std::io::Error> for Stop {
    fn from(cause: std::io::Error) -> Self {
        Self::Fault(cause.to_string())
    }
}

/// The workspace that cargo runs this task in.
pub fn root() -> PathBuf {
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").into());
    Path::new(&manifest).parent().unwrap_or(Path::new(".")).to_owned()
}

/// Cargo's target folder, two above this program.
pub fn target() -> Result<PathBuf> {
    Ok(std::env::current_exe()?.ancestors().nth(2).unwrap_or(Path::new("target")).to_owned())
}

/// What a command prints, if it succeeds.
pub fn output(command: &mut Command) -> Result<String> {
    let fault = |command: &Command, cause: String| Stop::Fault(format!("{command:?} {cause}"));
    match command.stderr(Stdio::inherit()).output() {
        Ok(output) if output.status.success() => Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned()),
        Ok(output) => Err(fault(command, format!("ended with {}", output.status))),
        Err(cause) => Err(fault(command, format!("cannot be started: {cause}"))),
    }
}

/// The seconds that a command takes, if it succeeds. What it prints is shown only if it does not.
pub fn seconds_of(command: &mut Command) -> Result<f64> {
    let begun = Instant::now();
    match command.output()? {
        done if done.status.success() => Ok(begun.elapsed().as_secs_f64()),
        done => Err(Stop::Fault(format!("{command:?} has failed:\n{}", String::from_utf8_lossy(&done.stderr)))),
    }
}

/// Cargo, to be run in a workspace.
pub fn cargo(workspace: &Path) -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(workspace);
    cargo
}

/// Builds a program of a workspace for release, and gives its path.
pub fn build(workspace: &Path, target: &Path, program: &str) -> Result<PathBuf> {
    output(cargo(workspace).args(["build", "--release", "--bin", program, "--target-dir"]).arg(target))?;
    Ok(target.join("release").join(program).with_added_extension(std::env::consts::EXE_EXTENSION))
}

pub fn number(text: &str) -> Result<f64> {
    text.parse().map_err(|_| Stop::Fault(format!("`{text}` is no timing")))
}

/// The seconds for each cell of a workload.
pub fn time(probe: &Path, workload: &str, threads: usize) -> Result<f64> {
    number(&output(Command::new(probe).args([workload, &threads.to_string()]))?)
}

/// Times two things in turn, so that a drift of the machine hits both, and gives the pairs.
pub fn interleaved(rounds: usize, a: impl Fn() -> Result<f64>, b: impl Fn() -> Result<f64>) -> Result<Vec<[f64; 2]>> {
    (0..rounds).map(|round| if round % 2 == 0 { Ok([a()?, b()?]) } else { b().and_then(|b| Ok([a()?, b])) }).collect()
}

/// The value below which this share of the values lie.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

pub fn duration(seconds: f64) -> String {
    let (scale, unit) = [(1.0, "s"), (1e3, "ms"), (1e6, "µs")]
        .into_iter()
        .find(|(scale, _)| seconds * scale >= 1.0)
        .unwrap_or((1e9, "ns"));
    format!("{:.2} {unit}", seconds * scale)
}
