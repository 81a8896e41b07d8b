//! χ² on which of the t! orders each disjoint group of t values is in.

use std::iter;

use super::USUAL_VALUES;
use crate::empirical::law::equally_likely;
use crate::empirical::{Kind, Method, Settings};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "permutation",
    flaw: "some orderings of successive values come more often than others",
    statistic: "chi^2",
    is_distance: true,
    build,
};

const LONGEST: usize = 10;

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let values = settings.values(USUAL_VALUES)?;
    let orders = |t: usize| (1..=t).product::<usize>();
    let fills_cells = |&t: &usize| (10 * t * orders(t)) as u64 <= values;
    let t = settings.whole(
        "t",
        2..=LONGEST,
        (2..=5).rev().find(fills_cells).unwrap_or(2),
    )?;
    Method::new(values, 10 * t as u64, move |draws| {
        let mut group = [0.0; LONGEST];
        // An order's number has, as its i-th digit, how many earlier values exceed the i-th.
        let numbers = iter::from_fn(|| {
            (0..t).try_fold(0, |number, index| {
                group[index] = draws.next()?;
                let greater = group[..index]
                    .iter()
                    .filter(|&&earlier| earlier > group[index]);
                Some(number * (index + 1) + greater.count())
            })
        });
        equally_likely(orders(t), numbers)
    })
}
