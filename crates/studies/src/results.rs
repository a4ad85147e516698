//! What a study stores. Fits, verdicts, figures and reports are made from this alone.

use crate::definition::expectation::Expectation;
use crate::definition::measure::Against;
use crate::figures::FigureKind;
use crate::snapshot::Norm;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Status {
    #[default]
    Ok,
    Roundoff,
    Unstable,
    Failed,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        ["ok", "roundoff", "unstable", "failed"][self as usize]
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        [Self::Ok, Self::Roundoff, Self::Unstable, Self::Failed]
            .into_iter()
            .find(|status| status.name().eq_ignore_ascii_case(name))
    }

    /// Whether this fails its case.
    pub(crate) fn is_broken(self) -> bool {
        matches!(self, Self::Unstable | Self::Failed)
    }
}

/// The error, or the measured quantity, of one run.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Row {
    pub(crate) case: String,
    pub(crate) scheme: String,
    pub(crate) epsilon: Option<f64>,
    pub(crate) steps: Option<u64>,
    pub(crate) dt: f64,
    pub(crate) cells: Option<u64>,
    pub(crate) modes: Option<u64>,
    pub(crate) value: Option<f64>,
    pub(crate) status: Status,
    /// Whether the search for the worst ε added this row.
    pub(crate) searched: bool,
    /// What round-off alone could give, if that is known.
    pub(crate) floor: Option<f64>,
    /// Explicit evaluations and implicit solves, of the scheme and then of the start-up.
    pub(crate) work: Option<[u64; 4]>,
    /// Why the run is unstable or failed. Later lines are what an external solver printed.
    pub(crate) note: String,
    /// Each field's error in the three norms.
    pub(crate) fields: Vec<(String, [f64; 3])>,
    pub(crate) seconds: f64,
}

impl Row {
    /// The note on one line: the reason, and the last words of the solver.
    pub(crate) fn short_note(&self) -> String {
        let mut lines = self.note.lines();
        let (first, last) = (lines.next().unwrap_or_default(), lines.next_back());
        crate::text::printable(&last.map_or(first.to_owned(), |last| format!("{first}: {:.200}", last.trim())))
    }

    /// Where the run stands in its case.
    pub(crate) fn place(&self) -> String {
        let step =
            self.steps.map_or(format!("Δt = {}", crate::text::short(self.dt)), |steps| format!("{steps} steps"));
        self.epsilon.map_or(step.clone(), |epsilon| format!("ε = {}, {step}", crate::text::short(epsilon)))
    }
}

/// What is known of a case besides its rows.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct CaseInfo {
    pub(crate) name: String,
    pub(crate) scheme: String,
    pub(crate) nominal_order: Option<usize>,
    pub(crate) norm: Option<Norm>,
    /// The label of a measured quantity and its variable; `None` for errors.
    pub(crate) measure: Option<(String, Against)>,
    pub(crate) expectation: Option<Expectation>,
    pub(crate) settings: serde_json::Value,
}

/// `provenance.json`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Provenance {
    /// The version of the layout of a results folder.
    pub(crate) format: u32,
    pub(crate) title: String,
    pub(crate) version: String,
    pub(crate) commit: String,
    pub(crate) compiler: String,
    pub(crate) cpu: String,
    pub(crate) instruction_set: String,
    pub(crate) warnings: Vec<String>,
    /// The name of the input file, and the text of a study.
    pub(crate) file: String,
    pub(crate) study: String,
    /// What the step is called: Δt, h, or 1/steps.
    pub(crate) step_name: String,
    pub(crate) figures: Option<Vec<FigureKind>>,
    pub(crate) cases: Vec<CaseInfo>,
    /// The files that were written, so that the next run can remove those it no longer makes.
    pub(crate) files: Vec<String>,
}

pub(crate) const FORMAT: u32 = 1;

/// What computed a run. The last digits of a result depend on it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub(crate) cpu: String,
    pub(crate) instruction_set: String,
}

impl Machine {
    pub(crate) fn here() -> &'static Self {
        static HERE: LazyLock<Machine> = LazyLock::new(|| {
            let mut system = sysinfo::System::new();
            system.refresh_cpu_list(sysinfo::CpuRefreshKind::nothing());
            let brand = system.cpus().first().map_or("unknown", |cpu| cpu.brand().trim());
            Machine {
                cpu: format!("{brand} ({})", std::env::consts::ARCH),
                instruction_set: imex_schemes::simd::instruction_set().0.into(),
            }
        });
        &HERE
    }
}

impl Provenance {
    /// Names the machines that computed the runs, if any are known, in place of this one.
    pub(crate) fn credit(&mut self, machines: &BTreeSet<Machine>) {
        let listed =
            |name: fn(&Machine) -> &str| Vec::from_iter(BTreeSet::from_iter(machines.iter().map(name))).join(", ");
        if !machines.is_empty() {
            self.cpu = listed(|machine| &machine.cpu);
            self.instruction_set = listed(|machine| &machine.instruction_set);
        }
    }

    /// That of results made now, by this program on this machine.
    pub(crate) fn here(title: &str, cases: Vec<CaseInfo>) -> Self {
        let Machine { cpu, instruction_set } = Machine::here().clone();
        Self {
            format: FORMAT,
            title: title.to_owned(),
            version: env!("CARGO_PKG_VERSION").into(),
            commit: env!("IMEX_COMMIT").into(),
            compiler: env!("IMEX_COMPILER").into(),
            cpu,
            instruction_set,
            step_name: "Δt".into(),
            cases,
            ..Self::default()
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Results {
    pub(crate) provenance: Provenance,
    pub(crate) rows: Vec<Row>,
}
