//! The index of a folder of results folders, in the order that its contents file gives.

use crate::host::files;
use imex_input::encoding::read_text;
use imex_input::yaml::{MAX_BYTES, Node};
use imex_input::{Fault, Result};
use imex_orders::stored::read;
use imex_report::index::{self, Entry, Section};
use std::path::Path;

const CONTENTS: &str = "studies-index.yaml";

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

/// `default_contents` is taken if the folder has no contents file.
pub(crate) fn write(folder: &Path, default_contents: Option<&str>) -> Result<()> {
    let is_foreign = |name: &&str| {
        let is_ours = |text: String| text.is_empty() || index::is_ours(name, &text);
        folder.join(name).exists() && !read_text(&folder.join(name), 1 << 30).is_ok_and(is_ours)
    };
    if let Some(name) = index::NAMES.into_iter().find(is_foreign) {
        return Err(Fault::Input(format!(
            "{}: would be replaced, but `studies index` did not write it; move it, or use another folder",
            folder.join(name).display()
        )));
    }
    let (path, mut unlisted) = (folder.join(CONTENTS), studies_in(folder)?);
    let contents = if path.exists() { Some(read_text(&path, MAX_BYTES)?) } else { default_contents.map(str::to_owned) };
    let mut sections = Vec::new();
    if let Some(contents) = contents {
        for node in Node::parse(&contents, &path.display().to_string())?.list()? {
            sections.push(read_section(node, folder, &mut unlisted)?);
        }
    }
    let has_sections = sections.iter().any(|section| !section.entries.is_empty());
    let entries = unlisted.into_iter().map(|name| entry(folder, name, None)).collect::<Result<_>>()?;
    sections.push(Section { title: has_sections.then(|| "Other studies".into()), shows_figures: false, entries });
    files::write_all(files::in_folder(folder, index::files(&sections)?.into()))
}

fn entry(parent: &Path, folder: String, remark: Option<String>) -> Result<Entry> {
    Ok(Entry { results: read::whole_results(&parent.join(&folder))?, folder, remark })
}

/// Takes the section's studies out of `unlisted`. One that has not been run yet is passed over.
fn read_section(node: &Node, folder: &Path, unlisted: &mut Vec<String>) -> Result<Section> {
    let (section, mut entries) = (node.section(&["title", "figures", "studies"])?, Vec::new());
    for (name, remark) in section.require("studies")?.entries()? {
        let (name, remark) = (name.text()?, (!remark.is_empty()).then(|| remark.label()).transpose()?);
        if let Some(place) = unlisted.iter().position(|other| other == name) {
            entries.push(entry(folder, unlisted.remove(place), remark)?);
        }
    }
    Ok(Section {
        title: Some(section.require("title")?.label()?),
        shows_figures: section.optional("figures", Node::flag)?.unwrap_or(false),
        entries,
    })
}
