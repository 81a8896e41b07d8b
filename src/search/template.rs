//! A family of generators that differ in their coefficients.
//!
//! A member is known by its key: the ranges' values as the digits of one number, the first range
//! highest. So keys rise as the parameters do.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::arith::divisors::Remainders;
use crate::arith::modular::{inverse, residue};
use crate::error::{Error, Result};
use crate::generator::{Carry, CarryForm, Family, Generator, Lcg, Mrg};
use crate::lattice::MAX_DIMENSION;
use crate::limits::{MAX_BITS, check_bits, too_many_bits};
use crate::notation::joined;

/// The most ranges in a template.
const MAX_RANGES: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Template {
    text: String,
    /// A generator of this shape, whose coefficients mean nothing.
    pub(crate) sample: Generator,
    pub(super) parts: Vec<Shape>,
    /// The ranges, in the order written.
    pub(crate) intervals: Vec<Interval>,
}

/// The values from `low` to `high`, of which there is at least one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) name: String,
    pub(crate) low: BigInt,
    pub(crate) high: BigInt,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Coefficient {
    Fixed(BigInt),
    Ranged { interval: usize, is_negated: bool },
}

/// A part's coefficients with their lags. The one multiplier `a` has none.
pub(crate) type Written = Vec<(Option<usize>, Coefficient)>;

/// One recurrence: x_n = Σ a_j x_(n−j) + c mod m, or a carry generator with modulus Σ a_j b^j.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Shape {
    /// m, or b.
    pub(super) modulus: BigUint,
    pub(super) increment: BigUint,
    /// The pairs (j, a_j) by rising j.
    pub(super) coefficients: Vec<(usize, Coefficient)>,
}

impl Interval {
    fn size(&self) -> BigUint {
        (&self.high - &self.low).magnitude() + 1u8
    }
}

impl Coefficient {
    pub(crate) fn negated_if(&self, negate: bool) -> Self {
        match *self {
            Self::Fixed(ref a) => Self::Fixed(if negate { -a } else { a.clone() }),
            Self::Ranged {
                interval,
                is_negated,
            } => Self::Ranged {
                interval,
                is_negated: is_negated != negate,
            },
        }
    }

    pub(super) fn at(&self, parameters: &[BigInt]) -> BigInt {
        match *self {
            Self::Fixed(ref a) => a.clone(),
            Self::Ranged {
                interval,
                is_negated: true,
            } => -&parameters[interval],
            Self::Ranged { interval, .. } => parameters[interval].clone(),
        }
    }
}

impl Shape {
    fn new(
        modulus: &BigUint,
        increment: BigUint,
        taps: impl IntoIterator<Item = (usize, BigInt)>,
    ) -> Self {
        let fixed = |(lag, a)| (lag, Coefficient::Fixed(a));
        Self {
            modulus: modulus.clone(),
            increment,
            coefficients: taps.into_iter().map(fixed).collect(),
        }
    }

    fn overwrite(&mut self, written: Written) {
        let order = self.order();
        for (lag, coefficient) in written {
            let lag = lag.unwrap_or(order);
            match (self.coefficients).binary_search_by_key(&lag, |(lag, _)| *lag) {
                Ok(at) => self.coefficients[at].1 = coefficient,
                Err(at) => self.coefficients.insert(at, (lag, coefficient)),
            }
        }
    }

    pub(super) fn order(&self) -> usize {
        self.coefficients.last().map_or(1, |(lag, _)| *lag)
    }

    /// Which of the template's intervals are its own, rising.
    pub(super) fn intervals(&self) -> Vec<usize> {
        let own = self.coefficients.iter().filter_map(|(_, a)| match a {
            Coefficient::Fixed(_) => None,
            Coefficient::Ranged { interval, .. } => Some(*interval),
        });
        Vec::from_iter(own.collect::<std::collections::BTreeSet<_>>())
    }

    /// The pairs (j, a_j mod m).
    pub(super) fn taps(&self, parameters: &[BigInt]) -> Vec<(usize, BigUint)> {
        let tap =
            |(lag, a): &(usize, Coefficient)| (*lag, residue(&a.at(parameters), &self.modulus));
        self.coefficients.iter().map(tap).collect()
    }

