//! A generator as code holds it: parts with equally long states, and the statements that step each.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};

use super::dialect::{Dialect, Formula};
use super::lines::{Lines, scaled};
use crate::arith::divisors::{are_coprime, exponent_of_two};
use crate::error::{Error, Result};
use crate::generator::{Carry, Congruential, Generator, Recurrent, Structure, Window, nearest};
use crate::stream::Range;
use crate::theory::period::Period;

/// The most values in a state. Marsaglia's largest carry generator has this many.
const MOST_VALUES: usize = 4096;
/// A longer state is a ring, in which the newest value replaces the oldest, and the rest stay.
const LONGEST_SHIFTED: usize = 5;

pub(crate) struct Recipe {
    pub(super) parts: Vec<Part>,
    /// What each part's output is multiplied by. `None` if the generator is no sum.
    pub(super) weights: Option<Vec<BigInt>>,
    pub(super) window: Option<Window>,
    pub(super) range: Range,
}

pub(super) struct Part {
    /// What follows the names of the part's variables: nothing, or its number in a sum.
    pub(super) number: String,
    /// The modulus, or a carry generator's base.
    pub(super) m: BigUint,
    /// The first state, oldest first. Zeros that no tap reads make it as long as the other parts'.
    pub(super) start: Vec<BigUint>,
    pub(super) rule: Rule,
}

pub(super) enum Rule {
    /// The pairs (lag, coefficient), and the increment.
    Linear(Vec<(usize, BigInt)>, BigUint),
    Carry(Box<Carrying>),
}

/// A carry generator in which nothing is negative: a negative coefficient multiplies b − 1 − x.
pub(super) struct Carrying {
    pub(super) generator: Carry,
    /// The first value of the code's own carry, which differs from the generator's by a constant.
    pub(super) start: BigUint,
    /// The largest value of that carry.
    most: BigUint,
    /// Whether a_0 = ±1, so that the new digit and the carry are one total's remainder and quotient.
    is_plain: bool,
}

/// Which states have the period of the first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Seedable {
    All,
    NonZero,
    Odd,
}

impl Carrying {
    fn new(generator: &Carry) -> Self {
        let coefficients = || generator.taps.iter().map(|(_, a)| a);
        let negatives: BigInt = coefficients().filter(|a| a.is_negative()).sum();
        let lifted = (&generator.carry + generator.carry_offset() - negatives)
            .into_parts()
            .1;
        let total: BigUint = coefficients().map(BigInt::magnitude).sum();
        let is_plain = generator.taps[0].1.magnitude().is_one() && !lifted.is_zero();
        let start = lifted - u32::from(is_plain);
        Self {
            generator: generator.clone(),
            most: (total - 2 * u32::from(is_plain)).max(start.clone()),
            start,
            is_plain,
        }
    }
}

impl Recipe {
    pub(super) fn of(generator: &Generator) -> Result<Self> {
        let (family, range) = (&generator.family, Range::of(&generator.family));
        let weighted = family.weighted_parts(&range.count());
        let (terms, order) = (family.terms(), family.order());
        let part = |(structure, number): (Structure, usize)| {
            let (m, seed, rule) = Part::read(structure).ok_or_else(|| refusal(generator))?;
            Ok(Part {
                number: if terms.len() > 1 {
                    number.to_string()
                } else {
                    String::new()
                },
                start: [vec![BigUint::zero(); order - seed.len()], seed].concat(),
                m,
                rule,
            })
        };
        let structures = terms.iter().map(|term| term.generator.structure());
        let parts = structures.zip(1..).map(part).collect::<Result<Vec<_>>>()?;
        if parts.len() * order > MOST_VALUES {
            return Err(Error::limit("the number of values in the state", "4,096"));
        }
        let signed = |(_, weight): &(_, BigUint)| nearest(weight, &range.count());
        Ok(Self {
            weights: (!weighted.is_empty()).then(|| weighted.iter().map(signed).collect()),
            window: generator.structure().window(),
            parts,
            range,
        })
    }

