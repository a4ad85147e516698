//! `studies fit`.

use super::shared::{Held, conclude, not_negative, out_folder};
use crate::fitted::{self, Terms};
use crate::host::pulse::Pulse;
use crate::host::terminal::say;
use imex_orders::expectation::{DEFAULT_TOLERANCE, Expectation};
use imex_orders::verdict;
use imex_report::summary;
use imex_tables::choices::{Choices, Lines};
use imex_tables::reader;
use std::path::PathBuf;

/// Fit orders to a table of errors from any code
#[derive(clap::Args)]
#[command(after_help = "\
The table may be CSV or other text, Markdown, LaTeX, HTML, a log, JSON, a notebook, a workbook, Parquet or .npy. Its columns are
found by their names and their numbers, and the reading is printed. A COLUMN is a name, or a number from 1.

Examples:
  studies fit errors.csv --out fitted --expect-order 3
  studies fit table.tex --count cells --dimension 2 --error L2")]
pub(super) struct Fit {
    /// The table
    table: PathBuf,
    /// The folder for the results [default: results/<the table's name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The uniform order that every case must have
    #[arg(long, value_name = "Q", value_parser = not_negative)]
    expect_order: Option<f64>,
    /// How far from it an order may be
    #[arg(long, value_name = "T", value_parser = not_negative, default_value_t = DEFAULT_TOLERANCE, requires = "expect_order")]
    tolerance: f64,
    /// Make a verdict inconclusive if it has a caution
    #[arg(long)]
    strict: bool,
    /// The relaxation time as a formula in the parameter, such as 1/mu with --epsilon mu [default: the parameter itself]
    #[arg(long, value_name = "FORMULA")]
    relaxation_time: Option<String>,
    #[command(flatten)]
    columns: Columns,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Where the table leaves doubt")]
struct Columns {
    /// The column that holds the size of the step
    #[arg(long, value_name = "COLUMN")]
    step: Option<String>,
    /// The column that holds a count, such as of steps or cells
    #[arg(long, value_name = "COLUMN")]
    count: Option<String>,
    /// The step is count^(−1/D)
    #[arg(long, value_name = "D")]
    dimension: Option<u32>,
    /// The step falls by R from each level to the next, for a table with no column of steps
    #[arg(long, value_name = "R", value_parser = not_negative)]
    ratio: Option<f64>,
    /// A column of errors; may be repeated
    #[arg(long, value_name = "COLUMN")]
    error: Vec<String>,
    /// A column that tells the cases apart; may be repeated
    #[arg(long, value_name = "COLUMN")]
    case: Vec<String>,
    /// The column that holds ε
    #[arg(long, value_name = "COLUMN")]
    epsilon: Option<String>,
    /// Read only these lines, or these rows of a sheet, as in 12-20 or 1,5-9
    #[arg(long, value_name = "A-B")]
    lines: Option<Lines>,
    /// The levels run across, so that each row is a column
    #[arg(long)]
    transpose: bool,
}

impl Fit {
    pub(super) fn execute(self) -> Held {
        let Columns { step, count, dimension, ratio, error, case, epsilon, lines, transpose } = self.columns;
        let choices = Choices { step, count, dimension, ratio, errors: error, cases: case, epsilon, lines, transpose };
        let pulse = Pulse::new("reading and fitting the table");
        let table = reader::read_file(&self.table, &choices)?;
        let out = out_folder(self.out.as_ref(), &self.table);
        let data = fitted::data_for(Some(&self.table), &out)?;
        let expectation = self.expect_order.map(|order| Expectation::order(order, self.tolerance));
        let name = self.table.file_name().unwrap_or_default().to_string_lossy();
        let (parameter, relaxation_time) = (choices.epsilon.as_deref(), self.relaxation_time.as_deref());
        let results =
            fitted::results(table, &name, Terms { expectation, strict: self.strict, parameter, relaxation_time })?;
        say!("{}", results.provenance.reading.join("\n"));
        for case in verdict::judge(&results)? {
            summary::details(&case).iter().for_each(|table| say!("{}", table.plain()));
        }
        drop(pulse);
        conclude(&results, &out, data)
    }
}
