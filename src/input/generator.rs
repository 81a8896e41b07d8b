//! Generators from text, with their seeds and their types.

use std::str::FromStr;

use super::code::{self, Request};
use super::expression::{Beside, builder, expression, reseed, seed_values, terms};
use super::families::{modulus, written_lcg};
use super::number::integer;
use super::{Excerpt, catalogue, library, library_calls};
use crate::error::{Error, Result};
use crate::generator::{Arithmetic, Coded, Family, Generator, Notes, Provenance, Seeding};
use crate::notation::abridged;
use crate::program::Language;
use crate::stream::Stream;

impl FromStr for Generator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse(text, None, &mut Notes::new())
    }
}

/// Reads generators, with what may be said of them besides their text.
///
/// ```
/// use lcgscope::{Stream, parse::Setting};
///
/// let glibc = Setting::default().with_library_seed("42").parse("glibc", &mut Vec::new())?;
/// assert_eq!(Stream::new(&glibc).next_integer(), 71_876_166u32.into());
/// # Ok::<(), lcgscope::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Setting<'a> {
    seed: Option<&'a str>,
    /// Whether one value may seed every part of a combination.
    shares_seed: bool,
    library_seed: Option<&'a str>,
    arithmetic: Option<Arithmetic>,
    language: Option<Language>,
    line: Option<usize>,
    call: Option<&'a str>,
}

/// [`Setting::parse`] with only a seed.
pub(crate) fn parse(text: &str, seed: Option<&str>, notes: &mut Notes) -> Result<Generator> {
    Setting {
        seed,
        ..Setting::default()
    }
    .parse(text, notes)
}

impl<'a> Setting<'a> {
    /// Sets the raw state, in place of any that the text gives. A combination takes a value a part.
    #[must_use]
    pub fn with_seed(self, seed: &'a str) -> Self {
        Self {
            seed: Some(seed),
            shares_seed: false,
            ..self
        }
    }

    /// Sets one value as the seed of every part.
    #[must_use]
    pub fn with_shared_seed(self, seed: &'a str) -> Self {
        Self {
            seed: Some(seed),
            shares_seed: true,
            ..self
        }
    }

    /// Seeds a catalogue entry as its library's own call does, such as `srand`.
    #[must_use]
    pub fn with_library_seed(self, seed: &'a str) -> Self {
        Self {
            library_seed: Some(seed),
            ..self
        }
    }

    /// Sets the type that ax + c is computed in.
    #[must_use]
    pub fn with_arithmetic(self, arithmetic: Arithmetic) -> Self {
        Self {
            arithmetic: Some(arithmetic),
            ..self
        }
    }

    /// Reads the text as code in `language`. Without this, the text shows its language.
    #[must_use]
    pub fn with_language(self, language: Language) -> Self {
        Self {
            language: Some(language),
            ..self
        }
    }

    /// Chooses the generator at this line of the code, counted from 1.
    #[must_use]
    pub fn with_line(self, line: usize) -> Self {
        Self {
            line: Some(line),
            ..self
        }
    }

    /// Draws from one of the code's functions, such as `roll(6)`, without the state's argument; or
    /// with a call of a named generator's library, such as `nextInt(6) + 1` or `rand() % 100`.
    #[must_use]
    pub fn with_call(self, call: &'a str) -> Self {
        Self {
            call: Some(call),
            ..self
        }
    }

