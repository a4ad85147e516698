//! `cargo bench`: each kernel, each model's step and whole studies, on one thread, in cells per second.

use criterion::{Criterion, SamplingMode, Throughput};
use std::time::Duration;

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().expect("no pool exists yet");
    let brief = Criterion::default().warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(2));
    let mut criterion = brief.sample_size(10).configure_from_args();
    for workload in imex_benches::workloads() {
        let Some((kind, name)) = workload.name.split_once('/').filter(|(kind, _)| *kind != "run") else { continue };
        let (mut work, mut group) = ((workload.prepare)(), criterion.benchmark_group(kind));
        if kind != "study" {
            group.throughput(Throughput::Elements(work().cells));
        }
        let mut time = |calls: u64| Duration::from_secs_f64(imex_benches::repeated(&mut work, calls).0);
        group.sampling_mode(SamplingMode::Flat).bench_function(name, |bencher| bencher.iter_custom(&mut time));
    }
    criterion.final_summary();
}
