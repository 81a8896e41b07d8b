//! A call's keywords, which are the library's options as text.

use std::collections::BTreeMap;

use lcgscope::parse::Options;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::errors::all_in_python;

/// A keyword that is `None` counts as not given.
pub(crate) type Keywords = BTreeMap<String, Option<String>>;

pub(crate) fn options(keywords: Keywords) -> Options {
    let given = |(name, value): (String, Option<String>)| Some((name, value?));
    keywords.into_iter().filter_map(given).collect()
}

/// The notes on the options, or a `TypeError` if `function` did not read them all.
pub(crate) fn finish(options: &Options, function: &str) -> PyResult<Vec<String>> {
    match options.unread() {
        None => Ok(all_in_python(&options.notes)),
        Some(name) => Err(PyTypeError::new_err(format!(
            "{function}() got an unexpected keyword argument '{name}'"
        ))),
    }
}
