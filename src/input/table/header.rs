//! Which column holds what.

use super::fields::split;
use crate::error::{Error, Result};
use crate::notation::{joined, quoted};

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Name,
    Multiplier,
    Increment,
    Modulus,
    Seed,
    Generator,
    Arithmetic,
}

const TITLES: [(Role, &[&str]); 7] = [
    (Role::Name, &["name", "nombre"]),
    (Role::Multiplier, &["a", "multiplier", "multiplicador"]),
    (Role::Increment, &["c", "increment", "incremento"]),
    (Role::Modulus, &["m", "modulus", "modulo", "mod"]),
    (Role::Seed, &["seed", "semilla", "x0"]),
    (Role::Generator, &["generator", "generador"]),
    (Role::Arithmetic, &["arithmetic", "aritmetica"]),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Header {
    /// `None` for a list with one value a line.
    pub(super) separator: Option<char>,
    pub(super) titles: Vec<String>,
    pub(super) roles: Vec<Option<Role>>,
}

/// Returns `title` in lower case and without accents.
fn folded(title: &str) -> String {
    let plain = |letter: char| {
        let vowels = [
            ("áàâäã", 'a'),
            ("éèêë", 'e'),
            ("íìîï", 'i'),
            ("óòôöõ", 'o'),
            ("úùûü", 'u'),
        ];
        vowels
            .iter()
            .find(|(accented, _)| accented.contains(letter))
            .map_or(letter, |(_, vowel)| *vowel)
    };
    title
        .to_lowercase()
        .chars()
        .filter(|mark| !('\u{300}'..='\u{36f}').contains(mark))
        .map(plain)
        .collect()
}

/// The role that `title` names. It may name the role twice, as in "Multiplier (a)", or follow a `#`.
fn role(title: &str) -> Option<Role> {
    let title = Some(title).filter(|title| title.len() <= 64).map(folded)?;
    let words = title
        .split(|mark: char| mark.is_whitespace() || "()#$:".contains(mark))
        .filter(|word| !word.is_empty());
    let mut roles = words.map(|word| {
        TITLES
            .iter()
            .find(|(_, titles)| titles.contains(&word))
            .map(|(role, _)| *role)
    });
    let first = roles.next()??;
    roles.all(|other| other == Some(first)).then_some(first)
}

impl Header {
    /// A list of values in one role, which has no line of titles.
    pub(super) fn implied(role: Role) -> Self {
        Self {
            separator: None,
            titles: vec![String::new()],
            roles: vec![Some(role)],
        }
    }

    /// The header that `line` is, under whichever separator names the most columns.
    pub(super) fn recognise(line: &str, declared: Option<char>) -> Option<Self> {
        let under = |separator: char| {
            let titles = split(line, Some(separator)).ok()?;
            let separator = Some(separator).filter(|_| titles.len() > 1 || declared.is_some());
            Self::of_cells(titles, separator)
        };
        let candidates = declared.map_or(SEPARATORS.to_vec(), |separator| vec![separator]);
        candidates
            .into_iter()
            .rev()
            .filter_map(under)
            .max_by_key(|header| (header.named(), header.titles.len()))
    }

    fn of_cells(titles: Vec<String>, separator: Option<char>) -> Option<Self> {
        let mut header = Self {
            separator,
            roles: titles.iter().map(|title| role(title)).collect(),
            titles,
        };
        // Names with nothing beside them can only be the catalogue's.
        if header.roles == [Some(Role::Name)] {
            header.roles = vec![Some(Role::Generator)];
        }
        (header.has(Role::Multiplier) || header.has(Role::Generator)).then_some(header)
    }

    pub(super) fn named(&self) -> usize {
        self.roles.iter().flatten().count()
    }

    pub(super) fn column(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&other| other == Some(role))
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    /// The column with this title; failing that, in any letter case and with or without accents.
    pub(super) fn titled(&self, wanted: &str) -> Result<usize> {
        let (titles, wanted) = (|| self.titles.iter(), wanted.trim());
        let named = || titles().filter(|title| !title.is_empty());
        (titles().position(|title| title == wanted))
            .or_else(|| titles().position(|title| folded(title) == folded(wanted)))
            .filter(|_| !wanted.is_empty())
            .ok_or_else(|| {
                let error = Error::invalid(format!("no column is called {}", quoted(wanted)));
                error.of_option("keep").hint(match named().count() {
                    0 => "this list has no line of titles".to_owned(),
                    _ => format!(
                        "the columns are {}",
                        joined(named().take(20).map(quoted), ", ")
                    ),
                })
            })
    }

    /// Refuses two columns in one role.
    pub(super) fn check(&self) -> Result<()> {
        for (index, role) in self.roles.iter().enumerate() {
            if let Some(first) = role.and_then(|role| self.column(role))
                && first < index
            {
                let [earlier, title] = [first, index].map(|column| quoted(&self.titles[column]));
                let cause = format!("the columns {earlier} and {title} mean the same");
                return Err(Error::invalid(cause).hint("rename or remove one"));
            }
        }
        Ok(())
    }

    pub(super) fn unused_titles(&self, kept: &[usize]) -> impl Iterator<Item = &String> {
        (self.titles.iter().zip(&self.roles).enumerate())
            .filter(|(column, (_, role))| role.is_none() && !kept.contains(column))
            .map(|(_, (title, _))| title)
            .filter(|title| !title.is_empty())
    }
}
