//! A generator's values as text, CSV, JSON or raw words.

mod values;
mod write;

use std::io::{self, Write};

use num_bigint::BigInt;

use super::histogram::Frequencies;
use super::render::Format;
use crate::error::{Error, Result};
use crate::generator::Generator;
use crate::notation::abridged;
use crate::stream::variate::{Distribution, Variates};
use crate::stream::{Stream, start};
pub use values::ValueForm;
use values::{Cut, Values};

/// Columns run side by side, so all their states are in memory at once.
const MOST_STATE_WORDS: u64 = 1 << 20;

/// The values of a generator, or of several seeds of it in columns, ready to be written.
///
/// ```
/// use lcgscope::Stream;
/// use lcgscope::report::{Format, Listing, ValueForm};
///
/// let (minstd, mut listing, mut text) = ("minstd".parse()?, Listing::new(ValueForm::Int), Vec::new());
/// listing.push(&minstd, Stream::new(&minstd), None)?;
/// listing.write(Some(2), Format::Text, &mut text).unwrap();
/// assert_eq!(text, b"16807\n282475249\n");
/// # Ok::<(), lcgscope::Error>(())
/// ```
pub struct Listing {
    form: ValueForm,
    distribution: Option<Distribution>,
    cut: Option<Cut>,
    /// The first column's generator.
    generator: Option<Generator>,
    columns: Vec<Values>,
    seeds: Vec<BigInt>,
    state_words: u64,
    warnings: Vec<String>,
}

impl Listing {
    /// The formats that [`Self::write`] takes. Raw words ignore them.
    pub const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Csv];

    /// A listing with no columns yet.
    pub fn new(form: ValueForm) -> Self {
        Self {
            form,
            distribution: None,
            cut: None,
            generator: None,
            columns: Vec::new(),
            seeds: Vec::new(),
            state_words: 0,
            warnings: Vec::new(),
        }
    }

    /// A listing of variates from `distribution`, with no columns yet.
    pub fn of_variates(distribution: Distribution) -> Self {
        Self {
            distribution: Some(distribution),
            ..Self::new(ValueForm::Uniform)
        }
    }

    /// A listing of the integers modulo `n`, like `rand() % n`, with no columns yet.
    pub fn of_remainders(n: impl Into<BigInt>) -> Self {
        Self {
            cut: Some(Cut::Remainder(n.into())),
            ..Self::new(ValueForm::Int)
        }
    }

    /// A listing of ⌊`n`·u⌋, where u in [0, 1) is the output as a fraction, with no columns yet.
    pub fn of_scaled(n: impl Into<BigInt>) -> Self {
        Self {
            cut: Some(Cut::Scaled(n.into())),
            ..Self::new(ValueForm::Int)
        }
    }

    /// Adds a column: `stream`, which runs `generator`. Where there are several, `seed` names each.
    ///
    /// # Errors
    /// If the states together pass 8 MB, or if code does not have values of the listing's form.
    pub fn push(
        &mut self,
        generator: &Generator,
        stream: Stream,
        seed: Option<&BigInt>,
    ) -> Result<(), Error> {
        self.state_words += start::state_words(&generator.family);
        if self.state_words > MOST_STATE_WORDS && !self.columns.is_empty() {
            return Err(Error::limit(
                "the number of seeds for so large a state",
                self.columns.len(),
            ));
        }
        let prefix = seed.map_or(String::new(), |seed| {
            format!("from seed {}, ", abridged(seed, 40))
        });
        self.warnings
            .extend(start::standstill(&generator.running()).map(|text| prefix + &text));
        let lacks_output = (generator.reading())
            .is_some_and(|reading| !reading.is_bare() && reading.as_read.output.is_none());
        if lacks_output && self.form == ValueForm::Uniform && self.columns.is_empty() {
            self.warnings.push("the reader follows only this code's state, so these are the states as fractions of their range".to_owned());
        }
        self.columns.push(match &self.distribution {
            Some(distribution) => Values::Variates(Variates::new(distribution.law.clone(), stream)),
            None if let Some(cut) = &self.cut => Values::of_cut(cut.clone(), stream)?,
            None => Values::new(generator, stream, self.form)?,
        });
        self.seeds.extend(seed.cloned());
        self.generator.get_or_insert_with(|| generator.clone());
        Ok(())
    }

    /// A sentence for each column that starts on a fixed point, and one if the code returns no values of its own.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A warning that the columns' streams obey a short exact relation, if one is found.
    pub fn related_seeds(&self) -> Option<String> {
        super::findings::warning_of_seeds(self.generator.as_ref()?, &self.seeds)
    }

    /// Writes `count` values of each column, or in a raw form 32-bit words of the first. With
    /// `None` it goes on until `out` fails.
    ///
    /// # Errors
    /// If `out` fails, or with [`io::ErrorKind::InvalidData`] if a variate cannot be drawn.
    pub fn write(
        &mut self,
        count: Option<u64>,
        format: Format,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (Some(generator), Some(first)) = (&self.generator, self.columns.first_mut()) else {
            return Ok(());
        };
        if self.form.is_raw() {
            return write::words(first.stream(), count, self.form, out);
        }
        let seeds = Some(&self.seeds[..]).filter(|seeds| !seeds.is_empty());
        let (count, mut out) = (
            count.unwrap_or(u64::MAX),
            io::BufWriter::with_capacity(1 << 16, out),
        );
        match format {
            Format::Json => write::json(&mut self.columns, seeds, count, generator, &mut out)?,
            Format::Text | Format::Terminal | Format::Csv => write::lines(
                &mut self.columns,
                seeds,
                count,
                format == Format::Csv,
                &mut out,
            )?,
            _ => return Err(format.refusal()),
        }
        out.flush()
    }

    /// Counts `count` values of the first column in about `bins` ranges, from 1 to 1,000.
    ///
    /// # Errors
    /// If there is no column or no value, or the values are too large for a double.
    pub fn histogram(&mut self, count: u64, bins: usize) -> Result<Frequencies, Error> {
        let (Some(generator), Some(first), 1.., 1..=1000) =
            (&self.generator, self.columns.first_mut(), count, bins)
        else {
            return Err(Error::invalid(
                "a histogram needs some values, and from 1 to 1,000 bins",
            ));
        };
        let subject = match (&self.distribution, self.form) {
            (Some(distribution), _) => &distribution.text,
            (None, _) if matches!(first, Values::Returned(..)) => "the returned values",
            (None, ValueForm::Uniform) => "uniform on [0, 1)",
            (None, _) => "the generator's integers",
        };
        Ok(Frequencies {
            generator: generator.clone(),
            subject: subject.to_owned(),
            histogram: first.histogram(count, bins)?,
        })
    }
}
