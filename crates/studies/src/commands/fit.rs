//! `studies fit`.

use super::shared::{Held, conclude, not_negative, out_folder};
use crate::host::terminal::say;
use crate::output::folder::Data;
use crate::provenance;
use imex_input::{Fault, encoding};
use imex_orders::error_table::{self, ErrorTable};
use imex_orders::expectation::{DEFAULT_TOLERANCE, Expectation};
use imex_orders::results::{CaseInfo, Provenance, Results};
use imex_orders::row::Row;
use imex_orders::stored::read;
use imex_orders::{roundoff, verdict};
use imex_report::summary;
use std::collections::HashSet;
use std::path::PathBuf;

/// Fit orders to a table of errors from any code
#[derive(clap::Args)]
#[command(after_help = "\
The table needs the columns `error` and one of `dt`, `h` or `steps`; `epsilon` and `case` are optional.

Example:
  studies fit errors.csv --out fitted --expect-order 3")]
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
}

impl Fit {
    pub(super) fn execute(self) -> Held {
        let (file, out) = (self.table.display().to_string(), out_folder(self.out.as_ref(), &self.table));
        let ErrorTable { mut rows, step_name } =
            error_table::parse(&encoding::read_text(&self.table, error_table::MAX_BYTES)?, &file)?;
        if read::provenance(&out).is_ok_and(|provenance| !provenance.study.is_empty()) {
            return Err(Fault::Input(format!(
                "{}: holds the results of a study, which a fit would replace; give another --out",
                out.display()
            )));
        }
        roundoff::mark_tails(&mut rows)?;
        let info = |row: &Row| CaseInfo {
            name: row.case.clone(),
            scheme: row.scheme.clone(),
            expectation: self.expect_order.map(|order| Expectation::order(order, self.tolerance)),
            ..CaseInfo::default()
        };
        let mut seen = HashSet::new();
        let cases: Vec<CaseInfo> = rows.iter().filter(|row| seen.insert(&row.case)).map(info).collect();
        let name = self.table.file_name().unwrap_or_default().to_string_lossy();
        let provenance = Provenance {
            file: name.to_string(),
            step_name: step_name.into(),
            strict: self.strict,
            ..provenance::here(&format!("Orders of {name}"), cases)
        };
        let results = Results { provenance, rows, probes: Vec::new() };
        for case in verdict::judge(&results)? {
            let Some(orders) = case.orders() else { continue };
            say!("\n{}\n{}", case.info.name, summary::levels(&orders.uniform).plain());
            if orders.by_epsilon.len() > 1 {
                say!("\n{}", summary::by_epsilon(&orders.by_epsilon).plain());
            }
        }
        // The user's own table is never replaced by our copy of it.
        let same = |a: PathBuf| std::fs::canonicalize(a).ok() == std::fs::canonicalize(&self.table).ok();
        if ["orders.csv", "orders-by-epsilon.csv"].iter().any(|name| same(out.join(name))) {
            return Err(Fault::Input(format!("{file}: would be replaced by the fitted orders; give another --out")));
        }
        conclude(&results, &out, if same(out.join("errors.csv")) { Data::Kept } else { Data::Written })
    }
}
