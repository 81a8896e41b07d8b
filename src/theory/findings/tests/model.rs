//! Small generators run by their definitions, with none of the theory.

use std::collections::HashMap;

use fastrand::Rng;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::Stream;
use crate::arith::factor::Factorer;
use crate::budget::Budget;
use crate::generator::{Arithmetic, CarryForm, Family, Generator, Lcg, MatrixForm, Mrg, Structure};

/// A run that has not closed after this many steps is closed by skipping ahead.
const LONGEST: usize = 20_000;

pub(super) fn word(n: &impl ToPrimitive) -> i128 {
    n.to_i128().unwrap()
}

/// One step as a program in this type takes it.
pub(super) fn coded_step(arithmetic: Arithmetic, [a, c, m]: [i128; 3], x: i128) -> i128 {
    let sum = match arithmetic {
        Arithmetic::U16 => (a * x + c) as u16 as i128,
        Arithmetic::I16 => (a * x + c) as i16 as i128,
        Arithmetic::U32 => (a * x + c) as u32 as i128,
        Arithmetic::I32 => (a * x + c) as i32 as i128,
        Arithmetic::U64 => (a * x + c) as u64 as i128,
        Arithmetic::I64 => (a * x + c) as i64 as i128,
        Arithmetic::F32 => (a as f32 * x as f32 + c as f32) as i128,
        Arithmetic::F64 => (a as f64 * x as f64 + c as f64) as i128,
    };
    if m.count_ones() == 1 {
        sum & (m - 1)
    } else {
        sum % m
    }
}

type Successor = Box<dyn Fn(&[i128]) -> Vec<i128>>;

fn of_lcg(lcg: &Lcg) -> (Vec<i128>, Successor) {
    let [a, c, m] = [&lcg.a, &lcg.c, &lcg.m].map(word);
    (
        vec![word(&lcg.seed)],
        Box::new(move |x| vec![(a * x[0] + c) % m]),
    )
}

fn of_mrg(mrg: &Mrg) -> (Vec<i128>, Successor) {
    let (taps, m) = (
        Vec::from_iter(mrg.taps.iter().map(|(lag, a)| (*lag, word(a)))),
        word(&mrg.m),
    );
    let step = move |x: &[i128]| {
        [
            &x[1..],
            &[taps
                .iter()
                .map(|(lag, a)| a * x[x.len() - lag])
                .sum::<i128>()
                % m],
        ]
        .concat()
    };
    (mrg.seed.iter().map(word).collect(), Box::new(step))
}

fn side_by_side(parts: impl Iterator<Item = (Vec<i128>, Successor)>) -> (Vec<i128>, Successor) {
    let parts = Vec::from_iter(parts);
    let start = parts.iter().flat_map(|(start, _)| start.clone()).collect();
    let step = move |mut x: &[i128]| {
        parts
            .iter()
            .flat_map(|(start, step)| step(x.split_off(..start.len()).unwrap()))
            .collect()
    };
    (start, Box::new(step))
}