    pub(super) fn order(&self) -> usize {
        self.parts[0].start.len()
    }

    pub(super) fn has_ring(&self) -> bool {
        self.order() > LONGEST_SHIFTED
    }

    pub(super) fn has_carry(&self) -> bool {
        self.parts[0].carrying().is_some()
    }

    /// Whether every modulus is a power of two, so that overflow does no harm.
    pub(super) fn wraps(&self) -> bool {
        !self.has_carry() && (self.parts.iter()).all(|part| exponent_of_two(&part.m).is_some())
    }

    /// How many bits the code's type must have, and what needs them.
    pub(super) fn width(&self) -> (u64, &'static str) {
        let of_part = |part: &Part| match part.carrying() {
            Some(carrying) => {
                let total = (&carrying.most + 1u32) * &part.m - 1u32;
                (total.bits().max(part.m.bits()), "a step of this generator")
            }
            None => (
                part.m.bits() - u64::from(self.wraps()),
                "this generator's state",
            ),
        };
        let of_output = (
            (&self.range.denominator - 1u32).bits(),
            "this generator's output",
        );
        let needs = [of_output]
            .into_iter()
            .chain(self.parts.iter().map(of_part));
        needs.max_by_key(|(bits, _)| *bits).unwrap_or(of_output)
    }

    /// For each part, which of its states keep the generator's period. `None` if that is not known of all.
    pub(super) fn seedable(&self, period: &Period) -> Option<Vec<Seedable>> {
        let periods = match period.parts() {
            [] => std::slice::from_ref(period),
            parts => parts,
        };
        // Parts with a common factor can cancel from some states only.
        let mut product = BigUint::one();
        let of_part = |(part, period): (&Part, &Period)| {
            are_coprime(&product, &part.m).then(|| product *= &part.m)?;
            let Rule::Linear(taps, c) = &part.rule else {
                return None;
            };
            let order = taps.iter().map(|(lag, _)| *lag).max()?;
            let (length, states) = (period.state_length.as_ref()?, part.m.pow(order as u32));
            if *length == states {
                Some(Seedable::All)
            } else if c.is_zero() && length + 1u32 == states {
                Some(Seedable::NonZero)
            } else {
                let is_odd = c.is_zero() && matches!(&part.start[..], [x] if x.bit(0));
                (is_odd && exponent_of_two(&part.m).is_some()).then_some(Seedable::Odd)
            }
        };
        self.parts.iter().zip(periods).map(of_part).collect()
    }
}

fn refusal(generator: &Generator) -> Error {
    if let Some(coded) = generator.family.coded() {
        let cause = format!(
            "in {} this code overflows, so it is no LCG",
            coded.arithmetic
        );
        return Error::not_applicable(cause).hint(format!(
            "for the LCG that it spells, give '{}'",
            coded.ideal
        ));
    }
    let subject = match generator.reading() {
        Some(_) => "this code",
        None => generator.kind(),
    };
    Error::not_applicable(format!(
        "{subject} is no LCG, MRG or carry generator, nor a sum of them, so no code is written for it"
    ))
    .hint("leave the generator out to get the best known LCG")
}

impl Part {
    fn read(structure: Structure) -> Option<(BigUint, Vec<BigUint>, Rule)> {
        match structure {
            Structure::Lcg(Congruential::Own(lcg)) => {
                let rule = Rule::Linear(vec![(1, lcg.a.clone().into())], lcg.c.clone());
                Some((lcg.m.clone(), vec![lcg.seed.clone()], rule))
            }
            Structure::Recurrences(Recurrent::Own(mrg)) => {
                let rule = Rule::Linear(mrg.signed_taps().collect(), BigUint::zero());
                Some((mrg.m.clone(), mrg.seed.clone(), rule))
            }
            Structure::Lcg(Congruential::Digit(carry)) => {
                let rule = Rule::Carry(Carrying::new(carry).into());
                Some((carry.b.clone(), carry.digits.clone(), rule))
            }
            _ => None,
        }
    }

