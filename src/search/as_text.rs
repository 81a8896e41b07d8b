//! Values as JSON strings, so that no JSON tool rounds a number.

use std::fmt::Display;
use std::str::FromStr;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A fraction of two numbers of 65,536 bits is shorter. Parsing takes quadratic time.
const MAX_LENGTH: usize = 40_000;

#[derive(PartialEq)]
pub(crate) struct Text<T>(pub(crate) T);

impl<T: Display> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de, T: FromStr> Deserialize<'de> for Text<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = Some(String::deserialize(deserializer)?).filter(|text| text.len() <= MAX_LENGTH);
        let number = text.and_then(|text| text.parse().ok());
        number
            .map(Self)
            .ok_or_else(|| Error::custom("a value is unreadable"))
    }
}

pub(crate) fn serialize<S: Serializer>(
    number: &impl Display,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    Text(number).serialize(serializer)
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>, T: FromStr>(
    deserializer: D,
) -> Result<T, D::Error> {
    Ok(Text::deserialize(deserializer)?.0)
}
