//! What some values show of the successive states of an LCG.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::gauge::{Scale, before_scaling};
use super::observations::{Form, Observed};
use super::plan::WEAK_BITS;
use crate::arith::modular::gcd;
use crate::arith::real::log2;
use crate::generator::Lcg;
use crate::program::Interval;

/// One entry a value. `None` shows nothing.
#[derive(Clone, Debug)]
pub(super) enum Shown {
    /// The state is in each interval.
    Intervals(Vec<Option<Interval>>),
    /// ⌊state/`dropped`⌋ modulo `n` is each rest. `dropped` divides the modulus.
    Remainders {
        n: BigUint,
        dropped: BigUint,
        rests: Vec<Option<BigUint>>,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Clues {
    /// The step from one value's state to the next one's.
    pub(super) lcg: Lcg,
    /// The first entry is never `None`.
    pub(super) shown: Shown,
    /// How many values come before the first entry.
    pub(super) lead: usize,
    /// Whether every state that fits the clues gives all the values.
    pub(super) are_all: bool,
}

impl Clues {
    pub(super) fn new(lcg: Lcg, mut shown: Shown, mut are_all: bool) -> Self {
        let first = match &shown {
            Shown::Intervals(intervals) => intervals.iter().position(Option::is_some),
            Shown::Remainders { rests, .. } => rests.iter().position(Option::is_some),
        };
        let lead = first.filter(|&first| first == 0 || lcg.reversed().is_some());
        let any = Some(Interval::new(0, &lcg.m - 1u32));
        match (&mut shown, lead) {
            (Shown::Intervals(intervals), Some(lead)) => drop(intervals.drain(..lead)),
            (Shown::Remainders { rests, .. }, Some(lead)) => drop(rests.drain(..lead)),
            _ => (shown, are_all) = (Shown::Intervals(vec![any]), false),
        }
        Self {
            lcg,
            shown,
            lead: lead.unwrap_or(0),
            are_all,
        }
    }

    /// The clues of a generator whose state x gives the output ⌊x·`scale.size`/m⌋. For a remainder that size divides m.
    pub(super) fn of_outputs(
        lcg: &Lcg,
        scale: &Scale,
        values: &[Option<Observed>],
        are_all: bool,
    ) -> Self {
        let (mut lcg, mut size) = (lcg.clone(), scale.size.clone());
        if let Form::Remainder(n) = &scale.form {
            let (n, dropped) = (n.magnitude().clone(), &lcg.m / &size);
            if size.is_multiple_of(&n) {
                (lcg, size) = (lcg.modulo(&(dropped * &n)), n);
            } else if n < size {
                let rest =
                    |value: &Option<Observed>| Some(value.as_ref()?.digits.magnitude().clone());
                let rests = values.iter().map(rest).collect();
                return Self::new(lcg, Shown::Remainders { n, dropped, rests }, are_all);
            }
        }
        let [m, size] = [lcg.m.clone(), size].map(BigInt::from);
        let states = |value: &Option<Observed>| {
            Some(before_scaling(&scale.outputs(value.as_ref()?), &m, &size))
        };
        Self::new(
            lcg,
            Shown::Intervals(values.iter().map(states).collect()),
            are_all,
        )
    }

    /// How many entries show something.
    pub(super) fn count(&self) -> usize {
        match &self.shown {
            Shown::Intervals(intervals) => intervals.iter().flatten().count(),
            Shown::Remainders { rests, .. } => rests.iter().flatten().count(),
        }
    }

    /// Whether some value comes from no state.
    pub(super) fn are_impossible(&self) -> bool {
        matches!(&self.shown, Shown::Intervals(all) if all.iter().flatten().any(|each| each.size().is_zero()))
    }

    /// How many bits the entries show together.
    pub(super) fn bits(&self) -> f64 {
        match &self.shown {
            Shown::Intervals(intervals) => {
                let bits = |interval: &Interval| log2(&self.lcg.m) - log2(&interval.size());
                intervals.iter().flatten().map(bits).sum()
            }
            Shown::Remainders { n, .. } => log2(n) * self.count() as f64,
        }
    }

    /// The base-2 logarithm of the number of guesses that a search has to try, roughly. With weak
    /// values a lattice saves only a part of the bits.
    pub(super) fn guessed_bits(&self) -> f64 {
        let (count, width) = (self.count() as f64, log2(&self.lcg.m));
        let guessed = match &self.shown {
            Shown::Intervals(_) if self.bits() < WEAK_BITS * count => 0.55 * width,
            Shown::Intervals(_) => 0.0,
            Shown::Remainders { n, dropped, .. } => {
                let each = log2(&(gcd(&(n * dropped), &self.lcg.m) / dropped));
                let nodes = if each < WEAK_BITS {
                    0.8 * log2(dropped)
                } else {
                    0.0
                };
                nodes.max(log2(dropped) - each * (count - 1.0))
            }
        };
        guessed.max(width - self.bits())
    }
}
