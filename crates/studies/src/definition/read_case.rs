//! Reading a case: the study's settings, overridden by its own.

use super::case::{Case, Comparison, Written};
use super::epsilon::{self, Epsilons};
use super::fast_modes::{self, FastModes};
use super::measure::Measure;
use super::times::Ends;
use super::{expectation, idle_keys, refinement};
use crate::interface::level::{Level, MAX_STEPS, Refining, Times};
use crate::interface::model::{Exact, Traits};
use crate::interface::quantity::{Quantity, Target};
use crate::interface::variables::{EPSILON, Parameter};
use crate::keys;
use crate::models::KINDS;
use crate::models::external::function;
use crate::models::kind::{Kind, Settings, Surroundings};
use crate::scheme::catalogue;
use crate::scheme::entry::Entry;
use imex_input::section::Section;
use imex_input::yaml::Node;
use imex_input::{Fault, Refusal, Result};
use imex_orders::fit::WINDOW;
use imex_orders::norm::Norm;
use imex_orders::results::Against;
use imex_schemes::{FastMode, Part, Startup};
use std::path::Path;

pub(super) const COMPARISONS: [&str; 3] = ["self", "exact", "reference"];
pub(super) const MAX_HALVINGS: usize = 10;
pub(crate) const MAX_BUDGET: f64 = 1e9;
pub(crate) const BUDGET_RULE: &str = "the budget is a multiple of the work of the study's own runs, from 0 to 1e9";
pub(super) const MAX_SUBSTEPS: usize = 1_000_000;

/// The entries of a map that the study and the case may each give.
fn merged<'a>(key: &str, [top, own]: [&Section<'a>; 2], keys: &[&str]) -> Result<Option<Section<'a>>> {
    let [shared, own] = [top, own].map(|section| section.optional(key, |node| node.section(keys)));
    Ok(match (shared?, own?) {
        (Some(mut shared), Some(own)) => {
            if refinement::gives_steps(&own) {
                shared.remove("most_levels");
            }
            if own.get("steps").is_some_and(|steps| steps.list().is_ok()) {
                shared.remove("levels");
            }
            // Each of these replaces the other.
            for (given, replaced) in [("steps", "cfl"), ("cfl", "steps"), ("modes", "levels"), ("levels", "modes")] {
                if own.get(given).is_some() {
                    shared.remove(replaced);
                }
            }
            Some(shared.overridden(&own))
        }
        (shared, own) => own.or(shared),
    })
}

/// The kind of model that `name` gives; `problem` is blamed if there is none.
fn kind_of(name: Option<&Node>, problem: &Node) -> Result<&'static Kind> {
    if let Some(name) = name {
        return name.choice(&KINDS.map(|kind| (kind.name, kind)));
    }
    // A misspelt `model` gets its "did you mean".
    problem.section(&KINDS.iter().flat_map(|kind| kind.keys.names()).chain(["model"]).collect::<Vec<_>>())?;
    Err(problem.fault(format!("`model` is missing here; add one of {}", KINDS.map(|kind| kind.name).join(", "))))
}

/// A scheme that has a half for each part of the problem.
fn read_scheme(node: &Node, folder: &Path, traits: &Traits) -> Result<Entry> {
    let entry = catalogue::in_study(node, folder)?;
    let Some(part) = entry.scheme.method().lacks().filter(|part| !traits.lacks.contains(part)) else {
        return Ok(entry);
    };
    let side = if part == Part::Implicit { "right" } else { "left" };
    Err(node.fault(format!(
        "{} has no {1} half, but this problem has an {1} part; add that half, or type the problem as `model: custom`, with all its \
         terms on the {side} of `=`",
        entry.scheme.name(),
        part.name()
    )))
}

pub(super) fn read(node: &Node, top: &Section, surroundings: &Surroundings) -> Result<Case> {
    let own = node.section(&[keys::CASE.names(), keys::SETTINGS.names()].concat())?;
    let given = epsilon::given([top, &own])?;
    let epsilons = given.map_or(Ok(Epsilons::usual()), |(key, node)| Epsilons::under(key, node))?;
    let parameter = epsilons.parameter.clone();
    let case = with_parameter([top, &own], given.map(|(_, node)| node), epsilons, surroundings);
    case.map_err(
        |fault| if let Fault::Input(message) = &fault { Fault::Input(parameter.worded(message)) } else { fault },
    )
}

