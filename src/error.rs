//! The one error type: what is wrong, where, and what to do instead.

use std::fmt;
use std::ops::Range;

use crate::mention::Mention;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a request was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input cannot be read, or describes no generator.
    Invalid,
    /// The input is larger than a stated limit.
    Limit,
    /// The question has no meaning for this kind of generator.
    NotApplicable,
    /// The time ran out, and there is no partial answer to give.
    OutOfTime,
}

/// A refused request. Its `Display` names the cause and any advice.
///
/// An error names no flag. [`Self::option`] gives the option at fault, and [`Self::spelled`] puts
/// the options and commands that the text names into a front end's own terms.
///
/// ```
/// use lcgscope::{ErrorKind, Generator};
///
/// let error = "lcg(a=2.5, m=16)".parse::<Generator>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Invalid);
/// assert_eq!(error.span(), Some(6..9));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
    option: Option<String>,
    place: Option<(String, Range<usize>)>,
}

impl Error {
    /// Why the request was refused.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The bytes of the parsed text that are at fault, if the error comes from parsing.
    pub fn span(&self) -> Option<Range<usize>> {
        self.place().map(|(_, span)| span.clone())
    }

    /// The text that [`Self::span`] points into.
    pub fn text(&self) -> Option<&str> {
        self.place().map(|(text, _)| text.as_str())
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            hint: None,
            option: None,
            place: None,
        }))
    }

    /// Makes an error of the kind [`ErrorKind::Invalid`], for a front end's own refusals.
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    /// The error that `what`, such as "the order", is over the limit `bound`.
    pub(crate) fn limit(what: &str, bound: impl fmt::Display) -> Self {
        Self::new(
            ErrorKind::Limit,
            format!("{what} is over the limit of {bound}"),
        )
    }

    pub(crate) fn not_applicable(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::NotApplicable, message)
    }

    /// Sets the advice: what to type or do instead.
    #[must_use]
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Points at `span` of `source`, unless the error already has a more exact place.
    pub(crate) fn at(mut self, source: &str, span: Range<usize>) -> Self {
        self.0
            .place
            .get_or_insert_with(|| (source.to_owned(), span));
        self
    }

    /// Puts `subject`, such as the name of a file or a column, before the message.
    #[must_use]
    pub fn about(mut self, subject: &str) -> Self {
        self.0.message = format!("{subject}: {}", self.0.message);
        self
    }

    #[cfg(feature = "report")]
    pub(crate) fn on_line(self, line: u64) -> Self {
        self.about(&format!("line {line}"))
    }

    /// Blames the value of the option `name`.
    #[must_use]
    pub fn of_option(mut self, name: &str) -> Self {
        self.0.option = Some(name.to_owned());
        self.about(&Mention::Subject(name).to_string())
    }

    /// The name of the option whose value is at fault, such as `min_score`.
    pub fn option(&self) -> Option<&str> {
        self.0.option.as_deref()
    }

    /// Returns this error with each [`Mention`] in its text replaced by what `spell` makes of it.
    #[must_use]
    pub fn spelled(mut self, spell: impl Fn(Mention) -> String) -> Self {
        let all = |text: &str| Mention::spell_all(text, &spell);
        let blamed = self.option().and_then(|name| {
            let cause = self
                .message()
                .strip_prefix(&Mention::Subject(name).to_string())?;
            Some(spell(Mention::Subject(name)) + &all(cause))
        });
        self.0.message = blamed.unwrap_or_else(|| all(self.message()));
        self.0.hint = self.advice().map(all);
        self
    }

    /// The cause, without the advice.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do instead, if the error has such advice.
    pub fn advice(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    pub(crate) fn place(&self) -> Option<&(String, Range<usize>)> {
        self.0.place.as_ref()
    }
}

impl From<crate::budget::OutOfTime> for Error {
    fn from(_: crate::budget::OutOfTime) -> Self {
        Self::new(ErrorKind::OutOfTime, "the time ran out")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.message())?;
        self.advice()
            .map_or(Ok(()), |hint| write!(formatter, "; {hint}"))
    }
}

impl std::error::Error for Error {}

/// The system's message, as an error of the kind [`ErrorKind::Invalid`].
#[cfg(feature = "report")]
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        error
            .downcast()
            .unwrap_or_else(|error| Self::invalid(cause_of(&error)))
    }
}

/// The system's message, without its error number or a temporary file's name.
#[cfg(feature = "report")]
pub(crate) fn cause_of(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error")
        .next()
        .unwrap_or_default()
        .to_owned()
}
