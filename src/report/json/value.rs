//! A JSON value that is cheap to build: `batch` makes one a row, and `serde_json`'s would cost more
//! than the row's spectral test, since it copies and hashes every key.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;
use serde::{Serialize, Serializer};

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Null,
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    Real(f64),
    /// An integer that is written as a string, because others in its place can be large.
    Digits(i128),
    Text(Cow<'static, str>),
    List(Vec<Value>),
    Object(Vec<(&'static str, Value)>),
    /// An object whose keys are the user's.
    Named(Vec<(String, Value)>),
}

/// A [`Value::Object`] from `"key": value` pairs.
macro_rules! object {
    ($($key:literal: $value:expr),* $(,)?) => {
        $crate::report::json::Value::Object(vec![$(($key, $crate::report::json::Value::from($value))),*])
    };
}

/// Implements `Serialize` with a function that gives the JSON.
macro_rules! serialized_by {
    ($type:ty, $json:expr) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(
                &self,
                serializer: S,
            ) -> std::result::Result<S::Ok, S::Error> {
                serde::Serialize::serialize(&$json(self), serializer)
            }
        }
    };
}

pub(crate) use {object, serialized_by};

impl Value {
    /// The fields of two objects. A field of `more` takes the place of one with its key.
    pub(crate) fn merged(mut self, more: Self) -> Self {
        if let (Self::Object(fields), Self::Object(more)) = (&mut self, more) {
            let own = fields.len();
            fields.reserve(more.len());
            for (key, value) in more {
                match fields[..own].iter_mut().find(|(known, _)| *known == key) {
                    Some(field) => field.1 = value,
                    None => fields.push((key, value)),
                }
            }
        }
        self
    }

    /// Appends it on one line. Unlike `serde_json`, this need not look for escapes in keys and digits.
    pub(super) fn write_line(&self, out: &mut Vec<u8>) {
        // Each item is followed by a comma, and the bracket takes the place of the last.
        let end = |out: &mut Vec<u8>, bracket| match out.last_mut() {
            Some(last @ b',') => *last = bracket,
            _ => out.push(bracket),
        };
        match self {
            Self::Null => out.extend_from_slice(b"null"),
            Self::Unsigned(n) => out.extend_from_slice(itoa::Buffer::new().format(*n).as_bytes()),
            Self::Real(x) if x.is_finite() => {
                out.extend_from_slice(zmij::Buffer::new().format_finite(*x).as_bytes());
            }
            Self::Digits(n) => with_digits(*n, |digits| enclose(digits, *b"\"", out)),
            Self::List(items) => {
                out.push(b'[');
                for item in items {
                    item.write_line(out);
                    out.push(b',');
                }
                end(out, b']');
            }
            Self::Object(fields) => {
                out.push(b'{');
                for (key, value) in fields {
                    enclose(key, *b"\":", out);
                    value.write_line(out);
                    out.push(b',');
                }
                end(out, b'}');
            }
            // Writing to memory cannot fail.
            _ => drop(serde_json::to_writer(out, self)),
        }
    }
}

/// A quote, `plain`, and then `after`.
#[inline(always)]
fn enclose<const N: usize>(plain: &str, after: [u8; N], out: &mut Vec<u8>) {
    out.push(b'"');
    out.extend_from_slice(plain.as_bytes());
    out.extend_from_slice(&after);
}

fn with_digits<T>(n: i128, take: impl FnOnce(&str) -> T) -> T {
    let mut digits = itoa::Buffer::new();
    take(match i64::try_from(n) {
        Ok(n) => digits.format(n),
        Err(_) => digits.format(n),
    })
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Unsigned(n) => serializer.serialize_u64(*n),
            Self::Signed(n) => serializer.serialize_i64(*n),
            Self::Real(x) if x.is_finite() => serializer.serialize_f64(*x),
            Self::Real(_) => serializer.serialize_unit(),
            Self::Digits(n) => with_digits(*n, |digits| serializer.serialize_str(digits)),
            Self::Text(text) => serializer.serialize_str(text),
            Self::List(items) => serializer.collect_seq(items),
            Self::Object(fields) => {
                serializer.collect_map(fields.iter().map(|(key, value)| (key, value)))
            }
            Self::Named(fields) => {
                serializer.collect_map(fields.iter().map(|(key, value)| (key, value)))
            }
        }
    }
}

macro_rules! values_from {
    ($($value:ident: $type:ty => $made:expr,)*) => {$(
        impl From<$type> for Value {
            fn from($value: $type) -> Self {
                $made
            }
        }
    )*};
}

values_from! {
    value: bool => Self::Bool(value),
    n: u32 => Self::Unsigned(n.into()),
    n: u64 => Self::Unsigned(n),
    n: usize => Self::Unsigned(n as u64),
    n: i32 => Self::Signed(n.into()),
    n: i64 => Self::Signed(n),
    x: f64 => Self::Real(x),
    text: &'static str => Self::Text(text.into()),
    text: String => Self::Text(text.into()),
    text: &String => text.clone().into(),
    n: &BigInt => n.to_i128().map_or_else(|| n.to_string().into(), Self::Digits),
    n: &BigUint => n.to_i128().map_or_else(|| n.to_string().into(), Self::Digits),
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Self>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_what_serde_writes() {
        let big = BigInt::from(-3).pow(81);
        let value = object! {
            "a": vec![&big, &(&big / 9), &BigInt::ZERO], "b": Vec::<u32>::new(), "c": object! {},
            "d": vec![f64::NAN, 0.5, 1e300], "e": "\",\n,", "f": None::<bool>, "g": -1,
        };
        let mut line = Vec::new();
        value.write_line(&mut line);
        assert_eq!(line, serde_json::to_vec(&value).unwrap());
    }
}