/// `given` is the node from which the `epsilons` come, unless they are the default.
fn with_parameter(
    [top, own]: [&Section; 2],
    given: Option<&Node>,
    epsilons: Epsilons,
    surroundings: &Surroundings,
) -> Result<Case> {
    let (folder, node, own, parameter_node) = (surroundings.folder, own.node, own.clone(), given);
    let all = top.clone().overridden(&own);
    let missing = |key: &str| top.node.fault(format!("`{key}` is missing here; add it"));

    let named = [&own, top].iter().find_map(|section| section.get("problem")?.peek("model"));
    let kind = if surroundings.function.is_some() { &function::KIND } else { kind_of(named, all.require("problem")?)? };
    let keys = [vec!["model"], kind.keys.names()].concat();
    let problem = match own.get("problem").filter(|problem| problem.peek("model").is_some()) {
        Some(whole) => whole.section(&keys)?,
        None => merged("problem", [top, &own], &keys)?.ok_or_else(|| missing("problem"))?,
    };
    // The defaults serve a study of orders. A measured quantity is fitted over just the values that are given.
    let measured = all.get("measure").is_some();
    if measured && given.is_none() {
        all.require("epsilon")?;
    }
    let ends =
        merged("time", [top, &own], &keys::TIME.names())?.map(|time| Ends::read(&time, &epsilons)).transpose()?;
    let ends = ends.or(kind.default_times.map(Ends::fixed)).ok_or_else(|| missing("time"))?;
    let times = ends.longest(&epsilons);
    let refinement = merged("refinement", [top, &own], &keys::REFINEMENT.names())?;
    let is_in_space = kind.brings_own_schemes && refinement.as_ref().is_some_and(refinement::lists_grids);
    let model = (kind.read)(
        &problem,
        &Settings::read(&all, kind, times.end, is_in_space, (&epsilons.parameter, &epsilons.values), surroundings)?,
    )?;
    let traits = model.traits();

    let scheme_node = own.require("scheme")?;
    let entry = (!kind.brings_own_schemes).then(|| read_scheme(scheme_node, folder, &traits)).transpose()?;
    let scheme_warnings =
        entry.iter().flat_map(|entry| [entry.named_assumptions(), entry.warnings()].concat()).collect();
    let scheme_note =
        entry.as_ref().filter(|entry| entry.assumptions.is_empty()).and_then(|entry| entry.namesake.clone());
    let scheme = entry.map(|entry| entry.scheme);
    let label = match &scheme {
        Some(scheme) if scheme_node.is_map() => scheme.name().to_owned(),
        _ => scheme_node.label()?,
    };
    let given = refinement.as_ref().filter(|section| measured || is_in_space || refinement::gives_steps(section));
    if let Some(node) = given.and_then(|section| section.get("most_levels")).filter(|_| !is_in_space) {
        return Err(
            node.fault("`most_levels` limits the levels that the harness chooses; with your own steps, give `levels`")
        );
    }
    let (levels, about_levels) = match given {
        Some(section) if is_in_space => refinement::in_space(section, &*model, times)?,
        Some(section) => (refinement::read(section, &*model, times)?, None),
        None if measured => return Err(missing("refinement")),
        None => (refinement::first_guess(refinement.as_ref(), all.place("problem"), &*model, times)?, None),
    };
    let reader = Reader { all: &all, kind, traits: &traits, ends: &ends, parameter: &epsilons.parameter, folder };
    let comparison =
        reader.comparison(&levels[levels.len() - 1], given.map_or(Refining::Time, refinement::refining))?;
    let typed = |key: &str| all.get(key).map(Node::json);
    let mut case = Case {
        name: own.optional("name", Node::label)?.unwrap_or(label.clone()),
        startup: all.optional("startup", |node| reader.startup(node, times))?.flatten(),
        norm: all.optional("norm", |node| node.choice(&Norm::NAMES))?.unwrap_or(Norm::L2),
        fields: all.optional("fields", |node| read_fields(node, &traits.fields))?.unwrap_or_default(),
        expectation: all.optional("expect", |node| expectation::read(node, measured))?,
        is_audited: all.optional("audit", Node::flag)?.unwrap_or(true),
        most_chosen_levels: given.is_none().then(|| refinement::most_levels(refinement.as_ref())).transpose()?,
        is_in_space,
        cautions: about_levels.into_iter().collect(),
        fast_modes: FastModes::default(),
        unstable_from: None,
        has_fast_waves: false,
        budget: all.optional("budget", |node| {
            node.number_that(|multiple| (0.0..=MAX_BUDGET).contains(&multiple), BUDGET_RULE)
        })?,
        written: Some(Written {
            problem: problem.json(),
            consistency: typed("consistency"),
            precision: typed("precision"),
            startup: typed("startup"),
            measure: typed("measure"),
            has_own_scheme: scheme_node.is_map(),
            has_cfl: given.is_some_and(|section| section.get("cfl").is_some()),
            refinement_place: refinement.as_ref().map_or(node, |section| section.node).place.clone(),
            idle_keys: Vec::new(),
            startup_place: all.get("startup").unwrap_or(all.place("time")).place.clone(),
        }),
        label,
        scheme,
        scheme_warnings,
        scheme_note,
        model,
        traits,
        epsilons,
        ends,
        levels,
        comparison,
    };
    if is_in_space && matches!(case.comparison, Comparison::Reference(..)) {
        return Err(all.place("error").fault("a study in space compares each grid with the next; use `self`"));
    }
    // The audit follows the steps in time. In space, its part is to look between the values of ε.
    case.epsilons.search |= is_in_space && case.is_audited && case.epsilons.values.len() > 1;
    if case.chooses_levels() {
        let fewest = case.scheme.as_ref().map_or(1, |scheme| 2 * scheme.steps());
        let levels = WINDOW + usize::from(matches!(case.comparison, Comparison::Finer));
        case.set_levels(case.levels[0].interval.steps.max(fewest), levels);
    }
    case.check_epsilon(case.epsilons.values[0]).map_err(|reason| parameter_node.unwrap_or(node).fault(reason))?;
    find_fast_modes(&mut case, &all, parameter_node.is_some())?;
    given.map_or(Ok(()), |refinement| check(&case, &all, refinement))?;
    let idle_keys = idle_keys::of(&case, &all, &own);
    case.written.iter_mut().for_each(|written| written.idle_keys.clone_from(&idle_keys));
    Ok(case)
}

