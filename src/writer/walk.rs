//! A walk over 0 to N − 1: a full-period LCG modulo the least 2^e ≥ N, mixed by a bijection, which
//! passes over the values from N on.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::dialect::{Formula, Target};
use super::lines::Lines;
use super::sheet::{Field, Move, Sheet, Walking};
use crate::arith::divisors::power_of_two;
use crate::arith::modular::residue;
use crate::arith::scramble::scramble;
use crate::error::Result;
use crate::generator::Lcg;
use crate::notation::compact;

/// 2^64 over the golden ratio, whose top bits are the mixing's multiplier.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Debug)]
pub(crate) struct Walk {
    pub(crate) lcg: Lcg,
    pub(crate) count: BigUint,
    /// What the state is xored with. Each key gives another order.
    key: BigUint,
}

impl Walk {
    pub(super) fn new(lcg: Lcg, count: &BigUint, seed: &BigInt) -> Self {
        let seed = residue(seed, &power_of_two(64));
        Self {
            key: scramble(seed.iter_u64_digits().next().unwrap_or(0)) % &lcg.m,
            count: count.clone(),
            lcg,
        }
    }

    fn bits(&self) -> u64 {
        self.lcg.m.bits() - 1
    }

    fn shift(&self) -> u64 {
        self.bits().div_ceil(2)
    }

    fn mixer(&self) -> BigUint {
        (GOLDEN >> (64 - self.bits()) | 1).into()
    }

    /// The values that the code gives, without end.
    pub(crate) fn values(&self) -> impl Iterator<Item = BigUint> {
        let fold = |y: BigUint| &y ^ (&y >> self.shift());
        let mix = move |x| fold(fold(x ^ &self.key) * self.mixer() % &self.lcg.m);
        self.lcg
            .states()
            .skip(1)
            .map(mix)
            .filter(|value| *value < self.count)
    }

    pub(super) fn sheet(&self, target: Target) -> Result<Sheet> {
        let (m, last) = (&self.lcg.m, &self.count - 1u32);
        let dialect = target.dialects(true).find(|dialect| dialect.wraps_at(m));
        let dialect = dialect.ok_or_else(|| target.too_wide("this walk", self.bits()))?;
        let (value, mut lines) = (target.narrowest(&(m - 1u32)), Lines::new(dialect));
        let [x, key] = ["x", "key"].map(|name| Formula::name(dialect.field(name), m - 1u32));

        let mut step = |lcg: &Lcg| {
            let next = lines.sum([(lcg.a.clone().into(), x.clone())], lcg.c.clone().into(), m);
            lines.assign(&x, &next);
            lines.take().concat()
        };
        let moves = [
            Move {
                name: "next",
                title: "Next",
                summary: format!("The next value, from 0 to {}.", compact(&last)),
                step: step(&self.lcg),
            },
            Move {
                name: "previous",
                title: "Previous",
                summary: "The value before the last one returned, which is a step back.".to_owned(),
                step: step(&self.lcg.reversed().expect("the multiplier is odd")),
            },
        ];

        let y = lines.variable("y", &dialect.bitwise(&x, "^", &key), m);
        let folded = dialect.bitwise(&y, "^", &dialect.divided(&y, &power_of_two(self.shift())));
        lines.assign(&y, &folded);
        let product = lines.sum([(self.mixer().into(), y.clone())], BigInt::zero(), m);
        lines.assign(&y, &product);
        lines.push(dialect.result(&dialect.cast(folded, value)));

        let (hashing, hash) = target.hash();
        let seeded_key = hashing.cast(hashing.reduced(&hash, m), dialect);
        let field =
            |name: &str, start| Field::new(name.to_owned(), std::slice::from_ref(start), dialect);
        let mut sheet = Sheet::new(target, dialect, value, &(m - BigUint::one()));
        sheet.fields = vec![
            field("x", &self.lcg.seed),
            field("key", &self.key).hashed(Some(seeded_key)),
        ];
        sheet.seed_summary = "Hashes any seed into a key, which chooses the order.";
        sheet.walk = Some(Walking {
            count: self.count.to_string(),
            last: value.number(&last).to_string(),
            has_gaps: self.count != *m,
            mix: lines.take(),
            moves,
        });
        Ok(sheet)
    }
}
