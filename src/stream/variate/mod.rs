//! Variates: a generator's values turned into another distribution.
//!
//! Where the distribution function has a quick inverse, each variate is that inverse at one uniform
//! value, so that it can be checked by hand. The others come from `rand_distr`.

mod tabulated;
#[cfg(test)]
mod tests;

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use rand_core::{Infallible, Rng, TryRng, utils};
use rand_distr::{Binomial, Distribution as Sampled, Gamma, Poisson};
use statrs::function::erf::erfc_inv;

use super::Stream;
use super::value::Number;
use crate::error::{Error, Result};
pub(crate) use tabulated::{Density, Fault, Table};

/// Every method here accepts a fair share of its tries, so a sound generator never needs this many.
const MOST_TRIES: u32 = 4096;

/// A distribution to draw variates from. [`parse::distribution`](crate::parse::distribution) reads one.
#[derive(Clone)]
pub struct Distribution {
    pub(crate) text: String,
    pub(crate) law: Arc<Law>,
}

pub(crate) enum Law {
    Uniform { a: f64, b: f64 },
    Exponential { rate: f64 },
    Normal { mean: f64, sd: f64 },
    Weibull { shape: f64, scale: f64 },
    Gamma(Gamma<f64>),
    Binomial(Binomial),
    Poisson(Poisson<f64>),
    Table(Table),
    Density(Density),
}

pub(crate) struct Variates {
    distribution: Arc<Law>,
    pub(crate) stream: Stream,
    /// Half the least positive uniform value.
    half_step: f64,
}

impl Variates {
    pub(crate) fn new(distribution: impl Into<Arc<Law>>, stream: Stream) -> Self {
        let denominator = stream.range().denominator.clone();
        // `rand_distr` trusts every bit of a word, and the low half of an LCG's bits is poor.
        let trusted_bits = (denominator.bits() / 2).clamp(1, 32) as u32;
        Self {
            distribution: distribution.into(),
            stream: stream.with_top_bits(trusted_bits),
            half_step: (0.5 / denominator.real(0)).max(f64::MIN_POSITIVE),
        }
    }

    pub(crate) fn is_whole(&self) -> bool {
        matches!(*self.distribution, Law::Binomial(_) | Law::Poisson(_))
    }

    /// A finite value.
    pub(crate) fn draw(&mut self) -> Result<f64> {
        let stream = &mut self.stream;
        let exponential = |uniform: f64| -(-uniform).ln_1p();
        let variate = match &*self.distribution {
            Law::Uniform { a, b } => Some((a + (b - a) * stream.next_uniform()).min(b.next_down())),
            Law::Exponential { rate } => Some(exponential(stream.next_uniform()) / rate),
            Law::Normal { mean, sd } => {
                Some(mean - sd * SQRT_2 * erfc_inv(2.0 * stream.next_uniform().max(self.half_step)))
            }
            Law::Weibull { shape, scale } => {
                Some(scale * exponential(stream.next_uniform()).powf(shape.recip()))
            }
            Law::Gamma(gamma) => guarded(gamma, stream),
            Law::Binomial(binomial) => guarded(binomial, stream).map(|count| count as f64),
            Law::Poisson(poisson) => guarded(poisson, stream),
            Law::Table(table) => Some(table.invert(stream.next_uniform()).1),
            Law::Density(density) => (0..MOST_TRIES)
                .find_map(|_| density.attempt(stream.next_uniform(), stream.next_uniform())),
        };
        match variate {
            Some(variate) if variate.is_finite() => Ok(variate),
            Some(_) => {
                Err(Error::invalid("a variate is too large for a double")
                    .hint("use a smaller scale"))
            }
            None => Err(Error::invalid(
                "the generator is stuck: this distribution rejects every value that it gives",
            )
            .hint("`lcgscope period` shows its cycle; try another seed or generator")),
        }
    }
}

/// One sample, or `None` if the stream never gives one that is accepted.
fn guarded<T>(distribution: &impl Sampled<T>, stream: &mut Stream) -> Option<T> {
    let mut guard = Guard {
        stream,
        tries: 0,
        rescuer: None,
    };
    let sample = distribution.sample(&mut guard);
    guard.rescuer.is_none().then_some(sample)
}

/// A rejection loop in `rand_distr` cannot be left, so a sound generator steps in to end it.
struct Guard<'a> {
    stream: &'a mut Stream,
    tries: u32,
    rescuer: Option<Box<Stream>>,
}

impl TryRng for Guard<'_> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        if self.tries < MOST_TRIES {
            self.tries += 1;
            return Ok(self.stream.next_u32());
        }
        Ok(self
            .rescuer
            .get_or_insert_with(|| Box::new(Stream::auxiliary()))
            .next_u32())
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        utils::next_u64_via_u32(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u32())
    }
}
