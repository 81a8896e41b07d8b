//! Bare lines and formulas.

use crate::error::Result;
use crate::generator::Notes;
use crate::input::code::is_code;
use crate::input::generator::Setting;
use crate::{Analyzer, Generator};

/// "a c m type", with a and c as they are written, and `-` if the line states no type.
fn reading(text: &str, notes: &mut Notes) -> Result<String> {
    let generator = Setting::default().parse(text, notes)?;
    let part = &generator.reading().expect(text).as_read.spelled[0];
    let m = match part.m.magnitude().count_ones() {
        1 if part.m.bits() > 5 => format!("2^{}", part.m.bits() - 1),
        _ => part.m.to_string(),
    };
    let word = generator
        .provenance
        .arithmetic
        .map_or("-".to_owned(), |word| word.to_string());
    Ok(format!("{} {} {m} {word}", part.a(), part.c))
}

fn assert_read(expected: &str, texts: &[&str]) {
    let read = |text: &&str| {
        (
            text.to_string(),
            reading(text, &mut Notes::new()).map_err(|error| error.to_string()),
        )
    };
    let wrong = Vec::from_iter(
        texts
            .iter()
            .map(read)
            .filter(|(_, found)| found.as_deref() != Ok(expected)),
    );
    assert_eq!(wrong, [], "{expected}");
}

#[test]
fn every_language_writes_the_same_generator() {
    assert_read(
        "5 3 16 -",
        &[
            "x = (5 * x + 3) % 16;",
            "this.s = (5 * this.s + 3) & 0xf // keep four bits",
            "this.#s = 15 & (this.#s * 5 + 3); // 4 bits",
            "self._x = (3 + self._x * 5) % 2**4  # step",
            "rng->s[0] = rng->s[0] * 5 + 3 & (1 << 4) - 1;",
            "*p = (5 * *p + 3) % 16",
            "(*p) = ((*p) * 5 + 3) % 16",
            "return (seed * 5 + 3) % 16;",
            "let next = (n * 5n + 3n) % 16n",
            "n = BigInt.asUintN(4, n * 5n + 3n)",
            "$x = (5 * $x + 3) % 16;",
            "x := (x * 5 + 3) mod 16; { step }",
            "x := (x * $05 + 3) and $F;",
            "ix = MOD(5_8*ix+3,16) ! step",
            "x <- (5 * x + 3) %% 16",
            "x(i+1) = mod(5*x(i) + 3, 16); % step",
            "local x = (5 * x + 3) % 16 -- step",
            "x = x.wrapping_mul(5)\n    .wrapping_add(3) % 16;",
            "x = x.multiply(BigInteger.valueOf(5)).add(3).mod(16)",
            "x = ((x << 2) + x + 3) & 15",
            "x *= 5; x += 3; x %= 16; return x;",
            "x = 5 * x + 3\nx &= 15",
            "a = 5; c = 3; m = 16; x = (a * x + c) % m",
            "x = ((5 * x + 3) % 16 + 16) % 16",
            "x = (5 * x % 32 + 3) % 16",
            "x = (5 * x + 3) % 16 & 0xff",
            "X_{n+1} = (5 X_n + 3) mod 16",
            "Xn+1 = (5Xn + 3) mod 16",
            "x_n ≡ 5x_{n-1} + 3 (mod 16).",
            "xₙ₊₁ = 5·xₙ + 3 mod 2⁴",
            r"$X_{i+1} \equiv 5\,X_i + 3 \pmod{2^4}$",
            r"z_{n+1} &= \left(5z_{n} + 3\right) \bmod 16",
            "u = (5u + 3) mod 16",
            "z(n) = [5z(n − 1) + 3] mod 16",
            "f(x) = 5x + 3 mod 16",
            "5x + 3 mod 16",
        ],
    );
    assert_read(
        "16807 0 2147483647 -",
        &[
            "x(n) = 7^5 x(n-1) mod (2^31 - 1)",
            "x ← 16,807 x mod 2^31 − 1",
            "x = x * 16807 % 2147483647",
            "return (x = (x * 16807) % 2147483647);",
            "x = Number(BigInt(x) * 16807n % 2147483647n)",
            "x = (unsigned __int128)x * 16807 % 0x7fffffff",
            // The cast comes too late to say how wide the product is.
            "x = (uint64_t)(x * 16807) % 0x7fffffff",
        ],
    );
    assert_read(
        "25214903917 11 2^48 -",
        &["x = (x * 0x5DEECE66DL + 0xBL) & ((1L << 48) - 1)"],
    );
    assert_read(
        "5 3 16 u64",
        &["static unsigned long next = (next * 5UL + 3) % 16; /* the step */"],
    );
    assert_read(
        "16807 0 2147483647 i64",
        &["s = (int)((long)s * 16807 % Integer.MAX_VALUE);"],
    );
    assert_read("21 -3 2^8 -", &["x = mod(21*x-3,256)"]);
}

