use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::{by_definition, percent, rate_slowly, run};
use crate::arith::factor::Factorer;
use crate::budget::Budget;
use crate::search::{Candidates, Extent, Kind, Merger, Question, Shard};

fn question(modulus: impl Into<BigUint>, kind: Kind, pairs: u8, samples: u64) -> Question {
    Question::multipliers(modulus, kind)
        .with_min_score(percent(30).unwrap())
        .with_pair_score(percent(pairs).unwrap())
        .with_extent(Extent::Samples(samples))
        .with_top(None)
}

fn drawn(question: &Question, shard: Shard) -> Vec<BigUint> {
    let budget = Budget::unlimited();
    let candidates = Candidates::new(question, shard, &Factorer::default(), &budget).unwrap();
    let keys = candidates
        .draw(0..candidates.draws(), &budget)
        .unwrap()
        .keys;
    (0..keys.len()).map(|position| keys.get(position)).collect()
}

#[test]
fn a_search_lists_just_the_good_ones_among_its_draws_each_once() {
    let moduli = [
        (8192u32, Kind::Lcg),
        (16384, Kind::Mcg),
        (4093, Kind::Mcg),
        (2311, Kind::Mcg),
    ];
    for (m, kind) in moduli {
        let candidates = BTreeSet::from_iter(by_definition(&Question::multipliers(m, kind)));
        for least in [51, 70, 85] {
            let question = question(m, kind, least, u64::MAX);
            let drawn = drawn(&question, Shard::WHOLE);
            let distinct = BTreeSet::from_iter(drawn.iter().map(|a| u64::try_from(a).unwrap()));
            let is_good = |&a: &u64| {
                let rated = rate_slowly(&question, a);
                let in_pairs = rated.minima().next().unwrap().score();
                rated.min_score >= 0.3 && in_pairs >= f64::from(least) / 100.0
            };
            let good = (&distinct & &candidates).into_iter().filter(is_good);
            let good = BTreeSet::from_iter(good.map(BigUint::from));
            let tally = run(&question, Shard::WHOLE);
            let listed = tally.listed().iter().map(|rated| rated.key.clone());
            assert_eq!(BTreeSet::from_iter(listed), good, "{question:?}");
            assert!(good.len() > 3 && !tally.is_exhaustive, "{question:?}");
            assert_eq!(
                (tally.found(), tally.tested),
                (good.len() as u64, drawn.len() as u64)
            );
        }
    }
}

fn large_questions() -> [Question; 6] {
    let power = |bits: u32| BigUint::from(1u8) << bits;
    let moduli = [
        (power(64), Kind::Lcg),
        (power(64), Kind::Mcg),
        (power(64) - 59u8, Kind::Mcg),
        (power(127) - 1u8, Kind::Mcg),
        (power(128), Kind::Lcg),
        (power(200), Kind::Lcg),
    ];
    moduli.map(|(m, kind)| question(m, kind, 95, 20_000).with_dimensions(2..=2))
}

/// Of all multipliers, one in fifty scores 0.95.
#[test]
fn draws_are_often_good_at_any_size_and_shards_share_them_out() {
    for question in large_questions() {
        let whole = run(&question, Shard::WHOLE);
        assert!(whole.found() > 1000, "{}: {question:?}", whole.found());
        let mut merger = Merger::default();
        for index in 1..=3 {
            merger
                .add("", run(&question, Shard { index, count: 3 }))
                .unwrap();
        }
        assert_eq!(merger.finish().unwrap(), whole);
    }
}

#[test]
fn the_order_of_the_draws_is_that_of_format_version_3() {
    let shard = Shard { index: 2, count: 3 };
    let late = |question| format!("{}\n", drawn(&question, shard)[5000]);
    let draws = large_questions().map(late).concat();
    assert_eq!(
        draws,
        include_str!("../../../tests/fixtures/search/draws-v3.txt")
    );
}
