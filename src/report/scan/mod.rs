//! The report of a scan. Names and code come from strangers' files, so all that can hold them is verbatim.

mod entry;
mod sarif;

use std::io::{self, Write};

use super::document::{Block, Cell, Column, Document, Table};
use super::json::{self, Value, exact, object, serialized_by};
use super::render::Format;
use super::render::text::{hanging, painted};
use super::reportable::{self, Report, Reportable};
use super::verdict;
use crate::notation::{counted, joined, printable};
use crate::scan::{Omission, Scan};
use crate::theory::verdict::Verdict;
use entry::{Entry, name};

fn summary(scan: &Scan) -> String {
    let failing = scan
        .generators
        .iter()
        .filter(|found| !found.is_allowed && found.analysis.verdict == Some(Verdict::Fail));
    let counts = [
        (failing.count(), "failing"),
        (
            scan.generators
                .iter()
                .filter(|found| found.is_allowed)
                .count(),
            "allowed",
        ),
    ];
    let counts = counts.iter().filter(|(count, _)| *count > 0);
    let mut text = format!(
        "{} in {}{}.",
        counted(scan.generators.len(), "generator"),
        counted(scan.files, "file"),
        joined(counts.map(|(count, what)| format!(", {count} {what}")), "")
    );
    if !scan.unread.is_empty() {
        text += &format!(
            " {} could not be read.",
            counted(scan.unread.len(), "likely place")
        );
    }
    if !scan.skipped.is_empty() {
        text += &format!(
            " Skipped {}; --skipped says why.",
            counted(scan.skipped.len(), "file")
        );
    }
    text
}

/// Each entry starts a line with `FILE:LINE:`, which editors and terminals can follow.
fn text(scan: &Scan, is_coloured: bool) -> String {
    let mut text = String::new();
    for entry in scan.generators.iter().map(Entry::of) {
        let (found, label) = (entry.found, &entry.verdict.label);
        let label = if is_coloured {
            painted(entry.verdict.tone, label)
        } else {
            label.clone()
        };
        let function = found
            .function
            .as_ref()
            .map_or(String::new(), |name| format!(" in {name}"));
        let allowed = if found.is_allowed { " (allowed)" } else { "" };
        text += &format!(
            "{}: {label} {}\n",
            entry.place(),
            printable(&format!("{}{function}{allowed}", found.analysis.generator))
        );
        let worst = entry
            .worst()
            .map(|finding| format!("{}: {}", finding.severity, finding.claim));
        let lines = [
            Some(entry.verdict.text.clone()),
            worst,
            entry.caveat().map(str::to_owned),
        ];
        text.extend(
            lines
                .iter()
                .flatten()
                .map(|line| hanging("  ", &printable(line))),
        );
        text += &format!("  {}\n\n", entry.command());
    }
    for place in &scan.unread {
        text += &printable(&format!(
            "{}:{}: UNREAD {}",
            name(&place.file),
            place.line.unwrap_or(1),
            place.reason
        ));
        text += "\n\n";
    }
    text + &hanging("", &summary(scan))
}

fn verbatim(text: Option<impl ToString>) -> Cell {
    text.map_or(Cell::Empty, |text| Cell::Verbatim(text.to_string()))
}

fn omissions(all: &[Omission]) -> Table {
    let row = |each: &Omission| {
        let line = each.line.map_or(String::new(), |line| format!(":{line}"));
        [
            Cell::Verbatim(name(&each.file) + &line),
            Cell::Verbatim(each.reason.clone()),
        ]
    };
    Table::new(["place", "reason"].map(Column::text), all.iter().map(row))
}

