//! The C programs that `cargo xtask bench --baseline` races against. Each is built when it is first timed.

use crate::tools::{Result, Stop, interleaved, number, output, quantile, root, seconds_of, target};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::process::Command;

const OPTIMISED: [&str; 3] = ["-O3", "-march=native", "-ffast-math"];
const OF_ARKODE: [&str; 4] =
    ["-lsundials_arkode", "-lsundials_nvecserial", "-lsundials_sunmatrixdense", "-lsundials_sunlinsoldense"];
/// The solutions of the ODE take the same steps, and so may differ only by this much rounding.
const ODE_AGREES: f64 = 1e-10;

/// Builds a file of `benches/baseline` as the program of this `name`.
fn compile(source: &str, name: &str, flags: &[&str]) -> Result<PathBuf> {
    let (program, source) = (target()?.join(format!("baseline-{name}")), root().join("benches/baseline").join(source));
    let mut compiler = Command::new(std::env::var_os("CC").unwrap_or("cc".into()));
    match compiler.args(OPTIMISED).arg(source).arg("-o").arg(&program).args(flags).arg("-lm").output() {
        Ok(done) if done.status.success() => Ok(program),
        Ok(done) => Err(Stop::Fault(format!("{compiler:?} has failed:\n{}", String::from_utf8_lossy(&done.stderr)))),
        Err(cause) => {
            Err(Stop::Fault(format!("{compiler:?} cannot be started: {cause}; install a C compiler, or set CC")))
        }
    }
}

/// `bgk.c`, held to one instruction set.
pub struct Bgk<'a> {
    instruction_set: &'a str,
    program: OnceCell<PathBuf>,
}

impl<'a> Bgk<'a> {
    pub fn new(instruction_set: &'a str) -> Self {
        Self { instruction_set, program: OnceCell::new() }
    }

    fn build(&self) -> Result<PathBuf> {
        match self.instruction_set {
            "avx2" => compile("bgk.c", "bgk-avx2", &["-mno-avx512f", "-mprefer-vector-width=256"]),
            // GCC stops at vectors of 256 bits unless it is told otherwise, and either width may be the faster.
            "avx512" => {
                let (narrow, wide) =
                    (compile("bgk.c", "bgk", &[])?, compile("bgk.c", "bgk-512", &["-mprefer-vector-width=512"])?);
                // The choice is made once. The lesser of two times in every round would count the noise as speed.
                let time = |program: &Path| per_value(Command::new(program).args(["3", "1e-3", "160", "368", "100"]));
                let pairs = interleaved(11, || time(&narrow), || time(&wide))?;
                Ok(if quantile(pairs.iter().map(|[narrow, wide]| wide / narrow), 0.5) < 1.0 { wide } else { narrow })
            }
            _ => compile("bgk.c", "bgk", &[]),
        }
    }

    /// The paper's run with BDF3 at ε = 1e-3.
    pub fn command(&self, cells: &str, steps: &str) -> Result<Command> {
        let program = self.program.get().cloned().map_or_else(|| self.build(), Ok)?;
        let mut command = Command::new(self.program.get_or_init(|| program));
        command.args(["3", "1e-3", cells, steps, "500"]);
        Ok(command)
    }
}

/// The seconds for each value and stage that `bgk.c` reports.
pub fn per_value(command: &mut Command) -> Result<f64> {
    let report = output(command)?;
    Ok(1e-9 * number(report.split(" ns").next().and_then(|start| start.rsplit(' ').next()).unwrap_or_default())?)
}

/// A program for the ODE of `benches/studies/ode.yaml`.
pub struct Ode(PathBuf);

impl Ode {
    /// The steps of that study's finest run, and the stages of each.
    pub const STEPS: usize = 100_000;
    const STAGES: usize = 4;

    pub fn by_hand() -> Result<Self> {
        compile("ode.c", "ode", &[]).map(Self)
    }

    /// Fails unless SUNDIALS is installed.
    pub fn by_arkode() -> Result<Self> {
        // From version 7 on, its core is a library of its own.
        let with_core = || compile("arkode.c", "arkode", &[&OF_ARKODE[..], &["-lsundials_core"]].concat());
        compile("arkode.c", "arkode", &OF_ARKODE).or_else(|_| with_core()).map(Self)
    }

    fn command(&self, epsilon: f64, steps: usize) -> Command {
        let mut command = Command::new(&self.0);
        command.args([format!("{epsilon:e}"), steps.to_string()]);
        command
    }

    /// The seconds of a run, less those of starting the process.
    pub fn seconds(&self, epsilon: f64, steps: usize) -> Result<f64> {
        Ok(seconds_of(&mut self.command(epsilon, steps))? - self.seconds_to_start()?)
    }

    fn seconds_to_start(&self) -> Result<f64> {
        seconds_of(&mut self.command(1.0, 10))
    }

    /// The seconds of a stage of the finest run at ε = 1e-3, if its solution is ours.
    pub fn per_stage(&self, probe: &Path) -> Result<f64> {
        let values = |command: &mut Command| output(command)?.split(' ').map(number).collect::<Result<Vec<f64>>>();
        let (theirs, ours) =
            (values(&mut self.command(1e-3, Self::STEPS))?, values(Command::new(probe).arg("ode-solution"))?);
        if theirs.len() == ours.len() && theirs.iter().zip(&ours).all(|(a, b)| (a - b).abs() <= ODE_AGREES) {
            return Ok(self.seconds(1e-3, Self::STEPS)? / (Self::STAGES * Self::STEPS) as f64);
        }
        Err(Stop::Fault(format!("{} gives {theirs:?}, and we give {ours:?}", self.0.display())))
    }
}