    /// Reads a name, an expression, a list of parameters, or code of any length.
    ///
    /// # Errors
    /// If it is none of them, or if the seed does not fit it.
    pub fn parse(self, text: &str, notes: &mut Notes) -> Result<Generator> {
        let whole = Excerpt::from(text).trim();
        let entry = catalogue::find(whole.text());
        let is_source = self.language.is_some() || self.line.is_some();
        if entry.is_none()
            && !is_source
            && let Some([Some(a), c, Some(m), seed]) = code::parameters(whole)?
        {
            let seed = self.seed.or(seed.map(Excerpt::text));
            return Setting { seed, ..self }.lcg(a.text(), c.map(Excerpt::text), m.text(), notes);
        } else if is_source && entry.is_some() {
            return Err(not_code());
        } else if is_source || entry.is_none() && code::is_code(whole.text()) {
            return self.code(text, notes);
        }
        let family = expression(
            entry.map_or(whole, |entry| entry.expression.into()),
            Beside {
                arithmetic: self.arithmetic,
                has_seed: self.seed.is_some(),
            },
            notes,
        )?;
        // `pcg32(seed=1)` is no longer the entry, but its caveat and its library still apply.
        let name = match whole.split_once("(") {
            Some((name, _)) if terms(whole)?.len() == 1 && builder(name.text()).is_none() => {
                name.text()
            }
            _ => whole.text(),
        };
        let generator = self.finish(
            family,
            Some(name).filter(|name| catalogue::find(name).is_some()),
            notes,
        )?;
        let generator = Generator {
            name: entry.map(|entry| entry.name),
            ..generator
        };
        let library = catalogue::find(name).map(|entry| entry.name);
        match (
            library,
            self.call.or_else(|| library_calls::own_call(library?)),
        ) {
            (_, None) => Ok(generator),
            (None, _) => Err(no_calls()),
            _ if self.arithmetic.is_some() => {
                Err(Error::invalid("a library's call has its own types")
                    .hint("leave out the option `arithmetic`"))
            }
            (Some(library), Some(call)) => library_calls::read(library, &generator, call, notes),
        }
    }

    /// Reads an LCG whose parameters stand apart, in flags or in the cells of a table.
    ///
    /// # Errors
    /// If one of them is not a number, or if m is under 2.
    pub fn lcg(self, a: &str, c: Option<&str>, m: &str, notes: &mut Notes) -> Result<Generator> {
        if self.language.is_some() {
            return Err(not_code());
        } else if self.call.is_some() {
            return Err(no_calls());
        }
        let m = modulus(m, notes).map_err(|error| error.about("m"))?;
        let mut read = |what, text: &str| integer(text, notes).map_err(|error| error.about(what));
        let written = [read("a", a)?, read("c", c.unwrap_or("0"))?];
        let family = written_lcg(written, m, self.arithmetic, notes);
        self.finish(family, None, notes)
    }

    fn code(self, text: &str, notes: &mut Notes) -> Result<Generator> {
        if self.library_seed.is_some() {
            return Err(no_library());
        }
        let seeds = |count: usize, notes: &mut Notes| {
            let Some(seed) = self.seed.map(Excerpt::from) else {
                return Ok(None);
            };
            let values =
                seed_values(seed, count == 1, notes).map_err(|error| error.of_option("seed"))?;
            Ok(Some(if self.shares_seed {
                vec![values[0].clone(); count]
            } else {
                values
            }))
        };
        let request = Request {
            language: self.language,
            line: self.line,
            call: self.call,
            arithmetic: self.arithmetic,
            ..Request::default()
        };
        code::read(text, request, &seeds, notes)
    }

