//! Marks to SVG and PNG, by plotters.

use super::chart::{Point, point};
use super::font;
use super::look::Colour;
use imex_input::{Fault, Result};
use imex_orders::style::MILLIMETRE;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::sync::Once;

const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";
/// plotters has whole coordinates, so everything is drawn this much larger; the PNG is then halved, which smooths it.
const ZOOM: f64 = 3.0;
/// plotters divides a size by this for SVG's `font-size`.
const SVG_LINE_HEIGHT: f64 = 1.24;
/// The resolution of a PNG for print, unless it would have more pixels than the most.
const DOTS_PER_INCH: f64 = 300.0;
const MOST_PIXELS: f64 = 16e6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and turned to read upwards.
    Upright,
}

pub(super) enum Mark {
    Line(Vec<Point>, Colour, f64),
    Polygon(Vec<Point>, Colour),
    Disc(Point, f64, Colour),
    /// Between two opposite corners.
    Rectangle(Point, Point, Colour),
    /// The point is at the middle of the text's height.
    Text {
        text: String,
        at: Point,
        size: f64,
        align: Align,
        colour: Colour,
    },
}

pub(super) struct Drawing {
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) marks: Vec<Mark>,
    /// The points in one unit, if it is meant for paper.
    pub(super) unit: Option<f64>,
    /// What the user should know about it.
    pub(super) notes: Vec<String>,
}

fn face(size: f64) -> FontDesc<'static> {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| drop(plotters::style::register_font(FAMILY, FontStyle::Normal, font::file())));
    FontDesc::new(FontFamily::Name(FAMILY), size, FontStyle::Normal)
}

pub(super) fn fault(cause: impl std::fmt::Display) -> Fault {
    Fault::Environment(format!("a figure could not be drawn: {cause}"))
}

/// How a back end of plotters is driven, so that both set text alike.
struct Canvas {
    zoom: f64,
    /// The factor on the size of text, and the share of its size by which it is lowered.
    enlargement: f64,
    sink: f64,
}

impl Drawing {
    fn pixels(&self, zoom: f64) -> (u32, u32) {
        [self.width, self.height].map(|length| (length * zoom / 2.0).ceil() as u32 * 2).into()
    }

    fn paint<B: DrawingBackend>(&self, mut backend: B, Canvas { zoom, enlargement, sink }: Canvas) -> Result<()> {
        let pixel = |Point { x, y }: &Point| ((x * zoom).round() as i32, (y * zoom).round() as i32);
        let rgb = |&[red, green, blue]: &Colour| RGBColor(red, green, blue);
        let (width, height) = self.pixels(zoom);
        backend.draw_rect((0, 0), (width as i32, height as i32), &WHITE.filled(), true).map_err(fault)?;
        for mark in &self.marks {
            match mark {
                Mark::Line(points, colour, width) => backend
                    .draw_path(points.iter().map(pixel), &rgb(colour).stroke_width((width * zoom).round() as u32)),
                Mark::Polygon(points, colour) => backend.fill_polygon(points.iter().map(pixel), &rgb(colour).filled()),
                Mark::Disc(centre, radius, colour) => {
                    backend.draw_circle(pixel(centre), (radius * zoom).round() as u32, &rgb(colour).filled(), true)
                }
                Mark::Rectangle(a, b, colour) => {
                    let (top_left, bottom_right) =
                        (point(a.x.min(b.x), a.y.min(b.y)), point(a.x.max(b.x), a.y.max(b.y)));
                    backend.draw_rect(pixel(&top_left), pixel(&bottom_right), &rgb(colour).filled(), true)
                }
                Mark::Text { text, at, size, align, colour } => {
                    let along = match align {
                        Align::Left => HPos::Left,
                        Align::Right => HPos::Right,
                        Align::Centre | Align::Upright => HPos::Center,
                    };
                    let turn = if *align == Align::Upright { FontTransform::Rotate270 } else { FontTransform::None };
                    let style = face(size * zoom * enlargement)
                        .transform(turn)
                        .color(&rgb(colour))
                        .pos(Pos::new(along, VPos::Center));
                    let lowered = if *align == Align::Upright {
                        point(at.x + sink * size, at.y)
                    } else {
                        point(at.x, at.y + sink * size)
                    };
                    backend.draw_text(text, &style, pixel(&lowered))
                }
            }
            .map_err(fault)?;
        }
        backend.present().map_err(fault)
    }

