//! The columns of the table of one case.

use crate::choice::{self, Part};
use crate::figures::curves::namer;
use crate::words::Words;
use imex_input::text::{order, short};
use imex_orders::fit::{Curve, local_order};
use imex_orders::row::{NumberKey, Row, Status};
use imex_orders::style::{Epsilons, Style};
use imex_orders::verdict::Judged;
use std::collections::{BTreeMap, HashSet};

/// What stands in the place of an order.
pub(super) const ROUND_OFF: &str = "†";

/// The errors of one ε and one field.
pub(super) struct Column {
    pub(super) heading: String,
    /// Each level's row, and its order against the usable level before it.
    levels: BTreeMap<NumberKey, (Row, Option<f64>)>,
}

impl Column {
    /// The `rows` start with the coarsest.
    fn new(heading: String, rows: impl Iterator<Item = Row>) -> Self {
        let (mut levels, mut usable) = (BTreeMap::new(), None);
        for row in rows {
            let before = (row.status == Status::Ok).then(|| usable.replace(row.clone())).flatten();
            let order = before.map(|before| local_order(&before, &row)).filter(|order| order.is_finite());
            levels.insert(row.level_key(), (row, order));
        }
        Self { heading, levels }
    }

    /// The error at a level, and its order.
    pub(super) fn cells(&self, level: NumberKey) -> [String; 2] {
        let Some((row, local)) = self.levels.get(&level) else { return Default::default() };
        let error =
            row.value.map_or(String::new(), |value| if value == 0.0 { "0".into() } else { format!("{value:.2e}") });
        match row.status {
            Status::Ok => [error, order(*local)],
            Status::Roundoff => [error, ROUND_OFF.into()],
            broken => [broken.name().into(), String::new()],
        }
    }
}

/// The name and the cells of each column that says which level a line is: the counts that are refined, or else the step.
pub(super) fn level_columns(levels: &[Vec<&Row>], step: &str) -> Vec<(String, Vec<String>)> {
    let counts = |name: &str, count: fn(&Row) -> Option<u64>| {
        let shared =
            |rows: &Vec<&Row>| count(rows[0]).filter(|&first| rows.iter().all(|row| count(row) == Some(first)));
        let counts: Vec<u64> = levels.iter().map(shared).collect::<Option<_>>()?;
        let is_refined = counts.len() == 1 || counts.windows(2).any(|pair| pair[0] != pair[1]);
        is_refined.then(|| (name.to_owned(), counts.iter().map(u64::to_string).collect()))
    };
    let counted = Vec::from_iter(counts("steps", |row| row.steps).into_iter().chain(counts("cells", |row| row.cells)));
    let steps = || vec![(step.to_owned(), levels.iter().map(|rows| short(rows[0].dt)).collect())];
    if counted.is_empty() { steps() } else { counted }
}

/// The levels of these columns from the coarsest, each with its rows.
pub(super) fn levels(columns: &[Column]) -> Vec<Vec<&Row>> {
    let mut levels: BTreeMap<NumberKey, Vec<&Row>> = BTreeMap::new();
    for (&key, (row, _)) in columns.iter().flat_map(|column| &column.levels) {
        levels.entry(key).or_default().push(row);
    }
    levels.into_values().rev().collect()
}

/// The columns in groups, each with its title: the fields of each ε, or all ε of a single field.
pub(super) fn groups(case: &Judged, style: &Style, words: &Words) -> Vec<(String, Vec<Column>)> {
    let Some(orders) = case.orders() else { return Vec::new() };
    let (mut parts, fields) = (choice::parts(case, style), choice::fields(case));
    if style.fields.is_empty() && fields.len() > 1 {
        parts.extend(fields.iter().map(|name| Part::Field(name)));
    }
    let curves = choice::curves(orders, style);
    let name = namer(case);
    let of_curve = |curve: &Curve| words.apply(&name(curve));
    let of_part = |part: Part| match part {
        Part::Field(name) => words.apply(name),
        Part::Total if parts.len() > 1 => words.apply(choice::TOTAL),
        Part::Total => String::new(),
    };
    let column = |heading: String, curve: &Curve, part: Part| {
        Column::new(heading, curve.rows.iter().filter_map(|row| part.of(row, case)))
    };
    let has_maximum =
        curves.len() > 1 && parts.contains(&Part::Total) && !matches!(style.epsilons, Epsilons::Listed(_));
    let of_maximum = words.apply(&case.info.worded("maximum over ε"));
    let maximum = |heading: String| has_maximum.then(|| Column::new(heading, known_maxima(&orders.uniform)));
    if let [only] = parts[..] {
        let columns = curves.iter().map(|curve| column(of_curve(curve), curve, only));
        return vec![(of_part(only), columns.chain(maximum(of_maximum)).collect())];
    }
    let group =
        |curve: &&Curve| (of_curve(curve), parts.iter().map(|&part| column(of_part(part), curve, part)).collect());
    curves.iter().map(group).chain(maximum(of_part(Part::Total)).map(|column| (of_maximum, vec![column]))).collect()
}

/// A level at which some ε has no error has no known maximum, and is left out as it is from the fit.
fn known_maxima(uniform: &Curve) -> impl Iterator<Item = Row> {
    let usable: HashSet<NumberKey> = uniform.usable.iter().map(|row| row.level_key()).collect();
    uniform
        .rows
        .iter()
        .filter(move |row| row.status != Status::Ok || usable.contains(&row.level_key()))
        .map(|&row| row.clone())
}
