//! Walks the tree, and keeps the few files in which the sieve finds a site.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use ignore::{DirEntry, WalkBuilder, WalkState};

use super::result::Omission;
use super::{guarded, sieve};
use crate::budget::{Activity, Budget};
use crate::error::cause_of;
use crate::input::table::encoding::decode_code;
use crate::limits::MAX_CODE_BYTES;
use crate::program::Language;

/// A file whose lines are longer than this on average was not written by hand.
const LONGEST_MEAN_LINE: usize = 500;
const SHORTEST_MINIFIED: usize = 4096;
/// How much of a file is searched for the zero bytes of a binary file or of UTF-16.
const SNIFFED: usize = 8192;
/// A thread keeps no larger buffer from one file to the next.
const KEPT_BUFFER: usize = 1 << 20;
const FILES_A_REPORT: u64 = 256;

/// What the walk found, each list sorted.
#[derive(Default)]
pub(super) struct Walked {
    pub(super) files: u64,
    pub(super) candidates: Vec<(PathBuf, Language)>,
    pub(super) headers: Vec<PathBuf>,
    pub(super) skipped: Vec<Omission>,
    pub(super) is_cut_short: bool,
}

fn load(path: &Path, bytes: &mut Vec<u8>) -> Result<(), String> {
    let limit = MAX_CODE_BYTES as u64;
    let mut read = || -> io::Result<bool> {
        let file = File::open(path)?;
        let length = file.metadata()?.len();
        bytes.clear();
        Ok(length <= limit && {
            bytes.reserve(length as usize + 1);
            file.take(limit + 1).read_to_end(bytes)? <= MAX_CODE_BYTES
        })
    };
    match read() {
        Ok(true) => Ok(()),
        Ok(false) => Err("larger than 16 MiB".to_owned()),
        Err(cause) => Err(format!("unreadable: {}", cause_of(&cause))),
    }
}

fn decoded(bytes: Vec<u8>) -> Result<String, String> {
    decode_code(bytes, None).ok_or_else(|| "binary".to_owned())
}

/// A file's text, or why it has none.
pub(super) fn text(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    load(path, &mut bytes)?;
    decoded(bytes)
}

/// Whether the file has a site, or why it is skipped.
fn has_site(path: &Path, language: Language, bytes: &mut Vec<u8>) -> Result<bool, String> {
    if path
        .file_stem()
        .is_some_and(|stem| stem.as_encoded_bytes().ends_with(b".min"))
    {
        return Err("minified".to_owned());
    }
    load(path, bytes)?;
    let opening = &bytes[..bytes.len().min(SNIFFED)];
    let has_old_endings = memchr::memchr(b'\n', opening).is_none() && opening.contains(&b'\r');
    if has_old_endings || memchr::memchr(0, opening).is_some() {
        *bytes = decoded(std::mem::take(bytes))?.into_bytes();
    }
    if bytes.len() >= SHORTEST_MINIFIED
        && memchr::memchr_iter(b'\n', bytes)
            .nth(bytes.len() / LONGEST_MEAN_LINE)
            .is_none()
    {
        return Err("minified".to_owned());
    }
    Ok(sieve::sites(bytes, language).next().is_some())
}

/// The path that an error of the walk is about, and its cause.
fn blamed(error: &ignore::Error) -> (Option<&Path>, String) {
    match error {
        ignore::Error::WithPath { path, err } => (Some(path), blamed(err).1),
        ignore::Error::WithDepth { err, .. } | ignore::Error::WithLineNumber { err, .. } => {
            blamed(err)
        }
        // The two walkers word one cause differently.
        ignore::Error::Io(cause) => (None, cause.kind().to_string()),
        other => (None, other.to_string()),
    }
}

struct Walk<'a> {
    budget: &'a Budget,
    files: AtomicU64,
    found: Mutex<Walked>,
}

impl Walk<'_> {
    fn record(&self, change: impl FnOnce(&mut Walked)) {
        change(&mut self.found.lock().unwrap_or_else(PoisonError::into_inner));
    }

    fn skip(&self, path: &Path, reason: String) {
        self.record(|found| {
            found.skipped.push(Omission {
                file: plain(path),
                line: None,
                reason,
            })
        });
    }

    fn visit(&self, entry: Result<DirEntry, ignore::Error>, buffer: &mut Vec<u8>) -> WalkState {
        if self.budget.check().is_err() {
            self.record(|found| found.is_cut_short = true);
            return WalkState::Quit;
        }
        match entry {
            Ok(entry) => self.sift(&entry, buffer),
            Err(error) => {
                let (path, cause) = blamed(&error);
                self.skip(
                    path.unwrap_or(Path::new(".")),
                    format!("unreadable: {cause}"),
                );
            }
        }
        if buffer.capacity() > KEPT_BUFFER {
            *buffer = Vec::new();
        }
        WalkState::Continue
    }

    fn sift(&self, entry: &DirEntry, buffer: &mut Vec<u8>) {
        let (path, is_named) = (entry.path(), entry.depth() == 0);
        let is_file = if is_named {
            path.is_file()
        } else {
            entry.file_type().is_some_and(|kind| kind.is_file())
        };
        let Some(language) = Language::of_file(path).filter(|_| is_file) else {
            if is_named && !path.is_dir() {
                let reason = if is_file {
                    "no known language has this extension"
                } else {
                    "not a regular file"
                };
                self.skip(path, reason.to_owned());
            }
            return;
        };
        match guarded(|| has_site(path, language, buffer)).flatten() {
            Ok(true) => self.record(|found| found.candidates.push((plain(path), language))),
            Ok(false) => {}
            Err(reason) => return self.skip(path, reason),
        }
        if is_header(path) {
            self.record(|found| found.headers.push(plain(path)));
        }
        let files = self.files.fetch_add(1, Relaxed) + 1;
        if files.is_multiple_of(FILES_A_REPORT) {
            self.budget.announce(Activity::Scanning { files });
        }
    }
}

fn is_header(path: &Path) -> bool {
    let extension = path.extension().and_then(|extension| extension.to_str());
    matches!(
        extension,
        Some("h" | "hh" | "hpp" | "hxx" | "cuh" | "hlsli" | "fxh" | "cginc")
    )
}

fn plain(path: &Path) -> PathBuf {
    path.strip_prefix(".")
        .ok()
        .filter(|rest| *rest != Path::new(""))
        .unwrap_or(path)
        .to_owned()
}

pub(super) fn walk(first: &Path, others: &[&Path], budget: &Budget) -> Walked {
    // The walker would take `-` for standard input.
    let named = |path: &Path| {
        if path == Path::new("-") {
            PathBuf::from("./-")
        } else {
            path.to_owned()
        }
    };
    let mut builder = WalkBuilder::new(named(first));
    for path in others {
        builder.add(named(path));
    }
    builder
        .add_custom_ignore_filename(".rgignore")
        .threads(budget.threads());
    let walk = Walk {
        budget,
        files: AtomicU64::new(0),
        found: Mutex::default(),
    };
    if budget.threads() > 1 {
        builder.build_parallel().run(|| {
            let (walk, mut buffer) = (&walk, Vec::new());
            Box::new(move |entry| walk.visit(entry, &mut buffer))
        });
    } else {
        let mut buffer = Vec::new();
        builder
            .build()
            .any(|entry| walk.visit(entry, &mut buffer) == WalkState::Quit);
    }
    let mut found = walk
        .found
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    found.files = walk.files.into_inner();
    found.candidates.sort();
    found.candidates.dedup();
    found.headers.sort();
    found.skipped.sort();
    found.skipped.dedup();
    found
}
