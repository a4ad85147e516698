//! Random errors are written in each layout and read back, and damaged tables never cause a panic.

use crate::support::*;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const SCHEMES: [&str; 6] = ["BDF2", "ARS(4,4,3)", "IMEX Euler", "mine", "ssp-332", "Strang"];
const EPSILONS: [f64; 4] = [1.0, 1e-2, 1e-4, 1e-8];
const STEP_NAMES: [(&str, bool); 6] =
    [("dt", false), ("time step", false), ("h", false), ("Δt", false), ("N", true), ("steps", true)];
const ERROR_NAMES: [&str; 5] = ["error", "L2 error", "max_err", "Linf", "err"];

#[derive(Clone, Debug)]
struct Study {
    schemes: Vec<&'static str>,
    epsilons: Vec<f64>,
    counts: Vec<u32>,
    step: (&'static str, bool),
    error: &'static str,
    orders: Vec<f64>,
    notation: usize,
}

type Cells = Vec<Vec<String>>;

impl Study {
    fn error(&self, scheme: usize, epsilon: usize, level: usize) -> f64 {
        let error = (1.0 + 0.3 * epsilon as f64) * f64::from(self.counts[level]).powf(-self.orders[scheme]);
        format!("{error:.3e}").parse().unwrap()
    }

    fn cell(&self, scheme: usize, epsilon: usize, level: usize) -> String {
        let text = format!("{:.3e}", self.error(scheme, epsilon, level));
        let raised = |c: char| "⁻⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth("-0123456789".find(c).unwrap()).unwrap();
        let (digits, power) = text.split_once('e').unwrap();
        let raised = format!("{digits}×10{}", String::from_iter(power.chars().map(raised)));
        [text.clone(), text.to_uppercase(), text.replace('e', "D"), raised][self.notation].clone()
    }

    fn step(&self, level: usize) -> String {
        if self.step.1 { self.counts[level].to_string() } else { (1.0 / f64::from(self.counts[level])).to_string() }
    }

    fn rate(&self, scheme: usize, level: usize) -> String {
        if level == 0 { "-".into() } else { format!("{:.2}", self.orders[scheme]) }
    }

    fn curves(&self) -> Vec<(usize, usize)> {
        (0..self.schemes.len())
            .flat_map(|scheme| (0..self.epsilons.len()).map(move |epsilon| (scheme, epsilon)))
            .collect()
    }

    /// A row for each run. Unless labels are `repeated`, they stand only in the first row of their group.
    fn long(&self, repeated: bool) -> Cells {
        let mut rows = vec![["integrator", "eps", self.step.0, self.error, "rate"].map(String::from).to_vec()];
        for ((scheme, epsilon), level) in
            self.curves().into_iter().flat_map(|curve| (0..self.counts.len()).map(move |level| (curve, level)))
        {
            let shown = |text: String, is_first: bool| if repeated || is_first { text } else { String::new() };
            let labels = [
                shown(self.schemes[scheme].into(), level + epsilon == 0),
                shown(format!("{:e}", self.epsilons[epsilon]), level == 0),
            ];
            rows.push(
                [&labels[..], &[self.step(level), self.cell(scheme, epsilon, level), self.rate(scheme, level)]]
                    .concat(),
            );
        }
        rows
    }

    fn by_epsilon(&self) -> Cells {
        let names = self.epsilons.iter().map(|epsilon| format!("eps={epsilon:e}"));
        let header = ["scheme".into(), self.step.0.into()].into_iter().chain(names).collect();
        let row = |scheme: usize, level: usize| {
            let errors = (0..self.epsilons.len()).map(|epsilon| self.cell(scheme, epsilon, level));
            [self.schemes[scheme].into(), self.step(level)].into_iter().chain(errors).collect()
        };
        let rows =
            (0..self.schemes.len()).flat_map(|scheme| (0..self.counts.len()).map(move |level| row(scheme, level)));
        [header].into_iter().chain(rows).collect()
    }

    fn by_scheme(&self) -> Cells {
        let header = ["eps", self.step.0].iter().chain(&self.schemes).map(|name| name.to_string()).collect();
        let row = |epsilon: usize, level: usize| {
            let errors = (0..self.schemes.len()).map(|scheme| self.cell(scheme, epsilon, level));
            [self.epsilons[epsilon].to_string(), self.step(level)].into_iter().chain(errors).collect()
        };
        let rows =
            (0..self.epsilons.len()).flat_map(|epsilon| (0..self.counts.len()).map(move |level| row(epsilon, level)));
        [header].into_iter().chain(rows).collect()
    }

