use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use num_bigint::BigUint;
use num_traits::One;

use super::proof::{Neighbour, ProvedPart};
use super::*;
use crate::arith::modular::Pace;
use crate::arith::modular::tests::{big, random, spent, two_to};
use crate::arith::order::factored_part;
use crate::arith::prime::tests::random_prime;
use crate::arith::prime::{Primality, primality};
use crate::budget::{Activity, Budget};

fn complete(primes: impl IntoIterator<Item = (BigUint, u32)>) -> Factorization {
    let mut found = Factorization::of(BigUint::one());
    for (prime, exponent) in primes {
        *found.primes.entry(prime).or_default() += exponent;
    }
    found
}

fn product(found: &Factorization) -> BigUint {
    factored_part(found) * &found.unfactored
}

fn factor(n: &BigUint) -> Factorization {
    Factorer::default().factor(n, &Budget::unlimited())
}

/// By unique factorisation, this pins the result down.
fn assert_factors(found: &Factorization, n: &BigUint) {
    assert!(found.is_complete() && product(found) == *n, "{n}");
    for prime in found.primes.keys() {
        assert!(primality(prime, &Budget::unlimited()) != Ok(Primality::Composite));
    }
}

/// A budget, and the sizes of the numbers whose sieving has been announced to it.
fn watched() -> (Budget, Arc<Mutex<Vec<u64>>>) {
    let sieved = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&sieved);
    let budget = Budget::unlimited().with_observer(move |activity| {
        if let Activity::Factoring { method, bits } = activity
            && method == "quadratic sieve"
        {
            log.lock().unwrap().push(bits);
        }
    });
    (budget, sieved)
}

/// Two primes whose product is beyond every method here.
fn hard_primes() -> [BigUint; 2] {
    let rng = &mut Rng::with_seed(9);
    [random_prime(rng, 250), random_prime(rng, 260)]
}

#[test]
fn small_numbers_agree_with_division() {
    let factorer = Factorer::default();
    for n in 1..3000u32 {
        let (mut rest, mut primes) = (n, Vec::new());
        while let Some(prime) = (2..=rest).find(|&d| rest.is_multiple_of(d)) {
            primes.push((prime.into(), 1));
            rest /= prime;
        }
        assert_eq!(factorer.factor(&n.into(), &spent()), complete(primes));
    }
    assert!(!factor(&BigUint::ZERO).is_complete());
}

#[test]
fn random_numbers_multiply_back() {
    let rng = &mut Rng::with_seed(5);
    for bits in (40..=128).step_by(2).flat_map(|bits| [bits; 3]) {
        let n = random(rng, bits);
        assert_factors(&factor(&n), &n);
    }
}

#[test]
fn every_word_is_factored_on_a_spent_budget() {
    let rng = &mut Rng::with_seed(12);
    for bits in (11..=32).flat_map(|bits| [bits; 10]) {
        let (p, q) = (random_prime(rng, bits), random_prime(rng, 64 - bits));
        for n in [p.pow(64 / bits as u32), p * q] {
            assert_factors(&Factorer::default().factor(&n, &spent()), &n);
        }
    }
}

#[test]
fn words_made_of_small_primes_come_apart() {
    let rng = &mut Rng::with_seed(14);
    for bits in (8..=21).flat_map(|bits| [bits; 100]) {
        let mut prime = || u64::try_from(random_prime(rng, bits)).unwrap();
        let choices = [prime(), prime(), prime()];
        let count = rng.u64(2..=64 / bits);
        let mut primes: Vec<u64> = (0..count).map(|_| choices[rng.usize(..3)]).collect();
        let n = primes.iter().product();
        primes.sort_unstable();
        primes.dedup();
        assert_eq!(word_primes(n), primes);
    }
}

