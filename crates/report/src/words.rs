//! The user's own words in the place of ours.

use crate::math;
use imex_orders::norm::Norm;
use imex_orders::style::Style;

/// The labels of a style, made ready for the texts of one study.
pub struct Words {
    /// The old and the new name of each case. They are put in before any text is made, so that a case called `2` or
    /// `error` changes nothing else.
    cases: Vec<(String, String)>,
    /// What is looked for in the texts, the longest first.
    phrases: Vec<Phrase>,
    math: bool,
}

struct Phrase {
    old: String,
    new: String,
    /// The label as it was typed; `None` for the name of a case, which stays as it is.
    label: Option<String>,
}

/// What a label stands for: itself, and for three names the signs that are hard to type.
fn meanings(old: &str, symbols: &[&str], step: &str) -> Vec<String> {
    let others = match old {
        "epsilon" | "ε" => symbols.iter().map(|symbol| symbol.to_string()).collect(),
        "dt" | "Δt" => vec![step.to_owned()],
        "error" => Norm::ALL.map(|norm| format!("{} error", norm.symbol())).into(),
        _ => Vec::new(),
    };
    [vec![old.to_owned()], others].concat()
}

/// A superscript ends a word, as in Δt².
fn is_in_word(letter: char) -> bool {
    letter.is_alphabetic() || letter.is_ascii_digit() || letter == '_'
}

impl Words {
    /// For cases with these `names`, whose parameters have these `symbols`. Of two labels for one word, the later holds.
    pub fn new(style: &Style, names: &[&str], symbols: &[&str], step: &str) -> Self {
        let labels = || style.labels.iter().rev();
        let renamed = |name: &str| labels().find(|(old, _)| old == name).map_or(name, |(_, new)| new).to_owned();
        let cases = Vec::from_iter(names.iter().map(|&name| (name.to_owned(), renamed(name))));
        let of_label = |(typed, new): &(String, String)| {
            let phrase = |old: String| Phrase { old, new: new.clone(), label: Some(typed.clone()) };
            Vec::from_iter(meanings(typed, symbols, step).into_iter().map(phrase))
        };
        let mut phrases = Vec::from_iter(labels().filter(|(old, _)| !names.contains(&old.as_str())).flat_map(of_label));
        if !phrases.is_empty() {
            phrases.extend(cases.iter().map(|(_, name)| Phrase { old: name.clone(), new: name.clone(), label: None }));
        }
        phrases.retain(|phrase| !phrase.old.is_empty());
        phrases.sort_by_key(|phrase| std::cmp::Reverse(phrase.old.len()));
        Self { cases, phrases, math: style.math }
    }

    pub fn case_name<'a>(&'a self, name: &'a str) -> &'a str {
        self.cases.iter().find(|(old, _)| old == name).map_or(name, |(_, new)| new)
    }

    /// The text in pieces: each phrase that stands in it as whole words, and the letters between them.
    fn pieces<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (&'a str, Option<&'a Phrase>)> {
        let mut at = 0;
        std::iter::from_fn(move || {
            let is_edge = |at: usize| !(text[..at].ends_with(is_in_word) && text[at..].starts_with(is_in_word));
            let stands_here =
                |phrase: &&Phrase| text[at..].starts_with(&phrase.old) && is_edge(at) && is_edge(at + phrase.old.len());
            let (letter, phrase) = (text[at..].chars().next()?, self.phrases.iter().find(stands_here));
            let start = at;
            at += phrase.map_or(letter.len_utf8(), |phrase| phrase.old.len());
            Some((&text[start..at], phrase))
        })
    }

    pub fn apply(&self, text: &str) -> String {
        self.pieces(text).map(|(own, phrase)| phrase.map_or(own, |phrase| &phrase.new)).collect()
    }

    /// The labels, as they were typed, that are for no case and for none of these texts.
    pub fn unused<'a>(&self, texts: impl IntoIterator<Item = &'a String>) -> Vec<String> {
        let mut unused = Vec::from_iter(self.phrases.iter().filter_map(|phrase| phrase.label.clone()));
        for text in texts {
            for label in self.pieces(text).filter_map(|(_, phrase)| phrase?.label.as_ref()) {
                unused.retain(|other| other != label);
            }
        }
        unused.sort();
        unused.dedup();
        unused
    }

    /// The text with the user's words, and with any mathematics in the letters of a font.
    pub(crate) fn in_letters(&self, text: &str, notes: &mut Vec<String>) -> String {
        let worded = self.apply(text);
        if self.math { math::in_letters(&worded, notes) } else { worded }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(labels: &[(&str, &str)], names: &[&str]) -> Words {
        let labels = labels.iter().map(|&(old, new)| (old.into(), new.into())).collect();
        Words::new(&Style { labels, ..Style::default() }, names, &["mu"], "Δt")
    }

    #[test]
    fn whole_words_are_replaced_once() {
        let words = words(&[("epsilon", "Kn"), ("dt", "h"), ("u", "v"), ("v", "u"), ("error", "E")], &["u only"]);
        assert_eq!(
            words.apply("maximum over mu: L² error in u / Δt², error in v"),
            "maximum over Kn: E in v / h², E in u"
        );
        assert_eq!(words.apply("u only (2.00)"), "u only (2.00)");
        assert_eq!(words.unused(&["mu / Δt".into(), "u only".into()]), ["error", "u", "v"]);
    }

    #[test]
    fn the_label_of_a_case_changes_nothing_else() {
        let words = words(&[("2", "first"), ("2", "second")], &["2", "2 fine"]);
        assert_eq!(
            [words.case_name("2"), words.case_name("2 fine"), &words.apply("slope 2")],
            ["second", "2 fine", "slope 2"]
        );
    }
}
