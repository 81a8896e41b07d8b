//! Primitive roots: the units whose order is φ(m).

use std::collections::BTreeSet;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use super::multipliers::LargestOrder;
use super::{Certainty, Context, Obstacle, Obstacles};
use crate::arith::divisors::are_coprime;
use crate::arith::factor::Factorization;
use crate::arith::modular::{gcd, pow_mod};
use crate::arith::order::Bracket;
use crate::arith::units::{UnitOrder, carmichael, totient};
use crate::budget::OutOfTime;
use crate::error::{Error, Result};
use crate::generator::{Congruential, Generator, Structure};

/// Whether a multiplier is a primitive root. `None` means unknown, or that it does not apply.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Root {
    /// Whether the order is φ(m); for a combination, whether it is so in every part. It can be known
    /// when the order is not.
    pub is_primitive_root: Option<bool>,
    /// The least n ≥ 1 with a^n ≡ 1 mod m. It exists only if gcd(a, m) = 1.
    pub order: Option<BigUint>,
    /// Carmichael's λ(m), the largest order modulo m. It matters where there is no primitive root.
    pub maximum_order: Option<BigUint>,
    /// What the answer rests on.
    pub certainty: Option<Certainty>,
    pub(crate) subject: Subject,
    pub(crate) obstacle: Option<Obstacle>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Subject {
    Unit {
        a: BigUint,
        group: Box<Units>,
        order: Box<UnitOrder>,
    },
    NonUnit {
        gcd: BigUint,
    },
    Parts(Vec<Root>),
}

/// What is known of the units modulo m.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Units {
    pub(crate) m: BigUint,
    pub(crate) factors: Factorization,
    pub(crate) totient: Option<BigUint>,
    /// Primitive roots exist only for m = 2, 4, p^e and 2p^e.
    pub(crate) has_roots: Option<bool>,
}

/// The primitive roots of a modulus. `None` means unknown, or that there is none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PrimitiveRoots {
    /// The smallest primitive root.
    pub smallest: Option<BigUint>,
    /// How many primitive roots there are.
    pub count: Option<BigUint>,
    /// All the primitive roots, rising. `None` also if there are over 100, or over 10^6 with
    /// [long lists](crate::Analyzer::with_long_lists).
    pub roots: Option<Vec<BigUint>>,
    pub(crate) group: Units,
    /// The test that shows the smallest to be one.
    pub(crate) test: Option<Root>,
    pub(crate) shows_steps: bool,
    pub(crate) obstacle: Option<Obstacle>,
}

impl Root {
    /// Whether every part was settled in the time allowed.
    pub fn is_complete(&self) -> bool {
        self.obstacle.is_none()
    }

    /// What is known of the order.
    pub(crate) fn known(&self) -> Option<&Bracket> {
        match &self.subject {
            Subject::Unit { order, .. } => Some(&order.bracket),
            _ => None,
        }
    }

    /// The primes that the order was worked out from.
    pub(crate) fn primes(&self) -> BTreeSet<&BigUint> {
        match &self.subject {
            Subject::Unit { order, .. } => order.primes().collect(),
            Subject::NonUnit { .. } => BTreeSet::new(),
            Subject::Parts(parts) => parts.iter().flat_map(Self::primes).collect(),
        }
    }

    /// Whether the order is λ(m).
    pub fn has_maximal_order(&self) -> Option<bool> {
        match &self.subject {
            Subject::Unit { order, .. } => order.bracket.reaches(self.maximum_order.as_ref()?),
            Subject::NonUnit { .. } => Some(false),
            Subject::Parts(parts) => all_hold(parts.iter().map(Self::has_maximal_order)),
        }
    }
}

impl PrimitiveRoots {
    /// Whether everything was settled in the time allowed.
    pub fn is_complete(&self) -> bool {
        self.obstacle.is_none()
    }

    pub(crate) fn obstacles(&self) -> Obstacles {
        Obstacle::of_sections([("root", self.obstacle.clone())])
    }

    /// The primes that the answer was worked out from.
    pub(crate) fn primes(&self) -> BTreeSet<&BigUint> {
        let tested = self.test.iter().flat_map(Root::primes);
        tested.chain(self.group.factors.primes.keys()).collect()
    }

    /// Carmichael's λ(m), the largest order of any multiplier.
    pub fn maximum_order(&self) -> Option<BigUint> {
        carmichael(&self.group.factors)
    }

