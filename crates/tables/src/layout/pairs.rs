//! The named values in one line of a log.

use crate::names::{Kind, is_among};
use crate::value::Value;

/// The name for the words before a step, such as a scheme's name.
const LABEL: &str = "words before";
/// What may stand between a name and its value.
const ASSIGNMENTS: &str = "= : is was -> → ~ ≈";
const LINKS: &str = "for at with using";

pub(super) struct Pair {
    pub(super) name: String,
    pub(super) value: String,
}

/// The words of a line, with `=`, `:` and each mark between two pairs as a word of its own.
fn tokens(line: &str) -> Vec<String> {
    let (mut spaced, chars) = (String::new(), Vec::from_iter(line.chars()));
    for (at, &c) in chars.iter().enumerate() {
        let next = chars.get(at + 1).copied().unwrap_or(' ');
        // A decimal comma, or the colon of a time of day.
        let is_in_number = || {
            let word = spaced.rsplit([' ', '[', 'T']).next().unwrap_or_default();
            next.is_ascii_digit() && word.starts_with(|c: char| c.is_ascii_digit()) && !word.contains('.')
        };
        // As in ARS(2,2,2).
        let is_in_name = || {
            spaced
                .rsplit(' ')
                .next()
                .is_some_and(|word| word.contains('(') && !word.contains(')') && !word.starts_with('('))
        };
        let is_norm = c == '|' && (next == '|' || spaced.ends_with('|'));
        let is_wide_gap = || {
            next.is_alphabetic()
                && spaced.ends_with(' ')
                && spaced.trim_end().ends_with(|c: char| c.is_alphanumeric() || c == ')')
        };
        match c {
            ',' | ':' if is_in_number() || (c == ',' && is_in_name()) => spaced.push(c),
            ',' | ';' | '|' | '\t' if !is_norm => spaced += " , ",
            ' ' if is_wide_gap() => spaced += ", ",
            '{' | '}' | '"' | '\'' => {}
            '=' | ':' => spaced.extend([' ', c, ' ']),
            _ => spaced.push(c),
        }
    }
    spaced.replace(" × ", "×").split_whitespace().map(String::from).collect()
}

/// The name that some words end with, and the words before it.
fn name_of(words: &[&str]) -> (String, String) {
    let is_axis = |name: &str| Kind::of(name).is_step() || Kind::of(name) == Kind::Epsilon;
    let after_link = words.iter().rposition(|word| is_among(&word.to_lowercase(), LINKS)).map(|at| at + 1);
    let last = words.len().saturating_sub(1);
    let is_one_word = words.len() > 1
        && is_among(words[last], "dt h dx N eps epsilon ε Δt")
        && !is_among(words[last - 1], "max min step size");
    let start = after_link.filter(|&at| is_axis(&words[at..].join(" "))).or(is_one_word.then_some(last)).unwrap_or(0);
    let before = &words[..start - usize::from(Some(start) == after_link)];
    let bare = |words: &[&str]| words.join(" ").trim_start_matches(['(', '-', '>', '*', ' ']).to_owned();
    (bare(&words[start..]), bare(before))
}

/// What has been read of a line so far.
#[derive(Default)]
struct Scan<'a> {
    pairs: Vec<Pair>,
    /// Since the last value.
    words: Vec<&'a str>,
    /// What has followed those words.
    assignment: Option<&'a str>,
    /// The words before the first name.
    label: Vec<String>,
    /// The name `error` of `error at h = 0.1 is 3e-3`, until its value comes.
    awaited: Option<String>,
}

impl<'a> Scan<'a> {
    fn add_to_label(&mut self, words: String) {
        self.label.extend((!words.is_empty() && self.pairs.is_empty()).then_some(words));
    }

    /// The words so far name no value.
    fn give_up_words(&mut self) {
        let words = std::mem::take(&mut self.words).join(" ");
        self.add_to_label(words);
        self.assignment = None;
    }

    /// A value with nothing but a space before it counts only behind a known name, and if it `stands_alone`.
    fn take_value(&mut self, value: String, stands_alone: bool) {
        let (name, before) = name_of(&std::mem::take(&mut self.words));
        let name = if name.is_empty() { self.awaited.take().unwrap_or_default() } else { name };
        match Kind::of(&before).is_error() {
            true => self.awaited = Some(before),
            false => self.add_to_label(before),
        }
        let is_assigned = self.assignment.take().is_some();
        if !name.is_empty() && (is_assigned || (stands_alone && Kind::of(&name).is_telling())) {
            self.pairs.push(Pair { name, value });
        }
    }

    /// Reads the first of these tokens, and gives the number that it has used.
    fn advance(&mut self, tokens: &'a [String]) -> usize {
        let (token, next) = (tokens[0].as_str(), tokens.get(1).map_or(",", String::as_str));
        let bare = token.trim_end_matches(['.', ']']);
        let bare = if bare.contains('(') { bare } else { bare.trim_end_matches(')') };
        let expects_text = || match self.assignment.filter(|_| !self.words.is_empty() && !is_among(next, "= :")) {
            // As in `error: L2 0.02`, where the norm is the name.
            Some(_) if Kind::of(token).is_error() && Value::of(next).is_number() => false,
            Some(mark) => mark == "=" || Kind::of(&self.words.join(" ")).is_telling(),
            None => false,
        };
        if token == "," {
            self.give_up_words();
        } else if is_among(token, ASSIGNMENTS) || (token == "of" && Value::of(next).is_number()) {
            self.assignment = Some(token);
        } else if Value::of(bare).is_number() && next != "=" {
            self.take_value(bare.into(), !Value::of(next).is_number());
        } else if expects_text() {
            // A text goes on to the next comma, unless another pair starts before that.
            let rest = tokens.split(|token| token == ",").next().unwrap_or_default();
            let text = if rest.iter().any(|token| is_among(token, "= :")) { &rest[..1] } else { rest };
            self.take_value(text.join(" "), true);
            return text.len();
        } else {
            if self.assignment.is_some() {
                self.give_up_words();
            }
            // A time stamp, or a tag such as `[INFO]`.
            let is_stamp = self.words.is_empty() && token.starts_with(|c: char| c == '[' || c.is_ascii_digit());
            self.words.extend((!is_stamp).then_some(token));
        }
        1
    }
}

/// A name that comes again in its line, as a `rate` behind each error does, gets its count.
fn numbered(mut pairs: Vec<Pair>) -> Vec<Pair> {
    for at in (0..pairs.len()).rev() {
        let earlier = pairs[..at].iter().filter(|other| other.name == pairs[at].name).count();
        pairs[at].name.extend((earlier > 0).then(|| format!(" ({})", earlier + 1)));
    }
    pairs
}

pub(super) fn of_line(line: &str) -> Vec<Pair> {
    let (tokens, mut scan, mut at) = (tokens(line), Scan::default(), 0);
    while at < tokens.len() {
        at += scan.advance(&tokens[at..]);
    }
    let Scan { mut pairs, label, .. } = scan;
    if !label.is_empty() && pairs.iter().any(|pair| Kind::of(&pair.name).is_step()) {
        pairs.insert(0, Pair { name: LABEL.into(), value: label.join(" ") });
    }
    numbered(pairs)
}
