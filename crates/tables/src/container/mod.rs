//! The kinds of file that a table may come in. A thin step brings each to lines of text or of cells, and decides nothing else.

mod arrays;
mod content;
mod hidden_rows;
mod html;
mod json;
mod latex;
mod notebook;
mod parquet;
mod text;
mod workbook;

use crate::account::Account;
pub(crate) use content::Content;
use imex_input::yaml::Node;
use imex_input::{Refusal, encoding, npy};

/// By how the file starts, and not by its name.
pub(crate) fn of_bytes(bytes: &[u8], account: &mut Account) -> Refusal<Content> {
    match bytes {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Err("is a workbook in the old format, or one with a password; save it as plain .xlsx, or as CSV".into())
        }
        [b'P', b'K', 3, 4, ..] if arrays::is_archive(bytes) => {
            Err("is an archive of arrays; save them as the columns of one, with `numpy.save`".into())
        }
        [b'P', b'K', 3, 4, ..] => workbook::sheets(bytes, account).map(Content::Sheets),
        [b'P', b'A', b'R', b'1', ..] if bytes.contains(&0) => parquet::columns(bytes),
        _ if npy::is_npy(bytes) => arrays::columns(bytes),
        _ => Ok(of_text(&encoding::decode(bytes)?)),
    }
}

pub(crate) fn of_text(text: &str) -> Content {
    // JSON is YAML, whose reader keeps the line of each value, and takes the NaN that Python writes.
    let tree = text.trim_start().starts_with(['{', '[']).then(|| Node::parse(text, "").ok()).flatten();
    let (layout, lines, raw) = match tree {
        Some(tree) if tree.peek("nbformat").is_some() => ("a table in a notebook", notebook::lines(&tree), Vec::new()),
        Some(tree) if let Some(lines) = json::lines(&tree) => ("JSON", lines, text::plain(text)),
        _ => {
            let (layout, lines) = text::lines(text);
            (layout, lines, Vec::new())
        }
    };
    Content::Lines { layout, lines, raw }
}
