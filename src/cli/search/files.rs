//! Reads and writes tallies, for `search` and `merge`.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use crate::cli::failure::{Failure, file_error, warn};
use crate::cli::output::{AtomicFile, Output};
use crate::error::{Error, Result};
use crate::report::search::{self as report, grouped};
use crate::search::{Tally, stored};

pub(in crate::cli) fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| {
        let length = file.metadata()?.len();
        if length > stored::MAX_BYTES {
            return Err(io::Error::other(
                "it is larger than any file that a search writes",
            ));
        }
        bytes.reserve_exact(length as usize + 1);
        file.take(stored::MAX_BYTES).read_to_end(&mut bytes)
    });
    read.map_err(|cause| file_error("read", path, &cause))?;
    Ok(bytes)
}

/// The saved work on the search that `fresh` begins, or `None` if there is no such file yet.
pub(super) fn load_checkpoint(path: &Path, fresh: &Tally) -> Result<Option<Tally>> {
    let refusal = |cause: &str| {
        Error::invalid(format!(
            "cannot resume from the checkpoint {}: {cause}",
            path.display()
        ))
        .hint("it was left untouched; name another file, or delete this one to start afresh")
    };
    match path.metadata() {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
        Ok(found) if !found.is_file() => return Err(refusal("it is not a regular file")),
        _ => {}
    }
    let saved = stored::parse_checkpoint(&read(path)?).map_err(|error| refusal(error.message()))?;
    let other_shard = (saved.shard != fresh.shard).then_some("--shard");
    match fresh.question.difference(&saved.question).or(other_shard) {
        Some(flag) => Err(refusal(&format!(
            "it is foreign: it belongs to a different search, with another {flag}"
        ))),
        None => Ok(Some(saved)),
    }
}

pub(super) fn save_checkpoint(path: &Path, tally: &Tally) -> Result<()> {
    let save = || {
        let mut atomic = AtomicFile::create(path)?;
        let mut writer = BufWriter::with_capacity(1 << 16, atomic.file());
        stored::write_checkpoint(tally, &mut writer)?;
        writer.into_inner()?;
        atomic.commit()
    };
    save().map_err(|cause| file_error("write the checkpoint", path, &cause))
}

pub(in crate::cli) fn print(tally: &Tally, mut output: Output) -> Result<(), Failure> {
    let written = match output.format.renderer() {
        Some(renderer) => {
            report::pieces(tally, output.format, renderer).try_for_each(|piece| output.text(&piece))
        }
        None => {
            let mut stream = Stream {
                output: &mut output,
                failure: None,
            };
            let written = serde_json::to_writer_pretty(&mut stream, &report::json(tally));
            debug_assert_eq!(written.is_err(), stream.failure.is_some());
            stream.failure.map_or_else(|| output.bytes(b"\n"), Err)
        }
    };
    match written.and_then(|()| output.finish()) {
        // The exit code still tells whether the search was complete.
        Err(Failure::PipeClosed) => Ok(()),
        written => written,
    }
}

pub(in crate::cli) fn warn_if_truncated(tally: &Tally) {
    if tally.is_truncated() {
        warn(&format!(
            "only the best {} of the {} found are listed, which is the limit; raise --min-score, or list each --shard",
            grouped(tally.best().len() as u64),
            grouped(tally.found())
        ));
    }
}

/// Lets the serialiser write to an [`Output`], and keeps its failure.
struct Stream<'a> {
    output: &'a mut Output,
    failure: Option<Failure>,
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.failure = self.output.bytes(bytes).err();
        self.failure
            .as_ref()
            .map_or(Ok(bytes.len()), |_| Err(io::ErrorKind::Other.into()))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
