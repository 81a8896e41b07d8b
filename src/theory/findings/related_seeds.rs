//! Short exact relations between the streams of different seeds.
//!
//! A state is affine in the first state. So if Σ u·state = 0 and c·Σ u = 0 at the start, both hold for ever.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::generator::{Congruential, Generator, Lcg, Structure};
use crate::stream::start::state_words;

/// Only the first seeds are compared: this many, or fewer if their states pass `MOST_WORDS` together.
const MOST_SEEDS: u64 = 256;
const MOST_WORDS: u64 = 1 << 18;
/// Each seed is compared with this many of the next larger ones.
const NEIGHBOURS: usize = 4;
/// A relation is short if the sizes of its coefficients add up to less than 2^N, for this N.
const SHORT_BITS: u64 = 16;

/// Σ coefficient · x = 0 at every step, where each x is the state that a seed has reached.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RelatedSeeds {
    /// The pairs (coefficient, seed), by rising seed. The first coefficient is positive.
    pub(crate) terms: Vec<(BigInt, BigInt)>,
    /// `None` for a sum, whose parts each obey the relation modulo their own m.
    pub(crate) modulus: Option<BigUint>,
}

/// One number of a state, with the increment and the modulus of its recurrence.
struct Coordinate {
    x: BigInt,
    c: BigInt,
    m: BigInt,
}

struct Start {
    seed: BigInt,
    state: Vec<Coordinate>,
}

/// `None` if the generator is not linear.
fn coordinates(structure: Structure) -> Option<Vec<Coordinate>> {
    let coordinate = |x: &BigUint, c: &BigUint, m: &BigUint| {
        let [x, c, m] = [x, c, m].map(|value| value.clone().into());
        Coordinate { x, c, m }
    };
    let of_lcg = |lcg: &Lcg| coordinate(&lcg.seed, &lcg.c, &lcg.m);
    let of_vector = |state: &[BigUint], m| {
        Vec::from_iter(state.iter().map(|x| coordinate(x, &BigUint::ZERO, m)))
    };
    let state: Vec<_> = match structure {
        Structure::Lcg(view @ Congruential::Digit(_)) => vec![of_lcg(&view.equivalent().ok()?)],
        Structure::Lcg(_) => structure.lcgs().into_iter().map(of_lcg).collect(),
        Structure::Recurrences(_) => (structure.mrgs().into_iter())
            .flat_map(|mrg| of_vector(&mrg.seed, &mrg.m))
            .collect(),
        Structure::Matrix(matrix) => of_vector(&matrix.seed, &matrix.m),
        Structure::Opaque => Vec::new(),
    };
    Some(state).filter(|state| !state.is_empty())
}

impl Start {
    /// `seed` goes to the library's seeding call if the generator's own seed did, and else into every part.
    fn of(generator: &Generator, seed: &BigInt) -> Option<Self> {
        let provenance = &generator.provenance;
        let state = match provenance
            .seeding
            .filter(|_| provenance.library_seed.is_some())
        {
            Some(seeding) => {
                coordinates(seeding.seeded(&generator.family, seed).ok()?.structure())?
            }
            None => {
                let copies = match generator.routine() {
                    Some(routine) => routine.seed.len(),
                    None => generator.structure().lcgs().len().max(1),
                };
                let seeded = generator
                    .clone()
                    .with_seed(vec![seed.clone(); copies])
                    .ok()?;
                let state = coordinates(seeded.structure())?;
                // Code may take some calls to reach its generator's states, and then the streams are out of step.
                let is_in_step =
                    |Coordinate { x, m, .. }: &Coordinate| (x - seed).is_multiple_of(m);
                (generator.routine().is_none() || state.iter().all(is_in_step)).then_some(state)?
            }
        };
        let seed = seed.clone();
        Some(Self { seed, state })
    }
}

fn holds(terms: &[(BigInt, &Start)]) -> bool {
    let total: BigInt = terms.iter().map(|(u, _)| u).sum();
    let is_met = |(index, Coordinate { c, m, .. }): (usize, &Coordinate)| {
        let products = terms.iter().map(|(u, start)| u * &start.state[index].x);
        let is_true_term = |(u, _): &(BigInt, _)| !u.is_multiple_of(m);
        products.sum::<BigInt>().is_multiple_of(m)
            && (&total * c).is_multiple_of(m)
            && terms.iter().all(is_true_term)
    };
    terms[0].1.state.iter().enumerate().all(is_met)
}

/// The relations that the first of `starts` would have with later ones if each state were
/// proportional to its `label`, or affine in it.
fn candidates<'a>(
    starts: &[&'a Start],
    label: fn(&Start) -> &BigInt,
) -> Vec<Vec<(BigInt, &'a Start)>> {
    let (first, mut all) = (starts[0], Vec::new());
    for (index, &second) in starts.iter().enumerate().skip(1) {
        let (r, s) = (label(first), label(second));
        all.push(vec![(s.clone(), first), (-r, second)]);
        for &third in &starts[index + 1..] {
            let t = label(third);
            all.push(vec![(t - s, first), (r - t, second), (s - r, third)]);
        }
    }
    for terms in &mut all {
        let common = terms
            .iter()
            .fold(BigInt::zero(), |common, (u, _)| common.gcd(u));
        let divisor = common.max(BigInt::one());
        terms.iter_mut().for_each(|(u, _)| *u /= &divisor);
    }
    // States that differ by a multiple of m/k stay so.
    all.extend(starts[1..].iter().map(|&second| {
        let Coordinate { x, m, .. } = &first.state[0];
        let k = m / m.gcd(&(x - &second.state[0].x));
        vec![(k.clone(), first), (-k, second)]
    }));
    all
}

