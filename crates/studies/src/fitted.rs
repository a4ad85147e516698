//! Results from a table of errors, for which no run is made.

use crate::output::folder::Data;
use crate::provenance;
use imex_input::{Fault, Result};
use imex_orders::expectation::Expectation;
use imex_orders::results::{CaseInfo, Provenance, Results};
use imex_orders::roundoff;
use imex_orders::row::Row;
use imex_orders::stored::read;
use imex_tables::reader::ErrorTable;
use std::collections::HashSet;
use std::path::Path;

/// `name` is that of the table's file. Every case has the same `expectation`.
pub(crate) fn results(
    table: ErrorTable,
    name: &str,
    expectation: Option<Expectation>,
    strict: bool,
) -> Result<Results> {
    let ErrorTable { mut rows, step_name, account, cautions } = table;
    roundoff::mark_tails(&mut rows)?;
    let info = |row: &Row| CaseInfo {
        name: row.case.clone(),
        scheme: row.scheme.clone(),
        expectation: expectation.clone(),
        cautions: cautions.clone(),
        ..CaseInfo::default()
    };
    let mut seen = HashSet::new();
    let cases: Vec<CaseInfo> = rows.iter().filter(|row| seen.insert(&row.case)).map(info).collect();
    let provenance = Provenance {
        file: name.into(),
        reading: account,
        step_name,
        strict,
        ..provenance::here(&format!("Orders of {name}"), cases)
    };
    Ok(Results { provenance, rows, probes: Vec::new() })
}

/// What a fit may write into `out`. It replaces neither the results of a study, nor the user's `table` by our copy of it.
pub(crate) fn data_for(table: Option<&Path>, out: &Path) -> Result<Data> {
    if read::provenance(out).is_ok_and(|provenance| !provenance.study.is_empty()) {
        return Err(Fault::Input(format!(
            "{}: holds the results of a study, which a fit would replace; give another --out",
            out.display()
        )));
    }
    let Some(table) = table else { return Ok(Data::Written) };
    let is_table = |name: &str| {
        out.join(name).canonicalize().is_ok_and(|path| table.canonicalize().is_ok_and(|table| table == path))
    };
    if is_table("orders.csv") || is_table("orders-by-epsilon.csv") {
        return Err(Fault::Input(format!(
            "{}: would be replaced by the fitted orders; give another --out",
            table.display()
        )));
    }
    Ok(if is_table("errors.csv") { Data::Kept } else { Data::Written })
}
