//! What is written, and that it can be read again.

use crate::support::*;

fn everything(scratch: &Scratch, folder: &str) -> Vec<(String, Vec<u8>)> {
    let files = std::fs::read_dir(scratch.path(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file());
    let mut files: Vec<_> = files
        .map(|path| (path.file_name().unwrap().to_string_lossy().into_owned(), std::fs::read(path).unwrap()))
        .collect();
    files.sort();
    files
}

#[test]
fn every_file_is_the_same_at_any_thread_count_and_after_redrawing() {
    for study in [
        "crates/studies/tests/fixed-levels/linear.yaml",
        "crates/studies/tests/fixed-levels/bgk.yaml",
        "studies/limits.yaml",
    ] {
        let scratch = Scratch::new();
        scratch.write("study.yaml", text_of(study)).studies("run study.yaml --out one --threads 1").exits(0);
        scratch.studies("run study.yaml --out many --threads 3").exits(0);
        let files = everything(&scratch, "one");
        assert!(files == everything(&scratch, "many"));
        for (name, _) in files
            .iter()
            .filter(|(name, _)| [".png", ".svg", ".html", "orders.csv"].iter().any(|end| name.ends_with(end)))
        {
            std::fs::remove_file(scratch.path("many").join(name)).unwrap();
        }
        scratch.studies("plot many").exits(0);
        assert!(files == everything(&scratch, "many"));
    }
}

#[test]
fn the_columns_and_the_provenance_are_as_promised() {
    let scratch = Scratch::new();
    scratch.run(LINEAR).exits(0);
    assert!(scratch.read("out/errors.csv").starts_with("case,scheme,epsilon,steps,dt,cells,error,status,"));
    assert!(scratch.read("out/orders.csv").starts_with("case,scheme,uniform_order,worst_order,worst_epsilon,verdict,"));
    let provenance: serde_json::Value = serde_json::from_str(&scratch.read("out/provenance.json")).unwrap();
    assert!(["version", "commit", "compiler", "cpu"].iter().all(|key| !provenance[key].as_str().unwrap().is_empty()));
    assert_eq!(
        (&provenance["study"], &provenance["cases"][0]["settings"]["steps"]),
        (&LINEAR.into(), &serde_json::json!([400, 800, 1600]))
    );
}

#[test]
fn a_title_and_a_name_stay_text_in_every_format() {
    let (scratch, title, name) = (Scratch::new(), "<b>50% & $x_1$</b>", "=1+1 | \\input{x} <i>");
    let study = edited(
        LINEAR,
        &[
            ("Test", &format!("'{title}'")),
            ("    expect: {order: 2}", &format!("    expect: {{order: 3}}\n    name: '{name}'")),
        ],
    );
    scratch.run(&study).exits(1);
    scratch.studies("index .").exits(0);
    for page in ["out/report.html", "index.html"].map(|page| scratch.read(page)) {
        assert!(
            page.contains("&lt;b&gt;50% &amp; $x_1$&lt;/b&gt;")
                && !page.contains("<b>")
                && !page.contains("<i>")
                && !page.contains("http")
        );
    }
    for page in ["out/orders.md", "README.md"].map(|page| scratch.read(page)) {
        assert!(page.contains(r"&lt;b&gt;50% &amp; \$x\_1\$&lt;/b&gt;") && page.contains(r"=1+1 \| \\input{x}"));
    }
    assert!(
        scratch.read("out/orders.tex").contains(r"$<$b$>$50\% \& \$x\_1\$$<$/b$>$")
            && !scratch.read("out/orders.tex").contains(r"\input")
    );
    assert_eq!(scratch.table("out/orders.csv")[0]["case"], format!("'{name}"));
    let (svg, junit) = (scratch.read("out/uniform.svg"), scratch.read("out/junit.xml"));
    assert!(
        roxmltree::Document::parse(&svg).unwrap().descendants().any(|node| node.text().map(str::trim) == Some(title))
    );
    let junit = roxmltree::Document::parse(&junit).unwrap();
    let failure = junit.descendants().find(|node| node.has_tag_name("failure")).unwrap().parent().unwrap();
    assert_eq!((failure.attribute("classname"), failure.attribute("name")), (Some(title), Some(name)));
}

#[test]
fn compare_shows_errors_that_moved_though_the_order_stayed() {
    let scratch = Scratch::new();
    scratch.write("study.yaml", LINEAR).studies("run study.yaml --out old").exits(0);
    scratch.run(LINEAR).exits(0);
    scratch.studies("compare old out").exits(0).says("agree");
    scratch.run(&LINEAR.replace("b: 0.6", "b: 0.6001")).exits(0);
    scratch.studies("compare old out").exits(1).says("9 value(s) moved").says("ε = 1e-7, 1600 steps");
    scratch.studies("compare old out --tolerance 0.01").exits(0);
    scratch.run(&LINEAR.replace("scheme: bdf2", "name: bdf2\n    scheme: bdf3")).exits(1);
    scratch.studies("compare old out").exits(1).says("uniform order  2.00  3.00");
    scratch.run(&LINEAR.replace("1e-3, ", "")).exits(0);
    scratch.studies("compare old out").exits(1).says("absent");
    scratch.studies("compare old nowhere").exits(2);
}

#[test]
fn a_rerun_removes_its_own_stale_files_and_no_others() {
    let scratch = Scratch::new();
    scratch.write("study.yaml", LINEAR).studies("run study.yaml --out out --timings").exits(0);
    assert!(column(&scratch.table("out/timings.csv"), "seconds").iter().all(|&seconds| seconds > 0.0));
    scratch.write("out/notes.txt", "mine").write(
        "out/provenance.json",
        scratch.read("out/provenance.json").replace("\"junit.xml\"", "\"notes.txt\", \"../study.yaml\""),
    );
    scratch.run(&LINEAR.replace("[uniform]", "[errors]")).exits(0);
    let exists = ["out/uniform.png", "out/timings.csv", "out/errors.png", "out/notes.txt", "study.yaml"]
        .map(|name| scratch.path(name).exists());
    assert_eq!(exists, [false, false, true, true, true]);
}

/// The folder was written in format 1, and is never regenerated.
#[test]
fn results_of_format_1_still_open() {
    let scratch = Scratch::new();
    for name in ["errors.csv", "measurements.csv", "provenance.json"] {
        scratch.write(name, text_of(&format!("crates/studies/tests/format-1/{name}")));
    }
    scratch.studies("plot .").exits(0);
    assert!(scratch.table("orders.csv").iter().map(|case| &case["verdict"]).eq(["pass", "fail", "pass"]));
    let provenance: serde_json::Value = serde_json::from_str(&scratch.read("provenance.json")).unwrap();
    scratch.run(provenance["study"].as_str().unwrap()).exits(1);
    scratch.studies("compare . out").exits(0);
    scratch.write("provenance.json", "{\"format\": 2}").studies("plot .").exits(2).says("upgrade");
}

/// These folders were written by the second release, and are never regenerated. Today's rules would judge each differently.
#[test]
fn stored_results_keep_their_verdicts() {
    for kept in ["audited", "fitted"] {
        let (scratch, folder) = (Scratch::new(), repository(&format!("crates/studies/tests/earlier-rules/{kept}")));
        for file in std::fs::read_dir(&folder).unwrap().map(Result::unwrap) {
            std::fs::copy(file.path(), scratch.path(file.file_name().to_str().unwrap())).unwrap();
        }
        let verdicts = || Vec::from_iter(scratch.table("orders.csv").iter().map(|case| case["verdict"].clone()));
        let stored = verdicts();
        std::fs::remove_file(scratch.path("orders.csv")).unwrap();
        scratch.studies("plot .").exits(0);
        assert_eq!(verdicts(), stored);
    }
}

#[test]
fn help_and_completions_cover_the_commands() {
    let scratch = Scratch::new();
    scratch.studies("completions bash").exits(0).says("--allow-external");
    for command in [
        "run",
        "solve",
        "check",
        "fit",
        "scheme",
        "schemes",
        "multiplier",
        "init",
        "reproduce",
        "collect",
        "compare",
        "plot",
        "index",
    ] {
        scratch.studies(&format!("{command} --help")).exits(0).says("Example");
    }
}

#[test]
fn with_cfl_the_order_that_is_judged_leads() {
    let scratch = Scratch::new();
    for file in
        std::fs::read_dir(repository("results/bgk")).unwrap().map(Result::unwrap).filter(|file| file.path().is_file())
    {
        scratch.write(&format!("out/{}", file.file_name().to_string_lossy()), std::fs::read(file.path()).unwrap());
    }
    let said = scratch.studies("plot out").exits(0).stdout;
    let stored = &scratch.table("out/orders.csv")[1];
    let [joint, in_time] = ["uniform_order", "order_in_time"].map(|order| format!("{:.2}", number(stored, order)));
    assert!(joint.starts_with('4') && in_time.starts_with("2.9"));
    for text in [said, scratch.read("out/orders.tex"), scratch.read("out/report.html"), scratch.read("out/errors.svg")]
    {
        assert!(
            text.find(&in_time).is_some_and(|first| Some(first) < text.find(&joint))
                || text.contains(&format!("({in_time}; with x {joint})"))
        );
    }
    assert!(scratch.read("out/orders.md").contains("| uniform order | with x |"));
}

#[test]
fn the_panel_of_maxima_holds_every_case() {
    let cases = String::from_iter((1..=6).map(|k| format!("  - {{name: case{k}, scheme: bdf2}}\n")));
    let scratch = Scratch::new();
    scratch
        .run(&edited(LINEAR, &[("[uniform]", "[errors]"), ("  - scheme: bdf2\n    expect: {order: 2}\n", &cases)]))
        .exits(0);
    assert!((1..=6).all(|k| scratch.read("out/errors.svg").contains(&format!("case{k} (2.00)"))));
}

#[test]
fn a_table_that_has_lost_rows_is_not_judged() {
    let scratch = Scratch::new();
    scratch.run(LINEAR).exits(0);
    scratch.write("table.csv", scratch.read("out/errors.csv")).studies("fit table.csv --out fitted").exits(0);
    for file in ["provenance.json", "errors.csv", "measurements.csv"] {
        scratch.write(&format!("old/{file}"), text_of(&format!("crates/studies/tests/format-1/{file}")));
    }
    for (folder, file) in [
        ("out", "errors.csv"),
        ("out", "audit.csv"),
        ("fitted", "errors.csv"),
        ("old", "errors.csv"),
        ("old", "measurements.csv"),
    ] {
        let (path, whole) = (format!("{folder}/{file}"), scratch.read(&format!("{folder}/{file}")));
        scratch.write(&path, &whole[..=whole.trim_end().rfind('\n').unwrap()]);
        scratch.studies(&format!("plot {folder}")).exits(2).says(file).says("rows").never_says("pass");
        scratch.write(&path, whole);
    }
    ["out", "fitted", "old"].iter().for_each(|folder| drop(scratch.studies(&format!("plot {folder}")).exits(0)));
}
