//! χ² on how many values pass between two that lie in [low, high).

use super::USUAL_VALUES;
use crate::empirical::law::{Lengths, least_groups};
use crate::empirical::{Kind, Method, Settings};
use crate::error::{Error, Result};

pub(super) const KIND: Kind = Kind {
    name: "gap",
    flaw: "the waits between visits to an interval have the wrong lengths",
    statistic: "chi^2",
    is_distance: true,
    build,
};

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let values = settings.values(USUAL_VALUES)?;
    let low = settings.real("low", 0.0)?;
    let high = settings.real("high", (low + 0.125).min(1.0))?;
    let (hit, miss) = (high - low, 1.0 - (high - low));
    if low < 0.0 || high > 1.0 || hit <= 0.0 || miss <= 0.0 {
        return Err(Error::invalid(
            "the interval needs 0 <= low < high <= 1, and must leave something out",
        )
        .hint("write gap(low=0, high=0.5)"));
    }
    let t = settings.whole("t", 1..=1 << 20, ((5.0 / hit).ceil() as usize).min(1 << 20))?;
    let chances: Vec<f64> = (0..=t)
        .map(|gap| miss.powi(gap as i32) * if gap < t { hit } else { 1.0 })
        .collect();
    let least = (least_groups(&chances) / hit) as u64;
    Method::new(values, least, move |draws| {
        let mut lengths = Lengths::new(&chances);
        draws.for_each(|u| lengths.add((low..high).contains(&u)));
        lengths.measure(|length| miss.powf(length))
    })
}
