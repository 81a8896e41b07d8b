//! The states of a known generator that give some values.
//!
//! Each value confines its state to an interval, and x_i − a^i·x₀ is known. So the states are a
//! point of a shifted lattice in a box. A remainder confines the quotient instead, once the state's
//! low part is known; that part is a smaller generator's state, and is found first in the same way.

use std::ops::ControlFlow::{Break, Continue};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::KEPT;
use super::cube::{Cube, Flow, Line};
use super::observations::{Form, Observed};
use super::view::{Interval, View};
use crate::arith::modular::{gcd, inverse, residue};
use crate::arith::real::log2;
use crate::budget::{Budget, OutOfTime};
use crate::generator::Lcg;
use crate::lattice::MAX_DIMENSION;

/// The box is chosen among the first so many values. The rest only check what it holds.
const CONSIDERED: usize = 128;
/// A value with fewer bits than this gains a lattice little, so a short interval is tried whole.
const WEAK_BITS: f64 = 1.5;
const SHORT_INTERVAL_BITS: u64 = 20;
/// A box that may hold over 2^N points, for this N, gets more sides if there are more values.
const CROWDED_BITS: f64 = 16.0;

/// What a search of one generator found, and how.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct States {
    /// Some of the visible states that match: all, if there are no more than [`KEPT`].
    pub(super) kept: Vec<BigUint>,
    /// How many visible states are known to match.
    pub(crate) count: BigUint,
    /// Whether the search reached its end.
    pub(crate) is_exact: bool,
    pub(crate) is_out_of_time: bool,
    /// How many values made the box; 0 if no lattice was needed.
    pub(crate) dimension: usize,
    /// How many states were run against the values.
    pub(crate) runs: u64,
    /// How many bits the values hold, and how many the visible state has.
    pub(crate) bits_shown: f64,
    pub(crate) bits_needed: f64,
}

/// A way to list the x with a^i·x mod m in given intervals.
struct Plan {
    m: BigUint,
    /// Which intervals are used. The first has a^i invertible.
    places: Vec<usize>,
    /// a^−i for that first place.
    back: BigUint,
    cube: Option<Cube>,
}

impl Plan {
    /// A plan for intervals of at most these sizes.
    fn new(
        a: &BigUint,
        m: &BigUint,
        sizes: &[BigUint],
        budget: &Budget,
    ) -> Result<Self, OutOfTime> {
        let (a, bits) = (a % m, |place: usize| log2(m) - log2(&sizes[place]));
        let back = inverse(&a, m);
        let mut places = Vec::from_iter(0..sizes.len());
        // The box is as wide as its widest side, so fractions with few digits come last.
        let narrowest = sizes.iter().map(BigUint::bits).min().unwrap_or(0);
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
            let side = places[..n].iter().map(|&i| &sizes[i]).max().unwrap_or(m);
            let cube = Cube::new(&residues, m, side, budget)?;
            if n == most || cube.crowding() < CROWDED_BITS {
                (plan.places, plan.cube) = (places[..n].to_vec(), Some(cube));
                return Ok(plan);
            }
            n = most.min(2 * n);
        }
    }

    /// Gives `sink` every x that the chosen `sides` allow.
    fn run(
        &self,
        side: impl Fn(usize) -> Interval,
        budget: &Budget,
        sink: &mut dyn FnMut(&mut dyn Iterator<Item = BigUint>, &BigUint) -> Flow,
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

    fn dimension(&self) -> usize {
        self.cube.as_ref().map_or(0, |_| self.places.len())
    }
}

fn shifted(interval: &Interval, by: &BigUint) -> Interval {
    let by = BigInt::from(by.clone());
    Interval {
        low: &interval.low - &by,
        high: &interval.high - by,
    }
}

fn run_from(lcg: &Lcg, state: BigUint) -> impl Iterator<Item = BigUint> {
    let mut last: Option<BigUint> = None;
    std::iter::repeat_with(move || {
        let next = last.as_ref().map_or_else(|| state.clone(), |x| lcg.step(x));
        last.insert(next).clone()
    })
}

/// Runs a visible state against all the values.
pub(super) fn matches(
    view: &View,
    state: &BigUint,
    values: &[Observed],
    budget: &Budget,
) -> Result<bool, OutOfTime> {
    for (index, (x, value)) in run_from(&view.visible, state.clone())
        .zip(values)
        .enumerate()
    {
        if index % 64 == 63 {
            budget.check()?;
        }
        if !view.gives(&x, value) {
            return Ok(false);
        }
    }
    Ok(true)
}

struct Search<'a> {
    view: &'a View,
    values: &'a [Observed],
    /// The search stops after it has met matches this many times.
    patience: u64,
    found: States,
    budget: &'a Budget,
}

