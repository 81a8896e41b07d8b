//! Small generators of every family, and their runs by definition.

use std::collections::HashMap;

use fastrand::Rng;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::Stream;
use crate::arith::factor::Factorer;
use crate::budget::Budget;
use crate::generator::{Congruential, Generator, Structure, definition};

/// A run that has not closed after this many steps is closed by skipping ahead.
const LONGEST: usize = 20_000;

pub(super) fn word(n: &impl ToPrimitive) -> i128 {
    n.to_i128().unwrap()
}

/// A generator's run, up to its first repeated state.
pub(super) struct Run {
    pub(super) states: Vec<Vec<i128>>,
    generator: Generator,
    /// The tail and the state's period, if the run was long enough.
    rho: Option<(usize, usize)>,
    /// How many values a step gives.
    pub(super) width: usize,
    /// `outputs[n]` comes from `states[n / width + 1]`. They go twice round the cycle, and further.
    pub(super) outputs: Vec<i128>,
}

impl Run {
    pub(super) fn new(generator: &Generator) -> Self {
        let (mut state, step) = definition::of(&generator.family).unwrap();
        let (mut states, mut seen) = (Vec::new(), HashMap::new());
        let most = LONGEST / state.len().div_ceil(8);
        while !seen.contains_key(&state) && states.len() < most {
            seen.insert(state.clone(), states.len());
            states.push(state.clone());
            step(&mut state);
        }
        let rho = seen.get(&state).map(|&tail| (tail, states.len() - tail));
        for _ in 0..128 {
            states.push(state.clone());
            step(&mut state);
        }
        let mut stream = Stream::new(generator);
        let outputs = (0..2 * states.len() * generator.width())
            .map(|_| word(&stream.next_integer()) - word(stream.bias()));
        Self {
            generator: generator.clone(),
            outputs: outputs.collect(),
            states,
            rho,
            width: generator.width(),
        }
    }

    /// The tail, or for a run that did not close, more than any tail here.
    pub(super) fn tail(&self) -> usize {
        self.rho.map_or(100, |(tail, _)| tail)
    }

    /// `count` outputs, after `skipped` of them.
    fn later(&self, skipped: BigUint, count: usize) -> Vec<i128> {
        let mut stream = Stream::new(&self.generator);
        stream.skip(skipped).unwrap();
        Vec::from_iter((0..count).map(|_| word(&stream.next_integer()) - word(stream.bias())))
    }

    /// Whether `view` of the output repeats after `period` values on the cycle, and no sooner.
    pub(super) fn has_period(&self, period: &BigUint, view: impl Fn(i128) -> i128) -> bool {
        let count = self.rho.map_or(2000, |(_, length)| length * self.width);
        let after = |shift: BigUint| {
            self.later(shift + self.tail() * self.width, count)
                .into_iter()
                .map(&view)
        };
        let repeats = |shift| after(shift).eq(after(BigUint::ZERO));
        let factors = Factorer::default().factor(period, &Budget::unlimited());
        repeats(period.clone()) && !factors.primes.keys().any(|prime| repeats(period / prime))
    }

    /// The tail and the state's period. If the run did not close, the output's period is taken from
    /// the theory, and then confirmed.
    pub(super) fn course(&self) -> (usize, BigUint) {
        let (family, structure) = (&self.generator.family, self.generator.structure());
        if let Some((tail, length)) = self.rho {
            return (tail, length.into());
        }
        let parts = family
            .parts()
            .into_iter()
            .map(|part| Self::new(&Generator::new(part.generator)).course());
        if let Some(joint) = parts.reduce(|a, b| (a.0.max(b.0), a.1.lcm(&b.1))) {
            return joint;
        }
        assert!(
            structure.window().is_none() && !matches!(structure, Structure::Opaque),
            "the output must show the state"
        );
        let values = crate::Analyzer::new()
            .period(&self.generator)
            .unwrap()
            .length
            .unwrap();
        assert!(self.has_period(&values, |x| x));
        let (values, k) = (values.lcm(&self.width.into()), family.order());
        // A state starts with the last k outputs.
        let comes_back =
            |&n: &usize| self.states[n][..k] == self.later(&values + n * self.width - k, k);
        (
            (0..self.tail()).find(comes_back).unwrap(),
            values / self.width,
        )
    }

