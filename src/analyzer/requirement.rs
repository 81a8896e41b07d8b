//! Conditions that an analysis can be held to, as scripts and test suites do.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::input::{Excerpt, values};
use crate::notation::{joined, quoted};
use crate::report::numbers::{real_under, share, sized};
use crate::theory::analysis::Analysis;
use crate::theory::questions::{Questions, Section};
use crate::theory::spectral::Dimension;
use crate::theory::verdict::Verdict;

/// A condition on an [`Analysis`]: `full-period`, `every-value`, `primitive-root`, `period=N`, `score>=S`, `pass`,
/// `good` or `excellent`. The scores are those of the analysis, with its projections.
///
/// ```
/// use lcgscope::{Analyzer, Requirement, Standing};
///
/// let analysis = Analyzer::new().analyze(&"minstd".parse()?)?;
/// assert_eq!("full-period".parse::<Requirement>()?.check(&analysis), Standing::Holds);
/// # Ok::<(), lcgscope::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Requirement {
    text: String,
    demand: Demand,
}

/// How a [`Requirement`] fares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Standing {
    /// The requirement is met.
    Holds,
    /// The requirement is not met, for this reason.
    Fails(String),
    /// The time ran out first, or the analysis left out the section that decides it.
    Undecided,
}

#[derive(Clone, Debug)]
enum Demand {
    FullPeriod,
    EveryValue,
    PrimitiveRoot,
    Period(BigUint),
    Score(BigRational),
    Verdict(Verdict),
}

impl Demand {
    fn parse(text: Excerpt, notes: &mut Notes) -> Result<Self> {
        let (name, value) = [">=", "≥", "="]
            .iter()
            .find_map(|sign| {
                text.split_once(sign)
                    .map(|(name, value)| (name, Some((*sign, value))))
            })
            .unwrap_or((text.trim(), None));
        Ok(match (name.text().to_lowercase().replace('_', "-").as_str(), value) {
            ("full-period", None) => Self::FullPeriod,
            ("every-value", None) => Self::EveryValue,
            ("primitive-root", None) => Self::PrimitiveRoot,
            ("pass", None) => Self::Verdict(Verdict::Pass),
            ("good", None) => Self::Verdict(Verdict::Good),
            ("excellent", None) => Self::Verdict(Verdict::Excellent),
            ("period", Some(("=", length))) => Self::Period(values::natural(length, notes)?),
            ("score", Some((">=" | "≥", bound))) => Self::Score(values::decimal(bound)?),
            ("score", None) => return Err(text.error("the score has no bound").hint("quote it, as in 'score>=0.7', or the shell takes the >")),
            _ => return Err(text.error(format!("{} is not a requirement", quoted(text.text())))
                .hint("give full-period, every-value, primitive-root, period=N, 'score>=S', pass, good or excellent")),
        })
    }

    fn section(&self) -> Section {
        match self {
            Self::FullPeriod | Self::EveryValue | Self::Period(_) => Section::Period,
            Self::PrimitiveRoot => Section::Root,
            Self::Score(_) => Section::Spectral,
            Self::Verdict(_) => Section::Verdict,
        }
    }

    /// Whether the demand holds, and what was found instead if it does not.
    fn check(&self, analysis: &Analysis) -> Option<(bool, String)> {
        Some(match self {
            Self::FullPeriod => {
                let period = analysis.period.as_ref()?;
                (
                    period.is_maximal? && !period.is_under_half()?,
                    "the period is not the maximum".to_owned(),
                )
            }
            Self::EveryValue => {
                let (m, period) = (
                    &analysis.generator.structure().own_lcg()?.m,
                    analysis.period.as_ref()?,
                );
                match &period.state_length {
                    Some(length) => (
                        length == m,
                        format!("its cycle visits {}", share(length, m)),
                    ),
                    None if period.known.reaches(m) == Some(false)
                        || period.maximum.as_ref().is_some_and(|most| most < m) =>
                    {
                        (false, "its period is shorter than m".to_owned())
                    }
                    None => return None,
                }
            }
            Self::PrimitiveRoot => (
                analysis.root.as_ref()?.is_primitive_root?,
                "the multiplier is not a primitive root".to_owned(),
            ),
            Self::Period(wanted) => {
                let length = analysis.period.as_ref()?.length.as_ref()?;
                (length == wanted, format!("the period is {}", sized(length)))
            }
            Self::Score(bound) => {
                let spectral = analysis.spectral.as_ref()?;
                let is_low = |dimension: &&Dimension| !dimension.score_reaches(bound);
                let successive = (spectral.dimensions.iter().find(is_low))
                    .map(|low| (low.score, format!("t = {}", low.t)));
                let projected = || {
                    let found = spectral.projections.as_ref()?;
                    let mut worst = found.lowest.iter().chain(&found.worst);
                    let low = worst.find(|worst| !worst.score_reaches(bound))?;
                    Some((low.score, format!("places {}", joined(&low.indices, ", "))))
                };
                match successive.or_else(projected) {
                    Some((score, place)) => {
                        let score = real_under(score, 6, bound.to_f64().unwrap_or(1.0));
                        (false, format!("the score is {score} at {place}"))
                    }
                    None if spectral.is_complete() => {
                        (spectral.min_score.map(|_| true)?, String::new())
                    }
                    None => return None,
                }
            }
            Self::Verdict(wanted) => {
                let is_short =
                    analysis.period.as_ref()?.is_maximal == Some(false) && *wanted > Verdict::Pass;
                match analysis.verdict {
                    Some(verdict) => (verdict >= *wanted, format!("the verdict is {verdict}")),
                    None => (
                        is_short.then_some(false)?,
                        "the period is not the maximum".to_owned(),
                    ),
                }
            }
        })
    }
}

impl FromStr for Requirement {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Self {
            text: text.to_owned(),
            demand: Demand::parse(text.into(), &mut Notes::new())?,
        })
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl Requirement {
    /// Holds `analysis` to this requirement. That is [`Standing::Undecided`] if the analysis left out
    /// the section that decides it, which [`Questions::ready_for`] prevents.
    pub fn check(&self, analysis: &Analysis) -> Standing {
        match self.demand.check(analysis) {
            Some((true, _)) => Standing::Holds,
            Some((false, found)) => Standing::Fails(found),
            None if analysis.is_complete() && analysis.asked.contains(&self.demand.section()) => {
                Standing::Fails("it does not apply to this generator".to_owned())
            }
            None => Standing::Undecided,
        }
    }
}

impl Questions {
    /// Also computes what `requirement` depends on, without adding it to the report.
    #[must_use]
    pub fn ready_for(mut self, requirement: &Requirement) -> Self {
        match requirement.demand {
            Demand::FullPeriod | Demand::EveryValue | Demand::Period(_) => self.period = true,
            Demand::PrimitiveRoot => self.root = true,
            Demand::Score(_) => drop(self.spectral.get_or_insert_default()),
            Demand::Verdict(_) => self.verdict = true,
        }
        self
    }
}
