//! `model: custom`: Uₜ + flux(U)ₓ = source(U) + relaxation(U)/ε, typed in as formulas.

use super::custom_names::Names;
use super::custom_speed::{Speed, Watch};
use super::{Attempt, Grid, Kind, Model, Refusal, Settings, Size, data};
use crate::definition::case::Case;
use crate::definition::refinement::{MAX_MODES, Resolution};
use crate::fault::Result;
use crate::input::section::Section;
use crate::input::yaml::Node;
use crate::plan::Run;
use crate::run::outcome::{Outcome, raise_peaks};
use crate::snapshot::{Layout, Snapshot};
use crate::text::short;
use imex_formula::Formula;
use imex_schemes::simd::largest;
use imex_schemes::{Buffer, Problem};
use imex_system::{Equations, Space, System, fastest_speed, subcharacteristic_breach};

pub(super) const KIND: Kind = Kind {
    name: "custom",
    keys: &["domain", "modes", "speed", "variables", "parameters", "flux", "source", "relaxation", "initial", "exact"],
    highest_consistency: 0,
    has_double_double: false,
    read,
};

#[derive(Debug)]
struct Custom {
    domain: [f64; 2],
    modes: Option<usize>,
    names: Vec<String>,
    equations: Equations,
    /// Formulas in x, t and ε.
    initial: Vec<Formula>,
    /// The variables that `initial` leaves out.
    omitted: Vec<String>,
    exact: Option<Vec<Formula>>,
    speed: Speed,
}

fn read(problem: &Section, settings: &Settings) -> Result<Box<dyn Model>> {
    let names = Names::read(problem)?;
    let terms = |key: &str| names.terms(problem.get(key));
    let equations = Equations::new(terms("flux")?, terms("source")?, terms("relaxation")?);
    let modes = problem.optional("modes", |node| node.count(0, MAX_MODES))?;
    if modes == Some(0) && equations.flux.iter().any(|flux| flux.constant().is_none()) {
        return Err(problem
            .place("modes")
            .fault("`modes: 0` is a system of ODEs, which has no `flux`; raise it, or remove the flux"));
    }
    let domain = if modes == Some(0) && problem.get("domain").is_none() {
        [0.0, 1.0]
    } else {
        data::interval(problem.require("domain")?)?
    };

    // Gives the fields, which must be finite at these times, and the names of those that were left out.
    let fields = |node: &Node, times: &[f64]| -> Result<(Vec<Formula>, Vec<String>)> {
        let (fields, mut omitted) = (names.fields(node)?, Vec::new());
        for ((field, entry), name) in fields.iter().zip(names.entries(node)?).zip(&names.variables) {
            for (&t, epsilon) in times
                .iter()
                .flat_map(|t| distinct_for(field, settings.epsilons).into_iter().map(move |epsilon| (t, epsilon)))
            {
                let what = format!("at t = {t} and ε = {epsilon}, {name}");
                data::check_finite(&at(field, t, epsilon), &[domain], &what, entry.unwrap_or(node))?;
            }
            omitted.extend(entry.is_none().then(|| name.clone()));
        }
        Ok((fields, omitted))
    };
    let exact = match problem.optional("exact", |node| fields(node, &[0.0, settings.end]))? {
        Some((_, omitted)) if !omitted.is_empty() => {
            return Err(problem.place("exact").fault(format!("`{}` is missing here; add it", omitted[0])));
        }
        exact => exact.map(|(fields, _)| fields),
    };
    let (initial, omitted) = match &exact {
        Some(exact) if problem.get("initial").is_none() => (exact.clone(), Vec::new()),
        _ => fields(problem.require("initial")?, &[0.0])?,
    };
    let given = problem.optional("speed", Node::positive)?;
    let speed = Speed { value: given.unwrap_or(0.0), is_given: given.is_some() };
    let mut model = Custom { domain, modes, names: names.variables, equations, initial, omitted, exact, speed };
    model.check(problem, settings)?;
    if given.is_none() {
        model.speed.value = model.fastest_speed(settings).ok_or_else(|| {
            problem.place("flux").fault("the flux has no finite wave speed on this data; give `speed`")
        })?;
    }
    Ok(Box::new(model))
}

/// A formula in x, t and ε as one in x alone.
fn at(formula: &Formula, t: f64, epsilon: f64) -> Formula {
    formula.substitute(&[Formula::variable(0), Formula::number(t), Formula::number(epsilon)])
}

/// The values of ε at which a formula in x, t and ε needs checking: both ends, or any one.
fn distinct_for(formula: &Formula, epsilons: &[f64]) -> Vec<f64> {
    if formula.depends_on(2) { vec![epsilons[0], epsilons[epsilons.len() - 1]] } else { vec![epsilons[0]] }
}

impl Custom {
    fn space(&self, resolution: &Resolution) -> Space {
        resolution
            .modes()
            .map_or_else(|| Space::Cells { count: resolution.cells()[0], speed: self.speed.value }, Space::Modes)
    }

