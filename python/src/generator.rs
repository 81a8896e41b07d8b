//! A generator that has been read.

use lcgscope::parse::{self, Setting, TextFile};
use lcgscope::{Error, Language};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::options::{Keywords, finish, options};

#[pyclass(frozen, module = "lcgscope._native")]
pub(crate) struct Generator {
    pub(crate) inner: lcgscope::Generator,
    /// What was accepted, but perhaps not as it was meant, and the name's caveat.
    #[pyo3(get)]
    notes: Vec<String>,
    /// What it was read from.
    #[pyo3(get)]
    keywords: Keywords,
}

#[pymethods]
impl Generator {
    /// Reads a generator from the keyword `text`, or else from `a`, `c` and `m`.
    #[new]
    fn new(py: Python, keywords: Keywords) -> PyResult<Self> {
        let text = keywords.get("text").cloned().flatten();
        let mut options = options(keywords.clone());
        let read = py.detach(|| options.generator(Setting::default()));
        let inner = read.map_err(|error| exception(placed(error, text.as_deref())))?;
        options.notes.extend(inner.caveat().map(str::to_owned));
        let notes = finish(&options, if text.is_some() { "Generator" } else { "Lcg" })?;
        Ok(Self {
            inner,
            notes,
            keywords,
        })
    }

    fn json(&self, py: Python) -> String {
        py.detach(|| serde_json::json!(self.inner).to_string())
    }
}

/// The text of a file of code, and the language of its extension.
#[pyfunction]
pub(crate) fn source(name: &str, bytes: &[u8]) -> PyResult<(String, Option<String>)> {
    let text = parse::source(TextFile::new(name, bytes)).map_err(exception)?;
    Ok((
        text,
        Language::of_file(name).map(|language| language.to_string()),
    ))
}

/// Says where in `text` the fault is, unless that is all of it or the message names its line.
fn placed(error: Error, text: Option<&str>) -> Error {
    match text.zip(error.span()) {
        _ if error.message().starts_with("line ") => error,
        Some((text, span)) if error.text() == Some(text) && span.len() < text.trim().len() => {
            let before = &text[..span.start];
            error.about(&match text.trim().contains('\n') {
                true => format!("line {}", before.split('\n').count()),
                false => format!("at character {}", before.chars().count() + 1),
            })
        }
        _ => error,
    }
}
