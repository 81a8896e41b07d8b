//! The types and constants that a file of C takes from the tree's own headers.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use super::files;
use super::sieve::Site;
use super::words::{self, line_at, mentions};

/// How many headers are followed through `#include`s.
const MOST_INCLUDED: usize = 48;
/// A definition is unique in the widest folder around the file that has at most this many headers.
const MOST_NEIGHBOURS: usize = 400;
const LARGEST_HEADER: u64 = 256 << 10;
const LONGEST_DEFINITION: usize = 8192;
/// How much of the text before and after a site names what the site needs.
const CONTEXT: usize = 500;
/// How many definitions deep a name is followed.
const DEPTH: usize = 4;

/// The name that a declaration at the margin defines, if it is a type or a constant.
fn defined(item: &str) -> Option<&[u8]> {
    let head = item.split(['=', '{', ';']).next()?;
    let mut names = words::names(head.as_bytes());
    match names.next()? {
        b"typedef" => words::names(item.rsplit('}').next()?.split('[').next()?.as_bytes())
            .last()
            .filter(|_| !head.contains('(')),
        b"struct" | b"class" if item[head.len()..].starts_with('{') && !head.contains('(') => {
            names.next()
        }
        b"using" | b"const" | b"constexpr" | b"static" | b"inline"
            if item[head.len()..].starts_with('=') && !head.contains(['(', '[']) =>
        {
            names.last()
        }
        b"extern" if !head.contains(['(', '[', '"']) => names.last(),
        _ => None,
    }
}

/// Calls `visit` with each name that `text` defines, and the definition.
fn definitions<'a>(text: &'a str, mut visit: impl FnMut(&'a [u8], &'a str)) {
    let mut at = 0;
    for line in text.split_inclusive('\n') {
        let rest = &text[at..];
        at += line.len();
        if let Some(body) = line.trim_start().strip_prefix('#').and_then(|rest| {
            rest.trim_start()
                .strip_prefix("define ")
                .or(rest.trim_start().strip_prefix("define\t"))
        }) {
            let body = body.trim_start().as_bytes();
            let (name, value) = body.split_at(words::word_end(body, 0));
            // A macro with parameters is code, which belongs to its header.
            if !value.starts_with(b"(") && !line.trim_end().ends_with('\\') {
                visit(name, line.split("/*").next().unwrap_or(line).trim());
            }
        } else if [
            "typedef ",
            "struct ",
            "class ",
            "using ",
            "const",
            "static const",
            "inline const",
            "extern ",
        ]
        .iter()
        .any(|start| line.starts_with(start))
        {
            let mut depth = 0;
            let end = rest.bytes().take(LONGEST_DEFINITION).position(|byte| {
                depth += i32::from(byte == b'{') - i32::from(byte == b'}');
                byte == b';' && depth == 0
            });
            if let Some(item) = end.map(|end| &rest[..=end])
                && let Some(name) = defined(item)
            {
                visit(name, item);
            }
        }
    }
}

fn read(path: &Path) -> Option<String> {
    let is_fit = path
        .metadata()
        .is_ok_and(|found| found.is_file() && found.len() <= LARGEST_HEADER);
    is_fit.then(|| files::text(path).ok())?
}

/// The headers that `text` includes, directly or not. A name is looked for beside the file, and then in
/// each folder above it and in that folder's `include`.
pub(super) fn included(path: &Path, text: &str) -> Vec<String> {
    let (mut found, mut seen) = (Vec::new(), BTreeSet::from([path.to_owned()]));
    let mut queue = VecDeque::from([(path.to_owned(), text.to_owned())]);
    while let Some((includer, text)) = queue.pop_front() {
        let directives = text.lines().filter_map(|line| {
            line.trim_start()
                .strip_prefix('#')?
                .trim_start()
                .strip_prefix("include")
        });
        let mut directives =
            Vec::from_iter(directives.take(4 * MOST_INCLUDED).map(str::trim_start));
        directives.sort_by_key(|rest| !rest.starts_with('"'));
        for name in directives
            .iter()
            .filter_map(|rest| rest.split(['"', '<', '>']).nth(1))
        {
            if seen.len() > MOST_INCLUDED || Path::new(name).is_absolute() {
                continue;
            }
            let mut places = includer
                .ancestors()
                .skip(1)
                .flat_map(|folder| [folder.join(name), folder.join("include").join(name)]);
            if let Some(header) = places.find(|place| place.is_file())
                && seen.insert(header.clone())
                && let Some(text) = read(&header)
            {
                found.push(text.clone());
                queue.push_back((header, text));
            }
        }
    }
    found
}

/// The headers of the widest folder around `path` that has few enough. `all` is sorted.
pub(super) fn neighbours(path: &Path, all: &[PathBuf]) -> Vec<String> {
    let within = |folder: &Path| {
        let rest = &all[all.partition_point(|header| header.as_path() < folder)..];
        &rest[..rest.partition_point(|header| header.starts_with(folder))]
    };
    let widest = path
        .ancestors()
        .skip(1)
        .map(within)
        .take_while(|headers| headers.len() <= MOST_NEIGHBOURS)
        .last();
    let others = widest
        .into_iter()
        .flatten()
        .filter(|header| *header != path);
    others.filter_map(|header| read(header)).collect()
}

/// The definitions that `site` needs and `text` lacks, each after those that it uses. The first group of
/// `headers` that defines a name decides, and a name that it defines in two ways is left open.
pub(super) fn prelude(text: &str, site: &Site, headers: &[&[String]]) -> String {
    let mut known: BTreeMap<&[u8], (usize, Option<&str>)> = BTreeMap::new();
    for (rank, group) in headers.iter().enumerate() {
        for header in *group {
            definitions(header, |name, item| {
                let (first_rank, first) = known.entry(name).or_insert((rank, Some(item)));
                if *first_rank == rank
                    && first
                        .is_some_and(|first| !first.split_whitespace().eq(item.split_whitespace()))
                {
                    *first = None;
                }
            });
        }
    }
    definitions(text, |name, _| _ = known.remove(name));
    let bytes = text.as_bytes();
    let near = &bytes[site.statement.start.saturating_sub(CONTEXT)
        ..bytes.len().min(site.statement.end + CONTEXT)];
    let mut wanted = Vec::from_iter(words::names(near));
    // The lines that first mention the statement's names declare them.
    for name in words::names(&bytes[site.statement.clone()]) {
        let last = mentions(&bytes[..site.at], name)
            .filter(|&at| bytes[..at].ends_with(b"*"))
            .last();
        for at in mentions(bytes, name).take(3).chain(last) {
            wanted.extend(words::names(&bytes[line_at(bytes, at)]).take(32));
        }
    }
    let mut items = Vec::new();
    for _ in 0..DEPTH {
        let fresh = Vec::from_iter(wanted.drain(..).filter_map(|name| known.remove(name)?.1));
        wanted.extend(fresh.iter().flat_map(|item| words::names(item.as_bytes())));
        items.extend(fresh);
    }
    items.reverse();
    items.sort_by_key(|item| !item.starts_with('#'));
    items.iter().flat_map(|item| [item, "\n"]).collect()
}
