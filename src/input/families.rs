//! How each family of generators is written. A new family needs one line in [`FAMILIES`].

use std::collections::BTreeMap;
use std::str::FromStr;

use num_bigint::{BigInt, BigUint};

use super::Excerpt;
use super::call::Parameters;
use super::number::integer;
use super::values::{bounded, integers, list, natural, range};
use crate::error::{Error, Result};
use crate::generator::{
    self, Arithmetic, Carry, CarryForm, Coded, Family, Gfsr, Lcg, Matrix, Mrg, Nonlinear, Notes,
    Published, PublishedForm, Remainder, Window, reduced,
};
use crate::limits::{MAX_BITS, MAX_ORDER};
use crate::notation::{joined, quoted};

/// Builds a family from its parameters, all but the seed.
pub(super) type Builder = fn(&mut Parameters, &mut Notes) -> Result<Family>;

pub(super) const FAMILIES: [(&str, Builder); 16] = [
    ("lcg", |given, notes| lcg(given, None, notes)),
    ("mrg", mrg),
    ("mwc", |given, notes| {
        multiply_with_carry(|a| CarryForm::Multiply { a }, given, notes)
    }),
    ("cmwc", |given, notes| {
        multiply_with_carry(|a| CarryForm::Complementary { a }, given, notes)
    }),
    ("gmwc", |given, notes| {
        let a = integers(given.required("a")?, notes)?;
        Carry::general(a, natural(given.required("b")?, notes)?).map(Family::Carry)
    }),
    ("awc", |given, notes| {
        lagged_with_carry(|s| CarryForm::Add { s }, given, notes)
    }),
    ("swb", |given, notes| {
        lagged_with_carry(|s| CarryForm::Subtract { s }, given, notes)
    }),
    ("matrix", matrix),
    ("mixmax", |given, notes| {
        let n = size(given.required("n")?, notes)?;
        let s = integer(given.required("s")?, notes)?;
        Matrix::mixmax(n, &s, &integer(given.required("c")?, notes)?).map(Family::Matrix)
    }),
    ("gfsr", gfsr),
    ("mulfib", |given, notes| {
        let m = modulus(given.required("m")?, notes)?;
        Ok(Family::Nonlinear(Nonlinear::multiplicative_fibonacci(m)))
    }),
    ("middle-square", |given, notes| {
        Nonlinear::middle_square(size(given.required("digits")?, notes)?).map(Family::Nonlinear)
    }),
    ("quadratic", |given, notes| {
        let m = modulus(given.required("m")?, notes)?;
        Ok(Family::Nonlinear(Nonlinear::quadratic(m)))
    }),
    ("ranmar", |_, _| published(PublishedForm::Ranmar)),
    ("taus88", |_, _| published(PublishedForm::Taus88)),
    ("mt19937", |_, _| published(PublishedForm::Mt19937)),
];

pub(crate) fn modulus<'a>(text: impl Into<Excerpt<'a>>, notes: &mut Notes) -> Result<BigUint> {
    let text = text.into();
    generator::modulus(&integer(text, notes)?).map_err(|error| text.blame(error))
}

fn published(form: PublishedForm) -> Result<Family> {
    Ok(Family::Published(Published::new(form)))
}

fn size(text: Excerpt, notes: &mut Notes) -> Result<usize> {
    bounded(text, 1..=MAX_ORDER, notes)
}

impl FromStr for Arithmetic {
    type Err = Error;

    /// Reads `u32`, `f64` and so on, or a usual name of one of them such as `uint32_t` or `double`.
    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase();
        let name = match name.trim_end_matches("_t") {
            "double" => "f64".to_owned(),
            "float" | "single" => "f32".to_owned(),
            name => name
                .replace("uint", "u")
                .replace("int", "i")
                .replace("float", "f"),
        };
        let found = Self::ALL
            .into_iter()
            .find(|known| known.to_string() == name);
        found.ok_or_else(|| {
            Error::invalid(format!("{} is not a type of a fixed size", quoted(text)))
                .hint(format!("give one of {}", joined(Self::ALL, ", ")))
        })
    }
}

/// An LCG from a and c as they were written. With a type, it stays [`Coded`] until it has its seed.
pub(super) fn written_lcg(
    [a, c]: [BigInt; 2],
    m: BigUint,
    arithmetic: Option<Arithmetic>,
    notes: &mut Notes,
) -> Family {
    match arithmetic {
        Some(arithmetic) => Family::Coded(Coded::new(a, c, m, arithmetic)),
        None => Family::Lcg(Lcg::of_residues(
            reduced("a", &a, &m, notes),
            reduced("c", &c, &m, notes),
            m,
        )),
    }
}