    /// Σ a_j b^j.
    pub(super) fn carry_modulus(&self, parameters: &[BigInt]) -> BigInt {
        let horner = |(sum, above): (BigInt, usize), (lag, a): &(usize, Coefficient)| {
            let scale = BigInt::from(self.modulus.pow((above - lag) as u32));
            (sum * scale + a.at(parameters), *lag)
        };
        let start = (BigInt::ZERO, self.order());
        self.coefficients.iter().rev().fold(start, horner).0
    }

    fn lcg(&self, parameters: &[BigInt]) -> Lcg {
        let a = residue(&self.coefficients[0].1.at(parameters), &self.modulus);
        Lcg::of_residues(a, self.increment.clone(), self.modulus.clone())
    }

    fn mrg(&self, parameters: &[BigInt]) -> Mrg {
        let mut taps = self.taps(parameters);
        taps.retain(|(lag, a)| !a.is_zero() || *lag == self.order());
        Mrg {
            taps,
            m: self.modulus.clone(),
            seed: Mrg::default_seed(self.order()),
            window: None,
        }
    }
}

impl Template {
    /// `written` has an item for each part of `sample`, with `None` to keep its coefficients.
    pub(crate) fn new(
        text: &str,
        sample: Generator,
        written: Vec<Option<Written>>,
        intervals: Vec<Interval>,
    ) -> Result<Self> {
        let structure = sample.structure();
        let of_lcg = |lcg: &Lcg| Shape::new(&lcg.m, lcg.c.clone(), [(1, lcg.a.clone().into())]);
        let of_mrg = |mrg: &Mrg| Shape::new(&mrg.m, BigUint::ZERO, mrg.signed_taps());
        let of_carry = |carry: &Carry| Shape::new(&carry.b, BigUint::ZERO, carry.taps.clone());
        let mut parts = Vec::from_iter(structure.carry().map(of_carry));
        parts.extend(structure.lcgs().into_iter().map(of_lcg));
        parts.extend(structure.mrgs().into_iter().map(of_mrg));
        if parts.is_empty() {
            return Err(Error::invalid(format!("{} has no template", sample.kind()))
                .hint("search for one part at a time"));
        }
        for (part, written) in parts.iter_mut().zip(written) {
            part.overwrite(written.unwrap_or_default());
        }
        let template = Self {
            text: joined(text.split_whitespace(), " "),
            sample,
            parts,
            intervals,
        };
        template.check().map(|()| template)
    }

    fn check(&self) -> Result<()> {
        if self.intervals.is_empty() {
            return Err(Error::invalid("no coefficient of this template is a range"));
        }
        if self.intervals.len() > MAX_RANGES {
            return Err(Error::limit("the number of ranges", MAX_RANGES));
        }
        if self.key_bits() > MAX_BITS {
            return Err(too_many_bits("the number of members"));
        }
        if self.has_carry() {
            return check_bits("the equivalent modulus", &self.carry_ceiling());
        }
        if self.order() >= MAX_DIMENSION {
            return Err(Error::limit("in a search, the order", MAX_DIMENSION - 1));
        }
        self.remainders().map(drop).ok_or_else(|| {
            Error::invalid("the parts' moduli share a factor, so their sum has no lattice to score")
                .hint("give each part a different prime")
        })
    }

    pub(crate) fn has_carry(&self) -> bool {
        self.sample.structure().carry().is_some()
    }

    pub(crate) fn is_combination(&self) -> bool {
        self.parts.len() > 1
    }

    /// The number of the part that has an interval.
    pub(crate) fn part_of(&self, interval: usize) -> usize {
        let has_it = |part: &Shape| part.intervals().contains(&interval);
        self.parts.iter().position(has_it).unwrap_or(0)
    }

    /// The order of the recurrence that its lattice comes from.
    pub(super) fn order(&self) -> usize {
        let orders = self.parts.iter().map(Shape::order);
        orders.filter(|_| !self.has_carry()).max().unwrap_or(1)
    }

    /// `None` if two moduli share a factor.
    pub(super) fn remainders(&self) -> Option<Remainders> {
        Remainders::new(self.parts.iter().map(|part| &part.modulus))
    }

    /// No member of a carry template has a greater modulus.
    pub(super) fn carry_ceiling(&self) -> BigUint {
        let mut shape = self.parts[0].clone();
        let largest = |interval: &Interval| interval.low.abs().max(interval.high.abs());
        let largest: Vec<_> = self.intervals.iter().map(largest).collect();
        for (_, a) in &mut shape.coefficients {
            *a = Coefficient::Fixed(a.at(&largest).abs());
        }
        shape.carry_modulus(&[]).into_parts().1
    }

