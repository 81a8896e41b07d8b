//! Results into words: one document model, a renderer a format, and JSON.

pub(crate) mod catalogue;
pub(crate) mod document;
pub(crate) mod empirical;
pub(crate) mod histogram;
pub(crate) mod json;
pub(crate) mod moduli;
pub(crate) mod numbers;
pub(crate) mod plot;
pub(crate) mod render;
pub(crate) mod search;
pub(crate) mod title;
