use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use super::{assert_is_reproducible, levels, percent, run};
use crate::arith::factor::Factorer;
use crate::arith::prime::is_word_prime;
use crate::budget::Budget;
use crate::search::filter::{Floor, scales};
use crate::search::screen::Screen;
use crate::search::{Candidates, Extent, Kind, Question, Rank, Shard};
use crate::theory::{Context, spectral};
use crate::{Analyzer, Bound, Generator, Norm, Query, Side};

fn all_of(template: &str) -> Question {
    let question = Question::template(template).unwrap();
    question.with_extent(Extent::Exhaustive).with_top(None)
}

/// Every way to put a number in place of each range of `text`.
fn spelt_out(text: &str) -> Vec<(Vec<BigInt>, String)> {
    let range = regex_lite::Regex::new(r"(-?\d+)\.\.(-?\d+)").unwrap();
    let Some(found) = range.captures(text) else {
        return vec![(Vec::new(), text.to_owned())];
    };
    let mut members = Vec::new();
    for value in found[1].parse::<i64>().unwrap()..=found[2].parse().unwrap() {
        for (rest, text) in spelt_out(&range.replace(text, value.to_string())) {
            members.push(([vec![value.into()], rest].concat(), text));
        }
    }
    members
}

/// By the period's own code, which shares none with the search's test.
fn is_candidate(generator: &Generator, is_safe: bool) -> bool {
    if let Some(carry) = generator.structure().carry() {
        let m = u64::try_from(&carry.modulus).unwrap();
        return is_word_prime(m) && (!is_safe || is_word_prime((m - 1) / 2));
    }
    let parts = generator.family.terms();
    let period = |part: crate::generator::Part<_>| {
        Analyzer::new()
            .period(&Generator::new(part.generator))
            .unwrap()
    };
    parts
        .into_iter()
        .map(period)
        .all(|period| period.is_maximal == Some(true) && period.tail == Some(0))
}

/// The lowest, the harmonic and the geometric score, from the spectral test.
fn scores(generator: &Generator, question: &Question) -> [Option<f64>; 3] {
    let query = Query {
        scoring: question.scoring,
        ..Query::default()
    };
    let query = match &question.projections {
        Some(limits) => query.with_projections(limits.clone()),
        None => query.with_dimensions(question.dims[0]..=question.dims[1]),
    };
    let factorer = Factorer::default();
    let context = Context::new(&factorer, Budget::unlimited());
    let found = spectral::of(generator, &query, &context).unwrap();
    match found.projections {
        Some(projections) => [projections.merit, None, None],
        None => [found.min_score, found.harmonic_score, found.geometric_score],
    }
}

const FIGURES: [fn(Question) -> Question; 7] = [
    |question| question,
    |question| question.with_dimensions(2..=10).with_bound(Bound::Rogers),
    |question| question.with_lattice(Side::Primal),
    |question| question.with_dimensions(2..=5).with_norm(Norm::L1),
    |question| question.with_projections([6, 9, 6, 5]),
    |question| question.with_projections([5, 1, 6]).with_norm(Norm::L1),
    |question| {
        question
            .with_projections([6, 9, 6])
            .with_lattice(Side::Primal)
    },
];

