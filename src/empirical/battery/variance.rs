//! The sample variance against 1/12, by the normal law.

use super::{LEAST_FOR_NORMAL, USUAL_VALUES, moments};
use crate::empirical::law::Tails;
use crate::empirical::{Kind, Measure, Method, Settings};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "variance",
    flaw: "the spread is not that of uniform values",
    statistic: "variance",
    is_distance: false,
    build,
};

const VARIANCE: f64 = 1.0 / 12.0;
const FOURTH_MOMENT: f64 = 1.0 / 80.0;

fn build(settings: &mut dyn Settings) -> Result<Method> {
    Method::new(settings.values(USUAL_VALUES)?, LEAST_FOR_NORMAL, |draws| {
        let (n, _, squares) = moments(draws);
        let variance = squares / (n - 1.0);
        let error = ((FOURTH_MOMENT - VARIANCE * VARIANCE * (n - 3.0) / (n - 1.0)) / n).sqrt();
        Some(Measure::new(
            variance,
            Tails::normal((variance - VARIANCE) / error),
        ))
    })
}
