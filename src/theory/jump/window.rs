//! The search for a linear relation among some places of neighbouring streams.
//!
//! Two kinds of places are compared. A *diagonal* takes one value from each of some evenly spaced
//! streams, each moved a little further along than the last; it finds K near a multiple or a
//! fraction of a period. The *block* takes the first few values of the first few streams.
//!
//! Every lattice has a shortest vector, so a relation counts only if few K have one as short.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::linear::{Linear, Residue};
use crate::arith::modular::{gcd, residue};
use crate::arith::real::log2;
use crate::budget::{Budget, OutOfTime};
use crate::generator::nearest;
use crate::theory::merit::log2_ball;

/// How many neighbouring streams are compared.
pub(crate) const STREAMS: u32 = 8;
/// The block has this many places of this many streams.
pub(crate) const BLOCK: u32 = 4;
/// How many places a stream may be moved against its neighbour, unless the state is huge.
const REACH: u64 = 64;
/// A stream is moved by up to 2^N places, for this N, where the period tells which move to try.
pub(crate) const FAR_BITS: u64 = 24;
/// log₂ of the chance below which a relation counts. Each diagonal must also make up for all the
/// nearer ones, so that over the whole window a few K in a thousand are accused.
const CHANCE_BITS: f64 = -16.0;
/// Any window holds a lag that is a multiple of 64, at which the low bits of an LCG modulo 2^e
/// repeat. Such a coincidence counts only if it is this many bits rarer than the window explains.
const COINCIDENCE_BITS: u32 = 12;
/// Under this modulus the shortest vector can be m times a single value, which hides the others.
const SMALL_MODULUS: u32 = 1 << 8;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Term {
    pub(crate) stream: u32,
    pub(crate) offset: i64,
    pub(crate) coefficient: BigInt,
}

pub(super) fn weight(terms: &[Term]) -> BigUint {
    terms.iter().map(|term| term.coefficient.magnitude()).sum()
}

/// The relation of least weight among `best` and `others`. A tie goes to the earlier.
fn lightest(
    best: Option<Vec<Term>>,
    others: impl IntoIterator<Item = Vec<Term>>,
) -> Option<Vec<Term>> {
    best.into_iter()
        .chain(others)
        .min_by_key(|terms| weight(terms))
}

pub(super) fn are_copies(terms: &[Term]) -> bool {
    terms.len() == 2 && weight(terms) == 2u32.into()
}

/// The window narrows as the state grows, so that the work stays at seconds.
pub(super) fn reach(linear: &Linear) -> u64 {
    let bits = linear.modulus.bits();
    let words = linear.order() as u64 * bits.div_ceil(64);
    (REACH / words.div_ceil(640).max(bits.div_ceil(1024)).max(1)).max(1)
}

/// The relation with the least weight among those that count.
pub(super) fn search(
    linear: &Linear,
    steps: &BigUint,
    period: Option<&BigUint>,
    budget: &Budget,
) -> Result<Option<Vec<Term>>, OutOfTime> {
    let reach = reach(linear) as i64;
    let copy = |offset| {
        let term = |stream, offset, coefficient: i32| Term {
            stream,
            offset,
            coefficient: coefficient.into(),
        };
        Ok(Some(vec![term(0, 0, 1), term(1, offset, -1)]))
    };
    if linear.modulus.is_one() {
        return copy(0);
    }
    if let Some(few) = i64::try_from(steps).ok().filter(|&few| few <= reach) {
        return copy(-few);
    }
    let mut window = Window::new(linear, steps, reach, budget)?;
    // A generator that is stuck at 0 obeys every relation within one stream already.
    if window.at((0, 0)).iter().all(Zero::is_zero) {
        return copy(0);
    }
    let mut best: Option<Vec<Term>> = None;
    for distance in 0..=reach * i64::from(STREAMS - 1) {
        let strides = (1..STREAMS).filter(|&stride| distance <= reach * i64::from(stride));
        let shifts = [-distance, distance]
            .into_iter()
            .take(1 + usize::from(distance > 0));
        for (shift, stride) in shifts.flat_map(|shift| strides.clone().map(move |j| (shift, j))) {
            best = lightest(best, window.on_diagonal(stride, shift)?);
            if best.as_deref().is_some_and(are_copies) {
                return Ok(best);
            }
        }
    }
    for (stride, shift) in
        period.map_or(Ok(BTreeSet::new()), |period| window.far_diagonals(period))?
    {
        window.extend(stride, shift)?;
        best = lightest(best, window.on_diagonal(stride, shift)?);
    }
    Ok(lightest(best, window.in_block()?))
}

