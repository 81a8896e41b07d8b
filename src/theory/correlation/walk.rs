//! The sums over a cycle that has no closed form, value by value.

use num_bigint::BigUint;

use super::{Moments, Values};
use crate::arith::divisors::power_of_two;
use crate::arith::word::{Word, steps_per_check, with_word};
use crate::budget::{Activity, Budget, OutOfTime};
use crate::generator::Lcg;

/// `length` states from the seed on, each without its lowest `dropped_bits`.
pub(super) struct Walk {
    pub(super) lcg: Lcg,
    pub(super) length: u64,
    pub(super) dropped_bits: u64,
}

impl Values for Walk {
    fn lcg(&self) -> &Lcg {
        &self.lcg
    }

    fn tally(&self, leap: &Lcg, budget: &Budget) -> Result<(Moments, BigUint), OutOfTime> {
        with_word!(&self.lcg.m, tally(self, leap, budget))
    }
}

fn tally<W: Word>(
    walk: &Walk,
    leap: &Lcg,
    budget: &Budget,
) -> Result<(Moments, BigUint), OutOfTime> {
    let Walk {
        lcg,
        length,
        dropped_bits,
    } = walk;
    let [a, c, m, scale, mut x, mut y] = [
        &lcg.a,
        &lcg.c,
        &lcg.m,
        &power_of_two(*dropped_bits),
        &lcg.seed,
        &leap.step(&lcg.seed),
    ]
    .map(W::of);
    let step = |x: W| (a.clone() * x + c.clone()) % m.clone();
    let output = |x: &W| {
        if *dropped_bits == 0 {
            x.clone()
        } else {
            x.clone() / scale.clone()
        }
    };
    let [mut sum, mut squares, mut products] = [(); 3].map(|()| W::Sum::default());
    let mut descents = 0u64;
    let stride = steps_per_check(&lcg.m);
    for start in (0..*length).step_by(stride as usize) {
        if start > 0 {
            budget.announce(Activity::Walking { steps: start });
            budget.check()?;
        }
        for _ in start..(start + stride).min(*length) {
            let (now, later) = (output(&x), output(&y));
            descents += u64::from(later < now);
            sum += now.clone().into();
            squares += (now.clone() * now.clone()).into();
            products += (now * later).into();
            (x, y) = (step(x), step(y));
        }
    }
    let [sum, squares, products] = [sum, squares, products].map(Into::into);
    Ok((
        Moments {
            count: (*length).into(),
            sum,
            squares,
            products,
        },
        descents.into(),
    ))
}
