//! What differs between two results, as tables for a terminal.

use crate::table::Table;
use imex_input::text::short;
use imex_orders::compare::{Change, Comparison, MovedValue};

const SHOWN: usize = 40;
/// These are listed apart from the details.
const HEADLINES: [&str; 5] = ["uniform order", "order in space", "worst order", "verdict", "norm"];

/// How many values `have` changed, and the first few changes of each kind; `None` if there is none.
pub fn plain(Comparison { values, others, .. }: &Comparison, have: &str) -> Option<String> {
    let cells = |change: &Change| [&change.case, &change.what, &change.old, &change.new].map(String::clone).to_vec();
    let with_ratio = |MovedValue { change, ratio }: &MovedValue| {
        let percent = ratio.map(|ratio| format!("{}%", short(100.0 * (ratio - 1.0))));
        [cells(change), vec![percent.unwrap_or_default()]].concat()
    };
    let (headlines, details): (Vec<&Change>, Vec<&Change>) =
        others.iter().partition(|change| HEADLINES.contains(&change.what.as_str()));
    let tables = [
        first_rows(vec!["case", "run", "old", "new", "change"], values.iter().map(with_ratio).collect()),
        first_rows(vec!["case", "what", "old", "new"], headlines.into_iter().map(cells).collect()),
        first_rows(vec!["case", "detail", "old", "new"], details.into_iter().map(cells).collect()),
    ];
    (values.len() + others.len() > 0)
        .then(|| format!("{} value(s) {have}, and {} other result(s){}", values.len(), others.len(), tables.concat()))
}

fn first_rows(header: Vec<&'static str>, mut rows: Vec<Vec<String>>) -> String {
    match rows.split_off(SHOWN.min(rows.len())).len() {
        _ if rows.is_empty() => String::new(),
        0 => format!("\n{}\n", Table::new(header, rows).plain()),
        more => format!("\n{}\n… and {more} more\n", Table::new(header, rows).plain()),
    }
}
