//! Calls, gaps, seeds and unknown increments.

use super::*;
use crate::notation::joined;
use crate::parse::Setting;

fn library(name: &str, call: &str, seed: u64) -> Generator {
    let seed = seed.to_string();
    let setting = Setting::default().with_call(call).with_library_seed(&seed);
    setting.parse(name, &mut Vec::new()).unwrap()
}

fn returned(generator: &Generator, count: usize) -> Vec<String> {
    let values = Stream::new(generator).returned().unwrap();
    values.take(count).map(|value| value.to_string()).collect()
}

fn asking(values: &[String]) -> Observations {
    values.join(" ").parse().unwrap()
}

fn ask(asked: Observations) -> Identification {
    let analyzer = Analyzer::new().with_timeout(Duration::MAX);
    analyzer.identify(&asked.with_listed(KEPT)).unwrap()
}

/// Misses about one value in five, but not the last.
fn with_gaps(mut values: Vec<String>, random: &mut fastrand::Rng) -> Vec<String> {
    let last = values.len() - 1;
    for value in values[..last].iter_mut().filter(|_| random.u8(..5) == 0) {
        *value = "?".to_owned();
    }
    values
}

fn agree(own: &[String], given: &[String]) -> bool {
    (own.iter().zip(given)).all(|(own, given)| given == "?" || own == given)
}

#[test]
fn the_states_of_code_agree_with_trying_every_state() {
    let mut random = fastrand::Rng::with_seed(3);
    let outputs = [
        "s >> 5",
        "(s >> 4) % 7 + 1",
        "(s >> 6 & 31) % 6",
        "s % 10",
        "9 - (int) (s / 4096.0 * 5)",
        "(signed char) (s >> 3)",
        "(signed char) (s >> 4) % 5",
        "(s >> 8) * 16 + (step() >> 8)",
        "(s ^ s >> 5) & 7",
        "s / 37 % 3",
        "old >> 9",
        "(s >> 3) % 100 < 30",
    ];
    for turn in 0..72 {
        let (m, a, c) = match turn % 3 {
            0 => (4093, random.u32(40..4093), 5),
            _ => (4096, 4 * random.u32(10..1024) + 1, random.u32(..4096)),
        };
        let code = format!(
            "int s = 1; int step() {{ s = (s * {a} + {c}) % {m}; return s; }}
            int f() {{ int old = s; step(); return {}; }}",
            outputs[turn / 6]
        );
        let setting = Setting::default()
            .with_language(crate::Language::C)
            .with_call("f()");
        let generator = setting.parse(&code, &mut Vec::new()).unwrap();
        let (count, calls) = (
            random.usize(3..9),
            Stream::new(&generator).returned().unwrap(),
        );
        let run = |state: u32| {
            let mut calls = calls.clone();
            calls.resume(&[crate::program::Number::Int(state.into())]);
            Vec::from_iter(calls.take(count).map(|value| value.to_string()))
        };
        let given = with_gaps(run(random.u32(..m)), &mut random);
        let expected = BTreeSet::from_iter((0..m).filter(|&state| agree(&run(state), &given)));
        let found = ask(asking(&given).with_generator(generator));
        assert_eq!(
            found.count,
            MatchCount::Exactly(expected.len().into()),
            "{code} {given:?}"
        );
        let origins = found
            .matches
            .iter()
            .map(|one| one.origin[0].to_u32().unwrap());
        assert!(
            BTreeSet::from_iter(origins).is_subset(&expected),
            "{code} {given:?}"
        );
    }
}

