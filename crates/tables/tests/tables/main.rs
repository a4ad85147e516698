//! Tables in every layout that is read, and those that are refused.

mod ambiguous;
mod containers;
mod groups;
mod layouts;
mod proof;
mod round_trips;
mod support;
mod wide;
