//! The reader of code: a line, a formula, a function or a whole file, as the generator that it computes.
//!
//! ```text
//! text -> lexer -> preprocessor -> parser -> outline -> lower -> search -> Routine
//!      '-> formula -------------------------^
//! ```
//!
//! Code is only ever interpreted. `docs/methods/reader.md` describes the stages.

mod assumptions;
mod attempt;
mod caveats;
mod detect;
mod dialect;
mod formula;
mod lexer;
mod line;
mod listed;
mod literal;
mod lower;
mod mask;
mod outline;
mod parser;
mod platforms;
mod preprocessor;
mod read;
mod refusal;
#[cfg(feature = "report")]
mod repair;
mod rules;
mod search;
mod seeding;
mod sign;
#[cfg(feature = "scan")]
pub(crate) mod survey;
mod syntax;
#[cfg(test)]
mod tests;

pub(crate) use detect::is_code;
#[cfg(feature = "report")]
pub(crate) use detect::starts_with_generator;
pub(crate) use listed::parameters;
pub(crate) use read::read;
#[cfg(feature = "report")]
pub(crate) use repair::{Goal, repair};
pub(crate) use search::Request;