#[test]
fn a_type_counts_only_where_it_fixes_the_arithmetic() {
    assert_read(
        "69069 1 2^32 u32",
        &[
            "uint32_t x = x * 69069 + 1;",
            "x = (uint32_t)(x * 69069ULL + 1);",
            "x = static_cast<std::uint32_t>(x * 69069 + 1)",
            "self.0 = self.0.wrapping_mul(69069u32).wrapping_add(1);",
            "let x: u32 = x.wrapping_mul(69069).wrapping_add(1);",
            "x = (x as u64 * 69069 + 1) as u32",
            "var x uint32 = x*69069 + 1",
            "x = np.uint32(x * 69069 + 1)",
            "s = Math.imul(s, 69069) + 1 >>> 0",
        ],
    );
    assert_read(
        "69069 1 2^32 i32",
        &["s = (Math.imul(69069, s) + 1) | 0", "int s = s * 69069 + 1"],
    );
    assert_read("69069 1 2^64 u64", &["unsigned long r = r * 69069 + 1;"]);
    for text in [
        "r = r * 69069u + 1u;",
        "r = (uint64_t)r * 69069 + 1;",
        "r = r.wrapping_mul(69069).wrapping_add(1)",
        "r = int(r * 69069 + 1)",
    ] {
        let error = reading(text, &mut Notes::new()).expect_err(text);
        assert!(error.to_string().contains("no modulus"), "{text}: {error}");
    }
    assert_read(
        "69069 1 2^32 f64",
        &[
            "s = (s * 69069 + 1) >>> 0",
            "s = s * 69069 + 1 | 0",
            "s = ~~(s * 69069 + 1)",
        ],
    );
    assert_read(
        "9301 7 233280 f64",
        &[
            "x = fmod(9301 * x + 7, 233280)",
            "double x = (x * 9301 + 7) % 233280",
            "x = (x * 9301 + 7) % 233280.0",
            "x = (float(x) * 9301 + 7) % 233280",
        ],
    );
    assert_read(
        "9301 7 233280 f32",
        &[
            "x = (x * 9301f + 7f) % 233280f;",
            "float x = (x * 9301 + 7) % 233280",
            "x = fmodf(x * 9301.0f + 7, 233280.0f)",
            "x = (x as f32 * 9301f32 + 7f32) % 233280f32",
        ],
    );
    assert_read("69069 1 2^128 -", &["s = s.wrapping_mul(69069u128) + 1"]);
    assert_read(
        "48271 0 2147483647 u64",
        &["x = (uint32_t)((uint64_t)x * 48271 % 0x7fffffff)"],
    );
    assert_read(
        "48271 0 2147483647 u32",
        &["x = (uint32_t)(x * 48271) % 0x7fffffff"],
    );
    assert_read(
        "48271 0 2147483647 i32",
        &["x = Math.imul(48271, x) % 0x7fffffff"],
    );
    assert_read(
        "48271 0 2147483647 u64",
        &["uint32_t x = x * 48271UL % 0x7fffffff"],
    );
}

#[test]
fn names_and_expressions_are_no_code() {
    for text in [
        "rndu",
        "modern",
        "lcg(a=2*3, m=2^31-1)",
        "minstd - lcg(a=5, m=16)",
        "frac(minstd + vax)",
        "minstd % 7",
        "lcg(16807, 0, 2**31-1)",
        "lcg(a=5, m=16",
        "",
    ] {
        assert!(!is_code(text), "{text}");
    }
}