/// Stops once it has met matches `patience` times, or `listed` times where that is sure to happen.
pub(super) fn search(
    view: &View,
    values: &[Observed],
    [listed, patience]: [u64; 2],
    budget: &Budget,
) -> States {
    let considered = &values[..values.len().min(CONSIDERED)];
    let intervals = Vec::from_iter(considered.iter().map(|value| view.states(value)));
    let mut found = States {
        bits_needed: log2(&view.visible.m),
        is_exact: true,
        ..States::default()
    };
    if intervals.iter().any(|side| side.size().is_zero()) || !values.iter().all(|v| view.admits(v))
    {
        return found;
    }
    let bits = |side: &Interval| match &view.form {
        Form::Remainder(n) => log2(n.magnitude()),
        _ => found.bits_needed - log2(&side.size()),
    };
    let mean = intervals.iter().map(bits).sum::<f64>() / intervals.len() as f64;
    found.bits_shown = mean * values.len() as f64;
    let is_hopeless = found.bits_needed - found.bits_shown > 24.0 && values.len() > 2;
    let mut search = Search {
        patience: if is_hopeless { listed.max(2) } else { patience },
        view,
        values,
        found,
        budget,
    };
    let flow = match &view.form {
        Form::Remainder(n) => search.by_remainders(n.magnitude()),
        _ => search.by_intervals(&intervals),
    };
    let mut found = search.found;
    (found.is_exact, found.is_out_of_time) = (flow == Ok(Continue(())), flow.is_err());
    found.kept.sort();
    found
}

impl Search<'_> {
    /// `sure` is how many `states` there are, if all are known to match.
    fn take(&mut self, states: &mut dyn Iterator<Item = BigUint>, sure: Option<&BigUint>) -> Flow {
        let found = &mut self.found;
        if let Some(count) = sure {
            if self.patience == 0 {
                return Ok(Break(()));
            }
            found.count += count;
            self.patience -= 1;
        }
        for state in states {
            if sure.is_some() && found.kept.len() == KEPT {
                break;
            }
            found.runs += 1;
            if found.runs.is_multiple_of(64) || state.bits() > 1024 {
                self.budget.check()?;
            }
            if !matches(self.view, &state, self.values, self.budget)? {
                continue;
            }
            if sure.is_none() {
                if self.patience == 0 {
                    return Ok(Break(()));
                }
                found.count += 1u32;
                self.patience -= 1;
            }
            if found.kept.len() < KEPT {
                found.kept.push(state);
            }
        }
        Ok(Continue(()))
    }

    fn by_intervals(&mut self, intervals: &[Interval]) -> Flow {
        let (lcg, budget) = (&self.view.visible, self.budget);
        let sizes = Vec::from_iter(intervals.iter().map(Interval::size));
        let plan = Plan::new(&lcg.a, &lcg.m, &sizes, budget)?;
        self.found.dimension = plan.dimension();
        let is_sure = plan.places.len() == self.values.len();
        let from_zero = Vec::from_iter(run_from(lcg, BigUint::zero()).take(intervals.len()));
        let side = |i: usize| shifted(&intervals[i], &from_zero[i]);
        plan.run(side, budget, &mut |states, count| {
            self.take(states, is_sure.then_some(count))
        })
    }

    /// If D states give each output, x = qND + (value·D + x mod D).
    fn by_remainders(&mut self, n: &BigUint) -> Flow {
        let (lcg, budget) = (&self.view.visible, self.budget);
        let values = &self.values[..self.values.len().min(CONSIDERED)];
        let dropped = self.view.dropped();
        let span = n * &dropped;
        let shared = gcd(&span, &lcg.m);
        let (low_part, rest) = (lcg.modulo(&shared), &lcg.m / &shared);
        let per_span = inverse(&(&span / &shared % &rest), &rest).unwrap_or_default();

        let low_states = |value: &Observed| {
            let low = BigInt::from(value.digits.magnitude() * &dropped % &shared);
            let high = &low + BigInt::from(&dropped - 1u32);
            Interval { low, high }
        };
        let lows = Vec::from_iter(values.iter().map(low_states));
        let low_plan = Plan::new(
            &lcg.a,
            &shared,
            &vec![dropped.clone(); values.len()],
            budget,
        )?;
        let from_zero = Vec::from_iter(run_from(&low_part, BigUint::zero()).take(values.len()));
        let quotients = vec![Integer::div_ceil(&lcg.m, &span); values.len()];
        let plan = Plan::new(&lcg.a, &rest, &quotients, budget)?;
        self.found.dimension = plan.dimension();
        let is_sure = plan.places.len() == self.values.len();

        let mut with_low_part = |low: BigUint| {
            let least =
                |i: usize, x: &BigUint| values[i].digits.magnitude() * &dropped + x % &dropped;
            let start = least(0, &low);
            let run = Vec::from_iter(run_from(lcg, start.clone()).take(plan.places.len()));
            let side = |i: usize| {
                let least = least(i, &run[i]);
                let quotient = (&run[i] + &lcg.m - &least) / &shared * &per_span % &rest;
                let high = BigInt::from((&lcg.m - 1u32 - least) / &span);
                let low = BigInt::zero();
                shifted(&Interval { low, high }, &quotient)
            };
            plan.run(side, budget, &mut |quotients, count| {
                let states = &mut quotients.map(|q| q * &span + &start);
                self.take(states, is_sure.then_some(count))
            })
        };
        let side = |i: usize| shifted(&lows[i], &from_zero[i]);
        low_plan.run(side, budget, &mut |candidates, _| {
            for low in candidates {
                budget.check()?;
                let agrees = |(x, side): (BigUint, &Interval)| side.contains(&x.into());
                let is_possible =
                    shared == dropped || run_from(&low_part, low.clone()).zip(&lows).all(agrees);
                if is_possible && with_low_part(low)?.is_break() {
                    return Ok(Break(()));
                }
            }
            Ok(Continue(()))
        })
    }
}
