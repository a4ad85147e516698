//! The value of a coefficient, and how far its typed digits leave it in doubt.

use super::notation::{Piece, joined, lexed, plain_name, rewritten};
use super::rows::Cell;
use crate::fault::{Refusal, Result};
use crate::yaml::{Node, QUOTE_COMMAS};
use imex_formula::{Formula, Scope};
use qd::Quad;
use std::collections::HashSet;
use std::ops::RangeInclusive;

/// Decimals with this many digits are taken as rounded, and are too short for a study. Shorter ones are taken as exact.
pub const FEW_DIGITS: RangeInclusive<usize> = 6..=9;
/// More are as good as a double.
const MOST_DIGITS: usize = 15;
/// A decimal that keeps no more digits than this without its trailing zeros is exact.
const SIMPLE_DIGITS: usize = 3;
const MAX_CONSTANTS: usize = 200;
/// The rounding of a formula is traced to this many of its numbers and constants.
const MOST_SOURCES: usize = 16;

/// A number, and how far it may be from the one that was meant.
#[derive(Clone, Copy, Debug)]
pub struct Rounded {
    pub value: Quad,
    pub rounding: f64,
}

/// A number as it was typed, if it is long enough to have been rounded.
struct Decimal {
    /// The significant digits, or the places after the point if those are more.
    digits: usize,
    /// A unit in the last place.
    unit: f64,
}

impl Decimal {
    fn of(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase().replace('d', "e");
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let (whole, places) = mantissa.split_once('.')?;
        let count = |places: &str| format!("{whole}{places}").trim_start_matches('0').len().max(places.len());
        let (digits, is_short) = (count(places), count(places.trim_end_matches('0')) <= SIMPLE_DIGITS);
        // Such as 0.265625, which is 17/64.
        let is_dyadic = (text.parse::<f64>().ok()? * 1024.0).fract() == 0.0;
        let unit = 10f64.powi(exponent.parse::<i32>().ok()?.saturating_sub(places.len() as i32));
        (!is_short && !is_dyadic && digits <= MOST_DIGITS).then_some(Self { digits, unit })
    }
}

/// The fewest digits that a rounded decimal has in these values, if it has [`FEW_DIGITS`].
pub fn fewest_digits<'a>(nodes: impl IntoIterator<Item = &'a Node>) -> Option<usize> {
    let texts = nodes.into_iter().flat_map(Node::texts);
    let pieces = texts.flat_map(lexed);
    let decimals = pieces.filter_map(|piece| if let Piece::Number(text) = piece { Decimal::of(&text) } else { None });
    decimals.map(|decimal| decimal.digits).filter(|digits| FEW_DIGITS.contains(digits)).min()
}

/// Reads coefficients, which may use the constants that have been named so far.
#[derive(Default)]
pub struct Constants {
    named: Vec<(String, Rounded)>,
    /// To how many digits the file has been rounded. A decimal with fewer has lost its trailing zeros.
    digits: Option<usize>,
}

impl Constants {
    pub fn new(digits: Option<usize>) -> Self {
        Self { named: Vec::new(), digits }
    }

    /// Tells whether these values use a name.
    pub fn names_in<'a>(nodes: impl IntoIterator<Item = &'a Node>) -> impl Fn(&str) -> bool {
        let pieces = nodes.into_iter().flat_map(Node::texts).flat_map(lexed);
        let names: HashSet<String> = pieces
            .filter_map(|piece| if let Piece::Name(name) = piece { Some(plain_name(&name)) } else { None })
            .collect();
        move |name| names.contains(&plain_name(name))
    }

    pub fn define(&mut self, key: &Node, value: &Node) -> Result<()> {
        let name = plain_name(key.text()?);
        let is_name =
            name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphabetic() || c.is_ascii_digit());
        if !is_name || self.is_named(&name) || self.named.len() == MAX_CONSTANTS {
            return Err(key.fault(format!(
                "`{}` cannot be a new constant; use letters and digits, name each once, and no more than {MAX_CONSTANTS}",
                key.text()?
            )));
        }
        let value = self.read(&Cell {
            text: value.single("one number or formula")?.trim_end_matches([';', ' ']).into(),
            node: value,
        })?;
        self.named.push((name, value));
        Ok(())
    }

    fn is_named(&self, name: &str) -> bool {
        self.named.iter().any(|(known, _)| known == name)
    }

    pub fn read(&self, cell: &Cell) -> Result<Rounded> {
        self.evaluate(&cell.text).map_err(|reason| {
            let shown: String = cell.text.trim().chars().take(80).collect();
            let cure = if reason.contains("never closed") { format!("; {QUOTE_COMMAS}") } else { String::new() };
            cell.node.fault(format!("in the coefficient `{shown}`: {reason}{cure}"))
        })
    }

    fn evaluate(&self, text: &str) -> Refusal<Rounded> {
        let pieces = rewritten(text, &|name| self.is_named(name))?;
        let mut scope = Scope::default();
        for (name, constant) in &self.named {
            scope.define(name, Formula::extended(constant.value));
        }
        let value_of = |pieces: &[Piece]| {
            let formula = Formula::parse(&joined(pieces), &scope).map_err(|error| error.message)?;
            let value = formula.extended_constant().filter(|value| value.is_finite());
            value.ok_or_else(|| "this is not a finite number; give one that is".to_owned())
        };
        let value = value_of(&pieces)?;
        let sources = pieces.iter().enumerate().filter_map(|(place, piece)| Some((place, self.rounding_of(piece)?)));
        let effect = |(place, rounding): (usize, f64)| {
            let moved = Piece::Number(format!("({}+{rounding:e})", joined(&pieces[place..=place])));
            value_of(&[&pieces[..place], &[moved], &pieces[place + 1..]].concat())
                .map_or(0.0, |moved| (moved - value).0.abs())
        };
        Ok(Rounded { value, rounding: sources.take(MOST_SOURCES).map(effect).sum() })
    }

    /// A whole unit in the last place, since digits are often cut off and not rounded.
    fn rounding_of(&self, piece: &Piece) -> Option<f64> {
        match piece {
            Piece::Number(text) => {
                let Decimal { digits, unit } = Decimal::of(text)?;
                let meant = if digits >= *FEW_DIGITS.start() { digits } else { self.digits? };
                Some(unit * 10f64.powi(digits as i32 - meant as i32))
            }
            Piece::Name(name) => {
                let (_, constant) = self.named.iter().find(|(known, _)| known == name)?;
                Some(constant.rounding).filter(|&rounding| rounding > 0.0)
            }
            _ => None,
        }
    }
}