#[test]
fn what_could_be_misread_is_refused_at_its_place() {
    let cases = [
        ("x = 5 * x + 3 % 16", "parentheses", "3 % 16"),
        (
            "x = x * 5 % 2**31 - 1",
            "parentheses",
            "x = x * 5 % 2**31 - 1",
        ),
        ("x <- x * 5 %% 16", "parentheses", "5 %% 16"),
        ("x := 5 * x + 3 mod 16", "parentheses", "5 * x + 3 mod 16"),
        ("x := x*5 + 3&15", "parentheses", "x*5 + 3&15"),
        ("x = x*5 + 3&15", "parentheses", "x*5 + 3&15"),
        ("x = x &* 5 &+ 3 & 15", "parentheses", "x &* 5 &+ 3 & 15"),
        (
            "y = 5 * x + 3 `mod` 16",
            "parentheses",
            "5 * x + 3 `mod` 16",
        ),
        ("x = 5x mod 16 + 3", "parentheses", "+"),
        (
            "x = (5 * x % 17 + 3) % 16",
            "not one LCG",
            "(5 * x % 17 + 3) % 16",
        ),
        ("x = (x * x + 1) % 97", "linear", "x * x"),
        ("x = (x ^ 5) % 97", "xor", "(x ^ 5)"),
        ("x = (5 * x + 1 ^ 0x55) & 255", "xor", "(5 * x + 1 ^ 0x55)"),
        ("x ^= x << 13", "xorshift", "x ^= x << 13"),
        ("x = (5 * x | 1) % 16", "an or", "(5 * x | 1)"),
        ("x = a(x+1) mod 16", "linear", "a(x+1)"),
        ("x = (5 * x + 3) & 0xf0", "bits=", "(5 * x + 3) & 0xf0"),
        ("x = (5 * x + 3) >> 16", "bits=", "(5 * x + 3) >> 16"),
        ("x = (5 * x + 3) // 16", "bits=", "(5 * x + 3) // 16"),
        (
            "return (x = x * 5 + 3) & 0x7fff;",
            "no modulus",
            "x * 5 + 3",
        ),
        ("x = x * 5 + 3; r = x % 100", "no modulus", "x * 5 + 3"),
        ("x = x * 5 + 3; return x % 100;", "no modulus", "x * 5 + 3"),
        ("x(n) = 5 x(n-2) mod 7", "mrg(", "x(n-2)"),
        ("x_n = x_{n-1} + x_{n-2} mod 7", "mrg(", "x_{n-2}"),
        ("Xn+2 = 5Xn mod 7", "mrg(", "Xn"),
        ("Zi = (5Zi-1 + 3) mod 16", "subscript", "Zi"),
        ("x = (a * x + c) % m", "`a`, `c`, `m`", "a"),
        ("$x = ($a * $x + 1) % 16;", "`$a`", "$a"),
        ("X_{n+1} = aX_n mod 16", "value for `a`", "a"),
        ("Xn+1 = aXn mod 16", "value for `a`", "a"),
        ("x = (x * 0540 + 1) % 4096", "octal", "0540"),
        (
            "x = x * 5 % RAND_MAX",
            "no value for `RAND_MAX`",
            "RAND_MAX",
        ),
        ("x = x * 5 % 1", "not one LCG", "x * 5 % 1"),
        ("x = (x * 5 % 16;", "never closed", "("),
        ("seed = 42", "state is missing", "seed = 42"),
    ];
    let wrong = cases.into_iter().filter_map(|(text, cause, place)| {
        let error = reading(text, &mut Notes::new()).expect_err(text);
        let found = &text[error.span().unwrap()];
        (!error.to_string().contains(cause) || found != place).then_some((
            text,
            found,
            error.to_string(),
        ))
    });
    assert_eq!(Vec::from_iter(wrong), []);
}

