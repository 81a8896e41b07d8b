//! Kolmogorov and Smirnov's test of (the largest of t values)^t, which should be uniform.

use std::iter;

use super::{USUAL_SORTED, check_kept};
use crate::empirical::law::kolmogorov_smirnov;
use crate::empirical::{Kind, Method, Settings};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "max",
    flaw: "the largest of several successive values has the wrong distribution",
    statistic: "D",
    is_distance: true,
    build,
};

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let values = settings.values(USUAL_SORTED)?;
    let t = settings.whole("t", 1..=1024, 5)?;
    check_kept(values / t as u64)?;
    Method::new(values, 5 * t as u64, move |draws| {
        let largest = iter::from_fn(|| {
            (0..t).try_fold(0.0, |largest: f64, _| Some(largest.max(draws.next()?)))
        });
        Some(kolmogorov_smirnov(
            largest.map(|u| u.powi(t as i32)).collect(),
        ))
    })
}
