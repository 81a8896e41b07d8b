mod calls;

use std::collections::BTreeSet;
use std::time::Duration;

use num_traits::ToPrimitive;

use super::*;

use crate::{Analyzer, Generator, Stream};

type Found = BTreeSet<[i64; 4]>;

fn identified(asked: Observations) -> Identification {
    listing(KEPT, asked)
}

/// Without the catalogue.
fn listing(most: usize, asked: Observations) -> Identification {
    let context = Context::unlimited();
    let own = asked.generator.clone().map(|generator| Candidate {
        generator,
        call: None,
    });
    of(&asked.with_listed(most), Vec::from_iter(own), &context).unwrap()
}

fn assert_same(found: &Identification, expected: &Found, case: &dyn std::fmt::Debug) {
    let numbers = |one: &Match| {
        let Lcg { a, c, m, seed, .. } = &one.lcg;
        [a, c, m, seed].map(|n| n.to_i64().unwrap())
    };
    let listed = Found::from_iter(found.matches.iter().map(numbers));
    assert_eq!(
        found.count,
        MatchCount::Exactly(expected.len().into()),
        "{case:?}"
    );
    assert_eq!(found.is_unique, Some(expected.len() == 1), "{case:?}");
    assert_eq!(listed.len(), expected.len().min(KEPT), "{case:?}");
    assert!(listed.is_subset(expected), "{case:?}");
    if expected.len() <= KEPT {
        let futures = BTreeSet::from_iter(found.matches.iter().map(|one| &one.next));
        let may_differ_unseen = matches!(found.form, Form::Fraction(_)) && !found.is_next_certain;
        assert!(
            may_differ_unseen || found.is_next_certain == (futures.len() == 1),
            "{case:?}"
        );
    }
}

/// The whole-state matches with these moduli, by trying every a and c.
fn by_trial(x: &[i64], [a, c]: [Option<i64>; 2], moduli: impl Iterator<Item = i64>) -> Found {
    let mut found = Found::new();
    for m in moduli.filter(|&m| x.iter().all(|&x| x < m)) {
        let choices = |given: Option<i64>| given.map_or(0..=m - 1, |n| n % m..=n % m);
        for (a, c) in choices(a).flat_map(|a| choices(c).map(move |c| (a, c))) {
            if x.windows(2)
                .all(|pair| (a * pair[0] + c - pair[1]) % m == 0)
            {
                found.insert([a, c, m, x[0].rem_euclid(m)]);
            }
        }
    }
    found
}

#[test]
fn every_short_list_of_small_states_agrees_with_trying_all_parameters() {
    // No finite set of moduli goes beyond this.
    const LARGEST: i64 = 40;
    for (length, code) in
        (1..=5).flat_map(|length| (0..4i64.pow(length)).map(move |code| (length, code)))
    {
        let x = Vec::from_iter((0..length).map(|place| code >> (2 * place) & 3));
        for (given, m) in [
            ([None, None], None),
            ([None, None], Some(4)),
            ([None, None], Some(6)),
            ([Some(5), None], None),
            ([None, Some(2)], None),
            ([None, Some(0)], Some(8)),
            ([Some(3), Some(1)], None),
        ] {
            let mut asked = Observations::new(x.clone());
            let big = |n: Option<i64>| n.map(BigInt::from);
            (asked.a, asked.c, asked.m) = (big(given[0]), big(given[1]), big(m));
            let case = (&x, given, m);
            // A prime beyond the bound fits exactly when infinitely many moduli do.
            if m.is_none() && !by_trial(&x, given, [41].into_iter()).is_empty() {
                let found = listing(3, asked);
                assert_eq!(
                    (found.count, found.is_unique),
                    (MatchCount::Infinite, Some(false)),
                    "{case:?}"
                );
            } else {
                let expected = by_trial(&x, given, m.map_or(2..=LARGEST, |m| m..=m));
                assert_same(&identified(asked), &expected, &case);
            }
        }
    }
}

#[test]
fn the_moduli_are_found_among_the_divisors_of_a_large_multiple() {
    // T is 5040^2 - 1, and every modulus has one multiplier.
    let found = identified(Observations::new([0, 1, 5041, 5042]));
    let divisors = (5043..5040 * 5040).filter(|m| (5040 * 5040 - 1) % m == 0);
    assert_eq!(found.count, MatchCount::Exactly(divisors.count().into()));
}

