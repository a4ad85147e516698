//! Lists and matrices, as YAML or as MATLAB, Julia, Python and LaTeX write them.
//!
//! YAML reads `[0 0; 1 0]` as a list of one text, and `[0, 0; 1, 0]` as one of three. So the texts are split again.

use super::notation::with_fractions_restored;
use crate::fault::Result;
use crate::yaml::{Node, Value};

/// The text of one entry, and the value to blame for it.
#[derive(Clone)]
pub struct Cell<'a> {
    pub(super) text: String,
    pub node: &'a Node,
}

const ROW_END: char = ';';

impl Node {
    /// Every text in this value, without the keys.
    pub(super) fn texts(&self) -> Vec<&str> {
        match &self.value {
            Value::Text(text) => vec![text],
            Value::List(items) => items.iter().flat_map(Self::texts).collect(),
            Value::Map(entries) => entries.iter().flat_map(|(_, value)| value.texts()).collect(),
        }
    }

    /// The entries of a list, which may be written as a row or as a column.
    #[doc(hidden)]
    pub fn cells(&self) -> Result<Vec<Cell<'_>>> {
        Ok(self.split_rows()?.concat())
    }

    /// The rows of a matrix. They may differ in length, and a flat list is one row.
    #[doc(hidden)]
    pub fn rows_of_cells(&self) -> Result<Vec<Vec<Cell<'_>>>> {
        let Value::List(items) = &self.value else { return self.split_rows() };
        let is_row = |item: &Self| !matches!(&item.value, Value::Text(text) if words(text).len() < 2);
        let has_row_ends = self.texts().iter().any(|text| with_plain_separators(text).trim_end().contains(ROW_END));
        if items.iter().any(is_row) && !has_row_ends {
            items.iter().map(Self::cells).collect()
        } else {
            self.split_rows()
        }
    }

    fn split_rows(&self) -> Result<Vec<Vec<Cell<'_>>>> {
        let items = if let Value::List(items) = &self.value { items } else { std::slice::from_ref(self) };
        let mut rows = vec![Vec::new()];
        for node in items {
            let text = with_plain_separators(node.single("numbers or formulas, as in [1/2, 1/2]")?);
            for (index, row) in text.split(ROW_END).enumerate() {
                rows.extend((index > 0).then(Vec::new));
                let cells = outside_brackets(row, |_, sign, _| sign == ',').into_iter().map(|text| Cell { text, node });
                rows.last_mut().into_iter().for_each(|row| row.extend(cells.clone()));
            }
        }
        // Spaces separate only where nothing else does, since `2 gamma` is a product.
        for row in rows.iter_mut().filter(|row| row.len() == 1) {
            let node = row[0].node;
            *row = words(&row[0].text).into_iter().map(|text| Cell { text, node }).collect();
        }
        rows.retain(|row| !row.is_empty());
        Ok(rows)
    }
}

/// With `;` after each row and `,` between the entries, whatever the language.
fn with_plain_separators(text: &str) -> String {
    let continued = with_fractions_restored(without_array_call(text))
        .trim()
        .replace("...\n", " ")
        .replace("...", " ")
        .replace("\\hline", " ");
    continued.replace("\\\\", ";").replace(['\n', ']'], ";").replace('[', " ").replace('&', ",")
}

/// What stands inside a call such as `np.array(…)`.
fn without_array_call(text: &str) -> &str {
    let is_module = |module: &str| module.chars().all(|c| c.is_ascii_alphabetic() || c == '.');
    let call = text.trim().split_once("array(").filter(|(module, _)| is_module(module));
    call.and_then(|(_, inside)| inside.strip_suffix(')')).unwrap_or(text)
}

/// The parts of the text between those signs outside all brackets for which `separates(before, sign, after)` holds.
fn outside_brackets(text: &str, separates: impl Fn(&str, char, &str) -> bool) -> Vec<String> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, sign) in text.char_indices() {
        depth += i32::from("({".contains(sign)) - i32::from(")}".contains(sign));
        let end = at + sign.len_utf8();
        if depth == 0 && separates(&text[start..at], sign, &text[end..]) {
            parts.push(&text[start..at]);
            start = end;
        }
    }
    parts.push(&text[start..]);
    parts.into_iter().filter(|part| !part.trim().is_empty()).map(str::to_owned).collect()
}

/// MATLAB's rule: `1 - g` is one entry, and `1 -g` is two.
fn words(text: &str) -> Vec<String> {
    const SIGNS: [char; 4] = ['+', '-', '−', '–'];
    const OPERATORS: [char; 6] = ['*', '/', '^', '·', '×', '⋅'];
    outside_brackets(text, |before, sign, after| {
        let is_last_space = sign.is_whitespace() && !after.starts_with(char::is_whitespace);
        let is_open = || before.trim_end().ends_with(|c| SIGNS.contains(&c) || OPERATORS.contains(&c));
        let goes_on = after.starts_with(OPERATORS)
            || after.strip_prefix(SIGNS).is_some_and(|rest| rest.starts_with(char::is_whitespace));
        is_last_space && !goes_on && !is_open()
    })
}
