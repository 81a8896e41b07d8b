//! The a, c and m for which some integers are successive states.
//!
//! Each step gives a congruence u·a ≡ v mod m: between differences, or between states if c is
//! known. Euclid's algorithm on the pairs (u, v) leaves two that say the same as all of them:
//! g·a ≡ w and 0 ≡ T. So m is a divisor of T, and it has gcd(g, m) multipliers if that divides w.

use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{KEPT, MatchCount};
use crate::arith::divisors::{exponent_of_two, power_of_two};
use crate::arith::modular::{gcd, inverse, residue};
use crate::budget::OutOfTime;
use crate::generator::Lcg;
use crate::theory::{Context, Obstacle};

/// Up to this many cofactors T/m are tried in turn, with no factoring.
const TRIED_COFACTORS: u64 = 1 << 12;
/// Factoring T only counts matches that are already too many, so it gets this share of the time.
const FACTORING_SHARE: f64 = 0.25;
/// How many congruences are kept to explain with.
const SHOWN_PAIRS: usize = 6;

pub(super) struct Known<'a> {
    pub(super) a: Option<&'a BigInt>,
    pub(super) c: Option<&'a BigInt>,
    pub(super) m: Option<&'a BigUint>,
    /// Whether the states are in two's complement, so that an unknown m is a power of two.
    pub(super) is_signed: bool,
    /// How many matches to keep if there is no end to them.
    pub(super) listed: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parameters {
    /// The first congruences u·a ≡ v.
    pub(crate) pairs: Vec<[BigInt; 2]>,
    pub(crate) g: BigUint,
    pub(crate) w: BigInt,
    /// T. It divides m if that is given.
    pub(crate) multiple: BigUint,
    /// No smaller modulus holds the values.
    pub(crate) least: BigUint,
    /// The least moduli that have a match.
    pub(crate) moduli: BTreeSet<BigUint>,
    pub(crate) count: MatchCount,
    pub(super) kept: Vec<Lcg>,
    pub(super) obstacle: Option<Obstacle>,
}

/// Each known state whose successor is known too, with that successor.
fn steps(states: &[Option<BigInt>]) -> impl Iterator<Item = [&BigInt; 2]> {
    (states.windows(2)).filter_map(|pair| Some([pair[0].as_ref()?, pair[1].as_ref()?]))
}

/// The first of `states` is known. Where others are missing, only the steps between known ones are used.
pub(super) fn solve(states: &[Option<BigInt>], known: &Known, context: &Context) -> Parameters {
    let room = |x: &BigInt| match known.is_signed {
        true if x.is_negative() => 2u32 * x.magnitude(),
        true => 2u32 * (x.magnitude() + 1u32),
        false => x.magnitude() + 1u32,
    };
    let mut found = Parameters {
        pairs: Vec::new(),
        g: u32::from(known.a.is_some()).into(),
        w: known.a.cloned().unwrap_or_default(),
        multiple: known.m.cloned().unwrap_or_default(),
        least: states
            .iter()
            .flatten()
            .map(room)
            .fold(2u32.into(), Ord::max),
        moduli: BTreeSet::new(),
        count: MatchCount::Exactly(BigUint::zero()),
        kept: Vec::new(),
        obstacle: None,
    };
    let mut total = BigUint::zero();
    let has_free_increment = steps(states).next().is_none() && known.c.is_none();
    let ended = found.eliminate(states, known, context).and_then(|()| {
        found.each_modulus(known, context, &mut |m, multipliers| {
            total += if has_free_increment {
                multipliers * m
            } else {
                multipliers
            };
        })
    });
    if ended.is_err() {
        found.obstacle = Some(Obstacle::Arithmetic);
    }
    found.count = match (&found.obstacle, found.multiple.is_zero()) {
        (Some(_), _) => MatchCount::AtLeast(total),
        (None, true) if !found.moduli.is_empty() => MatchCount::Infinite,
        (None, _) => MatchCount::Exactly(total),
    };
    let is_all = matches!(&found.count, MatchCount::Exactly(count) if *count <= KEPT.into());
    let generators = found
        .moduli
        .iter()
        .flat_map(|m| found.with_modulus(m, states, known));
    found.kept = generators
        .take(if is_all { KEPT } else { known.listed })
        .collect();
    found
}

impl Parameters {
    /// Keeps the LCGs that also get across the missing `states`. `None` if there are too many to try.
    pub(super) fn across_gaps(
        mut self,
        states: &[Option<BigInt>],
        context: &Context,
    ) -> Option<Self> {
        (self.count == MatchCount::Exactly(self.kept.len().into())).then_some(())?;
        self.kept.retain(|lcg| {
            let fits = |(state, own): (&Option<BigInt>, BigUint)| {
                state
                    .as_ref()
                    .is_none_or(|state| residue(state, &lcg.m) == own)
            };
            context.budget.check().is_ok() && states.iter().zip(lcg.states()).all(fits)
        });
        self.moduli = self.kept.iter().map(|lcg| lcg.m.clone()).collect();
        self.count = MatchCount::Exactly(self.kept.len().into());
        context.budget.check().ok().map(|()| self)
    }

