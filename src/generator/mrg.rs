//! The multiple recursive generator, x_n = Σ a_j x_(n−j) mod m.

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::{Lcg, Notes, Window, filled, nearest, wrong_seed_count};
use crate::arith::divisors::power_of_two;
use crate::arith::modular::residue;
use crate::arith::polynomial::{GeneralRing, Polynomial, QuotientRing};
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::limits::check_state;
use crate::notation::{compact, joined};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mrg {
    /// The pairs (j, a_j) by rising j. Only the last, whose j is the order, may have a_j = 0.
    pub(crate) taps: Vec<(usize, BigUint)>,
    pub(crate) m: BigUint,
    /// The last k values, oldest first.
    pub(crate) seed: Vec<BigUint>,
    pub(crate) window: Option<Window>,
}

impl Mrg {
    /// The order is the highest lag named. Lags start at 1, and `m` is a checked modulus.
    pub(crate) fn new(coefficients: &BTreeMap<usize, BigInt>, m: BigUint) -> Result<Self> {
        let Some((&order, _)) = coefficients.last_key_value() else {
            return Err(
                Error::invalid("an MRG needs a coefficient").hint("write mrg(a1=1, a2=1, m=2^32)")
            );
        };
        check_state(order, &m)?;
        let taps = coefficients.iter().map(|(&lag, a)| (lag, residue(a, &m)));
        let taps = taps
            .filter(|(lag, a)| !a.is_zero() || *lag == order)
            .collect();
        Ok(Self {
            taps,
            m,
            seed: Self::default_seed(order),
            window: None,
        })
    }

    pub(crate) fn default_seed(order: usize) -> Vec<BigUint> {
        (1..=order)
            .map(|position| u32::from(position == order).into())
            .collect()
    }

    pub(crate) fn order(&self) -> usize {
        self.seed.len()
    }

    /// One value fills the whole state, as L'Ecuyer's own programs do with 12345.
    pub(super) fn reseed(&mut self, values: &[BigInt], notes: &mut Notes) -> Result<()> {
        let order = self.order();
        if values.len() != 1 && values.len() != order {
            return Err(wrong_seed_count(
                values.len(),
                &format!("{order}, oldest first, or one for all"),
            ));
        }
        self.seed = filled(order, values, &self.m, notes);
        Ok(())
    }

    /// An MRG of order 1 is an LCG.
    pub(crate) fn as_lcg(&self) -> Option<Lcg> {
        let ([(_, a)], [seed]) = (&self.taps[..], &self.seed[..]) else {
            return None;
        };
        let lcg = Lcg::of_residues(a.clone(), BigUint::ZERO, self.m.clone());
        Some(Lcg {
            window: self.window,
            ..lcg.with_seed(seed.clone())
        })
    }

    /// The same recurrence modulo a divisor of m, with the whole state as its output.
    pub(crate) fn modulo(&self, divisor: &BigUint) -> Self {
        let taps = self.taps.iter().map(|(lag, a)| (*lag, a % divisor));
        Self {
            taps: taps
                .filter(|(lag, a)| !a.is_zero() || *lag == self.order())
                .collect(),
            m: divisor.clone(),
            seed: self.seed.iter().map(|x| x % divisor).collect(),
            window: None,
        }
    }

    /// This generator without the high bits of state that never reach its output.
    pub(crate) fn visible(&self) -> Self {
        match self.window {
            Some(window) => self.modulo(&power_of_two(window.high + 1)),
            None => self.clone(),
        }
    }

    pub(crate) fn ring(&self) -> GeneralRing {
        GeneralRing::new(&self.taps, &self.m)
    }

    /// The b_i with x_(n+steps) = Σ b_i x_(n+i) over 0 ≤ i < k.
    pub(crate) fn signed_leap(&self, steps: &BigInt, budget: &Budget) -> Result<Polynomial> {
        let ring = self.ring();
        let one_step = if steps.is_negative() {
            ring.inverse_of_x()
        } else {
            Some(ring.x())
        };
        let one_step = one_step.ok_or_else(|| Error::invalid("this generator cannot step back: its last coefficient shares a factor with its modulus"))?;
        Ok(ring.power(&one_step, steps.magnitude(), budget)?)
    }

    /// The state K steps after the seed, where `power` is x^K: it is read off their product.
    pub(crate) fn state_after(
        &self,
        power: &Polynomial,
        budget: &Budget,
    ) -> Result<Vec<BigUint>, OutOfTime> {
        let ring = self.ring();
        let product = ring.product(&ring.sequence(&self.seed), power, budget)?;
        let mut terms: Vec<BigUint> = Vec::with_capacity(product.len());
        for (n, coefficient) in product.iter().rev().enumerate() {
            budget.check()?;
            let reaching = self.taps.iter().take_while(|(lag, _)| *lag <= n);
            let predicted: BigUint = reaching.map(|(lag, a)| a * &terms[n - lag]).sum();
            terms.push((predicted + coefficient) % &self.m);
        }
        Ok(terms)
    }

    /// Moves the seed `steps` steps on.
    pub(crate) fn advance(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        let ring = self.ring();
        self.seed = self.state_after(&ring.power(&ring.x(), steps, budget)?, budget)?;
        Ok(())
    }

    /// The taps with each a_j as its residue nearest to 0.
    pub(crate) fn signed_taps(&self) -> impl Iterator<Item = (usize, BigInt)> {
        self.taps.iter().map(|(lag, a)| (*lag, nearest(a, &self.m)))
    }
}

impl fmt::Display for Mrg {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let taps = joined(
            self.signed_taps().map(|(lag, a)| format!("a{lag}={a}")),
            ", ",
        );
        write!(formatter, "mrg({taps}, m={}", compact(&self.m))?;
        if self.seed != Self::default_seed(self.order()) {
            write!(formatter, ", seed=[{}]", joined(&self.seed, ", "))?;
        }
        if let Some(window) = self.window {
            write!(formatter, ", bits={window}")?;
        }
        formatter.write_str(")")
    }
}
