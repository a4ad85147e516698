//! An index of a folder of results, as a web page and as Markdown for GitHub.

use super::markup::{markdown, markdown_table, xml};
use super::{html, summary};
use crate::fault::{Fault, Result};
use crate::input::encoding::read_text;
use crate::{files, tables, verdict};
use std::path::Path;

const TITLE: &str = "Results";
const MARK: &str = "<!-- Written by `studies index`. -->\n";

/// The names of the folders in `folder` that hold results.
pub(crate) fn studies_in(folder: &Path) -> Result<Vec<String>> {
    let entries = std::fs::read_dir(folder)
        .map_err(|cause| Fault::Input(format!("{}: cannot be read: {cause}; check the path", folder.display())))?;
    let found = entries.flatten().filter(|entry| entry.path().join("provenance.json").is_file());
    let mut names: Vec<String> = found.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    if names.is_empty() {
        return Err(Fault::Input(format!(
            "{}: holds no results; give a folder that `studies run` wrote, or one of such folders",
            folder.display()
        )));
    }
    Ok(names)
}

fn in_link(name: &str) -> String {
    name.bytes()
        .map(|byte| {
            if byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
                char::from(byte).into()
            } else {
                format!("%{byte:02X}")
            }
        })
        .collect()
}

pub(crate) fn write(folder: &Path) -> Result<()> {
    // Both files say who wrote them, before anything that a user may have written.
    let starts = [("README.md", MARK.to_owned()), ("index.html", format!("<h1>{TITLE}</h1>\n{MARK}"))];
    let is_foreign = |(name, start): &(&str, String)| {
        let text = read_text(&folder.join(name), 1 << 30);
        let is_ours = |text: String| {
            text.is_empty() || text.split_once("<body>\n").map_or(&text[..], |(_, body)| body).starts_with(start)
        };
        folder.join(name).exists() && !text.is_ok_and(is_ours)
    };
    if let Some((name, _)) = starts.into_iter().find(is_foreign) {
        return Err(Fault::Input(format!(
            "{}: is not ours to overwrite; move it, or use another folder",
            folder.join(name).display()
        )));
    }
    let (mut list, mut sections) = (String::from("| study | title | verdicts |\n| --- | --- | --- |\n"), String::new());
    let mut page = String::from(MARK);
    for name in studies_in(folder)? {
        let results = tables::read(&folder.join(&name))?;
        let (cases, link, title) = (verdict::judge(&results)?, in_link(&name), &results.provenance.title);
        let ((worst, counts), summaries) = (html::tally(&cases), summary::tables(&cases));
        list += &format!("| [{}]({link}/) | {} | {counts} |\n", markdown(&name), markdown(title));
        sections += &format!("\n## {}\n", markdown(title));
        sections.extend(summaries.iter().map(|table| format!("\n{}", markdown_table(table))));
        let figures = results.provenance.files.iter().filter(|file| file.ends_with(".png"));
        sections += &format!(
            "\nFigures: {}\n",
            figures
                .map(|file| format!("[{}]({link}/{})", markdown(file), in_link(file)))
                .collect::<Vec<_>>()
                .join(", ")
        );
        page +=
            &format!("<h2><a href=\"{link}/report.html\">{}</a></h2>\n<p class=\"{worst}\">{counts}</p>\n", xml(title));
        page.extend(summaries.iter().map(html::table));
    }
    let readme = format!(
        "{MARK}# {TITLE}\n\nEach folder's `provenance.json` holds the study as it was run, the build and the machine.\n\n{list}{sections}"
    );
    files::write_all([
        (folder.join("README.md"), readme.into_bytes()),
        (folder.join("index.html"), html::page(TITLE, &page).into_bytes()),
    ])
}
