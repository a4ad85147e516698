//! Writing results folders, and the figures and LaTeX that need a scheme or a solution.

pub(crate) mod code;
pub(crate) mod folder;
pub(crate) mod index;
pub(crate) mod loss_figure;
pub(crate) mod profile_figure;
pub(crate) mod stability_figure;
pub(crate) mod tableau;
