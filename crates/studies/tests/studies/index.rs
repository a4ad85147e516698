//! `studies index`.

use crate::support::*;

fn with_results(names: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("study.yaml", LINEAR);
    names.iter().for_each(|name| drop(scratch.studies(&format!("run study.yaml --out all/{name}")).exits(0)));
    scratch
}

#[track_caller]
fn assert_in_order(text: &str, parts: &[&str]) {
    let places: Vec<usize> = parts.iter().map(|part| text.find(part).unwrap_or_else(|| panic!("{part}"))).collect();
    assert!(places.is_sorted(), "{parts:?} in\n{text}");
}

#[test]
fn the_contents_file_sets_the_order_and_the_rest_follows() {
    let scratch = with_results(&["a", "b", "c"]);
    scratch.studies("index all").exits(0);
    assert_in_order(&scratch.read("all/README.md"), &["(a/)", "(b/)", "(c/)"]);

    let contents =
        "- {title: First <i>, figures: true, studies: {c: a | b, not-run: }}\n- {title: Then, studies: {a: }}";
    scratch.write("all/studies-index.yaml", contents).studies("index all").exits(0);
    let parts = ["First &lt;i&gt;", "](c/uniform.png)", r"a \| b", "## Then", "(a/)", "Other studies", "(b/)"];
    assert_in_order(&scratch.read("all/README.md"), &parts);
    assert_in_order(&scratch.read("all/index.html"), &["First &lt;i&gt;", "c/report", "a/report", "b/report"]);

    scratch
        .write("all/studies-index.yaml", "- titel: First")
        .studies("index all")
        .exits(2)
        .says("did you mean `title`");
}

#[test]
fn our_results_open_with_the_figures_of_the_paper_and_then_its_claims() {
    let figures = ["](linear/errors.png)", "](nonlinear/errors.png)", "](bgk/errors.png)"];
    let rest = ["other claims", "(after-the-layer/)", "Beyond the paper", "(league/)", "(broadwell/)"];
    assert_in_order(&text_of("results/README.md"), &[&figures[..], &rest].concat());
}

#[test]
fn the_tutorial_shows_the_figures_that_it_makes() {
    let (scratch, folder) = (Scratch::new(), repository("examples/scheme"));
    scratch.with(&["run", &folder.join("study.yaml").to_string_lossy(), "--out", "out"]).exits(1);
    scratch.with(&["scheme", &folder.join("mine.yaml").to_string_lossy(), "--out", "out"]).exits(0);
    for name in ["stability.png", "errors.png", "local-order.png"] {
        assert!(text_of("docs/tutorial.md").contains(&format!("](tutorial/{name})")));
        // Another processor may round a pixel differently, so only the width and the height are compared.
        let [shown, made] = [repository("docs/tutorial").join(name), scratch.path("out").join(name)];
        assert_eq!(std::fs::read(shown).unwrap()[16..24], std::fs::read(made).unwrap()[16..24], "{name}");
    }
}
