//! The linear congruential generator.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Notes, Window, modulus, reduced, wrong_seed_count};
use crate::arith::divisors::{coprime_part, exponent_of_two, nilpotency, power_of_two};
use crate::arith::modular::{gcd, inverse, pow_mod, residue};
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::notation::compact;

/// The generator x ← ax + c mod m, with a seed.
///
/// ```
/// use lcgscope::Lcg;
///
/// let lcg = Lcg::new(5, 3, 16)?.with_seed(7);
/// let states: Vec<String> = lcg.states().take(4).map(|x| x.to_string()).collect();
/// assert_eq!(states, ["7", "6", "1", "8"]);
/// # Ok::<(), lcgscope::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lcg {
    pub(crate) a: BigUint,
    pub(crate) c: BigUint,
    pub(crate) m: BigUint,
    pub(crate) seed: BigUint,
    pub(crate) window: Option<Window>,
}

/// Why the lattice modulus is what it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LatticeRule {
    /// The lattice modulus is m.
    Whole,
    /// m/4 is used, as Knuth does for c = 0, m = 2^e, a ≡ 3 or 5 mod 8 and an odd seed.
    Quarter,
    /// The cycle stays in one residue class modulo m/L.
    Confined,
}

/// m = aq + r. When r < q, Schrage's method finds ax mod m with no value above m.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Schrage {
    pub(crate) q: BigUint,
    pub(crate) r: BigUint,
}

impl Schrage {
    pub(crate) fn applies(&self) -> bool {
        self.r < self.q
    }
}

impl Lcg {
    /// Reduces `a` and `c` modulo `m`. The seed is 1 if c ≡ 0, and otherwise 0.
    ///
    /// # Errors
    /// If `m` is below 2 or has more than 65,536 bits.
    pub fn new(
        a: impl Into<BigInt>,
        c: impl Into<BigInt>,
        m: impl Into<BigInt>,
    ) -> Result<Self, Error> {
        let m = modulus(&m.into())?;
        Ok(Self::of_residues(
            residue(&a.into(), &m),
            residue(&c.into(), &m),
            m,
        ))
    }

    /// The same generator from another seed, which is reduced modulo m.
    #[must_use]
    pub fn with_seed(mut self, seed: impl Into<BigInt>) -> Self {
        self.seed = residue(&seed.into(), &self.m);
        self
    }

    /// The multiplier a, in `0..m`.
    pub fn multiplier(&self) -> &BigUint {
        &self.a
    }

    /// The increment c, in `0..m`.
    pub fn increment(&self) -> &BigUint {
        &self.c
    }

    /// The modulus m.
    pub fn modulus(&self) -> &BigUint {
        &self.m
    }

    /// The first state, in `0..m`.
    pub fn seed(&self) -> &BigUint {
        &self.seed
    }

    /// The seed and all its successors, without end.
    pub fn states(&self) -> impl Iterator<Item = BigUint> {
        std::iter::successors(Some(self.seed.clone()), |x| Some(self.step(x)))
    }

    /// `a` and `c` are below `m`, which is at least 2.
    pub(crate) fn of_residues(a: BigUint, c: BigUint, m: BigUint) -> Self {
        let seed = Self::default_seed(&c);
        Self {
            a,
            c,
            m,
            seed,
            window: None,
        }
    }

    pub(crate) fn default_seed(c: &BigUint) -> BigUint {
        u32::from(c.is_zero()).into()
    }

    pub(crate) fn has_default_seed(&self) -> bool {
        self.seed.to_u8() == Some(self.c.is_zero().into())
    }

    pub(super) fn reseed(&mut self, values: &[BigInt], notes: &mut Notes) -> Result<()> {
        let [seed] = values else {
            return Err(wrong_seed_count(values.len(), "one"));
        };
        self.seed = reduced("the seed", seed, &self.m, notes);
        Ok(())
    }

