//! Generators with a carry, each of which is a multiplicative LCG with a huge modulus M.
//!
//! Every form is b·carry′ = carry + Σ a_j x_(n−j) over j ≥ 0, and M = Σ a_j b^j.
//! A state maps to a residue y, and one step takes y to the y′ with b·y′ = y + x·M, where x is the
//! digit produced. So the multiplier is b⁻¹, and x is the leading digit of y′/M in base b.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{Lcg, wrong_seed_count};
use crate::arith::divisors::are_coprime;
use crate::arith::modular::{inverse, residue, word_residue};
use crate::arith::real::log2;
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::limits::{MAX_ORDER, check_bits, check_state};
use crate::notation::{abridged, compact, joined};

/// Room to run Marsaglia's CMWC4096, although its modulus is too large for the theory.
const MAX_MODULUS_BITS: f64 = 262_144.0;
/// C++'s `subtract_with_carry_engine` fills its state from this LCG, and has this default seed.
const SEEDING_LCG: (u64, u64) = (40_014, 2_147_483_563);
const DEFAULT_SEED: u64 = 19_780_503;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum CarryForm {
    /// x_n + b·carry′ = a·x_(n−r) + carry.
    Multiply { a: BigUint },
    /// As `Multiply`, but x_n is replaced by b − 1 − x_n.
    Complementary { a: BigUint },
    /// x_n + b·carry′ = x_(n−s) + x_(n−r) + carry.
    Add { s: usize },
    /// x_n − b·carry′ = x_(n−s) − x_(n−r) − carry.
    Subtract { s: usize },
    /// Any a_0, ..., a_r.
    General { a: Vec<BigInt> },
}

