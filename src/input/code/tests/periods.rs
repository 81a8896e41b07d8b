//! The periods and the tails of random small functions, against brute force.

use std::collections::HashMap;

use super::read;
use crate::{Analyzer, Generator, Stream};

/// The state's tail and period, and the output's period, by remembering every state.
fn brute_force(generator: &Generator) -> [u64; 3] {
    let (mut calls, mut seen, mut outputs) = (
        generator.routine().unwrap().calls(),
        HashMap::new(),
        Vec::new(),
    );
    let tail = loop {
        if let Some(first) = seen.insert(calls.state(), outputs.len()) {
            break first;
        }
        outputs.push(calls.next().unwrap());
    };
    let cycle = &outputs[tail..];
    let repeats = |shift: &usize| {
        cycle.len().is_multiple_of(*shift)
            && cycle
                .iter()
                .zip(&cycle[*shift..])
                .all(|(one, two)| one == two)
    };
    [tail, cycle.len(), (1..).find(repeats).unwrap()].map(|count| count as u64)
}

fn function(random: &mut fastrand::Rng) -> String {
    let (a, c, seed) = (
        random.u32(5..900),
        random.u32(..3) * random.u32(..500),
        random.i32(-40..5000),
    );
    let (m, k, n) = (
        *random
            .choice(&[1 << 10, 1 << 12, 997, 4093, 6075, 1000])
            .unwrap(),
        random.u32(..9),
        random.u32(2..40),
    );
    let update = match random.u32(..9) {
        0 => format!("s = (unsigned short)(s * {a}u + {c});"),
        1 => format!("s = (short)(s * {a} + {c}) % {m};"),
        2 => format!("s = (s * {a} + {c}) % {m}; s = (s * {a} + {c}) % {m};"),
        3 => format!("s = {a} * (s & 31) + (s >> 5);"),
        4 => format!("s = (s * {a} + {c}) % {m}; t = t * 5 % 23;"),
        5 => format!("int u = (s * {a} + t * {n}) % 61; t = s; s = u;"),
        6 => format!("s = (s * {a} + {c}) & 4095;"),
        _ => format!("s = (s * {a} + {c}) % {m};"),
    };
    let value = if update.contains("t * 5") {
        "(s - t)"
    } else {
        "s"
    };
    let (kind, output) = match random.u32(..9) {
        0 => ("int", format!("{value} % {n}")),
        1 => ("int", format!("({value} >> {k}) & 15")),
        2 => ("int", format!("{value} / {n} % 8")),
        3 => ("double", format!("({value} & 1023) / 1024.0")),
        4 => ("int", format!("{value} ^ {value} >> {k}")),
        5 => ("int", format!("(unsigned char)({value} * {n})")),
        6 => ("int", format!("{value} * {n} / {m}")),
        7 => ("int", format!("{value} % 4 < 2 ? {n} : {value} & 2")),
        _ => ("int", value.to_owned()),
    };
    format!("int s = {seed}, t = 3; {kind} next(void) {{ {update} return {output}; }}")
}

#[test]
fn periods_tails_and_skips_agree_with_brute_force() {
    let (mut random, mut linear, mut walked) = (fastrand::Rng::with_seed(18), 0, 0);
    for _ in 0..600 {
        let text = function(&mut random);
        let Ok(generator) = read("c", &text) else {
            continue;
        };
        let Some(routine) = generator
            .routine()
            .filter(|routine| routine.output.is_some())
        else {
            continue;
        };
        *if routine.model.is_some() {
            &mut linear
        } else {
            &mut walked
        } += 1;
        let period = Analyzer::new().period(&generator).unwrap();
        let found = [
            period.tail.map(Into::into),
            period.state_length,
            period.length,
        ]
        .map(|count| count.map(|count| u64::try_from(count).unwrap()));
        assert_eq!(found, brute_force(&generator).map(Some), "{text}");
        let (skip, mut stream) = (random.usize(..3000), Stream::new(&generator));
        stream.next_integer();
        stream.skip(skip).unwrap();
        assert_eq!(
            stream.returned().unwrap().next(),
            routine.calls().nth(skip + 1),
            "{text}"
        );
    }
    assert!(linear > 350 && walked > 20, "{linear} {walked}");
}

#[test]
fn a_masked_state_has_a_tail_only_if_the_state_under_the_mask_has() {
    for (seed, tail) in [(9, 0), (70_000, 1)] {
        let text = format!(
            "int s = {seed}; int next(void) {{ s ^= 1234; s = 75 * s % 65537; int r = s; s ^= 1234; return r; }}"
        );
        let period = Analyzer::new().period(&read("c", &text).unwrap()).unwrap();
        assert_eq!(
            (period.length, period.tail),
            (Some(65_536u32.into()), Some(tail))
        );
    }
}

#[test]
fn a_call_of_several_steps_is_rated_as_the_caller_sees_it() {
    let twice = |m: u32, a: u32, value: &str| {
        let text = format!(
            "long s = 1; long f(void) {{ long t = s * {a} % {m}; s = t * {a} % {m}; return {value}; }}"
        );
        read("c", &text).unwrap()
    };
    assert_eq!(
        twice(2_147_483_647, 48_271, "s").to_string(),
        "lcg(a=182605794, m=2^31-1)"
    );
    let joined = twice(101, 51, "t * 101 + s");
    assert!(joined.hides_lattice() && joined.to_string() == "lcg(a=51, m=101)");
    let cycles = Analyzer::new().period(&joined).unwrap().cycles.unwrap();
    let cycles = Vec::from_iter(
        cycles
            .iter()
            .map(|each| format!("{} of {}", each.count, each.length)),
    );
    assert_eq!(cycles, ["1 of 1", "2 of 50"]);
}
