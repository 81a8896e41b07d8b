//! Rewrites a file for the reader, so that one site can be read quickly. Every line keeps its number.

use std::collections::BTreeSet;
use std::ops::Range;

use super::sieve::Site;
use super::words::{self, line_at, mentions, newlines};
use crate::program::Language;

/// A shorter file is read whole.
const SHORT_FILE: usize = 4096;
/// A longer function is no accessor, wrapper or seeder of a generator.
const SHORT_BODY: usize = 2000;
/// A longer block is a module or a class, whose own functions can be left out.
const LONG_BODY: usize = 24_000;
/// How many functions are kept beside a site's own.
const MOST_KEPT: usize = 12;
/// No block is looked for under a deeper indent, which bounds the time.
const DEEPEST: usize = 16;
const NOT_FUNCTIONS: [&[u8]; 21] = [
    b"if",
    b"else",
    b"for",
    b"foreach",
    b"while",
    b"do",
    b"switch",
    b"try",
    b"catch",
    b"match",
    b"when",
    b"loop",
    b"class",
    b"enum",
    b"impl",
    b"namespace",
    b"typedef",
    b"interface",
    b"synchronized",
    b"using",
    b"case",
];

/// A function or a table.
struct Unit {
    head: Range<usize>,
    body: Range<usize>,
    is_table: bool,
}

fn indent(line: &[u8]) -> usize {
    line.len() - line.trim_ascii_start().len()
}

fn lines(text: &[u8], start: usize) -> impl Iterator<Item = (usize, &[u8])> {
    let mut at = start;
    std::iter::from_fn(move || {
        let start = at;
        let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
        let line = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
        at += line.len() + 1;
        Some((start, line.trim_ascii_end()))
    })
}

/// Whether `body` closes all that it opens, so that the text around it reads alike without it.
fn is_whole(body: &[u8], is_python: bool) -> bool {
    let count = |part: &str| memchr::memmem::find_iter(body, part).count();
    match is_python {
        true => count("\"\"\"") % 2 == 0 && count("'''") % 2 == 0,
        false => {
            count("{") == count("}")
                && count("/*") == count("*/")
                && count("`") % 2 == 0
                && count("#if") == count("#endif")
                && count("#define") == 0
        }
    }
}

/// The unit that `line`, at the byte `start`, opens. Its end is found by indentation.
fn unit(text: &[u8], start: usize, line: &[u8], is_python: bool) -> Option<Unit> {
    let (depth, opening) = (indent(line), line.trim_ascii_start());
    if depth > DEEPEST || !line.ends_with(if is_python { b":" } else { b"{" }) {
        return None;
    }
    let mut head = start..start + line.len();
    // The head of `f(a,\n  b)\n{` goes back to a line that is no deeper than the brace.
    for _ in 0..8 {
        let first = &text[line_at(text, head.start)];
        if head.start == 0 || opening != b"{" || head.start < start && indent(first) <= depth {
            break;
        }
        head.start = line_at(text, head.start - 1).start;
    }
    let words = &text[head.clone()];
    let is_table = !is_python
        && words[..words.len() - 1].trim_ascii_end().ends_with(b"=")
        && words.contains(&b'[');
    let is_function = match is_python {
        true => opening.starts_with(b"def "),
        false => {
            words.contains(&b')')
                && !b"}*/".contains(&opening[0])
                && !words::names(words).any(|name| NOT_FUNCTIONS.contains(&name))
        }
    };
    if !is_table && !is_function {
        return None;
    }
    let first = line_at(text, start).end + 1;
    let is_inside = |line: &[u8]| {
        line.is_empty()
            || indent(line) > depth
            || line.trim_ascii_start().starts_with(b"#")
            || !is_python && line.ends_with(b":")
    };
    let (end, closing) = lines(text, first)
        .find(|(_, line)| !is_inside(line))
        .unwrap_or((text.len(), b""));
    let is_closed = is_python || indent(closing) == depth && closing[depth..].starts_with(b"}");
    (is_closed && first < end).then_some(Unit {
        head,
        body: first..end,
        is_table,
    })
}

/// A file's functions and tables.
pub(super) struct Layout<'a> {
    text: &'a str,
    language: Language,
    units: Vec<Unit>,
}

