//! Figures, in three steps: what to show (`chart`, and the modules that fill one), where to put it (`layout`), and how
//! to paint it (`ink`, `paint`, `pdf`).

mod by_epsilon;
pub mod chart;
mod colour_map;
pub(crate) mod convergence;
pub(crate) mod curves;
pub(crate) mod export;
mod font;
mod frame;
mod ink;
mod layout;
mod league;
mod legend;
mod look;
mod measures;
pub mod page;
mod paint;
mod pdf;
mod rows;
mod scaled;
mod sheet;
pub mod study;
pub mod ticks;
mod work;
