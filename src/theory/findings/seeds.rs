//! Seeds that stick, or whose first outputs give them away. Where a library has its own seeding
//! call, a seed is that call's argument.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use super::{Fact, Facts, Severity};
use crate::arith::real::log2;
use crate::generator::{Generator, Lcg};

/// An output, or a move, is small if it is under 1/N of the range, for this N.
pub(crate) const SMALL_SHARE: u32 = 100;

/// The seeds from 1 to this one are tried one by one.
const SAMPLE: u32 = 64;

/// Fewer small seeds than this are a coincidence.
const FEWEST_SMALL: u32 = 10;

/// Every seed from 1 to `last` gives a small first output.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SmallSeeds {
    pub(crate) last: BigUint,
    /// A small prime that divides each of those outputs.
    pub(crate) prime: Option<u32>,
}

struct Seeds<'a> {
    lcg: &'a Lcg,
    generator: &'a Generator,
}

impl Seeds<'_> {
    fn state(&self, seed: &BigUint) -> Option<BigUint> {
        let Some(seeding) = self.generator.provenance.seeding else {
            return Some(seed % &self.lcg.m);
        };
        let seeded = seeding
            .seeded(&self.generator.family, &seed.clone().into())
            .ok()?;
        Some(seeded.structure().own_lcg()?.seed.clone())
    }

    fn first_output(&self, seed: u32) -> Option<BigUint> {
        let state = self.lcg.step(&self.state(&seed.into())?);
        let output = self.lcg.window.map(|window| window.cut(&state));
        Some(output.unwrap_or(state))
    }

    fn range(&self) -> BigUint {
        self.lcg
            .window
            .map_or_else(|| self.lcg.m.clone(), |window| window.size())
    }

    /// A seed that maps to itself, other than the well-known 0 of c = 0.
    fn stuck(&self) -> Option<BigUint> {
        let is_known = |state: &BigUint| state.is_zero() && self.lcg.c.is_zero();
        let states = self.lcg.fixed_points().filter(|state| !is_known(state));
        states
            .take(16)
            .find(|state| self.state(state).as_ref() == Some(state))
    }

    fn small(&self, outputs: &[BigUint]) -> Option<SmallSeeds> {
        let (range, Lcg { a, c, window, .. }) = (self.range(), self.lcg);
        let small = outputs
            .iter()
            .take_while(|&output| output * SMALL_SHARE < range)
            .count();
        let mut common = outputs[..small]
            .iter()
            .fold(BigUint::ZERO, |common, output| common.gcd(output));
        let mut last = BigUint::from(small);
        // Past the sample, the first state is a·seed + c for as long as that is small.
        let dropped = window.map_or(0, |window| window.low);
        let bound = (((&range - 1u32) / SMALL_SHARE + 1u32) << dropped) - 1u32;
        if small == outputs.len() && !a.is_zero() && bound >= *c {
            let furthest = (bound - c) / a;
            let is_raw = |seed: &BigUint| self.state(seed).as_ref() == Some(seed);
            if furthest > last && [&1u32.into(), &last, &furthest].into_iter().all(is_raw) {
                last = furthest;
                common = if dropped == 0 { common } else { 1u32.into() };
            }
        }
        let prime =
            (2..SMALL_SHARE).find(|&divisor| !common.is_zero() && (&common % divisor).is_zero());
        (last >= FEWEST_SMALL.into()).then_some(SmallSeeds { last, prime })
    }

    /// The move that most pairs of successive seeds stay within, if it is small.
    fn nearby(&self, outputs: &[BigUint]) -> Option<f64> {
        let distance = |pair: &[BigUint]| (&pair[0]).max(&pair[1]) - (&pair[0]).min(&pair[1]);
        let mut moves: Vec<_> = outputs.windows(2).map(distance).collect();
        moves.sort();
        // An output of few bits often does not move at all, though its state does.
        let (usual, range) = (
            moves.get(moves.len() / 2)?.max(&1u32.into()).clone(),
            self.range(),
        );
        (&usual * SMALL_SHARE < range).then(|| (log2(&usual) - log2(&range)).exp2())
    }
}

pub(super) fn facts(generator: &Generator, lcg: &Lcg) -> Facts {
    let seeds = Seeds { lcg, generator };
    let outputs: Vec<_> = (1..=SAMPLE)
        .map_while(|seed| seeds.first_output(seed))
        .collect();
    let stuck_severity = if lcg.c.is_zero() {
        Severity::Note
    } else {
        Severity::Warning
    };
    let note = |fact| (Severity::Note, fact);
    let stuck = seeds.stuck().map(Fact::StuckSeed);
    let mut facts = Vec::from_iter(stuck.map(|fact| (stuck_severity, fact)));
    facts.extend(seeds.small(&outputs).map(Fact::SmallSeeds).map(note));
    facts.extend(seeds.nearby(&outputs).map(Fact::NearbySeeds).map(note));
    facts
}
