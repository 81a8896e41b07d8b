//! Which machine types break an LCG, and how to code it exactly.

use num_bigint::BigUint;

use super::Fact;
use crate::arith::divisors::exponent_of_two;
use crate::budget::Budget;
use crate::generator::{Arithmetic, Coded, Lcg, Provenance};

/// A type that overflows at all nearly always does so within this many steps.
const STEPS_TRIED: u64 = 1 << 12;

/// A type in which the code leaves its LCG.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Breakage {
    pub(crate) arithmetic: Arithmetic,
    /// A seed that shows it, where the generator's own does not.
    pub(crate) seed: Option<BigUint>,
}

/// How to compute ax + c exactly, with a, c and the seed reduced modulo m.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    Type(Arithmetic),
    /// JavaScript's wrapping product, for m = 2^e up to 2^32.
    Imul,
    Schrage,
    /// Unsigned integers of 128 bits.
    Wide,
    BigIntegers,
}

impl Remedy {
    pub(super) fn for_code(coded: &Coded) -> Self {
        let lcg = &coded.ideal;
        match coded.arithmetic {
            // Then only a, c or the seed as written was too large, or negative.
            own if Coded::of(lcg, own).is_exact() => Self::Type(own),
            Arithmetic::F64 if exponent_of_two(&lcg.m).is_some_and(|exponent| exponent <= 32) => {
                Self::Imul
            }
            Arithmetic::F64 => Self::BigIntegers,
            _ => Self::for_lcg(lcg, &Provenance::default()),
        }
    }

    fn for_lcg(lcg: &Lcg, written: &Provenance) -> Self {
        let is_exact = |&arithmetic: &Arithmetic| written.coded(lcg, arithmetic).is_exact();
        let bits = exponent_of_two(&lcg.m)
            .unwrap_or_else(|| written.coded(lcg, Arithmetic::U64).largest_sum().bits());
        match [Arithmetic::U32, Arithmetic::U64]
            .into_iter()
            .find(is_exact)
        {
            Some(arithmetic) => Self::Type(arithmetic),
            None if bits <= 128 => Self::Wide,
            None if lcg.m.bits() <= 127
                && lcg.schrage().is_some_and(|schrage| schrage.applies()) =>
            {
                Self::Schrage
            }
            None => Self::BigIntegers,
        }
    }
}

/// Which machine types are too narrow for the ax + c of `lcg`. A signed type is named only if its
/// unsigned twin is safe.
pub(super) fn width(lcg: &Lcg, written: &Provenance, budget: &Budget) -> Option<Fact> {
    use Arithmetic::{F64, I32, I64, U32, U64};
    if written.arithmetic.is_some() || written.code.iter().any(|code| code.written.is_none()) {
        return None;
    }
    let breakage = |arithmetic| {
        let breaks = |seed: &BigUint| {
            let coded = written.coded(&lcg.clone().with_seed(seed.clone()), arithmetic);
            !coded.is_exact()
                && !coded.reaches_infinity()
                && matches!(coded.departure(STEPS_TRIED, budget), Ok(Some(_)))
        };
        let largest = &lcg.m - 1u32;
        let seed = match breaks(&lcg.seed) {
            true => None,
            false if breaks(&largest) => Some(largest),
            false => return None,
        };
        Some(Breakage { arithmetic, seed })
    };
    let sizes: [&[Arithmetic]; 3] = [&[U32, I32], &[F64], &[U64, I64]];
    let mut broken: Vec<_> = sizes
        .into_iter()
        .filter_map(|twins| twins.iter().copied().find_map(breakage))
        .collect();
    // Nobody codes a generator in a type that cannot hold its state, unless none can.
    let holds_state =
        |breakage: &Breakage| lcg.m <= BigUint::from(breakage.arithmetic.largest_exact()) + 1u32;
    let needs_more = exponent_of_two(&lcg.m).is_none() && lcg.m.bits() > 64;
    let likeliest = broken
        .iter()
        .position(holds_state)
        .or(broken.len().checked_sub(1).filter(|_| needs_more))?;
    broken.rotate_left(likeliest);
    Some(Fact::Width {
        broken,
        remedy: Remedy::for_lcg(lcg, written),
    })
}
