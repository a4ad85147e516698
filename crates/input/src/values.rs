//! Numbers, formulas, names and choices from the YAML tree. Every fault names its line.

use crate::fault::{Result, suggestion};
use crate::span::Span;
use crate::yaml::{Node, QUOTE_COMMAS, Value};
use imex_formula::{Expression, Vocabulary};
use qd::Quad;

/// The words for yes and no.
pub const FLAGS: [(&str, bool); 6] =
    [("true", true), ("false", false), ("yes", true), ("no", false), ("on", true), ("off", false)];

/// Keys and choices ignore letter case, and whether words are joined by `-`, `_` or a space.
pub(crate) fn same_word(a: &str, b: &str) -> bool {
    let plain = |word: &str| word.trim().to_lowercase().replace(['-', ' ', '–', '−'], "_");
    plain(a) == plain(b)
}

#[doc(hidden)]
impl Node {
    /// Text that names something: one line, not empty.
    pub fn label(&self) -> Result<String> {
        let label = self.text()?.split_whitespace().collect::<Vec<_>>().join(" ");
        if self.is_empty() || label.is_empty() || label.chars().count() > 300 || label.contains(char::is_control) {
            return Err(self.fault("give a text of 1 to 300 printable characters"));
        }
        Ok(label)
    }

    pub fn list(&self) -> Result<&[Self]> {
        match &self.value {
            Value::List(items) if !items.is_empty() => Ok(items),
            _ => Err(self.fault(
                "a list with at least one entry belongs here; write it as [a, b] or as lines that start with `- `",
            )),
        }
    }

    pub fn formula(&self, vocabulary: &Vocabulary) -> Result<Expression> {
        let text = self.single("one number or formula")?;
        if self.is_empty() {
            return Err(self.fault("the value is missing; give a number or a formula"));
        }
        vocabulary.parse(text).map_err(|error| {
            let shown: String = text.chars().take(80).collect();
            match text.to_lowercase().trim_start_matches(['.', '+', '-']) {
                "nan" | "inf" | "infinity" => self.fault(format!("`{text}` is not a finite number; give one that is")),
                _ if error.message.contains("never closed") => {
                    self.fault(format!("in `{shown}`: {error}; {QUOTE_COMMAS}"))
                }
                _ => self.fault(format!("in the formula `{shown}`: {error}")),
            }
        })
    }

    pub fn extended_number(&self) -> Result<Quad> {
        let value = self.formula(&Vocabulary::default())?.extended_constant().filter(|value| value.is_finite());
        value.ok_or_else(|| {
            self.fault(format!("`{}` is not a finite number; give one that is", self.text().unwrap_or_default()))
        })
    }

    pub fn number(&self) -> Result<f64> {
        Ok(self.extended_number()?.0)
    }

    /// A number for which `holds` is true; `rule` says what that means.
    pub fn number_that(&self, holds: impl Fn(f64) -> bool, rule: &str) -> Result<f64> {
        let value = self.number()?;
        if holds(value) { Ok(value) } else { Err(self.fault(format!("`{}` is not allowed: {rule}", self.text()?))) }
    }

    pub fn positive(&self) -> Result<f64> {
        self.number_that(|value| (1e-100..=1e100).contains(&value), "give a positive number, between 1e-100 and 1e100")
    }

    pub fn count(&self, least: usize, most: usize) -> Result<usize> {
        let holds = |value: f64| value.fract() == 0.0 && (least as f64..=most as f64).contains(&value);
        Ok(self.number_that(holds, &format!("give a whole number from {least} to the limit of {most}"))? as usize)
    }

    /// `[low, high]`
    pub fn span(&self) -> Result<Span> {
        let [low, high] = self.list()? else {
            return Err(self.fault("give the two ends of the interval, as in [0, 1]"));
        };
        let low = low.number()?;
        let is_beyond = |high: f64| (1e-100..1e100).contains(&(high - low));
        Ok(Span { low, high: high.number_that(is_beyond, "the right end must lie beyond the left one")? })
    }

    pub fn choice<T: Clone>(&self, options: &[(&str, T)]) -> Result<T> {
        let names: Vec<&str> = options.iter().map(|(name, _)| *name).collect();
        let text = self.single(&format!("one of {}", names.join(", ")))?;
        let chosen = options.iter().find(|(name, _)| same_word(name, text)).map(|(_, value)| value.clone());
        chosen.ok_or_else(|| self.fault(format!("unknown choice `{text}`; {}", suggestion(text, &names))))
    }

    pub fn flag(&self) -> Result<bool> {
        self.choice(&FLAGS)
    }
}
