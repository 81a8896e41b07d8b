//! A generator that has been read.

use lcgscope::Error;
use lcgscope::parse::Setting;
use pyo3::prelude::*;

use crate::errors::exception;
use crate::options::{Keywords, finish, options};

#[pyclass(frozen, module = "lcgscope._native")]
pub(crate) struct Generator {
    pub(crate) inner: lcgscope::Generator,
    /// What was accepted, but perhaps not as it was meant, and the name's caveat.
    #[pyo3(get)]
    notes: Vec<String>,
}

#[pymethods]
impl Generator {
    /// Reads a generator from the keyword `text`, or else from `a`, `c` and `m`.
    #[new]
    fn new(py: Python, keywords: Keywords) -> PyResult<Self> {
        let text = keywords.get("text").cloned().flatten();
        let mut options = options(keywords);
        let read = py.detach(|| options.generator(Setting::default()));
        let inner = read.map_err(|error| exception(placed(error, text.as_deref())))?;
        options.notes.extend(inner.caveat().map(str::to_owned));
        let notes = finish(&options, if text.is_some() { "Generator" } else { "Lcg" })?;
        Ok(Self { inner, notes })
    }

    fn json(&self, py: Python) -> String {
        py.detach(|| serde_json::json!(self.inner).to_string())
    }
}

/// Says where in `text` the fault is, unless that is all of it.
fn placed(error: Error, text: Option<&str>) -> Error {
    match text.zip(error.span()) {
        Some((text, span)) if error.text() == Some(text) && span.len() < text.trim().len() => {
            let place = text[..span.start].chars().count() + 1;
            error.about(&format!("at character {place}"))
        }
        _ => error,
    }
}
