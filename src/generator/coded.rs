//! An LCG as a program computes it, in a type that may be too narrow for ax + c.
//!
//! Its [`Remainder`] may keep a sign, so states can be negative.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use super::machine::Machine;
use super::{Arithmetic, Family, Lcg, Notes, Remainder, reduced, wrong_seed_count};
use crate::arith::divisors::{exponent_of_two, power_of_two};
use crate::arith::modular::residue;
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};

/// An orbit is followed this far to see whether it avoids every state that overflows.
const SHORT_ORBIT: u64 = 1 << 18;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Coded {
    /// The LCG that the code was meant to be.
    pub(crate) ideal: Lcg,
    pub(crate) arithmetic: Arithmetic,
    pub(crate) remainder: Remainder,
    /// a, c and the seed are kept as written, because reducing them would change what overflows.
    pub(crate) a: BigInt,
    pub(crate) c: BigInt,
    pub(crate) seed: BigInt,
}

/// The first step at which code and its LCG differ.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Departure {
    pub(crate) step: u64,
    pub(crate) before: BigInt,
    pub(crate) coded: BigInt,
    pub(crate) ideal: BigUint,
}

impl Coded {
    pub(crate) fn new(a: BigInt, c: BigInt, m: BigUint, arithmetic: Arithmetic) -> Self {
        let ideal = Lcg::of_residues(residue(&a, &m), residue(&c, &m), m);
        Self {
            seed: ideal.seed.clone().into(),
            remainder: Remainder::usual(&ideal.m),
            ideal,
            arithmetic,
            a,
            c,
        }
    }

    /// `lcg` in a type, with its parameters written as residues.
    pub(crate) fn of(lcg: &Lcg, arithmetic: Arithmetic) -> Self {
        let [a, c, seed] = [&lcg.a, &lcg.c, &lcg.seed].map(|value| value.clone().into());
        Self {
            ideal: lcg.clone(),
            arithmetic,
            remainder: Remainder::usual(&lcg.m),
            a,
            c,
            seed,
        }
    }

    /// The same code with another remainder. In an integer type, a modulus 2^e stays a mask.
    pub(crate) fn reduced_by(self, remainder: Remainder) -> Result<Self> {
        let (m, arithmetic) = (&self.ideal.m, self.arithmetic);
        let is_idle = arithmetic.is_unsigned() || !arithmetic.is_float() && self.is_mask();
        match remainder {
            Remainder::Int32 if exponent_of_two(m) != Some(32) => {
                Err(Error::invalid("the remainder int32 is for m = 2^32"))
            }
            _ if is_idle => Ok(self),
            Remainder::Floored
                if !arithmetic.is_float() && m.bits() >= arithmetic.bits().into() =>
            {
                Err(Error::invalid(format!(
                    "{arithmetic} cannot hold every remainder from 0 to m - 1"
                )))
            }
            _ => Ok(Self { remainder, ..self }),
        }
    }

    pub(super) fn reseed(&mut self, values: &[BigInt]) -> Result<()> {
        let [seed] = values else {
            return Err(wrong_seed_count(values.len(), "one"));
        };
        (self.ideal.seed, self.seed) = (residue(seed, &self.ideal.m), seed.clone());
        Ok(())
    }

    /// The plain LCG if the type changes no step from this seed, and else the code.
    pub(crate) fn settled(mut self, notes: &mut Notes) -> Result<Family> {
        let is_never_negative = self.arithmetic.is_float() && !self.has_negative_operand();
        if is_never_negative && self.remainder != Remainder::Int32 {
            self.remainder = Remainder::usual(&self.ideal.m);
        }
        if !self.is_exact() && self.reaches_infinity() {
            let message = format!("ax + c overflows {} to infinity", self.arithmetic);
            return Err(Error::invalid(message).hint("code this generator with integers"));
        }
        if !self.is_exact() && self.departure(SHORT_ORBIT, &Budget::unlimited()) != Ok(None) {
            return Ok(Family::Coded(self));
        }
        for (what, value) in [("a", &self.a), ("c", &self.c), ("the seed", &self.seed)] {
            reduced(what, value, &self.ideal.m, notes);
        }
        Ok(Family::Lcg(self.ideal))
    }

    /// The error for a question that only a true LCG has an answer to.
    pub(crate) fn refusal(&self, what: &str) -> Error {
        let message = format!(
            "in {} this code is not an LCG, so it has no {what}",
            self.arithmetic
        );
        Error::not_applicable(message)
            .hint("`lcgscope analyze` tells why; leave out the option `arithmetic` for the LCG that was meant")
    }

    pub(crate) fn reaches_infinity(&self) -> bool {
        let exponents = match self.arithmetic {
            Arithmetic::F32 => f32::MAX_EXP,
            Arithmetic::F64 => f64::MAX_EXP,
            _ => return false,
        };
        let sizes = [
            self.largest_sum().bits(),
            self.ideal.m.bits(),
            self.seed.bits(),
        ];
        sizes.into_iter().any(|bits| bits >= exponents as u64)
    }