    pub(crate) fn step(&self, x: &BigUint) -> BigUint {
        let in_words = || {
            let product = self.a.to_u128()?.checked_mul(x.to_u128()?)?;
            u64::try_from(product.checked_add(self.c.to_u128()?)? % self.m.to_u128()?).ok()
        };
        in_words().map_or_else(|| (&self.a * x + &self.c) % &self.m, BigUint::from)
    }

    /// a − 1 mod m.
    pub(crate) fn a_minus_one(&self) -> BigUint {
        (&self.a + &self.m - 1u32) % &self.m
    }

    /// The same recurrence modulo a divisor of m, with the whole state as its output.
    pub(crate) fn modulo(&self, divisor: &BigUint) -> Self {
        let [a, c, seed] = [&self.a, &self.c, &self.seed].map(|value| value % divisor);
        Self {
            a,
            c,
            m: divisor.clone(),
            seed,
            window: None,
        }
    }

    /// This generator without the high bits of state that never reach its output.
    pub(crate) fn visible(&self) -> Self {
        match self.window {
            Some(window) => self.modulo(&power_of_two(window.high + 1)),
            None => self.clone(),
        }
    }

    /// d = x₁ − x₀ mod m. Every later difference is a power of a times this.
    pub(crate) fn first_difference(&self) -> BigUint {
        match self.step(&self.seed) {
            next if next >= self.seed => next - &self.seed,
            next => next + &self.m - &self.seed,
        }
    }

    /// r: the cycle lies in one class modulo m/r, and within it behaves as a generator modulo r.
    pub(crate) fn cycle_modulus(&self) -> BigUint {
        let invertible = coprime_part(&self.m, &self.a);
        let shared = gcd(&invertible, &self.first_difference());
        invertible / shared
    }

    /// How many steps pass before the state enters its cycle.
    pub(crate) fn tail(&self) -> u64 {
        let shrinking = &self.m / coprime_part(&self.m, &self.a);
        let left = &shrinking / gcd(&shrinking, &self.first_difference());
        nilpotency(&self.a, &left).unwrap_or_default()
    }

    /// The same generator from the first state of its cycle.
    pub(crate) fn on_cycle(&self, budget: &Budget) -> Result<Self, OutOfTime> {
        let seed = match self.tail() {
            0 => self.seed.clone(),
            tail => self.leap(&tail.into(), budget)?.step(&self.seed),
        };
        Ok(Self {
            seed,
            ..self.clone()
        })
    }

    /// The modulus L of the spectral test.
    pub(crate) fn lattice_modulus(&self) -> (BigUint, LatticeRule) {
        let lcg = self.visible();
        let is_three_or_five = lcg.a.is_odd() && lcg.a.bit(1) != lcg.a.bit(2);
        let is_binary = exponent_of_two(&lcg.m).is_some_and(|exponent| exponent >= 3);
        if lcg.c.is_zero() && is_binary && is_three_or_five && lcg.seed.is_odd() {
            return (lcg.m / 4u32, LatticeRule::Quarter);
        }
        let r = lcg.cycle_modulus();
        let rule = if r == lcg.m {
            LatticeRule::Whole
        } else {
            LatticeRule::Confined
        };
        (r, rule)
    }

    /// The generator that takes `steps` steps at once, from the same seed.
    pub(crate) fn leap(&self, steps: &BigUint, budget: &Budget) -> Result<Self, OutOfTime> {
        let (a, c) = if steps.is_zero() || self.a.is_one() {
            (BigUint::one(), &self.c * steps)
        } else if self.a.is_zero() || self.c.is_zero() {
            (pow_mod(&self.a, steps, &self.m, budget)?, self.c.clone())
        } else {
            // Working modulo m(a − 1) keeps (a^n − 1)/(a − 1) exact.
            let below = &self.a - 1u32;
            let wide = &self.m * &below;
            let power = pow_mod(&self.a, steps, &wide, budget)?;
            let geometric_sum = (&power + wide - 1u32) / below;
            (power, &self.c * geometric_sum)
        };
        Ok(Self {
            a: a % &self.m,
            c: c % &self.m,
            ..self.clone()
        })
    }

