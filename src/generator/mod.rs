//! The families of generators as validated values, and their equivalent forms.

mod arithmetic;
#[cfg(feature = "report")]
mod blur;
mod build;
mod carry;
mod coded;
mod combination;
#[cfg(test)]
pub(crate) mod definition;
mod gfsr;
#[cfg(feature = "report")]
mod kind;
mod lcg;
mod machine;
mod matrix;
mod mrg;
mod nonlinear;
mod provenance;
mod published;
mod reading;
mod routine;
mod structure;
mod sum;
mod window;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use crate::arith::divisors::are_coprime;
use crate::arith::modular::residue;
use crate::error::{Error, Result};
use crate::limits::check_bits;
use crate::notation::{abridged, counted};
use crate::program::Language;
pub use arithmetic::Arithmetic;
pub(crate) use arithmetic::Remainder;
#[cfg(feature = "report")]
pub(crate) use blur::Blur;
pub(crate) use carry::{Carry, CarryForm};
pub(crate) use coded::{Coded, Departure};
pub(crate) use combination::{Combination, CombinedCarry, CombinedMrg, Form, Part};
pub(crate) use gfsr::Gfsr;
#[cfg(feature = "report")]
pub use kind::Kind;
pub(crate) use lcg::LatticeRule;
pub use lcg::Lcg;
pub(crate) use matrix::{Matrix, MatrixForm};
pub(crate) use mrg::Mrg;
pub(crate) use nonlinear::{Nonlinear, NonlinearForm};
pub(crate) use provenance::{Provenance, Seeding};
pub(crate) use published::{Published, PublishedForm};
#[cfg(feature = "report")]
pub(crate) use reading::unfollowed;
pub(crate) use reading::{Access, OtherReading, Reading};
pub use routine::{Calls, Returned};
#[cfg(feature = "report")]
pub(crate) use routine::{Culprit, Overflow};
pub(crate) use routine::{Model, Output, Recurrence, Redraw, Routine, Shape};
pub(crate) use structure::{Congruential, Recurrent, Structure, no_equivalent};
pub(crate) use window::Window;

/// Remarks on input that was accepted, but perhaps not as it was meant.
pub type Notes = Vec<String>;

/// Any generator that lcgscope knows, with its seed.
///
/// Parse it from a catalogue name or an expression, as on the command line, or convert an [`Lcg`].
/// A generator displays as an expression that parses to the same generator. One that is read from a function
/// displays as the expression of its state, or as a description if no expression stands for that.
///
/// ```
/// use lcgscope::Generator;
///
/// let ranecu: Generator = "ranecu".parse()?;
/// assert_eq!(ranecu.name(), Some("ranecu"));
/// assert_eq!(ranecu.to_string(), "lcg(a=40014, m=2^31-85) - lcg(a=40692, m=2^31-249)");
/// # Ok::<(), lcgscope::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Generator {
    pub(crate) family: Family,
    pub(crate) name: Option<&'static str>,
    pub(crate) provenance: Provenance,
}

impl PartialEq for Generator {
    fn eq(&self, other: &Self) -> bool {
        (&self.family, self.name) == (&other.family, other.name)
    }
}

impl Eq for Generator {}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Lcg(Lcg),
    Coded(Coded),
    Combination(Combination),
    Mrg(Mrg),
    CombinedMrg(CombinedMrg),
    Carry(Carry),
    CombinedCarry(CombinedCarry),
    Matrix(Matrix),
    Gfsr(Gfsr),
    Nonlinear(Nonlinear),
    Published(Published),
    /// Code that is none of the others.
    Routine(Arc<Routine>),
}

impl Generator {
    /// The generator's name in the catalogue, if it came from there.
    pub fn name(&self) -> Option<&str> {
        self.name
    }

    /// The catalogue's warning about this entry, such as that it is only part of a generator.
    pub fn caveat(&self) -> Option<&str> {
        self.provenance.caveat
    }

    /// Whether the real generator of this name has a further stage, not analysed here, such as PCG's
    /// output permutation.
    pub fn is_part(&self) -> bool {
        self.provenance.is_part
    }

