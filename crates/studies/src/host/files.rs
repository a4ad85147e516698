//! Writing files so that none is ever seen half-written.

use super::cleanup::undisturbed;
use imex_input::{Fault, Result};
use imex_orders::stored::table::File;
use std::fs::{DirEntry, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::NamedTempFile;
use xxhash_rust::xxh3::Xxh3;

/// The folder that holds a path.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The hash of all that a reader gives.
pub(crate) fn hash_of(mut reader: impl Read) -> std::io::Result<u128> {
    let (mut hash, mut block) = (Xxh3::new(), vec![0; 1 << 18]);
    loop {
        match reader.read(&mut block)? {
            0 => return Ok(hash.digest128()),
            count => hash.update(&block[..count]),
        }
    }
}

/// A file that is still being written has this name, followed by [`RANDOM_LETTERS`].
const PARTIAL: &str = ".partial-";
const RANDOM_LETTERS: usize = 6;
/// Where a disk has no locks, a file that has not been written to for this long has lost its writer.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

/// A file that can be renamed to `path`, with the permissions of an ordinary new file. It is locked for as long as it is open.
pub(crate) fn temporary_beside(path: &Path) -> std::io::Result<NamedTempFile> {
    loop {
        let mut builder = tempfile::Builder::new();
        let builder = builder.prefix(PARTIAL).rand_bytes(RANDOM_LETTERS);
        let file = builder.make_in(folder_of(path), |path| std::fs::File::create_new(path))?;
        // Another process may have swept it away just before the lock.
        if file.as_file().lock().is_err() || file.path().exists() {
            return Ok(file);
        }
    }
}

/// Removes the half-written files that a killed process has left in a folder. Those of a living one are locked.
pub(crate) fn sweep(folder: &Path) {
    let is_partial = |entry: &DirEntry| {
        let name = entry.file_name();
        let letters = name.to_str().and_then(|name| name.strip_prefix(PARTIAL));
        letters.is_some_and(|letters| {
            letters.len() == RANDOM_LETTERS && letters.bytes().all(|c| c.is_ascii_alphanumeric())
        }) && entry.file_type().is_ok_and(|kind| kind.is_file())
    };
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten().filter(is_partial) {
        let Ok(file) = std::fs::File::options().write(true).open(entry.path()) else { continue };
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        let is_abandoned = match file.try_lock() {
            Ok(()) => true,
            Err(TryLockError::WouldBlock) => false,
            Err(TryLockError::Error(_)) => age().is_some_and(|age| age > ABANDONED_AFTER),
        };
        if is_abandoned {
            std::fs::remove_file(entry.path()).ok();
        }
    }
}

/// Makes the folder and tries it, so that a fault shows before any work is done.
pub(crate) fn prepare(folder: &Path) -> Result<()> {
    let _alive = undisturbed();
    let tried = std::fs::create_dir_all(folder).and_then(|()| temporary_beside(&folder.join("any")));
    tried.map(drop).map_err(|cause| Fault::writing(folder, cause))
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
pub(crate) fn target_of(path: &Path) -> std::io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let follow = |path: &PathBuf| Some(folder_of(path).join(std::fs::read_link(path).ok()?));
    let target = std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).last();
    target.filter(|target| !target.is_symlink()).ok_or_else(|| std::io::Error::other("its symbolic links form a loop"))
}

/// Writes every file in full before any replaces an older one, so a full disk leaves the old set whole.
///
/// This replaces whatever is there. A file in a place that the user may share goes through `ownership`.
pub(crate) fn write_all(files: impl IntoIterator<Item = (PathBuf, Vec<u8>)>) -> Result<()> {
    // Renaming onto a device, such as /dev/stdout, would replace the device.
    let (devices, files): (Vec<_>, Vec<_>) =
        files.into_iter().partition(|(path, _)| std::fs::metadata(path).is_ok_and(|existing| !existing.is_file()));
    devices
        .iter()
        .try_for_each(|(path, bytes)| std::fs::write(path, bytes).map_err(|cause| Fault::writing(path, cause)))?;
    let _alive = undisturbed();
    let mut written = Vec::new();
    for (path, bytes) in files {
        let write = || -> std::io::Result<(NamedTempFile, PathBuf)> {
            let target = target_of(&path)?;
            std::fs::create_dir_all(folder_of(&target))?;
            let mut file = temporary_beside(&target)?;
            if let Ok(old) = std::fs::metadata(&target) {
                file.as_file().set_permissions(old.permissions()).ok();
            }
            file.write_all(&bytes).and_then(|()| file.as_file().sync_data()).map(|()| (file, target))
        };
        written.push(write().map_err(|cause| Fault::writing(&path, cause))?);
    }
    written
        .into_iter()
        .try_for_each(|(file, path)| file.persist(&path).map(drop).map_err(|cause| Fault::writing(&path, cause.error)))
}

pub(crate) fn in_folder(folder: &Path, files: Vec<File>) -> Vec<(PathBuf, Vec<u8>)> {
    files.into_iter().map(|file| (folder.join(file.name), file.bytes)).collect()
}
