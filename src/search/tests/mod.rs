mod pairs;
mod templates;

use std::num::NonZeroUsize;
use std::thread;
use std::time::Duration;

use fearless_simd::Level;
use num_bigint::BigUint;
use num_integer::Integer;
use num_rational::BigRational;

use super::rated::{Minimum, Ranking};
use super::{
    Candidates, Extent, Kind, Merger, Question, Rank, Rated, Search, Shard, Tally, stored,
};
use crate::arith::factor::Factorer;
use crate::budget::{Budget, Cancel};
use crate::lattice::knuth::algorithm_s;

/// Each instruction set that this machine has.
pub(super) fn levels() -> Vec<Level> {
    let mut levels = vec![Level::baseline(), Level::new()];
    #[cfg(target_arch = "x86_64")]
    if Level::new().as_avx512().is_some() {
        levels.extend(Level::new().as_avx2().map(Level::Avx2));
    }
    levels.dedup_by_key(|level| std::mem::discriminant(level));
    levels
}

pub(super) fn question(modulus: impl Into<BigUint>, kind: Kind) -> Question {
    Question::multipliers(modulus, kind).with_extent(Extent::Exhaustive)
}

fn percent(score: u8) -> Option<BigRational> {
    Some(BigRational::new(score.into(), 100.into()))
}

/// The candidates of a small modulus, found by running each generator.
pub(super) fn by_definition(question: &Question) -> Vec<u64> {
    let m = u64::try_from(&question.lcgs().unwrap().modulus).unwrap();
    let c = u64::from(question.lcgs().unwrap().kind == Kind::Lcg);
    let period = |a: u64| {
        let mut states = std::iter::successors(Some((a + c) % m), |x| Some((a * x + c) % m));
        if a.gcd(&m) == 1 {
            states.position(|x| x == 1).unwrap() + 1
        } else {
            0
        }
    };
    let longest = (1..m).map(period).max().unwrap();
    let is_wanted = |&a: &u64| {
        question
            .bits
            .is_none_or(|bits| u64::from(a.ilog2()) + 1 == bits)
            && (!question.constraints.portable || m % a < m / a)
            && if m.is_power_of_two() {
                a % 8 == 5 && (c == 1 || question.bits.is_some() || a < m / 4)
            } else {
                period(a) == longest
            }
    };
    (1..m).filter(is_wanted).collect()
}

pub(super) fn start(level: Level, tally: Tally, threads: usize) -> Search {
    let candidates = Candidates::new(
        &tally.question,
        tally.shard,
        &Factorer::default(),
        &Budget::unlimited(),
    );
    let budget = Budget::unlimited().with_threads(NonZeroUsize::new(threads));
    Search::start_with(level, candidates.unwrap(), tally, &budget).unwrap()
}

pub(super) fn finish(mut search: Search) -> Tally {
    search.advance(Duration::from_secs(3600));
    let mut tally = search.finish();
    assert!(tally.is_complete);
    tally.elapsed = Duration::ZERO;
    tally
}

pub(super) fn run(question: &Question, shard: Shard) -> Tally {
    finish(start(Level::new(), Tally::new(question.clone(), shard), 2))
}

/// Scores with Algorithm S, and finds each lag's lattice modulus from the values themselves.
fn rate_slowly(question: &Question, a: u64) -> Rated {
    let m = u64::try_from(&question.lcgs().unwrap().modulus).unwrap();
    let c = u64::from(question.lcgs().unwrap().kind == Kind::Lcg);
    let (mut x, mut multiplier) = (1, 1);
    let mut worst: Vec<Option<Minimum>> = vec![None; question.dims[1] + 1];
    for lag in 1..=question.lags[1] {
        (x, multiplier) = ((a * x + c) % m, a * multiplier % m);
        let modulus = BigUint::from(m / m.gcd(&((x + m - 1) % m)));
        let minima = (modulus.bits() > 1).then(|| {
            algorithm_s(
                &(multiplier % &modulus),
                &modulus,
                question.dims[1],
                &Budget::unlimited(),
                None,
            )
        });
        for t in question
            .sizes()
            .into_iter()
            .filter(|_| lag >= question.lags[0])
        {
            let nu_squared = minima
                .as_ref()
                .map(|minima| minima[t - 2].norm_squared.clone());
            let minimum = Minimum::new(question, t, lag, nu_squared.unwrap_or_default(), &modulus);
            if worst[t]
                .as_ref()
                .is_none_or(|worst| minimum.score() < worst.score() - 1e-12)
            {
                worst[t] = Some(minimum);
            }
        }
    }
    Rated::new(a.into(), &worst.into_iter().flatten().collect::<Vec<_>>())
}

