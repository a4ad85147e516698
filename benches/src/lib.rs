//! The workloads that `cargo bench` and `cargo xtask bench` time.

pub mod boltzmann;
pub mod equations;
mod kernels;
mod model;
pub mod models;

use imex_bgk::Collision;
use imex_schemes::Startup;
pub use model::{Model, Work};
use models::{Gases, MODELS};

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

/// `file` is a path in the repository.
fn study(file: &str) -> Work {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(file);
    Box::new(move || {
        let verdict = imex_studies::run_study(&file, folder.path()).expect("the study runs");
        assert_eq!(verdict, Some(imex_studies::Verdict::Pass));
        1
    })
}

/// The report card of a scheme that has this uniform order.
fn card(scheme: &'static str, order: f64) -> Work {
    let folder = tempfile::tempdir().expect("a temporary folder");
    Box::new(move || {
        let verdict = imex_studies::verify(scheme, order - 0.15, folder.path()).expect("the studies run");
        assert_eq!(verdict, Some(imex_studies::Verdict::Pass));
        1
    })
}

/// `studies design` with its defaults.
fn design(order: usize) -> Work {
    Box::new(move || {
        let brief = format!(r#"{{"order": {order}, "kind": "ck", "seed": 0}}"#);
        imex_studies::embedding::design(&brief, None).expect("the options are valid").expect("a pair is found");
        1
    })
}

/// The run of `baseline/bgk.c` at ε = 1e-3 with BDF3, with the paper's Δt/Δx.
fn baseline_run(cells: usize, steps: usize, substeps: usize) -> Work {
    let (mut model, startup) = (Gases::Line(cells).model(), Startup::Substeps(models::scheme("ars443"), substeps));
    let scheme = models::scheme("bdf3");
    Box::new(move || model.run(&scheme, &startup, steps))
}

/// Every workload.
pub fn workloads() -> Vec<Workload> {
    let mut all = vec![
        workload("kernel/weno", kernels::weno),
        workload("kernel/exp", kernels::exp),
        workload("kernel/formula", kernels::formula),
    ];
    for (name, build, steps) in MODELS {
        all.push(workload(&format!("step/{name}"), move || {
            let (mut model, scheme) = (build(), models::scheme("bdf3"));
            Box::new(move || model.run(&scheme, &Startup::Ramp, steps))
        }));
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
    for (cells, steps, substeps) in [(160, 368, 500), (640, 1472, 500), (1600, 368, 500), (6400, 1472, 500)] {
        all.push(workload(&format!("run/bgk-{cells}"), move || baseline_run(cells, steps, substeps)));
    }
    let large = [
        ("bgk", Gases::Line(6400), 1200),
        ("es-bgk", Gases::Monatomic(Collision::EsBgk(2.0 / 3.0), 3200), 400),
        ("shakhov", Gases::Monatomic(Collision::Shakhov(2.0 / 3.0), 3200), 400),
        ("hard-spheres", Gases::HardSpheres(6400), 400),
        ("boltzmann", Gases::Boltzmann(256), 100),
        ("2d2v", Gases::Plane(64), 200),
        ("3d3v", Gases::Box(16), 30),
    ];
    for (name, gas, steps) in large {
        all.push(workload(&format!("run/large-{name}"), move || {
            let (mut model, scheme) = (gas.model(), models::scheme("bdf3"));
            Box::new(move || model.run(&scheme, &Startup::Ramp, steps))
        }));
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
