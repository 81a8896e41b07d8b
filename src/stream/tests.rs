use std::time::Duration;

use num_bigint::{BigInt, BigUint};

use rand_core::Rng;

use super::*;
use crate::generator::{PublishedForm, definition};
use crate::input::catalogue::entries;

fn parsed(expression: &str) -> Generator {
    expression
        .parse()
        .unwrap_or_else(|error| panic!("{expression}: {error}"))
}

fn stream(expression: &str) -> Stream {
    Stream::new(&parsed(expression))
}

fn integers(stream: &mut Stream, count: usize) -> Vec<BigUint> {
    (0..count).map(|_| stream.next_integer()).collect()
}

/// One of each family on each kind of arithmetic, and the odd cases.
const MEMBERS: [&str; 51] = [
    "mwc(a=6, b=10) - swb(b=13, r=3, s=1)",
    "mwc(a=36969, b=2^16) + mwc(a=2^70+5, b=2^64)",
    "lcg(a=5, c=3, m=16)",
    "lcg(a=6, c=1, m=1000, seed=7)",
    "lcg(a=0, c=2, m=3)",
    "lcg(a=-2, c=-1, m=2^62-57, seed=-1)",
    "lcg(a=-3, c=-1, m=2^64-59, seed=-1)",
    "lcg(a=3^50, c=5, m=2^64+13)",
    "lcg(a=5^55, c=1, m=2^128)",
    "lcg(a=5^99, c=1, m=2^300, bits=100..139)",
    "lcg(a=5^99, c=1, m=2^300, bits=3..70)",
    "lcg(a=7^500, m=2^1279-1)",
    "lcg(a=1, c=1, m=2) - lcg(a=2, m=5)",
    "lcg(a=3, m=7) - lcg(a=3^30, m=2^61-1) + lcg(a=5^27, c=1, m=2^64)",
    "lcg(a=3, m=7) - lcg(a=5^50, c=1, m=2^128)",
    "frac(lcg(a=5, c=1, m=12) - lcg(a=7, c=1, m=18))",
    "frac(lcg(a=3^30, m=2^61-1) + lcg(a=16807, m=2^31-1))",
    "mrg(a1=3, m=7)",
    "mrg(a1=2, a3=0, m=12, seed=[1, 2, 5])",
    "mrg(a2=-1, a17=6, m=2^64-59, seed=5)",
    "mrg(a1=5^50, a2=3, m=2^128)",
    "mrg(a1=5^50, a2=3, m=2^89-1)",
    "mrg(a1=2, a2=3, m=11) - mrg(a3=5, m=2^70)",
    "mwc(a=6, b=10)",
    "mwc(a=6, b=10, seed=[9, 5])",
    "mwc(a=2^64-742, b=2^64, r=3)",
    "mwc(a=2^64, b=2^64, seed=[2^64-1, 2^64-2])",
    "mwc(a=2^70+5, b=7, r=2)",
    "cmwc(a=18782, b=2^32-1, r=4)",
    "cmwc(a=1, b=2)",
    "awc(b=10, r=5, s=2)",
    "awc(b=2^80, r=2, s=1)",
    "swb(b=3, r=4, s=3)",
    "swb(b=2^64, r=3, s=1, seed=[0, 0, 0, 0])",
    "gmwc(a=[35193487309703263, 18374733408589948486], b=2^64)",
    "gmwc(a=[2^63-1, -2^62, 2^62], b=2^64)",
    "gmwc(a=[-2^64-1, 0, 2^64+5], b=2^64)",
    "gmwc(a=[-7, -3, 0, 2], b=10)",
    "gmwc(a=[3, -2, 1], b=10, seed=[5, 0, -1])",
    "gmwc(a=[1000003, -1], b=2^16)",
    "matrix(rows=[[3]], m=7)",
    "matrix(rows=[[3, 0], [7, 6]], m=8, seed=[2, 3])",
    "matrix(rows=[[-1, 2, 3], [4, -5, 6], [7, 8, 3^40]], m=2^64-59)",
    "matrix(rows=[[-1, -2], [3^39, 5]], m=2^63-25)",
    "matrix(rows=[[5^50, 1], [1, 0]], m=2^128)",
    "mixmax(n=3, s=-1, c=-1, seed=[-1, -1, -1])",
    "mixmax(n=5, s=7, c=0)",
    "gfsr(p=65, q=18, bits=64)",
    "mulfib(m=1009)",
    "middle-square(digits=30, seed=3^60)",
    "quadratic(m=2^64)",
];

/// The first outputs, straight from the definition, if there is one here.
fn by_definition(generator: &Generator, count: usize) -> Option<Vec<BigUint>> {
    let (mut state, advance) = definition::of::<BigInt>(&generator.family)?;
    let values = std::iter::repeat_with(|| advance(&mut state)).flatten();
    Some(values.take(count).map(|x| x.into_parts().1).collect())
}

