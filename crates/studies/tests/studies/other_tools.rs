//! What other programs make of our files. The ignored tests need those programs, which `.ci/run` installs.

use crate::support::*;
use polars_arrow::array::{Array, Float64Array, Utf8ViewArray};
use polars_buffer::Buffer;
use polars_parquet::read::{BasicDecompressor, PageReader, column_iter_to_arrays, infer_schema, read_metadata};
use std::io::Cursor;
use std::process::Command;

/// The first array of a column of a Parquet file, as the decoder of polars reads it.
fn parquet_column<A: Array + Clone>(bytes: &[u8], name: &str) -> A {
    let metadata = read_metadata(&mut Cursor::new(bytes)).unwrap();
    let schema = infer_schema(&metadata).unwrap();
    let chunk = &metadata.row_groups[0].parquet_columns()[schema.index_of(name).unwrap()];
    let stored = Buffer::from(bytes[chunk.byte_range().start as usize..chunk.byte_range().end as usize].to_vec());
    let pages = BasicDecompressor::new(PageReader::new(Cursor::new(stored), chunk, Vec::new(), usize::MAX), Vec::new());
    let (kind, field) = (&chunk.descriptor().descriptor.primitive_type, schema.get(name).unwrap().clone());
    let arrays = column_iter_to_arrays(vec![pages], vec![kind], field, None).unwrap().0;
    arrays[0].as_any().downcast_ref::<A>().unwrap().clone()
}

#[test]
fn parquet_holds_the_errors_to_the_bit_and_names_as_typed() {
    let scratch = Scratch::new();
    scratch.run(&LINEAR.replace("scheme: bdf2", "scheme: bdf2\n    name: -bdf2")).exits(0);
    let bytes = std::fs::read(scratch.path("out/errors.parquet")).unwrap();
    assert_eq!(parquet_column::<Utf8ViewArray>(&bytes, "case").get(0), Some("-bdf2"));
    assert_eq!(
        Vec::from_iter(parquet_column::<Float64Array>(&bytes, "error").iter().flatten().copied()),
        column(&scratch.table("out/errors.csv"), "error")
    );
}

#[test]
#[ignore = "needs pyarrow"]
fn pyarrow_filters_and_sorts_the_parquet_file() {
    let scratch = Scratch::new();
    scratch.run(&LINEAR.replace("scheme: bdf2", "scheme: bdf2\n    name: =bdf2")).exits(0);
    let program = "import pyarrow.parquet as pq\n\
                   table = pq.read_table('out/errors.parquet', filters=[('case', '==', '=bdf2')])\n\
                   print(table.sort_by([('status', 'ascending'), ('error', 'ascending')]).num_rows, 'rows')";
    Ran::of(Command::new("python3").args(["-c", program]).current_dir(scratch.path(""))).exits(0).says("9 rows");
}

#[test]
fn junit_suits_gitlab_and_jenkins() {
    let scratch = Scratch::new();
    scratch.run(&(LINEAR.replace("order: 2", "order: 3") + "  - scheme: bdf3\n")).exits(1);
    let text = scratch.read("out/junit.xml");
    let junit = roxmltree::Document::parse(&text).unwrap();
    let element = |name: &str| junit.descendants().find(|node| node.has_tag_name(name)).unwrap();
    assert!(element("failure").text().unwrap_or_default().contains("below 2.85\nexpected: order 3"));
    assert_eq!(["testsuites", "testsuite"].map(|name| element(name).attribute("skipped")), [None, Some("1")]);
    assert_eq!(element("skipped").attributes().len(), 0);
}

#[test]
fn the_schema_and_the_page_of_keys_are_those_that_are_printed() {
    assert_eq!(Scratch::new().studies("schema --markdown").exits(0).stdout, text_of("docs/reference/keys.md"));
    assert_eq!(Scratch::new().studies("schema").exits(0).stdout, text_of("crates/studies/study.schema.json"));
}

