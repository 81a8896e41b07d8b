//! The findings about code, and their fixes.
#![cfg(feature = "report")]

use super::read;
use crate::{Analyzer, Finding, Verdict};

fn finding(language: &str, text: &str, kind: &str) -> (Option<Verdict>, Option<Finding>) {
    let analysis = Analyzer::new()
        .analyze(&read(language, text).expect(text))
        .unwrap();
    (
        analysis.verdict,
        analysis
            .findings()
            .into_iter()
            .find(|finding| finding.kind == kind),
    )
}

#[test]
fn a_fix_is_the_users_own_line_and_removes_the_finding() {
    for (language, text, kind, line) in [
        (
            "c",
            "unsigned s = 1;\nunsigned r(void) {\n    s = s * 470001 % 999563;\n    return s;\n}",
            "overflow",
            "s = ((unsigned long long)s * 470001u) % 999563u;",
        ),
        (
            "javascript",
            "let x = 1;\nfunction r() {\n  x = (x * 1103515245 + 12345) % 2147483648;\n  return x;\n}",
            "overflow",
            "x = (Math.imul(x, 1103515245) + 12345) & 0x7fffffff;",
        ),
        (
            "go",
            "var x uint16 = 1\nfunc r() uint16 {\n x = x * 26981 % 65521\n return x\n}",
            "overflow",
            "x = uint16((uint64(x)*26981) % 65521)",
        ),
        (
            "python",
            "x = 1\ndef r():\n    global x; x = (x * 69069 + 1) % 2^32\n    return x",
            "unintended-constant",
            "global x; x = (x * 69069 + 1) % 4294967296",
        ),
        (
            "java",
            "long z = 1;\nlong r() {\n z = (z * 0x5DEECE66DL + 11) & ((1 << 48) - 1);\n return z; }",
            "unintended-constant",
            "z = (z * 0x5DEECE66DL + 11) & 281474976710655L;",
        ),
        (
            "c",
            "unsigned s = 1;\nint r(void) { s = s * 1664525 + 1013904223;\n return s % 6 + 1; }",
            "low-bits",
            "return (s >> 17) % 6 + 1; }",
        ),
    ] {
        let (verdict, found) = finding(language, text, kind);
        assert_eq!(
            (verdict, found.and_then(|found| found.fix)),
            (
                Some(Verdict::Fail),
                Some(format!("replace line 3 by `{line}`"))
            ),
            "{text}"
        );
        let mut lines = Vec::from_iter(text.lines());
        let indented = format!("    {line}");
        lines[2] = &indented;
        assert_eq!(
            finding(language, &lines.join("\n"), kind)
                .1
                .filter(|found| found.severity == crate::Severity::Failure),
            None,
            "{line}"
        );
    }
}

#[test]
fn what_does_no_harm_is_no_finding() {
    for (language, text, kind) in [
        (
            "java",
            "long s; int r() { s = (s * 0x915F77F5 + 1) & 0xFFFFFFFFL; return (int) (s >>> 16); }",
            "unintended-constant",
        ),
        (
            "java",
            "int s; int r() { s = (s * 69069 + 1) & ((1 << 31) - 1); return s; }",
            "unintended-constant",
        ),
        (
            "c",
            "unsigned s; float r(void) { s = s * 69069 + 1; return s / 4294967295.0f; }",
            "unintended-constant",
        ),
        (
            "c",
            "unsigned s; float r(void) { s = s * 69069 + 1; return (s & 0xffffff) / 16777216.0f; }",
            "low-bits",
        ),
        (
            "c",
            "unsigned s; double r(void) { s = s * 69069 + 1; return s / 2147483648.0 - 1; }",
            "negative-output",
        ),
        (
            "c",
            "int s; int r(void) { s = s * 69069 + 1; return s; }",
            "negative-output",
        ),
        (
            "c",
            "unsigned long s; int r(void) { s = s * 1103515245 + 12345; return s / 65536 % 32768; }",
            "other-reading",
        ),
    ] {
        assert_eq!(finding(language, text, kind).1, None, "{text}");
    }
}

