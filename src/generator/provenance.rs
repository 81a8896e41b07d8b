//! Where a generator came from, as far as that bears on what to say about it.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use super::{Arithmetic, Coded, Family, Lcg, Notes, Reading};
use crate::error::Result;

#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    /// The code that it was read from.
    pub(crate) code: Option<Arc<Reading>>,
    /// The catalogue entry whose library call `code` spells out, if the code is not the user's.
    pub(crate) library: Option<&'static str>,
    /// What a user of its catalogue name must know.
    pub(crate) caveat: Option<&'static str>,
    /// Whether the generator of that name has a further stage, such as an output permutation.
    pub(crate) is_part: bool,
    pub(crate) seeding: Option<Seeding>,
    /// The argument of `seeding` that gave its seed.
    pub(crate) library_seed: Option<BigInt>,
    /// The type that it is computed in, whether or not that changes it.
    pub(crate) arithmetic: Option<Arithmetic>,
    /// Whether that type may overflow from some seed, if not from this one.
    pub(crate) may_overflow: bool,
}

impl Provenance {
    /// [`Coded::settled`], with a record of the type.
    pub(crate) fn settle(&mut self, coded: Coded, notes: &mut Notes) -> Result<Family> {
        (self.arithmetic, self.may_overflow) = (Some(coded.arithmetic), !coded.is_exact());
        coded.settled(notes)
    }

    /// `lcg` as its line would compute it in a type. A large a overflows where its residue would not.
    #[cfg(feature = "report")]
    pub(crate) fn coded(&self, lcg: &Lcg, arithmetic: Arithmetic) -> Coded {
        let mut coded = Coded::of(lcg, arithmetic);
        let written = self.code.as_ref().and_then(|code| code.written.clone());
        if let Some([a, c]) = written.filter(|written| !written.iter().any(|n| *n < BigInt::ZERO)) {
            (coded.a, coded.c) = (a, c);
        }
        coded
    }
}

/// How a library turns one number into a state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seeding {
    /// The library and its call, such as "musl's srand".
    pub(crate) call: &'static str,
    /// Gives the values that [`Family::reseed`] takes.
    pub(crate) apply: fn(&Family, &BigInt) -> Result<Vec<u128>>,
    /// For an LCG: the number that gives the LCG's seed as its state, if any number does.
    pub(crate) undo: fn(&Lcg) -> BigUint,
}

impl Seeding {
    /// `family` as the library's call with `n` leaves it.
    pub(crate) fn seeded(self, family: &Family, n: &BigInt) -> Result<Family> {
        let mut seeded = family.clone();
        seeded.reseed(&self.state(family, n)?, &mut Vec::new())?;
        Ok(seeded)
    }

    /// The raw state that the library's call with `n` gives `family`.
    pub(crate) fn state(self, family: &Family, n: &BigInt) -> Result<Vec<BigInt>> {
        Ok((self.apply)(family, n)?
            .into_iter()
            .map(Into::into)
            .collect())
    }

    /// The least n ≥ 0 that gives the LCG `family` the seed of `wanted`, whose modulus divides its own.
    #[cfg(feature = "report")]
    pub(crate) fn least_seed(self, family: &Family, wanted: &Lcg) -> Option<BigInt> {
        let gives = |n: &BigInt| {
            let state = (self.apply)(family, n);
            state.is_ok_and(|state| state[0] % &wanted.m == wanted.seed)
        };
        // Many libraries treat 0 apart, and then the next number in its class stands for it.
        let least = (self.undo)(wanted) % &wanted.m;
        let candidates = [BigUint::ZERO, &least + 1u32, &least + &wanted.m, least];
        candidates.into_iter().map(Into::into).filter(gives).min()
    }
}
