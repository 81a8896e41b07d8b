//! The engine against brute force, its two slower relatives, identities and outside values.

mod brute_force;
mod cross_checks;
mod known_values;
mod limits;
mod measures;
mod projections;
mod routes;

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::congruences::Congruences;
use super::lll::exact::ExactBasis;
use super::vector::Vector;
use super::{Lattice, Measure, Norm, ShortVector, Side};
use crate::arith::divisors::power_of_two as two_to;
use crate::budget::Budget;

type Residues = Vec<Vec<BigUint>>;

fn big(value: u128) -> BigUint {
    value.into()
}

fn random_bits(rng: &mut Rng, bits: u64) -> BigUint {
    let bytes: Vec<u8> = (0..=bits / 8).map(|_| rng.u8(..)).collect();
    BigUint::from_bytes_le(&bytes) % two_to(bits)
}

fn threads(count: usize) -> Budget {
    Budget::unlimited().with_threads(NonZeroUsize::new(count))
}

fn minima(mut lattice: Lattice, dimensions: RangeInclusive<usize>) -> Vec<ShortVector> {
    let budget = threads(1);
    dimensions
        .map(|t| lattice.shortest(t, &budget).unwrap())
        .collect()
}

fn lengths(minima: &[ShortVector]) -> Vec<String> {
    minima
        .iter()
        .map(|vector| vector.norm_squared.to_string())
        .collect()
}

/// The first `count` powers of x modulo x^k − Σ `coefficients[j]` x^(k−1−j) and m.
fn powers(coefficients: &[BigUint], m: &BigUint, count: usize) -> Residues {
    let order = coefficients.len();
    let mut powers = Residues::new();
    for i in 0..count {
        let entry = |j: usize| {
            if i < order {
                return BigUint::from(i == j);
            }
            let terms = coefficients.iter().zip(powers.iter().rev());
            terms.map(|(a, power)| a * &power[j]).sum::<BigUint>() % m
        };
        powers.push((0..order).map(entry).collect());
    }
    powers
}

fn solves(u: &[BigInt], residues: &Residues, m: &BigUint) -> bool {
    (0..residues[0].len()).all(|j| {
        let terms = u
            .iter()
            .zip(residues)
            .map(|(u, r)| u * BigInt::from(r[j].clone()));
        (terms.sum::<BigInt>().magnitude() % m).is_zero()
    })
}

/// [`solves`] in machine integers, for the many vectors of a brute force.
fn solves_small(u: &[i128], residues: &Residues, m: i128) -> bool {
    let term = |j: usize| move |(u, r): (_, &Vec<_>)| u * i128::try_from(&r[j]).unwrap();
    (0..residues[0].len()).all(|j| u.iter().zip(residues).map(term(j)).sum::<i128>() % m == 0)
}

/// A modulus of `bits` bits and a multiplier, which is skewed in some way about half the time.
fn random_generator(rng: &mut Rng, bits: u64) -> (BigUint, BigUint) {
    let m = if rng.bool() {
        two_to(bits)
    } else {
        two_to(bits - 1) + random_bits(rng, bits - 1)
    };
    let size = rng.u64(1..=bits);
    let part = random_bits(rng, size);
    let a = match rng.u8(..12) {
        0 => part,
        1 => &m * 2u8 - part,
        2 => two_to(size) + rng.u8(..6),
        3 => &m * rng.u8(1..20) / rng.u8(1..20) + part,
        4 => (part << (bits - size)) + rng.u8(..2),
        5 => m.nth_root(rng.u32(2..9)) + rng.u8(..3),
        _ => random_bits(rng, bits),
    };
    (a % &m, m)
}

/// A triangular basis of the dual lattice of all the residues.
fn triangular(residues: Residues, m: &BigUint) -> Vec<Vector> {
    let count = residues.len();
    let mut congruences = Congruences::new(residues, m);
    let row = |slot| {
        congruences.choose(slot, &threads(1)).unwrap();
        let mut row = congruences.solution().to_big();
        row.resize(count, BigInt::ZERO);
        row
    };
    (0..count).map(row).collect()
}

/// The minimum of the lattice of `rows`, with no floating point.
fn exact_minimum(rows: &[Vector], norm: Norm) -> ShortVector {
    let basis = ExactBasis::reduce(rows.to_vec(), &threads(1)).unwrap();
    basis.shortest(norm, &threads(1)).unwrap().into()
}

/// Every list of `length` entries, in lexicographic order. `next` gives those that may follow a list.
fn lists<T: Clone, Next: Iterator<Item = T>>(
    length: usize,
    next: impl Fn(&[T]) -> Next,
) -> Vec<Vec<T>> {
    let longer = |list: Vec<T>| next(&list).map(move |entry| [&list[..], &[entry]].concat());
    (0..length).fold(vec![Vec::new()], |lists, _| {
        lists.into_iter().flat_map(longer).collect()
    })
}

/// The minima from t = 1 on, from triangular rows and with no floating point.
fn exact_minima(residues: Residues, m: &BigUint) -> Vec<ShortVector> {
    let (mut rows, mut minima) = (Vec::<Vector>::new(), Vec::new());
    for (last, row) in triangular(residues, m).into_iter().enumerate() {
        rows.iter_mut().for_each(|row| row.push(BigInt::ZERO));
        rows.push(row[..=last].to_vec());
        let basis = ExactBasis::reduce(rows, &threads(1)).unwrap();
        minima.push(basis.shortest(Norm::L2, &threads(1)).unwrap().into());
        rows = basis.rows;
    }
    minima
}

const fn measure(side: Side, norm: Norm) -> Measure {
    Measure { side, norm }
}

const MEASURES: [Measure; 4] = [
    measure(Side::Dual, Norm::L2),
    measure(Side::Dual, Norm::L1),
    measure(Side::Primal, Norm::L2),
    measure(Side::Primal, Norm::L1),
];

/// Residues of which some are zero, repeated or not invertible.
fn awkward_residues(rng: &mut Rng, m: &BigUint, order: usize, count: usize) -> Residues {
    let mut residues = Residues::new();
    for i in 0..count {
        let factor = rng.u8(1..=3);
        residues.push(match rng.u8(..16) {
            0 => vec![big(0); order],
            1 if i > 0 => residues[rng.usize(..i)].clone(),
            _ => (0..order)
                .map(|_| random_bits(rng, m.bits() + 8) * factor % m)
                .collect(),
        });
    }
    residues
}
