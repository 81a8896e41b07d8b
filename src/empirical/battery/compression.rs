//! How much shorter than random digits the values become under move-to-front coding.
//!
//! Each pair of preceding digits has its own list of the d digits, most recent first, and a digit
//! at place r costs log₂ r bits. For random digits the places are exactly uniform and independent,
//! so the total has a known mean and variance. The output of Lempel and Ziv's coder has no such law.

use super::USUAL_VALUES;
use crate::empirical::draws::cell;
use crate::empirical::law::Tails;
use crate::empirical::{Kind, Measure, Method, Settings, divisions};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "compression",
    flaw: "the sequence compresses differently from a random one",
    statistic: "% saved",
    is_distance: false,
    build,
};

/// The fewest values. The costs are skewed, so their sum needs this many to have normal tails.
const LEAST_VALUES: u64 = 1000;

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let values = settings.values(USUAL_VALUES)?;
    let d = settings.whole("d", 2..=256, divisions(values as f64 / 16.0, 2, 64))?;
    let costs: Vec<f64> = (1..=d).map(|place| (place as f64).log2()).collect();
    let mean = costs.iter().sum::<f64>() / d as f64;
    let variance = costs.iter().map(|cost| (cost - mean).powi(2)).sum::<f64>() / d as f64;
    Method::new(values, LEAST_VALUES, move |draws| {
        let mut lists: Vec<u8> = (0..=u8::MAX).take(d).cycle().take(d * d * d).collect();
        let (mut older, mut newer, mut count, mut saved) = (0, 0, 0.0, 0.0);
        for digit in draws.map(|u| cell(u, d)) {
            let list = &mut lists[(older * d + newer) * d..][..d];
            let place = list
                .iter()
                .position(|&listed| usize::from(listed) == digit)?;
            list.copy_within(..place, 1);
            list[0] = digit as u8;
            (older, newer, count, saved) =
                (newer, digit, count + 1.0, saved + (mean - costs[place]));
        }
        Some(Measure::new(
            100.0 * saved / (count * mean),
            Tails::normal(saved / (count * variance).sqrt()),
        ))
    })
}
