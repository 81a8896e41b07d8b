//! `spectral`: the spectral test.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use clap::{Args, ValueEnum};
use num_bigint::BigUint;
use num_traits::Zero;

use super::ask::AskArgs;
use super::failure::{Failure, Outcome};
use super::options::{Common, GeneratorArgs, read_optional};
use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::input::{Excerpt, values};
use crate::lattice::MAX_DIMENSION;
use crate::report::analysis::Section;
use crate::theory::analysis::Questions;
use crate::theory::spectral::{Method, Positions, Query};

/// Run the spectral test: how far apart the planes are that successive values lie on
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope spectral randu --dims 2..6
  lcgscope spectral -a 137 -c 187 -m 256 --dims 2..4 --explain
  lcgscope spectral mmix --lag 1024
  lcgscope spectral minstd --indices 0,1,2,131072,131073,131074")]
pub(super) struct Spectral {
    #[command(flatten)]
    generator: GeneratorArgs,

    #[command(flatten)]
    ask: AskArgs,

    #[command(flatten)]
    spectral: SpectralArgs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MethodArg {
    /// Basis reduction and enumeration
    #[value(alias = "default")]
    Fastest,
    /// Algorithm S as published, up to t = 12
    Knuth,
}

#[derive(Args, Debug)]
pub(super) struct SpectralArgs {
    /// The dimensions, both ends included, up to 48 [default: 2..8, or k+1..k+7 for order k]
    #[arg(long, value_name = "LO..HI")]
    dims: Option<String>,

    /// How to find the shortest vectors; both ways are exact
    #[arg(long, ignore_case = true, default_value = "fastest")]
    method: MethodArg,

    /// Test every L-th value
    #[arg(long, value_name = "L", conflicts_with = "indices")]
    lag: Option<String>,

    /// Test the values at the first t of these positions
    #[arg(long, value_name = "I,J,...")]
    indices: Option<String>,
}

pub(super) fn read_dims(text: &Option<String>) -> Result<Option<RangeInclusive<usize>>> {
    read_optional("--dims", text, |text, notes| {
        values::range(text, 2..=MAX_DIMENSION, notes)
    })
}

fn lag(text: &str, notes: &mut Notes) -> Result<BigUint> {
    let lag = values::natural(text, notes)?;
    if lag.is_zero() {
        Err(Excerpt::from(text).error("the lag must be at least 1"))
    } else {
        Ok(lag)
    }
}

fn indices(text: &str, notes: &mut Notes) -> Result<Vec<BigUint>> {
    let items = values::list(text)?;
    match items.len() {
        1 => {
            return Err(Excerpt::from(text)
                .error("at least two positions are needed")
                .hint("write 0,1,2"));
        }
        2..=MAX_DIMENSION => {}
        _ => return Err(Error::limit("the number of positions", MAX_DIMENSION)),
    }
    let mut seen = BTreeSet::new();
    let index = |item: Excerpt| {
        let index = values::natural(item, notes)?;
        if seen.insert(index.clone()) {
            Ok(index)
        } else {
            Err(item.error("this position is given twice"))
        }
    };
    items.into_iter().map(index).collect()
}

impl SpectralArgs {
    pub(super) fn read(&self) -> Result<Query> {
        let lag = read_optional("--lag", &self.lag, lag)?.map(Positions::Lag);
        let indices = read_optional("--indices", &self.indices, indices)?.map(Positions::Indices);
        let method = match self.method {
            MethodArg::Fastest => Method::Fastest,
            MethodArg::Knuth => Method::AlgorithmS,
        };
        Ok(Query {
            dims: read_dims(&self.dims)?,
            method,
            positions: lag.or(indices).unwrap_or_default(),
        })
    }
}

impl Spectral {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let generator = self.generator.read()?;
        let questions = Questions {
            spectral: Some(self.spectral.read()?),
            ..Questions::default()
        };
        self.ask
            .run(common, &generator, &[Section::Spectral], questions)
    }
}
