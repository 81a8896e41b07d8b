//! PARI/GP accepts the scripts of `--format gp`, and rejects them when a figure is changed.
//!
//! Without `gp` on PATH these tests say so and pass, unless `CI` is set, as `.ci/run` sets it.
#![cfg(feature = "cli")]

mod common;

use std::process::{Command, Stdio};

use common::Folder;
use regex_lite::Regex;

const PASSED: &str = "all checks passed";

fn has_gp() -> bool {
    let is_there = Command::new("gp").arg("--version-short").output().is_ok();
    assert!(
        is_there || std::env::var_os("CI").is_none(),
        "gp is not on PATH"
    );
    if !is_there {
        eprintln!("skipped: gp is not on PATH; Debian has it in pari-gp");
    }
    is_there
}

fn script(folder: &Folder, line: &str) -> String {
    folder.run(&format!("{line} -o check.gp"), 0);
    folder.read("check.gp")
}

/// Whether the script passes, and else its error. It is given as a file, or as standard input.
fn run(folder: &Folder, script: &str, is_piped: bool) -> Result<(), String> {
    let path = folder.path("run.gp");
    std::fs::write(&path, script).unwrap();
    let mut gp = Command::new("gp");
    gp.args(["--quiet", "--fast"]);
    match is_piped {
        true => gp.stdin(std::fs::File::open(path).unwrap()),
        false => gp.arg(path).stdin(Stdio::null()),
    };
    let output = gp.output().unwrap();
    let [printed, error] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(
        printed.contains(PASSED),
        output.status.success(),
        "{printed}{error}"
    );
    match printed.lines().last() {
        Some(PASSED) => Ok(()),
        _ => Err(error),
    }
}

#[test]
fn pari_confirms_each_kind_of_result() {
    if !has_gp() {
        return;
    }
    let folder = Folder::new();
    for line in [
        "analyze randu",
        "analyze mmix --dims 2..12",
        "analyze java",
        "analyze ranecu",
        "analyze wichmann-hill",
        "analyze mrg32k3a",
        "analyze 'lcg(a=6, c=3, m=360, seed=7)'",
        "analyze 'lcg(a=5, c=2, m=2^8, bits=2..6)' --lag 3",
        "analyze 'lcg(a=1, m=7)'",
        "analyze 'mrg(a1=2, a3=6, m=72, seed=[1, 2, 3])'",
        "analyze 'mrg(a1=1, a2=1, m=2^16, bits=8..15)'",
        "analyze 'x = (x * 1103515245 + 12345) % 2147483648'",
        "period 'lcg(a=2, m=11) - lcg(a=2, m=11)'",
        "period -a 3 -m 2^127-1",
        "root -a 2 -m 2^31-1",
        "root -a 6 -m 8",
        "root -m 2*3^5",
        "root -m 1000",
        "spectral steele-vigna-128 --dims 2..10 --bound rogers",
        "spectral minstd --indices 0,1,5,100",
        "spectral minstd --projections 6,8,6",
        "spectral minstd --projections 4,5 --norm l1",
        "spectral mrg32k3a --lag 2^76 --dims 2..6",
        "spectral 'mrg(a1=3, a2=5, m=101) - mrg(a1=7, m=103)' --lattice primal --dims 2..5",
        "search -m 2^32 --kind mcg --samples 500 --top 3 --lags 1..3",
        "search -m 32 --kind lcg --exhaustive --lags 31..32",
        "search -m 1009 --kind mcg --exhaustive --top 2 --projections 4,5,4",
        "search -m 2^61-1 --kind mcg --samples 1e4 --min-score 0.4 --pair-score 0.9 --top 3",
        "search 'mrg(a1=170..180, a2=-180..-170, m=32749)' --exhaustive --top 2",
        "search 'lcg(a=2..90, m=101) - lcg(a=2..90, m=103)' --exhaustive --top 2",
        "best -m 2^64",
        "best -m 2^64 --kind mcg",
        "best -m 2^31-1",
    ] {
        assert_eq!(
            run(&folder, &script(&folder, line), false),
            Ok(()),
            "{line}"
        );
    }
}

/// Each stated figure in turn is made larger and then smaller.
#[test]
fn a_script_fails_when_a_figure_is_changed() {
    if !has_gp() {
        return;
    }
    let folder = Folder::new();
    let figure = Regex::new(r#"(\d+)(, 0\.\d+\);|, "|\]?\);)|0\.\d+"#).unwrap();
    for line in [
        "analyze ranecu --dims 2..3",
        "period 'lcg(a=6, c=3, m=360, seed=7)'",
        "spectral 'mrg(a1=3, a2=5, m=101)' --dims 3..3",
        "root -m 31",
        "best -m 2^16",
    ] {
        let script = script(&folder, line);
        let mut changed = 0;
        for claim in script
            .lines()
            .skip_while(|line| !line.ends_with("The claims"))
        {
            if !claim.starts_with("check_") && !claim.starts_with("equal") {
                continue;
            }
            for found in figure.captures_iter(claim) {
                let scores = Regex::new(r"0\.\d+").unwrap().find(&found[0]).map(|score| {
                    let value: f64 = score.as_str().parse().unwrap();
                    claim.replace(score.as_str(), &(value + 1e-6).to_string())
                });
                let integers = found.get(1).into_iter().flat_map(|digits| {
                    let (before, after) = (&claim[..digits.start()], &claim[digits.end()..]);
                    ["+1", "*2"].map(|change| format!("{before}{}{change}{after}", digits.as_str()))
                });
                for wrong in integers.chain(scores) {
                    changed += 1;
                    let error = run(
                        &folder,
                        &script.replacen(claim, &wrong, 1),
                        changed % 2 == 0,
                    );
                    assert!(
                        error.is_err_and(|error| error.contains("check failed")),
                        "{line}: {wrong}"
                    );
                }
            }
        }
        assert!(changed >= 4, "{line}");
    }
}

#[test]
fn a_script_with_no_claim_does_not_pass() {
    let folder = Folder::new();
    let empty = script(
        &folder,
        "search -m 2^32 --kind lcg --samples 10 --min-score 0.99",
    );
    assert!(
        !has_gp()
            || run(&folder, &empty, true)
                .unwrap_err()
                .contains("nothing to check")
    );
}

#[test]
fn what_no_script_checks_is_refused() {
    let folder = Folder::new();
    folder.refuses("analyze 'mwc(a=6, b=10)' --format gp", "and not mwc");
    folder.refuses(
        "search 'mwc(a=2^31..2^32, b=2^32)' --time 1h --format gp",
        "and not mwc",
    );
    folder.refuses("correlation minstd --format gp", "cannot write gp");
    folder.refuses("period minstd --seeds 1..3 -o check.gp", "cannot write gp");
}
