//! A place in a formula, which passes over blanks, comments and LaTeX's spaces.

use super::subscript::{Name, identifier, is_letter};
use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::input::Excerpt;
use crate::input::excerpt::is_blank;
use crate::input::number::is_suffix;
use crate::notation::quoted;

/// What LaTeX and Markdown put around a formula.
const WRAPPERS: [(&str, &str); 5] = [
    ("`", "`"),
    ("$$", "$$"),
    ("$", "$"),
    (r"\[", r"\]"),
    (r"\(", r"\)"),
];
const LATEX_SPACES: [&str; 7] = [r"\,", r"\;", r"\:", r"\!", r"\ ", r"\quad", r"\qquad"];
pub(super) const MOD: [&str; 12] = [
    "modulo",
    "mod",
    "Mod",
    "MOD",
    "`mod`",
    r"\bmod",
    r"\mod",
    r"\operatorname{mod}",
    r"\mathrm{mod}",
    r"\text{mod}",
    r"\text{mod }",
    r"\text{ mod }",
];
/// Words after an operand that are no second factor.
const OPERATORS: [&str; 10] = [
    "and", "And", "AND", "shl", "shr", "div", "xor", "as", "with", "where",
];

/// Without the marks around a formula, or those of the sentence that it ends.
pub(super) fn unwrapped(mut text: Excerpt) -> Excerpt {
    for (opening, closing) in WRAPPERS {
        text = text
            .slice(0..text.text().trim_end_matches(['.', ',']).len())
            .trim();
        let inside = text.text().strip_prefix(opening);
        if let Some(inside) = inside.and_then(|rest| rest.strip_suffix(closing)) {
            text = text
                .slice(opening.len()..opening.len() + inside.len())
                .trim();
        }
    }
    returned(text).unwrap_or(text)
}

/// The assignment in `return (x = …);`.
fn returned(text: Excerpt) -> Option<Excerpt> {
    let rest = text.text().strip_prefix("return")?.trim_start();
    let inside = rest
        .trim_end_matches([';', ' '])
        .strip_prefix('(')?
        .strip_suffix(')')?;
    let mut depths = inside.chars().scan(0, |depth, mark| {
        *depth += i32::from(mark == '(') - i32::from(mark == ')');
        Some(*depth)
    });
    let start = text.len() - rest.len() + 1;
    (inside.contains('=') && depths.all(|depth| depth >= 0))
        .then(|| text.slice(start..start + inside.len()))
}

