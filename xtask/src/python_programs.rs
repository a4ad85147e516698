//! The Python programs that `cargo xtask bench --baseline` races against.

use crate::tools::{Result, Stop, number, output, root, target};
use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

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

/// The seconds of an evaluation of the Boltzmann operator in NumPy, if its result is ours.
pub fn numpy_boltzmann(python: &OsStr, probe: &Path, points: &str) -> Result<f64> {
    let report = output(Command::new(python).arg(root().join("benches/baseline/boltzmann.py")).arg(points))?;
    let (seconds, norm) = report.split_once(' ').unwrap_or_default();
    match (number(norm)? / number(&output(Command::new(probe).args(["boltzmann-norm", points]))?)? - 1.0).abs() {
        ..=BOLTZMANN_AGREES => number(seconds),
        gap => Err(Stop::Fault(format!("the two Boltzmann operators differ by {gap:.1e}"))),
    }
}
