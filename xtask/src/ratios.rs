//! `cargo xtask bench --baseline`: our speed as ratios, each taken in one run.

use crate::baselines::{CProgram, dedalus_kdv, numpy_boltzmann};
use crate::tools::{Result, Stop, build, duration, interleaved, number, output, quantile, root, target, time};
use std::ops::RangeInclusive;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const ANY: RangeInclusive<f64> = 0.0..=f64::INFINITY;

/// A ratio within this share of its target, on either side, is timed more often.
const NEAR: f64 = 0.2;

type Timer<'a> = Box<dyn Fn() -> Result<f64> + 'a>;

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

/// The seconds that `studies solve` takes on one thread for the paper's finest BGK run, which has 640 cells and 1472 steps.
fn solve(studies: &Path) -> Result<f64> {
    let (mut command, out, begun) = (Command::new(studies), target()?.join("bgk/solution.csv"), Instant::now());
    command.env("RAYON_NUM_THREADS", "1").arg("solve").arg(root().join("studies/bgk.yaml"));
    output(command.args(["--case", "bdf3", "--epsilon", "1e-3", "--level", "6", "--out"]).arg(out))?;
    Ok(begun.elapsed().as_secs_f64())
}

pub fn table(filter: &str) -> Result<bool> {
    let (probe, baseline) = (&build(&root(), &target()?, "probe")?, &CProgram::build()?);
    let c = |cells: &'static str, steps: &'static str| -> Timer { Box::new(move || baseline.per_value(cells, steps)) };
    let on = |threads: usize, workload: &'static str| -> Timer { Box::new(move || time(probe, workload, threads)) };
    let avx2 = |workload: &'static str| -> Timer {
        Box::new(move || number(&output(Command::new(probe).env("IMEX_SIMD", "avx2").args([workload, "1"]))?))
    };
    let (studies, pairs) = (&build(&root(), &target()?, "studies")?, &target()?.join("pairs.yaml"));
    std::fs::write(pairs, output(Command::new(probe).arg("pairs-study"))?)?;
    let numpy = &std::env::var_os("NUMPY_PYTHON").unwrap_or("python3".into());
    let at_least = |least: f64| least..=f64::INFINITY;
    let mut rows: Vec<(&str, Timer, Timer, RangeInclusive<f64>)> = vec![
        ("C / BGK, 160 cells", c("160", "368"), on(1, "run/bgk-160"), at_least(3.0)),
        ("C / BGK, 640 cells", c("640", "1472"), on(1, "run/bgk-640"), at_least(4.0)),
        (
            "C / BGK, 640 cells, process",
            Box::new(|| baseline.whole("640", "1472")),
            Box::new(|| solve(studies)),
            at_least(4.0),
        ),
        ("BGK, 1600 / 160 cells", on(1, "run/bgk-1600"), on(1, "run/bgk-160"), 0.0..=1.5),
        ("BGK, 6400 / 640 cells", on(1, "run/bgk-6400"), on(1, "run/bgk-640"), 0.0..=1.5),
        ("study, 1 / 2 threads", on(1, "run/nonlinear-study"), on(2, "run/nonlinear-study"), at_least(1.8)),
        ("custom / built-in study", on(1, "run/custom-study"), on(1, "run/nonlinear-study"), 0.0..=4.0),
        ("verify ars443 / study", on(2, "run/verify-ars443"), on(2, "run/nonlinear-study"), 0.0..=1.0),
        ("verify bhr553 / study", on(2, "run/verify-bhr553"), on(2, "run/nonlinear-study"), 0.0..=1.0),
        ("design, order 4 / 10 s", on(1, "run/design-4"), Box::new(|| Ok(10.0)), 0.0..=1.0),
        ("design, order 5 / 2 minutes", on(1, "run/design-5"), Box::new(|| Ok(120.0)), 0.0..=1.0),
        ("design, order 4 / study", on(1, "run/design-4"), on(1, "run/nonlinear-study"), ANY),
        ("KdV, 8191 / 511 modes, N log N", on(1, "run/kdv-8191"), on(1, "run/kdv-511"), 0.0..=2.0),
        ("60 / 6 variables in pairs", on(1, "run/pairs-60"), on(1, "run/pairs-6"), 0.0..=15.0),
        (
            "estimate / run, 60 variables",
            Box::new(|| estimate(studies, pairs)),
            Box::new(|| run(studies, pairs)),
            1.0 / 3.0..=3.0,
        ),
        ("monatomic / 1D BGK step", on(1, "step/bgk-monatomic"), on(1, "step/bgk"), ANY),
        ("ES-BGK / 1D BGK step", on(1, "step/es-bgk"), on(1, "step/bgk"), 0.0..=3.0),
        ("Shakhov / 1D BGK step", on(1, "step/shakhov"), on(1, "step/bgk"), 0.0..=3.0),
        ("2D2V / 1D BGK step", on(1, "step/2d2v"), on(1, "step/bgk"), 0.0..=2.4),
        ("3D3V / 1D BGK step", on(1, "step/3d3v"), on(1, "step/bgk"), ANY),
        ("FFTs / Boltzmann, 32 points", on(1, "run/boltzmann-ffts-32"), on(1, "kernel/boltzmann-32"), at_least(0.5)),
        ("FFTs / Boltzmann, 64 points", on(1, "run/boltzmann-ffts-64"), on(1, "kernel/boltzmann-64"), at_least(0.5)),
        ("BGK cell / peak operation", on(1, "run/bgk-160"), on(1, "run/peak"), ANY),
        ("WENO face / peak operation", on(1, "kernel/weno"), on(1, "run/peak"), ANY),
    ];
    for (name, workload) in [
        ("BGK run, 1 / 2 threads", "run/large-bgk"),
        ("ES-BGK run, 1 / 2 threads", "run/large-es-bgk"),
        ("Shakhov run, 1 / 2 threads", "run/large-shakhov"),
        ("varying τ run, 1 / 2 threads", "run/large-hard-spheres"),
        ("Boltzmann run, 1 / 2 threads", "run/large-boltzmann"),
        ("2D2V run, 1 / 2 threads", "run/large-2d2v"),
        ("3D3V run, 1 / 2 threads", "run/large-3d3v"),
    ] {
        rows.push((name, on(1, workload), on(2, workload), at_least(1.7)));
    }
    if Command::new(numpy).args(["-c", "import numpy"]).output().is_ok_and(|done| done.status.success()) {
        for (name, points, workload) in [
            ("NumPy / Boltzmann, 32 points", "32", "kernel/boltzmann-32"),
            ("NumPy / Boltzmann, 64 points", "64", "kernel/boltzmann-64"),
        ] {
            rows.push((name, Box::new(move || numpy_boltzmann(numpy, probe, points)), on(1, workload), at_least(3.0)));
        }
    } else {
        println!("Set NUMPY_PYTHON to a Python that has NumPy to add its rows.");
    }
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
        let medians = |pairs: &[[f64; 2]]| [0, 1].map(|side| quantile(pairs.iter().map(|pair| pair[side]), 0.5));
        let mut pairs = interleaved(3, &first, &second)?;
        let [rough_first, rough_second] = medians(&pairs);
        if [range.start(), range.end()].iter().any(|&bound| (rough_first / rough_second / bound - 1.0).abs() < NEAR) {
            pairs.extend(interleaved(8, first, second)?);
        }
        let [first, second] = medians(&pairs);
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
