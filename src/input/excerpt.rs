//! A piece of what the user typed that remembers its place, so that errors can point at it.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::limits::MAX_DEPTH;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Excerpt<'a> {
    source: &'a str,
    start: usize,
    end: usize,
}

/// White space, and the invisible marks that come along when text is pasted.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

impl<'a> From<&'a str> for Excerpt<'a> {
    fn from(source: &'a str) -> Self {
        Self {
            source,
            start: 0,
            end: source.len(),
        }
    }
}

impl<'a> Excerpt<'a> {
    pub(crate) fn text(self) -> &'a str {
        &self.source[self.start..self.end]
    }

    /// The excerpt's bytes within the whole text.
    pub(crate) fn span(self) -> Range<usize> {
        self.start..self.end
    }

    pub(crate) fn len(self) -> usize {
        self.end - self.start
    }

    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// `range` counts bytes from the start of this excerpt.
    pub(crate) fn slice(self, range: Range<usize>) -> Self {
        Self {
            source: self.source,
            start: self.start + range.start,
            end: self.start + range.end,
        }
    }

    pub(crate) fn after(self, offset: usize) -> Self {
        self.slice(offset..self.len())
    }

    pub(crate) fn is_one_byte_before(self, next: Self) -> bool {
        self.end + 1 == next.start
    }

    /// From the start of this excerpt to the end of a `later` one.
    pub(crate) fn through(self, later: Self) -> Self {
        Self {
            end: later.end,
            ..self
        }
    }

    pub(crate) fn trim(self) -> Self {
        let start = self.len() - self.text().trim_start_matches(is_blank).len();
        self.slice(start..start + self.text().trim_matches(is_blank).len())
    }

    /// The trimmed text on either side of the first `separator`.
    pub(crate) fn split_once(self, separator: &str) -> Option<(Self, Self)> {
        let at = self.text().find(separator)?;
        Some((
            self.slice(0..at).trim(),
            self.after(at + separator.len()).trim(),
        ))
    }

    /// Splits at the separators that stand outside all brackets. Each trimmed piece comes with the
    /// separator before it.
    pub(crate) fn split_outside_brackets(
        self,
        separators: &[char],
    ) -> Result<Vec<(Option<char>, Self)>> {
        let (mut pieces, mut open) = (Vec::new(), Vec::new());
        let (mut before, mut start) = (None, 0);
        for (at, character) in self.text().char_indices() {
            let here = self.slice(at..at + character.len_utf8());
            if let Some(index) = ['(', '[', '{'].iter().position(|&each| each == character) {
                open.push(([')', ']', '}'][index], here));
                if open.len() > MAX_DEPTH {
                    return Err(here.blame(Error::limit("the nesting depth", MAX_DEPTH)));
                }
            } else if matches!(character, ')' | ']' | '}')
                && open.pop().is_none_or(|(closing, _)| closing != character)
            {
                return Err(here.error(format!("this `{character}` closes nothing")));
            } else if open.is_empty() && separators.contains(&character) {
                pieces.push((before, self.slice(start..at).trim()));
                (before, start) = (Some(character), at + here.len());
            }
        }
        if let Some((closing, opening)) = open.pop() {
            return Err(opening
                .error(format!("this `{}` is never closed", opening.text()))
                .hint(format!("add `{closing}`")));
        }
        pieces.push((before, self.after(start).trim()));
        Ok(pieces)
    }

    /// The items between commas. A last comma is allowed.
    pub(crate) fn items(self) -> Result<Vec<Self>> {
        let mut items: Vec<_> = self
            .split_outside_brackets(&[','])?
            .into_iter()
            .map(|(_, item)| item)
            .collect();
        items.pop_if(|last| last.is_empty());
        Ok(items)
    }

    /// Makes `error` point here, unless it already points somewhere.
    pub(crate) fn blame(self, error: Error) -> Error {
        error.at(self.source, self.span())
    }

    pub(crate) fn error(self, message: impl Into<String>) -> Error {
        self.blame(Error::invalid(message))
    }
}