#[test]
fn signed_states_have_a_binary_modulus() {
    let found = identified(Observations::new([7, 6, 1, -8, -5, -6, 5, -4]));
    assert_same(&found, &Found::from([[5, 3, 16, 7]]), &"signed");
    assert_eq!(found.matches[0].next, ["-1", "-2", "-7"]);
    let found = identified(Observations::new([-4, 0, 2]));
    assert_eq!(found.count, MatchCount::Exactly(0u32.into()));
}

#[test]
fn partial_outputs_agree_with_trying_every_state() {
    let mut random = fastrand::Rng::with_seed(1);
    for turn in 0..2500 {
        let width = random.u32(2..=11);
        let is_binary = random.bool();
        let m = if is_binary {
            1 << width
        } else {
            random.i64(2..1 << width)
        };
        let a = if turn % 7 == 0 {
            random.i64(0..4) % m
        } else {
            random.i64(0..m)
        };
        let (c, n) = (random.i64(0..m), random.i64(2..40));
        let high = if is_binary {
            random.u32(width / 2..width)
        } else {
            0
        };
        let low = random.u32(0..=high);
        let (size, bits) = match is_binary {
            true => (2 << (high - low), format!(", bits={low}..{high}")),
            false => (m, String::new()),
        };
        let run = |seed: i64| {
            let states = std::iter::successors(Some(seed), move |x| Some((a * x + c) % m));
            states.map(move |x| (x >> low) % size)
        };
        let (kind, wrap) = (turn % 5, (size as u64).next_power_of_two() as i64);
        let shown = |output: i64| match kind {
            0 => output,
            1 => output - wrap * (2 * output / wrap),
            2 => output * n / size,
            3 => output % n,
            _ => output * 100 / size,
        };
        let mut values = Vec::from_iter(run(random.i64(0..m)).take(random.usize(1..9)).map(shown));
        if turn % 11 == 0 {
            values[0] = shown(random.i64(0..size));
        }
        let gives = |(output, &value): (i64, &i64)| {
            shown(output) == value || (kind == 4 && (200 * output / size + 1) / 2 == value)
        };
        let states = (0..m).filter(|&seed| run(seed).zip(&values).all(gives));
        let expected = Found::from_iter(states.map(|seed| [a, c, m, seed]));
        let asked = Observations::new(values.clone());
        let asked = match kind {
            0 => asked,
            1 => asked.signed(),
            2 => asked.scaled(n),
            3 => asked.remainder(n),
            _ => String::from_iter(values.iter().map(|v| format!("0.{v:02} ")))
                .parse()
                .unwrap(),
        };
        let text = format!("lcg(a={a}, c={c}, m={m}{bits})");
        let found = identified(asked.with_generator(text.parse().unwrap()));
        assert_same(&found, &expected, &(text, kind, n, values));
    }
}

#[test]
fn the_state_behind_a_stream_predicts_it() {
    for (text, count) in [
        ("java(seed=77)", 4),
        ("newlib(seed=77)", 5),
        ("mwc(a=4294957665, b=2^32)", 4),
        ("cmwc(a=109111, b=2^16, r=2)", 6),
        ("awc(b=2^16, r=3, s=1)", 6),
        ("swb(b=2^16, r=5, s=2)", 8),
        ("mrg(a1=16807, m=2^31-1)", 2),
    ] {
        let generator: Generator = text.parse().unwrap();
        let mut stream = Stream::new(&generator);
        let values = Vec::from_iter((0..count + 26).map(|_| stream.next_integer()).skip(20));
        let asked = Observations::new(values[3..3 + count].to_vec()).with_generator(generator);
        let (found, texts) = (
            identified(asked),
            Vec::from_iter(values.iter().map(ToString::to_string)),
        );
        assert!(found.is_next_certain, "{text}");
        assert_eq!(
            found.matches[0].previous.as_deref(),
            Some(&texts[..3]),
            "{text}"
        );
        assert_eq!(found.matches[0].next, texts[3 + count..], "{text}");
    }
}

