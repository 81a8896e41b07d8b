//! `name(key=value, ...)`, the form of generators, tests and distributions.

use super::Excerpt;
use crate::error::{Error, Result};
use crate::notation::{joined, quoted};

pub(super) const MISSING_SIGN: &str =
    "a sign is missing if these are parts of a combination: write `+` or `-` between them";

/// A name with its parameters.
pub(crate) struct Call<'a> {
    pub(crate) whole: Excerpt<'a>,
    pub(crate) name: Excerpt<'a>,
    /// All that stands between the parentheses; `None` if there are none.
    pub(crate) inside: Option<Excerpt<'a>>,
}

/// The `key=value` pairs of a call. Take each one that is wanted, then call [`Parameters::finish`].
pub(crate) struct Parameters<'a> {
    call: Excerpt<'a>,
    name: &'a str,
    pairs: Vec<(Excerpt<'a>, Excerpt<'a>)>,
    asked: Vec<&'static str>,
}

impl<'a> Call<'a> {
    pub(crate) fn parse(text: impl Into<Excerpt<'a>>) -> Result<Self> {
        let whole = text.into().trim();
        let Some((name, rest)) = whole.split_once("(") else {
            return Ok(Self {
                whole,
                name: whole,
                inside: None,
            });
        };
        let mut depth = 1;
        let closing = rest.text().find(|mark| {
            depth += i32::from(mark == '(') - i32::from(mark == ')');
            depth == 0
        });
        if closing.is_none_or(|at| at + 1 < rest.len()) {
            whole.items()?;
            let extra = rest.after(closing.map_or(0, |at| at + 1)).trim();
            let error = extra.error(format!(
                "unexpected {} after the parentheses",
                quoted(extra.text())
            ));
            return Err(match extra.text().starts_with(char::is_alphabetic) {
                true => error.hint(MISSING_SIGN),
                false => error,
            });
        }
        Ok(Self {
            whole,
            name,
            inside: Some(rest.slice(0..rest.len() - 1).trim()),
        })
    }

    pub(crate) fn is_named(&self, name: &str) -> bool {
        self.name.text().eq_ignore_ascii_case(name)
    }

    /// The error for a name that is none of the `names` of a `kind` of thing, which `option` takes.
    #[cfg(feature = "report")]
    pub(crate) fn unknown(&self, kind: &str, option: &str, names: &[&str]) -> Error {
        let error = self
            .name
            .error(format!("there is no {kind} {}", quoted(self.name.text())));
        error.hint(
            match super::nearest(self.name.text(), names.iter().copied())[..] {
                [nearest, ..] => format!("did you mean {nearest}?"),
                [] => format!("the option `{option}` takes {}", joined(names, ", ")),
            },
        )
    }

    pub(crate) fn parameters(&self) -> Result<Parameters<'a>> {
        let mut pairs: Vec<(Excerpt, Excerpt)> = Vec::new();
        let mut seen = std::collections::HashSet::new();
        for item in self.inside.map_or(Ok(Vec::new()), Excerpt::items)? {
            let Some((key, value)) = item.split_once("=") else {
                return Err(unnamed(item, !pairs.is_empty()));
            };
            check_comma(value)?;
            if !seen.insert(key.text().to_ascii_lowercase()) {
                return Err(key.error(format!("{} is given twice", quoted(key.text()))));
            }
            pairs.push((key, value));
        }
        Ok(Parameters {
            call: self.whole,
            name: self.name.text(),
            pairs,
            asked: Vec::new(),
        })
    }
}

/// Refuses a value that runs on into the next parameter, as in `a=16807 m=2^31-1`.
fn check_comma(value: Excerpt) -> Result<()> {
    let Some((before, _)) = value.split_once("=") else {
        return Ok(());
    };
    let start = before
        .text()
        .trim_end_matches(|mark: char| mark.is_ascii_alphanumeric() || mark == '_');
    let key = before.after(start.len());
    if key.text().starts_with(char::is_alphabetic)
        && start.ends_with([' ', '\t', '\n', ';', ']', ')'])
    {
        return Err(key.error(format!("a comma is missing before {}", quoted(key.text()))));
    }
    Ok(())
}

fn unnamed(item: Excerpt, follows_a_value: bool) -> Error {
    let digits = item.text().bytes().take_while(u8::is_ascii_digit).count();
    if follows_a_value && digits == 3 {
        return item
            .error("a comma always separates parameters, so it cannot group digits here")
            .hint("write 2147483647 or 2_147_483_647");
    }
    if item.is_empty() {
        return item.error("a parameter is missing between the commas");
    }
    item.error(format!("{} has no name", quoted(item.text())))
        .hint("write each parameter as name=value, and a list as name=[1, 2]")
}

impl<'a> Parameters<'a> {
    pub(crate) fn optional(&mut self, key: &'static str) -> Option<Excerpt<'a>> {
        self.asked.push(key);
        let index = self
            .pairs
            .iter()
            .position(|(name, _)| name.text().eq_ignore_ascii_case(key))?;
        Some(self.pairs.remove(index).1)
    }

    pub(crate) fn required(&mut self, key: &'static str) -> Result<Excerpt<'a>> {
        let missing = format!("{} needs the parameter `{key}`", self.name);
        self.optional(key)
            .ok_or_else(|| self.call.error(missing).hint(format!("add {key}=...")))
    }

    /// Takes the pairs whose key `matches`. `label` stands for them in the list of parameters.
    pub(crate) fn all(
        &mut self,
        label: &'static str,
        matches: impl Fn(&str) -> bool,
    ) -> Vec<(Excerpt<'a>, Excerpt<'a>)> {
        self.asked.push(label);
        self.pairs
            .extract_if(.., |(key, _)| matches(key.text()))
            .collect()
    }

    /// Refuses any parameter that was not taken.
    pub(crate) fn finish(self) -> Result<()> {
        let Some((key, _)) = self.pairs.first() else {
            return Ok(());
        };
        let known = if self.asked.is_empty() {
            "none".to_owned()
        } else {
            joined(&self.asked, ", ")
        };
        Err(key
            .error(format!(
                "{} has no parameter {}",
                self.name,
                quoted(key.text())
            ))
            .hint(format!("it takes {known}")))
    }
}
