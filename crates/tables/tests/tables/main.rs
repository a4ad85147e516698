//! Tables in every layout that is read, and those that are refused.

mod ambiguous;
mod groups;
mod layouts;
mod round_trips;
mod support;
mod wide;