fn all_generators() -> impl Iterator<Item = Generator> {
    let all = entries().map(|entry| entry.name).chain(MEMBERS).map(parsed);
    all.filter(|generator| generator.library_call().is_none())
}

#[test]
fn every_family_follows_its_definition_and_stays_in_its_range() {
    for generator in all_generators() {
        let mut stream = Stream::new(&generator);
        let values = integers(&mut stream.clone(), 1500);
        if let Some(expected) = by_definition(&generator, values.len()) {
            assert!(values == expected, "{generator}");
        }
        for value in values {
            let Range {
                lowest,
                denominator,
                ..
            } = stream.range().clone();
            assert!((&lowest..&denominator).contains(&&value), "{generator}");
            let (uniform, fraction) = (stream.next_uniform(), (value << 60) / denominator);
            let exact = u64::try_from(fraction).unwrap() as f64 / 2f64.powi(60);
            assert!(
                uniform < 1.0 && (uniform - exact).abs() < 1e-15,
                "{generator}"
            );
        }
    }
}

#[test]
fn values_1_and_10000_and_3000000_agree_with_gsl_and_cpp() {
    let references: [(&str, [u64; 3]); 28] = [
        // GSL 2.7: randu, minstd, rand, vax, transputer, borosh13, waterman14, fishman18, lecuyer21,
        // rand48, knuthran2, coveyou, taus, mt19937 and ranmar.
        ("randu(seed=12345)", [809078955, 2088364409, 2002544441]),
        ("minstd(seed=12345)", [207482415, 710614072, 2141740912]),
        ("ansi-c(seed=12345)", [1406932606, 1387838121, 1550394233]),
        ("vax(seed=12345)", [852656806, 678557481, 3765864825]),
        (
            "transputer(seed=12345)",
            [3368691941, 4243398265, 806978361],
        ),
        ("borosh13(seed=12345)", [2003863421, 1486947321, 2912974137]),
        ("waterman14(seed=12345)", [1658452349, 1249354745, 75756857]),
        ("fishman18(seed=12345)", [1995772963, 741404832, 828249732]),
        ("lecuyer21(seed=12345)", [502342740, 485449050, 1705441692]),
        (
            "java(seed=12345*2^16+0x330E)",
            [967778593, 2586384303, 3350275108],
        ),
        (
            "knuthran2(seed=[12345, 12345])",
            [1408753198, 463163502, 672140645],
        ),
        (
            "quadratic(m=2^32, seed=12345)",
            [152411370, 2217575430, 2020838086],
        ),
        ("taus88(seed=12345)", [604716153, 3280465717, 4171116018]),
        ("taus88(seed=0)", [802792108, 2733957125, 3724556238]),
        ("taus88(seed=2^32-1)", [802833728, 2589231738, 3289566646]),
        ("mt19937(seed=12345)", [3992670690, 1379954266, 24600890]),
        ("ranmar(seed=12345)", [10314261, 15314785, 10504105]),
        ("ranmar(seed=0)", [5790094, 14794675, 9447089]),
        ("ranmar(seed=900000000)", [16372688, 5451517, 13536257]),
        // libstdc++ 12: minstd_rand, mt19937, ranlux24_base, ranlux48_base, linear_congruential_engine.
        ("minstd2(seed=7)", [337897, 647396112, 325197716]),
        ("mt19937(seed=0)", [2357136044, 1543171712, 3580347825]),
        ("mt19937", [3499211612, 4123659995, 834235182]),
        ("rcarry", [15039276, 7937952, 10180195]),
        ("rcarry(seed=7)", [11770281, 627771, 3174769]),
        (
            "swb(b=2^48, r=12, s=5)",
            [23459059301164, 61839128582725, 146270859105708],
        ),
        (
            "mmix(seed=7)",
            [
                9098160460397411210,
                12867715200104269079,
                3303960674974987975,
            ],
        ),
        (
            "lcg(a=13891176665706064842, c=5, m=2^64-59, seed=7)",
            [
                5004516291394696114,
                12048354117717624090,
                4854463232704829008,
            ],
        ),
        (
            "lcg(a=2137866620694229420, c=5, m=2^61-1, seed=7)",
            [1130008289577442239, 195992253363352719, 1501249560229503071],
        ),
    ];
    for (expression, expected) in references {
        let mut stream = stream(expression);
        let mut walked = integers(&mut stream, 10_000);
        stream.skip(2_989_999u32).unwrap();
        let found = [
            walked.swap_remove(0),
            walked.swap_remove(0),
            stream.next_integer(),
        ];
        assert_eq!(found, expected.map(BigUint::from), "{expression}");
    }
}

#[test]
fn value_123456_is_the_one_that_mcnp_checks_itself_with() {
    for (expression, expected) in [
        ("mcnp", 260_251_000_190_209u64),
        ("mcnp2(seed=1)", 7_069_484_152_921_594_561),
        ("openmc(seed=1)", 6_431_942_287_813_238_977),
    ] {
        let mut stream = stream(expression);
        stream.skip(123_455u32).unwrap();
        assert_eq!(stream.next_integer(), expected.into(), "{expression}");
    }
}

