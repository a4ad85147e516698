//! One study of a report card, with its six cases.

use imex_orders::verdict::Judged;

/// The cases of each study are these kinds of data with all fields, and then the same with the conserved ones.
pub(super) const DATA: [&str; 3] = ["after the layer", "at equilibrium", "off equilibrium"];
pub(super) const FIELDS: [&str; 2] = ["all", "conserved"];

pub struct Problem<'a> {
    /// The name of its results folder.
    pub key: &'a str,
    pub description: &'a str,
    pub cases: Vec<Judged<'a>>,
}

impl<'a> Problem<'a> {
    /// By the places in `FIELDS` and `DATA`.
    pub(super) fn case(&self, fields: usize, data: usize) -> &Judged<'a> {
        &self.cases[fields * DATA.len() + data]
    }

    /// All fields, after the layer.
    pub(super) fn judged(&self) -> &Judged<'a> {
        self.case(0, 0)
    }
}
