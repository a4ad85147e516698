//! Parquet files.

use super::content::Content;
use crate::table::MAX_CELLS;
use imex_input::Refusal;
use polars_arrow::array::{Array, Utf8ViewArray, get_display};
use polars_buffer::Buffer;
use polars_parquet::parquet::page::CompressedPage;
use polars_parquet::read::schema::parquet_to_arrow_schema;
use polars_parquet::read::{BasicDecompressor, PageReader, column_iter_to_arrays, read_metadata};
use std::cell::Cell;
use std::error::Error;
use std::io::Cursor;
use std::panic::{self, UnwindSafe};
use std::sync::Once;

/// For all its columns together, and so for any one page.
const MAX_UNPACKED: usize = 200_000_000;
const DAMAGED: &str = "it is damaged";

pub(super) fn columns(bytes: &[u8]) -> Refusal<Content> {
    let read = unless_it_panics(|| read(bytes).map_err(|cause| cause.to_string()));
    read.unwrap_or_else(|| Err(DAMAGED.into())).map_err(|cause| {
        format!("cannot be read as Parquet: {cause}; save it again with snappy, zstd or gzip, or as CSV")
    })
}

/// The decoder asserts what a damaged file may not keep to. Such a panic is our error to report, so it prints nothing.
fn unless_it_panics<T>(decode: impl FnOnce() -> T + UnwindSafe) -> Option<T> {
    thread_local!(static IS_DECODING: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_DECODING.get() {
                usual(info);
            }
        }));
    });
    IS_DECODING.set(true);
    let decoded = panic::catch_unwind(decode).ok();
    IS_DECODING.set(false);
    decoded
}

fn cells(array: &dyn Array) -> Result<Vec<String>, std::fmt::Error> {
    if let Some(texts) = array.as_any().downcast_ref::<Utf8ViewArray>() {
        return Ok(texts.iter().map(|text| text.unwrap_or_default().into()).collect());
    }
    let write = get_display::<String>(array, "");
    let cell = |index: usize| {
        let mut cell = String::new();
        write(&mut cell, index)?;
        // A very small number is written out with all its zeros.
        Ok(cell.parse().ok().filter(|_| cell.len() > 24).map_or(cell, imex_input::text::exact))
    };
    (0..array.len()).map(cell).collect()
}

fn read(bytes: &[u8]) -> Result<Content, Box<dyn Error>> {
    let metadata = read_metadata(&mut Cursor::new(bytes))?;
    // By Parquet's own types, in which the categories of a data frame are plain text.
    let schema = parquet_to_arrow_schema(metadata.schema().fields());
    let chunks = || metadata.row_groups.iter().flat_map(|group| group.parquet_columns());
    let size = metadata
        .row_groups
        .iter()
        .fold(0, |cells: usize, group| cells.saturating_add(group.num_rows().saturating_mul(schema.len())));
    let unpacked = chunks().fold(0, |sum: usize, chunk| sum.saturating_add(chunk.uncompressed_size() as usize));
    if size > MAX_CELLS || unpacked > MAX_UNPACKED {
        return Err(
            format!("it is over the limit of {MAX_CELLS} cells, or unpacks to over {MAX_UNPACKED} bytes").into()
        );
    }
    if let Some(field) = schema.iter_values().find(|field| field.dtype().is_nested()) {
        return Err(
            format!("the column `{}` holds lists or records, where a run needs a row of its own", field.name).into()
        );
    }
    let mut rows: Vec<Vec<String>> = Vec::new();
    for group in &metadata.row_groups {
        let first = rows.len();
        rows.resize(first + group.num_rows(), Vec::new());
        for (field, chunk) in schema.iter_values().zip(group.parquet_columns()) {
            let range = chunk.byte_range();
            let stored = bytes.get(range.start as usize..range.end as usize).ok_or("it is cut short")?;
            let stored = Buffer::from(stored.to_vec());
            let pages = || PageReader::new(Cursor::new(stored.clone()), chunk, Vec::new(), MAX_UNPACKED);
            // The decoder reserves memory by these counts, and a failure to get it cannot be caught.
            let is_sound = |page: &CompressedPage| match page {
                CompressedPage::Data(page) => {
                    page.num_values() <= group.num_rows() && page.uncompressed_size() <= MAX_UNPACKED
                }
                CompressedPage::Dict(_) => true,
            };
            if chunk.num_values() != group.num_rows() as i64 || !pages().all(|page| page.as_ref().is_ok_and(is_sound)) {
                return Err(DAMAGED.into());
            }
            let (pages, kind) =
                (BasicDecompressor::new(pages(), Vec::new()), &chunk.descriptor().descriptor.primitive_type);
            let mut open = rows[first..].iter_mut();
            for array in column_iter_to_arrays(vec![pages], vec![kind], field.clone(), None)?.0 {
                cells(&*array)?.into_iter().zip(&mut open).for_each(|(cell, row)| row.push(cell));
            }
        }
    }
    Ok(Content::Columns { layout: "Parquet", names: schema.iter_names().map(|name| name.to_string()).collect(), rows })
}
