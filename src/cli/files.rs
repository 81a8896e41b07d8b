//! Input files, for which `-` is standard input.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use clap::Args;
use lcgscope::Error;
use lcgscope::parse::TextFile;

use super::failure::{Result, file_error};

#[derive(Args, Debug)]
pub(super) struct EncodingArgs {
    /// The file's encoding, such as windows-1251, gbk, shift_jis or euc-kr [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

impl EncodingArgs {
    /// [`open`], in this encoding.
    pub(super) fn open(&self, path: &Path, output: Option<&Path>) -> Result<TextFile<'static>> {
        let file = open(path, output)?;
        match &self.encoding {
            Some(label) => file
                .with_encoding(label)
                .map_err(|error| error.about("--encoding")),
            None => Ok(file),
        }
    }
}

/// Opens `path` for reading. It is an error if writing to `output` would destroy that file.
pub(super) fn open(path: &Path, output: Option<&Path>) -> Result<TextFile<'static>> {
    if path == Path::new("-") {
        return Ok(TextFile::new("standard input", io::stdin()));
    }
    let file = File::open(path).map_err(|cause| file_error("read", path, cause))?;
    let place = |path: &Path| fs::canonicalize(path).ok();
    if path.is_file() && output.and_then(place) == place(path) {
        return Err(
            Error::invalid("the output would replace the input file").hint("give -o another name")
        );
    }
    Ok(TextFile::new(path.display().to_string(), file))
}
