//! Telling whether two runs are the same one.

use std::hash::Hash;
use xxhash_rust::xxh3::Xxh3;

/// The hash of all that determines a run's result, apart from the build of this program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key(u128);

impl Key {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        u128::from_str_radix(text, 16).ok().map(Self)
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{:032x}", self.0)
    }
}

/// The settings that a result depends on, stated one by one.
pub(crate) struct Identity(Xxh3);

impl Identity {
    pub(crate) fn of(model: &str) -> Self {
        Self(Xxh3::new()).with(model)
    }

    pub(crate) fn with(mut self, setting: impl Hash) -> Self {
        setting.hash(&mut self.0);
        self
    }

    pub(crate) fn with_numbers(self, numbers: impl IntoIterator<Item = f64>) -> Self {
        self.with(Vec::from_iter(numbers.into_iter().map(f64::to_bits)))
    }

    pub(crate) fn key(self) -> Key {
        Key(self.0.digest128())
    }
}
