//! Keeps a second search away from a checkpoint that is in use.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use lcgscope::Error;

use crate::cli::failure::Result;

/// A lock on a hidden file beside a checkpoint, since each save replaces the checkpoint itself. The
/// system releases the lock however the process ends, so a file that is left behind does no harm.
pub(super) struct Lock {
    path: PathBuf,
    file: File,
}

impl Lock {
    /// `None` where no lock can be had, as on a file system without locks. An error if another process
    /// holds it.
    pub(super) fn take(checkpoint: &Path) -> Result<Option<Self>> {
        let target = fs::canonicalize(checkpoint).unwrap_or_else(|_| checkpoint.to_owned());
        let name = target.file_name().unwrap_or_default().to_string_lossy();
        let path = target.with_file_name(format!(".{name}.lcgscope-lock"));
        let Ok(file) = File::options().append(true).create(true).open(&path) else {
            return Ok(None);
        };
        match file.try_lock() {
            Ok(()) if is_at(&file, &path) => Ok(Some(Self { path, file })),
            // The last holder removed the file after it was opened here.
            Ok(()) => Self::take(checkpoint),
            Err(TryLockError::WouldBlock) => Err(Error::invalid(format!(
                "another search is using the checkpoint {}",
                checkpoint.display()
            ))
            .hint("wait for it to end, or name another file")),
            Err(TryLockError::Error(_)) => {
                let _ = fs::remove_file(path);
                Ok(None)
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // The file goes first, or another search could lock it and then lose it.
        let _ = fs::remove_file(&self.path);
        let _ = self.file.unlock();
    }
}

/// Whether `path` still names `file`. Elsewhere than on Unix, an open file keeps its name.
fn is_at(file: &File, path: &Path) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        let inode = |found: std::io::Result<fs::Metadata>| found.map(|found| found.ino()).ok();
        inode(file.metadata()) == inode(fs::metadata(path))
    }
    #[cfg(not(unix))]
    (file.metadata().is_ok() && path.exists())
}
