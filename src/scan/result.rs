//! What a scan finds.

use std::path::PathBuf;

use crate::program::Language;
use crate::theory::analysis::Analysis;

/// The linear generators in a tree of source files, from [`Analyzer::scan`](crate::Analyzer::scan).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scan {
    /// How many source files were read.
    pub files: u64,
    /// The generators, worst first.
    pub generators: Vec<Sighting>,
    /// The places that look like generators, and could not be read.
    pub unread: Vec<Omission>,
    /// The source files and folders that were passed over, such as binary, minified and unreadable ones.
    pub skipped: Vec<Omission>,
    pub(crate) is_cut_short: bool,
}

/// One generator of a [`Scan`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sighting {
    /// The file, under the path that was scanned.
    pub file: PathBuf,
    /// The line of the first multiplication of the state, counted from 1.
    pub line: usize,
    /// The language that the file was read in.
    pub language: Language,
    /// The innermost named function around that line.
    pub function: Option<String>,
    /// Whether a comment `lcgscope: allow` exempts the generator.
    pub is_allowed: bool,
    /// The generator with its verdict and findings.
    pub analysis: Analysis,
    pub(crate) basis: Basis,
    pub(crate) route: Route,
}

/// Where the full report on a generator is to be had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    /// From `analyze` of the file's line.
    Source,
    /// From `analyze` of the generator's expression, which gets the same verdict.
    Expression,
    /// Only from a scan of the file.
    Scan,
}

/// How much of the text a generator was read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// The file as it stands.
    File,
    /// The file with the `#if`s around the generator taken.
    Branch,
    /// The file with definitions from headers.
    Headers,
    /// The one statement that updates the state.
    Update,
    /// The first of several recurrences that one function steps.
    Part,
}

/// A place or a file that a [`Scan`] could not read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Omission {
    /// The file or the folder.
    pub file: PathBuf,
    /// The line, unless the whole file is meant.
    pub line: Option<usize>,
    /// Why it was not read.
    pub reason: String,
}
