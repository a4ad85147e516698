//! The cells and numbers of a line of a table.

use imex_formula::{Formula, Scope};

/// In the order in which they are tried; a space stands for any run of white space.
pub const DELIMITERS: [char; 5] = [';', '\t', '|', ',', ' '];

pub fn is_comment(line: &str) -> bool {
    ["#", "%", "!", "//", "\"#"].iter().any(|mark| line.trim_start().starts_with(mark))
}

/// Whether a line holds nothing, or only delimiters or a rule.
pub fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;|-=+:\"`".contains(c))
}

pub fn cells(line: &str, delimiter: char) -> Vec<String> {
    let line = match delimiter {
        ' ' => line.replace('\t', " "),
        _ => line.replace(&format!("{delimiter} \""), &format!("{delimiter}\"")),
    };
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter as u8).has_headers(false).buffer_capacity(256);
    let record = reader.from_reader(line.as_bytes()).into_records().next().and_then(Result::ok).unwrap_or_default();
    record.iter().map(|cell| cell.trim().to_owned()).filter(|cell| delimiter != ' ' || !cell.is_empty()).collect()
}

/// A number as Rust, Fortran or a person writes it, NaN and infinity included.
pub fn number(cell: &str) -> Option<f64> {
    let cell = cell.trim().trim_start_matches('\'');
    if let Ok(value) = cell.parse() {
        return Some(value);
    }
    // Fortran drops the letter from a three-digit exponent. Any other inner sign would be a sum or a date.
    let signs = |(at, c): &(usize, char)| "+-".contains(*c) && cell[..*at].ends_with(|c: char| c.is_ascii_digit());
    if let Some((at, _)) = cell.char_indices().find(signs) {
        let fortran = cell.len() - at == 4 && cell.contains('.');
        return format!("{}e{}", &cell[..at], &cell[at..]).parse().ok().filter(|_| fortran);
    }
    let plain = cell.contains(|c: char| c.is_ascii_digit()) && cell.matches('/').count() < 2;
    Formula::parse(cell, &Scope::default()).ok().filter(|_| plain)?.constant()
}
