//! The values under test, from a generator or a file, as one kind of iterator.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rand_core::Rng;

use crate::budget::{Activity, Budget};
use crate::error::Error;
use crate::generator::Generator;
use crate::limits::MAX_SAMPLE;
use crate::notation::counted;
use crate::stream::{BELOW_ONE, Stream};

/// An ordinary generator's values are drawn this many at a time, between two checks of the budget.
const BLOCK: u64 = 2048;
/// With fewer possible outputs than this, a test of millions of values could see the gaps.
const FEW_OUTPUTS: u64 = (1 << 30) - 1;
/// How many of a file's values are looked at to tell how coarsely it is rounded.
const INSPECTED: usize = 1 << 20;

/// Numbers in [0, 1), to test in place of a generator. [`parse::sample`](crate::parse::sample)
/// reads them from a file.
pub struct Sample {
    pub(crate) name: String,
    /// Words for the report: how many values there are, and where in their file they stand.
    pub(crate) place: String,
    pub(crate) values: Vec<f64>,
    /// The least distance between two different values.
    step: f64,
    /// How many different values there are, if many are repeats.
    pub(crate) levels: Option<u64>,
}

impl Sample {
    /// Makes a sample of `values`. `name` is the title of its report.
    ///
    /// # Errors
    /// If a value is outside [0, 1), or there are over 2^25.
    pub fn from_values(name: &str, values: Vec<f64>) -> Result<Self, Error> {
        if let Some(value) = values.iter().find(|value| !(0.0..1.0).contains(*value)) {
            return Err(Error::invalid(format!(
                "{value} is outside the range [0, 1)"
            )));
        }
        if values.len() > MAX_SAMPLE {
            return Err(Error::limit("the number of values", "2^25"));
        }
        Ok(Self {
            name: name.to_owned(),
            place: counted(values.len(), "value"),
            ..Self::new(values)
        })
    }

    pub(crate) fn new(values: Vec<f64>) -> Self {
        let inspected = values.len().min(INSPECTED);
        let mut distinct = values[..inspected].to_vec();
        distinct.sort_unstable_by(f64::total_cmp);
        distinct.dedup();
        let step = distinct
            .array_windows()
            .map(|[low, high]| high - low)
            .reduce(f64::min);
        let levels =
            (distinct.len() < inspected - inspected / 100).then_some(distinct.len() as u64);
        Self {
            name: String::new(),
            place: String::new(),
            values,
            step: step.unwrap_or(0.0),
            levels,
        }
    }
}

/// Where the values under test come from: a running generator, or a user's numbers.
pub(crate) enum Supply {
    Stream(Stream),
    Sample(Sample),
}

impl Supply {
    pub(crate) fn of(generator: &Generator) -> Self {
        Self::Stream(Stream::new(generator))
    }

    /// How many possible outputs a generator has, if they are so few that they need [`Spreading`].
    pub(crate) fn few_outputs(&self) -> Option<u64> {
        let Self::Stream(stream) = self else {
            return None;
        };
        let count = stream.range().count().to_u64();
        count.filter(|&count| count < FEW_OUTPUTS)
    }

    /// How many values each of `repeats` runs of a test gets, if the user has `asked` for a number.
    pub(crate) fn allowance(&self, asked: Option<u64>, usual: u64, repeats: u64) -> u64 {
        match self {
            Self::Stream(stream) => asked.unwrap_or((usual / stream.effort()).max(usual.min(4096))),
            Self::Sample(sample) => asked
                .unwrap_or(u64::MAX)
                .min(sample.values.len() as u64 / repeats),
        }
    }
}

/// x/m leaves gaps that a test would count against a generator, however random its x. Adding a
/// random fraction of one step turns a uniform x into a value that is uniform on all of [0, 1).
#[derive(Clone, Copy)]
struct Spreading {
    lowest: f64,
    count: f64,
}

enum Cursor<'a> {
    Stream(Box<Stream>, Option<Spreading>),
    Slice(&'a [f64]),
}

/// An iterator over the values under test. It ends when its allowance, its file or its time does.
pub(super) struct Draws<'a> {
    cursor: Cursor<'a>,
    noise: Stream,
    budget: &'a Budget,
    block: Vec<f64>,
    used: usize,
    /// How many more values may be fetched.
    allowance: u64,
    fetched: u64,
    /// How far apart the possible values are; 0 if that is too little to matter.
    pub(super) step: f64,
    pub(super) is_out_of_time: bool,
}

/// ⌊d·u⌋. The nudge keeps a value on a boundary, such as 0.29 for d = 100, from rounding down.
#[inline]
pub(super) fn cell(u: f64, d: usize) -> usize {
    ((u * (d as f64 * (1.0 + 2.0 * f64::EPSILON))) as u32 as usize).min(d - 1)
}

