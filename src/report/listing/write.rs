//! Streaming values out as lines, JSON or raw words.

use std::io::{self, Write};

use num_bigint::BigInt;
use rand_core::Rng;

use super::values::{Output, ValueForm, Values};
use crate::generator::Generator;
use crate::notation::joined;
use crate::report::json::{self, Value, object};
use crate::report::phrases::only_if;
use crate::stream::Stream;

const WORDS_PER_WRITE: u64 = 1 << 14;

pub(super) fn words(
    stream: &mut Stream,
    mut count: Option<u64>,
    form: ValueForm,
    output: &mut dyn Write,
) -> io::Result<()> {
    let most = WORDS_PER_WRITE.div_ceil(stream.effort());
    let mut bytes = vec![0; 4 * most as usize];
    while let words @ 1.. = count.map_or(most, |left| left.min(most)) {
        let piece = &mut bytes[..4 * words as usize];
        stream.fill_bytes(piece);
        if form == ValueForm::RawBe {
            for word in piece.as_chunks_mut().0 {
                *word = u32::from_le_bytes(*word).to_be_bytes();
            }
        }
        output.write_all(piece)?;
        count = count.map(|left| left - words);
    }
    Ok(())
}

/// Text or CSV: `count` lines, each with a value from every column.
pub(super) fn lines(
    columns: &mut [Values],
    seeds: Option<&[BigInt]>,
    count: u64,
    is_csv: bool,
    output: &mut Output,
) -> io::Result<()> {
    if is_csv {
        let header = seeds.map_or("value".to_owned(), |seeds| {
            joined(seeds.iter().map(|seed| format!("seed_{seed}")), ",")
        });
        output.write_all(format!("{header}\n").as_bytes())?;
    }
    let Some((last, others)) = columns.split_last_mut() else {
        return Ok(());
    };
    (0..count).try_for_each(|_| {
        for values in &mut *others {
            values.write_next(output)?;
            output.write_all(if is_csv { b"," } else { b"\t" })?;
        }
        last.write_next(output)?;
        output.write_all(b"\n")
    })
}

/// A document with a list of `count` values for each column.
pub(super) fn json(
    columns: &mut [Values],
    seeds: Option<&[BigInt]>,
    count: u64,
    generator: &Generator,
    output: &mut Output,
) -> io::Result<()> {
    let generator = json::generator(generator);
    let column =
        |seed: &BigInt| object! {"seed": seed.to_string(), "values": Value::List(Vec::new())};
    let (fields, indent) = match seeds {
        None => (
            object! {"generator": generator, "values": Value::List(Vec::new())},
            "\n  ",
        ),
        Some(seeds) => {
            let columns: Vec<_> = seeds.iter().map(column).collect();
            (
                object! {"generator": generator, "columns": columns},
                "\n      ",
            )
        }
    };
    // The last empty lists are those of the values, which stream into the places between the pieces.
    let frame = json::document(fields);
    let mut pieces: Vec<_> = frame.rsplitn(columns.len() + 1, "[]").collect();
    for values in columns {
        let quote = only_if(values.are_integers(), "\"");
        output.write_all(format!("{}[", pieces.pop().unwrap_or_default()).as_bytes())?;
        let before = format!(",{indent}  {quote}");
        for index in 0..count {
            output.write_all(&before.as_bytes()[usize::from(index == 0)..])?;
            values.write_next(output)?;
            output.write_all(quote.as_bytes())?;
        }
        output.write_all(format!("{indent}]").as_bytes())?;
    }
    output.write_all(pieces.concat().as_bytes())
}
