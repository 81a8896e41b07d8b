//! The generators of one file. Each site is read from the file as it stands, then under its `#if`s, then
//! with its headers, and last by its update alone.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::excerpt::{self, Layout};
use super::result::{Basis, Omission};
use super::sieve::{self, Site};
use super::words::{self, line_at, newlines};
use super::{guarded, headers, plausible};
use crate::budget::Budget;
use crate::generator::Generator;
use crate::input::code::survey::{self, Place, Seen, Shape};
use crate::program::Language;

/// The reader is given this many bytes of one file in all. A count, unlike a time, is the same in every run.
const MOST_READ: usize = 24 << 20;
/// A site costs at least as much as this many bytes.
const SITE_COST: usize = 64 << 10;
/// The reader needs some hundred times a text's size in memory.
const LARGEST_EXCERPT: usize = 1 << 20;
/// On a longer line, a line's number does not tell which code is meant.
const LONGEST_LINE: usize = 2000;
/// How many nodes the reader may evaluate for a likely site or a short text, and for any other.
const AMPLE_FUEL: u32 = 100_000;
const SCANT_FUEL: u32 = 15_000;
const SHORT_TEXT: usize = 4096;
const MOST_SITES: usize = 2000;
/// The reader's refusals that would contradict a list of likely generators.
const DENIALS: [&str; 3] = [
    "no linear generator",
    "this is a ramp",
    "no value feeds back",
];
const ALLOWANCE: &str = "lcgscope: allow";

/// A generator that is not yet rated.
pub(super) struct Located {
    pub(super) generator: Generator,
    /// The line of each part, rising.
    pub(super) lines: Vec<usize>,
    pub(super) function: Option<String>,
    pub(super) basis: Basis,
}

enum Reading {
    Generator(Box<Located>),
    Other,
    Refused(String),
}

pub(super) struct Source<'a> {
    path: &'a Path,
    text: &'a str,
    language: Language,
    layout: Layout<'a>,
    all_headers: &'a [PathBuf],
    included: OnceCell<Vec<String>>,
    neighbours: OnceCell<Vec<String>>,
}

impl<'a> Source<'a> {
    pub(super) fn new(
        path: &'a Path,
        text: &'a str,
        language: Language,
        all_headers: &'a [PathBuf],
    ) -> Self {
        Self {
            path,
            text,
            language,
            layout: Layout::of(text, language),
            all_headers,
            included: OnceCell::new(),
            neighbours: OnceCell::new(),
        }
    }

    /// Whether the allowance stands on `line`, or in the comments just above it.
    pub(super) fn allows(&self, line: usize) -> bool {
        let lines = Vec::from_iter(self.text.lines().take(line));
        let is_comment = |line: &&&str| {
            ["//", "/*", "* ", "*/", "#", "--", "!", "{ ", "(*"]
                .iter()
                .any(|start| line.trim_start().starts_with(start))
        };
        let mut upwards = lines.iter().rev();
        let is_on_line = upwards.next().is_some_and(|own| own.contains(ALLOWANCE));
        // After another statement, the comment is that statement's.
        let is_alone = |line: &&str| {
            line.split_once(ALLOWANCE)
                .is_some_and(|(before, _)| !before.contains('='))
        };
        is_on_line
            || upwards.clone().next().is_some_and(is_alone)
            || upwards.take_while(is_comment).any(is_alone)
    }

    fn read(&self, site: &Site, line: usize, prelude: &str, text: &str, basis: Basis) -> Reading {
        let fuel = if site.is_evident || site.is_named || text.len() < SHORT_TEXT {
            AMPLE_FUEL
        } else {
            SCANT_FUEL
        };
        let place = Place {
            prelude,
            text,
            language: self.language,
            line,
            fuel,
            is_of_loops: basis == Basis::Update,
        };
        let is_wanted = |shape: &Shape| {
            plausible::is_generator(shape, site)
                && !(place.is_of_loops && shape.function.is_some_and(words::is_seeder))
        };
        match survey::survey(&place, &is_wanted) {
            Seen::Generator {
                generator,
                mut lines,
                function,
            } => {
                lines.sort_unstable();
                Reading::Generator(Box::new(Located {
                    generator: *generator,
                    lines,
                    function,
                    basis,
                }))
            }
            Seen::Other => Reading::Other,
            Seen::Refused(error) => {
                let message = error.message();
                let unplaced = message
                    .strip_prefix("line ")
                    .and_then(|rest| rest.split_once(": "));
                Reading::Refused(match unplaced.map_or(message, |(_, rest)| rest) {
                    rest if DENIALS.iter().any(|denial| rest.starts_with(denial)) => {
                        "the reader cannot follow this value from one call to the next".to_owned()
                    }
                    rest if rest.starts_with("the amount of code") => {
                        "there is too much code to follow".to_owned()
                    }
                    rest => rest.to_owned(),
                })
            }
        }
    }

