//! How an attempt ends early: with a divisor, or out of time.

use num_bigint::BigUint;
use num_traits::One;

use crate::arith::modular::Ring;
use crate::budget::OutOfTime;

/// Why an attempt ended early.
pub(super) enum Stop {
    /// A divisor above 1, which may be the whole modulus.
    Divisor(BigUint),
    OutOfTime,
}

impl From<OutOfTime> for Stop {
    fn from(_: OutOfTime) -> Self {
        Self::OutOfTime
    }
}

pub(super) fn require_unit<R: Ring>(ring: &R, x: &R::Element) -> Result<(), Stop> {
    match ring.common_divisor(x) {
        divisor if divisor.is_one() => Ok(()),
        divisor => Err(Stop::Divisor(divisor)),
    }
}
