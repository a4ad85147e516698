//! The one font, which is built in so that every machine draws the same, and text that is made to fit.
//!
//! The *size* of a text is the height of its line, as plotters has it.

use ab_glyph::{Font, FontRef, GlyphId};
use imex_input::text::printable;
use std::sync::LazyLock;

/// No label is read beyond this many letters, nor set in more lines than this.
const MOST_LETTERS: usize = 400;
const MOST_LINES: usize = 4;
pub(super) const ELLIPSIS: char = '…';

pub(super) fn file() -> &'static [u8] {
    dejavu::sans::regular()
}

pub(super) static FACE: LazyLock<FontRef> =
    LazyLock::new(|| FontRef::try_from_slice(file()).expect("the built-in font is whole"));

/// The font's own units in an em, which is what a typesetter calls its size.
pub(super) fn units_per_em() -> f64 {
    FACE.units_per_em().map_or(1.0, f64::from)
}

/// The em of a text of this size.
pub(super) fn em(size: f64) -> f64 {
    size * units_per_em() / f64::from(FACE.height_unscaled())
}

pub(super) fn has(letter: char) -> bool {
    FACE.glyph_id(letter) != GlyphId(0)
}

/// One letter of a text. Lengths are in ems.
pub(super) struct Glyph {
    pub(super) letter: char,
    pub(super) id: u16,
    /// The room that is added before it.
    pub(super) kerning: f64,
    pub(super) advance: f64,
}

pub(super) fn glyphs(text: &str) -> impl Iterator<Item = Glyph> {
    let mut before = None;
    text.chars().map(move |letter| {
        let id = FACE.glyph_id(letter);
        let kerning = before.replace(id).map_or(0.0, |before| FACE.kern_unscaled(before, id));
        let [kerning, advance] = [kerning, FACE.h_advance_unscaled(id)].map(|units| f64::from(units) / units_per_em());
        Glyph { letter, id: id.0, kerning, advance }
    })
}

pub(super) fn text_width(text: &str, size: f64) -> f64 {
    em(size) * glyphs(text).map(|glyph| glyph.kerning + glyph.advance).sum::<f64>()
}

fn one_line(text: &str) -> String {
    printable(text).replace('\n', " ").chars().take(MOST_LETTERS).collect()
}

/// The longest start of the text that fits.
fn start(text: &str, size: f64, room: f64) -> &str {
    let mut width = 0.0;
    let fitting = glyphs(text).take_while(|glyph| {
        width += em(size) * (glyph.kerning + glyph.advance);
        width <= room + 1e-9
    });
    &text[..fitting.map(|glyph| glyph.letter.len_utf8()).sum()]
}

/// The text on one line, cut short with an ellipsis if it is wider than `room`.
pub(super) fn fitted(text: &str, size: f64, room: f64) -> String {
    match one_line(text) {
        text if start(&text, size, room) == text => text,
        text => format!("{}{ELLIPSIS}", start(&text, size, room - text_width(&ELLIPSIS.to_string(), size))),
    }
}

/// The text on as many lines as it needs, which end between words where they can.
pub(super) fn wrapped(text: &str, size: f64, room: f64) -> Vec<String> {
    let (text, mut lines) = (one_line(text), Vec::new());
    let mut rest = text.as_str();
    while lines.len() + 1 < MOST_LINES && start(rest, size, room) != rest {
        let fitting = start(rest, size, room);
        let end = if rest[fitting.len()..].starts_with(' ') { None } else { fitting.rfind(' ') };
        let (line, others) = rest.split_at(end.unwrap_or(fitting.len()));
        lines.push(line.to_owned());
        rest = others.trim_start();
    }
    lines.extend((!rest.is_empty()).then(|| fitted(rest, size, room)));
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_loses_no_letter_and_splits_a_word_only_if_it_must() {
        let room = text_width("maximum over", 15.0);
        assert_eq!(wrapped("maximum over the range", 15.0, room), ["maximum over", "the range"]);
        assert_eq!(wrapped(&"m".repeat(20), 15.0, room).concat(), "m".repeat(20));
        assert!(wrapped("", 15.0, room).is_empty());
        assert!(wrapped(&"m".repeat(200), 15.0, room)[MOST_LINES - 1].ends_with(ELLIPSIS));
    }
}