impl<'a> Draws<'a> {
    /// Draws from the start of `source`, but gives no values until [`Self::allow`] is called.
    pub(super) fn new(source: &'a Supply, budget: &'a Budget) -> Self {
        let (cursor, step) = match source {
            Supply::Sample(sample) => (Cursor::Slice(&sample.values), sample.step),
            Supply::Stream(stream) => {
                let spreading = source.few_outputs().map(|count| Spreading {
                    lowest: stream.range().lowest.to_f64().unwrap_or_default(),
                    count: count as f64,
                });
                (Cursor::Stream(Box::new(stream.clone()), spreading), 0.0)
            }
        };
        Self {
            cursor,
            noise: Stream::auxiliary(),
            budget,
            block: Vec::new(),
            used: 0,
            allowance: 0,
            fetched: 0,
            step,
            is_out_of_time: false,
        }
    }

    /// Starts a run of at most `values` values, after those that earlier runs have drawn.
    pub(super) fn allow(&mut self, values: u64) {
        self.allowance = values.saturating_sub((self.block.len() - self.used) as u64);
    }

    pub(super) fn drawn(&self) -> u64 {
        self.fetched - (self.block.len() - self.used) as u64
    }

    /// Takes up to `wanted` values from the allowance; `None` if that or the time is used up.
    fn reserve(&mut self, wanted: u64) -> Option<usize> {
        let count = wanted.min(self.allowance);
        self.is_out_of_time |= count > 0 && self.budget.check().is_err();
        if count == 0 || self.is_out_of_time {
            return None;
        }
        if self.fetched >> 22 != (self.fetched + count) >> 22 {
            self.budget.announce(Activity::Walking {
                steps: self.fetched,
            });
        }
        self.allowance -= count;
        self.fetched += count;
        Some(count as usize)
    }

    #[cold]
    fn refill(&mut self) -> Option<()> {
        let count = self.reserve(match &self.cursor {
            Cursor::Stream(stream, _) => BLOCK.div_ceil(stream.effort()),
            Cursor::Slice(rest) => BLOCK.min(rest.len() as u64),
        })?;
        self.block.resize(count, 0.0);
        self.used = 0;
        match &mut self.cursor {
            Cursor::Slice(rest) => self.block.copy_from_slice(rest.split_off(..count)?),
            Cursor::Stream(stream, spreading) => {
                stream.fill_uniform(&mut self.block);
                if let Some(Spreading { lowest, count }) = *spreading {
                    for u in &mut self.block {
                        let output = f64::from((*u * (count + lowest) + 0.5) as u32);
                        *u = ((output - lowest + self.noise.next_uniform()) / count).min(BELOW_ONE);
                    }
                }
            }
        }
        Some(())
    }

    /// The next `t` values as the digits of a number in base `d`, the first highest.
    #[inline]
    pub(super) fn next_cell(&mut self, d: usize, t: usize) -> Option<u64> {
        (0..t).try_fold(0, |high, _| {
            Some(high * d as u64 + cell(self.next()?, d) as u64)
        })
    }

    /// How many of the next `count` values are below `bound`.
    pub(super) fn count_below(&mut self, mut count: usize, bound: f64) -> Option<usize> {
        let mut below = 0;
        while count > 0 {
            if self.used == self.block.len() {
                self.refill()?;
            }
            let ready = &self.block[self.used..self.block.len().min(self.used + count)];
            below += ready.iter().filter(|&&u| u < bound).count();
            self.used += ready.len();
            count -= ready.len();
        }
        Some(below)
    }

    /// The next value times 2^(32·`words`), exact where a double is not. Noise fills the bits that
    /// the source does not have. A run must not mix this with other ways to draw.
    pub(super) fn next_fraction(&mut self, words: usize) -> Option<BigUint> {
        let noise = BigUint::new((0..words).map(|_| self.noise.next_u32()).collect());
        let Cursor::Stream(..) = self.cursor else {
            let output = BigUint::from((self.next()? * 2f64.powi(53)) as u64);
            return Some(((output << (32 * words)) + noise) >> 53);
        };
        self.reserve(1)?;
        let Cursor::Stream(stream, _) = &mut self.cursor else {
            return None;
        };
        let output = stream.next_integer() - &stream.range().lowest;
        Some(((output << (32 * words)) + noise) / stream.range().count())
    }
}

impl Iterator for Draws<'_> {
    type Item = f64;

    #[inline]
    fn next(&mut self) -> Option<f64> {
        if self.used == self.block.len() {
            self.refill()?;
        }
        self.used += 1;
        Some(self.block[self.used - 1])
    }
}
