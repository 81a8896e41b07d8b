//! `analyze`: the verdict and every section.

use clap::Args;
use lcgscope::{Questions, Section};

use super::ask::AskArgs;
use super::correlation::LagArgs;
use super::failure::{Failure, Outcome, Result};
use super::flags::{choices, flags, read_flags};
use super::options::{Common, GeneratorArgs, SeedsArgs};
use super::spectral::SpectralArgs;

/// Give the verdict with its reasons, then the period, primitive root, spectral test and correlation
#[derive(Args, Debug)]
#[command(
    after_help = "GEN is a name from `lcgscope list`, code, or an expression:
  lcg(a=, c=, m=, seed=, bits=LO..HI)         x <- ax + c mod m; bits keeps part of x as the output
  lcg(...) - lcg(...) + ...                   L'Ecuyer's combination
  frac(lcg(...) + lcg(...) ...)               Wichmann and Hill's combination
  mrg(a1=, a2=, ..., m=, seed=[...])          x(n) = a1 x(n-1) + a2 x(n-2) + ... mod m, or a sum
  mwc(a=, b=, r=)  cmwc(a=, b=, r=)           multiply-with-carry, and its complementary form
  awc(b=, r=, s=)  swb(b=, r=, s=)            add-with-carry and subtract-with-borrow
  gmwc(a=[a0, a1, ...], b=)                   the general multiply-with-carry generator
  matrix(rows=[[...], ...], m=)               x <- Ax mod m; mixmax(n=, s=, c=) is one such
  gfsr(p=, q=, bits=)                         a generalised feedback shift register
  mulfib(m=, seed=[...])  middle-square(digits=, seed=)  quadratic(m=, seed=)

Examples:
  lcgscope analyze randu
  lcgscope analyze 'seed = (seed * 1103515245 + 12345) & 0x7fffffff' --arithmetic f64
  lcgscope analyze -a 0x5DEECE66D -c 11 -m 2^48
  lcgscope analyze 'lcg(a=40014, m=2^31-85) - lcg(a=40692, m=2^31-249)' --require pass
  lcgscope analyze minstd --seeds 1..100
  lcgscope analyze minstd -o report.html"
)]
pub(super) struct Analyze {
    #[command(flatten)]
    generator: GeneratorArgs,

    #[command(flatten)]
    seeds: SeedsArgs,

    #[command(flatten)]
    ask: AskArgs,

    #[command(flatten)]
    scope: ScopeArgs,
}

/// Which sections to compute, and how far.
#[derive(Args, Debug)]
pub(super) struct ScopeArgs {
    /// Compute only these sections
    #[arg(
        long,
        value_name = "SECTIONS",
        value_delimiter = ',',
        ignore_case = true, value_parser = choices::<Section>())]
    only: Vec<String>,

    #[command(flatten)]
    spectral: SpectralArgs,

    #[command(flatten)]
    lags: LagArgs,
}

impl ScopeArgs {
    pub(super) fn read(&self) -> Result<Questions> {
        read_flags(flags!(self: only; spectral, lags), |options| {
            options.questions(None)
        })
    }
}

impl Analyze {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        // The report is about the first of several seeds, and about how their streams are related.
        let seeds = self.seeds.read(&self.generator)?.unwrap_or_default();
        let first = self.generator.read_each(&seeds).next();
        let generator = first.unwrap_or_else(|| self.generator.read())?;
        self.ask
            .run(common, &generator, self.scope.read()?.with_seeds(seeds))
    }
}