#[test]
fn the_sieve_alone_finds_the_primes_at_every_size() {
    let rng = &mut Rng::with_seed(15);
    let halves = (66..=130).step_by(2).map(|bits| vec![bits / 2; 2]);
    for shape in halves.chain([vec![40; 3], vec![25; 4], vec![11, 80], vec![20, 20, 70]]) {
        let mut primes: Vec<_> = shape.iter().map(|&bits| random_prime(rng, bits)).collect();
        primes.sort();
        let budget = Budget::unlimited().with_threads(NonZeroUsize::new(3));
        assert_eq!(
            quadratic_sieve::split(&primes.iter().product(), &budget),
            Ok(primes)
        );
    }
    let (p, q) = (random_prime(rng, 30), random_prime(rng, 40));
    let parts = quadratic_sieve::split(&(&p * &p * &q), &Budget::unlimited());
    assert_eq!(parts, Ok(vec![q, &p * &p]));
}

#[test]
fn products_of_chosen_primes_come_apart() {
    let rng = &mut Rng::with_seed(6);
    let shapes: [&[(u64, u32)]; 11] = [
        &[(32, 1); 2],
        &[(33, 1); 2],
        &[(64, 1); 2],
        &[(45, 1); 3],
        &[(11, 1); 12],
        &[(17, 2); 40],
        &[(50, 2), (40, 1)],
        &[(90, 6)],
        &[(30, 1), (150, 3)],
        &[(45, 1), (300, 1)],
        &[(28, 1), (32, 70)],
    ];
    for shape in shapes {
        let expected = complete(shape.iter().map(|&(bits, e)| (random_prime(rng, bits), e)));
        for threads in [1, 3] {
            let budget = Budget::unlimited().with_threads(NonZeroUsize::new(threads));
            assert_eq!(
                Factorer::default().factor(&product(&expected), &budget),
                expected
            );
        }
    }
}

#[test]
fn huge_powers_come_apart() {
    let powers: [&[(u64, u32)]; 5] = [
        &[(2, 19_000), (5, 19_000)],
        &[(3, 40_000)],
        &[(1031, 6_521)],
        &[((1 << 61) - 1, 1_050)],
        &[(2, 1), (18_787, 1), (65_537, 4_000)],
    ];
    for primes in powers {
        let expected = complete(primes.iter().map(|&(prime, e)| (prime.into(), e)));
        assert_eq!(factor(&product(&expected)), expected);
    }
}

#[test]
fn roots_are_exact_beside_powers() {
    let (rng, budget) = (&mut Rng::with_seed(7), Budget::unlimited());
    for (bits, k) in [(2, 900), (11, 101), (30, 7), (53, 2), (64, 3), (1500, 5)] {
        let root: BigUint = random_prime(rng, bits.min(64)) << bits.saturating_sub(64);
        let power = root.pow(k);
        assert_eq!(roots::floor_root(&power, k.into()), root);
        assert_eq!(roots::floor_root(&(&power - 1u32), k.into()), &root - 1u32);
        let as_power = |n: &BigUint| roots::as_power(n, 1, &mut Pace::new(n, &budget));
        assert_eq!(as_power(&power), Ok((root, k.into())));
        assert_eq!(as_power(&(power + 1u32)).unwrap().1, 1);
    }
}

#[test]
fn binomials_leave_only_small_pieces_to_sieve() {
    let (budget, sieved) = watched();
    let base = two_to(32) - 18u32;
    for n in [
        two_to(521) - 2u32,
        two_to(576) - two_to(240),
        two_to(250) - 1u32,
        (two_to(302) + 1u32) / 5u32,
        BigUint::from(10u32).pow(120) - 1u32,
        base.pow(15) - base.pow(9),
    ] {
        assert_factors(&Factorer::default().factor(&n, &budget), &n);
    }
    for (base, exponent) in [
        (two_to(1), 98),
        (two_to(1), 1279),
        (two_to(60), 7),
        (base, 1),
    ] {
        let found = Factorer::default().factor_power_minus_one(&base, exponent, &budget);
        assert_factors(&found, &(base.pow(exponent as u32) - 1u32));
    }
    assert!(sieved.lock().unwrap().iter().all(|&bits| bits < 160));
}

#[test]
fn a_fermat_number_has_its_published_factors() {
    let primes = ["59649589127497217", "5704689200685129054721"];
    let expected = complete(primes.map(|prime| (big(prime), 1)));
    assert_eq!(factor(&(two_to(128) + 1u32)), expected);
}