impl CarryForm {
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Multiply { .. } => "mwc",
            Self::Complementary { .. } => "cmwc",
            Self::Add { .. } => "awc",
            Self::Subtract { .. } => "swb",
            Self::General { .. } => "gmwc",
        }
    }

    /// The non-zero pairs (j, a_j), from j = 0 to r.
    fn taps(&self, r: usize) -> Result<Vec<(usize, BigInt)>> {
        let unit = |lag: usize, sign: i32| (lag, BigInt::from(sign));
        Ok(match self {
            Self::Multiply { a } | Self::Complementary { a } if a.is_zero() => {
                return Err(Error::invalid("the multiplier a must be at least 1"));
            }
            Self::Add { s } | Self::Subtract { s } if !(1..r).contains(s) => {
                return Err(Error::invalid("the lags need 0 < s < r")
                    .hint("r is the long lag, as in swb(b=2^24, r=24, s=10)"));
            }
            Self::General { a } if a[0].is_zero() || a[r].is_zero() => {
                return Err(
                    Error::invalid("the first and last coefficients cannot be 0")
                        .hint("a0 comes first, and is -1 in an ordinary multiply-with-carry"),
                );
            }
            Self::Multiply { a } => vec![unit(0, -1), (r, a.clone().into())],
            Self::Complementary { a } => vec![unit(0, 1), (r, a.clone().into())],
            Self::Add { s } => vec![unit(0, -1), unit(*s, 1), unit(r, 1)],
            Self::Subtract { s } => vec![unit(0, 1), unit(*s, -1), unit(r, 1)],
            Self::General { a } => {
                let pairs = a.iter().cloned().enumerate();
                pairs.filter(|(_, a)| !a.is_zero()).collect()
            }
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Carry {
    pub(crate) form: CarryForm,
    pub(crate) b: BigUint,
    /// The non-zero pairs (j, a_j), from j = 0 to r.
    pub(crate) taps: Vec<(usize, BigInt)>,
    /// M, the modulus of the equivalent LCG.
    pub(crate) modulus: BigUint,
    /// The last r digits, oldest first.
    pub(crate) digits: Vec<BigUint>,
    pub(crate) carry: BigInt,
    /// The seed as it was given; empty for the default.
    pub(crate) seed: Vec<BigInt>,
}

impl Carry {
    /// `gmwc`, from a_0, ..., a_r.
    pub(crate) fn general(a: Vec<BigInt>, b: BigUint) -> Result<Self> {
        if a.len() < 2 {
            return Err(Error::invalid("gmwc needs at least two coefficients")
                .hint("write a=[a0, a1, ...]; mwc(a=A) is gmwc(a=[-1, A])"));
        }
        if a.len() > MAX_ORDER + 1 {
            return Err(Error::limit("the lag", "65,536"));
        }
        let largest = a.iter().map(BigInt::magnitude).max().unwrap_or(&b);
        check_bits("a coefficient", largest)?;
        check_state(a.len(), &(largest + 1u32))?;
        let r = a.len() - 1;
        Self::new(CarryForm::General { a }, b, r)
    }

    /// `r` is at least 1.
    pub(crate) fn new(form: CarryForm, b: BigUint, r: usize) -> Result<Self> {
        if b.bits() < 2 {
            return Err(Error::invalid("the base b must be at least 2"));
        }
        if log2(&b) * r as f64 > MAX_MODULUS_BITS {
            return Err(Error::limit("b^r", "262,144 bits"));
        }
        let taps = form.taps(r)?;
        if !are_coprime(taps[0].1.magnitude(), &b) {
            return Err(
                Error::invalid("a0 shares a factor with b, so a step cannot divide by it")
                    .hint("a0 comes first, and is -1 in an ordinary multiply-with-carry"),
            );
        }
        let horner = |(sum, above): (BigInt, usize), (lag, a): &(usize, BigInt)| {
            (sum * BigInt::from(b.pow((above - lag) as u32)) + a, *lag)
        };
        let (sum, _) = taps.iter().rev().fold((BigInt::ZERO, r), horner);
        if sum.bits() < 2 || sum.is_negative() {
            return Err(match form {
                CarryForm::General { .. } => {
                    let error = Error::invalid(format!(
                        "the modulus a0 + a1*b + ... must be at least 2, not {}",
                        abridged(&sum, 40)
                    ));
                    match sum.bits() {
                        0 | 1 => error,
                        _ => error.hint("change every sign: that gives the same generator"),
                    }
                }
                _ => Error::invalid("the modulus a*b^r - 1 must be at least 2"),
            });
        }
        let mut carry = Self {
            form,
            b,
            taps,
            modulus: sum.into_parts().1,
            digits: vec![BigUint::zero(); r],
            carry: BigInt::zero(),
            seed: Vec::new(),
        };
        carry.seed_for_longest_period();
        Ok(carry)
    }

    pub(crate) fn lag(&self) -> usize {
        self.digits.len()
    }

    /// Any state whose residue is a unit has the longest period.
    fn seed_for_longest_period(&mut self) {
        for seed in DEFAULT_SEED..DEFAULT_SEED + 64 {
            self.expand_seed(seed);
            if are_coprime(&self.residue(), &self.modulus) {
                return;
            }
        }
        self.settle(&BigUint::one());
    }

    /// The words that C++ makes the digits of, lowest first.
    pub(crate) fn seeding_words(seed: u64) -> impl Iterator<Item = u32> {
        let (a, m) = SEEDING_LCG;
        let mut state = if seed == 0 {
            DEFAULT_SEED
        } else {
            (seed % m).max(1)
        };
        std::iter::repeat_with(move || {
            state = state * a % m;
            state as u32
        })
    }

    /// Fills the state as C++ does.
    fn expand_seed(&mut self, seed: u64) {
        let mut words = Self::seeding_words(seed);
        let count = (&self.b - 1u32).bits().div_ceil(32) as usize;
        for digit in &mut self.digits {
            *digit = BigUint::new(words.by_ref().take(count).collect()) % &self.b;
        }
        let is_zero = self.digits.last().is_some_and(Zero::is_zero);
        self.carry = BigInt::from(is_zero).min(self.carries().1);
        if !self.has_residue() {
            self.settle(&residue(&self.signed_residue(), &self.modulus));
        }
    }

    /// The least and the greatest carry. A step keeps it between them.
    fn carries(&self) -> (BigInt, BigInt) {
        let sum = |is_negative: bool| {
            let coefficients = self.taps.iter().map(|(_, a)| a);
            coefficients
                .filter(|a| a.is_negative() == is_negative)
                .sum()
        };
        match &self.form {
            CarryForm::Multiply { a } | CarryForm::Complementary { a } => {
                (BigInt::ZERO, (a - 1u32).into())
            }
            CarryForm::Add { .. } | CarryForm::Subtract { .. } => (BigInt::ZERO, BigInt::one()),
            CarryForm::General { .. } => (sum(true), sum(false)),
        }
    }

    /// The general recurrence's carry less this form's: 1 for the complementary form, else 0.
    pub(crate) fn carry_offset(&self) -> u32 {
        matches!(self.form, CarryForm::Complementary { .. }).into()
    }

    /// One value is expanded as in C++; r + 1 values are the digits and then the carry.
    pub(super) fn reseed(&mut self, values: &[BigInt]) -> Result<()> {
        self.seed = values.to_vec();
        match values {
            [seed] if seed.is_negative() => {
                return Err(Error::invalid(
                    "the seed of a carry generator cannot be negative",
                ));
            }
            [seed] if seed.is_zero() => self.expand_seed(0),
            [seed] => self.expand_seed(word_residue(seed.magnitude(), SEEDING_LCG.1).max(1)),
            [digits @ .., carry] if digits.len() == self.lag() => {
                let (least, greatest) = self.carries();
                let digit = |digit: &BigInt| digit.to_biguint().filter(|digit| *digit < self.b);
                let digits: Option<_> = digits.iter().map(digit).collect();
                let Some(digits) = digits.filter(|_| (&least..=&greatest).contains(&carry)) else {
                    return Err(Error::invalid(format!(
                        "the seed's digits must be from 0 to b - 1, and its carry from {} to {}",
                        abridged(least, 40),
                        abridged(greatest, 40)
                    )));
                };
                (self.digits, self.carry) = (digits, carry.clone());
                if !self.has_residue() {
                    return Err(Error::invalid(
                        "these digits and this carry stand for no state of the equivalent LCG",
                    )
                    .hint("give a later state, or one number as the seed"));
                }
            }
            _ => {
                let wanted = format!(
                    "one, or {}: the digits, oldest first, and the carry",
                    self.lag() + 1
                );
                return Err(wrong_seed_count(values.len(), &wanted));
            }
        }
        Ok(())
    }

    /// carry + Σ a_j N_j, where N_j is the number whose digits are the newest j.
    fn signed_residue(&self) -> BigInt {
        let (mut newest, mut digits) = (BigUint::zero(), self.digits.iter().rev());
        let mut sum = &self.carry + self.carry_offset();
        for (earlier, (lag, a)) in self.taps.iter().zip(&self.taps[1..]) {
            let further = digits.by_ref().take(lag - earlier.0);
            newest = further.fold(newest, |high, digit| high * &self.b + digit);
            sum += BigInt::from_biguint(a.sign(), a.magnitude() * &newest);
        }
        sum
    }

    /// Whether y is from 0 to M. Only the general form has other states, and they never recur.
    fn has_residue(&self) -> bool {
        let y = self.signed_residue();
        !y.is_negative() && *y.magnitude() <= self.modulus
    }

    /// The y of the present state, from 0 to M. Both ends are fixed points.
    pub(crate) fn residue(&self) -> BigUint {
        self.signed_residue().into_parts().1
    }

    /// Changes the carry so that the residue is `y`.
    pub(crate) fn fit_carry(&mut self, y: &BigUint) {
        self.carry += BigInt::from(y.clone()) - self.signed_residue();
    }

    /// The one state on a cycle whose residue is `y`. Its digits are the first r of y/M.
    pub(crate) fn on_cycle(&self, y: &BigUint, budget: &Budget) -> Result<Self, OutOfTime> {
        let mut state = self.clone();
        let scale = self.b.pow(self.lag() as u32);
        let mut rest = (y * &scale / &self.modulus).min(scale - 1u32);
        for digit in &mut state.digits {
            budget.check()?;
            (rest, *digit) = rest.div_rem(&self.b);
        }
        state.fit_carry(y);
        Ok(state)
    }

    fn settle(&mut self, y: &BigUint) {
        if let Ok(state) = self.on_cycle(y, &Budget::unlimited()) {
            *self = state;
        }
    }

    /// The residue that a step of the equivalent LCG with this multiplier leads to.
    pub(crate) fn residue_times(&self, multiplier: &BigUint) -> BigUint {
        match self.residue() {
            y if y == self.modulus => y,
            y => y * multiplier % &self.modulus,
        }
    }

    /// How many steps pass before the state enters its cycle. States with one residue give the
    /// same digits from then on, so they meet when the last digit that differs has been dropped.
    pub(crate) fn tail(&self, budget: &Budget) -> Result<u64, OutOfTime> {
        // With one multiplier, each residue has only one state.
        if let CarryForm::Multiply { .. } | CarryForm::Complementary { .. } = self.form {
            return Ok(0);
        }
        let settled = self.on_cycle(&self.residue(), budget)?;
        let mut pairs = self.digits.iter().zip(&settled.digits);
        let newest = pairs.rposition(|(own, settled)| own != settled);
        Ok(newest.map_or(0, |index| index as u64 + 1))
    }

    /// −1/|a_0| modulo b.
    pub(crate) fn digit_factor(&self) -> BigUint {
        let first = self.taps[0].1.magnitude() % &self.b;
        &self.b - inverse(&first, &self.b).expect("a0 is coprime to b")
    }

    /// b⁻¹ modulo M. As M ≡ a_0 mod b, it needs only an inverse modulo b.
    pub(crate) fn multiplier(&self) -> BigUint {
        let times = match self.taps[0].1.is_negative() {
            true => &self.b - self.digit_factor(),
            false => self.digit_factor(),
        };
        (times * &self.modulus + 1u32) / &self.b % &self.modulus
    }

    /// The LCG that the residues follow. It is an error if M is too large for the theory.
    pub(crate) fn equivalent(&self) -> Result<Lcg> {
        let m = &self.modulus;
        check_bits("the equivalent modulus", m)
            .map_err(|error| error.hint("`generate` and `test` can still run it"))?;
        Ok(
            Lcg::of_residues(self.multiplier(), BigUint::zero(), m.clone())
                .with_seed(self.residue()),
        )
    }
}

impl fmt::Display for Carry {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, b, r) = (self.form.name(), compact(&self.b), self.lag());
        match &self.form {
            CarryForm::Multiply { a } | CarryForm::Complementary { a } => {
                write!(formatter, "{name}(a={a}, b={b}, r={r}")?
            }
            CarryForm::Add { s } | CarryForm::Subtract { s } => {
                write!(formatter, "{name}(b={b}, r={r}, s={s}")?
            }
            CarryForm::General { a } => write!(formatter, "{name}(a=[{}], b={b}", joined(a, ", "))?,
        }
        match &self.seed[..] {
            [] => formatter.write_str(")"),
            [seed] => write!(formatter, ", seed={seed})"),
            state => write!(formatter, ", seed=[{}])", joined(state, ", ")),
        }
    }
}
