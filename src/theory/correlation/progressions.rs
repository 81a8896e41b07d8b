//! Closed forms for cycles that are made of arithmetic progressions.
//!
//! A step takes o + gj to o′ + gj′ with j′ = (aj + c′) mod n, so the sum of products is a Dedekind
//! sum, and the number of descents follows from Knuth's Theorem P.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Moments, Values};
use crate::arith::dedekind::DedekindSum;
use crate::arith::modular::{gcd, inverse};
use crate::budget::{Budget, OutOfTime};
use crate::generator::Lcg;
use crate::theory::period::lcg::visits_every_residue;

/// The generator modulo r that j follows, where x = o + (m/r)j. That change of scale alters neither
/// correlations nor descents. The seed of `lcg` must be on its cycle, and r at least 2.
pub(super) fn core(lcg: &Lcg, r: &BigUint) -> Lcg {
    let spacing = &lcg.m / r;
    let (index, offset) = lcg.seed.div_rem(&spacing);
    Lcg::of_residues(&lcg.a % r, lcg.step(&offset) / spacing, r.clone()).with_seed(index)
}

/// The residues that are congruent to one of `offsets` modulo `spacing`, except `left_out`.
pub(super) struct Progressions {
    lcg: Lcg,
    spacing: BigUint,
    pub(super) offsets: Vec<BigUint>,
    left_out: Option<BigUint>,
}

impl Progressions {
    /// Every residue. The multiplier must be a unit.
    pub(super) fn whole(lcg: &Lcg) -> Self {
        Self {
            lcg: lcg.clone(),
            spacing: BigUint::one(),
            offsets: vec![BigUint::zero()],
            left_out: None,
        }
    }

    /// Every residue but the fixed point, of which there must be exactly one.
    pub(super) fn punctured(lcg: &Lcg) -> Self {
        let fixed =
            inverse(&lcg.a_minus_one(), &lcg.m).map(|inverse| (&lcg.m - &lcg.c) * inverse % &lcg.m);
        Self {
            left_out: fixed,
            ..Self::whole(lcg)
        }
    }

    /// The cycle of a [`core()`], if it is one progression or two that take turns.
    pub(super) fn of_cycle(lcg: &Lcg, budget: &Budget) -> Result<Option<Self>, OutOfTime> {
        if visits_every_residue(lcg) {
            return Ok(Some(Self::whole(lcg)));
        }
        let double = lcg.leap(&2u32.into(), budget)?;
        let r = double.cycle_modulus();
        if !r.is_one() && !visits_every_residue(&core(&double, &r)) {
            return Ok(None);
        }
        let spacing = &lcg.m / r;
        let offsets = lcg.states().take(2).map(|x| x % &spacing).collect();
        Ok(Some(Self {
            lcg: lcg.clone(),
            spacing,
            offsets,
            left_out: None,
        }))
    }
}

impl Values for Progressions {
    fn lcg(&self) -> &Lcg {
        &self.lcg
    }

    fn tally(&self, leap: &Lcg, budget: &Budget) -> Result<(Moments, BigUint), OutOfTime> {
        let (g, n) = (&self.spacing, &(&leap.m / &self.spacing));
        let a = &leap.a % n;
        let indices = n * (n - 1u32) / 2u32;
        let index_squares = &indices * (2u32 * n - 1u32) / 3u32;
        let cross = |o: &BigUint, next_o: &BigUint, index_products: &BigUint| {
            n * o * next_o + g * (o + next_o) * &indices + g * g * index_products
        };
        let (mut moments, mut descents) = (Moments::default(), BigUint::zero());
        for o in &self.offsets {
            let (c, next_o) = leap.step(o).div_rem(g);
            let index_products = if n.is_one() {
                BigUint::zero()
            } else {
                DedekindSum::new([&a, n, &c], false, budget)?.product_sum()
            };
            moments.count += n;
            moments.sum += n * o + g * &indices;
            moments.squares += cross(o, o, &index_squares);
            moments.products += cross(o, &next_o, &index_products);

            // The value falls when j′ < j + s, where s is 1 if the offset falls.
            let s = u32::from(next_o < *o);
            let d = gcd(&(&a + n - 1u32), n);
            descents += (n - &d) / 2u32 + (c + &d - s) % &d + s;
        }
        if let Some(fixed) = &self.left_out {
            moments.count -= 1u32;
            moments.sum -= fixed;
            moments.squares -= fixed * fixed;
            moments.products -= fixed * fixed;
        }
        Ok((moments, descents))
    }
}
