//! Barrett's arithmetic, on `num-bigint`'s subquadratic products, for the moduli that Montgomery's
//! does not take: even ones, and those above 1,024 bits.
//!
//! The reduction costs two more products. A modulus close to a power of two, as most large ones in
//! generators are, needs neither: the top half of a product folds onto the bottom half.

use num_bigint::BigUint;
use num_traits::One;

use super::ring::Ring;

pub(crate) struct Barrett {
    modulus: BigUint,
    reduction: Reduction,
}

enum Reduction {
    /// floor(4^bits / n), for the `bits` of n.
    Reciprocal(BigUint),
    /// n = 2^exponent - offset, or 2^exponent + offset when it `is_above`.
    Fold {
        exponent: u64,
        mask: BigUint,
        offset: BigUint,
        is_above: bool,
    },
}

impl Barrett {
    /// The ring modulo `modulus`, which is at least 1.
    pub(crate) fn new(modulus: &BigUint) -> Self {
        let bits = modulus.bits();
        let fold = |exponent: u64| {
            let power = BigUint::one() << exponent;
            let is_above = *modulus >= power;
            let offset = modulus.max(&power) - modulus.min(&power);
            // Folding ends with a schoolbook division whose quotient is as long as the offset.
            (offset.bits() <= bits / 8).then(|| Reduction::Fold {
                exponent,
                mask: power - 1u32,
                offset,
                is_above,
            })
        };
        let reciprocal = || Reduction::Reciprocal((BigUint::one() << (2 * bits)) / modulus);
        Self {
            modulus: modulus.clone(),
            reduction: fold(bits - 1)
                .or_else(|| fold(bits))
                .unwrap_or_else(reciprocal),
        }
    }

    fn reduce_fully(&self, mut x: BigUint) -> BigUint {
        while x >= self.modulus {
            x -= &self.modulus;
        }
        x
    }
}

impl Ring for Barrett {
    type Element = BigUint;

    fn modulus(&self) -> &BigUint {
        &self.modulus
    }

    fn element(&self, x: &BigUint) -> BigUint {
        x % &self.modulus
    }

    fn value(&self, x: &BigUint) -> BigUint {
        x.clone()
    }

    fn add(&self, x: &BigUint, y: &BigUint) -> BigUint {
        self.reduce_fully(x + y)
    }

    fn sub(&self, x: &BigUint, y: &BigUint) -> BigUint {
        if x >= y { x - y } else { x + &self.modulus - y }
    }

    fn mul(&self, x: &BigUint, y: &BigUint) -> BigUint {
        let product = x * y;
        match &self.reduction {
            Reduction::Reciprocal(reciprocal) => {
                let bits = self.modulus.bits();
                // This estimate is at most 2 below the true quotient.
                let quotient = ((&product >> (bits - 1)) * reciprocal) >> (bits + 1);
                self.reduce_fully(product - quotient * &self.modulus)
            }
            Reduction::Fold {
                exponent,
                mask,
                offset,
                is_above,
            } => {
                let high = (&product >> exponent) * offset % &self.modulus;
                let low = product & mask;
                if *is_above {
                    self.sub(&low, &high)
                } else {
                    self.reduce_fully(low + high)
                }
            }
        }
    }
}
