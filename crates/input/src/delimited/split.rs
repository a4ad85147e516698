//! Finding the delimiter of a line, and cutting the line into cells.

use std::borrow::Cow;
use std::ops::Range;

const BARS: [char; 6] = ['|', '│', '┆', '┃', '║', '┊'];
const TAB_WIDTH: usize = 8;
/// A comma between brackets is no delimiter, as in ARS(2,2,2), if they close within this many bytes.
const LONGEST_BRACKET: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Semicolon,
    Tab,
    /// That of Markdown, and of tables that are drawn with lines.
    Bar,
    Comma,
    /// Any run of white space.
    Space,
    /// Two spaces or more, so that a name may have several words.
    WideSpace,
    /// Stands between cells that another reader has cut already. Quotes and brackets mean nothing.
    Given,
}

#[derive(Clone, Debug)]
pub struct Cell<'a> {
    pub text: Cow<'a, str>,
    /// The characters of the line that it takes up.
    pub place: Range<usize>,
}

impl Cell<'_> {
    pub fn into_text(self) -> String {
        self.text.into_owned()
    }
}

impl Delimiter {
    /// Those of data, in the order in which they are tried.
    pub const ALL: [Self; 5] = [Self::Semicolon, Self::Tab, Self::Bar, Self::Comma, Self::Space];
    /// The character of [`Self::Given`].
    pub const UNIT_SEPARATOR: char = '\u{1f}';

    pub fn name(self) -> &'static str {
        ["semicolons", "tabs", "bars", "commas", "spaces", "spaces", "cells"][self as usize]
    }

    pub fn is_space(self) -> bool {
        matches!(self, Self::Space | Self::WideSpace)
    }

    fn is(self, c: char) -> bool {
        match self {
            Self::Semicolon => c == ';',
            Self::Tab => c == '\t',
            Self::Bar => BARS.contains(&c),
            Self::Comma => c == ',',
            Self::Space | Self::WideSpace => c.is_whitespace(),
            Self::Given => c == Self::UNIT_SEPARATOR,
        }
    }

    pub fn occurs_in(self, line: &str) -> bool {
        line.contains(|c| self.is(c))
    }

    /// The delimiter of a line and, unless that is white space, the number of its cells. `before` holds the same for the
    /// line before.
    pub(super) fn of(line: &str, before: Option<(Self, usize)>) -> (Self, usize) {
        if let Some((kept, count)) = before.filter(|(kept, _)| !kept.is_space())
            && kept.split(line).len() == count
        {
            return (kept, count);
        }
        // Between the bars of a frame, a cell may hold a list.
        if line.trim_start().starts_with(BARS) && line.trim_end().ends_with(BARS) && Self::Bar.split(line).len() > 1 {
            let cells = Self::Bar.split(line);
            if cells.iter().any(|cell| cell.text.contains(", ")) {
                return (Self::Bar, cells.len());
            }
        }
        let mut marks = Self::ALL.into_iter().filter(|mark| !mark.is_space() && mark.occurs_in(line));
        let fits = |mark: Self| {
            let cells = mark.split(line);
            let is_clean = !cells.iter().any(|cell| holds_other_delimiter(&cell.text));
            (cells.len() > 1 && is_clean && cells.iter().any(|cell| looks_numeric(&cell.text)))
                .then_some((mark, cells.len()))
        };
        marks.find_map(fits).unwrap_or((Self::Space, 0))
    }

    /// The cells of a line, without their quotes and the white space around them.
    pub fn split(self, line: &str) -> Vec<Cell<'_>> {
        let (mut cells, mut rest, mut column) = (Vec::new(), line, 0);
        let advanced = |column: usize, text: &str| {
            text.chars()
                .fold(column, |column, c| if c == '\t' { (column / TAB_WIDTH + 1) * TAB_WIDTH } else { column + 1 })
        };
        loop {
            let body = rest.trim_start_matches(|c: char| c.is_whitespace() && (self.is_space() || !self.is(c)));
            let (typed, after) = body.split_at(self.cell_length(body));
            let start = advanced(column, &rest[..rest.len() - body.len()]);
            let text = typed.trim_end();
            // A lone bar among spaces is a line of the table's frame.
            if !self.is_space() || !text.chars().all(|c| BARS.contains(&c)) {
                cells.push(Cell { text: self.unquoted(text), place: start..advanced(start, text) });
            }
            let Some(mark) = after.chars().next() else { break };
            (column, rest) = (advanced(start, &body[..typed.len() + mark.len_utf8()]), &after[mark.len_utf8()..]);
        }
        if self == Self::Bar && line.trim_start().starts_with(BARS) {
            cells.remove(0);
            cells.pop_if(|cell| cell.text.is_empty());
        }
        cells
    }

    /// The bytes of the cell with which `text` starts.
    fn cell_length(self, text: &str) -> usize {
        let mut passed = if self == Self::Given { 0 } else { quoted_length(text) };
        for (at, c) in text.char_indices() {
            if at < passed {
                continue;
            }
            let next = &text[at + c.len_utf8()..];
            match (self, c) {
                (Self::Comma, '(') => {
                    let close = next.bytes().take(LONGEST_BRACKET).position(|byte| b"()".contains(&byte));
                    passed = close.filter(|&close| next[close..].starts_with(')')).map_or(0, |close| at + 1 + close);
                }
                (Self::Bar, '\\') => passed = at + 2,
                (Self::WideSpace, ' ') if !next.starts_with(char::is_whitespace) => {}
                _ if self.is(c) => return at,
                _ => {}
            }
        }
        text.len()
    }

    fn unquoted(self, text: &str) -> Cow<'_, str> {
        match if self == Self::Given { 0 } else { quoted_length(text) } {
            0 => text.into(),
            end => (text[1..end - 1].replace("\"\"", "\"").replace('\n', " ") + &text[end..]).trim().to_owned().into(),
        }
    }
}

