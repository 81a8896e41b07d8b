//! The text that a new update may replace, which must hold nothing but the old one.

use crate::generator::Reading;
use crate::program::{Program, Span, Variable};

/// The words that may stand before a parenthesis in an update. Any other call may have effects of its own.
const HARMLESS: [&str; 22] = [
    "if",
    "mod",
    "modulo",
    "amod",
    "dmod",
    "fmod",
    "fmodf",
    "imul",
    "int",
    "long",
    "uint",
    "floor",
    "trunc",
    "real",
    "dble",
    "number",
    "bigint",
    "iand",
    "float",
    "wrapping_mul",
    "wrapping_add",
    "and",
];

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Where `part`, a slice of `text`, stands.
fn span_of(text: &str, part: &str) -> Span {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    Span::new(start..start + part.len())
}

pub(super) fn without_return(text: &str, span: Span) -> Span {
    let written = &text[span.range()];
    span_of(
        text,
        written
            .strip_prefix("return ")
            .unwrap_or(written)
            .trim_end_matches(';')
            .trim(),
    )
}

/// The text inside the parentheses, if one pair encloses all of `written`.
fn enclosed(written: &str) -> Option<&str> {
    let (inner, mut depth) = (written.strip_prefix('(')?.strip_suffix(')')?, 0);
    let stays_open = |letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth >= 0
    };
    inner.chars().all(stays_open).then(|| inner.trim())
}

/// The places of the `=` signs that assign.
fn assignments(written: &str) -> impl Iterator<Item = usize> {
    written.match_indices('=').map(|(at, _)| at).filter(|&at| {
        let (before, after) = (&written[..at], &written[at + 1..]);
        let compares = before.ends_with(['=', '!', '<', '>'])
            && !before.ends_with("<<")
            && !before.ends_with(">>");
        !compares && !after.starts_with('=')
    })
}

fn has_foreign_call(written: &str) -> bool {
    written.match_indices('(').any(|(at, _)| {
        let name = written[..at]
            .rsplit(|letter| !is_in_name(letter))
            .next()
            .unwrap_or_default()
            .to_lowercase();
        !name.is_empty()
            && !HARMLESS.contains(&&name[..])
            && crate::program::Kind::sized(&name).is_none()
    })
}

/// The text of the update of `variable`, and whether that is a value rather than whole statements.
pub(super) fn of_update(
    reading: &Reading,
    program: &Program,
    variable: &Variable,
) -> Option<(Span, bool)> {
    let (text, is_needed) = (&*reading.text, program.needed_by([variable.next]));
    let steps = program
        .steps
        .iter()
        .enumerate()
        .filter(|(index, step)| is_needed[*index] && !step.inputs.is_empty());
    let spans = Vec::from_iter(steps.map(|(_, step)| step.span));
    let whole = spans.iter().copied().reduce(Span::joined)?;
    text.get(whole.range())?;
    if spans.contains(&whole)
        && let Some(value) = value(&text[without_return(text, whole).range()], &variable.name)
    {
        return Some((span_of(text, value), true));
    }
    let range = whole.range();
    let start = text[..range.start]
        .rfind(['\n', '{', ';'])
        .map_or(0, |at| at + 1);
    let last = text[..range.end].trim_end_matches(';').len();
    let end = text[last..]
        .find(['\n', ';'])
        .map_or(text.len(), |more| last + more);
    let written = text.get(start..end)?.trim();
    let is_of_update = |statement: &str| {
        let own = span_of(text, statement);
        statement.trim().is_empty()
            || assignments(statement).count() == 1
                && !statement.contains("++")
                && !statement.contains("--")
                && spans
                    .iter()
                    .any(|span| span.start < own.end && own.start < span.end)
    };
    // A temporary goes with its statement, so no later text may use it.
    let is_spare = |at: usize| {
        let target = written[..at]
            .trim_end_matches(|letter| !is_in_name(letter))
            .rsplit(|letter| !is_in_name(letter))
            .next();
        target.is_some_and(|name| {
            variable.name.rsplit(|letter| !is_in_name(letter)).next() == Some(name)
                || text[end..]
                    .split(|letter| !is_in_name(letter))
                    .all(|word| !word.eq_ignore_ascii_case(name))
        })
    };
    let is_alone = written.split(['\n', ';']).all(is_of_update)
        && assignments(written).all(is_spare)
        && !has_foreign_call(written)
        && !written.contains(['{', '}'])
        && !written.contains("return");
    is_alone.then(|| (span_of(text, written), false))
}

/// The value that `written` is, or that it assigns to `name`.
fn value<'t>(written: &'t str, name: &str) -> Option<&'t str> {
    let inner = std::iter::successors(Some(written), |outer| enclosed(outer)).last()?;
    let assigned = inner
        .strip_prefix(name)
        .map(str::trim_start)
        .and_then(|rest| rest.strip_prefix(":=").or(rest.strip_prefix('=')));
    let value = assigned.map_or(written, str::trim_start);
    (assignments(value).next().is_none() && !value.contains(';')).then_some(value)
}