    /// The generator that steps backwards, if a is a unit.
    pub(crate) fn reversed(&self) -> Option<Self> {
        let a = inverse(&self.a, &self.m)?;
        let c = (&self.m - &self.c) * &a % &self.m;
        Some(Self {
            a,
            c,
            ..self.clone()
        })
    }

    /// [`Self::leap`] in either direction.
    pub(crate) fn signed_leap(&self, steps: &BigInt, budget: &Budget) -> Result<Self> {
        let backwards = || {
            self.reversed().ok_or_else(|| {
                Error::invalid("this generator cannot step back: its multiplier shares a factor with its modulus")
            })
        };
        let one_step = if steps.is_negative() {
            backwards()?
        } else {
            self.clone()
        };
        Ok(one_step.leap(steps.magnitude(), budget)?)
    }

    /// The states that map to themselves, rising.
    pub(crate) fn fixed_points(&self) -> impl Iterator<Item = BigUint> + use<> {
        let (below, m) = (self.a_minus_one(), self.m.clone());
        let count = gcd(&below, &m);
        let spacing = &m / &count;
        let least = self.c.is_multiple_of(&count).then(|| {
            let inverse = inverse(&(below / &count), &spacing).unwrap_or_default();
            (&m - &self.c) / &count * inverse % &spacing
        });
        std::iter::successors(least, move |x| Some(x + &spacing).filter(|next| *next < m))
    }

    /// The expression without its last bracket, with a, c and the seed as given.
    pub(super) fn write_as<N: fmt::Display + Zero + One + PartialEq>(
        &self,
        [a, c, seed]: [&N; 3],
        formatter: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        write!(formatter, "lcg(a={a}")?;
        if !c.is_zero() {
            write!(formatter, ", c={c}")?;
        }
        write!(formatter, ", m={}", compact(&self.m))?;
        let is_default = if self.c.is_zero() {
            seed.is_one()
        } else {
            seed.is_zero()
        };
        if !is_default {
            write!(formatter, ", seed={seed}")?;
        }
        self.window
            .map_or(Ok(()), |window| write!(formatter, ", bits={window}"))
    }

    /// `None` for a = 0.
    pub(crate) fn schrage(&self) -> Option<Schrage> {
        let (q, r) = (!self.a.is_zero()).then(|| self.m.div_rem(&self.a))?;
        Some(Schrage { q, r })
    }
}

impl fmt::Display for Lcg {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_as([&self.a, &self.c, &self.seed], formatter)?;
        formatter.write_str(")")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_leap_equals_its_steps_and_a_step_back_undoes_one() {
        for (m, a, c) in
            (2..20).flat_map(|m| (0..m).flat_map(move |a| (0..m).map(move |c| (m, a, c))))
        {
            let lcg = Lcg::new(a, c, m).unwrap().with_seed(a + 2 * c + 1);
            for (steps, state) in lcg.states().take(7).enumerate() {
                let leap = |steps: i64| lcg.signed_leap(&steps.into(), &Budget::unlimited());
                assert_eq!(
                    leap(steps as i64).unwrap().step(&lcg.seed),
                    state,
                    "{lcg} {steps}"
                );
                match leap(-(steps as i64)) {
                    Ok(back) => assert_eq!(back.step(&state), lcg.seed, "{lcg} {steps}"),
                    Err(_) => assert!(a.gcd(&m) > 1),
                }
            }
        }
    }

    #[test]
    fn schrage_gives_park_and_millers_constants() {
        let schrage = |a| Lcg::new(a, 0, (1u32 << 31) - 1).unwrap().schrage().unwrap();
        assert_eq!(
            schrage(16807),
            Schrage {
                q: 127_773u32.into(),
                r: 2836u32.into()
            }
        );
        assert!(schrage(16807).applies() && !schrage(742_938_285).applies());
    }
}
