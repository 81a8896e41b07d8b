//! The serial correlation and the Dedekind sum behind it.

use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::generator::Generator;
use crate::report::document::{Cell, Column, Document, Table};
use crate::report::numbers::{brief, fraction, real, short, trimmed};
use crate::report::phrases::first_of;
use crate::theory::correlation::{Correlation, Lag, Scope, Shape};

pub(crate) fn add(document: &mut Document, generator: &Generator, correlation: &Correlation) {
    document.heading("Serial correlation");
    let absent = || Cell::from(correlation.is_complete().then_some("none"));
    let shown = |ratio: &Option<_>| ratio.as_ref().map_or_else(absent, |x| with_value(x).into());
    document.fact("taken over", scope(generator, correlation));
    if let [Lag { lag, exact, .. }] = &correlation.lags[..] {
        document.fact(format!("at lag {lag}"), shown(exact));
    }
    let descent = &correlation.descent_probability;
    document.fact("chance of a descent", shown(descent));
    match (
        &correlation.sigma,
        &correlation.sigma_bounds,
        &correlation.partial_quotients,
    ) {
        (Some(sigma), Some(bounds), Some(quotients)) => {
            document.fact("Dedekind sum", with_value(sigma));
            let [low, high] = bounds.each_ref().map(half_integer);
            document.fact("its bounds, any c", format!("{low} to {high} (Theorem K)"));
            document.fact(
                "quotients of m/a",
                first_of(quotients.iter().map(brief), 48),
            );
        }
        _ if correlation.is_complete() => {
            document.fact("Dedekind sum", "none: a shares a factor with m")
        }
        _ => document.fact("Dedekind sum", Cell::Unknown),
    }
    let table = |exact: fn(&BigRational) -> String| {
        let row = |lag: &Lag| {
            let value = lag.value.map_or_else(absent, |value| Cell::Real(value, 4));
            let ratio = lag.exact.as_ref().map(|ratio| exact(ratio).into());
            [Cell::integer(lag.lag), value, ratio.unwrap_or(Cell::Empty)]
        };
        Table::new(
            [
                Column::number("lag"),
                Column::number("value"),
                Column::text("exact"),
            ],
            correlation.lags.iter().map(row),
        )
    };
    if correlation.lags.len() > 1 {
        document.table(table(fraction));
    }
    document
        .sheet
        .get_or_insert_with(|| table(ToString::to_string));
}

fn half_integer(bound: &BigRational) -> String {
    bound
        .to_f64()
        .filter(|bound| bound.abs() < 1e15)
        .map_or_else(|| fraction(bound), |bound| trimmed(bound, 1))
}

/// The fraction and its decimal value, unless it is a whole number or beyond a double.
fn with_value(ratio: &BigRational) -> String {
    match ratio
        .to_f64()
        .filter(|value| value.is_normal() && !ratio.is_integer())
    {
        Some(value) => format!("{} (about {})", fraction(ratio), real(value, 4)),
        None => fraction(ratio),
    }
}

fn scope(generator: &Generator, correlation: &Correlation) -> Cell {
    let values = match (correlation.scope, correlation.shape) {
        (Some(Scope::AllResidues), _) => format!(
            "all residues modulo {}, not the output itself, whose cycle has no closed form here and is too long to sum",
            short(&correlation.lcg.m)
        ),
        (_, Some(Shape::OneValue)) => {
            "the cycle, which is one value and so has no correlation".to_owned()
        }
        (Some(_), _) => "the whole cycle".to_owned(),
        (None, _) if correlation.is_complete() => {
            "nothing: the cycle is too long to sum, and a shares a factor with m".to_owned()
        }
        (None, _) => return Cell::Unknown,
    };
    match generator.structure().is_sum() {
        true => format!("for the equivalent LCG, {values}").into(),
        false => values.into(),
    }
}
