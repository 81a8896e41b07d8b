//! Reading a text file, or standard input, line by line.

use std::io::BufRead;
use std::path::Path;

use crate::error::Result;
use crate::input::distribution::LineReader;

pub(super) fn each_line(path: &Path, reader: LineReader) -> Result<()> {
    let file = std::fs::File::open(path)
        .map_err(|cause| super::failure::file_error("read", path, &cause))?;
    for (line, text) in (1..).zip(std::io::BufReader::new(file).lines()) {
        reader(
            line,
            &text.map_err(|cause| super::failure::file_error("read", path, &cause))?,
        )?;
    }
    Ok(())
}
