//! What the page may ask of the library. `page/engine.js` has the same types.

use lcgscope::parse::{self, TextFile};
use lcgscope::{Activity, Analyzer, CodeOptions, Error, Language, catalogue};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::extras::{Order, lists};
use crate::form::Form;
use crate::refusal::refusal;
use crate::slide::Slide;

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
pub(crate) enum Request {
    /// What the page's lists offer.
    Choices,
    /// A dropped file, with a character for each of its bytes.
    Source {
        name: String,
        bytes: String,
    },
    /// The report without its findings and steps, as far as a moment allows.
    Sketch(Form),
    Report {
        #[serde(flatten)]
        form: Form,
        pictures: bool,
    },
    Lists(Form),
    Code {
        #[serde(flatten)]
        form: Form,
        #[serde(flatten)]
        order: Order,
    },
    Snap(Slide),
}

impl Request {
    pub(crate) fn answer(&self, progress: fn(Activity)) -> Value {
        let analyzer = Analyzer::new().with_threads(1).with_progress(progress);
        let (answer, form) = match self {
            Self::Choices => (Ok(choices()), None),
            Self::Source { name, bytes } => (source(name, bytes), None),
            Self::Sketch(form) => (form.sketch(analyzer), Some(form)),
            Self::Report { form, pictures } => (form.report(analyzer, *pictures), Some(form)),
            Self::Lists(form) => (form.ask(analyzer, lists), None),
            Self::Code { form, order } => {
                let code = |analyzer, generator: &_| order.code(analyzer, generator);
                (form.ask(analyzer, code), None)
            }
            Self::Snap(slide) => (Ok(json!(slide.landing(analyzer))), None),
        };
        answer.unwrap_or_else(|error| refusal(&error, form.and_then(|form| form.culprit(&error))))
    }
}

fn choices() -> Value {
    json!({
        "names": Vec::from_iter(catalogue::entries().map(|entry| entry.name)),
        "aliases": Vec::from_iter(catalogue::entries().flat_map(|entry| entry.aliases())),
        "languages": Vec::from_iter(Language::all().map(|language| language.to_string())),
        "targets": Vec::from_iter(CodeOptions::LANGUAGES.iter().map(Language::to_string)),
    })
}

/// A file's text, and the language of its extension.
fn source(name: &str, bytes: &str) -> Result<Value, Error> {
    let bytes = Vec::from_iter(bytes.chars().map(|byte| byte as u8));
    Ok(json!({
        "text": parse::source(TextFile::new(name, &bytes[..]))?,
        "language": Language::of_file(name).map(|language| language.to_string()),
    }))
}