    pub(crate) fn new(family: Family) -> Self {
        Self {
            family,
            name: None,
            provenance: Provenance::default(),
        }
    }

    /// The family's name in expressions and in JSON.
    pub(crate) fn kind(&self) -> &'static str {
        match &self.family {
            Family::Lcg(_) | Family::Coded(_) => "lcg",
            Family::Combination(combination) if combination.form == Form::Fraction => "frac",
            Family::Combination(_) => "combined-lcg",
            Family::Mrg(_) => "mrg",
            Family::CombinedMrg(_) => "combined-mrg",
            Family::Carry(carry) => carry.form.name(),
            Family::CombinedCarry(_) => "combined-carry",
            Family::Matrix(matrix) => matrix.name(),
            Family::Gfsr(_) => "gfsr",
            Family::Nonlinear(nonlinear) => nonlinear.form.name(),
            Family::Published(published) => published.form.name(),
            Family::Routine(routine) => {
                if routine.spelled.len() == 1 && routine.spelled[0].is_lcg() {
                    "lcg"
                } else {
                    "code"
                }
            }
        }
    }

    /// The language that it was read in, if it comes from code that is more than a formula.
    pub fn language(&self) -> Option<Language> {
        self.reading()?.language
    }

    pub(crate) fn reading(&self) -> Option<&Reading> {
        self.provenance.code.as_deref()
    }

    /// The code's own program, if the family alone does not give its values.
    pub(crate) fn routine(&self) -> Option<&Arc<Routine>> {
        self.reading()?.routine.as_ref()
    }

    /// The catalogue entry and the call of its library that the values are drawn with.
    pub(crate) fn library_call(&self) -> Option<(&'static str, &str)> {
        Some((self.provenance.library?, self.reading()?.call.as_deref()?))
    }

    /// The same code's generator, with `routine` in the place of its own.
    pub(crate) fn reread(&self, routine: &Arc<Routine>) -> Self {
        let code = self.reading().map(|reading| {
            Reading {
                routine: Some(routine.clone()),
                ..reading.clone()
            }
            .into()
        });
        Self {
            provenance: Provenance {
                code,
                library: self.provenance.library,
                seeding: self.provenance.seeding,
                ..Provenance::default()
            },
            name: self.name,
            ..Self::new(routine.family())
        }
    }

    /// The family alone, for questions about the state of code and not about its calls.
    pub(crate) fn without_code(&self) -> Cow<'_, Self> {
        self.routine().map_or(Cow::Borrowed(self), |_| {
            Cow::Owned(Self::new(self.family.clone()))
        })
    }

    /// Whether the lattice is that of the state, and not of the values that a caller gets.
    pub(crate) fn hides_lattice(&self) -> bool {
        let is_indirect = |routine: &Arc<Routine>| {
            routine
                .output
                .as_ref()
                .is_some_and(|output| output.shape != Shape::Scaled)
                && !self.structure().is_sum()
                || routine.output.is_some()
                    && routine
                        .model
                        .as_ref()
                        .is_some_and(|model| model.stride.is_some())
        };
        self.routine().is_some_and(is_indirect)
            || self
                .reading()
                .is_some_and(|reading| reading.unfollowed.is_some())
    }

    /// The family that gives its values when it is run.
    pub(crate) fn running(&self) -> Cow<'_, Family> {
        self.routine()
            .map_or(Cow::Borrowed(&self.family), |routine| {
                Cow::Owned(Family::Routine(routine.clone()))
            })
    }

    pub(crate) fn structure(&self) -> Structure<'_> {
        self.family.structure()
    }

    /// The error for a question about `what`, if the generator is an LCG that its type overflows.
    pub(crate) fn refuse_overflow(&self, what: &str) -> Result<()> {
        self.family
            .coded()
            .map_or(Ok(()), |coded| Err(coded.refusal(what)))
    }

    /// Whether a set of places has the same lattice wherever it starts.
    pub(crate) fn is_stationary(&self) -> bool {
        self.structure()
            .matrix()
            .is_none_or(|matrix| match &matrix.form {
                MatrixForm::Rows(rows) => rows.len() == 1 && are_coprime(&rows[0][0], &matrix.m),
                MatrixForm::Mixmax { .. } => false,
            })
    }

    /// How many values one step gives.
    pub(crate) fn width(&self) -> usize {
        self.structure().matrix().map_or(1, Matrix::order)
    }

    /// Whether this is a sum of integers whose moduli differ by over an eighth of the first. Such a
    /// sum scales every part by the first modulus, where its equivalent scales each by its own, so
    /// the two outputs differ by up to Σ|m_j − m₁|/m₁.
    pub(crate) fn strays_from_equivalent(&self) -> bool {
        if self.structure().sum_form() != Some(Form::Integer) {
            return false;
        }
        let moduli = self.structure().moduli();
        moduli
            .iter()
            .any(|&m| 8u32 * (m.max(moduli[0]) - m.min(moduli[0])) > *moduli[0])
    }

    /// The LCG that this generator is, or that stands for it in the theory.
    pub(crate) fn as_lcg(&self) -> Option<Lcg> {
        match self.structure() {
            Structure::Lcg(view) => view.equivalent().ok(),
            Structure::Recurrences(_) | Structure::Matrix(_) | Structure::Opaque => None,
        }
    }
}

