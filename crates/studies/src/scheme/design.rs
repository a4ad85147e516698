//! Designing a pair: from what the user asks to a scheme file.

use super::entry::{Embedded, Entry};
use super::written::{Digits, written};
use crate::host::pulse::Pulse;
use crate::host::{files, ownership, stop};
use imex_design::{Found, Kind, MOST_STAGES, Miss, ORDERS, Progress, Search, Shape};
use imex_input::{Fault, Result};
use imex_schemes::Scheme;
use std::path::Path;

/// At least one start in twenty succeeds for each known shape, so that this many all fail only if it holds no pair.
const STARTS: usize = 200;
const MOST_STARTS: usize = 1_000_000;
/// From this order on a solution takes many seconds to improve.
const SLOW_ORDER: usize = 5;

/// What is asked of `studies design`.
#[derive(clap::Args, serde::Deserialize)]
pub(crate) struct Brief {
    /// The uniform order, from 2 to 5
    #[arg(long, value_name = "Q")]
    order: usize,
    /// ck: one set of weights, the most accurate; ars: globally stiffly accurate, and defined at ε = 0; a: every stage implicit
    #[arg(long, value_name = "ck|ars|a", default_value = "ck")]
    kind: String,
    /// [default: the least that is known to work]
    #[arg(long, value_name = "S")]
    stages: Option<usize>,
    /// It decides the random starts
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many solutions to improve and compare [default: 4, or 2 from order 5 on]
    #[arg(long, value_name = "N")]
    solutions: Option<usize>,
    /// The most random starts [default: 200, or 20 for each solution]
    #[arg(long, value_name = "N")]
    starts: Option<usize>,
    /// The dimensions of the spaces that hold the stages' errors, as in 1,3 [default: chosen from the stages]
    #[arg(long, value_name = "D,…", value_delimiter = ',')]
    dimensions: Option<Vec<usize>>,
    /// The name in the scheme file
    #[arg(long)]
    name: Option<String>,
}

/// A scheme file, and a sentence on how it was found.
pub(crate) struct Designed {
    pub(crate) text: String,
    pub(crate) account: String,
}

fn refused<T>(message: String) -> Result<T> {
    Err(Fault::Input(message))
}

