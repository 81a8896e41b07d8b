//! Typed constructors, for programs that have numbers and not text.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use super::{
    Arithmetic, Carry, CarryForm, Coded, Family, Form, Generator, Gfsr, Lcg, Matrix, Mrg, Part,
    modulus, wrong_seed_count,
};
use crate::error::{Error, Result};
use crate::limits::{MAX_ORDER, check_bits};

fn checked_lag(lag: usize) -> Result<usize> {
    match lag {
        0 => Err(Error::invalid("a lag must be at least 1")),
        1..=MAX_ORDER => Ok(lag),
        _ => Err(Error::limit("the lag", "65,536")),
    }
}

fn carry(form: CarryForm, b: BigUint, r: usize) -> Result<Generator> {
    if let CarryForm::Multiply { a } | CarryForm::Complementary { a } = &form {
        check_bits("the multiplier", a)?;
    }
    Ok(Generator::new(Family::Carry(Carry::new(
        form,
        b,
        checked_lag(r)?,
    )?)))
}

/// Each constructor refuses what its expression would, such as a modulus under 2.
impl Generator {
    /// The multiple recursive generator x_n = Σ a_j x_(n−j) mod m, from the pairs (j, a_j).
    ///
    /// ```
    /// use lcgscope::Generator;
    ///
    /// let first = Generator::mrg([(2, 1_403_580), (3, -810_728)], (1u64 << 32) - 209)?;
    /// let second = Generator::mrg([(1, 527_612), (3, -1_370_589)], (1u64 << 32) - 22_853)?;
    /// assert_eq!(first.minus(second)?.to_string(), "mrg32k3a".parse::<Generator>()?.to_string());
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    pub fn mrg(
        coefficients: impl IntoIterator<Item = (usize, impl Into<BigInt>)>,
        m: impl Into<BigInt>,
    ) -> Result<Self, Error> {
        let mut taps = BTreeMap::new();
        for (lag, a) in coefficients {
            if taps.insert(checked_lag(lag)?, a.into()).is_some() {
                return Err(Error::invalid(format!("`a{lag}` is given twice")));
            }
        }
        let mrg = Mrg::new(&taps, modulus(&m.into())?)?;
        Ok(Self::new(
            mrg.as_lcg().map_or(Family::Mrg(mrg), Family::Lcg),
        ))
    }

    /// Multiply-with-carry, with multiplier `a`, base `b` and lag `r`.
    pub fn mwc(a: impl Into<BigUint>, b: impl Into<BigUint>, r: usize) -> Result<Self, Error> {
        carry(CarryForm::Multiply { a: a.into() }, b.into(), r)
    }

    /// The complementary form of [`Self::mwc`].
    pub fn cmwc(a: impl Into<BigUint>, b: impl Into<BigUint>, r: usize) -> Result<Self, Error> {
        carry(CarryForm::Complementary { a: a.into() }, b.into(), r)
    }

    /// The general multiply-with-carry generator, an LCG modulo Σ a_j b^j, from a_0, ..., a_k.
    ///
    /// ```
    /// use lcgscope::Generator;
    ///
    /// assert_eq!(Generator::gmwc([-1, 3, 5], 16u32)?.to_string(), "gmwc(a=[-1, 3, 5], b=16)");
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    pub fn gmwc(
        a: impl IntoIterator<Item = impl Into<BigInt>>,
        b: impl Into<BigUint>,
    ) -> Result<Self, Error> {
        let a = a.into_iter().take(MAX_ORDER + 2).map(Into::into).collect();
        Ok(Self::new(Family::Carry(Carry::general(a, b.into())?)))
    }

    /// Add-with-carry, with base `b` and lags `r` > `s`.
    pub fn awc(b: impl Into<BigUint>, r: usize, s: usize) -> Result<Self, Error> {
        carry(CarryForm::Add { s }, b.into(), r)
    }

    /// Subtract-with-borrow, with base `b` and lags `r` > `s`.
    pub fn swb(b: impl Into<BigUint>, r: usize, s: usize) -> Result<Self, Error> {
        carry(CarryForm::Subtract { s }, b.into(), r)
    }

