//! `model: bgk`: kinetic equations in one to three dimensions.

use super::data::{self, AXES};
use super::{Attempt, Grid, Kind, Model, Profile, Refusal, Settings, Size, velocity_grid};
use crate::definition::case::{Case, Comparison};
use crate::definition::measure::{Quantity, scope_with_epsilon};
use crate::definition::refinement::Resolution;
use crate::fault::Result;
use crate::input::section::Section;
use crate::input::yaml::Node;
use crate::plan::Run;
use crate::run::outcome::Outcome;
use crate::snapshot::{Layout, Snapshot};
use imex_bgk::{Boundary, Collision, Flow, Gas, Kinetic};
use imex_formula::{Formula, Scope};
use imex_schemes::simd::largest;
use imex_schemes::{Observer, Solution};
use imex_weno::Cells;

pub(super) const KIND: Kind = Kind {
    name: "bgk",
    keys: &[
        "domain",
        "boundary",
        "velocities",
        "collision",
        "prandtl",
        "frequency",
        "knudsen",
        "conservative",
        "initial",
    ],
    highest_consistency: 1,
    has_double_double: false,
    read,
};

#[derive(Clone, Debug)]
pub(super) struct KineticModel {
    pub(super) gas: Gas,
    pub(super) flow: Flow,
}

fn read(problem: &Section, settings: &Settings) -> Result<Box<dyn Model>> {
    let domain_node = problem.require("domain")?;
    let domain = match domain_node.list()? {
        axes if axes[0].list().is_err() => vec![data::interval(domain_node)?],
        axes if axes.len() <= 3 => axes.iter().map(data::interval).collect::<Result<_>>()?,
        _ => return Err(domain_node.fault("give at most three intervals")),
    };
    let (d, velocities) = (domain.len(), problem.require("velocities")?.section(&["max", "points", "dimension"])?);
    let points = velocities.require("points")?.count(3, [1_000_000, 2000, 200][d - 1])?;
    let mut gas = Gas::new(domain, velocities.require("max")?.positive()?, points);
    gas.velocity_dimension = velocities.optional("dimension", |node| node.count(d, 3))?.unwrap_or(d);
    let boundaries = [("periodic", Boundary::Periodic), ("outflow", Boundary::Outflow)];
    gas.boundary = problem.optional("boundary", |node| node.choice(&boundaries))?.unwrap_or(Boundary::Periodic);
    gas.conservative = problem.optional("conservative", Node::flag)?.unwrap_or(false);
    gas.collision = read_collision(problem, gas.velocity_dimension)?;

    let mut flow = read_flow(problem.require("initial")?, &gas.domain)?;
    flow.chapman_enskog = settings.consistency > 0;
    if flow.chapman_enskog {
        for field in
            flow.velocity.iter().chain([&flow.temperature]).flat_map(|field| (0..d).map(|axis| field.derivative(axis)))
        {
            data::check_finite(
                &field,
                &gas.domain,
                "the derivative that `consistency` needs",
                problem.place("initial"),
            )?;
        }
    }
    if let Some(node) = problem.get("frequency") {
        let mut scope = Scope::new(&["density", "temperature"]);
        [("rho", 0), ("ρ", 0), ("T", 1)]
            .into_iter()
            .for_each(|(alias, index)| scope.define(alias, Formula::variable(index)));
        gas.frequency = node.formula(&scope)?;
        let initial = gas.frequency.substitute(&[flow.density.clone(), flow.temperature.clone()]);
        data::check_positive(&initial, &gas.domain, "the collision frequency", node)?;
    }
    if let Some(node) = problem.get("knudsen") {
        let scope = scope_with_epsilon(&[&AXES[..d], &["epsilon"]].concat());
        let variables: Vec<Formula> = (0..d).chain([3]).map(Formula::variable).collect();
        gas.knudsen = node.formula(&scope)?.substitute(&variables);
        if !gas.knudsen.depends_on(3) {
            return Err(
                node.fault("this is the local Knudsen number, and it ignores the study's ε; use `epsilon` in it")
            );
        }
        if settings.epsilons[0] == 0.0 {
            return Err(node.fault("a Knudsen number that is a formula takes no ε = 0; take a small positive ε"));
        }
        for &epsilon in settings.epsilons {
            let local = gas.knudsen.substitute(
                &[0, 1, 2].map(Formula::variable).into_iter().chain([Formula::number(epsilon)]).collect::<Vec<_>>(),
            );
            data::check_positive(&local, &gas.domain, &format!("at ε = {epsilon} the Knudsen number"), node)?;
        }
    }
    Ok(Box::new(KineticModel { gas, flow }))
}

