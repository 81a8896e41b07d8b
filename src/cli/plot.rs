//! `plot`: pictures of a generator, in the terminal or in a file.

use std::io::{self, IsTerminal};
use std::path::Path;

use clap::Args;
use lcgscope::Error;
use lcgscope::parse::Options;
use lcgscope::report::{Format, Picture};

use super::failure::{Failure, Outcome, Result};
use super::flags::{choices, flags, read_flags};
use super::options::{Common, GeneratorArgs};
use super::spectral::ScoringArgs;

/// Draw the lines and planes that a generator's pairs and triples lie on, or its cycles
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope plot randu
  lcgscope plot -a 137 -c 187 -m 256 --view pairs -o pairs.svg
  lcgscope plot mmix --view pairs,zoom -o mmix.png
  lcgscope plot -a 6 -c 2 -m 20 --view cycles --no-captions -o cycles.svg
  lcgscope plot minstd --projections 8,32,16
  lcgscope plot randu -o randu.html      (with a cube that turns)")]
pub(super) struct Plot {
    /// The pictures to draw, in order [default: lines, triples, scores.
    /// With --projections: worst, pair-scores, scores]
    #[arg(long, alias = "views", value_delimiter = ',', ignore_case = true, value_parser = choices::<Picture>())]
    view: Vec<String>,

    /// Leave out the sentences under each picture, as for a slide
    #[arg(long)]
    no_captions: bool,

    #[command(flatten)]
    scoring: ScoringArgs,

    #[command(flatten)]
    generator: GeneratorArgs,
}

fn check_destination(path: Option<&Path>, format: Format) -> Result<()> {
    let is_standard = path.is_none_or(|path| path == "-");
    if format == Format::Png && is_standard && io::stdout().is_terminal() {
        return Err(Error::invalid("a terminal cannot show a PNG file").hint("add -o FILE.png"));
    }
    Ok(())
}

impl Plot {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let generator = self.generator.read()?;
        let (query, views) = read_flags(flags!(self: view; scoring), Options::pictures)?;
        let output = common.open(Format::PICTURES)?;
        check_destination(common.output.as_deref(), output.format)?;
        let pictures = common.work(false, |analyzer| {
            analyzer.plot_with(&generator, &query, &views, output.format)
        })?;
        output.report(&match self.no_captions {
            true => pictures.without_captions(),
            false => pictures,
        })
    }
}
