//! Times one workload for `cargo xtask bench`.
//!
//! `probe` lists the workloads, and `probe NAME THREADS` prints the least seconds for each cell over a few tries. The other
//! commands print what a baseline is compared with.

use imex_benches::models::EPSILON;
use imex_benches::{Workload, boltzmann, equations, repeated, trial, workloads};
use std::process::ExitCode;
use std::time::Instant;

/// Tries go on for this many seconds. The least time is the one that other processes disturbed least.
const PATIENCE: f64 = 0.15;
/// A try lasts at least this long, beside which reading the clock takes no time.
const SHORTEST_TRY: f64 = 1e-3;
const USAGE: &str =
    "usage: probe [NAME THREADS | instruction-sets | pairs-study | ode-solution | boltzmann-norm POINTS]";

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    match answer(&Vec::from_iter(arguments.iter().map(String::as_str))) {
        Some(answer) => println!("{answer}"),
        None => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}

fn answer(arguments: &[&str]) -> Option<String> {
    Some(match arguments {
        [] => Vec::from_iter(workloads().into_iter().map(|workload| workload.name)).join("\n"),
        ["instruction-sets"] => {
            Vec::from_iter(imex_schemes::simd::instruction_sets().iter().map(|set| set.0)).join(" ")
        }
        ["pairs-study"] => equations::pairs_study(60),
        ["ode-solution"] => {
            let fields = trial("benches/studies/ode.yaml").run(0, EPSILON, 3).ok()?.fields;
            Vec::from_iter(fields.concat().iter().map(f64::to_string)).join(" ")
        }
        ["boltzmann-norm", points] => format!("{:e}", boltzmann::norm(points.parse().ok()?)),
        [name, threads] => {
            let workload = workloads().into_iter().find(|workload| workload.name == *name)?;
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.parse().ok()?).build().ok()?;
            format!("{:e}", pool.install(|| least_time(&workload)))
        }
        _ => return None,
    })
}

fn least_time(workload: &Workload) -> f64 {
    let mut work = (workload.prepare)();
    let (begun, mut least, mut calls) = (Instant::now(), f64::INFINITY, 1);
    while least.is_infinite() || begun.elapsed().as_secs_f64() < PATIENCE {
        match repeated(&mut work, calls) {
            (..SHORTEST_TRY, _) => calls *= 2,
            (seconds, cells) => least = least.min(seconds / cells as f64),
        }
    }
    least
}
