//! Pollard's rho method in Brent's form, for factors of up to about 20 bits.
//!
//! Elliptic curves are faster from there on. For smaller factors curves are no use, because they
//! tend to find them all at once.

use num_bigint::BigUint;
use num_traits::One;

use crate::arith::modular::{Pace, Ring, with_ring};
use crate::budget::{Budget, OutOfTime};

/// The longest cycle sought has 2^`ROUNDS` values.
const ROUNDS: u32 = 9;
/// The modular multiplications that a failed attempt takes.
pub(super) const MULTIPLICATIONS: u64 = 3 << ROUNDS;

/// A proper divisor of the odd `n`, if one turns up.
pub(super) fn split(n: &BigUint, budget: &Budget) -> Result<Option<BigUint>, OutOfTime> {
    let divisor = with_ring!(n, |ring| walk(ring, &mut Pace::new(n, budget)))?;
    Ok(divisor.filter(|divisor| divisor != n))
}

fn walk(ring: &impl Ring, pace: &mut Pace) -> Result<Option<BigUint>, OutOfTime> {
    // The increment is not 1: modulo a divisor of 2^k ± 1, x² + 1 may fall into a cycle that all
    // its primes share.
    let increment = ring.small(0x9e37_79b9);
    let step = |x: &_| ring.add(&ring.square(x), &increment);
    let mut x = ring.small(2);
    for round in 0..ROUNDS {
        let anchor = x.clone();
        for _ in 0..1 << round {
            pace.spend(1)?;
            x = step(&x);
        }
        let mut products = vec![ring.small(1)];
        for index in 0..1 << round {
            pace.spend(2)?;
            x = step(&x);
            products.push(ring.mul(&products[index], &ring.sub(&x, &anchor)));
        }
        let is_unit = |product: &_| ring.common_divisor(product).is_one();
        if !products.last().is_some_and(is_unit) {
            // The first product that is no unit holds the fewest primes.
            let first = &products[products.partition_point(is_unit)];
            return Ok(Some(ring.common_divisor(first)));
        }
    }
    Ok(None)
}
