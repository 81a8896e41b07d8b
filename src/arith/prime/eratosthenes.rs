//! The primes in a range, by a segmented sieve of Eratosthenes.
//!
//! It beats testing each number unless the range is very short, and holds only one segment at a time.

use std::ops::Range;

/// How many numbers a segment covers. Their flags fit the first-level cache.
const SEGMENT: u64 = 1 << 16;

/// The primes in `range`, in rising order.
pub(crate) fn primes_in(range: Range<u64>) -> impl Iterator<Item = u64> {
    let end = range.end;
    let sieving = odd_primes_below(end.isqrt() + 1);
    let two = range.contains(&2).then_some(2);
    let starts = (range.start.max(3) | 1..end).step_by(SEGMENT as usize);
    two.into_iter()
        .chain(starts.flat_map(move |start| odd_primes(start..end.min(start + SEGMENT), &sieving)))
}

fn odd_primes_below(end: u64) -> Vec<u64> {
    match end {
        0..=3 => Vec::new(),
        _ => odd_primes(3..end, &odd_primes_below(end.isqrt() + 1)),
    }
}

/// The primes in a range with an odd start, given all the odd primes up to the root of its end.
fn odd_primes(range: Range<u64>, sieving: &[u64]) -> Vec<u64> {
    let mut is_prime = vec![true; (range.end - range.start).div_ceil(2) as usize];
    for &prime in sieving
        .iter()
        .take_while(|&&prime| prime * prime < range.end)
    {
        let first = (range.start.div_ceil(prime).max(prime) | 1) * prime;
        let mut index = ((first - range.start) / 2) as usize;
        while let Some(flag) = is_prime.get_mut(index) {
            *flag = false;
            index += prime as usize;
        }
    }
    let odd_numbers = range.step_by(2).zip(is_prime);
    odd_numbers
        .filter_map(|(number, is_prime)| is_prime.then_some(number))
        .collect()
}
