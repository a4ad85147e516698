//! `cargo xtask notices`: the licences of the libraries and the font that the program and the wheel hold.

use crate::tools::{Result, Stop, cargo, output, root};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const FILE: &str = "THIRD-PARTY-NOTICES.txt";
/// Those of `.github/workflows/release.yml`.
const TARGETS: [&str; 5] = [
    "x86_64-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
];
/// How the name of a file with a licence begins.
const BEGINNINGS: [&str; 5] = ["LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE"];
/// Nothing in these is compiled into a program.
const UNUSED_FOLDERS: [&str; 3] = ["tests", "examples", "benches"];

const PREFACE: &str = "\
The program `studies` and the Python package of imex-studies hold the libraries below, the font DejaVu Sans (under `dejavu`),
and the standard library of Rust (MIT OR Apache-2.0, copyright The Rust Project Contributors). Each keeps its own licence.
Where a library offers the choice of MIT, we take that. Each library's source is on crates.io, under its name and version.

`cargo xtask notices` makes this file from Cargo.lock.
";

/// Writes the file, or with `check` tells whether it is up to date.
pub fn run(check: bool) -> Result<bool> {
    let (path, text) = (root().join(FILE), text()?);
    if !check {
        std::fs::write(&path, text)?;
        println!("wrote {FILE}");
        return Ok(true);
    }
    let is_current = std::fs::read_to_string(&path).is_ok_and(|kept| kept.lines().eq(text.lines()));
    println!("{FILE} {}", if is_current { "is up to date" } else { "is out of date; run `cargo xtask notices`" });
    Ok(is_current)
}

fn text() -> Result<String> {
    let (folders, mut list) = (folders()?, String::new());
    // Many libraries have one text. It is found by its words, whatever its line breaks are.
    let mut texts: BTreeMap<String, (String, Vec<String>)> = BTreeMap::new();
    for [name, version, licence, repository] in libraries()? {
        let folder = folders.iter().find(|folder| folder.ends_with(format!("{name}-{version}")));
        let folder =
            folder.ok_or_else(|| Stop::Fault(format!("the source of {name} is not found; run `cargo fetch`")))?;
        let files = chosen(licence_files(folder)?, folder, &licence);
        let remark = if files.is_empty() { " (its package has no text of that licence)" } else { "" };
        list += format!("{name} {version}: {licence}{remark} {repository}").trim_end();
        list += "\n";
        for file in files {
            let text = String::from_utf8_lossy(&std::fs::read(&file)?).into_owned();
            let words = Vec::from_iter(text.split_whitespace()).join(" ");
            let tidy = Vec::from_iter(text.lines().map(str::trim_end)).join("\n").trim_matches('\n').to_owned();
            let within = file.strip_prefix(folder).unwrap_or(&file).to_string_lossy().replace('\\', "/");
            texts.entry(words).or_insert((tidy, Vec::new())).1.push(format!("{name} {version}, {within}"));
        }
    }
    let mut sections =
        Vec::from_iter(texts.into_values().map(|(text, owners)| format!("{}\n\n{text}\n", owners.join("\n"))));
    sections.sort();
    Ok([vec![format!("{PREFACE}\n{list}")], sections].concat().join(&format!("\n{}\n", "=".repeat(100))))
}

/// The name, version, licence and repository of each library that is linked. The wheel has all those of the program.
fn libraries() -> Result<BTreeSet<[String; 4]>> {
    let mut command = cargo(&root());
    command.args(["tree", "--locked", "--package=imex-python", "--edges=normal,no-proc-macro", "--prefix=none"]);
    let tree = output(command.arg("--format={p}|{l}|{r}|").args(TARGETS.map(|target| format!("--target={target}"))))?;
    let library = |line: &str| {
        let [package, licence, repository, ..] = line.split('|').collect::<Vec<_>>()[..] else { return None };
        // Our own crates have their folder behind the version.
        let (name, version) = package.split_once(" v").filter(|(_, version)| !version.contains(' '))?;
        Some([name, version, licence, repository].map(String::from))
    };
    Ok(tree.lines().filter_map(library).collect())
}

/// Where cargo has unpacked each package.
fn folders() -> Result<Vec<PathBuf>> {
    let metadata = output(cargo(&root()).args(["metadata", "--locked", "--format-version=1"]))?;
    let folder = |rest: &str| Some(Path::new(&rest.split('"').next()?.replace("\\\\", "\\")).parent()?.to_owned());
    Ok(metadata.split("\"manifest_path\":\"").skip(1).filter_map(folder).collect())
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Those of the package, and those of what it brings along, such as a font or a library in C.
fn licence_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        let name = name_of(&path);
        if path.is_dir() && !UNUSED_FOLDERS.contains(&name.as_str()) {
            files.extend(licence_files(&path)?);
        } else if path.is_file()
            && !name.ends_with(".rs")
            && BEGINNINGS.iter().any(|own| name.to_uppercase().starts_with(own))
        {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// Without the package's own text of the Apache licence, if MIT alone will do.
fn chosen(mut files: Vec<PathBuf>, folder: &Path, licence: &str) -> Vec<PathBuf> {
    let is_own = |file: &Path, word: &str| file.parent() == Some(folder) && name_of(file).to_uppercase().contains(word);
    if !licence.contains("AND") && files.iter().any(|file| is_own(file, "MIT")) {
        files.retain(|file| !is_own(file, "APACHE"));
    }
    files
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn apache_is_left_out_only_where_mit_is_a_choice() {
        let files = ["a/LICENSE-APACHE", "a/LICENSE-MIT", "a/font/LICENSE-APACHE"].map(PathBuf::from);
        assert_eq!(chosen(files.to_vec(), Path::new("a"), "MIT OR Apache-2.0"), files[1..]);
        assert_eq!(chosen(files.to_vec(), Path::new("a"), "MIT AND Apache-2.0"), files);
        assert_eq!(chosen(files[..1].to_vec(), Path::new("a"), "Apache-2.0"), files[..1]);
    }

    #[test]
    fn every_crate_carries_the_licence_and_every_released_target_has_its_notices() {
        let licence = std::fs::read(root().join("LICENSE")).unwrap();
        for folder in std::fs::read_dir(root().join("crates")).unwrap() {
            assert_eq!(std::fs::read(folder.unwrap().path().join("LICENSE")).unwrap(), licence);
        }
        let workflow = std::fs::read_to_string(root().join(".github/workflows/release.yml")).unwrap();
        let released = workflow.split(", target: ").skip(1).map(|rest| rest.split('}').next().unwrap());
        assert!(released.eq(TARGETS));
    }
}
