//! Asking a question, and rendering its answer.

use std::mem;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use lcgscope::report::Format;
use lcgscope::{Analyzer, Error};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{all_in_python, exception};
use crate::generator::Generator;
use crate::interrupt::interruptible;
use crate::options::{Keywords, finish, options};
use crate::questions::{self, Found};

#[pyclass(frozen, module = "lcgscope._native")]
pub(crate) struct Answer {
    found: Found,
    /// Kept for the factors that it found, which drawing the pictures needs again.
    analyzer: Mutex<Analyzer>,
    #[pyo3(get)]
    notes: Vec<String>,
    /// A sentence for each piece of work that the time did not reach.
    #[pyo3(get)]
    unfinished: Vec<String>,
}

/// Answers `question`. `sample` holds the doubles of `test_sample`, in this machine's byte order, and
/// `paths` those of `scan`.
#[pyfunction]
pub(crate) fn ask(
    py: Python,
    question: &str,
    generators: Vec<Py<Generator>>,
    keywords: Keywords,
    sample: &[u8],
    paths: Vec<PathBuf>,
) -> PyResult<Answer> {
    let generators = Vec::from_iter(generators.iter().map(|one| one.get().inner.clone()));
    let mut options = options(keywords);
    let timed = match question {
        "search" | "test" | "test_sample" => Analyzer::new().with_timeout(Duration::MAX),
        "scan" => Analyzer::new(),
        _ => Analyzer::new().with_timeout(Analyzer::DEFAULT_TIMEOUT),
    };
    let answered = interruptible(py, |cancel| {
        let analyzer = options.analyzer(timed.with_cancel(cancel))?;
        let job = questions::read(question, generators, sample, paths, &mut options)?;
        // An unknown keyword is raised below, and must not wait for the work.
        let found = options.unread().is_none().then(|| job(&analyzer));
        Ok(found.transpose()?.map(|found| (found, analyzer)))
    })?;
    let notes = finish(&options, question)?;
    let (found, analyzer) = answered.expect("every keyword was read");
    Ok(Answer {
        notes: [notes, all_in_python(&found.notes)].concat(),
        unfinished: all_in_python(&found.report.unfinished()),
        analyzer: Mutex::new(analyzer),
        found,
    })
}

#[pymethods]
impl Answer {
    fn render<'py>(&self, py: Python<'py>, format: &str) -> PyResult<Bound<'py, PyBytes>> {
        let unknown = |error: Error| exception(error.about("there is no format of this name"));
        let format: Format = format.parse().map_err(unknown)?;
        let bytes = interruptible(py, |cancel| {
            let redrawn = match &self.found.redraw {
                Some(redraw) => {
                    let mut kept = self.analyzer.lock().unwrap_or_else(PoisonError::into_inner);
                    *kept = mem::take(&mut *kept).with_cancel(cancel);
                    redraw(&kept, format)?
                }
                None => None,
            };
            let mut bytes = Vec::new();
            let report = redrawn.as_ref().unwrap_or(&self.found.report);
            report.write(format, &mut bytes)?;
            Ok(bytes)
        })?;
        Ok(PyBytes::new(py, &bytes))
    }
}
