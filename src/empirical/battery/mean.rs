//! Student's t for a mean of ½, two-sided.

use super::{USUAL_VALUES, moments};
use crate::empirical::law::Tails;
use crate::empirical::{Kind, Measure, Method, Settings};
use crate::error::Result;

pub(super) const KIND: Kind = Kind {
    name: "mean",
    flaw: "the average is not 1/2",
    statistic: "Student t",
    is_distance: true,
    build,
};

fn build(settings: &mut dyn Settings) -> Result<Method> {
    Method::new(settings.values(USUAL_VALUES)?, 10, |draws| {
        let (n, excess, squares) = moments(draws.by_ref());
        let error = (squares / (n - 1.0) / n).sqrt();
        let t = excess / error;
        let mut tails = Tails::student(t, (n - 1.0).max(1.0));
        // Rounded values can average exactly ½ by luck.
        tails.lower =
            Tails::student(t.abs() + draws.step / (2.0 * n * error), (n - 1.0).max(1.0)).lower;
        Some(Measure::new(t, tails).with("mean", 0.5 + excess))
    })
}