#[test]
#[ignore = "needs check-jsonschema"]
fn the_schema_and_the_reader_agree() {
    let edits = [
        ("error: exact", "norm: L2", true),
        ("error: exact", "Norm: LINF", true),
        ("error: exact", "norm: l3", false),
        ("levels: 3", "levels: -1", false),
        ("levels: 3", "levels: 0", false),
        ("levels: 3", "levels: 31", false),
        ("levels: 3", "levels: 2.5", false),
        ("levels: 3", "levels: 1 + 2", true),
        ("steps: 400", "steps: '400'", true),
        ("steps: 400, ", "", false),
        (", levels: 3", "", false),
        (", end: 2", "", false),
        ("model: linear, ", "", false),
        ("modes: 12, ", "", false),
        ("model: linear", "model: Linear", true),
        ("model: linear", "model: quadratic", false),
        ("modes: 12", "modes: -12", false),
        ("modes: 12", "modes: 12, collision: bgk", false),
        ("b: 0.6", "b: 3/5", true),
        ("[0, 1]", "[0, 1, 2]", false),
        ("[1, 1e-3, 1e-7]", "1", true),
        ("[1, 1e-3, 1e-7]", "[1, -1]", false),
        ("[1, 1e-3, 1e-7]", "[]", false),
        ("[1, 1e-3, 1e-7]", "{from: 0.1, to: 1}", true),
        ("[1, 1e-3, 1e-7]", "{from: 0.1}", false),
        ("[uniform]", "uniform", true),
        ("[uniform]", "[Uniform, pie]", false),
        ("error: exact", "consistency: 3", false),
        ("error: exact", "startup: {scheme: ars443, substeps: 0}", false),
        ("error: exact", "startup: Exact", true),
        ("{order: 2}", "{}", false),
        ("{order: 2}", "{order: 2, tolerance: -1}", false),
        ("title: Test", "title: 2024", true),
        ("title: Test", "titel: Test", false),
    ];
    let scratch = Scratch::new();
    let names = Vec::from_iter((0..edits.len()).map(|k| format!("edit-{k}.yaml")));
    for (name, (old, new, is_valid)) in names.iter().zip(edits) {
        scratch.write(name, edited(LINEAR, &[(old, new)])).with(&["check", name]).exits(if is_valid { 0 } else { 2 });
    }
    scratch.write("schema.json", scratch.studies("schema").stdout);
    let mut validator = Command::new("check-jsonschema");
    let ran = Ran::of(validator.args(["--schemafile", "schema.json"]).args(&names).current_dir(scratch.path("")));
    for (name, (_, new, is_valid)) in names.iter().zip(edits) {
        assert_eq!(!ran.said.contains(name), is_valid, "`{new}`:\n{}", ran.said);
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn every_tableau_fits_the_page_of_an_article() {
    let scratch = Scratch::new();
    let catalogue = scratch.studies("schemes --json").json();
    let names = catalogue.as_array().unwrap().iter().map(|scheme| scheme["name"].as_str().unwrap());
    let tableaus: String =
        names.map(|name| scratch.with(&["scheme", name, "--latex"]).exits(0).stdout + "\n").collect();
    for size in [10, 11, 12] {
        let document =
            format!("\\documentclass[{size}pt]{{article}}\n\\begin{{document}}\n{tableaus}\\end{{document}}\n");
        let mut pdflatex = Command::new("pdflatex");
        pdflatex.args(["-interaction=nonstopmode", "all.tex"]).current_dir(scratch.write("all.tex", document).path(""));
        Ran::of(&mut pdflatex).exits(0).never_says("Overfull");
    }
}

#[test]
fn a_wide_tableau_goes_on_in_another_array() {
    let latex = Scratch::new().studies("scheme ark548l2sa --latex").exits(0).says("\\cdots").stdout;
    assert!(latex.lines().all(|row| row.matches('.').count() <= 5), "{latex}");
}