/// A row for each generator, each unread place and each skipped file.
fn sheet(scan: &Scan, entries: &[Entry]) -> Table {
    let titles = [
        "file",
        "line",
        "status",
        "language",
        "function",
        "expression",
        "verdict",
        "finding",
        "message",
        "command",
    ];
    let rated = entries.iter().map(|entry| {
        let found = entry.found;
        vec![
            Cell::Verbatim(name(&found.file)),
            Cell::integer(found.line),
            if found.is_allowed { "allowed" } else { "rated" }.into(),
            verbatim(Some(found.language)),
            verbatim(found.function.as_ref()),
            verbatim(Some(&found.analysis.generator)),
            verdict::cell(&found.analysis),
            verbatim(entry.worst().map(|finding| finding.kind)),
            verbatim(entry.worst().map(|finding| finding.message())),
            Cell::Verbatim(entry.command()),
        ]
    });
    let omitted = |status: &str, each: &Omission| {
        let mut row = vec![
            Cell::Verbatim(name(&each.file)),
            each.line.map(Cell::integer).into(),
            status.into(),
        ];
        row.resize(titles.len() - 2, Cell::Empty);
        row.extend([Cell::Verbatim(each.reason.clone()), Cell::Empty]);
        row
    };
    let unread = scan.unread.iter().map(|each| omitted("unread", each));
    let skipped = scan.skipped.iter().map(|each| omitted("skipped", each));
    Table::new(titles.map(Column::text), rated.chain(unread).chain(skipped))
}

impl Reportable for Scan {
    fn document(&self) -> Document {
        let entries = Vec::from_iter(self.generators.iter().map(Entry::of));
        let mut document = Document::new("Linear generators in the source");
        document.paragraph(summary(self));
        for entry in &entries {
            let found = entry.found;
            let opening = [
                ("place", Cell::Verbatim(entry.place())),
                ("function", verbatim(found.function.as_ref())),
                ("generator", verbatim(Some(&found.analysis.generator))),
                ("verdict", verdict::cell(&found.analysis)),
                ("reason", Cell::Verbatim(entry.verdict.text.clone())),
            ];
            let findings = entry.findings.iter().flat_map(|finding| {
                [
                    ("finding", verbatim(Some(finding))),
                    ("fix", verbatim(finding.fix.as_ref())),
                ]
            });
            let closing = [
                ("caveat", verbatim(entry.caveat())),
                ("allowed", verbatim(found.is_allowed.then_some("yes"))),
                ("full report", Cell::Verbatim(entry.command())),
            ];
            let facts = opening
                .into_iter()
                .chain(findings)
                .chain(closing)
                .filter(|(_, cell)| *cell != Cell::Empty);
            document.heading(format!("{} at line {}", entry.verdict.label, found.line));
            document.push(Block::Facts(
                facts
                    .map(|(label, cell)| (label.to_owned(), cell))
                    .collect(),
            ));
        }
        for (heading, all) in [("Unread", &self.unread), ("Skipped", &self.skipped)] {
            if !all.is_empty() {
                document.heading(heading);
                document.table(omissions(all));
            }
        }
        document.sheet = Some(sheet(self, &entries));
        document
    }

    fn json(&self) -> Value {
        let generator = |entry: Entry| {
            let found = entry.found;
            object! {
                "file": name(&found.file),
                "line": found.line,
                "language": found.language.to_string(),
                "function": found.function.clone(),
                "expression": found.analysis.generator.to_string(),
                "verdict": exact(found.analysis.verdict),
                "findings": entry.findings.iter().map(json::finding).collect::<Value>(),
                "allowed": found.is_allowed,
                "basis": entry.basis(),
                "complete": found.analysis.is_complete(),
                "command": entry.command(),
            }
        };
        let unread = |each: &Omission| object! {"file": name(&each.file), "line": each.line, "reason": each.reason.clone()};
        let skipped =
            |each: &Omission| object! {"file": name(&each.file), "reason": each.reason.clone()};
        object! {"scan": object! {
            "files": self.files,
            "generators": self.generators.iter().map(Entry::of).map(generator).collect::<Value>(),
            "unread": self.unread.iter().map(unread).collect::<Value>(),
            "skipped": self.skipped.iter().map(skipped).collect::<Value>(),
        }}
    }
}

impl Report for Scan {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Text | Format::Terminal => {
                out.write_all(text(self, format == Format::Terminal).as_bytes())
            }
            Format::Sarif => out.write_all(json::pretty(&sarif::log(self)).as_bytes()),
            _ => reportable::write(self, format, out),
        }
    }

    /// One generator that is too slow to rate leaves the scan whole: its own entry says what is unknown.
    fn unfinished(&self) -> Vec<String> {
        Vec::from_iter(
            self.is_cut_short
                .then(|| "the scan was stopped before it had read every file".to_owned()),
        )
    }
}

serialized_by!(Scan, Scan::json);
