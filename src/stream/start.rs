//! What a generator's first state means for running it: how large it is, and whether it is stuck.

use num_integer::Integer;
use num_traits::Zero;

use crate::generator::{Family, Generator, Mrg, Window};
use crate::notation::joined;
use crate::stream::Stream;

/// So many equal values, beyond those that fill the state, are no accident.
const LONG_RUN: usize = 1024;

fn parts(family: &Family) -> Vec<Family> {
    let parts = family.parts().into_iter();
    parts.map(|part| part.generator).collect()
}

/// The size of the state in 64-bit words.
pub(crate) fn state_words(family: &Family) -> u64 {
    let bits = match family {
        Family::Lcg(lcg) => lcg.m.bits(),
        Family::Coded(coded) => coded.ideal.m.bits(),
        Family::Mrg(mrg) => mrg.m.bits(),
        Family::Routine(routine) => return 8 * routine.program.steps.len() as u64 / 64 + 1,
        Family::Carry(carry) => return carry.modulus.bits() / 64 + carry.lag() as u64,
        // The matrix is copied with the state.
        Family::Matrix(matrix) if !matrix.is_mixmax() => {
            matrix.order() as u64 * matrix.m.bits().max(64)
        }
        Family::Matrix(_) => 64,
        Family::Nonlinear(nonlinear) => nonlinear.m.bits(),
        Family::Gfsr(_) | Family::Published(_) => 64,
        Family::Combination(_) | Family::CombinedMrg(_) | Family::CombinedCarry(_) => {
            return parts(family).iter().map(state_words).sum();
        }
    };
    family.order() as u64 * bits.div_ceil(64)
}

fn starts_with_run(family: Family, length: usize) -> bool {
    let mut stream = Stream::new(&Generator::new(family));
    let first = stream.next_integer();
    (1..length).all(|_| stream.next_integer() == first)
}

/// Whether the state is on a fixed point from the first value on. Bits that never reach the output
/// do not count.
fn is_fixed(family: &Family) -> bool {
    match family {
        Family::Lcg(lcg) => {
            let lcg = lcg.visible();
            let first = lcg.step(&lcg.seed);
            lcg.step(&first) == first
        }
        Family::Coded(coded) => {
            let (machine, seed) = coded.machine();
            let first = machine.step(seed);
            machine.step(first) == first
        }
        Family::Mrg(mrg) => {
            let window = mrg.window.map(|window| Window { low: 0, ..window });
            let visible = Mrg {
                window,
                ..mrg.clone()
            };
            starts_with_run(Family::Mrg(visible), mrg.order() + 1)
        }
        // A step divides the residue by b.
        Family::Carry(carry) => {
            (carry.residue() * (&carry.b - 1u32)).is_multiple_of(&carry.modulus)
        }
        Family::Gfsr(gfsr) => gfsr.words.iter().all(Zero::is_zero),
        Family::Nonlinear(_) => starts_with_run(family.clone(), family.order() + 1),
        Family::Matrix(_) => starts_with_run(family.clone(), 2 * family.order()),
        Family::Routine(routine) => {
            let mut calls = routine.calls();
            calls.advance();
            let first = calls.state();
            calls.advance();
            calls.state() == first
        }
        Family::Published(_) => false,
        Family::Combination(_) | Family::CombinedMrg(_) | Family::CombinedCarry(_) => {
            parts(family).iter().all(is_fixed)
        }
    }
}

/// What to tell a user whose generator, or a part of it, does not move.
pub(crate) fn standstill(family: &Family) -> Option<String> {
    let mut probe = Stream::new(&Generator::new(family.clone()));
    if probe.next_integer() == probe.next_integer() {
        if is_fixed(family) {
            return Some(
                "the generator starts on a fixed point, so every value is the same".into(),
            );
        }
        // Parts can cancel, and the hidden bits can move alone.
        let length = family.order() + LONG_RUN;
        if starts_with_run(family.clone(), length) {
            return Some(format!("the first {length} values are all the same"));
        }
    }
    if let Family::Matrix(matrix) = family
        && let first = matrix.step(&matrix.seed)
        && matrix.step(&first) == first
    {
        let k = matrix.order();
        return Some(format!(
            "the generator starts on a fixed point, so the same {k} values repeat"
        ));
    }
    let stuck = parts(family).into_iter().zip(1..);
    let stuck: Vec<_> = stuck.filter(|(part, _)| is_fixed(part)).collect();
    let numbers = joined(stuck.iter().map(|(_, number)| number), " and ");
    match stuck.len() {
        0 => None,
        1 => Some(format!(
            "part {numbers} starts on a fixed point, so it never changes"
        )),
        _ => Some(format!(
            "parts {numbers} start on fixed points, so they never change"
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn warning(expression: &str) -> Option<String> {
        let generator: Generator = expression.parse().unwrap();
        standstill(&generator.family)
    }

    #[test]
    fn small_generators_are_called_fixed_just_when_their_stream_is_constant() {
        let mut rng = fastrand::Rng::with_seed(10);
        let mut fixed = [0; 10];
        for _ in 0..600 {
            let m = rng.u32(2..7);
            let [a, c, x, y] = [(); 4].map(|()| rng.u32(..m));
            let (bit, carry) = (rng.u32(..2), rng.u32(..a + 1));
            let multiply = format!("a={}, b={m}, r=2, seed=[{x}, {y}, {carry}]", a + 1);
            let lagged = format!("b={m}, r=2, s=1, seed=[{x}, {y}, {bit}]");
            let expressions = [
                format!("lcg(a={a}, c={c}, m={m}, seed={x})"),
                format!("lcg(a=30000+{a}, c={c}, m=2*{m}+1, seed={x}, arithmetic=i16)"),
                format!("mrg(a1={a}, a2={c}, m={m}, seed=[{x}, {y}])"),
                format!("mwc({multiply})"),
                format!("cmwc({multiply})"),
                format!("awc({lagged})"),
                format!("swb({lagged})"),
                format!("gfsr(p=2, q=1, bits=3, seed=[{x}, {y}])"),
                format!("mulfib(m={m}, seed=[{x}, {y}])"),
                format!("quadratic(m={m}, seed={x})"),
            ];
            for (expression, count) in expressions.iter().zip(&mut fixed) {
                let generator: Generator = expression.parse().unwrap();
                let is_constant = starts_with_run(generator.family, 60);
                let said = warning(expression).map(|text| text.contains("every value"));
                assert_eq!(said, is_constant.then_some(true), "{expression}");
                *count += usize::from(is_constant);
            }
        }
        assert!(
            fixed.iter().all(|count| (5..590).contains(count)),
            "{fixed:?}"
        );
    }

    #[test]
    fn parts_and_hidden_bits_get_their_own_words() {
        for (expression, words) in [
            ("ranecu(seed=[0, 0])", "every value"),
            ("ranecu(seed=[5, 0])", "part 2 starts"),
            ("lecuyer16(seed=[0, 1, 0])", "parts 1 and 3"),
            ("mrg32k3a(seed=[0, 1])", "part 1 starts"),
            ("minstd - minstd", "first 1025 values"),
            ("lcg(a=1, c=1, m=2^32, bits=16..31)", "first 1025 values"),
            ("lcg(a=1, c=256, m=2^32, bits=1..7)", "every value"),
            (
                "mrg(a1=1, a2=1, m=2^32, bits=1..7, seed=256)",
                "every value",
            ),
        ] {
            assert!(warning(expression).unwrap().contains(words), "{expression}");
        }
        assert_eq!(warning("mrg(a1999=1, a2000=1, m=2^32)"), None);
    }
}