impl<'a> Layout<'a> {
    pub(super) fn of(text: &'a str, language: Language) -> Self {
        let (bytes, is_python) = (text.as_bytes(), language == Language::Python);
        let has_layout = !matches!(
            language,
            Language::Shell | Language::Fortran | Language::Pascal | Language::Lua
        );
        let (mut units, mut at) = (Vec::new(), 0);
        while has_layout
            && text.len() > SHORT_FILE
            && let Some((start, line)) = lines(bytes, at).next()
        {
            at = line_at(bytes, start).end + 1;
            let Some(unit) = unit(bytes, start, line, is_python) else {
                continue;
            };
            let is_module = !unit.is_table
                && unit.body.len() > LONG_BODY
                && !matches!(
                    language,
                    Language::C | Language::Cpp | Language::Go | Language::Java
                );
            if !is_module && is_whole(&bytes[unit.body.clone()], is_python) {
                at = unit.body.end;
                units.push(unit);
            }
        }
        Self {
            text,
            language,
            units,
        }
    }

    /// Which function or table holds `site`. A short file has none.
    pub(super) fn unit_of(&self, site: &Site) -> Option<usize> {
        let holds = |unit: &Unit| unit.body.contains(&site.at);
        self.units.iter().position(holds)
    }

    /// The names that stand before a `(` in `range`.
    fn called(&self, range: &Range<usize>) -> impl Iterator<Item = &'a [u8]> {
        let text = &self.text.as_bytes()[range.clone()];
        let calls =
            words::spans(text).filter(|span| text[span.end..].trim_ascii_start().starts_with(b"("));
        calls
            .map(|span| &text[span])
            .filter(|name| !NOT_FUNCTIONS.contains(name) && !matches!(*name, b"func" | b"function"))
    }

    /// The units that the generator at `site` may need: its own, and the nearest that share names with it.
    fn needed(&self, site: &Site) -> BTreeSet<usize> {
        let text = self.text.as_bytes();
        let own = self.unit_of(site);
        let mut kept = BTreeSet::from_iter(own);
        let mut order = Vec::from_iter(0..self.units.len());
        order.sort_by_key(|&index| self.units[index].body.start.abs_diff(site.at));
        let variables = words::variables(&text[site.statement.clone()]);
        let extent = own.map_or(site.statement.clone(), |own| self.units[own].body.clone());
        let callees = BTreeSet::from_iter(self.called(&extent));
        let mut wrapped = Vec::from_iter(
            self.called(&own.map_or(site.statement.clone(), |own| self.units[own].head.clone()))
                .take(1),
        );
        for _ in 0..3 {
            for &index in order.iter().take(400) {
                let unit = &self.units[index];
                if kept.contains(&index) || kept.len() > MOST_KEPT {
                    continue;
                }
                let (head, body) = (&text[unit.head.clone()], &text[unit.body.clone()]);
                let is_short = body.len() <= SHORT_BODY;
                let writes = |name: &&[u8]| {
                    let is_state = site.state.as_deref() == Some(*name);
                    (is_short || !is_state) && mentions(body, name).any(|at| matches!(body[at + name.len()..].trim_ascii_start(), [b'=', next, ..] if *next != b'='))
                };
                let is_caller = is_short
                    && wrapped
                        .iter()
                        .any(|name| mentions(body, name).next().is_some());
                let is_used = is_short
                    && self
                        .called(&unit.head)
                        .take(1)
                        .any(|name| callees.contains(name))
                    || unit.is_table
                        && is_short
                        && words::names(head).any(|name| variables.contains(&name));
                if is_caller || is_used || variables.iter().any(writes) {
                    kept.insert(index);
                    wrapped.extend(self.called(&unit.head).take(usize::from(is_caller)));
                }
            }
        }
        kept
    }

    /// The text with a call that the reader cannot follow in place of each unit that `site` does not need.
    /// If the site `stands_alone`, a loop is put around its statement, and no other unit is kept.
    pub(super) fn excerpt(&self, site: &Site, stands_alone: bool) -> Option<String> {
        let mut edits = Vec::new();
        let kept = if stands_alone {
            BTreeSet::new()
        } else {
            self.needed(site)
        };
        for (index, unit) in self.units.iter().enumerate() {
            if !kept.contains(&index) && !unit.body.contains(&site.at) {
                let body = &self.text[unit.body.clone()];
                let margin = body
                    .lines()
                    .find(|line| !line.trim().is_empty())
                    .map_or("", |line| &line[..indent(line.as_bytes())]);
                let filler = if unit.is_table {
                    "left_out()"
                } else {
                    "return left_out();"
                };
                edits.push((
                    unit.body.clone(),
                    format!("{margin}{filler}{}", "\n".repeat(newlines(body.as_bytes()))),
                ));
            }
        }
        if stands_alone {
            edits.push(self.looped(site)?);
            edits.sort_by_key(|(range, _)| range.start);
        }
        let (mut excerpt, mut at) = (String::new(), 0);
        for (range, replacement) in edits {
            excerpt += self.text.get(at..range.start)?;
            excerpt += &replacement;
            at = range.end;
        }
        Some(excerpt + &self.text[at..])
    }

    /// The looped statement of `site` at its `line` and nothing else, if no declaration can change its
    /// meaning: every number of JavaScript is a double, unless it stands in a typed array.
    pub(super) fn bare(&self, site: &Site, line: usize) -> Option<String> {
        let statement = &self.text.as_bytes()[site.statement.clone()];
        let is_whole = matches!(self.language, Language::JavaScript | Language::TypeScript)
            && !statement.contains(&b'[');
        let above = newlines(&statement[..site.at - site.statement.start]);
        let (_, looped) = self.looped(site).filter(|_| is_whole)?;
        Some("\n".repeat(line - 1 - above) + &looped)
    }

    /// The statement of `site` as the body of a loop, one pass of which the reader takes for a call.
    fn looped(&self, site: &Site) -> Option<(Range<usize>, String)> {
        let statement = self.text.get(site.statement.clone())?;
        let first = words::names(statement.as_bytes()).next()?;
        if NOT_FUNCTIONS.contains(&first) || first == b"return" || statement.starts_with('#') {
            return None;
        }
        let [opening, closing] = match self.language {
            Language::Python => ["while True: ", ""],
            Language::Go => ["for { ", " }"],
            Language::Rust | Language::Wgsl => ["loop { ", "; }"],
            Language::Lua | Language::LuaJit => ["while true do ", " end"],
            Language::Pascal => ["while true do ", ""],
            Language::Shell | Language::Fortran => return None,
            _ => ["for (;;) { ", "; }"],
        };
        let opening = if self.language == Language::Kotlin {
            "while (true) { "
        } else {
            opening
        };
        Some((
            site.statement.clone(),
            format!("{opening}{statement}{closing}"),
        ))
    }
}

