//! The tables of a results folder.

mod parquet;
pub mod read;
pub mod table;
pub mod write;
