//! Refuses a question that no search can answer, and names the cause.

use num_rational::BigRational;
use num_traits::Signed;

use super::{Extent, Lcgs, Question, Target};
use crate::error::{Error, Result};
use crate::lattice::{MAX_DIMENSION, Norm};
use crate::limits::check_bits;
use crate::search::template::Template;
use crate::theory::spectral::projections;

/// The most lags that one search scores.
const MAX_LAGS: u64 = 1024;
/// The most terms that a coefficient may be limited to.
const MAX_POWERS_OF_TWO: u32 = 16;
/// The most memory for the residues that one candidate's projections keep, in bits.
const MAX_KEPT_BITS: u64 = 1 << 24;

impl Question {
    /// Everything else in `search` takes this to have passed.
    pub(crate) fn check(&self) -> Result<()> {
        let refuse = |option, cause: &str| Err(Error::invalid(cause).of_option(option));
        match &self.target {
            Target::Multipliers(lcgs) => self.check_multipliers(lcgs)?,
            Target::Template(template) => self.check_template(template)?,
        }
        self.scoring.check()?;
        if let Some(limits) = &self.projections {
            self.check_projections(limits)?;
        }
        if self.dimensions().is_empty() || self.dims[0] < 2 || self.dims[1] > MAX_DIMENSION {
            return refuse("dims", &format!("dimensions go from 2 to {MAX_DIMENSION}"));
        }
        if self.lags().is_empty() || self.lags[0] == 0 {
            return refuse("lags", "lags start at 1");
        }
        if u64::from(self.lags[1] - self.lags[0]) >= MAX_LAGS {
            return Err(Error::limit("the number of lags", MAX_LAGS).of_option("lags"));
        }
        let is_no_score =
            |score: &BigRational| score.is_negative() || score.numer() > score.denom();
        if self.min_score.as_ref().is_some_and(is_no_score) {
            return refuse(
                "min_score",
                "a score lies between 0 and 1, and 0.7 is a good one",
            );
        }
        if let Some(score) = &self.min_score {
            check_bits("the option `min_score`", score.denom().magnitude())?;
        }
        if let Some(score) = &self.pair_score {
            self.check_pair_score(score)?;
        }
        match self.extent {
            Extent::Samples(0) => return refuse("samples", "at least 1 is needed"),
            Extent::Milliseconds(0) => {
                return refuse("time", "at least 1 ms is needed");
            }
            _ => {}
        }
        match self.top {
            Some(0) => refuse("top", "at least 1 is needed"),
            Some(top) if top > self.capacity() => {
                Err(Error::limit("the option `top`", self.capacity()))
            }
            _ => Ok(()),
        }
    }

    fn check_pair_score(&self, score: &BigRational) -> Result<()> {
        check_bits("the option `pair_score`", score.denom().magnitude())?;
        let refusal = |cause: &str| Error::invalid(cause).of_option("pair_score");
        if score.numer() * 2 <= *score.denom() || score.numer() >= score.denom() {
            return Err(refusal(
                "the score must be above 0.5 and below 1, such as 0.95",
            ));
        }
        if !self.min_score.as_ref().is_some_and(Signed::is_positive) {
            let advice = "add the option `min_score`, such as 0.75";
            return Err(refusal("it is for a search with a least score").hint(advice));
        }
        let conflicts = [
            ("a template", self.lcgs().is_none()),
            ("the option `exhaustive`", self.extent == Extent::Exhaustive),
            ("the option `bits`", self.bits.is_some()),
            ("the option `portable`", self.constraints.portable),
            ("the option `projections`", self.projections.is_some()),
            ("the option `lags`", self.lags != [1, 1]),
            ("the L1 norm", self.scoring.norm != Norm::L2),
            ("dimensions that do not start at 2", self.dims[0] != 2),
        ];
        match conflicts.iter().find(|(_, is_set)| *is_set) {
            Some((other, _)) => Err(refusal(&format!("it cannot be used with {other}"))),
            None => Ok(()),
        }
    }

    fn check_multipliers(&self, Lcgs { modulus, .. }: &Lcgs) -> Result<()> {
        check_bits("the modulus", modulus)?;
        if modulus.bits() < 2 {
            return Err(Error::invalid("the modulus must be at least 2"));
        }
        let widest = (modulus - 1u8).bits();
        if self.bits.is_some_and(|bits| bits == 0 || bits > widest) {
            let cause = format!("a multiplier for this modulus has from 1 to {widest} bits");
            return Err(Error::invalid(cause).of_option("bits"));
        }
        let unfit = [
            ("max_product", self.constraints.max_product.is_some()),
            ("powers_of_two", self.constraints.powers_of_two.is_some()),
            ("safe", self.constraints.safe),
        ];
        match unfit.iter().find(|(_, is_set)| *is_set) {
            Some((option, _)) => Err(Error::invalid(format!("the option `{option}` needs a template"))
                .hint("give one such as 'lcg(a=2..2^31, m=2^31-1)' or 'mwc(a=2^31..2^32, b=2^32)' in place of the modulus")),
            None => Ok(()),
        }
    }

    fn check_template(&self, template: &Template) -> Result<()> {
        let constraints = &self.constraints;
        if let Some(product) = &constraints.max_product {
            check_bits("the option `max_product`", product)?;
        }
        let (cause, advice) = match constraints.powers_of_two {
            Some(0) => (
                "a coefficient needs at least 1 power of two",
                "2 allows 2^22+2^7",
            ),
            Some(terms) if terms > MAX_POWERS_OF_TWO => {
                return Err(Error::limit(
                    "the option `powers_of_two`",
                    MAX_POWERS_OF_TWO,
                ));
            }
            _ if self.bits.is_some() => (
                "the option `bits` is not for a template",
                "its ranges set the sizes, as in a=2^31..2^32-1",
            ),
            _ if self.lags != [1, 1] => (
                "a template is scored at lag 1 only",
                "the option `projections` scores values that lie apart",
            ),
            _ if constraints.safe && !template.has_carry() => (
                "the option `safe` is for the modulus of mwc, cmwc or gmwc",
                "`lcgscope search-modulus` finds safe primes for the other families",
            ),
            _ => return Ok(()),
        };
        Err(Error::invalid(cause).hint(advice))
    }

    fn check_projections(&self, limits: &[usize]) -> Result<()> {
        let kept = projections::family(limits, true)?.kept() as u64;
        if kept * self.volume_bits().max(256) > MAX_KEPT_BITS {
            let error = Error::limit(
                "in a search, the state's size times the number of places",
                "2^24 bits",
            );
            return Err(error.hint("lower the limits in the option `projections`"));
        }
        let option = match self.lags {
            [1, 1] if self.dims == self.span() => return Ok(()),
            [1, 1] => "dims",
            _ => "lags",
        };
        Err(Error::invalid("projections choose their own places")
            .hint(format!("leave out the option `{option}`")))
    }
}
