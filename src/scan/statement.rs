//! The bounds of a statement and the flow of its values, guessed from bytes without a parser.

use std::borrow::Cow;
use std::ops::Range;

use super::words::{is_word, line_at, variables, word_end, word_start};

/// How far a statement reaches on either side of its product.
const REACH: usize = 300;
/// How far a value is followed through temporaries.
const TRAIL: usize = 700;

/// Whether the statement goes on past the line ending at `at`.
fn is_continued(text: &[u8], at: usize) -> bool {
    let before = text[at.saturating_sub(REACH)..at].trim_ascii_end();
    let after = text[at..text.len().min(at + REACH)].trim_ascii_start();
    let is_open = match before {
        [.., b'*', b'/'] | [.., b'+', b'+'] | [.., b'-', b'-'] => false,
        [.., b'=', b'>'] => true,
        [.., last] => b"=+-*%&(\\".contains(last),
        [] => false,
    };
    is_open
        || matches!(
            after,
            [b'+' | b'%' | b'&', b' ', ..] | [b'.', b'a'..=b'z', ..] | [b')', ..]
        )
}

/// Whether the brace at `at` is one of `${x}` or `uint64_t{x}`.
fn hugs_word(text: &[u8], at: usize) -> bool {
    let open = match text[at] {
        b'}' => word_start(text, at).saturating_sub(1),
        _ => at,
    };
    text[open] == b'{'
        && text.get(word_end(text, open + 1)) == Some(&b'}')
        && text[..open]
            .last()
            .is_some_and(|&byte| byte == b'$' || is_word(byte))
}

fn ends_statement(text: &[u8], at: usize) -> bool {
    match text[at] {
        b';' => true,
        b'{' | b'}' => !hugs_word(text, at),
        b'\n' => !is_continued(text, at),
        b'/' => {
            matches!(text.get(at + 1), Some(b'*'))
                || text[at..].starts_with(b"// ") && text[..at].ends_with(b"  ")
        }
        _ => false,
    }
}

/// The statement that holds the byte `at`, without its `;`.
pub(super) fn around(text: &[u8], at: usize) -> Range<usize> {
    let (first, last) = (at.saturating_sub(REACH), text.len().min(at + REACH));
    // A product may open a line.
    let opening = first + text[first..at].trim_ascii_end().len();
    let start = (first..opening)
        .rfind(|&at| ends_statement(text, at))
        .map_or(first, |end| end + 1);
    let end = (at..last)
        .find(|&at| ends_statement(text, at))
        .unwrap_or(last);
    at - text[start..at].trim_ascii_start().len()..end
}

/// `statement` with blanks for the operators that stand between double quotes.
pub(super) fn without_strings(statement: &[u8]) -> Cow<'_, [u8]> {
    if !statement.contains(&b'"') {
        return statement.into();
    }
    let mut is_quoted = false;
    let blank = |&byte: &u8| {
        is_quoted ^= byte == b'"';
        if is_quoted && !is_word(byte) {
            b' '
        } else {
            byte
        }
    };
    statement.iter().map(blank).collect()
}

/// How many stars of `value` follow an operand, and so are no dereferences.
pub(super) fn products(value: &[u8]) -> usize {
    let operands =
        memchr::memchr_iter(b'*', value).filter_map(|at| value[..at].trim_ascii_end().last());
    operands
        .filter(|&&last| is_word(last) || b")]".contains(&last))
        .count()
}

/// Whether the last thing that `value` does is to shift right, as fixed-point arithmetic does.
pub(super) fn ends_in_shift(value: &[u8]) -> bool {
    let mut depth = 0;
    for (at, byte) in value.iter().enumerate() {
        depth += i32::from(*byte == b'(') - i32::from(*byte == b')');
        if depth < 0 || depth == 0 && *byte == b',' {
            return false;
        } else if depth == 0 && value[at..].starts_with(b") >> ") {
            return !value[at..].starts_with(b") >> 0");
        }
    }
    false
}

/// One statement's writes and reads.
pub(super) struct Flow<'a> {
    pub(super) targets: Vec<&'a [u8]>,
    pub(super) sources: Vec<&'a [u8]>,
    /// Where the assigned value starts; 0 if nothing is assigned.
    pub(super) value: usize,
    /// The operator of an assignment such as `*=`.
    pub(super) compound: Option<u8>,
}

impl<'a> Flow<'a> {
    /// The flow of the last assignment that starts before the byte `before`.
    pub(super) fn of(statement: &'a [u8], before: usize) -> Self {
        let is_assignment = |&at: &usize| {
            statement[at] == b'='
                && !matches!(statement.get(at + 1), Some(b'=' | b'>'))
                && (!matches!(statement[..at], [.., b'=' | b'!' | b'<' | b'>' | b'~'])
                    || matches!(statement[..at], [.., b'<', b'<'] | [.., b'>', b'>']))
        };
        let sign = (0..before.min(statement.len())).rfind(is_assignment);
        let (left, value) = sign.map_or((&statement[..0], 0), |at| (&statement[..at], at + 1));
        let compound = left
            .last()
            .copied()
            .filter(|byte| b"+-*/%&|^<>".contains(byte));
        // Fortran's `a(i) =` writes to a, and not to i.
        let indexed = left.iter().position(|&byte| byte == b'(').filter(|&at| {
            left.trim_ascii_end().ends_with(b")")
                && !left.starts_with(b"#")
                && left[..at].last().is_some_and(|&byte| is_word(byte))
        });
        let left = &left[..indexed.unwrap_or(left.len())];
        let mut targets = variables(left);
        if !left.contains(&b',') {
            // In `let t: u64 =` the last word is a type.
            let colon = left.windows(2).rposition(|pair| pair == b": ");
            let annotated = colon.and_then(|at| variables(&left[..at]).pop());
            targets = targets.pop().into_iter().chain(annotated).collect();
        }
        let mut sources = variables(&statement[value..]);
        if compound.is_some() {
            sources.extend(targets.first());
        }
        Self {
            targets,
            sources,
            value,
            compound,
        }
    }

