//! One call of a user's function as typed steps, the same for every language.
//!
//! Every wrap, rounding and shift is explicit, and there are no jumps: a branch is a `Select`. The
//! [`interpreter`] defines what the steps mean, and [`affine`] proves facts about them.

pub(crate) mod affine;
#[cfg(any(test, fuzzing))]
pub(crate) mod check;
mod interpreter;
mod language;
mod linear;
mod machine;
mod number;
mod step;
#[cfg(test)]
mod tests;

pub(crate) use interpreter::{apply, exact};
pub use language::Language;
pub(crate) use linear::{Interval, Linear};
pub(crate) use machine::Machine;
pub(crate) use number::{Excess, Kind, Number};
pub(crate) use step::{Op, Program, Slip, SlipCause, Span, Step, Variable};
