//! What passes between the pipeline and a model: a request goes in, and an outcome comes back.

pub(crate) mod arrivals;
pub(crate) mod function;
pub(crate) mod identity;
pub(crate) mod level;
pub(crate) mod model;
pub(crate) mod outcome;
pub(crate) mod quantity;
pub(crate) mod request;
pub(crate) mod variables;