    /// The variable that is both read and written.
    pub(super) fn own_state(&self) -> Option<&'a [u8]> {
        self.targets
            .iter()
            .copied()
            .find(|target| has(&self.sources, target))
    }
}

/// Whether `statement` only copies one variable, as `seed = self.seed` does.
pub(super) fn is_copy(statement: &[u8]) -> bool {
    let flow = Flow::of(statement, statement.len());
    let value = statement[flow.value..].trim_ascii();
    flow.compound.is_none()
        && flow.sources.len() == 1
        && !value.iter().any(u8::is_ascii_digit)
        && value
            .iter()
            .all(|&byte| is_word(byte) || b".->$".contains(&byte))
}

fn has(names: &[&[u8]], name: &[u8]) -> bool {
    names.iter().any(|each| each.eq_ignore_ascii_case(name))
}

fn pieces(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split(|byte| b";\n".contains(byte))
        .filter(|piece| piece.contains(&b'='))
}

/// The text after `statement`, up to the end of a function that starts at the margin.
pub(super) fn sequel<'a>(text: &'a [u8], statement: &Range<usize>) -> &'a [u8] {
    let after = &text[statement.end..text.len().min(statement.end + TRAIL)];
    &after[..memchr::memmem::find(after, b"\n}").unwrap_or(after.len())]
}

/// The variable that the value of `statement` comes from and, through temporaries, goes back to.
pub(super) fn carried_state<'a>(
    text: &'a [u8],
    statement: &Range<usize>,
    flow: &Flow<'a>,
) -> Option<&'a [u8]> {
    let mut sources = flow.sources.clone();
    for piece in pieces(&text[statement.start.saturating_sub(REACH)..statement.start])
        .rev()
        .take(5)
    {
        let earlier = Flow::of(piece, piece.len());
        if earlier.targets.iter().any(|target| has(&sources, target)) {
            sources.extend(earlier.sources);
        }
    }
    let mut tainted = flow.targets.clone();
    for piece in pieces(sequel(text, statement)).take(10) {
        let later = Flow::of(piece, piece.len());
        if later.sources.iter().any(|source| has(&tainted, source)) {
            if let Some(state) = later.targets.iter().find(|target| has(&sources, target)) {
                return Some(state);
            }
            tainted.extend(later.targets);
        }
    }
    let own = flow.targets.iter().find(|target| has(&sources, target));
    own.copied()
        .or_else(|| swapped_state(text, statement, flow))
}

/// The `old` of `compareAndSet(old, new)` and its kin, if `statement` computes `new` from `old`.
fn swapped_state<'a>(text: &[u8], statement: &Range<usize>, flow: &Flow<'a>) -> Option<&'a [u8]> {
    let after = sequel(text, statement);
    let call = ["ompareAnd", "ompareExchange", "ompare_exchange", "cmpxchg"]
        .iter()
        .find_map(|name| memchr::memmem::find(after, name.as_bytes()))?;
    let arguments = variables(&after[call..line_at(after, call).end]);
    let is_stored = flow.targets.iter().any(|new| has(&arguments, new));
    let old = flow.sources.iter().find(|old| has(&arguments, old));
    old.copied().filter(|_| is_stored)
}

/// Whether the statement after `statement` adds to `state`, as the second half of `s *= a; s += c`.
pub(super) fn is_followed_by_sum(text: &[u8], statement: &Range<usize>, state: &[u8]) -> bool {
    let mut later = sequel(text, statement).split(|byte| b";\n".contains(byte));
    let next = later.find(|piece| !piece.trim_ascii().is_empty());
    next.is_some_and(|piece| {
        let flow = Flow::of(piece, piece.len());
        flow.compound == Some(b'+')
            && flow.targets == [state]
            && !piece[flow.value..].contains(&b'[')
    })
}

/// Whether another statement near `statement`, for which `counts` holds, both reads and writes `state`.
pub(super) fn is_also_updated(
    text: &[u8],
    statement: &Range<usize>,
    state: &[u8],
    counts: impl Fn(&[u8]) -> bool,
) -> bool {
    let before = &text[statement.start.saturating_sub(REACH)..statement.start];
    let mut near = pieces(before)
        .rev()
        .take(3)
        .chain(pieces(sequel(text, statement)).take(4));
    near.any(|piece| counts(piece) && Flow::of(piece, piece.len()).own_state() == Some(state))
}
