//! How a model is written in a study file.

use crate::interface::function::Function;
use crate::interface::level::Times;
use crate::interface::model::Model;
use crate::interface::variables::Parameter;
use crate::keys::Table;
use imex_input::Result;
use imex_input::section::Section;
use imex_input::yaml::Node;
use std::path::Path;

pub(super) const DOUBLE_DOUBLE_RULE: &str = "`double-double` is for the linear model with constant b and sigma, and for typed-in ODEs (`modes: 0`); use `double`";

pub(crate) struct Kind {
    pub(crate) name: &'static str,
    /// The keys of its `problem`, besides `model`.
    pub(crate) keys: &'static Table,
    pub(crate) fewest_modes: usize,
    /// The highest `consistency` that it can derive.
    pub(super) highest_consistency: usize,
    pub(super) has_double_double: bool,
    /// Whether a case's `scheme` is only a name, which is passed on to the solver.
    pub(crate) brings_own_schemes: bool,
    /// For a study that gives no `time`.
    pub(crate) default_times: Option<Times>,
    pub(crate) read: fn(&Section, &Settings) -> Result<Box<dyn Model>>,
}

impl Kind {
    /// A model that takes our schemes, in doubles, and whose keys are yet to be named.
    pub(super) const fn new(name: &'static str, read: fn(&Section, &Settings) -> Result<Box<dyn Model>>) -> Self {
        Self {
            name,
            keys: &Table { heading: "", introduction: "", rows: &[] },
            fewest_modes: 0,
            highest_consistency: 0,
            has_double_double: false,
            brings_own_schemes: false,
            default_times: None,
            read,
        }
    }
}

/// The settings outside `problem` that shape a model.
pub(crate) struct Settings<'a> {
    pub(super) consistency: usize,
    /// Where `consistency` stands, if it does.
    pub(super) consistency_node: Option<&'a Node>,
    /// Whether the error, the start-up or a distance is to be taken from the exact solution.
    pub(super) asks_for_exact: bool,
    /// Where `precision: double-double` stands, if it does.
    pub(super) double_double: Option<&'a Node>,
    /// Whether the study refines the grid alone.
    pub(super) is_in_space: bool,
    pub(super) end: f64,
    /// In rising order.
    pub(super) epsilons: &'a [f64],
    pub(super) parameter: &'a Parameter,
    /// Those that are to count in the error; empty for all.
    pub(super) fields: &'a [Node],
    pub(super) surroundings: &'a Surroundings<'a>,
}

/// What a study draws on besides its text.
pub(crate) struct Surroundings<'a> {
    /// Where the files that it names are looked for.
    pub(crate) folder: &'a Path,
    /// What makes its runs, if another program has called us with a function.
    pub(crate) function: Option<Function>,
}

impl<'a> Settings<'a> {
    pub(crate) fn read(
        all: &Section<'a>,
        kind: &Kind,
        end: f64,
        is_in_space: bool,
        (parameter, epsilons): (&'a Parameter, &'a [f64]),
        surroundings: &'a Surroundings,
    ) -> Result<Self> {
        let rule =
            format!("the {} model derives initial data up to `consistency: {}`", kind.name, kind.highest_consistency);
        let derivable = |terms: f64| terms.fract() == 0.0 && (0.0..=kind.highest_consistency as f64).contains(&terms);
        let consistency =
            all.optional("consistency", |node| node.number_that(derivable, &rule))?.unwrap_or(0.0) as usize;
        let extended = all.optional("precision", |node| node.choice(&[("double", false), ("double-double", true)]))?;
        let double_double = all.get("precision").filter(|_| extended == Some(true));
        let choices = [all.get("error"), all.get("startup"), all.get("measure").and_then(|measure| measure.peek("to"))];
        match double_double {
            Some(node) if !kind.has_double_double => Err(node.fault(DOUBLE_DOUBLE_RULE)),
            _ => Ok(Self {
                consistency,
                consistency_node: all.get("consistency"),
                asks_for_exact: choices.into_iter().flatten().any(|node| node.choice(&[("exact", ())]).is_ok()),
                double_double,
                is_in_space,
                end,
                epsilons,
                parameter,
                fields: all.get("fields").map_or(&[], Node::one_or_many),
                surroundings,
            }),
        }
    }
}
