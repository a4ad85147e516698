//! A whole Butcher array, as LaTeX sets it or as it is drawn with `|` and `-`.

use super::rows::{Cell, without_frame, words};
use crate::yaml::Node;

/// Its entries. A blank one inside a row is 0, and those at the end of a row are left out.
pub struct ButcherArray<'a> {
    /// One for each row.
    pub nodes: Vec<Cell<'a>>,
    pub rows: Vec<Vec<Cell<'a>>>,
    /// The rows that have no node: the weights, and then any embedded ones.
    pub weights: Vec<Vec<Cell<'a>>>,
}

/// What stands to the left of the vertical rule, and the entries to its right.
fn lines(text: &str) -> Vec<(String, Vec<String>)> {
    let is_filled = |line: &&str| line.contains(char::is_alphanumeric);
    if !text.contains('&') {
        let cut = |line: &str| {
            line.split_once(['|', '│']).map(|(node, entries)| (node.into(), words(&entries.replace(',', " "))))
        };
        return text.lines().filter(is_filled).map(|line| cut(line).unwrap_or((String::new(), words(line)))).collect();
    }
    let cut = |line: &str| {
        let mut cells = line.trim_end_matches(|c: char| c == '&' || c.is_whitespace()).split('&').map(str::trim);
        let node = cells.next().unwrap_or_default().into();
        (node, cells.map(|cell| if cell.is_empty() { "0".into() } else { cell.into() }).collect())
    };
    text.split("\\\\").filter(is_filled).map(cut).collect()
}

impl Node {
    /// `None` unless this is one text with a vertical rule, or with `&` between its entries.
    #[doc(hidden)]
    pub fn butcher_array(&self) -> Option<ButcherArray<'_>> {
        let text = without_frame(self.text().ok().filter(|text| text.contains(['&', '|', '│']))?);
        let mut array = ButcherArray { nodes: Vec::new(), rows: Vec::new(), weights: Vec::new() };
        for (node, entries) in lines(&text) {
            let entries = entries.into_iter().map(|text| Cell { text, node: self }).collect();
            // The weights may have their name there, as in `b`, `b^T` or `\hat{b}`.
            let words = node.split(|c: char| !c.is_alphabetic());
            if !node.contains(char::is_alphanumeric) || words.into_iter().any(|word| word == "b" || word == "w") {
                array.weights.push(entries);
            } else {
                array.nodes.push(Cell { text: node, node: self });
                array.rows.push(entries);
            }
        }
        Some(array)
    }
}