    /// The matrix generator x ← Ax mod m, which outputs each coordinate of each state in turn.
    ///
    /// ```
    /// use lcgscope::{Generator, Stream};
    ///
    /// let mut stream = Stream::new(&Generator::matrix([[1, 2], [3, 4]], 7)?.with_seed([1, 1])?);
    /// assert_eq!([stream.next_integer(), stream.next_integer()], [3u32.into(), 0u32.into()]);
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    pub fn matrix(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<BigInt>>>,
        m: impl Into<BigInt>,
    ) -> Result<Self, Error> {
        let rows = rows.into_iter();
        let rows: Vec<_> = rows
            .map(|row| row.into_iter().map(Into::into).collect())
            .collect();
        Ok(Self::new(Family::Matrix(Matrix::new(
            &rows,
            modulus(&m.into())?,
        )?)))
    }

    /// MIXMAX, the matrix generator modulo 2^61 − 1 with `n` rows. It outputs every coordinate.
    pub fn mixmax(n: usize, s: impl Into<BigInt>, c: impl Into<BigInt>) -> Result<Self, Error> {
        Ok(Self::new(Family::Matrix(Matrix::mixmax(
            n,
            &s.into(),
            &c.into(),
        )?)))
    }

    /// The shift register w_n = w_(n−p+q) xor w_(n−p), on words of 1 to 64 `bits`.
    pub fn gfsr(p: usize, q: usize, bits: u32) -> Result<Self, Error> {
        if !(1..=64).contains(&bits) {
            return Err(Error::invalid("a word has from 1 to 64 bits"));
        }
        Ok(Self::new(Family::Gfsr(Gfsr::new(
            checked_lag(p)?,
            q,
            bits,
        )?)))
    }

    /// Wichmann and Hill's combination: the sum of the x/m of these LCGs, modulo 1.
    pub fn frac(parts: impl IntoIterator<Item = Lcg>) -> Result<Self, Error> {
        let parts = parts.into_iter().map(Family::Lcg).map(Part::added);
        Family::sum(Form::Fraction, &Vec::from_iter(parts)).map(Self::new)
    }

    /// This generator or sum with `part` added. The parts must be all LCGs or all MRGs, as in
    /// L'Ecuyer's combinations, or all have a carry.
    pub fn plus(self, part: impl Into<Self>) -> Result<Self, Error> {
        self.combined(part.into().family, false)
    }

    /// Like [`Self::plus`], with `part` subtracted.
    pub fn minus(self, part: impl Into<Self>) -> Result<Self, Error> {
        self.combined(part.into().family, true)
    }

    fn combined(self, part: Family, is_subtracted: bool) -> Result<Self> {
        let mut parts = self.family.terms();
        parts.push(Part {
            is_subtracted,
            generator: part,
        });
        let form = self.structure().sum_form().unwrap_or(Form::Integer);
        Family::sum(form, &parts).map(Self::new)
    }

    /// The same generator from another raw state, in the order of its expression's `seed`.
    pub fn with_seed(
        mut self,
        values: impl IntoIterator<Item = impl Into<BigInt>>,
    ) -> Result<Self, Error> {
        let values: Vec<_> = values.into_iter().map(Into::into).collect();
        if values.is_empty() || (values.len() > 1 && self.running().has_single_seed()) {
            return Err(wrong_seed_count(
                values.len(),
                if values.is_empty() {
                    "at least one"
                } else {
                    "one"
                },
            ));
        }
        match self
            .routine()
            .map(|routine| routine.with_seed(&values))
            .transpose()?
            .map(Arc::new)
        {
            Some(routine) => self = self.reread(&routine),
            None => self.family.reseed(&values, &mut Vec::new())?,
        }
        self.provenance.library_seed = None;
        Ok(self)
    }
}

impl Lcg {
    /// The generator that a program gives if it computes ax + c in this type.
    ///
    /// ```
    /// use lcgscope::{Analyzer, Arithmetic, Lcg};
    ///
    /// let shipped = Lcg::new(470_001, 0, 999_563)?.computed_in(Arithmetic::U32)?;
    /// assert_eq!(Analyzer::new().period(&shipped)?.length, Some(903u32.into()));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a float would overflow to infinity.
    pub fn computed_in(&self, arithmetic: Arithmetic) -> Result<Generator, Error> {
        let mut generator = Generator::from(self.clone());
        let coded = Coded::of(self, arithmetic);
        generator.family = generator.provenance.settle(coded, &mut Vec::new())?;
        Ok(generator)
    }
}
