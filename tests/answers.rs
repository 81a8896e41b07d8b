//! Answers at the edges, where a confident wrong one is easy to give.
#![cfg(feature = "search")]

use std::collections::HashMap;
use std::time::Duration;

use lcgscope::empirical::Tests;
use lcgscope::report::{Format, Report};
use lcgscope::search::{Extent, Question, Rank};
use lcgscope::{
    AnalysisOptions, Analyzer, BigUint, Finding, Generator, Requirement, Section, SpectralOptions,
    Standing,
};

fn analyzer() -> Analyzer {
    Analyzer::new().with_timeout(Duration::MAX)
}

fn parsed(text: &str) -> Generator {
    text.parse().unwrap()
}

fn finding(text: &str, kind: &str) -> Option<Finding> {
    let findings = analyzer().analyze(&parsed(text)).unwrap().findings();
    findings.into_iter().find(|finding| finding.kind == kind)
}

/// The report's words, with its lines joined.
fn words(report: &impl Report) -> String {
    let text = report.render(Format::Text).unwrap();
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn a_fix_in_a_narrow_type_says_why_the_wrap_is_harmless() {
    for (text, ending) in [
        (
            "lcg(a=0x915f77f5, c=1, m=2^32)",
            "32 bits, where the wrap is the modulus.",
        ),
        ("ansi-c", "32 bits, whose wrap drops only multiples of m."),
        ("drand48", "64 bits, whose wrap drops only multiples of m."),
        ("minstd", "in unsigned 64 bits."),
    ] {
        let fix = finding(text, "width").unwrap().fix.unwrap();
        assert!(fix.ends_with(ending), "{text}: {fix}");
    }
}

#[test]
fn a_recurrence_of_ones_is_named_once_whatever_its_modulus() {
    for text in ["gfsr(p=5, q=2)", "mrg(a2=1, a5=1, m=2)", "gfsr(p=98, q=27)"] {
        assert!(finding(text, "short-relation").is_some(), "{text}");
    }
    for text in ["gfsr(p=31, q=3)", "mrg32k3a"] {
        assert_eq!(finding(text, "short-relation"), None, "{text}");
    }
}

#[test]
fn a_remainder_that_keeps_its_sign_has_the_period_of_its_run() {
    let cases = [3, 7, 9, 12, 16].into_iter().flat_map(|m| {
        let operands = (-7..8).flat_map(|a| [-2, 0, 1].map(|c| (a, c)));
        operands.flat_map(move |(a, c)| [-20, -3, -1, 0, 2].map(|seed| [a, c, m, seed]))
    });
    for [a, c, m, seed] in cases {
        let (mut x, mut seen): (i64, _) = (seed, HashMap::new());
        while !seen.contains_key(&x) {
            seen.insert(x, seen.len() as u64);
            x = (a * x + c) % m;
        }
        let text =
            format!("lcg(a={a}, c={c}, m={m}, seed={seed}, arithmetic=f64, remainder=truncated)");
        let period = analyzer().period(&parsed(&text)).unwrap();
        assert_eq!(
            period.length,
            Some((seen.len() as u64 - seen[&x]).into()),
            "{text}"
        );
        if period.departs_at.is_some() {
            assert_eq!(period.tail, Some(seen[&x]), "{text}");
        }
    }
    // These are far too long to walk. 9 is a square, so its order is odd.
    for (text, length) in [
        (
            "lcg(a=48271, m=2^31-1, seed=-7, arithmetic=f64)",
            2_147_483_646u64,
        ),
        ("lcg(a=-9, m=2^31-1, arithmetic=i64)", 715_827_882),
    ] {
        assert_eq!(
            Analyzer::new().period(&parsed(text)).unwrap().length,
            Some(length.into())
        );
    }
}

#[test]
fn a_sum_of_carry_generators_has_the_period_of_its_joint_state() {
    let period = |text| analyzer().period(&parsed(text)).unwrap();
    let small = period("mwc(a=6, b=10) + mwc(a=3, b=10)");
    assert_eq!(small.state_length, Some(812u32.into()));
    // Marsaglia's pair: each modulus ab − 1 is a safe prime, and b is a square.
    let half = |a: u64| BigUint::from(a * (1 << 15) - 1);
    let pair = period("mwc(a=36969, b=2^16) + mwc(a=18000, b=2^16)");
    assert_eq!(pair.length, Some(half(36969) * half(18000)));
    assert_eq!(
        period("mwc(a=6, b=10) - mwc(a=6, b=10)").length,
        Some(1u32.into())
    );
}

#[test]
fn a_prime_without_a_proof_is_called_probable() {
    let unreachable = |m: &str| {
        let generator = parsed(&format!("lcg(a=-1, m={m})"));
        words(&analyzer().distance(&generator, [1], [2]).unwrap())
    };
    assert!(unreachable("2^31-1").contains("modulo the prime 2^31-1"));
    assert!(unreachable("10^200+357").contains("modulo the probable prime"));
    let search = |template| {
        let question = Question::template(template)
            .unwrap()
            .with_extent(Extent::Exhaustive);
        words(&analyzer().search(question).unwrap())
    };
    assert!(search("mwc(a=2..99, b=2^32)").contains("a prime modulus"));
    assert!(search("mwc(a=2..99, b=2^64)").contains("a probable prime modulus"));
}

#[test]
fn numbers_are_written_plainly() {
    for (m, time) in [
        (999_983, "1 ms"),
        (1_000_003, "1 ms"),
        (1_500_007, "1.5 ms"),
        (1_000_000_007, "1 second"),
    ] {
        let found = finding(&format!("lcg(a=1, c=1, m={m})"), "short-period").unwrap();
        assert!(
            found.claim.ends_with(&format!("used up in {time}.")),
            "{}",
            found.claim
        );
    }
    let steps = analyzer().with_steps(true);
    let text = words(
        &steps
            .analyze(&parsed("mrg(a1=2, a2=3, m=1000003)"))
            .unwrap(),
    );
    assert!(
        text.contains("f = x^2 - 2 x - 3.") && text.contains("m=1000003"),
        "{text}"
    );
}

#[test]
fn with_projections_a_search_averages_them_and_a_spectral_test_does_not() {
    let limits = [4, 16];
    let question = Question::template("lcg(a=48271..48271, m=2^31-1)").unwrap();
    let question = question.with_projections(limits).with_rank(Rank::Geometric);
    let tally = analyzer()
        .search(question.with_extent(Extent::Exhaustive))
        .unwrap();
    let winner = tally.best().next().unwrap();
    let options = AnalysisOptions::new(&[Section::Spectral])
        .with_spectral(SpectralOptions::default().with_projections([4, 16]));
    let spectral = analyzer()
        .ask(&winner.generator, &options)
        .unwrap()
        .spectral
        .unwrap();
    let mean = |scores: Vec<f64>| {
        let weighted = scores
            .iter()
            .zip(1..)
            .map(|(score, n)| score.ln() / f64::from(n));
        (weighted.sum::<f64>() / (1.0 + 1.0 / 2.0 + 1.0 / 3.0)).exp()
    };
    let successive = spectral.dimensions.iter().map(|row| row.score).collect();
    let worst = spectral
        .projections
        .unwrap()
        .worst
        .iter()
        .map(|row| row.score)
        .collect();
    assert!((spectral.geometric_score.unwrap() - mean(successive)).abs() < 1e-12);
    assert!((winner.geometric_score - mean(worst)).abs() < 1e-12);
    assert!(winner.geometric_score < spectral.geometric_score.unwrap() - 1e-3);
}

#[test]
fn a_battery_with_no_finished_test_does_not_pass() {
    let (sound, tests) = (parsed("mt19937"), Tests::default().only("mean"));
    let battery = analyzer().test(&sound, &tests).unwrap();
    assert!(battery.passes() && battery.is_complete());
    let hurried = Analyzer::new().with_timeout(Duration::ZERO);
    let battery = hurried.test(&sound, &tests).unwrap();
    assert!(!battery.passes() && !battery.is_complete());
}

#[test]
fn a_requirement_that_was_not_asked_about_is_undecided() {
    let standing = |generator, requirement: &str, is_ready| {
        let requirement: Requirement = requirement.parse().unwrap();
        let mut options = AnalysisOptions::new(&[Section::Correlation]);
        if is_ready {
            options = options.ready_for(&requirement);
        }
        requirement.check(&analyzer().ask(&parsed(generator), &options).unwrap())
    };
    for requirement in ["full-period", "primitive-root", "score>=0.1", "pass"] {
        assert_eq!(standing("minstd", requirement, false), Standing::Undecided);
        assert_eq!(standing("minstd", requirement, true), Standing::Holds);
    }
    assert!(matches!(
        standing("randu", "pass", true),
        Standing::Fails(_)
    ));
}
