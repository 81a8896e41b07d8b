//! What every report can do, and the one way in which most of them do it.

use std::io::{self, Write};

use super::document::Document;
use super::json::{self, Value};
use super::render::Format;
use crate::error::{Error, Result, cause_of};

/// A result that can be written out. Most also implement `serde::Serialize`, which gives their JSON.
pub trait Report {
    /// Writes the whole report to `out`.
    ///
    /// # Errors
    /// If `out` fails, or with [`io::ErrorKind::Unsupported`] if the report has no such format.
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()>;

    /// A sentence for each piece of work that the time did not reach.
    fn unfinished(&self) -> Vec<String>;

    /// Whether the time sufficed for all of the work.
    fn is_complete(&self) -> bool {
        self.unfinished().is_empty()
    }

    /// Returns the report as a string, in `format`.
    ///
    /// # Errors
    /// If the report has no such format, or if the format is PNG.
    fn render(&self, format: Format) -> Result<String, Error> {
        let mut bytes = Vec::new();
        self.write(format, &mut bytes)
            .map_err(|cause| Error::not_applicable(cause_of(&cause)))?;
        String::from_utf8(bytes).map_err(|_| Error::not_applicable(format!("{format} is not text")))
    }
}

/// A result with one document for all formats but JSON.
pub(super) trait Reportable {
    fn document(&self) -> Document;

    /// An object, without `schema`.
    fn json(&self) -> Value;

    /// Writes the PARI/GP script that checks the result.
    fn script(&self, _out: &mut dyn Write) -> io::Result<()> {
        Err(Format::Gp.refusal())
    }

    fn shortfalls(&self) -> Vec<String> {
        Vec::new()
    }
}

pub(super) fn write_document(
    document: &Document,
    format: Format,
    out: &mut dyn Write,
) -> io::Result<()> {
    let renderer = format.renderer().ok_or_else(|| format.refusal())?;
    out.write_all(renderer.document(document).as_bytes())
}

pub(super) fn write(
    report: &dyn Reportable,
    format: Format,
    out: &mut dyn Write,
) -> io::Result<()> {
    match format {
        Format::Json => out.write_all(json::document(report.json()).as_bytes()),
        Format::Gp => report.script(out),
        _ => write_document(&report.document(), format, out),
    }
}

/// Makes a [`Reportable`] type a [`Report`], and lets it be serialised.
macro_rules! reportable {
    ($type:ty) => {
        impl $crate::report::reportable::Report for $type {
            fn write(
                &self,
                format: $crate::report::render::Format,
                out: &mut dyn std::io::Write,
            ) -> std::io::Result<()> {
                $crate::report::reportable::write(self, format, out)
            }

            fn unfinished(&self) -> Vec<String> {
                self.shortfalls()
            }
        }

        $crate::report::json::serialized_by!($type, <$type>::json);
    };
}

pub(super) use reportable;
