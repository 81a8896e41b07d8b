//! How each family of generators is written. A new family needs one line in [`FAMILIES`].

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::Excerpt;
use super::call::Parameters;
use super::number::integer;
use super::values::{bounded, natural, range};
use crate::error::Result;
use crate::generator::{
    self, Carry, CarryForm, Family, Gfsr, Lcg, Mrg, Nonlinear, Notes, Published, PublishedForm,
    Window, reduced,
};
use crate::limits::{MAX_BITS, MAX_ORDER};

/// Takes a family's parameters, all but the seed.
pub(super) type Builder = fn(&mut Parameters, &mut Notes) -> Result<Family>;

pub(super) const FAMILIES: [(&str, Builder); 13] = [
    ("lcg", lcg),
    ("mrg", mrg),
    ("mwc", |given, notes| {
        multiply_with_carry(|a| CarryForm::Multiply { a }, given, notes)
    }),
    ("cmwc", |given, notes| {
        multiply_with_carry(|a| CarryForm::Complementary { a }, given, notes)
    }),
    ("awc", |given, notes| {
        lagged_with_carry(|s| CarryForm::Add { s }, given, notes)
    }),
    ("swb", |given, notes| {
        lagged_with_carry(|s| CarryForm::Subtract { s }, given, notes)
    }),
    ("gfsr", gfsr),
    ("mulfib", |given, notes| {
        Ok(Family::Nonlinear(Nonlinear::multiplicative_fibonacci(
            modulus(given.required("m")?, notes)?,
        )))
    }),
    ("middle-square", |given, notes| {
        Nonlinear::middle_square(size(given.required("digits")?, notes)?).map(Family::Nonlinear)
    }),
    ("quadratic", |given, notes| {
        Ok(Family::Nonlinear(Nonlinear::quadratic(modulus(
            given.required("m")?,
            notes,
        )?)))
    }),
    ("ranmar", |_, _| {
        Ok(Family::Published(Published::new(PublishedForm::Ranmar)))
    }),
    ("taus88", |_, _| {
        Ok(Family::Published(Published::new(PublishedForm::Taus88)))
    }),
    ("mt19937", |_, _| {
        Ok(Family::Published(Published::new(PublishedForm::Mt19937)))
    }),
];

pub(crate) fn modulus<'a>(text: impl Into<Excerpt<'a>>, notes: &mut Notes) -> Result<BigUint> {
    let text = text.into();
    generator::modulus(&integer(text, notes)?).map_err(|error| text.blame(error))
}

/// An integer modulo `m`. If reducing changes it, a note calls it `what`.
pub(crate) fn residue<'a>(
    what: &str,
    text: impl Into<Excerpt<'a>>,
    m: &BigUint,
    notes: &mut Notes,
) -> Result<BigUint> {
    Ok(reduced(what, &integer(text, notes)?, m, notes))
}

fn size(text: Excerpt, notes: &mut Notes) -> Result<usize> {
    bounded(text, 1..=MAX_ORDER, notes)
}

fn lcg(given: &mut Parameters, notes: &mut Notes) -> Result<Family> {
    let (a, c) = (given.required("a")?, given.optional("c"));
    let m = modulus(given.required("m")?, notes)?;
    let a = residue("a", a, &m, notes)?;
    let c = c.map_or(Ok(BigUint::ZERO), |c| residue("c", c, &m, notes))?;
    let mut lcg = Lcg::of_residues(a, c, m);
    if let Some(bits) = given.optional("bits") {
        if !bits.text().contains(['.', '…']) {
            return Err(bits
                .error("`bits` is a range of bit positions")
                .hint("write bits=16..30 for bits 16 to 30"));
        }
        let (low, high) = range(bits, 0..=MAX_BITS, notes)?.into_inner();
        lcg = lcg
            .with_window(Window { low, high })
            .map_err(|error| bits.blame(error))?;
    }
    Ok(Family::Lcg(lcg))
}

fn mrg(given: &mut Parameters, notes: &mut Notes) -> Result<Family> {
    let is_lag = |lag: &str| !lag.is_empty() && lag.bytes().all(|digit| digit.is_ascii_digit());
    let mut coefficients = BTreeMap::new();
    for (key, value) in given.all("a1, a2 and so on", |key| {
        key.strip_prefix(['a', 'A']).is_some_and(is_lag)
    }) {
        let lag = size(key.after(1), &mut Notes::new()).map_err(|error| error.about("the lag"))?;
        if coefficients.insert(lag, integer(value, notes)?).is_some() {
            return Err(key.error(format!("`a{lag}` is given twice")));
        }
    }
    Mrg::new(&coefficients, modulus(given.required("m")?, notes)?).map(Family::Mrg)
}

fn multiply_with_carry(
    form: fn(BigUint) -> CarryForm,
    given: &mut Parameters,
    notes: &mut Notes,
) -> Result<Family> {
    let (a, b) = (
        natural(given.required("a")?, notes)?,
        natural(given.required("b")?, notes)?,
    );
    let r = given.optional("r").map_or(Ok(1), |r| size(r, notes))?;
    Carry::new(form(a), b, r).map(Family::Carry)
}

fn lagged_with_carry(
    form: fn(usize) -> CarryForm,
    given: &mut Parameters,
    notes: &mut Notes,
) -> Result<Family> {
    let b = natural(given.required("b")?, notes)?;
    let (r, s) = (
        size(given.required("r")?, notes)?,
        size(given.required("s")?, notes)?,
    );
    Carry::new(form(s), b, r).map(Family::Carry)
}

fn gfsr(given: &mut Parameters, notes: &mut Notes) -> Result<Family> {
    let (p, q) = (
        size(given.required("p")?, notes)?,
        size(given.required("q")?, notes)?,
    );
    let bits = given
        .optional("bits")
        .map_or(Ok(32), |bits| bounded(bits, 1..=64, notes))?;
    Gfsr::new(p, q, bits).map(Family::Gfsr)
}
