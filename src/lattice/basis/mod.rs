//! A reduced basis that grows a dimension at a time: in `f64` where it fits, else in big integers.

pub(super) mod big;
pub(super) mod double;
pub(super) mod either;
mod floating;
mod wide;
