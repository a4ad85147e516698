//! Lists of numbers that stand for columns: each behind its name, or in one cell of a row.

use crate::names::Kind;
use crate::typeset::without_emphasis;
use crate::value::Value;
use imex_input::delimited::{Delimiter, Gap, Line};

/// A list in brackets may go on over this many lines.
const MOST_LINES: usize = 1000;
const OPERATORS: [char; 5] = ['^', '*', '/', '+', '-'];
const FUNCTIONS: [&str; 4] = ["log", "exp", "sqrt", "pow"];

/// The numbers of a cell that holds several, between commas that a space follows.
fn listed(cell: &str) -> Option<Vec<&str>> {
    let items = Vec::from_iter(cell.trim_matches(['[', ']']).split(", ").map(|item| without_emphasis(item.trim())));
    (items.len() > 1 && items.iter().all(|item| Value::of(item) != Value::Text)).then_some(items)
}

/// A row for each entry of the lists in a row's cells, or else the row itself. A list of rates is shorter, and ends with the others.
pub(super) fn unfolded<'a>(line: &'a Line) -> Vec<Line<'a>> {
    let same = Line { text: line.text.as_ref().into(), ..*line };
    if !matches!(line.delimiter, Delimiter::Bar | Delimiter::Given) || !line.text.contains(", ") {
        return vec![same];
    }
    let cells = line.cells();
    let lists = Vec::from_iter(cells.iter().map(|cell| listed(&cell.text)));
    // Whole numbers alone may as well be the sides of a grid.
    let has_fractions = lists.iter().flatten().flatten().any(|item| item.parse::<u64>().is_err());
    let Some(length) = lists
        .iter()
        .flatten()
        .map(Vec::len)
        .max()
        .filter(|&length| has_fractions && (3..=MOST_LINES).contains(&length))
    else {
        return vec![same];
    };
    let row = |row: usize| {
        let entries = cells.iter().zip(&lists).map(|(cell, list)| match list {
            Some(list) => list.get((row + list.len()).wrapping_sub(length)).copied().unwrap_or_default(),
            None => &cell.text,
        });
        let (entries, gap) = (Vec::from_iter(entries), if row == 0 { line.gap } else { Gap::None });
        match line.delimiter {
            Delimiter::Bar => Line { text: format!("| {} |", entries.join(" | ")).into(), gap, ..*line },
            _ => Line::of_cells(line.number, &entries, gap),
        }
    };
    (0..length).map(row).collect()
}

/// Such as `err = [4e-2; 1e-2]`, `dt <- c(0.2, 0.1)` or `speed: 0.4, 0.1`.
#[derive(Clone)]
struct List {
    name: String,
    entries: Vec<String>,
    line: usize,
    is_assigned: bool,
}

/// The list with which these lines start, and how many of them it takes up.
fn list(lines: &[Line]) -> Option<(List, usize)> {
    let (first, line) = (lines[0].text.replace("<-", "="), lines[0].number);
    let (name, rest) = first
        .split_once(['=', ':'])
        .filter(|(name, _)| name.contains(char::is_alphabetic) && !lines[0].is_comment())?;
    let opener = rest.find(['[', '(', '{']).filter(|&at| !rest[..at].contains(|c: char| c.is_ascii_digit()));
    let (mut body, mut taken) = (rest[opener.unwrap_or(0)..].trim_start_matches(['[', '(', '{', ' ']).to_owned(), 1);
    let is_open = |body: &str| opener.is_some() && !body.contains([']', ')', '}']);
    while is_open(&body) && taken < lines.len().min(MOST_LINES) {
        body.extend([" ", &lines[taken].text]);
        taken += 1;
    }
    let words = body.split([']', ')', '}']).next()?.split(|c: char| c.is_whitespace() || ",;".contains(c));
    let entries =
        words.filter(|word| !word.is_empty() && *word != "...").take_while(|word| Value::of(word) != Value::Text);
    let (name, entries) =
        (name.trim().trim_matches(['"', '\'', '-', '*', ' ']).into(), Vec::from_iter(entries.map(String::from)));
    (entries.len() > 1).then_some((List { name, entries, line, is_assigned: opener.is_some() }, taken))
}

