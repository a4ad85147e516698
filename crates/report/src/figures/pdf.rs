//! Marks to PDF: vectors, and text in the part of the font that it needs. It holds no date, so equal figures have equal bytes.

use super::chart::{Point, point};
use super::font::{self, FACE, em};
use super::look::Colour;
use super::paint::{Align, Drawing, Mark, fault};
use ab_glyph::Font;
use flate2::{Compression, write::ZlibEncoder};
use imex_input::Result;
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use std::collections::BTreeMap;
use std::io::Write;
use subsetter::GlyphRemapper;

/// The points in a unit of a figure that was laid out for a screen. Two panels then span a journal's page.
const SCREEN_UNIT: f64 = 0.5;
/// How far the baseline lies below the middle of a text, in ems.
const BASELINE: f64 = 0.3;
/// PDF measures glyphs in thousandths of an em.
const PER_EM: f64 = 1000.0;
const FONT: Name = Name(b"F");
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The glyphs that have been used, by their numbers in the subset.
#[derive(Default)]
struct Used {
    numbers: GlyphRemapper,
    glyphs: BTreeMap<u16, font::Glyph>,
}

/// A hundredth of a unit is far below what any printer resolves, and keeps the file short.
fn rounded(length: f64) -> f32 {
    ((100.0 * length).round() / 100.0) as f32
}

fn fill(content: &mut Content, colour: Colour) -> &mut Content {
    let [red, green, blue] = shares(colour);
    content.set_fill_rgb(red, green, blue)
}

fn shares(colour: Colour) -> [f32; 3] {
    colour.map(|channel| (f32::from(channel) / 0.255).round() / 1e3)
}

fn trace<'a>(content: &'a mut Content, points: &[Point]) -> &'a mut Content {
    for (index, at) in points.iter().enumerate() {
        let step = if index == 0 { Content::move_to } else { Content::line_to };
        step(content, rounded(at.x), rounded(at.y));
    }
    content
}

/// Four Bézier arcs.
fn circle(content: &mut Content, centre: Point, radius: f64) -> &mut Content {
    let handle = 4.0 / 3.0 * (std::f64::consts::SQRT_2 - 1.0);
    trace(content, &[point(centre.x + radius, centre.y)]);
    for [cos, sin] in [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]] {
        let turned =
            |[x, y]: [f64; 2]| [centre.x + radius * (cos * x - sin * y), centre.y + radius * (sin * x + cos * y)];
        let [first, second, end] = [[1.0, handle], [handle, 1.0], [0.0, 1.0]].map(|at| turned(at).map(rounded));
        content.cubic_to(first[0], first[1], second[0], second[1], end[0], end[1]);
    }
    content
}

fn set(content: &mut Content, used: &mut Used, text: &str, at: Point, size: f64, align: Align) {
    let (width, sink) = (font::text_width(text, size), BASELINE * em(size));
    // The page has y downwards, so each matrix turns the letters the right way up again.
    let matrix = match align {
        Align::Left => [1.0, 0.0, 0.0, -1.0, at.x, at.y + sink],
        Align::Centre => [1.0, 0.0, 0.0, -1.0, at.x - width / 2.0, at.y + sink],
        Align::Right => [1.0, 0.0, 0.0, -1.0, at.x - width, at.y + sink],
        Align::Upright => [0.0, -1.0, -1.0, 0.0, at.x + sink, at.y + width / 2.0],
    };
    content.begin_text().set_font(FONT, em(size) as f32).set_text_matrix(matrix.map(rounded));
    let mut shown = content.show_positioned();
    let (mut items, mut run) = (shown.items(), Vec::new());
    for glyph in font::glyphs(text) {
        if glyph.kerning != 0.0 {
            items.show(Str(&std::mem::take(&mut run))).adjust(rounded(-PER_EM * glyph.kerning));
        }
        let number = used.numbers.remap(glyph.id);
        run.extend(number.to_be_bytes());
        used.glyphs.entry(number).or_insert(glyph);
    }
    items.show(Str(&run));
    items.finish();
    shown.finish();
    content.end_text();
}

fn add_stream(pdf: &mut Pdf, id: Ref, bytes: &[u8]) -> Result<()> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    let packed = encoder.write_all(bytes).and_then(|()| encoder.finish()).map_err(fault)?;
    pdf.stream(id, &packed).filter(Filter::FlateDecode).pair(Name(b"Length1"), bytes.len() as i32);
    Ok(())
}

