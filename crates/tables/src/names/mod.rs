//! What the name of a column says that it holds.

mod setting;
mod vocabulary;

use crate::typeset::plain;
pub(crate) use setting::Setting;
use vocabulary::{
    FOOTERS, LONGEST, NO_MEASURE, ORDINALS, TOLERANCES, is_plain_whole, kind_of_whole, kind_of_word, kind_of_words,
};
pub(crate) use vocabulary::{Kind, is_among};

/// The words in lower case. They are also cut where a capital follows a small letter, as in `maxErr`.
pub(crate) fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    for c in plain(&format!("{name:.LONGEST$}")).replace("||", "‖").replace('‖', " ‖ ").chars() {
        spaced.extend((before.is_lowercase() && c.is_ascii_uppercase()).then_some(' '));
        spaced.extend(c.to_lowercase().map(|c| if c.is_alphanumeric() || "∞‖".contains(c) { c } else { ' ' }));
        before = c;
    }
    let mut words: Vec<String> = Vec::new();
    for word in spaced.split_whitespace() {
        // L_2, H^1, Δ t and `time step` are one word each.
        let joins = |first: &&mut String| match first.as_str() {
            "l" => is_among(word, "1 2 inf infty infinity ∞"),
            "h" => word == "1",
            "δ" | "delta" => is_among(word, "t x"),
            "time" => is_among(word, "step steps"),
            "step" => word == "size",
            _ => false,
        };
        match words.last_mut().filter(joins) {
            Some(first) => *first = first.replace("delta", "δ") + word,
            None => words.push(word.into()),
        }
    }
    words
}

/// The name in one piece, without a unit in brackets.
fn whole(name: &str) -> String {
    let name = plain(&format!("{name:.LONGEST$}")).to_lowercase();
    let without_unit = name.split(['(', '[']).next().unwrap_or_default();
    let without_unit = without_unit.strip_suffix("_s").unwrap_or(without_unit);
    without_unit.chars().filter(|&c| c.is_alphanumeric() || "∞/^".contains(c)).collect()
}

/// Whether it is one of the names that need no other evidence.
pub(crate) fn is_plain(name: &str) -> bool {
    let (whole, words) = (whole(name), words(name));
    let has_norm = || words.iter().any(|word| kind_of_word(word) == Kind::Norm || word == "max");
    is_plain_whole(&whole) && !has_norm()
}

impl Kind {
    pub(crate) fn of(name: &str) -> Self {
        let whole = whole(name);
        if let Some(kind) = kind_of_whole(&whole) {
            return kind;
        }
        let words = words(name);
        let has = |list: &str| words.iter().any(|word| is_among(word, list));
        // Such as `l2err` and `errl2`.
        let holds_error = |word: &String| word.contains("error") || word.starts_with("err") || word.ends_with("err");
        // Such as `e_u`, `E2` and `L2u`.
        let starts_as_norm = words.first().is_some_and(|first| {
            let is_numbered = first.strip_prefix('e').is_some_and(|rest| rest.chars().all(|c| c.is_ascii_digit()));
            is_numbered || ["l1", "l2", "linf", "h1"].iter().any(|norm| first.starts_with(norm))
        });
        match kind_of_words(&words) {
            // Such as `2nd order`, which is a scheme.
            Some(Self::Rate) if has(ORDINALS) => {
                if words.iter().any(holds_error) {
                    Self::Error
                } else {
                    Self::Unknown
                }
            }
            Some(Self::Rate) => Self::Rate,
            _ if has(NO_MEASURE) || has(TOLERANCES) || is_power_of_step(&whole, &words) => Self::Aside,
            _ if words.iter().any(holds_error) => Self::Error,
            // Such as `time integrator`.
            Some(Self::Aside) if words.last().is_some_and(|last| kind_of_word(last) == Self::Group) => Self::Group,
            // Such as `time splitting`, and unlike `time to solve` or `time [s]`.
            Some(Self::Aside) if matches!(&words[..], [first, second] if first == "time" && second.len() > 4 && kind_of_word(second) == Self::Unknown) => {
                Self::Unknown
            }
            // Such as `ε = Δt` and `ε → 0`, under which errors stand.
            _ if words.len() > 1
                && kind_of_word(&words[0]) == Self::Epsilon
                && name.contains(['=', '→', '>', '<', '≪']) =>
            {
                Self::Unknown
            }
            // The same for `eps 1e-3` and `dt=0.1`.
            Some(kind)
                if (kind == Self::Epsilon || kind.is_step()) && Setting::find(name, |own| own == kind).is_some() =>
            {
                Self::Unknown
            }
            None if starts_as_norm => Self::Norm,
            kind => kind.unwrap_or(Self::Unknown),
        }
    }
}

fn is_power_of_step(whole: &str, words: &[String]) -> bool {
    let is_step = |word: &str| is_among(word, "h dt δt dx δx");
    whole
        .split_once('^')
        .is_some_and(|(base, power)| is_step(base) && power.parse::<u32>().is_ok_and(|power| power > 1))
        || matches!(words, [big_o, step, ..] if big_o == "o" && is_step(step))
}

/// Whether a name can mean nothing but rates, as `ratio` and `L2 order` do.
pub(crate) fn is_only_rate(name: &str) -> bool {
    let kinds = Vec::from_iter(words(name).iter().map(|word| kind_of_word(word)));
    kinds.contains(&Kind::Rate) && kinds.iter().all(|kind| *kind == Kind::Rate || kind.is_error())
}

pub(crate) fn is_tolerance(name: &str) -> bool {
    words(name).iter().any(|word| is_among(word, TOLERANCES))
}

/// Whether a line that starts so sums up the rows above it.
pub(crate) fn is_footer(text: &str) -> bool {
    words(text).first().is_some_and(|first| is_among(first, FOOTERS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_names_are_known() {
        for (kind, names) in [
            (
                Kind::Error,
                &[
                    "L2_error",
                    "max_err",
                    "error (L2)",
                    "maxErr",
                    "l2err",
                    "$L^2$-error",
                    "2nd order error",
                    "time error",
                ][..],
            ),
            (Kind::Norm, &["L2", "Linfty", r"$L_\infty$", "H^1", r"$\|u-u_h\|$", "e_u", "L2u", "E"]),
            (Kind::Rate, &["EOC", "L2 rate", "error ratio", "order of the error", "red.rate.log2"]),
            (Kind::Dt, &["time_step_s", r"$\Delta t$", "∆t", "dt [s]", "dt/s", "Step size", "delta_t"]),
            (Kind::H, &["dx", r"$\Delta x$", "h_max", "mesh size"]),
            (Kind::Steps, &["n_steps", "time steps", "Nt"]),
            (Kind::PerAxis, &["N", "$N_x$", "1/h"]),
            (Kind::Total, &["cells", r"\# dofs", "n cells"]),
            (Kind::Epsilon, &[r"$\varepsilon$", "Kn", "ϵ"]),
            (Kind::Aside, &["wall time", "time per step", "log10(error)", "dt^2", "O(h^2)", "err_tol"]),
            (
                Kind::Unknown,
                &["drift", "eps=1e-3", "dt=0.1", "BDF2", "dt/dx", "1st order", "eps = dt", "ε → 0", "time splitting"],
            ),
        ] {
            names.iter().for_each(|name| assert_eq!(Kind::of(name), kind, "{name}"));
        }
    }
}