#[test]
fn a_reading_that_languages_differ_on_gets_a_note() {
    for (text, words) in [
        ("x = (x * 5 - 3) % 17", "sign"),
        ("x = x.wrapping_mul(5) % 17", "the option `arithmetic`"),
        ("x = 7^5 * x % 17", "xor"),
        ("x = 5x mod 2^31 - 1", "`2^31 - 1`"),
        ("x = 5 * x % 17 // scale", "division"),
    ] {
        let mut notes = Notes::new();
        Setting::default().parse(text, &mut notes).unwrap();
        notes.retain(|note| !note.contains("reduced"));
        assert!(
            matches!(&notes[..], [note] if note.contains(words)),
            "{text}: {notes:?}"
        );
    }
}

fn run_in(text: &str, arithmetic: &str) -> Result<Generator> {
    let given = arithmetic.parse().into_iter();
    given
        .fold(Setting::default(), Setting::with_arithmetic)
        .parse(text, &mut Notes::new())
}

/// The periods and tails are those of Node.js, Java and GCC, from the default seed.
#[test]
fn a_line_runs_as_its_language_does() {
    for (text, arithmetic, expected) in [
        ("x = (x * 1103515245 + 12345) >>> 0", "", [6063, 1262]),
        ("x = (x * 1103515245 + 12345) | 0", "", [1365, 2420]),
        ("x = (x * 22695477 + 1) & 0xffffffff", "f64", [39323, 29497]),
        ("x = (x * 3000001 + 1) | 0", "f64", [1 << 32, 0]),
        (
            "x = (x * 1103515245 - 12345) % 2147483648",
            "f64",
            [10466, 5939],
        ),
        (
            "x = (Math.imul(x, 1103515245) + 12345) & 0x7fffffff",
            "f64",
            [1 << 31, 0],
        ),
        (
            "x = Number(BigInt(x) * 950706376n % 2147483647n)",
            "f64",
            [(1 << 31) - 2, 0],
        ),
        ("x = (x * 9301f + 49297f) % 233280f;", "", [36, 0]),
        (
            "x = Math.floorMod(x * 96199 + 7, 154439)",
            "i32",
            [163, 395],
        ),
        (
            "x = ((x * 96199 + 7) % 154439 + 154439) % 154439",
            "i32",
            [163, 395],
        ),
    ] {
        let generator = run_in(text, arithmetic).unwrap();
        let shown: Generator = generator.to_string().parse().unwrap();
        assert_eq!(shown.family, generator.family, "{text}");
        let period = Analyzer::new().period(&generator).unwrap();
        let found = [
            period.length.unwrap().try_into().unwrap(),
            period.tail.unwrap(),
        ];
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn a_type_is_not_applied_to_steps_that_the_line_does_not_take() {
    for (text, arithmetic, cause) in [
        (
            "x = (x * 0x5DEECE66D + 11) & 0xFFFFFFFFFFFF",
            "f64",
            "only 32 bits",
        ),
        (
            "x = (x * 1103515245 % 2**31 + 12345) % 2**31",
            "f64",
            "other steps",
        ),
        ("x = (x + 1) * 1103515245 % 2**31", "f64", "other steps"),
        (
            "x = (x * 16807 % 2147483647 + 2147483647) % 2147483647",
            "i32",
            "other steps",
        ),
        (
            "x = (x * 16807 % 2147483647) & 0x7fffffff",
            "i32",
            "other steps",
        ),
        ("x = Number(BigInt(x) * 5n % (1n << 64n))", "", "no modulus"),
    ] {
        let error = run_in(text, arithmetic).expect_err(text);
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
}

/// The values are those of Node.js and GCC.
#[test]
fn a_line_that_no_expression_stands_for_is_run_as_it_is_written() {
    for (text, seed, position, expected) in [
        ("x = ((x * 69069 + 1) | 0) % 65536", "0", 3, "-51252"),
        (
            "uint32_t x = (x * 1103515245 % 1000003 + 1000000) % 1000003;",
            "6",
            309,
            "875953",
        ),
    ] {
        let generator = Setting::default()
            .with_seed(seed)
            .parse(text, &mut Notes::new())
            .unwrap();
        let mut calls = generator.routine().expect(text).calls();
        (0..=position).for_each(|_| calls.advance());
        assert_eq!(calls.state()[0].to_string(), expected, "{text}");
    }
}
