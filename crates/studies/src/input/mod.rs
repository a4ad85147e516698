//! Files as people save them.

pub(crate) mod delimited;
pub(crate) mod encoding;
pub(crate) mod error_table;
pub(crate) mod npy;
#[cfg(test)]
mod properties;
pub(crate) mod section;
pub(crate) mod yaml;
