//! A family with its parameters, a catalogue name, or a sum of those.

use super::call::{Call, MISSING_SIGN};
use super::families::{self, Builder, FAMILIES};
use super::number::integer;
use super::{Excerpt, catalogue, nearest, values};
use crate::error::{Error, Result};
use crate::generator::{Arithmetic, Family, Form, Nonlinear, NonlinearForm, Notes, Part};
use crate::limits::MAX_PARTS;
use crate::notation::{joined, quoted};

/// What is said of an expression outside its text.
#[derive(Clone, Copy, Default)]
pub(super) struct Beside {
    pub(super) arithmetic: Option<Arithmetic>,
    pub(super) has_seed: bool,
}

/// The values of a seed. If it `is_single`, commas in it can only group digits.
pub(super) fn seed_values(
    seed: Excerpt,
    is_single: bool,
    notes: &mut Notes,
) -> Result<Vec<num_bigint::BigInt>> {
    let values = match is_single.then(|| integer(seed, notes)) {
        Some(Ok(value)) => vec![value],
        _ => values::integers(seed, notes)?,
    };
    if is_single && values.len() > 1 {
        return Err(seed.error("this generator takes one seed, not a list"));
    }
    Ok(values)
}

pub(super) fn reseed(family: &mut Family, seed: Excerpt, notes: &mut Notes) -> Result<()> {
    let values = seed_values(seed, family.has_single_seed(), notes)?;
    family
        .reseed(&values, notes)
        .map_err(|error| seed.blame(error))
}

pub(super) fn expression(text: Excerpt, beside: Beside, notes: &mut Notes) -> Result<Family> {
    let family = match &terms(text)?[..] {
        [
            Part {
                is_subtracted: false,
                generator: call,
            },
        ] if call.is_named("frac") => {
            let inside = call.inside.unwrap_or(call.whole.after(call.whole.len()));
            sum(&terms(inside)?, Form::Fraction, beside.arithmetic, notes)
        }
        [
            Part {
                is_subtracted: false,
                generator: call,
            },
        ] => single(call, beside, notes).map(|family| match &family {
            Family::Mrg(mrg) => mrg.as_lcg().map_or(family, Family::Lcg),
            _ => family,
        }),
        [_] => Err(Error::invalid(
            "a sign belongs between the parts of a combination",
        )),
        terms => sum(terms, Form::Integer, beside.arithmetic, notes),
    };
    family.map_err(|error| text.blame(error))
}

/// The signed terms of a sum.
pub(super) fn terms(text: Excerpt<'_>) -> Result<Vec<Part<Call<'_>>>> {
    let mut terms = Vec::new();
    let mut pieces = text
        .split_outside_brackets(&['+', '-', '−', '–'])?
        .into_iter()
        .peekable();
    pieces.next_if(|(_, first)| first.is_empty() && !text.is_empty());
    while let Some((sign, mut term)) = pieces.next() {
        // A hyphen after a bare word, with no space around it, is part of a name.
        while !term.text().contains('(')
            && let Some((_, more)) =
                pieces.next_if(|(sign, more)| *sign == Some('-') && term.is_one_byte_before(*more))
        {
            term = term.through(more);
        }
        if term.is_empty() {
            return Err(term
                .error("a generator is missing")
                .hint("give a name such as minstd, or lcg(a=16807, m=2^31-1)"));
        }
        terms.push(Part {
            is_subtracted: sign.is_some_and(|sign| sign != '+'),
            generator: Call::parse(term)?,
        });
    }
    if terms.len() > MAX_PARTS {
        return Err(text.blame(Error::limit("the number of parts", MAX_PARTS)));
    }
    Ok(terms)
}

fn sum(
    terms: &[Part<Call>],
    form: Form,
    arithmetic: Option<Arithmetic>,
    notes: &mut Notes,
) -> Result<Family> {
    let beside = Beside {
        arithmetic,
        has_seed: false,
    };
    let mut parts = Vec::new();
    for term in terms {
        let call = &term.generator;
        let part = match single(call, beside, notes)? {
            Family::Coded(coded) => coded.settled(notes)?,
            part => part,
        };
        if let Some(coded) = part.coded() {
            let message = format!(
                "this part overflows {}, so the sum is not the combination that it was meant to be",
                coded.arithmetic
            );
            let hint = format!("analyze the part alone: '{coded}'");
            return Err(call.whole.error(message).hint(hint));
        }
        parts.push(term.with(part));
        // An error points at the first part that does not fit.
        Family::sum(form, &parts).map_err(|error| call.whole.blame(error))?;
    }
    Family::sum(form, &parts)
}

pub(super) fn builder(name: &str) -> Option<Builder> {
    let name = name.replace('_', "-");
    let found = FAMILIES
        .iter()
        .find(|(family, _)| family.eq_ignore_ascii_case(&name));
    found.map(|(_, build)| *build)
}

/// One family with its parameters, or a catalogue name with at most a seed.
fn single(call: &Call, beside: Beside, notes: &mut Notes) -> Result<Family> {
    let name = call.name.text().replace('_', "-");

    let (mut family, mut given) = match (builder(&name), catalogue::find(&name)) {
        (Some(build), _) => {
            let mut given = call.parameters()?;
            let family = match call.is_named("lcg") {
                true => families::lcg(&mut given, beside.arithmetic, notes),
                false => build(&mut given, notes),
            };
            (family.map_err(|error| call.whole.blame(error))?, given)
        }
        (None, Some(entry)) => (
            expression(entry.expression.into(), beside, notes)?,
            call.parameters()?,
        ),
        (None, None) => return Err(unknown(call)),
    };
    let needs_seed = matches!(
        family,
        Family::Nonlinear(Nonlinear {
            form: NonlinearForm::MiddleSquare { .. },
            ..
        })
    );
    let seed = if needs_seed && !beside.has_seed {
        Some(given.required("seed")?)
    } else {
        given.optional("seed")
    };
    given.finish()?;
    if let Some(seed) = seed {
        reseed(&mut family, seed, notes)?;
    }
    Ok(family)
}

fn unknown(call: &Call) -> Error {
    let name = call.name.text();
    let families = FAMILIES.iter().map(|(family, _)| *family).chain(["frac"]);
    let similar = match call.inside {
        Some(_) => nearest(name, families),
        None => nearest(name, catalogue::entries().flat_map(|entry| entry.names())),
    };
    let is_list = name
        .split([' ', ',', ';'])
        .filter(|word| word.parse::<f64>().is_ok())
        .count()
        > 1;
    let is_known = |word| builder(word).is_some() || catalogue::find(word).is_some();
    let hint = if is_list {
        "these look like outputs; `lcgscope identify` finds the generator that gives them"
            .to_owned()
    } else if name.split_whitespace().all(is_known) && !name.is_empty() {
        MISSING_SIGN.to_owned()
    } else if name.contains('=') || name.starts_with(|first: char| first.is_ascii_digit()) {
        "write an LCG as 'x = (A * x + C) % M', or as 'lcg(a=A, c=C, m=M)'".to_owned()
    } else if similar.is_empty() {
        "`lcgscope list` shows the names, and `lcgscope help analyze` the expressions".to_owned()
    } else {
        let mark = if call.inside.is_some() { "`" } else { "" };
        let similar = similar.iter().map(|name| format!("{mark}{name}{mark}"));
        format!("did you mean {}?", joined(similar, " or "))
    };
    call.name
        .error(format!("unknown generator {}", quoted(name)))
        .hint(hint)
}
