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
        if self.joined_tuples().is_some() {
            return self.split_rows();
        }
        let is_row = |item: &Self| !matches!(&item.value, Value::Text(text) if words(text).len() < 2);
        let has_row_ends = self.texts().iter().any(|text| with_plain_separators(text).trim_end().contains(ROW_END));
        if items.iter().any(is_row) && !has_row_ends {
            items.iter().map(Self::cells).collect()
        } else {
            self.split_rows()
        }
    }

    /// The list as one text again, if YAML has cut it at the commas inside round brackets, as in `[(0, 0), (1, 0)]`.
    fn joined_tuples(&self) -> Option<String> {
        let Value::List(items) = &self.value else { return None };
        let texts: Vec<&str> = items.iter().map(|item| item.text().ok()).collect::<Option<_>>()?;
        let is_open = |text: &str| text.matches('(').count() != text.matches(')').count();
        Some(texts.join(", ")).filter(|joined| texts.iter().any(|text| is_open(text)) && !is_open(joined))
    }

    fn split_rows(&self) -> Result<Vec<Vec<Cell<'_>>>> {
        let items = if let Value::List(items) = &self.value { items } else { std::slice::from_ref(self) };
        let text_of = |node| Ok((node, Self::single(node, "numbers or formulas, as in [1/2, 1/2]")?.to_owned()));
        let texts = self
            .joined_tuples()
            .map_or_else(|| items.iter().map(text_of).collect::<Result<_>>(), |text| Ok(vec![(self, text)]))?;
        let mut rows = vec![Vec::new()];
        for (node, text) in texts {
            let text = with_plain_separators(&text);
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
    let bare = without_frame(&with_tuples_as_lists(without_array_call(text)));
    let continued = bare.trim().replace("...\n", " ").replace("...", " ");
    continued.replace("\\\\", ";").replace(['\n', ']'], ";").replace('[', " ").replace('&', ",")
}

/// The text without LaTeX's environments, rules and delimiters around the entries.
pub(super) fn without_frame(text: &str) -> String {
    const RULES: [&str; 8] =
        ["\\hline", "\\toprule", "\\midrule", "\\bottomrule", "\\[", "\\]", "$$", "\\displaystyle"];
    let mut text = with_fractions_restored(text).replace("\\\\", "\u{1}");
    // A row end may ask for more space, as in `\\[2pt]`.
    while let Some((start, length)) = text.find("\u{1}[").and_then(|start| Some((start + 1, text[start..].find(']')?)))
    {
        text.replace_range(start..start + length, "");
    }
    for command in ["\\begin", "\\end", "\\renewcommand"] {
        while let Some(start) = text.find(command) {
            let mut rest = &text[start + command.len()..];
            while let Some((_, after)) = rest.strip_prefix('{').and_then(|inside| inside.split_once('}')) {
                rest = after;
            }
            text = format!("{} {rest}", &text[..start]);
        }
    }
    RULES.iter().fold(text, |text, rule| text.replace(rule, " ")).replace('\u{1}', "\\\\")
}

/// With square brackets around each tuple: braces or round brackets that follow no name, and hold a comma of their own.
fn with_tuples_as_lists(text: &str) -> String {
    let (mut signs, mut open) = (Vec::from_iter(text.replace("(/", "[").replace("/)", "]").chars()), Vec::new());
    for at in 0..signs.len() {
        match signs[at] {
            '(' | '{' => open.push((at, false)),
            ',' if signs[..at].last() != Some(&'\\') => {
                open.last_mut().into_iter().for_each(|(_, has_comma)| *has_comma = true)
            }
            ')' | '}' => {
                let Some((start, true)) = open.pop() else { continue };
                if !signs[..start].last().is_some_and(|before| before.is_alphanumeric()) {
                    (signs[start], signs[at]) = ('[', ']');
                }
            }
            _ => {}
        }
    }
    signs.into_iter().collect()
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
pub(super) fn words(text: &str) -> Vec<String> {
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