    /// The lattice's modulus, and the point on it of each state after the seed, from the cycle on.
    pub(super) fn points(&self, generator: &Generator) -> (i128, Vec<i128>) {
        let states = self.states[1 + self.tail()..].iter();
        let sum = |parts: Vec<(bool, i128, usize)>| {
            let whole: i128 = parts.iter().map(|part| part.1).product();
            let point = |state: &Vec<i128>| {
                let ends = parts.iter().scan(0, |end, part| {
                    *end += part.2;
                    Some(*end)
                });
                let terms = parts.iter().zip(ends).map(|(&(is_subtracted, m, _), end)| {
                    state[end - 1] * (whole / m) * if is_subtracted { -1 } else { 1 }
                });
                terms.sum::<i128>().rem_euclid(whole)
            };
            (whole, states.clone().map(point).collect())
        };
        let newest =
            |m: i128, place: usize| (m, states.clone().map(|state| state[place] % m).collect());
        let structure = generator.structure();
        match structure {
            _ if structure.is_sum() => {
                let parts = generator.family.parts().into_iter().zip(structure.moduli());
                sum(parts
                    .map(|(part, m)| (part.is_subtracted, word(m), part.generator.order()))
                    .collect())
            }
            Structure::Recurrences(view) => {
                newest(word(&view.visible()[0].m), generator.family.order() - 1)
            }
            Structure::Matrix(matrix) => (word(&matrix.m), states.flatten().copied().collect()),
            Structure::Lcg(Congruential::Digit(carry)) => {
                let residue = |state: &Vec<i128>| {
                    let (&last, digits) = state.split_last().unwrap();
                    let mut later = carry.clone();
                    later.digits = digits.iter().map(|&digit| (digit as u64).into()).collect();
                    later.carry = last.into();
                    word(&later.residue())
                };
                (word(&carry.modulus), states.map(residue).collect())
            }
            Structure::Lcg(view) => newest(word(&view.visible().unwrap().m), 0),
            Structure::Opaque => unreachable!("it has no lattice"),
        }
    }
}

