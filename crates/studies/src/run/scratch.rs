//! Runs that are kept only until the process ends. The first stay in memory, and the rest go through files.

use super::store::{Store, Stored};
use crate::host::cleanup::TemporaryFolder;
use crate::interface::identity::Key;
use imex_input::Result;
use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A small run takes less time than its file. Large solutions must not fill the memory.
const MEMORY_BYTES: usize = 16 << 20;

#[derive(Default)]
struct Entries {
    /// `None` for one that is in a file.
    bodies: HashMap<Key, Option<Vec<u8>>>,
    bytes: usize,
}

pub(super) struct Scratch {
    folder: TemporaryFolder,
    entries: Mutex<Entries>,
}

impl Scratch {
    pub(super) fn new() -> Result<Self> {
        Ok(Self { folder: TemporaryFolder::new()?, entries: Mutex::default() })
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn load(&self, key: Key) -> Option<Stored> {
        let body = self.entries().bodies.get(&key)?.clone();
        body.map_or_else(|| Store::scratch(self.folder.path()).load(key), |body| postcard::from_bytes(&body).ok())
    }

    pub(super) fn save(&self, key: Key, stored: &Stored) -> Result<()> {
        let room = MEMORY_BYTES.saturating_sub(self.entries().bytes);
        let fits = postcard::experimental::serialized_size(stored).is_ok_and(|bytes| bytes <= room);
        let body = fits.then(|| postcard::to_stdvec(stored).ok()).flatten();
        if body.is_none() {
            Store::scratch(self.folder.path()).save(key, stored)?;
        }
        let entries = &mut self.entries();
        entries.bytes += body.as_ref().map_or(0, Vec::len);
        entries.bodies.insert(key, body);
        Ok(())
    }
}
