//! The options of the searches.

use std::str::FromStr;

use num_bigint::BigUint;
use num_rational::BigRational;

use super::{Options, WithSome, missing};
use crate::error::{Error, Result};
use crate::limits::MAX_BITS;
use crate::notation::quoted;
use crate::parse::{self, Notes};
use crate::search::{Conditions, Extent, Kind, Question, Shard};

const USUAL_MODULI: usize = 10;
/// Keeps a list of moduli to a few megabytes.
const MAX_MODULI: usize = 10_000;

impl Options {
    /// Reads a search for generators. `target` is a template, or a modulus that needs a `kind`.
    ///
    /// | what | options |
    /// | --- | --- |
    /// | the candidates | `bits`, `portable`, `max_product`, `powers_of_two`, `safe` |
    /// | their scores | `dims`, `lags`, `projections`, `lattice`, `norm`, `bound`, `min_score`, `pair_score` |
    /// | the list | `rank`; `top`, which is a count or `all` |
    /// | how far to go | one of `exhaustive`, `samples` and `time`; `seed` |
    pub fn search(&mut self) -> Result<Question, Error> {
        let (mut question, scored) = (self.candidates()?, self.scored()?);
        question.scoring = scored.scoring;
        let score = |text: &str, _: &mut Notes| match text.parse::<BigRational>() {
            Ok(fraction) if text.contains('/') => Ok(fraction),
            _ => parse::decimal(text),
        };
        let (min_score, pair_score) = (
            self.read("min_score", score)?,
            self.read("pair_score", score)?,
        );
        let top = self.read("top", |text, notes| match text {
            "all" => Ok(None),
            _ => parse::bounded(text, 1..=usize::MAX, notes).map(Some),
        })?;
        let max_product = self.read("max_product", parse::natural)?;
        let terms = self.bounded("powers_of_two", 1..=u32::MAX)?;
        Ok(question
            .with_some(self.bounded("bits", 1..=u64::MAX)?, Question::with_bits)
            .with_portable(self.switch("portable")?)
            .with_some(max_product, Question::with_max_product)
            .with_some(terms, Question::with_powers_of_two)
            .with_safe(self.switch("safe")?)
            .with_some(scored.projections, Question::with_projections)
            .with_some(self.dims()?, Question::with_dimensions)
            .with_some(self.range("lags", 1..=u32::MAX)?, Question::with_lags)
            .with_some(min_score, Question::with_min_score)
            .with_some(pair_score, Question::with_pair_score)
            .with_some(self.choice("rank")?, Question::with_rank)
            .with_some(top, Question::with_top)
            .with_some(self.extent()?, Question::with_extent)
            .with_some(self.bounded("seed", 0..=u64::MAX)?, Question::with_seed))
    }

    /// Reads the arguments of [`Analyzer::search_moduli`](crate::Analyzer::search_moduli): `bits`,
    /// `safe`, `order`, and `top`, which is 10 by default.
    pub fn moduli(&mut self) -> Result<(Conditions, usize), Error> {
        let bits = self.required("bits", |text, notes| {
            parse::bounded(text, 2..=MAX_BITS, notes)
                .map_err(|error| error.hint("give the exponent E of 2^E, such as 64"))
        })?;
        let (is_safe, order) = (self.switch("safe")?, self.bounded("order", 1..=MAX_BITS)?);
        let count = self.bounded("top", 1..=MAX_MODULI)?.unwrap_or(USUAL_MODULI);
        let conditions = Conditions::new(bits, is_safe, order);
        Ok((conditions.map_err(|error| error.of_option("order"))?, count))
    }

    /// Reads the arguments of [`Analyzer::best`](crate::Analyzer::best): `modulus` and `kind`.
    pub fn best(&mut self) -> Result<(Option<BigUint>, Option<Kind>), Error> {
        Ok((self.read("modulus", parse::modulus)?, self.choice("kind")?))
    }

    fn candidates(&mut self) -> Result<Question> {
        let target = self.take("target").pop().ok_or_else(|| missing("target"))?;
        match (
            self.choice("kind")?,
            parse::modulus(&target, &mut self.notes),
        ) {
            (Some(kind), Ok(modulus)) => Ok(Question::multipliers(modulus, kind)),
            (None, Ok(_)) => {
                Err(missing("kind")
                    .hint("give lcg if the generator adds an increment, and else mcg"))
            }
            (Some(_), Err(_)) if Question::template(&target).is_ok() => {
                Err(Error::invalid("give the option `kind` only with a modulus"))
            }
            (Some(_), Err(error)) => Err(error.about("the modulus")),
            (None, Err(_)) => Question::template(&target),
        }
    }

    fn extent(&mut self) -> Result<Option<Extent>> {
        self.at_most_one(&["exhaustive", "samples", "time"])?;
        let exhaustive = self.switch("exhaustive")?.then_some(Extent::Exhaustive);
        let samples = self.bounded("samples", 1..=u64::MAX)?.map(Extent::Samples);
        let time = self.read("time", |text, _| parse::duration(text))?;
        let time = time.map(|time| Extent::Milliseconds(time.as_millis() as u64));
        Ok(exhaustive.or(samples).or(time))
    }
}

/// Reads `I/N`, as the shard displays.
impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refusal = || {
            Error::invalid(format!("{} is not a shard", quoted(text)))
                .hint("write I/N with I from 1 to N, as in 1/4")
        };
        let (index, count) = text.split_once('/').ok_or_else(refusal)?;
        let number = |text| parse::bounded(text, 0..=u32::MAX, &mut Notes::new());
        Self::new(number(index)?, number(count)?).ok_or_else(refusal)
    }
}
