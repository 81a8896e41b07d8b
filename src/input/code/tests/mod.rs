mod faults;
mod functions;
mod limits;
mod lines;
mod periods;

use crate::error::Result;
use crate::input::generator::Setting;
use crate::{Generator, Language, Stream};

fn read(language: &str, text: &str) -> Result<Generator> {
    let language = language.parse::<Language>().into_iter();
    language
        .fold(Setting::default(), Setting::with_language)
        .parse(text, &mut Vec::new())
}

/// The first values that the code returns, with blanks between them.
fn returned(generator: &Generator, count: usize) -> String {
    let calls = Stream::new(generator)
        .returned()
        .expect("the output is followed");
    Vec::from_iter(calls.take(count).map(|value| value.to_string())).join(" ")
}