#[test]
fn joined_remainders_agree_with_trying_every_state() {
    let mut random = fastrand::Rng::with_seed(4);
    for turn in 0..40 {
        let (width, low) = (random.u32(16..=19), random.u32(6..=10));
        let (mask, n) = ((1u64 << width) - 1, [3, 5, 6, 37, 12][turn % 5]);
        let a = if turn % 8 == 7 {
            259
        } else {
            random.u64(..mask) | 1
        };
        let (c, count) = (random.u64(..mask), random.usize(4..16));
        let run = |state: u64| {
            std::iter::successors(Some(state), move |x| Some((a * x + c) & mask))
                .map(move |x| (x >> low) % n)
        };
        let values = run(random.u64(..mask))
            .take(count)
            .map(|value| value.to_string());
        let given = with_gaps(values.collect(), &mut random);
        let known = Vec::from_iter(given.iter().map(|value| value.parse::<u64>().ok()));
        let fits = |&state: &u64| {
            known
                .iter()
                .zip(run(state))
                .all(|(known, own)| known.is_none_or(|known| known == own))
        };
        let expected = (0..=mask)
            .filter(fits)
            .map(|state| [a, c, mask + 1, state].map(|n| n as i64));
        let text = format!("lcg(a={a}, c={c}, m=2^{width}, bits={low}..{})", width - 1);
        let found = identified(
            asking(&given)
                .remainder(n)
                .with_generator(text.parse().unwrap()),
        );
        assert_same(&found, &expected.collect(), &(text, n, given));
    }
}

#[test]
fn dropped_draws_agree_with_trying_every_state() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..60 {
        let bits = random.u32(2..=10);
        let (a, n) = (
            4 * random.u64(..1 << 14) + 1,
            random.u64(1 << (bits - 1)..1 << bits) | 1,
        );
        let (limit, step) = (1024 / n * n, |x: &u64| Some((a * x + 11) & 0xffff));
        let tops = |state: u64| std::iter::successors(Some(state), step).map(|x| x >> 6);
        let run = |state: u64| tops(state).filter(|&top| top < limit).map(|top| top % n);
        let mut rests = Vec::from_iter(
            run(random.u64(..1 << 16))
                .take(random.usize(2..5))
                .map(Some),
        );
        if rests.len() > 2 && random.bool() {
            rests[1] = None;
        }
        let shown = clues::Shown::Remainders {
            n: n.into(),
            dropped: 64u32.into(),
            rests: rests.iter().map(|rest| rest.map(Into::into)).collect(),
        };
        let clues = clues::Clues::new(Lcg::new(a, 11, 1 << 16).unwrap(), shown, false);
        let mut found = Vec::new();
        let flow = redraws::Redraws::new(&clues, limit << 6).unwrap().run(
            &Budget::unlimited(),
            &mut |state| {
                found.push(state.to_u64().unwrap());
                Ok(std::ops::ControlFlow::Continue(()))
            },
        );
        found.sort_unstable();
        let expected = (0..limit << 6).filter(|&state| {
            rests
                .iter()
                .zip(run(state))
                .all(|(rest, own)| rest.is_none_or(|rest| rest == own))
                && tops(state).take(rests.len()).any(|top| top >= limit)
        });
        assert_eq!(
            (flow.is_ok(), found),
            (true, expected.collect()),
            "{a} {n} {rests:?}"
        );
    }
}

#[test]
fn the_calls_of_each_library_lead_back_to_their_seed() {
    let mut random = fastrand::Rng::with_seed(6);
    for (name, call, count, seed_bits) in [
        ("java", "nextDouble()", 2, 48),
        ("java", "nextFloat()", 4, 48),
        ("java", "nextLong()", 1, 48),
        ("java", "nextInt(1200000000)", 4, 48),
        ("java", "nextInt(1073741825) - 5", 5, 48),
        ("java", "nextInt(46341)", 5, 48),
        ("java", "(int) (nextDouble() * 1000) + 1", 8, 48),
        ("drand48", "-5 + 10 * drand48()", 2, 32),
        ("drand48", "mrand48()", 3, 32),
        ("rand_r", "rand_r()", 3, 27),
        ("msvc", "(float) rand() / RAND_MAX", 5, 31),
        ("musl", "rand() % 1000", 12, 32),
        ("glibc", "rand() % 6 + 1", 16, 16),
        ("dotnet", "Next(1, 7)", 16, 16),
    ] {
        let seed = random.u64(2..1 << seed_bits);
        let (generator, case) = (library(name, call, seed), (call, seed));
        let values = returned(&generator, count + 3);
        let found = ask(asking(&values[..count]).with_generator(generator));
        assert_eq!(
            (found.matches.len().min(1), found.is_next_certain),
            (1, true),
            "{case:?}"
        );
        // A seed whose first draw is dropped shares its run with the next one.
        let least = found.matches[0]
            .library_seed
            .as_ref()
            .unwrap()
            .to_u64()
            .unwrap();
        assert!(least <= seed, "{case:?}");
        assert_eq!(returned(&library(name, call, least), count + 3), values);
    }
}