const NO_EFFECT: &str = "nothing in the problem depends on ε, so the error is the same at every ε, and it is run once; see that ε \
                         enters the problem, or give `stiffness: none`";
const FAST_WAVES: &str = "the fast modes are waves that nothing damps; one of frequency ω and height 1/ω^q in the data leaves a scheme of \
                          order p only the order q·p/(p + 1), which a faint one shows only at finer steps; give `exact` formulas \
                          that have none";

/// Settles what is stiff in the case. One whose problem does not depend on its parameter is run once.
fn find_fast_modes(case: &mut Case, all: &Section, is_parameter_given: bool) -> Result<()> {
    let is_of_orders = case.measure().is_none();
    let stated = |node: &Node| {
        let formula = node.formula(&case.epsilons.parameter.vocabulary(&[]))?;
        fast_modes::stated_times(&formula, &case.epsilons).map_err(|reason| node.fault(reason))
    };
    let stated = all.optional("relaxation_time", stated)?;
    let has_effect = case.has_parameter() && (case.traits.uses_parameter || case.ends.vary());
    if !has_effect && is_of_orders && case.epsilons.values.len() > 1 {
        case.cautions.extend(is_parameter_given.then(|| case.epsilons.parameter.worded(NO_EFFECT)));
        case.epsilons = Epsilons::absent();
    } else if has_effect && case.traits.states_rates {
        case.fast_modes = FastModes::of_model(&*case.model, &case.epsilons, case.levels[0].interval.dt().0);
        let wave = fast_modes::wave_at_stiff_end(&*case.model, &case.epsilons).filter(|_| is_of_orders);
        case.has_fast_waves = wave.is_some_and(|is_stiff_at_least| !case.model.is_free_of_waves(is_stiff_at_least));
        case.cautions.extend(case.has_fast_waves.then(|| FAST_WAVES.into()));
    } else if has_effect {
        case.fast_modes = FastModes::stated(stated.filter(|_| !case.is_in_space));
    }
    let is_stiff = case.fast_modes.times.is_some() || case.needs_scan();
    case.unstable_from =
        case.scheme.as_ref().filter(|_| is_stiff).and_then(|scheme| case.fast_modes.unstable_from(scheme));
    Ok(())
}

