//! Bytes to text: the one place that knows of byte-order marks, UTF-16 and line ends.

use crate::fault::{Fault, Result};
use crate::text;
use std::io::Read;
use std::path::Path;

/// What a byte of a legacy code page becomes. It is harmless in a comment; readers refuse it anywhere else.
pub const UNDECODED: char = char::REPLACEMENT_CHARACTER;
pub const NOT_UTF8: &str = "this text is not UTF-8, and its code page cannot be told; save the file as UTF-8";

/// Reads a file of at most `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|cause| Fault::Input(format!("{}: cannot be read: {cause}; check the path", path.display())))?;
    if bytes.len() as u64 > limit {
        let limit = text::bytes(limit as f64);
        return Err(Fault::Input(format!(
            "{}: is over the size limit of {limit}; is it the right file?",
            path.display()
        )));
    }
    Ok(bytes)
}

pub fn read_text(path: &Path, limit: u64) -> Result<String> {
    decode(&read_bytes(path, limit)?).map_err(|cause| Fault::Input(format!("{}: {cause}", path.display())))
}

pub fn decode(bytes: &[u8]) -> std::result::Result<String, &'static str> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    if text.contains('\0') {
        return Err("is not text in UTF-8 or UTF-16; save it as plain UTF-8 text");
    }
    Ok(with_plain_spaces(&text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// Without the characters that have no width, and with a plain space for each that looks like one.
pub fn with_plain_spaces(text: &str) -> String {
    text.replace(['\u{feff}', '\u{200b}', '\u{1a}'], "").replace(['\u{a0}', '\u{202f}', '\u{2009}'], " ")
}
