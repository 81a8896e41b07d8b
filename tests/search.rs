//! `search` and `merge` as a user runs them: files, signals, mistakes and exit codes.
#![cfg(feature = "cli")]

mod common;

use std::fs;
use std::process::Command;

use common::{BINARY, Folder, finished};
use serde_json::Value;

const SMALL: &str = "search -m 2^32 --kind lcg --min-score 0.65 --samples 30000";

impl Folder {
    fn section(&self, line: &str) -> Value {
        section(&self.run(&format!("{line} --format json"), 0).0)
    }
}

fn section(json: &str) -> Value {
    serde_json::from_str::<Value>(json).unwrap()["search"].take()
}

#[test]
fn published_counts_and_multipliers_come_out() {
    let folder = Folder::new();
    // Park and Miller count the primitive roots of 2^31 - 1 that Schrage's method can take.
    let portable = folder.section("search -m 2^31-1 --kind mcg --portable --exhaustive");
    assert_eq!(portable["tested"], "23093");
    // L'Ecuyer's multiplier for the second part of ranecu, with its figure of merit.
    let best =
        folder.section("search -m 2147483399 --kind mcg --portable --dims 2..6 --exhaustive");
    assert_eq!(best["results"][0]["a"], "40692");
    assert!((best["results"][0]["min_score"].as_f64().unwrap() - 0.8051).abs() < 1e-4);
}

/// With a short list, most that reach the least score are only counted, by a search of small radius.
#[test]
fn counting_finds_what_scoring_does() {
    let folder = Folder::new();
    for question in [
        "-m 2^64 --kind lcg --dims 2..26 --min-score 0.55 --samples 4000",
        "-m 2^61-1 --kind mcg --dims 2..12 --lags 1..2 --min-score 0.5 --samples 4000 --rank harmonic",
        "-m 2^32 --kind lcg --dims 2..9 --norm l1 --min-score 0.5 --samples 2000",
        "-m 2^31-1 --kind mcg --dims 2..10 --lattice primal --min-score 0.55 --samples 2000 --rank geometric",
        "'mrg(a1=1..2^20, a2=1..2^20, m=2^31-1)' --dims 3..20 --min-score 0.5 --samples 9000",
    ] {
        let all = folder.section(&format!("search {question} --all"));
        let best = folder.section(&format!("search {question} --top 2"));
        let listed = all["results"].as_array().unwrap();
        assert!(listed.len() > 20, "{question}: {}", listed.len());
        assert_eq!(best["found"], listed.len(), "{question}");
        assert_eq!(
            best["results"].as_array().unwrap()[..],
            listed[..2],
            "{question}"
        );
    }
}

#[test]
fn merged_shards_print_what_one_run_prints() {
    let folder = Folder::new();
    for question in [
        SMALL,
        "search -m 65521 --kind mcg --rank harmonic --exhaustive",
        "search -m 32 --kind mcg",
        "search -m 1021 --kind mcg --projections 8,9,6 --lattice primal --exhaustive",
        "search 'lcg(a=2..60, m=2039) - lcg(a=2..60, m=1907)' --norm l1 --dims 2..4 --exhaustive",
        "search 'mwc(a=2^15..2^16-1, b=2^16)' --safe --rank geometric --samples 20000",
    ] {
        for index in 1..=3 {
            folder.run(&format!("{question} --shard {index}/3 -o {index}.json"), 0);
        }
        for format in ["text", "json", "csv", "markdown", "latex"] {
            let merged = folder.run(&format!("merge 3.json 1.json 2.json --format {format}"), 0);
            assert_eq!(
                merged,
                folder.run(&format!("{question} --format {format} --threads 1"), 0)
            );
        }
    }
}

#[test]
fn merge_names_what_is_wrong() {
    let folder = Folder::new();
    for (name, options) in [
        ("1", "1/2"),
        ("2", "2/2"),
        ("seed", "2/2 --seed 1"),
        ("nine", "2/9"),
    ] {
        folder.run(&format!("{SMALL} --shard {options} -o {name}.json"), 0);
    }
    folder.run(&format!("{SMALL} -o report.txt"), 0);
    fs::write(folder.path("cut.json"), &folder.read("2.json")[..900]).unwrap();
    folder.refuses("merge 1.json", "shard 2/2 is missing");
    folder.refuses("merge nine.json", "shards 1/9, 3/9 to 9/9 are missing");
    folder.refuses("merge 1.json 2.json 1.json", "shard 1/2 is repeated");
    folder.refuses(
        "merge 1.json seed.json",
        "seed.json is from a different search",
    );
    folder.refuses("merge 1.json nine.json", "differ in the number of shards");
    folder.refuses("merge 1.json cut.json", "cut.json: it is damaged");
    folder.refuses(
        "merge report.txt",
        "report.txt: it is not the JSON output of a search",
    );
    folder.refuses("merge absent.json", "cannot read absent.json");

    folder.run(
        "search -m 2^64 --kind lcg --exhaustive --timeout 0s -o early.json",
        3,
    );
    let (stdout, stderr) = folder.run("merge early.json --format json", 3);
    assert!(stderr.contains("shard 1/1 is incomplete") && section(&stdout)["complete"] == false);
}

