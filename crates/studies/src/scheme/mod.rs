//! Schemes as users meet them: by name, in files, and in words.

pub(crate) mod catalogue;
pub(crate) mod design;
pub(crate) mod entry;
pub(crate) mod facts;
pub(crate) mod family;
pub(crate) mod file;
pub(crate) mod general;
mod tableau;
pub(crate) mod uniform_words;
pub(crate) mod written;
