//! The workloads that `cargo bench` and `cargo xtask bench` time.

pub mod boltzmann;
pub mod equations;
mod kernels;
pub mod models;
mod work;

use imex_studies::trial::Trial;
use models::{Cells, Gases, MODELS, whole_run};
use std::path::{Path, PathBuf};
use work::whole;
pub use work::{Done, Work, repeated};

/// A named piece of work. Preparing it is not timed.
pub struct Workload {
    /// `kernel/…`, `step/…` and `study/…` are tracked; `run/…` are long, for the table of ratios.
    pub name: String,
    /// Sets the work up.
    pub prepare: Box<dyn Fn() -> Work + Send + Sync>,
}

fn workload(name: &str, prepare: impl Fn() -> Work + Send + Sync + 'static) -> Workload {
    Workload { name: name.into(), prepare: Box::new(prepare) }
}

fn in_repository(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(file)
}

/// The study in a file of the repository.
pub fn trial(file: &str) -> Trial {
    Trial::new(&std::fs::read_to_string(in_repository(file)).expect("the study exists")).expect("the study is valid")
}

fn study(file: &str) -> Work {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = in_repository(file);
    whole(move || {
        let verdict = imex_studies::run_study(&file, folder.path()).expect("the study runs");
        assert_eq!(verdict, Some(imex_studies::Verdict::Pass));
        1
    })
}

/// The report card of a scheme that has this uniform order.
fn card(scheme: &'static str, order: f64) -> Work {
    let folder = tempfile::tempdir().expect("a temporary folder");
    whole(move || {
        let verdict = imex_studies::verify(scheme, order - 0.15, folder.path()).expect("the studies run");
        assert_eq!(verdict, Some(imex_studies::Verdict::Pass));
        1
    })
}

/// `studies design` with its defaults.
fn design(order: usize) -> Work {
    whole(move || {
        let brief = format!(r#"{{"order": {order}, "kind": "ck", "seed": 0}}"#);
        imex_studies::embedding::design(&brief, None).expect("the options are valid").expect("a pair is found");
        1
    })
}

/// The paper's BGK run with BDF3 on a grid that its study does not have, with the same Δt/Δx.
fn on_finer_grid(cells: usize, steps: usize) -> Work {
    let keys = "startup: {scheme: ars443, substeps: 500}\nconsistency: 1\ncases: [{scheme: bdf3}]";
    whole_run(Gases::Line(cells).setting().trial(&[steps], keys), 0, 0, Cells::Values)
}

/// Every workload.
pub fn workloads() -> Vec<Workload> {
    let mut all = vec![
        workload("kernel/weno", kernels::weno),
        workload("kernel/exp", kernels::exp),
        workload("kernel/formula", kernels::formula),
    ];
    for (name, setting, steps) in MODELS {
        all.push(workload(&format!("step/{name}"), move || setting().steps(steps)));
    }
    let studies = [
        ("study/linear", "studies/linear.yaml"),
        ("study/nonlinear", "crates/studies/tests/fixed-levels/nonlinear.yaml"),
        ("study/bgk", "crates/studies/tests/fixed-levels/bgk.yaml"),
        ("run/nonlinear-study", "studies/nonlinear.yaml"),
        ("run/custom-study", "studies/nonlinear-as-custom.yaml"),
    ];
    all.extend(studies.map(|(name, file)| workload(name, move || study(file))));
    for (scheme, order) in [("ars443", 2.0), ("bhr553", 3.0)] {
        all.push(workload(&format!("run/verify-{scheme}"), move || card(scheme, order)));
    }
    all.extend([4, 5].map(|order| workload(&format!("run/design-{order}"), move || design(order))));
    for (cells, level) in [(160, 4), (640, 6)] {
        let bdf3 = move || whole_run(trial("studies/bgk.yaml"), 1, level, Cells::Values);
        all.push(workload(&format!("run/bgk-{cells}"), bdf3));
    }
    for (cells, steps) in [(1600, 368), (6400, 1472)] {
        all.push(workload(&format!("run/bgk-{cells}"), move || on_finer_grid(cells, steps)));
    }
    all.push(workload("run/ode", || whole_run(trial("benches/studies/ode.yaml"), 0, 3, Cells::One)));
    let large = [
        ("bgk", Gases::Line(6400), 1200),
        ("es-bgk", Gases::Monatomic("es-bgk", 3200), 400),
        ("shakhov", Gases::Monatomic("shakhov", 3200), 400),
        ("hard-spheres", Gases::HardSpheres(6400), 400),
        ("boltzmann", Gases::Boltzmann(256), 100),
        ("2d2v", Gases::Plane(64), 200),
        ("3d3v", Gases::Box(16), 30),
    ];
    for (name, gas, steps) in large {
        all.push(workload(&format!("run/large-{name}"), move || gas.setting().steps(steps)));
    }
    for points in [32, 64] {
        all.push(workload(&format!("kernel/boltzmann-{points}"), move || boltzmann::operator(points)));
        all.push(workload(&format!("run/boltzmann-ffts-{points}"), move || boltzmann::transforms(points)));
    }
    all.push(workload("run/kdv", || equations::kdv(127, false)));
    all.extend([511, 8191].map(|modes| workload(&format!("run/kdv-{modes}"), move || equations::kdv(modes, true))));
    all.extend([6, 60].map(|count| workload(&format!("run/pairs-{count}"), move || equations::pairs(count))));
    all.push(workload("run/peak", kernels::peak));
    all
}
