//! The reference values are SciPy's.

use super::goodness::{distance_tails, weighted_tails};
use super::occupancy::{moments, shifted_poisson};
use super::*;

#[track_caller]
fn assert_near(found: f64, expected: f64, relative: f64) {
    assert!(
        (found - expected).abs() <= relative * expected,
        "{found} is not {expected}"
    );
}

#[test]
fn the_distance_has_its_exact_law_in_both_tails() {
    for (n, distance, upper, tolerance) in [
        (2, 0.26, 0.9992, 1e-9),
        (3, 0.9, 0.002, 1e-9),
        (10, 0.274, 0.3715203845434957, 1e-9),
        (10, 0.07, 1.0 - 3.805072588800014e-8, 1e-7),
        (100, 0.1, 0.2526927570063874, 1e-9),
        (140, 0.03, 0.9992547123063266, 1e-9),
        (141, 0.08, 0.31084170879264117, 1e-3),
        (3000, 0.0110625, 0.8522467285456082, 1e-4),
        (3000, 0.07, 3.158515062053832e-13, 1e-6),
    ] {
        let tails = distance_tails(n, distance);
        assert_near(tails.upper, upper, tolerance);
        assert_near(tails.lower, 1.0 - upper, tolerance);
    }
    assert_eq!(
        (distance_tails(5, 1.0).upper, distance_tails(4, 0.125).lower),
        (0.0, 0.0)
    );
}

#[test]
fn student_and_binomial_tails_hold_at_every_size() {
    for (t, degrees, upper) in [
        (1e-4, 2999.0, 0.9999202181950305),
        (2.5, 9.0, 0.033861827682985735),
        (7.0, 1e5, 2.5756556678160065e-12),
        (0.3, 999_999.0, 0.7641772179790565),
        (6.5, 4e6, 8.032939314847428e-11),
    ] {
        assert_near(Tails::student(t, degrees).upper, upper, 1e-8);
    }
    for (trials, count, upper, lower) in [
        (10, 10, 0.08930973765953347, 1.0),
        (10, 3, 0.9998673402324506, 0.0013513264306726533),
        (
            2_000_000,
            1_574_000,
            1.67723159166719e-8,
            0.9999999833916496,
        ),
        (2_000_000, 1_570_700, 0.5662873014883602, 0.4343903728937837),
    ] {
        let tails = Tails::binomial(trials, std::f64::consts::FRAC_PI_4, count);
        assert_near(tails.upper, upper, 1e-7);
        assert_near(tails.lower, lower, 1e-7);
    }
}

#[test]
fn the_weighted_distance_has_its_known_percentiles_and_no_step() {
    for (statistic, upper) in [(1.933, 0.10), (2.492, 0.05), (3.878, 0.01)] {
        assert_near(weighted_tails(statistic).upper, upper, 2e-3);
    }
    for joint in [2.0, 6.0] {
        assert_near(
            weighted_tails(joint - 1e-9).upper,
            weighted_tails(joint).upper,
            0.02,
        );
    }
}

#[test]
fn collisions_follow_knuths_table_and_the_approximation_follows_the_exact_law() {
    // The Art of Computer Programming, 3.3.2 I: 2^14 balls in 2^20 urns.
    for (most, chance) in [(101, 0.009), (119, 0.244), (134, 0.742), (153, 0.989)] {
        assert!((collisions(1 << 14, 1 << 20, most).1.lower - chance).abs() < 6e-4);
    }
    for cells in [1 << 11, 1 << 14, 1 << 18, 1 << 28] {
        let (mean, variance) = moments(16_384.0, cells as f64);
        for deviations in [0.0, 3.0] {
            let observed = (mean + deviations * variance.sqrt()) as u64;
            assert_near(
                shifted_poisson(mean, variance, observed).upper,
                collisions(1 << 14, cells, observed).1.upper,
                0.15,
            );
        }
    }
}

#[test]
fn sparse_cells_are_merged_and_a_perfect_fit_has_its_own_chance() {
    let merged = chi_square(&[9, 3, 4, 3, 1], |cell| {
        [0.5, 0.125, 0.125, 0.15, 0.1][cell]
    })
    .unwrap();
    assert_near(merged.statistic, 0.1 + 0.8 + 0.2, 1e-12);
    assert_eq!(merged.details, [("degrees_of_freedom", 2.0)]);
    assert_near(
        chi_square(&[50, 50], |_| 0.5).unwrap().tails.lower,
        0.07958923738717877,
        1e-9,
    );
    assert_eq!(chi_square(&[4, 5], |_| 0.5), None);
}
