//! The rows of `cargo xtask bench --baseline`: what is timed against what, and the target of each ratio.

use crate::c_programs::{Bgk, Ode, per_value};
use crate::python_programs::{dedalus_kdv, numpy_boltzmann};
use crate::regression::build_revision;
use crate::tools::{Result, build, number, output, root, seconds_of, target, time};
use std::cell::OnceCell;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::rc::Rc;

/// How many times as fast as C the BGK solver is to be, with each instruction set.
const BGK_OVER_C: [(&str, f64); 3] = [("avx512", 4.0), ("avx2", 3.6), ("neon", 2.0)];
/// The release whose report card is raced.
const RELEASE: &str = "2000fb8";

pub const ANY: RangeInclusive<f64> = 0.0..=f64::INFINITY;

pub type Timer<'a> = Box<dyn Fn() -> Result<f64> + 'a>;

pub struct Row<'a> {
    pub name: String,
    pub first: Timer<'a>,
    pub second: Timer<'a>,
    pub target: RangeInclusive<f64>,
    /// Whether it belongs to the subset that `--quick` takes.
    pub is_quick: bool,
}

fn row<'a>(name: impl Into<String>, first: Timer<'a>, second: Timer<'a>, target: RangeInclusive<f64>) -> Row<'a> {
    Row { name: name.into(), first, second, target, is_quick: false }
}

fn quick(row: Row) -> Row {
    Row { is_quick: true, ..row }
}

fn at_least(least: f64) -> RangeInclusive<f64> {
    least..=f64::INFINITY
}

/// Our programs, and the baseline that most rows need.
pub struct Programs {
    probe: PathBuf,
    studies: PathBuf,
    ode: Ode,
}

impl Programs {
    pub fn build() -> Result<Self> {
        let ours = |program: &str| build(&root(), &target()?, program);
        Ok(Self { probe: ours("probe")?, studies: ours("studies")?, ode: Ode::by_hand()? })
    }

    /// Every row that this machine can time, and what it lacks for the others.
    pub fn rows(&self) -> Result<(Vec<Row<'_>>, Vec<&'static str>)> {
        let (mut rows, mut lacking) = (self.of_equations(), Vec::new());
        match Ode::by_arkode() {
            Ok(arkode) => {
                let theirs = Box::new(move || arkode.per_stage(&self.probe));
                rows.insert(1, quick(row("ARKODE / typed-in ODE", theirs, self.on(1, "run/ode"), at_least(1.0))));
            }
            Err(_) => lacking.push("Install SUNDIALS (on Debian, libsundials-dev) to add the row of ARKODE."),
        }
        let mut git = Command::new("git");
        match git.current_dir(root()).args(["cat-file", "-e", RELEASE]).output().is_ok_and(|done| done.status.success())
        {
            true => rows.push(self.of_release()),
            false => lacking.push("Take a clone with its whole history to race the report card of the last release."),
        }
        let instruction_sets = output(Command::new(&self.probe).arg("instruction-sets"))?;
        for (set, least) in BGK_OVER_C.into_iter().filter(|(set, _)| instruction_sets.split(' ').any(|own| own == *set))
        {
            rows.extend(self.of_instruction_set(set, least));
        }
        rows.extend(self.of_gases().into_iter().chain(self.of_studies()));
        match self.of_numpy() {
            Some(more) => rows.extend(more),
            None => lacking.push("Set NUMPY_PYTHON to a Python that has NumPy to add its rows."),
        }
        match self.of_dedalus() {
            Some(more) => rows.extend(more),
            None => lacking.push("Set DEDALUS_PYTHON to a Python that has Dedalus to add its rows."),
        }
        Ok((rows, lacking))
    }

