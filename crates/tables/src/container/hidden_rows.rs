//! What calamine does not tell of a workbook: its hidden rows, and whether its formulas still wait to be computed.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use std::collections::{BTreeSet, HashMap};
use std::io::{Cursor, Read};
use zip::ZipArchive;

pub(super) struct Parts<'a>(pub(super) ZipArchive<Cursor<&'a [u8]>>);

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element.attributes().flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(found.value.into_owned())
}

fn is_set(element: &BytesStart, name: &str) -> bool {
    attribute(element, name).is_some_and(|value| value == "1" || value == "true")
}

impl Parts<'_> {
    /// What `take` finds in each element of this name. A part that cannot be read is left for calamine to report.
    fn each<T>(&mut self, part: &str, name: &str, mut take: impl FnMut(&BytesStart) -> Option<T>) -> Vec<T> {
        let (mut text, mut found) = (String::new(), Vec::new());
        self.0.by_name(part).ok().and_then(|mut part| part.read_to_string(&mut text).ok());
        let mut reader = Reader::from_str(&text);
        loop {
            match reader.read_event() {
                Ok(Event::Start(element) | Event::Empty(element)) if element.local_name().as_ref() == name => {
                    found.extend(take(&element));
                }
                Ok(Event::Eof) | Err(_) => return found,
                Ok(_) => {}
            }
        }
    }

    /// A library that writes formulas cannot compute them, and asks the spreadsheet to do so.
    pub(super) fn awaits_computing(&mut self) -> bool {
        self.each("xl/workbook.xml", "calcPr", |element| Some(is_set(element, "fullCalcOnLoad"))).contains(&true)
    }

    /// The part that holds each sheet, in the order of the workbook.
    pub(super) fn of_sheets(&mut self) -> Vec<String> {
        let target = |element: &BytesStart| attribute(element, "Id").zip(attribute(element, "Target"));
        let targets =
            HashMap::<String, String>::from_iter(self.each("xl/_rels/workbook.xml.rels", "Relationship", target));
        let part = |element: &BytesStart| {
            let target = attribute(element, "id").and_then(|id| targets.get(&id)).map_or("", String::as_str);
            Some(format!("xl/{}", target.trim_start_matches('/').trim_start_matches("xl/")))
        };
        self.each("xl/workbook.xml", "sheet", part)
    }

    /// Counted from 0. A row with no number follows the one before it.
    pub(super) fn hidden_rows(&mut self, part: &str) -> BTreeSet<u32> {
        let mut number = 0u32;
        let hidden = |element: &BytesStart| {
            number = attribute(element, "r").and_then(|own| own.parse().ok()).unwrap_or(number.saturating_add(1));
            is_set(element, "hidden").then_some(number.saturating_sub(1))
        };
        self.each(part, "row", hidden).into_iter().collect()
    }
}
