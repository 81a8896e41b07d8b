//! Finds the few products that may belong to a generator, at about the speed of a text search.
//!
//! A product stays if its result flows back into one of its factors, or is returned, and if the other
//! factor could be a multiplier. Names such as `seed` only lower the bar. The reader has the last word.

use std::cell::Cell;
use std::ops::Range;

use super::clues::{Clues, Feedback, LEAST_FACTOR, is_weak};
use super::statement::{self, Flow};
use super::words::{self, contains, is_word, literal, speaks_of_chance, word_end, word_start};
use crate::program::Language;

/// How many bytes of a file may be searched in all for the values of named factors.
const LOOKUP_BYTES: usize = 1 << 28;
/// How far before a product its function's name and comment are looked for.
const NEARBY: usize = 240;

/// A product that may be a generator's.
#[derive(Clone, Debug)]
pub(super) struct Site {
    /// The operator's byte.
    pub(super) at: usize,
    pub(super) statement: Range<usize>,
    /// The variable that is fed back.
    pub(super) state: Option<Vec<u8>>,
    /// Whether this one statement reads and writes the state.
    pub(super) is_direct: bool,
    /// Whether the state's name speaks of random numbers.
    pub(super) is_named: bool,
    /// Whether the statement, or the text just before it, does.
    pub(super) is_hinted: bool,
    /// Whether it looks so like a generator that a failure to read it must be reported.
    pub(super) is_evident: bool,
}

impl Site {
    /// Whether the statement is the state's whole step: no `s %= m` or `s += c` stands near.
    pub(super) fn is_whole_step(&self, text: &[u8]) -> bool {
        let own = text[self.statement.clone()].trim_ascii();
        let counts = |other: &[u8]| other.trim_ascii() != own && !statement::is_copy(other);
        let state = self.state.as_deref().filter(|_| self.is_direct);
        state.is_some_and(|state| !statement::is_also_updated(text, &self.statement, state, counts))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Factor {
    Number(u128),
    Named,
}

struct Sieve<'a> {
    text: &'a [u8],
    language: Language,
    lookups: Cell<usize>,
}

/// The sites of `text`: first those of operators, in order, and then those of calls such as `imul`.
pub(super) fn sites(text: &[u8], language: Language) -> impl Iterator<Item = Site> {
    use Language::{CSharp, Go, Java, JavaScript, Kotlin, Rust, TypeScript};
    let sieve = Sieve {
        text,
        language,
        lookups: Cell::new(LOOKUP_BYTES / text.len().max(1)),
    };
    let has_calls = matches!(
        language,
        JavaScript | TypeScript | Rust | Java | Kotlin | CSharp | Go
    );
    let calls = memchr::memmem::find_iter(if has_calls { text } else { &[] }, b"mul");
    memchr::memchr2_iter(b'*', b'<', text)
        .chain(calls)
        .filter_map(move |at| {
            let factor = match text[at] {
                b'*' => sieve.of_star(at),
                b'<' => sieve.of_shift(at),
                _ => sieve.of_call(at),
            };
            sieve.site(at, factor?)
        })
}

/// A factor's value, or `None` for a fraction.
fn factor_of(operand: &[u8]) -> Option<Factor> {
    literal(operand).map_or(Some(Factor::Named), |value| value.map(Factor::Number))
}

impl Sieve<'_> {
    fn of_star(&self, at: usize) -> Option<Factor> {
        let text = self.text;
        let (before, after) = (*text[..at].last()?, *text.get(at + 1)?);
        // Comments, powers, pointers and dereferences are nearly all stars.
        if matches!(before, b'*' | b'/' | b'(' | b'\n')
            || matches!(after, b'*' | b'/' | b')' | b'\n' if after != b'\n' || before != b' ')
        {
            return None;
        }
        let blanks = text[..at]
            .iter()
            .rev()
            .take(80)
            .take_while(|byte| matches!(byte, b' ' | b'\t'))
            .count();
        let mut end = at - blanks;
        let is_unary =
            blanks > 0 && !after.is_ascii_whitespace() && after != b'=' && !after.is_ascii_digit();
        if is_unary {
            // In `s = s *A` no type stands before the star.
            let start = word_start(text, end);
            if !text[start].is_ascii_digit() && !text[..start].ends_with(b"= ") {
                return None;
            }
        }
        let skipped = at + 1 + usize::from(after == b'=');
        let right = text[skipped..text.len().min(skipped + 160)].trim_ascii_start();
        if *text[..end].last()? == b'\n' {
            // A comment's line, unless a factor and then an operator follow.
            let length = word_end(right, 0);
            if length == 0
                || !matches!(
                    right[length..],
                    [b' ', b'+' | b'%', b' ', ..] | [b')', b' ', b'%' | b'&', ..]
                )
            {
                return None;
            }
            end -= 1;
        }
        let last = *text[..end].last()?;
        let first = *right.first()?;
        if !(is_word(last) || b")]}.".contains(&last))
            || !(is_word(first) || b"($-*".contains(&first))
            || right.starts_with(b"sizeof")
        {
            return None;
        }
        let mut start = word_start(text, end - usize::from(last == b'.'));
        if let [.., digit, b'.'] = text[..start]
            && digit.is_ascii_digit()
        {
            start = word_start(text, start - 1);
        }
        let is_field = text[..start].ends_with(b".");
        let left = if is_field {
            Factor::Named
        } else {
            factor_of(&text[start..end])?
        };
        let is_hexadecimal = self.language == Language::Pascal || first != b'$';
        let right = if is_hexadecimal {
            factor_of(right.strip_prefix(b"-").unwrap_or(right))?
        } else {
            Factor::Named
        };
        match (left, right) {
            (Factor::Number(_), Factor::Number(_)) => None,
            (Factor::Named, factor) | (factor, _) => Some(factor),
        }
    }

