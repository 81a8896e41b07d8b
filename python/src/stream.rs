//! A generator's values, as text or packed for an array.

use std::fs::File;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use lcgscope::parse::{self, Options, TextFile};
use lcgscope::report::{Format, Listing, ValueForm};
use lcgscope::{Analyzer, Cancel, Error};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{Result, all_in_python, exception};
use crate::generator::Generator;
use crate::interrupt::{TICK, interruptible};
use crate::options::{Keywords, finish, options};

/// The forms that are numbers in Python.
const FORMS: &[ValueForm] = &[
    ValueForm::Uniform,
    ValueForm::Int,
    ValueForm::Signed,
    ValueForm::Raw,
];
const LARGEST_BATCH: usize = 1 << 14;
/// How many of a function's integers are looked at to choose their type.
const SAMPLED: usize = 256;

enum Supply {
    /// Fractions in [0, 1), which need no detour through text.
    Uniform(Box<lcgscope::Stream>),
    /// Integers from 0 to 2^64 - 1, likewise.
    Naturals(Box<lcgscope::Stream>),
    Words(Box<Listing>),
    Lines(Box<Listing>),
}

#[pyclass(frozen, module = "lcgscope._native")]
pub(crate) struct Stream {
    supply: Mutex<Supply>,
    /// NumPy's name for a type that holds every value.
    #[pyo3(get)]
    dtype: &'static str,
    #[pyo3(get)]
    notes: Vec<String>,
}

#[pymethods]
impl Stream {
    #[new]
    fn new(py: Python, generator: &Generator, keywords: Keywords) -> PyResult<Self> {
        let mut options = options(keywords);
        let mut stream = interruptible(py, |cancel| read(&generator.inner, &mut options, cancel))?;
        stream.notes.extend(finish(&options, "stream")?);
        Ok(stream)
    }

    /// From 1 to `most` integers in decimal, a line each.
    fn lines(&self, py: Python, most: usize) -> PyResult<String> {
        let mut text = String::new();
        self.paced(py, most, |supply, count| {
            text += &supply.lines(count)?;
            Ok(())
        })?;
        Ok(text)
    }

    /// From 1 to `most` values, as doubles.
    fn doubles<'py>(&self, py: Python<'py>, most: usize) -> PyResult<Bound<'py, PyBytes>> {
        let mut bytes = Vec::new();
        self.paced(py, most, |supply, count| {
            if let Supply::Uniform(stream) = supply {
                (0..count).for_each(|_| bytes.extend(stream.next_uniform().to_ne_bytes()));
                return Ok(());
            }
            supply.lines(count)?.lines().try_for_each(|line| {
                bytes.extend(line.parse::<f64>().map_err(|_| misfit(line))?.to_ne_bytes());
                Ok(())
            })
        })?;
        Ok(PyBytes::new(py, &bytes))
    }

    /// From 1 to `most` values, as machine integers of `size` bytes.
    fn integers<'py>(
        &self,
        py: Python<'py>,
        most: usize,
        size: u8,
        is_signed: bool,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let size = usize::from(size.clamp(1, 8));
        let span = 1i128 << (8 * size);
        let allowed = if is_signed {
            -span / 2..span / 2
        } else {
            0..span
        };
        let low_bytes = if cfg!(target_endian = "little") {
            0..size
        } else {
            16 - size..16
        };
        let mut bytes = Vec::new();
        self.paced(py, most, |supply, count| {
            supply.each_integer(count, |value| {
                if !allowed.contains(&value) {
                    return Err(misfit(&value.to_string()));
                }
                bytes.extend_from_slice(&value.to_ne_bytes()[low_bytes.clone()]);
                Ok(())
            })
        })?;
        Ok(PyBytes::new(py, &bytes))
    }
}

impl Stream {
    /// Draws growing batches without the GIL, and stops early so that Python can see to signals.
    fn paced(
        &self,
        py: Python,
        most: usize,
        mut draw: impl FnMut(&mut Supply, usize) -> Result<()> + Send,
    ) -> PyResult<()> {
        let drawn = py.detach(|| {
            let mut supply = self.supply.lock().unwrap_or_else(PoisonError::into_inner);
            let (started, mut done) = (Instant::now(), 0);
            while done < most && (done == 0 || started.elapsed() < TICK) {
                let count = done.clamp(1, LARGEST_BATCH).min(most - done);
                draw(&mut supply, count)?;
                done += count;
            }
            Ok(())
        });
        drawn.map_err(exception)
    }
}