/// The residues of the places around the start of each stream.
struct Window<'a> {
    linear: &'a Linear,
    steps: &'a BigUint,
    reach: i64,
    /// The residues of stream j, from j·`reach` places before its start.
    streams: Vec<Vec<Residue>>,
    /// The residues of the last diagonal that went beyond the reach.
    far: BTreeMap<Place, Residue>,
    budget: &'a Budget,
}

/// A stream and an offset in it.
type Place = (u32, i64);

impl<'a> Window<'a> {
    /// `steps` is above `reach`.
    fn new(
        linear: &'a Linear,
        steps: &'a BigUint,
        reach: i64,
        budget: &'a Budget,
    ) -> Result<Self, OutOfTime> {
        let count = |stream| 2 * reach as usize * stream as usize + BLOCK as usize;
        let counts: Vec<_> = (0..STREAMS).map(count).collect();
        Ok(Self {
            linear,
            steps,
            reach,
            streams: linear.runs(&(steps - reach as u64), &counts, budget)?,
            far: BTreeMap::new(),
            budget,
        })
    }

    /// The strides and shifts beyond the reach that make the lag a multiple of the period, or of
    /// its half, its quarter and so on, where that is too near for chance.
    fn far_diagonals(&self, period: &BigUint) -> Result<BTreeSet<(u32, i64)>, OutOfTime> {
        let mut found = BTreeSet::new();
        for stride in 1..STREAMS {
            let mut past = self.steps * stride;
            for halvings in 0..=period.trailing_zeros().unwrap_or(0) {
                self.budget.check()?;
                let cycle = period >> halvings;
                past %= &cycle;
                let shifts = [BigInt::from(&cycle - &past), -BigInt::from(past.clone())];
                let near = shifts.iter().filter(|shift| {
                    shift.bits() <= FAR_BITS && shift.magnitude() << COINCIDENCE_BITS < cycle
                });
                let far = near
                    .flat_map(i64::try_from)
                    .filter(|shift| shift.abs() > self.reach * i64::from(stride));
                found.extend(
                    far.filter(|&shift| self.spans_streams(stride, shift))
                        .map(|shift| (stride, shift)),
                );
            }
        }
        Ok(found)
    }

    fn extend(&mut self, stride: u32, shift: i64) -> Result<(), OutOfTime> {
        let places: Vec<_> = diagonal(stride, shift).collect();
        let lag = BigInt::from(self.steps * stride) + shift;
        let runs = self
            .linear
            .runs(lag.magnitude(), &vec![1; places.len()], self.budget)?;
        self.far = places.into_iter().zip(runs.concat()).collect();
        Ok(())
    }

    /// Values much closer than K show only what one stream does by itself.
    fn spans_streams(&self, stride: u32, shift: i64) -> bool {
        BigInt::from(self.steps * stride) + shift >= (self.steps / 2u32).into()
    }

    fn at(&self, (stream, offset): Place) -> &Residue {
        let near =
            || &self.streams[stream as usize][(offset + self.reach * i64::from(stream)) as usize];
        self.far.get(&(stream, offset)).unwrap_or_else(near)
    }

    fn residues(&self, places: &[Place]) -> Vec<&Residue> {
        places.iter().map(|&place| self.at(place)).collect()
    }

    /// The best relation among the values `stride`·K + `shift` apart.
    fn on_diagonal(&self, stride: u32, shift: i64) -> Result<Option<Vec<Term>>, OutOfTime> {
        if !self.spans_streams(stride, shift) {
            return Ok(None);
        }
        let places: Vec<Place> = diagonal(stride, shift).collect();
        let nearer_bits = (f64::from(stride) * (2 * shift.abs() + 1) as f64).log2();
        let mut lattice = self.linear.lattice(&self.residues(&places), true);
        let mut best: Option<Vec<Term>> = None;
        for t in 2..=places.len() {
            let vectors = match self.linear.modulus < SMALL_MODULUS.into() {
                true => lattice.reduced_basis(t, self.budget)?,
                false => vec![lattice.shortest(t, self.budget)?.coordinates],
            };
            let found = vectors
                .iter()
                .map(|u| self.terms(&places, u))
                .filter(|terms| {
                    let Some(last) = terms.last() else {
                        return false;
                    };
                    let is_rare = || {
                        self.chance_bits(terms, last.stream / stride + 1) + nearer_bits
                            < CHANCE_BITS
                            && (nearer_bits == 0.0
                                || !self.is_coincidence(terms, places[1], nearer_bits))
                    };
                    (are_copies(terms) || is_rare()) && self.joins_streams(terms)
                });
            best = lightest(best, found);
        }
        Ok(best)
    }