    /// The points on which the data is inspected before any run.
    fn probes(&self) -> Vec<f64> {
        imex_spectral::Basis::new(self.domain, 0).grid(if self.modes == Some(0) {
            1
        } else {
            (2048 / self.names.len()).next_power_of_two()
        })
    }

    fn sampled(formulas: &[Formula], x: &[f64], t: f64, epsilon: f64) -> Vec<f64> {
        formulas.iter().flat_map(|formula| x.iter().map(move |&x| formula.value(&[x, t, epsilon]))).collect()
    }

    /// The equations with ε put in.
    fn equations_at(&self, epsilon: f64) -> Equations {
        let variables: Vec<Formula> =
            (0..self.names.len() + 2).map(Formula::variable).chain([Formula::number(epsilon)]).collect();
        let fixed = |formulas: &[Formula]| formulas.iter().map(|formula| formula.substitute(&variables)).collect();
        Equations::new(fixed(&self.equations.flux), fixed(&self.equations.source), fixed(&self.equations.relaxation))
    }

    /// Over the initial data, at the least and the greatest ε, and at nine times if the flux depends on t.
    /// Each run then checks it.
    fn fastest_speed(&self, settings: &Settings) -> Option<f64> {
        let (x, epsilons) = (self.probes(), settings.epsilons);
        let times = if self.equations.flux.iter().any(|flux| flux.depends_on(self.names.len() + 1)) { 9 } else { 1 };
        let samples = [epsilons[0], epsilons[epsilons.len() - 1]]
            .into_iter()
            .flat_map(|epsilon| (0..times).map(move |k| (epsilon, k)));
        let mut speeds = samples.map(|(epsilon, k)| {
            fastest_speed(
                &self.equations_at(epsilon),
                &Self::sampled(&self.initial, &x, 0.0, epsilon),
                &x,
                settings.end * f64::from(k) / 8.0,
            )
        });
        // Twelve digits hide the rounding of the eigenvalues.
        speeds.try_fold(0.0, |fastest: f64, speed| Some(fastest.max(crate::text::significant(speed?, 12))))
    }

    fn check(&self, problem: &Section, settings: &Settings) -> Result<()> {
        if let Some(exact) = self.exact.as_ref().filter(|&exact| *exact != self.initial) {
            let varies = exact.iter().chain(&self.initial).any(|formula| formula.depends_on(2));
            for &epsilon in &settings.epsilons[..if varies { settings.epsilons.len() } else { 1 }] {
                self.check_start(exact, epsilon).map_err(|reason| problem.place("exact").fault(reason))?;
            }
        }
        let epsilon = settings.epsilons[settings.epsilons.len() - 1];
        let state: Vec<Formula> = self.initial.iter().map(|formula| at(formula, 0.0, epsilon)).collect();
        let arguments = [state, vec![Formula::variable(0), Formula::number(0.0), Formula::number(epsilon)]].concat();
        let Equations { flux, source, relaxation, .. } = &self.equations;
        for (key, formulas) in [("flux", flux), ("source", source), ("relaxation", relaxation)] {
            for (name, formula) in self.names.iter().zip(formulas) {
                let what = format!("on the initial data the {key} of {name}");
                data::check_finite(&formula.substitute(&arguments), &[self.domain], &what, problem.place(key))?;
            }
        }
        Ok(())
    }

    /// Refuses an exact solution that does not start from the initial data.
    fn check_start(&self, exact: &[Formula], epsilon: f64) -> Refusal<()> {
        let x = self.probes();
        let [exact, initial] = [exact, &self.initial].map(|formulas| Self::sampled(formulas, &x, 0.0, epsilon));
        for (exact, initial) in exact.chunks(x.len()).zip(initial.chunks(x.len())) {
            let gap = exact.iter().zip(initial).map(|(exact, initial)| (exact - initial).abs()).fold(0.0, f64::max);
            if gap > 1e-9 * (1.0 + largest(initial)) {
                return Err(format!(
                    "at t = 0 and ε = {} this is off `initial` by {}; correct one, or leave `initial` out",
                    short(epsilon),
                    short(gap)
                ));
            }
        }
        Ok(())
    }

    fn snapshot(&self, space: Space, y: &[f64]) -> Snapshot {
        let (n, length) = (y.len() / self.names.len(), self.domain[1] - self.domain[0]);
        let (layout, points) = match space {
            Space::Modes(0) => (Layout::Nodes, 1),
            // The L¹ and L∞ norms need more points than the L² norm.
            Space::Modes(modes) => (Layout::Nodes, super::linear::Linear::sample_points(modes)),
            _ => (Layout::Centres, n),
        };
        let basis = imex_spectral::Basis::new(self.domain, n / 2);
        let field =
            |values: &[f64]| if points == n { values.to_vec() } else { basis.sample(&basis.project(values), points) };
        Snapshot::new(layout, &[points], length / points as f64, self.names.iter().zip(y.chunks(n).map(field)))
    }
}

impl Model for Custom {
    fn identity(&self) -> Option<String> {
        Some(format!("{self:?}"))
    }

