//! The primal lattice and the L1 norm.

use std::slice;

use num_integer::Integer;

use super::*;
use crate::lattice::short_vector::Candidate;
use crate::lattice::vector::dot;

/// From the definitions, over every state and every vector with entries up to m.
fn by_brute_force(residues: &Residues, m: i128, measure: Measure) -> ShortVector {
    let r = |i: usize, j: usize| i128::try_from(&residues[i][j]).unwrap();
    let (t, order) = (residues.len(), residues[0].len());
    let output = |x: &[i128], i| (0..order).map(|j| r(i, j) * x[j]).sum::<i128>() % m;
    let point = |x: Vec<i128>| (0..t).map(|i| output(&x, i)).collect::<Vec<_>>();
    let points: std::collections::BTreeSet<_> =
        lists(order, |_| 0..m).into_iter().map(point).collect();
    let is_member = |u: &Vec<i128>| match measure.side {
        Side::Dual => solves_small(u, residues, m),
        Side::Primal => points.contains(&u.iter().map(|u| u.rem_euclid(m)).collect::<Vec<_>>()),
    };
    let members = lists(t, |_| -m..=m).into_iter().filter(is_member);
    let members = members.filter(|u| u.iter().any(|&u| u != 0));
    members
        .map(|u| Candidate::in_norm(measure.norm, u))
        .min()
        .unwrap()
        .into()
}

/// m times the transposed inverse of a triangular basis of the dual lattice.
fn primal_rows(dual: &[Vector], m: &BigUint) -> Vec<Vector> {
    let row = |i: usize| {
        let mut row = Vector::new();
        for (j, dual_row) in dual.iter().enumerate() {
            let rest = BigInt::from(m * u8::from(i == j)) - dot(&row, dual_row);
            assert!(rest.is_multiple_of(&dual_row[j]));
            row.push(rest / &dual_row[j]);
        }
        row
    };
    (0..dual.len()).map(row).collect()
}

#[test]
fn small_lattices_agree_with_brute_force() {
    let mut rng = Rng::with_seed(20);
    for _ in 0..150 {
        let (t, order) = (rng.usize(1..=4), rng.usize(1..=3));
        let m = rng.u128(2..=[0, 16, 16, 12, 6][t]);
        let residues = awkward_residues(&mut rng, &big(m), order, t);
        for measure in MEASURES {
            let lattice = Lattice::of_residues(residues.clone(), &big(m)).measured(measure);
            let expected = by_brute_force(&residues, m as i128, measure);
            assert_eq!(
                minima(lattice, t..=t),
                [expected],
                "{residues:?} modulo {m}, {measure:?}"
            );
        }
    }
}

#[test]
fn large_lattices_agree_with_the_exact_method() {
    let mut rng = Rng::with_seed(21);
    for round in 0..120 {
        let bits = rng.u64(4..=[24, 66, 200][round % 3]);
        let (a, m) = random_generator(&mut rng, bits);
        let (t, order) = (if round < 4 { 9 } else { rng.usize(2..=7) }, rng.usize(..4));
        let residues = match order {
            0 => powers(slice::from_ref(&a), &m, t),
            _ => awkward_residues(&mut rng, &m, order, t),
        };
        let dual = triangular(residues.clone(), &m);
        assert!(dual.iter().all(|row| solves(row, &residues, &m)));
        for measure in MEASURES {
            let rows = match measure.side {
                Side::Dual => dual.clone(),
                Side::Primal => primal_rows(&dual, &m),
            };
            let expected = exact_minimum(&rows, measure.norm);
            let lattice = match order {
                0 => Lattice::of_multiplier(&a, &m),
                _ => Lattice::of_residues(residues.clone(), &m),
            };
            let found = minima(lattice.measured(measure), 1..=t).pop();
            assert_eq!(
                found,
                Some(expected),
                "{residues:?} modulo {m}, {measure:?}"
            );
        }
    }
}

/// From PARI/GP: `qfminim` on each lattice, and for L1 the least over the ball that it lists.
#[test]
fn a_64_bit_multiplier_agrees_with_pari() {
    let of = |measure| {
        let lattice = Lattice::of_multiplier(&big(6364136223846793005), &two_to(64));
        minima(lattice.measured(measure), 2..=12)
    };
    let l1_lengths = |measure| {
        of(measure)
            .iter()
            .map(|u| u.l1_length().try_into().unwrap())
            .collect::<Vec<u128>>()
    };
    let [_, dual_l1, primal, primal_l1] = MEASURES;
    assert_eq!(
        l1_lengths(dual_l1),
        [
            4008749872, 2903512, 114468, 12288, 2296, 1166, 508, 346, 172, 130, 116
        ]
    );
    assert_eq!(
        lengths(&of(primal)),
        [
            "8810664174654508192",
            "37575107010520276063363955",
            "65699642596295382089025390928",
            "6210180473909695405643349710544",
            "37404832536073166164948905784032",
            "712392465178939046156074930568623",
            "4116949392477645346928833117405088",
            "13978451196821899946377267994138128",
            "36216685799346116756933023453100160",
            "55699081363581909191821617368200347",
            "251326539198776735847574477856634652"
        ]
    );
    assert_eq!(
        l1_lengths(primal_l1),
        [
            4008749872,
            9300770699847,
            408603658039616,
            4084679461266672,
            11850454818853304,
            60297453665290750,
            143925215133114672,
            272897511669552308,
            464673386113644248,
            665744854822865471,
            1322725990471271408
        ]
    );
}
