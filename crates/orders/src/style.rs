//! What the figures and the table of errors show, and how they look.

use imex_input::{Refusal, delimited};
use serde::{Deserialize, Serialize};

/// PDF's points in a millimetre. All lengths on paper are in these points.
pub const MILLIMETRE: f64 = 72.0 / 25.4;
/// TeX's `pt` is a little shorter than PDF's, which it calls `bp`.
const UNITS: [(&str, f64); 5] =
    [("mm", MILLIMETRE), ("cm", 10.0 * MILLIMETRE), ("in", 72.0), ("pt", 72.0 / 72.27), ("bp", 1.0)];
/// The widths of a figure, in sizes of its font. Below the least, the labels leave no room for the curves.
const LEAST_WIDTH: f64 = 17.5;
const MOST_WIDTH: f64 = 250.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Svg,
    Png,
    Pdf,
}

impl Format {
    pub const NAMES: [(&str, Self); 3] = [("svg", Self::Svg), ("png", Self::Png), ("pdf", Self::Pdf)];

    pub fn extension(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// The true size of a figure on the page, and that of all its text.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Print {
    pub width: f64,
    pub font_size: f64,
}

impl Print {
    const USUAL: Self = Self { width: 160.0 * MILLIMETRE, font_size: 8.0 };

    /// The `earlier` size with what is given changed; `None` if there is neither.
    pub fn changed(earlier: Option<Self>, width: Option<f64>, font_size: Option<f64>) -> Refusal<Option<Self>> {
        if earlier.is_none() && width.or(font_size).is_none() {
            return Ok(None);
        }
        let earlier = earlier.unwrap_or(Self::USUAL);
        let (width, font_size) = (width.unwrap_or(earlier.width), font_size.unwrap_or(earlier.font_size));
        let [least, most] = [LEAST_WIDTH, MOST_WIDTH].map(|sizes| sizes * font_size);
        match (least..=most).contains(&width) {
            true => Ok(Some(Self { width, font_size })),
            false => Err(format!(
                "with a font of {font_size} pt, a figure can be {} to {} mm wide, and not {:.0}; change the width or the font size",
                (least / MILLIMETRE).ceil(),
                (most / MILLIMETRE).floor(),
                width / MILLIMETRE
            )),
        }
    }
}

/// A length with its unit, such as 84mm.
pub fn length(text: &str) -> Refusal<f64> {
    let text = text.trim().to_lowercase();
    let length =
        UNITS.iter().find_map(|(unit, points)| Some(delimited::number(text.strip_suffix(unit)?.trim())? * points));
    length.filter(|&length| length > 0.0).ok_or_else(|| "give a length in mm, cm, in, pt or bp, such as 84mm".into())
}

pub fn font_size(text: &str) -> Refusal<f64> {
    let size = delimited::number(text.trim().trim_end_matches("pt").trim());
    size.filter(|size| (3.0..=72.0).contains(size)).ok_or_else(|| "give a size from 3 to 72 points, such as 8".into())
}

/// The values of ε that get a curve over Δt, and a column in the table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Epsilons {
    /// All in the table, and in the figure as many as can be told apart.
    #[default]
    Usual,
    All,
    Listed(Vec<f64>),
}

/// An empty list leaves the choice to the tool.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Style {
    pub cases: Vec<String>,
    pub epsilons: Epsilons,
    pub fields: Vec<String>,
    /// Each by its number, from 1, or by its heading.
    pub panels: Vec<String>,
    /// Whether each panel gets a file of its own.
    pub split: bool,
    pub formats: Vec<Format>,
    /// `None` for a screen.
    pub print: Option<Print>,
    pub hides_title: bool,
    /// Each of our words with the user's.
    pub labels: Vec<(String, String)>,
    /// Whether what stands between dollar signs in the user's words is mathematics.
    pub math: bool,
    pub caption: Option<String>,
    pub table_label: Option<String>,
}

impl Style {
    pub fn is_usual(&self) -> bool {
        *self == Self::default()
    }

    pub fn formats(&self) -> Vec<Format> {
        let wanted = if self.formats.is_empty() { &[Format::Svg, Format::Png][..] } else { &self.formats };
        Format::NAMES.into_iter().map(|(_, format)| format).filter(|format| wanted.contains(format)).collect()
    }
}

/// A key for LaTeX's `\label`.
pub fn table_label(text: &str) -> Refusal<String> {
    match !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || ":-_.".contains(c)) {
        true => Ok(text.to_owned()),
        false => Err("give a key of letters, digits and the signs : - _ . such as tab:errors".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_needs_a_unit() {
        for inch in ["25.4mm", "2.54 cm", "1IN", "72.27pt", "72bp"] {
            assert!((length(inch).unwrap() - 72.0).abs() < 1e-12, "{inch}");
        }
        for bad in ["84", "mm", "-84mm", "0cm", "84px", "nanmm"] {
            assert!(length(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn the_widths_that_a_refusal_names_are_allowed() {
        let at = |millimetres: f64| Print::changed(None, Some(millimetres * MILLIMETRE), None);
        assert!(at(49.0).unwrap_err().contains("50 to 705 mm"));
        assert!(at(50.0).is_ok() && at(705.0).is_ok() && at(706.0).is_err());
    }
}
