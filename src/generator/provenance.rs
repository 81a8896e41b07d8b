//! Where a generator came from, as far as that bears on what to say about it.

use std::sync::Arc;

use num_bigint::BigInt;

use super::{Arithmetic, Coded, Family, Notes, Reading};
use crate::error::Result;

#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    /// The code that it was read from.
    pub(crate) code: Option<Arc<Reading>>,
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
    pub(crate) fn coded(&self, lcg: &super::Lcg, arithmetic: Arithmetic) -> Coded {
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
    pub(crate) apply: fn(&Family, &BigInt) -> Result<Vec<BigInt>>,
}

impl Seeding {
    /// `family` as the library's call with `n` leaves it.
    pub(crate) fn seeded(self, family: &Family, n: &BigInt) -> Result<Family> {
        let mut seeded = family.clone();
        seeded.reseed(&(self.apply)(family, n)?, &mut Vec::new())?;
        Ok(seeded)
    }
}