#[test]
fn a_checkpoint_that_cannot_be_used_is_refused_and_left_untouched() {
    let folder = Folder::new();
    let line = format!("{SMALL} --checkpoint saved");
    let (first, _) = folder.run(&line, 0);
    let (again, note) = folder.run(&line, 0);
    assert!(again == first && note.contains("had finished"));

    let saved = folder.read("saved");
    for (content, options, words) in [
        (saved.clone(), " --seed 1", "differs in --seed"),
        (saved.clone(), " --shard 1/2", "differs in --shard"),
        (saved.clone(), " -o ./saved", "the same file"),
        (
            saved.replace("\"tested\":\"3", "\"tested\":\"4"),
            "",
            "damaged",
        ),
        (saved[..saved.len() / 2].to_owned(), "", "cut short"),
        (saved.replace("\"version\":1", "\"version\":4"), "", "newer"),
        ("my thesis".to_owned(), "", "not a checkpoint"),
        (String::new(), "", "not a checkpoint"),
    ] {
        fs::write(folder.path("saved"), &content).unwrap();
        folder.refuses(&format!("{line}{options}"), words);
        assert_eq!(folder.read("saved"), content);
    }
    folder.refuses(&format!("{SMALL} --checkpoint ."), "not a regular file");
    folder.refuses(
        &format!("{SMALL} --checkpoint absent/saved"),
        "cannot write the checkpoint",
    );
}

#[test]
fn mistakes_are_named() {
    let folder = Folder::new();
    for (options, words) in [
        ("-m 1 --kind lcg", "at least 2"),
        ("-m 16 --kind mcg", "at least 32"),
        ("-m 2^32", "--kind"),
        ("-m 2^32 --kind lcg --bits 33", "from 1 to 32 bits"),
        ("-m 2^32 --kind lcg --bits 2", "no candidate"),
        ("-m 2^32 --kind lcg --min-score 70", "between 0 and 1"),
        ("-m 2^32 --kind lcg --dims 2..49", "--dims"),
        ("-m 2^32 --kind lcg --lags 1..5000", "limit"),
        ("-m 2^32 --kind lcg --top 1e6", "limit"),
        ("-m 2^32 --kind lcg --time 0s", "--time"),
        ("-m 2^32 --kind lcg --shard 0/4", "I from 1 to N"),
        (
            "-m 2^32 --kind lcg --samples 5 --exhaustive",
            "cannot be used with",
        ),
        ("-m 2^32 --kind lcg -o absent/best.json", "cannot write"),
    ] {
        folder.refuses(&format!("search {options}"), words);
    }
    let (_, stderr) = folder.run("search -m (2^521-1)*(2^607-1) --kind mcg --timeout 0s", 3);
    assert!(stderr.contains("--factors"), "{stderr}");
}

#[test]
fn mistakes_in_a_template_are_named() {
    let folder = Folder::new();
    for (options, words) in [
        ("'mrg(a1=9..1, a2=3, m=101)'", "the range of a1 is empty"),
        ("minstd", "no range"),
        ("'lcg(a=5, m=100..200)'", "search-modulus"),
        ("'mrg(a1=1..9, a2=a7, m=101)'", "no a7"),
        (
            "'mrg(a1=1..9, a2=a3, a3=a2, m=101)'",
            "only name each other",
        ),
        (
            "'mrg(a1=1..9, a2=4, m=101)'",
            "no member of this template has the maximal period",
        ),
        (
            "'mrg(a1=1..9, a2=1..9, m=100)'",
            "only modulo a prime or its power",
        ),
        (
            "'lcg(a=2..9, m=101) - lcg(a=4..4, m=103)'",
            "no member of part 2",
        ),
        (
            "'lcg(a=2..9, m=101) - lcg(a=2..9, m=101)'",
            "share a factor",
        ),
        ("'lcg(a=2..9, c=2, m=16)'", "c shares a factor"),
        ("'mwc(a=12..13, b=10)'", "has a prime modulus"),
        (
            "'mwc(a=2..9, b=10, r=1..2)'",
            "only a coefficient can be a range",
        ),
        ("'swb(b=2..9, r=5, s=2)'", "has no template"),
        ("'lcg(a=2..9, m=101)' --safe", "--safe is for"),
        ("'lcg(a=2..9, m=101)' --bits 3", "--bits is not for"),
        (
            "'lcg(a=50..59, m=101)' --max-product 100",
            "no value in the range of a",
        ),
        (
            "'lcg(a=2..9, m=101)' --projections 8,8 --dims 2..4",
            "leave out --dims",
        ),
        (
            "'lcg(a=2..9, m=101)' -m 101 --kind mcg",
            "cannot be used with",
        ),
        ("-m 101 --kind mcg --powers-of-two 2", "needs a template"),
    ] {
        folder.refuses(&format!("search {options}"), words);
    }
    let (_, stderr) = folder.run("search 'mrg(a1=1..9, a37=1..9, m=2^127-1)' --timeout 0s", 3);
    assert!(
        stderr.contains("while factoring") && stderr.contains("--factors"),
        "{stderr}"
    );
}

