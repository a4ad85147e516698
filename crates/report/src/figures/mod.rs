//! Figures, in three steps: what to show (`chart`, and the modules that fill one), where to put it (`layout`), and how
//! to paint it (`ink`, `paint`).

pub mod chart;
mod colour_map;
pub(crate) mod convergence;
mod curves;
mod frame;
mod ink;
mod layout;
mod league;
mod measures;
pub mod page;
mod paint;
mod scaled;
pub mod study;
pub mod ticks;
mod work;