    /// What the answer rests on.
    pub fn certainty(&self) -> Option<Certainty> {
        match &self.test {
            Some(test) => test.certainty,
            None => (self.group.has_roots == Some(false)).then_some(Certainty::Proved),
        }
    }
}

/// Whether every answer is yes. One no settles that, even beside unknowns.
fn all_hold(answers: impl Iterator<Item = Option<bool>> + Clone) -> Option<bool> {
    let fails = answers.clone().any(|answer| answer == Some(false));
    if fails {
        Some(false)
    } else {
        answers.collect::<Option<Vec<_>>>().map(|_| true)
    }
}

impl Units {
    fn new(m: &BigUint, context: &Context) -> Self {
        let factors = context.factor(m);
        let odd_primes = factors.primes.keys().filter(|prime| prime.is_odd()).count();
        let has_roots = if m.trailing_zeros() >= Some(2) {
            Some(*m == 4u32.into())
        } else if factors.is_complete() {
            Some(odd_primes <= 1)
        } else {
            // If n = p^e, then p divides 2^(n−1) − 1.
            let n = &factors.unfactored;
            let fermat = || pow_mod(&2u32.into(), &(n - 1u32), n, &context.budget).ok();
            (odd_primes > 0 || fermat().is_some_and(|power| are_coprime(&(power + n - 1u32), n)))
                .then_some(false)
        };
        Self {
            m: m.clone(),
            totient: totient(&factors),
            factors,
            has_roots,
        }
    }
}

pub(crate) fn of(generator: &Generator, context: &Context) -> Result<Root> {
    generator.refuse_overflow("primitive root")?;
    match generator.structure() {
        Structure::Lcg(Congruential::Own(lcg)) => Ok(test(&lcg.a, &lcg.m, context)),
        Structure::Lcg(Congruential::Sum(combination)) => {
            let parts: Vec<_> = combination
                .lcgs()
                .map(|lcg| test(&lcg.a, &lcg.m, context))
                .collect();
            let is_primitive_root = all_hold(parts.iter().map(|part| part.is_primitive_root));
            let is_proved = parts
                .iter()
                .all(|part| part.certainty != Some(Certainty::Probable));
            Ok(Root {
                is_primitive_root,
                order: None,
                maximum_order: None,
                certainty: is_primitive_root.map(|_| Certainty::proved_if(is_proved)),
                obstacle: parts.iter().find_map(|part| part.obstacle.clone()),
                subject: Subject::Parts(parts),
            })
        }

        _ => Err(Error::not_applicable(format!(
            "primitive roots are a question for LCGs, not for {}",
            generator.kind()
        ))
        .hint("`lcgscope period` tells how long this generator runs")),
    }
}

pub(crate) fn test(a: &BigUint, m: &BigUint, context: &Context) -> Root {
    let gcd = gcd(a, m);
    if gcd.is_one() {
        return test_unit(a, Units::new(m, context), context);
    }
    Root {
        is_primitive_root: Some(false),
        order: None,
        maximum_order: None,
        certainty: Some(Certainty::Proved),
        subject: Subject::NonUnit { gcd },
        obstacle: None,
    }
}

fn test_unit(a: &BigUint, group: Units, context: &Context) -> Root {
    let order = UnitOrder::new(a, group.factors.clone(), context.factorer, &context.budget);
    let is_primitive_root = match group.has_roots {
        Some(false) => Some(false),
        _ => group
            .totient
            .as_ref()
            .and_then(|totient| order.bracket.reaches(totient)),
    };
    let value = order.bracket.value().cloned();
    Root {
        is_primitive_root,
        maximum_order: carmichael(&group.factors),
        certainty: is_primitive_root
            .map(|_| Certainty::proved_if(order.is_proved(context.factorer, &context.budget))),
        obstacle: value.is_none().then(|| Obstacle::among(order.obstacle())),
        order: value,
        subject: Subject::Unit {
            a: a.clone(),
            group: Box::new(group),
            order: Box::new(order),
        },
    }
}