    /// Reads `text`, and again with the definitions of its headers where those can matter.
    fn with_headers(&self, site: &Site, line: usize, text: &str, basis: Basis) -> Reading {
        let plain = self.read(site, line, "", text, basis);
        let is_read = matches!(plain, Reading::Generator(_));
        let may_gain = is_read
            || matches!(plain, Reading::Refused(_))
                && (site.is_evident
                    || site.is_direct && (site.is_hinted || text.len() < SHORT_TEXT));
        if !may_gain || !survey::has_headers(self.language) {
            return plain;
        }
        let included = self
            .included
            .get_or_init(|| headers::included(self.path, self.text));
        let basis = if basis == Basis::Update {
            basis
        } else {
            Basis::Headers
        };
        let prelude = headers::prelude(self.text, site, &[included]);
        let mut fuller =
            (!prelude.is_empty()).then(|| self.read(site, line, &prelude, text, basis));
        if !is_read
            && site.is_evident
            && fuller
                .as_ref()
                .is_none_or(|fuller| matches!(fuller, Reading::Refused(_)))
        {
            let neighbours = self
                .neighbours
                .get_or_init(|| headers::neighbours(self.path, self.all_headers));
            let wider = headers::prelude(self.text, site, &[included, neighbours]);
            if wider != prelude {
                fuller = Some(self.read(site, line, &wider, text, basis));
            }
        }
        let program = |found: &Located| {
            found
                .generator
                .reading()
                .map(|reading| reading.as_read.clone())
        };
        match (plain, fuller) {
            (Reading::Generator(plain), Some(Reading::Generator(fuller)))
                if program(&plain)
                    .zip(program(&fuller))
                    .is_some_and(|(plain, fuller)| plain.program.is_same(&fuller.program)) =>
            {
                Reading::Generator(plain)
            }
            (plain @ Reading::Generator(_), Some(Reading::Refused(_))) | (plain, None) => plain,
            (_, Some(fuller)) => fuller,
        }
    }

    fn at_site(&self, site: &Site, line: usize, spent: &mut usize) -> Reading {
        if *spent > MOST_READ {
            return Reading::Refused(
                "the file has too many such places to read them all".to_owned(),
            );
        } else if line_at(self.text.as_bytes(), site.at).len() > LONGEST_LINE {
            return Reading::Refused("the line is minified".to_owned());
        }
        *spent += SITE_COST + self.text.len() / 16;
        let Some(text) = self
            .layout
            .excerpt(site, false)
            .filter(|text| text.len() <= LARGEST_EXCERPT)
        else {
            return Reading::Refused("there is too much code around it to read".to_owned());
        };
        *spent += text.len();
        let compiled = |text: &str| {
            if survey::has_headers(self.language) {
                excerpt::compiled(text, line)
            } else {
                Ok(None)
            }
        };
        let (true, Ok(branch)) = (survey::is_live(&text, self.language, line), compiled(&text))
        else {
            return Reading::Other;
        };
        let mut reading = self.with_headers(site, line, &text, Basis::File);
        if let (Reading::Refused(_), Some(branch)) = (&reading, branch) {
            reading = self.with_headers(site, line, &branch, Basis::Branch);
        }
        let is_unread = matches!(reading, Reading::Refused(_)) && site.is_evident;
        if !is_unread || !site.is_whole_step(self.text.as_bytes()) {
            return reading;
        }
        let alone = [
            self.layout.excerpt(site, true),
            self.layout.bare(site, line),
        ];
        for text in alone.into_iter().flatten() {
            let text = compiled(&text).ok().flatten().unwrap_or(text);
            match self.with_headers(site, line, &text, Basis::Update) {
                Reading::Refused(_) => {}
                settled => return settled,
            }
        }
        reading
    }

