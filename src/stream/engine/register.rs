//! Shift registers of words, in which each bit follows the same recurrence modulo 2.

use num_bigint::BigUint;

use super::recent::Recent;
use super::{Boxed, Engine, Number};
use crate::arith::polynomial::{BinaryRing, QuotientRing};
use crate::budget::{Budget, OutOfTime};
use crate::generator::Gfsr;

pub(super) trait Feedback: Clone + Send + Sync + 'static {
    fn next_word(&self, recent: &Recent<u64>) -> u64;

    /// The j, rising, for which each word is the xor of the words j before it.
    fn lags(&self) -> Vec<usize>;

    fn output(word: u64) -> u64 {
        word
    }
}

#[derive(Clone)]
pub(super) struct Register<F> {
    pub(super) feedback: F,
    pub(super) recent: Recent<u64>,
}

impl<F: Feedback> Register<F> {
    #[inline]
    fn step(&mut self) -> u64 {
        let word = self.feedback.next_word(&self.recent);
        self.recent.push(word);
        word
    }
}

impl<V: Number, F: Feedback> Engine<V> for Register<F> {
    fn fill(&mut self, values: &mut [V]) {
        values.fill_with(|| F::output(self.step()).into());
    }

    fn restart(&mut self, seed: &[u128]) -> Option<usize> {
        let state = seed.get(..self.recent.order())?;
        self.recent.refill(state.iter().map(|&word| word as u64));
        Some(state.len())
    }

    /// If x^steps = Σ c_j x^j, the new state is the xor of the states j steps on with c_j = 1.
    fn jump(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        let taps: Vec<_> = self
            .feedback
            .lags()
            .into_iter()
            .map(|lag| (lag, 1u32.into()))
            .collect();
        let ring = BinaryRing::new(&taps);
        let mut state = vec![0; self.recent.order()];
        for coefficients in ring.power(&ring.x(), steps, budget)? {
            budget.check()?;
            for bit in 0..u64::BITS {
                if coefficients >> bit & 1 == 1 {
                    for (sum, word) in state.iter_mut().zip(self.recent.state()) {
                        *sum ^= word;
                    }
                }
                self.step();
            }
        }
        self.recent = state.into_iter().collect();
        Ok(())
    }

    fn longest_walk(&self) -> u64 {
        1024 * self.recent.order() as u64
    }
}

/// Lewis and Payne's w_n = w_(n−p+q) xor w_(n−p), by its two lags.
#[derive(Clone)]
struct Trinomial([usize; 2]);

impl Feedback for Trinomial {
    #[inline]
    fn next_word(&self, recent: &Recent<u64>) -> u64 {
        recent.back(self.0[0]) ^ recent.back(self.0[1])
    }

    fn lags(&self) -> Vec<usize> {
        self.0.into()
    }
}

pub(super) fn start<V: Number>(gfsr: &Gfsr) -> Boxed<V> {
    let p = gfsr.words.len();
    Box::new(Register {
        feedback: Trinomial([p - gfsr.q, p]),
        recent: gfsr.words.iter().copied().collect(),
    })
}
