//! `code`: a generator, or a walk over N values, as source code to paste.

use clap::Args;
use lcgscope::Language;
use lcgscope::parse::Options;
use lcgscope::report::Format;

use super::failure::{Failure, Outcome, warn};
use super::flags::{flags, read_flags};
use super::options::{Common, GeneratorArgs};

pub(super) const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Markdown, Format::Html];

/// Write a generator as code to paste, or code that visits each of N values once
#[derive(Args, Debug)]
#[command(mut_arg("language", |language| language.help_heading("Code").help(
    "The language to write: c (which is C++ too), java, csharp, javascript, python, rust, go, glsl or wgsl [default: by the extension of -o]"
)))]
#[command(
    after_help = "Without GEN, the generator is the best known LCG for the language's arithmetic.

Examples:
  lcgscope code --language c
  lcgscope code --language c --word 32
  lcgscope code mrg32k3a --seed 12345 -o Lcg.java
  lcgscope code --permute 1000001 --language python --demo"
)]
pub(super) struct Code {
    /// Visit each of 0 to N-1 exactly once, forwards or backwards, for N up to 2^64; --seed chooses the order
    #[arg(
        long,
        value_name = "N",
        allow_hyphen_values = true,
        help_heading = "Code"
    )]
    permute: Option<String>,

    /// The size of the generator that is chosen, 32 or 64; with 32, C and Rust use no wider integer [default: 64; 32 for javascript, glsl and wgsl]
    #[arg(long, value_name = "BITS", help_heading = "Code")]
    word: Option<String>,

    /// Add a main program that prints the first 10 values, or with --permute all N
    #[arg(long, help_heading = "Code")]
    demo: bool,

    #[command(flatten)]
    generator: GeneratorArgs,
}

impl Code {
    pub(super) fn run(mut self, common: &Common) -> Result<Outcome, Failure> {
        let of_file = || Some(Language::of_file(common.output.as_ref()?)?.to_string());
        let language = self.generator.take_language().or_else(of_file);
        let mut flags = flags!(self: permute, word, demo);
        flags.extend(language.map(|name| ("language", name)));
        flags.extend(self.generator.lone_seed().map(|seed| ("seed", seed)));
        let options = read_flags(flags, Options::code)?;
        let generator = self.generator.read_if_any()?;
        let output = common.open(FORMATS)?;
        let code = common.work(false, |analyzer| {
            analyzer.code(generator.as_ref(), &options)
        })?;
        code.warnings.iter().for_each(|text| warn(text));
        output.report(&code)
    }
}
