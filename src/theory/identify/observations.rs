//! The question: some successive values, and what is known of their source.

use std::fmt;
use std::ops::RangeInclusive;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use crate::error::{Error, Result};
use crate::generator::Generator;
use crate::notation::abridged;

/// Successive outputs of a generator, and what is known about it, for [`Analyzer::identify`].
///
/// With nothing else given, a, c and m are solved for as if the values were whole states, and the
/// catalogue is tried too, with its libraries' usual calls and small seeds. Parse the values from
/// text to give `?` for one that was missed, or decimal fractions, which are taken as rounded or
/// truncated after their last digit.
///
/// ```
/// use lcgscope::{Analyzer, Observations};
///
/// let values: Observations = "0.0416303, 0.4544924, 0.8348172".parse()?;
/// let found = Analyzer::new().identify(&values.with_generator("drand48".parse()?))?;
/// assert_eq!(found.is_unique, Some(true));
/// # Ok::<(), lcgscope::Error>(())
/// ```
///
/// [`Analyzer::identify`]: crate::Analyzer::identify
#[derive(Clone, Debug)]
pub struct Observations {
    /// `None` is a value that was missed.
    pub(crate) values: Vec<Option<Observed>>,
    pub(crate) form: Form,
    pub(crate) generator: Option<Generator>,
    pub(crate) a: Option<BigInt>,
    pub(crate) c: Option<BigInt>,
    pub(crate) m: Option<BigInt>,
    pub(crate) call: Option<String>,
    pub(crate) library_seeds: Vec<RangeInclusive<i128>>,
    /// The file that the generator's code is in, for the commands of a report.
    pub(crate) source: Option<String>,
    pub(crate) top: Option<usize>,
}

/// The seeds that are tried unless the user gives others.
const SMALL_SEEDS: RangeInclusive<i128> = 0..=65_535;
const USUALLY_LISTED: usize = 10;

/// One value that was observed: the number `digits`/10^`places`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Observed {
    pub(crate) digits: BigInt,
    pub(crate) places: u32,
}

/// How a value comes from an output x, which is one of S.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Plain,
    /// In two's complement.
    Signed,
    /// ⌊Nx/S⌋.
    Scaled(BigInt),
    /// x mod N.
    Remainder(BigInt),
    /// x/S, mostly to this many places.
    Fraction(u32),
}

pub(super) fn power_of_ten(places: u32) -> BigUint {
    BigUint::from(10u32).pow(places)
}

impl Observed {
    pub(super) fn scale(&self) -> BigInt {
        power_of_ten(self.places).into()
    }
}

impl fmt::Display for Observed {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = self.places as usize;
        let digits = format!("{:01$}", self.digits.magnitude(), places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if self.digits.is_negative() { "-" } else { "" };
        let point = if places == 0 { "" } else { "." };
        write!(formatter, "{sign}{whole}{point}{fraction}")
    }
}

impl Observations {
    /// Integers, oldest first. If one is negative they are read as [`signed`](Self::signed).
    pub fn new(values: impl IntoIterator<Item = impl Into<BigInt>>) -> Self {
        let value = |digits| Some(Observed { digits, places: 0 });
        Self::of_values(values.into_iter().map(Into::into).map(value).collect())
    }

    pub(crate) fn of_values(mut values: Vec<Option<Observed>>) -> Self {
        // A spreadsheet may write 16807 as 16807.0.
        let is_whole = |value: &Observed| (&value.digits % value.scale()).is_zero();
        let is_large = |value: &Observed| value.digits.abs() > value.scale();
        if values.iter().flatten().all(is_whole) && values.iter().flatten().any(is_large) {
            for value in values.iter_mut().flatten() {
                (value.digits, value.places) = (&value.digits / value.scale(), 0);
            }
        }
        Self {
            values,
            form: Form::Plain,
            generator: None,
            a: None,
            c: None,
            m: None,
            call: None,
            library_seeds: vec![SMALL_SEEDS],
            source: None,
            top: None,
        }
    }

    /// Looks only for the state of this generator. Its seed is ignored. For code, or a generator that
    /// was read with a call, the values are those that the call returns.
    #[must_use]
    pub fn with_generator(mut self, generator: Generator) -> Self {
        self.generator = Some(generator);
        self
    }

    /// Looks only among the libraries that have this call, such as `nextInt(6)` or `rand() % 100`.
    #[must_use]
    pub fn with_call(mut self, call: &str) -> Self {
        self.call = Some(call.to_owned());
        self
    }

    /// Runs the libraries from these seeds, in place of 0 to 65535.
    #[must_use]
    pub fn with_library_seeds(
        mut self,
        seeds: impl IntoIterator<Item = RangeInclusive<i128>>,
    ) -> Self {
        self.library_seeds = seeds.into_iter().collect();
        self
    }

    /// Looks only among the LCGs whose multiplier is `a` modulo their modulus.
    #[must_use]
    pub fn with_multiplier(mut self, a: impl Into<BigInt>) -> Self {
        self.a = Some(a.into());
        self
    }

