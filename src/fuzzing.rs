//! The parsers as the targets in `fuzz/` call them. Each must return, and what it accepts must
//! read back the same.

use crate::error::Error;
use crate::generator::{Generator, Notes, Recurrence};
use crate::input::generator::Setting;
use crate::input::number::integer;
use crate::input::table::{Defaults, Lines, Table};
use crate::program::{Language, check};
use crate::search::stored;
use crate::stream::Stream;

fn check_place(error: &Error) {
    assert!(
        error
            .place()
            .is_none_or(|(source, span)| source.get(span.clone()).is_some())
    );
}

/// The parser of integer expressions.
pub fn number(text: &str) {
    match integer(text, &mut Notes::new()) {
        Ok(value) => assert_eq!(
            integer(value.to_string().as_str(), &mut Notes::new()),
            Ok(value)
        ),
        Err(error) => check_place(&error),
    }
}

/// The parser of generator names and expressions.
pub fn generator(text: &str) {
    match text.parse::<Generator>() {
        Ok(found) if found.routine().is_some() => {}
        Ok(found) => assert_eq!(
            found
                .to_string()
                .parse::<Generator>()
                .map(|again| again.family),
            Ok(found.family)
        ),
        Err(error) => check_place(&error),
    }
}

/// The reader of code, and the interpreter. The first byte chooses the language, or none. What is
/// accepted must run, and must follow its generator if it is said to.
pub fn code(bytes: &[u8]) {
    check::check(&check::program(bytes));
    let Some((&choice, text)) = bytes.split_first() else {
        return;
    };
    let language = Language::all().nth(usize::from(choice % 32));
    let setting = language
        .into_iter()
        .fold(Setting::default(), Setting::with_language);
    let generator = match setting.parse(&String::from_utf8_lossy(text), &mut Notes::new()) {
        Ok(generator) => generator,
        Err(error) => return check_place(&error),
    };
    let Some(routine) = generator.routine() else {
        return;
    };
    Stream::new(&generator).next_integer();
    let Some(model) = &routine.model else { return };
    let mut calls = routine.calls();
    for call in 0..300 {
        let before = calls.state();
        calls.advance();
        let follows =
            |part: &Recurrence| part.step(&part.residues(&before)) == part.residues(&calls.state());
        assert!(call < model.lead || !model.is_proved || model.parts.iter().all(follows));
    }
}

/// The reader of tables. Inputs of odd length get a default modulus.
pub fn table(bytes: &[u8]) {
    let defaults = Defaults {
        modulus: (bytes.len() % 2 == 1).then(|| "2^32".to_owned()),
        ..Defaults::default()
    };
    if let Ok(table) = Lines::new(bytes, None)
        .and_then(|lines| Table::new(lines, defaults, &[], &mut Notes::new()))
    {
        let lines: Vec<_> = table.flatten().map(|row| row.line).collect();
        assert!(lines.is_sorted_by(|a, b| a < b));
    }
}

/// The readers of search checkpoints and of shards.
pub fn checkpoint(bytes: &[u8]) {
    for tally in [stored::parse_checkpoint(bytes), stored::parse_shard(bytes)]
        .into_iter()
        .flatten()
    {
        let mut saved = Vec::new();
        assert!(stored::write_checkpoint(&tally, &mut saved).is_ok());
        assert!(stored::parse_checkpoint(&saved).is_ok());
    }
}
