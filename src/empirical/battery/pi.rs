//! The Monte Carlo estimate of π from disjoint pairs, by the binomial law.

use std::f64::consts::FRAC_PI_4;

use super::USUAL_VALUES;
use crate::empirical::law::Tails;
use crate::empirical::{Kind, Measure, Method, Settings};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "pi",
    flaw: "the Monte Carlo estimate of pi is off",
    statistic: "estimate",
    is_distance: false,
    build,
};

fn build(settings: &mut dyn Settings) -> Result<Method> {
    Method::new(settings.values(USUAL_VALUES)?, 20, |draws| {
        let (mut points, mut inside) = (0, 0);
        while let (Some(x), Some(y)) = (draws.next(), draws.next()) {
            points += 1;
            inside += u64::from(x * x + y * y < 1.0);
        }
        Some(Measure::new(
            4.0 * inside as f64 / points as f64,
            Tails::binomial(points, FRAC_PI_4, inside),
        ))
    })
}
