//! The error of one run, as a row of a table.

use crate::norm::{FieldNorms, Norm};
use imex_input::text::{printable, short, significant};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    #[default]
    Ok,
    Roundoff,
    Unstable,
    Failed,
}

impl Status {
    pub fn name(self) -> &'static str {
        ["ok", "roundoff", "unstable", "failed"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Self> {
        [Self::Ok, Self::Roundoff, Self::Unstable, Self::Failed]
            .into_iter()
            .find(|status| status.name().eq_ignore_ascii_case(name))
    }

    /// Whether this fails its case.
    pub fn is_broken(self) -> bool {
        matches!(self, Self::Unstable | Self::Failed)
    }
}

/// Why a run was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Origin {
    /// The study lists its ε and its level.
    #[default]
    Grid,
    /// The search for the worst ε asked for it.
    Search,
    /// The others are the probes of an audit.
    WholeInterval,
    ShortRun,
    StiffEnd,
    Startup,
    Reference,
}

impl Origin {
    const NAMES: [(&str, Self); 7] = [
        ("grid", Self::Grid),
        ("search", Self::Search),
        ("whole interval", Self::WholeInterval),
        ("short run", Self::ShortRun),
        ("stiff end", Self::StiffEnd),
        ("start-up", Self::Startup),
        ("reference", Self::Reference),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub fn from_name(name: &str) -> Self {
        Self::NAMES.into_iter().find(|(known, _)| *known == name).map_or(Self::Grid, |(_, origin)| origin)
    }
}

/// What a run has cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Work {
    pub explicit_evaluations: u64,
    pub implicit_solves: u64,
    pub startup_explicit_evaluations: u64,
    pub startup_implicit_solves: u64,
}

/// The name of a counter's column, and how to read it.
pub type Counter = (&'static str, fn(&Work) -> u64);

impl Work {
    pub const COUNTERS: [Counter; 4] = [
        ("explicit_evaluations", |work| work.explicit_evaluations),
        ("implicit_solves", |work| work.implicit_solves),
        ("startup_explicit_evaluations", |work| work.startup_explicit_evaluations),
        ("startup_implicit_solves", |work| work.startup_implicit_solves),
    ];

    /// All four counters together.
    pub fn total(&self) -> u64 {
        Self::COUNTERS.iter().map(|(_, count)| count(self)).sum()
    }
}

impl std::ops::Sub for Work {
    type Output = Self;

    fn sub(self, part: Self) -> Self {
        Self {
            explicit_evaluations: self.explicit_evaluations - part.explicit_evaluations,
            implicit_solves: self.implicit_solves - part.implicit_solves,
            startup_explicit_evaluations: self.startup_explicit_evaluations - part.startup_explicit_evaluations,
            startup_implicit_solves: self.startup_implicit_solves - part.startup_implicit_solves,
        }
    }
}

impl std::ops::Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            explicit_evaluations: self.explicit_evaluations + other.explicit_evaluations,
            implicit_solves: self.implicit_solves + other.implicit_solves,
            startup_explicit_evaluations: self.startup_explicit_evaluations + other.startup_explicit_evaluations,
            startup_implicit_solves: self.startup_implicit_solves + other.startup_implicit_solves,
        }
    }
}

/// A number that is not negative, in a form that can be hashed and ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NumberKey(u64);

impl NumberKey {
    pub fn of(number: f64) -> Self {
        Self(number.to_bits())
    }

    pub fn number(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// The error, or the measured quantity, of one run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Row {
    pub case: String,
    pub scheme: String,
    pub epsilon: Option<f64>,
    pub steps: Option<u64>,
    /// The step that orders are fitted against.
    pub dt: f64,
    /// The run's Δt, where `dt` holds 1/steps instead.
    pub own_dt: Option<f64>,
    pub cells: Option<u64>,
    pub modes: Option<u64>,
    pub value: Option<f64>,
    pub status: Status,
    pub origin: Origin,
    /// What round-off alone could give, if that is known.
    pub floor: Option<f64>,
    /// The norm of the solution. It is not stored.
    pub size: Option<f64>,
    pub work: Option<Work>,
    /// Why the run is unstable or failed, or what a probe showed. Later lines are what an external solver printed.
    pub note: String,
    /// Each field's error in the three norms.
    pub fields: Vec<FieldNorms>,
    pub seconds: f64,
}

impl Row {
    /// The same with 1/steps as its step, for a case in which each ε has an interval of its own.
    pub fn by_steps(self) -> Self {
        Self { dt: self.steps.map_or(self.dt, |steps| 1.0 / steps as f64), own_dt: Some(self.dt), ..self }
    }

    /// The same with one field's norm as its value, and the status of that value; `None` if it has no such field.
    pub(crate) fn of_field(&self, name: &str, norm: Norm) -> Option<Self> {
        let value = Some(self.fields.iter().find(|field| field.name == name)?.norms.get(norm));
        let status = if value > self.floor { Status::Ok } else { Status::Roundoff };
        let Self { epsilon, dt, cells, modes, floor, .. } = *self;
        Some(Self { epsilon, dt, cells, modes, floor, value, status, ..Self::default() })
    }

    /// The same run of a study, with the error of one field. What made the whole error unusable holds for each field too.
    pub fn in_field(&self, name: &str, norm: Norm) -> Option<Self> {
        let Self { epsilon, steps, dt, own_dt, cells, origin, .. } = *self;
        let own = if self.status.is_broken() { Self::default() } else { self.of_field(name, norm)? };
        let status = if self.status == Status::Ok { own.status } else { self.status };
        Some(Self { epsilon, steps, dt, own_dt, cells, origin, status, ..own })
    }

    pub fn true_dt(&self) -> f64 {
        self.own_dt.unwrap_or(self.dt)
    }

    pub fn epsilon_key(&self) -> Option<NumberKey> {
        self.epsilon.map(NumberKey::of)
    }

    /// Steps that agree to nine digits are one level.
    pub fn level_key(&self) -> NumberKey {
        NumberKey::of(significant(self.dt, 9))
    }

    /// The note on one line: the reason, and the last words of the solver.
    pub fn short_note(&self) -> String {
        let mut lines = self.note.lines();
        let (first, last) = (lines.next().unwrap_or_default(), lines.next_back());
        printable(&last.map_or(first.to_owned(), |last| format!("{first}: {:.200}", last.trim())))
    }

    /// Where the run stands in its case.
    pub fn place(&self) -> String {
        let step = match (self.steps, self.cells) {
            (Some(steps), _) => format!("{steps} steps"),
            (None, Some(cells)) => format!("{cells} cells"),
            (None, None) => format!("Δt = {}", short(self.dt)),
        };
        self.epsilon.map_or(step.clone(), |epsilon| format!("ε = {}, {step}", short(epsilon)))
    }
}
