//! Reading a text, and fitting its orders.

use imex_orders::fit::Orders;
use imex_orders::row::Row;
pub use imex_tables::choices::Choices;
use imex_tables::reader::{ErrorTable, read_text};

#[track_caller]
pub fn read_with(text: &str, choices: &Choices) -> ErrorTable {
    read_text(text, "table.txt", choices).unwrap_or_else(|fault| panic!("{fault}\n{text}"))
}

/// Each case with its uniform order, as in `a: 1.0, b: 2.0`.
pub fn orders_of(table: &ErrorTable) -> String {
    let mut names = Vec::from_iter(table.rows.iter().map(|row| &row.case));
    let mut seen = std::collections::HashSet::new();
    names.retain(|name| seen.insert(*name));
    let order = |name: &String| {
        let rows: Vec<&Row> = table.rows.iter().filter(|row| row.case == *name).collect();
        format!("{name}: {:.1}", Orders::fit(&rows).unwrap().uniform.order.unwrap_or(f64::NAN) + 1e-9)
    };
    Vec::from_iter(names.into_iter().map(order)).join("; ")
}

/// Each text must give its orders, with no caution.
#[track_caller]
pub fn assert_orders(tables: &[(&str, &str)]) {
    let wrong = |&(text, orders): &(&str, &str)| match read_text(text, "table.txt", &Choices::default()) {
        Ok(table) if orders_of(&table) == orders && table.cautions.is_empty() => None,
        Ok(table) => Some(format!(
            "{text}\ngives {}, not {orders}\n{}\n{:?}",
            orders_of(&table),
            table.account.join("\n"),
            table.cautions
        )),
        Err(fault) => Some(format!("{text}\n{fault}")),
    };
    let wrong = Vec::from_iter(tables.iter().filter_map(wrong));
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n======\n"));
}

#[track_caller]
pub fn assert_cautioned(text: &str, orders: &str, words: &str) {
    let table = read_with(text, &Choices::default());
    assert!(
        orders_of(&table) == orders && table.cautions.concat().contains(words),
        "{}\n{:?}\n{:#?}",
        orders_of(&table),
        table.cautions,
        table.account
    );
}

#[track_caller]
pub fn assert_refused(text: &str, words: &str) {
    match read_text(text, "table.txt", &Choices::default()) {
        Ok(table) => panic!("{text}\ngives {}\n{}", orders_of(&table), table.account.join("\n")),
        Err(fault) => {
            assert!(fault.to_string().starts_with("table.txt, line ") && fault.to_string().contains(words), "{fault}")
        }
    }
}
