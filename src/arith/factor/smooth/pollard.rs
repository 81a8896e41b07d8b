//! Pollard's p - 1 method, which finds a prime p when p - 1 has only small factors.
//!
//! It costs a fraction of one curve, but can be tried only once for each bound. It pays most on divisors
//! of b^n ± 1, whose primes are 1 modulo n.

use super::bounds::Bounds;
use super::second_stage::{self, Group};
use super::stop::{Stop, require_unit};
use crate::arith::modular::{Pace, Ring};

/// The base is not 2 or 3, whose orders are the same modulo all the primes of a cyclotomic factor.
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

pub(super) fn run<R: Ring>(ring: &R, bounds: &Bounds, pace: &mut Pace) -> Result<(), Stop> {
    let mut power = ring.small(BASE);
    for multiplier in &bounds.multipliers {
        power = ring.pow(&power, multiplier, pace)?;
        require_unit(ring, &ring.sub(&power, &ring.small(1)))?;
    }
    let Some(inverse) = ring.invert(&power) else {
        return require_unit(ring, &power);
    };
    let traces = Traces {
        ring,
        two: ring.small(2),
    };
    second_stage::run(ring, &traces, &ring.add(&power, &inverse), bounds, pace)
}

/// The units, with x held as x + 1/x.
struct Traces<'a, R: Ring> {
    ring: &'a R,
    two: R::Element,
}

impl<R: Ring> Group<R> for Traces<'_, R> {
    type Point = R::Element;

    fn double(&self, p: &R::Element) -> R::Element {
        self.sum(p, p, &self.two)
    }

    fn sum(&self, p: &R::Element, q: &R::Element, difference: &R::Element) -> R::Element {
        self.ring.sub(&self.ring.mul(p, q), difference)
    }

    fn abscissas(&self, points: &[R::Element], _: &mut Pace) -> Result<Vec<R::Element>, Stop> {
        Ok(points.to_vec())
    }
}
