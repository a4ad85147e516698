//! Which cases, fields and values of ε a style asks for.

use imex_input::lists::distinct;
use imex_input::suggestion;
use imex_input::text::short;
use imex_orders::fit::{Curve, Orders};
use imex_orders::norm::Norm;
use imex_orders::row::Row;
use imex_orders::style::{Epsilons, Style};
use imex_orders::verdict::{Judged, worded};

/// What a user calls the error that is judged, among the fields.
pub(crate) const TOTAL: &str = "total";
/// A value of ε is known by the three digits that our tables print.
const NEAR: f64 = 5e-3;

/// What is said about figures and tables once they are made.
#[derive(Default)]
pub struct Remarks {
    /// What was left out, or chosen for the user.
    pub notes: Vec<String>,
    /// What the style asks for, and the results do not have.
    pub unmet: Vec<String>,
}

impl Remarks {
    /// Each said once.
    pub(crate) fn distinct(self) -> Self {
        Self { notes: distinct(self.notes), unmet: distinct(self.unmet) }
    }
}

/// The error that is judged, or that of one field.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Part<'a> {
    Total,
    Field(&'a str),
}

impl Part<'_> {
    pub(crate) fn of(self, row: &Row, case: &Judged) -> Option<Row> {
        match self {
            Self::Total => Some(row.clone()),
            Self::Field(name) => row.in_field(name, case.info.norm.unwrap_or(Norm::L2)),
        }
    }
}

/// The fields whose errors are known.
pub(crate) fn fields<'a>(case: &Judged<'a>) -> Vec<&'a str> {
    distinct(case.rows.iter().flat_map(|row| &row.fields).map(|field| field.name.as_str()))
}

/// Those that are asked for, and that the case has.
pub(crate) fn parts<'a>(case: &Judged<'a>, style: &Style) -> Vec<Part<'a>> {
    let known = fields(case);
    let part = |name: &String| {
        known
            .iter()
            .find(|field| *field == name)
            .map(|field| Part::Field(field))
            .or((name == TOTAL).then_some(Part::Total))
    };
    if style.fields.is_empty() { vec![Part::Total] } else { style.fields.iter().filter_map(part).collect() }
}

/// The one of these values that a typed one stands for.
fn nearest(typed: f64, values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let near = values.into_iter().filter(|value| (value - typed).abs() <= NEAR * typed);
    near.min_by(|a, b| (a - typed).abs().total_cmp(&(b - typed).abs()))
}

/// The curves over Δt that are asked for, in falling order of ε.
pub(crate) fn curves<'a, 'row>(orders: &'a Orders<'row>, style: &Style) -> Vec<&'a Curve<'row>> {
    let Epsilons::Listed(typed) = &style.epsilons else { return orders.by_epsilon.iter().collect() };
    let meant = Vec::from_iter(
        typed.iter().filter_map(|&typed| nearest(typed, orders.by_epsilon.iter().filter_map(Curve::epsilon))),
    );
    orders.by_epsilon.iter().filter(|curve| curve.epsilon().is_none_or(|epsilon| meant.contains(&epsilon))).collect()
}

/// Why a value of ε cannot be shown, if it is none of these.
pub fn lacking_epsilon(typed: f64, values: &[f64]) -> Option<String> {
    if nearest(typed, values.iter().copied()).is_some() {
        return None;
    }
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.dedup();
    let cure = match Vec::from_iter(sorted.into_iter().map(short)).join(", ") {
        listed if listed.is_empty() => "there is no such parameter, so leave it out".to_owned(),
        listed => format!("use one of {listed}"),
    };
    Some(format!("no case has ε = {}; {cure}", short(typed)))
}

/// The cases that are asked for, in that order. It notes all that is asked for in vain.
pub(crate) fn cases<'a, 'row>(
    all: &'a [Judged<'row>],
    style: &Style,
    unmet: &mut Vec<String>,
) -> Vec<&'a Judged<'row>> {
    let named = Vec::from_iter(style.cases.iter().filter_map(|name| all.iter().find(|case| case.info.name == *name)));
    let chosen = if named.is_empty() { all.iter().collect() } else { named };

    let known = distinct(chosen.iter().flat_map(|case| fields(case)).chain([TOTAL]));
    for name in style.fields.iter().filter(|name| !known.contains(&name.as_str())) {
        let cure =
            if known.len() > 1 { suggestion(name, &known) } else { "these results hold no errors by field".into() };
        unmet.push(format!("there is no field `{name}`; {cure}"));
    }
    if let Epsilons::Listed(typed) = &style.epsilons {
        let curves = chosen.iter().filter_map(|case| case.orders()).flat_map(|orders| &orders.by_epsilon);
        let values = Vec::from_iter(curves.filter_map(Curve::epsilon));
        let lacking = typed.iter().filter_map(|&typed| lacking_epsilon(typed, &values));
        unmet.extend(lacking.map(|text| worded(&text, chosen.iter().copied())));
    }
    chosen
}
