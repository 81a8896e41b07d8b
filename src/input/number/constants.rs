//! The limits of integer types, by the names that languages give them.

use num_bigint::BigInt;

use super::types;
use crate::error::{Error, Result};
use crate::notation::quoted;
use crate::program::Kind;

/// How a limit's name starts and ends around its type, for the largest value.
const SPELLINGS: [(&str, &str); 8] = [
    ("", "_MAX"),
    ("", ".MAX_VALUE"),
    ("", ".MaxValue"),
    ("", ".max"),
    ("", "::MAX"),
    ("", "::max_value()"),
    ("math.Max", ""),
    ("numeric_limits<", ">::max()"),
];

enum Size {
    Fixed(Kind),
    /// Of 32 or 64 bits.
    Platform {
        is_signed: bool,
    },
}

fn size(name: &str, spelling: (&str, &str)) -> Option<Size> {
    let is_signed = !name.starts_with(['u', 'U']) && !name.eq_ignore_ascii_case("size");
    let bits = match (name, spelling) {
        (_, ("numeric_limits<", _)) => {
            return match types::named(name)? {
                kind @ Kind::Int { .. } => Some(Size::Fixed(kind)),
                _ if !name.contains("float") && !name.contains("double") => Some(Size::Platform {
                    is_signed: !name.contains("unsigned") && name != "size_t" && is_signed,
                }),
                _ => None,
            };
        }
        ("LONG" | "ULONG" | "SIZE" | "SSIZE" | "INTPTR" | "UINTPTR" | "PHP_INT", _)
        | ("usize" | "isize", _)
        | ("Int" | "UInt" | "Uint", ("math.Max", _) | (_, ".max")) => {
            return Some(Size::Platform { is_signed });
        }
        ("LLONG" | "ULLONG" | "Long" | "ULong" | "long" | "ulong", _) => 64,
        ("INT" | "UINT" | "Integer" | "Int" | "UInt" | "int" | "uint", _) => 32,
        ("SHRT" | "USHRT" | "Short" | "UShort" | "short" | "ushort", _) => 16,
        ("SCHAR" | "UCHAR", _) => 8,
        _ => Kind::sized(&name.to_ascii_lowercase())?.bits()?,
    };
    Some(Size::Fixed(Kind::Int { bits, is_signed }))
}

/// The length of the constant that `text` starts with, and its value unless that varies.
pub(super) fn read(text: &str) -> Option<(usize, Result<BigInt>)> {
    let is_in_name = |mark: char| mark.is_ascii_alphanumeric() || "_.:$".contains(mark);
    let mut length = text.find(|mark| !is_in_name(mark)).unwrap_or(text.len());
    if text[..length].ends_with("numeric_limits") {
        length = text.find("()")?;
    }
    if text[length..].starts_with("()") {
        length += 2;
    }
    let whole = &text[..length];
    let varies = |choices: &str| {
        let problem = format!("{} depends on the platform", quoted(whole));
        Err(Error::invalid(problem).hint(format!("write its value, which is usually {choices}")))
    };
    let name = whole.replace("std::", "").replace("core::", "");
    let value = match name.as_str() {
        "RAND_MAX" => varies("32767 or 2^31 - 1"),
        "sys.maxsize" | "sys.maxint" | "math.maxinteger" => varies("2^31 - 1 or 2^63 - 1"),
        "MaxInt" | "maxint" => varies("32767 or 2^31 - 1"),
        "Number.MAX_SAFE_INTEGER" => Ok(((1u64 << 53) - 1).into()),
        ".Machine$integer.max" => Ok(i32::MAX.into()),
        _ => {
            let largest = name.replace("MIN", "MAX").replace("Min", "Max");
            let largest = largest.replace(":min", ":max").replace(".min", ".max");
            let size = SPELLINGS.into_iter().find_map(|(start, end)| {
                size(
                    largest.strip_prefix(start)?.strip_suffix(end)?,
                    (start, end),
                )
            })?;
            match (size, largest == name) {
                (Size::Fixed(kind), is_largest) => {
                    Ok(kind.limits()?[usize::from(is_largest)].clone())
                }
                (Size::Platform { is_signed: true }, true) => varies("2^31 - 1 or 2^63 - 1"),
                (Size::Platform { is_signed: true }, false) => varies("-2^31 or -2^63"),
                (Size::Platform { is_signed: false }, true) => varies("2^32 - 1 or 2^64 - 1"),
                (Size::Platform { is_signed: false }, false) => Ok(0.into()),
            }
        }
    };
    Some((length, value))
}

/// The value of a name such as `INT_MAX`, unless that depends on the platform.
pub(crate) fn named_limit(name: &str) -> Option<BigInt> {
    read(name)
        .filter(|(length, _)| *length == name.len())?
        .1
        .ok()
}
