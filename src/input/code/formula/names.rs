//! Which of a formula's names are one variable: `x_{n+1}`, `x_n` and `x_0` all are.

use super::subscript::Name;
use crate::error::Result;
use crate::input::Excerpt;

#[derive(Default)]
pub(super) struct Names<'a> {
    /// Each name that is read, with the target of its statement.
    reads: Vec<(Name<'a>, Option<Name<'a>>)>,
    /// The text that stands for each variable, by its base.
    spellings: Vec<(String, &'a str)>,
    is_settled: bool,
}

impl<'a> Names<'a> {
    fn spelling(&mut self, base: &str, text: &'a str) -> &'a str {
        if let Some((_, known)) = self.spellings.iter().find(|(known, _)| known == base) {
            return known;
        }
        self.spellings.push((base.to_owned(), text));
        text
    }

    pub(super) fn is_read(&self, name: &Name) -> bool {
        self.reads.iter().any(|(read, _)| read.base == name.base)
    }

    /// Whether `name` is a coefficient of one letter and the target's sequence, as in `aX_n`.
    pub(super) fn is_split(&self, name: &Name<'a>, target: Option<&Name>) -> bool {
        Self::split(name, target).is_some()
    }

    fn split(name: &Name<'a>, target: Option<&Name>) -> Option<(Excerpt<'a>, Name<'a>)> {
        let first = name
            .place
            .text()
            .chars()
            .next()
            .filter(char::is_ascii_alphabetic)?;
        let rest = Name::read(name.place.after(first.len_utf8()))?;
        let target = target.filter(|target| target.step.is_some() && target.base != name.base)?;
        (rest.base == target.base && rest.step.is_some()).then(|| (name.place.slice(0..1), rest))
    }

    /// The variable that `name` reads, and any coefficient that is written against it.
    pub(super) fn read(
        &mut self,
        name: &Name<'a>,
        target: Option<&Name<'a>>,
    ) -> (Option<Excerpt<'a>>, &'a str) {
        let (factor, name) = Self::split(name, target)
            .map_or((None, name.clone()), |(factor, rest)| (Some(factor), rest));
        let spelling = self.spelling(&name.base, name.place.text());
        if !self.is_settled {
            self.reads.push((name, target.cloned()));
        }
        (factor, spelling)
    }

    /// The base of the sequence whose first value `target` is, as `x_0` and `X0` are.
    fn started(&self, target: &Name) -> Option<String> {
        let stem = ["[0]", "[1]", "_0", "0"]
            .iter()
            .find_map(|index| target.base.strip_suffix(index))?;
        let is_state = |(read, _): &(Name, _)| read.base.eq_ignore_ascii_case(stem);
        self.reads
            .iter()
            .find(|read| is_state(read))
            .filter(|_| !self.is_read(target))
            .map(|(read, _)| read.base.clone())
    }

    pub(super) fn is_first_value(&self, target: &Name) -> bool {
        self.is_settled && self.started(target).is_some()
    }

    pub(super) fn assign(&mut self, target: &Name<'a>) -> &'a str {
        let base = self.started(target).unwrap_or(target.base.clone());
        self.spelling(&base, target.place.text())
    }

    /// Ends the first pass. A sequence may be read only one step before its target.
    pub(super) fn settle(&mut self) -> Result<()> {
        self.is_settled = true;
        for (name, target) in &self.reads {
            let Some(step) = &name.step else { continue };
            let is_far = match target
                .as_ref()
                .filter(|target| target.base == name.base)
                .and_then(|target| target.step.as_ref())
            {
                Some(next) => {
                    next.counter != step.counter || !(0..=1).contains(&(next.offset - step.offset))
                }
                None => step.offset < -1,
            };
            let is_second = self.reads.iter().any(|(other, _)| {
                other.base == name.base
                    && other
                        .step
                        .as_ref()
                        .is_some_and(|other| other.offset > step.offset)
            });
            if is_far || is_second {
                return Err(name
                    .place
                    .error("an LCG uses only the value of one step before")
                    .hint("give a longer recurrence as mrg(a1=, a2=, ..., m=)"));
            }
        }
        Ok(())
    }
}
