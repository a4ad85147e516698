//! The results that the repository keeps, and whether a new run has given the same bytes.

use crate::tools::{Result, root, target};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const PROVENANCE: &str = "provenance.json";
/// The keys of a provenance that say which build and machine made the numbers.
const MAKER: [&str; 4] = ["commit", "compiler", "cpu", "instruction_set"];

fn git(arguments: &[&str]) -> Option<Vec<u8>> {
    let output = Command::new("git").current_dir(root()).args(arguments).stderr(Stdio::null()).output().ok()?;
    output.status.success().then_some(output.stdout)
}

/// The tables and the provenance in a folder.
fn data_files(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).filter(|name| is_data(name)).collect()
}

fn is_data(name: &str) -> bool {
    name.ends_with(".csv") || name == PROVENANCE
}

/// A copy of a study's kept results, which outlasts the run that replaces them; `None` if none are kept.
///
/// It is taken from the last commit, so that a second run is not held against the first. A tree that came without git
/// is copied once, before its first run.
pub fn copy_of(study: &str) -> Result<Option<PathBuf>> {
    let (folder, copy) = (format!("results/{study}/"), target()?.join("reproduce-kept").join(study));
    let is_under_git = git(&["cat-file", "-e", "HEAD:./results"]).is_some();
    if is_under_git {
        std::fs::remove_dir_all(&copy).ok();
        std::fs::create_dir_all(&copy)?;
        let listed = git(&["ls-tree", "--name-only", "HEAD", &folder]).unwrap_or_default();
        for name in String::from_utf8_lossy(&listed).lines().filter_map(|path| path.strip_prefix(&folder)) {
            if let Some(bytes) = is_data(name).then(|| git(&["show", &format!("HEAD:./{folder}{name}")])).flatten() {
                std::fs::write(copy.join(name), bytes)?;
            }
        }
    } else if !copy.exists() {
        std::fs::create_dir_all(&copy)?;
        for name in data_files(&root().join(&folder)) {
            std::fs::copy(root().join(&folder).join(&name), copy.join(name))?;
        }
    }
    Ok(copy.join(PROVENANCE).is_file().then_some(copy))
}

/// Whether there are kept tables, and each has its twin among the new ones.
pub fn has_same_tables(kept: &Path, new: &Path) -> bool {
    let tables: Vec<String> = data_files(kept).into_iter().filter(|name| name != PROVENANCE).collect();
    let is_same = |name: &String| match [kept, new].map(|folder| std::fs::read(folder.join(name))) {
        [Ok(kept), Ok(new)] => kept == new,
        _ => false,
    };
    !tables.is_empty() && tables.iter().all(is_same)
}

/// Puts the kept provenance back if the new one differs only in its build and machine. For equal tables it is still
/// true, and the new run's build and machine stand in its `report.html`.
pub fn restore_provenance(kept: &Path, new: &Path) -> Result<()> {
    let [old_text, new_text] = [kept, new].map(|folder| std::fs::read_to_string(folder.join(PROVENANCE)));
    let old_text = old_text?;
    if without_maker(&old_text) == without_maker(&new_text?) {
        std::fs::write(new.join(PROVENANCE), old_text)?;
    }
    Ok(())
}

/// A provenance is written with one key to a line, and its own keys are indented by two spaces.
fn without_maker(provenance: &str) -> Vec<&str> {
    provenance.lines().filter(|line| !MAKER.iter().any(|key| line.starts_with(&format!("  \"{key}\":")))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_build_and_the_machine_are_overlooked() {
        let kept = std::fs::read_to_string(root().join("results/linear").join(PROVENANCE)).unwrap();
        let changed = |key: &str| kept.replace(&format!("\"{key}\": \""), &format!("\"{key}\": \"other "));
        for key in MAKER {
            assert!(changed(key) != kept && without_maker(&changed(key)) == without_maker(&kept), "{key}");
        }
        for key in ["title", "study", "version"] {
            assert_ne!(without_maker(&changed(key)), without_maker(&kept), "{key}");
        }
    }

    #[test]
    fn tables_are_the_same_only_if_they_are_there_and_equal() {
        let folder = |name: &str| root().join("results").join(name);
        assert!(has_same_tables(&folder("linear"), &folder("linear")));
        for (kept, new) in [("linear", "bgk"), ("linear", "nowhere"), ("nowhere", "nowhere")] {
            assert!(!has_same_tables(&folder(kept), &folder(new)), "{kept} and {new}");
        }
    }
}
