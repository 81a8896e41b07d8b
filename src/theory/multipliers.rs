//! The multipliers that give a modulus its longest period: their rule, their count and their list.
//!
//! With an increment they are one residue class, by Hull and Dobell's theorem. Without one they are
//! the units of order λ(m). The units form a product of cyclic groups. A unit has order λ exactly
//! when, for each prime q of λ, it is no q-th power in some factor whose size has as many q as λ.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::{Certainty, Context, Obstacle, Obstacles};
use crate::arith::factor::Factorization;
use crate::arith::modular::gcd;
use crate::arith::units::{carmichael, full_period_step, totient};

/// The most values of a list, unless long lists are asked for.
pub(crate) const SHORT_LIST: usize = 100;
/// The most values of any list.
pub(crate) const LONG_LIST: usize = 1_000_000;
/// A rule names at most this many residues.
const RESIDUES_IN_RULE: usize = 64;

/// The multipliers that give the longest period, for one modulus and one increment: m itself if
/// c ≠ 0, and Carmichael's λ(m) if c = 0. `None` means unknown, unless a field says otherwise.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Multipliers {
    /// The period that these multipliers give.
    pub period: Option<BigUint>,
    /// How many there are below m. It is 0 if c is not 0, and shares a factor with m.
    pub count: Option<BigUint>,
    /// All of them, rising. `None` also if there are over 100, or over 10^6 with
    /// [long lists](crate::Analyzer::with_long_lists).
    pub values: Option<Vec<BigUint>>,
    /// What the answer rests on.
    pub certainty: Option<Certainty>,
    pub(crate) m: BigUint,
    pub(crate) c: BigUint,
    /// The factors of m, where the answer needs them.
    pub(crate) factors: Option<Factorization>,
    pub(crate) rule: Rule,
    pub(crate) shows_steps: bool,
    pub(crate) obstacle: Option<Obstacle>,
}

/// What tells the multipliers from the other numbers below m.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Rule {
    /// No multiplier gives the period m, because c and m share this factor.
    SharedFactor(BigUint),
    /// a ≡ 1 modulo this number, which is unknown until m is factored.
    HullDobell(Option<BigUint>),
    /// The order of a is λ(m). The details are unknown until λ(m) is factored.
    LargestOrder(Option<LargestOrder>),
}

/// The units of order λ(m).
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LargestOrder {
    /// Each prime q of λ, and how many cyclic factors have as many q as λ has.
    pub(crate) ranks: BTreeMap<BigUint, u32>,
    pub(crate) count: BigUint,
    /// Whether a unit has order λ depends only on its residue modulo this divisor of m.
    pub(crate) step: BigUint,
    /// The residues modulo `step` of the units of order λ, if they are few and `step` is less than m.
    pub(crate) residues: Option<Vec<u64>>,
    pub(crate) values: Option<Vec<BigUint>>,
}

/// One cyclic factor of the units modulo m.
struct Cyclic {
    /// The prime of m that this factor belongs to.
    prime: BigUint,
    /// The factors of its size, and later only the primes that it has as often as λ does.
    size: BTreeMap<BigUint, u32>,
    /// A generator modulo 8 for the prime 2, which has two factors.
    binary_generator: Option<u64>,
}

impl Multipliers {
    /// Whether everything was settled in the time allowed.
    pub fn is_complete(&self) -> bool {
        self.obstacle.is_none()
    }

    pub(crate) fn obstacles(&self) -> Obstacles {
        Obstacle::of_sections([("multipliers", self.obstacle.clone())])
    }
}

/// The multipliers for the modulus `m` and an increment `c` below it.
pub(crate) fn of(m: &BigUint, c: &BigUint, context: &Context) -> Multipliers {
    let mut found = Multipliers {
        period: Some(m.clone()),
        count: Some(BigUint::ZERO),
        values: Some(Vec::new()),
        certainty: Some(Certainty::Proved),
        m: m.clone(),
        c: c.clone(),
        factors: None,
        rule: Rule::SharedFactor(gcd(c, m)),
        shows_steps: context.keeps_steps,
        obstacle: None,
    };
    if !c.is_zero() && !gcd(c, m).is_one() {
        return found;
    }
    let factors = context.factor(m);
    let mut is_proved = context.proves(factors.primes.keys());
    if c.is_zero() {
        let units = LargestOrder::new(m, &factors, context);
        found.obstacle = units.as_ref().err().cloned();
        let mut units = units.ok();
        is_proved &= (units.iter()).all(|units| context.proves(units.ranks.keys()));
        found.period = carmichael(&factors);
        found.count = units.as_ref().map(|units| units.count.clone());
        found.values = units.as_mut().and_then(|units| units.values.take());
        found.rule = Rule::LargestOrder(units);
    } else {
        let step = full_period_step(&factors);
        found.obstacle = step.is_none().then(|| Obstacle::among([&factors]));
        found.count = step.as_ref().map(|step| m / step);
        let is_listed = (found.count.iter()).any(|count| *count <= context.list_limit.into());
        found.values = (step.as_ref().filter(|_| is_listed)).map(|step| members(&[1], step, m));
        found.rule = Rule::HullDobell(step);
    }
    found.certainty = (found.is_complete()).then(|| Certainty::proved_if(is_proved));
    found.factors = Some(factors);
    found
}