    /// Looks only among the LCGs whose increment is `c` modulo their modulus.
    #[must_use]
    pub fn with_increment(mut self, c: impl Into<BigInt>) -> Self {
        self.c = Some(c.into());
        self
    }

    /// Looks only among the LCGs with this modulus.
    #[must_use]
    pub fn with_modulus(mut self, m: impl Into<BigInt>) -> Self {
        self.m = Some(m.into());
        self
    }

    /// Lists up to this many matches, and never more than 1,000. The default is 10.
    #[must_use]
    pub fn with_listed(mut self, most: usize) -> Self {
        self.top = Some(most.min(super::KEPT));
        self
    }

    /// The values are in two's complement of the output's width, like Java's `nextInt()`.
    #[must_use]
    pub fn signed(mut self) -> Self {
        self.form = Form::Signed;
        self
    }

    /// The values are ⌊`n`·u⌋, where u in [0, 1) is the output as a fraction.
    #[must_use]
    pub fn scaled(mut self, n: impl Into<BigInt>) -> Self {
        self.form = Form::Scaled(n.into());
        self
    }

    /// The values are the outputs modulo `n`, like `rand() % n`.
    #[must_use]
    pub fn remainder(mut self, n: impl Into<BigInt>) -> Self {
        self.form = Form::Remainder(n.into());
        self
    }

    pub(crate) fn listed(&self) -> usize {
        self.top.unwrap_or(USUALLY_LISTED)
    }

    /// The values that were not missed.
    pub(crate) fn known(&self) -> impl Iterator<Item = &Observed> + Clone {
        self.values.iter().flatten()
    }

    pub(super) fn has_gaps(&self) -> bool {
        self.values.contains(&None)
    }

    pub(super) fn has_seed(&self, seed: &BigInt) -> bool {
        let seed = i128::try_from(seed);
        seed.is_ok_and(|seed| self.library_seeds.iter().any(|seeds| seeds.contains(&seed)))
    }

    /// An error that names the first value with this fault.
    pub(super) fn refuse(&self, has_fault: impl Fn(&Observed) -> bool, fault: &str) -> Result<()> {
        let is_faulty = |value: &Option<Observed>| value.as_ref().is_some_and(&has_fault);
        let index = self.values.iter().position(is_faulty);
        index.map_or(Ok(()), |index| Err(self.refusal(index, fault)))
    }

    pub(super) fn refusal(&self, index: usize, fault: &str) -> Error {
        let value = self.values[index].as_ref().map(|value| abridged(value, 40));
        let (number, value) = (index + 1, value.unwrap_or_default());
        Error::invalid(format!("value {number}, {value}, {fault}"))
    }

    /// The form that was stated or that the values show, once they are all known to have it.
    pub(crate) fn checked_form(&self) -> Result<Form> {
        let places = self.known().map(|value| value.places).max();
        let places = places.ok_or_else(|| {
            Error::invalid("there are no values").hint("give some successive outputs, oldest first")
        })?;
        let has_output = |generator: &Generator| {
            generator
                .routine()
                .is_some_and(|routine| routine.output.is_some())
        };
        let is_called = self.call.is_some() || self.generator.as_ref().is_some_and(has_output);
        let is_negative = |value: &Observed| value.digits.is_negative();
        if self.form != Form::Plain {
            let fault = "is not an integer, but signed values, scaled values and remainders are";
            self.refuse(|value| value.places > 0, fault)?;
        }
        match &self.form {
            Form::Plain if places > 0 => {
                let is_outside = |value: &Observed| {
                    !is_called && (is_negative(value) || value.digits > value.scale())
                };
                self.refuse(is_outside, "is out of range: a fraction is from 0 to 1")
                    .map_err(|error| error.hint("give only integers or only fractions, or say what made the values with the option `call`"))?;
                // Small values in scientific notation have more places than the rest.
                let mut all = Vec::from_iter(self.known().map(|value| value.places));
                all.retain(|&places| places > 0);
                all.sort_unstable();
                Ok(Form::Fraction(all[all.len() / 2]))
            }
            Form::Plain if self.known().any(is_negative) => Ok(Form::Signed),
            Form::Scaled(n) | Form::Remainder(n) if *n < 2.into() => Err(Error::invalid(format!(
                "the range of the values must be at least 2, not {}",
                abridged(n, 40)
            ))),
            Form::Scaled(n) | Form::Remainder(n) => {
                let fault = format!(
                    "is out of range: it must be from 0 to {}",
                    abridged(n - 1, 40)
                );
                self.refuse(|value| is_negative(value) || value.digits >= *n, &fault)
                    .map_err(|error| {
                        error.hint("subtract what the code adds, such as the 1 of a die, or give it all with the option `call`")
                    })?;
                Ok(self.form.clone())
            }
            form => Ok(form.clone()),
        }
    }
}
