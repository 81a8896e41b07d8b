//! The JSON of every command. `docs/json.md` describes it, and a test holds the two together.

mod analysis;
mod generator;
mod period;
mod value;

use std::fmt::Display;

use crate::arith::order::Bracket;
use crate::theory::Certainty;

#[cfg(feature = "scan")]
pub(crate) use analysis::finding;
pub(crate) use analysis::{analysis, spectral, unfinished};
pub(crate) use generator::generator;
pub(crate) use value::{Value, object, serialized_by};

/// The version of the JSON. It changes only if a field changes its meaning.
pub(crate) const SCHEMA: u32 = 1;
/// The version of lcgscope.
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

const USUAL_ROW_BYTES: usize = 4000;

/// A whole document: `schema`, `version`, and then the fields of an object.
pub(crate) fn document(fields: Value) -> String {
    pretty(&object! {"schema": SCHEMA, "version": VERSION}.merged(fields))
}

pub(crate) fn pretty(value: &Value) -> String {
    // Neither a value nor a string can fail.
    terminal_safe(serde_json::to_string_pretty(value).unwrap_or_default() + "\n")
}

/// `value` on one line, after `before`.
pub(crate) fn line(before: &str, value: &Value) -> String {
    let mut bytes = Vec::with_capacity(USUAL_ROW_BYTES);
    bytes.extend_from_slice(before.as_bytes());
    value.write_line(&mut bytes);
    terminal_safe(String::from_utf8(bytes).unwrap_or_default())
}

/// JSON leaves some characters raw that can steer a terminal. They can stand only within strings,
/// where an escape means the same.
fn terminal_safe(json: String) -> String {
    let is_unsafe =
        |character: char| character != '\n' && crate::notation::steers_terminal(character);
    // JSON has escaped those below a space, and this test is vectorised.
    if json.bytes().fold(0, u8::max) <= b'~' {
        return json;
    }
    let escaped = |character| {
        if is_unsafe(character) {
            format!("\\u{:04x}", u32::from(character))
        } else {
            character.into()
        }
    };
    json.chars().map(escaped).collect()
}

/// An integer that can be large, or a rational, as a string; `null` if it is unknown.
pub(crate) fn exact(value: Option<impl Display>) -> Value {
    value.map(|value| value.to_string()).into()
}

pub(crate) fn exact_list(values: impl IntoIterator<Item = impl Display>) -> Value {
    values.into_iter().map(|value| value.to_string()).collect()
}

pub(crate) fn certainty(certainty: Option<Certainty>) -> Value {
    certainty.map(Certainty::name).into()
}

/// `null` once the value itself is known.
fn partial(known: &Bracket) -> Value {
    let bounds = || object! {"multiple_of": known.divisor.to_string(), "divisor_of": exact(known.multiple.as_ref())};
    known.value().is_none().then(bounds).into()
}

fn listed<T>(items: &[T], item: impl Fn(&T) -> Value) -> Value {
    (!items.is_empty())
        .then(|| items.iter().map(item).collect::<Value>())
        .into()
}
