//! What a cell holds: a number in any notation, nothing, or text.

use crate::typeset::plain;
use imex_input::delimited;

/// What stands where there is no value, besides dashes.
const PLACEHOLDERS: [&str; 13] =
    ["n/a", "na", "n.a.", "none", "null", "<na>", "missing", "nothing", "*", "?", "/", "#n/a", "#div/0!"];
/// What stands for a formula of a workbook that no spreadsheet has computed, and what to do about one that matters.
pub(crate) const UNCOMPUTED: &str = "=?";
pub(crate) const NOT_COMPUTED: &str = "a formula here has no computed value; open the workbook in a spreadsheet and save it, or write the values themselves";
const FAILED: [&str; 9] =
    ["fail", "failed", "failure", "crash", "crashed", "timeout", "#num!", "-nan(ind)", "nan(ind)"];
const UNSTABLE: [&str; 9] =
    ["∞", "unstable", "diverged", "diverges", "divergent", "blowup", "blow-up", "blow up", "overflow"];
/// No number is longer, and longer cells are not searched for one.
const LONGEST: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Empty,
    /// NaN stands for a failed run, and infinity for an unstable one.
    Number(f64),
    Text,
}

impl Value {
    pub(crate) fn of(cell: &str) -> Self {
        if let Ok(number) = cell.parse() {
            return Self::Number(number);
        } else if cell.len() > LONGEST {
            return Self::Text;
        }
        let text = plain(cell).to_lowercase();
        match text.as_str() {
            text if text.chars().all(|c| c == '-') || PLACEHOLDERS.contains(&text) || text == UNCOMPUTED => Self::Empty,
            text if FAILED.contains(&text) => Self::Number(f64::NAN),
            text if UNSTABLE.contains(&text) => Self::Number(f64::INFINITY),
            text if !text.starts_with(|c: char| c.is_ascii_digit() || "+-.('πpni".contains(c)) => Self::Text,
            text => delimited::number(&spelled(text)).map_or(Self::Text, Self::Number),
        }
    }

    pub(crate) fn number(self) -> Option<f64> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    /// Only a positive, finite number has a logarithm to fit.
    pub(crate) fn positive(self) -> Option<f64> {
        self.number().filter(|number| (1e-300..1e300).contains(number))
    }