    /// Seeds `family` and applies the type. `name` is the catalogue's, as it was typed.
    fn finish(
        self,
        mut family: Family,
        name: Option<&str>,
        notes: &mut Notes,
    ) -> Result<Generator> {
        let entry = name.and_then(catalogue::find);
        let mut provenance = Provenance {
            caveat: entry.and_then(|entry| entry.caveat()),
            is_part: entry.is_some_and(|entry| entry.is_part()),
            seeding: name.and_then(library::seeding),
            arithmetic: self.arithmetic,
            ..Provenance::default()
        };
        if let Some(seed) = self.seed {
            let copies = match &family {
                Family::Combination(sum) if self.shares_seed => sum.parts.len(),
                _ => 1,
            };
            reseed(
                &mut family,
                vec![seed; copies].join(", ").as_str().into(),
                notes,
            )
            .map_err(|error| error.about("seed"))?;
            notes.extend(
                provenance
                    .seeding
                    .and_then(|seeding| other_state(seeding, &family, seed)),
            );
        }
        if let Some(text) = self.library_seed {
            let about = |error: Error| error.about("library seed");
            let n = integer(text, notes).map_err(about)?;
            let name = name.ok_or_else(no_library)?;
            // A library knows the LCG, and not the type that the user computes it in.
            let mut seeded = match &family {
                Family::Coded(coded) => Family::Lcg(coded.ideal.clone()),
                other => other.clone(),
            };
            library::seed(name, &mut seeded, &n, notes).map_err(about)?;
            match (&family, seeded) {
                (Family::Coded(_), Family::Lcg(lcg)) => family.reseed(&[lcg.seed.into()], notes)?,
                (_, seeded) => family = seeded,
            }
            provenance.library_seed = Some(n);
        }
        let family = match (family, self.arithmetic) {
            (Family::Coded(coded), _) => provenance.settle(coded, notes)?,
            (Family::Lcg(lcg), Some(arithmetic)) => {
                provenance.settle(Coded::of(&lcg, arithmetic), notes)?
            }
            (family @ Family::Combination(_), _) | (family, None) => family,
            (family, Some(_)) => {
                let kind = Generator::new(family).kind();
                return Err(Error::not_applicable(format!(
                    "the arithmetic is the type of an LCG's ax + c, and {kind} has no such step"
                ))
                .hint("leave out the option `arithmetic`"));
            }
        };
        Ok(Generator {
            family,
            name: None,
            provenance,
        })
    }
}

fn not_code() -> Error {
    Error::invalid("only code has a language and lines")
        .hint("give the code, or leave out the option `language`")
}

fn no_calls() -> Error {
    Error::invalid("only code and libraries have functions to call")
        .hint("give the code or a name such as java, or leave out the option `call`")
}

fn no_library() -> Error {
    Error::invalid("only a name from the catalogue has a library")
        .about("library seed")
        .hint("give a name from `lcgscope list`, or the state with the option `seed`")
}

