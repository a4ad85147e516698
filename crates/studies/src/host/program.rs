//! This program: the file that holds its code, and how to start it again.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Result, Seek};
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

/// Set if the running executable is an interpreter, which has loaded us as a library.
static LOADED: OnceLock<Library> = OnceLock::new();

struct Library {
    /// It is kept open, since an upgrade may replace the file while we run. `None` if it cannot be read.
    code: Option<Mutex<File>>,
    launcher: Vec<OsString>,
}

/// Says that our code is in this file, and that the `launcher` starts the `studies` command.
pub fn loaded_from(file: &Path, launcher: Vec<OsString>) {
    LOADED.get_or_init(|| Library { code: File::open(file).ok().map(Mutex::new), launcher });
}

/// Hands the file with the running code to `read`.
pub(crate) fn with_code<T>(read: impl FnOnce(&File) -> Result<T>) -> Result<T> {
    let Some(library) = LOADED.get() else {
        // On Linux this is still the running program after a new build has replaced its file.
        return read(&File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?))?);
    };
    let mut file =
        library.code.as_ref().ok_or(std::io::ErrorKind::NotFound)?.lock().unwrap_or_else(PoisonError::into_inner);
    file.rewind()?;
    read(&file)
}

/// The words that start the `studies` command.
pub(crate) fn launcher() -> Result<Vec<OsString>> {
    LOADED.get().map_or_else(|| Ok(vec![std::env::current_exe()?.into()]), |library| Ok(library.launcher.clone()))
}
