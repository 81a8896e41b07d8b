//! Reads and writes tallies, for `search` and `merge`.

use std::fs::File;
use std::io::{self, BufWriter, Read};
use std::path::Path;

use indicatif::HumanCount;
use lcgscope::Analyzer;
use lcgscope::Error;
use lcgscope::search::Tally;

use crate::cli::failure::{Result, file_error, warn};
use crate::cli::output::AtomicFile;

pub(in crate::cli) fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| {
        let length = file.metadata()?.len();
        if length > Tally::MAX_BYTES {
            return Err(io::Error::other(
                "it is larger than any file that a search writes",
            ));
        }
        bytes.reserve_exact(length as usize + 1);
        file.take(Tally::MAX_BYTES).read_to_end(&mut bytes)
    });
    read.map_err(|cause| file_error("read", path, cause))?;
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
    fresh
        .resumed(&read(path)?)
        .map(Some)
        .map_err(|error| refusal(error.message()))
}

pub(super) fn save_checkpoint(path: &Path, tally: &Tally) -> Result<()> {
    let save = || {
        let mut atomic = AtomicFile::create(path)?;
        let mut writer = BufWriter::with_capacity(1 << 16, atomic.file());
        tally.write_checkpoint(&mut writer)?;
        writer.into_inner()?;
        atomic.commit()
    };
    save().map_err(|cause| file_error("write the checkpoint", path, cause))
}

pub(in crate::cli) fn warn_of_results(tally: &Tally) {
    let fault = Analyzer::new().with_threads(1).search_warning(tally);
    fault.inspect(|text| warn(text));
    if tally.is_truncated() {
        warn(&format!(
            "only the best {} of the {} found are listed, which is the limit; raise --min-score, or list each --shard",
            HumanCount(tally.best().len() as u64),
            HumanCount(tally.found())
        ));
    }
}
