//! The cycles of an LCG over all its seeds.
//!
//! Modulo each prime power, the points are counted by their period. A point modulo m is one point
//! modulo each prime power, and its period is the lcm of theirs.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::lcg::{
    self, Dynamics, twos_of_successor, unipotent_period, visits_every_residue, window_period,
};
use super::{LOW_BITS, Period, Working};
use crate::arith::divisors::valuation;
use crate::arith::modular::lcm;
use crate::generator::{Lcg, Window};
use crate::theory::{Context, Obstacle};

/// How many fixed points are listed.
const FIXED_POINTS: usize = 16;
/// More lengths than this are not listed.
pub(crate) const MAX_LENGTHS: usize = 1000;

/// The cycles of one length.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cycles {
    /// How many states each of these cycles has.
    pub length: BigUint,
    /// How many cycles have this length.
    pub count: BigUint,
}

/// How many points have each period.
type Points = BTreeMap<BigUint, BigUint>;

/// The period, with the fixed points, the cycles over all seeds and the periods of the low bits.
pub(crate) fn in_full(lcg: &Lcg, context: &Context) -> Period {
    let mut period = lcg::of(lcg, context);
    period.fixed_points = Some(lcg.fixed_points().take(FIXED_POINTS).collect());
    let (low, end) = lcg
        .window
        .map_or((0, lcg.m.trailing_zeros().unwrap_or(0)), |window| {
            (window.low, window.high + 1)
        });
    period.low_bits = (low..end.min(low + LOW_BITS))
        .map(|high| window_period(lcg, Window { low, high }))
        .collect();
    if let Working::Lcg(dynamics) = &period.working {
        match census(dynamics, context) {
            Ok(cycles) => period.cycles = cycles,
            Err(obstacle) => period.obstacle = period.obstacle.or(Some(obstacle)),
        }
    }
    period
}

/// `None` if there are too many lengths.
fn census(dynamics: &Dynamics, context: &Context) -> Result<Option<Vec<Cycles>>, Obstacle> {
    let lcg = &dynamics.lcg;
    if visits_every_residue(lcg) {
        return Ok(Some(vec![Cycles {
            length: lcg.m.clone(),
            count: BigUint::one(),
        }]));
    }
    let unipotent = context.factor(&dynamics.unipotent);
    if !unipotent.is_complete() || dynamics.order.bracket.value().is_none() {
        return Err(Obstacle::among(
            dynamics.order.obstacle().into_iter().chain([&unipotent]),
        ));
    }
    let mut locals: Vec<_> = unipotent
        .primes
        .iter()
        .map(|(prime, &exponent)| unipotent_points(lcg, prime, exponent))
        .collect();
    for local in &dynamics.order.locals {
        let (Some(stable_to), Some(base)) = (local.stable_to, local.base.bracket.value()) else {
            return Err(Obstacle::among([&local.below]));
        };
        locals.push(layers(&local.prime, 0, local.exponent, stable_to, base));
    }
    let Some(mut locals) = locals.into_iter().collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    // Those of one length come first. The others have a fixed point, so they only add lengths.
    locals.sort_by_key(Points::len);
    let mut all = Points::from([(BigUint::one(), BigUint::one())]);
    for local in locals {
        let mut combined = Points::new();
        for (length, points) in &all {
            for (local_length, local_points) in &local {
                if length.bits() > 1024 {
                    context.budget.check().map_err(|_| Obstacle::Arithmetic)?;
                }
                *combined.entry(lcm(length, local_length)).or_default() += points * local_points;
            }
            if combined.len() > MAX_LENGTHS {
                return Ok(None);
            }
        }
        all = combined;
    }
    Ok(Some(
        all.into_iter()
            .map(|(length, points)| Cycles {
                count: points / &length,
                length,
            })
            .collect(),
    ))
}

/// The points modulo a power of a prime that divides a − 1.
fn unipotent_points(lcg: &Lcg, prime: &BigUint, exponent: u32) -> Option<Points> {
    let [of_a, of_c] = [&lcg.a_minus_one(), &lcg.c].map(|value| valuation(value, prime, exponent));
    if of_c < of_a {
        // No fixed point: (a − 1)x + c has the same valuation at every x.
        return Some(Points::from([(
            unipotent_period(&lcg.a, &prime.pow(exponent - of_c)),
            prime.pow(exponent),
        )]));
    }
    match twos_of_successor(&lcg.a).filter(|_| prime.is_even()) {
        Some(twos) => layers(prime, of_a, exponent - of_a, twos as u32, prime),
        None => layers(prime, of_a, exponent - of_a, 0, &BigUint::one()),
    }
}

/// Around p^`fixed` fixed points, p^(fixed + j) points have an r that divides p^j, for j up to
/// `depth`. The period is `base` up to r = p^`stable_to`, and then gains a factor p with each j.
fn layers(
    prime: &BigUint,
    fixed: u32,
    depth: u32,
    stable_to: u32,
    base: &BigUint,
) -> Option<Points> {
    let stable_to = stable_to.min(depth);
    if (depth - stable_to) as usize > MAX_LENGTHS {
        return None;
    }
    let (mut inner, mut period) = (prime.pow(fixed), base.clone());
    let mut points = Points::from([(BigUint::one(), inner.clone())]);
    let mut outer = prime.pow(fixed + stable_to);
    for _ in stable_to..=depth {
        *points.entry(period.clone()).or_default() += &outer - inner;
        (inner, outer, period) = (outer.clone(), outer * prime, period * prime);
    }
    points.retain(|_, count| !count.is_zero());
    Some(points)
}
