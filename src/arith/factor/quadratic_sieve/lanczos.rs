//! Null vectors of a large sparse matrix B over GF(2), by the block Lanczos method.
//!
//! It works on 64 vectors at once, one to each bit of a word, and takes about n/63 products by B and
//! its transpose for n columns. Gaussian elimination would take n³ steps and n² bits.
//!
//! Source: P. L. Montgomery, "A Block Lanczos Algorithm for Finding Dependencies over GF(2)",
//! EUROCRYPT '95.

use std::array::from_fn;

use crate::arith::scramble::scramble;
use crate::budget::{Budget, OutOfTime};

/// A 64 by 64 matrix, a row to a word.
type Square = [u64; 64];

/// What the Lanczos recurrence needs from an earlier iteration.
struct Iteration {
    v: Vec<u64>,
    /// The vectors of `v` on which VᵀAV is invertible, as bits, and that inverse.
    chosen: u64,
    inverse: Square,
    /// VᵀAV.
    gram: Square,
    /// VᵀA²V on the chosen vectors, plus VᵀAV.
    sum: Square,
}

/// Non-empty sets of `columns` that add up to zero. A column lists the rows in which it has a 1.
///
/// With 64 more columns than used rows there are usually dozens. An unlucky `seed` gives none.
pub(super) fn null_vectors(
    columns: &[&[u32]],
    rows: usize,
    seed: u64,
    budget: &Budget,
) -> Result<impl Iterator<Item = Vec<usize>> + use<>, OutOfTime> {
    let times_b = |v: &[u64]| {
        let mut image = vec![0; rows];
        for (column, word) in columns.iter().zip(v) {
            column.iter().for_each(|&row| image[row as usize] ^= word);
        }
        image
    };
    let times_a = |v: &[u64]| {
        let image = times_b(v);
        let dot = |column: &&[u32]| (column.iter()).fold(0, |sum, &row| sum ^ image[row as usize]);
        columns.iter().map(dot).collect()
    };
    let start = (0..columns.len() as u64).map(|index| scramble(seed << 32 | index));
    let [x, v] = iterate(start.collect(), &times_a, budget)?;

    // A = BᵀB has a few more null vectors than B. Elimination finds the sums of these 128 that are B's.
    let join = |low: &[u64], high: &[u64]| -> Vec<u128> {
        let pairs = low.iter().zip(high);
        (pairs.map(|(&low, &high)| u128::from(high) << 64 | u128::from(low))).collect()
    };
    let is_odd = |bits: u128| bits.count_ones() % 2 == 1;
    let mut sums: Vec<u128> = (0..128).map(|bit| 1 << bit).collect();
    for row in join(&times_b(&x), &times_b(&v)) {
        if let Some(place) = sums.iter().position(|sum| is_odd(sum & row)) {
            let pivot = sums.remove(place);
            for sum in sums.iter_mut().filter(|sum| is_odd(**sum & row)) {
                *sum ^= pivot;
            }
        }
    }
    let vectors = join(&x, &v);
    let members = move |sum: u128| {
        let indices = (0..vectors.len()).filter(|&index| is_odd(vectors[index] & sum));
        Some(indices.collect::<Vec<_>>()).filter(|indices| !indices.is_empty())
    };
    Ok(sums.into_iter().filter_map(members))
}

/// Solves AX = AY for the symmetric A. Returns X - Y, which A all but annihilates, and the last V.
fn iterate(
    y: Vec<u64>,
    times_a: &dyn Fn(&[u64]) -> Vec<u64>,
    budget: &Budget,
) -> Result<[Vec<u64>; 2], OutOfTime> {
    let nothing = || Iteration {
        v: vec![0; y.len()],
        chosen: u64::MAX,
        inverse: [0; 64],
        gram: [0; 64],
        sum: [0; 64],
    };
    let (mut last, mut before_last) = (nothing(), nothing());
    let target = times_a(&y);
    let (mut x, mut v) = (y, target.clone());
    for _ in 0..x.len() / 60 + 10 {
        budget.check()?;
        let mut next = times_a(&v);
        let gram = inner_product(&v, &next);
        let Some((chosen, inverse)) = invert_part(&gram, last.chosen) else {
            break;
        };
        let on_chosen = |square: &Square| square.map(|row| row & chosen);
        let squared = on_chosen(&inner_product(&next, &next));
        let sum = from_fn(|row| squared[row] ^ gram[row]);
        add_product(&mut x, &v, &product(&inverse, &inner_product(&v, &target)));

        // The next V is A-orthogonal to all before it once it is so to the last three.
        let d = plus_identity(&product(&inverse, &sum));
        let e = product(&last.inverse, &on_chosen(&gram));
        let f = plus_identity(&product(&last.gram, &last.inverse));
        let f = product(&before_last.inverse, &product(&f, &on_chosen(&last.sum)));
        next.iter_mut().for_each(|word| *word &= chosen);
        add_product(&mut next, &v, &d);
        add_product(&mut next, &last.v, &e);
        add_product(&mut next, &before_last.v, &f);
        let step = Iteration {
            v,
            chosen,
            inverse,
            gram,
            sum,
        };
        (v, last, before_last) = (next, step, last);
    }
    Ok([x, v])
}

