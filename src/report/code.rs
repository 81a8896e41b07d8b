//! The report of `code`: the opening comment, and the code below it.

use std::io::{self, Write};

use super::document::{Block, Document};
use super::json::{self, Value, object, serialized_by};
use super::numbers::{real, short};
use super::render::Format;
use super::reportable::{Report, write_document};
use super::title::{argument, title};
use super::{phrases, verdict};
use crate::generator::Generator;
use crate::notation::joined;
use crate::program::Language;
use crate::stream::Stream;
use crate::theory::analysis::Analysis;
use crate::theory::verdict::Verdict;
use crate::writer::walk::Walk;

/// The columns of a comment's text.
const WIDTH: usize = 92;
const FIRST_VALUES: usize = 5;
const TERMS: &str = "Written by lcgscope. Use it freely: it needs no licence and no credit.";

/// Source code for a generator, or for a walk over N values. As text, it is only the code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Code {
    /// The language of `text`.
    pub language: Language,
    /// The generator that the code computes, with its first state. A walk mixes this one's values.
    pub generator: Generator,
    /// The code, with its opening comment.
    pub text: String,
    /// What its user should be told at once, such as that the generator fails.
    pub warnings: Vec<String>,
}

/// The lines of an opening comment, without their marks.
#[derive(Default)]
struct Comment(Vec<String>);

impl Comment {
    fn prose(&mut self, text: &str) {
        let options = textwrap::Options::new(WIDTH)
            .break_words(false)
            .word_splitter(textwrap::WordSplitter::NoHyphenation);
        self.0
            .extend(textwrap::wrap(text, options).into_iter().map(Into::into));
    }

    /// A command is never wrapped, so that it can be pasted.
    fn command(&mut self, arguments: &str) {
        self.0.push(format!("  lcgscope {arguments}"));
    }

    fn gap(&mut self) {
        self.0.push(String::new());
    }

    fn scores(&mut self, label: &str, analysis: &Analysis) {
        let dimensions = analysis
            .rated
            .as_ref()
            .map_or(&[][..], |rated| &rated.dimensions);
        if let Some((first, last)) = dimensions.first().zip(dimensions.last()) {
            let scores = joined(dimensions.iter().map(|row| real(row.score, 3)), " ");
            let (first, last) = (first.t, last.t);
            self.prose(&format!(
                "{label} in dimensions {first} to {last}, out of 1: {scores}"
            ));
        }
    }

    fn above(mut self, body: &str, language: Language) -> String {
        self.prose(TERMS);
        let mark = if language == Language::Python {
            "#"
        } else {
            "//"
        };
        let line = |text: &String| format!("{mark} {text}").trim_end().to_owned() + "\n";
        String::from_iter(self.0.iter().map(line)) + body
    }
}

impl Code {
    /// `is_chosen`: lcgscope chose the generator. `body` starts with a blank line.
    pub(crate) fn of_generator(
        generator: &Generator,
        analysis: Option<&Analysis>,
        is_chosen: bool,
        (language, body): (Language, &str),
    ) -> Self {
        let (mut comment, mut warnings) = (Comment::default(), Vec::new());
        comment.prose(&title(generator));
        if is_chosen {
            comment.prose("The multiplier is the best known for this modulus, by its lowest score up to dimension 8.");
        }
        generator.caveat().inspect(|caveat| comment.prose(caveat));
        warnings.extend(generator.caveat().map(str::to_owned));
        comment.gap();
        match analysis {
            Some(analysis) => {
                let remark = verdict::remark(generator, analysis);
                comment.prose(&format!("{}: {}", remark.label, remark.text));
                comment.scores("Spectral scores", analysis);
                if analysis.verdict == Some(Verdict::Fail) {
                    warnings.push(format!(
                        "the verdict on this generator is FAIL. {}",
                        remark.text
                    ));
                }
                warnings.extend(phrases::unfinished(&analysis.obstacles()));
            }
            None => {
                comment.prose("UNKNOWN: It is too large for its period or its lattice to be found.")
            }
        }
        let mut stream = Stream::new(generator);
        let first = joined((0..FIRST_VALUES).map(|_| stream.next_integer()), ", ");
        comment.prose(&format!("First values: {first}"));
        comment.prose("To check:");
        if analysis.is_some() {
            comment.command(&format!("analyze {}", argument(generator)));
        }
        comment.command(&format!("generate {} --as int", argument(generator)));
        comment.gap();
        comment.prose(&advice(generator, analysis));
        Self {
            language,
            generator: generator.clone(),
            text: comment.above(body, language),
            warnings,
        }
    }

