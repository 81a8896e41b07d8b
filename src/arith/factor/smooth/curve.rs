//! Lenstra's elliptic curve method, on Montgomery's curves By² = x³ + Ax² + x.
//!
//! Each curve has another order modulo p, so enough curves find any prime. It beats rho from primes of
//! about 20 bits. Suyama's parameters make every order a multiple of 12, and so more often smooth.

use num_bigint::BigUint;

use super::bounds::Bounds;
use super::second_stage::{self, Group};
use super::stop::Stop;
use crate::arith::modular::{Pace, Ring};

/// The first value of Suyama's parameter σ. Some smaller values give singular curves.
pub(super) const FIRST_SIGMA: u64 = 6;

/// A point, held as its abscissa x/z. The point at infinity has z = 0.
#[derive(Clone)]
struct Point<E> {
    x: E,
    z: E,
}

struct Curve<'a, R: Ring> {
    ring: &'a R,
    one: R::Element,
    /// (A + 2)/4.
    constant: R::Element,
}

pub(super) fn run<R: Ring>(
    ring: &R,
    sigma: u64,
    bounds: &Bounds,
    pace: &mut Pace,
) -> Result<(), Stop> {
    let (u, v) = (BigUint::from(sigma).pow(2) - 5u32, BigUint::from(4 * sigma));
    let fraction = |x: BigUint, z: BigUint| Point {
        x: ring.element(&x),
        z: ring.element(&z),
    };
    let start = fraction(u.pow(3), v.pow(3));
    // (A + 2)/4 = (v - u)³(3u + v)/(16u³v), and u > v.
    let negated = fraction((&u - &v).pow(3) * (&u * 3u32 + &v), u.pow(3) * &v * 16u32);
    let values = quotients(ring, &[start, negated], pace)?;
    let curve = Curve {
        ring,
        one: ring.small(1),
        constant: ring.sub(&ring.small(0), &values[1]),
    };
    let mut point = curve.point(values[0].clone());
    for multiplier in &bounds.multipliers {
        let multiple = curve.multiply(&point, multiplier, pace)?;
        point = curve.point(quotients(ring, &[multiple], pace)?.remove(0));
    }
    second_stage::run(ring, &curve, &point, bounds, pace)
}

/// Each point's x/z, by one inversion in all. A z with no inverse gives a divisor of the modulus.
fn quotients<R: Ring>(
    ring: &R,
    points: &[Point<R::Element>],
    pace: &mut Pace,
) -> Result<Vec<R::Element>, Stop> {
    let mut values = Vec::with_capacity(points.len());
    let mut product = ring.small(1);
    for point in points {
        pace.spend(2)?;
        values.push(ring.mul(&point.x, &product));
        product = ring.mul(&product, &point.z);
    }
    let inverse = ring.invert(&product);
    let mut inverse = inverse.ok_or_else(|| Stop::Divisor(ring.common_divisor(&product)))?;
    for (value, point) in values.iter_mut().zip(points).rev() {
        pace.spend(2)?;
        *value = ring.mul(value, &inverse);
        inverse = ring.mul(&inverse, &point.z);
    }
    Ok(values)
}

impl<R: Ring> Curve<'_, R> {
    fn point(&self, x: R::Element) -> Point<R::Element> {
        Point {
            x,
            z: self.one.clone(),
        }
    }

    /// `k` times `point`, for `k >= 1`, by Montgomery's ladder.
    fn multiply(
        &self,
        point: &Point<R::Element>,
        k: &BigUint,
        pace: &mut Pace,
    ) -> Result<Point<R::Element>, Stop> {
        let mut pair = [point.clone(), self.double(point)];
        for bit in (0..k.bits() - 1).rev() {
            pace.spend(10)?;
            let doubled = usize::from(k.bit(bit));
            pair[1 - doubled] = self.sum(&pair[0], &pair[1], point);
            pair[doubled] = self.double(&pair[doubled]);
        }
        let [multiple, _] = pair;
        Ok(multiple)
    }
}

impl<R: Ring> Group<R> for Curve<'_, R> {
    type Point = Point<R::Element>;

    fn double(&self, p: &Self::Point) -> Self::Point {
        let ring = self.ring;
        let plus = ring.square(&ring.add(&p.x, &p.z));
        let minus = ring.square(&ring.sub(&p.x, &p.z));
        let cross = ring.sub(&plus, &minus);
        Point {
            x: ring.mul(&plus, &minus),
            z: ring.mul(&cross, &ring.add(&minus, &ring.mul(&self.constant, &cross))),
        }
    }

    fn sum(&self, p: &Self::Point, q: &Self::Point, difference: &Self::Point) -> Self::Point {
        let ring = self.ring;
        let left = ring.mul(&ring.sub(&p.x, &p.z), &ring.add(&q.x, &q.z));
        let right = ring.mul(&ring.add(&p.x, &p.z), &ring.sub(&q.x, &q.z));
        let mut x = ring.square(&ring.add(&left, &right));
        // Throughout the ladder z is 1, which saves one multiplication in eleven.
        if difference.z != self.one {
            x = ring.mul(&x, &difference.z);
        }
        let z = ring.mul(&ring.square(&ring.sub(&left, &right)), &difference.x);
        Point { x, z }
    }

    fn abscissas(&self, points: &[Self::Point], pace: &mut Pace) -> Result<Vec<R::Element>, Stop> {
        quotients(self.ring, points, pace)
    }
}
