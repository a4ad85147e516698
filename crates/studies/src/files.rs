//! Writing files so that none is ever seen half-written.

use crate::fault::{Fault, Result};
use std::io::Write;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A name and the bytes that belong under it.
pub(crate) type File = (String, Vec<u8>);

/// The folder that holds a path.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A file that can be renamed to `path`, with the permissions of an ordinary new file.
pub(crate) fn temporary_beside(path: &Path) -> std::io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".partial-").make_in(folder_of(path), |path| std::fs::File::create_new(path))
}

/// Makes the folder and tries it, so that a fault shows before any work is done.
pub(crate) fn prepare(folder: &Path) -> Result<()> {
    let tried = std::fs::create_dir_all(folder).and_then(|()| temporary_beside(&folder.join("any")));
    tried.map(drop).map_err(|cause| Fault::writing(folder, cause))
}

/// Writes every file in full before any replaces an older one, so a full disk leaves the old set whole.
pub(crate) fn write_all(files: impl IntoIterator<Item = (PathBuf, Vec<u8>)>) -> Result<()> {
    let mut written = Vec::new();
    for (path, bytes) in files {
        let write = || -> std::io::Result<NamedTempFile> {
            std::fs::create_dir_all(folder_of(&path))?;
            let mut file = temporary_beside(&path)?;
            file.write_all(&bytes).and_then(|()| file.as_file().sync_data()).map(|()| file)
        };
        // Renaming onto a device, such as /dev/stdout, would replace the device.
        if std::fs::metadata(&path).is_ok_and(|existing| !existing.is_file()) {
            std::fs::write(&path, &bytes).map_err(|cause| Fault::writing(&path, cause))?;
        } else {
            written.push((write().map_err(|cause| Fault::writing(&path, cause))?, path));
        }
    }
    written
        .into_iter()
        .try_for_each(|(file, path)| file.persist(&path).map(drop).map_err(|cause| Fault::writing(&path, cause)))
}

pub(crate) fn write_into(folder: &Path, files: Vec<File>) -> Result<()> {
    write_all(files.into_iter().map(|(name, bytes)| (folder.join(name), bytes)))
}
