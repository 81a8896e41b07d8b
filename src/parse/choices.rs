//! The name and the meaning of each value of the options that take one of several.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
#[cfg(feature = "report")]
use crate::generator::Kind;
use crate::notation::{joined, quoted};
#[cfg(feature = "report")]
use crate::report::{Format, Order, Picture, ValueForm};
#[cfg(feature = "search")]
use crate::search::Rank;
use crate::{Bound, Method, Norm, Section, Side};

/// A type whose values have names. It displays as its name, and parses from any of its names in any
/// letter case.
///
/// ```
/// use lcgscope::{Norm, parse::Choice};
///
/// assert_eq!("Euclidean".parse(), Ok(Norm::L2));
/// assert_eq!(Vec::from_iter(Norm::CHOICES.iter().map(Norm::to_string)), ["l2", "l1"]);
/// ```
pub trait Choice: Copy + fmt::Display + FromStr<Err = Error> + 'static {
    /// The values that a user can choose.
    const CHOICES: &[Self];

    /// The usual name, and then any others.
    fn names(self) -> &'static [&'static str];

    /// What the value means, as a line of help. It is empty where the name says it all.
    fn meaning(self) -> &'static str;

    /// Reads the name of one of `allowed`.
    ///
    /// # Errors
    /// If `text` names none of them.
    fn among(text: &str, allowed: &[Self]) -> Result<Self, Error> {
        let text = text.trim();
        let is_named =
            |value: &&Self| (value.names().iter()).any(|name| name.eq_ignore_ascii_case(text));
        allowed.iter().find(is_named).copied().ok_or_else(|| {
            let names = joined(allowed, ", ");
            Error::invalid(format!("{} is not one of {names}", quoted(text)))
        })
    }
}

/// Implements [`Choice`], `Display` and `FromStr`. A value after the `;` has a name, but is no choice.
macro_rules! choices {
    ($type:ty: $($value:ident $names:tt $meaning:literal),+ $(; $unlisted:ident $name:literal)?) => {
        impl Choice for $type {
            const CHOICES: &[Self] = &[$(Self::$value),+];

            fn names(self) -> &'static [&'static str] {
                match self {
                    $(Self::$value => &$names,)+
                    $(Self::$unlisted => &[$name],)?
                }
            }

            fn meaning(self) -> &'static str {
                match self {
                    $(Self::$value => $meaning,)+
                    $(Self::$unlisted => "",)?
                }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(self.names()[0])
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                Self::among(text, Self::CHOICES)
            }
        }
    };
}

choices! { Section:
    Verdict ["verdict", "findings"] "The verdict and the findings",
    Period ["period"] "The period, the tail and the cycles",
    Root ["root"] "The primitive-root test",
    Spectral ["spectral"] "The spectral test",
    Correlation ["correlation"] "The serial correlation"
}

choices! { Method:
    Fastest ["fastest", "default"] "Basis reduction and enumeration",
    AlgorithmS ["knuth"] "Algorithm S as published, up to t = 12"
}

choices! { Bound:
    Best ["best"] "The densest known lattices",
    Rogers ["rogers"] "Rogers's bound above t = 8, as in L'Ecuyer's tables"
}

choices! { Side:
    Dual ["dual"] "The planes that the points lie on",
    Primal ["primal"] "The points: the least distance between two"
}

choices! { Norm:
    L2 ["l2", "euclidean"] "The Euclidean length: the widest planes",
    L1 ["l1"] "The sum of absolute values: the fewest planes"
}

#[cfg(feature = "report")]
choices! { Format:
    Text ["text", "txt"] "",
    Json ["json"] "",
    Csv ["csv"] "",
    Markdown ["markdown", "md"] "",
    Latex ["latex", "tex"] "",
    Html ["html", "htm"] "",
    Svg ["svg"] "",
    Png ["png"] "",
    Sarif ["sarif"] "",
    Gp ["gp"] "";
    Terminal "terminal"
}

#[cfg(feature = "report")]
choices! { Order:
    Nu ["nu"] "nu in the highest dimension, so that a larger modulus counts",
    Min ["min"] "The lowest score, which rates each generator for its own modulus",
    Harmonic ["harmonic"] "The mean of the scores, with weight 1/(t-1) for dimension t",
    Geometric ["geometric"] "The geometric mean of the scores, with the same weights"
}

#[cfg(feature = "report")]
choices! { Picture:
    Pairs ["pairs"] "Successive pairs in the unit square, with the widest family of lines",
    Zoom ["zoom"] "The pairs in a corner of the square, magnified until their lines show",
    Lines ["lines"] "Whichever of pairs and zoom shows the lines",
    Triples ["triples"] "Successive triples, seen along their widest planes; in a corner if the planes are many",
    Scores ["scores"] "The spectral test's score in each dimension",
    WorstProjection ["worst"] "The worst of the projections that have 2 or 3 places",
    PairScores ["pair-scores"] "The score of every pair of places in the projections",
    Cycles ["cycles"] "Every state with an arrow to the next, for m up to 256: the cycles and their tails",
    Strip ["strip"] "About 5,000 pairs of outputs whose first is below 0.001, stretched to a square"
}

#[cfg(feature = "report")]
choices! { ValueForm:
    Uniform ["uniform"] "A fraction in [0, 1)",
    Int ["int", "integer"] "The generator's own integer",
    Hex ["hex"] "That integer in hexadecimal, padded to the output's width",
    Signed ["signed"] "That integer as two's complement of the output's width, as Java's nextInt() gives it",
    Raw ["raw"] "Its top bits, packed into 32-bit little-endian words for dieharder or PractRand",
    RawBe ["raw-be"] "The same words big-endian, as TestU01 reads a file"
}

#[cfg(feature = "report")]
choices! { Kind:
    Lcg ["lcg"] "x <- ax + c mod m, with c coprime to m",
    Mcg ["mcg"] "x <- ax mod m"
}

#[cfg(feature = "search")]
choices! { Rank:
    Min ["min"] "The lowest score",
    Harmonic ["harmonic"] "The mean of the scores, with weight 1/(t-1) for dimension t",
    Geometric ["geometric"] "The geometric mean of the scores, with the same weights"
}
