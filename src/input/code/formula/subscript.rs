//! A variable as code and textbooks write it: `this.seed`, `p->s[0]`, `X_{n+1}`, `x(n-1)` or `xₙ`.

use crate::input::Excerpt;
use crate::input::number::{MINUS, is_digit};

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋ₙᵢₖⱼₜ";
const LOWERED: &str = "0123456789+-nikjt";
/// The letters that count steps.
const COUNTERS: [&str; 5] = ["n", "i", "k", "j", "t"];

/// A step such as n − 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Subscript {
    pub(super) counter: String,
    pub(super) offset: i64,
}

#[derive(Clone, Debug)]
pub(super) struct Name<'a> {
    pub(super) place: Excerpt<'a>,
    /// All but the step.
    pub(super) base: String,
    pub(super) step: Option<Subscript>,
    /// Whether nothing marks the step's end, as in `Xn` and `x_n`.
    is_loose: bool,
    /// Whether it ends in parentheses, so that it could be a call.
    pub(super) may_be_call: bool,
    /// Whether it has a prime, as in `x' = …`, and so names the next value.
    pub(super) is_map: bool,
}

fn lowered(mark: char) -> Option<char> {
    let mut pairs = SUBSCRIPTS.chars().zip(LOWERED.chars());
    pairs.find(|pair| pair.0 == mark).map(|pair| pair.1)
}

pub(super) fn is_letter(mark: char) -> bool {
    mark == '_' || (mark.is_alphabetic() && (mark.is_ascii() || lowered(mark).is_none()))
}

/// The identifier that `text` starts with.
pub(super) fn identifier(text: &str) -> &str {
    let end = text.find(|mark: char| !is_letter(mark) && !mark.is_ascii_digit());
    &text[..end.unwrap_or(text.len())]
}

fn step(index: &str) -> Option<Subscript> {
    let (counter, offset) = index.split_at(identifier(index).len());
    let offset: i32 = match offset {
        "" => 0,
        _ => offset.parse().ok()?,
    };
    counter.starts_with(is_letter).then(|| Subscript {
        counter: counter.to_owned(),
        offset: offset.into(),
    })
}

/// The index that `text` starts with, in ASCII and without blanks, and its length.
fn index(text: &str, follows_underscore: bool) -> Option<(String, usize)> {
    let low: String = text.chars().map_while(lowered).collect();
    if !low.is_empty() {
        return Some((
            low.clone(),
            text.chars().take(low.len()).map(char::len_utf8).sum(),
        ));
    }
    let closing = match text.chars().next()? {
        '[' => ']',
        '(' => ')',
        '{' if follows_underscore => '}',
        _ => return None,
    };
    let (inside, _) = text[1..].split_once(closing)?;
    let plain = inside
        .replace(['−', '–'], "-")
        .replace(char::is_whitespace, "");
    let is_number = plain.parse::<u32>().is_ok();
    let is_step = step(&plain).is_some() && !plain.starts_with("mod");
    // An index that changes by itself, as in `s[i++]`, names no one variable.
    (is_number || is_step).then_some((plain, inside.len() + 2))
}

impl<'a> Name<'a> {
    /// The name that `text` starts with. It ends before a method.
    pub(super) fn read(text: Excerpt<'a>) -> Option<Self> {
        let whole = text.text();
        let start = whole.strip_prefix('@').unwrap_or(whole);
        let first = Some(identifier(start)).filter(|first| first.starts_with(is_letter))?;
        let mut length = whole.len() - start.len() + first.len();
        let (mut base, mut last) = (whole[..length].to_owned(), None::<String>);
        let mut may_be_call = false;
        loop {
            let rest = &whole[length..];
            let member = ["->", "::", ".#", "."].iter().find_map(|joiner| {
                let after = rest.strip_prefix(joiner)?;
                let member = identifier(after);
                let is_method = after[member.len()..].starts_with('(');
                (!member.is_empty() && !is_method).then(|| &rest[..joiner.len() + member.len()])
            });
            let index = index(rest, base.ends_with('_'));
            if member.is_none() && index.is_none() {
                break;
            }
            base.extend(last.take().map(|index| format!("[{index}]")));
            may_be_call = index.is_some() && rest.starts_with('(') && !base.ends_with('_');
            if let Some((index, size)) = index {
                base.truncate(base.trim_end_matches('_').len());
                (last, length) = (Some(index), length + size);
            } else if let Some(member) = member {
                base += member;
                length += member.len();
            }
        }
        let mut found = last.as_deref().and_then(step);
        let mut is_loose = false;
        if let Some(index) = last.filter(|_| found.is_none()) {
            base += &format!("[{index}]");
        } else if found.is_none()
            && let Some((stem, counter)) = base.split_at_checked(base.len() - 1)
            && COUNTERS.contains(&counter)
            && stem.starts_with(char::is_alphabetic)
            && (stem.ends_with('_') || stem.chars().count() == 1)
        {
            (found, is_loose) = (step(counter), true);
            base = stem.trim_end_matches('_').to_owned();
        }
        Some(Self {
            place: text.slice(0..length),
            base,
            step: found,
            is_loose,
            may_be_call,
            is_map: false,
        })
    }

    /// Whether its subscript is one of the letters that usually count steps.
    pub(super) fn is_counted(&self) -> bool {
        self.step
            .as_ref()
            .is_some_and(|step| COUNTERS.contains(&step.counter.as_str()))
    }

    /// Whether the text `after` it could be the rest of its subscript, as in `Zi-1`.
    pub(super) fn has_unclear_end(&self, after: &str, target: Option<&Self>) -> bool {
        fn subtracted(text: &str) -> Option<&str> {
            MINUS.iter().find_map(|minus| text.strip_prefix(minus))
        }
        let is_joined = subtracted(after).is_some_and(|rest| rest.starts_with(is_digit));
        let is_less_one =
            subtracted(after.trim_start()).is_some_and(|rest| identifier(rest.trim_start()) == "1");
        self.is_loose
            && target.is_none_or(|target| target.is_loose)
            && (is_joined
                || is_less_one
                    && target.is_some_and(|target| {
                        (&target.base, &target.step) == (&self.base, &self.step)
                    }))
    }

    /// The base without a last index that is a number.
    pub(super) fn stem(&self) -> &str {
        self.base.split('[').next().unwrap_or_default()
    }
}
