//! χ² on how many values it takes to see all d digits.

use super::USUAL_VALUES;
use crate::empirical::draws::cell;
use crate::empirical::law::{Lengths, Occupancy, least_groups};
use crate::empirical::{Kind, Method, Settings};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "coupon",
    flaw: "it takes the wrong time to collect every digit",
    statistic: "chi^2",
    is_distance: true,
    build,
};

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let values = settings.values(USUAL_VALUES)?;
    let d = settings.whole("d", 2..=1024, 8)?;
    let digits = d as f64;
    let t = settings.whole(
        "t",
        d + 1..=1 << 16,
        (digits * (digits.ln() + 3.0)) as usize,
    )?;
    let (mut law, mut chances) = (Occupancy::after(0, d as u64), Vec::new());
    for _ in 1..t {
        chances.push(law.chance(d - 1) / digits);
        law.throw();
    }
    chances.push((0..d).map(|seen| law.chance(seen)).sum());
    let mean_length: f64 = (1..=d).map(|missing| digits / missing as f64).sum();
    let least = (least_groups(&chances) * mean_length) as u64;
    Method::new(values, least, move |draws| {
        let mut lengths = Lengths::new(&chances);
        let (mut last_set, mut set, mut seen) = (vec![0u64; d], 1, 0);
        for u in draws {
            seen += usize::from(std::mem::replace(&mut last_set[cell(u, d)], set) != set);
            lengths.add(seen == d);
            if seen == d {
                (set, seen) = (set + 1, 0);
            }
        }
        lengths.measure(|length| digits * (1.0 - digits.recip()).powf(length))
    })
}
