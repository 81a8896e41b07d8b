//! The well-known generators, from `data/catalogue.tsv`.

use std::sync::LazyLock;

#[cfg(feature = "report")]
use crate::generator::Generator;

/// A generator that is known by name.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The name that stands for the generator wherever a generator is parsed.
    pub name: &'static str,
    aliases: &'static str,
    /// The expression that defines the generator, such as `lcg(a=16807, m=2^31-1)`.
    pub expression: &'static str,
    /// The libraries, systems or books that use the generator.
    pub used_in: &'static str,
    /// The publication or source code that confirms the generator's constants.
    pub source: &'static str,
    caveat: Option<&'static str>,
}

impl Entry {
    /// A warning for users of this name, such as that the real generator also permutes its output.
    pub fn caveat(self) -> Option<&'static str> {
        self.caveat
    }

    /// Whether the real generator has a further stage, such as an output permutation.
    pub(crate) fn is_part(self) -> bool {
        self.caveat
            .is_some_and(|caveat| caveat.starts_with("This is only the state"))
    }

    /// The generator's other names.
    pub fn aliases(self) -> impl Iterator<Item = &'static str> {
        self.aliases.split_whitespace()
    }

    pub(crate) fn names(self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name).chain(self.aliases())
    }
}

fn lines() -> impl Iterator<Item = &'static str> {
    include_str!("../../data/catalogue.tsv")
        .lines()
        .filter(|line| !line.starts_with('#'))
        .skip(1)
}

/// Every entry, in the order of `lcgscope list`.
pub fn entries() -> impl Iterator<Item = Entry> {
    static ALL: LazyLock<Vec<Entry>> = LazyLock::new(|| lines().filter_map(entry).collect());
    ALL.iter().copied()
}

fn entry(line: &'static str) -> Option<Entry> {
    let mut fields = line.split('\t');
    let mut field = || fields.next();
    Some(Entry {
        name: field()?,
        aliases: field()?,
        expression: field()?,
        used_in: field()?,
        source: field()?,
        caveat: field(),
    })
}

/// Finds the entry with this name or alias, in any letter case, with `_` for `-`, and with or
/// without C++'s `std::`.
pub fn find(name: &str) -> Option<Entry> {
    // No name has a bracket, and every expression has one.
    if name.contains('(') {
        return None;
    }
    let name = name.strip_prefix("std::").unwrap_or(name);
    let plain = |byte: u8| {
        if byte == b'_' {
            b'-'
        } else {
            byte.to_ascii_lowercase()
        }
    };
    let is_name = |known: &str| known.bytes().map(plain).eq(name.bytes().map(plain));
    entries().find(|entry| entry.names().any(is_name))
}

/// Every entry as a generator.
#[cfg(feature = "report")]
pub(crate) fn generators() -> &'static [Generator] {
    static ALL: LazyLock<Vec<Generator>> = LazyLock::new(|| {
        let named = |entry: Entry| {
            Some(Generator {
                name: Some(entry.name),
                ..entry.expression.parse().ok()?
            })
        };
        entries().filter_map(named).collect()
    });
    &ALL
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_pcg_states_are_parts_and_they_name_what_is_missing() {
        let parts: Vec<_> = entries().filter(|entry| entry.is_part()).collect();
        assert!(parts.iter().map(|entry| entry.name).eq(["pcg32", "pcg64"]));
        assert!(
            parts
                .iter()
                .all(|entry| entry.caveat().unwrap().contains("permutation"))
        );
        assert_eq!(generators().len(), entries().count());
    }

    #[test]
    fn every_line_is_whole_and_every_name_finds_its_own_entry() {
        assert_eq!(entries().count(), lines().count());
        assert!(entries().count() >= 30);
        for entry in entries() {
            assert!(
                !entry.used_in.is_empty() && !entry.source.is_empty(),
                "{}",
                entry.name
            );
            entry
                .names()
                .for_each(|name| assert_eq!(find(&name.to_uppercase()).unwrap().name, entry.name));
        }
    }
}
