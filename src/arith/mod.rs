//! Number theory. Nothing here knows what a generator is.

pub(crate) mod factor;
pub(crate) mod modular;
pub(crate) mod prime;
pub(crate) mod scan;