/// The smallest primitive root of `m`, how many there are, and their list if it is short enough.
pub(crate) fn all_of(m: &BigUint, context: &Context) -> PrimitiveRoots {
    let group = Units::new(m, context);
    let mut roots = PrimitiveRoots {
        group,
        smallest: None,
        test: None,
        shows_steps: context.keeps_steps,
        count: None,
        roots: None,
        obstacle: None,
    };
    match (roots.group.has_roots, &roots.group.totient) {
        (Some(false), _) => (roots.count, roots.roots) = (Some(BigUint::ZERO), Some(Vec::new())),
        (_, None) => roots.obstacle = Some(Obstacle::among([&roots.group.factors])),
        (_, Some(_)) => {
            let size = factored_totient(&roots.group.factors, context);
            roots.count = totient(&size);
            if (roots.count.iter()).any(|count| *count <= context.list_limit.into()) {
                let units = LargestOrder::new(m, &roots.group.factors, context);
                roots.roots = units.ok().and_then(|units| units.values);
            }
            let smallest = size
                .is_complete()
                .then(|| smallest_root(&roots.group, &size, context).ok())
                .flatten();
            roots.obstacle = smallest.is_none().then(|| Obstacle::among([&size]));
            roots.test = smallest
                .as_ref()
                .map(|root| test_unit(root, roots.group.clone(), context));
            roots.smallest = smallest;
        }
    }
    roots
}

/// The factors of φ(m) = (p − 1)p^(e−1), for an m that has primitive roots.
fn factored_totient(modulus: &Factorization, context: &Context) -> Factorization {
    let Some((prime, &exponent)) = modulus.primes.last_key_value() else {
        return modulus.clone();
    };
    let mut size = context.factor(&(prime - 1u32));
    size.primes
        .extend((exponent > 1).then(|| (prime.clone(), exponent - 1)));
    size
}

fn smallest_root(
    group: &Units,
    size: &Factorization,
    context: &Context,
) -> Result<BigUint, OutOfTime> {
    // A root modulo p² is one modulo every higher power.
    let (prime, exponent) = group.factors.primes.last_key_value().ok_or(OutOfTime)?;
    let modulus = prime.pow(2.min(*exponent));
    let units = &modulus / prime * (prime - 1u32);
    let mut candidate = BigUint::ZERO;
    'candidates: loop {
        candidate += 1u32;
        if candidate.bits() > 8 {
            context.budget.check()?;
        }
        if !are_coprime(&candidate, &group.m) {
            continue;
        }
        for factor in size.primes.keys() {
            if pow_mod(&candidate, &(&units / factor), &modulus, &context.budget)?.is_one() {
                continue 'candidates;
            }
        }
        return Ok(candidate);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::factor::Factorer;
    use crate::budget::Budget;

    #[test]
    fn agrees_with_brute_force() {
        let context = Context::unlimited();
        for m in 2u32..170 {
            let units = (1..m).filter(|a| a.gcd(&m) == 1).count();
            let order = |a: u32| {
                std::iter::successors(Some(a), |x| Some(x * a % m))
                    .take(units)
                    .position(|x| x == 1)
                    .map(|n| n + 1)
            };
            for a in 0..m {
                let found = test(&a.into(), &m.into(), &context);
                assert_eq!(
                    (found.is_primitive_root, found.order),
                    (Some(order(a) == Some(units)), order(a).map(Into::into)),
                    "{a} {m}"
                );
            }
            let roots: Vec<_> = (0..m).filter(|&a| order(a) == Some(units)).collect();
            let found = all_of(&m.into(), &context);
            assert_eq!(found.count, Some(roots.len().into()), "{m}");
            assert_eq!(
                found.smallest,
                roots.first().map(|&root| root.into()),
                "{m}"
            );
        }
    }

    #[test]
    fn the_smallest_root_of_a_prime_may_fail_its_square() {
        let factorer = Factorer::default();
        let smallest = |m: BigUint| {
            all_of(&m, &Context::new(&factorer, Budget::unlimited()))
                .smallest
                .unwrap()
        };
        let prime = BigUint::from(40487u32);
        assert_eq!(
            [smallest(prime.clone()), smallest(prime.pow(5))],
            [5u32, 10].map(BigUint::from)
        );
    }

    #[test]
    fn a_modulus_too_hard_to_factor_can_still_be_shown_to_have_no_root() {
        let (factorer, spent) = (
            Factorer::default(),
            Budget::unlimited().within(std::time::Duration::ZERO),
        );
        let two = BigUint::from(2u32);
        let m = (two.pow(255) - 19u32) * (two.pow(192) - two.pow(64) - 1u32);
        let found = test(&3u32.into(), &m, &Context::new(&factorer, spent));
        assert_eq!(
            (found.is_primitive_root, found.is_complete()),
            (Some(false), false)
        );
    }
}
