//! Results from a table of errors, for which no run is made.

use crate::definition::epsilon::{Epsilons, parameter_named};
use crate::definition::fast_modes;
use crate::interface::variables::Parameter;
use crate::output::folder::Data;
use crate::provenance;
use imex_input::{Fault, Refusal, Result};
use imex_orders::expectation::Expectation;
use imex_orders::relaxation::RelaxationTimes;
use imex_orders::results::{CaseInfo, Provenance, Results};
use imex_orders::roundoff;
use imex_orders::row::Row;
use imex_orders::stored::read;
use imex_tables::reader::ErrorTable;
use std::collections::HashSet;
use std::path::Path;

/// What the user says of a table besides its columns.
#[derive(Default)]
pub(crate) struct Terms<'a> {
    /// That of every case.
    pub(crate) expectation: Option<Expectation>,
    pub(crate) strict: bool,
    /// The column that was chosen for the parameter.
    pub(crate) parameter: Option<&'a str>,
    /// A formula in the parameter.
    pub(crate) relaxation_time: Option<&'a str>,
}

/// The parameter and its relaxation times. A table cannot be scanned, so without a formula the two are taken to be the same.
fn stiffness(rows: &[Row], terms: &Terms, account: &mut Vec<String>) -> Refusal<(Parameter, Option<RelaxationTimes>)> {
    let values = Epsilons::listed(rows.iter().filter_map(|row| row.epsilon).collect());
    let parameter = terms.parameter.and_then(|name| parameter_named(name).ok()).unwrap_or(Parameter::Epsilon);
    let times = match (terms.relaxation_time, values.values.is_empty()) {
        (None, true) => None,
        (Some(_), true) => {
            return Err(
                "the table has no column for the parameter of the relaxation time; choose one with --epsilon".into()
            );
        }
        (None, false) => {
            account.push(parameter.worded(
                "ε is taken for the relaxation time, in the unit of the step; if it is not, give --relaxation-time.",
            ));
            Some(RelaxationTimes::of_parameter_itself())
        }
        (Some(formula), false) => {
            account.push(format!("The relaxation time is `{formula}`."));
            Some(fast_modes::parsed_times(formula, &Epsilons { parameter: parameter.clone(), ..values })?)
        }
    };
    Ok((parameter, times))
}

/// `name` is that of the table's file.
pub(crate) fn results(table: ErrorTable, name: &str, terms: Terms) -> Result<Results> {
    let ErrorTable { mut rows, step_name, mut account, cautions } = table;
    roundoff::mark_tails(&mut rows)?;
    let (parameter, times) =
        stiffness(&rows, &terms, &mut account).map_err(|reason| Fault::Input(format!("{name}: {reason}")))?;
    let Terms { expectation, strict, .. } = terms;
    let info = |row: &Row| CaseInfo {
        name: row.case.clone(),
        scheme: row.scheme.clone(),
        stiffness: parameter.name().map(String::from),
        relaxation_times: times.clone(),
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
