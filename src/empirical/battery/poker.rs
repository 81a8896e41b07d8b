//! χ² on how many different digits, in base d, a hand of k values has.

use super::USUAL_VALUES;
use crate::empirical::draws::cell;
use crate::empirical::law::{Occupancy, chi_square, least_groups};
use crate::empirical::{Kind, Method, Settings};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "poker",
    flaw: "groups of digits repeat too often or too seldom",
    statistic: "chi^2",
    is_distance: true,
    build,
};

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let values = settings.values(USUAL_VALUES)?;
    let d = settings.whole("d", 2..=1 << 16, 10)?;
    let k = settings.whole("k", 2..=1024, 5)?;
    let law = Occupancy::after(k as u64, d as u64);
    let chances: Vec<f64> = (1..=k.min(d))
        .map(|distinct| law.chance(distinct))
        .collect();
    let least = (least_groups(&chances) * k as f64) as u64;
    Method::new(values, least, move |draws| {
        let (mut counts, mut last_hand) = (vec![0; chances.len()], vec![0u64; d]);
        for hand in 1.. {
            let mut is_new = |u| std::mem::replace(&mut last_hand[cell(u, d)], hand) != hand;
            let Some(distinct) =
                (0..k).try_fold(0, |sum, _| Some(sum + usize::from(is_new(draws.next()?))))
            else {
                break;
            };
            counts[distinct - 1] += 1;
        }
        chi_square(&counts, |cell| chances[cell])
    })
}
