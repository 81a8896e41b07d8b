//! Families of projections, against one lattice for each set.

use std::iter;
use std::time::Duration;

use super::*;
use crate::budget::OutOfTime;
use crate::lattice::route::Route;
use crate::lattice::{Projection, Projections};

/// The sets of `size` places below `bound`, in lexicographic order.
fn sets(size: usize, bound: usize) -> Vec<Vec<usize>> {
    lists(size, |set| set.last().map_or(0, |last| last + 1)..bound)
}

/// The worst sets of `family` for the multiplier `a`.
fn worst_of(
    family: &Projections,
    [a, m]: [u128; 2],
    side: Side,
    budget: &Budget,
) -> Result<Vec<Projection>, OutOfTime> {
    let powers = iter::successors(Some(1), |power| Some(power * a % m));
    let (residues, measure) = (&mut powers.map(|x| vec![big(x)]), measure(side, Norm::L2));
    Ok(family
        .worst(residues, &big(m), measure, budget, &mut |_| true)?
        .unwrap())
}

#[test]
fn the_walk_agrees_with_a_lattice_for_each_set() {
    let mut rng = Rng::with_seed(30);
    for round in 0..200 {
        let bits = rng.u64(2..=[6, 24, 24, 66, 140][round % 5]);
        let (a, m) = random_generator(&mut rng, bits);
        let residues = match rng.usize(..5) {
            0 => powers(&[a], &m, 9),
            1 => powers(&[a.sqrt(), big(0), a], &m, 9),
            order => awkward_residues(&mut rng, &m, order - 1, 9),
        };
        let family = Projections {
            bounds: (0..rng.usize(1..=5))
                .map(|i| rng.usize(1..=if i == 0 { 9 } else { 7 }))
                .collect(),
            contain_zero: rng.bool(),
        };
        let measure = MEASURES[round % 4];
        let (mut expected, mut count) = (Vec::new(), 0usize);
        for (size, &bound) in (2..).zip(&family.bounds) {
            let mut sets = sets(size, bound);
            sets.retain(|set| set[0] == 0 || !family.contain_zero);
            count += sets.len();
            let alone = |places: Vec<usize>| {
                let chosen = places.iter().map(|&place| residues[place].clone());
                let mut lattice = Lattice::of_residues(chosen.collect(), &m).measured(measure);
                let shortest = lattice.shortest(size, &threads(1)).unwrap();
                Projection { places, shortest }
            };
            let size =
                |projection: &Projection| measure.norm.size(&projection.shortest.coordinates);
            expected.extend(sets.into_iter().map(alone).min_by_key(size));
        }
        let found = family.worst(
            &mut residues.iter().cloned(),
            &m,
            measure,
            &threads(1),
            &mut |_| true,
        );
        assert_eq!(
            found,
            Ok(Some(expected)),
            "{residues:?} modulo {m}, {family:?}, {measure:?}"
        );
        assert_eq!(family.count(), count.into());
    }
}

/// From PARI/GP's `qfminim` over the same sets.
#[test]
fn a_whole_figure_of_merit_agrees_with_pari() {
    let family = Projections {
        bounds: vec![32, 16, 12, 10, 6, 7, 8],
        contain_zero: true,
    };
    assert_eq!(family.count(), big(430));
    let worst = |side| {
        let worst = worst_of(&family, [586_952, 1_048_573], side, &threads(1)).unwrap();
        let describe =
            |worst: Projection| format!("{:?} {}", worst.places, worst.shortest.norm_squared);
        worst.into_iter().map(describe).collect::<Vec<_>>()
    };
    let (dual, routes) = Route::taken_by(|| worst(Side::Dual));
    assert_eq!(
        dual,
        [
            "[0, 7] 59170",
            "[0, 4, 7] 109",
            "[0, 4, 7, 10] 90",
            "[0, 2, 4, 5, 8] 23",
            "[0, 1, 2, 3, 4, 5] 87",
            "[0, 1, 2, 3, 4, 5, 6] 58",
            "[0, 1, 2, 3, 4, 5, 6, 7] 35"
        ]
    );
    assert_eq!(routes, [Route::Doubles, Route::Unreduced].into());
    assert_eq!(
        worst(Side::Primal),
        [
            "[0, 7] 59170",
            "[0, 4, 7] 2409430",
            "[0, 4, 5, 10] 66731966",
            "[0, 1, 3, 4, 7] 644868755",
            "[0, 1, 2, 3, 4, 5] 6884860456",
            "[0, 1, 2, 3, 4, 5, 6] 22610395882",
            "[0, 1, 2, 3, 4, 5, 6, 7] 36558958414"
        ]
    );
}

#[test]
fn an_endless_family_stops_with_the_budget() {
    for bounds in [vec![usize::MAX], vec![48; 20]] {
        let family = Projections {
            bounds,
            contain_zero: true,
        };
        let budget = threads(1).within(Duration::from_millis(30));
        let found = worst_of(&family, [37, (1 << 61) - 1], Side::Dual, &budget);
        assert_eq!(found, Err(OutOfTime));
    }
}
