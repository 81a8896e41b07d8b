//! The sections of an analysis, one a file.

pub(super) mod correlation;
pub(super) mod cycles;
pub(super) mod generator;
pub(super) mod period;
pub(crate) mod projections;
pub(crate) mod root;
pub(super) mod spectral;
