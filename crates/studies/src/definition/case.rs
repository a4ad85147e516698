//! One scheme on one problem, with the study's settings and its own overrides resolved.

use super::defects;
use super::epsilon::Epsilons;
use super::fast_modes::FastModes;
use super::measure::Measure;
use super::times::Ends;
use crate::interface::arrivals::MOST_SHARED_VALUES;
use crate::interface::level::{Level, Refining, Times};
use crate::interface::model::{Exact, Grid, Model, Traits};
use crate::interface::request::{Goal, Request};
use crate::interface::variables::Parameter;
use crate::scheme::catalogue;
use imex_input::Refusal;
use imex_input::yaml::Place;
use imex_orders::expectation::Expectation;
use imex_orders::fit::WINDOW;
use imex_orders::norm::{FieldNorms, Norm};
use imex_schemes::adaptive::Care;
use imex_schemes::{Interval, Scheme, Startup};
use serde_json::Value;
use std::sync::LazyLock;

/// What a run is compared with.
#[derive(Clone, Debug)]
pub(crate) enum Comparison {
    /// The next finer run.
    Finer,
    /// The exact solution, or what an external solver reports as its error.
    Exact,
    /// One much finer run, with the case's scheme unless another is given.
    Reference(Level, Option<Scheme>),
    /// Nothing: the case measures another quantity.
    Measure(Measure),
}

pub(crate) struct Case {
    pub(crate) name: String,
    /// The scheme as typed.
    pub(crate) label: String,
    /// `None` for a solver that brings its own.
    pub(crate) scheme: Option<Scheme>,
    /// What was assumed in reading the scheme, and what is doubtful about it.
    pub(crate) scheme_warnings: Vec<String>,
    /// What other libraries mean by its name, if no warning says that.
    pub(crate) scheme_note: Option<String>,
    pub(crate) model: Box<dyn Model>,
    pub(crate) traits: Traits,
    pub(crate) epsilons: Epsilons,
    pub(crate) fast_modes: FastModes,
    /// The least |λ|·Δt at which the scheme makes a fast mode grow, if it does anywhere.
    pub(crate) unstable_from: Option<f64>,
    /// Whether the solution may hold fast waves that the equations do not damp.
    pub(crate) has_fast_waves: bool,
    /// All further work, as a multiple of that of its own runs; `None` for the default.
    pub(crate) budget: Option<f64>,
    pub(crate) ends: Ends,
    /// If the ends depend on ε, these have the longest interval.
    pub(crate) levels: Vec<Level>,
    /// `None` for `auto`. A graded one gets ε as its first guess at the width of the layer, and finds its way from any guess.
    pub(crate) startup: Option<Startup>,
    pub(crate) comparison: Comparison,
    pub(crate) norm: Norm,
    /// The fields that count towards the error; empty for all.
    pub(crate) fields: Vec<String>,
    pub(crate) expectation: Option<Expectation>,
    /// Whether the verdict's premises are checked with further runs.
    pub(crate) is_audited: bool,
    /// If the study leaves the levels to the harness, the most that it may take. `levels` then holds its latest choice.
    pub(crate) most_chosen_levels: Option<usize>,
    /// Whether its levels refine the grid alone.
    pub(crate) is_in_space: bool,
    /// What is doubtful before any run.
    pub(crate) cautions: Vec<String>,
    /// `None` for a case that comes from no file.
    pub(crate) written: Option<Written>,
}

/// How a case stands in its study file.
pub(crate) struct Written {
    /// These as they were typed, for the provenance.
    pub(crate) problem: Value,
    pub(crate) consistency: Option<Value>,
    pub(crate) precision: Option<Value>,
    pub(crate) startup: Option<Value>,
    pub(crate) measure: Option<Value>,
    /// Whether the scheme is the user's own, and not a name from the catalogue.
    pub(crate) has_own_scheme: bool,
    /// Whether the steps follow from a `cfl`.
    pub(crate) has_cfl: bool,
    /// What to blame if a run is too large, or its start-up too long.
    pub(crate) refinement_place: Place,
    pub(crate) startup_place: Place,
    pub(super) idle_keys: Vec<IdleKey>,
}