fn read_collision(problem: &Section, dimension: usize) -> Result<Collision> {
    let name =
        problem.optional("collision", |node| node.choice(&["bgk", "es-bgk", "shakhov"].map(|name| (name, name))))?;
    let least = (dimension as f64 - 1.0) / dimension as f64;
    let prandtl = |node: &Node| match name {
        Some("es-bgk") => {
            let rule = format!("ES-BGK's Gaussian needs a Prandtl number of {}/{dimension} or more", dimension - 1);
            node.number_that(|value| value > 0.0 && value >= least - 1e-12, &rule)
        }
        Some("shakhov") => node.positive(),
        _ => node
            .number_that(|value| value == 1.0, "BGK has the Prandtl number 1; choose `collision: es-bgk` or `shakhov`"),
    };
    let prandtl = problem.optional("prandtl", prandtl)?.unwrap_or(2.0 / 3.0);
    Ok(match name {
        Some("es-bgk") => Collision::EsBgk(prandtl),
        Some("shakhov") => Collision::Shakhov(prandtl),
        _ => Collision::Bgk,
    })
}

fn read_flow(node: &Node, domain: &[[f64; 2]]) -> Result<Flow> {
    let (initial, scope) = (node.section(&["density", "velocity", "temperature"])?, Scope::new(&AXES[..domain.len()]));
    let positive = |key: &str| {
        let formula = initial.require(key)?.formula(&scope)?;
        data::check_positive(&formula, domain, &format!("the {key}"), initial.place(key)).map(|()| formula)
    };
    let component = |node: &Node| {
        let formula = node.formula(&scope)?;
        data::check_finite(&formula, domain, "the velocity", node).map(|()| formula)
    };
    let velocity =
        match &initial.require("velocity")?.one_or_many().iter().map(component).collect::<Result<Vec<_>>>()?[..] {
            [rest] if rest.constant() == Some(0.0) => vec![rest.clone(); domain.len()],
            components if components.len() == domain.len() => components.to_vec(),
            _ => {
                return Err(initial
                    .place("velocity")
                    .fault(format!("give one component for each of the {} axes of the domain", domain.len())));
            }
        };
    Ok(Flow::new(positive("density")?, velocity, positive("temperature")?))
}

impl KineticModel {
    pub(super) fn solver(&self, run: &Run) -> Kinetic {
        Kinetic::new(&self.gas, run.level.resolution.cells(), run.epsilon)
    }

    pub(super) fn integrate(&self, run: &Run, solver: &mut Kinetic, observer: Option<Observer>) -> Attempt<Solution> {
        let initial = solver.initial(&self.flow);
        run.integrate(solver, initial, 1, observer)
    }

    pub(super) fn cell_volume(&self, cells: &[usize]) -> f64 {
        self.gas.domain.iter().zip(cells).map(|(&domain, &count)| Cells::new(domain, count).width()).product()
    }

    pub(super) fn snapshot(&self, solver: &Kinetic, cells: &[usize], f: &[f64]) -> Snapshot {
        let spacing = 2.0 * self.gas.max_velocity / self.gas.velocity_points as f64;
        let volume = self.cell_volume(cells) * spacing.powi(cells.len() as i32);
        Snapshot::new(Layout::Averages, cells, volume, self.fields().into_iter().zip(solver.distributions(f)))
    }

    /// The moments of a Maxwellian are rounded much the same way at every stage, so these errors add up.
    pub(super) fn rounding(run: &Run, solver: &Kinetic, solution: &Solution) -> f64 {
        Outcome::rounding_of(run, solution)
            + Outcome::rounding_of_rate(run, solver.largest_rate(), largest(&solution.y))
            + run.rounding_gain().max(2.0)
                * f64::EPSILON
                * (solution.work.implicit_solves + solution.startup_work.implicit_solves) as f64
    }
}

impl Model for KineticModel {
    fn identity(&self) -> Option<String> {
        Some(format!("{self:?}"))
    }

    fn grid(&self) -> Grid {
        Grid::Cells(self.gas.domain.len())
    }

    fn fields(&self) -> Vec<String> {
        if self.gas.velocity_dimension > self.gas.domain.len() {
            vec!["g".into(), "h".into()]
        } else {
            vec!["f".into()]
        }
    }

