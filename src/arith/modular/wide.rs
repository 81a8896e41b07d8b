//! Montgomery's arithmetic for moduli of 5 to 16 words, as one type.
//!
//! At these sizes a product takes so long that an indirect call and some padding hardly count. So
//! only the three inner loops are compiled for each width, and not every algorithm that uses them.

use num_bigint::BigUint;

use super::montgomery::{Montgomery, from_words, pad, to_words};
use super::ring::Ring;

const MAX_WORDS: usize = 16;

/// A residue in Montgomery's form, with zeros above the modulus's width.
type Padded = [u64; MAX_WORDS];

pub(crate) struct WideMontgomery {
    modulus: BigUint,
    loops: Box<dyn InnerLoops>,
}

trait InnerLoops: Sync {
    fn r_squared(&self) -> Padded;
    fn sum(&self, x: &Padded, y: &Padded) -> Padded;
    fn difference(&self, x: &Padded, y: &Padded) -> Padded;
    fn product(&self, x: &Padded, y: &Padded) -> Padded;
}

impl<const N: usize> InnerLoops for Montgomery<N> {
    fn r_squared(&self) -> Padded {
        pad(self.r_squared)
    }

    fn sum(&self, x: &Padded, y: &Padded) -> Padded {
        pad(self.add(trim(x), trim(y)))
    }

    fn difference(&self, x: &Padded, y: &Padded) -> Padded {
        pad(self.sub(trim(x), trim(y)))
    }

    fn product(&self, x: &Padded, y: &Padded) -> Padded {
        pad(self.mul(trim(x), trim(y)))
    }
}

fn trim<const N: usize>(x: &Padded) -> &[u64; N] {
    x.first_chunk().expect("no width exceeds the padding")
}

impl WideMontgomery {
    /// `None` when `modulus` is even or needs more than 16 words.
    pub(crate) fn new(modulus: &BigUint) -> Option<Self> {
        let loops: Box<dyn InnerLoops> = match modulus.bits().div_ceil(64) {
            ..=5 => Box::new(Montgomery::<5>::new(modulus)?),
            6 => Box::new(Montgomery::<6>::new(modulus)?),
            7 => Box::new(Montgomery::<7>::new(modulus)?),
            8 => Box::new(Montgomery::<8>::new(modulus)?),
            9..=10 => Box::new(Montgomery::<10>::new(modulus)?),
            11..=12 => Box::new(Montgomery::<12>::new(modulus)?),
            _ => Box::new(Montgomery::<MAX_WORDS>::new(modulus)?),
        };
        let modulus = modulus.clone();
        Some(Self { modulus, loops })
    }
}

impl Ring for WideMontgomery {
    type Element = Padded;

    fn modulus(&self) -> &BigUint {
        &self.modulus
    }

    fn element(&self, x: &BigUint) -> Padded {
        self.mul(&to_words(&(x % &self.modulus)), &self.loops.r_squared())
    }

    fn small(&self, x: u64) -> Padded {
        self.mul(&self.loops.r_squared(), &pad([x]))
    }

    fn value(&self, x: &Padded) -> BigUint {
        from_words(&self.mul(x, &pad([1])))
    }

    fn add(&self, x: &Padded, y: &Padded) -> Padded {
        self.loops.sum(x, y)
    }

    fn sub(&self, x: &Padded, y: &Padded) -> Padded {
        self.loops.difference(x, y)
    }

    fn mul(&self, x: &Padded, y: &Padded) -> Padded {
        self.loops.product(x, y)
    }
}
