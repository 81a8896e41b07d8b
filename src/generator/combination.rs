//! Sums of LCGs, of MRGs and of carry generators.

use std::fmt;

use num_bigint::{BigInt, BigUint};

use super::{Carry, Lcg, Mrg, Notes, wrong_seed_count};
use crate::arith::divisors::Remainders;
use crate::arith::modular::lcm;
use crate::error::{Error, Result};
use crate::limits::{MAX_BITS, check_state, too_many_bits};

/// One term of a signed sum.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Part<G> {
    pub(crate) is_subtracted: bool,
    pub(crate) generator: G,
}

impl<G> Part<G> {
    pub(crate) fn added(generator: G) -> Self {
        Self {
            is_subtracted: false,
            generator,
        }
    }

    /// Another generator with this part's sign.
    pub(crate) fn with<H>(&self, generator: H) -> Part<H> {
        Part {
            is_subtracted: self.is_subtracted,
            generator,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// L'Ecuyer's: the signed sum mod m₁ − 1, with 0 read as m₁ − 1, over m₁.
    Integer,
    /// Wichmann and Hill's: the signed sum of the x_j/m_j, mod 1.
    Fraction,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Combination {
    pub(crate) form: Form,
    pub(crate) parts: Vec<Part<Lcg>>,
}

/// The signed sum mod m₁, with 0 read as m₁, over m₁ + 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CombinedMrg {
    pub(crate) parts: Vec<Part<Mrg>>,
}

/// The signed sum of the digits, modulo the first part's base. No one generator stands for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CombinedCarry {
    pub(crate) parts: Vec<Part<Carry>>,
}

fn product<'a>(mut moduli: impl Iterator<Item = &'a BigUint>) -> Result<BigUint> {
    let multiply = |product: BigUint, m| {
        Some(product * m).filter(|product: &BigUint| product.bits() <= MAX_BITS)
    };
    moduli
        .try_fold(1u32.into(), multiply)
        .ok_or_else(|| too_many_bits("the product of the moduli"))
}

impl Combination {
    pub(crate) fn new(form: Form, parts: Vec<Part<Lcg>>) -> Result<Self> {
        let combination = Self { form, parts };
        if combination.lcgs().any(|lcg| lcg.window.is_some()) {
            return Err(Error::invalid("a part of a combination cannot have `bits`"));
        }
        product(combination.lcgs().map(|lcg| &lcg.m))?;
        Ok(combination)
    }

    pub(crate) fn lcgs(&self) -> impl Iterator<Item = &Lcg> + Clone {
        self.parts.iter().map(|part| &part.generator)
    }

    pub(super) fn reseed(&mut self, values: &[BigInt], notes: &mut Notes) -> Result<()> {
        if values.len() != self.parts.len() {
            return Err(wrong_seed_count(
                values.len(),
                &format!("{}, one a part", self.parts.len()),
            ));
        }
        let mut parts = self.parts.iter_mut().zip(values.chunks(1));
        parts.try_for_each(|(part, seed)| part.generator.reseed(seed, notes))
    }

    /// What the sum is reduced by: m₁ − 1, or for fractions the least common multiple of the moduli.
    pub(crate) fn modulus(&self) -> BigUint {
        match self.form {
            Form::Integer => &self.parts[0].generator.m - 1u32,
            Form::Fraction => self
                .lcgs()
                .fold(1u32.into(), |all, part| lcm(&all, &part.m)),
        }
    }

    /// `None` if two moduli share a factor.
    pub(crate) fn remainders(&self) -> Option<Remainders> {
        Remainders::new(self.lcgs().map(|lcg| &lcg.m))
    }