    /// Shifts are too common to follow, unless the name of what is shifted speaks for them.
    fn of_shift(&self, at: usize) -> Option<Factor> {
        let end = at - usize::from(self.text[..at].ends_with(b" "));
        let is_shift = self.text.get(at + 1) == Some(&b'<');
        (is_shift && speaks_of_chance(&self.text[word_start(self.text, end)..end]))
            .then_some(Factor::Number(2))
    }

    /// Whether a function's last expression can be its result.
    fn has_tails(&self) -> bool {
        matches!(
            self.language,
            Language::Rust | Language::Kotlin | Language::Shell
        )
    }

    fn of_call(&self, at: usize) -> Option<Factor> {
        let end = word_end(self.text, at);
        let name = &self.text[word_start(self.text, at)..end];
        let is_product = matches!(
            name,
            b"imul" | b"mul" | b"multiply" | b"wrapping_mul" | b"overflowing_mul"
        );
        (is_product && self.text.get(end) == Some(&b'(')).then_some(Factor::Named)
    }

    /// The number that the file gives to `name`, if its first mentions show one.
    fn value_of(&self, name: &[u8]) -> Option<u128> {
        self.lookups.set(self.lookups.get().checked_sub(1)?);
        words::mentions(self.text, name).take(6).find_map(|at| {
            let after = &self.text[at + name.len()..self.text.len().min(at + name.len() + 60)];
            let after = after.split(|byte| b"\n;,".contains(byte)).next()?;
            let value = match after.trim_ascii_start() {
                rest if self.text[..at].trim_ascii_end().ends_with(b"define") => rest,
                [b'(' | b'{', rest @ ..] if literal(rest).is_some() => rest,
                rest @ [b'=' | b':' | b'a'..=b'z', ..] => {
                    &rest[rest.iter().position(|&byte| byte == b'=')? + 1..]
                }
                _ => return None,
            };
            let span = words::spans(value).find(|span| {
                !matches!(value.get(span.end), Some(b'(' | b')'))
                    || value[span.start].is_ascii_digit()
            })?;
            Some(literal(&value[span.start..])?.unwrap_or(0))
        })
    }

