//! The cyclic serial correlation at one lag, by the normal law.

use super::{LEAST_FOR_NORMAL, USUAL_VALUES, moments};
use crate::empirical::law::Tails;
use crate::empirical::{Kind, Measure, Method, Settings};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "autocorrelation",
    flaw: "a value helps to predict a later one",
    statistic: "correlation",
    is_distance: false,
    build,
};

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let values = settings.values(USUAL_VALUES)?;
    let lag = settings.whole("lag", 1..=1 << 20, 1)?;
    // At a lag of half the length, every product would be counted twice.
    let least = LEAST_FOR_NORMAL.max(2 * lag as u64 + 1);
    Method::new(values, least, move |draws| {
        let head: Vec<f64> = draws.take(lag).collect();
        let (mut recent, mut oldest, mut products) = (head.clone(), 0, 0.0);
        let mut pair = |&u: &f64| {
            products += (std::mem::replace(&mut recent[oldest], u) - 0.5) * (u - 0.5);
            oldest = if oldest + 1 == recent.len() {
                0
            } else {
                oldest + 1
            };
        };
        let (n, excess, squares) = moments(head.iter().copied().chain(draws.inspect(&mut pair)));
        head.iter().for_each(pair);
        // Constant values predict each other perfectly.
        let correlation = if squares > 1e-9 * n {
            (products - n * excess * excess) / squares
        } else {
            1.0
        };
        let deviation = (n * (n - 3.0) / (n + 1.0)).sqrt() / (n - 1.0);
        Some(Measure::new(
            correlation,
            Tails::normal((correlation + 1.0 / (n - 1.0)) / deviation),
        ))
    })
}
