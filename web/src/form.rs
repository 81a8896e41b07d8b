//! The page's fields, and the reports on the generator that they describe.

use std::time::Duration;

use lcgscope::parse::{Options, Setting};
use lcgscope::report::{Format, Report, printable};
use lcgscope::{Analyzer, Error, Generator, Mention, Questions, Unrated};
use serde::Deserialize;
use serde_json::{Value, json};

/// The time for a sketch's numbers.
pub(crate) const SKETCH_TIME: Duration = Duration::from_millis(80);
/// The time for a sketch's pictures, in which even a slow phone should draw 64 bits.
const DRAWING_TIME: Duration = Duration::from_millis(300);

/// All but the generator may be empty.
#[derive(Deserialize)]
pub(crate) struct Form {
    generator: String,
    language: String,
    call: String,
    line: String,
    seed: String,
    arithmetic: String,
    timeout: String,
    factors: String,
}

impl Form {
    /// The name and the text of each option that is filled in.
    fn filled(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let fields = [
            ("language", &self.language),
            ("call", &self.call),
            ("line", &self.line),
            ("seed", &self.seed),
            ("arithmetic", &self.arithmetic),
            ("timeout", &self.timeout),
            ("factors", &self.factors),
        ];
        let trimmed = fields.into_iter().map(|(name, text)| (name, text.trim()));
        trimmed.filter(|(_, text)| !text.is_empty())
    }

    /// The generator, and the options that are left for the analyzer.
    fn read(&self) -> Result<(Generator, Options), Error> {
        let mut options = Options::from_iter(self.filled().chain([("text", &*self.generator)]));
        Ok((options.generator(Setting::default())?, options))
    }

    /// Puts a further question about the generator, with the form's timeout and factors.
    pub(crate) fn ask(
        &self,
        analyzer: Analyzer,
        question: impl FnOnce(Analyzer, &Generator) -> Result<Value, Error>,
    ) -> Result<Value, Error> {
        let (generator, mut options) = self.read()?;
        question(options.analyzer(analyzer)?, &generator)
    }

    /// The option that `error` blames, points into, or advises to leave out.
    pub(crate) fn culprit(&self, error: &Error) -> Option<&'static str> {
        let quoted = error.text().map(str::trim);
        let quoted = quoted.filter(|&text| text != self.generator.trim());
        let advice = error.advice().unwrap_or_default();
        let is_unwanted =
            |name: &str| advice.contains(&format!("leave out {}", Mention::Option(name)));
        let is_at_fault = |&(name, text): &(&str, &str)| match error.option() {
            Some(blamed) => blamed == name,
            None => quoted == Some(text) || is_unwanted(name),
        };
        self.filled().find(is_at_fault).map(|(name, _)| name)
    }

    pub(crate) fn sketch(&self, analyzer: Analyzer) -> Result<Value, Error> {
        let (generator, mut options) = self.read()?;
        // A sketch has its own time, but a bad timeout is refused here already.
        options.timeout()?;
        let analyzer = options.analyzer(analyzer.with_timeout(SKETCH_TIME))?;
        let analysis = analyzer.ask(&generator, &Questions::default().without_findings())?;
        let (unrated, open_questions) = (analysis.unrated, analysis.unfinished().len());
        let report = analyzer.with_timeout(DRAWING_TIME).illustrate(analysis);
        let has_pictures = report.unfinished().len() == open_questions;
        answer(&generator, &options, &report, unrated, has_pictures)
    }

    pub(crate) fn report(&self, analyzer: Analyzer, pictures: bool) -> Result<Value, Error> {
        let (generator, mut options) = self.read()?;
        let analyzer = options.analyzer(analyzer.with_steps(true))?;
        let analysis = analyzer.analyze(&generator)?;
        let unrated = analysis.unrated;
        let report: &dyn Report = match pictures {
            true => &analyzer.illustrate(analysis),
            false => &analysis,
        };
        answer(&generator, &options, report, unrated, pictures)
    }
}

fn answer(
    generator: &Generator,
    options: &Options,
    report: &dyn Report,
    unrated: Option<Unrated>,
    has_pictures: bool,
) -> Result<Value, Error> {
    Ok(json!({
        "generator": generator,
        "html": report.render(Format::Html)?,
        "notes": Vec::from_iter(options.notes.iter().map(|note| printable(note))),
        "unfinished": report.unfinished(),
        "hasPictures": has_pictures,
        "isUndecided": unrated == Some(Unrated::OutOfTime),
    }))
}
