mod brute_force;
mod model;

use super::*;
use crate::theory::analysis::Analysis;
use crate::theory::questions::{Questions, Section};
use crate::theory::verdict::Verdict;
use crate::{Analyzer, Lcg};

fn analysis(generator: &Generator) -> Analysis {
    Analyzer::new()
        .with_timeout(std::time::Duration::from_secs(600))
        .ask(generator, &Questions::new(&[Section::Verdict]))
        .unwrap()
}

fn facts(text: &str) -> Vec<Fact> {
    analysis(&text.parse().unwrap())
        .observations
        .into_iter()
        .map(|finding| finding.fact)
        .collect()
}

fn fix(text: &str) -> Option<Lcg> {
    let findings = analysis(&text.parse().unwrap()).observations;
    findings.into_iter().find_map(|finding| match finding.fix? {
        Fix::Found(found) => Some(found.lcg),
        _ => None,
    })
}

#[test]
fn each_verdict_has_its_example() {
    let examples = [
        ("randu", Some(Verdict::Fail)),
        ("minstd", Some(Verdict::Pass)),
        ("minstd2", Some(Verdict::Good)),
        ("steele-vigna-64", Some(Verdict::Excellent)),
        ("minstd(seed=0)", Some(Verdict::Fail)),
        ("lcg(a=48271, c=1, m=2^31-1)", Some(Verdict::Pass)),
        ("kaplan-additive", Some(Verdict::Fail)),
        ("rcarry", None),
        ("randu - lcg(a=925613, m=1048343)", None),
        ("frac(transputer)", Some(Verdict::Fail)),
        ("lewis-payne", None),
        ("mt19937", None),
        ("mrg(a2=1, a100=1, m=2)", Some(Verdict::Fail)),
    ];
    for (text, verdict) in examples {
        assert_eq!(analysis(&text.parse().unwrap()).verdict, verdict, "{text}");
    }
}

#[test]
fn every_fix_is_maximal_and_good() {
    let faulty = [
        "randu",
        "lcg(a=3, c=2, m=2^64)",
        "lcg(a=2, m=2^31-1)",
        "lcg(a=16807, c=1, m=2^31-1)",
        "lcg(a=7, c=5, m=10^10)",
        "lcg(a=0, m=2^32)",
        "lcg(a=1, c=1, m=251)",
        "minstd2(seed=0)",
        "lcg(a=3, c=1, m=2^512)",
        "lcg(a=1103515245, c=12345, m=2^31, bits=0..7)",
        "lcg(a=214015, c=2531011, m=2^32, bits=16..30)",
    ];
    for text in faulty {
        assert!(
            analysis(&fix(text).expect(text).into()).verdict >= Some(Verdict::Good),
            "{text}"
        );
    }
}

#[test]
fn a_fix_changes_only_what_it_must() {
    assert_eq!(
        fix("lcg(a=0xd1342543de82ef95, c=10, m=2^64)"),
        Lcg::new(0xd134_2543_de82_ef95u64, 11, 1u128 << 64).ok()
    );
}

#[test]
fn a_fix_can_be_copied_whole() {
    let findings = analysis(&"lcg(a=3, c=3^200, m=2^400)".parse().unwrap()).findings();
    let replacement = findings[0].replacement.as_ref().unwrap().to_string();
    assert!(replacement.len() > 100 && findings[0].fix.as_ref().unwrap().contains(&replacement));
}

#[test]
fn a_modulus_that_allows_no_longer_period_is_replaced() {
    assert_eq!(
        fix("lcg(a=6364136223846793005, c=1, m=2^64-1)").unwrap().m,
        (1u128 << 64).into()
    );
    assert_eq!(
        fix("lcg(a=75, c=74, m=65537)").unwrap().m,
        (1u32 << 17).into()
    );
}

#[test]
fn misprints_are_told_from_other_generators() {
    let resemblance = |text| {
        facts(text).into_iter().find_map(|fact| match fact {
            Fact::Resemblance(found) => Some((
                found.name,
                found.misprint.map(|misprint| misprint.parameter),
            )),
            _ => None,
        })
    };
    let misprints = [
        ("lcg(a=16870, m=2^31-1)", "minstd", "a"),
        ("lcg(a=16807, m=2^31)", "minstd", "m"),
        (
            "lcg(a=6364136223846793005, c=1442695040888963407, m=2^64-1)",
            "mmix",
            "m",
        ),
        (
            "lcg(a=0xd1342543de82ef59, c=1, m=2^64)",
            "steele-vigna-64",
            "a",
        ),
        (
            "lcg(a=40014, m=2147483563) - lcg(a=40692, m=2147473399)",
            "ranecu",
            "m",
        ),
    ];
    for (text, name, parameter) in misprints {
        assert_eq!(
            resemblance(text),
            Some((name, Some(parameter.to_owned()))),
            "{text}"
        );
    }
    assert_eq!(
        resemblance("lcg(a=65539, m=2^31, seed=5)"),
        Some(("randu", None))
    );
    assert_eq!(
        ["lcg(a=65563, m=2^31)", "lcg(a=69069, c=3, m=2^32)", "randu"].map(resemblance),
        [None, None, None]
    );
}

#[test]
fn practical_faults_are_found() {
    let remainder = |divisor, period: u32| {
        Fact::ShortRemainder(ShortRemainder {
            divisor,
            period: period.into(),
            has_tail: false,
        })
    };
    let small = SmallSeeds {
        last: 1277u32.into(),
        prime: Some(7),
    };
    let expected = [
        ("ansi-c", remainder(4, 4)),
        ("lcg(a=21, c=1, m=2*5^8)", remainder(10, 10)),
        ("mrg(a1=-752594837, a2=-152632991, m=2^32)", remainder(2, 3)),
        ("msvc", Fact::IgnoredBits(1)),
        ("minstd", Fact::SmallSeeds(small)),
        ("minstd", Fact::ShortPeriod(2_147_483_646u32.into())),
        ("lcg(a=75, c=74, m=65537)", Fact::StuckSeed(65536u32.into())),
    ];
    for (text, fact) in expected {
        assert!(facts(text).contains(&fact), "{text}");
    }
    assert!(facts("lcg(a=3, m=31) - lcg(a=2, m=61)").contains(&Fact::CommonFactor(15u32.into())));
    assert!(
        matches!(&facts("rcarry")[0], Fact::WorstDimension(worst) if worst.t == 25 && worst.nu_squared == 3u32.into())
    );
    assert!(
        matches!(&facts("mwc(a=4294957665, b=2^32)")[0], Fact::WorstDimension(worst) if worst.t == 3)
    );
    assert!(facts("randu - lcg(a=925613, m=1048343)").contains(&Fact::UnequalModuli));
    let terms = vec![(0, 1.into()), (31, 1.into()), (55, (-1).into())];
    assert_eq!(
        facts("mrg(a24=1, a55=1, m=2^32)"),
        [Fact::ShortRelation(Relation {
            terms,
            is_bitwise: false
        })]
    );
}