    /// The LCG whose x/m is the signed sum of the x_j/m_j, mod 1.
    pub(crate) fn equivalent(&self) -> Option<Lcg> {
        let remainders = self.remainders()?;
        let m = &remainders.product;
        let scaled_sum = |value: fn(&Lcg) -> &BigUint| {
            let term = |part: &Part<Lcg>| {
                let term = value(&part.generator) * (m / &part.generator.m);
                if part.is_subtracted { m - term } else { term }
            };
            self.parts.iter().map(term).sum::<BigUint>() % m
        };
        let a = remainders.combine(self.lcgs().map(|lcg| &lcg.a));
        Some(
            Lcg::of_residues(a, scaled_sum(Lcg::increment), m.clone())
                .with_seed(scaled_sum(Lcg::seed)),
        )
    }
}

impl CombinedMrg {
    pub(crate) fn new(parts: Vec<Part<Mrg>>) -> Result<Self> {
        let combined = Self { parts };
        if combined.mrgs().any(|mrg| mrg.window.is_some()) {
            return Err(Error::invalid("a part of a combination cannot have `bits`"));
        }
        check_state(
            combined.order(),
            &product(combined.mrgs().map(|mrg| &mrg.m))?,
        )?;
        Ok(combined)
    }

    pub(crate) fn mrgs(&self) -> impl Iterator<Item = &Mrg> + Clone {
        self.parts.iter().map(|part| &part.generator)
    }

    pub(crate) fn order(&self) -> usize {
        self.mrgs().map(Mrg::order).max().unwrap_or(1)
    }

    /// Takes one value for all, one for each part, or the parts' whole states one after another.
    pub(super) fn reseed(&mut self, mut values: &[BigInt], notes: &mut Notes) -> Result<()> {
        let (parts, total) = (self.parts.len(), self.mrgs().map(Mrg::order).sum::<usize>());
        let (is_whole, is_shared) = (values.len() == total, values.len() == 1);
        if !is_whole && !is_shared && values.len() != parts {
            return Err(wrong_seed_count(
                values.len(),
                &format!("1 for all, {parts} for one a part, or all {total}"),
            ));
        }
        for Part { generator, .. } in &mut self.parts {
            let (own, rest) = values.split_at(if is_whole { generator.order() } else { 1 });
            generator.reseed(own, notes)?;
            values = if is_shared { values } else { rest };
        }
        Ok(())
    }

    /// The MRG modulo the product of the moduli that obeys every part's recurrence. Its seed is the
    /// default one. `None` if two moduli share a factor.
    pub(crate) fn equivalent(&self) -> Option<Mrg> {
        let remainders = Remainders::new(self.mrgs().map(|mrg| &mrg.m))?;
        let mut coefficients = std::collections::BTreeMap::<usize, BigInt>::new();
        for (mrg, weight) in self.mrgs().zip(&remainders.weights) {
            for (lag, a) in &mrg.taps {
                *coefficients.entry(*lag).or_default() += BigInt::from(a * weight);
            }
        }
        Mrg::new(&coefficients, remainders.product).ok()
    }
}

impl CombinedCarry {
    pub(crate) fn carries(&self) -> impl Iterator<Item = &Carry> {
        self.parts.iter().map(|part| &part.generator)
    }

    /// Takes one number for each part, or one for all.
    pub(super) fn reseed(&mut self, values: &[BigInt]) -> Result<()> {
        let count = self.parts.len();
        if values.len() != 1 && values.len() != count {
            return Err(wrong_seed_count(
                values.len(),
                &format!("{count}, one a part, or one for all"),
            ));
        }
        let mut parts = self.parts.iter_mut().zip(values.chunks(1).cycle());
        parts.try_for_each(|(part, seed)| part.generator.reseed(seed))
    }
}

pub(super) fn write_sum<G: fmt::Display>(
    parts: &[Part<G>],
    formatter: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    parts.iter().enumerate().try_for_each(|(index, part)| {
        let sign = match (index, part.is_subtracted) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        };
        write!(formatter, "{sign}{}", part.generator)
    })
}

impl fmt::Display for Combination {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sum = fmt::from_fn(|formatter| write_sum(&self.parts, formatter));
        match self.form {
            Form::Integer => sum.fmt(formatter),
            Form::Fraction => write!(formatter, "frac({sum})"),
        }
    }
}
