//! `normal(mean=0, sd=1)` or `table(FILE)`: a distribution to draw from.

use std::fmt::Display;

use rand_distr::{Binomial, Gamma, Poisson};

use super::Excerpt;
use super::call::{Call, Parameters};
use super::reals::{Points, real};
use super::values::bounded;
use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::stream::variate::{Density, Fault, Law, Table};

const NAMES: [&str; 9] = [
    "uniform",
    "exponential",
    "normal",
    "weibull",
    "gamma",
    "binomial",
    "poisson",
    "table",
    "density",
];
/// Beyond this, rounding in the samplers' logarithms would bend the binomial and Poisson laws.
const MAX_COUNT: u64 = 1_000_000_000_000;

/// `read_file` gives the points in the named file, and names the file in any error.
pub(crate) fn distribution(
    text: &str,
    read_file: impl FnOnce(&str) -> Result<Points>,
    notes: &mut Notes,
) -> Result<Law> {
    let call = Call::parse(text)?;
    match NAMES.into_iter().find(|name| call.is_named(name)) {
        None => Err(call.unknown("distribution", "distribution", &NAMES)),
        Some("table") => tabulated(&call, read_file, Table::new).map(Law::Table),
        Some("density") => tabulated(&call, read_file, Density::new).map(Law::Density),
        Some(name) => {
            let mut given = Given {
                parameters: call.parameters()?,
                notes,
            };
            let distribution = given
                .distribution(name)
                .map_err(|error| call.whole.blame(error))?;
            given.parameters.finish().map(|()| distribution)
        }
    }
}

fn tabulated<T>(
    call: &Call,
    read_file: impl FnOnce(&str) -> Result<Points>,
    build: fn(Vec<[f64; 2]>) -> Result<T, Fault>,
) -> Result<T> {
    let Some(path) = call.inside.filter(|path| !path.is_empty()) else {
        return Err(call.whole.error("the file is missing").hint(format!(
            "write {}(FILE), with x and its value on each line",
            call.name.text()
        )));
    };
    let path = path.text().trim_matches(['"', '\'']);
    let (points, lines) = read_file(path)?;
    build(points).map_err(|fault| {
        Error::invalid(format!(
            "{path}: line {}: {}",
            lines[fault.point], fault.cause
        ))
    })
}

struct Given<'a, 'n> {
    parameters: Parameters<'a>,
    notes: &'n mut Notes,
}

impl<'a> Given<'a, '_> {
    /// Reads the parameter `key`, which must satisfy `holds`. Without a `default` it is required.
    fn checked(
        &mut self,
        key: &'static str,
        default: Option<f64>,
        rule: &str,
        holds: impl Fn(f64) -> bool,
    ) -> Result<f64> {
        let text: Excerpt<'a> = match default {
            None => self.parameters.required(key)?,
            Some(default) => match self.parameters.optional(key) {
                Some(text) => text,
                None => return Ok(default),
            },
        };
        let value = real(text, self.notes)?;
        holds(value)
            .then_some(value)
            .ok_or_else(|| text.error(format!("`{key}` must be {rule}")))
    }

    fn any(&mut self, key: &'static str, default: f64) -> Result<f64> {
        self.checked(key, Some(default), "a number", |_| true)
    }

    fn positive(&mut self, key: &'static str, default: Option<f64>) -> Result<f64> {
        self.checked(key, default, "above 0", |value| value >= f64::MIN_POSITIVE)
    }

    fn distribution(&mut self, name: &str) -> Result<Law> {
        fn refusal(cause: impl Display) -> Error {
            Error::invalid(cause.to_string())
        }
        let one = Some(1.0);
        Ok(match name {
            "uniform" => match (self.any("a", 0.0)?, self.any("b", 1.0)?) {
                (a, b) if a < b && (b - a).is_finite() => Law::Uniform { a, b },
                _ => {
                    return Err(refusal(
                        "`a` must be below `b`, and their difference finite",
                    ));
                }
            },
            "exponential" => Law::Exponential {
                rate: self.positive("rate", one)?,
            },
            "normal" => Law::Normal {
                mean: self.any("mean", 0.0)?,
                sd: self.positive("sd", one)?,
            },
            "weibull" => Law::Weibull {
                shape: self.positive("shape", None)?,
                scale: self.positive("scale", one)?,
            },
            "gamma" => Law::Gamma(
                Gamma::new(self.positive("shape", None)?, self.positive("scale", one)?)
                    .map_err(refusal)?,
            ),
            "binomial" => {
                let n = bounded(self.parameters.required("n")?, 0..=MAX_COUNT, self.notes)?;
                let p = self.checked("p", None, "from 0 to 1", |p| (0.0..=1.0).contains(&p))?;
                Law::Binomial(Binomial::new(n, p).map_err(refusal)?)
            }
            _ => {
                let mean = self.checked(
                    "mean",
                    None,
                    "above 0, and within the limit of 10^12",
                    |mean| mean > 0.0 && mean <= MAX_COUNT as f64,
                )?;
                Law::Poisson(Poisson::new(mean).map_err(refusal)?)
            }
        })
    }
}
