//! What a survey knows of one step's value.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::program::{Interval, Linear};

/// A step whose value is always an integer, though its type may be a float.
#[derive(Clone, Debug)]
pub(crate) struct Whole {
    pub(crate) sum: Linear,
    pub(crate) range: Interval,
}

#[derive(Clone, Debug)]
pub(crate) enum Known {
    Whole(Whole),
    /// A float that may have a fraction. `ratio` is an integer and a divisor with the same floor.
    Real {
        ends: [f64; 2],
        ratio: Option<(Whole, BigInt)>,
    },
}

impl Whole {
    pub(super) fn constant(value: BigInt) -> Self {
        Self {
            range: Interval::new(value.clone(), value.clone()),
            sum: Linear::of_constant(value),
        }
    }

    pub(crate) fn value(&self) -> Option<&BigInt> {
        (self.range.low == self.range.high).then_some(&self.range.low)
    }

    pub(super) fn plus(&self, factor: &BigInt, other: &Self) -> Self {
        let range = self
            .range
            .combined(&other.range, |left, right| left + factor * right);
        Self {
            sum: self.sum.plus(factor, &other.sum),
            range,
        }
    }

    pub(super) fn times(&self, factor: &BigInt) -> Self {
        Self::constant(BigInt::ZERO).plus(factor, self)
    }
}

impl Known {
    pub(crate) fn whole(&self) -> Option<&Whole> {
        match self {
            Self::Whole(whole) => Some(whole),
            Self::Real { .. } => None,
        }
    }

    pub(crate) fn ends(&self) -> [f64; 2] {
        match self {
            Self::Whole(Whole { range, .. }) => {
                [&range.low, &range.high].map(|end| end.to_f64().unwrap_or(f64::NAN))
            }
            Self::Real { ends, .. } => *ends,
        }
    }

    pub(super) fn between(values: &[f64]) -> Self {
        let ends = match values.iter().any(|value| value.is_nan()) {
            true => [f64::NEG_INFINITY, f64::INFINITY],
            false => [f64::min, f64::max].map(|pick| values.iter().copied().fold(values[0], pick)),
        };
        Self::Real { ends, ratio: None }
    }
}
