//! Multiply-with-carry, add-with-carry and subtract-with-borrow.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use super::recent::Recent;
use super::{Boxed, Engine, Value};
use crate::arith::modular::{inverse, pow_mod};
use crate::budget::{Budget, OutOfTime};
use crate::generator::{Carry, CarryForm};

#[derive(Clone)]
struct Running<V> {
    /// Its state is brought up to date only for a jump.
    generator: Carry,
    a: V,
    b: V,
    digits: Recent<V>,
    carry: V,
}

pub(super) fn start<V: Value>(generator: &Carry) -> Boxed<V> {
    Box::new(Running::new(generator.clone()))
}

impl<V: Value> Running<V> {
    fn new(generator: Carry) -> Self {
        let a = match &generator.form {
            CarryForm::Multiply { a } | CarryForm::Complementary { a } => V::of(a),
            CarryForm::Add { .. } | CarryForm::Subtract { .. } => V::one(),
        };
        Self {
            a,
            b: V::of(&generator.b),
            digits: generator.digits.iter().map(V::of).collect(),
            carry: V::of(&generator.carry),
            generator,
        }
    }

    /// The next digit and carry.
    #[inline]
    fn step(&self) -> (V, V) {
        let back = |lag: usize| self.digits.back(lag).clone();
        let (b, oldest, carry) = (
            || self.b.clone(),
            back(self.digits.order()),
            self.carry.clone(),
        );
        let split = |total: V| {
            let high = total.quotient(&self.b);
            (total - high.clone() * b(), high)
        };
        match self.generator.form {
            CarryForm::Multiply { .. } => split(self.a.clone() * oldest + carry),
            CarryForm::Complementary { .. } => {
                let (digit, carry) = split(self.a.clone() * oldest + carry);
                (b() - V::one() - digit, carry)
            }
            CarryForm::Add { s } => split(back(s) + oldest + carry),
            CarryForm::Subtract { s } => {
                let (digit, unborrowed) = split(b() + back(s) - oldest - carry);
                (digit, V::one() - unborrowed)
            }
        }
    }
}

impl<V: Value> Engine<V> for Running<V> {
    fn fill(&mut self, values: &mut [V]) {
        for value in values {
            (*value, self.carry) = self.step();
            self.digits.push(value.clone());
        }
    }

    /// Moves the residue y. After r steps or more, the state's digits are the first r of y/M.
    fn jump(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        let mut moved = self.generator.clone();
        moved.digits = self
            .digits
            .state()
            .iter()
            .cloned()
            .map(Into::into)
            .collect();
        moved.carry = self.carry.clone().into();
        let (b, modulus) = (&self.generator.b, &self.generator.modulus);
        let residue = moved.residue() % modulus;
        if residue.is_zero() {
            // A fixed point, which outputs one digit for ever.
            return Ok(());
        }
        let multiplier = inverse(b, modulus).expect("the modulus is 1 or -1 modulo b");
        let residue = residue * pow_mod(&multiplier, steps, modulus, budget)? % modulus;
        let mut rest = &residue * b.pow(moved.lag() as u32) / modulus;
        for digit in &mut moved.digits {
            budget.check()?;
            (rest, *digit) = rest.div_rem(b);
        }
        moved.carry = BigUint::zero();
        moved.carry = residue - moved.residue();
        *self = Self::new(moved);
        Ok(())
    }

    fn longest_walk(&self) -> u64 {
        1024 * self.digits.order() as u64
    }
}
