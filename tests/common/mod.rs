//! Running the binary as a user does.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

pub const BINARY: &str = env!("CARGO_BIN_EXE_lcgscope");

/// A scratch folder to run commands in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command
            .args(shlex::split(line).unwrap())
            .current_dir(&self.0);
        command
    }

    pub fn run(&self, line: &str, code: i32) -> (String, String) {
        finished(self.command(line).output().unwrap(), code)
    }

    pub fn refuses(&self, line: &str, words: &str) {
        let (stdout, stderr) = self.run(line, 2);
        assert!(
            stdout.is_empty() && stderr.contains(words),
            "{line}: {stderr}"
        );
    }
}

pub fn finished(output: Output, code: i32) -> (String, String) {
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(code), "{stderr}");
    (stdout, stderr)
}