/// As many rows and columns of the symmetric `gram` as form an invertible matrix, and its inverse.
/// The rows that the mask `last` left out are preferred. `None` when there are none, which ends the
/// iteration.
fn invert_part(gram: &Square, last: u64) -> Option<(u64, Square)> {
    let mut order: [usize; 64] = from_fn(|index| index);
    order.sort_by_key(|&index| last >> index & 1);
    // The identity stands in the high half of each row.
    let mut rows: [u128; 64] = from_fn(|row| u128::from(gram[row]) | 1 << (64 + row));
    let mut chosen = 0;
    for (done, &index) in order.iter().enumerate() {
        let find = |bit: usize| {
            let found = order[done..].iter().find(|&&row| rows[row] >> bit & 1 == 1);
            found.map(|&row| (row, bit))
        };
        let (row, bit) = find(index).or_else(|| find(64 + index))?;
        rows.swap(index, row);
        let pivot = rows[index];
        for row in rows.iter_mut().filter(|row| **row >> bit & 1 == 1) {
            *row ^= pivot;
        }
        if bit == index {
            rows[index] = pivot;
            chosen |= 1 << index;
        }
    }
    (chosen != 0).then(|| (chosen, rows.map(|row| (row >> 64) as u64)))
}

fn plus_identity(square: &Square) -> Square {
    from_fn(|row| square[row] ^ 1 << row)
}

fn product(left: &Square, right: &Square) -> Square {
    let mut product = [0; 64];
    add_product(&mut product, left, right);
    product
}

/// Adds `v * square` to `sum`, with a table for each byte of a word.
fn add_product(sum: &mut [u64], v: &[u64], square: &Square) {
    let mut tables = [[0; 256]; 8];
    for (table, rows) in tables.iter_mut().zip(square.chunks(8)) {
        for byte in 1..256usize {
            table[byte] = table[byte & (byte - 1)] ^ rows[byte.trailing_zeros() as usize];
        }
    }
    for (sum, word) in sum.iter_mut().zip(v) {
        for (table, byte) in tables.iter().zip(word.to_le_bytes()) {
            *sum ^= table[usize::from(byte)];
        }
    }
}

/// `leftᵀ * right`.
fn inner_product(left: &[u64], right: &[u64]) -> Square {
    let mut tables = [[0; 256]; 8];
    for (word, row) in left.iter().zip(right) {
        for (table, byte) in tables.iter_mut().zip(word.to_le_bytes()) {
            table[usize::from(byte)] ^= row;
        }
    }
    from_fn(|row| {
        let bytes = (0..256).filter(|byte| byte >> (row % 8) & 1 == 1);
        bytes.fold(0, |sum, byte| sum ^ tables[row / 8][byte])
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use fastrand::Rng;

    use super::*;
    use crate::arith::modular::tests::spent;

    #[test]
    fn many_different_sets_of_columns_add_up_to_zero() {
        let rng = &mut Rng::with_seed(13);
        for rows in [40, 64, 65, 200, 1500] {
            let columns: Vec<_> = (0..rows + 64)
                .map(|_| {
                    let weight = rng.usize(10..20);
                    rng.choose_multiple(0..rows as u32, weight)
                })
                .collect();
            let columns: Vec<_> = columns.iter().map(Vec::as_slice).collect();
            let found = null_vectors(&columns, rows, 0, &Budget::unlimited()).unwrap();
            let found: BTreeSet<_> = found.collect();
            assert!(found.len() >= 32, "{} for {rows} rows", found.len());
            for set in found {
                let mut is_odd = vec![false; rows];
                for &row in set.iter().flat_map(|&index| columns[index]) {
                    is_odd[row as usize] ^= true;
                }
                assert!(!set.is_empty() && !is_odd.contains(&true));
            }
            assert!(null_vectors(&columns, rows, 0, &spent()).is_err());
        }
    }
}
