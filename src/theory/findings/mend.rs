//! A generator like a faulty one that has the maximal period and earns `good`.

use std::time::Duration;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::arith::divisors::{are_coprime, exponent_of_two};
use crate::generator::Lcg;
use crate::theory::spectral::{self, Query};
use crate::theory::verdict::{self, Verdict};
use crate::theory::{Context, period};

/// About one multiplier in ten earns `good`, so this many tries seldom fail by chance.
const TRIES: u32 = 150;
/// A mend is a courtesy, and must not hold up the report.
const TIME: Duration = Duration::from_secs(1);

/// Changes as little as it can: the seed or c if that is enough, and else a too.
pub(super) fn find(lcg: &Lcg, context: &Context) -> Option<Lcg> {
    let context = Context::new(context.factorer, context.budget.within(TIME));
    let (start, spacing) = full_period_form(lcg, &context)?;
    let earns_good = |candidate: &Lcg| {
        let lattice = || spectral::of(&candidate.clone().into(), &Query::default(), &context).ok();
        candidate.a > BigUint::one()
            && are_coprime(&candidate.a, &candidate.m)
            && lattice().and_then(|lattice| verdict::of_lattice(&lattice)) >= Some(Verdict::Good)
            && period::lcg::of(candidate, &context).is_maximal == Some(true)
    };
    // No multiplier under √(m/π) is good, so a small one has no good neighbour. The nearest lie a
    // little above that. If all else fails, any place will do.
    let golden_part = |n: &BigUint| n * 6_180_339_887_498_948_482u64 / 10u64.pow(19);
    let above_root = Some(golden_part(&lcg.m.sqrt())).filter(|centre| *centre > lcg.a);
    let centres = [Some(lcg.a.clone()), above_root, Some(golden_part(&lcg.m))];
    let multipliers = centres
        .iter()
        .flatten()
        .flat_map(|centre| around(centre, &spacing, &lcg.m));
    let mut candidates = multipliers
        .take_while(|_| context.budget.check().is_ok())
        .map(|a| Lcg { a, ..start.clone() });
    candidates.find(earns_good)
}

/// `lcg` with a c and a seed that allow the maximal period, and the number that must divide a − 1.
fn full_period_form(lcg: &Lcg, context: &Context) -> Option<(Lcg, BigUint)> {
    let m = &lcg.m;
    if !lcg.c.is_zero() {
        let factors = Some(context.factor(m)).filter(|factors| factors.is_complete())?;
        let spacing =
            factors.primes.keys().product::<BigUint>() << u8::from(m.trailing_zeros() >= Some(2));

        if spacing < *m {
            let c = around(&lcg.c, &BigUint::one(), m).find(|c| are_coprime(c, m))?;
            return Some((Lcg { c, ..lcg.clone() }, spacing));
        }
        // Only a = 1 gives the period m. Modulo a prime, c = 0 comes within one of it.
        if !factors.primes.contains_key(m) {
            return None;
        }
    }
    let seed = if are_coprime(&lcg.seed, m) {
        lcg.seed.clone()
    } else {
        BigUint::one()
    };
    let spacing = if exponent_of_two(m).is_some() {
        2u32
    } else {
        1
    };
    Some((
        Lcg {
            c: BigUint::zero(),
            seed,
            ..lcg.clone()
        },
        spacing.into(),
    ))
}

/// The values below `m` that are 1 modulo `spacing`, outwards from `centre`.
fn around<'a>(
    centre: &BigUint,
    spacing: &'a BigUint,
    m: &'a BigUint,
) -> impl Iterator<Item = BigUint> + use<'a> {
    let first = (centre.max(&BigUint::one()) - 1u32).prev_multiple_of(spacing) + 1u32;
    let pair = move |turn: u32| {
        let distance = spacing * turn;
        [
            (first > distance).then(|| &first - &distance),
            Some(&first + distance + spacing),
        ]
    };
    (0..TRIES)
        .flat_map(pair)
        .flatten()
        .filter(move |value| value < m)
}
