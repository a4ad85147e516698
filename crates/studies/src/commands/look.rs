//! The flags that say how a figure looks, and those that several cases or values of ε are given by.

use crate::definition::style::find_case;
use imex_input::lists::distinct;
use imex_input::{Fault, Refusal, Result, delimited, suggestion};
use imex_orders::style::{self, Format, Print, Style};

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "How the figures look")]
pub(super) struct Look {
    /// pdf, svg or png; may be repeated [default: svg and png]
    #[arg(long, value_name = "FORMAT", value_delimiter = ',', value_parser = |text: &str| named(text, &Format::NAMES))]
    format: Vec<Format>,
    /// The width on paper, such as 84mm, 3.3in or 246pt [default: for a screen; 160mm with --font-size]
    #[arg(long, value_name = "LENGTH", value_parser = style::length)]
    width: Option<f64>,
    /// The true size of all text on paper, in points [default: 8 with --width]
    #[arg(long, value_name = "POINTS", value_parser = style::font_size)]
    font_size: Option<f64>,
    /// Leave out the title, and headings that do not tell panels apart
    #[arg(long)]
    no_title: bool,
    /// Your word for a case, a field, epsilon, dt, error or any other text; may be repeated
    #[arg(long, value_name = "OLD=NEW", allow_hyphen_values = true)]
    label: Vec<String>,
    /// Set what stands between dollar signs in names and labels as mathematics
    #[arg(long)]
    math: bool,
}

pub(super) fn named<T: Copy>(text: &str, options: &[(&str, T)]) -> Refusal<T> {
    let found = options.iter().find(|(name, _)| name.eq_ignore_ascii_case(&text.trim().replace('_', "-")));
    found
        .map(|(_, option)| *option)
        .ok_or_else(|| suggestion(text, &Vec::from_iter(options.iter().map(|(name, _)| *name))))
}

/// The items of a flag that may be repeated, or hold several with commas between them. A comma may also be part of one item,
/// as in ARS(4,4,3), so the whole text is tried first.
fn listed<T>(texts: &[String], read: impl Fn(&str) -> Refusal<T>) -> Refusal<Vec<T>> {
    let mut items = Vec::new();
    for text in texts {
        match read(text) {
            Ok(item) => items.push(item),
            Err(cause) => items
                .extend(text.split(',').map(|part| read(part.trim())).collect::<Refusal<Vec<T>>>().map_err(|_| cause)?),
        }
    }
    Ok(items)
}

/// The places of the cases that the `--case` flags name, each once.
pub(super) fn cases(texts: &[String], names: &[&str]) -> Refusal<Vec<usize>> {
    listed(texts, |name| find_case(name, names)).map(distinct)
}

pub(super) fn epsilons(texts: &[String]) -> Result<Vec<f64>> {
    let allowed = |&epsilon: &f64| epsilon == 0.0 || (1e-100..=1e100).contains(&epsilon);
    let read = |text: &str| {
        let refusal = || format!("--epsilon {text}: give a positive number, or 0 for the limit scheme");
        delimited::number(text).filter(allowed).ok_or_else(refusal)
    };
    listed(texts, read).map_err(Fault::Input)
}

/// Both sides may hold `=`. It is split after the name of a case, or else at the first `=` that stands without spaces.
fn label(text: &str, names: &[&str]) -> Result<(String, String)> {
    let places = || text.match_indices('=').map(|(at, _)| at);
    let after_case = places().rfind(|&at| names.contains(&text[..at].trim()));
    let at = after_case.or(places().find(|&at| !text[..at].ends_with(' '))).or(places().next());
    match at.map(|at| (text[..at].trim(), text[at + 1..].trim())) {
        Some((old, new)) if !old.is_empty() && !new.is_empty() => Ok((old.into(), new.into())),
        _ => Err(Fault::Input(format!("--label {text}: give our word and yours, as in --label epsilon=Kn"))),
    }
}

impl Look {
    /// The study's own style, as these flags change it. The cases have these `names`.
    pub(super) fn over(&self, own: &Style, names: &[&str]) -> Result<Style> {
        let labels = self.label.iter().map(|text| label(text, names)).collect::<Result<_>>()?;
        Ok(Style {
            formats: if self.format.is_empty() { &own.formats } else { &self.format }.clone(),
            print: Print::changed(own.print, self.width, self.font_size).map_err(Fault::Input)?,
            hides_title: own.hides_title || self.no_title,
            labels: [own.labels.clone(), labels].concat(),
            math: own.math || self.math,
            ..own.clone()
        })
    }
}
