//! Files as people save them: in any usual encoding, with titles, fences and odd separators.

use std::io::Read;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use web_time::Instant;

use crate::empirical::Sample;
use crate::error::{Error, Result};
use crate::generator::{Arithmetic, Notes};
use crate::input::reals;
use crate::input::table::{Defaults, Lines, Row, Table, TextLine, encoding};
use crate::limits::MAX_CODE_BYTES;
use crate::stream::variate::Distribution;

/// A file to read. Its encoding is detected unless you state it.
pub struct TextFile<'a> {
    name: String,
    source: Box<dyn Read + 'a>,
    encoding: Option<&'static encoding_rs::Encoding>,
    deadline: Option<Instant>,
    on_skip: fn(String),
    kept: Vec<String>,
}

impl<'a> TextFile<'a> {
    /// Wraps `source` as a file. Errors and reports call the file `name`.
    pub fn new(name: impl Into<String>, source: impl Read + 'a) -> Self {
        Self {
            name: name.into(),
            source: Box::new(source),
            encoding: None,
            deadline: None,
            on_skip: drop,
            kept: Vec::new(),
        }
    }

    /// States the file's encoding, such as `windows-1251` or `gbk`.
    ///
    /// # Errors
    /// If there is no such encoding.
    pub fn with_encoding(self, label: &str) -> Result<Self, Error> {
        Ok(Self {
            encoding: Some(encoding::named(label)?),
            ..self
        })
    }

    /// Makes reading a long file fail with [`ErrorKind::OutOfTime`](crate::ErrorKind::OutOfTime) once
    /// `deadline` has passed.
    #[must_use]
    pub fn with_deadline(self, deadline: Instant) -> Self {
        Self {
            deadline: Some(deadline),
            ..self
        }
    }

    /// Makes [`table`] call `listener` with a note on each line that it leaves out although the line
    /// holds text, such as a row of totals.
    #[must_use]
    pub fn on_skip(self, listener: fn(String)) -> Self {
        Self {
            on_skip: listener,
            ..self
        }
    }

    /// Makes [`table`] copy the columns with these titles into each [`Row::kept`], in this order.
    #[must_use]
    pub fn keeping(self, titles: &[String]) -> Self {
        Self {
            kept: titles.to_vec(),
            ..self
        }
    }

    /// The name that the file was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    fn lines(self) -> Result<Lines<Box<dyn Read + 'a>>> {
        let mut lines = Lines::new(self.source, self.encoding)?;
        lines.deadline = self.deadline;
        Ok(lines)
    }

    /// Lets `reader` take the lines. An error names the file, and any guess at the encoding is a note.
    pub(crate) fn read<T>(
        self,
        notes: &mut Notes,
        reader: impl FnOnce(&mut dyn Iterator<Item = Result<TextLine>>, &mut Notes) -> Result<T>,
    ) -> Result<T> {
        let name = self.name.clone();
        let read = self.lines().and_then(|mut lines| {
            let value = reader(&mut lines.by_ref().map(|line| line?.checked()), notes)?;
            notes.extend(lines.take_note());
            Ok(value)
        });
        read.map_err(|error| error.about(&name))
    }
}

/// Reads a CSV or TSV table of generators, or a bare list, one row at a time. `modulus`, `increment`
/// and `arithmetic` fill in for rows that lack them. After an error item, no more rows can be read.
pub fn table<'a>(
    file: TextFile<'a>,
    modulus: Option<&BigUint>,
    increment: Option<&BigInt>,
    arithmetic: Option<Arithmetic>,
    notes: &mut Notes,
) -> Result<impl Iterator<Item = Result<Row, Error>> + use<'a>, Error> {
    let defaults = Defaults {
        modulus: modulus.map(ToString::to_string),
        increment: increment.map(ToString::to_string),
        arithmetic,
    };
    let (name, on_skip, kept) = (file.name.clone(), file.on_skip, file.kept.clone());
    let about = move |error: Error| error.about(&name);
    let table = file
        .lines()
        .and_then(|lines| Table::new(lines, defaults, &kept, notes));
    let mut table = table.map_err(&about)?;
    table.on_skip = on_skip;
    let mut rows = table.peekable();
    if rows.peek().is_none() {
        return Err(about(Error::invalid("the table has a header but no rows")));
    }
    Ok(rows.map(move |row| row.map_err(&about)))
}

/// Reads numbers in [0, 1) from a list or a table. `column` is a title or a number from 1; by default
/// the one column that holds such fractions is read.
pub fn sample(file: TextFile, column: Option<&str>, notes: &mut Notes) -> Result<Sample, Error> {
    let name = file.name.clone();
    let (values, place) = file.read(notes, |lines, notes| reals::uniforms(lines, column, notes))?;
    let mut sample = Sample::new(values);
    (sample.name, sample.place) = (name, place);
    Ok(sample)
}

/// Reads a distribution such as `normal(mean=0, sd=1)`. `open` opens the file that `table(FILE)` or
/// `density(FILE)` names.
pub fn distribution<'a>(
    text: &str,
    open: impl FnOnce(&str) -> Result<TextFile<'a>, Error>,
    notes: &mut Notes,
) -> Result<Distribution, Error> {
    let read = |path: &str| open(path)?.read(&mut Notes::new(), |lines, _| reals::points(lines));
    let law = crate::input::distribution::distribution(text, read, notes)?;
    Ok(Distribution {
        text: text.to_owned(),
        law: Arc::new(law),
    })
}

/// Reads a file of code as text, whatever its encoding and its line endings.
///
/// # Errors
/// If the file cannot be read, is binary, or has over 16 MiB.
pub fn source(file: TextFile) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let read = file
        .source
        .take(MAX_CODE_BYTES as u64 + 1)
        .read_to_end(&mut bytes);
    let text = match read {
        Err(cause) => Err(cause.into()),
        Ok(length) if length > MAX_CODE_BYTES => {
            Err(Error::limit("the size of the code", "16 MiB"))
        }
        Ok(_) => encoding::decode_code(bytes, file.encoding)
            .ok_or_else(|| Error::invalid("this is a binary file, and no code")),
    };
    text.map_err(|error| error.about(&file.name))
}