    pub(crate) fn of_walk(
        walk: &Walk,
        analysis: &Analysis,
        (language, body): (Language, &str),
    ) -> Self {
        let (mut comment, generator) = (Comment::default(), &analysis.generator);
        let (count, last) = (short(&walk.count), short(&(&walk.count - 1u32)));
        comment.prose(&format!(
            "Visits each of 0 to {last} exactly once, and then starts again: its period is {count}."
        ));
        comment.gap();
        let gaps = match walk.count == walk.lcg.m {
            true => String::new(),
            false => format!(", and values past {last} are passed over"),
        };
        comment.prose(&format!(
            "{generator} takes every state once. A bijection mixes each state into a value{gaps}."
        ));
        comment.scores("The LCG's scores", analysis);
        let shown = usize::try_from(&walk.count).map_or(FIRST_VALUES, |all| all.min(FIRST_VALUES));
        comment.prose(&format!(
            "First values: {}",
            joined(walk.values().take(shown), ", ")
        ));
        comment.prose("To check the LCG:");
        comment.command(&format!(
            "analyze {} --require every-value",
            argument(generator)
        ));
        comment.gap();
        comment.prose(&format!(
            "The order looks shuffled, but it is one of at most {}, and it is no secret. \
             For a fair shuffle use Fisher and Yates's, and for IDs that must not be guessed, a cipher.",
            short(&walk.lcg.m)
        ));
        Self {
            language,
            generator: generator.clone(),
            text: comment.above(body, language),
            warnings: Vec::new(),
        }
    }

    fn json(&self) -> Value {
        object! {
            "generator": json::generator(&self.generator),
            "code": object! {
                "language": self.language.to_string(),
                "expression": self.generator.to_string(),
                "text": self.text.clone(),
                "warnings": json::exact_list(&self.warnings),
            },
        }
    }
}

/// When another kind of generator would serve better.
fn advice(generator: &Generator, analysis: Option<&Analysis>) -> String {
    let period = analysis.and_then(|analysis| analysis.period.as_ref()?.length.as_ref());
    let size = match period.map(|period| period.bits()) {
        Some(..=50) => {
            "A program can use up this period, so keep it for games and tests; for a simulation take a longer one, such as that of mrg32k3a. "
        }
        Some(..=65) => {
            "For a large simulation, or many parallel streams, take a longer period, such as that of mrg32k3a. "
        }
        _ => "",
    };
    let has_weak_bits =
        (generator.structure().own_state()).is_some_and(|(m, _)| m.count_ones() == 1);
    let bits = phrases::only_if(
        has_weak_bits,
        "Its low bits are the weakest, so do not take a remainder of a value. ",
    );
    format!("{size}{bits}It is easy to predict: for secrets, use the operating system's generator.")
}

impl Report for Code {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Text | Format::Terminal => out.write_all(self.text.as_bytes()),
            Format::Json => out.write_all(json::document(self.json()).as_bytes()),
            Format::Markdown | Format::Html => {
                let mut document = Document::new(title(&self.generator));
                document.push(Block::Preformatted(self.text.clone()));
                write_document(&document, format, out)
            }
            _ => Err(format.refusal()),
        }
    }

    /// The code is whole even if its comment calls the period unknown.
    fn unfinished(&self) -> Vec<String> {
        Vec::new()
    }
}

serialized_by!(Code, Code::json);
