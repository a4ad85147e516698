//! Figures and tables for a paper. The ignored tests need pdflatex and poppler, which `.ci/run` installs.

use crate::support::*;
use std::collections::BTreeMap;
use std::process::Command;

const MILLIMETRE: f64 = 72.0 / 25.4;

/// Two cases at three values of ε, with the results in `out`.
fn stored(edits: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&edited(&(LINEAR.to_owned() + "  - scheme: ars443\n"), edits)).exits(0);
    scratch
}

fn files(scratch: &Scratch, folder: &str) -> BTreeMap<String, Vec<u8>> {
    let entries = std::fs::read_dir(scratch.path(folder)).unwrap().flatten().filter(|entry| entry.path().is_file());
    entries.map(|entry| (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap())).collect()
}

fn names(scratch: &Scratch, folder: &str) -> Vec<String> {
    files(scratch, folder).into_keys().filter(|name| !name.starts_with('.')).collect()
}

fn texts(scratch: &Scratch, svg: &str) -> Vec<String> {
    let svg = scratch.read(svg);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap().trim().to_owned()).collect()
}

#[track_caller]
fn assert_has(texts: &[String], wanted: &[&str], unwanted: &[&str]) {
    for text in wanted {
        assert!(texts.iter().any(|own| own == text), "`{text}` is not among {texts:?}");
    }
    for text in unwanted {
        assert!(!texts.iter().any(|own| own.contains(text)), "`{text}` is among {texts:?}");
    }
}

fn tool(scratch: &Scratch, program: &str, arguments: &[&str]) -> Ran {
    let mut path = std::ffi::OsString::from(std::path::Path::new(env!("CARGO_BIN_EXE_studies")).parent().unwrap());
    path.extend([":".into(), std::env::var_os("PATH").unwrap()]);
    Ran::of(Command::new(program).args(arguments).env("PATH", path).current_dir(scratch.path(""))).exits(0)
}

#[test]
fn restyling_leaves_the_stored_folder_as_it_is() {
    let scratch = stored(&[]);
    let before = files(&scratch, "out");
    scratch.studies("plot out --out paper --figure steps,order --format pdf --width 84mm").exits(0);
    assert_eq!(names(&scratch, "paper"), ["errors.md", "errors.tex", "order.pdf", "steps.pdf"]);
    scratch.studies("plot out --width 84mm").exits(2).says("give --out");
    scratch.studies("plot out --out ./out/ --no-title").exits(2).says("holds results");
    assert!(files(&scratch, "out") == before);
}

