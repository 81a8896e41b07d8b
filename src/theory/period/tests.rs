use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;
use std::time::Duration;

use num_traits::ToPrimitive;

use super::*;
use crate::arith::factor::Factorer;
use crate::generator::{Lcg, Window, definition};
use crate::notation::joined;
use crate::stream::Stream;

/// The tail and the period, by remembering every state.
fn run<S: Clone + Eq + Hash>(
    mut state: S,
    step: impl Fn(&S) -> S,
) -> (Option<u64>, Option<BigUint>) {
    let mut seen = HashMap::new();
    loop {
        let now = seen.len() as u64;
        if let Some(first) = seen.insert(state.clone(), now) {
            return (Some(first), Some((now - first).into()));
        }
        state = step(&state);
    }
}

fn period(generator: impl Into<Generator>) -> Period {
    of(&generator.into(), &Context::unlimited()).unwrap()
}

fn parsed(text: &str) -> Period {
    period(text.parse::<Generator>().unwrap())
}

/// The period, once its tail and its state's length are seen to be those of a run by definition.
fn checked(text: &str) -> Period {
    let generator: Generator = text.parse().unwrap();
    let (start, advance) = definition::of::<i128>(&generator.family).unwrap();
    let course = run(start, |state| {
        let mut next = state.clone();
        advance(&mut next);
        next
    });
    let found = period(generator);
    assert_eq!((found.tail, found.state_length.clone()), course, "{text}");
    found
}

/// The least period of the stream's values modulo 2^`bits`, within one cycle of the state.
fn least_period(text: &str, found: &Period, bits: u64) -> BigUint {
    let cycle = found.state_length.as_ref().unwrap().to_usize().unwrap();
    let mut stream = Stream::new(&text.parse().unwrap());
    stream.skip(found.tail.unwrap()).unwrap();
    let values: Vec<_> = (0..2 * cycle)
        .map(|_| stream.next_integer().to_u64().unwrap() % (1 << bits))
        .collect();
    (1..=cycle)
        .find(|&n| values[n..n + cycle] == values[..cycle])
        .unwrap()
        .into()
}

fn check_output(text: &str, found: &Period) {
    assert_eq!(found.length, Some(least_period(text, found, 63)), "{text}");
}

/// Checks one seed's period and tail, and the cycles over all seeds.
fn check_lcg(a: u64, c: u64, m: u64, seed: u64) {
    let step = |x: &u64| (a * x + c) % m;
    let found = period(Lcg::new(a, c, m).unwrap().with_seed(seed));
    assert_eq!(
        (found.tail, found.length),
        run(seed, step),
        "{a} {c} {m} {seed}"
    );
    assert_eq!(found.is_maximal, Some(found.state_length == found.maximum));

    let fixed = (0..m).filter(|x| step(x) == *x).take(16).map(BigUint::from);
    assert_eq!(found.fixed_points, Some(fixed.collect()), "{a} {c} {m}");

    let mut cycles = BTreeMap::<u64, u64>::new();
    let mut reached_from = vec![None; m as usize];
    for start in 0..m {
        let mut x = start;
        while reached_from[x as usize].is_none() {
            reached_from[x as usize] = Some(start);
            x = step(&x);
        }
        if reached_from[x as usize] == Some(start) {
            let others =
                std::iter::successors(Some(step(&x)), |y| Some(step(y))).take_while(|&y| y != x);
            *cycles.entry(others.count() as u64 + 1).or_default() += 1;
        }
    }
    let expected = cycles.into_iter().map(|(length, count)| Cycles {
        length: length.into(),
        count: count.into(),
    });
    assert_eq!(found.cycles, Some(expected.collect()), "{a} {c} {m}");
}

#[test]
fn every_small_lcg_agrees_with_running_it() {
    for m in 2..=18 {
        for code in 0..m * m * m {
            check_lcg(code % m, code / m % m, m, code / m / m);
        }
    }
}