/// A small generator of any family, as an expression.
pub(super) fn random_expression(rng: &mut Rng) -> String {
    let prime = |rng: &mut Rng| {
        *rng.choice(&[5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 59, 61, 15, 16])
            .unwrap()
    };
    let mcg = |rng: &mut Rng| {
        let m = prime(rng);
        format!("lcg(a={}, m={m}, seed={})", rng.u32(1..m), rng.u32(..m))
    };
    let mrg = |rng: &mut Rng, m: u32, rest: &str| {
        let order = rng.u32(2..4);
        let taps: String = (1..=order)
            .map(|lag| format!("a{lag}={}, ", rng.u32(u32::from(lag == order)..m)))
            .collect();
        format!("mrg({taps}m={m}, seed={}{rest})", rng.u32(1..m))
    };
    let lcg = |rng: &mut Rng, m: u64, rest: &str| {
        let (a, c) = (
            if rng.u8(..4) == 0 {
                rng.u64(..9)
            } else {
                rng.u64(..m) | rng.u64(..2)
            },
            rng.u64(..m) * rng.u64(..2),
        );
        format!(
            "lcg(a={}, c={c}, m={m}, seed={}{rest})",
            a % m,
            rng.u64(..m)
        )
    };
    let (sign, exponent) = (if rng.bool() { '+' } else { '-' }, rng.u32(3..13));
    let (size, low) = (rng.u64(2..5000), rng.u32(..exponent));
    let carry = |rng: &mut Rng| {
        let name = rng.choice(["mwc", "cmwc"]).unwrap();
        format!(
            "{name}(a={}, b={}, seed={})",
            rng.u32(2..7),
            rng.u32(2..11),
            rng.u32(..99)
        )
    };
    match rng.u8(..23) {
        21 => format!("{} {sign} {}", carry(rng), carry(rng)),
        0..3 => lcg(rng, size, ""),
        3..5 => lcg(rng, 1 << exponent, ""),
        5 => {
            let bits = format!(", bits={low}..{}", rng.u32(low..exponent));
            lcg(rng, 1 << exponent, &bits)
        }
        6 => format!(
            "lcg(a={}, m={})",
            rng.u32(2..4000),
            rng.choice([4001, 7919, 16381]).unwrap()
        ),
        7 => {
            let m = if rng.bool() {
                size << rng.u32(5..28)
            } else {
                1 << (3 * exponent)
            };
            lcg(rng, m, "")
        }
        8 => {
            let rest = format!(
                ", arithmetic={}",
                rng.choice(["u16", "i16", "f32"]).unwrap()
            );
            let m = if rng.bool() { 3 * size } else { 1 << 14 };
            lcg(rng, m, &rest)
        }
        9 => format!("{} {sign} {}", mcg(rng), mcg(rng)),
        10 => format!("frac({} {sign} {})", mcg(rng), mcg(rng)),
        11 => {
            let m = rng.u32(2..18);
            mrg(rng, m, "")
        }
        12 => {
            let bits = format!(", bits={}..{}", rng.u32(..2), rng.u32(1..4));
            mrg(rng, 16, &bits)
        }
        13 => {
            let [m, n] = [rng.u32(2..6), rng.u32(2..6)];
            format!("{} {sign} {}", mrg(rng, m, ""), mrg(rng, n, ""))
        }
        14 => {
            let (b, s) = (rng.u32(2..12), rng.u32(1..3));
            let seed = format!(
                "seed=[{}, {}, {}, {}]",
                rng.u32(..b),
                rng.u32(..b),
                rng.u32(..b),
                rng.u32(..2)
            );
            match rng.choice(["mwc", "cmwc", "awc", "swb"]).unwrap() {
                name @ ("awc" | "swb") => format!("{name}(b={b}, r=3, s={s}, {seed})"),
                name => format!("{name}(a={}, b={b}, r=3, {seed})", rng.u32(2..9)),
            }
        }
        15 => format!("gfsr(p={exponent}, q={}, bits=3)", rng.u32(1..exponent)),
        16 => format!(
            "{}, seed={})",
            rng.choice([
                "quadratic(m=1024",
                "middle-square(digits=4",
                "quadratic(m=1000"
            ])
            .unwrap(),
            size % 1000
        ),
        18..21 => {
            let (k, m) = [
                (1, size),
                (2, 2 + size % 30),
                (3, 2 + size % 12),
                (4, 2 + size % 5),
                (6, 2),
                (5, 1009),
            ][rng.usize(..6)];
            // Small entries give short relations, and outputs that repeat within a state.
            let most = if rng.bool() { m } else { 2 };
            let mut row = || Vec::from_iter((0..k).map(|_| rng.u64(..most)));
            let rows = Vec::from_iter((0..k).map(|_| row()));
            format!("matrix(rows={rows:?}, m={m}, seed={:?})", row())
        }
        17 => format!(
            "gmwc(a=[{}, {}, {}], b={}, seed={size})",
            rng.choice([-13, -1, 1, 13]).unwrap(),
            rng.i32(-4..9),
            rng.i32(2..9),
            rng.u32(6..13)
        ),
        _ => rng
            .choice([
                format!("mrg(a{exponent}={}, a45=1, m={})", size % 7, 8 << low),
                format!("gfsr(p=47, q={exponent}, bits=2)"),
                format!("swb(b=3, r=50, s={exponent})"),
                format!(
                    "lcg(a={}, m=2^31-1)",
                    [16807, 16800 + exponent][size as usize % 2]
                ),
                format!("mulfib(m={})", 4 * (size % 30 + 2)),
            ])
            .unwrap(),
    }
}
