//! The libraries' own calls, such as `nextInt(6)` and `rand() % 100`, for the option `call`.
//!
//! Each call is spelt out in its library's language, below the user's arithmetic, and the reader of
//! code reads the whole. `scripts/compare_libraries.py` checks the values against the libraries.

mod definition;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::sync::Arc;

use num_bigint::BigInt;

use super::code::{self, Request};
use super::{Excerpt, catalogue, nearest, values};
use crate::error::{Error, Result};
use crate::generator::{Access, Generator, Notes, Provenance, Reading};
use crate::limits::MAX_CALL_BYTES;
use crate::notation::{joined, quoted};
use crate::program::Language;
use definition::Definition;

/// The catalogue entries whose call is C's `rand()`.
pub(super) const C_LIBRARIES: [&str; 8] = [
    "glibc",
    "msvc",
    "musl",
    "newlib",
    "borland",
    "c-standard",
    "ansi-c",
    "glibc-type0",
];

/// The calls of the catalogue entry `name`, as its manual writes them.
pub(crate) fn calls(name: &str) -> &'static [&'static str] {
    match name {
        "java" => &[
            "nextInt()",
            "nextInt(N)",
            "nextLong()",
            "nextDouble()",
            "nextFloat()",
            "nextBoolean()",
        ],
        "dotnet" => &["Next()", "Next(N)", "Next(A, B)", "NextDouble()"],
        "drand48" => &["drand48()", "lrand48()", "mrand48()"],
        "rand_r" => &["rand_r()"],
        _ if C_LIBRARIES.contains(&name) => &["rand()"],
        _ => &[],
    }
}

/// The call that `name` stands for by itself, because its state's own values are never seen.
pub(super) fn own_call(name: &str) -> Option<&'static str> {
    (name == "rand_r").then_some("rand_r()")
}

fn function_of(call: &str) -> &str {
    call.split('(').next().unwrap_or(call)
}

/// Each word of `text` that a bracket follows.
fn called(text: Excerpt<'_>) -> impl Iterator<Item = Excerpt<'_>> {
    text.text().match_indices('(').filter_map(move |(at, _)| {
        let before = text.text()[..at].trim_end();
        let start = before.trim_end_matches(is_in_name).len();
        (start < before.len()).then(|| text.slice(start..before.len()))
    })
}

fn is_in_name(mark: char) -> bool {
    mark.is_alphanumeric() || mark == '_'
}

/// The error for a `text` in which no library's function is called.
#[cfg(feature = "report")]
pub(crate) fn no_library(text: &str) -> Error {
    let mut all = Vec::from_iter(catalogue::entries().flat_map(|entry| calls(entry.name)));
    all.sort_unstable();
    all.dedup();
    Error::invalid(format!("no library has the call {}", quoted(text)))
        .of_option("call")
        .hint(format!(
            "give your own code with the option `source`, or use one of {}",
            joined(all, ", ")
        ))
}

/// The catalogue entries that have a function which `text` calls.
pub(crate) fn libraries(text: &str) -> Vec<&'static str> {
    let has = |name: &&str| {
        called(text.into()).any(|word| {
            calls(name)
                .iter()
                .any(|call| function_of(call) == word.text())
        })
    };
    catalogue::entries()
        .map(|entry| entry.name)
        .filter(has)
        .collect()
}

/// The one use of a library's function within the user's arithmetic.
struct Use<'a> {
    function: &'a str,
    arguments: Vec<Excerpt<'a>>,
    /// The user's text with blanks for those arguments and for an object before the function.
    bare: String,
}

impl<'a> Use<'a> {
    fn find(name: &str, text: Excerpt<'a>) -> Result<Self> {
        text.split_outside_brackets(&[])?;
        if let Some(at) = text.text().find([';', '{', '\n', '\r', '#']) {
            return Err(text
                .slice(at..at + 1)
                .error("the call must be one expression, on one line"));
        }
        let is_own = |word: &Excerpt| {
            calls(name)
                .iter()
                .any(|call| function_of(call) == word.text())
        };
        let mut uses = called(text).filter(is_own);
        let function = uses.next().ok_or_else(|| unknown_call(name, text))?;
        if let Some(second) = uses.next() {
            return Err(second
                .error("the library is called twice, and only one call a value is followed")
                .hint("give one call, with any arithmetic around it"));
        }
        let (whole, named) = (text.text(), function.span());
        let opening = named.end + whole[named.end..].find('(').unwrap_or_default();
        let mut depth = 0;
        let length = whole[opening..].find(|mark| {
            depth += i32::from(mark == '(') - i32::from(mark == ')');
            depth == 0
        });
        let inside = opening + 1..opening + length.unwrap_or_default();
        let holder = whole[..named.start]
            .strip_suffix("::")
            .or(whole[..named.start].strip_suffix('.'))
            .map_or(named.start, |before| {
                before
                    .trim_end_matches(|mark| is_in_name(mark) || mark == '.')
                    .len()
            });
        let mut bare = whole.to_owned();
        for blank in [holder..named.start, inside.clone()] {
            bare.replace_range(blank.clone(), &" ".repeat(blank.len()));
        }
        Ok(Self {
            function: function.text(),
            arguments: text.slice(inside).items()?,
            bare,
        })
    }

