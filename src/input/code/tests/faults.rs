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
