//! Text at and past the limits, and text that is not code at all.

use super::read;
use crate::{ErrorKind, Language};

const UPDATE: &str = "(75 * s + 74) % 65537";

#[test]
fn nesting_is_read_up_to_the_limit_and_refused_past_it() {
    let nested = |depth: usize| {
        format!(
            "int s; int r(void) {{ return s = {}{UPDATE}{}; }}",
            "(".repeat(depth),
            ")".repeat(depth)
        )
    };
    assert!(read("c", &nested(298)).is_ok());
    assert_eq!(
        read("c", &nested(299)).unwrap_err().kind(),
        ErrorKind::Limit
    );
    let blocks = format!(
        "int s; int r(void) {}s = {UPDATE};{}",
        "{".repeat(299),
        "}".repeat(299)
    );
    assert!(read("c", &blocks).is_ok());
    assert_eq!(
        read("c", &" ".repeat((1 << 24) + 1)).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn text_that_grows_or_never_ends_is_refused() {
    let doubling = String::from_iter(
        (1..60).map(|level| format!("#define M{level} (M{0} + M{0})\n", level - 1)),
    );
    let calling = String::from_iter((1..60).map(|level| {
        format!(
            "void f{level}(void) {{ f{0}(); f{0}(); s ^= 1; }}\n",
            level - 1
        )
    }));
    for (language, text) in [
        ("c", format!("{doubling}int s; int r(void) {{ return s = s * M59 % 7; }}")),
        ("c", format!("int s; void f0(void) {{ s ^= s * 3; }}\n{calling}")),
        ("c", "int s; int r(void) { while (1) s = s * s; return r() * 3; }".to_owned()),
        ("c", format!("int s; int r(void) {{ return s = {}s * s; }}", "- ".repeat(100_000))),
        ("c", format!("int s; int r(void) {{ return s = s * s{}; }}", " + s".repeat(100_000))),
        ("c", format!("int s; int r(void) {{ {} s *= s; }}", "if (s) return 1; else ".repeat(20_000))),
        ("python", "s = 3\ndef r():\n    global s\n    for i in range(60):\n        s = s * s\n    return s << 10**30".to_owned()),
        ("python", "s = 3\ndef r():\n    global s\n    s = s * 9**9**9 % 7\n    return s".to_owned()),
    ] {
        assert!(read(language, &text).is_err(), "{}", &text[..60]);
    }
}

#[test]
fn damaged_code_never_panics_and_every_error_has_a_place_in_it() {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/code")).unwrap();
    let mut paths = Vec::from_iter(folder.map(|entry| entry.unwrap().path()));
    paths.sort();
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(7), 0);
    for path in paths.iter().cycle().take(4000) {
        let mut letters = Vec::from_iter(std::fs::read_to_string(path).unwrap().chars());
        for _ in 0..random.usize(1..4) {
            let (at, from) = (random.usize(..letters.len()), random.usize(..letters.len()));
            match random.u8(..4) {
                0 => drop(
                    letters.drain(
                        at..letters
                            .len()
                            .min(at + 6)
                            .max(at + 1)
                            .min(letters.len() - 1)
                            .max(at),
                    ),
                ),
                1 => {
                    letters[at] = random
                        .choice("(){}[]<>;,.*&-=0é\"\n#$".chars().collect::<Vec<_>>())
                        .unwrap()
                }
                2 => letters.truncate(at.max(8)),
                _ => letters.insert(at, letters[from]),
            }
        }
        let language = if random.bool() {
            Language::of_file(path)
        } else {
            Language::all().nth(random.usize(..24))
        };
        match read(
            &language
                .map(|language| language.to_string())
                .unwrap_or_default(),
            &String::from_iter(letters),
        ) {
            Ok(_) => accepted += 1,
            Err(error) => assert!(
                error
                    .place()
                    .is_none_or(|(text, span)| text.get(span.clone()).is_some())
            ),
        }
    }
    assert!(accepted > 400, "{accepted}");
}
