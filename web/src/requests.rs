//! What the page may ask of the library. `page/engine.js` has the same types.

use std::ops::Range;
use std::time::Duration;

use lcgscope::parse::{self, Notes, Options, Setting, TextFile};
use lcgscope::report::{Format, Report, printable};
use lcgscope::{
    Activity, Analyzer, BigInt, Error, Language, Lcg, Mention, Questions, Unrated, catalogue,
};
use serde::Deserialize;
use serde_json::{Value, json};

/// The time for a sketch's numbers.
const SKETCH_TIME: Duration = Duration::from_millis(80);
/// The time for a sketch's pictures, in which even a slow phone should draw 64 bits.
const DRAWING_TIME: Duration = Duration::from_millis(300);
/// How many values a slider passes over, each way, to keep the period maximal.
const MOST_SKIPPED: i32 = 128;

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
pub(crate) enum Request {
    Names,
    Languages,
    /// A dropped file, with a character for each of its bytes.
    Source {
        name: String,
        bytes: String,
    },
    /// The report without its findings, as far as a moment allows.
    Sketch(Form),
    Report {
        #[serde(flatten)]
        form: Form,
        pictures: bool,
        steps: bool,
    },
    Snap(Slide),
}

/// The page's fields. All but the generator may be empty.
#[derive(Deserialize)]
pub(crate) struct Form {
    generator: String,
    language: String,
    call: String,
    line: String,
    arithmetic: String,
    timeout: String,
    factors: String,
}

/// An LCG whose a or c has just moved.
#[derive(Deserialize)]
pub(crate) struct Slide {
    a: String,
    c: String,
    m: String,
    moved: Moved,
    /// 1 or -1 for an arrow key, and 0 for a drag.
    direction: i32,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Moved {
    A,
    C,
}

impl Request {
    pub(crate) fn answer(self, progress: fn(Activity)) -> Value {
        let analyzer = Analyzer::new().with_threads(1).with_progress(progress);
        let answer = match self {
            Self::Names => Ok(catalogue::entries().map(|entry| entry.name).collect()),
            Self::Languages => Ok(Language::all().map(|each| each.to_string()).collect()),
            Self::Source { name, bytes } => source(&name, &bytes),
            Self::Sketch(form) => form.report(analyzer, true, true),
            Self::Report {
                form,
                pictures,
                steps,
            } => form.report(analyzer.with_steps(steps), false, pictures),
            Self::Snap(slide) => Ok(slide.snapped(analyzer).map(|n| n.to_string()).into()),
        };
        answer.unwrap_or_else(refusal)
    }
}

impl Form {
    fn report(&self, analyzer: Analyzer, is_sketch: bool, pictures: bool) -> Result<Value, Error> {
        let fields = [
            ("language", &self.language),
            ("call", &self.call),
            ("line", &self.line),
            ("arithmetic", &self.arithmetic),
            ("timeout", &self.timeout),
            ("factors", &self.factors),
        ];
        let filled = fields
            .into_iter()
            .filter(|(_, text)| !text.trim().is_empty());
        let mut options = Options::from_iter(filled.chain([("text", &self.generator)]));
        let generator = options.generator(Setting::default())?;
        let (analyzer, questions) = if is_sketch {
            // A sketch has its own time, but a bad timeout is refused here already.
            options.timeout()?;
            (
                analyzer.with_timeout(SKETCH_TIME),
                Questions::default().without_findings(),
            )
        } else {
            (analyzer, Questions::default())
        };
        let analyzer = options.analyzer(analyzer)?;

        let analysis = analyzer.ask(&generator, &questions)?;
        let is_undecided = analysis.unrated == Some(Unrated::OutOfTime);
        let open_questions = analysis.unfinished().len();
        let report: Box<dyn Report> = match pictures {
            true if is_sketch => Box::new(analyzer.with_timeout(DRAWING_TIME).illustrate(analysis)),
            true => Box::new(analyzer.illustrate(analysis)),
            false => Box::new(analysis),
        };
        let unfinished = report.unfinished();
        let has_pictures = pictures && (!is_sketch || unfinished.len() == open_questions);
        Ok(json!({
            "generator": generator,
            "html": report.render(Format::Html)?,
            "notes": Vec::from_iter(options.notes.iter().map(|note| printable(note))),
            "unfinished": unfinished,
            "hasPictures": has_pictures,
            "isUndecided": is_undecided,
        }))
    }
}

impl Slide {
    /// The first value of the moved parameter, from where it is, at which the period is maximal.
    fn snapped(&self, analyzer: Analyzer) -> Option<BigInt> {
        let [a, c, m] =
            [&self.a, &self.c, &self.m].map(|text| parse::integer(text, &mut Notes::new()).ok());
        let (a, c, m) = (a?, c?, m?);
        let start = match self.moved {
            Moved::A => &a,
            Moved::C => &c,
        };
        let step = if self.direction < 0 { -1 } else { 1 };
        let onward = (0..MOST_SKIPPED).map(|distance| start + distance * step);
        // Only a drag may turn back, and not to a = 1, which is often the only value there is.
        let back = (1..MOST_SKIPPED).map(|distance| start - distance);
        let back = back.filter(|value| self.direction == 0 && value.bits() > 1);
        // With c = 0 the maximum is a shorter one.
        let values = (onward.chain(back)).filter(|value| {
            (&BigInt::ZERO..&m).contains(&value) && (value.bits() > 0 || value == start)
        });
        let analyzer = analyzer.with_timeout(SKETCH_TIME);
        for value in values {
            let [a, c] = match self.moved {
                Moved::A => [&value, &c],
                Moved::C => [&a, &value],
            };
            let lcg = Lcg::new(a.clone(), c.clone(), m.clone()).ok()?;
            if analyzer.period(&lcg.into()).ok()?.is_maximal? {
                return Some(value);
            }
        }
        None
    }
}

/// A file's text, and the language of its extension.
fn source(name: &str, bytes: &str) -> Result<Value, Error> {
    let bytes = Vec::from_iter(bytes.chars().map(|byte| byte as u8));
    Ok(json!({
        "text": parse::source(TextFile::new(name, &bytes[..]))?,
        "language": Language::of_file(name).map(|language| language.to_string()),
    }))
}

/// The line of `text` on which `span` starts, cut in three around it.
fn place(text: &str, span: Range<usize>) -> Value {
    let first = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
    let last = (text[span.start..].find('\n')).map_or(text.len(), |at| span.start + at);
    let (start, end) = (span.start, span.end.min(last));
    let pieces = [
        text[first..start].trim_start(),
        &text[start..end],
        &text[end..last],
    ];
    json!({
        "pieces": pieces.map(printable),
        "line": text.trim().contains('\n').then(|| text[..start].matches('\n').count() + 1),
        // As a browser counts.
        "selection": ([start, end].map(|at| text[..at].encode_utf16().count())),
    })
}

fn refusal(error: Error) -> Value {
    let error = error.spelled(|mention| match mention {
        Mention::Subject(field) => field.to_owned(),
        _ => mention.to_string(),
    });
    // The command takes the line with the file's name, and the page has a field for it.
    let own = |advice: &str| {
        advice.replace(
            "as in the option `source` set to FILE:LINE",
            "with the option `line`",
        )
    };
    json!({
        "refusal": printable(error.message()),
        "place": error.text().zip(error.span()).map(|(text, span)| place(text, span)),
        "advice": error.advice().map(|advice| printable(&own(advice))),
    })
}