#[test]
fn a_spent_budget_still_does_the_instant_work() {
    let [p, q] = hard_primes();
    let n = (&p * &q * 1021u32) << 5000;
    let found = Factorer::default().factor(&n, &spent());
    assert_eq!((product(&found), found.unfactored), (n.clone(), &p * &q));
    let helped = Factorer::with_known_primes(&[p.clone(), 7u32.into()], &spent()).unwrap();
    assert_factors(&helped.factor(&n, &spent()), &n);
    let refused = Factorer::with_known_primes(&[q, &p * 3u32], &spent());
    assert_eq!(refused.unwrap_err(), p * 3u32);
}

#[test]
fn an_unfinished_result_multiplies_back() {
    let rng = &mut Rng::with_seed(8);
    let hard: BigUint = hard_primes().iter().product();
    for n in [hard * 1009u32, random(rng, 65_536), two_to(65_520) - 1u32] {
        let brief = Budget::unlimited().within(Duration::from_millis(100));
        let found = Factorer::default().factor(&n, &brief);
        assert!(!found.is_complete() && product(&found) == n);
    }
}

#[test]
fn factoring_stops_when_enough_is_known_and_keeps_it() {
    let hard: BigUint = hard_primes().iter().product();
    let (factorer, easy) = (Factorer::default(), big("1000000000039"));
    let n = &hard * &easy;
    let has_easy = &mut |found: &Factorization| found.primes.contains_key(&easy);
    let found = factorer.factor_until(&n, &Budget::unlimited(), has_easy);
    assert_eq!(found.unfactored, hard);
    assert_eq!(factorer.factor(&n, &spent()), found);
    assert_eq!(factorer.factor(&(n * easy), &spent()).unfactored, hard);
}

#[test]
fn work_is_announced_and_never_repeated() {
    let rng = &mut Rng::with_seed(10);
    let n = random_prime(rng, 70) * random_prime(rng, 70);
    let (factorer, (budget, sieved)) = (Factorer::default(), watched());
    assert_factors(&factorer.factor(&n, &budget), &n);
    assert_eq!(*sieved.lock().unwrap(), [n.bits()]);
    assert_factors(&factorer.factor(&n, &spent()), &n);
}

#[test]
fn primes_with_tractable_neighbours_are_proved() {
    let budget = Budget::unlimited();
    let proves = |n: &BigUint| Factorer::default().proves_prime(n, &budget);
    let rng = &mut Rng::with_seed(11);
    for bits in [20, 64, 90, 100, 110, 128] {
        let prime = random_prime(rng, bits);
        assert!(proves(&prime) && !proves(&(prime * 1031u32)));
    }
    // The moduli of Curve25519 and rcarry, and a Riesel prime (OEIS A002235).
    assert!(proves(&(two_to(255) - 19u32)));
    assert!(proves(&(two_to(576) - two_to(240) + 1u32)));
    assert!(proves(&(two_to(1274) * 3u32 - 1u32)));
    assert!(!proves(&(two_to(1024) - 105u32)));
}

#[test]
fn no_composite_has_a_proof_and_every_prime_has() {
    let (factorer, budget) = (Factorer::default(), Budget::unlimited());
    // Carmichael and Lucas-Carmichael numbers pass the most of each test.
    let deceptive = [
        8911u32, 29_341, 41_041, 46_657, 63_973, 18_095, 20_705, 80_189,
    ];
    for n in (101..1500).step_by(2).chain(deceptive).map(BigUint::from) {
        let is_prime = primality(&n, &budget) == Ok(Primality::Proved);
        for side in [Neighbour::Below, Neighbour::Above] {
            let mut part = ProvedPart {
                value: BigUint::one(),
                primes: Vec::new(),
            };
            for (prime, exponent) in factorer.factor(&side.of(&n), &budget).primes {
                part.value *= prime.pow(exponent);
                part.primes.push(prime);
                if part.value > side.needed(&n) {
                    assert_eq!(
                        side.proves(&n, &part, &budget),
                        Ok(is_prime),
                        "{n} {side:?}"
                    );
                }
            }
        }
    }
}
