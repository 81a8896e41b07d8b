//! RANMAR (Marsaglia, Zaman and Tsang, Statistics and Probability Letters 9, 1990): a lagged
//! Fibonacci sequence modulo 2^24, less a counter modulo 2^24 − 3.

use num_bigint::BigUint;

use super::{Boxed, Engine, Number, Range, lcg, mrg, sum};
use crate::budget::{Budget, OutOfTime};
use crate::generator::{Lcg, Mrg};

const BITS: u32 = 24;
const LAGS: [usize; 2] = [33, 97];
const COUNTER_MODULUS: u32 = (1 << BITS) - 3;
const FIRST_COUNT: u32 = 362_436;

/// The sum of the two parts, whose seed is one number.
#[derive(Clone)]
struct Ranmar<V: Number>(Boxed<V>);

/// The authors fill the table bit by bit from two small generators, newest value first.
fn table<T: From<u32>>(seed: u32) -> Vec<T> {
    let (ij, kl) = (seed / 30_082, seed % 30_082);
    let (mut i, mut j) = (ij / 177 % 177 + 2, ij % 177 + 2);
    let (mut k, mut l) = (kl / 169 % 178 + 1, kl % 169);
    let mut append_bit = |value: u32, _| {
        (i, j, k) = (j, k, i * j * k % 179);
        l = (53 * l + 1) % 169;
        value << 1 | u32::from(l * k % 64 >= 32)
    };
    let newest_first: Vec<_> = (0..LAGS[1])
        .map(|_| (0..BITS).fold(0, &mut append_bit))
        .collect();
    newest_first.into_iter().rev().map(Into::into).collect()
}

pub(super) fn start<V: Number>(seed: u32) -> Boxed<V> {
    let m = BigUint::from(1u32 << BITS);
    let fibonacci = Mrg {
        window: None,
        taps: vec![(LAGS[0], &m - 1u32), (LAGS[1], 1u32.into())],
        m: m.clone(),
        seed: table(seed),
    };
    let [one, increment, modulus] =
        [1, COUNTER_MODULUS - 7_654_321, COUNTER_MODULUS].map(BigUint::from);
    let counter = Lcg::of_residues(one, increment, modulus).with_seed(FIRST_COUNT);
    let terms = [
        (mrg::start(&fibonacci), 1u32.into()),
        (lcg::start(&counter), &m - 1u32),
    ];
    Box::new(Ranmar(sum::start(terms, &Range::below(m))))
}

impl<V: Number> Engine<V> for Ranmar<V> {
    fn fill(&mut self, values: &mut [V]) {
        self.0.fill(values);
    }

    fn restart(&mut self, seed: &[u128]) -> Option<usize> {
        let mut state = table((*seed.first()?).try_into().ok()?);
        state.push(FIRST_COUNT.into());
        self.0.restart(&state).map(|_| 1)
    }

    fn jump(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        self.0.jump(steps, budget)
    }
}
