//! The one parser for integers, which takes what people paste.

mod constants;
mod literal;
mod marks;
mod parser;
#[cfg(test)]
mod tests;
mod types;

use num_bigint::BigInt;

use super::Excerpt;
use crate::error::Result;
use crate::generator::Notes;
use crate::limits::{MAX_BITS, too_many_bits};
pub(super) use constants::named_limit;
#[cfg(feature = "report")]
pub(super) use literal::narrowed;
pub(super) use literal::{is_digit, is_suffix, plain_literal};
pub(super) use marks::{MINUS, PLUS, POWER, SUPERSCRIPTS, TIMES, superscript};
use parser::Parser;

/// Evaluates an integer expression. Outside a call such as `pow(2, 31)`, commas only group digits.
pub(crate) fn integer<'a>(text: impl Into<Excerpt<'a>>, notes: &mut Notes) -> Result<BigInt> {
    let mut text = text.into().trim();
    // A table has millions of plain numbers. A leading zero may need a note.
    if text.text().starts_with(|first| matches!(first, '1'..='9'))
        && let Ok(plain) = text.text().parse::<u128>()
    {
        return Ok(plain.into());
    }
    if text.len() > 2 && text.text().starts_with('$') && text.text().ends_with('$') {
        text = text.slice(1..text.len() - 1);
    }
    let value = Parser::evaluate(text, notes)?;
    if value.bits() > MAX_BITS {
        return Err(text.blame(too_many_bits("the value")));
    }
    Ok(value)
}