#[test]
fn another_platform_is_a_warning() {
    for (language, text, words) in [
        (
            "c",
            "unsigned long s; unsigned long r(void) { return s = s * 69069 + 1; }",
            "`long` has 32 bits",
        ),
        (
            "c",
            "unsigned s;\nunsigned r(void) {\n#ifdef OLD\n s = s * 69069 + 1;\n#else\n s = s * 1664525 + 1;\n#endif\n return s; }",
            "`#ifdef OLD` holds",
        ),
        (
            "rust",
            "fn r(s: &mut u32) -> u32 { *s = *s * 1664525 + 1013904223; *s }",
            "debug build this panics",
        ),
        (
            "c",
            "int m = 7875, s;\nvoid widen(int to) { m = to; }\nint r(void) { return s = (421 * s + 1663) % m; }",
            "`m`",
        ),
        (
            "",
            "seed = (seed * 1103515245 + 12345) & 0x7fffffff",
            "In JavaScript this repeats after 10466 values",
        ),
    ] {
        assert!(
            finding(language, text, "other-reading")
                .1
                .is_some_and(|found| found.claim.contains(words)),
            "{text}"
        );
    }
}

/// A function in C with the update of ranqd1.
fn quick(state: &str, kind: &str, value: &str) -> String {
    format!(
        "{state} s = 1;\n{kind} r(void) {{\n s = s * 1664525 + 1013904223;\n return {value};\n}}"
    )
}

#[test]
fn a_fault_of_the_returned_value_is_told_as_what_it_is() {
    let (fail, good) = (Some(Verdict::Fail), Some(Verdict::Good));
    for (text, kind, verdict, words) in [
        (
            quick("int", "int", "abs(s) % 6"),
            "low-bits",
            fail,
            "between odd and even. `abs(s) % 6` keeps",
        ),
        (
            quick("int", "int", "s < 0 ? -s % 10 : s % 10"),
            "low-bits",
            fail,
            "between odd and even. The code keeps",
        ),
        (
            quick("int", "int", "s % 2 == 0"),
            "low-bits",
            fail,
            "Two returned values take turns",
        ),
        (
            quick("unsigned", "int", "s < 9 ? 0 : s % 6"),
            "low-bits",
            fail,
            "held for 2048 calls",
        ),
        (
            quick("unsigned", "float", "(s % 1000) / 1000.0f"),
            "low-bits",
            fail,
            "scaled from an integer whose lowest bit repeats every 2",
        ),
        (
            quick("unsigned", "float", "s / 4294967295u"),
            "constant-output",
            fail,
            "`s / 4294967295u` drops the fraction",
        ),
        (
            quick("unsigned", "double", "(s >> 1) / 4294967296.0"),
            "short-range",
            good,
            "only reaches 0.5",
        ),
        (
            quick("unsigned", "double", "s / ((double)ULONG_MAX + 1)"),
            "short-range",
            good,
            "only reaches 2^-32",
        ),
        (
            quick("unsigned", "int", "s % n").replace("void", "int n"),
            "low-bits",
            good,
            "For the state x, x % 4 repeats",
        ),
        (
            quick("unsigned", "int", "s % n").replace("void", "int n"),
            "short-period",
            good,
            "The state's period is short",
        ),
        (
            quick("unsigned", "double", "s / 4294967296.0"),
            "nearby-seeds",
            good,
            "Nearby states",
        ),
    ] {
        let (earned, found) = finding("c", &text, kind);
        let message = found.map(|found| found.message()).unwrap_or_default();
        assert!(
            earned == verdict && message.contains(words),
            "{text}: {earned:?} {message}"
        );
    }
}

#[test]
fn an_output_that_repeats_the_states_reduction_is_the_state() {
    for cut in ["(unsigned)t", "(t & 0xffffffff)", "(t % 4294967296)"] {
        let text = format!(
            "unsigned long long s = 1; double r(void) {{ unsigned long long t = s * 1664525 + 1013904223; s = {cut}; return {cut} / 4294967296.0; }}"
        );
        let (verdict, found) = finding(
            "c",
            &text.replacen(
                "unsigned long long s",
                if cut.contains("unsigned") {
                    "unsigned s"
                } else {
                    "unsigned long long s"
                },
                1,
            ),
            "low-bits",
        );
        assert!(verdict == Some(Verdict::Good) && found.is_none(), "{text}");
    }
}

