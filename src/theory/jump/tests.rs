use num_traits::{Signed, ToPrimitive};

use super::linear::Linear;
use super::relation::{Advice, Relation, Strength};
use super::window::search;
use super::*;

use crate::arith::modular::residue;
use crate::budget::Budget;
use crate::input::number::integer;
use crate::notation::joined;
use crate::stream::Stream;

fn jump(generator: &Generator, steps: &BigInt) -> Jump {
    of(generator, steps, &Context::unlimited()).unwrap()
}

fn outputs(generator: &Generator, skipped: &BigInt, count: usize) -> Vec<BigUint> {
    let mut stream = Stream::new(generator);
    stream.skip(skipped.to_biguint().unwrap()).unwrap();
    (0..count).map(|_| stream.next_integer()).collect()
}

/// Holds a relation against the running generator, or against each of its parts.
fn check(generator: &Generator, steps: &BigInt, relation: &Relation) {
    let sums = |generator: &Generator, modulus: &BigUint| {
        let mut sums = vec![BigInt::ZERO; 20];
        for term in &relation.terms {
            let place = (steps.abs() * term.stream + term.offset + 5000) * generator.width();
            for (sum, value) in sums.iter_mut().zip(outputs(generator, &place, 20)) {
                match generator.structure().is_bitwise() {
                    true => *sum ^= BigInt::from(value) << 1,
                    false => *sum += &term.coefficient * BigInt::from(value),
                }
            }
        }
        let is_register = generator.structure().is_bitwise();
        let reduced = |sum: &BigInt| match is_register {
            true => sum.magnitude().clone(),
            false => residue(sum, modulus),
        };
        sums.iter().map(reduced).collect::<Vec<_>>()
    };
    let structure = generator.structure();
    if !structure.is_sum() {
        let (constant, modulus) = relation.congruence.as_ref().unwrap();
        let states = generator.as_lcg().map(|lcg| lcg.visible().into());
        let found = sums(states.as_ref().unwrap_or(generator), modulus);
        return assert_eq!(found, vec![constant.clone(); 20], "{generator} {steps}");
    }
    for (part, modulus) in generator.family.parts().into_iter().zip(structure.moduli()) {
        let found = sums(&Generator::new(part.generator), modulus);
        assert_eq!(found, vec![found[0].clone(); 20], "{generator} {steps}");
    }
}

#[test]
fn an_mrg_leaps_both_ways() {
    // Fibonacci's numbers: F(n+10) = 34 F(n) + 55 F(n+1), and F(n−10) = 89 F(n) − 55 F(n+1).
    let fibonacci = "mrg(a1=1, a2=1, m=1000)".parse().unwrap();
    for (steps, expected) in [(10, [34u32, 55]), (-10, [89, 945]), (0, [1, 0])] {
        let found = leap::of(&fibonacci, &steps.into(), &Budget::unlimited()).unwrap();
        assert_eq!(found.recurrences, [expected.map(BigUint::from)]);
    }
}