#[test]
fn the_text_fits_in_100_columns() {
    let folder = Folder::new();
    for modulus in [
        "251",
        "2^32",
        "2^48",
        "2^64",
        "2^128",
        "2^300",
        "2^1000 --dims 2..3",
        "2^20 --dims 2..20",
    ] {
        for lags in ["1", "9..11"] {
            let (text, _) = folder.run(
                &format!("search -m {modulus} --kind mcg --samples 4 --lags {lags}"),
                0,
            );
            assert!(
                text.contains("0x") && text.lines().all(|line| line.len() <= 100),
                "{text}"
            );
        }
    }
}

#[test]
fn a_list_over_the_limit_is_cut_and_says_so() {
    let line = "search -m 2^20 --kind lcg --dims 2 --exhaustive --all --format csv";
    let (csv, stderr) = Folder::new().run(line, 0);
    assert_eq!(csv.lines().count(), 1 + 50_000);
    assert!(
        stderr.contains("the best 50,000 of the 131,072"),
        "{stderr}"
    );
}

#[cfg(unix)]
mod unix {
    use std::process::{Child, Stdio};
    use std::sync::Arc;
    use std::time::Duration;

    use signal_hook::consts::{SIGHUP, SIGINT};
    use signal_hook::flag;

    use super::*;

    const ENDLESS: &str = "search -m 2^64 --kind lcg --min-score 0.68 --samples 1e15 --threads 1";

    fn saved_count(folder: &Folder) -> Option<u64> {
        let saved: Value = serde_json::from_slice(&fs::read(folder.path("saved")).ok()?).unwrap();
        saved["lcgscope_checkpoint"]["tested"]
            .as_str()?
            .parse()
            .ok()
    }

    /// Starts the endless search, and waits until its checkpoint holds at least `count` candidates.
    fn start(folder: &Folder, count: u64) -> Child {
        start_with(folder, count, "")
    }

