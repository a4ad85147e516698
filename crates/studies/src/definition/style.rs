//! `plot`: what the figures and the table of errors show, and how they look.

use crate::scheme::catalogue;
use imex_input::section::Section;
use imex_input::yaml::Node;
use imex_input::{Refusal, Result, suggestion};
use imex_orders::results::FigureKind;
use imex_orders::style::{self, Epsilons, Format, Print, Style};
use imex_report::choice::lacking_epsilon;

/// The place of the case with this name. If none has just that, the name may be spelt as freely as that of a scheme.
pub(crate) fn find_case(wanted: &str, names: &[&str]) -> Refusal<usize> {
    let alike = Vec::from_iter((0..names.len()).filter(|&k| catalogue::key(names[k]) == catalogue::key(wanted)));
    let index = names.iter().position(|&name| name == wanted).or((alike.len() == 1).then(|| alike[0]));
    index.ok_or_else(|| format!("there is no case `{wanted}`; {}", suggestion(wanted, names)))
}

pub(crate) fn figures(node: &Node) -> Result<Vec<FigureKind>> {
    node.none_or_many().iter().map(|kind| kind.choice(&FigureKind::NAMES)).collect()
}

fn each<T>(section: &Section, key: &str, read: impl Fn(&Node) -> Result<T>) -> Result<Vec<T>> {
    section.get(key).map_or(&[][..], Node::none_or_many).iter().map(read).collect()
}

/// The style for cases with these `names`, which have these values of ε among them.
pub(crate) fn read(section: &Section, names: &[&str], values: &[f64]) -> Result<Style> {
    let flag = |key: &str| section.optional(key, Node::flag);
    let parsed = |key: &str, parse: fn(&str) -> Refusal<f64>| {
        section.optional(key, |node| parse(node.text()?).map_err(|cure| node.fault(cure)))
    };
    let case = |node: &Node| Ok(names[find_case(&node.label()?, names).map_err(|cause| node.fault(cause))?].to_owned());
    let epsilon = |node: &Node| {
        let typed = node.number()?;
        lacking_epsilon(typed, values).map_or(Ok(typed), |cause| Err(node.fault(cause)))
    };
    let epsilons = match section.get("epsilon") {
        None => Epsilons::Usual,
        Some(node) if node.text().is_ok_and(|text| text.eq_ignore_ascii_case("all")) => Epsilons::All,
        Some(node) => Epsilons::Listed(node.one_or_many().iter().map(epsilon).collect::<Result<_>>()?),
    };
    let labels = section
        .optional("labels", |node| node.entries()?.iter().map(|(old, new)| Ok((old.label()?, new.label()?))).collect());
    let print = Print::changed(None, parsed("width", style::length)?, parsed("font_size", style::font_size)?);
    Ok(Style {
        cases: each(section, "cases", case)?,
        epsilons,
        fields: each(section, "fields", Node::label)?,
        panels: each(section, "panels", Node::label)?,
        split: flag("split")?.unwrap_or(false),
        formats: each(section, "formats", |node| node.choice(&Format::NAMES))?,
        print: print.map_err(|cause| section.place("width").fault(cause))?,
        hides_title: flag("title")? == Some(false),
        labels: labels?.unwrap_or_default(),
        math: flag("math")?.unwrap_or(false),
        caption: section.optional("caption", |node| Ok(node.text()?.trim().to_owned()))?,
        table_label: section
            .optional("table_label", |node| style::table_label(node.text()?).map_err(|cure| node.fault(cure)))?,
    })
}
