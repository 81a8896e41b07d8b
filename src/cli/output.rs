//! Where results go: standard output, or a file that appears whole or not at all.

mod atomic;
mod flushing;
pub(super) mod signals;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use lcgscope::Error;
use lcgscope::report::{Format, Report};

use super::failure::{Failure, Outcome, Result, conclude, file_error, unfinished};

pub(super) use atomic::AtomicFile;

/// The formats of a report that PARI/GP can check.
pub(super) const CHECKABLE: &[Format] = &{
    let mut formats = [Format::Gp; Format::REPORTS.len() + 1];
    (formats.split_at_mut(Format::REPORTS.len()).0).copy_from_slice(Format::REPORTS);
    formats
};

/// Files with these extensions would look damaged if they held text.
const FOREIGN_EXTENSIONS: [&str; 14] = [
    "bmp", "docx", "eps", "gif", "jpeg", "jpg", "ods", "pdf", "ps", "tif", "tiff", "webp", "xls",
    "xlsx",
];

enum Sink {
    Standard(io::Stdout),
    /// A file that is made at the first write, so that work which is killed leaves nothing behind.
    Pending(PathBuf),
    File(AtomicFile),
    /// A device or a named pipe, which cannot be replaced.
    Special(File),
}

impl Sink {
    fn at(path: &Path) -> io::Result<Self> {
        // /dev/stdout may lead to a file that the shell has opened for appending.
        let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd"]
            .iter()
            .any(|name| path.starts_with(name));
        if is_descriptor || fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return File::options().append(true).open(path).map(Self::Special);
        }
        AtomicFile::create(path).map(|_probe| Self::Pending(path.to_owned()))
    }

    fn writer(&mut self) -> io::Result<&mut dyn Write> {
        match self {
            Self::Standard(stdout) => Ok(stdout),
            Self::Pending(path) => {
                *self = Self::File(AtomicFile::create(path)?);
                self.writer()
            }
            Self::File(atomic) => Ok(atomic.file()),
            Self::Special(file) => Ok(file),
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer()?.flush()
    }
}

/// An open destination. Dropping it without [`Output::finish`] leaves an existing file as it was.
pub(super) struct Output {
    pub(super) format: Format,
    path: Option<PathBuf>,
    sink: BufWriter<Sink>,
    keeps_colour: bool,
}

impl Output {
    /// Opens the output. Do so before the work, so that a bad path costs no time. `format` is the one asked
    /// for; the default is by the file's extension, and else the first of `offered`.
    pub(super) fn open(
        path: Option<&Path>,
        format: Option<Format>,
        offered: &[Format],
    ) -> Result<Self> {
        let path = path.filter(|path| *path != Path::new("-"));
        let format = choose_format(path, format, offered)?;
        let sink = match path {
            None => Sink::Standard(io::stdout()),
            Some(path) => Sink::at(path).map_err(|cause| file_error("write", path, cause))?,
        };
        let keeps_colour = path.is_none()
            && anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
        Ok(Self {
            format,
            path: path.map(Path::to_owned),
            sink: BufWriter::with_capacity(1 << 16, sink),
            keeps_colour,
        })
    }

    /// Whether to show the steps. An HTML page has room for them, so shows them unasked.
    pub(super) fn explains(&self, asked: bool) -> bool {
        asked || self.format == Format::Html
    }

    /// The format, with colour if a terminal wants it.
    pub(super) fn styled(&self) -> Format {
        if self.keeps_colour && self.format == Format::Text {
            Format::Terminal
        } else {
            self.format
        }
    }

    pub(super) fn forgo_colour(&mut self) {
        self.keeps_colour = false;
    }

    /// Lets `write` write here, in the [`Self::styled`] format.
    pub(super) fn fill(
        &mut self,
        write: impl FnOnce(Format, &mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let written = match self.styled() {
            // This stream turns the codes into console calls where a terminal needs that.
            Format::Terminal => write(Format::Terminal, &mut anstream::stdout()),
            format => write(format, &mut self.sink),
        };
        written.map_err(|cause| failure(self.path.as_deref(), cause))
    }

    pub(super) fn text(&mut self, text: &str) -> Result<(), Failure> {
        self.fill(|_, out| out.write_all(text.as_bytes()))
    }

    /// Writes a whole file that has no colour.
    pub(super) fn whole(mut self, bytes: &[u8]) -> Result<Outcome, Failure> {
        self.forgo_colour();
        self.fill(|_, out| out.write_all(bytes))?;
        self.finish().map(|()| Outcome::Answered)
    }

    pub(super) fn flush(&mut self) -> Result<(), Failure> {
        self.sink
            .flush()
            .map_err(|cause| failure(self.path.as_deref(), cause))
    }

    pub(super) fn finish(mut self) -> Result<(), Failure> {
        self.flush()?;
        match self.sink.into_parts().0 {
            Sink::File(atomic) => atomic
                .commit()
                .map_err(|cause| failure(self.path.as_deref(), cause)),
            _ => Ok(()),
        }
    }

    /// Writes a whole report.
    pub(super) fn print(mut self, report: &dyn Report) -> Result<(), Failure> {
        match self
            .fill(|format, out| report.write(format, out))
            .and_then(|()| self.finish())
        {
            // The exit code still tells how the work fared.
            Err(Failure::PipeClosed) => Ok(()),
            written => written,
        }
    }

    /// Writes a whole report, and warns of what is unfinished in it.
    pub(super) fn report(self, report: &dyn Report) -> Result<Outcome, Failure> {
        self.print(report)?;
        Ok(conclude("", unfinished(report)))
    }
}

fn choose_format(path: Option<&Path>, asked: Option<Format>, offered: &[Format]) -> Result<Format> {
    let extension = path
        .and_then(|path| path.extension()?.to_str())
        .unwrap_or_default()
        .to_lowercase();
    let refused = match asked.or_else(|| extension.parse().ok()) {
        Some(format) if offered.contains(&format) => return Ok(format),
        Some(format) => format.to_string(),
        None if FOREIGN_EXTENSIONS.contains(&extension.as_str()) => extension,
        None => return Ok(offered[0]),
    };
    Err(
        Error::invalid(format!("this command cannot write {refused}")).hint(format!(
            "its formats are {}",
            Vec::from_iter(offered.iter().map(Format::to_string)).join(", ")
        )),
    )
}

fn failure(path: Option<&Path>, cause: io::Error) -> Failure {
    match (cause.kind(), path) {
        (io::ErrorKind::BrokenPipe, _) => Failure::PipeClosed,
        // The fault is in what was to be written.
        (io::ErrorKind::InvalidData, _) => Error::from(cause).into(),
        (_, Some(path)) => file_error("write", path, cause).into(),
        (_, None) => Error::from(cause)
            .about("cannot write to standard output")
            .into(),
    }
}