    fn grid(&self) -> Grid {
        self.modes.map_or(Grid::Cells(1), Grid::Modes)
    }

    fn fields(&self) -> Vec<String> {
        self.names.clone()
    }

    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        if self.speed.value == 0.0 {
            return Err("this problem has no wave speed for `cfl` to refer to".into());
        }
        Ok((self.domain[1] - self.domain[0]) / resolution.points() / self.speed.value)
    }

    fn size(&self, resolution: &Resolution) -> Size {
        let values = resolution.points() * self.names.len() as f64;
        Size {
            values,
            arrays: 40.0 + self.names.len() as f64,
            bytes: 0.0,
            stage_cost: 200.0 + values * if self.modes.is_some() { 60.0 } else { 15.0 },
        }
    }

    fn run(&self, run: &Run) -> Attempt<Outcome> {
        let (space, end) = (self.space(&run.level.resolution), run.level.interval.end);
        let x = space.points(self.domain);
        let initial = Self::sampled(&self.initial, &x, 0.0, run.epsilon);
        let arguments = [Formula::variable(0), Formula::variable(1), Formula::number(run.epsilon)];
        let exact =
            self.exact.as_ref().map(|exact| exact.iter().map(|formula| formula.substitute(&arguments)).collect());
        let equations = self.equations_at(run.epsilon);
        let mut system = System::new(&equations, (self.domain, space), run.epsilon, &initial, end).with_exact(exact);
        // Only WENO splits its flux with the speed.
        let mut watch = self.modes.is_none().then(|| Watch::new(&equations, self.speed, &x, run.level.interval));
        let mut peaks = vec![0.0; self.names.len()];
        let mut observe = |y: &[f64]| {
            raise_peaks(&mut peaks, y);
            watch.iter_mut().for_each(|watch| watch.observe(y));
        };
        let solution = run.integrate(&mut system, Buffer::from(&initial[..]), self.names.len(), Some(&mut observe))?;
        let mut outcome = Outcome::solved(run, self.snapshot(space, &solution.y), &solution);
        outcome.doubts.extend(watch.map(Watch::verdict).transpose()?.flatten());
        // The unknowns that do not relax have no share in the rounding of Q/ε.
        let relaxing = peaks.iter().zip(&equations.relaxation).filter(|(_, q)| q.constant() != Some(0.0));
        let size = relaxing.map(|(peak, _)| *peak).fold(0.0, f64::max);
        outcome.rounding += Outcome::rounding_of_rate(run, system.largest_rate(), size) + system.solve_noise();
        if self.exact.is_some() {
            // Formulas in t are rounded as t is.
            outcome.rounding += 8.0 * f64::EPSILON * end / (end - run.level.interval.start);
        }
        outcome.peaks = peaks;
        if let (true, Some(exact), Some(snapshot)) = (run.wants_exact(), &self.exact, &outcome.solution) {
            system.exact(end, &mut vec![0.0; initial.len()])?;
            let values = Self::sampled(exact, &self.points(snapshot), end, run.epsilon);
            let fields = self.names.iter().zip(values.chunks(snapshot.shape[0]).map(<[f64]>::to_vec));
            outcome.exact = Some(Snapshot::new(snapshot.layout, &snapshot.shape, snapshot.volume, fields));
        }
        Ok(outcome)
    }

    fn initial(&self, run: &Run) -> Option<Snapshot> {
        let space = self.space(&run.level.resolution);
        Some(self.snapshot(space, &Self::sampled(&self.initial, &space.points(self.domain), 0.0, run.epsilon)))
    }

    fn needs_noise_measured(&self) -> bool {
        true
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        match snapshot.layout {
            Layout::Nodes => imex_spectral::Basis::new(self.domain, 0).grid(snapshot.shape[0]),
            _ => imex_weno::Cells::new(self.domain, snapshot.shape[0]).centres(),
        }
    }

    fn has_exact(&self) -> bool {
        self.exact.is_some()
    }

    fn warnings(&self, case: &Case) -> Vec<String> {
        let (x, epsilon) = (self.probes(), case.epsilons.values[0]);
        let breach =
            subcharacteristic_breach(&self.equations_at(epsilon), &Self::sampled(&self.initial, &x, 0.0, epsilon), &x);
        let breach = breach.map(|(x, speed, [low, high])| {
            format!(
                "the data breaks the subcharacteristic condition at x = {}: the equilibrium limit has the wave speed {}, outside \
                 the system's {} to {}, so expect instability at small ε",
                short(x),
                short(speed),
                short(low),
                short(high)
            )
        });
        let fields = self.initial.iter().zip(&self.names).filter(|_| self.speed.value > 0.0);
        let omitted = (!self.omitted.is_empty())
            .then(|| format!("`initial` leaves out {}, taken as 0; write 0 to confirm it", self.omitted.join(", ")));
        breach
            .into_iter()
            .chain(omitted)
            .chain(fields.filter_map(|(field, name)| data::seam_warning(&at(field, 0.0, epsilon), self.domain, name)))
            .collect()
    }
}