#[test]
fn one_run_is_one_match_whichever_calls_give_it() {
    let values = returned(&library("drand48", "mrand48()", 77), 4);
    let found = ask(asking(&values).with_modulus(1u64 << 48));
    let (one, seed) = (&found.matches[0], Some(77.into()));
    assert_eq!(
        (found.is_unique, one.name, &one.library_seed),
        (Some(true), Some("drand48"), &seed)
    );
    assert_eq!(one.also, [("java", Some("nextInt()".to_owned()))]);
}

#[test]
fn a_match_with_a_seed_comes_first_among_many() {
    let values = returned(&library("java", "nextInt(100)", 4242), 4);
    let found = Analyzer::new()
        .identify(&asking(&values).with_call("nextInt(100)"))
        .unwrap();
    assert_eq!(
        (found.is_unique, &found.matches[0].library_seed),
        (Some(false), &Some(4242.into()))
    );
}

#[test]
fn a_value_that_the_call_cannot_return_is_an_error() {
    for (call, values, cause) in [
        (
            "nextInt(6) + 1",
            "3 0",
            "value 2, 0, cannot come from `nextInt(6) + 1`, which returns 1 to 6",
        ),
        ("nextInt(6) * 2", "4 3", "value 2, 3, cannot come from"),
        ("nextInt(6)", "0.5", "which returns integers"),
        ("nextDouble()", "1.25", "which returns 0 to"),
        ("roll(6)", "1", "no library has the call"),
    ] {
        let asked = values.parse::<Observations>().unwrap().with_call(call);
        let error = Analyzer::new().identify(&asked).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn unknown_increments_and_gaps_agree_with_trying_them_all() {
    let mut random = fastrand::Rng::with_seed(7);
    for turn in 0..300 {
        let (m, count) = (random.i64(5..60), random.usize(2..8));
        let (a, n) = (
            random.i64(0..m),
            if turn % 3 == 0 {
                m
            } else {
                random.i64(2..m / 2 + 1)
            },
        );
        let run = |c: i64, seed: i64| {
            let states = std::iter::successors(Some(seed), |x| Some((a * x + c) % m));
            Vec::from_iter(states.take(count).map(|x| (x * n / m).to_string()))
        };
        let given = with_gaps(run(random.i64(0..m), random.i64(0..m)), &mut random);
        let all = (0..m).flat_map(|c| (0..m).map(move |seed| [a, c, m, seed]));
        let expected =
            Found::from_iter(all.filter(|&[_, c, _, seed]| agree(&run(c, seed), &given)));
        let found = identified(asking(&given).scaled(n).with_multiplier(a).with_modulus(m));
        if found.unknowns == Unknowns::Unsolved {
            assert_eq!((n, &*given[0]), (m, "?"));
            continue;
        }
        let case = (a, m, n, joined(&given, " "));
        assert_eq!(
            found.count,
            MatchCount::Exactly(expected.len().into()),
            "{case:?}"
        );
        let later = |&[_, c, _, seed]: &[i64; 4]| {
            let states = std::iter::successors(Some(seed), |x| Some((a * x + c) % m));
            Vec::from_iter(states.skip(count).take(3).map(|x| x * n / m))
        };
        let futures = BTreeSet::from_iter(expected.iter().map(later));
        assert!(!found.is_next_certain || futures.len() == 1, "{case:?}");
    }
}

#[test]
fn code_that_overflows_is_traced_from_its_first_state() {
    let code =
        "let s = 7; function r() { s = (s * 1103515245 + 12345) & 0x7fffffff; return s / 2**31; }";
    let generator: Generator = code.parse().unwrap();
    let values = returned(&generator, 26);
    let found = ask(asking(&values[20..23]).with_generator(generator));
    assert_eq!(
        (found.is_unique, &found.matches[0].next[..]),
        (Some(true), &values[23..])
    );
}
