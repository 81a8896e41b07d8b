//! The options of the questions about a generator or its values.

use std::ops::RangeInclusive;

use super::{Options, WithSome};
use crate::empirical::Tests;
use crate::error::{Error, Result};
use crate::input::values;
use crate::lattice::{MAX_DIMENSION, Side};
use crate::notation::{joined, quoted};
use crate::parse::{self, Choice, Distribution, Notes, TextFile};
use crate::report::{Order, Picture, ValueForm};
use crate::theory::identify::{KEPT, Observations};
use crate::theory::merit::Scoring;
use crate::theory::questions::{Questions, Section};
use crate::theory::spectral::Query;
use crate::writer::{CodeOptions, no_such_count, no_such_language};

/// JSON gives a lag as a number, which many readers hold in a double.
const MAX_LAG: u64 = 1 << 53;

/// One seed, or a list in which `LO..HI` stands for all from LO to HI.
fn seed_ranges(text: &str, notes: &mut Notes) -> Result<Vec<RangeInclusive<i128>>> {
    let allowed = i128::from(i64::MIN)..=u64::MAX.into();
    let items = match parse::integer(text, &mut Notes::new()) {
        Ok(_) => vec![text.into()],
        Err(_) => values::list(text)?,
    };
    let range = |item| match values::ends(item) {
        Some(_) => values::range(item, allowed.clone(), notes),
        None => values::bounded(item, allowed.clone(), notes).map(|seed| seed..=seed),
    };
    items.into_iter().map(range).collect()
}

impl Options {
    /// Reads what to ask of a generator: the `lone` section, or else those in `only`, which are all
    /// by default.
    ///
    /// The findings take `seeds`, the period `cycles`, and the correlation `lags`. The spectral test takes
    /// `dims`, `method`, `lag`, `indices`, `rank`, `projections`, `lattice`, `norm` and `bound`.
    pub fn questions(&mut self, lone: Option<Section>) -> Result<Questions, Error> {
        let sections = lone.map_or_else(|| self.choices("only"), |lone| Ok(vec![lone]))?;
        let mut questions = match &sections[..] {
            [] => Questions::default(),
            sections => Questions::new(sections),
        };
        if matches!(lone, None | Some(Section::Period)) && self.switch("cycles")? {
            questions = questions.with_cycles();
        }
        if matches!(lone, None | Some(Section::Spectral)) {
            questions = questions.with_spectral(self.spectral()?);
        }
        if matches!(lone, None | Some(Section::Correlation)) {
            questions = questions.with_some(self.range("lags", 1..=MAX_LAG)?, Questions::with_lags);
        }
        if lone.is_none() {
            questions =
                questions.with_some(self.read("seeds", parse::integers)?, Questions::with_seeds);
        }
        Ok(questions)
    }

    /// Reads the arguments of [`Analyzer::compare`](crate::Analyzer::compare): `dims`, `rank`,
    /// `projections`, `lattice`, `norm` and `bound`.
    pub fn comparison(&mut self) -> Result<(Questions, Order), Error> {
        let query = self
            .scored()?
            .with_some(self.dims()?, Query::with_dimensions);
        let is_by_score = query.scoring.side == Side::Primal || query.projections.is_some();
        let usual = if is_by_score { Order::Min } else { Order::Nu };
        let order = self.choice("rank")?.unwrap_or(usual);
        Ok((Questions::default().with_spectral(query), order))
    }

    /// Reads the arguments of [`Analyzer::plot_with`](crate::Analyzer::plot_with): `view`,
    /// `projections`, `lattice`, `norm` and `bound`.
    pub fn pictures(&mut self) -> Result<(Query, Vec<Picture>), Error> {
        Ok((self.scored()?, self.choices("view")?))
    }

    /// Reads what [`Analyzer::code`](crate::Analyzer::code) writes: `language`, `word`, `permute`,
    /// `demo` and `seed`. Here `language` is the one to write, so read a generator from other options.
    pub fn code(&mut self) -> Result<CodeOptions, Error> {
        let language = self.read("language", |text, _| {
            text.parse().map_err(|_| no_such_language(&quoted(text)))
        })?;
        let choices = || format!("choose one of {}", joined(CodeOptions::LANGUAGES, ", "));
        let language = language.ok_or_else(|| super::missing("language").hint(choices()))?;
        let count = self.read("permute", |text, notes| {
            let count = parse::integer(text, notes)?;
            count.to_biguint().ok_or_else(|| no_such_count(&count))
        })?;
        Ok(CodeOptions::new(language)
            .with_demo(self.switch("demo")?)
            .with_some(count, CodeOptions::with_permutation)
            .with_some(self.bounded("word", 0..=u32::MAX)?, CodeOptions::with_word)
            .with_some(self.read("seed", parse::integer)?, CodeOptions::with_seed))
    }