    /// No member has more tuples than a number of this many bits.
    pub(crate) fn volume_bits(&self) -> u64 {
        let bits = |part: &Shape| part.modulus.bits() * part.order() as u64;
        match self.has_carry() {
            true => self.carry_ceiling().bits(),
            false => self.parts.iter().map(bits).sum(),
        }
    }

    /// How many `t`-tuples a member with this lattice modulus can have.
    pub(super) fn volume(&self, modulus: &BigUint, t: usize) -> BigUint {
        let own = |part: &Shape| part.modulus.pow(t.min(part.order()) as u32);
        match self.order() {
            1 => modulus.clone(),
            _ => self.parts.iter().map(own).product(),
        }
    }

    pub(super) fn key_bits(&self) -> u64 {
        let bits = |interval: &Interval| (interval.size() - 1u8).bits();
        self.intervals.iter().map(bits).sum()
    }

    /// `None` unless each parameter lies in its range.
    pub(super) fn key(&self, parameters: &[BigInt]) -> Option<BigUint> {
        let mut digits = self.intervals.iter().zip(parameters);
        let key = digits.try_fold(BigUint::ZERO, |key, (interval, value)| {
            let digit = (value - &interval.low).to_biguint()?;
            (*value <= interval.high).then(|| key * interval.size() + digit)
        });
        key.filter(|_| parameters.len() == self.intervals.len())
    }

    pub(crate) fn parameters(&self, key: &BigUint) -> Vec<BigInt> {
        let mut rest = key.clone();
        let value = |interval: &Interval| {
            let digit;
            (rest, digit) = rest.div_rem(&interval.size());
            &interval.low + BigInt::from(digit)
        };
        let mut parameters: Vec<_> = self.intervals.iter().rev().map(value).collect();
        parameters.reverse();
        parameters
    }

    /// `None` if the parameters make no carry generator.
    pub(super) fn member(&self, parameters: &[BigInt]) -> Option<Generator> {
        let (mut family, shape) = (self.sample.family.clone(), &self.parts[0]);
        match &mut family {
            Family::Lcg(lcg) => *lcg = shape.lcg(parameters),
            Family::Mrg(mrg) => *mrg = shape.mrg(parameters),
            Family::Combination(sum) => (sum.parts.iter_mut().zip(&self.parts))
                .for_each(|(part, shape)| part.generator = shape.lcg(parameters)),
            Family::CombinedMrg(sum) => (sum.parts.iter_mut().zip(&self.parts))
                .for_each(|(part, shape)| part.generator = shape.mrg(parameters)),
            Family::Carry(carry) => {
                let mut all = shape.coefficients.iter().map(|(_, a)| a.at(parameters));
                let mut form = carry.form.clone();
                match &mut form {
                    CarryForm::Multiply { a } | CarryForm::Complementary { a } => {
                        *a = all.next_back()?.to_biguint()?;
                    }
                    CarryForm::General { a } => *a = all.collect(),
                    _ => return None,
                }
                *carry = Carry::new(form, shape.modulus.clone(), shape.order()).ok()?;
            }
            _ => return None,
        }
        Some(Generator::new(family))
    }

    /// The multiplier and the modulus of a candidate's lattice, if the template has order 1.
    pub(super) fn lattice(&self, parameters: &[BigInt]) -> Option<(BigUint, BigUint)> {
        if self.has_carry() {
            let shape = &self.parts[0];
            let modulus = shape.carry_modulus(parameters).to_biguint()?;
            let modulus = Some(modulus).filter(|modulus| *modulus > BigUint::one())?;
            return Some((inverse(&shape.modulus, &modulus)?, modulus));
        }
        let member = self.member(parameters)?;
        let lcg = match &member.family {
            Family::CombinedMrg(sum) => {
                return Some(sum.equivalent()?.as_lcg()?).map(|lcg| (lcg.a, lcg.m));
            }
            _ => member.as_lcg()?,
        };
        let (modulus, _) = lcg.lattice_modulus();
        Some((lcg.a % &modulus, modulus))
    }
}

/// Two spellings of one template are equal.
impl PartialEq for Template {
    fn eq(&self, other: &Self) -> bool {
        (&self.sample, &self.parts, &self.intervals)
            == (&other.sample, &other.parts, &other.intervals)
    }
}

impl fmt::Display for Template {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
