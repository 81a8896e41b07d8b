//! `lcgscope._native`: keywords come in as text, and results go out as JSON. The Python half gives
//! both their types.

mod answer;
mod errors;
mod generator;
mod interrupt;
mod options;
mod questions;
mod stream;

use pyo3::pymodule;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::{self, Write};
    use std::process::ExitCode;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        answer::{Answer, ask},
        generator::{Generator, source},
        stream::Stream,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and gives its exit code. It may end the process instead.
    #[pyfunction]
    fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
        let code = py.detach(|| lcgscope::cli::run(arguments));
        // Rust's runtime does this when `main` returns, and the reader may have gone.
        let _ = io::stdout().flush();
        (0..u8::MAX)
            .find(|&number| ExitCode::from(number) == code)
            .unwrap_or(u8::MAX)
    }
}
