//! A generator's functions: the next value, a float, a bounded integer and seeding.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::dialect::{Dialect, Formula, Target, Word};
use super::lines::Lines;
use super::part::{Part, Recipe, Seedable};
use super::sheet::{Below, Draws, Field, Sheet};
use super::skip;
use crate::arith::divisors::{exponent_of_two, power_of_two};
use crate::error::{Error, Result};
use crate::generator::Window;
use crate::notation::compact;
use crate::program::Language;
use crate::theory::period::Period;

/// A shader keeps its state in registers, which are few.
const MOST_VALUES_IN_SHADER: usize = 64;

pub(super) fn sheet(recipe: &Recipe, target: Target, period: Option<&Period>) -> Result<Sheet> {
    if target.is_shader() && recipe.parts.len() * recipe.order() > MOST_VALUES_IN_SHADER {
        let what = "the number of values in a shader's state";
        return Err(Error::limit(what, MOST_VALUES_IN_SHADER));
    }
    let (bits, what) = recipe.width();
    let mut attempts = (target.dialects(recipe.wraps()))
        .filter(|dialect| bits <= dialect.bits())
        .map(|dialect| {
            let mut lines = Lines::new(dialect);
            let output = step(recipe, &mut lines);
            (lines, output)
        });
    // JavaScript's numbers are worth having only if a step needs no BigInt.
    let suits =
        |(lines, _): &(Lines, _)| lines.dialect.word != Word::Double || !lines.has_wide_product;
    let (mut lines, output) = attempts
        .find(suits)
        .ok_or_else(|| target.too_wide(what, bits))?;

    let (dialect, highest) = (lines.dialect, &recipe.range.denominator - 1u32);
    let value = target.narrowest(&highest);
    lines.push(dialect.result(&dialect.cast(output, value)));
    let step = lines.take();
    let mut sheet = Sheet::new(target, dialect, value, &highest);
    (sheet.order, sheet.has_ring) = (recipe.order(), recipe.has_ring());
    skip::add(&mut sheet, recipe, &mut lines);
    add_fields(&mut sheet, recipe, target, dialect, period);

    let mantissa = if target.is_shader() { 24 } else { 53 };
    let unit = power_of_two(highest.bits().saturating_sub(mantissa));
    let denominator = &highest / &unit + 1u32;
    sheet.draws = Some(Draws {
        summary: format!(
            "The next value, from {} to {}.",
            recipe.range.lowest,
            compact(&highest)
        ),
        step,
        numerator: value.divided(&value.next(highest), &unit).atom(),
        is_dyadic: exponent_of_two(&denominator).is_some(),
        denominator: denominator.to_string(),
        skip_summary: match sheet.leap.is_some() || !sheet.recurrences.is_empty() {
            true => "Passes over `steps` values, in time proportional to log(steps).",
            false => "Passes over `steps` values, one by one. `lcgscope jump` finds far states.",
        },
    });
    sheet.below = Some(below(recipe, dialect, value));
    Ok(sheet)
}

/// Writes a step of every part, and returns the generator's output.
fn step(recipe: &Recipe, lines: &mut Lines) -> Formula {
    let dialect = lines.dialect;
    let mut values = Vec::from_iter(recipe.parts.iter().map(|part| part.step(lines)));
    if recipe.has_ring() {
        let (oldest, order) = (dialect.field("oldest"), recipe.order());
        lines.push(dialect.statement(format!("{oldest} = ({oldest} + 1) % {order}")));
    }
    let Some(weights) = &recipe.weights else {
        let state = values.remove(0);
        return recipe.window.map_or(state.clone(), |window| {
            let high = dialect.divided(&state, &power_of_two(window.low));
            dialect.reduced(&high, &window.size())
        });
    };
    let (lowest, count) = (&recipe.range.lowest, recipe.range.count());
    // With a weight of 0 a part's value would go unused, of which compilers warn.
    let weight = |weight: &BigInt| {
        if weight.is_zero() {
            count.clone().into()
        } else {
            weight.clone()
        }
    };
    let terms = weights.iter().map(weight).zip(values);
    let sum = lines.sum(terms, -BigInt::from(lowest.clone()), &count);
    match lowest.is_zero() {
        true => sum,
        false => sum.plus(&dialect.number(lowest)),
    }
}

