//! χ² on how many values fall in each of d equal intervals.

use super::{MAX_DIVISIONS, USUAL_VALUES};
use crate::empirical::draws::cell;
use crate::empirical::law::equally_likely;
use crate::empirical::{Kind, Method, Settings, divisions};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "frequency",
    flaw: "the values do not fill the interval as chance would",
    statistic: "chi^2",
    is_distance: true,
    build,
};

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let values = settings.values(USUAL_VALUES)?;
    let d = settings.whole(
        "d",
        2..=MAX_DIVISIONS,
        divisions(values as f64 / 10.0, 1, 100),
    )?;
    Method::new(values, 10, move |draws| {
        equally_likely(d, draws.map(|u| cell(u, d)))
    })
}