#[test]
fn small_searches_agree_with_brute_force() {
    let (lcg, mcg) = (Kind::Lcg, Kind::Mcg);
    let moduli = [
        (8u32, lcg),
        (16, lcg),
        (32, mcg),
        (3, mcg),
        (7, mcg),
        (7, lcg),
        (257, mcg),
        (2048, lcg),
        (4096, mcg),
        (1021, mcg),
        (4000, lcg),
        (1000, mcg),
        (1729, mcg),
        (729, mcg),
    ];
    for (m, kind) in moduli {
        for (dims, lags) in [
            ([2, 6], [1, 1]),
            ([2, 2], [1, 1]),
            ([3, 5], [1, 4]),
            ([2, 3], [2, 6]),
        ] {
            let base = Question {
                dims,
                lags,
                ..question(m, kind)
            };
            let mut all: Vec<_> = by_definition(&base)
                .into_iter()
                .map(|a| rate_slowly(&base, a))
                .collect();
            for rank in [Rank::Min, Rank::Harmonic, Rank::Geometric] {
                let base = Question {
                    rank,
                    ..base.clone()
                };
                all.sort_by(|one, other| Ranking::new(&base).compare(one, other));
                let key = |rated: &Rated| rated.score(rank);
                assert!(all.is_sorted_by(|one, other| key(one) >= key(other) - 1e-12));
                for (min_score, top) in [
                    (None, Some(5)),
                    (None, None),
                    (percent(50), Some(3)),
                    (percent(0), None),
                ] {
                    let question = Question {
                        min_score,
                        top,
                        ..base.clone()
                    };
                    let reaches = |minimum: Minimum| {
                        let least = question.min_score.as_ref();
                        least.is_none_or(|least| minimum.reaches(least))
                    };
                    let found: Vec<_> = all
                        .iter()
                        .filter(|rated| rated.minima().all(reaches))
                        .cloned()
                        .collect();
                    let tally = run(&question, Shard::WHOLE);
                    let listed = found.len().min(question.limit());
                    assert_eq!(tally.listed(), &found[..listed], "{question:?}");
                    assert_eq!(tally.tested, all.len() as u64);
                    let counted = if question.min_score.is_some() {
                        found.len()
                    } else {
                        listed
                    };
                    assert_eq!(tally.found(), counted as u64, "{question:?}");
                    assert!(tally.is_exhaustive);
                }
            }
        }
    }
}

#[test]
fn scores_that_doubles_cannot_tell_apart_are_ordered_exactly() {
    let power = |bits: u32| BigUint::from(1u8) << bits;
    let rated = |a: u8, fourth: BigUint, eighth: BigUint| {
        let minimum = |t| {
            let nu_squared = [fourth.clone(), eighth.clone()]
                .get(t / 4 - 1)
                .filter(|_| t % 4 == 0)
                .cloned();
            let nu_squared = nu_squared.unwrap_or_else(|| power(2 * 401 / t as u32));
            Minimum::new(
                &question(power(401), Kind::Lcg),
                t,
                1,
                nu_squared,
                &power(401),
            )
        };
        Rated::new(a.into(), &(4..=8).map(minimum).collect::<Vec<_>>())
    };
    // With L = 2^401, ν² = 2^197 scores exactly 1/4 in dimension 4. No integer does in dimension 8.
    let quarter = power(4 * 97 + 1).nth_root(4);
    let expected = [
        rated(9, power(197) + 1u8, &quarter + 2u8),
        rated(8, power(197), &quarter + 2u8),
        rated(6, power(197), &quarter + 1u8),
        rated(7, power(197), &quarter + 1u8),
        rated(5, power(197) - 1u8, &quarter + 9u8),
        rated(4, power(198), quarter.clone()),
    ];
    let ranking = Ranking::new(&question(power(401), Kind::Lcg));
    for (position, one) in expected.iter().enumerate() {
        assert!((one.min_score - 0.25).abs() < 1e-12);
        for (other_position, other) in expected.iter().enumerate() {
            assert_eq!(ranking.compare(one, other), position.cmp(&other_position));
        }
    }
}

#[test]
fn results_depend_on_no_thread_vector_width_shard_or_interruption() {
    let power = |bits: u32| BigUint::from(1u8) << bits;
    let sample = |modulus, kind, samples| Question {
        extent: Extent::Samples(samples),
        ..question(modulus, kind)
    };
    let questions = [
        question(power(18), Kind::Lcg),
        Question {
            min_score: percent(62),
            top: None,
            ..question(65_521u32, Kind::Mcg)
        },
        Question {
            rank: Rank::Harmonic,
            ..sample(power(64), Kind::Mcg, 20_000)
        },
        Question {
            min_score: percent(65),
            top: Some(5),
            ..sample(power(128), Kind::Lcg, 10_000)
        },
        Question {
            lags: [1, 3],
            bits: Some(40),
            ..sample(power(61) - 1u8, Kind::Mcg, 2000)
        },
        Question {
            dims: [2, 3],
            top: Some(2),
            ..sample(power(600), Kind::Lcg, 100)
        },
    ];
    questions.iter().for_each(assert_is_reproducible);
}

