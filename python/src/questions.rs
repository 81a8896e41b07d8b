//! Each question's keywords, and the library's call that answers it.

use std::path::PathBuf;

use lcgscope::empirical::{Battery, Sample};
use lcgscope::parse::{self, Notes, Options};
use lcgscope::report::{Catalogue, Format, Report};
use lcgscope::{Analyzer, Error, Generator, Jump, Observations, Questions};

use crate::errors::Result;

type AnyReport = Box<dyn Report + Send + Sync>;
/// The report for a format that has pictures of its own.
type Redraw = Box<dyn Fn(&Analyzer, Format) -> Result<Option<AnyReport>> + Send + Sync>;
/// A question whose keywords have been read.
type Job = Box<dyn FnOnce(&Analyzer) -> Result<Found> + Send>;

pub(crate) struct Found {
    pub(crate) report: AnyReport,
    pub(crate) redraw: Option<Redraw>,
    pub(crate) notes: Notes,
}

impl Found {
    fn new(report: impl Report + Send + Sync + 'static) -> Self {
        Self {
            report: Box::new(report),
            redraw: None,
            notes: Notes::new(),
        }
    }

    fn of_tests(battery: Battery) -> Self {
        Self {
            notes: battery.warnings(),
            ..Self::new(battery)
        }
    }
}

/// A job whose answer is one report in every format.
fn plain<R: Report + Send + Sync + 'static>(
    answer: impl FnOnce(&Analyzer) -> Result<R> + Send + 'static,
) -> Result<Job> {
    Ok(Box::new(|analyzer| answer(analyzer).map(Found::new)))
}

pub(crate) fn read(
    question: &str,
    generators: Vec<Generator>,
    sample: &[u8],
    paths: Vec<PathBuf>,
    options: &mut Options,
) -> Result<Job> {
    let first = generators.first().cloned();
    let generator = first.ok_or_else(|| Error::invalid("a generator is missing"));
    match question {
        "analyze" => analysis(generator?, options.questions(None)?),
        "period" | "root" | "spectral" | "correlation" => {
            analysis(generator?, options.questions(Some(question.parse()?))?)
        }
        "primitive_roots" => {
            let modulus = options.required("modulus", parse::modulus)?;
            plain(|analyzer| analyzer.primitive_roots(modulus))
        }
        "multipliers" => {
            let modulus = options.required("modulus", parse::modulus)?;
            let increment = options.required("increment", parse::integer)?;
            plain(|analyzer| analyzer.multipliers(modulus, increment))
        }
        "worked_table" => {
            let count = |text: &str, notes: &mut _| parse::bounded(text, 0..=u64::MAX, notes);
            let (generator, count) = (generator?, options.required("count", count)?);
            plain(move |analyzer| analyzer.worked_table(&generator, count))
        }
        "jump" => jump(generator?, options),
        "code" => {
            let (generator, options) = (generator.ok(), options.code()?);
            Ok(Box::new(move |analyzer| {
                let code = analyzer.code(generator.as_ref(), &options)?;
                Ok(Found {
                    notes: code.warnings.clone(),
                    ..Found::new(code)
                })
            }))
        }
        "distance" => {
            let generator = generator?;
            let state = |text: &str, notes: &mut _| parse::state(&generator, text, notes);
            let (start, end) = (
                options.required("start", state)?,
                options.required("end", state)?,
            );
            plain(move |analyzer| analyzer.distance(&generator, start, end))
        }
        "identify" => {
            let values = options.required("values", parse::observations)?;
            let asked = options.observations(
                generator
                    .into_iter()
                    .fold(values, Observations::with_generator),
            )?;
            plain(move |analyzer| analyzer.identify(&asked))
        }
        "compare" => {
            let (questions, order) = generator.and(options.comparison())?;
            plain(move |analyzer| analyzer.compare(&generators, &questions, order))
        }
        "plot" => plot(generator?, options),
        "test" => {
            let (generator, tests) = (generator?, options.tests()?);
            Ok(Box::new(move |analyzer| {
                analyzer.test(&generator, &tests).map(Found::of_tests)
            }))
        }
        "test_sample" => {
            let doubles = sample.as_chunks().0.iter().copied().map(f64::from_ne_bytes);
            let sample = Sample::from_values("the sample", doubles.collect())?;
            let tests = options.tests()?;
            Ok(Box::new(move |analyzer| {
                analyzer.test_sample(sample, &tests).map(Found::of_tests)
            }))
        }
        "scan" => plain(move |analyzer| analyzer.scan(paths)),
        "search" => search(options),
        "search_modulus" => {
            let (conditions, count) = options.moduli()?;
            plain(move |analyzer| Ok(analyzer.search_moduli(conditions, count)))
        }
        "best" => {
            let (modulus, kind) = options.best()?;
            plain(move |analyzer| analyzer.best(modulus, kind))
        }
        "catalogue" => plain(|_| Ok(Catalogue)),
        _ => Err(Error::invalid(format!("there is no question `{question}`"))),
    }
}

fn analysis(generator: Generator, questions: Questions) -> Result<Job> {
    Ok(Box::new(move |analyzer| {
        let analysis = analyzer.ask(&generator, &questions)?;
        let mut found = Found::new(analysis.clone());
        found.redraw = Some(Box::new(move |analyzer, format| {
            let illustrated = || Box::new(analyzer.illustrate(analysis.clone())) as AnyReport;
            Ok((format == Format::Html).then(illustrated))
        }));
        Ok(found)
    }))
}

fn jump(generator: Generator, options: &mut Options) -> Result<Job> {
    let count = |text: &str, notes: &mut _| parse::bounded(text, 1..=Jump::MAX_STREAMS, notes);
    let Some(count) = options.read("streams", count)? else {
        let steps = options.required("steps", parse::integer)?;
        return plain(move |analyzer| analyzer.jump(&generator, steps));
    };
    let steps = options.read("steps", parse::integer)?;
    Ok(Box::new(move |analyzer| {
        let jump = analyzer.streams(&generator, count, steps)?;
        Ok(Found {
            notes: jump.warnings(),
            ..Found::new(jump)
        })
    }))
}

fn plot(generator: Generator, options: &mut Options) -> Result<Job> {
    let (query, views) = options.pictures()?;
    let has_captions = options.read("captions", |text, _| Ok(text != "False"))?;
    let draw = move |analyzer: &Analyzer, format| {
        let pictures = analyzer.plot_with(&generator, &query, &views, format)?;
        Ok::<_, Error>(match has_captions {
            Some(false) => pictures.without_captions(),
            _ => pictures,
        })
    };
    Ok(Box::new(|analyzer| {
        let mut found = Found::new(draw(analyzer, Format::Svg)?);
        found.redraw = Some(Box::new(move |analyzer, format| match format {
            Format::Text | Format::Html => Ok(Some(Box::new(draw(analyzer, format)?))),
            _ => Ok(None),
        }));
        Ok(found)
    }))
}

fn search(options: &mut Options) -> Result<Job> {
    let question = options.search()?;
    Ok(Box::new(|analyzer| {
        let tally = analyzer.search(question)?;
        let note = format!(
            "only the best {} of the {} found are listed, which is the limit; raise `min_score`",
            tally.best().len(),
            tally.found()
        );
        let note = tally.is_truncated().then_some(note);
        Ok(Found {
            notes: Notes::from_iter(analyzer.search_warning(&tally).into_iter().chain(note)),
            ..Found::new(tally)
        })
    }))
}
