//! Choosing the test that shows a relation which theory has found.
//!
//! A short trial of the relation decides. Theory alone cannot, because an output may be only near
//! the lattice (a window of bits, L'Ecuyer's sum, a carry generator's digit) and blur the planes.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::battery::relation::Relation;
use super::{Draws, Supply, Verdict};
use crate::arith::real::log2;
use crate::budget::Budget;
use crate::generator::{Generator, Mrg, Structure};

/// How many sums each successive trial takes. The first is enough for a nearly exact relation.
const TRIALS: [u64; 4] = [64, 1 << 9, 1 << 12, 1 << 15];
/// A slow generator gets only the trials that cost no more than this many ordinary values.
const MOST_EFFORT: u64 = 1 << 20;
/// The first trial's own limit, about a second. With less, no huge generator would get a trial.
const MOST_FIRST_EFFORT: u64 = 1 << 26;
/// The most boxes for `serial` and for `collision`, as powers of 2: each takes under a second.
const BOX_BITS: [f64; 2] = [18.0, 30.0];
/// A lattice needs 2^N points in each box, for this N, or a good multiplier would fail too.
const SPARE_BITS: f64 = 10.0;

/// A test that the generator fails, with its parameters. `values` is its `n`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Revealing {
    Serial {
        d: u64,
        t: usize,
        values: u64,
    },
    Collision {
        d: u64,
        t: usize,
        values: u64,
    },
    Relation {
        terms: Vec<(usize, BigInt)>,
        values: u64,
    },
}

/// Finds a test that fails because of the relation whose `terms` are these positions and
/// coefficients. `None` if the output does not show the relation.
pub(crate) fn reveal(
    generator: &Generator,
    terms: impl IntoIterator<Item = (usize, BigInt)>,
    budget: &Budget,
) -> Option<Revealing> {
    let relation = Relation::new(terms).ok()?;
    let source = Supply::of(generator);
    let Supply::Stream(stream) = &source else {
        return None;
    };
    if (TRIALS[0] + relation.reach() as u64).saturating_mul(stream.effort()) > MOST_FIRST_EFFORT {
        return None;
    }
    let mut draws = Draws::new(&source, budget);
    draws.allow(u64::MAX);
    let (mut supply, mut sums) = (relation.sums(&mut draws), Vec::new());
    let is_affordable = |&count: &u64| count == TRIALS[0] || count * stream.effort() <= MOST_EFFORT;
    let count = TRIALS.into_iter().filter(is_affordable).find(|&count| {
        sums.extend(supply.by_ref().take(count as usize - sums.len()));
        Relation::measure(sums.iter().copied(), count)
            .is_some_and(|measure| Verdict::of(measure.p_value()) == Verdict::Fail)
    })?;
    budget.check().ok()?;
    let blind = boxes(&relation, &sums, lattice_bits(generator)).filter(|_| stream.effort() < 32);
    let values = count + relation.reach() as u64;
    let terms = relation.terms.clone();
    Some(blind.unwrap_or(Revealing::Relation { terms, values }))
}

/// The base-2 logarithm of the number of points in the generator's lattice; 0 if none is known.
fn lattice_bits(generator: &Generator) -> f64 {
    let bits = |mrg: &Mrg| mrg.order() as f64 * log2(&mrg.m);
    match generator.structure() {
        Structure::Lcg(view) => view
            .equivalent()
            .map_or(0.0, |lcg| log2(&lcg.lattice_modulus().0)),
        view @ Structure::Recurrences(_) => view.mrgs().into_iter().map(bits).sum(),
        // No test that is blind to the relation is offered for these.
        Structure::Matrix(_) | Structure::Opaque => 0.0,
    }
}

/// A `serial` or `collision` test, if its boxes can be so small that half of them fit between the
/// planes and stay empty.
fn boxes(relation: &Relation, sums: &[u32], lattice_bits: f64) -> Option<Revealing> {
    // On Knuth's lattice modulo m/4, only a multiple of the relation may be constant.
    let multiple = [1u32, 2].into_iter().find(|&multiple| {
        let offset =
            |sum: &u32| (sum.wrapping_sub(sums[0]).wrapping_mul(multiple) as i32).unsigned_abs();
        sums.iter().all(|sum| offset(sum) < 1 << 27)
    })?;
    let d = relation
        .size()
        .to_u64()?
        .checked_mul(2 * u64::from(multiple))?;
    let t = relation.reach() + 1;
    let bits = t as f64 * (d as f64).log2();
    let rounded = |points: f64| (points as u64 * t as u64).next_multiple_of(10_000);
    if bits + SPARE_BITS > lattice_bits || bits > BOX_BITS[1] {
        None
    } else if bits <= BOX_BITS[0] {
        let values = rounded(8.0 * bits.exp2());
        Some(Revealing::Serial { d, t, values })
    } else {
        // About 500 collisions are expected, and there will be twice as many.
        let values = rounded((1000.0 * bits.exp2()).sqrt());
        Some(Revealing::Collision { d, t, values })
    }
}
