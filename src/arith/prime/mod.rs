//! Primality without factoring.

use num_bigint::BigUint;
use num_prime::PrimalityTestConfig;
use num_prime::nt_funcs::is_prime;

use crate::budget::{Budget, OutOfTime};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Primality {
    /// Not prime; 0 and 1 count as this.
    Composite,
    Probable,
    Proved,
}

pub(crate) fn primality(n: &BigUint, budget: &Budget) -> Result<Primality, OutOfTime> {
    if n.bits() > 1024 {
        budget.check()?;
    }
    Ok(match is_prime(n, Some(PrimalityTestConfig::bpsw())) {
        num_prime::Primality::No => Primality::Composite,
        _ if n.bits() <= 64 => Primality::Proved,
        _ => Primality::Probable,
    })
}