    /// What one reading of `site` settles in its function: the statement, or all of a state that nothing
    /// speaks for. Outside C's family a function may hold others, so a reading settles no other site.
    fn subject<'s>(&'s self, site: &'s Site) -> Option<(usize, &'s [u8])> {
        let unit = self
            .layout
            .unit_of(site)
            .filter(|_| survey::has_headers(self.language))?;
        let state = site
            .state
            .as_deref()
            .filter(|_| !site.is_evident && !site.is_hinted);
        Some((
            unit,
            state.unwrap_or(&self.text.as_bytes()[site.statement.clone()]),
        ))
    }

    /// The generators, and the places that look like generators but were not read.
    pub(super) fn generators(&self, budget: &Budget) -> (Vec<Located>, Vec<Omission>) {
        let bytes = self.text.as_bytes();
        let mut sites = Vec::from_iter(sieve::sites(bytes, self.language).take(MOST_SITES + 1));
        let omission = |line, reason| Omission {
            file: self.path.to_owned(),
            line: Some(line),
            reason,
        };
        let (mut found, mut unread) = (Vec::<Located>::new(), Vec::new());
        if let Some(first_left) = sites.get(MOST_SITES) {
            unread.push(omission(
                1 + newlines(&bytes[..first_left.at]),
                "the file has too many products to read those from here on".to_owned(),
            ));
        }
        sites.sort_by_key(|site| (site.at, !site.is_evident));
        let mut lined = Vec::new();
        let (mut line, mut counted, mut spent) = (1, 0, 0);
        for site in &sites {
            (line, counted) = (line + newlines(&bytes[counted..site.at]), site.at);
            lined.push((!site.is_evident, line, site));
        }
        // What is surely worth reading comes before the allowance is spent.
        lined.sort_by_key(|&(is_doubtful, line, _)| (is_doubtful, line));
        lined.dedup_by_key(|(_, line, _)| *line);
        let mut tried = BTreeSet::new();
        for (_, line, site) in lined {
            let subject = self.subject(site);
            let is_known = subject.is_some_and(|subject| tried.contains(&subject))
                || found.iter().any(|known| known.lines.contains(&line));
            if is_known || budget.check().is_err() {
                continue;
            }
            let reading = guarded(|| self.at_site(site, line, &mut spent));
            let reading = reading.unwrap_or_else(Reading::Refused);
            tried.extend(subject.filter(|_| !matches!(reading, Reading::Other)));
            match reading {
                Reading::Generator(new)
                    if found
                        .iter()
                        .all(|known| known.lines[0] != new.lines[0] && !is_repeat(known, &new)) =>
                {
                    found.push(*new)
                }
                Reading::Refused(reason) if site.is_evident && !self.allows(line) => {
                    unread.push(omission(line, reason))
                }
                _ => {}
            }
        }
        unread.retain(|place| {
            found
                .iter()
                .all(|known| known.lines.iter().all(|&line| place.line != Some(line)))
        });
        (without_later_parts(found), unread)
    }
}

/// Whether two statements of one function take the same step of the same state.
fn is_repeat(known: &Located, new: &Located) -> bool {
    let step = |found: &Located| {
        found
            .generator
            .reading()
            .map(|reading| (reading.state.clone(), reading.as_read.spelled.clone()))
    };
    known.function.is_some() && known.function == new.function && step(known) == step(new)
}

/// The generators that one function steps, when its result cannot be followed, are the parts of one.
fn without_later_parts(mut found: Vec<Located>) -> Vec<Located> {
    let call = |each: &Located| {
        let reading = each.generator.reading()?;
        reading
            .unfollowed
            .is_some()
            .then(|| (reading.access.clone(), each.function.clone()))
    };
    found.sort_by_key(|each| each.lines[0]);
    found.dedup_by(|later, first| {
        let is_part = call(first).is_some() && call(first) == call(later);
        if is_part {
            first.basis = Basis::Part;
        }
        is_part
    });
    found
}
