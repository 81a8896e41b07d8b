//! What every format says about one generator of a scan.

use std::path::Path;

use crate::notation::{printable, steers_terminal};
use crate::report::document::Remark;
use crate::report::findings::Finding;
use crate::report::title::argument;
use crate::report::verdict;
use crate::scan::{Basis, Route, Sighting};
use crate::theory::findings::Severity;

pub(super) fn name(file: &Path) -> String {
    file.to_string_lossy().into_owned()
}

/// `text` as one word of a shell, which runs nothing.
fn shell_word(text: &[u8]) -> String {
    match str::from_utf8(text) {
        Ok(plain)
            if text
                .iter()
                .all(|byte| byte.is_ascii_alphanumeric() || b"_-./:+@".contains(byte)) =>
        {
            plain.to_owned()
        }
        Ok(plain) if !plain.contains(steers_terminal) => {
            format!("'{}'", plain.replace('\'', r"'\''"))
        }
        _ => format!("$'{}'", text.escape_ascii()),
    }
}

pub(super) struct Entry<'a> {
    pub(super) found: &'a Sighting,
    pub(super) verdict: Remark,
    pub(super) findings: Vec<Finding>,
}

impl<'a> Entry<'a> {
    pub(super) fn of(found: &'a Sighting) -> Self {
        let mut findings = found.analysis.findings();
        // New lines that were made for a rewritten text would not fit the user's.
        for (finding, observation) in findings.iter_mut().zip(&found.analysis.observations) {
            if observation.lines.is_some()
                && matches!(found.basis, Basis::Headers | Basis::Update | Basis::Part)
            {
                finding.fix = finding
                    .replacement
                    .as_ref()
                    .map(|lcg| format!("use {lcg}."));
            }
        }
        Self {
            found,
            verdict: verdict::remark(&found.analysis.generator, &found.analysis),
            findings,
        }
    }

    pub(super) fn place(&self) -> String {
        printable(&format!("{}:{}", name(&self.found.file), self.found.line))
    }

    /// The first of the gravest findings, since causes come first.
    pub(super) fn worst(&self) -> Option<&Finding> {
        self.findings.iter().min_by_key(|finding| finding.severity)
    }

    pub(super) fn has(&self, severity: Severity) -> bool {
        self.worst()
            .is_some_and(|finding| finding.severity <= severity)
    }

    pub(super) fn basis(&self) -> &'static str {
        match self.found.basis {
            Basis::File => "file",
            Basis::Branch => "branch",
            Basis::Headers => "headers",
            Basis::Update => "update",
            Basis::Part => "part",
        }
    }

    /// What the rating rests on, besides the file as it stands.
    pub(super) fn caveat(&self) -> Option<&'static str> {
        match self.found.basis {
            Basis::File => None,
            Basis::Part => Some(
                "Only the first of this function's recurrences is rated: how it combines them could not be followed.",
            ),
            Basis::Branch => Some("It was read as if the conditions of the #if around it held."),
            Basis::Headers => Some("It was read with definitions from the tree's headers."),
            Basis::Update => Some(
                "Only this update of the state is rated: the code around it could not be followed.",
            ),
        }
    }

    /// The command for the full report.
    pub(super) fn command(&self) -> String {
        let found = self.found;
        let file = found.file.as_os_str().as_encoded_bytes();
        let folder: &[u8] = if file.starts_with(b"-") { b"./" } else { b"" };
        let word = |ending: &str| shell_word(&[folder, file, ending.as_bytes()].concat());
        match found.route {
            Route::Source => format!(
                "lcgscope analyze --source {}",
                word(&format!(":{}", found.line))
            ),
            Route::Expression => {
                format!("lcgscope analyze {}", argument(&found.analysis.generator))
            }
            Route::Scan => format!("lcgscope scan {} --format markdown", word("")),
        }
    }
}