#[test]
fn every_format_has_the_true_width_and_font_size() {
    let scratch = stored(&[]);
    scratch.studies("plot out --out paper --figure steps --format svg,png,pdf --width 3.5in --font-size 9").exits(0);
    let written = files(&scratch, "paper");
    assert!(String::from_utf8_lossy(&written["steps.pdf"]).contains("/MediaBox [0 0 252 "));
    let pixels = u32::from_be_bytes(written["steps.png"][16..20].try_into().unwrap());
    assert!(pixels.abs_diff(1050) <= 1, "{pixels}");

    let svg = scratch.read("paper/steps.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let root = document.root_element();
    assert_eq!(root.attribute("width"), Some("88.9mm"));
    let units: f64 = root.attribute("viewBox").unwrap().split(' ').nth(2).unwrap().parse().unwrap();
    let sizes = Vec::from_iter(root.descendants().filter_map(|node| node.attribute("font-size")));
    let points = Vec::from_iter(sizes.iter().map(|size| size.parse::<f64>().unwrap() * 252.0 / units));
    assert!(points.len() > 20);
    assert_close(&points, &vec![9.0; points.len()], 1e-5, 0.0);
}

#[test]
fn cases_panels_and_words_can_be_chosen() {
    let scratch = stored(&[]);
    let plot = |flags: &str| scratch.studies(&format!("plot out --out paper --format svg {flags}")).exits(0);
    plot("--figure steps --case ARS(4,4,3) --no-title --label epsilon=Kn --label dt=h --label error=E");
    let wanted = ["Kn = 1", "Kn = 10⁻³", "Kn = 10⁻⁷", "h", "E", "slope 3"];
    assert_has(&texts(&scratch, "paper/steps.svg"), &wanted, &["Test", "ars443", "bdf2", "ε", "Δt"]);
    plot("--figure order --label bdf2=IMEX-BDF2 --field v");
    assert_has(&texts(&scratch, "paper/order.svg"), &["Test", "IMEX-BDF2", "ars443", "order in v", "ε"], &["bdf2"]);
    plot("--figure errors --split");
    assert_has(&texts(&scratch, "paper/errors-3.svg"), &["maximum over ε"], &["Δt ="]);
    for panel in ["2", "ars443"] {
        plot(&format!("--figure errors --panel {panel}"));
        assert_has(&texts(&scratch, "paper/errors.svg"), &["ars443"], &["bdf2"]);
        assert!(!scratch.path("paper/errors-2.svg").exists() && scratch.path("paper/order.svg").exists());
    }
}

#[test]
fn what_is_asked_for_in_vain_is_refused_with_its_cure() {
    let scratch = stored(&[]);
    for (flags, words) in [
        ("--figure step", "did you mean `steps`"),
        ("--figure measures", "needs a case with a `measure`"),
        ("--case bdf3", "did you mean `bdf2`"),
        ("--epsilon 1e-2", "use one of 1e-7, 1e-3, 1"),
        ("--field w", "there is no field `w`"),
        ("--figure errors --panel 4", "3 maximum over ε"),
        ("--label bfd2=mine", "did you mean `bdf2`"),
        ("--label bdf2=ars443", "two cases are labelled"),
        ("--label mine", "epsilon=Kn"),
        ("--width 84", "such as 84mm"),
        ("--width 84mm --font-size 20", "change the width or the font size"),
        ("--format eps", "svg"),
        ("--table-label a}b", "tab:errors"),
    ] {
        scratch.studies(&format!("plot out --out paper {flags}")).exits(2).says(words);
        assert!(!scratch.path("paper").exists(), "{flags}");
    }
    assert_refused(
        LINEAR,
        &[
            ("figures: [uniform]", "plot: {width: 84}", 7, "such as 84mm"),
            ("figures: [uniform]", "plot: {cases: bdf3}", 7, "did you mean `bdf2`"),
            ("figures: [uniform]", "plot: {epsilon: [1, 0.1]}", 7, "no case has ε = 0.1"),
            ("error: exact", "plot: {figures: steps}", 6, "has `figures` already"),
        ],
    );
}

#[test]
fn a_study_repeats_the_flags() {
    let plot = "plot: {figures: [steps, order], cases: ars443, epsilon: [1, 1e-7], fields: u, formats: pdf, width: 84mm,\n  \
                font_size: 7, title: false, labels: {epsilon: τ}, caption: Ours, table_label: tab:ours}";
    let (styled, plain) = (stored(&[("figures: [uniform]", plot)]), stored(&[]));
    let flags = "--figure steps,order --case ars443 --epsilon 1,1e-7 --field u --format pdf --width 84mm --font-size 7 \
                 --no-title --label epsilon=τ --caption Ours --table-label tab:ours";
    plain.studies(&format!("plot out --out paper {flags}")).exits(0);
    let (by_run, by_flags) = (files(&styled, "out"), files(&plain, "paper"));
    for name in ["steps.pdf", "order.pdf", "errors.tex", "errors.md"] {
        assert!(by_run[name] == by_flags[name], "{name}");
    }
    assert!(!by_run.contains_key("steps.png") && styled.read("out/report.html").contains("data:image/svg"));
    styled.studies("plot out").exits(0);
    assert!(files(&styled, "out") == by_run);
    // A wish that only the results can show to be vain does not cost them.
    styled.run(&LINEAR.replace("figures: [uniform]", "plot: {panels: 9}")).exits(0).says("has no panel `9`");
}

#[test]
fn a_few_values_of_many_include_that_of_the_worst_order() {
    let scratch = stored(&[("[1, 1e-3, 1e-7]", "{from: 1e-7, to: 1, per_decade: 2}")]);
    let worst = number(&scratch.table("out/orders.csv")[1], "worst_epsilon");
    assert_close(&[worst], &[1e-4], 1e-9, 0.0);
    scratch.studies("plot out --out paper --figure steps --case ars443").exits(0).says("a few values of ε");
    assert_has(&texts(&scratch, "paper/steps.svg"), &["ε = 1", "ε = 10⁻⁴", "ε = 10⁻⁷"], &["3.16"]);
    scratch.studies("plot out --out paper --figure steps --case ars443 --epsilon all").exits(0).never_says("a few");
    assert_eq!(texts(&scratch, "paper/steps.svg").iter().filter(|text| text.starts_with("ε = ")).count(), 15);
}

#[test]
fn the_table_has_the_stored_errors_and_their_orders() {
    let scratch = stored(&[]);
    let (markdown, latex) = (scratch.read("out/errors.md"), scratch.read("out/errors.tex"));
    let (totals, fields) = (scratch.table("out/errors.csv"), scratch.table("out/errors-by-field.csv"));
    for (case, epsilon) in [("bdf2", 1.0), ("ars443", 1e-3), ("ars443", 1e-7)] {
        let is_own = |row: &&Record| row["case"] == case && number(row, "epsilon") == epsilon;
        let of_field = |name: &str| {
            Vec::from_iter(fields.iter().filter(is_own).filter(|row| row["field"] == name).map(|row| number(row, "l2")))
        };
        let columns = [
            Vec::from_iter(totals.iter().filter(is_own).map(|row| number(row, "error"))),
            of_field("u"),
            of_field("v"),
        ];
        let cells =
            columns.each_ref().map(|errors| format!("{:.2e} | {:.2}", errors[2], (errors[1] / errors[2]).log2()));
        let line = format!("| 1600 | {} |", cells.join(" | "));
        assert!(markdown.contains(&line), "{line}\n{markdown}");
        assert!(latex.contains(&format!("${}}}$", format!("{:.2e}", columns[2][2]).replace('e', "\\times10^{"))));
    }
    assert!(latex.contains("\\label{tab:study-bdf2}") && latex.contains("against the exact solution"));
}

#[test]
fn round_off_and_broken_runs_get_no_order() {
    let scratch = Scratch::new();
    scratch
        .run(&edited(
            LINEAR,
            &[("steps: 400, levels: 3", "steps: [50, 400, 800, 12800]"), ("scheme: bdf2", "scheme: bdf4")],
        ))
        .exits(1);
    scratch.studies("plot out --out paper --epsilon 1e-7 --field total").exits(0);
    let table = scratch.read("paper/errors.md");
    let line = |steps: &str| table.lines().find(|line| line.starts_with(&format!("| {steps} |"))).unwrap();
    let rows = scratch.table("out/errors.csv");
    let error = |steps: &str| {
        number(rows.iter().find(|row| number(row, "epsilon") == 1e-7 && row["steps"] == steps).unwrap(), "error")
    };
    let order = (error("400") / error("800")).log2();
    assert_eq!(line("50"), "| 50 | unstable |  |");
    assert!(
        line("400").ends_with("|  |")
            && line("800").ends_with(&format!("| {order:.2} |"))
            && line("12800").ends_with("| † |"),
        "{table}"
    );
    assert!(table.contains("at round-off"));
}

#[test]
fn mathematics_in_a_name_is_text_unless_it_is_asked_for() {
    let scratch = stored(&[("scheme: ars443", "{scheme: ars443, name: 'a_b & $\\delta = 10^{-2}$'}")]);
    scratch.studies("plot out --out text --figure order").exits(0);
    assert!(scratch.read("text/errors.tex").contains(r"a\_b \& \$\textbackslash{}delta"));
    assert_has(&texts(&scratch, "text/order.svg"), &[r"a_b & $\delta = 10^{-2}$"], &[]);
    scratch.studies("plot out --out math --figure order --math").exits(0);
    assert!(scratch.read("math/errors.tex").contains(r"a\_b \& $\delta = 10^{-2}$"));
    assert!(scratch.read("math/errors.md").contains(r"a\_b &amp; $\delta = 10^{-2}$"));
    assert_has(&texts(&scratch, "math/order.svg"), &["a_b & δ = 10⁻²"], &[]);
}

#[test]
fn results_without_their_errors_by_field_keep_their_orders_by_field() {
    let scratch = stored(&[]);
    std::fs::remove_file(scratch.path("out/errors-by-field.csv")).unwrap();
    scratch.studies("plot out --out paper --figure league").exits(0).says("no single fields");
    assert_has(&texts(&scratch, "paper/league.svg"), &["2.00 / 2.00"], &["/ –"]);
    scratch.studies("plot out --out paper --field u").exits(2).says("no errors by field");
}

#[test]
fn a_fitted_table_is_set_by_its_own_step() {
    let scratch = Scratch::new();
    scratch.write("t.csv", "h,error\n0.1,1e-2\n0.05,2.5e-3\n0.01,1e-4\n").studies("fit t.csv --out out").exits(0);
    let table = scratch.read("out/errors.md");
    assert!(table.contains("Errors, and orders") && table.contains("| h | error | order |"), "{table}");
    assert!(table.contains("| 0.01 | 1.00e-4 | 2.00 |"), "{table}");
}

#[test]
fn a_table_of_the_user_stays_and_does_not_stop_a_run() {
    let scratch = Scratch::new();
    scratch.write("out/errors.tex", "mine").run(LINEAR).exits(0).says("errors.tex is yours");
    assert_eq!(scratch.read("out/errors.tex"), "mine");
    scratch.write("paper/errors.tex", "mine").studies("plot out --out paper").exits(2).says("errors.tex");
}

#[test]
fn solutions_are_drawn_in_one_plot_over_a_reference() {
    let scratch = Scratch::new();
    scratch.write("study.yaml", LINEAR.to_owned() + "  - scheme: ars443\n");
    scratch.studies("solve study.yaml --case bdf2,ars443 --epsilon 1e-3 --reference --out both.csv").exits(0);
    assert_has(&texts(&scratch, "both.svg"), &["Test: ε = 10⁻³", "bdf2", "ars443", "exact", "u", "v"], &[]);
    let rows = scratch.table("both.csv");
    let u = |case: &str| Vec::from_iter(rows.iter().filter(|row| row["case"] == case).map(|row| number(row, "u")));
    scratch.studies("solve study.yaml --case bdf2 --epsilon 1e-3 --out one.csv").exits(0);
    assert_eq!(u("bdf2"), column(&scratch.table("one.csv"), "u"));
    let distance =
        |case: &str| u(case).iter().zip(u("exact")).map(|(own, exact)| (own - exact).abs()).fold(0.0, f64::max);
    assert!(
        u("exact").len() > 20
            && 0.0 < distance("ars443")
            && distance("ars443") < distance("bdf2")
            && distance("bdf2") < 1e-2
    );

    scratch.studies("solve study.yaml --case bdf2 --epsilon 1 --epsilon 0.1 --reference one.csv --no-title").exits(0);
    assert_has(&texts(&scratch, "solution.svg"), &["ε = 1", "ε = 0.1", "reference"], &["Test"]);
    scratch.studies("solve study.yaml --case bdf2 --epsilon 1 --reference both.csv").exits(2).says("both.csv");
    scratch.write("other.csv", "x,w\n0,1\n1,2\n");
    scratch.studies("solve study.yaml --case bdf2 --epsilon 1 --reference other.csv").exits(2).says("call them u, v");
    scratch.studies("solve study.yaml --case bdf2,ars443 --epsilon 1,0.1,0.01,1e-3").exits(2).says("give fewer");
}

#[test]
fn with_no_exact_solution_the_reference_is_the_finest_run() {
    let scratch = Scratch::new();
    scratch.write("study.yaml", scratch.studies("init nonlinear").stdout);
    let solve = |flags: &str| scratch.studies(&format!("solve study.yaml --case bdf2 --epsilon 1e-2 {flags}"));
    let said = solve("--reference --out over.csv").exits(0).says("the reference is bdf2 with").said;
    let finest =
        (1..).find(|level| solve(&format!("--level {level} --out finest.csv")).said.contains("no level")).unwrap() - 1;
    let reference = Vec::from_iter(scratch.table("over.csv").into_iter().filter(|row| row["case"] == "reference"));
    assert_eq!(column(&reference, "u"), column(&scratch.table("finest.csv"), "u"), "{said}");
    solve(&format!("--level {finest} --reference")).exits(2).says("give a lower --level");
}

#[test]
fn a_four_stage_pair_stays_in_one_row_where_it_fits() {
    let latex =
        |scheme: &str| Scratch::new().with(&["scheme", scheme, "--latex"]).exits(0).never_says("\\cdots").stdout;
    let counts = |latex: String| ["\\[", "\\begin{array}"].map(|start| latex.matches(start).count());
    assert_eq!(counts(latex("ars443")), [1, 2]);
    // With ten decimals, each half fills the line.
    assert_eq!(counts(latex("ars343")), [2, 2]);
}

/// Each word of a PDF with its left, top, right and bottom, and the size of the page.
fn words(scratch: &Scratch, file: &str) -> (Vec<(String, [f64; 4])>, [f64; 2]) {
    let page = tool(scratch, "pdftotext", &["-bbox", file, "-"]).stdout;
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(&page, options).unwrap();
    let value = |node: roxmltree::Node, name: &str| node.attribute(name).unwrap().parse::<f64>().unwrap();
    let words = document.descendants().filter(|node| node.has_tag_name("word"));
    let words =
        words.map(|word| (word.text().unwrap().into(), ["xMin", "yMin", "xMax", "yMax"].map(|edge| value(word, edge))));
    let sheet = document.descendants().find(|node| node.has_tag_name("page")).unwrap();
    (words.collect(), ["width", "height"].map(|side| value(sheet, side)))
}

#[test]
#[ignore = "needs poppler"]
fn at_the_width_of_a_column_no_word_of_our_results_is_clipped_or_overlaps() {
    let scratch = Scratch::new();
    let folders = std::fs::read_dir(repository("results")).unwrap().flatten();
    let mut count = 0;
    for folder in folders.filter(|folder| folder.path().join("provenance.json").exists()) {
        let (path, out) = (folder.path(), folder.file_name().into_string().unwrap());
        scratch
            .with(&["plot", path.to_str().unwrap(), "--out", &out, "--format", "pdf", "--width", "84mm"])
            .exits(0)
            .never_says("no room for the data");
        for file in
            names(&scratch, &out).iter().filter(|name| name.ends_with(".pdf")).map(|name| format!("{out}/{name}"))
        {
            let (words, [width, height]) = words(&scratch, &file);
            assert!(
                (width - 84.0 * MILLIMETRE).abs() < 1e-3 && height <= 210.0 * MILLIMETRE && words.len() > 3,
                "{file}"
            );
            for (k, (word, a)) in words.iter().enumerate() {
                assert!(a[0] >= 0.0 && a[1] >= 0.0 && a[2] <= width && a[3] <= height, "{file}: {word} is clipped");
                for (other, b) in &words[..k] {
                    assert!(
                        a[2] <= b[0] || b[2] <= a[0] || a[3] <= b[1] || b[3] <= a[1],
                        "{file}: {word} overlaps {other}"
                    );
                }
            }
            count += 1;
        }
    }
    assert!(count > 100, "{count}");
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn the_guide_compiles_to_one_page_of_vectors() {
    let scratch = Scratch::new();
    for name in ["study.yaml", "page.tex", "make.sh"] {
        scratch.write(name, text_of(&format!("examples/paper/{name}")));
    }
    let commands = scratch.read("make.sh");
    assert!(
        commands
            .lines()
            .filter(|line| line.starts_with("studies"))
            .all(|line| text_of("docs/guides/make-figures.md").contains(line))
    );
    tool(&scratch, "sh", &["make.sh"]);
    let log = scratch.read("page.log");
    assert!(log.contains("(1 page,") && !log.contains("Overfull") && !log.contains("Warning"), "{log}");
    tool(&scratch, "pdftotext", &["page.pdf", "-"]).says("Table 1").says("Figure 2").says("τ = 10⁻⁴").says("UARK3");
    let fonts = tool(&scratch, "pdffonts", &["figures/all/order.pdf"]).says("+DejaVuSans").says("yes yes yes");
    assert_eq!(fonts.stdout.lines().count(), 3);
    assert_eq!(tool(&scratch, "pdfimages", &["-list", "page.pdf"]).stdout.lines().count(), 2);
}

#[test]
#[ignore = "needs pdflatex"]
fn every_table_of_errors_fits_the_page_or_the_column() {
    let edits = [
        ("[1, 1e-3, 1e-7]", "{from: 1e-12, to: 1, per_decade: 8}"),
        (
            "scheme: ars443",
            "{scheme: bdf4, name: '50% of $x_1$ & {more} \\input, ö', refinement: {steps: [50, 800, 1600, 12800]}, expect: {unstable: true}}",
        ),
    ];
    let scratch = stored(&edits);
    let shipped =
        ["bgk", "linear", "league"].map(|name| repository(&format!("results/{name}")).to_str().unwrap().to_owned());
    for (class, sizes, flags) in [("", &[10, 11, 12][..], &[][..]), (",twocolumn", &[10], &["--width", "229pt"])] {
        let mut inputs = String::new();
        for (k, folder) in shipped.iter().map(String::as_str).chain(["out"]).enumerate() {
            scratch.with(&[&["plot", folder, "--out", &k.to_string(), "--figure", "uniform"], flags].concat()).exits(0);
            inputs += &format!("\\input{{{k}/errors}}\\clearpage\n");
        }
        for size in sizes {
            scratch.write(
                "all.tex",
                format!(
                    "\\documentclass[{size}pt{class}]{{article}}\n\\begin{{document}}\n{inputs}\\end{{document}}\n"
                ),
            );
            tool(&scratch, "pdflatex", &["-interaction=nonstopmode", "all.tex"])
                .never_says("Overfull")
                .never_says("too large")
                .never_says("multiply");
        }
    }
}