impl Supply {
    fn lines(&mut self, count: usize) -> Result<String> {
        match self {
            Self::Uniform(_) => Err(Error::invalid("these values are not integers")),
            Self::Lines(listing) => Ok(String::from_utf8_lossy(&written(listing, count)?).into()),
            Self::Naturals(_) | Self::Words(_) => {
                let mut text = String::new();
                self.each_integer(count, |value| {
                    text += &format!("{value}\n");
                    Ok(())
                })?;
                Ok(text)
            }
        }
    }

    fn each_integer(
        &mut self,
        count: usize,
        mut take: impl FnMut(i128) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Naturals(stream) => (0..count)
                .try_for_each(|_| take(i128::try_from(stream.next_integer()).unwrap_or_default())),
            Self::Words(listing) => (written(listing, count)?.as_chunks().0.iter())
                .try_for_each(|&word| take(u32::from_le_bytes(word).into())),
            Self::Uniform(_) | Self::Lines(_) => (self.lines(count)?.lines())
                .try_for_each(|line| take(line.parse().map_err(|_| misfit(line))?)),
        }
    }
}

fn written(listing: &mut Listing, count: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    listing.write(Some(count as u64), Format::Text, &mut bytes)?;
    Ok(bytes)
}

fn misfit(value: &str) -> Error {
    let dots = if value.len() > 40 { "..." } else { "" };
    Error::invalid(format!(
        "the value {value:.40}{dots} does not fit the array's type"
    ))
    .hint("the stream's `dtype` holds every value")
}

/// NumPy's name for a type that holds the first integers of `listing`.
fn sampled_type(listing: &mut Listing) -> &'static str {
    let mut bytes = Vec::new();
    // A value that cannot be drawn is refused when its turn comes.
    let _ = listing.write(Some(SAMPLED as u64), Format::Text, &mut bytes);
    let text = String::from_utf8_lossy(&bytes);
    if text.lines().all(|line| line.parse::<i64>().is_ok()) {
        "int64"
    } else if text.lines().all(|line| line.parse::<u64>().is_ok()) {
        "uint64"
    } else {
        "object"
    }
}

/// Reads the keywords, and starts the stream.
fn read(generator: &lcgscope::Generator, options: &mut Options, cancel: &Cancel) -> Result<Stream> {
    let analyzer = options.analyzer(Analyzer::new().with_cancel(cancel))?;
    let skip = options.read("skip", parse::integer)?.unwrap_or_default();
    let open = |path: &str| match File::open(path) {
        Ok(file) => Ok(TextFile::new(path, file)),
        Err(cause) => Err(Error::from(cause).about(&format!("cannot read {path}"))),
    };
    let (form, distribution) = options.values(FORMS, open)?;
    let stream = analyzer.stream(generator, skip)?;
    let listing = |form| {
        let mut listing =
            (distribution.clone()).map_or_else(|| Listing::new(form), Listing::of_variates);
        listing
            .push(generator, stream.clone(), None)
            .map(|()| Box::new(listing))
    };
    let first_line = |form| Supply::Lines(listing(form)?).lines(1);
    let can_be_negative = stream.bias().bits() > 0;
    // The stream's own integers are neither what a function returns nor its state.
    let is_function = stream.returned().is_some();
    let is_code = is_function || generator.language().is_some();
    let dtype = match form {
        ValueForm::Raw => "uint32",
        ValueForm::Uniform if first_line(form)?.contains(['.', 'e']) => "float64",
        _ if is_code && distribution.is_none() => sampled_type(&mut *listing(form)?),
        ValueForm::Uniform => "int64",
        // Hexadecimal is padded to the output's width.
        _ => match first_line(ValueForm::Hex)?.trim_end().len() - "0x".len() {
            16 if form == ValueForm::Int && !can_be_negative => "uint64",
            ..=16 => "int64",
            _ => "object",
        },
    };
    let listing = listing(form)?;
    let notes = all_in_python(listing.warnings());
    let supply = match form {
        ValueForm::Raw => Supply::Words(listing),
        ValueForm::Uniform if distribution.is_none() && !can_be_negative && !is_function => {
            Supply::Uniform(Box::new(stream))
        }
        ValueForm::Int if dtype != "object" && !can_be_negative && !is_code => {
            Supply::Naturals(Box::new(stream))
        }
        _ => Supply::Lines(listing),
    };
    Ok(Stream {
        supply: Mutex::new(supply),
        dtype,
        notes,
    })
}