#[test]
fn small_templates_agree_with_brute_force() {
    let templates = [
        "lcg(a=-20..40, m=211)",
        "lcg(a=1..60, m=256)",
        "lcg(a=0..7, m=8)",
        "lcg(a=1..60, m=1001)",
        "lcg(a=1..400, c=7, m=1000)",
        "mrg(a1=1..40, m=101)",
        "mrg(a2=-9..9, a1=-3..3, m=103)",
        "mrg(a1=0..1, a2=0..1, a3=0..1, a4=0..1, a5=0..1, m=2)",
        "mrg(a1=0..7, a3=0..7, m=16)",
        "mrg(a1=0..8, a2=0..8, m=27)",
        "mrg(a1=1..15, a4=-15..-5, m=47)",
        "lcg(a=2..12, m=101) - lcg(a=2..15, m=103)",
        "frac(lcg(a=2..8, m=31) + lcg(a=2..13, m=16) + lcg(a=1..7, c=1, m=27))",
        "lcg(a=2..30, m=101) - minstd",
        "mrg(a1=2..9, m=101) - mrg(a1=2..9, m=103)",
        "mrg(a1=1..5, a2=2..6, m=11) - mrg(a2=1..6, a3=-7..-1, m=13)",
        "mrg(a1=1..5, a3=2..6, m=11) + mrg(a1=2..7, m=13)",
        "mwc(a=-3..60, b=10)",
        "mwc(a=200..255, b=256, r=2)",
        "cmwc(a=1..80, b=255, r=3)",
        "gmwc(a=[-7..7, -3..3, -1..2], b=16)",
    ];
    for template in templates {
        let members = spelt_out(template).into_iter();
        let members = members.filter_map(|(values, text)| Some((values, text.parse().ok()?)));
        let expected: Vec<(_, Generator)> =
            members.filter(|(_, it)| is_candidate(it, false)).collect();
        assert!(expected.len() > 2, "{template}");
        for figure in FIGURES {
            let question = figure(all_of(template));
            let mut found: Vec<_> = run(&question, Shard::WHOLE).best().collect();
            assert!(found.is_sorted_by(|one, other| one.score >= other.score - 1e-12));
            found.sort_by(|one, other| one.parameters.cmp(&other.parameters));
            assert_eq!(found.len(), expected.len(), "{template}");
            for (winner, (parameters, generator)) in found.iter().zip(&expected) {
                assert_eq!(
                    (&winner.parameters, &winner.generator),
                    (parameters, generator)
                );
                let own = [
                    winner.min_score,
                    winner.harmonic_score,
                    winner.geometric_score,
                ];
                let theirs = scores(generator, &question);
                assert!(theirs[0].is_some());
                let agree = |(own, theirs): (f64, Option<f64>)| {
                    theirs.is_none_or(|it| (it - own).abs() < 1e-12)
                };
                assert!(
                    own.into_iter().zip(theirs).all(agree),
                    "{generator}: {question:?}"
                );
            }
        }
    }
}

#[test]
fn equal_coefficients_and_constraints_choose_the_right_members() {
    let found = |question: Question| {
        let tally = run(&question.with_dimensions(4..=4), Shard::WHOLE);
        BTreeSet::from_iter(tally.best().map(|winner| winner.generator.to_string()))
    };
    let expected = |members: Vec<String>, is_safe| {
        let members = members.into_iter().filter_map(|text| text.parse().ok());
        let members = members.filter(|member| is_candidate(member, is_safe));
        let members = BTreeSet::from_iter(members.map(|member: Generator| member.to_string()));
        assert!(members.len() > 1);
        members
    };
    let mrg = |a: i64| format!("mrg(a1={}, a2={a}, a3={a}, m=1021)", -a);
    let tied = || all_of("mrg(a1=-a2, a2=A3, a3=-400..400, m=1021)");
    let those = |keep: fn(u64) -> bool| {
        let values = (-400..=400i64).filter(|a| *a != 0 && keep(a.unsigned_abs()));
        expected(values.map(mrg).collect(), false)
    };
    assert_eq!(found(tied()), those(|_| true));
    assert_eq!(
        found(tied().with_max_product(102_000u32)),
        those(|a| a <= 100)
    );
    assert_eq!(
        found(tied().with_portable(true)),
        those(|a| 1021 % a < 1021 / a)
    );
    let is_cheap =
        |a: u64| a.count_ones() <= 2 || (a + (1 << a.trailing_zeros())).is_power_of_two();
    assert_eq!(found(tied().with_powers_of_two(2)), those(is_cheap));

    let gmwc = |a: u64| format!("gmwc(a=[-1, {a}, {a}], b=256)");
    let tied = || all_of("gmwc(a=[-1, 1..3000, a1], b=256)");
    assert_eq!(
        found(tied().with_safe(true)),
        expected((1..=3000).map(gmwc).collect(), true)
    );
    let cheap = (1..=3000).filter(|&a| is_cheap(a)).map(gmwc);
    assert_eq!(
        found(tied().with_powers_of_two(2)),
        expected(cheap.collect(), false)
    );
}