    fn in_block(&self) -> Result<Option<Vec<Term>>, OutOfTime> {
        let places: Vec<Place> = (0..BLOCK)
            .flat_map(|stream| (0..BLOCK).map(move |offset| (stream, offset.into())))
            .collect();
        let mut lattice = self.linear.lattice(&self.residues(&places), false);
        // The shortest vector may be one stream's own, but then a basis holds the others.
        let mut vectors = vec![lattice.shortest(places.len(), self.budget)?.coordinates];
        if !self.joins_streams(&self.terms(&places, &vectors[0])) {
            vectors = lattice.reduced_basis(places.len(), self.budget)?;
        }
        Ok(vectors
            .iter()
            .map(|u| self.terms(&places, u))
            .filter(|terms| {
                self.joins_streams(terms) && self.chance_bits(terms, BLOCK * BLOCK) < CHANCE_BITS
            })
            .min_by_key(|terms| weight(terms)))
    }

    /// The terms that are not multiples of the modulus, each with its least coefficient.
    fn terms(&self, places: &[Place], vector: &[BigInt]) -> Vec<Term> {
        let m = &self.linear.modulus;
        let term = |(&(stream, offset), u): (&Place, &BigInt)| Term {
            stream,
            offset,
            coefficient: nearest(&residue(u, m), m),
        };
        let terms = places.iter().zip(vector).map(term);
        terms.filter(|term| !term.coefficient.is_zero()).collect()
    }

    /// Whether a relation is more than a sum of some that hold within single streams.
    fn joins_streams(&self, terms: &[Term]) -> bool {
        terms.chunk_by(|a, b| a.stream == b.stream).any(|own| {
            let own: Vec<_> = own
                .iter()
                .map(|term| (&term.coefficient, self.at((term.stream, term.offset))))
                .collect();
            self.linear.holds_modulo(&own) != self.linear.modulus
        })
    }

    /// log₂ of the chance that `t` unrelated places obey a relation this short: the number of
    /// such vectors over the number of states. It decides only what is worth reporting.
    fn chance_bits(&self, terms: &[Term], t: u32) -> f64 {
        let Linear {
            modulus,
            state_bits,
            ..
        } = self.linear;
        let squares: BigUint = terms
            .iter()
            .map(|term| term.coefficient.magnitude().pow(2))
            .sum();
        let chance = |divisor: &BigUint| {
            let modulus_bits = log2(&(modulus / divisor));
            // The ball is widened, because a small one holds more points than its volume.
            let radius_bits = log2(&(&squares / divisor.pow(2) + t.div_ceil(8))) / 2.0;
            let vector_bits = f64::from(t) * radius_bits + log2_ball(t as usize);
            vector_bits.min(f64::from(t) * modulus_bits) - state_bits * modulus_bits / log2(modulus)
        };
        // A common factor makes it a relation of a smaller generator, with fewer states.
        chance(&BigUint::one()).max(chance(&content(terms, modulus)))
    }

    /// Whether the relation comes of a few low digits that repeat at the lag up to `second`.
    fn is_coincidence(&self, terms: &[Term], second: Place, nearer_bits: f64) -> bool {
        let repeated_bits = |place, sign: &BigInt| {
            let terms = [(&BigInt::one(), self.at(place)), (sign, self.at((0, 0)))];
            log2(&self.linear.holds_modulo(&terms)) * self.linear.state_bits
                / log2(&self.linear.modulus)
        };
        [-1, 1].into_iter().any(|sign: i32| {
            let at_root = terms
                .iter()
                .map(|term| &term.coefficient * (-sign).pow(term.stream / second.0));
            let repeated = repeated_bits(second, &sign.into());
            let always = repeated_bits((0, 1), &sign.into());
            at_root.sum::<BigInt>().is_zero()
                && repeated > 0.0
                && repeated - always < nearer_bits + f64::from(COINCIDENCE_BITS)
        })
    }
}

fn diagonal(stride: u32, shift: i64) -> impl Iterator<Item = Place> {
    (0..=(STREAMS - 1) / stride).map(move |i| (i * stride, i64::from(i) * shift))
}

/// The factor that the coefficients share with the modulus.
pub(super) fn content(terms: &[Term], modulus: &BigUint) -> BigUint {
    terms.iter().fold(modulus.clone(), |common, term| {
        gcd(&common, term.coefficient.magnitude())
    })
}