#[test]
fn random_lcgs_agree_with_running_them() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..1500 {
        let smooth =
            2u64.pow(random.u32(..7)) * 3u64.pow(random.u32(..4)) * 5u64.pow(random.u32(..3));
        let m = if random.bool() {
            smooth.max(2)
        } else {
            random.u64(2..5000)
        };
        // Multipliers near ±1 modulo a large divisor are where lifting is delicate.
        let near_one = (random.u64(..m) * num_integer::gcd(m, random.u64(1..50) * 120)
            + [1, m - 1][random.usize(..2)])
            % m;
        let a = if random.bool() {
            near_one
        } else {
            random.u64(..m)
        };
        check_lcg(a, random.u64(..m) * random.u64(..2), m, random.u64(..m));
    }
}

#[test]
fn windows_of_bits_agree_with_running_them() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..4000 {
        let (a, c, seed, high) = (
            random.u64(..64),
            random.u64(..64),
            random.u64(..64),
            random.u64(..6),
        );
        let low = random.u64(..=high);
        let lcg = Lcg {
            window: Some(Window { low, high }),
            ..Lcg::new(a, c, 64).unwrap().with_seed(seed)
        };
        let states: Vec<_> = std::iter::successors(Some(seed), |x| Some((a * x + c) % 64))
            .skip(6)
            .take(128)
            .collect();
        let least_period = |high: u64| {
            let bits: Vec<_> = states.iter().map(|x| (x % (2 << high)) >> low).collect();
            BigUint::from((1..=64).find(|&n| bits[n..] == bits[..128 - n]).unwrap())
        };
        let found = period(lcg.clone());
        assert_eq!(found.length, Some(least_period(high)), "{lcg}");
        assert_eq!(
            found.low_bits,
            (low..=high).map(least_period).collect::<Vec<_>>(),
            "{lcg}"
        );
    }
}

fn check_mrg(coefficients: &[u64], m: u64, seed: Vec<u64>) {
    let taps = joined(
        coefficients
            .iter()
            .zip(1..)
            .map(|(a, lag)| format!("a{lag}={a}")),
        ", ",
    );
    let text = format!("mrg({taps}, m={m}, seed=[{}])", joined(&seed, ", "));
    let found = checked(&text);
    assert_eq!(found.length, found.state_length, "{text}");
    assert_eq!(
        found.is_maximal,
        found.maximum.map(|maximum| Some(maximum) == found.length),
        "{text}"
    );
}

#[test]
fn mrgs_agree_with_running_them() {
    let mut random = fastrand::Rng::with_seed(5);
    for trial in 0..3000 {
        let (m, k) = match trial % 10 {
            0 => (2, random.usize(5..=13)),
            1 => ([64, 81, 125, 512][random.usize(..4)], 2),
            2 => (random.u64(2..5), random.usize(4..=7)),
            _ => (random.u64(2..28), random.usize(2..=3)),
        };
        let coefficients: Vec<_> = (0..k).map(|_| random.u64(..m)).collect();
        let seed = (1..=k).map(|position| {
            if trial % 3 == 0 {
                u64::from(position == k)
            } else {
                random.u64(..m)
            }
        });
        check_mrg(&coefficients, m, seed.collect());
    }
}

#[test]
fn high_orders_with_short_periods_agree_with_running_them() {
    for (k, m, last) in [
        (64, 2, 1),
        (130, 2, 1),
        (70, 4, 3),
        (12, 7, 3),
        (20, 9, 2),
        (15, 12, 6),
    ] {
        let mut coefficients = vec![0; k];
        coefficients[k - 1] = last;
        check_mrg(
            &coefficients,
            m,
            (0..k as u64).map(|i| i * i % 7 % m).collect(),
        );
        coefficients[k / 2 - 1] = u64::from(k % 2 == 0 && m < 7);
        check_mrg(
            &coefficients,
            m,
            (0..k as u64).map(|i| i * i % 11 % m).collect(),
        );
    }
}

