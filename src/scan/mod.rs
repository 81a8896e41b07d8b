//! Finds the linear generators in a tree of source files.
//!
//! ```text
//! files -> sieve -> excerpt, headers -> the reader -> plausible -> a rating
//! ```

mod clues;
mod excerpt;
mod files;
mod headers;
mod plausible;
mod result;
mod sieve;
mod source;
mod statement;
mod words;

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use crate::budget::{Activity, Budget, on_threads};
use crate::error::{Error, Result};
use crate::generator::Generator;
use crate::program::Language;
use crate::theory::analysis::Analysis;
use crate::theory::findings::Severity;
use crate::theory::verdict::Verdict;
use files::Walked;
use source::Source;

pub(crate) use result::{Basis, Route};
pub use result::{Omission, Scan, Sighting};

/// The walk uses every thread. The reader gets at most this many, which bounds the memory.
const MOST_READERS: usize = 16;
/// `analyze` follows all of a file, and may run out of steps or time in one with more bytes.
const LONGEST_ANALYZED: usize = 32 << 10;

type Rate<'a> = &'a (dyn Fn(&Generator) -> Result<Analysis> + Sync);

/// A fault of lcgscope in one file must not cost the rest of the tree.
fn guarded<T>(work: impl FnOnce() -> T) -> std::result::Result<T, String> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|_| "reading it failed, which is a bug in lcgscope".to_owned())
}

/// `paths` without those that repeat another. An error names the first that does not exist.
fn roots<'a>(paths: &[&'a Path]) -> Result<Vec<&'a Path>> {
    let (mut seen, mut roots) = (BTreeSet::new(), Vec::new());
    for &path in paths {
        let unreadable =
            |cause| Error::from(cause).about(&format!("cannot read {}", path.display()));
        path.metadata().map_err(unreadable)?;
        if seen.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
            roots.push(path);
        }
    }
    Ok(roots)
}

/// The route to the full report, where `analyze` cannot be trusted to read the file alone.
fn detour(analysis: &Analysis, rate: Rate) -> Route {
    let spelled = analysis.generator.to_string().parse();
    match spelled.and_then(|spelled| rate(&spelled)) {
        Ok(other) if other.verdict == analysis.verdict => Route::Expression,
        _ => Route::Scan,
    }
}

/// The scan of one file, or why the file is skipped.
fn of_file(
    path: &Path,
    language: Language,
    walked: &Walked,
    budget: &Budget,
    rate: Rate,
) -> std::result::Result<Scan, String> {
    let mut scan = Scan::default();
    let text = files::text(path)?;
    let source = Source::new(path, &text, language, &walked.headers);
    let (found, unread) = source.generators(budget);
    scan.unread = unread;
    // `analyze` takes only a name in UTF-8.
    let is_plain = text.len() <= LONGEST_ANALYZED && path.to_str().is_some();
    for each in found {
        let line = each.lines[0];
        match rate(&each.generator) {
            Ok(analysis) => scan.generators.push(Sighting {
                file: path.to_owned(),
                line,
                language,
                function: each.function,
                is_allowed: source.allows(line),
                route: if is_plain && each.basis == Basis::File {
                    Route::Source
                } else {
                    detour(&analysis, rate)
                },
                analysis,
                basis: each.basis,
            }),
            Err(error) => scan.unread.push(Omission {
                file: path.to_owned(),
                line: Some(line),
                reason: error.message().to_owned(),
            }),
        }
    }
    Ok(scan)
}

/// Allowed generators come last, and one without a verdict comes after the failures.
fn rank(sighting: &Sighting) -> (bool, bool, Option<Verdict>, Severity) {
    let analysis = &sighting.analysis;
    let worst = analysis
        .observations
        .iter()
        .map(|found| found.severity)
        .min();
    (
        sighting.is_allowed,
        analysis.verdict != Some(Verdict::Fail),
        analysis.verdict,
        worst.unwrap_or(Severity::Note),
    )
}

pub(crate) fn scan(paths: &[&Path], budget: &Budget, rate: Rate) -> Result<Scan> {
    let roots = roots(paths)?;
    let Some((first, others)) = roots.split_first() else {
        return Ok(Scan::default());
    };
    let walked = files::walk(first, others, budget);
    let whole = Mutex::new(Scan {
        files: walked.files,
        skipped: walked.skipped.clone(),
        ..Scan::default()
    });
    let next = AtomicUsize::new(0);
    let readers = budget.threads().min(MOST_READERS);
    on_threads(readers.min(walked.candidates.len()), &|| {
        while budget.check().is_ok()
            && let index = next.fetch_add(1, Relaxed)
            && let Some((path, language)) = walked.candidates.get(index)
        {
            budget.announce(Activity::Rating {
                files: (walked.candidates.len() - index) as u64,
            });
            let part = guarded(|| of_file(path, *language, &walked, budget, rate)).flatten();
            let mut whole = whole.lock().unwrap_or_else(PoisonError::into_inner);
            match part {
                Ok(part) => {
                    whole.generators.extend(part.generators);
                    whole.unread.extend(part.unread);
                }
                Err(reason) => {
                    whole.files = whole.files.saturating_sub(1);
                    whole.skipped.push(Omission {
                        file: path.clone(),
                        line: None,
                        reason,
                    });
                }
            }
        }
    });
    let mut scan = whole.into_inner().unwrap_or_else(PoisonError::into_inner);
    scan.is_cut_short = walked.is_cut_short || budget.check().is_err();
    scan.generators
        .sort_by_cached_key(|each| (rank(each), each.file.clone(), each.line));
    scan.unread.sort();
    scan.skipped.sort();
    Ok(scan)
}
