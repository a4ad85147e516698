//! Times one workload for `cargo xtask bench`.
//!
//! `probe` lists the workloads. `probe NAME THREADS` prints the least seconds for each cell over a few tries.
//! `probe pairs-study` prints the study of `run/pairs-60`, and `probe boltzmann-norm POINTS` the norm of that operator.

use std::process::ExitCode;
use std::time::Instant;

/// Tries go on for this many seconds. The least time is the one that other processes disturbed least.
const PATIENCE: f64 = 0.15;

fn main() -> ExitCode {
    let (arguments, workloads): (Vec<String>, _) = (std::env::args().skip(1).collect(), imex_benches::workloads());
    if arguments == ["pairs-study"] {
        print!("{}", imex_benches::equations::pairs_study(60));
        return ExitCode::SUCCESS;
    }
    let [name, threads] = &arguments[..] else {
        workloads.iter().for_each(|workload| println!("{}", workload.name));
        return ExitCode::SUCCESS;
    };
    if let ("boltzmann-norm", Ok(points)) = (name.as_str(), threads.parse()) {
        println!("{:e}", imex_benches::boltzmann::norm(points));
        return ExitCode::SUCCESS;
    }
    let pool =
        threads.parse().ok().and_then(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok());
    let Some((workload, pool)) = workloads.iter().find(|workload| workload.name == *name).zip(pool) else {
        eprintln!("usage: probe [NAME THREADS]");
        return ExitCode::from(2);
    };
    pool.install(|| {
        let (mut work, begun, mut least) = ((workload.prepare)(), Instant::now(), f64::INFINITY);
        while least.is_infinite() || begun.elapsed().as_secs_f64() < PATIENCE {
            let (start, mut cells) = (Instant::now(), 0);
            while start.elapsed().as_secs_f64() < 1e-3 {
                cells += work();
            }
            least = least.min(start.elapsed().as_secs_f64() / cells as f64);
        }
        println!("{least:e}");
    });
    ExitCode::SUCCESS
}