fn candidates(question: &Question, shard: Shard) -> Candidates {
    Candidates::new(question, shard, &Factorer::default(), &Budget::unlimited()).unwrap()
}

/// With c = 1 and a prime m, the candidates are the a that are 1 modulo m.
#[test]
fn every_member_is_drawn_once_however_the_draws_are_cut() {
    let keys = |question: &Question, count: u32, step: usize| {
        let mut keys = Vec::new();
        for index in 1..=count {
            let candidates = candidates(question, Shard { index, count });
            for start in (0..candidates.draws()).step_by(step) {
                let draws = start..candidates.draws().min(start + step as u64);
                let drawn = candidates.draw(draws, &Budget::unlimited()).unwrap().keys;
                keys.extend((0..drawn.len()).map(|position| drawn.get(position)));
            }
        }
        keys.sort();
        keys
    };
    for (template, count) in [
        ("lcg(a=1..5003, c=1, m=2)", 2502),
        ("lcg(a=1..47, c=1, m=2) + lcg(a=1..301, c=1, m=3)", 24 * 101),
        (
            "lcg(a=1..9, c=1, m=2) + lcg(a=1..70, c=1, m=3) + lcg(a=1..31, c=1, m=5)",
            5 * 24 * 7,
        ),
        // The primes under 10,000, without 2.
        ("mwc(a=1..5000, b=2)", 1228),
    ] {
        let all = keys(&all_of(template), 1, 1 << 20);
        assert_eq!(all.len(), count, "{template}");
        assert!(all.is_sorted_by(|one, other| one < other));
        assert_eq!(keys(&all_of(template), 7, 13), all);
        let sample = all_of(template).with_extent(Extent::Samples(2345));
        let some = keys(&sample, 1, 1 << 20);
        assert!(some.len() < all.len() && some.len() > 50);
        assert_eq!(keys(&sample, 3, 100), some);
    }
}

const MRG32K3A: &str =
    "mrg(a2=1..2^21, a3=-2^21..-1, m=2^32-209) - mrg(a1=1..2^21, a3=-2^21..-1, m=2^32-22853)";

/// Each with how many draws give about 150 candidates.
const LARGE: [(&str, u64); 9] = [
    (MRG32K3A, 5000),
    ("mrg(a1=1..2^31-2, a2=1..2^31-2, m=2^31-1)", 1200),
    ("mrg(a1=1..2^63, a2=-2^63..-1, m=2^64-59)", 900),
    (
        "mrg(a1=1..2^15, a3=1..2^15, m=32603) - mrg(a1=1..2^15, m=32183)",
        1800,
    ),
    (
        "lcg(a=1..2^31, m=2^31-85) - lcg(a=1..2^31, m=2^31-249)",
        1200,
    ),
    ("lcg(a=1..2^40, m=10^12)", 800),
    ("lcg(a=1..2^96, m=2^96)", 600),
    ("mwc(a=2^31..2^32-1, b=2^32)", 3000),
    ("gmwc(a=[-1, 2^60..2^61, 2^63..2^64], b=2^64)", 10_000),
];

