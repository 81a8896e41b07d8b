//! The commands that analyse a match, and that replay it.

use num_bigint::BigInt;

use crate::notation::joined;
use crate::report::title::argument;
use crate::theory::identify::{Form, Identification, Match};

/// Longer code is not repeated in a command.
const LONGEST_CODE: usize = 2000;

/// `text` as one word of a shell.
fn word(text: &str) -> String {
    match text
        .chars()
        .all(|mark| mark.is_ascii_alphanumeric() || "_-./:".contains(mark))
    {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

/// The generator, with its call if it has one.
fn subject(found: &Identification, one: &Match) -> String {
    let generator = &one.generator;
    let mut words = match (
        generator.library_call(),
        generator
            .reading()
            .filter(|_| generator.routine().is_some()),
    ) {
        (Some((name, _)), _) => name.to_owned(),
        (None, Some(reading)) => {
            let code = match &found.asked.source {
                Some(source) => format!("--source {}", word(source)),
                None if reading.text.len() > LONGEST_CODE => {
                    format!("--source FILE:{}", reading.line())
                }
                None => word(reading.text.trim()),
            };
            let language = reading
                .language
                .map(|language| format!(" --language {language}"));
            let arithmetic = generator
                .provenance
                .arithmetic
                .map(|arithmetic| format!(" --arithmetic {arithmetic}"));
            code + &language.unwrap_or_default() + &arithmetic.unwrap_or_default()
        }
        (None, None) => argument(generator),
    };
    words.extend(
        one.call
            .as_ref()
            .map(|call| format!(" --call {}", word(call))),
    );
    words
}

/// The flag for `state`, or nothing if that is empty.
fn seed(state: &[BigInt]) -> Option<String> {
    (!state.is_empty()).then(|| format!(" --seed {}", joined(state, ",")))
}

fn library_seed(one: &Match) -> Option<String> {
    one.library_seed
        .as_ref()
        .map(|seed| format!(" --library-seed {seed}"))
}

pub(super) fn analysis(found: &Identification, one: &Match) -> String {
    let seed = library_seed(one)
        .filter(|_| one.call.is_some())
        .or(seed(&one.seed))
        .or(library_seed(one));
    format!(
        "lcgscope analyze {}{}",
        subject(found, one),
        seed.unwrap_or_default()
    )
}

impl Identification {
    /// A `generate` command whose first values are the given ones, and then the next ones of `one`.
    /// `None` if no seed is known to begin that run.
    pub fn replay(&self, one: &Match) -> Option<String> {
        let seed = library_seed(one).or(seed(&one.origin))?;
        let returns = one
            .generator
            .routine()
            .is_some_and(|routine| routine.output.is_some());
        let is_called_by_user = self.asked.call.is_some()
            || self.asked.generator.as_ref().is_some_and(|own| {
                own.routine().is_some() && own.library_call() == one.generator.library_call()
            });
        let form = match &self.form {
            Form::Remainder(n) if is_called_by_user || one.call.is_none() => {
                format!(" --remainder {n}")
            }
            _ if returns || one.call.is_some() => String::new(),
            Form::Scaled(n) => format!(" --scaled {n}"),
            Form::Plain => " --as int".to_owned(),
            Form::Signed => " --as signed".to_owned(),
            Form::Fraction(_) | Form::Remainder(_) => String::new(),
        };
        let (subject, count) = (subject(self, one), self.asked.values.len() + one.next.len());
        Some(format!(
            "lcgscope generate {subject}{seed}{form} -n {count}"
        ))
    }
}
