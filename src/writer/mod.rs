//! Writing a generator as source code. The arithmetic is worked out here, once for all languages,
//! and `templates/` has what stands around it, one file a language.

mod dialect;
mod draws;
mod lines;
mod part;
mod sheet;
mod skip;
pub(crate) mod walk;

use std::fmt::Display;

use num_bigint::{BigInt, BigUint};

use crate::arith::divisors::power_of_two;
use crate::arith::scramble::scramble;
use crate::error::{Error, Result};
use crate::generator::{Generator, Kind, Lcg, Window};
use crate::notation::{abridged, joined};
use crate::program::Language;
use crate::theory::best;
use crate::theory::period::Period;
use dialect::Target;
pub(crate) use part::Recipe;
use walk::Walk;

/// What [`Analyzer::code`](crate::Analyzer::code) writes.
#[derive(Clone, Debug)]
pub struct CodeOptions {
    pub(crate) language: Language,
    word: Option<u32>,
    pub(crate) permute: Option<BigUint>,
    pub(crate) seed: Option<BigInt>,
    demo: bool,
}

impl CodeOptions {
    /// The languages that code can be written in. The C is C++ too.
    pub const LANGUAGES: &[Language] = &[
        Language::C,
        Language::Java,
        Language::CSharp,
        Language::JavaScript,
        Language::Python,
        Language::Rust,
        Language::Go,
        Language::Glsl,
        Language::Wgsl,
    ];

    /// Asks for a generator in `language`, without a main program.
    pub fn new(language: Language) -> Self {
        Self {
            language,
            word: None,
            permute: None,
            seed: None,
            demo: false,
        }
    }

    /// Sets the size in bits, 32 or 64, of the generator that is chosen when none is given. With 32,
    /// C and Rust also use no wider integer, whatever the generator.
    #[must_use]
    pub fn with_word(mut self, bits: u32) -> Self {
        self.word = Some(bits);
        self
    }

    /// Asks for a walk that visits each of 0 to `count` − 1 once, in place of a generator.
    #[must_use]
    pub fn with_permutation(mut self, count: impl Into<BigUint>) -> Self {
        self.permute = Some(count.into());
        self
    }

    /// Sets the generator's first state, or the order of a walk.
    #[must_use]
    pub fn with_seed(mut self, seed: impl Into<BigInt>) -> Self {
        self.seed = Some(seed.into());
        self
    }

    /// Sets whether the code has a main program, which prints 10 values, or a whole walk.
    #[must_use]
    pub fn with_demo(self, demo: bool) -> Self {
        Self { demo, ..self }
    }

    fn target(&self) -> Result<Target> {
        let language = match self.language {
            Language::Cpp => Language::C,
            language if Self::LANGUAGES.contains(&language) => language,
            language => return Err(no_such_language(language.title()).of_option("language")),
        };
        let target = Target {
            language,
            is_narrow: self.word == Some(32),
        };
        let cause = match self.word {
            Some(64) if target.is_shader() => {
                format!("{} has only integers of 32 bits", language.title())
            }
            None | Some(32 | 64) => return Ok(target),
            Some(bits) => format!("{bits} is not one of 32, 64"),
        };
        Err(Error::invalid(cause).of_option("word"))
    }

    /// The best known LCG for the language's arithmetic, with the high half of its state as output.
    pub(crate) fn best_lcg(&self) -> Result<Lcg> {
        let is_small = self.target()?.is_shader() || self.language == Language::JavaScript;
        let bits = self.word.unwrap_or(if is_small { 32 } else { 64 }).into();
        let window = Window {
            low: bits / 2,
            high: bits - 1,
        };
        // From the state 0, the first value would be 0.
        let seed = self.seed.clone().unwrap_or_else(|| scramble(0).into());
        Ok(Lcg {
            window: Some(window),
            ..full_period_lcg(bits).with_seed(seed)
        })
    }

    pub(crate) fn walk(&self, count: &BigUint) -> Result<Walk> {
        if count.bits() == 0 || *count > power_of_two(64) {
            return Err(no_such_count(count).of_option("permute"));
        }
        let lcg = full_period_lcg((count - 1u32).bits().max(1));
        Ok(Walk::new(
            lcg,
            count,
            &self.seed.clone().unwrap_or_default(),
        ))
    }

    /// The code for `walk`, without its opening comment.
    pub(crate) fn write_walk(&self, walk: &Walk) -> Result<String> {
        Ok(walk.sheet(self.target()?)?.render(self.demo))
    }

    /// Checks that `generator` can be written, which costs far less than finding its period.
    pub(crate) fn recipe(&self, generator: &Generator) -> Result<Recipe> {
        let recipe = Recipe::of(generator)?;
        draws::sheet(&recipe, self.target()?, None)?;
        Ok(recipe)
    }

    /// The code for `recipe`, without its opening comment. The period tells which states are fit for seeding.
    pub(crate) fn write(&self, recipe: &Recipe, period: Option<&Period>) -> Result<String> {
        Ok(draws::sheet(recipe, self.target()?, period)?.render(self.demo))
    }
}

pub(crate) fn no_such_language(name: &str) -> Error {
    Error::invalid(format!("no code is written in {name}")).hint(format!(
        "choose one of {}",
        joined(CodeOptions::LANGUAGES, ", ")
    ))
}

pub(crate) fn no_such_count(count: impl Display) -> Error {
    Error::invalid(format!(
        "N must be from 1 to 2^64, not {}",
        abridged(count, 40)
    ))
}

/// The LCG modulo 2^`bits` with c = 1 and the best known multiplier, for 1 to 64 bits.
fn full_period_lcg(bits: u64) -> Lcg {
    let m = power_of_two(bits);
    // The table starts at 2^8. That multiplier is 5 mod 8, so it has the full period below too.
    let a = &best::rows_for(&power_of_two(bits.max(8)), Kind::Lcg)[0].a;
    Lcg::of_residues(a % &m, 1u32.into(), m)
}