#[test]
fn known_primitive_trinomials_are_maximal() {
    for text in [
        "gfsr(p=250, q=103)",
        "gfsr(p=521, q=32)",
        "mrg(a273=1, a607=1, m=2^64)",
        "mrg(a1=1, a127=1, m=2)",
    ] {
        let found = parsed(text);
        assert_eq!(
            (found.is_maximal, found.certainty),
            (Some(true), Some(Certainty::Proved)),
            "{text}"
        );
    }
}

#[test]
fn shift_registers_agree_with_running_them() {
    let mut random = fastrand::Rng::with_seed(6);
    for (p, q) in (2..=11).flat_map(|p| (1..p).map(move |q| (p, q))) {
        let words: Vec<u8> = (0..p).map(|_| random.u8(..4)).collect();
        let found = checked(&format!("gfsr(p={p}, q={q}, bits=2, seed={words:?})"));
        assert_eq!(found.length, found.state_length, "{p} {q}");
    }
}

#[test]
fn carry_generators_agree_with_running_them() {
    let mut random = fastrand::Rng::with_seed(7);
    for trial in 0..1200 {
        let (a, b, r) = (random.i64(2..12), random.i64(2..11), random.usize(2..=3));
        let (s, form) = (random.usize(1..r), trial % 4);
        let mut state: Vec<_> = (0..r).map(|_| random.i64(0..b)).collect();
        state.push(random.i64(0..if form < 2 { a } else { 2 }));
        let shape = if form < 2 {
            format!("a={a}")
        } else {
            format!("s={s}")
        };
        let text = format!(
            "{}({shape}, b={b}, r={r}, seed=[{}])",
            ["mwc", "cmwc", "awc", "swb"][form],
            joined(&state, ",")
        );
        let found = checked(&text);
        check_output(&text, &found);
        assert!(found.length <= found.maximum, "{text}");
        let default_seed = parsed(&format!("{})", text.split(", seed").next().unwrap()));
        assert!(default_seed.length >= found.length, "{text}");
    }
}

#[test]
fn sums_of_lcgs_agree_with_running_them() {
    let (mut random, mut shorter) = (fastrand::Rng::with_seed(8), 0);
    for trial in 0..3000 {
        let mut parts: Vec<[u64; 4]> = Vec::new();
        for _ in 0..random.usize(2..=3) {
            let m = random.u64(2..20);
            let fresh = [
                random.u64(..m),
                random.u64(..m) * random.u64(..2),
                m,
                random.u64(..m),
            ];
            // Copies and mirror images of a part are what can cancel.
            parts.push(match (parts.last(), random.u32(..6)) {
                (Some(&part), 0) => part,
                (Some(&[a, c, m, seed]), 1) => [a, c, m, (m - seed) % m],
                _ => fresh,
            });
        }
        let term = |[a, c, m, seed]: &[u64; 4]| {
            format!(
                "{} lcg(a={a}, c={c}, m={m}, seed={seed})",
                ["+", "-"][random.usize(..2)]
            )
        };
        let sum = joined(parts.iter().map(term).collect::<Vec<_>>(), " ");
        let sum = sum.trim_start_matches("+ ");
        let text = if trial % 2 == 0 {
            sum.to_owned()
        } else {
            format!("frac({sum})")
        };
        let found = checked(&text);
        check_output(&text, &found);
        shorter += u32::from(found.length != found.state_length);
    }
    assert!(shorter > 100, "{shorter}");
}