    /// A workload of the probe, on this many threads.
    fn on(&self, threads: usize, workload: &str) -> Timer<'_> {
        let workload = workload.to_owned();
        Box::new(move || time(&self.probe, &workload, threads))
    }

    /// All that `studies run` does, on one thread.
    fn run(&self, study: &Path) -> Result<f64> {
        let mut command = Command::new(&self.studies);
        command.arg("run").arg(study).args(["--fresh", "--threads", "1", "--out"]);
        seconds_of(command.arg(target()?.join("timed").join(study.file_stem().unwrap_or_default())))
    }

    fn of_equations(&self) -> Vec<Row<'_>> {
        let study = |name: &'static str| Box::new(move || self.run(&root().join("benches/studies").join(name)));
        // Those that `ode.yaml` lists.
        let runs =
            (0..17).flat_map(|k| (0..4).map(move |level| (10f64.powf(-0.5 * f64::from(k)), Ode::STEPS >> level)));
        let same_runs = move || runs.clone().map(|(epsilon, steps)| self.ode.seconds(epsilon, steps)).sum();
        let pairs = || -> Result<PathBuf> {
            let file = target()?.join("pairs.yaml");
            std::fs::write(&file, output(Command::new(&self.probe).arg("pairs-study"))?)?;
            Ok(file)
        };
        let foreseen = move || {
            let plan = output(Command::new(&self.studies).arg("check").arg(pairs()?))?;
            number(plan.split("roughly ").nth(1).and_then(|rest| rest.split(' ').next()).unwrap_or_default())
        };
        let (one_run, long_run) = (|| self.ode.per_stage(&self.probe), || self.ode.seconds(1e-3, 3_000_000));
        vec![
            quick(row("typed-in ODE / C", self.on(1, "run/ode"), Box::new(one_run), 0.0..=4.0)),
            quick(row("ODE study / its runs in C", study("ode.yaml"), Box::new(same_runs), 0.0..=2.0)),
            quick(row("late start / 3e6 steps in C", study("late-start.yaml"), Box::new(long_run), 0.0..=4.0)),
            row(
                "custom / built-in study",
                self.on(1, "run/custom-study"),
                self.on(1, "run/nonlinear-study"),
                0.0..=4.0,
            ),
            row("KdV, 8191 / 511 modes, N log N", self.on(1, "run/kdv-8191"), self.on(1, "run/kdv-511"), 0.0..=2.0),
            row("60 / 6 variables in pairs", self.on(1, "run/pairs-60"), self.on(1, "run/pairs-6"), 0.0..=15.0),
            row(
                "estimate / run, 60 variables",
                Box::new(foreseen),
                Box::new(move || self.run(&pairs()?)),
                1.0 / 3.0..=3.0,
            ),
        ]
    }

    fn of_release(&self) -> Row<'_> {
        let verify = |program: &Path, folder: &str| {
            let mut command = Command::new(program);
            seconds_of(
                command.args(["verify", "ars443", "--threads", "2", "--out"]).arg(target()?.join("timed").join(folder)),
            )
        };
        let released = OnceCell::<PathBuf>::new();
        let before = move || {
            let program = released.get().cloned().map_or_else(|| build_revision(RELEASE, "studies"), Ok)?;
            verify(released.get_or_init(|| program), "card-before")
        };
        let now = move || verify(&self.studies, "card");
        row(format!("verify ars443, {RELEASE} / now"), Box::new(before), Box::new(now), at_least(2.0))
    }

    /// Both sides are held to the instruction set.
    fn of_instruction_set(&self, set: &'static str, least: f64) -> Vec<Row<'_>> {
        let ours = |workload: &'static str| -> Timer {
            Box::new(move || number(&output(Command::new(&self.probe).env("IMEX_SIMD", set).args([workload, "1"]))?))
        };
        let program = Rc::new(Bgk::new(set));
        let c = |cells: &'static str, steps: &'static str, timed: fn(&mut Command) -> Result<f64>| -> Timer {
            let program = program.clone();
            Box::new(move || timed(&mut program.command(cells, steps)?))
        };
        let solve = move || {
            let mut command = Command::new(&self.studies);
            command.env("IMEX_SIMD", set).arg("solve").arg(root().join("studies/bgk.yaml"));
            command.args(["--threads", "1", "--case", "bdf3", "--epsilon", "1e-3", "--level", "6", "--out"]);
            seconds_of(command.arg(target()?.join("timed/bgk/solution.csv")))
        };
        vec![
            quick(row(
                format!("C / BGK, 160 cells, {set}"),
                c("160", "368", per_value),
                ours("run/bgk-160"),
                at_least(least),
            )),
            row(
                format!("C / BGK, 640 cells, {set}"),
                c("640", "1472", per_value),
                ours("run/bgk-640"),
                at_least(least),
            ),
            row(
                format!("C / BGK, as processes, {set}"),
                c("640", "1472", seconds_of),
                Box::new(solve),
                at_least(least),
            ),
            quick(row(format!("2D2V / 1D BGK step, {set}"), ours("step/2d2v"), ours("step/bgk"), 0.0..=2.4)),
        ]
    }

    fn of_gases(&self) -> Vec<Row<'_>> {
        let pair =
            |name: &str, first: &str, second: &str, target| row(name, self.on(1, first), self.on(1, second), target);
        let mut rows = vec![
            pair("BGK, 1600 / 160 cells", "run/bgk-1600", "run/bgk-160", 0.0..=1.5),
            pair("BGK, 6400 / 640 cells", "run/bgk-6400", "run/bgk-640", 0.0..=1.5),
            pair("monatomic / 1D BGK step", "step/bgk-monatomic", "step/bgk", ANY),
            pair("ES-BGK / 1D BGK step", "step/es-bgk", "step/bgk", 0.0..=3.0),
            pair("Shakhov / 1D BGK step", "step/shakhov", "step/bgk", 0.0..=3.0),
            pair("3D3V / 1D BGK step", "step/3d3v", "step/bgk", ANY),
            pair("FFTs / Boltzmann, 32 points", "run/boltzmann-ffts-32", "kernel/boltzmann-32", at_least(0.5)),
            pair("FFTs / Boltzmann, 64 points", "run/boltzmann-ffts-64", "kernel/boltzmann-64", at_least(0.5)),
            pair("BGK cell / peak operation", "run/bgk-160", "run/peak", ANY),
            pair("WENO face / peak operation", "kernel/weno", "run/peak", ANY),
        ];
        for (name, workload) in [
            ("BGK", "run/large-bgk"),
            ("ES-BGK", "run/large-es-bgk"),
            ("Shakhov", "run/large-shakhov"),
            ("varying τ", "run/large-hard-spheres"),
            ("Boltzmann", "run/large-boltzmann"),
            ("2D2V", "run/large-2d2v"),
            ("3D3V", "run/large-3d3v"),
        ] {
            rows.push(row(
                format!("{name} run, 1 / 2 threads"),
                self.on(1, workload),
                self.on(2, workload),
                at_least(1.7),
            ));
        }
        rows
    }

    fn of_studies(&self) -> Vec<Row<'_>> {
        let study = |threads: usize| self.on(threads, "run/nonlinear-study");
        vec![
            row("study, 1 / 2 threads", study(1), study(2), at_least(1.8)),
            row("verify ars443 / study", self.on(2, "run/verify-ars443"), study(2), 0.0..=1.0),
            row("verify bhr553 / study", self.on(2, "run/verify-bhr553"), study(2), 0.0..=1.0),
            row("design, order 4 / 10 s", self.on(1, "run/design-4"), Box::new(|| Ok(10.0)), 0.0..=1.0),
            row("design, order 5 / 2 minutes", self.on(1, "run/design-5"), Box::new(|| Ok(120.0)), 0.0..=1.0),
            row("design, order 4 / study", self.on(1, "run/design-4"), study(1), ANY),
        ]
    }

    fn of_numpy(&self) -> Option<[Row<'_>; 2]> {
        let python = std::env::var_os("NUMPY_PYTHON").unwrap_or("python3".into());
        Command::new(&python).args(["-c", "import numpy"]).output().ok().filter(|done| done.status.success())?;
        Some(["32", "64"].map(|points| {
            let (python, ours) = (python.clone(), self.on(1, &format!("kernel/boltzmann-{points}")));
            let theirs = Box::new(move || numpy_boltzmann(&python, &self.probe, points));
            row(format!("NumPy / Boltzmann, {points} points"), theirs, ours, at_least(3.0))
        }))
    }

    fn of_dedalus(&self) -> Option<[Row<'_>; 2]> {
        let (python, script) = (std::env::var_os("DEDALUS_PYTHON")?, root().join("examples/dedalus/solver.py"));
        let interpreter = python.clone();
        let linear = Box::new(move || number(&output(Command::new(&interpreter).arg(&script).arg("--time-a-step"))?));
        let kdv = Box::new(move || dedalus_kdv(&python, &self.studies));
        Some([
            row("Dedalus / linear step", linear, self.on(1, "step/linear"), at_least(300.0)),
            row("Dedalus / KdV step", kdv, self.on(1, "run/kdv"), at_least(20.0)),
        ])
    }
}
