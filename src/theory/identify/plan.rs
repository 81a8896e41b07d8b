//! The states of an LCG that lie in given intervals at given places of its run.
//!
//! x_i − a^i·x₀ is known, so the states are a point of a shifted lattice in a box.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::cube::{Cube, Flow, Line};
use crate::arith::modular::{inverse, residue};
use crate::arith::real::log2;
use crate::budget::{Budget, OutOfTime};
use crate::generator::Lcg;
use crate::lattice::MAX_DIMENSION;
use crate::program::Interval;

/// A value with fewer bits than this gains a lattice little, so a short interval is tried whole.
pub(super) const WEAK_BITS: f64 = 1.5;
const SHORT_INTERVAL_BITS: u64 = 20;
/// A box that may hold over 2^N points, for this N, gets more sides if there are more values.
const CROWDED_BITS: f64 = 16.0;

/// Takes some states, and their number.
pub(super) type Sink<'a> = dyn FnMut(&mut dyn Iterator<Item = BigUint>, &BigUint) -> Flow + 'a;

/// A way to list the x with a^i·x mod m in given intervals.
pub(super) struct Plan {
    m: BigUint,
    /// Which intervals are used. The first has a^i invertible.
    pub(super) places: Vec<usize>,
    /// a^−i for that first place.
    back: BigUint,
    cube: Option<Cube>,
}

impl Plan {
    /// A plan for intervals of at most these sizes. `None` is no interval, and is not the first.
    pub(super) fn new(
        a: &BigUint,
        m: &BigUint,
        sizes: &[Option<BigUint>],
        budget: &Budget,
    ) -> Result<Self, OutOfTime> {
        let mut places = Vec::from_iter((0..sizes.len()).filter(|&place| sizes[place].is_some()));
        let sizes = Vec::from_iter(sizes.iter().map(|size| size.as_ref().unwrap_or(m)));
        let (a, bits) = (a % m, |place: usize| log2(m) - log2(sizes[place]));
        let back = inverse(&a, m);
        // The box is as wide as its widest side, so fractions with few digits come last.
        let narrowest = sizes.iter().map(|size| size.bits()).min().unwrap_or(0);
        places[usize::from(back.is_none())..].sort_by_key(|&i| sizes[i].bits().max(narrowest + 1));
        let first = places[0];
        let mut plan = Self {
            m: m.clone(),
            places: vec![first],
            back: back.map_or_else(BigUint::one, |back| back.modpow(&first.into(), m)),
            cube: None,
        };
        let is_weak = bits(first) < WEAK_BITS && sizes[first].bits() <= SHORT_INTERVAL_BITS;
        if sizes[first].is_one() || is_weak {
            return Ok(plan);
        }
        // The best n by the bits that n sides as wide as the last would leave unknown.
        let surplus = |n: usize| n as f64 * bits(places[n - 1]) - log2(m);
        let all = 1..=places.len().min(MAX_DIMENSION);
        let most = all
            .clone()
            .max_by(|&x, &y| surplus(x).total_cmp(&surplus(y)));
        let most = most.filter(|_| bits(first) > 0.0).unwrap_or(1);
        let is_enough = |&n: &usize| surplus(n) >= 4.0 + n as f64 * bits(first).min(2.0) / 2.0;
        let mut n = all.into_iter().find(is_enough).unwrap_or(most).min(most);
        let powers = std::iter::successors(Some(plan.back.clone()), |x| Some(x * &a % m));
        let powers = Vec::from_iter(powers.take(sizes.len()));
        loop {
            let residues = Vec::from_iter(places[..n].iter().map(|&i| powers[i].clone()));
            let side = places[..n].iter().map(|&i| sizes[i]).max().unwrap_or(m);
            let cube = Cube::new(&residues, m, side, budget)?;
            if n == most || cube.crowding() < CROWDED_BITS {
                (plan.places, plan.cube) = (places[..n].to_vec(), Some(cube));
                return Ok(plan);
            }
            n = most.min(2 * n);
        }
    }

    /// Gives `sink` every x that the chosen `sides` allow.
    pub(super) fn run(
        &self,
        side: impl Fn(usize) -> Interval,
        budget: &Budget,
        sink: &mut Sink,
    ) -> Flow {
        let sides = Vec::from_iter(self.places.iter().map(|&place| side(place)));
        let mut visit = |Line { first, step, count }| {
            let [first, step] = [first, step].map(|y| residue(&y, &self.m) * &self.back % &self.m);
            let mut left = count.clone();
            let points = std::iter::successors(Some(first), |x| Some((x + &step) % &self.m));
            let has_more = |_: &BigUint| {
                !left.is_zero() && {
                    left -= 1u32;
                    true
                }
            };
            sink(&mut points.take_while(has_more), &count)
        };
        match &self.cube {
            Some(cube) => cube.search(&sides, budget, &mut visit),
            None => visit(Line {
                first: sides[0].low.clone(),
                step: BigInt::one(),
                count: sides[0].size(),
            }),
        }
    }

    pub(super) fn dimension(&self) -> usize {
        self.cube.as_ref().map_or(0, |_| self.places.len())
    }
}

pub(super) fn shifted(interval: &Interval, by: &BigUint) -> Interval {
    let by = BigInt::from(by.clone());
    Interval {
        low: &interval.low - &by,
        high: &interval.high - by,
    }
}

pub(super) fn run_from(lcg: &Lcg, state: BigUint) -> impl Iterator<Item = BigUint> {
    let mut last: Option<BigUint> = None;
    std::iter::repeat_with(move || {
        let next = last.as_ref().map_or_else(|| state.clone(), |x| lcg.step(x));
        last.insert(next).clone()
    })
}