#[test]
fn the_filter_drops_nothing_that_the_exact_engine_accepts() {
    let questions = LARGE.map(|(text, draws)| all_of(text).with_extent(Extent::Samples(draws)));
    let multipliers = Question::multipliers(1_048_573u32, Kind::Mcg).with_top(None);
    for base in questions
        .into_iter()
        .chain([multipliers.with_extent(Extent::Samples(150))])
    {
        for (number, figure) in FIGURES.into_iter().enumerate() {
            let question = figure(base.clone());
            // With no least score and room for all, there is no floor, and so no filter.
            let exact = run(&question, Shard::WHOLE);
            let (candidates, budget) = (candidates(&question, Shard::WHOLE), Budget::unlimited());
            let survivors = |level, floor| {
                let screen = Screen {
                    level,
                    question: &question,
                    scales: &scales(&question.sizes(), question.scoring),
                    floor,
                    share_a_lattice_modulus: candidates.share_a_lattice_modulus(),
                    budget: &budget,
                };
                let drawn = candidates.draw(0..candidates.draws(), &budget).unwrap();
                let keys = screen.survivors(drawn).unwrap();
                BTreeSet::from_iter((0..keys.len()).map(|position| keys.get(position)))
            };
            assert!(exact.tested > 30, "{question:?}");
            for rank in [Rank::Min, Rank::Harmonic, Rank::Geometric] {
                let mut rated: Vec<_> = exact.listed().iter().collect();
                rated.sort_by(|one, other| other.score(rank).total_cmp(&one.score(rank)));
                for (level, place) in levels().into_iter().cycle().zip([0, 5, rated.len() / 2]) {
                    let floor = match rank {
                        Rank::Min => Floor::of_min(rated[place].min_score),
                        _ => Floor::of_mean(rated[place].score(rank), rank == Rank::Geometric),
                    };
                    let kept = survivors(level, floor);
                    assert!(
                        rated[..=place].iter().all(|good| kept.contains(&good.key)),
                        "{question:?}"
                    );
                    let is_usual = number == 0 && place == 0;
                    assert!(
                        !is_usual || kept.len() < rated.len() / 4,
                        "{} pass {question:?}",
                        kept.len()
                    );
                }
            }
        }
    }
}

#[test]
fn a_short_list_and_a_least_score_give_the_start_of_the_whole_list() {
    for (text, draws) in [LARGE[1], LARGE[7]] {
        for (figure, rank) in FIGURES
            .into_iter()
            .zip([Rank::Geometric, Rank::Min, Rank::Harmonic].repeat(3))
        {
            let question = figure(all_of(text))
                .with_extent(Extent::Samples(draws))
                .with_rank(rank);
            let all = run(&question, Shard::WHOLE);
            let best = run(&question.clone().with_top(Some(3)), Shard::WHOLE);
            assert_eq!(best.listed(), &all.listed()[..3]);
            let least = BigRational::from_float(all.listed()[9].min_score * 0.999).unwrap();
            let good = all
                .listed()
                .iter()
                .filter(|rated| rated.minima().all(|each| each.reaches(&least)));
            assert!(good.eq(run(&question.with_min_score(least.clone()), Shard::WHOLE).listed()));
        }
    }
}

/// Their lowest scores differ by less than the margin for rounding.
#[test]
fn neighbouring_carry_generators_are_ranked_exactly() {
    let question = all_of("mwc(a=2^63..2^63+9000, b=2^64, r=2)").with_dimensions(2..=3);
    let best = run(&question.clone().with_top(Some(4)), Shard::WHOLE);
    let all = run(&question, Shard::WHOLE);
    assert!(all.tested > 50 && all.listed().is_sorted_by_key(|rated| &rated.key));
    assert_eq!(best.listed(), &all.listed()[..4]);
}

#[test]
fn results_depend_on_no_thread_vector_width_shard_or_interruption() {
    let sample = |text, draws| {
        Question::template(text)
            .unwrap()
            .with_extent(Extent::Samples(draws))
    };
    for question in [
        sample(MRG32K3A, 30_000).with_max_product(BigUint::from(1u64 << 53)),
        sample(LARGE[7].0, 100_000)
            .with_safe(true)
            .with_rank(Rank::Geometric),
        sample(LARGE[4].0, 5000)
            .with_min_score(percent(50).unwrap())
            .with_norm(Norm::L1),
        Question::multipliers(65_521u32, Kind::Mcg)
            .with_extent(Extent::Exhaustive)
            .with_projections([6, 9, 6]),
    ] {
        assert_is_reproducible(&question);
    }
}