#[test]
fn doubles_are_matched_however_they_were_printed() {
    for name in ["drand48", "minstd", "mmix", "wichmann-hill"] {
        let generator: Generator = name.parse().unwrap();
        let mut stream = Stream::new(&generator);
        let doubles = Vec::from_iter((0..8).map(|_| stream.next_uniform()));
        let styles: [fn(&f64) -> String; 4] = [
            |x| format!("{x} "),
            |x| format!("{x:.20} "),
            |x| format!("{x:.5e} "),
            |x| format!("{x:.20}")[..6].to_owned() + " ",
        ];
        for style in styles {
            let asked: Observations = String::from_iter(doubles.iter().map(style))
                .parse()
                .unwrap();
            let found = identified(asked.with_generator(generator.clone()));
            assert_eq!(
                found.is_unique,
                Some(true),
                "{name}: {}",
                style(&doubles[0])
            );
        }
    }
}

#[test]
fn a_combination_gets_the_states_of_its_parts() {
    let generator: Generator = "frac(lcg(a=171, m=30269) - lcg(a=172, c=5, m=30307))"
        .parse()
        .unwrap();
    let mut stream = Stream::new(&generator);
    let text = String::from_iter((0..4).map(|_| format!("{} ", stream.next_uniform())));
    let found = identified(
        text.parse::<Observations>()
            .unwrap()
            .with_generator(generator),
    );
    assert_eq!(found.matches[0].seed, [171, 5].map(BigInt::from));
}

#[test]
fn huge_counts_are_exact_where_they_can_be() {
    let count = |text: &str, values: &[u32]| {
        identified(Observations::new(values.to_vec()).with_generator(text.parse().unwrap())).count
    };
    assert_eq!(
        count("lehmer64", &[5]),
        MatchCount::Exactly(BigUint::one() << 64)
    );
    let still = count("lcg(a=1, m=2^64, bits=56..63)", &[9; 12]);
    assert_eq!(still, MatchCount::Exactly(BigUint::one() << 56));
    let loose = count(
        "lcg(a=0xda942042e4dd58b5, m=2^128, bits=120..127)",
        &[1, 2, 3, 4, 5],
    );
    assert!(matches!(loose, MatchCount::AtLeast(count) if count.bits() > 1));
}

#[test]
fn the_values_still_needed_are_counted_by_running_the_matches() {
    let lcg = Lcg::new(1103515245, 12345, 1u32 << 31)
        .unwrap()
        .with_seed(9);
    let values = Vec::from_iter(lcg.states().take(30).map(|x| (x * 6u32) >> 31u32));
    let first = |count: usize| {
        let asked = Observations::new(values[..count].to_vec()).scaled(6);
        identified(asked.with_generator(lcg.clone().into()))
    };
    let more = first(10).more_values.unwrap() as usize;
    assert_eq!(first(10).is_unique, Some(false));
    assert_eq!(first(10 + more).is_unique, Some(true));
    assert_eq!(identified(Observations::new(1..9)).more_values, None);
}

#[test]
fn an_entry_that_is_only_part_of_a_generator_is_never_named() {
    let lcg: Generator = "pcg64".parse().unwrap();
    let asked = Observations::new(lcg.as_lcg().unwrap().states().take(12));
    assert_eq!(
        Analyzer::new().identify(&asked).unwrap().matches[0].name,
        None
    );
    assert!(
        Analyzer::new()
            .identify(&asked.with_generator(lcg))
            .is_err()
    );
}

#[test]
fn without_time_nothing_is_claimed() {
    let asked = Observations::new([2565655400u32, 2036026068, 1808417804]);
    let found = Analyzer::new()
        .with_timeout(Duration::ZERO)
        .identify(&asked.with_generator("java".parse().unwrap()));
    let found = found.unwrap();
    assert_eq!((found.is_unique, found.is_complete), (None, false));
}

#[test]
fn a_printed_double_names_one_state_at_any_length() {
    for m in [100u64, 233_280, (1 << 31) - 1, 999_999_999_989] {
        let lcg = Lcg::new(21, 7, m).unwrap().with_seed(50);
        let fractions =
            Vec::from_iter(lcg.states().take(3).map(|x| x.to_f64().unwrap() / m as f64));
        for places in 13..25 {
            let text =
                crate::notation::joined(fractions.iter().map(|u| format!("{u:.places$}")), " ");
            let asked: Observations = text.parse().unwrap();
            let found = identified(asked.with_modulus(m).with_multiplier(21));
            assert_eq!(
                (found.is_unique, &found.matches[0].lcg),
                (Some(true), &lcg),
                "{text}"
            );
        }
    }
    let between: Observations = "0.505000000000000".parse().unwrap();
    let found = identified(between.with_generator("lcg(a=1, c=7, m=100)".parse().unwrap()));
    assert!(found.matches.is_empty());
}
