//! `cargo xtask bench --baseline`: our speed as ratios, each taken in one run.

use crate::tools::{Result, Stop, build, duration, interleaved, number, output, quantile, root, target, time};
use std::ops::RangeInclusive;
use std::process::Command;

const ANY: RangeInclusive<f64> = 0.0..=f64::INFINITY;

type Timer<'a> = Box<dyn Fn() -> Result<f64> + 'a>;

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
            let dedalus = Box::new(move || number(&output(Command::new(&python).arg(&script).arg("--time-a-step"))?));
            rows.push(("Dedalus / linear step", dedalus, on(1, "step/linear"), at_least(300.0)));
        }
        None => println!("Set DEDALUS_PYTHON to a Python that has Dedalus to add its row."),
    }
    rows.retain(|row| row.0.contains(filter));
    if rows.is_empty() {
        return Err(Stop::Usage(format!("no row has `{filter}` in its name")));
    }
    println!("{:30}{:>12}{:>12}{:>9}  target", "first / second", "first", "second", "ratio");
    let mut held = true;
    for (name, first, second, range) in rows {
        let pairs = interleaved(3, first, second)?;
        let [first, second] = [0, 1].map(|side| quantile(pairs.iter().map(|pair| pair[side]), 0.5));
        let (ratio, wanted) = (
            first / second,
            if *range.start() > 0.0 { format!("≥ {}", range.start()) } else { format!("≤ {}", range.end()) },
        );
        let verdict = if range == ANY {
            String::new()
        } else {
            format!("{wanted} {}", if range.contains(&ratio) { "met" } else { "MISSED" })
        };
        println!("{name:30}{:>12}{:>12}{ratio:9.2}  {verdict}", duration(first), duration(second));
        held &= range.contains(&ratio);
    }
    Ok(held)
}