    /// The greatest number among the words on either side of the operator, named or written.
    fn named_factor(
        &self,
        statement: &[u8],
        operator: usize,
        state: Option<&[u8]>,
        looks_up: bool,
    ) -> Option<u128> {
        let is_border = |byte: &u8| b"+%&=/?|^".contains(byte);
        let start = statement[..operator]
            .iter()
            .rposition(is_border)
            .map_or(0, |at| at + 1);
        let later = (operator + 2).min(statement.len());
        let end = statement[later..]
            .iter()
            .position(is_border)
            .map_or(statement.len(), |at| later + at);
        let term = &statement[start..end];
        let written = words::spans(term)
            .filter(|span| !term[..span.start].ends_with(b"."))
            .filter_map(|span| literal(&term[span.start..])?);
        let names = words::variables(term)
            .into_iter()
            .filter(|&name| looks_up && Some(name) != state);
        written
            .chain(names.take(4).filter_map(|name| self.value_of(name)))
            .max()
    }

    fn site(&self, at: usize, factor: Factor) -> Option<Site> {
        let (text, range) = (self.text, statement::around(self.text, at));
        let (written, operator) = (&text[range.clone()], at - range.start);
        if matches!(factor, Factor::Number(value) if is_weak(value) && (value < LEAST_FACTOR || !written.contains(&b'%') && !contains(written, "mod")))
            && !speaks_of_chance(written)
        {
            return None;
        }
        // The shell computes inside its strings.
        let whole = if self.language == Language::Shell {
            written.into()
        } else {
            statement::without_strings(written)
        };
        if whole[operator] != text[at] || contains(&whole, "sizeof") {
            return None;
        }
        let flow = Flow::of(&whole, operator + 2);
        let value = &whole[flow.value..];
        let count =
            |sign| memchr::memchr_iter(sign, &whole[flow.value.min(operator)..operator]).count();
        if count(b'[') > count(b']') {
            return None;
        }
        let reduces = whole[operator..].contains(&b'%') || calls_mod(&whole);
        let is_direct = flow.own_state().is_some();
        let is_halved = flow.compound == Some(b'*')
            && (flow.own_state())
                .is_some_and(|state| statement::is_followed_by_sum(text, &range, state));
        let adds = is_halved || value.contains(&b'+') || contains(value, "add(");
        let is_difference = value.contains(&b'-') && statement::products(value) > 1;
        let is_sum = matches!(flow.compound, Some(b'+' | b'-'))
            && !words::variables(value)
                .iter()
                .any(|name| flow.targets.contains(name));
        let is_shifted_sum =
            is_direct && (adds || flow.compound == Some(b'+')) && !value.contains(&b'^');
        if is_sum
            || matches!(flow.compound, Some(b'^' | b'|' | b'/'))
            || text[at] == b'<' && !is_shifted_sum
        {
            return None;
        }
        let state = flow.own_state().or_else(|| {
            (!flow.targets.is_empty()).then(|| statement::carried_state(text, &range, &flow))?
        });
        let is_named = state.is_some_and(speaks_of_chance);
        // Schrage's method and a carry divide too, but they also subtract or reduce.
        let is_scaled = value.contains(&b'/')
            && !contains(value, "// ")
            && (state.is_none() || !(reduces || is_direct && is_difference));
        if state.is_none() && !(reduces || adds || value.contains(&b'&')) || is_scaled && !is_named
        {
            return None;
        }
        let before = &text[range.start.saturating_sub(NEARBY)..range.end];
        let is_hinted = is_named
            || speaks_of_chance(before)
            || flow
                .sources
                .iter()
                .any(|name| matches!(*name, b"inc" | b"increment"));
        if !is_hinted
            && state.is_some_and(|state| {
                words::speaks_of_other_trade(state) || statement::ends_in_shift(value)
            })
        {
            return None;
        }
        let is_returned = contains(value, "=>")
            || contains(value, "lambda ")
            || flow.targets.is_empty()
                && (contains(&whole, "return")
                    || whole.starts_with(b"#")
                    || self.has_tails() && !text[range.end..].starts_with(b";"));
        let number = match factor {
            Factor::Number(value) => Some(value),
            Factor::Named => self.named_factor(
                &whole,
                operator,
                state,
                state.is_some() || is_hinted || is_returned,
            ),
        };
        let mut inputs = flow.sources.clone();
        inputs.retain(|name| {
            Some(*name) != state
                && name.iter().any(u8::is_ascii_lowercase)
                && !words::is_keyword(name)
        });
        inputs.sort_unstable();
        inputs.dedup();
        if factor == Factor::Named && number.is_some_and(|value| !is_weak(value)) {
            inputs.retain(|name| self.value_of(name).is_none_or(is_weak));
        }
        let is_also_written = |sign| {
            let has_sign = |other: &[u8]| other.contains(&sign) && !contains(other, " * ");
            state.is_some_and(|state| statement::is_also_updated(text, &range, state, has_sign))
        };
        let is_mixed = value.contains(&b'^') && !reduces || is_also_written(b'^');
        let sequel = statement::sequel(text, &range);
        let clues = Clues {
            number,
            reduces,
            adds,
            is_named,
            is_hinted,
            inputs: inputs.len() + usize::from(is_halved),
            is_schrage: is_difference
                && ["< 0", "<0", "<= 0", "> 0"]
                    .iter()
                    .any(|test| contains(&sequel[..sequel.len().min(80)], test)),
            may_be_hash: words::speaks_of_other_trade(before) || whole.contains(&b'['),
            feedback: match state {
                Some(_) if is_direct => Feedback::Direct,
                Some(_) => Feedback::Carried {
                    is_reduced: reduces
                        || [before, sequel]
                            .iter()
                            .any(|near| contains(near, " % ") || calls_mod(near)),
                },
                None if is_returned => Feedback::Returned,
                // Pascal and Fortran return a value by assigning it.
                None if matches!(self.language, Language::Pascal | Language::Fortran)
                    || !flow.targets.is_empty()
                        && contains(&sequel[..sequel.len().min(120)], "return") =>
                {
                    Feedback::Returned
                }
                None => Feedback::Unseen,
            },
        };
        // A state behind a getter and a setter.
        let is_stored = state.is_none()
            && flow.targets.is_empty()
            && adds
            && clues.is_large()
            && words::names(&whole)
                .any(|name| speaks_of_chance(name) && words::mentions(&whole, name).count() > 1);
        // Without a hint, a shift speaks of fixed-point arithmetic, and another sum of a checksum.
        let is_other = !is_named && state.is_some_and(words::speaks_of_other_trade)
            || !is_hinted
                && (contains(value, ">> ") && !contains(value, ">>> 0")
                    || contains(value, "==")
                    || !clues.is_schrage && is_also_written(b'+'));
        (is_stored || clues.is_worth_reading() && (is_hinted || !is_mixed)).then(|| Site {
            at,
            statement: range.clone(),
            state: state.map(<[u8]>::to_vec),
            is_direct,
            is_named,
            is_hinted,
            is_evident: !is_mixed && !is_other && (is_stored || clues.is_evident()),
        })
    }
}

fn calls_mod(text: &[u8]) -> bool {
    let is_remainder = |name: &[u8]| {
        ["mod", "fmod", "dmod", "modulo", "floormod"]
            .iter()
            .any(|each| name.eq_ignore_ascii_case(each.as_bytes()))
    };
    words::names(text).any(is_remainder)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_gives_sites_inside_their_statements() {
        let pieces = Vec::from_iter(
            "seed|x|a(i)|f(|imul(|mod(|69069|0x|1.5|$|*| * |*=| = |=|+=| + | - |%| << |) >> |: |,|.|(|)|[|]|{|}|;|\n| |\"|/*|#define |é|return |cmpxchg("
                .split('|'),
        );
        let (mut random, mut count) = (fastrand::Rng::with_seed(20), 0);
        for language in Language::all().cycle().take(100_000) {
            let text = String::from_iter((0..30).filter_map(|_| random.choice(&pieces)).copied());
            for site in sites(text.as_bytes(), language) {
                assert!(site.statement.contains(&site.at), "{text:?}");
                site.is_whole_step(text.as_bytes());
                count += 1;
            }
        }
        assert!(count > 1000, "{count}");
    }
}
