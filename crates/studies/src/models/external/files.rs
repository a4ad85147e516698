//! The files that an external solver's results depend on, and whether they have changed.

use crate::host::files::hash_of;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

/// Inside a longer word, such as a shell's command line, a name with one of these ends is a program.
const SCRIPTS: [&str; 7] = ["py", "jl", "m", "r", "sh", "js", "pl"];

/// What any write to a file changes.
#[derive(PartialEq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    /// When its inode last changed, which no program can set back.
    changed: [i64; 2],
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let data = std::fs::metadata(path).ok().filter(|data| data.is_file())?;
        #[cfg(unix)]
        let changed = [std::os::unix::fs::MetadataExt::ctime(&data), std::os::unix::fs::MetadataExt::ctime_nsec(&data)];
        #[cfg(not(unix))]
        let changed = [0; 2];
        Some(Self { length: data.len(), modified: data.modified().ok(), changed })
    }
}

/// What tells one version of a file from another, on any machine.
#[derive(Clone, Copy, Hash)]
pub(super) enum Version {
    Contents(u128),
    Stamp { length: u64, modified: Option<SystemTime> },
}

/// A file as it was when this process first looked at it.
pub(super) struct Seen {
    pub(super) path: PathBuf,
    pub(super) version: Version,
    stamp: Stamp,
}

impl Seen {
    /// `None` if there is no such file.
    pub(super) fn new(path: PathBuf) -> Option<Self> {
        let stamp = Stamp::of(&path)?;
        // A program may be allowed to run and not to be read. Its stamp then stands for it.
        let by_stamp = |_| Version::Stamp { length: stamp.length, modified: stamp.modified };
        let version = std::fs::File::open(&path).and_then(hash_of).map_or_else(by_stamp, Version::Contents);
        Some(Self { version, path, stamp })
    }

    pub(super) fn has_changed(&self) -> bool {
        Stamp::of(&self.path).as_ref() != Some(&self.stamp)
    }
}

/// Finds the files that a command names. Each name is looked up once, so a run keeps its key in this process.
pub(super) struct Files {
    folder: PathBuf,
    seen: Mutex<HashMap<Word, Option<Arc<Seen>>>>,
}

/// A name, and where it stands in the command.
type Word = (String, Role);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    /// The first word.
    Program,
    /// A later word, or what follows `=` in one.
    Argument,
    /// One of several names in a word. A file that a shell command writes to must not count.
    Piece,
}

fn is_executable(path: &Path) -> bool {
    #[cfg(unix)]
    let may_run = |data: std::fs::Metadata| std::os::unix::fs::MetadataExt::mode(&data) & 0o111 != 0;
    #[cfg(not(unix))]
    let may_run = |_| true;
    path.is_file() && std::fs::metadata(path).is_ok_and(may_run)
}

impl Files {
    pub(super) fn new(folder: PathBuf) -> Self {
        Self { folder, seen: Mutex::default() }
    }

    /// The file that runs for this name: one in the study's folder if the name is a path, and else one on the PATH.
    pub(super) fn program(&self, name: &str) -> Option<PathBuf> {
        let folders = match Path::new(name).components().count() {
            0 | 1 => std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect(),
            _ => vec![PathBuf::new()],
        };
        let paths = folders.iter().map(|folder| self.folder.join(folder).join(name));
        let found: Vec<PathBuf> = paths
            .flat_map(|path| [path.clone(), path.with_added_extension(std::env::consts::EXE_EXTENSION)])
            .filter(|path| path.is_file())
            .collect();
        found.iter().find(|path| is_executable(path)).or(found.first()).cloned()
    }

    fn find(&self, name: &str, role: Role) -> Option<PathBuf> {
        let local = Some(self.folder.join(name)).filter(|path| path.is_file());
        let is_script =
            |path: &Path| SCRIPTS.iter().any(|end| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(end)));
        match role {
            Role::Program => self.program(name),
            // As in `mpirun -n 4 solver`, or `python3 -m solver`.
            Role::Argument => {
                local.or_else(|| self.program(name)).or_else(|| self.find(&format!("{name}.py"), Role::Piece))
            }
            Role::Piece => local.filter(|path| is_executable(path) || is_script(path)),
        }
    }

    /// The program of a command, and the files that its other words name.
    pub(super) fn named_in(&self, words: &[String]) -> Vec<Arc<Seen>> {
        let mut names = vec![(words[0].as_str(), Role::Program)];
        for word in &words[1..] {
            names.push((word, Role::Argument));
            if word.contains(char::is_whitespace) {
                let pieces = word.split(|c: char| c.is_whitespace() || "\"';()&|".contains(c));
                names.extend(pieces.map(|piece| (piece, Role::Piece)));
            } else {
                names.extend(word.split_once('=').map(|(_, value)| (value, Role::Argument)));
            }
        }
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        let look = |(name, role): (&str, Role)| {
            let first_look = || Seen::new(self.find(name, role)?).map(Arc::new);
            seen.entry((name.to_owned(), role)).or_insert_with(first_look).clone()
        };
        names.into_iter().filter(|(name, _)| !name.is_empty()).filter_map(look).collect()
    }
}