    pub(crate) fn is_number(self) -> bool {
        self.number().is_some()
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a cell could be a whole number with its thousands marked, like 1,600.
pub(crate) fn looks_grouped(cell: &str, mark: char) -> bool {
    let mut parts = cell.split(mark);
    let first = parts.next().is_some_and(|first| first.len() <= 3 && is_digits(first) && !first.starts_with('0'));
    first && cell.contains(mark) && parts.all(|part| part.len() == 3 && is_digits(part))
}

/// The sides of a grid such as 20×20.
fn sides(text: &str) -> Option<Vec<&str>> {
    let sides = Vec::from_iter(text.split(['×', 'x']).map(str::trim));
    (sides.len() > 1 && sides.iter().all(|side| is_digits(side))).then_some(sides)
}

/// The axes of a grid that is written as 20×20 or 20².
pub(crate) fn axes_of_grid(cell: &str) -> Option<u32> {
    let text = plain(cell);
    let of_power = || text.split_once('^').filter(|(side, _)| is_digits(side))?.1.parse().ok();
    sides(&text).map(|sides| sides.len() as u32).or_else(of_power)
}

/// Plain text in lower case, rewritten as a program would write the number.
fn spelled(text: &str) -> String {
    let text = text.trim_end_matches(['*', '†']);
    let text = match text.strip_suffix(')').and_then(|text| text.rsplit_once('(')) {
        Some(("", inner)) => inner.to_owned(),
        Some((before, _)) if before.ends_with(['^', '/', '*']) => text.to_owned(),
        // Papers write 1.2(-3) for 1.2e-3.
        Some((digits, power))
            if power.starts_with(['-', '+']) && power.parse::<i32>().is_ok() && !digits.contains('e') =>
        {
            format!("{}e{power}", digits.trim_end())
        }
        // A rate behind its error.
        Some((error, rate)) if rate.parse::<f64>().is_ok() || rate.chars().all(|c| c == '-') => {
            error.trim_end().to_owned()
        }
        _ => text.to_owned(),
    };
    if let Some(mark) = [' ', '\'', '’', '_'].into_iter().find(|&mark| looks_grouped(&text, mark)) {
        return text.replace(mark, "");
    } else if let Some(sides) = sides(&text) {
        return sides.join("*");
    } else if text.matches(',').count() > 1 && looks_grouped(&text, ',') {
        return text.replace(',', "");
    }
    let text = text.replace(',', ".").replace("**", "^");
    let text = match text
        .split_once(['×', 'x', '*'])
        .and_then(|(digits, power)| Some((digits, power.trim().strip_prefix("10^")?)))
    {
        Some((digits, power)) => format!("{}e{}", digits.trim(), power.trim_matches(['(', ')', ' '])),
        None => text
            .strip_prefix("10^")
            .filter(|power| power.parse::<i32>().is_ok())
            .map_or(text.clone(), |power| format!("1e{power}")),
    };
    text.strip_suffix('%').map_or(text.clone(), |percent| format!("{}e-2", percent.trim_end()))
}

/// A unit in the last place of a decimal; 0 for a fraction, a power or anything else that is exact.
pub(crate) fn last_place(cell: &str) -> f64 {
    let text = spelled(&plain(cell).to_lowercase()).replace('d', "e");
    let (digits, power) = text.split_once('e').unwrap_or((&text, "0"));
    let places = digits.split_once('.').map_or(0, |(_, places)| places.len() as i32);
    match (digits.parse::<f64>(), power.parse::<i32>()) {
        (Ok(_), Ok(power)) => 10f64.powi(power.saturating_sub(places)),
        _ => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_in_every_notation() {
        for cell in [
            "4e-3",
            "4.0D-03",
            "0,004",
            "4.0×10⁻³",
            "4.0 · 10^−3",
            "4x10^(-3)",
            "4*10**-3",
            r"$4.0 \times 10^{-3}$",
            r"\num{4.0e-3}",
            r"$\mathbf{4{,}0\cdot10^{-3}}$",
            r"$4.0\mathrm{e}{-3}$",
            "4×10<sup>-3</sup>",
            "**4e-3**",
            "`0.004`",
            "4.0(-3)",
            "4.0e-3 (1.99)",
            "4.0e-3 (--)",
            "0.4%",
            "1/250",
            r"$\frac{1}{250}$",
        ] {
            assert_eq!(Value::of(cell), Value::Number(0.004), "{cell}");
        }
        for (cell, number) in
            [("2^{-4}", 0.0625), ("10⁻⁶", 1e-6), ("1 600", 1600.0), (r"1\,600", 1600.0), ("20x30", 600.0)]
        {
            assert_eq!(Value::of(cell), Value::Number(number), "{cell}");
        }
        for cell in ["2024-01-02", "1/2/2024", "BDF2", "2nd", "1e-3 s", "1.2.3", "10 20", "pi", "n", "1 (L2)"] {
            assert_eq!(Value::of(cell), Value::Text, "{cell}");
        }
        assert_eq!(["", "--", "—", "$-$", "N/A"].map(Value::of), [Value::Empty; 5]);
    }

    #[test]
    fn the_last_place_follows_the_digits() {
        for (cell, unit) in [("0.0013", 1e-4), ("1.3e-3", 1e-4), ("1.30×10⁻³", 1e-5), ("12", 1.0), ("1/800", 0.0)] {
            approx::assert_relative_eq!(last_place(cell), unit, max_relative = 1e-12);
        }
    }
}