impl Family {
    pub(crate) fn structure(&self) -> Structure<'_> {
        match self {
            Self::Lcg(lcg) => Structure::Lcg(Congruential::Own(lcg)),
            Self::Combination(sum) => Structure::Lcg(Congruential::Sum(sum)),
            Self::Carry(carry) => Structure::Lcg(Congruential::Digit(carry)),
            Self::Mrg(mrg) => Structure::Recurrences(Recurrent::Own(mrg)),
            Self::CombinedMrg(sum) => Structure::Recurrences(Recurrent::Sum(sum)),
            Self::Gfsr(gfsr) => Structure::Recurrences(Recurrent::Bitwise(gfsr)),
            Self::Matrix(matrix) => Structure::Matrix(matrix),
            Self::Coded(_)
            | Self::CombinedCarry(_)
            | Self::Nonlinear(_)
            | Self::Published(_)
            | Self::Routine(_) => Structure::Opaque,
        }
    }

    /// How many earlier values the next one depends on: a recurrence's order, or its long lag.
    pub(crate) fn order(&self) -> usize {
        match self {
            Self::Lcg(_) | Self::Coded(_) | Self::Combination(_) => 1,
            Self::Mrg(mrg) => mrg.order(),
            Self::CombinedMrg(combined) => combined.order(),
            Self::Carry(carry) => carry.lag(),
            Self::CombinedCarry(sum) => sum.carries().map(Carry::lag).max().unwrap_or(1),
            Self::Matrix(matrix) => matrix.order(),
            Self::Gfsr(gfsr) => gfsr.words.len(),
            Self::Nonlinear(nonlinear) => nonlinear.seed.len(),
            Self::Published(published) => published.form.order(),
            Self::Routine(routine) => routine
                .spelled
                .iter()
                .map(|part| part.coefficients.len())
                .max()
                .unwrap_or(1),
        }
    }

    /// The code, if this is an LCG in a type that may be too narrow for it.
    pub(crate) fn coded(&self) -> Option<&Coded> {
        match self {
            Self::Coded(coded) => Some(coded),
            _ => None,
        }
    }

    /// Whether the seed is always one number, so that commas in it can only group digits.
    pub(crate) fn has_single_seed(&self) -> bool {
        match self {
            Self::Lcg(_) | Self::Coded(_) | Self::Published(_) => true,
            Self::Nonlinear(nonlinear) => nonlinear.seed.len() == 1,
            Self::Routine(routine) => routine.seed.len() == 1,
            Self::Combination(_)
            | Self::Mrg(_)
            | Self::CombinedMrg(_)
            | Self::Carry(_)
            | Self::CombinedCarry(_)
            | Self::Matrix(_)
            | Self::Gfsr(_) => false,
        }
    }

    /// `values` is not empty, and has one value if [`Self::has_single_seed`].
    pub(crate) fn reseed(&mut self, values: &[BigInt], notes: &mut Notes) -> Result<()> {
        match self {
            Self::Lcg(lcg) => lcg.reseed(values, notes),
            Self::Coded(coded) => coded.reseed(values),
            Self::Combination(combination) => combination.reseed(values, notes),
            Self::Mrg(mrg) => mrg.reseed(values, notes),
            Self::CombinedMrg(combined) => combined.reseed(values, notes),
            Self::Carry(carry) => carry.reseed(values),
            Self::CombinedCarry(sum) => sum.reseed(values),
            Self::Matrix(matrix) => matrix.reseed(values, notes),
            Self::Gfsr(gfsr) => gfsr.reseed(values, notes),
            Self::Nonlinear(nonlinear) => nonlinear.reseed(values, notes),
            Self::Published(published) => published.reseed(&values[0]),
            Self::Routine(routine) => routine
                .with_seed(values)
                .map(|seeded| *routine = seeded.into()),
        }
    }
}

