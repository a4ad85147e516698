//! Each solver on the paper's data, as a study file. A workload is one run of that study, as `studies run` makes it.

use crate::work::{Done, Work};
use imex_studies::trial::{Timed, Trial};

/// That of every run.
pub const EPSILON: f64 = 1e-3;
/// Under the penalty BDF3 is stable only if Δt is not far above ε.
const EPSILON_OF_BOLTZMANN: f64 = 0.1;

const WAVE_OF_GAS: &str = "1/5*sin";

/// What a stage counts as.
#[derive(Clone, Copy)]
pub(crate) enum Cells {
    One,
    /// Those of one field.
    Points,
    /// Grid points times velocities, or twice that where a gas has the two fields g and h.
    Values,
}

/// A problem on a grid, with a step that is stable there.
pub struct Setting {
    problem: String,
    /// What the refinement says of the grid.
    grid: String,
    dt: f64,
    /// The ε at which it is run.
    pub epsilon: f64,
    cells: Cells,
}

/// A name, a setting, and its steps in a timed run.
pub type Entry = (&'static str, fn() -> Setting, usize);

/// Every solver. The runs on a line of velocities are long enough to skip the tails of that grid, as the paper's finer runs are.
pub const MODELS: [Entry; 18] = [
    ("linear", || linear("b: 0.6"), 6400),
    ("linear-variable", || linear("b: 0.4 + 0.2*sin(2*pi*x), sigma: 1 + 0.5*cos(2*pi*x)"), 800),
    ("nonlinear", nonlinear, 400),
    ("custom-ode", ode, 100_000),
    ("custom-weno", || typed_in(SHORT_FORM, "cells: 800, ", 1.0 / 2400.0), 200),
    ("custom-spectral", || typed_in(&format!("modes: 40, {SHORT_FORM}"), "", 1.0 / 2400.0), 400),
    ("custom-by-modes", || implicit_waves("v/epsilon = 0.2*u^2/epsilon"), 1600),
    ("custom-whole-grid", || implicit_waves("(v - 0.2*u^2)/epsilon = 0"), 100),
    ("custom-box", in_box, 100),
    ("custom-galerkin", galerkin, 400),
    ("bgk", || Gases::Line(160).setting(), 500),
    ("bgk-monatomic", || Gases::Monatomic("bgk", 160).setting(), 250),
    ("es-bgk", || Gases::Monatomic("es-bgk", 160).setting(), 250),
    ("shakhov", || Gases::Monatomic("shakhov", 160).setting(), 250),
    ("hard-spheres", || Gases::HardSpheres(160).setting(), 500),
    ("boltzmann", || Gases::Boltzmann(8).setting(), 20),
    ("2d2v", || Gases::Plane(12).setting(), 200),
    ("3d3v", || Gases::Box(5).setting(), 8),
];

impl Setting {
    /// The study with levels of these `steps`, the first of which takes the stable step, and with these further `keys`.
    pub fn trial(&self, steps: &[usize], keys: &str) -> Trial {
        let (Self { problem, grid, epsilon, .. }, end) = (self, self.dt * steps[0] as f64);
        let text = format!(
            "problem: {{{problem}}}\ntime: {{end: {end:e}}}\nepsilon: {epsilon:e}\nrefinement: {{{grid}steps: {steps:?}}}\n\
             error: self\n{keys}\n"
        );
        Trial::new(&text).unwrap_or_else(|fault| panic!("{fault}\n{text}"))
    }

    /// The same with no wave in the data of a gas.
    pub fn with_uniform_gas(self) -> Self {
        Self { problem: self.problem.replace(WAVE_OF_GAS, "0*sin"), ..self }
    }

    /// The steps of BDF3, without their set-up and their start-up.
    pub(crate) fn steps(&self, steps: usize) -> Work {
        let consistency = usize::from(self.problem.contains("model: bgk"));
        let keys = format!("startup: ramp\nconsistency: {consistency}\ncases: [{{scheme: bdf3}}]");
        let (trial, epsilon, cells) = (self.trial(&[steps], &keys), self.epsilon, self.cells);
        Box::new(move || {
            let Timed { steps, fields, .. } = trial.run(0, epsilon, 0).expect("a stable run");
            Done { cells: steps.stages * cells.in_stage(&fields), seconds: Some(steps.seconds) }
        })
    }
}

impl Cells {
    fn in_stage(self, fields: &[Vec<f64>]) -> u64 {
        match self {
            Self::One => 1,
            Self::Points => fields[0].len() as u64,
            Self::Values => fields.iter().map(|field| field.len() as u64).sum(),
        }
    }
}

/// A run with its start-up, and without its set-up, which is what the C programs time too.
pub(crate) fn whole_run(trial: Trial, case: usize, level: usize, cells: Cells) -> Work {
    Box::new(move || {
        let Timed { startup, steps, fields } = trial.run(case, EPSILON, level).expect("a stable run");
        let stages = startup.stages + steps.stages;
        Done { cells: stages * cells.in_stage(&fields), seconds: Some(startup.seconds + steps.seconds) }
    })
}

fn linear(coefficients: &str) -> Setting {
    let problem = format!("model: linear, domain: [0, 1], modes: 40, {coefficients}, initial: {{u: exp(sin(2*pi*x))}}");
    Setting { problem, grid: String::new(), dt: 1.0 / 6400.0, epsilon: EPSILON, cells: Cells::One }
}

fn nonlinear() -> Setting {
    let problem = "model: nonlinear, domain: [0, 1], equilibrium: 0.2*u^2, initial: {u: 0.5*exp(sin(2*pi*x))}".into();
    Setting { problem, grid: "cells: 800, ".into(), dt: 1.0 / 2400.0, epsilon: EPSILON, cells: Cells::Points }
}

/// The stiff Brusselator of `baseline/ode.c`.
fn ode() -> Setting {
    let problem = "model: custom, modes: 0, variables: [u, v, w], initial: {u: 1.2, v: 3.1, w: 3}, equations: \
                   [dt(u) = 1 - (w + 1)*u + v*u^2, dt(v) = w*u - v*u^2, dt(w) - (3.5 - w)*(1 + w^2/10)/epsilon = -w*u]";
    Setting { problem: problem.into(), grid: String::new(), dt: 1e-5, epsilon: EPSILON, cells: Cells::One }
}

const SHORT_FORM: &str = "domain: [0, 1], flux: {u: v, v: u}, relaxation: {v: 0.2*u^2 - v}";

/// The paper's nonlinear system, with these `keys` for its equations and its method.
fn typed_in(keys: &str, grid: &str, dt: f64) -> Setting {
    let problem = format!("model: custom, variables: [u, v], {keys}, initial: {{u: 0.5*exp(sin(2*pi*x)), v: 0.2*u^2}}");
    Setting { problem, grid: grid.into(), dt, epsilon: EPSILON, cells: Cells::Points }
}

fn implicit_waves(relaxation: &str) -> Setting {
    let equations = format!("[dt(u) + dx(v) = 0, dt(v) + dx(u) + {relaxation}]");
    typed_in(&format!("domain: [0, 1], modes: 40, equations: {equations}"), "", 1e-4)
}

fn in_box() -> Setting {
    let equations = "[dt(u) = -dx(v) - dy(u)/2, dt(v) + (v - 0.2*u^2)/epsilon = -dx(u)]";
    typed_in(&format!("domain: [[0, 1], [0, 1]], modes: 12, equations: {equations}"), "", 1e-4)
}

fn galerkin() -> Setting {
    let keys = format!("{SHORT_FORM}, degree: 3, boundary: {{left: {{u: 0.5, v: 0.05}}, right: outflow}}");
    typed_in(&keys, "cells: 100, ", 1e-4)
}

/// The kinetic set-ups, each with its number of cells along an axis.
#[derive(Clone, Copy)]
pub(crate) enum Gases {
    Line(usize),
    /// On a line, with three velocity dimensions and this `collision`.
    Monatomic(&'static str, usize),
    /// On a line, with ν = ρ√T.
    HardSpheres(usize),
    /// On a line, with 32² velocities.
    Boltzmann(usize),
    Plane(usize),
    Box(usize),
}

impl Gases {
    pub(crate) fn setting(self) -> Setting {
        let line = "velocities: {max: 15, points: 150}";
        let (axes, cells, keys) = match self {
            Self::Line(cells) => (1, cells, line.into()),
            Self::Monatomic(collision, cells) => {
                (1, cells, format!("velocities: {{max: 15, points: 150, dimension: 3}}, collision: {collision}"))
            }
            Self::HardSpheres(cells) => (1, cells, format!("{line}, frequency: density*sqrt(temperature)")),
            Self::Boltzmann(cells) => (1, cells, "velocities: {max: 9, points: 32}, collision: boltzmann".into()),
            Self::Plane(cells) => (2, cells, "velocities: {max: 8, points: 32}".into()),
            Self::Box(cells) => (3, cells, "velocities: {max: 6, points: 12}".into()),
        };
        let density = format!("(1 + {WAVE_OF_GAS}(pi*({})))", ["x", "y", "z"][..axes].join(" + "));
        let (domain, velocity) = (vec![[0, 2]; axes], vec![1; axes]);
        let initial = format!("{{density: {density}, velocity: {velocity:?}, temperature: 1/{density}}}");
        Setting {
            problem: format!("model: bgk, domain: {domain:?}, {keys}, initial: {initial}"),
            grid: format!("cells: {cells}, "),
            // That of the paper, on a line.
            dt: 0.1 / (2.3 * (axes * cells) as f64),
            epsilon: if let Self::Boltzmann(_) = self { EPSILON_OF_BOLTZMANN } else { EPSILON },
            cells: Cells::Values,
        }
    }
}
