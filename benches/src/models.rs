//! Each solver on the paper's data, at ε = 1e-3.

use crate::equations;
use crate::model::Model;
use imex_bgk::{Collision, Flow, Gas, Kinetic};
use imex_formula::{Formula, Scope};
use imex_schemes::{Buffer, Interval, Scheme};
use imex_spectral::{Basis, ConstantSystem, Galerkin, VariableOperator, VariableSystem};
use imex_system::{Equations, Space, System};
use imex_weno::{Cells, RelaxationSystem};

const EPSILON: f64 = 1e-3;
const UNIT: [f64; 2] = [0.0, 1.0];

/// A name, a solver, and the steps that make a few milliseconds of it.
pub type Entry = (&'static str, fn() -> Model, usize);

/// Every solver.
pub const MODELS: [Entry; 17] = [
    ("linear", linear, 6400),
    ("linear-variable", variable, 800),
    ("nonlinear", nonlinear, 400),
    ("custom-weno", || custom(Space::Cells { count: 800, speed: 1.0 }), 200),
    ("custom-spectral", || custom(Space::Modes(40)), 400),
    ("custom-by-modes", equations::by_modes, 1600),
    ("custom-whole-grid", equations::on_whole_grid, 100),
    ("custom-box", equations::in_box, 100),
    ("custom-galerkin", equations::galerkin, 400),
    ("bgk", || Gases::Line(160).model(), 100),
    ("bgk-monatomic", || Gases::Monatomic(Collision::Bgk, 160).model(), 50),
    ("es-bgk", || Gases::Monatomic(Collision::EsBgk(2.0 / 3.0), 160).model(), 50),
    ("shakhov", || Gases::Monatomic(Collision::Shakhov(2.0 / 3.0), 160).model(), 50),
    ("hard-spheres", || Gases::HardSpheres(160).model(), 100),
    ("boltzmann", || Gases::Boltzmann(8).model(), 20),
    ("2d2v", || Gases::Plane(12).model(), 200),
    ("3d3v", || Gases::Box(4).model(), 8),
];

/// A built-in scheme.
pub fn scheme(name: &str) -> Scheme {
    imex_studies::scheme(name).expect("a built-in scheme")
}

fn parse(text: &str, variables: &[&str]) -> Formula {
    Formula::parse(text, &Scope::new(variables)).expect("a valid formula")
}

fn in_space(text: &str) -> Formula {
    parse(text, &["x", "y", "z"])
}

/// A spectral step counts as one cell.
fn galerkin(system: Box<dyn Galerkin<f64>>) -> Model {
    Model { initial: system.initial(), problem: system, dt: 1.0 / 6400.0, cells: 1 }
}

fn linear() -> Model {
    let data = [&in_space("exp(sin(2*pi*x))"), &in_space("0")];
    galerkin(ConstantSystem::<f64>::new(Basis::new(UNIT, 40), 0.6, EPSILON, data).boxed())
}

fn variable() -> Model {
    let (b, sigma) = (in_space("0.4 + 0.2*sin(2*pi*x)"), in_space("1 + 0.5*cos(2*pi*x)"));
    let operator =
        Box::leak(Box::new(VariableOperator::new(Basis::new(UNIT, 40), &b, &sigma).expect("positive sigma")));
    galerkin(Box::new(VariableSystem::new(operator, EPSILON, [&in_space("exp(sin(2*pi*x))"), &in_space("0")])))
}

fn nonlinear_data(points: &[f64]) -> Buffer {
    let u = points.iter().map(|x| 0.5 * (std::f64::consts::TAU * x).sin().exp());
    Buffer::from(&u.clone().chain(u.map(|u| 0.2 * u * u)).collect::<Vec<_>>()[..])
}

fn nonlinear() -> Model {
    let cells = Cells::new(UNIT, 800);
    let problem = Box::new(RelaxationSystem::new(cells, &parse("0.2*u^2", &["u"]), EPSILON, 1.0));
    Model { problem, initial: nonlinear_data(&cells.centres()), dt: cells.width() / 3.0, cells: cells.count }
}

fn custom(space: Space) -> Model {
    let terms = |texts: [&str; 2]| texts.map(|text| parse(text, &["u", "v"])).into();
    let equations = Equations::new(terms(["v", "u"]), terms(["0", "0"]), terms(["0", "0.2*u^2 - v"]));
    let initial = nonlinear_data(&space.points(UNIT));
    let problem = Box::new(System::new(&equations, (UNIT, space), EPSILON, &initial, 1.0));
    Model { problem, cells: initial.len() / 2, initial, dt: 1.0 / 2400.0 }
}

/// The kinetic set-ups, each with its number of cells along an axis.
#[derive(Clone, Copy)]
pub(crate) enum Gases {
    Line(usize),
    /// On a line, with three velocity dimensions.
    Monatomic(Collision, usize),
    /// On a line, with ν = ρ√T.
    HardSpheres(usize),
    /// On a line, with 32² velocities.
    Boltzmann(usize),
    Plane(usize),
    Box(usize),
}

impl Gases {
    pub(crate) fn model(self) -> Model {
        let (d, cells, max, points) = match self {
            Self::Line(cells) | Self::Monatomic(_, cells) | Self::HardSpheres(cells) => (1, cells, 15.0, 150),
            Self::Boltzmann(cells) => (1, cells, 9.0, 32),
            Self::Plane(cells) => (2, cells, 8.0, 32),
            Self::Box(cells) => (3, cells, 6.0, 12),
        };
        let mut gas = Gas::new(vec![[0.0, 2.0]; d], max, points);
        match self {
            Self::Monatomic(collision, _) => (gas.velocity_dimension, gas.collision) = (3, collision),
            Self::Boltzmann(_) => (gas.velocity_dimension, gas.collision) = (2, Collision::Boltzmann),
            Self::HardSpheres(_) => gas.frequency = parse("rho*sqrt(T)", &["rho", "T"]),
            _ => {}
        }
        let density = "(1 + 0.2*sin(pi*(x + y + z)))";
        let mut flow = Flow::new(in_space(density), vec![in_space("1"); d], in_space(&format!("1/{density}")));
        flow.chapman_enskog = true;
        // Under the penalty BDF3 is stable only if Δt is not far above ε.
        let (dt, epsilon) =
            (0.1 / (2.3 * (d * cells) as f64), if let Self::Boltzmann(_) = self { 0.1 } else { EPSILON });
        // As in a study, whose runs take up to some thousand steps.
        let solver = Kinetic::new(&gas, &vec![cells; d], epsilon)
            .skipping_tails(&scheme("bdf3"), Interval::new(0.0, 2e3 * dt, 2000));
        let values = cells.pow(d as u32) * points.pow(gas.velocity_axes() as u32);
        let parts = if let Self::Monatomic(..) = self { 2 } else { 1 };
        Model { initial: solver.initial(&flow), problem: Box::new(solver), dt, cells: parts * values }
    }
}
