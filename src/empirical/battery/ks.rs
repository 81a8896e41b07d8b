//! Kolmogorov and Smirnov's test of the values themselves.

use super::{USUAL_SORTED, check_kept};
use crate::empirical::law::kolmogorov_smirnov;
use crate::empirical::{Kind, Method, Settings};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "ks",
    flaw: "the distribution of the values is not uniform",
    statistic: "D",
    is_distance: true,
    build,
};

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let values = settings.values(USUAL_SORTED)?;
    check_kept(values)?;
    Method::new(values, 5, |draws| Some(kolmogorov_smirnov(draws.collect())))
}
