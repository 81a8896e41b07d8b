//! Moduli that were meant to be prime, and are not.

use num_bigint::BigUint;
use num_traits::Zero;

use crate::arith::modular::word_residue;
use crate::arith::prime::{Primality, primes_in};
use crate::generator::{Congruential, Generator, Lcg, Structure};
use crate::theory::Context;

/// A factor is sought below this, which settles every modulus of 32 bits.
const TRIAL_BOUND: u64 = 1 << 16;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Composite {
    /// Which part of a combination, from 1.
    pub(crate) part: Option<usize>,
    pub(crate) modulus: BigUint,
    /// The least prime factor, if it is below [`TRIAL_BOUND`].
    pub(crate) factor: Option<u64>,
}

/// Call this before finding the period, whose factoring would leave no time for it.
pub(crate) fn composite_moduli(generator: &Generator, context: &Context) -> Vec<Composite> {
    // Nobody takes an even number for a prime, and an increment needs none.
    let chosen = |m: &BigUint| m.bit(0).then(|| m.clone());
    let of_lcg = |lcg: &Lcg| chosen(&lcg.m).filter(|_| lcg.c.is_zero());
    let structure = generator.structure();
    let moduli = match structure {
        Structure::Lcg(Congruential::Digit(carry)) => vec![Some(carry.modulus.clone())],
        Structure::Lcg(_) => structure.lcgs().into_iter().map(of_lcg).collect(),
        Structure::Recurrences(_) => structure.moduli().into_iter().map(chosen).collect(),
        Structure::Matrix(matrix) => vec![chosen(&matrix.m)],
        Structure::Opaque => Vec::new(),
    };
    let composite = |(modulus, number): (Option<BigUint>, usize)| {
        let modulus = modulus?;
        let primality = context.factorer.primality(&modulus, &context.budget);
        (primality == Ok(Primality::Composite)).then(|| Composite {
            part: structure.is_sum().then_some(number),
            factor: primes_in(2..TRIAL_BOUND).find(|&prime| word_residue(&modulus, prime) == 0),
            modulus,
        })
    };
    moduli.into_iter().zip(1..).filter_map(composite).collect()
}
