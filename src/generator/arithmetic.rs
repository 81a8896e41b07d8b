//! The machine types that code computes in.

use std::fmt;

use num_bigint::BigUint;

use crate::arith::divisors::{exponent_of_two, power_of_two};
use crate::program::Kind;

/// The type in which a program computes ax + c.
///
/// Integers wrap. A float rounds its operands, the product and the sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Arithmetic {
    /// An unsigned 16-bit integer.
    U16,
    /// A signed 16-bit integer.
    I16,
    /// An unsigned 32-bit integer.
    U32,
    /// A signed 32-bit integer, such as Java's `int`.
    I32,
    /// An unsigned 64-bit integer.
    U64,
    /// A signed 64-bit integer, such as Java's `long`.
    I64,
    /// A single-precision float.
    F32,
    /// A double, such as JavaScript's number.
    F64,
}

impl Arithmetic {
    pub(crate) const ALL: [Self; 8] = [
        Self::U16,
        Self::I16,
        Self::U32,
        Self::I32,
        Self::U64,
        Self::I64,
        Self::F32,
        Self::F64,
    ];

    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::F32 => Kind::F32,
            Self::F64 => Kind::F64,
            _ => Kind::Int {
                bits: self.bits() as u8,
                is_signed: !self.is_unsigned(),
            },
        }
    }

    pub(crate) fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    pub(crate) fn is_unsigned(self) -> bool {
        matches!(self, Self::U16 | Self::U32 | Self::U64)
    }

    /// The size of the type, in bits.
    pub(crate) fn bits(self) -> u32 {
        match self {
            Self::U16 | Self::I16 => 16,
            Self::U32 | Self::I32 | Self::F32 => 32,
            Self::U64 | Self::I64 | Self::F64 => 64,
        }
    }

    /// The type holds every integer from 0 to this one.
    pub(crate) fn largest_exact(self) -> u64 {
        match self {
            Self::F32 => 1 << f32::MANTISSA_DIGITS,
            Self::F64 => 1 << f64::MANTISSA_DIGITS,
            _ => u64::MAX >> (64 - self.bits() + u32::from(!self.is_unsigned())),
        }
    }

    /// The modulus that wrapping amounts to. A float has none.
    pub(crate) fn word_modulus(self) -> Option<BigUint> {
        (!self.is_float()).then(|| power_of_two(self.bits().into()))
    }
}

impl fmt::Display for Arithmetic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

/// What a program's reduction modulo m leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Remainder {
    /// The remainder keeps the sign of the sum, as `%` does in C.
    Truncated,
    /// The remainder is never negative, as with a mask.
    Floored,
    /// JavaScript's `| 0`: the signed 32 bits of a float.
    Int32,
}

impl Remainder {
    pub(crate) const ALL: [Self; 3] = [Self::Truncated, Self::Floored, Self::Int32];

    /// A modulus 2^e is a mask, and any other is C's `%`.
    pub(crate) fn usual(m: &BigUint) -> Self {
        exponent_of_two(m).map_or(Self::Truncated, |_| Self::Floored)
    }
}

impl fmt::Display for Remainder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}