    fn argument(&self, index: usize, allowed: RangeInclusive<i32>) -> Result<i64> {
        let text = self.arguments[index];
        if text.text().contains('^') {
            return Err(text
                .error("in the library's language ^ is an xor, and no power")
                .hint("write the number out, or as a shift such as 1 << 10"));
        }
        let value = values::bounded(text, allowed, &mut Notes::new());
        value
            .map(i64::from)
            .map_err(|error| error.about(&format!("the bound of {}", self.function)))
    }
}

/// The error for a `text` that uses none of the calls of `name`.
fn unknown_call(name: &str, text: Excerpt) -> Error {
    let own = calls(name);
    if own.is_empty() {
        let having = catalogue::entries().filter(|entry| !calls(entry.name).is_empty());
        return Error::invalid(format!("no library call of {name} is known")).hint(format!(
            "the names with calls are {}",
            joined(having.map(|entry| entry.name), ", ")
        ));
    }
    let word = called(text).last().unwrap_or(text);
    let similar = nearest(word.text(), own.iter().map(|call| function_of(call)));
    let advice = match (&libraries(text.text())[..], similar.first()) {
        ([other, ..], _) => format!("that is a call of {other}; "),
        (_, Some(similar)) => format!("did you mean {similar}()? "),
        _ => String::new(),
    };
    word.error(format!("{name} has no call {}", quoted(word.text())))
        .hint(format!("{advice}{name} has {}", joined(own, ", ")))
}

/// `generator`, which is the catalogue entry `name` with its seed, as the call `text` draws from it.
pub(crate) fn read(
    name: &'static str,
    generator: &Generator,
    text: &str,
    notes: &mut Notes,
) -> Result<Generator> {
    read_call(name, generator, text.trim(), notes).map_err(|error| error.of_option("call"))
}

fn read_call(
    name: &'static str,
    generator: &Generator,
    text: &str,
    notes: &mut Notes,
) -> Result<Generator> {
    if text.len() > MAX_CALL_BYTES {
        return Err(Error::limit("the length of the call", "4,096 bytes"));
    }
    let used = Use::find(name, text.into())?;
    let Definition {
        language,
        base,
        result,
        body,
        redraw,
    } = Definition::of(generator, &used)?.ok_or_else(|| {
        let count = crate::notation::counted(used.arguments.len(), "argument");
        Error::invalid(format!("{name} has no {} with {count}", used.function))
            .hint(format!("it has {}", joined(calls(name), ", ")))
    })?;
    let (opening, inferred) = match language {
        Language::Cpp => ("", "auto"),
        _ => ("class Library {", "static var"),
    };
    let before = format!(
        "{opening}\n{base}\nstatic {result} {}() {{ {body} }}\n{inferred} drawn() {{ return ",
        used.function
    );
    let spelt = |call: &str| {
        format!(
            "{before}{call}\n; }}{}",
            if opening.is_empty() { "" } else { "}" }
        )
    };
    let structure = generator.structure();
    let of_lcgs = structure.lcgs().into_iter().map(|lcg| &lcg.seed);
    let of_mrgs = structure.mrgs().into_iter().flat_map(|mrg| &mrg.seed);
    let seed = Vec::from_iter(of_lcgs.chain(of_mrgs).cloned().map(BigInt::from));
    let request = Request {
        language: Some(language),
        call: Some("drawn()"),
        ..Request::default()
    };
    let unread = |cause: &str| {
        Excerpt::from(text)
            .error(format!("the value of this call {cause}"))
            .hint(format!(
                "write it in {}, with numbers for any variables",
                language.title()
            ))
    };
    let read = code::read(
        &spelt(&used.bare),
        request,
        &|_, _| Ok(Some(seed.clone())),
        notes,
    )
    .map_err(|_| unread("cannot be followed"))?;
    let (Some(reading), Some(routine)) = (read.reading(), read.routine()) else {
        return Err(unread("cannot be followed"));
    };
    if let Some(cause) = &reading.unfollowed {
        return Err(unread(&format!("depends on {cause}")));
    } else if routine.output.is_none() || routine.model.is_none() {
        return Err(unread("cannot be followed"));
    } else if matches!(name, "msvc" | "borland") && !reading.others.is_empty() {
        return Err(unread("depends on the size of `long`").hint("write int32_t or int64_t"));
    }
    let routine = Arc::new(routine.as_ref().clone().with_redraw(redraw));
    let reading = Reading {
        text: spelt(text).into(),
        access: Access::Function(text.to_owned()),
        call: Some(text.to_owned()),
        output: Some(text.to_owned()),
        others: Vec::new(),
        routine: Some(routine.clone()),
        as_read: routine.clone(),
        ..reading.clone()
    };
    // A recurrence keeps the catalogue's form, with its window.
    let is_lcg = structure.own_lcg().is_some();
    Ok(Generator {
        family: if is_lcg {
            routine.family()
        } else {
            generator.family.clone()
        },
        name: generator.name,
        provenance: Provenance {
            code: Some(reading.into()),
            library: Some(name),
            ..generator.provenance.clone()
        },
    })
}
