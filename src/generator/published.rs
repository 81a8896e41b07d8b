//! Generators with fixed parameters, kept for comparison. Their periods are quoted, not computed.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use crate::arith::divisors::power_of_two;
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PublishedForm {
    Ranmar,
    Taus88,
    Mt19937,
}

impl PublishedForm {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ranmar => "ranmar",
            Self::Taus88 => "taus88",
            Self::Mt19937 => "mt19937",
        }
    }

    pub(crate) fn order(self) -> usize {
        match self {
            Self::Ranmar => 97,
            Self::Taus88 => 3,
            Self::Mt19937 => 624,
        }
    }

    pub(crate) fn period(self) -> BigUint {
        let mersenne = |exponent| power_of_two(exponent) - 1u32;
        match self {
            // A lagged Fibonacci sequence of 24-bit values, and a counter modulo 2^24 − 3.
            Self::Ranmar => (mersenne(97) << 23) * ((1u32 << 24) - 3),
            Self::Taus88 => mersenne(31) * mersenne(29) * mersenne(28),
            Self::Mt19937 => mersenne(19_937),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Published {
    pub(crate) form: PublishedForm,
    pub(crate) seed: u32,
}

impl Published {
    pub(crate) fn new(form: PublishedForm) -> Self {
        let seed = match form {
            // The ij and kl of its authors' own check.
            PublishedForm::Ranmar => 30_082 * 1802 + 9373,
            PublishedForm::Taus88 => 1,
            PublishedForm::Mt19937 => 5489,
        };
        Self { form, seed }
    }

    pub(super) fn reseed(&mut self, seed: &BigInt) -> Result<()> {
        let largest = if self.form == PublishedForm::Ranmar {
            30_082 * 31_328 + 30_081
        } else {
            u32::MAX
        };
        self.seed = seed
            .to_u32()
            .filter(|&seed| seed <= largest)
            .ok_or_else(|| {
                Error::invalid(format!(
                    "the seed of {} must be from 0 to {largest}",
                    self.form.name()
                ))
            })?;
        Ok(())
    }
}

impl fmt::Display for Published {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}(seed={})", self.form.name(), self.seed)
    }
}
