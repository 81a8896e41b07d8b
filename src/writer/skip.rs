//! The statements and the constants that skip many values at once.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::dialect::{Dialect, Formula, Word};
use super::lines::{Lines, scaled, wrapping_affine};
use super::part::{Part, Recipe, Rule};
use super::sheet::{Leap, MulAdd, Recurrence, Sheet};
use crate::arith::modular::residue;
use crate::generator::CarryForm;
use crate::program::Language;

/// A part's step as y ← ay + c mod m.
struct Affine {
    a: BigUint,
    c: BigUint,
    m: BigUint,
    /// The f and g of a multiply-with-carry generator, with y = f·digit + carry + g.
    packing: Option<(BigUint, u32)>,
}

impl Affine {
    /// `None` for a carry generator whose equivalent LCG the code cannot compute with.
    fn of(part: &Part, dialect: Dialect) -> Option<Self> {
        match &part.rule {
            Rule::Linear(taps, c) => Some(Self {
                a: residue(&taps[0].1, &part.m),
                c: c.clone(),
                m: part.m.clone(),
                packing: None,
            }),
            Rule::Carry(carrying) => {
                let carry = &carrying.generator;
                let (CarryForm::Multiply { a } | CarryForm::Complementary { a }) = &carry.form
                else {
                    return None;
                };
                let is_residue = carry.residue() < carry.modulus;
                (is_residue && dialect.holds(&carry.modulus)).then(|| Self {
                    a: carry.multiplier(),
                    c: BigUint::zero(),
                    m: carry.modulus.clone(),
                    packing: Some((a.clone(), carry.carry_offset())),
                })
            }
        }
    }

    /// Adds this part's lines to each piece of `leap`.
    fn write(&self, part: &Part, lines: &mut Lines, leap: &mut Leap) {
        let (dialect, m) = (lines.dialect, &self.m);
        let a = lines.variable(&part.name("a"), &dialect.number(&self.a), m);
        let c = (!self.c.is_zero())
            .then(|| lines.variable(&part.name("c"), &dialect.number(&self.c), m));
        let mut y = part.earlier(1, dialect);
        if let Some(((factor, offset), carrying)) = self.packing.as_ref().zip(part.carrying()) {
            let (digit, carry) = (y, part.carry(carrying, dialect));
            let offset = (*offset > 0).then(|| dialect.number(&BigUint::one()));
            let packed = scaled(dialect, factor, &digit).plus(&carry);
            y = lines.variable(
                &part.name("y"),
                &offset.iter().fold(packed, |y, one| y.plus(one)),
                m,
            );
            leap.before.extend(lines.take());
            let packed = offset.iter().fold(y.clone(), |y, one| y.minus(one));
            lines.assign(&digit, &dialect.divided(&packed, factor));
            lines.assign(&carry, &dialect.remainder(&packed, factor));
            leap.after.extend(lines.take());
        }
        leap.before.extend(lines.take());
        let mut update = |target: &Formula, c: Option<&Formula>| {
            let value = lines.affine((&a, target, c), m);
            lines.assign(target, &value);
            lines.take()
        };
        leap.apply.extend(update(&y, c.as_ref()));
        leap.double
            .extend(c.iter().flat_map(|c| update(c, Some(c))));
        leap.double.extend(update(&a, None));
    }
}

/// Gives `sheet` its way to skip, and the function that wide products go through.
pub(super) fn add(sheet: &mut Sheet, recipe: &Recipe, lines: &mut Lines) {
    let dialect = lines.dialect;
    let is_masked = recipe.wraps() && matches!(dialect.word, Word::Bits(_));
    if recipe.order() == 1 {
        let steps = recipe.parts.iter().map(|part| Affine::of(part, dialect));
        sheet.leap = steps.collect::<Option<Vec<_>>>().map(|steps| {
            let mut leap = Leap::default();
            for (step, part) in steps.iter().zip(&recipe.parts) {
                step.write(part, lines, &mut leap);
            }
            leap
        });
    } else {
        let of_part = |part| recurrence(part, dialect, is_masked);
        sheet.recurrences = recipe.parts.iter().filter_map(of_part).collect();
    }
    if lines.has_wide_product {
        sheet.mul_add = Some(MulAdd { direct: None });
    } else if !sheet.recurrences.is_empty() && dialect.language != Language::Python {
        let most = recipe.parts.iter().map(|part| &part.m - 1u32).max();
        let direct = direct_mul_add(dialect, &most.unwrap_or_default(), is_masked);
        sheet.mul_add = Some(MulAdd { direct });
    }
    sheet.m = if is_masked { "mask" } else { "m" };
}

fn recurrence(part: &Part, dialect: Dialect, is_masked: bool) -> Option<Recurrence> {
    let Rule::Linear(taps, _) = &part.rule else {
        return None;
    };
    let mut coefficients = vec![BigInt::ZERO; part.start.len()];
    for (lag, a) in taps {
        coefficients[part.start.len() - lag] = a.clone();
    }
    let literal = |a| dialect.number(&residue(a, &part.m)).to_string();
    let m = if is_masked {
        dialect.mask(&part.m)
    } else {
        dialect.number(&part.m)
    };
    Some(Recurrence {
        number: part.number.clone(),
        coefficients: coefficients.iter().map(literal).collect(),
        m: m.to_string(),
    })
}

/// (ax + c) mod m as one formula, if the type allows that for arguments up to `most`.
fn direct_mul_add(dialect: Dialect, most: &BigUint, is_masked: bool) -> Option<String> {
    let [a, x, c, mask] = ["a", "x", "c", "mask"].map(|name| Formula::name(name, most.clone()));
    let exact = a.times(&x).plus(&c);
    if is_masked {
        let sum = wrapping_affine(dialect, &a, &x, Some(&c));
        Some(dialect.bitwise(&sum, "&", &mask).to_string())
    } else if dialect.looks_negative(&exact.most) {
        (dialect.holds(&exact.most)).then(|| format!("Long.remainderUnsigned({exact}, m)"))
    } else {
        (dialect.holds(&exact.most)).then(|| format!("({exact}) % m"))
    }
}