    /// In a box the rates along the axes add up.
    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        let rates = self
            .gas
            .domain
            .iter()
            .zip(resolution.cells())
            .map(|(&domain, &count)| self.gas.max_velocity / Cells::new(domain, count).width());
        Ok(1.0 / rates.sum::<f64>())
    }

    fn size(&self, resolution: &Resolution) -> Size {
        let (row, d) = (self.gas.values_per_cell() as f64, self.gas.domain.len());
        let (values, plane) = (resolution.points() * row, 1.0 / resolution.cells()[0] as f64);
        let faces = (plane * rayon::current_num_threads() as f64).min(1.0);
        Size {
            values,
            arrays: 1.0 + faces,
            bytes: 250.0 * (resolution.points() + row),
            stage_cost: values * [3.0, 12.0, 30.0][d - 1],
        }
    }

    fn run(&self, run: &Run) -> Attempt<Outcome> {
        let mut solver = self.solver(run);
        let solution = self.integrate(run, &mut solver, None)?;
        Ok(Outcome {
            rounding: Self::rounding(run, &solver, &solution),
            doubts: velocity_grid::outgrown(self, &solver, &solution.y).into_iter().collect(),
            ..Outcome::solved(run, self.snapshot(&solver, run.level.resolution.cells(), &solution.y), &solution)
        })
    }

    fn initial(&self, run: &Run) -> Option<Snapshot> {
        let solver = self.solver(run);
        Some(self.snapshot(&solver, run.level.resolution.cells(), &solver.initial(&self.flow)))
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        Cells::new(self.gas.domain[0], snapshot.shape[0]).centres()
    }

    fn is_kinetic(&self) -> bool {
        true
    }

    fn warnings(&self, case: &Case) -> Vec<String> {
        let (gas, mut warnings) = (&self.gas, Vec::from_iter(velocity_grid::misfit(self)));
        if gas.velocity_dimension == 1 && matches!(gas.collision, Collision::EsBgk(_)) {
            warnings.push(
                "one velocity dimension has no stress, so ES-BGK is BGK; set `dimension` under `velocities`".into(),
            );
        }
        let varies = gas.frequency.constant().is_none() || (0..3).any(|axis| gas.knudsen.depends_on(axis));
        let high_order = case.scheme.as_ref().is_some_and(|scheme| scheme.order() > 2);
        if varies && high_order && case.refines_space() && !matches!(case.comparison, Comparison::Measure(_)) {
            warnings.push("a relaxation time that varies is constant within each cell, which is second order in Δx; refine with `steps` to see a higher order in Δt".into());
        }
        if let ([domain], Boundary::Periodic) = (&gas.domain[..], gas.boundary) {
            let fields = [
                (&self.flow.density, "the density"),
                (&self.flow.velocity[0], "the velocity"),
                (&self.flow.temperature, "the temperature"),
            ];
            warnings.extend(fields.into_iter().find_map(|(field, what)| data::seam_warning(field, *domain, what)));
        }
        warnings
    }

    fn can_measure(&self, quantity: &Quantity, case: &Case) -> Refusal<()> {
        super::kinetic_measures::check(self, quantity, case)
    }

    fn measure(&self, run: &Run, quantity: &Quantity) -> Attempt<Outcome> {
        super::kinetic_measures::measure(self, run, quantity)
    }

    fn profile(&self, run: &Run) -> Attempt<Profile> {
        let (mut solver, cells) = (self.solver(run), run.level.resolution.cells());
        let (f, centres, d) = (self.integrate(run, &mut solver, None)?.y, solver.centres(), cells.len());
        let velocities =
            AXES[..d].iter().map(|axis| if d == 1 { "velocity".into() } else { format!("velocity_{axis}") });
        let names = ["density".to_owned()].into_iter().chain(velocities).chain(["temperature".into()]);
        Ok(Profile {
            coordinates: (0..d)
                .map(|axis| (AXES[axis].to_owned(), centres.iter().map(|point| point[axis]).collect()))
                .collect(),
            fields: names.zip(solver.fluid(&f).primitive()).collect(),
            shape: cells.to_vec(),
            doubts: velocity_grid::outgrown(self, &solver, &f).into_iter().collect(),
            distribution: Some((self.snapshot(&solver, cells, &f), self.gas.max_velocity, self.gas.velocity_points)),
        })
    }
}