/// The numbers below `m` that have one of these rising `residues` modulo `step`, a divisor of m.
fn members(residues: &[u64], step: &BigUint, m: &BigUint) -> Vec<BigUint> {
    let starts = std::iter::successors(Some(BigUint::ZERO), |start| Some(start + step));
    (starts.take_while(|start| start < m))
        .flat_map(|start| residues.iter().map(move |residue| &start + residue))
        .collect()
}

impl LargestOrder {
    pub(super) fn new(
        m: &BigUint,
        factors: &Factorization,
        context: &Context,
    ) -> Result<Self, Obstacle> {
        let units = totient(factors).ok_or_else(|| Obstacle::among([factors]))?;
        let mut cyclic = cyclic_factors(factors, context)?;
        let mut lambda = BTreeMap::<BigUint, u32>::new();
        for (q, &times) in cyclic.iter().flat_map(|factor| &factor.size) {
            let most = lambda.entry(q.clone()).or_default();
            *most = times.max(*most);
        }
        let mut ranks = BTreeMap::<BigUint, u32>::new();
        for factor in &mut cyclic {
            factor.size.retain(|q, times| lambda[q] == *times);
            (factor.size.keys()).for_each(|q| *ranks.entry(q.clone()).or_default() += 1);
        }
        let count = ranks.iter().fold(units, |count, (q, &rank)| {
            let classes = q.pow(rank);
            count / &classes * (classes - 1u32)
        });
        // A p-th power modulo p² is one modulo every higher power of p, and so is a square modulo 8.
        let deciding_power = |(prime, &exponent): (&BigUint, &u32)| {
            let decides = |own: &Cyclic| own.prime == *prime && own.size.contains_key(prime);
            let needed = match cyclic.iter().any(decides) {
                true => 2 + u32::from(prime.is_even()),
                false => 1,
            };
            (prime.clone(), prime.pow(needed.min(exponent)))
        };
        let powers: BTreeMap<_, _> = factors.primes.iter().map(deciding_power).collect();
        let step: BigUint = powers.values().product();
        let is_listed = count <= context.list_limit.into();
        let is_brief = step < *m && &count * &step / m <= RESIDUES_IN_RULE.into();
        // There are at least φ(φ(m)) units of order λ, so few residues mean a small `step`.
        let residues = (is_listed || is_brief)
            .then(|| residues(&cyclic, &ranks, &powers, step.to_u64()?))
            .flatten();
        Ok(Self {
            values: (residues.as_ref().filter(|_| is_listed)).map(|all| members(all, &step, m)),
            residues: residues.filter(|_| is_brief),
            ranks,
            count,
            step,
        })
    }
}

/// The units modulo 2^e are ±5^k, and those modulo an odd p^e are the powers of one number.
fn cyclic_factors(factors: &Factorization, context: &Context) -> Result<Vec<Cyclic>, Obstacle> {
    let mut cyclic = Vec::new();
    for (prime, &exponent) in &factors.primes {
        let own = |times: u32| (times > 0).then(|| (prime.clone(), times));
        let mut push = |size, binary_generator| {
            cyclic.push(Cyclic {
                prime: prime.clone(),
                size,
                binary_generator,
            });
        };
        if prime.is_even() {
            for (generator, times) in [(7, 1.min(exponent - 1)), (5, exponent.saturating_sub(2))] {
                push(BTreeMap::from_iter(own(times)), Some(generator));
            }
            continue;
        }
        let mut below = context.factor(&(prime - 1u32));
        if !below.is_complete() {
            return Err(Obstacle::Factoring(below));
        }
        below.primes.extend(own(exponent - 1));
        push(below.primes, None);
    }
    Ok(cyclic)
}

/// A cyclic factor of the units modulo a small number, ready to be walked.
struct Walk {
    /// A generator of this factor that is 1 modulo the other prime powers.
    generator: u64,
    size: u64,
    /// The primes q that this factor can settle, each with its bit in a set of them.
    settles: Vec<(u64, u64)>,
}

