//! A log in which each value stands behind its name, as in `h = 0.1, error = 3e-3`.

use super::line::Line;
use crate::account::Account;
use crate::names::{Kind, is_among, is_footer};
use crate::place::{Place, Reading};
use crate::table::{Record, Room, Table};
use crate::value::Value;
use imex_input::delimited;

const MAX_NAMES: usize = 200;
/// The column for the words before the name of a step, such as a scheme's name.
const LABEL: &str = "words before";
const FILLERS: &str = "is was of = : -> → ~ ≈";
const LINKS: &str = "for at with using";
/// Longer lines are no part of a report.
const LONGEST: usize = 2000;

struct Pair {
    name: String,
    value: String,
}

/// The words of a line, with `=`, `:` and each mark between two pairs as a word of its own.
fn tokens(line: &str) -> Vec<String> {
    let mut spaced = String::new();
    let chars = Vec::from_iter(line.chars());
    for (at, &c) in chars.iter().enumerate() {
        let is_digit = |at: Option<usize>| at.and_then(|at| chars.get(at)).is_some_and(char::is_ascii_digit);
        let is_in_number = is_digit(at.checked_sub(1)) && is_digit(Some(at + 1));
        let is_norm = c == '|' && (chars.get(at + 1) == Some(&'|') || chars.get(at.wrapping_sub(1)) == Some(&'|'));
        match c {
            ',' | ':' if is_in_number => spaced.push(c),
            ',' | ';' | '|' | '\t' if !is_norm => spaced += " , ",
            // A wide gap between two words.
            ' ' if spaced.ends_with(' ')
                && spaced.trim_end().ends_with(|c: char| c.is_alphanumeric() || c == ')')
                && chars.get(at + 1).is_some_and(|next| next.is_alphabetic()) =>
            {
                spaced += ", "
            }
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

fn pairs(line: &str) -> Vec<Pair> {
    let tokens = tokens(line);
    let (mut pairs, mut words, mut label) = (Vec::new(), Vec::<&str>::new(), Vec::<String>::new());
    // The error of `error at h = 0.1 is 3e-3`.
    let mut awaited: Option<String> = None;
    let mut is_assigned = false;
    let mut taken = 0;
    for (at, token) in tokens.iter().enumerate() {
        if at < taken {
            continue;
        }
        let next = tokens.get(at + 1).map_or(",", String::as_str);
        let value = token.trim_end_matches(['.', ']']);
        let value = if value.contains('(') { value } else { value.trim_end_matches(')') };
        let is_number = Value::of(value).is_number() && !is_among(next, "=");
        if token == "," {
            label.extend((!words.is_empty() && pairs.is_empty()).then(|| words.join(" ")));
            (words, is_assigned) = (Vec::new(), false);
        } else if is_among(token, FILLERS) && (token != "of" || Value::of(next).is_number()) {
            is_assigned = true;
        } else if is_number
            || (is_assigned && !words.is_empty() && Kind::of(&words.join(" ")).is_telling() && !is_among(next, "= :"))
        {
            // A text goes on to the next comma, unless another pair starts before that.
            let rest = tokens[at..].split(|token| token == ",").next().unwrap_or_default();
            let is_whole = !is_number && !rest.iter().any(|token| is_among(token, "= :"));
            let value = if is_whole { rest.join(" ") } else { value.into() };
            taken = if is_whole { at + rest.len() } else { at };
            let (name, before) = name_of(&words);
            let name = if name.is_empty() { awaited.take().unwrap_or_default() } else { name };
            match Kind::of(&before).is_error() {
                true => awaited = Some(before),
                false => label.extend((!before.is_empty() && pairs.is_empty()).then_some(before)),
            }
            if !name.is_empty() && (is_assigned || (Kind::of(&name).is_telling() && !Value::of(next).is_number())) {
                pairs.push(Pair { name, value });
            }
            (words, is_assigned) = (Vec::new(), false);
        } else {
            if std::mem::take(&mut is_assigned) {
                label.extend(pairs.is_empty().then(|| words.join(" ")));
                words.clear();
            }
            // A time stamp or a tag, such as `[INFO]`.
            if !(words.is_empty() && (token.starts_with('[') || token.starts_with(|c: char| c.is_ascii_digit()))) {
                words.push(token);
            }
        }
    }
    if !label.concat().is_empty() && pairs.iter().any(|pair| Kind::of(&pair.name).is_step()) {
        pairs.insert(0, Pair { name: LABEL.into(), value: label.join(" ") });
    }
    pairs
}

struct Named {
    name: String,
    kind: Kind,
    /// Whether it first came before any error, and so belongs to the errors that follow it.
    leads: bool,
    value: String,
    /// Whether the open row has given it.
    is_fresh: bool,
}

/// The rows as they are gathered. A leading value holds until it is given again.
struct Rows {
    columns: Vec<Named>,
    records: Vec<Record>,
    headings: Vec<Vec<String>>,
    /// That of the open row's last error, or else of its step.
    place: Option<(Place, usize)>,
}

impl Rows {
    fn has_fresh(&self, wanted: fn(Kind) -> bool) -> bool {
        self.columns.iter().any(|column| column.is_fresh && wanted(column.kind))
    }

    fn close(&mut self) {
        if let Some((place, section)) = self.place.take() {
            let cells = self.columns.iter().map(|column| column.value.clone()).collect();
            self.records.push(Record { section, block: section, ..Record::new(place, cells) });
        }
        for column in &mut self.columns {
            column.is_fresh = false;
            if !column.leads || column.kind.is_error() {
                column.value.clear();
            }
        }
    }

    fn add(&mut self, pairs: Vec<Pair>, place: &Place) {
        let has_error = self.has_fresh(Kind::is_error);
        let starts_row = |pair: &Pair| {
            self.columns.iter().find(|column| column.name == pair.name).is_some_and(|column| match has_error {
                true => column.is_fresh || (column.leads && !column.kind.is_error()),
                // A run that has given no error.
                false => {
                    column.is_fresh && column.kind.is_step() && column.value != pair.value && !self.records.is_empty()
                }
            })
        };
        if pairs.iter().any(starts_row) {
            self.close();
        }
        let leads = !self.columns.iter().any(|column| column.kind.is_error());
        for Pair { name, value } in pairs {
            let kind = Kind::of(&name);
            let at = self.columns.iter().position(|column| column.name == name).unwrap_or(self.columns.len());
            if at == self.columns.len() {
                self.columns.push(Named {
                    name,
                    kind,
                    leads: leads && kind != Kind::Rate,
                    value: String::new(),
                    is_fresh: false,
                });
            }
            (self.columns[at].value, self.columns[at].is_fresh) = (value, true);
            if kind.is_error() || (kind.is_step() && self.place.is_none()) {
                self.place = Some((place.clone(), self.headings.len() - 1));
            }
        }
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

/// `None` unless at least two lines name an error.
pub(super) fn table(text: &str) -> Reading<Option<(Table, Account)>> {
    let mut rows = Rows { columns: Vec::new(), records: Vec::new(), headings: vec![Vec::new()], place: None };
    let (mut account, mut room, mut with_errors) = (Account::default(), Room::new(), 0);
    for line in delimited::lines(text) {
        let place = Place::Line(line.number);
        let is_read = line.text.len() <= LONGEST && line.text.contains(char::is_alphabetic);
        let mut found = if is_read { numbered(pairs(&line.uncommented())) } else { Vec::new() };
        if is_footer(&line.text) && !found.iter().any(|pair| Kind::of(&pair.name).is_step()) {
            found.clear();
        }
        // Of a line that reports something else, only a value that was given before the errors may tell runs apart.
        if !found.iter().any(|pair| Kind::of(&pair.name).is_telling()) {
            found.retain(|pair| found_before(&rows, pair));
        }
        if found.is_empty() || rows.columns.len() + found.len() > MAX_NAMES {
            account.leave_out(&place, &line.text, "as text that names no error and no step");
            if is_read
                && !is_footer(&line.text)
                && !line.text.contains('=')
                && !rows.has_fresh(|kind| kind.is_step()) | rows.has_fresh(Kind::is_error)
            {
                rows.headings.push(vec![Line::new(&line, place).heading()]);
            }
            continue;
        }
        with_errors +=
            usize::from(found.iter().any(|pair| Kind::of(&pair.name).is_error() && Value::of(&pair.value).is_number()));
        room.take(1, rows.columns.len(), &place)?;
        rows.add(found, &place);
    }
    rows.close();
    let Rows { columns, mut records, headings, .. } = rows;
    let Some(first) = records.first().map(|first| first.place.clone()).filter(|_| with_errors > 1) else {
        return Ok(None);
    };
    Room::new().take(records.len(), columns.len(), &first)?;
    records.iter_mut().for_each(|record| record.cells.resize(columns.len(), String::new()));
    let names = columns.into_iter().map(|column| column.name).collect();
    Ok(Some((Table { headings, ..Table::new(first, "a log with named values", names, records) }, account)))
}

/// Whether the value belongs to a name that came before the first error, or comes before it now.
fn found_before(rows: &Rows, pair: &Pair) -> bool {
    let has_error = rows.columns.iter().any(|column| column.kind.is_error());
    Kind::of(&pair.name) != Kind::Aside && (!has_error || rows.columns.iter().any(|column| column.name == pair.name))
}