/// The first line that computes the steps or the errors from a list, as `h = 2.^-[3 4 5]` does. Its numbers are not their values.
pub(super) fn formula(lines: &[Line]) -> Option<usize> {
    let is_formula = |line: &Line| {
        let (name, rest) = line.text.split_once('=')?;
        let (before, rest) = rest.split_once('[')?;
        let (list, after) = rest.split_once(']')?;
        let is_before = before.contains(OPERATORS) || FUNCTIONS.iter().any(|function| before.contains(function));
        let is_after = after.trim_start_matches([')', '.', '\'', ' ']).starts_with(OPERATORS);
        let has_numbers = list.split([',', ';', ' ']).filter(|entry| Value::of(entry).is_number()).count() > 1;
        let kind = Kind::of(name.trim());
        Some((is_before || is_after) && has_numbers && (kind.is_step() || kind.is_error()))
    };
    lines.iter().find(|line| !line.is_comment() && is_formula(line) == Some(true)).map(|line| line.number)
}

/// The lines of a file, with its lists set as tables.
pub(super) struct Columns {
    pub(super) lines: Vec<Line<'static>>,
    /// Whether the lists all stand in brackets.
    pub(super) are_assigned: bool,
    has_table: bool,
}

impl Columns {
    /// Sets the `lists` as one table. Only those of the step stay open, for the errors that may follow.
    fn close(&mut self, lists: &mut Vec<List>) {
        let is_step = |list: &List| Kind::of(&list.name).is_step();
        let Some(last) = lists.iter().rfind(|list| !is_step(list)).map(|list| list.line) else { return };
        let length = lists.iter().map(|list| list.entries.len()).max().unwrap_or(0);
        let fitting = Vec::from_iter(
            lists.iter().filter(|list| list.entries.len() + usize::from(Kind::of(&list.name) == Kind::Rate) >= length),
        );
        if fitting.len() > 1 {
            self.lines.push(Line::of_cells(
                last,
                &Vec::from_iter(fitting.iter().map(|list| list.name.as_str())),
                Gap::EmptyLine,
            ));
            for row in 0..length {
                let entries =
                    fitting.iter().map(|list| list.entries.get((row + list.entries.len()).wrapping_sub(length)));
                self.lines.push(Line::of_cells(
                    last,
                    &Vec::from_iter(entries.map(|entry| entry.map_or("", String::as_str))),
                    Gap::None,
                ));
            }
            self.has_table = true;
            self.are_assigned &= fitting.iter().all(|list| list.is_assigned);
        }
        // What is as short as that, or alone, is a setting.
        for list in lists.iter().filter(|list| fitting.len() < 2 || !fitting.iter().any(|own| own.line == list.line)) {
            self.lines.push(Line::of_cells(
                list.line,
                &[format!("{} with {} entries", list.name, list.entries.len())],
                Gap::None,
            ));
        }
        lists.retain(is_step);
    }
}

/// `None` unless two lists have one length. A name that comes again starts another table, and so does a line of text.
pub(super) fn as_columns(mut lines: &[Line]) -> Option<Columns> {
    let (mut columns, mut open) =
        (Columns { lines: Vec::new(), are_assigned: true, has_table: false }, Vec::<List>::new());
    while let Some(first) = lines.first() {
        let Some((list, taken)) = list(lines) else {
            if open.iter().any(|list| Kind::of(&list.name).is_step()) {
                columns.close(&mut open);
            }
            columns.lines.push(Line::of_cells(first.number, &[first.uncommented().trim().to_owned() + ":"], first.gap));
            lines = &lines[1..];
            continue;
        };
        if open.iter().any(|known| known.name == list.name) || open.len() == MOST_LINES {
            columns.close(&mut open);
            open.retain(|known| known.name != list.name);
        }
        open.push(list);
        lines = &lines[taken..];
    }
    columns.close(&mut open);
    Some(columns).filter(|columns| columns.has_table)
}
