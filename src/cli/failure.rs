//! How a command ends: its messages on standard error, and its exit code.

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use anstyle::{AnsiColor, Style};
use textwrap::core::display_width;

use lcgscope::report::{Report, printable};
use lcgscope::{Error, ErrorKind, Mention};

pub(super) type Result<T, E = Error> = std::result::Result<T, E>;

/// How many characters of the input are shown on either side of an error's place.
const CONTEXT: usize = 44;

/// The exit code. Where several apply, the greatest in this order wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outcome {
    Answered,
    OutOfTime,
    RequirementFailed,
    BadInput,
}

impl Outcome {
    pub(super) fn code(self) -> u8 {
        match self {
            Self::Answered => 0,
            Self::RequirementFailed => 1,
            Self::BadInput => 2,
            Self::OutOfTime => 3,
        }
    }
}

/// Why a command stopped early.
#[derive(Debug)]
pub(super) enum Failure {
    Refused(Error),
    /// The reader of the output has gone, which is no error.
    PipeClosed,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

/// A file that could not be used. `verb` is "read" or "write".
pub(super) fn file_error(verb: &str, path: &Path, cause: io::Error) -> Error {
    Error::from(cause).about(&format!("cannot {verb} {}", path.display()))
}

impl Failure {
    /// Tells the user, and gives the exit code.
    pub(super) fn announce(&self) -> Outcome {
        let Self::Refused(error) = self else {
            return Outcome::Answered;
        };
        say(AnsiColor::Red, "error", error.message());
        if let Some((source, span)) = error.text().zip(error.span()) {
            let _ = writeln!(anstream::stderr(), "{}", underlined(source, span));
        }
        match error.advice() {
            Some(hint) => say(AnsiColor::Cyan, "help", hint),
            None if error.kind() == ErrorKind::OutOfTime => {
                say(AnsiColor::Cyan, "help", "give more time with --timeout")
            }
            None => {}
        }
        if error.kind() == ErrorKind::OutOfTime {
            Outcome::OutOfTime
        } else {
            Outcome::BadInput
        }
    }
}

/// The input's line, and carets under the bytes from `start` to `end` on the next.
fn underlined(source: &str, Range { start, end }: Range<usize>) -> String {
    let first = source[..start].rfind('\n').map_or(0, |at| at + 1);
    let last = source[start..]
        .find('\n')
        .map_or(source.len(), |at| start + at);
    let [before, place, after] = [
        source[first..start].trim_start(),
        &source[start..end.min(last)],
        &source[end.min(last)..last],
    ]
    .map(printable);
    let cut = before.chars().count().saturating_sub(CONTEXT);
    let before = format!(
        "{}{}",
        if cut > 0 { "..." } else { "" },
        before.chars().skip(cut).collect::<String>()
    );
    let room = 2 * CONTEXT - before.chars().count();
    let rest: String = place.chars().chain(after.chars()).take(room).collect();
    let dots = if rest.len() < place.len() + after.len() {
        "..."
    } else {
        ""
    };
    let carets = "^".repeat(display_width(&place).clamp(1, display_width(&rest).max(1)));
    format!(
        "    {before}{rest}{dots}\n    {}{carets}",
        " ".repeat(display_width(&before))
    )
}

/// Returns one of the library's messages with its options written as flags.
pub(super) fn with_flags(message: &str) -> String {
    Mention::spell_all(message, |mention| match mention {
        Mention::Command(_) => mention.to_string(),
        Mention::Subject(name) | Mention::Option(name) | Mention::Assigned(name) => match name {
            "form" => "--as".to_owned(),
            "a" | "c" | "m" => format!("-{name}"),
            _ => format!("--{}", name.replace('_', "-")),
        },
    })
}

fn say(colour: AnsiColor, label: &str, message: &str) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    let message = printable(&with_flags(message));
    let line = format!("{style}{label}:{style:#} {message}\n");
    // There is nowhere left to report a failure to write here.
    let _ = anstream::stderr().write_all(line.as_bytes());
}

/// Something went wrong, but the command goes on.
pub(super) fn complain(message: &str) {
    say(AnsiColor::Red, "error", message);
}

pub(super) fn warn(message: &str) {
    say(AnsiColor::Yellow, "warning", message);
}

pub(super) fn note(message: &str) {
    say(AnsiColor::Cyan, "note", message);
}

/// A message for standard error, with the exit code that it calls for.
pub(super) type Remark = (Outcome, String);

pub(super) fn unfinished(report: &dyn Report) -> Vec<Remark> {
    report
        .unfinished()
        .into_iter()
        .map(|message| (Outcome::OutOfTime, message))
        .collect()
}

/// Prints the remarks, each after `prefix`, and gives the exit code that they add up to.
pub(super) fn conclude(prefix: &str, remarks: Vec<Remark>) -> Outcome {
    remarks
        .into_iter()
        .fold(Outcome::Answered, |so_far, (outcome, message)| {
            let say = if outcome == Outcome::OutOfTime {
                warn
            } else {
                complain
            };
            say(&format!("{prefix}{message}"));
            so_far.max(outcome)
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn carets_stand_under_the_place() {
        assert_eq!(underlined("2³¹ + x", 8..9), "    2³¹ + x\n          ^");
        let long = "9".repeat(500);
        assert!(
            underlined(&long, 200..400)
                .lines()
                .all(|line| line.len() <= 100)
        );
    }
}
