//! Running a generator: its values, unbiased bits, skip-ahead and variates.

mod buffer;
mod engine;
#[cfg(feature = "report")]
pub(crate) mod histogram;
mod range;
#[cfg(feature = "report")]
mod restart;
#[cfg(feature = "report")]
pub(crate) mod start;
#[cfg(test)]
mod tests;
mod value;
#[cfg(feature = "report")]
pub(crate) mod variate;
#[cfg(feature = "report")]
pub(crate) mod worked;

use std::fmt;

use num_bigint::BigUint;
use rand_core::{Infallible, TryRng, utils};

use crate::budget::{Budget, DEFAULT_TIMEOUT, OutOfTime};
use crate::error::Error;
use crate::generator::{Calls, Generator};
use buffer::Buffer;
use engine::Workload;
pub(crate) use range::Range;
#[cfg(feature = "report")]
pub(crate) use restart::Restartable;

/// The largest uniform value.
pub(crate) const BELOW_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

/// A running [`Generator`]. Its first value is the seed's successor.
///
/// ```
/// use lcgscope::Stream;
///
/// let mut stream = Stream::new(&"minstd".parse()?);
/// assert_eq!(stream.next_integer(), 16807u32.into());
/// assert_eq!(stream.next_uniform(), 282_475_249.0 / 2_147_483_647.0);
/// # Ok::<(), lcgscope::Error>(())
/// ```
///
/// A stream implements [`rand_core::Rng`], whose words are the top bits of successive values, at most 32
/// from each. When the number of possible values is not a power of two, the few at the top of the
/// range are passed over, so that every bit pattern is equally likely. No draw waits for ever, even
/// if the generator is stuck. None of these generators is fit for cryptography.
///
/// ```
/// use lcgscope::Stream;
/// use lcgscope::rand_core::Rng;
///
/// let mut stream = Stream::new(&"mt19937".parse()?);
/// assert_eq!(stream.next_u32(), 3_499_211_612);
/// # Ok::<(), lcgscope::Error>(())
/// ```
#[derive(Clone)]
pub struct Stream {
    values: Values,
    range: Range,
    effort: u64,
}

#[derive(Clone)]
enum Values {
    Narrow(Buffer<u128>),
    Wide(Buffer<BigUint>),
}

macro_rules! with_buffer {
    ($stream:expr, $buffer:ident => $body:expr) => {
        match &mut $stream.values {
            Values::Narrow($buffer) => $body,
            Values::Wide($buffer) => $body,
        }
    };
}

impl Stream {
    /// Starts `generator` from its seed.
    pub fn new(generator: &Generator) -> Self {
        let family = &*generator.running();
        let (range, workload) = (Range::of(family), Workload::of(family));
        let values = if workload.is_narrow {
            Values::Narrow(Buffer::new(engine::start(family), &range))
        } else {
            Values::Wide(Buffer::new(engine::start(family), &range))
        };
        Self {
            values,
            range,
            effort: workload.effort(),
        }
    }

    /// The next value as the generator defines it, such as an LCG's state or its chosen bits.
    pub fn next_integer(&mut self) -> BigUint {
        match &mut self.values {
            Values::Narrow(buffer) => buffer.next().into(),
            Values::Wide(buffer) => buffer.next(),
        }
    }

    /// The values that a library's call, or a function that was read from code, returns from
    /// here on. The stream itself stays where it is, and draws the integers behind those values, counted from the least.
    ///
    /// ```
    /// use lcgscope::{Returned, Stream};
    ///
    /// let die = "unsigned s = 1; int roll(void) { s = s * 69069 + 1; return (s >> 16) % 6 + 1; }".parse()?;
    /// let mut rolls = Stream::new(&die).returned().unwrap();
    /// assert_eq!(rolls.next(), Some(Returned::Integer(2.into())));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    pub fn returned(&self) -> Option<Calls> {
        self.calls().filter(|calls| calls.output().is_some())
    }

    pub(crate) fn calls(&self) -> Option<Calls> {
        match &self.values {
            Values::Narrow(buffer) => buffer.calls(),
            Values::Wide(buffer) => buffer.calls(),
        }
    }

    /// The next value as a fraction of its range, such as x/m. It may be 0, and is never 1.
    #[inline]
    pub fn next_uniform(&mut self) -> f64 {
        with_buffer!(self, buffer => buffer.next_uniform())
    }

    /// Passes over `steps` values, in O(log `steps`) operations for every linear generator. Bits
    /// that were left over from a word are dropped.
    ///
    /// ```
    /// use lcgscope::Stream;
    ///
    /// let mut stream = Stream::new(&"minstd".parse()?);
    /// stream.skip(10u128.pow(30))?;
    /// assert_eq!(stream.next_integer(), 914_526_381u32.into());
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it takes over 30 s, as it can for a non-linear generator or a huge one. The stream then
    /// stays where it was.
    pub fn skip(&mut self, steps: impl Into<BigUint>) -> Result<(), Error> {
        let budget = Budget::unlimited().within(DEFAULT_TIMEOUT);
        Ok(self.skip_within(&steps.into(), &budget)?)
    }

    /// A sound stream for the tool's own needs, with a seed that no user is likely to be testing.
    pub(crate) fn auxiliary() -> Self {
        use crate::generator::{Published, PublishedForm};
        let twister = Published {
            form: PublishedForm::Mt19937,
            seed: 0x9e37_79b9,
        };
        Self::new(&twister.into())
    }

    /// The same stream, whose words take at most `most` bits, from 1 to 32, of each value.
    pub(crate) fn with_top_bits(mut self, most: u32) -> Self {
        with_buffer!(self, buffer => buffer.take_top_bits(&self.range, most));
        self
    }

    pub(crate) fn skip_within(
        &mut self,
        steps: &BigUint,
        budget: &Budget,
    ) -> Result<(), OutOfTime> {
        with_buffer!(self, buffer => buffer.skip(steps, budget))
    }

    #[inline]
    pub(crate) fn fill_uniform(&mut self, uniforms: &mut [f64]) {
        with_buffer!(self, buffer => buffer.fill_uniform(uniforms));
    }

    /// [`Self::next_integer`] without an allocation; `None`, and no draw, if the generator works on
    /// big integers.
    #[inline]
    pub(crate) fn next_narrow(&mut self) -> Option<u128> {
        match &mut self.values {
            Values::Narrow(buffer) => Some(buffer.next()),
            Values::Wide(_) => None,
        }
    }

    /// The offset that was added to each integer. It is 0 unless the generator's
    /// [`Arithmetic`](crate::Arithmetic) lets its state go negative.
    pub fn bias(&self) -> &BigUint {
        &self.range.bias
    }

    pub(crate) fn range(&self) -> &Range {
        &self.range
    }

    /// The cost of one value, where an ordinary generator's is 1. The estimate comes from the
    /// parameters alone, so sizes that depend on it are the same on every machine.
    pub(crate) fn effort(&self) -> u64 {
        self.effort
    }
}

impl TryRng for Stream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        let mut word = [[0; 4]];
        with_buffer!(self, buffer => buffer.fill_words(&mut word));
        Ok(u32::from_le_bytes(word[0]))
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        utils::next_u64_via_u32(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        let (words, rest) = bytes.as_chunks_mut();
        with_buffer!(self, buffer => buffer.fill_words(words));
        utils::fill_bytes_via_next_word(rest, || self.try_next_u32())
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Stream")
            .field("range", &self.range)
            .field("effort", &self.effort)
            .finish_non_exhaustive()
    }
}