/// The residues of the units of order λ, rising, modulo `step`, the product of `powers`.
fn residues(
    cyclic: &[Cyclic],
    ranks: &BTreeMap<BigUint, u32>,
    powers: &BTreeMap<BigUint, BigUint>,
    step: u64,
) -> Option<Vec<u64>> {
    let mut walks = Vec::new();
    for factor in cyclic {
        let (prime, power) = (factor.prime.to_u64()?, powers[&factor.prime].to_u64()?);
        let (size, local) = match factor.binary_generator {
            Some(generator) if generator % power == 1 => continue,
            Some(generator) => (2, generator % power),
            None => {
                let size = power / prime * (prime - 1);
                let generates = |&g: &u64| {
                    let mut powers = std::iter::successors(Some(g), |x| Some(x * g % power));
                    g % prime != 0 && powers.position(|x| x == 1) == Some(size as usize - 1)
                };
                (size, (2..power).find(generates)?)
            }
        };
        let bits = (ranks.keys().zip(0..)).filter(|(q, _)| factor.size.contains_key(q));
        walks.push(Walk {
            generator: (0..power)
                .map(|k| 1 + k * (step / power))
                .find(|lifted| lifted % power == local)?,
            size,
            settles: (bits.map(|(q, bit)| Some((q.to_u64()?, 1 << bit)))).collect::<Option<_>>()?,
        });
    }
    let mut found = Vec::new();
    visit(&walks, step, 1, (1 << ranks.len()) - 1, &mut found);
    found.sort_unstable();
    Some(found)
}

/// Adds each product of `unit` and one power from each walk that settles all `unsettled` primes.
fn visit(walks: &[Walk], modulus: u64, mut unit: u64, unsettled: u64, found: &mut Vec<u64>) {
    let Some((walk, later)) = walks.split_first() else {
        return found.extend((unsettled == 0).then_some(unit));
    };
    for exponent in 0..walk.size {
        let settled = walk.settles.iter().filter(|(q, _)| exponent % q != 0);
        let left = settled.fold(unsettled, |left, (_, bit)| left & !bit);
        visit(later, modulus, unit, left, found);
        unit = unit * walk.generator % modulus;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theory::root;

    fn context() -> Context<'static> {
        Context {
            list_limit: LONG_LIST,
            ..Context::unlimited()
        }
    }

    /// How many steps bring `seed` back, or 0 if none do.
    fn steps_to_return(a: u32, c: u32, m: u32, seed: u32) -> usize {
        let step = |x: &u32| Some((a * x + c) % m);
        let mut later = std::iter::successors(Some(seed), step)
            .skip(1)
            .take(m as usize);
        later.position(|x| x == seed).map_or(0, |steps| steps + 1)
    }

    #[test]
    fn the_lists_are_those_of_brute_force_for_every_modulus_up_to_300() {
        let context = context();
        for m in 2u32..=300 {
            for c in [0, 1, 2, 3, 35, m - 1].map(|c| c % m) {
                let seed = u32::from(c == 0);
                let periods = Vec::from_iter((0..m).map(|a| steps_to_return(a, c, m, seed)));
                let longest = match c {
                    0 => *periods.iter().max().unwrap(),
                    _ => m as usize,
                };
                let with_period = |period| {
                    let multipliers = (0..m).filter(|&a| periods[a as usize] == period);
                    Vec::from_iter(multipliers.map(BigUint::from))
                };
                let (found, wanted) = (of(&m.into(), &c.into(), &context), with_period(longest));
                assert_eq!(found.period, Some(longest.into()), "{m} {c}");
                assert_eq!(found.count, Some(wanted.len().into()), "{m} {c}");
                assert_eq!(found.values, Some(wanted), "{m} {c}");
                if c == 0 {
                    let units = (1..m).filter(|a| a.gcd(&m) == 1).count();
                    let roots = root::all_of(&m.into(), &context).roots;
                    assert_eq!(roots, Some(with_period(units)), "{m}");
                }
            }
        }
    }

    #[test]
    fn a_power_of_ten_has_the_textbooks_rule() {
        let found = of(&BigUint::from(10u32).pow(10), &BigUint::ZERO, &context());
        let Rule::LargestOrder(Some(units)) = found.rule else {
            panic!("10^10 is easy to factor");
        };
        let low = [
            3, 11, 13, 19, 21, 27, 29, 37, 53, 59, 61, 67, 69, 77, 83, 91,
        ];
        let both = low
            .into_iter()
            .chain(low.into_iter().rev().map(|q| 200 - q));
        assert_eq!(units.step, 200u32.into());
        assert_eq!(units.residues, Some(both.collect()));
        assert_eq!(found.count, Some(1_600_000_000u32.into()));
        assert_eq!(found.values, None);
    }

    #[test]
    fn a_list_ends_at_its_limit_and_the_count_does_not() {
        let listed = |m: u32, context| of(&m.into(), &BigUint::one(), &context).values.is_some();
        assert!(listed(2000, Context::unlimited()) && !listed(101 * 101, Context::unlimited()));
        assert!(listed(101 * 101, context()) && !listed(1 << 22, context()));
        // PARI/GP: eulerphi(2^31 - 2).
        let minstd = of(&(u32::MAX / 2).into(), &BigUint::ZERO, &context());
        assert_eq!(
            (minstd.count, minstd.values),
            (Some(534_600_000u32.into()), None)
        );
    }
}