/// The `given` type, or else the text's `own`.
pub(super) fn overruled(
    own: Option<Arithmetic>,
    given: Option<Arithmetic>,
    notes: &mut Notes,
) -> Option<Arithmetic> {
    if let Some((own, given)) = own.zip(given).filter(|(own, given)| own != given) {
        notes.push(format!(
            "this is written in {own}, but is run in {given}, as asked"
        ));
    }
    given.or(own)
}

/// Builds `lcg(...)`. `arithmetic` replaces any type that the expression gives.
pub(super) fn lcg(
    given: &mut Parameters,
    arithmetic: Option<Arithmetic>,
    notes: &mut Notes,
) -> Result<Family> {
    let (a, c) = (given.required("a")?, given.optional("c"));
    let m = modulus(given.required("m")?, notes)?;
    let a = integer(a, notes)?;
    let c = c.map_or(Ok(BigInt::ZERO), |c| integer(c, notes))?;
    let window = window(given, &m, notes)?;
    let own = given
        .optional("arithmetic")
        .map(|text| text.text().parse().map_err(|error| text.blame(error)));
    let arithmetic = overruled(own.transpose()?, arithmetic, notes);
    let mut family = written_lcg([a, c], m, arithmetic, notes);
    if let Family::Lcg(lcg) | Family::Coded(Coded { ideal: lcg, .. }) = &mut family {
        lcg.window = window;
    }
    let Some(text) = given.optional("remainder") else {
        return Ok(family);
    };
    let mut known = Remainder::ALL.into_iter();
    match (family, known.find(|name| name.to_string() == text.text())) {
        (_, None) => Err(text.error(format!(
            "`remainder` is one of {}",
            joined(Remainder::ALL, ", ")
        ))),
        (Family::Coded(coded), Some(remainder)) => {
            (coded.reduced_by(remainder).map(Family::Coded)).map_err(|error| text.blame(error))
        }
        _ => Err(text
            .error("`remainder` needs a type")
            .hint("add arithmetic=TYPE")),
    }
}

fn window(given: &mut Parameters, m: &BigUint, notes: &mut Notes) -> Result<Option<Window>> {
    let Some(bits) = given.optional("bits") else {
        return Ok(None);
    };
    if !bits.text().contains(['.', '…']) {
        return Err(bits
            .error("`bits` is a range of bit positions")
            .hint("write bits=16..30 for bits 16 to 30"));
    }
    let (low, high) = range(bits, 0..=MAX_BITS, notes)?.into_inner();
    Window { low, high }
        .within(m)
        .map(Some)
        .map_err(|error| bits.blame(error))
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
    let mrg = Mrg::new(&coefficients, modulus(given.required("m")?, notes)?)?;
    Ok(Family::Mrg(Mrg {
        window: window(given, &mrg.m, notes)?,
        ..mrg
    }))
}

fn multiply_with_carry(
    form: fn(BigUint) -> CarryForm,
    given: &mut Parameters,
    notes: &mut Notes,
) -> Result<Family> {
    let a = natural(given.required("a")?, notes)?;
    let b = natural(given.required("b")?, notes)?;
    let r = given.optional("r").map_or(Ok(1), |r| size(r, notes))?;
    Carry::new(form(a), b, r).map(Family::Carry)
}

fn lagged_with_carry(
    form: fn(usize) -> CarryForm,
    given: &mut Parameters,
    notes: &mut Notes,
) -> Result<Family> {
    let b = natural(given.required("b")?, notes)?;
    let r = size(given.required("r")?, notes)?;
    let s = size(given.required("s")?, notes)?;
    Carry::new(form(s), b, r).map(Family::Carry)
}

fn matrix(given: &mut Parameters, notes: &mut Notes) -> Result<Family> {
    let text = given.required("rows")?;
    let row = |row: Excerpt| match row.text().starts_with('[') {
        true => integers(row, notes),
        false => Err(row
            .error("each row needs its own brackets")
            .hint("write rows=[[1, 2], [3, 4]]")),
    };
    let rows: Vec<_> = list(text)?.into_iter().map(row).collect::<Result<_>>()?;
    let matrix = Matrix::new(&rows, modulus(given.required("m")?, notes)?);
    matrix
        .map(Family::Matrix)
        .map_err(|error| text.blame(error))
}

fn gfsr(given: &mut Parameters, notes: &mut Notes) -> Result<Family> {
    let p = size(given.required("p")?, notes)?;
    let q = size(given.required("q")?, notes)?;
    let bits = given
        .optional("bits")
        .map_or(Ok(32), |bits| bounded(bits, 1..=64, notes))?;
    Gfsr::new(p, q, bits).map(Family::Gfsr)
}