    fn eliminate(
        &mut self,
        x: &[Option<BigInt>],
        known: &Known,
        context: &Context,
    ) -> Result<(), OutOfTime> {
        let mut earlier = None;
        for [from, to] in steps(x) {
            context.budget.check()?;
            let [u, v] = match (known.c, earlier.replace([from, to])) {
                (Some(c), _) => [from.clone(), to - c],
                (None, Some([before, after])) => [from - before, to - after],
                (None, None) => continue,
            };
            if self.pairs.len() < SHOWN_PAIRS {
                self.pairs.push([u.clone(), v.clone()]);
            }
            let zero = if u.is_zero() {
                v
            } else {
                let shared = gcd(&self.g, u.magnitude());
                let (g, u) = (&self.g / &shared, u / BigInt::from(shared.clone()));
                let [x, y] = bezout(&g, &u);
                let zero = u * &self.w - BigInt::from(g) * &v;
                (self.g, self.w) = (shared, x * &self.w + y * v);
                zero
            };
            self.multiple = gcd(&self.multiple, zero.magnitude());
            if !self.multiple.is_zero() {
                self.w = residue(&self.w, &self.multiple).into();
            }
        }
        Ok(())
    }

    /// Calls `count` with each modulus that has multipliers, and their number. Of infinitely many
    /// it takes the first few.
    fn each_modulus(
        &mut self,
        known: &Known,
        context: &Context,
        count: &mut dyn FnMut(&BigUint, BigUint),
    ) -> Result<(), OutOfTime> {
        let Self {
            multiple,
            least,
            g,
            w,
            moduli,
            obstacle,
            ..
        } = self;
        // Gives how many moduli are kept.
        let mut consider = |m: BigUint| {
            context.budget.check()?;
            let multipliers = gcd(g, &m);
            if w.magnitude().is_multiple_of(&multipliers) {
                count(&m, multipliers);
                moduli.insert(m);
                if moduli.len() > KEPT {
                    moduli.pop_last();
                }
            }
            Ok(moduli.len())
        };
        if let Some(m) = known.m {
            if multiple == m {
                consider(m.clone())?;
            }
        } else if known.is_signed {
            let first = exponent_of_two(least).unwrap_or(least.bits());
            let last = multiple
                .trailing_zeros()
                .unwrap_or(first + known.listed as u64);
            for exponent in first..=last {
                consider(power_of_two(exponent))?;
            }
            // Here gcd(g, m) stops dividing w, so the moduli come to an end.
            let [in_g, in_w] = [&*g, w.magnitude()].map(BigUint::trailing_zeros);
            if let (true, Some(in_w)) = (multiple.is_zero(), in_w.filter(|&in_w| Some(in_w) < in_g))
            {
                for exponent in last + 1..=in_w {
                    consider(power_of_two(exponent))?;
                }
                *multiple = power_of_two(in_w);
            }
        } else if multiple.is_zero() {
            let mut m = least.clone();
            while consider(m.clone())? < known.listed.max(1) {
                m += 1u32;
            }
        } else if let Some(most) = (&*multiple / &*least)
            .to_u64()
            .filter(|&j| j <= TRIED_COFACTORS)
        {
            for cofactor in (1..=most).filter(|&j| (&*multiple % j).is_zero()) {
                consider(&*multiple / cofactor)?;
            }
        } else {
            let factors = context.share(FACTORING_SHARE).factor(multiple);
            let mut primes = Vec::from_iter(factors.primes.iter().map(|(p, &times)| (p, times)));
            if !factors.is_complete() {
                primes.push((&factors.unfactored, 1));
                *obstacle = Some(Obstacle::Factoring(factors.clone()));
            }
            divisors_from(multiple.clone(), &primes, least, &mut |m| {
                consider(m).map(drop)
            })?;
        }
        Ok(())
    }

    fn with_modulus(
        &self,
        m: &BigUint,
        x: &[Option<BigInt>],
        known: &Known,
    ) -> impl Iterator<Item = Lcg> {
        let count = gcd(&self.g, m);
        let spacing = m / &count;
        let unit = inverse(&(&self.g / &count % &spacing), &spacing).unwrap_or_default();
        let first = residue(&self.w, m) / count * unit % &spacing;
        let below = move |first: BigUint, step: BigUint| {
            std::iter::successors(Some(first), move |n| {
                Some(n + &step).filter(|next| next < m)
            })
        };
        below(first, spacing).flat_map(move |a| {
            let forced = steps(x)
                .next()
                .map(|[from, to]| to - BigInt::from(a.clone()) * from);
            let increments = match known.c.or(forced.as_ref()) {
                Some(c) => below(residue(c, m), m.clone()),
                None => below(BigUint::zero(), BigUint::one()),
            };
            increments.map(move |c| {
                Lcg::of_residues(a.clone(), c, m.clone())
                    .with_seed(x[0].clone().unwrap_or_default())
            })
        })
    }
}

/// x and y with x·`g` + y·`u` = 1, for coprime `g` and `u`.
fn bezout(g: &BigUint, u: &BigInt) -> [BigInt; 2] {
    if g.is_zero() {
        return [BigInt::zero(), u.clone()];
    }
    let y = BigInt::from(inverse(&residue(u, g), g).unwrap_or_default());
    [(1 - &y * u) / BigInt::from(g.clone()), y]
}

/// Visits each divisor from `least` up that `n` gives when some of `primes` are taken out.
fn divisors_from(
    n: BigUint,
    primes: &[(&BigUint, u32)],
    least: &BigUint,
    visit: &mut dyn FnMut(BigUint) -> Result<(), OutOfTime>,
) -> Result<(), OutOfTime> {
    for (index, &(prime, times)) in primes.iter().enumerate() {
        let mut divisor = n.clone();
        for _ in 0..times {
            divisor /= prime;
            if divisor < *least {
                break;
            }
            divisors_from(divisor.clone(), &primes[index + 1..], least, visit)?;
        }
    }
    visit(n)
}