pub(super) struct Scanner<'a> {
    pub(super) text: Excerpt<'a>,
    pub(super) position: usize,
    /// Where the last token before any blanks and comments ends, and where the next one starts.
    gap: [usize; 2],
    pub(super) notes: Notes,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: Excerpt<'a>) -> Self {
        Self {
            text,
            position: 0,
            gap: [0; 2],
            notes: Notes::new(),
        }
    }

    pub(super) fn rest(&mut self) -> &'a str {
        let before = self.position;
        loop {
            let rest = self.text.text()[self.position..].trim_start_matches(is_blank);
            self.position = self.text.len() - rest.len();
            let Some(length) = self.filler(rest) else {
                self.gap = if self.position > before {
                    [before, self.position]
                } else {
                    self.gap
                };
                return rest;
            };
            self.position += length;
        }
    }

    /// Where the next token starts.
    pub(super) fn start(&mut self) -> usize {
        self.rest();
        self.position
    }

    /// The length of the comment or the LaTeX space that `rest` starts with.
    fn filler(&mut self, rest: &str) -> Option<usize> {
        rest.starts_with(['\\', '/', '#', '!', '-', '%', '{', '('])
            .then_some(())?;
        if let Some(space) = LATEX_SPACES.iter().find(|space| rest.starts_with(**space)) {
            return Some(space.len());
        } else if let Some(inside) = rest.strip_prefix("/*") {
            return inside.find("*/").map(|end| end + 4);
        }
        let (before, line) = (
            &self.text.text()[..self.position],
            rest.lines().next().unwrap_or_default(),
        );
        let starts = |marks: &[&str]| marks.iter().any(|mark| rest.starts_with(mark));
        let is_directive = starts(&["#if", "#el", "#endif", "#define", "#undef", "#include"]);
        let is_comment = if before.trim_end_matches([' ', '\t']).ends_with(';') {
            starts(&["//", "#", "!", "--", "%", "{", "(* "])
        } else if let Some(words) = line.strip_prefix("//").map(str::trim) {
            // Python divides with this mark.
            if !words.is_empty()
                && words == identifier(words)
                && !words.starts_with(char::is_numeric)
            {
                self.note(format!(
                    "{} is read as a comment, and not as a division",
                    quoted(line)
                ));
            }
            !words.starts_with(|first: char| first.is_numeric() || first == '(')
        } else {
            (before.is_empty() || before.ends_with(is_blank)) && starts(&["#", "!", "-- "])
        };
        (is_comment && !is_directive).then_some(line.len())
    }

    pub(super) fn ahead(&mut self) -> Excerpt<'a> {
        let start = self.start();
        self.text.after(start)
    }

    pub(super) fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = self.rest();
        let found = spellings
            .iter()
            .find(|spelling| rest.starts_with(**spelling));
        found
            .inspect(|spelling| self.position += spelling.len())
            .is_some()
    }

    /// [`Self::eat`], where a word must end with its spelling.
    pub(super) fn eat_word(&mut self, spellings: &[&str]) -> bool {
        let rest = self.rest();
        let is_whole = |spelling: &&&str| {
            rest.strip_prefix(**spelling).is_some_and(|after| {
                !spelling.ends_with(is_letter) || !after.starts_with(is_letter)
            })
        };
        spellings
            .iter()
            .find(is_whole)
            .is_some_and(|spelling| self.eat(&[spelling]))
    }

    pub(super) fn eat_bracketed_mod(&mut self) -> bool {
        self.eat(&["("]) && self.eat_word(&MOD)
    }

    /// Whether `look` succeeds from here, without moving on.
    pub(super) fn peeks(&mut self, look: impl FnOnce(&mut Self) -> bool) -> bool {
        let saved = (self.position, self.gap);
        let found = look(self);
        (self.position, self.gap) = saved;
        found
    }

    pub(super) fn follows_newline(&mut self) -> bool {
        self.start() == self.gap[1] && self.text.text()[self.gap[0]..self.gap[1]].contains('\n')
    }

    /// The text from `start` through the last token that was read.
    pub(super) fn since(&self, start: usize) -> Excerpt<'a> {
        let end = if self.position == self.gap[1] {
            self.gap[0]
        } else {
            self.position
        };
        self.text.slice(start..end.max(start)).trim()
    }

    pub(super) fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Whether a factor follows with no sign, as in `5x`.
    pub(super) fn is_at_factor(&mut self) -> bool {
        let rest = self.rest();
        (rest.starts_with(is_letter) || rest.starts_with('(') || rest.starts_with(r"\left"))
            && !OPERATORS.contains(&identifier(rest))
            && !self.follows_newline()
            && !self.peeks(|scanner| scanner.eat_word(&MOD) || scanner.eat_bracketed_mod())
    }

    /// Whether the letters after a number's `digits` are a variable, as in `5x`, and no suffix.
    pub(super) fn has_factor_after(&mut self, digits: usize, target: Option<&Name>) -> bool {
        let after = self.ahead().after(digits);
        let Some(name) = Name::read(after).filter(|_| !after.text().starts_with('_')) else {
            return false;
        };
        let (letters, is_target) = (
            identifier(after.text()),
            target.is_some_and(|target| target.stem() == name.stem()),
        );
        if is_suffix(letters) {
            // In `u = 5u mod 16` it is the state, unless that stands elsewhere, as in `u = u * 5u`.
            let words = self.text.text().split(|mark: char| !mark.is_alphanumeric());
            return name.place.len() > letters.len() && name.step.is_some()
                || is_target && words.filter(|word| *word == letters).count() == 1;
        }
        let is_exponent = letters.len() == 1
            && letters.starts_with(['e', 'E', 'd', 'D'])
            && after.text()[1..].starts_with(['+', '-']);
        is_target || !is_exponent && (name.stem().chars().count() == 1 || name.step.is_some())
    }

    pub(super) fn close(&mut self, start: usize, opening: &str, closing: &str) -> Result<()> {
        if self.eat(&[closing]) {
            return Ok(());
        } else if !matches!(self.rest(), "" | ";") {
            return Err(self.unexpected());
        }
        let place = self.text.slice(start..start + opening.len());
        Err(place
            .error(format!("this `{opening}` is never closed"))
            .hint(format!("add `{closing}`")))
    }

    pub(super) fn unexpected(&mut self) -> Error {
        let rest = self.rest();
        let word = rest.len() - rest.trim_start_matches(char::is_alphanumeric).len();
        let place = self
            .ahead()
            .slice(0..word.max(rest.chars().next().map_or(0, char::len_utf8)));
        match rest.chars().next() {
            None => place.error("the line ends too soon"),
            Some('+' | '-' | '−' | '*' | '·' | '×') => place
                .error(format!("unexpected {} in the line", quoted(place.text())))
                .hint("add parentheses, as in (5x + 3) mod (2^31 - 1)"),
            Some(_) => place.error(format!("unexpected {} in the line", quoted(place.text()))),
        }
    }
}