#[test]
fn a_sign_a_rare_event_and_centred_noise_are_no_faults() {
    for (text, kind) in [
        (
            quick("unsigned", "int", "s & 0x80000000 ? 1 : -1"),
            "low-bits",
        ),
        (
            quick("unsigned", "int", "(s >> 8) % 100003 == 0"),
            "low-bits",
        ),
        (
            quick("unsigned", "double", "(int)s / 2147483648.0"),
            "negative-output",
        ),
    ] {
        assert_eq!(finding("c", &text, kind).1, None, "{text}");
    }
}

#[test]
fn a_signed_word_with_the_right_bits_is_the_carry_generator() {
    let text =
        "int z = 362436069;\nint r() {\n z = 36969 * (z & 65535) + (z >> 16);\n return z;\n}";
    let found = finding("java", text, "overflow").1.unwrap();
    assert_eq!(
        found.claim,
        "`(z >> 16)` copies the sign bit into the carry."
    );
    assert_eq!(
        found.fix.unwrap(),
        "replace line 3 by `z = 36969 * (z & 65535) + (z >>> 16);`"
    );
    let fixed = read("java", &text.replace(">>", ">>>")).unwrap();
    assert_eq!(
        Analyzer::new().period(&fixed).unwrap().length,
        Some((36969u32 * 32768 - 1).into())
    );
    assert_eq!(
        super::returned(&fixed, 4).split(' ').next_back(),
        Some("-2100322277")
    );
}

#[test]
fn a_generator_that_is_shifted_out_adds_nothing_to_the_period() {
    let text = "unsigned z = 1234, w = 76542; int r(void) { z = 36969 * (z & 65535) + (z >> 16); w = 18000 * (w & 65535) + (w >> 16); return ((z << 16) + w) & 15; }";
    let period = Analyzer::new().period(&read("c", text).unwrap()).unwrap();
    assert_eq!(period.length, Some((18000u32 * 32768 - 1).into()));
}

#[test]
fn a_fix_deletes_no_other_statement() {
    for (update, kind) in [
        ("s = s * 421 % 65521; if (s == 77) s = 1;", "overflow"),
        ("s = s * 421 + 1663; show(s++);", "period-not-maximal"),
        ("s = s * 421; count++; s = s % 65519;", "overflow"),
    ] {
        let state = if update.contains("77") {
            "unsigned"
        } else {
            "unsigned short"
        };
        let text = format!("{state} s = 1; int count;\nint r(void) {{\n {update}\n return s;\n}}");
        let fix = finding("c", &text, kind)
            .1
            .expect(update)
            .fix
            .unwrap_or_default();
        assert!(!fix.contains("line"), "{update}: {fix}");
    }
}

#[test]
fn a_fix_keeps_what_surrounds_the_update() {
    for (language, text, kind, words) in [
        (
            "typescript",
            "let s = 7;\nconst r = () => ((s = (s * 1103515245 + 12345) & 0x7fffffff) / 0x7fffffff);",
            "overflow",
            "`const r = () => ((s = (Math.imul(s, 1103515245) + 12345) & 0x7fffffff) / 0x7fffffff);`",
        ),
        (
            "c",
            "unsigned long long s = 1;\nint r(void) { return ((s = s * 214013L + 2531011L) >> 16) & 0xfff; }",
            "failing-dimension",
            "m=2^28, seed=1, bits=16..27)` keeps the period",
        ),
    ] {
        let fix = finding(language, text, kind)
            .1
            .and_then(|found| found.fix)
            .unwrap_or_default();
        assert!(
            fix.starts_with("replace line 2") && fix.contains(words),
            "{fix}"
        );
    }
}

#[test]
fn an_unsigned_shift_by_nothing_is_proved() {
    let text = "let s = 1; function r() { s = (Math.imul(1664525, s) + 1013904223) >>> 0; return s / 2 ** 32; }";
    assert!(
        !read("javascript", text)
            .unwrap()
            .reading()
            .unwrap()
            .is_sampled
    );
}

#[test]
fn the_lattice_is_the_outputs_only_if_the_state_is_scaled() {
    let update = "int t = 16807 * (s % 127773) - 2836 * (s / 127773); if (t > 0) s = t; else s = t + 2147483647;";
    for (value, hides) in [("s / 2147483647.0", false), ("s % 65536 / 65535.0", true)] {
        for state in ["int", "unsigned"] {
            let text = format!("{state} s = 1; double r(void) {{ {update} return {value}; }}");
            assert_eq!(read("c", &text).unwrap().hides_lattice(), hides, "{text}");
        }
    }
}