#[test]
fn sums_and_bits_of_mrgs_agree_with_running_them() {
    let mut random = fastrand::Rng::with_seed(9);
    let mut mrg = |m: u64, rest: &str| {
        let [a, b, c, x, y] = [(); 5].map(|()| random.u64(..m));
        match random.bool() && m < 9 {
            true => format!("mrg(a1={a}, a2={b}, a3={c}, m={m}, seed=[{x}, {y}, {a}]{rest})"),
            false => format!("mrg(a1={a}, a2={b}, m={m}, seed=[{x}, {y}]{rest})"),
        }
    };
    for trial in 0..900 {
        let first = mrg(2 + trial % 5, "");
        let second = mrg(2 + trial / 5 % 6, "");
        let text = match trial % 7 {
            0 => format!("{first} - {second} - {first}"),
            1 | 2 => format!("{first} + {second}"),
            _ => format!("{first} - {second}"),
        };
        check_output(&text, &checked(&text));

        let width = 2 + trial % 4;
        let high = trial / 4 % width;
        let text = mrg(
            1 << width,
            &format!(", bits={}..{high}", trial / 20 % (high + 1)),
        );
        let found = parsed(&text);
        check_output(&text, &found);
        let low_bits =
            (1..=high + 1 - trial / 20 % (high + 1)).map(|bits| least_period(&text, &found, bits));
        assert_eq!(found.low_bits, low_bits.collect::<Vec<_>>(), "{text}");
    }
}

#[test]
fn parts_that_cancel_need_no_walk() {
    for (text, length) in [
        ("minstd - minstd", 1u64),
        ("minstd + lcg(a=16807, m=2^31-1, seed=2^31-2)", 1),
        ("mmix - mmix + lcg(a=3, m=7)", 6),
        ("frac(lcg(a=16807, m=2^31-1, seed=2) - minstd - minstd)", 1),
        ("knuthran2 - knuthran2", 1),
        ("ranecu", 2_305_842_648_436_451_838),
        (
            "mrg(a3=1, a31=1, m=2^32, bits=1..31)",
            ((1 << 31) - 1) << 31,
        ),
    ] {
        assert_eq!(parsed(text).length, Some(length.into()), "{text}");
    }
}

#[test]
fn half_the_maximum_is_judged_by_the_output() {
    for (text, is_under_half) in [
        ("lcg(a=1103515245, c=12345, m=2^31, bits=0..7)", true),
        ("minstd - minstd2 + minstd2 - minstd", true),
        ("msvc", false),
        ("c-standard", false),
        ("newlib", false),
    ] {
        assert_eq!(parsed(text).is_under_half(), Some(is_under_half), "{text}");
    }
}

#[test]
fn a_combination_has_the_period_of_its_equivalent() {
    let generator: Generator =
        "frac(lcg(a=3, m=31) - lcg(a=5, c=3, m=16) + lcg(a=6, m=35, seed=2))"
            .parse()
            .unwrap();
    assert_eq!(
        period(generator.clone()).length,
        period(generator.as_lcg().unwrap()).length
    );
    let wichmann_hill = parsed("wichmann-hill");
    assert_eq!(
        wichmann_hill.maximum,
        Some((30268u64 * 30306 * 30322 / 4).into())
    );
    assert_eq!(wichmann_hill.is_maximal, Some(true));
}

#[test]
fn nonlinear_generators_agree_with_running_them() {
    for seed in 0..100u64 {
        checked(&format!("middle-square(digits=2, seed={seed})"));
        checked(&format!("mulfib(m=100, seed=[{seed}, 7])"));
    }
    assert_eq!(parsed("quadratic(m=2^12)").length, Some(1024u32.into()));
    assert_eq!(parsed("quadratic(m=2^64, seed=2^64-1)").tail, Some(1));
}

#[test]
fn a_full_period_needs_no_factoring_and_no_time() {
    let spent = Budget::unlimited().within(Duration::ZERO);
    let generator = "lcg(a=1+(2^521-1)*(2^607-1), c=1, m=((2^521-1)*(2^607-1))^3)"
        .parse()
        .unwrap();
    let found = of(&generator, &Context::new(&Factorer::default(), spent)).unwrap();
    assert_eq!(
        (found.is_complete(), found.is_maximal, found.potency),
        (true, Some(true), Some(3))
    );
}

#[test]
fn over_a_thousand_lengths_are_not_listed() {
    assert_eq!(
        parsed("lcg(a=5, m=2^1001)")
            .cycles
            .map(|cycles| cycles.len()),
        Some(1000)
    );
    let found = parsed("lcg(a=5, m=2^1002)");
    assert!(found.cycles.is_none() && found.is_complete());
}
