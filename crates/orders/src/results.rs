//! What a study stores. Fits, verdicts, figures and reports are made from this alone.

use crate::audited::{Audit, FieldOrder};
use crate::expectation::Expectation;
use crate::norm::Norm;
use crate::relaxation::RelaxationTimes;
use crate::row::Row;
use crate::style::Style;
use serde::{Deserialize, Serialize};

/// The figures that a study may ask for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FigureKind {
    League,
    Errors,
    Uniform,
    LocalOrder,
    Work,
    Measures,
    Scaled,
    ByScheme,
    Steps,
    Order,
}

impl FigureKind {
    pub const NAMES: [(&str, Self); 10] = [
        ("league", Self::League),
        ("by-scheme", Self::ByScheme),
        ("errors", Self::Errors),
        ("uniform", Self::Uniform),
        ("steps", Self::Steps),
        ("order", Self::Order),
        ("local-order", Self::LocalOrder),
        ("scaled", Self::Scaled),
        ("work", Self::Work),
        ("measures", Self::Measures),
    ];
}

/// The variable that a quantity is fitted and plotted against.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Against {
    Epsilon,
    Dt,
    Cells,
    Modes,
}

impl Against {
    pub const NAMES: [(&str, Self); 4] =
        [("epsilon", Self::Epsilon), ("dt", Self::Dt), ("cells", Self::Cells), ("modes", Self::Modes)];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// What it is called on an axis or over a column.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Epsilon => "ε",
            Self::Dt => "Δt",
            other => other.name(),
        }
    }
}

/// A quantity other than the error. It is stored as a pair.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "(String, Against)", into = "(String, Against)")]
pub struct Measured {
    pub label: String,
    pub against: Against,
}

impl From<(String, Against)> for Measured {
    fn from((label, against): (String, Against)) -> Self {
        Self { label, against }
    }
}

impl From<Measured> for (String, Against) {
    fn from(measured: Measured) -> Self {
        (measured.label, measured.against)
    }
}

/// The uniform order that follows from a scheme's coefficients, for the class of a case's problem and for data with no
/// initial layer.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ComputedOrder {
    pub conserved: usize,
    pub all: usize,
    /// One of those two, by the fields that count in the case.
    pub judged: usize,
}

/// What is known of a case besides its rows.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct CaseInfo {
    pub name: String,
    pub scheme: String,
    pub nominal_order: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub computed_order: Option<ComputedOrder>,
    /// What the user calls the parameter, if not ε.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stiffness: Option<String>,
    /// `None` if nothing is stiff, or nothing is known of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relaxation_times: Option<RelaxationTimes>,
    /// The least number of relaxation times in a step at which the scheme makes a fast mode grow, if it does anywhere.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unstable_from: Option<f64>,
    /// The fields that do not relax, as far as that is known.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub conserved_fields: Vec<String>,
    pub norm: Option<Norm>,
    /// `None` for a case that measures errors.
    pub measure: Option<Measured>,
    pub expectation: Option<Expectation>,
    pub settings: serde_json::Value,
    /// Whether the interval depends on ε, so that errors are fitted against 1/steps.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub counts_steps: bool,
    /// Whether the grid alone is refined, so that errors are fitted against 1/cells.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_in_space: bool,
    /// Whether the worst ε is to be searched for. Stored results are complete, and have this in `settings`.
    #[serde(skip)]
    pub searches: bool,
    /// `None` if no probes could be run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub audit: Option<Audit>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub field_orders: Vec<FieldOrder>,
    /// What the reader should know besides the verdict.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub remarks: Vec<String>,
    /// Those that the rows alone do not show.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cautions: Vec<String>,
    /// Why the case cannot pass, whatever its rows are.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objection: Option<String>,
}

impl CaseInfo {
    /// What the parameter is called.
    pub fn symbol(&self) -> &str {
        self.stiffness.as_deref().unwrap_or("ε")
    }

    /// What its order is called.
    pub fn order_name(&self) -> &'static str {
        if self.is_in_space { "order in space" } else { "uniform order" }
    }

    /// A text of ours, with the user's name in the place of ε.
    pub fn worded(&self, text: &str) -> String {
        renamed(text, self.symbol())
    }
}

/// The text with a `name` wherever ε stands as a word. What stands between backticks is the user's, and stays.
pub fn renamed(text: &str, name: &str) -> String {
    let mut is_quoted = false;
    let word = |word: &str| {
        let was_quoted = is_quoted;
        is_quoted ^= word.ends_with('`');
        match word.strip_prefix('ε').filter(|rest| !was_quoted && !rest.starts_with(char::is_alphanumeric)) {
            Some(rest) => format!("{name}{rest}"),
            None => word.to_owned(),
        }
    };
    text.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_').map(word).collect()
}

/// How many rows were stored, by which a table that has lost some is known.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lengths {
    pub rows: usize,
    pub probes: usize,
}

/// `provenance.json`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Provenance {
    /// The version of the layout of a results folder.
    pub format: u32,
    /// The version of the rules by which its cases are judged; 0 in the results of the first releases.
    pub rules: u32,
    pub title: String,
    pub version: String,
    pub commit: String,
    pub compiler: String,
    pub cpu: String,
    pub instruction_set: String,
    pub warnings: Vec<String>,
    /// What a reader may like to know, though nothing is in doubt.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The name of the input file, and the text of a study.
    pub file: String,
    pub study: String,
    /// How a table of errors was read, or what a function was given.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub reading: Vec<String>,
    /// What the step is called, such as Δt, h or 1/steps.
    pub step_name: String,
    pub figures: Option<Vec<FigureKind>>,
    #[serde(skip_serializing_if = "Style::is_usual")]
    pub plot: Style,
    /// Whether a caution makes a verdict inconclusive.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub strict: bool,
    /// The four counters of work, summed over every run that is not the audit's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub work: Option<u64>,
    pub cases: Vec<CaseInfo>,
    /// `None` until the results are stored, and in those of the first releases.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lengths: Option<Lengths>,
    /// The files that were written, so that the next run can remove those it no longer makes.
    pub files: Vec<String>,
}

pub const FORMAT: u32 = 1;
pub const RULES: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Results {
    pub provenance: Provenance,
    pub rows: Vec<Row>,
    /// The rows of the audit.
    pub probes: Vec<Row>,
}

impl Results {
    pub fn lengths(&self) -> Lengths {
        Lengths { rows: self.rows.len(), probes: self.probes.len() }
    }
}