#[test]
fn known_spacings_have_their_relations_and_the_advice_passes() {
    use Strength::*;
    for (name, steps, expected) in [
        ("mmix", "2^62", Some(Copies)),
        ("mmix", "2^62+1", Some(Copies)),
        ("mmix", "-(2^40+37)", Some(Short)),
        ("mmix", "2^53+3", Some(Short)),
        ("mmix", "0x5555555555555555+20", Some(Copies)),
        ("mmix", "2^48+100000", Some(Short)),
        ("minstd", "2^31+5000", Some(Copies)),
        ("mmix", "0", Some(Copies)),
        ("pcg64", "3*2^107-1", Some(Short)),
        ("pcg64", "2^30+17", Some(Short)),
        ("pcg64", "0x9e3779b97f4a7c15f39cc0605cedc835", None),
        ("java", "2^30-9", Some(Short)),
        ("minstd", "1073741823", Some(Copies)),
        ("randu", "100000007", None),
        ("ranecu", "1073741781*1073741699+5", Some(Copies)),
        ("lewis-payne", "2^98-1", Some(Copies)),
        (
            "lewis-payne",
            "105637550019019116791391933781",
            Some(Copies),
        ),
        ("lewis-payne", "10^20+39", None),
        ("gfsr(p=89, q=38)", "2^87+11", Some(Copies)),
        ("mrg(a126=1, a127=1, m=2)", "2^50", None),
        ("mrg(a24=1, a55=1, m=2^32)", "(2^55-1)*2^20+7", Some(Short)),
        ("mrg(a24=1, a55=1, m=2^32)", "2^55-1", Some(LowDigits)),
        (
            "mwc(a=4294957665, b=2^32)",
            "4294957665*2^31-1+30",
            Some(Copies),
        ),
        ("mrg32k3a", "2^127", None),
        ("mrg32k3a", "4294967087^3-1", Some(Short)),
    ] {
        let (generator, steps) = (
            name.parse().unwrap(),
            integer(steps, &mut Vec::new()).unwrap(),
        );
        let found = jump(&generator, &steps).comparison;
        assert_eq!(
            found.is_related(),
            Some(expected.is_some()),
            "{name} {steps} {found:?}"
        );
        if let Comparison::Related(relation, advice) = found {
            assert_eq!(
                Some(relation.strength),
                expected,
                "{name} {steps} {relation:?}"
            );
            check(&generator, &steps, &relation);
            match advice {
                Advice::Steps(better) => {
                    let again = jump(&generator, &better.into()).comparison;
                    assert_eq!(again.is_related(), Some(false), "{name} {steps}");
                }
                other => assert!(steps.is_zero(), "{name} {steps} {other:?}"),
            }
        }
    }
}

fn small_generator(random: &mut fastrand::Rng) -> Generator {
    let m = [2, 8, 360, 1 << 12, 10_007, 1 << 20][random.usize(..6)];
    let [a, c, x, y] = [(); 4].map(|()| random.u64(..m));
    let (b, [u, v, w]) = (random.u64(2..9), [(); 3].map(|()| random.u64(..2)));
    let text = match random.u32(..11) {
        0 => format!("lcg(a={a}, c={c}, m={m}, seed={x})"),
        1 => format!("lcg(a={a}, c={c}, m=2^20, bits=3..14)"),
        2 => format!("mrg(a1={a}, a3={c}, m={m}, seed=[{x}, {y}, 1])"),
        3 => format!("lcg(a={a}, c={c}, m={m}) - lcg(a={x}, m=1009)"),
        4 => format!("mrg(a1={a}, a2={c}, m={m}) - mrg(a2={x}, a3=1, m=13)"),
        5 => format!("gfsr(p={}, q={}, bits=5)", b + 8, b),
        6 => format!(
            "swb(b={b}, r=3, s={}, seed=[{u}, {}, {v}, {w}])",
            1 + x % 2,
            a % b
        ),
        7 => format!(
            "awc(b={b}, r=3, s={}, seed=[{u}, {}, {v}, {w}])",
            1 + x % 2,
            a % b
        ),
        8 => format!(
            "matrix(rows=[[{a}, {c}, {u}], [{x}, {v}, 1], [{w}, 0, {y}]], m={m}, seed=[{b}, 1, {x}])"
        ),
        9 => format!(
            "gmwc(a=[{}, {}, 5], b={}, seed={x})",
            [-11, 13][u as usize],
            a as i64 % 9 - 4,
            b + 2
        ),
        _ => format!("{}mwc(a={}, b={b}, r=2)", ["", "c"][u as usize], a + 1),
    };
    text.parse().unwrap()
}

#[test]
fn every_stated_relation_holds_on_the_streams() {
    let (mut random, mut related) = (fastrand::Rng::with_seed(10), 0);
    for _ in 0..60 {
        let generator = small_generator(&mut random);
        let steps = BigInt::from((random.u64(1..8) << random.u32(..20)) + random.u64(..9));
        if let Some(relation) = jump(&generator, &steps).comparison.relation() {
            check(&generator, &steps, relation);
            related += 1;
        }
    }
    assert!((20..60).contains(&related), "{related}");
}