    fn by_step(&self) -> Cells {
        let names = (0..self.counts.len())
            .map(|level| format!("{}={}", if self.step.1 { "N" } else { "dt" }, self.step(level)));
        let header = ["scheme".into(), "eps".into()].into_iter().chain(names).collect();
        let row = |(scheme, epsilon): (usize, usize)| {
            let errors = (0..self.counts.len()).map(|level| self.cell(scheme, epsilon, level));
            [self.schemes[scheme].into(), self.epsilons[epsilon].to_string()].into_iter().chain(errors).collect()
        };
        [header].into_iter().chain(self.curves().into_iter().map(row)).collect()
    }
}

fn delimited(rows: &Cells, [open, between, close]: [&str; 3], cell: impl Fn(usize, &str) -> String) -> String {
    let line =
        |row: &Vec<String>| Vec::from_iter(row.iter().enumerate().map(|(at, text)| cell(at, text))).join(between);
    rows.iter().map(|row| format!("{open}{}{close}\n", line(row))).collect()
}

const LAYOUTS: usize = 9;

fn written(rows: &Cells, layout: usize) -> String {
    let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).max().unwrap();
    let as_is = |_: usize, text: &str| text.to_owned();
    match layout {
        0 => delimited(
            rows,
            ["", ",", ""],
            |_, text| if text.contains(',') { format!("\"{text}\"") } else { text.into() },
        ),
        1 => delimited(rows, ["", ";", ";"], |_, text| text.replace('.', ",")),
        2 => format!("Convergence\n\n{}", delimited(rows, ["", "\t", ""], as_is)),
        3 => delimited(rows, ["| ", " | ", " |"], |at, text| {
            if at == 2 && !text.is_empty() { format!("**{text}**") } else { text.into() }
        })
        .replacen('\n', "\n|---|---|\n", 1),
        4 => delimited(rows, ["│ ", " ┆ ", " │"], as_is),
        5 => delimited(rows, ["", "  ", ""], |at, text| format!("{text:0$}", width(at))),
        6 => delimited(rows, [" ", "   ", ""], |at, text| format!("{text:>0$}", width(at))),
        7 => delimited(rows, ["", ", ", ""], as_is),
        _ => format!(
            "\\begin{{tabular}}{{lll}}\\hline\n{}\\end{{tabular}}\n",
            delimited(rows, ["", " & ", r" \\"], |_, text| text.replace('_', r"\_"))
        ),
    }
}

fn as_log(rows: &Cells) -> String {
    delimited(&rows[1..].to_vec(), ["", "  ", ""], |at, text| format!("{} = {text}", rows[0][at]))
}

prop_compose! {
    fn studies()(
        schemes in proptest::sample::subsequence(&SCHEMES[..], 2..4),
        epsilons in proptest::sample::subsequence(&EPSILONS[..], 2..4),
        first in select(&[4u32, 10, 16, 25][..]),
        ratio in 2u32..4,
        levels in 3u32..6,
        step in select(&STEP_NAMES[..]),
        error in select(&ERROR_NAMES[..]),
        orders in prop::collection::vec(0.8..4.2, 3),
        notation in 0usize..4,
    ) -> Study {
        Study { schemes, epsilons, counts: (0..levels).map(|level| first * ratio.pow(level)).collect(), step, error, orders, notation }
    }
}

fn texts(study: &Study) -> Vec<String> {
    let shapes = [study.long(true), study.long(false), study.by_epsilon(), study.by_scheme(), study.by_step()];
    shapes
        .iter()
        .flat_map(|rows| (0..LAYOUTS).map(|layout| written(rows, layout)))
        .chain([as_log(&shapes[0])])
        .collect()
}

const DAMAGE: [&str; 24] = [
    "",
    "\n",
    "\n\n",
    " ",
    "\t",
    ",",
    ";",
    "|",
    "&",
    "\"",
    "#",
    "\\",
    "\\\\",
    "{",
    "}",
    "=",
    "é",
    "(",
    "nan",
    "-1",
    "0",
    "1e308",
    "eps",
    "\\multicolumn{3}",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Default::default() })]

    #[test]
    fn every_layout_gives_the_errors_back(study in studies()) {
        let run = |(scheme, epsilon): (usize, usize), level: usize| {
            (study.schemes[scheme].to_owned(), Some(study.epsilons[epsilon]), 1.0 / f64::from(study.counts[level]), Some(study.error(scheme, epsilon, level)))
        };
        let mut expected = Vec::from_iter(study.curves().into_iter().flat_map(|curve| (0..study.counts.len()).map(move |level| run(curve, level))));
        expected.sort_by(|a, b| a.partial_cmp(b).unwrap());
        for text in texts(&study) {
            let table = read_with(&text, &Choices::default());
            let mut found = Vec::from_iter(table.rows.into_iter().map(|row| (row.case, row.epsilon, row.dt, row.value)));
            found.sort_by(|a, b| a.partial_cmp(b).unwrap());
            prop_assert!(found == expected && table.cautions.is_empty(), "{text}\n{}\n{:?}\n{:?}", table.account.join("\n"), table.cautions, found[0]);
        }
    }

    #[test]
    fn a_damaged_table_is_read_or_refused_with_its_line(
        study in studies(),
        edits in prop::collection::vec((any::<Index>(), 0usize..12, select(&DAMAGE[..])), 1..6),
    ) {
        for text in texts(&study) {
            let mut letters = Vec::from_iter(text.chars());
            for (place, length, damage) in &edits {
                // Half of the edits fall into the header.
                let start = place.index(if length % 2 == 0 { letters.len().min(60) } else { letters.len() });
                letters.splice(start..letters.len().min(start + length), damage.chars());
            }
            match imex_tables::reader::read_text(&String::from_iter(letters), "table.txt", &Choices::default()) {
                Ok(table) => prop_assert!(!table.rows.is_empty() && table.rows.iter().all(|row| row.dt > 0.0 && row.dt.is_finite())),
                Err(fault) => prop_assert!(fault.to_string().starts_with("table.txt, line "), "{fault}"),
            }
        }
    }
}
