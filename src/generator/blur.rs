//! How far a generator's output can lie from the lattice that stands for it.

use num_bigint::BigUint;
use num_traits::One;

use super::{Congruential, Form, Generator, Lcg, Recurrent, Structure};
use crate::arith::real::log2;

/// Each output in [0, 1) is within `error`/`scale` of its lattice point, modulo 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Blur {
    pub(crate) error: BigUint,
    pub(crate) scale: BigUint,
}

impl Blur {
    /// How many leading bits the output shares with its lattice point.
    pub(crate) fn bits(&self) -> f64 {
        (log2(&self.scale) - log2(&self.error)).max(0.0)
    }

    /// Whether planes with Σ|u_i| = `size` stay apart: the outputs keep within a quarter of a gap.
    pub(crate) fn keeps_apart(&self, size: &BigUint) -> bool {
        4u32 * &self.error * size <= self.scale
    }

    /// A sum modulo n scales every part by n, where its equivalent scales each by its own modulus.
    fn of_sum<'a>(n: BigUint, moduli: impl Iterator<Item = &'a BigUint>) -> Self {
        let distances = moduli.map(|m| m.max(&n) - m.min(&n));
        Self {
            error: distances.sum::<BigUint>() + 1u32,
            scale: n,
        }
    }
}

impl Generator {
    /// `None` if the output lies exactly on its lattice, or has none.
    pub(crate) fn blur(&self) -> Option<Blur> {
        let rounded = |scale| Blur {
            error: BigUint::one(),
            scale,
        };
        match self.structure() {
            own @ (Structure::Lcg(Congruential::Own(_))
            | Structure::Recurrences(Recurrent::Own(_))) => own
                .window()
                .filter(|window| window.low > 0)
                .map(|window| rounded(window.size())),
            Structure::Lcg(Congruential::Sum(sum)) => (sum.form == Form::Integer).then(|| {
                Blur::of_sum(
                    &sum.parts[0].generator.m - 1u32,
                    sum.lcgs().map(Lcg::modulus),
                )
            }),
            Structure::Recurrences(Recurrent::Sum(sum)) => Some(Blur::of_sum(
                sum.parts[0].generator.m.clone(),
                sum.mrgs().map(|part| &part.m),
            )),
            Structure::Lcg(Congruential::Digit(carry)) => Some(rounded(carry.b.clone())),
            Structure::Recurrences(Recurrent::Bitwise(_))
            | Structure::Matrix(_)
            | Structure::Opaque => None,
        }
    }
}
