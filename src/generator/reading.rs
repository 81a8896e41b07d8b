//! What is known about a generator that was read from code, besides its family.

use std::sync::Arc;

use num_bigint::BigInt;

use super::routine::Routine;
use crate::program::{Language, Slip, Span};

/// How the code is drawn from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    /// Bare statements. The names are those of an assignment whose result is not fed back.
    Bare { unfed: Option<[String; 2]> },
    /// One pass of a loop is a call.
    Loop,
    /// A function, with the call as the user would write it.
    Function(String),
}

/// The same text, read in another language or for another platform.
#[derive(Clone, Debug)]
pub(crate) struct OtherReading {
    /// The opening of a sentence, such as "In JavaScript".
    pub(crate) setting: String,
    /// What the text is there, or else what happens there, as the end of that sentence.
    pub(crate) outcome: Result<Arc<Routine>, String>,
    /// The reading that it differs from.
    pub(crate) usual: Arc<Routine>,
}

#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub(crate) text: Arc<str>,
    /// `None` for a formula, or a line that is read as one.
    pub(crate) language: Option<Language>,
    /// The first multiplication of the state.
    pub(crate) update: Span,
    /// The variable that is multiplied, as the code writes it.
    pub(crate) state: String,
    pub(crate) access: Access,
    /// The user's own choice of the call.
    pub(crate) call: Option<String>,
    /// The limit on the reader's work, which holds for reading a fix too.
    pub(crate) fuel: Option<u32>,
    /// `None` if a bare line is no more than its family.
    pub(crate) routine: Option<Arc<Routine>>,
    /// The program from the seed that it was read with, whether or not it has to be run.
    pub(crate) as_read: Arc<Routine>,
    /// The text of what the call returns.
    pub(crate) output: Option<String>,
    /// Why the value that the function returns is not known, as a clause.
    pub(crate) unfollowed: Option<String>,
    /// The constants that change what the code does.
    pub(crate) slips: Vec<Slip>,
    pub(crate) others: Vec<OtherReading>,
    /// a and c as they were written, if the line leaves open which type it is computed in.
    pub(crate) written: Option<[BigInt; 2]>,
    /// Whether its `%` is run as a mask, though in C it would leave negative values.
    pub(crate) drops_sign: bool,
    /// Whether the code was only run beside its generator.
    pub(crate) is_sampled: bool,
}

impl Reading {
    pub(crate) fn line(&self) -> usize {
        self.update.line(&self.text)
    }

    pub(crate) fn is_bare(&self) -> bool {
        matches!(self.access, Access::Bare { .. })
    }

    /// The text at `span` as an expression, without a `return` around it. `None` for any other statement.
    pub(crate) fn expression(&self, span: Span) -> Option<String> {
        let written = self.quote(span);
        let value = written
            .strip_prefix("return ")
            .unwrap_or(&written)
            .trim_end_matches(';');
        let is_statement = value.starts_with("if ")
            || value.starts_with("if(")
            || value.contains([';', '{'])
            || value.contains(":=");
        (!is_statement && !value.is_empty()).then(|| value.to_owned())
    }

    /// Whether the reader knows no more than the state, though the program makes other values of it.
    pub(crate) fn is_of_state_only(&self) -> bool {
        self.unfollowed.is_some() || self.access == Access::Loop && self.output.is_none()
    }

    /// The text at `span`, on one line.
    pub(crate) fn quote(&self, span: Span) -> String {
        Vec::from_iter(
            self.text
                .get(span.range())
                .unwrap_or_default()
                .split_whitespace(),
        )
        .join(" ")
    }
}

/// The error for a question about the returned values, which depend on `cause`.
pub(crate) fn unfollowed(cause: &str) -> crate::Error {
    let error = crate::Error::not_applicable(format!(
        "the value that the function returns depends on {cause}"
    ));
    error.hint(if cause.starts_with("the argument") { "give the arguments, as in the option `call` set to 'roll(6)'" } else { "choose an inner function with the option `call`, or print the state with the option `form` set to int" })
}
