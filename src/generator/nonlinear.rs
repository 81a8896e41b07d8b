//! The historical generators that are not linear, and so can only be run.

use std::fmt;

use num_bigint::{BigInt, BigUint};

use super::{Notes, filled, wrong_seed_count};
use crate::arith::word::Word;
use crate::error::{Error, Result};
use crate::limits::{MAX_BITS, too_many_bits};
use crate::notation::{compact, joined};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NonlinearForm {
    /// x_n = x_(n−1)·x_(n−2) mod m.
    MultiplicativeFibonacci,
    /// The middle digits of x², with m = 10^digits.
    MiddleSquare { digits: u32 },
    /// x ← x(x + 1) mod m.
    Quadratic,
}

impl NonlinearForm {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::MultiplicativeFibonacci => "mulfib",
            Self::MiddleSquare { .. } => "middle-square",
            Self::Quadratic => "quadratic",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Nonlinear {
    pub(crate) form: NonlinearForm,
    pub(crate) m: BigUint,
    /// One value, or two for `mulfib`, oldest first.
    pub(crate) seed: Vec<BigUint>,
}

/// (older, newest). The older value stays 0 in the families that do not use it.
pub(crate) type State<W> = (W, W);

impl Nonlinear {
    /// Starts from (3, 5): odd values keep a power-of-two modulus from collapsing to 0.
    pub(crate) fn multiplicative_fibonacci(m: BigUint) -> Self {
        let seed = [3u32, 5].map(|value| value % &m).into();
        Self {
            form: NonlinearForm::MultiplicativeFibonacci,
            m,
            seed,
        }
    }

    /// Starts from 2, because the longest period modulo 2^e needs a seed that is 2 mod 4.
    pub(crate) fn quadratic(m: BigUint) -> Self {
        Self {
            form: NonlinearForm::Quadratic,
            seed: vec![2u32 % &m],
            m,
        }
    }

    /// Starts from 0: no seed is a natural choice, so callers must give one.
    pub(crate) fn middle_square(digits: usize) -> Result<Self> {
        if digits as f64 * std::f64::consts::LOG2_10 > MAX_BITS as f64 {
            return Err(too_many_bits("10^digits"));
        }
        if digits == 0 || digits % 2 == 1 {
            return Err(Error::invalid(
                "`digits` must be even and at least 2, so that the square has a middle",
            ));
        }
        let digits = digits as u32;
        let m = BigUint::from(10u32).pow(digits);
        Ok(Self {
            form: NonlinearForm::MiddleSquare { digits },
            m,
            seed: vec![BigUint::ZERO],
        })
    }

    pub(super) fn reseed(&mut self, values: &[BigInt], notes: &mut Notes) -> Result<()> {
        if values.len() != self.seed.len() {
            return Err(wrong_seed_count(values.len(), &self.seed.len().to_string()));
        }
        self.seed = filled(values.len(), values, &self.m, notes);
        Ok(())
    }

    /// The first state and the step.
    pub(crate) fn recurrence<W: Word>(
        &self,
    ) -> (State<W>, impl Fn(&State<W>) -> State<W> + use<W>) {
        let (form, m) = (self.form, W::of(&self.m));
        let half = W::of(&self.m.sqrt());
        let mut newest_first = self.seed.iter().rev().map(W::of);
        let mut next = || newest_first.next().unwrap_or_else(W::zero);
        let (newest, older) = (next(), next());
        let step = move |(older, x): &State<W>| {
            let (kept, product) = match form {
                NonlinearForm::MultiplicativeFibonacci => (x.clone(), x.clone() * older.clone()),
                NonlinearForm::MiddleSquare { .. } => {
                    (W::zero(), x.clone() * x.clone() / half.clone())
                }
                NonlinearForm::Quadratic => (W::zero(), x.clone() * (x.clone() + W::one())),
            };
            (kept, product % m.clone())
        };
        ((older, newest), step)
    }
}

impl fmt::Display for Nonlinear {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, m, seed) = (self.form.name(), compact(&self.m), joined(&self.seed, ", "));
        match self.form {
            NonlinearForm::MultiplicativeFibonacci => {
                write!(formatter, "{name}(m={m}, seed=[{seed}])")
            }
            NonlinearForm::MiddleSquare { digits } => {
                write!(formatter, "{name}(digits={digits}, seed={seed})")
            }
            NonlinearForm::Quadratic => write!(formatter, "{name}(m={m}, seed={seed})"),
        }
    }
}