    fn is_mask(&self) -> bool {
        exponent_of_two(&self.ideal.m).is_some()
    }

    pub(crate) fn has_negative_operand(&self) -> bool {
        [&self.a, &self.c, &self.seed]
            .iter()
            .any(|value| value.is_negative())
    }

    /// The greatest |ax + c|, from any state or the seed.
    pub(crate) fn largest_sum(&self) -> BigUint {
        let state = match self.remainder {
            Remainder::Int32 => &self.ideal.m / 2u32,
            _ => &self.ideal.m - 1u32,
        };
        self.a.magnitude() * state.max(self.seed.magnitude().clone()) + self.c.magnitude()
    }

    /// Whether every state is sure to get the ideal successor.
    pub(crate) fn is_exact(&self) -> bool {
        let fits = self.largest_sum() <= self.arithmetic.largest_exact().into();
        let wraps_exactly = self
            .arithmetic
            .word_modulus()
            .is_some_and(|word| self.ideal.m <= word);
        let minds_sign = self.arithmetic.is_unsigned() || self.remainder == Remainder::Truncated;
        self.is_mask() && wraps_exactly || fits && !(minds_sign && self.has_negative_operand())
    }

    /// The LCG that the code is from its second step on, if only the seed is at fault.
    pub(crate) fn after_seed(&self) -> Option<Lcg> {
        let (machine, seed) = self.machine();
        let first = self.value(machine.step(seed));
        let lcg = self.ideal.clone().with_seed(first.clone());
        let rest = Self {
            seed: self.as_held(&first),
            ..self.clone()
        };
        (first == lcg.seed.clone().into() && rest.is_exact()).then_some(lcg)
    }

    /// The exact code that takes the sizes |x| to each other, if this code differs from its LCG only
    /// in the sign that its remainder keeps. That sign is fixed, or with a < 0 it alternates.
    pub(crate) fn without_signs(&self) -> Option<Self> {
        let keeps_sign = self.remainder == Remainder::Truncated && !self.arithmetic.is_unsigned();
        let is_mirrored =
            !self.a.is_negative() && !self.c.is_positive() && !self.seed.is_positive();
        let [a, c, seed] = [&self.a, &self.c, &self.seed].map(Signed::abs);
        let mut sizes = Self::new(a, c, self.ideal.m.clone(), self.arithmetic);
        sizes.ideal.window = self.ideal.window;
        sizes.reseed(&[seed]).ok()?;
        let largest = self.largest_sum().max(self.ideal.m.clone());
        let fits = largest <= self.arithmetic.largest_exact().into();
        (keeps_sign && fits && (is_mirrored || self.c.is_zero())).then_some(sizes)
    }

    /// Whether the seed, as the type holds it, is outside the range of a state.
    pub(crate) fn is_seed_outside(&self) -> bool {
        let held = match (self.arithmetic.is_float(), self.machine()) {
            (true, (_, seed)) => BigInt::from_f64(f64::from_bits(seed)).unwrap_or_default(),
            (false, (_, seed)) => self.value(seed),
        };
        held != self.as_held(&residue(&held, &self.ideal.m).into())
    }

    /// A state as the program shows it. Only `| 0` shows one differently, with a sign.
    pub(crate) fn as_held(&self, state: &BigInt) -> BigInt {
        match (self.remainder, state.to_u32()) {
            (Remainder::Int32, Some(bits)) => bits.cast_signed().into(),
            _ => state.clone(),
        }
    }

    /// If the modulus is too large to touch a wrapped sum, the LCG that wrapping alone makes.
    pub(crate) fn wrapping_alone(&self) -> Option<Lcg> {
        let word = self.arithmetic.word_modulus()?;
        let is_idle = match self.is_mask() || self.arithmetic.is_unsigned() {
            true => self.ideal.m >= word,
            false => self.ideal.m > &word / 2u32,
        };
        let [a, c] = [&self.a, &self.c].map(|value| residue(value, &word));
        is_idle.then(|| Lcg::of_residues(a, c, word).with_seed(self.seed.clone()))
    }

    fn float(&self, value: &BigInt) -> f64 {
        match self.arithmetic {
            Arithmetic::F32 => value.to_f32().map(f64::from),
            _ => value.to_f64(),
        }
        .unwrap_or(f64::INFINITY)
    }

