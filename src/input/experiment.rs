//! `serial(d=4, t=2)`: an empirical test with its parameters.

use std::fmt::Display;
use std::ops::RangeInclusive;

use num_bigint::BigInt;

use super::call::{Call, Parameters};
use super::reals::real;
use super::values::{bounded, integers};
use crate::empirical::{KINDS, Settings, Supply, Test};
use crate::error::Result;
use crate::generator::Notes;
use crate::notation::joined;

/// Years of work, and still exact in a double.
const MAX_VALUES: u64 = 1 << 53;

struct Given<'a, 'n> {
    parameters: Parameters<'a>,
    source: &'n Supply,
    repeats: u64,
    /// `key=value` for each parameter that was given or has a default.
    chosen: Vec<String>,
    notes: &'n mut Notes,
}

impl Given<'_, '_> {
    fn choose<T: Display>(&mut self, key: &str, value: T) -> T {
        self.chosen.push(format!("{key}={value}"));
        value
    }
}

impl Settings for Given<'_, '_> {
    fn values(&mut self, usual: u64) -> Result<u64> {
        let asked = self.optional("n", 1..=MAX_VALUES)?;
        Ok(self.source.allowance(asked, usual, self.repeats))
    }

    fn optional(&mut self, key: &'static str, allowed: RangeInclusive<u64>) -> Result<Option<u64>> {
        let value = self
            .parameters
            .optional(key)
            .map(|text| bounded(text, allowed, self.notes));
        Ok(value.transpose()?.map(|value| self.choose(key, value)))
    }

    fn whole(
        &mut self,
        key: &'static str,
        allowed: RangeInclusive<usize>,
        default: usize,
    ) -> Result<usize> {
        let value = self
            .parameters
            .optional(key)
            .map_or(Ok(default), |text| bounded(text, allowed, self.notes))?;
        Ok(self.choose(key, value))
    }

    fn real(&mut self, key: &'static str, default: f64) -> Result<f64> {
        let value = self
            .parameters
            .optional(key)
            .map_or(Ok(default), |text| real(text, self.notes))?;
        Ok(self.choose(key, value))
    }

    fn integers(&mut self, key: &'static str) -> Result<Option<Vec<BigInt>>> {
        let Some(text) = self.parameters.optional(key) else {
            return Ok(None);
        };
        let values = integers(text, self.notes)?;
        self.choose(key, format!("[{}]", joined(&values, ", ")));
        Ok(Some(values))
    }
}

/// Reads one test. Its defaults depend on how many values `source` has for each of `repeats` runs.
pub(crate) fn test(text: &str, source: &Supply, repeats: u64, notes: &mut Notes) -> Result<Test> {
    let call = Call::parse(text)?;
    let Some(kind) = KINDS.into_iter().find(|kind| call.is_named(kind.name)) else {
        return Err(call.unknown("test", "only", &KINDS.map(|kind| kind.name)));
    };
    let mut given = Given {
        parameters: call.parameters()?,
        source,
        repeats,
        chosen: Vec::new(),
        notes,
    };
    let method = (kind.build)(&mut given).map_err(|error| call.whole.blame(error))?;
    given.parameters.finish()?;
    given
        .chosen
        .sort_by_key(|pair| (pair.starts_with("n="), !pair.starts_with("d=")));
    let call = match &given.chosen[..] {
        [] => kind.name.to_owned(),
        chosen => format!("{}({})", kind.name, chosen.join(", ")),
    };
    Ok(Test { kind, call, method })
}