/// The bytes up to and with the closing quote; 0 if the text does not start with a pair of quotes.
fn quoted_length(text: &str) -> usize {
    let Some(mut rest) = text.strip_prefix('"') else { return 0 };
    while let Some((_, after)) = rest.split_once('"') {
        match after.strip_prefix('"') {
            Some(after_pair) => rest = after_pair,
            None => return text.len() - after.len(),
        }
    }
    0
}

/// Whether a cell is one number in some notation, as far as that can be told at a glance.
fn looks_numeric(cell: &str) -> bool {
    let bare = cell.trim_start_matches(['$', '*', '_', '`', '(', '\'', '+', '-', '−', '.']);
    let is_typeset = cell.contains(['\\', '×']);
    let has_words = bare.contains(|c: char| c.is_alphabetic() && !"eEdDx".contains(c));
    let is_list = bare.contains(',') && (bare.contains('.') || bare.matches(',').count() > 1);
    let starts_right = bare.starts_with(|c: char| c.is_ascii_digit() || c == '\\');
    cell.parse::<f64>().is_ok() || (starts_right && (is_typeset || !has_words) && !is_list)
}

/// Whether a cell is really several, which shows that the line has another delimiter.
fn holds_other_delimiter(cell: &str) -> bool {
    if !cell.contains([' ', '\t']) {
        return cell.len() > 1 && cell.ends_with([',', ';']) && looks_numeric(&cell[..cell.len() - 1]);
    }
    let is_number = |word: &&str| word.trim().parse::<f64>().is_ok();
    let is_thousands = |word: &str| word.len() == 3 && word.bytes().all(|byte| byte.is_ascii_digit());
    let words = || cell.split_whitespace();
    (words().all(|word| is_number(&word)) && !words().skip(1).all(is_thousands))
        || cell.split("  ").filter(is_number).count() > 1
}