fn assert_is_reproducible(question: &Question) {
    let expected = run(question, Shard::WHOLE);
    assert!(expected.listed().len() >= 2, "{question:?}");
    let fresh = Tally::new(question.clone(), Shard::WHOLE);
    for (level, threads) in levels().into_iter().zip([5, 1, 3]) {
        assert_eq!(finish(start(level, fresh.clone(), threads)), expected);
    }

    let through_a_file = |index| {
        let tally = run(question, Shard { index, count: 3 });
        let file = serde_json::json!({ "search": stored::section(&tally) });
        stored::parse_shard(file.to_string().as_bytes()).unwrap()
    };
    let mut merger = Merger::default();
    merger.add("", through_a_file(3)).unwrap();
    merger.add("", through_a_file(1)).unwrap();
    merger.add("", through_a_file(2)).unwrap();
    assert_eq!(merger.finish().unwrap(), expected);

    let mut tally = fresh;
    for pause in [0, 1, 2, 4, 8] {
        let mut search = start(Level::new(), tally, 2);
        search.advance(Duration::from_millis(pause));
        let mut bytes = Vec::new();
        stored::write_checkpoint(search.tally(), &mut bytes).unwrap();
        tally = stored::parse_checkpoint(&bytes).unwrap();
    }
    assert_eq!(finish(start(Level::new(), tally, 1)), expected);
}

#[test]
fn a_timed_search_gives_what_as_many_samples_give() {
    let base = question(BigUint::from(1u8) << 64, Kind::Lcg);
    let timed = (5..).map(|power| {
        run(
            &Question {
                extent: Extent::Milliseconds(1 << power),
                ..base.clone()
            },
            Shard::WHOLE,
        )
    });
    let timed = timed.into_iter().find(|tally| tally.tested > 100).unwrap();
    let sampled = run(
        &Question {
            extent: Extent::Samples(timed.tested),
            ..base
        },
        Shard::WHOLE,
    );
    assert_eq!(timed.listed(), sampled.listed());
    assert!(!timed.is_exhaustive);
}

/// One candidate of each takes minutes: to score it, and to test its order.
fn slow_questions() -> [Question; 2] {
    let sample = |modulus, kind| Question {
        dims: [2, 48],
        extent: Extent::Samples(100),
        ..question(modulus, kind)
    };
    let (two, three) = (BigUint::from(2u8), BigUint::from(3u8));
    [
        sample(two.pow(65_535), Kind::Lcg),
        sample(three.pow(20_000), Kind::Mcg),
    ]
}

fn start_within(question: &Question, budget: &Budget) -> Search {
    let (shard, factorer) = (Shard::WHOLE, Factorer::default());
    let candidates = Candidates::new(question, shard, &factorer, &Budget::unlimited()).unwrap();
    Search::start(candidates, Tally::new(question.clone(), shard), budget).unwrap()
}

#[test]
fn a_cancelled_search_stops_inside_a_candidate_and_leaves_no_thread() {
    for question in slow_questions() {
        for (threads, spawned) in [(1, 0), (2, 2)] {
            let cancel = Cancel::new();
            let budget = Budget::unlimited().with_threads(NonZeroUsize::new(threads));
            let mut search = start_within(&question, &budget.with_cancel(cancel.clone()));
            assert_eq!(search.running_threads(), spawned);
            let canceller = thread::spawn(move || {
                thread::sleep(Duration::from_millis(200));
                cancel.cancel();
            });
            search.advance(Duration::MAX);
            canceller.join().unwrap();
            assert_eq!(search.running_threads(), 0);
            assert!(!search.tally().is_complete);
            assert_eq!(search.finish().tested, 0);
        }
    }
}

#[test]
fn a_time_limit_ends_a_slow_candidate_and_completes_the_search() {
    let [slow, _] = slow_questions();
    let question = Question {
        extent: Extent::Milliseconds(50),
        ..slow
    };
    for threads in [1, 2] {
        let budget = Budget::unlimited().with_threads(NonZeroUsize::new(threads));
        let mut search = start_within(&question, &budget);
        search.advance(Duration::MAX);
        assert!(search.tally().is_complete);
        assert_eq!((search.running_threads(), search.finish().tested), (0, 0));
    }
}