/// A key that is given, but has no effect on the case.
#[derive(Clone)]
pub(super) struct IdleKey {
    pub(super) key: &'static str,
    pub(super) reason: &'static str,
    /// Whether the case gives it itself. One that the study gives may be meant for its other cases.
    pub(super) is_own: bool,
}

impl Case {
    /// The |λ|·Δt from which the scheme makes a fast mode grow, if this step comes near it or goes beyond it.
    pub(crate) fn unstable_stiffness(&self, dt: f64, epsilon: f64) -> Option<f64> {
        self.unstable_from.filter(|stiffness| 2.0 * dt > stiffness * self.fast_modes.layer(epsilon))
    }

    /// Whether the runs have a parameter that rows and messages should give.
    pub(crate) fn has_parameter(&self) -> bool {
        self.epsilons.parameter != Parameter::Absent
    }

    /// Whether its relaxation time has to be found from its errors.
    pub(crate) fn needs_scan(&self) -> bool {
        self.has_parameter()
            && self.traits.uses_parameter
            && !self.traits.states_rates
            && self.fast_modes.times.is_none()
    }

    /// How this case can be given a shorter step, or slower waves.
    pub(crate) fn cure_for_instability(&self) -> &'static str {
        let resolution = &self.levels[0].resolution;
        match resolution.modes() {
            _ if self.written.as_ref().is_some_and(|written| written.has_cfl) => "take a smaller `cfl`",
            Some(1..) => "start from more `steps`, or take fewer `modes`",
            _ if !resolution.cells().is_empty() => "start from more `steps`, or take fewer `cells`",
            _ => "start from more `steps`",
        }
    }

    pub(crate) fn chooses_levels(&self) -> bool {
        self.most_chosen_levels.is_some()
    }

    /// How many runs there are at each ε, the reference run included.
    pub(crate) fn runs_at_each_epsilon(&self) -> usize {
        self.levels.len() * (1 + usize::from(self.needs_twins()))
            + usize::from(matches!(self.comparison, Comparison::Reference(..)))
    }

    /// What is refined from level to level: the steps, or in space the cells.
    pub(crate) fn count(&self, level: &Level) -> usize {
        if self.is_in_space { level.resolution.cells()[0] } else { level.interval.steps }
    }

    /// What the errors are fitted against in a study in space: 1/cells.
    pub(crate) fn spacing(&self, level: &Level) -> Option<f64> {
        self.is_in_space.then(|| 1.0 / self.count(level) as f64)
    }

    /// Whether each level has twice the count of the one before.
    pub(crate) fn doubles(&self) -> bool {
        self.levels.windows(2).all(|pair| self.count(&pair[1]) == 2 * self.count(&pair[0]))
    }

    /// Whether each run is compared with one of twice the count that is no level.
    pub(crate) fn needs_twins(&self) -> bool {
        matches!(self.comparison, Comparison::Finer) && !self.doubles()
    }

    /// A self-convergence error belongs to the coarser run, so a finest level that only serves as the finer one has no row.
    pub(crate) fn levels_with_rows(&self) -> &[Level] {
        let only_serves = matches!(self.comparison, Comparison::Finer) && self.doubles();
        &self.levels[..self.levels.len() - usize::from(only_serves)]
    }

    /// Whether its errors are fitted against 1/steps, because a level has another Δt at each ε.
    pub(crate) fn counts_steps(&self) -> bool {
        self.ends.vary() && self.measure().is_none() && !self.is_in_space
    }

    /// The level that one of its rows belongs to.
    pub(crate) fn level_with(&self, count: u64) -> Level {
        *self.levels.iter().find(|level| self.count(level) as u64 == count).expect("a row has the count of a level")
    }

    /// A level with the interval of this ε.
    pub(crate) fn level_at(&self, epsilon: f64, level: Level) -> Level {
        if !self.ends.vary() {
            return level;
        }
        let Times { start, end } = self.ends.at(epsilon);
        Level { interval: Interval::new(start, end, level.interval.steps), ..level }
    }

    /// Whether the cells are refined along with the steps.
    pub(crate) fn refines_space(&self) -> bool {
        !self.is_in_space
            && self.levels.len() > 1
            && self.levels[0].resolution.cells() != self.levels[1].resolution.cells()
    }

    pub(crate) fn measure(&self) -> Option<&Measure> {
        if let Comparison::Measure(measure) = &self.comparison { Some(measure) } else { None }
    }

    /// Whether this field counts towards the error.
    pub(crate) fn judges(&self, field: &str) -> bool {
        self.fields.is_empty() || self.fields.iter().any(|name| name == field)
    }

    pub(crate) fn judges_only_conserved(&self) -> bool {
        !self.fields.is_empty() && self.fields.iter().all(|field| self.traits.conserved_fields.contains(field))
    }

    /// Whether round-off has to be measured. The fields that are left out may pass theirs to the others.
    pub(crate) fn may_be_noisy(&self) -> bool {
        (self.traits.needs_noise_measured && !self.is_in_space) || (self.scheme.is_some() && !self.fields.is_empty())
    }

    /// The sum of a norm over the fields that count.
    pub(crate) fn total(&self, fields: &[FieldNorms], norm: Norm) -> f64 {
        fields.iter().filter(|field| self.judges(&field.name)).map(|field| field.norms.get(norm)).sum()
    }

    /// The scheme of the reference run, if it has one of its own.
    pub(crate) fn reference_scheme(&self) -> Option<&Scheme> {
        if let Comparison::Reference(_, scheme) = &self.comparison { scheme.as_ref() } else { None }
    }

    /// Whether `startup: auto` takes UARS4, and not ARS(4,4,3). It needs far less work for a long start-up, or one in double-double. But it holds twice the
    /// arrays, it does worse on a coarse kinetic grid, and it may be unstable where the explicit part is stiff too.
    fn starts_by_uars4(&self) -> bool {
        let has_cells = matches!(self.traits.grid, Grid::Cells(_));
        (self.levels[0].interval.start > 0.0 || self.traits.steps_in_double_double)
            && !has_cells
            && !self.traits.has_stiff_explicit_term
    }

    /// What `startup: auto` stands for. Both helpers are defined at ε = 0.
    pub(crate) fn auto_startup(&self, epsilon: f64) -> Startup {
        static ARS443: LazyLock<Option<Scheme>> = LazyLock::new(|| Some(catalogue::built_in("ars443").ok()?.scheme));
        static UARS4: LazyLock<Option<Scheme>> = LazyLock::new(|| Some(catalogue::built_in("uars4").ok()?.scheme));
        let helper = if self.starts_by_uars4() { &UARS4 } else { &ARS443 };
        let helper = (self.traits.exact != Exact::OfDiscreteSystem).then(|| helper.as_ref()).flatten();
        helper.map_or(Startup::Exact, |helper| Startup::Graded(helper.clone(), epsilon))
    }

    /// The usual substeps suit a helper of uniform order 2. UARS4 is more accurate with a quarter of them.
    pub(crate) fn startup_care(&self) -> Care {
        let is_by_uars4 = !matches!(self.startup, Some(Startup::Graded(..))) && self.starts_by_uars4();
        Care { halvings: if is_by_uars4 { -2 } else { 0 }, ..Care::USUAL }
    }

    /// Takes `count` levels in time from this many steps on. A reference run keeps its distance from the finest.
    pub(crate) fn set_levels(&mut self, steps: usize, count: usize) {
        let (coarsest, before) = (self.levels[0].with_steps(steps), self.levels.len());
        self.levels = (0..count).map(|halvings| coarsest.refined(halvings, Refining::Time)).collect();
        if let Comparison::Reference(level, _) = &mut self.comparison {
            *level = coarsest.refined(level.index + count - before, Refining::Time);
        }
    }

    /// What the model is asked for one run.
    pub(crate) fn request(&self, epsilon: f64, level: Level) -> Request<'_> {
        let startup = match &self.startup {
            None => self.auto_startup(epsilon),
            Some(Startup::Graded(helper, _)) => Startup::Graded(helper.clone(), epsilon),
            Some(given) => given.clone(),
        };
        let goal = match &self.comparison {
            Comparison::Measure(measure) => Goal::Measure(&measure.quantity, self.norm),
            Comparison::Exact => Goal::SolutionAndExact,
            Comparison::Finer | Comparison::Reference(..) => Goal::Solution,
        };
        let (scheme, scheme_name, level) = (self.scheme.as_ref(), &self.label, self.level_at(epsilon, level));
        let (care, pace) = (self.startup_care(), self.pace(epsilon, level));
        Request { scheme, scheme_name, epsilon, level, startup, care, pace, arrivals: None, goal, growth_limit: None }
    }

    /// The steps that set the substeps before a late start. They are the same for all runs on a grid, which can so share that way.
    /// They are those of the last level that a first fit takes, and shrink with the start of a run that starts earlier.
    fn pace(&self, epsilon: f64, own: Level) -> Option<Interval> {
        if own.interval.start == 0.0 || self.model.size(&own.resolution).values > MOST_SHARED_VALUES {
            return None;
        }
        let on_grid = self.levels.iter().filter(|level| level.resolution == own.resolution);
        let Some(&listed) = on_grid.take(WINDOW).last() else { return Some(own.interval) };
        let Interval { start, end, steps, .. } = self.level_at(epsilon, listed).interval;
        Some(Interval::new(own.interval.start, end * (own.interval.start / start), steps))
    }

    /// The request at the least ε and the coarsest level.
    pub(crate) fn stiffest(&self) -> Request<'_> {
        self.request(self.epsilons.values[0], self.levels[0])
    }

    /// Refuses an ε at which the interval or any of the schemes is not defined.
    pub(crate) fn check_epsilon(&self, epsilon: f64) -> Refusal<()> {
        self.ends.check(epsilon)?;
        if epsilon == 0.0 { self.check_limit("take a small positive ε") } else { Ok(()) }
    }

    /// Refuses schemes that have no limit as ε → 0.
    pub(super) fn check_limit(&self, cure: &str) -> Refusal<()> {
        let helper = match &self.startup {
            Some(Startup::Substeps(helper, _) | Startup::Graded(helper, _)) => Some(helper),
            _ => None,
        };
        let is_stiff = self.traits.has_stiff_explicit_term;
        for scheme in self.scheme.iter().chain(helper).chain(self.reference_scheme()) {
            let reason = if scheme.divides_by_epsilon() {
                "evaluates Q/ε outside its solves"
            } else if is_stiff && !scheme.analyse().globally_stiffly_accurate {
                "adds the explicit terms, which are divided by ε here, after its last solve"
            } else {
                continue;
            };
            return Err(format!("{} {reason}, so it has no limit scheme at epsilon = 0; {cure}", scheme.name()));
        }
        Ok(())
    }

    /// About data that is not periodic, or else not resolved. A measured quantity may well be about rough data.
    pub(super) fn defect_of_data(&self) -> Option<String> {
        let data = self.model.periodic_data(self.epsilons.values[0])?;
        let finest = &self.levels[self.levels.len() - 1].resolution;
        defects::seam(&data).or_else(|| self.measure().is_none().then(|| defects::unresolved(&data, finest))?)
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        let mut warnings = self.model.warnings(&self.stiffest());
        warnings.extend(self.traits.objection.iter().chain(&self.cautions).cloned());
        if let Some((space, scheme)) = self.traits.order_in_space.as_ref().zip(self.scheme.as_ref())
            && scheme.order() > space.order
            && self.refines_space()
            && self.measure().is_none()
        {
            warnings.push(format!("{}; refine with `steps` to see a higher order in Δt", space.reason));
        }
        warnings
            .iter()
            .map(|warning| self.epsilons.parameter.worded(warning))
            .chain(self.scheme_warnings.iter().cloned())
            .collect()
    }
}
