//! The library's refusals and remarks, in Python's terms.

use lcgscope::report::printable;
use lcgscope::{Error, ErrorKind, Mention};
use pyo3::PyErr;
use pyo3::exceptions::{PyTimeoutError, PyValueError};

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) fn exception(error: Error) -> PyErr {
    let error = error.spelled(in_python);
    // The command takes the line with the file's name, and Python has a keyword for it.
    let message = printable(&error.to_string()).replace(
        "as in the keyword `source` set to FILE:LINE",
        "with the keyword `line`",
    );
    match error.kind() {
        ErrorKind::OutOfTime => PyTimeoutError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

pub(crate) fn all_in_python(messages: &[String]) -> Vec<String> {
    let spelled = |text: &String| printable(&Mention::spell_all(text, in_python));
    messages.iter().map(spelled).collect()
}

/// An option is the keyword of the same name, and a command is a function.
fn in_python(mention: Mention) -> String {
    match mention {
        Mention::Subject(name) => name.to_owned(),
        Mention::Option(name) => format!("the keyword `{name}`"),
        Mention::Assigned(name) => format!("the keyword `{name}` set to"),
        Mention::Command("list") => "`lcgscope.catalogue()`".to_owned(),
        Mention::Command("generate") => "`lcgscope.stream()`".to_owned(),
        Mention::Command("help analyze") => "`help(lcgscope.Generator)`".to_owned(),
        Mention::Command(name) => format!("`lcgscope.{}()`", name.replace('-', "_")),
    }
}
