//! The sizes beyond which input is refused, before anything is computed.

use num_bigint::BigUint;

use crate::error::{Error, Result};

/// The largest integer, in bits.
pub(crate) const MAX_BITS: u64 = 65_536;
/// The largest order or lag of a recurrence.
pub(crate) const MAX_ORDER: usize = 65_536;
/// The largest state of a generator, in bits: a megabyte.
pub(crate) const MAX_STATE_BITS: u64 = 1 << 23;
/// The deepest nesting of an expression.
pub(crate) const MAX_DEPTH: usize = 64;
/// The largest text of code, in bytes.
pub(crate) const MAX_CODE_BYTES: usize = 1 << 24;
/// The deepest nesting of brackets in code.
pub(crate) const MAX_CODE_DEPTH: usize = 300;
/// The longest text of a library's call with its arithmetic, in bytes.
pub(crate) const MAX_CALL_BYTES: usize = 4096;
/// The most parts of a combination.
pub(crate) const MAX_PARTS: usize = 64;
/// The most numbers that a file of values may hold, or that a test may sort.
#[cfg(feature = "report")]
pub(crate) const MAX_SAMPLE: usize = 1 << 25;

pub(crate) fn too_many_bits(what: &str) -> Error {
    Error::limit(what, "65,536 bits")
}

pub(crate) fn check_bits(what: &str, value: &BigUint) -> Result<()> {
    if value.bits() > MAX_BITS {
        Err(too_many_bits(what))
    } else {
        Ok(())
    }
}

/// Refuses a state of `words` values below `modulus` if it has over [`MAX_STATE_BITS`] bits.
pub(crate) fn check_state(words: usize, modulus: &BigUint) -> Result<()> {
    if words as u64 * (modulus - 1u32).bits() > MAX_STATE_BITS {
        return Err(Error::limit("the generator's state", "2^23 bits"));
    }
    Ok(())
}
