//! Which words of a header belong together, where nothing but single spaces parts them.

use crate::layout::line::{Cell, joined_where};
use crate::names::{Kind, is_among};

const QUALIFIERS: &str =
    "max max. min mean abs abs. absolute rel rel. relative global local total rms sup inf conv conv. observed";
const BEFORE_NOUN: &str = "wall cpu run elapsed time step mesh grid cell delta num no. #";

/// No name grows beyond this many bytes.
const LONGEST: usize = 100;
/// From this rule on, a word could as well belong to its other neighbour.
const FIRST_GUESS: usize = 4;

type Rule = fn(&str, &str) -> bool;

/// From the surest on. The first two hold wherever the words stand close.
const RULES: [Rule; 6] = [
    |first, second| {
        let is_open = first.matches(['(', '[']).count() > first.matches([')', ']']).count();
        let is_compound = is_among(first, BEFORE_NOUN) && is_among(second, "time step steps size width t x cells dofs");
        is_open || second.starts_with(['(', '[']) || is_compound
    },
    |first, second| {
        (is_among(first, QUALIFIERS) || Kind::of(first) == Kind::Norm) && is_among(second, "error err err. norm")
    },
    |first, second| (is_among(first, QUALIFIERS) || Kind::of(first) == Kind::Norm) && Kind::of(second) == Kind::Rate,
    |first, second| [first, second].iter().all(|word| matches!(Kind::of(word), Kind::Unknown | Kind::Aside)),
    |first, second| Kind::of(first) == Kind::Unknown && is_result(second),
    |first, second| is_result(first) && Kind::of(second) == Kind::Unknown,
];

fn is_result(name: &str) -> bool {
    Kind::of(name).is_error() || Kind::of(name) == Kind::Rate
}

fn joined(words: Vec<Cell>, rule: Rule) -> Vec<Cell> {
    joined_where(words, |before, next| {
        let is_close = next.place.start <= before.place.end + 1 && before.text.len() < LONGEST;
        is_close && rule(&before.text.to_lowercase(), &next.text.to_lowercase())
    })
}

/// With all words in one piece that a single space parts.
pub(super) fn close(words: Vec<Cell>) -> Vec<Cell> {
    joined(words, |_, _| true)
}

/// With `pressure L2` in one piece, where that stands between the `wide` gaps.
pub(super) fn with_norms(words: Vec<Cell>, wide: &[Cell]) -> Vec<Cell> {
    joined_where(words, |before, next| {
        let around = wide.binary_search_by_key(&before.place.start, |name| name.place.start);
        let is_alone = around.is_ok_and(|at| at > 0 && wide[at].place.end == next.place.end);
        is_alone && Kind::of(&before.text) == Kind::Unknown && Kind::of(&next.text) == Kind::Norm
    })
}

/// With such names as `time step [s]` and `max error` in one piece.
pub(super) fn usual(words: Vec<Cell>) -> Vec<Cell> {
    RULES[..2].iter().fold(words, |words, &rule| joined(words, rule))
}

/// Exactly `count` names if the rules lead there, and whether that took a guess.
pub(super) fn reduced(mut words: Vec<Cell>, count: usize) -> Option<(Vec<Cell>, bool)> {
    for (at, rule) in RULES.into_iter().enumerate() {
        words = joined(words, rule);
        if words.len() <= count {
            return (words.len() == count).then_some((words, at >= FIRST_GUESS));
        }
    }
    None
}