/// `text` with the `#if`s around `line` decided so that the line is compiled, if there are any besides
/// `#ifndef`s. `Err` if the line stands under `#if 0`, which is a comment.
pub(super) fn compiled(text: &str, line: usize) -> Result<Option<String>, ()> {
    let mut all = Vec::from_iter(text.split('\n'));
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let directive = |line: &str| {
        line.trim_start()
            .strip_prefix('#')
            .map(|rest| Vec::from_iter(rest.split_whitespace().take(2)).join(" "))
    };
    for (index, each) in all.iter().enumerate().take(line) {
        match directive(each) {
            Some(words) if words.starts_with("if") => groups.push(vec![index]),
            Some(words) if words.starts_with("el") => groups
                .last_mut()
                .into_iter()
                .for_each(|group| group.push(index)),
            Some(words) if words.starts_with("endif") => drop(groups.pop()),
            _ => {}
        }
    }
    let mut is_changed = false;
    for group in groups {
        for (place, &index) in group.iter().enumerate() {
            let (words, is_taken) = (
                directive(all[index]).unwrap_or_default(),
                place + 1 == group.len(),
            );
            if is_taken && words == "if 0" {
                return Err(());
            } else if words.starts_with("else")
                || is_taken && words.starts_with("ifndef")
                || all[index].ends_with('\\')
            {
                continue;
            }
            all[index] = [["#elif 0", "#elif 1"], ["#if 0", "#if 1"]][usize::from(place == 0)]
                [usize::from(is_taken)];
            is_changed = true;
        }
    }
    Ok(is_changed.then(|| all.join("\n")))
}
