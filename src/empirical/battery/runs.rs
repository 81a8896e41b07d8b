//! χ² on the lengths of rising runs.
//!
//! Adjacent runs depend on each other. So the value that ends a run is dropped, which makes the
//! lengths independent, with a chance of 1/r! for r or more.

use statrs::function::factorial::{factorial, ln_factorial};

use super::USUAL_VALUES;
use crate::empirical::law::{Lengths, least_groups};
use crate::empirical::{Kind, Method, Settings};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "runs",
    flaw: "rising runs have the wrong lengths",
    statistic: "chi^2",
    is_distance: true,
    build,
};

const LONGEST: u64 = 8;

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let at_least = |length| match length {
        ..=LONGEST => factorial(length).recip(),
        _ => 0.0,
    };
    // With its dropped value a run takes at least two, so the first cell stays empty.
    let chances: Vec<f64> = (0..=LONGEST)
        .map(|length| at_least(length) - at_least(length + 1))
        .collect();
    let least = 3 * least_groups(&chances) as u64;
    Method::new(settings.values(USUAL_VALUES)?, least, move |draws| {
        let (mut lengths, mut previous) = (Lengths::new(&chances), -1.0);
        for u in draws {
            let is_last = u <= previous;
            lengths.add(is_last);
            previous = if is_last { -1.0 } else { u };
        }
        lengths.measure(|length| (-ln_factorial(length as u64)).exp())
    })
}
