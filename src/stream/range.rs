//! Which integers a generator can output, and what they are fractions of.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::arith::divisors::{are_coprime, exponent_of_two, power_of_two};

use crate::generator::{Family, Form, Lcg, PublishedForm, Window};

/// At most one value in this many is passed over to make bits unbiased, so that the bits still
/// show how successive values depend on each other.
const VALUES_PER_REJECTION: u32 = 64;

#[derive(Clone, Debug)]
pub(crate) struct Range {
    /// 1 if the generator never outputs 0, else 0.
    pub(crate) lowest: BigUint,
    /// A uniform value is the output over this, which all outputs are below.
    pub(crate) denominator: BigUint,
    /// What was added to each output, because some would be negative.
    pub(crate) bias: BigUint,
}

impl Range {
    pub(crate) fn of(family: &Family) -> Self {
        match family {
            Family::Lcg(lcg) => Self::of_lcg(lcg),
            Family::Combination(sum) if sum.form == Form::Fraction => Self::below(sum.modulus()),
            Family::Combination(sum) => Self::positive(sum.modulus() + 1u32),
            Family::Routine(routine) => {
                let range = routine.drawn_range();
                Self {
                    bias: (-&range.low).to_biguint().unwrap_or_default(),
                    ..Self::below(range.count().into_parts().1.max(2u32.into()))
                }
            }
            Family::Coded(coded) => Self {
                bias: coded.bias(),
                ..Self::below(
                    coded
                        .ideal
                        .window
                        .map_or_else(|| coded.bound() + coded.bias(), Window::size),
                )
            },
            Family::Mrg(mrg) => match mrg.as_lcg() {
                Some(lcg) => Self::of_lcg(&lcg),
                None => Self::below(mrg.window.map_or_else(|| mrg.m.clone(), Window::size)),
            },
            Family::CombinedMrg(combined) => Self::positive(&combined.parts[0].generator.m + 1u32),
            Family::Carry(carry) => Self::below(carry.b.clone()),
            Family::CombinedCarry(sum) => Self::below(sum.parts[0].generator.b.clone()),
            Family::Matrix(matrix) => Self::below(matrix.m.clone()),
            Family::Gfsr(gfsr) => Self::below(power_of_two(gfsr.bits.into())),
            Family::Nonlinear(nonlinear) => Self::below(nonlinear.m.clone()),
            Family::Published(published) => Self::below(power_of_two(match published.form {
                PublishedForm::Ranmar => 24,
                PublishedForm::Taus88 | PublishedForm::Mt19937 => 32,
            })),
        }
    }

    fn of_lcg(lcg: &Lcg) -> Self {
        let avoids_zero = || lcg.c.is_zero() && !lcg.seed.is_zero() && are_coprime(&lcg.a, &lcg.m);
        match lcg.window {
            Some(window) => Self::below(window.size()),
            None if exponent_of_two(&lcg.m).is_none() && avoids_zero() => {
                Self::positive(lcg.m.clone())
            }
            None => Self::below(lcg.m.clone()),
        }
    }

    pub(super) fn below(denominator: BigUint) -> Self {
        Self {
            lowest: BigUint::zero(),
            bias: BigUint::zero(),
            denominator,
        }
    }

    fn positive(denominator: BigUint) -> Self {
        Self {
            lowest: BigUint::one(),
            bias: BigUint::zero(),
            denominator,
        }
    }

    /// How many different outputs there can be.
    pub(crate) fn count(&self) -> BigUint {
        &self.denominator - &self.lowest
    }

    /// How many unbiased bits to take from each value, from 1 to `most`.
    pub(super) fn top_bits(&self, most: u32) -> u32 {
        let count = self.count();
        let wastes_little =
            |&width: &u32| (&count % power_of_two(width.into())) * VALUES_PER_REJECTION <= count;
        (1..=most).rev().find(wastes_little).unwrap_or(1)
    }
}