/// What only shows when the settings are taken together.
fn check(case: &Case, all: &Section, refinement: &Section) -> Result<()> {
    let steps = case.levels[0].interval.steps;
    if let Some(scheme) = case.scheme.as_ref().filter(|scheme| steps < scheme.steps()) {
        return Err(refinement.node.fault(format!(
            "{} needs at least {} steps, and the coarsest level has {steps}; start from a finer one",
            scheme.name(),
            scheme.steps()
        )));
    }
    match (case.measure(), refinement.get("modes")) {
        (Some(measure), _) => check_measure(case, measure).map_err(|reason| all.place("measure").fault(reason)),
        (None, Some(modes)) => Err(modes.fault("an order is fitted against Δt; a list of `modes` needs a `measure`")),
        (None, None) => Ok(()),
    }
}

fn check_measure(case: &Case, measure: &Measure) -> Refusal<()> {
    let resolution = &case.levels[0].resolution;
    let lacks_variable = match measure.against {
        Against::Cells => resolution.cells().is_empty(),
        Against::Modes => resolution.modes().is_none(),
        Against::Epsilon => !case.has_parameter(),
        Against::Dt => false,
    };
    if lacks_variable {
        return Err(format!("this problem has no {} to fit `against`; use `dt` or `epsilon`", measure.against.name()));
    }
    if case.epsilons.search {
        return Err(
            "`search` looks for the largest error, and this case measures another quantity; remove `search`".into()
        );
    }
    let is_by_field = case.traits.measures_by_field && matches!(measure.quantity, Quantity::Distance(_));
    if is_by_field && measure.quantity == Quantity::Distance(Target::LimitScheme) {
        case.check_limit("take a scheme such as ars443 or bdf2")?;
    }
    if !case.fields.is_empty() && !is_by_field {
        return Err(
            "`fields` says what counts in the error, and this case measures another quantity; remove `fields`".into()
        );
    }
    for &epsilon in &case.epsilons.values {
        let mut divisors = case.levels.iter().map(|level| measure.divisor(epsilon, &case.level_at(epsilon, *level)));
        if !divisors.all(|divisor| divisor > 0.0 && divisor.is_finite()) {
            return Err(format!("`per` is not a positive number at ε = {epsilon}; correct it"));
        }
    }
    case.model.can_measure(&measure.quantity, &case.stiffest())?;
    let (Quantity::TimeDerivative { at, .. } | Quantity::Deviation { at }) = &measure.quantity else { return Ok(()) };
    match case.epsilons.values.iter().find(|&&epsilon| !(0.0..1e100).contains(&at.value(&[(EPSILON, epsilon)]))) {
        Some(epsilon) => Err(format!("`at` is negative or not finite at ε = {epsilon}; correct it")),
        None => Ok(()),
    }
}

/// Reads the settings whose meaning depends on the model.
struct Reader<'a> {
    all: &'a Section<'a>,
    kind: &'a Kind,
    traits: &'a Traits,
    ends: &'a Ends,
    parameter: &'a Parameter,
    folder: &'a Path,
}

