//! The links of the manual lead somewhere, and the cautions that it lists are in the source.

use std::path::{Path, PathBuf};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { files_in(&path, extension) } else { vec![path] });
    files.filter(|file| file.extension().is_some_and(|own| own == extension)).collect()
}

/// The lines outside blocks of code.
fn prose(page: &Path) -> String {
    std::fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

/// As GitHub makes them.
fn anchors(page: &Path) -> Vec<String> {
    let is_kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
    let anchor =
        |heading: &str| heading.trim_start_matches(['#', ' ']).to_lowercase().chars().filter(is_kept).collect();
    prose(page)
        .lines()
        .filter(|line| line.starts_with('#'))
        .map(anchor)
        .map(|text: String| text.replace(' ', "-"))
        .collect()
}

fn links(page: &Path) -> Vec<String> {
    prose(page).split("](").skip(1).map(|rest| rest.split(')').next().unwrap().to_owned()).collect()
}

#[test]
fn every_link_has_its_file_and_its_heading() {
    let others = ["README.md", "ARCHITECTURE.md", "results/README.md", "crates/studies/tests/reference/README.md"];
    let mut pages = [files_in(&root().join("docs"), "md"), files_in(&root().join("examples"), "md")].concat();
    pages.extend(others.map(|page| root().join(page)));
    let (mut checked, mut broken) = (0, Vec::new());
    for (page, link) in pages.iter().flat_map(|page| links(page).into_iter().map(move |link| (page, link))) {
        let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
        let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
        if !target.exists() || !(anchor.is_empty() || anchors(&target).iter().any(|own| own == anchor)) {
            broken.push(format!("{}: {link}", page.display()));
        }
        checked += 1;
    }
    assert!(checked > 200 && broken.is_empty(), "of {checked}: {broken:#?}");
}

#[test]
fn the_readme_leads_to_every_page() {
    let linked = Vec::from_iter(links(&root().join("README.md")).iter().map(|link| root().join(link)));
    for page in files_in(&root().join("docs"), "md") {
        assert!(linked.contains(&page), "{}", page.display());
    }
}

#[test]
fn the_cautions_are_quoted_as_they_are_worded() {
    let sources =
        ["orders", "studies", "tables"].map(|name| files_in(&root().join("crates").join(name).join("src"), "rs"));
    let source: String = sources.concat().iter().map(|file| std::fs::read_to_string(file).unwrap()).collect();
    let source = Vec::from_iter(source.split_whitespace().filter(|word| *word != "\\")).join(" ");
    let page = prose(&root().join("docs/cautions.md"));
    let first_cells = page.lines().filter_map(|line| line.strip_prefix("| `")?.split("` |").next());
    let quotes = Vec::from_iter(first_cells.flat_map(|cell| cell.split("`, `")));
    let unknown = Vec::from_iter(quotes.iter().filter(|quote| !source.contains(*quote)));
    assert!(quotes.len() > 30 && unknown.is_empty(), "{unknown:#?}");
}
