//! Reads one line of a file for a scan, which has no user to say that a generator stands there.

use super::lexer::{self, Sort};
use super::outline::Outline;
use super::parser;
use super::preprocessor::preprocess;
use super::read::Reader;
use super::refusal::Likeness;
use super::rules::Rules;
use super::search::Request;
use crate::error::Error;
use crate::generator::{Access, Generator, Notes, Recurrence};
use crate::program::{Language, Number, Op, Program, Span};

/// A line to be read.
pub(crate) struct Place<'a> {
    /// Whole lines of definitions to read before `text`. No line's number counts them.
    pub(crate) prelude: &'a str,
    pub(crate) text: &'a str,
    pub(crate) language: Language,
    pub(crate) line: usize,
    /// How many nodes may be evaluated.
    pub(crate) fuel: u32,
    /// Whether only a pass of a loop counts as a call.
    pub(crate) is_of_loops: bool,
}

/// What the reader sees at a line, before it is taken for a generator.
pub(crate) struct Shape<'a> {
    pub(crate) parts: &'a [Recurrence],
    /// The line of each part's first multiplication.
    pub(crate) lines: Vec<usize>,
    /// Whether it is a function that keeps no state, and only might be given its own result.
    pub(crate) is_pure: bool,
    pub(crate) access: &'a Access,
    pub(crate) function: Option<&'a str>,
}

pub(crate) enum Seen {
    Generator {
        generator: Box<Generator>,
        lines: Vec<usize>,
        function: Option<String>,
    },
    /// A hash, a generator that is not linear, or a recurrence that was not wanted.
    Other,
    /// Nothing that the reader could follow, for this reason.
    Refused(Error),
}

/// Whether `language` has C's macros and headers.
pub(crate) fn has_headers(language: Language) -> bool {
    Rules::of(language).has_preprocessor
}

fn line_start(text: &str, line: usize) -> usize {
    let earlier = text.split_inclusive('\n').take(line.saturating_sub(1));
    earlier.map(str::len).sum()
}

/// Whether an operator of a product stands on `line`, outside comments and strings.
pub(crate) fn is_live(text: &str, language: Language, line: usize) -> bool {
    let rules = Rules::of(language);
    let lower = rules.ignores_case().then(|| text.to_ascii_lowercase());
    let start = line_start(text, line);
    let end = text[start..]
        .find('\n')
        .map_or(text.len(), |length| start + length);
    lexer::tokens(lower.as_deref().unwrap_or(text), &rules)
        .iter()
        .any(|token| {
            (start..end).contains(&(token.start as usize))
                && token.sort != Sort::Quoted
                && ["*", "<<", "mul"]
                    .iter()
                    .any(|sign| token.text.contains(sign))
        })
}

/// The name of the innermost named function around the byte `at`.
fn function_at(text: &str, rules: &Rules, at: u32) -> Option<String> {
    let lower = rules.ignores_case().then(|| text.to_ascii_lowercase());
    let code = lower.as_deref().unwrap_or(text);
    let mut tokens = lexer::tokens(code, rules);
    if rules.has_preprocessor {
        tokens = preprocess(&tokens, rules, None).tokens;
    }
    let nodes = parser::file(&tokens, rules).ok()?;
    let outline = Outline::new(code, &nodes, rules);
    let functions = outline.definitions.iter().map(|found| found.function);
    let around = functions.filter(|function| {
        !function.name.is_empty() && (function.span.start..function.span.end).contains(&at)
    });
    let name = around
        .min_by_key(|function| function.span.end - function.span.start)?
        .name;
    // The name is a slice of `code`, whose offsets are those of the user's own spelling.
    let start = name.as_ptr().addr().wrapping_sub(code.as_ptr().addr());
    let spelt = text
        .get(start..start.saturating_add(name.len()))
        .unwrap_or(name);
    Some(
        if spelt == "operator" {
            "operator()"
        } else {
            spelt
        }
        .to_owned(),
    )
}

/// The first product by the multiplier of an LCG. Schrage's method may multiply its quotient before that.
fn product(program: &Program, part: &Recurrence) -> Option<Span> {
    let is_multiplier = |&input: &usize| {
        program.steps[input]
            .constant()
            .and_then(Number::whole)
            .is_some_and(|value| value == *part.a())
    };
    let mut steps = program.update().map(|(_, step)| step);
    let found = steps.find(|step| {
        part.is_lcg() && step.op == Op::Multiply && step.inputs.iter().any(is_multiplier)
    });
    found.map(|step| step.span)
}

/// The generator at the place, as `analyze` reads it there, if its shape `is_wanted`.
pub(crate) fn survey(place: &Place, is_wanted: &dyn Fn(&Shape) -> bool) -> Seen {
    let (text, language) = (&format!("{}{}", place.prelude, place.text), place.language);
    let shift = place.prelude.matches('\n').count();
    let request = Request {
        language: Some(language),
        line: Some(place.line + shift),
        fuel: Some(place.fuel),
        is_of_loops: place.is_of_loops,
        ..Request::default()
    };
    let (reader, rules) = (
        Reader {
            text,
            request,
            seeds: &|_, _| Ok(None),
        },
        Rules::of(language),
    );
    let mut chosen = match reader.with_types(rules) {
        Ok(chosen) => chosen,
        Err(refusal) if refusal.likeness == Likeness::OtherKind => return Seen::Other,
        Err(refusal) => return Seen::Refused(refusal.error),
    };
    let (found, updates) = (&chosen.found, &chosen.found.linear.updates);
    let function = updates
        .iter()
        .min()
        .and_then(|first| function_at(text, &rules, first.start));
    let shape = Shape {
        parts: &found.linear.spelled,
        lines: (found.linear.spelled.iter().zip(updates))
            .map(|(part, first)| {
                product(&found.linear.traced.program, part)
                    .filter(|_| updates.len() == 1)
                    .unwrap_or(*first)
                    .line(text)
                    .saturating_sub(shift)
            })
            .collect(),
        is_pure: matches!(found.function, Some((_, true))),
        access: &found.access,
        function: function.as_deref(),
    };
    if shape.lines.contains(&0) || !is_wanted(&shape) {
        return Seen::Other;
    }
    let lines = shape.lines;
    // A finding names this span's line, which must be counted without the prelude.
    if let Some((_, span)) = &mut chosen.found.caveats.changeable {
        let start = line_start(text, span.line(text).saturating_sub(shift));
        *span = Span::new(start..start);
    }
    match reader.generator(chosen, Vec::new(), &mut Notes::new()) {
        Ok(generator) => Seen::Generator {
            generator: generator.into(),
            lines,
            function,
        },
        Err(error) => Seen::Refused(error),
    }
}
