//! Telling our files from the user's, so that only ours are ever replaced or removed.
//!
//! Each folder that we write to has a ledger with the hash of every file written there. A file that is not in it, or
//! has been edited since, is the user's.

use super::files::{self, folder_of, hash_of};
use imex_input::{Fault, Result};
use imex_orders::stored::table::File;
use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

const LEDGER: &str = ".studies-written";

pub(crate) struct Owned {
    folder: PathBuf,
    /// The lines of the ledger.
    entries: BTreeSet<String>,
    /// Names that are ours whatever they hold.
    vouched: Vec<String>,
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn entry(hash: u128, name: &str) -> String {
    format!("{hash:032x} {}", name.escape_debug())
}

impl Owned {
    pub(crate) fn in_folder(folder: &Path) -> Self {
        let ledger = std::fs::read(folder.join(LEDGER)).unwrap_or_default();
        let entries = String::from_utf8_lossy(&ledger).lines().map(str::to_owned).collect();
        Self { folder: folder.to_owned(), entries, vouched: Vec::new() }
    }

    /// Takes these names for ours, unless the ledger knows `list`, the file that names them, and so knows better.
    /// It does not in a folder that came through git, or from a release that kept no ledger.
    pub(crate) fn trusting(self, list: &str, names: Vec<String>) -> Self {
        if self.is_in_ledger(list) { self } else { Self { vouched: [names, vec![list.to_owned()]].concat(), ..self } }
    }

    fn current_entry(&self, name: &str) -> Option<String> {
        Some(entry(std::fs::File::open(self.folder.join(name)).and_then(hash_of).ok()?, name))
    }

    fn is_in_ledger(&self, name: &str) -> bool {
        self.current_entry(name).is_some_and(|entry| self.entries.contains(&entry))
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.folder.join(name).is_file()
            && (self.vouched.iter().any(|vouched| vouched == name) || self.is_in_ledger(name))
    }

    /// Refuses if writing one of these names would lose something of the user's.
    pub(crate) fn check<S: AsRef<str>>(&self, names: impl IntoIterator<Item = S>) -> Result<()> {
        // An empty file holds nothing to lose, and a device is written to, not replaced.
        let is_foreign = |name: &S| {
            let data = std::fs::metadata(self.folder.join(name.as_ref()));
            data.is_ok_and(|data| data.is_dir() || (data.is_file() && data.len() > 0 && !self.has(name.as_ref())))
        };
        let foreign =
            names.into_iter().filter(is_foreign).map(|name| self.folder.join(name.as_ref()).display().to_string());
        match Vec::from_iter(BTreeSet::from_iter(foreign)).join(", ") {
            paths if paths.is_empty() => Ok(()),
            paths => Err(Fault::Input(format!(
                "{paths}: would be replaced, but `studies` did not write this, or it has been edited since; move or \
                 delete it, or give another --out"
            ))),
        }
    }

    /// Enters files before they are written, so that a kill in between leaves none that seems foreign.
    /// Appending lets several processes share the folder.
    fn enter<'a>(&mut self, files: impl Iterator<Item = (String, &'a [u8])>) -> Result<()> {
        let entries = files.map(|(name, bytes)| entry(xxhash_rust::xxh3::xxh3_128(bytes), &name));
        let lines: String =
            entries.filter(|entry| self.entries.insert(entry.clone())).map(|entry| entry + "\n").collect();
        let path = self.folder.join(LEDGER);
        let append = || {
            std::fs::create_dir_all(&self.folder)?;
            std::fs::File::options().create(true).append(true).open(&path)?.write_all(lines.as_bytes())
        };
        if lines.is_empty() { Ok(()) } else { append().map_err(|cause| Fault::writing(&path, cause)) }
    }

    /// Writes the files, and removes those of the `stale` names that are ours. `kept` names stay as they are.
    pub(crate) fn replace(mut self, files: Vec<File>, stale: &[&String], kept: &[&String]) -> Result<()> {
        self.check(files.iter().map(|file| &file.name))?;
        files::sweep(&self.folder);
        // What only a list has vouched for is entered now, while it still does.
        let vouched: Vec<String> =
            kept.iter().filter(|name| self.has(name)).filter_map(|name| self.current_entry(name)).collect();
        self.enter(files.iter().map(|file| (file.name.clone(), &file.bytes[..])))?;
        files::write_all(files::in_folder(&self.folder, files))?;
        // A link is the user's, even if it leads to a file of ours.
        for name in stale.iter().filter(|name| self.has(name) && !self.folder.join(name).is_symlink()) {
            std::fs::remove_file(self.folder.join(name)).ok();
        }
        let is_current = |line: &&String| {
            line.split_once(' ')
                .is_some_and(|(_, name)| name.contains('\\') || self.current_entry(name).as_ref() == Some(line))
        };
        let lines: BTreeSet<&String> = self.entries.iter().filter(is_current).chain(&vouched).collect();
        files::write_all([(
            self.folder.join(LEDGER),
            lines.into_iter().flat_map(|line| line.bytes().chain(*b"\n")).collect(),
        )])
    }
}

/// Refuses if one of these paths is a file of the user's.
pub(crate) fn check<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    paths.into_iter().try_for_each(|path| Owned::in_folder(folder_of(path)).check([name_of(path)]))
}

/// Writes files that belong to no results folder, unless one would replace a file of the user's.
pub(crate) fn write_all(files: Vec<(PathBuf, Vec<u8>)>) -> Result<()> {
    check(files.iter().map(|(path, _)| path))?;
    for (path, bytes) in files.iter().filter(|(path, _)| path.is_file() || !path.exists()) {
        Owned::in_folder(folder_of(path)).enter([(name_of(path), &bytes[..])].into_iter())?;
    }
    files::write_all(files)
}