impl Brief {
    fn kind(&self) -> Result<Kind> {
        match Kind::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(&self.kind)) {
            Some(kind) => Ok(kind),
            None => refused(format!("`kind` is `{}`; give ck, ars or a", self.kind)),
        }
    }

    fn shape(&self) -> Result<Shape> {
        let (kind, order) = (self.kind()?, self.order);
        if !ORDERS.contains(&order) {
            return refused(format!("`order` is {order}; give one from 2 to 5, or try 6 with `stages`"));
        }
        let stages = match self.stages.or(Shape::least(kind, order).map(|least| least.stages())) {
            Some(stages @ 2..=MOST_STAGES) => stages,
            Some(stages) => return refused(format!("`stages` is {stages}; give 2 to the limit of {MOST_STAGES}")),
            None => {
                return refused(format!(
                    "no pair of order {order} is known, so there is no least number of stages; give `stages`, such as 21, to try"
                ));
            }
        };
        let shape = match &self.dimensions {
            Some(dimensions) => Shape::new(kind, order, stages, dimensions.clone()),
            None => Shape::with_stages(kind, order, stages),
        };
        let (count, below) = if kind == Kind::A { (order - 1, stages) } else { (order - 2, stages - 1) };
        shape.map_or_else(
            || refused(format!("give `dimensions` at most {count} numbers that do not fall and are below {below}")),
            Ok,
        )
    }

    fn search(&self) -> Result<Search> {
        let solutions = self.solutions.unwrap_or(if self.order < SLOW_ORDER { 4 } else { 2 });
        let starts = self.starts.unwrap_or(solutions.saturating_mul(20).clamp(STARTS, MOST_STARTS));
        match [("solutions", solutions), ("starts", starts)]
            .into_iter()
            .find(|(_, count)| !(1..=MOST_STARTS).contains(count))
        {
            Some((key, count)) => refused(format!("`{key}` is {count}; give 1 to the limit of {MOST_STARTS}")),
            None => Ok(Search { shape: self.shape()?, seed: self.seed, solutions, starts }),
        }
    }

    /// The command that makes the same pair.
    fn command(&self, search: &Search) -> Result<String> {
        let (order, kind, stages, seed) = (self.order, self.kind()?.name(), search.shape.stages(), self.seed);
        let mut words = format!("studies design --order {order} --kind {kind} --stages {stages} --seed {seed}");
        let listed = |list: &Vec<usize>| Vec::from_iter(list.iter().map(usize::to_string)).join(",");
        words.extend(
            self.dimensions
                .iter()
                .filter(|list| !list.is_empty())
                .map(|list| format!(" --dimensions {}", listed(list))),
        );
        words.extend(self.solutions.map(|count| format!(" --solutions {count}")));
        words.extend(self.starts.map(|count| format!(" --starts {count}")));
        Ok(words)
    }

    fn in_words(&self, search: &Search, miss: Miss) -> Result<String> {
        let (kind, order, stages) = (self.kind()?, self.order, search.shape.stages());
        let cure = match Shape::least(kind, order).map(|least| least.stages()) {
            Some(least) if least == stages && self.dimensions.is_none() => {
                "try more `starts`, or another `seed`".into()
            }
            Some(least) => {
                format!("pairs are known with {least} `stages`; take those, or try more `starts` or other `dimensions`")
            }
            None => "none is known; try more `starts`, or other `stages` or `dimensions`".into(),
        };
        let reason = match miss {
            Miss::Lacks(property) => format!("the best solution lacks {property}"),
            Miss::Residual(least) => {
                format!("the best residual was {least:.1e}, and the conditions must hold to 30 digits")
            }
            Miss::Stopped => return Err(Fault::Environment("the search was stopped".into())),
        };
        let (kind, starts) = (kind.name(), search.starts);
        Ok(format!(
            "found no pair of kind {kind} and order {order} with {stages} stages in {starts} starts: {reason}; {cure}"
        ))
    }

    /// Searches, and writes the scheme file to `out`. The inner error says that no pair was found, and what to try.
    pub(crate) fn design(&self, out: Option<&Path>) -> Result<std::result::Result<Designed, String>> {
        let search = self.search()?;
        if let Some(out) = out {
            ownership::check([&out.to_owned()])?;
            (!out.exists()).then(|| files::prepare(files::folder_of(out))).transpose()?;
        }
        let pulse = Pulse::new("setting up the conditions");
        let goes_on = |progress: Progress| {
            pulse.now(match progress {
                Progress::Solving { starts, solutions } => {
                    format!(
                        "start {starts} of at most {}; {solutions} of {} solutions found",
                        search.starts, search.solutions
                    )
                }
                Progress::Improving { done, solutions } => {
                    format!("lowering the error; {done} of {solutions} solutions done")
                }
            });
            stop::check().is_ok()
        };
        let designed = match search.run(&goes_on) {
            Ok(found) => self.described(&search, found)?,
            Err(miss) => return self.in_words(&search, miss).map(Err),
        };
        ownership::write_all(Vec::from_iter(out.map(|out| (out.to_owned(), designed.text.clone().into_bytes()))))?;
        Ok(Ok(designed))
    }

    fn described(
        &self,
        search: &Search,
        Found { scheme, embedded, error, starts, solutions }: Found,
    ) -> Result<Designed> {
        let (order, stages) = (self.order, scheme.stages());
        let unnamed = format!("{}{order}({stages}) seed {}", self.kind()?.name().to_uppercase(), self.seed);
        let name = self.name.as_deref().map(str::trim).filter(|name| !name.is_empty()).unwrap_or(&unnamed);
        let entry = Entry {
            source: Some(self.command(search)?),
            embedded: Some(Embedded { order: order - 1, weights: embedded.map(Some) }),
            ..Entry::of(Scheme::new(name, order, scheme.method().clone()).map_err(|error| Fault::Input(error.message))?)
        };
        let account = format!(
            "found a pair of uniform order {order} with {stages} stages, the best of {solutions} from {starts} starts. Its leading \
             error is {error:.2e}. It is L-stable, and its explicit half is stable on the imaginary axis up to {:.2}",
            (100.0 * scheme.imaginary_interval()).floor() / 100.0
        );
        Ok(Designed { text: written(&entry, Digits::All), account })
    }
}
