//! Finished runs on disk, one file each.
//!
//! A file is written under another name and then renamed, and ends with a checksum, so a reader finds a whole
//! entry or none. It is a cache: a new build starts afresh, so its format needs no version.
//!
//! The format is postcard, which keeps every bit of a number, infinite ones too.

use crate::host::cleanup::undisturbed;
use crate::host::files::{hash_of, sweep, temporary_beside};
use crate::host::machine::Machine;
use crate::host::program;
use crate::interface::identity::Key;
use crate::interface::outcome::Outcome;
use imex_input::{Fault, Result};
use serde::{Deserialize, Serialize};
use std::io::Write;
use std::path::{Component, Path, PathBuf};
use xxhash_rust::xxh3::Xxh3;

#[derive(Serialize, Deserialize)]
pub(super) struct Stored {
    pub(super) outcome: Outcome,
    pub(super) source: Source,
}

/// What made a run.
#[derive(PartialEq, Serialize, Deserialize)]
pub(super) enum Source {
    ThisProgram(Machine),
    /// A command, in this folder as seen from the store.
    Command {
        folder: Option<String>,
    },
}

pub(crate) struct Store {
    folder: PathBuf,
    /// The hash of the running program, which is part of every name.
    build: u64,
}

fn build_hash() -> std::io::Result<u64> {
    Ok(program::with_code(|code| hash_of(code))? as u64)
}

impl Store {
    /// A store that outlives this process. The folder is made when the first entry is saved.
    pub(crate) fn lasting(folder: &Path) -> Result<Self> {
        let build = build_hash().map_err(|cause| {
            Fault::Environment(format!("this program cannot read itself to tell its build: {cause}; run with --fresh"))
        })?;
        sweep(folder);
        Ok(Self { folder: folder.to_owned(), build })
    }

    /// One whose entries do not depend on the build.
    pub(crate) fn scratch(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), build: 0 }
    }

    /// The same build's entries in another folder.
    pub(crate) fn at(&self, folder: &Path) -> Self {
        Self { folder: folder.to_owned(), build: self.build }
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// The path from the store to a folder. It stays the same when a project is moved with its results.
    pub(crate) fn way_to(&self, folder: &Path) -> String {
        // The store itself may not exist yet.
        let resolved = |path: &Path| {
            let path = std::path::absolute(path).unwrap_or(path.to_owned());
            let through = |start: &Path| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?));
            path.ancestors().find_map(through).unwrap_or(path.clone())
        };
        let [from, to] = [resolved(&self.folder), resolved(folder)];
        let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
        let up = from.components().skip(shared).map(|_| Component::ParentDir);
        up.chain(to.components().skip(shared)).collect::<PathBuf>().display().to_string()
    }

    fn name(&self, key: Key) -> String {
        format!("{:016x}-{key}.run", self.build)
    }

    /// The name is part of the checksum, so that an entry under another's name counts as damaged.
    fn checksum(&self, key: Key) -> Xxh3 {
        let mut hash = Xxh3::new();
        hash.update(self.name(key).as_bytes());
        hash
    }

    /// Removes the entries of other builds, which this one can never use.
    pub(crate) fn prune(&self) {
        let own = format!("{:016x}-", self.build);
        for entry in std::fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let parts = name.strip_suffix(".run").and_then(|stem| stem.split_once('-'));
            let is_hash =
                |part: &str, length: usize| part.len() == length && part.bytes().all(|byte| byte.is_ascii_hexdigit());
            if parts.is_some_and(|(build, key)| is_hash(build, 16) && is_hash(key, 32)) && !name.starts_with(&own) {
                std::fs::remove_file(entry.path()).ok();
            }
        }
    }

    /// Lists the folder, which makes an NFS client forget that it has seen entries missing.
    pub(crate) fn refresh(&self) {
        std::fs::read_dir(&self.folder).into_iter().flatten().for_each(drop);
    }

    /// `None` if the entry is missing or damaged.
    pub(super) fn load(&self, key: Key) -> Option<Stored> {
        postcard::from_bytes(&self.load_bytes(key)?).ok()
    }

    pub(crate) fn load_bytes(&self, key: Key) -> Option<Vec<u8>> {
        let mut body = std::fs::read(self.folder.join(self.name(key))).ok()?;
        let checksum = body.split_off(body.len().checked_sub(size_of::<u128>())?);
        let mut hash = self.checksum(key);
        hash.update(&body);
        (checksum == hash.digest128().to_le_bytes()).then_some(body)
    }

    pub(super) fn save(&self, key: Key, stored: &Stored) -> Result<()> {
        let unwritten = |cause| Fault::writing(&self.folder.join(self.name(key)), std::io::Error::other(cause));
        self.save_bytes(key, &postcard::to_stdvec(stored).map_err(unwritten)?)
    }

    pub(crate) fn save_bytes(&self, key: Key, body: &[u8]) -> Result<()> {
        let path = self.folder.join(self.name(key));
        let write = || -> std::io::Result<()> {
            std::fs::create_dir_all(&self.folder)?;
            let mut hash = self.checksum(key);
            hash.update(body);
            let mut file = temporary_beside(&path)?;
            file.write_all(body)?;
            file.write_all(&hash.digest128().to_le_bytes())?;
            file.persist(&path)?;
            Ok(())
        };
        let _alive = undisturbed();
        write().map_err(|cause| Fault::writing(&path, cause))
    }
}
