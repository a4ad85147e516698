//! `cargo xtask bench --baseline`: our speed as ratios, each taken in one run.

use crate::tools::{Result, Stop, build, duration, interleaved, number, output, quantile, root, target, time};
use std::ffi::OsStr;
use std::ops::RangeInclusive;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const ANY: RangeInclusive<f64> = 0.0..=f64::INFINITY;

type Timer<'a> = Box<dyn Fn() -> Result<f64> + 'a>;

/// The two KdV solutions, of height 3.6, may differ by this much. They take the data from different points, and the
/// modes beyond those that both hold have amplitudes under 1e-11.
const KDV_AGREES: f64 = 1e-8;

/// The seconds that `studies check` foresees.
fn estimate(studies: &Path, study: &Path) -> Result<f64> {
    let plan = output(Command::new(studies).arg("check").arg(study))?;
    number(plan.split("roughly ").nth(1).and_then(|rest| rest.split(' ').next()).unwrap_or_default())
}

/// The seconds that `studies run` takes on one thread.
fn run(studies: &Path, study: &Path) -> Result<f64> {
    let (mut command, begun) = (Command::new(studies), Instant::now());
    let quiet =
        command.arg("run").arg(study).args(["--fresh", "--threads", "1", "--out"]).arg(study.with_extension(""));
    match quiet.output()? {
        done if done.status.success() => Ok(begun.elapsed().as_secs_f64()),
        done => Err(Stop::Fault(String::from_utf8_lossy(&done.stderr).into())),
    }
}

/// The seconds of a step of the KdV system in Dedalus, if its solution is ours.
fn dedalus_kdv(python: &OsStr, studies: &Path) -> Result<f64> {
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

pub fn table(filter: &str) -> Result<bool> {
    let (probe, baseline) = (&build(&root(), &target()?, "probe")?, &target()?.join("baseline-bgk"));
    let mut compiler = Command::new(std::env::var_os("CC").unwrap_or("cc".into()));
    output(
        compiler
            .args(["-O3", "-march=native", "-ffast-math"])
            .arg(root().join("benches/baseline/bgk.c"))
            .arg("-o")
            .arg(baseline)
            .arg("-lm"),
    )?;
    let c = |cells: &'static str, steps: &'static str| -> Timer {
        Box::new(move || {
            let report = output(Command::new(baseline).args(["3", "1e-3", cells, steps, "500"]))?;
            Ok(1e-9
                * number(report.split(" ns").next().and_then(|start| start.rsplit(' ').next()).unwrap_or_default())?)
        })
    };
    let on = |threads: usize, workload: &'static str| -> Timer { Box::new(move || time(probe, workload, threads)) };
    let avx2 = |workload: &'static str| -> Timer {
        Box::new(move || number(&output(Command::new(probe).env("IMEX_SIMD", "avx2").args([workload, "1"]))?))
    };
    let (studies, pairs) = (&build(&root(), &target()?, "studies")?, &target()?.join("pairs.yaml"));
    std::fs::write(pairs, output(Command::new(probe).arg("pairs-study"))?)?;
    let at_least = |least: f64| least..=f64::INFINITY;
    let mut rows: Vec<(&str, Timer, Timer, RangeInclusive<f64>)> = vec![
        ("C / BGK, 160 cells", c("160", "368"), on(1, "run/bgk-160"), at_least(3.0)),
        ("C / BGK, 640 cells", c("640", "1472"), on(1, "run/bgk-640"), at_least(3.0)),
        ("BGK, 1600 / 160 cells", on(1, "run/bgk-1600"), on(1, "run/bgk-160"), 0.0..=1.5),
        ("BGK, 6400 / 640 cells", on(1, "run/bgk-6400"), on(1, "run/bgk-640"), 0.0..=1.5),
        ("study, 1 / 2 threads", on(1, "run/nonlinear-study"), on(2, "run/nonlinear-study"), at_least(1.8)),
        ("2D2V run, 1 / 2 threads", on(1, "run/2d2v"), on(2, "run/2d2v"), at_least(1.7)),
        ("custom / built-in study", on(1, "run/custom-study"), on(1, "run/nonlinear-study"), 0.0..=4.0),
        ("verify ars443 / study", on(2, "run/verify-ars443"), on(2, "run/nonlinear-study"), 0.0..=1.0),
        ("verify bhr553 / study", on(2, "run/verify-bhr553"), on(2, "run/nonlinear-study"), 0.0..=1.0),
        ("KdV, 8191 / 511 modes, N log N", on(1, "run/kdv-8191"), on(1, "run/kdv-511"), 0.0..=2.0),
        ("60 / 6 variables in pairs", on(1, "run/pairs-60"), on(1, "run/pairs-6"), 0.0..=15.0),
        (
            "estimate / run, 60 variables",
            Box::new(|| estimate(studies, pairs)),
            Box::new(|| run(studies, pairs)),
            1.0 / 3.0..=3.0,
        ),
        ("monatomic / 1D BGK step", on(1, "step/bgk-monatomic"), on(1, "step/bgk"), ANY),
        ("ES-BGK / 1D BGK step", on(1, "step/es-bgk"), on(1, "step/bgk"), ANY),
        ("Shakhov / 1D BGK step", on(1, "step/shakhov"), on(1, "step/bgk"), ANY),
        ("BGK cell / peak operation", on(1, "run/bgk-160"), on(1, "run/peak"), ANY),
        ("WENO face / peak operation", on(1, "kernel/weno"), on(1, "run/peak"), ANY),
    ];
    if cfg!(target_arch = "x86_64") {
        rows.push(("C / BGK with AVX2, 160 cells", c("160", "368"), avx2("run/bgk-160"), ANY));
    }
    match std::env::var_os("DEDALUS_PYTHON") {
        Some(python) => {
            let script = root().join("examples/dedalus/solver.py");
            let interpreter = python.clone();
            let dedalus =
                Box::new(move || number(&output(Command::new(&interpreter).arg(&script).arg("--time-a-step"))?));
            rows.push(("Dedalus / linear step", dedalus, on(1, "step/linear"), at_least(300.0)));
            rows.push((
                "Dedalus / KdV step",
                Box::new(move || dedalus_kdv(&python, studies)),
                on(1, "run/kdv"),
                at_least(20.0),
            ));
        }
        None => println!("Set DEDALUS_PYTHON to a Python that has Dedalus to add its rows."),
    }
    rows.retain(|row| row.0.contains(filter));
    if rows.is_empty() {
        return Err(Stop::Usage(format!("no row has `{filter}` in its name")));
    }
    println!("{:32}{:>12}{:>12}{:>9}  target", "first / second", "first", "second", "ratio");
    let mut held = true;
    for (name, first, second, range) in rows {
        let pairs = interleaved(3, first, second)?;
        let [first, second] = [0, 1].map(|side| quantile(pairs.iter().map(|pair| pair[side]), 0.5));
        let ratio = first / second;
        let wanted = match (*range.start(), *range.end()) {
            (least, f64::INFINITY) => format!("≥ {least}"),
            (0.0, most) => format!("≤ {most}"),
            (least, most) => format!("{least:.2} to {most}"),
        };
        let verdict = if range == ANY {
            String::new()
        } else {
            format!("{wanted} {}", if range.contains(&ratio) { "met" } else { "MISSED" })
        };
        println!("{name:32}{:>12}{:>12}{ratio:9.2}  {verdict}", duration(first), duration(second));
        held &= range.contains(&ratio);
    }
    Ok(held)
}
