//! The programs that `cargo xtask bench --baseline` races against.

use crate::tools::{Result, Stop, interleaved, number, output, quantile, root, target};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// The two Boltzmann operators take the same method, so their norms may differ only by this share.
const BOLTZMANN_AGREES: f64 = 1e-12;

/// The two KdV solutions, of height 3.6, may differ by this much. They take the data from different points, and the
/// modes beyond those that both hold have amplitudes under 1e-11.
const KDV_AGREES: f64 = 1e-8;

/// The seconds of a step of the KdV system in Dedalus, if its solution is ours.
pub fn dedalus_kdv(python: &OsStr, studies: &Path) -> Result<f64> {
    let (study, ours) = (root().join("studies/kdv-hyperbolic.yaml"), target()?.join("kdv/solution.csv"));
    output(
        Command::new(studies)
            .arg("solve")
            .arg(study)
            .args(["--case", "soliton", "--epsilon", "1e-3", "--out"])
            .arg(&ours),
    )?;
    let report = output(Command::new(python).arg(root().join("examples/dedalus/kdv.py")).arg(ours))?;
    let (seconds, gap) = report.split_once(' ').unwrap_or_default();
    match number(gap)? {
        gap @ ..=KDV_AGREES => {
            eprintln!("the two KdV solutions differ by at most {gap:.1e}");
            number(seconds)
        }
        gap => Err(Stop::Fault(format!("the two KdV solutions differ by {gap:.1e}"))),
    }
}

/// The faster build of `bgk.c`. On Intel's processors GCC stops at vectors of 256 bits unless it is told otherwise.
pub struct CProgram(PathBuf);

impl CProgram {
    pub fn build() -> Result<Self> {
        let widths: &[&[&str]] =
            if cfg!(target_arch = "x86_64") { &[&[], &["-mprefer-vector-width=512"]] } else { &[&[]] };
        let build = |(index, flags): (usize, &&[&str])| {
            let (program, mut compiler) = (
                target()?.join(format!("baseline-bgk-{index}")),
                Command::new(std::env::var_os("CC").unwrap_or("cc".into())),
            );
            let source = root().join("benches/baseline/bgk.c");
            output(
                compiler
                    .args(["-O3", "-march=native", "-ffast-math"])
                    .args(*flags)
                    .arg(source)
                    .arg("-o")
                    .arg(&program)
                    .arg("-lm"),
            )?;
            Ok(program)
        };
        let mut builds = widths.iter().enumerate().map(build).map(|path| path.map(Self)).collect::<Result<Vec<_>>>()?;
        if let [narrow, wide] = &builds[..] {
            // The choice is made once. The lesser of two times in every round would count the noise as speed.
            let time = |build: &Self| in_report(&build.run("160", "368", "100")?);
            let pairs = interleaved(11, || time(narrow), || time(wide))?;
            if quantile(pairs.iter().map(|[narrow, wide]| wide / narrow), 0.5) < 1.0 {
                builds.reverse();
            }
        }
        Ok(builds.swap_remove(0))
    }

    fn run(&self, cells: &str, steps: &str, substeps: &str) -> Result<String> {
        output(Command::new(&self.0).args(["3", "1e-3", cells, steps, substeps]))
    }

    /// The seconds for each value and stage of a run with BDF3.
    pub fn per_value(&self, cells: &str, steps: &str) -> Result<f64> {
        in_report(&self.run(cells, steps, "500")?)
    }

    /// The seconds of its whole process.
    pub fn whole(&self, cells: &str, steps: &str) -> Result<f64> {
        let begun = Instant::now();
        self.run(cells, steps, "500").map(|_| begun.elapsed().as_secs_f64())
    }
}

/// The seconds for each value and stage that the C program reports.
fn in_report(report: &str) -> Result<f64> {
    Ok(1e-9 * number(report.split(" ns").next().and_then(|start| start.rsplit(' ').next()).unwrap_or_default())?)
}

/// The seconds of an evaluation of the Boltzmann operator in NumPy, if its result is ours.
pub fn numpy_boltzmann(python: &OsStr, probe: &Path, points: &str) -> Result<f64> {
    let report = output(Command::new(python).arg(root().join("benches/baseline/boltzmann.py")).arg(points))?;
    let (seconds, norm) = report.split_once(' ').unwrap_or_default();
    match (number(norm)? / number(&output(Command::new(probe).args(["boltzmann-norm", points]))?)? - 1.0).abs() {
        ..=BOLTZMANN_AGREES => number(seconds),
        gap => Err(Stop::Fault(format!("the two Boltzmann operators differ by {gap:.1e}"))),
    }
}