    /// Starts the search after the shell's commands in `prelude`.
    fn start_with(folder: &Folder, count: u64, prelude: &str) -> Child {
        // A child would inherit a signal that the tests ignore, but not one that they handle.
        for signal in [SIGINT, SIGHUP] {
            flag::register_conditional_default(signal, Arc::new(true.into())).unwrap();
        }
        let search = folder.command(&format!("{ENDLESS} --checkpoint saved -o best.json"));
        let mut command = Command::new("sh");
        command.args(["-c", &format!("{prelude} exec \"$0\" \"$@\"")]);
        command
            .arg(search.get_program())
            .args(search.get_args())
            .current_dir(folder.path(""));
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        while saved_count(folder) < Some(count) {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(20));
        }
        child
    }

    fn send(signal: &str, child: &Child) {
        let kill = Command::new("kill")
            .args([signal, &child.id().to_string()])
            .status();
        assert!(kill.unwrap().success());
    }

    /// A stopped search must have found just what a search of as many samples finds.
    fn assert_is_a_true_beginning(folder: &Folder, stopped: &Value) {
        let tested = stopped["tested"].as_str().unwrap();
        assert_eq!(stopped["complete"], false);
        if tested != "0" {
            let whole = folder.section(&ENDLESS.replace("1e15 --threads 1", tested));
            assert_eq!(
                (&stopped["found"], &stopped["results"]),
                (&whole["found"], &whole["results"])
            );
        }
    }

    #[test]
    fn a_signal_prints_and_saves_what_was_found() {
        for signal in ["-INT", "-TERM", "-HUP"] {
            let folder = Folder::new();
            let child = start(&folder, 0);
            std::thread::sleep(Duration::from_millis(100));
            send(signal, &child);
            let (_, stderr) = finished(child.wait_with_output().unwrap(), 3);
            assert!(stderr.contains("interrupted"), "{stderr}");
            let stopped = section(&folder.read("best.json"));
            assert_eq!(stopped["tested"], saved_count(&folder).unwrap().to_string());
            assert_is_a_true_beginning(&folder, &stopped);
        }
    }

    #[test]
    fn a_search_goes_on_through_signals_that_were_ignored_and_keeps_its_checkpoint_to_itself() {
        let folder = Folder::new();
        let mut child = start_with(&folder, 0, "trap '' INT HUP;");
        send("-INT", &child);
        send("-HUP", &child);
        // A search that had stopped could save once more, but not twice.
        for _ in 0..2 {
            let before = saved_count(&folder);
            while saved_count(&folder) == before {
                assert!(child.try_wait().unwrap().is_none());
                std::thread::sleep(Duration::from_millis(20));
            }
        }
        let second = folder
            .command(&format!("{ENDLESS} --checkpoint ./saved --timeout 0s"))
            .output();
        send("-TERM", &child);
        finished(child.wait_with_output().unwrap(), 3);
        assert!(
            finished(second.unwrap(), 2)
                .1
                .contains("another search is using")
        );
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
    }

    #[test]
    fn a_killed_search_resumes_from_its_last_checkpoint() {
        let folder = Folder::new();
        let mut child = start(&folder, 1);
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(!folder.path("best.json").exists());
        let before = saved_count(&folder);
        let child = start(&folder, before.unwrap() + 1);
        send("-TERM", &child);
        let (_, stderr) = finished(child.wait_with_output().unwrap(), 3);
        assert!(stderr.contains("resuming"), "{stderr}");
        assert_is_a_true_beginning(&folder, &section(&folder.read("best.json")));
    }

    /// A limit on the size of files stands in for a full disk.
    #[test]
    fn a_full_disk_is_an_error_that_loses_nothing() {
        let folder = Folder::new();
        let line = "search -m 2^20 --kind lcg --min-score 0.6 --all --exhaustive";
        let script = format!("ulimit -f 2; exec \"$0\" {line} --checkpoint saved -o best.json");
        let output = Command::new("sh")
            .args(["-c", &script, BINARY])
            .current_dir(folder.path(""))
            .output();
        let (stdout, stderr) = finished(output.unwrap(), 2);
        assert!(
            stderr.contains("cannot write the checkpoint saved"),
            "{stderr}"
        );
        assert!(stderr.contains("cannot write best.json"), "{stderr}");
        assert_ne!(section(&stdout)["found"], 0);
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
        assert_eq!(
            folder.section(&format!("{line} --checkpoint saved")),
            folder.section(line)
        );
    }
}

#[test]
fn a_pair_score_is_refused_where_it_cannot_work() {
    let folder = Folder::new();
    for (question, cause) in [
        ("-m 2^64 --kind lcg", "add --min-score"),
        (
            "-m 2^64 --kind lcg --min-score 0.7 --exhaustive",
            "with --exhaustive",
        ),
        (
            "-m 2^64 --kind lcg --min-score 0.7 --dims 3..8",
            "do not start at 2",
        ),
        (
            "-m 10^12 --kind lcg --min-score 0.7",
            "a power of two, or a prime",
        ),
        (
            "-m 1001 --kind mcg --min-score 0.7",
            "a power of two, or a prime",
        ),
        ("-m 2^8 --kind lcg --min-score 0.7", "too small"),
        ("-m 2 --kind mcg --min-score 0.7", "too small"),
        ("'lcg(a=2..99, m=101)' --min-score 0.7", "with a template"),
    ] {
        folder.refuses(&format!("search {question} --pair-score 0.95"), cause);
    }
    for score in ["0.5", "1", "0"] {
        folder.refuses(
            &format!("{SMALL} --pair-score={score}"),
            "above 0.5 and below 1",
        );
    }
}

#[test]
fn the_source_of_a_best_multiplier_finds_it() {
    let folder = Folder::new();
    let (table, _) = folder.run("best --format json", 0);
    let table: Value = serde_json::from_str(&table).unwrap();
    let rows = table["best"]["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 116 * 3);
    let is_small = |row: &&Value| row["m"].as_str().unwrap().len() <= 5;
    let mut searches = 0;
    for row in rows.iter().filter(is_small) {
        if let Some(search) = row["source"].as_str().unwrap().strip_prefix("lcgscope ") {
            let found = &folder.section(search)["results"][0];
            assert_eq!(
                (&found["a"], &found["min_score"]),
                (&row["a"], &row["score"])
            );
            searches += 1;
        }
    }
    assert!(searches > 20);
    folder.refuses("best -m 1000", "`lcgscope search` finds a multiplier");
    folder.refuses(
        "best -m 2^31-1 --kind lcg",
        "no row for the modulus 2^31-1 with the kind lcg",
    );
}