    /// Reads which empirical tests to run: `only` and `repeat`.
    pub fn tests(&mut self) -> Result<Tests, Error> {
        let repeats = self.bounded("repeat", 1..=Tests::MAX_REPEATS)?;
        let tests = Tests::default().with_some(repeats, Tests::repeated);
        Ok((self.take("only").iter()).fold(tests, |tests, calls| tests.only(calls)))
    }

    /// Adds what is known of the source of `values`: `a`, `c`, `m`, `signed`, `scaled`,
    /// `remainder`, `call`, and the seeds to try as `library_seed`. `top` is how many matches to
    /// list, and `source` names the generator's file in the report's commands.
    pub fn observations(&mut self, values: Observations) -> Result<Observations, Error> {
        self.at_most_one(&["signed", "scaled", "remainder"])?;
        let is_signed = self.switch("signed")?;
        let [a, c, m, scaled, remainder] =
            ["a", "c", "m", "scaled", "remainder"].map(|name| self.read(name, parse::integer));
        let mut asked = if is_signed { values.signed() } else { values }
            .with_some(self.take("call").pop().as_deref(), Observations::with_call)
            .with_some(
                self.read("library_seed", seed_ranges)?,
                Observations::with_library_seeds,
            )
            .with_some(a?, Observations::with_multiplier)
            .with_some(c?, Observations::with_increment)
            .with_some(m?, Observations::with_modulus)
            .with_some(scaled?, Observations::scaled)
            .with_some(remainder?, Observations::remainder)
            .with_some(self.bounded("top", 1..=KEPT)?, Observations::with_listed);
        asked.source = self.take("source").pop();
        if asked.generator.is_some()
            && (asked.a.is_some() || asked.c.is_some() || asked.m.is_some())
        {
            return Err(Error::invalid(
                "give the option `generator` or some of a, c and m, not both",
            ));
        }
        Ok(asked)
    }

    /// Reads what a stream gives: values in one of the `forms`, or else variates of a distribution.
    /// The options are `form` and `distribution`, whose files are opened by `open`.
    pub fn values<'a>(
        &mut self,
        forms: &[ValueForm],
        open: impl Fn(&str) -> Result<TextFile<'a>, Error>,
    ) -> Result<(ValueForm, Option<Distribution>), Error> {
        let form = self.read("form", |text, _| ValueForm::among(text, forms))?;
        let form = form.unwrap_or_default();
        let distribution = self.read("distribution", |text, notes| {
            parse::distribution(text, &open, notes)
        })?;
        if distribution.is_some() && form != ValueForm::Uniform {
            let cause = "the option `distribution` makes its own numbers, so it cannot go with the option `form`";
            return Err(Error::invalid(cause).hint("give one of them, not both"));
        }
        Ok((form, distribution))
    }

    fn spectral(&mut self) -> Result<Query> {
        self.at_most_one(&["lag", "indices"])?;
        let figures = [Order::Min, Order::Harmonic, Order::Geometric];
        let rank = self.read("rank", |text, _| Order::among(text, &figures))?;
        let query = Query {
            method: self.choice("method")?.unwrap_or_default(),
            shows_geometric: rank == Some(Order::Geometric),
            ..self.scored()?
        };
        let query = query
            .with_some(self.read("lag", parse::natural)?, Query::with_lag)
            .with_some(self.read("indices", parse::naturals)?, Query::with_indices)
            .with_some(self.dims()?, Query::with_dimensions);
        query.check().map(|()| query)
    }

    /// A query that says only which lattices are scored, and how.
    pub(super) fn scored(&mut self) -> Result<Query> {
        // A limit that large is refused when the query is checked.
        let limit = |n| usize::try_from(n).unwrap_or(usize::MAX);
        let limits = self.read("projections", parse::naturals)?;
        Ok(Query {
            projections: limits.map(|limits| limits.into_iter().map(limit).collect()),
            scoring: Scoring {
                side: self.choice("lattice")?.unwrap_or_default(),
                norm: self.choice("norm")?.unwrap_or_default(),
                bound: self.choice("bound")?.unwrap_or_default(),
            },
            ..Query::default()
        })
    }

    pub(super) fn dims(&mut self) -> Result<Option<RangeInclusive<usize>>> {
        self.range("dims", 2..=MAX_DIMENSION)
    }
}