    pub(super) fn svg(&self) -> Result<Vec<u8>> {
        let (mut svg, (width, height)) = (String::new(), self.pixels(ZOOM));
        let canvas = Canvas { zoom: ZOOM, enlargement: font::em(SVG_LINE_HEIGHT), sink: 0.0 };
        self.paint(SVGBackend::with_string(&mut svg, (width, height)), canvas)?;
        let head = |[width, height]: [String; 2], view: [f64; 2]| {
            format!("width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {} {}\"", view[0], view[1])
        };
        let rounded = |length: f64| (1e3 * length).round() / 1e3;
        let shown = |length: f64| match self.unit {
            Some(unit) => format!("{}mm", rounded(length * unit / MILLIMETRE)),
            None => length.ceil().to_string(),
        };
        let (pixels, size) = ([width, height].map(f64::from), [self.width, self.height]);
        let ours = head(size.map(shown), size.map(|length| rounded(ZOOM * length))) + " stroke-linejoin=\"round\"";
        let theirs = head(pixels.map(|length| length.to_string()), pixels);
        Ok(svg.replacen(&theirs, &ours, 1).replace(" opacity=\"1\"", "").into_bytes())
    }

    pub(super) fn png(&self) -> Result<Vec<u8>> {
        let most_dots = (MOST_PIXELS / (self.width * self.height)).sqrt();
        let zoom = self.unit.map_or(ZOOM, |unit| 2.0 * (unit * DOTS_PER_INCH / 72.0).min(most_dots));
        let (width, height) = self.pixels(zoom);
        let mut large = vec![0; 3 * width as usize * height as usize];
        self.paint(
            BitMapBackend::with_buffer(&mut large, (width, height)),
            Canvas { zoom, enlargement: 1.0, sink: 0.17 },
        )?;
        let (palette, indices) = indexed(&halved(&large, width as usize));
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width / 2, height / 2);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(palette.as_flattened());
        encoder.set_pixel_dims(self.unit.map(|unit| {
            let per_metre = (zoom / 2.0 / unit * 1e3 * MILLIMETRE).round() as u32;
            png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }
        }));
        encoder.set_filter(png::Filter::NoFilter);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&indices).and_then(|()| writer.finish()))
            .map_err(fault)?;
        Ok(bytes)
    }
}

/// Each two by two pixels as their mean, to five bits a channel.
fn halved(large: &[u8], width: usize) -> Vec<u16> {
    const WHITE: u16 = 0x7fff;
    /// Most of a figure is white, which is passed over this many pixels at a time.
    const STRETCH: usize = 32;
    let mut small = vec![WHITE; large.len() / 12];
    for (rows, line) in large.chunks_exact(6 * width).zip(small.chunks_exact_mut(width / 2)) {
        let (upper, lower) = rows.split_at(3 * width);
        for ((upper, lower), means) in
            upper.chunks(6 * STRETCH).zip(lower.chunks(6 * STRETCH)).zip(line.chunks_mut(STRETCH))
        {
            if upper == [255; 6 * STRETCH] && lower == upper {
                continue;
            }
            for ((a, b), out) in upper.as_chunks::<6>().0.iter().zip(lower.as_chunks::<6>().0).zip(means) {
                let mean =
                    |k: usize| (u16::from(a[k]) + u16::from(a[k + 3]) + u16::from(b[k]) + u16::from(b[k + 3])) >> 5;
                *out = mean(0) << 10 | mean(1) << 5 | mean(2);
            }
        }
    }
    small
}

/// The 256 commonest colours, and the nearest of them for each pixel. That makes the file a third of the size.
fn indexed(pixels: &[u16]) -> (Vec<Colour>, Vec<u8>) {
    let (counts, nearest) = (&mut vec![0; 1 << 15][..], &mut vec![0; 1 << 15][..]);
    pixels.chunk_by(|a, b| a == b).for_each(|run| counts[usize::from(run[0])] += run.len());
    let mut used: Vec<usize> = (0..counts.len()).filter(|&colour| counts[colour] > 0).collect();
    used.sort_by_key(|&colour| std::cmp::Reverse(counts[colour]));
    let expanded =
        |colour: usize| [colour >> 10, colour >> 5 & 31, colour & 31].map(|channel| (channel * 255 / 31) as u8);
    let palette: Vec<Colour> = used.iter().take(256).map(|&colour| expanded(colour)).collect();
    for &colour in &used {
        let [red, green, blue] = expanded(colour);
        let square = |a: u8, b: u8| u32::from(a.abs_diff(b)).pow(2);
        let distance = |&index: &usize| {
            square(palette[index][0], red) + square(palette[index][1], green) + square(palette[index][2], blue)
        };
        nearest[colour] = (0..palette.len()).min_by_key(distance).unwrap_or(0) as u8;
    }
    (palette, pixels.iter().map(|&pixel| nearest[usize::from(pixel)]).collect())
}