impl Reader<'_> {
    fn startup(&self, node: &Node, times: Times) -> Result<Option<Startup>> {
        if node.is_map() {
            let section = node.section(&keys::STARTUP.names())?;
            let scheme = read_scheme(section.require("scheme")?, self.folder, self.traits)?.scheme;
            if !matches!(scheme.method(), imex_schemes::Method::RungeKutta { .. }) {
                return Err(section.place("scheme").fault("a start-up takes a Runge-Kutta scheme, such as ars443"));
            }
            let substeps = section.require("substeps")?;
            return match substeps.choice(&[("auto", ())]) {
                Err(_) => Ok(Some(Startup::Substeps(scheme, substeps.count(1, MAX_SUBSTEPS)?))),
                Ok(()) if scheme.order() >= 3 && scheme.fast_mode() == FastMode::Damped => {
                    Ok(Some(Startup::Graded(scheme, 0.0)))
                }
                Ok(()) => Err(section.place("scheme").fault(
                    "`substeps: auto` needs a scheme of order 3 or more that damps the fast mode, such as bhr553",
                )),
            };
        }
        match node.choice(&[("auto", None), ("exact", Some(Startup::Exact)), ("ramp", Some(Startup::Ramp))])? {
            Some(Startup::Exact) if self.traits.exact == Exact::Unknown && !self.kind.brings_own_schemes => {
                Err(node.fault("this problem has no exact solution; use `auto`, or {scheme: ars443, substeps: 500}"))
            }
            Some(Startup::Ramp) if times.start > 0.0 => {
                Err(node.fault("a ramp begins at t = 0; set `start` to 0, or use another start-up"))
            }
            startup => Ok(startup),
        }
    }

    fn comparison(&self, finest: &Level, refining: Refining) -> Result<Comparison> {
        let (all, has_exact) = (self.all, self.traits.exact != Exact::Unknown);
        let default = if has_exact { "exact" } else { "self" };
        let choice = all.optional("error", |node| node.choice(&COMPARISONS.map(|name| (name, name))))?;
        if let Some(node) = all.get("measure") {
            return Ok(Comparison::Measure(Measure::read(
                node,
                &self.ends.end,
                self.parameter,
                self.traits.vocabulary.as_ref(),
            )?));
        }
        if let Some(node) = all.get("reference").filter(|_| choice != Some("reference")) {
            return Err(node.fault("`reference` goes with `error: reference`; add that, or remove this"));
        }
        match choice.unwrap_or(default) {
            // A solver that reports its own error leaves nothing to compare.
            _ if self.traits.reports_error => Ok(Comparison::Exact),
            "exact" if has_exact => Ok(Comparison::Exact),
            "exact" => Err(all.place("error").fault("this problem has no exact solution; use `self` or `reference`")),
            "self" => Ok(Comparison::Finer),
            _ => {
                let section = all.optional("reference", |node| node.section(&keys::REFERENCE.names()))?;
                let get = |key: &str| section.as_ref().and_then(|section| section.get(key));
                let usual = if refining == Refining::TimeAndSpace { 3 } else { 4 };
                let halvings = get("halvings").map_or(Ok(usual), |node| node.count(1, MAX_HALVINGS))?;
                let scheme = match get("scheme") {
                    Some(node) if self.kind.brings_own_schemes => {
                        return Err(node.fault("an external solver makes its reference run with the scheme of the case; remove this `scheme`"));
                    }
                    node => node
                        .map(|node| read_scheme(node, self.folder, self.traits))
                        .transpose()?
                        .map(|entry| entry.scheme),
                };
                if finest.interval.steps << halvings > MAX_STEPS {
                    return Err(all.get("reference").unwrap_or(all.place("error")).fault(format!(
                        "the reference run would take {} steps, which is over the limit of {MAX_STEPS}; take fewer \
                     `halvings` or `levels`",
                        finest.interval.steps << halvings
                    )));
                }
                Ok(Comparison::Reference(finest.refined(halvings, refining), scheme))
            }
        }
    }
}

/// Any name will do if none is `known`.
fn read_fields(node: &Node, known: &[String]) -> Result<Vec<String>> {
    let options: Vec<(&str, &String)> = known.iter().map(|name| (name.as_str(), name)).collect();
    let field = |node: &Node| match node.text()? {
        name if known.is_empty() || known.iter().any(|known| known == name) => node.label(),
        _ => node.choice(&options).cloned(),
    };
    node.one_or_many().iter().map(field).collect()
}