#[test]
fn a_skip_equals_its_steps() {
    for generator in all_generators() {
        // The longest is past every walk, so that it jumps; the twister's outside values do that for it.
        let values = integers(
            &mut Stream::new(&generator),
            if Stream::new(&generator).effort() > 4 {
                6000
            } else {
                102_000
            },
        );
        for (before, steps) in [
            (0, 0),
            (0, 1),
            (3, 253),
            (3, 254),
            (300, 1000),
            (5, values.len() - 200),
        ] {
            let mut stream = Stream::new(&generator);
            integers(&mut stream, before);
            stream.skip(steps).unwrap();
            assert!(
                integers(&mut stream, 150) == values[before + steps..][..150],
                "{generator} {steps}"
            );
        }
    }
}

#[test]
fn a_whole_published_period_leads_back_to_the_start() {
    for form in [
        PublishedForm::Ranmar,
        PublishedForm::Taus88,
        PublishedForm::Mt19937,
    ] {
        let (mut start, mut skipped) = (stream(form.name()), stream(form.name()));
        skipped
            .skip_within(&form.period(), &Budget::unlimited())
            .unwrap();
        assert!(
            integers(&mut start, 700) == integers(&mut skipped, 700),
            "{form:?}"
        );
    }
}

#[test]
fn a_huge_skip_of_a_short_nonlinear_cycle_is_quick_and_a_long_one_keeps_to_its_budget() {
    let mut short = stream("quadratic(m=16, seed=2)");
    short.skip((BigUint::from(1u32) << 200) + 1u32).unwrap();
    assert_eq!(short.next_integer(), 10u32.into());
    let mut long = stream("quadratic(m=2^64)");
    let budget = Budget::unlimited().within(Duration::from_millis(5));
    assert_eq!(long.skip_within(&u64::MAX.into(), &budget), Err(OutOfTime));
    assert_eq!(long.next_integer(), 6u32.into());
}

#[test]
fn the_top_value_is_below_one() {
    for modulus in ["2^54", "2^64", "2^64-59", "2^128", "10^400"] {
        assert_eq!(
            stream(&format!("lcg(a=1, m={modulus}, seed=-1)")).next_uniform(),
            BELOW_ONE
        );
    }
}

#[test]
fn words_hold_the_top_bits_in_order() {
    assert_eq!(
        stream("mmix").next_u32(),
        (1_442_695_040_888_963_407u64 >> 32) as u32
    );
    assert_eq!(
        stream("lcg(a=1, c=1, m=16)").next_u64(),
        0x9abc_def0_1234_5678
    );
    assert_eq!(stream("randu").next_u32(), 65_539 << 1);
}

#[test]
fn a_whole_period_gives_every_bit_pattern_equally_often() {
    for (expression, period) in [
        ("lcg(a=1, c=1, m=3)", 3),
        ("lcg(a=21, c=7, m=1000)", 1000),
        ("lcg(a=11, m=1009)", 1008),
        ("lcg(a=3, m=257)", 256),
    ] {
        let mut stream = stream(expression);
        let width = stream.range().top_bits(32) as usize;
        let accepted = period >> width << width;
        let bits: String = (0..accepted * width)
            .map(|_| format!("{:032b}", stream.next_u32()))
            .collect();
        let mut counts = std::collections::HashMap::<_, usize>::new();
        bits.as_bytes()
            .chunks(width)
            .for_each(|pattern| *counts.entry(pattern).or_default() += 1);
        assert!(
            counts
                .values()
                .all(|&count| count == (32 * accepted) >> width),
            "{expression}"
        );
    }
}

#[test]
fn words_are_the_buckets_of_the_integers_however_they_are_drawn() {
    for generator in all_generators() {
        let mut stream = Stream::new(&generator);
        let (range, mut bytes) = (stream.range().clone(), [0; 403]);
        let width = range.top_bits(32) as usize;
        let bucket = (range.count() >> width).max(1u32.into());
        let values = integers(&mut stream.clone(), 6000).into_iter();
        let patterns = values.map(|x| format!("{:0width$b}", (x - &range.lowest) / &bucket));
        let expected: String = patterns.filter(|bits| bits.len() == width).collect();
        stream.fill_bytes(&mut bytes);
        let words = bytes
            .as_chunks()
            .0
            .iter()
            .map(|&word| u32::from_le_bytes(word));
        let found: String = words.map(|word| format!("{word:032b}")).collect();
        if !expected.is_empty() {
            assert!(found == expected[..3200], "{generator}");
            assert_eq!(format!("{:032b}", stream.next_u32()), expected[3232..3264]);
        }
    }
}

#[test]
fn a_generator_stuck_on_a_rejected_value_still_gives_words() {
    assert_eq!(stream("lcg(a=0, c=2, m=3)").next_u32(), u32::MAX);
    assert_eq!(stream("lcg(a=1, c=1, m=2) - lcg(a=2, m=5)").next_u32(), 0);
}