    /// The step, and the seed as a state.
    pub(crate) fn machine(&self) -> (Machine, u64) {
        let m = &self.ideal.m;
        if self.arithmetic.is_float() {
            let [a, c, m, seed] =
                [&self.a, &self.c, &m.clone().into(), &self.seed].map(|value| self.float(value));
            return (
                Machine::Float {
                    a,
                    c,
                    m,
                    is_single: self.arithmetic == Arithmetic::F32,
                    remainder: self.remainder,
                },
                seed.to_bits(),
            );
        }
        let unused = 64 - self.arithmetic.bits();
        let word = |value: &BigInt| {
            residue(value, &power_of_two(64))
                .to_u64()
                .unwrap_or_default()
        };
        let [a, c, m, seed] = [&self.a, &self.c, &m.clone().into(), &self.seed].map(word);
        let masked = |mask: u64| (Machine::Masked { a, c, mask }, seed & mask);
        match self.arithmetic.is_unsigned() {
            _ if self.wrapping_alone().is_some() => masked(u64::MAX >> unused),
            _ if self.is_mask() => masked(m - 1),
            true => (
                Machine::Unsigned { a, c, m, unused },
                seed << unused >> unused,
            ),
            false => (
                Machine::Signed {
                    a,
                    c,
                    m: m as i64,
                    unused,
                    lift: m as i64 * i64::from(self.remainder == Remainder::Floored),
                },
                ((seed << unused) as i64 >> unused) as u64,
            ),
        }
    }

    /// `None` if the code never leaves its LCG from this seed. It gives up after `most` steps.
    pub(crate) fn departure(
        &self,
        most: u64,
        budget: &Budget,
    ) -> Result<Option<Departure>, OutOfTime> {
        let (machine, mut state) = self.machine();
        let (is_float, limit) = (self.arithmetic.is_float(), self.arithmetic.largest_exact());
        let small = self
            .a
            .to_u64()
            .zip(self.c.to_u64())
            .filter(|_| self.ideal.m <= limit.into());
        // Most steps are cleared without big integers.
        let is_safe = |state: u64| {
            let x = if is_float {
                f64::from_bits(state).abs() as u64
            } else {
                state
            };
            let sum = small.and_then(|(a, c)| a.checked_mul(x)?.checked_add(c));
            x <= limit && sum.is_some_and(|sum| sum <= limit)
        };
        let mut marker = None;
        for step in 1..=most {
            let next = machine.step(state);
            if step == 1 || !is_safe(state) {
                let before = if step == 1 {
                    self.seed.clone()
                } else {
                    self.as_held(&self.value(state))
                };
                let (ideal, coded) = (
                    self.ideal.step(&residue(&before, &self.ideal.m)),
                    self.value(next),
                );
                if coded != ideal.clone().into() {
                    return Ok(Some(Departure {
                        step,
                        before,
                        coded,
                        ideal,
                    }));
                }
            }
            if marker == Some(next) || step == 1 && self.after_seed().is_some() {
                return Ok(None);
            }
            if step.is_power_of_two() {
                marker = Some(next);
            }
            if step.is_multiple_of(1 << 12) {
                budget.check()?;
            }
            state = next;
        }
        Err(OutOfTime)
    }

    /// The number that a state of the machine stands for.
    pub(crate) fn value(&self, state: u64) -> BigInt {
        let unused = 64 - self.arithmetic.bits();
        let value = match self.arithmetic.is_unsigned() {
            true => return state.into(),
            false if self.arithmetic.is_float() => {
                BigInt::from_f64(f64::from_bits(state)).unwrap_or_default()
            }
            false => ((state << unused) as i64 >> unused).into(),
        };
        match self.remainder {
            Remainder::Truncated => value,
            _ => residue(&value, &self.ideal.m).into(),
        }
    }

    /// The state's output: all of it, or the bits that `bits=` keeps.
    pub(crate) fn output(&self, state: u64) -> BigInt {
        match self.ideal.window {
            Some(window) => BigInt::from(window.cut(self.value(state).magnitude())),
            None => self.value(state),
        }
    }

    /// Every |state| is below this: m, or more where a float rounds m up.
    pub(crate) fn bound(&self) -> BigUint {
        let m = &self.ideal.m;
        let as_held = self
            .arithmetic
            .is_float()
            .then(|| BigUint::from_f64(self.float(&m.clone().into())));
        as_held
            .flatten()
            .filter(|held| held > m)
            .unwrap_or_else(|| m.clone())
    }

    /// What a stream adds to each output so that none is negative.
    pub(crate) fn bias(&self) -> BigUint {
        let stays_positive = self.arithmetic.is_unsigned()
            || self.remainder != Remainder::Truncated
            || (self.arithmetic.is_float() && !self.has_negative_operand());
        if stays_positive {
            BigUint::zero()
        } else {
            self.bound() - 1u32
        }
    }

    /// The code's expression, without the type and the closing bracket.
    pub(crate) fn opening(&self) -> impl fmt::Display {
        fmt::from_fn(|formatter| (self.ideal).write_as([&self.a, &self.c, &self.seed], formatter))
    }
}

impl fmt::Display for Coded {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{}, arithmetic={}",
            self.opening(),
            self.arithmetic
        )?;
        if self.remainder != Remainder::usual(&self.ideal.m) {
            write!(formatter, ", remainder={}", self.remainder)?;
        }
        formatter.write_str(")")
    }
}