impl From<Lcg> for Generator {
    fn from(lcg: Lcg) -> Self {
        Self::new(Family::Lcg(lcg))
    }
}

impl From<Published> for Generator {
    fn from(published: Published) -> Self {
        Self::new(Family::Published(published))
    }
}

impl fmt::Display for Generator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.family {
            Family::Lcg(lcg) => lcg.fmt(formatter),
            Family::Coded(coded) => coded.fmt(formatter),
            Family::Combination(combination) => combination.fmt(formatter),
            Family::Mrg(mrg) => mrg.fmt(formatter),
            Family::CombinedMrg(sum) => combination::write_sum(&sum.parts, formatter),
            Family::CombinedCarry(sum) => combination::write_sum(&sum.parts, formatter),
            Family::Carry(carry) => carry.fmt(formatter),
            Family::Matrix(matrix) => matrix.fmt(formatter),
            Family::Gfsr(gfsr) => gfsr.fmt(formatter),
            Family::Nonlinear(nonlinear) => nonlinear.fmt(formatter),
            Family::Published(published) => published.fmt(formatter),
            Family::Routine(routine) => routine.fmt(formatter),
        }
    }
}

/// Checks that `m` can be a modulus.
pub(crate) fn modulus(m: &BigInt) -> Result<BigUint> {
    if m.is_positive() && m.bits() > 1 {
        check_bits("the modulus", m.magnitude())?;
        return Ok(m.magnitude().clone());
    }
    let error = Error::invalid(format!(
        "the modulus must be at least 2, not {}",
        abridged(m, 40)
    ));
    Err(match m.bits() {
        0 => error.hint("C++ and D write 0 for the word size: give 2^32 or 2^64"),
        _ => error,
    })
}

/// `value mod m`, with a note if that changes it.
pub(crate) fn reduced(what: &str, value: &BigInt, m: &BigUint, notes: &mut Notes) -> BigUint {
    let result = residue(value, m);
    if value.is_negative() || result != *value.magnitude() {
        let [value, result] = [abridged(value, 40), abridged(&result, 40)];
        notes.push(format!("{what} = {value} is reduced modulo m to {result}"));
    }
    result
}

/// The residue of `value` that is nearest to 0. `value` is below `m`.
pub(crate) fn nearest(value: &BigUint, m: &BigUint) -> BigInt {
    match m - value {
        below if below < *value => -BigInt::from(below),
        _ => value.clone().into(),
    }
}

/// `values` modulo m, repeated until there are `count`.
fn filled(count: usize, values: &[BigInt], m: &BigUint, notes: &mut Notes) -> Vec<BigUint> {
    let values = Vec::from_iter(values.iter().map(|x| reduced("the seed", x, m, notes)));
    values.into_iter().cycle().take(count).collect()
}

fn wrong_seed_count(given: usize, wanted: &str) -> Error {
    Error::invalid(format!(
        "the seed has {}, but this generator takes {wanted}",
        counted(given, "value")
    ))
    .hint("commas separate the values, so write each without them")
}
