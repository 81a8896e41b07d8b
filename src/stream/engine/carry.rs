//! Every generator with a carry: b·carry′ = carry + Σ a_j x_(n−j) over j ≥ 0.
//!
//! A negative a_j multiplies b − 1 − x in place of x, and the carry is kept higher by their sum.
//! Then nothing is negative, and no total is above b·Σ|a_j|.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::recent::Recent;
use super::{Boxed, Engine, Number};
use crate::arith::divisors::exponent_of_two;
use crate::arith::modular::pow_mod;
use crate::budget::{Budget, OutOfTime};
use crate::generator::{Carry, CarryForm};

#[derive(Clone)]
struct Tap<V> {
    lag: usize,
    size: V,
    is_negative: bool,
}

#[derive(Clone)]
struct Running<V: Number> {
    /// The generator's parameters. Its state is brought up to date only for a jump.
    generator: Carry,
    first: Tap<V>,
    /// The others, oldest first, so that their products need not wait for the newest digit.
    taps: Vec<Tap<V>>,
    /// −1/|a_0| modulo b, unless |a_0| = 1.
    digit_factor: Option<V::Factor>,
    b: V,
    digits: Recent<V>,
    carry: V,
}

pub(super) fn start<V: Number>(generator: &Carry) -> Boxed<V> {
    Box::new(Running::new(generator.clone()))
}

/// By how much the running carry is above the generator's.
fn lift(generator: &Carry) -> BigInt {
    let coefficients = generator.taps.iter().map(|(_, a)| a);
    generator.carry_offset() - coefficients.filter(|a| a.is_negative()).sum::<BigInt>()
}

impl<V: Number> Running<V> {
    fn new(generator: Carry) -> Self {
        let tap = |(lag, a): &(usize, BigInt)| Tap {
            lag: *lag,
            size: V::of(a.magnitude()),
            is_negative: a.is_negative(),
        };
        let first = tap(&generator.taps[0]);
        Self {
            digit_factor: (first.size != V::one())
                .then(|| V::factor(&generator.digit_factor(), &generator.b)),
            first,
            taps: generator.taps[1..].iter().rev().map(tap).collect(),
            b: V::of(&generator.b),
            digits: generator.digits.iter().map(V::of).collect(),
            carry: V::of((&generator.carry + lift(&generator)).magnitude()),
            generator,
        }
    }

    /// The next digit and carry.
    #[inline]
    fn step(&self) -> (V, V) {
        let top = || self.b.clone() - V::one();
        let signed = |tap: &Tap<V>, digit: V| {
            if tap.is_negative {
                top() - digit
            } else {
                digit
            }
        };
        let term = |tap: &Tap<V>| tap.size.clone() * signed(tap, self.digits.back(tap.lag).clone());
        let sum = self.taps.iter().fold(V::zero(), |sum, tap| sum + term(tap));
        let split = |total: V| {
            let high = total.quotient(&self.b);
            (total - high.clone() * self.b.clone(), high)
        };
        // The new digit is the one that makes the total a multiple of b.
        let (digit, carry) = match &self.digit_factor {
            None => {
                let (low, high) = split(sum + top() + self.carry.clone());
                (top() - low, high)
            }
            Some(factor) => {
                let total = sum + self.carry.clone();
                let digit = V::multiply_add(factor, &split(total.clone()).0, &V::zero());
                let total = total + self.first.size.clone() * digit.clone();
                (digit, total.quotient(&self.b))
            }
        };
        (signed(&self.first, digit), carry)
    }
}

impl<V: Number> Engine<V> for Running<V> {
    fn fill(&mut self, values: &mut [V]) {
        for value in values {
            (*value, self.carry) = self.step();
            self.digits.push(value.clone());
        }
    }

    /// Only for C++'s subtraction with borrow, in which every filling of the digits is a state.
    fn restart(&mut self, seed: &[u128]) -> Option<usize> {
        let (CarryForm::Subtract { .. }, &[seed]) = (&self.generator.form, seed) else {
            return None;
        };
        let bits = exponent_of_two(&self.generator.b).filter(|&bits| bits < 64)?;
        let mut words = Carry::seeding_words(seed.try_into().ok()?).map(u64::from);
        let mut digit = || {
            let places = (0..bits).step_by(32).zip(&mut words);
            places.map(|(place, word)| word << place).sum::<u64>() % (1 << bits)
        };
        let digits = (0..self.digits.order()).map(|_| digit().into());
        self.digits.refill(digits);
        let borrow = BigInt::from(self.digits.back(1).is_zero());
        self.carry = V::of((borrow + lift(&self.generator)).magnitude());
        Some(1)
    }

    /// Moves the residue y. After r steps or more, the state's digits are the first r of y/M.
    fn jump(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        let mut now = self.generator.clone();
        now.digits = self.digits.widened();
        now.carry = BigInt::from(Into::<BigUint>::into(self.carry.clone())) - lift(&now);
        let leap = pow_mod(&now.multiplier(), steps, &now.modulus, budget)?;
        *self = Self::new(now.on_cycle(&now.residue_times(&leap), budget)?);
        Ok(())
    }

    fn longest_walk(&self) -> u64 {
        1024 * self.digits.order() as u64
    }
}