#[test]
fn the_state_after_a_jump_continues_the_stream() {
    let (mut random, budget) = (fastrand::Rng::with_seed(11), Budget::unlimited());
    let state_after = |generator: &Generator, steps: &BigInt| {
        let leap = leap::of(generator, steps, &budget).ok()?;
        let values = leap::state_after(generator, steps, &leap, &budget).unwrap();
        let mut moved = generator.clone();
        moved.family.reseed(&values, &mut Vec::new()).unwrap();
        Some((moved, values))
    };
    for _ in 0..1000 {
        let (generator, steps) = (small_generator(&mut random), random.i32(0..40).into());
        let (moved, values) = state_after(&generator, &steps).unwrap();
        let expected = outputs(&generator, &(&steps * generator.width()), 12);
        assert_eq!(
            outputs(&moved, &BigInt::ZERO, 12),
            expected,
            "{generator} {steps}"
        );
        if let Some(carry) = generator.structure().carry() {
            let n = steps.to_usize().unwrap();
            let digits = [carry.digits.clone(), outputs(&generator, &BigInt::ZERO, n)].concat();
            assert_eq!(
                joined(&values[..carry.lag()], " "),
                joined(&digits[n..], " ")
            );
        }
        if let Some((back, _)) = state_after(&moved, &-&steps) {
            let [found, first] = [&back, &generator].map(|g| outputs(g, &BigInt::ZERO, 12));
            assert_eq!(found, first, "{generator} {steps}");
        }
    }
}

#[test]
fn the_streams_of_a_stuck_generator_are_copies() {
    for text in [
        "mrg(a1=0, a2=0, m=2)",
        "mrg(a1=3, a2=5, m=101, seed=0)",
        "lcg(a=2, m=64)",
    ] {
        let found = jump(&text.parse().unwrap(), &1000.into()).comparison;
        assert_eq!(
            found.relation().unwrap().strength,
            Strength::Copies,
            "{text}"
        );
    }
}

#[test]
fn random_spacings_are_not_accused() {
    let mut random = fastrand::Rng::with_seed(12);
    for name in ["pcg64", "mrg32k3a", "randu", "lewis-payne"] {
        let linear = Linear::of(&name.parse().unwrap()).unwrap();
        for _ in 0..5 {
            let steps = random.u128(..).into();
            let found = search(&linear, &steps, None, &Budget::unlimited());
            assert_eq!(found, Ok(None), "{name} {steps}");
        }
    }
}

#[test]
fn each_start_continues_where_the_stream_before_it_has_taken_k_steps() {
    for text in [
        "mmix",
        "lcg(a=6, c=3, m=1000, seed=5)",
        "ranecu",
        "mrg32k3a(seed=12345)",
        "gmwc(a=[-7, 3, -5, 11], b=2^16)",
        "swb(b=16, r=7, s=3)",
        "gfsr(p=5, q=2, bits=8)",
        "matrix(rows=[[1, 2], [3, 5]], m=101)",
    ] {
        let generator: Generator = text.parse().unwrap();
        for steps in [3, 1001] {
            let found = streams(&generator, 5, Some(steps.into()), &Context::unlimited()).unwrap();
            let starts = found.starts.unwrap();
            assert_eq!(starts.len(), 5);
            for (number, start) in starts.into_iter().enumerate() {
                let skipped = (number * steps * generator.width()).into();
                let started = generator.clone().with_seed(start).unwrap();
                assert_eq!(
                    outputs(&started, &BigInt::ZERO, 9),
                    outputs(&generator, &skipped, 9),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn a_chosen_k_passes_and_fills_most_of_the_period() {
    for text in ["minstd", "mmix", "randu", "ranecu", "mrg32k3a"] {
        for count in [1, 2, 7, 1000] {
            let found =
                streams(&text.parse().unwrap(), count, None, &Context::unlimited()).unwrap();
            let fitting = found
                .streams
                .as_ref()
                .and_then(ToPrimitive::to_usize)
                .unwrap();
            assert_eq!(found.is_related(), Some(false), "{text} {count}");
            assert!(
                (count..=count.max(2) * 11 / 10).contains(&fitting),
                "{text} {count}"
            );
        }
    }
}
