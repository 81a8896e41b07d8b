//! How many disjoint t-tuples fall in a box, of d^t, that is already occupied.

use std::iter;

use super::{MAX_DIVISIONS, USUAL_SORTED, check_kept};
use crate::empirical::law::collisions;
use crate::empirical::{Kind, Measure, Method, Settings, cell_count, divisions};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "collision",
    flaw: "successive values, taken as points, meet in small boxes too often or too seldom",
    statistic: "collisions",
    is_distance: false,
    build,
};

/// The default d expects about this many collisions, or one for every 8 points if that is fewer.
const USUAL_COLLISIONS: f64 = 1024.0;

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let values = settings.values(USUAL_SORTED)?;
    let t = settings.whole("t", 1..=62, 4)?;
    let points = values / t as u64;
    check_kept(points)?;
    let usual_cells = points as f64 * (points as f64 / (2.0 * USUAL_COLLISIONS)).max(4.0);
    let d = settings.whole(
        "d",
        2..=MAX_DIVISIONS,
        divisions(usual_cells, t, MAX_DIVISIONS),
    )?;
    let cells = cell_count(d, t, 62)?;
    Method::new(values, 10 * t as u64, move |draws| {
        let mut boxes: Vec<u64> = iter::from_fn(|| draws.next_cell(d, t)).collect();
        let points = boxes.len() as u64;
        boxes.sort_unstable();
        boxes.dedup();
        let observed = points - boxes.len() as u64;
        let (expected, tails) = collisions(points, cells, observed);
        Some(Measure::new(observed as f64, tails).with("expected", expected))
    })
}