    pub(super) fn carrying(&self) -> Option<&Carrying> {
        match &self.rule {
            Rule::Carry(carrying) => Some(carrying),
            Rule::Linear(..) => None,
        }
    }

    /// The part's own variable of this kind.
    pub(super) fn name(&self, kind: &str) -> String {
        format!("{kind}{}", self.number)
    }

    /// The value `lag` steps before the one that is being computed.
    pub(super) fn earlier(&self, lag: usize, dialect: Dialect) -> Formula {
        let (order, oldest) = (self.start.len(), dialect.field("oldest"));
        let index = match order - lag {
            _ if order == 1 => String::new(),
            place if order <= LONGEST_SHIFTED => format!("[{place}]"),
            0 => format!("[{oldest}]"),
            place => format!("[({oldest} + {place}) % {order}]"),
        };
        Formula::name(dialect.field(&self.name("x")) + &index, &self.m - 1u32)
    }

    pub(super) fn carry(&self, carrying: &Carrying, dialect: Dialect) -> Formula {
        Formula::name(dialect.field(&self.name("carry")), carrying.most.clone())
    }

    /// Writes one step, but for the turn of a ring, and returns the new value.
    pub(super) fn step(&self, lines: &mut Lines) -> Formula {
        let (dialect, order) = (lines.dialect, self.start.len());
        let value = match &self.rule {
            Rule::Linear(taps, c)
                if let ([(_, a)], 1) = (&taps[..], order)
                    && c.is_zero()
                    && a.is_positive()
                    && self.number.is_empty()
                    && let Some(folded) =
                        lines.folded(a.magnitude(), &self.earlier(1, dialect), &self.m) =>
            {
                folded
            }
            Rule::Linear(taps, c) => {
                let term = |(lag, a): &(usize, BigInt)| (a.clone(), self.earlier(*lag, dialect));
                lines.sum(taps.iter().map(term), c.clone().into(), &self.m)
            }
            Rule::Carry(carrying) => self.digit(carrying, lines),
        };
        if order == 1 {
            lines.assign(&self.earlier(1, dialect), &value);
            return self.earlier(1, dialect);
        }
        let value = lines.constant(&self.name("y"), value);
        if order <= LONGEST_SHIFTED {
            for lag in (2..=order).rev() {
                lines.assign(&self.earlier(lag, dialect), &self.earlier(lag - 1, dialect));
            }
        }
        let replaced = if order <= LONGEST_SHIFTED { 1 } else { order };
        lines.assign(&self.earlier(replaced, dialect), &value);
        value.up_to(&self.m - 1u32)
    }

    /// Moves the carry on, and returns the new digit: the one that makes the total a multiple of b.
    fn digit(&self, carrying: &Carrying, lines: &mut Lines) -> Formula {
        let (dialect, b, taps) = (lines.dialect, &self.m, &carrying.generator.taps);
        let mirrored = |is_mirrored: bool, digit: Formula| match is_mirrored {
            true => dialect.number(&(b - 1u32)).minus(&digit),
            false => digit,
        };
        let term = |(lag, a): &(usize, BigInt)| {
            let digit = mirrored(a.is_negative(), self.earlier(*lag, dialect));
            scaled(dialect, a.magnitude(), &digit)
        };
        let carry = self.carry(carrying, dialect);
        let addends = taps[1..].iter().map(term).chain([carry.clone()]);
        let total = addends.reduce(|sum, addend| sum.plus(&addend));
        let total = lines.constant(&self.name("total"), total.expect("there is a carry"));
        let (low, first) = (dialect.remainder(&total, b), &taps[0].1);
        if carrying.is_plain {
            lines.assign(&carry, &dialect.divided(&total, b));
            return mirrored(first.is_positive(), low);
        }
        let digit = lines.sum(
            [(carrying.generator.digit_factor().into(), low)],
            BigInt::ZERO,
            b,
        );
        let digit = lines.constant(&self.name("digit"), digit);
        let whole = total.plus(&scaled(dialect, first.magnitude(), &digit));
        lines.assign(&carry, &dialect.divided(&whole, b));
        mirrored(first.is_negative(), digit)
    }
}
