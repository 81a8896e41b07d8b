//! Tells a generator from the hashes, powers and conversions that are linear recurrences too.

use num_traits::{ToPrimitive, Zero};

use super::clues::{LARGE_FACTOR, LEAST_FACTOR};
use super::sieve::Site;
use super::words::{contains, is_round, speaks_of_chance, speaks_of_other_trade};
use crate::generator::{Access, Recurrence};
use crate::input::code::survey::Shape;

/// A pure function with a smaller modulus more likely picks a bucket or a colour.
const LEAST_PURE_MODULUS_BITS: u64 = 17;

pub(super) fn is_generator(shape: &Shape, site: &Site) -> bool {
    let is_drawn = match shape.access {
        Access::Bare { unfed } => unfed.is_none() && site.is_evident,
        _ => true,
    };
    is_drawn && shape.parts.iter().any(|part| is_part(part, shape, site))
}

fn is_part(part: &Recurrence, shape: &Shape, site: &Site) -> bool {
    let factors = part
        .coefficients
        .iter()
        .map(|a| a.magnitude().to_u128().unwrap_or(u128::MAX - 2));
    let a = factors.max().unwrap_or(0);
    let function = shape.function.unwrap_or_default().as_bytes();
    let is_named = site.is_named || speaks_of_chance(function) && !speaks_of_other_trade(function);
    let is_hinted = is_named || site.is_hinted;
    let is_other = !is_named
        && (speaks_of_other_trade(function)
            || site.state.as_deref().is_some_and(speaks_of_other_trade));
    let (adds, is_binary) = (!part.c.is_zero(), part.m.magnitude().count_ones() == 1);
    let is_fair = a >= LEAST_FACTOR && !is_round(a);
    let is_large = is_fair && a >= LARGE_FACTOR;
    let has_full_period = a % 4 == 1 && part.c.bit(0);
    if contains(function, "jump") && !has_full_period {
        // Many steps at once are a recurrence too, but nobody draws from it.
        return false;
    } else if !part.is_lcg() {
        return is_large || is_hinted && a >= LEAST_FACTOR;
    } else if shape.is_pure {
        // Nothing shows that the result is ever fed back, so the names must, or constants with a full period.
        return !is_other
            && match (adds, is_binary) {
                (false, true) => is_large && a % 2 == 1 && is_named,
                (true, true) => {
                    is_large && (a > 1 << 16 && has_full_period && a.count_ones() > 3 || is_hinted)
                        || is_named && !part.is_implicit
                }
                (_, false) => {
                    is_named
                        || part.m.bits() >= LEAST_PURE_MODULUS_BITS
                            && (is_fair && (adds || is_large)
                                || is_hinted
                                || a >= LEAST_FACTOR
                                    && part.m.bits() > 24
                                    && part.coefficients.iter().any(|a| *a < 0.into()))
                }
            };
    }
    match (adds, is_binary) {
        (true, true) if is_other && !has_full_period => false,
        (false, true) => {
            a % 2 == 1
                && !is_other
                && (is_large
                    && (is_hinted
                        || !part.is_implicit
                        || matches!(shape.access, Access::Function(_)) && a > 1 << 16
                        || a > 1 << 32)
                    || is_named && is_fair)
        }
        (false, false) => {
            is_named || !is_other && (is_large || is_fair && (is_hinted || shape.parts.len() > 1))
        }
        (true, _) if part.is_implicit => {
            is_large || is_named && !is_round(a) || is_fair && is_hinted
        }
        (true, _) => is_named || is_fair || a >= LEAST_FACTOR && !is_binary,
    }
}