/// A note if the library would make another state of this raw seed.
fn other_state(seeding: Seeding, family: &Family, seed: &str) -> Option<String> {
    let n = integer(seed, &mut Notes::new()).ok()?;
    let (theirs, ours) = (
        seeding.seeded(family, &n).ok()?,
        Generator::new(family.clone()),
    );
    let first = |generator: &Generator| {
        let mut stream = Stream::new(generator);
        [(); 4].map(|()| stream.next_integer())
    };
    (first(&Generator::new(theirs)) != first(&ours)).then(|| {
        let n = abridged(n, 40);
        format!(
            "the seed is the raw state; {} starts elsewhere from the seed {n}, and the option `library_seed` set to {n} does the same",
            seeding.call
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_generator_reads_back_from_its_display() {
        let others = [
            "cmwc(a=5, b=10, r=2, seed=[1,2,3])",
            "awc(b=10, r=3, s=1, seed=7)",
            "MWC(A=6, B=10)",
            "mulfib(m=2^16)",
            "middle_square(digits=4, seed=2152)",
            "quadratic(m=16)",
            "gfsr(p=3, q=1, bits=2, seed=[1,2,3])",
            "-minstd + ansi-c(seed=5)",
            "mrg(a2=0, a1=-3, m=7, seed=4)",
            "frac(lcg(a=2, m=5) − lcg(a=3, c=1, m=7,))",
        ];
        for text in catalogue::entries().map(|entry| entry.name).chain(others) {
            let generator: Generator = text.parse().unwrap();
            assert_eq!(
                generator.to_string().parse::<Generator>().unwrap().family,
                generator.family,
                "{text}"
            );
        }
    }

    #[test]
    fn a_seed_goes_with_names_and_sums() {
        let seeded = |text, seed| {
            parse(text, Some(seed), &mut Notes::new()).map(|generator| generator.to_string())
        };
        assert_eq!(
            seeded("MinStd", "1,234,567").unwrap(),
            "lcg(a=16807, m=2^31-1, seed=1234567)"
        );
        assert!(
            seeded("ranecu", "123,456")
                .unwrap()
                .ends_with("seed=123) - lcg(a=40692, m=2^31-249, seed=456)")
        );
        assert!(
            seeded("mrg32k3a", "5,6")
                .unwrap()
                .ends_with("seed=[6, 6, 6])")
        );
        assert!(seeded("middle-square(digits=2)", "44").is_ok());
        for (text, seed) in [
            ("minstd", "1,2"),
            ("mt19937", "[1,2]"),
            ("ranecu", "1"),
            ("mt19937", "2^32"),
            ("rcarry", "1,2"),
        ] {
            assert!(seeded(text, seed).is_err(), "{text} {seed}");
        }
    }

    #[test]
    fn refusals_name_the_cause_and_the_place() {
        let refusals = [
            ("rndu", "did you mean randu", "rndu"),
            ("ansi-x", "ansi-c", "ansi-x"),
            ("lgc(a=1, m=2)", "lcg", "lgc"),
            (
                "lcg(a=2,147,483,647, m=2^32)",
                "comma always separates",
                "147",
            ),
            ("lcg(a=5)", "`m`", "lcg(a=5)"),
            (
                "lcg(a=5, m=16, k=2)",
                "it takes a, c, m, bits, arithmetic, remainder, seed",
                "k",
            ),
            ("lcg(a=5, A=3, m=16)", "twice", "A"),
            ("mrg(5, 3, 16)", "name=value", "5"),
            ("lcg(a=5, m=16", "never closed", "("),
            ("lcg(a=5, m=1)", "at least 2", "1"),
            ("lcg(a=5, m=10, bits=0..1)", "power of two", "0..1"),
            ("lcg(a=5, m=16, bits=1..4)", "0..3", "1..4"),
            ("mrg(a70000=1, m=2)", "limit", "70000"),
            ("mrg(a0=1, m=2)", "at least 1", "0"),
            (
                "minstd - mrg(a2=1, m=3)",
                "all LCGs or all MRGs",
                "mrg(a2=1, m=3)",
            ),
            ("minstd +", "missing", ""),
            ("swb(b=10, r=2, s=5)", "0 < s < r", "swb(b=10, r=2, s=5)"),
            ("lcg(a=5, m=16) x", "unexpected", "x"),
            ("middle-square(digits=4)", "seed", "middle-square(digits=4)"),
            ("", "missing", ""),
        ];
        for (text, cause, place) in refusals {
            let error = text.parse::<Generator>().unwrap_err();
            assert!(error.to_string().contains(cause), "{text}: {error}");
            assert_eq!(&text[error.span().unwrap()], place, "{text}");
        }
    }

    #[test]
    fn arbitrary_text_never_panics() {
        let pieces = [
            "lcg(", "mrg(", "frac(", "mwc(", "swb(", "gfsr(", "randu", "a=", "a2=", "b=", "r=",
            "s=", "m=", "p=", "q=", "seed=", "bits=", "(", ")", "[", "]", "{", "}", ",", ".", "..",
            " ", "-", "−", "+", "*", "^", "<<", "0", "1", "2", "123", "0x", "e", "_", "'", "²",
            "é", "\u{a0}", "\\", "$", "=",
        ];
        let mut random = fastrand::Rng::with_seed(2);
        let mut numbers = 0;
        for _ in 0..60_000 {
            let text: String = (0..random.usize(..9))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            let number = integer(text.as_str(), &mut Notes::new());
            numbers += usize::from(number.is_ok());
            let wrapped = [
                text.clone(),
                format!("lcg(a=5, m=16, {text})"),
                format!("mrg(a2=1, m=7, seed={text})"),
            ];
            for error in wrapped
                .iter()
                .filter_map(|text| text.parse::<Generator>().err())
                .chain(number.err())
            {
                let (source, span) = error.place().expect(&text);
                assert!(source.get(span.clone()).is_some(), "{text}");
            }
        }
        assert!(numbers > 100);
    }
}