/// The first state and the step.
fn machine(family: &Family) -> (Vec<i128>, Successor) {
    match family.clone() {
        Family::Lcg(lcg) => of_lcg(&lcg),
        Family::Coded(coded) => {
            let parameters = [word(&coded.a), word(&coded.c), word(&coded.ideal.m)];
            (
                vec![word(&coded.seed)],
                Box::new(move |x| vec![coded_step(coded.arithmetic, parameters, x[0])]),
            )
        }
        Family::Combination(_) | Family::CombinedMrg(_) | Family::CombinedCarry(_) => {
            side_by_side(family.parts().iter().map(|part| machine(&part.generator)))
        }
        Family::Mrg(mrg) => of_mrg(&mrg),

        Family::Gfsr(gfsr) => side_by_side((0..gfsr.bits).map(|bit| of_mrg(&gfsr.column(bit)))),
        Family::Carry(carry) => {
            let (start, b, r) = (
                carry
                    .digits
                    .iter()
                    .map(word)
                    .chain([word(&carry.carry)])
                    .collect(),
                word(&carry.b),
                carry.lag(),
            );
            let step = move |x: &[i128]| {
                let sum = match &carry.form {
                    CarryForm::Multiply { a } | CarryForm::Complementary { a } => {
                        word(a) * x[0] + x[r]
                    }
                    CarryForm::Add { s } => x[r - s] + x[0] + x[r],
                    CarryForm::Subtract { s } => x[r - s] - x[0] - x[r],
                    CarryForm::General { a } => {
                        let tau = x[r] + (1..=r).map(|j| word(&a[j]) * x[r - j]).sum::<i128>();
                        let total = |digit: i128| tau + word(&a[0]) * digit;
                        let digit = (0..b).find(|&digit| total(digit) % b == 0).unwrap();
                        return [&x[1..r], &[digit, total(digit) / b]].concat();
                    }
                };
                let is_complementary = matches!(carry.form, CarryForm::Complementary { .. });
                let digit = if is_complementary {
                    b - 1 - sum % b
                } else {
                    sum.rem_euclid(b)
                };
                [&x[1..r], &[digit, sum.div_euclid(b).abs()]].concat()
            };
            (start, Box::new(step))
        }
        Family::Matrix(matrix) => {
            let (MatrixForm::Rows(rows), m) = (matrix.form, word(&matrix.m)) else {
                unreachable!("no MIXMAX is small");
            };
            let step = move |x: &[i128]| {
                let entry = |row: &Vec<BigUint>| {
                    row.iter().zip(x).map(|(a, x)| word(a) * x).sum::<i128>() % m
                };
                rows.iter().map(entry).collect()
            };
            (matrix.seed.iter().map(word).collect(), Box::new(step))
        }
        Family::Nonlinear(nonlinear) => {
            let ((older, newest), step) = nonlinear.recurrence::<u64>();
            let step = move |x: &[i128]| {
                <[u64; 2]>::from(step(&(x[0] as u64, x[1] as u64)))
                    .map(i128::from)
                    .to_vec()
            };
            (vec![older.into(), newest.into()], Box::new(step))
        }
        Family::Published(_) => unreachable!("none is small"),
    }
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
        let (mut state, step) = machine(&generator.family);
        let (mut states, mut seen) = (Vec::new(), HashMap::new());
        let most = LONGEST / state.len().div_ceil(8);
        while !seen.contains_key(&state) && states.len() < most {
            seen.insert(state.clone(), states.len());
            states.push(state.clone());
            state = step(&state);
        }
        let rho = seen.get(&state).map(|&tail| (tail, states.len() - tail));
        for _ in 0..128 {
            states.push(state.clone());
            state = step(&state);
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
        // A state is the last k outputs. That of a shift register holds one bit of them at a time.
        let comes_back = |&n: &usize| {
            let mut columns = self.states[n]
                .chunks_exact(k)
                .take(if structure.is_bitwise() { 64 } else { 1 })
                .rev();
            let top = columns.next().unwrap().to_vec();
            let words = columns.fold(top, |high, low| {
                Vec::from_iter(high.iter().zip(low).map(|(high, low)| 2 * high + low))
            });
            words == self.later(&values + n * self.width - k, k)
        };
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
        match &generator.family {
            Family::Lcg(lcg) => newest(word(&lcg.visible().m), 0),
            Family::Mrg(mrg) => newest(word(&mrg.visible().m), mrg.order() - 1),
            Family::Matrix(matrix) => (word(&matrix.m), states.flatten().copied().collect()),
            Family::Gfsr(gfsr) => newest(2, gfsr.words.len() - 1),
            Family::Combination(all) => sum(all
                .parts
                .iter()
                .map(|part| (part.is_subtracted, word(&part.generator.m), 1))
                .collect()),
            Family::CombinedMrg(all) => sum(all
                .parts
                .iter()
                .map(|part| {
                    (
                        part.is_subtracted,
                        word(&part.generator.m),
                        part.generator.order(),
                    )
                })
                .collect()),
            Family::Carry(carry) => {
                let residue = |state: &Vec<i128>| {
                    let (&last, digits) = state.split_last().unwrap();
                    let mut later = carry.clone();
                    later.digits = digits.iter().map(|&digit| (digit as u64).into()).collect();
                    later.carry = last.into();
                    word(&later.residue())
                };
                (word(&carry.modulus), states.map(residue).collect())
            }
            _ => unreachable!("it has no lattice"),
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
