//! Anderson and Darling's test of the values themselves.

use super::{USUAL_SORTED, check_kept};
use crate::empirical::law::anderson_darling;
use crate::empirical::{Kind, Method, Settings};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "anderson-darling",
    flaw: "the distribution of the values is not uniform, perhaps only near 0 or 1",
    statistic: "A^2",
    is_distance: true,
    build,
};

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let values = settings.values(USUAL_SORTED)?;
    check_kept(values)?;
    Method::new(values, 10, |draws| Some(anderson_darling(draws.collect())))
}
