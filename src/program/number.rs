//! The types that programs compute in, and their values.

use std::fmt;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, One, ToPrimitive, Zero};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// An integer that wraps.
    Int {
        bits: u8,
        is_signed: bool,
    },
    /// An integer of any size.
    Big,
    F32,
    F64,
}

/// What becomes of a float that is too large for the integer type that it is converted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excess {
    /// The low bits stay, as in JavaScript and PHP.
    Wraps,
    /// The nearest integer of the type results, as in Java and Rust.
    Saturates,
    /// The language does not say, so the result is that of an x86-64 processor.
    Undefined,
    /// LuaJIT adds 1.5 * 2^52 and keeps the low bits of the sum's mantissa. That rounds, and wraps below 2^51.
    Mantissa,
}

impl Excess {
    pub(crate) fn low_mantissa(value: f64) -> u32 {
        (value + 6_755_399_441_055_744.0).to_bits() as u32
    }
}

impl Kind {
    pub(crate) const BOOL: Self = Self::unsigned(1);
    pub(crate) const I32: Self = Self::signed(32);
    pub(crate) const U32: Self = Self::unsigned(32);
    pub(crate) const I64: Self = Self::signed(64);
    pub(crate) const U64: Self = Self::unsigned(64);

    pub(crate) const fn signed(bits: u8) -> Self {
        Self::Int {
            bits,
            is_signed: true,
        }
    }

    pub(crate) const fn unsigned(bits: u8) -> Self {
        Self::Int {
            bits,
            is_signed: false,
        }
    }

    /// A type whose name gives its size, as `uint32`, `u32`, `s64`, `atomicu64` and `png_uint_32` do. `lower` is in lower case.
    pub(crate) fn sized(lower: &str) -> Option<Self> {
        let letters = lower.trim_end_matches(|digit: char| digit.is_ascii_digit());
        let bits: u8 = lower[letters.len()..]
            .parse()
            .ok()
            .filter(|bits| [8, 16, 32, 64, 128].contains(bits))?;
        let letters = letters
            .trim_end_matches('_')
            .trim_end_matches("_fast")
            .trim_end_matches("_least")
            .trim_start_matches("atomic");
        match letters.replace("u_int", "uint").rsplit('_').next()? {
            "u" | "uint" | "ui" | "guint" | "quint" | "dword" | "word" => {
                Some(Self::unsigned(bits))
            }
            "i" | "s" | "int" | "sint" | "gint" | "qint" => Some(Self::signed(bits)),
            _ => None,
        }
    }

    pub(crate) fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    pub(crate) fn is_unsigned(self) -> bool {
        matches!(
            self,
            Self::Int {
                is_signed: false,
                ..
            }
        )
    }

    /// The size of an integer type that wraps.
    pub(crate) fn bits(self) -> Option<u8> {
        match self {
            Self::Int { bits, .. } => Some(bits),
            _ => None,
        }
    }

    /// The least and the greatest of the unbroken run of integers that the type holds.
    pub(crate) fn limits(self) -> Option<[BigInt; 2]> {
        let power = |bits: u32| BigInt::one() << bits;
        Some(match self {
            Self::Int {
                bits,
                is_signed: true,
            } => [-power(u32::from(bits) - 1), power(u32::from(bits) - 1) - 1],
            Self::Int { bits, .. } => [BigInt::ZERO, power(bits.into()) - 1],
            Self::F32 => [-power(f32::MANTISSA_DIGITS), power(f32::MANTISSA_DIGITS)],
            Self::F64 => [-power(f64::MANTISSA_DIGITS), power(f64::MANTISSA_DIGITS)],
            Self::Big => return None,
        })
    }

    pub(crate) fn holds(self, value: &BigInt) -> bool {
        self.fit(value.clone()).whole().as_ref() == Some(value)
    }

    /// `value`, wrapped or rounded to this type.
    pub(crate) fn fit(self, value: BigInt) -> Number {
        match self {
            Self::Int { bits, is_signed } => {
                let room = u64::from(bits) - u64::from(is_signed);
                if value.bits() <= room && (is_signed || value >= BigInt::ZERO) {
                    return Number::Int(value);
                }
                let modulus = BigInt::one() << bits;
                let low: BigInt = value & (&modulus - 1);
                Number::Int(if is_signed && low.bit(room) {
                    low - modulus
                } else {
                    low
                })
            }
            Self::Big => Number::Int(value),
            Self::F32 => Number::Float(value.to_f32().map_or(f64::NAN, f64::from)),
            Self::F64 => Number::Float(value.to_f64().unwrap_or(f64::NAN)),
        }
    }

    /// Rounding twice is harmless for + − × ÷: a double has over twice the digits of a single.
    #[inline]
    pub(crate) fn round(self, value: f64) -> f64 {
        if self == Self::F32 {
            f64::from(value as f32)
        } else {
            value
        }
    }
}

/// The type in words, such as "signed 32 bits".
impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int {
                bits,
                is_signed: true,
            } => write!(formatter, "signed {bits} bits"),
            Self::Int { bits, .. } => write!(formatter, "{bits} bits"),
            Self::Big => formatter.write_str("big integers"),
            Self::F32 => formatter.write_str("a single-precision float"),
            Self::F64 => formatter.write_str("a double"),
        }
    }
}

/// A single-precision float is held as the double of the same value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Int(BigInt),
    Float(f64),
}

impl Number {
    /// The value, if it has no fraction.
    pub(crate) fn whole(&self) -> Option<BigInt> {
        match self {
            Self::Int(value) => Some(value.clone()),
            Self::Float(value) => BigInt::from_f64(*value).filter(|_| value.fract() == 0.0),
        }
    }

    pub(crate) fn real(&self) -> f64 {
        match self {
            Self::Int(value) => value.to_f64().unwrap_or(f64::NAN),
            Self::Float(value) => *value,
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        match self {
            Self::Int(value) => value.is_zero(),
            Self::Float(value) => *value == 0.0,
        }
    }

    /// Whether the two are the same number, whatever their types. Two NaNs count as the same.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Float(one), Self::Float(two)) => one == two || one.is_nan() && two.is_nan(),
            _ => self.whole() == other.whole(),
        }
    }
}

/// A whole float below 2^64 has no decimal point, as JavaScript prints it.
impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, self.whole()) {
            (Self::Float(value), whole) if whole.as_ref().is_none_or(|whole| whole.bits() > 64) => {
                write!(formatter, "{value:?}")
            }
            (_, whole) => whole.unwrap_or_default().fmt(formatter),
        }
    }
}
