//! `spectral`: the spectral test.

use clap::Args;
use lcgscope::search::Rank;
use lcgscope::{Bound, Method, Norm, Section, Side};

use super::ask::AskArgs;
use super::failure::{Failure, Outcome};
use super::flags::{Flags, choices, flags, read_flags, usual};
use super::options::{Common, GeneratorArgs};

/// Run the spectral test: how far apart the planes are that successive values lie on
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope spectral randu --dims 2..6
  lcgscope spectral -a 137 -c 187 -m 256 --dims 2..4 --explain
  lcgscope spectral mmix --lag 1024
  lcgscope spectral minstd --indices 0,1,2,131072,131073,131074
  lcgscope spectral minstd --projections 8,32,16,12,10
  lcgscope spectral mrg32k3a --dims 4..32 --bound rogers
  lcgscope spectral randu --norm l1")]
pub(super) struct Spectral {
    #[command(flatten)]
    generator: GeneratorArgs,

    #[command(flatten)]
    ask: AskArgs,

    #[command(flatten)]
    spectral: SpectralArgs,
}

#[derive(Args, Debug)]
pub(super) struct SpectralArgs {
    /// The dimensions, both ends included, up to 48 [default: 2..8, or k+1..k+7 for order k]
    #[arg(long, value_name = "LO..HI")]
    dims: Option<String>,

    /// How to find the shortest vectors; both ways are exact
    #[arg(long, ignore_case = true, default_value = usual::<Method>(), value_parser = choices::<Method>())]
    method: Option<String>,

    /// Test every L-th value
    #[arg(long, value_name = "L", conflicts_with = "indices")]
    lag: Option<String>,

    /// Test the values at the first t of these positions
    #[arg(long, value_name = "I,J,...")]
    indices: Option<String>,

    #[command(flatten)]
    scoring: ScoringArgs,

    /// A figure that sums up the scores; min and harmonic are always shown
    #[arg(long, ignore_case = true, value_parser = choices::<Rank>())]
    rank: Option<String>,
}

/// Which lattices are scored, and how.
#[derive(Args, Debug)]
pub(super) struct ScoringArgs {
    /// Find the worst score of up to T1 successive values, of the pairs among T2 places, the triples
    /// among T3, and so on: L'Ecuyer and Lemieux's M
    #[arg(long, value_name = "T1,T2,...")]
    projections: Option<String>,

    /// What a score of 1 stands for
    #[arg(long, ignore_case = true, default_value = usual::<Bound>(), value_parser = choices::<Bound>())]
    bound: Option<String>,

    /// Which lattice to measure
    #[arg(long, ignore_case = true, default_value = usual::<Side>(), value_parser = choices::<Side>())]
    lattice: Option<String>,

    /// How to measure a vector
    #[arg(long, ignore_case = true, default_value = usual::<Norm>(), value_parser = choices::<Norm>())]
    norm: Option<String>,
}

impl ScoringArgs {
    pub(super) fn flags(&self) -> Flags {
        flags!(self: projections, bound, lattice, norm)
    }
}

impl SpectralArgs {
    pub(super) fn flags(&self) -> Flags {
        flags!(self: dims, method, lag, indices, rank; scoring)
    }
}

impl Spectral {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let generator = self.generator.read()?;
        let questions = read_flags(self.spectral.flags(), |options| {
            options.questions(Some(Section::Spectral))
        })?;
        self.ask.run(common, &generator, questions)
    }
}
