//! A value inside a name, as in `error (eps=1e-3)`.

use super::vocabulary::{Kind, LONGEST, kind_of_whole, kind_of_word};
use crate::typeset::plain;
use crate::value::Value;

pub(crate) struct Setting {
    pub(crate) name: String,
    /// The number as it is written.
    pub(crate) value: String,
    /// The name without the two.
    pub(crate) rest: String,
}

impl Setting {
    pub(crate) fn of_epsilon(name: &str) -> Option<Self> {
        Self::find(name, |kind| kind == Kind::Epsilon)
    }

    /// The first whose name is of a wanted kind.
    pub(crate) fn find(name: &str, is_wanted: impl Fn(Kind) -> bool) -> Option<Self> {
        let text = plain(&format!("{name:.LONGEST$}"));
        let is_start = |&(at, c): &(usize, char)| c.is_alphabetic() && !text[..at].ends_with(char::is_alphanumeric);
        let setting = |(start, _): (usize, char)| {
            let (label, after) = text[start..].split_at(text[start..].find(|c: char| !c.is_alphabetic())?);
            // The index of `τ_0 = 0.1` is no value.
            let after = after.strip_prefix("_0").filter(|rest| rest.trim_start().starts_with('=')).unwrap_or(after);
            let number = after.trim_start_matches([' ', '=', ':', '_', ',', ';', '\u{1f}']);
            let lower = label.to_lowercase();
            let kind = kind_of_whole(&lower);
            // `H1` and `h_1` are norms, and `Nx1` and `eps2` are numbered.
            let is_numbered = after.starts_with(|c: char| c.is_ascii_digit())
                && !after[1..].starts_with(|c: char| c.is_ascii_digit() || ".eE".contains(c));
            let is_marked = (label.len() > 1 && !is_numbered) || after[..after.len() - number.len()].contains('=');
            if !is_wanted(kind.unwrap_or_else(|| kind_of_word(&lower))) || !is_marked {
                return None;
            }
            let ends = number.char_indices().filter(|(_, c)| !c.is_alphanumeric() && *c != '.').map(|(at, _)| at);
            let is_number = |&end: &usize| {
                number[..end].ends_with(|c: char| c.is_ascii_digit() || c == '.')
                    && Value::of(&number[..end]).is_number()
            };
            let end = ends.chain([number.len()]).rfind(is_number)?;
            let around = [&text[..start], &number[end..]]
                .map(|part| part.trim_matches(|c: char| !c.is_alphanumeric() && !"∞‖)".contains(c)));
            let is_open = text[..start].matches('(').count() > around[0].matches(['(', ')']).count() / 2;
            let rest = [around[0], if is_open { around[1].trim_start_matches(')') } else { around[1] }].join(" ");
            Some(Self { name: label.into(), value: number[..end].into(), rest: rest.trim().into() })
        };
        text.char_indices().filter(is_start).find_map(setting)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_setting_is_taken_out_of_a_name() {
        for (name, value, rest) in [
            ("eps=1e-3", "1e-3", ""),
            (r"$\varepsilon = 10^{-6}$ L2", "10^-6", "L2"),
            ("error (eps=0.5)", "0.5", "error"),
            ("err_eps_1e-3_u", "1e-3", "err u"),
            ("ARS(2,2,2), Kn 1", "1", "ARS(2,2,2)"),
        ] {
            let found = Setting::of_epsilon(name).unwrap();
            assert_eq!((found.value.as_str(), found.rest.as_str()), (value, rest));
        }
        assert!(Setting::of_epsilon("steps=10").is_none() && Setting::find("H1", Kind::is_step).is_none());
    }
}