/// The shortest relation that is found among the streams of `seeds`.
pub(crate) fn related_seeds(generator: &Generator, seeds: &[BigInt]) -> Option<RelatedSeeds> {
    let most = (MOST_WORDS / state_words(&generator.family).max(1)).clamp(3, MOST_SEEDS);
    let seeds = seeds.iter().take(most as usize);
    let starts = Vec::from_iter(seeds.filter_map(|seed| Start::of(generator, seed)));
    let (mut least, mut best) = (BigUint::one() << SHORT_BITS, None);
    // A library may scramble a seed a little, as Java does, and leave the states themselves close.
    let labels: [fn(&Start) -> &BigInt; 2] = [|start| &start.seed, |start| &start.state[0].x];
    for label in labels {
        let mut sorted = Vec::from_iter(&starts);
        sorted.sort_by_key(|start| label(start));
        for first in 0..sorted.len() {
            let near = &sorted[first..sorted.len().min(first + 1 + NEIGHBOURS)];
            for terms in candidates(near, label) {
                let weight: BigUint = terms.iter().map(|(u, _)| u.magnitude()).sum();
                if weight < least && holds(&terms) {
                    (least, best) = (weight, Some(terms));
                }
            }
        }
    }
    let mut terms = best?;
    terms.sort_by_key(|(_, start)| &start.seed);
    let sign = terms[0].0.signum();
    let modulus = terms[0].1.state[0].m.magnitude().clone();
    Some(RelatedSeeds {
        modulus: (!generator.structure().is_sum()).then_some(modulus),
        terms: Vec::from_iter(
            terms
                .into_iter()
                .map(|(u, start)| (u * &sign, start.seed.clone())),
        ),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::Setting;
    use crate::stream::Stream;

    fn found(generator: &Generator, seeds: &[i64]) -> Option<Vec<(i64, i64)>> {
        let related = related_seeds(generator, &Vec::from_iter(seeds.iter().map(|&s| s.into())))?;
        let small = |value: BigInt| i64::try_from(value).unwrap();
        Some(Vec::from_iter(
            related
                .terms
                .into_iter()
                .map(|(u, seed)| (small(u), small(seed))),
        ))
    }

    #[test]
    fn the_usual_seeds_get_the_known_relations() {
        let of = |text: &str, seeds| found(&text.parse().unwrap(), seeds);
        assert_eq!(of("minstd", &[1, 3]), Some(vec![(3, 1), (-1, 3)]));
        assert_eq!(of("minstd", &[-5, 5]), Some(vec![(1, -5), (1, 5)]));
        assert_eq!(of("mmix", &[7, 8, 9]), Some(vec![(1, 7), (-2, 8), (1, 9)]));
        assert_eq!(of("mrg32k3a", &[1, 2, 3]), Some(vec![(2, 1), (-1, 2)]));
        assert_eq!(of("ranecu", &[2, 3]), Some(vec![(3, 2), (-2, 3)]));
        assert_eq!(
            of("vax", &[1, 1 + (1 << 31)]),
            Some(vec![(2, 1), (-2, 1 + (1 << 31))])
        );
        assert_eq!(of("mmix", &[1, 2]), None);
        assert_eq!(of("mmix", &[1, 1_000_003, 77_777_777_777]), None);
        assert_eq!(of("mt19937", &[1, 2, 3]), None);
    }

    #[test]
    fn a_librarys_seeds_are_compared_by_the_states_that_they_give() {
        let java = |seed: &str| {
            Setting::default()
                .with_library_seed(seed)
                .parse("java", &mut Vec::new())
                .unwrap()
        };
        let state = |seed: i64| BigInt::from(java(&seed.to_string()).as_lcg().unwrap().seed);
        let terms = found(&java("1"), &[1, 2, 3, 4]).unwrap();
        assert!(
            terms
                .iter()
                .map(|&(u, seed)| u * state(seed))
                .sum::<BigInt>()
                .is_zero()
        );
        assert_eq!(terms.iter().map(|(u, _)| u).sum::<i64>(), 0);
    }

    #[test]
    fn every_relation_holds_along_the_streams() {
        let (mut rng, mut count) = (fastrand::Rng::with_seed(23), 0);
        for _ in 0..600 {
            let m = rng.i64(2..2000);
            let [a, c] = [(); 2].map(|()| rng.i64(0..m));
            let texts = [
                format!("lcg(a={a}, c={c}, m={m})"),
                format!("lcg(a={a}, m={m})"),
                format!("mrg(a1={a}, a3={c}, m={m})"),
                format!("matrix(rows=[[{a}, 1], [2, {c}]], m={m})"),
            ];
            let generator: Generator = texts[rng.usize(..4)].parse().unwrap();
            let seeds = Vec::from_iter((0..rng.usize(2..5)).map(|_| rng.i64(-9..m)));
            let Some(terms) = found(&generator, &seeds) else {
                continue;
            };
            let stream = |seed| Stream::new(&generator.clone().with_seed([seed]).unwrap());
            let mut streams = Vec::from_iter(terms.iter().map(|&(u, seed)| (u, stream(seed))));
            for _ in 0..20 {
                let next =
                    |(u, stream): &mut (i64, Stream)| *u * BigInt::from(stream.next_integer());
                let sum: BigInt = streams.iter_mut().map(next).sum();
                assert!(sum.is_multiple_of(&m.into()), "{generator} {terms:?}");
            }
            count += 1;
        }
        assert!(count > 400, "{count}");
    }
}
