//! A question as JSON. A setting that version 1 lacks is left out unless it is used.

use num_bigint::BigUint;
use num_rational::BigRational;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::lattice::{Norm, Side};
use crate::search::as_text::Text;
use crate::search::question::{Constraints, Extent, Kind, Lcgs, Question, Rank, Target};
use crate::theory::merit::{Bound, Scoring};

#[derive(Serialize, Deserialize)]
pub(super) struct Asked {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    modulus: Option<Text<BigUint>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    kind: Option<Kind>,
    dims: [usize; 2],
    lags: [u32; 2],
    min_score: Option<Text<BigRational>>,
    bits: Option<u64>,
    portable: bool,
    rank: Rank,
    top: Option<usize>,
    extent: Extent,
    seed: Text<u64>,
    #[serde(flatten)]
    added: Added,
    /// What version 3 adds. The draws then have an order of their own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pair_score: Option<Text<BigRational>>,
}

/// What version 2 adds, besides the rank `geometric`.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Added {
    #[serde(skip_serializing_if = "Option::is_none")]
    template: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_product: Option<Text<BigUint>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    powers_of_two: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    safe: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    projections: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bound: Option<Text<Bound>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lattice: Option<Text<Side>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    norm: Option<Text<Norm>>,
}

impl Asked {
    pub(super) fn new(question: &Question) -> Self {
        let (lcgs, constraints, scoring) =
            (question.lcgs(), &question.constraints, question.scoring);
        Self {
            modulus: lcgs.map(|lcgs| Text(lcgs.modulus.clone())),
            kind: lcgs.map(|lcgs| lcgs.kind),
            dims: question.dims,
            lags: question.lags,
            min_score: question.min_score.clone().map(Text),
            bits: question.bits,
            portable: constraints.portable,
            rank: question.rank,
            top: question.top,
            extent: question.extent,
            seed: Text(question.seed),
            added: Added {
                template: question.template_of().map(ToString::to_string),
                max_product: constraints.max_product.clone().map(Text),
                powers_of_two: constraints.powers_of_two,
                safe: constraints.safe.then_some(true),
                projections: question.projections.clone(),
                bound: unusual(scoring.bound),
                lattice: unusual(scoring.side),
                norm: unusual(scoring.norm),
            },
            pair_score: question.pair_score.clone().map(Text),
        }
    }

    /// The earliest format version that can hold this question.
    pub(super) fn version(&self) -> u64 {
        match self.pair_score {
            Some(_) => 3,
            None if self.added != Added::default() || self.rank == Rank::Geometric => 2,
            None => 1,
        }
    }

    pub(super) fn into_question(self) -> Result<Question> {
        let added = self.added;
        let target = match (self.modulus, self.kind, added.template) {
            (Some(Text(modulus)), Some(kind), None) => Target::Multipliers(Lcgs { modulus, kind }),
            (None, None, Some(text)) => Target::Template(std::sync::Arc::new(text.parse()?)),
            _ => {
                return Err(Error::invalid(
                    "it needs a modulus and a kind, or a template",
                ));
            }
        };
        let question = Question {
            target,
            dims: self.dims,
            lags: self.lags,
            min_score: self.min_score.map(|Text(score)| score),
            pair_score: self.pair_score.map(|Text(score)| score),
            bits: self.bits,
            constraints: Constraints {
                portable: self.portable,
                max_product: added.max_product.map(|Text(most)| most),
                powers_of_two: added.powers_of_two,
                safe: added.safe == Some(true),
            },
            projections: added.projections,
            scoring: Scoring {
                side: added.lattice.map(|Text(value)| value).unwrap_or_default(),
                norm: added.norm.map(|Text(value)| value).unwrap_or_default(),
                bound: added.bound.map(|Text(value)| value).unwrap_or_default(),
            },
            rank: self.rank,
            top: self.top,
            extent: self.extent,
            seed: self.seed.0,
        };
        question.check().map(|()| question)
    }
}

fn unusual<T: Default + PartialEq>(value: T) -> Option<Text<T>> {
    (value != T::default()).then_some(Text(value))
}