/// The values are cut into n equal runs, so that their high bits decide. The rest are drawn again.
fn below(recipe: &Recipe, dialect: Dialect, value: Dialect) -> Below {
    let (range, part, mut lines) = (&recipe.range, &recipe.parts[0], Lines::new(value));
    let next = value.next(&range.denominator - 1u32);
    let shows_top = |window: &Window| power_of_two(window.high + 1) == part.m;
    let is_small_lcg = recipe.order() == 1 && part.m <= power_of_two(32) && dialect == value;
    let (drawn, count) = match recipe.window.filter(shows_top) {
        // Half of a small state would allow too few n, so the bits below the output count too.
        Some(_) if is_small_lcg => {
            lines.push(value.statement(next));
            (part.earlier(1, dialect), part.m.clone())
        }
        _ if range.lowest.is_zero() => (next, range.count()),
        _ => (next.minus(&value.number(&range.lowest)), range.count()),
    };
    let limit = &count - u32::from(!value.holds(&count));
    let [n, width] = ["n", "width"].map(|name| Formula::name(name, limit.clone()));
    lines.constant("value", value.quotient(&drawn, &width));
    let usable_bits = value.bits() - u64::from(value.language == Language::Java);
    let is_capped = (&limit + 1u32).bits() <= usable_bits;
    let most = if is_capped {
        limit.clone()
    } else {
        power_of_two(usable_bits) - 1u32
    };
    Below {
        summary: format!(
            "An unbiased integer below n, for n from 1 to {}.",
            compact(&most)
        ),
        width: value.quotient(&value.number(&limit), &n).to_string(),
        limit: value.number(&limit).to_string(),
        draw: lines.take(),
        is_capped,
    }
}

/// The state's fields, each with its first value and how a seed's hash becomes one.
fn add_fields(
    sheet: &mut Sheet,
    recipe: &Recipe,
    target: Target,
    dialect: Dialect,
    period: Option<&Period>,
) {
    let (hashing, hash) = target.hash();
    let is_covered = |part: &Part| &part.m - 1u32 <= hash.most;
    let of_digits = |part: &Part| {
        if part.m.bits() > 2 {
            Seedable::NonZero
        } else {
            Seedable::All
        }
    };
    let seedable = match recipe.has_carry() {
        true => Some(recipe.parts.iter().map(of_digits).collect()),
        false => (period.and_then(|period| recipe.seedable(period)))
            .filter(|_| recipe.parts.iter().all(is_covered)),
    };
    sheet.seeds_by_skip = seedable.is_none();
    sheet.seed_summary = match (&seedable, recipe.has_carry()) {
        (_, true) => {
            "Hashes any seed into a state, whose period may differ from the first state's."
        }
        (Some(_), _) => "Hashes any seed into a state.",
        (None, _) => "Hashes any seed into a place in the first state's sequence.",
    };
    let one = hashing.number(&BigUint::one());
    for (index, part) in recipe.parts.iter().enumerate() {
        let seeded = seedable.as_ref().map(|seedable| match seedable[index] {
            Seedable::All => hashing.reduced(&hash, &part.m),
            Seedable::NonZero => hashing.reduced(&hash, &(&part.m - 1u32)).plus(&one),
            Seedable::Odd => hashing.bitwise(&hashing.reduced(&hash, &part.m), "|", &one),
        });
        let seeded = seeded.map(|seeded| hashing.cast(seeded, dialect));
        sheet
            .fields
            .push(Field::new(part.name("x"), &part.start, dialect).hashed(seeded));
        if let Some(carrying) = part.carrying() {
            let carry = Field::new(
                part.name("carry"),
                std::slice::from_ref(&carrying.start),
                dialect,
            );
            sheet.fields.push(carry.cleared(dialect));
        }
    }
}