/// Six capitals that tell this subset from those of other figures in one document.
fn subset_tag(subset: &[u8]) -> String {
    let mut sum = flate2::Crc::new();
    sum.update(subset);
    (0..6).map(|place| char::from(b'A' + (sum.sum() / 26u32.pow(place) % 26) as u8)).collect()
}

fn add_font(pdf: &mut Pdf, [whole, descendant, descriptor, file, letters]: [Ref; 5], used: &Used) -> Result<()> {
    let subset = subsetter::subset(font::file(), 0, &used.numbers).map_err(fault)?;
    let name = format!("{}+DejaVuSans", subset_tag(&subset));
    let name = Name(name.as_bytes());
    pdf.type0_font(whole)
        .base_font(name)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(descendant)
        .to_unicode(letters);

    let mut glyphs = pdf.cid_font(descendant);
    glyphs.subtype(CidFontType::Type2).base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
    glyphs.cid_to_gid_map_predefined(Name(b"Identity"));
    let (mut widths, mut map) = (glyphs.widths(), UnicodeCmap::new(Name(b"Letters"), IDENTITY));
    for (&number, glyph) in &used.glyphs {
        widths.consecutive(number, [rounded(PER_EM * glyph.advance)]);
        map.pair(number, glyph.letter);
    }
    widths.finish();
    glyphs.finish();
    pdf.cmap(letters, &map.finish());

    let [ascent, descent] = [FACE.ascent_unscaled(), FACE.descent_unscaled()]
        .map(|units| rounded(PER_EM * f64::from(units) / font::units_per_em()));
    pdf.font_descriptor(descriptor)
        .name(name)
        .flags(FontFlags::SYMBOLIC)
        // The box around all glyphs, the height of capitals and the width of stems of DejaVu Sans.
        .bbox(Rect::new(-1021.0, -463.0, 1794.0, 1233.0))
        .cap_height(729.0)
        .stem_v(99.0)
        .italic_angle(0.0)
        .ascent(ascent)
        .descent(descent)
        .font_file2(file);
    add_stream(pdf, file, &subset)
}

impl Drawing {
    pub(super) fn pdf(&self) -> Result<Vec<u8>> {
        let unit = self.unit.unwrap_or(SCREEN_UNIT);
        let [width, height] = [self.width, self.height].map(|length| (length * unit) as f32);
        let (mut content, mut used) = (Content::new(), Used::default());
        content.transform([unit as f32, 0.0, 0.0, -unit as f32, 0.0, height]).set_line_join(LineJoinStyle::RoundJoin);
        for mark in &self.marks {
            match *mark {
                Mark::Line(ref points, colour, width) => {
                    let [red, green, blue] = shares(colour);
                    trace(content.set_stroke_rgb(red, green, blue).set_line_width(rounded(width)), points).stroke();
                }
                Mark::Polygon(ref points, colour) => {
                    trace(fill(&mut content, colour), points).fill_nonzero();
                }
                Mark::Disc(centre, radius, colour) => {
                    circle(fill(&mut content, colour), centre, radius).fill_nonzero();
                }
                Mark::Rectangle(corner, opposite, colour) => {
                    let [x, y, across, down] =
                        [corner.x, corner.y, opposite.x - corner.x, opposite.y - corner.y].map(rounded);
                    fill(&mut content, colour).rect(x, y, across, down).fill_nonzero();
                }
                Mark::Text { ref text, at, size, align, colour } => {
                    set(fill(&mut content, colour), &mut used, text, at, size, align);
                }
            }
        }
        let [catalogue, tree, page, contents, font @ ..] = [1, 2, 3, 4, 5, 6, 7, 8, 9].map(Ref::new);
        let mut pdf = Pdf::new();
        // pdfLaTeX warns of any later version than its own.
        pdf.set_version(1, 4);
        pdf.catalog(catalogue).pages(tree);
        pdf.pages(tree).kids([page]).count(1);
        let mut sheet = pdf.page(page);
        sheet.parent(tree).media_box(Rect::new(0.0, 0.0, width, height)).contents(contents);
        sheet.resources().fonts().pair(FONT, font[0]);
        sheet.finish();
        add_stream(&mut pdf, contents, &content.finish())?;
        add_font(&mut pdf, font, &used)?;
        Ok(pdf.finish())
    }
}
