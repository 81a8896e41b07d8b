//! χ² on how many disjoint t-tuples fall in each of d^t equal boxes.

use std::iter;

use super::{MAX_DIVISIONS, USUAL_VALUES};
use crate::empirical::law::equally_likely;
use crate::empirical::{Kind, Method, Settings, cell_count, divisions};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "serial",
    flaw: "successive values, taken as points, do not fill space as chance would",
    statistic: "chi^2",
    is_distance: true,
    build,
};

const USUAL_CELLS: f64 = 32_768.0;

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let values = settings.values(USUAL_VALUES)?;
    let t = settings.whole("t", 1..=22, 2)?;
    let cells = USUAL_CELLS.min(values as f64 / t as f64 / 10.0);
    let d = settings.whole("d", 2..=MAX_DIVISIONS, divisions(cells, t, 128))?;
    let cells = cell_count(d, t, 22).map_err(|error| error.hint("`collision` takes more"))?;
    Method::new(values, 10 * t as u64, move |draws| {
        equally_likely(
            cells as usize,
            iter::from_fn(|| draws.next_cell(d, t)).map(|cell| cell as usize),
        )
    })
}
