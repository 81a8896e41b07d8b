//! A scan as SARIF 2.1.0, which code scanning services read.

use std::collections::BTreeSet;
use std::path::Path;

use super::entry::Entry;
use crate::notation::joined;
use crate::report::json::{Value, object};
use crate::scan::{Omission, Scan};
use crate::theory::findings::Severity;
use crate::theory::verdict::Verdict;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
/// The rule of a generator without a fault.
const SOUND: &str = "linear-generator";
const UNREAD: &str = "unread";

fn list(items: impl IntoIterator<Item = Value>) -> Value {
    items.into_iter().collect()
}

fn uri(file: &Path) -> String {
    let encoded = |&byte: &u8| match byte {
        _ if std::path::is_separator(byte.into()) => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    let path = String::from_iter(file.as_os_str().as_encoded_bytes().iter().map(encoded));
    match file.is_absolute() {
        true => format!("file:///{}", path.trim_start_matches('/')),
        false => path,
    }
}

/// In a message, brackets would make a link and braces a placeholder.
fn message(text: &str) -> Value {
    let plain = text
        .replace('\\', r"\\")
        .replace('[', r"\[")
        .replace(']', r"\]");
    object! {"text": plain.replace('{', "{{").replace('}', "}}")}
}

fn locations(file: &Path, line: Option<usize>) -> Value {
    let mut place = object! {"artifactLocation": object! {"uri": uri(file)}};
    if let Some(line) = line {
        place = place.merged(object! {"region": object! {"startLine": line}});
    }
    list([object! {"physicalLocation": place}])
}

fn rule_of(entry: &Entry) -> &'static str {
    entry
        .worst()
        .filter(|_| entry.has(Severity::Warning))
        .map_or(SOUND, |finding| finding.kind)
}

fn rule(id: &'static str) -> Value {
    let text = match id {
        SOUND => "A hand-written linear generator".to_owned(),
        UNREAD => "Code that looks like a linear generator, and could not be read".to_owned(),
        kind => format!("A hand-written linear generator with the finding {kind}"),
    };
    object! {"id": id, "shortDescription": message(&text)}
}

fn result(entry: &Entry) -> Value {
    let (found, worst) = (entry.found, entry.worst());
    let level = match found.analysis.verdict {
        Some(Verdict::Fail) => "error",
        _ if entry.has(Severity::Warning) => "warning",
        _ => "note",
    };
    let sentences = [
        Some(format!(
            "{}: {}. {}",
            entry.verdict.label, found.analysis.generator, entry.verdict.text
        )),
        worst.map(|finding| finding.message()),
        worst.and_then(|finding| Some(format!("Fix: {}", finding.fix.as_ref()?))),
        entry.caveat().map(str::to_owned),
        Some(format!("Full report: {}", entry.command())),
    ];
    object! {
        "ruleId": rule_of(entry),
        "level": level,
        "message": message(&joined(sentences.into_iter().flatten(), "\n")),
        "locations": locations(&found.file, Some(found.line)),
    }
}

fn omission(omission: &Omission, opening: &str) -> Value {
    object! {
        "level": "note",
        "message": message(&format!("{opening}: {}.", omission.reason)),
        "locations": locations(&omission.file, omission.line),
    }
}

/// Allowed generators are left out, because not every service honours a suppression.
pub(super) fn log(scan: &Scan) -> Value {
    let entries = Vec::from_iter(
        scan.generators
            .iter()
            .filter(|found| !found.is_allowed)
            .map(Entry::of),
    );
    let rules = BTreeSet::from_iter(
        entries
            .iter()
            .map(rule_of)
            .chain(scan.unread.first().map(|_| UNREAD)),
    );
    let unread = scan.unread.iter().map(|place| {
        object! {"ruleId": UNREAD}.merged(omission(
            place,
            "This looks like a generator, and was not read",
        ))
    });
    let driver = object! {"name": "lcgscope", "version": env!("CARGO_PKG_VERSION"), "rules": list(rules.into_iter().map(rule))};
    let invocation = object! {
        "executionSuccessful": !scan.is_cut_short,
        "toolExecutionNotifications": list(scan.skipped.iter().map(|file| omission(file, "Skipped"))),
    };
    let run = object! {
        "tool": object! {"driver": driver},
        "invocations": list([invocation]),
        "results": list(entries.iter().map(result).chain(unread)),
    };
    object! {"$schema": SCHEMA, "version": "2.1.0", "runs": list([run])}
}
