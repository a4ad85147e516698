//! The machine that the program runs on: its files, processes, memory and terminal.

pub(crate) mod cleanup;
mod family;
pub(crate) mod files;
pub(crate) mod machine;
pub(crate) mod memory;
pub(crate) mod ownership;
pub(crate) mod program;
pub(crate) mod pulse;
pub(crate) mod stop;
pub(crate) mod terminal;
