//! What holds for the command line as a whole: help, widths, formats, files, pipes and exit codes.
#![cfg(feature = "cli")]

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

/// Every family, and the corners of each.
const GENERATORS: &[&str] = &[
    "randu",
    "minstd",
    "msvc",
    "pcg64",
    "ranecu",
    "wichmann-hill",
    "mrg32k3a",
    "kaplan-additive",
    "lewis-payne",
    "rcarry",
    "mt19937",
    "lcg(a=0,m=2)",
    "lcg(a=1,c=1,m=2)",
    "lcg(a=6,c=4,m=360)",
    "minstd(seed=0)",
    "lcg(a=3,c=1,m=2^1100)",
    "lcg(a=7^700,m=10^600)",
    "minstd - minstd2",
    "frac(vax)",
    "mrg(a1=1,a2=0,m=12)",
    "mrg(a2=1,m=5,seed=0)",
    "mwc(a=1,b=3)",
    "awc(b=2,r=60,s=1)",
    "gfsr(p=5,q=2,bits=1)",
    "middle-square(digits=4,seed=2152)",
    "mulfib(m=64)",
];

struct Ran {
    code: i32,
    stdout: String,
    stderr: String,
}

fn command(line: &str, folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lcgscope"));
    command
        .args(shlex::split(line).unwrap())
        .current_dir(folder)
        .stdin(Stdio::null());
    command
}

fn run_in(line: &str, folder: &Path) -> Ran {
    let output = command(line, folder).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran {
        code: output.status.code().unwrap(),
        stdout,
        stderr,
    }
}

fn run(line: &str) -> Ran {
    run_in(line, Path::new(env!("CARGO_MANIFEST_DIR")))
}

fn json(line: &str) -> Value {
    serde_json::from_str(&run(&format!("{line} --format json")).stdout).unwrap()
}

fn commands() -> Vec<String> {
    let help = run("--help").stdout;
    let lines = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = lines
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    names
        .filter(|name| *name != "help")
        .map(str::to_owned)
        .collect()
}

#[test]
fn every_help_has_examples_and_every_command_is_in_the_manual_and_the_completions() {
    let (manual, completions) = (
        run("man").stdout.replace('\\', ""),
        run("completions fish").stdout,
    );
    assert!(commands().len() >= 17);
    for name in commands() {
        let help = run(&format!("{name} --help")).stdout;
        assert!(
            help.split_once("Examples:")
                .unwrap()
                .1
                .contains(&format!("lcgscope {name}")),
            "{name}"
        );
        assert!(
            help.lines().all(|line| line.chars().count() <= 100),
            "{name}"
        );
        assert!(
            manual.contains(&format!("LCGSCOPE {}", name.to_uppercase()))
                && completions.contains(&name),
            "{name}"
        );
    }
}

#[test]
fn the_examples_of_the_analysis_commands_run() {
    let folder = tempfile::tempdir().unwrap();
    for name in [
        "analyze",
        "period",
        "root",
        "spectral",
        "correlation",
        "compare",
        "jump",
    ] {
        for example in run(&format!("{name} --help"))
            .stdout
            .lines()
            .filter_map(|line| line.strip_prefix("  lcgscope "))
        {
            let ran = run_in(example, folder.path());
            assert_eq!(ran.code, 0, "{example}: {}", ran.stderr);
        }
    }
}

#[test]
fn every_report_keeps_within_100_columns_and_has_no_colour_off_a_terminal() {
    for generator in GENERATORS {
        for line in [
            format!("analyze '{generator}' --explain"),
            format!("jump '{generator}' --steps 1000 --explain"),
        ] {
            let ran = run(&line);
            assert!(
                ran.code == 0 || (ran.code == 2 && ran.stderr.contains("--skip")),
                "{line}: {}",
                ran.stderr
            );
            let fault = ran
                .stdout
                .lines()
                .find(|line| line.chars().count() > 100 || line.contains('\u{1b}'));
            assert_eq!(fault, None, "{line}");
        }
    }
}

#[test]
fn a_command_that_does_not_apply_names_one_that_does() {
    for line in [
        "spectral mt19937",
        "root rcarry",
        "correlation mrg32k3a",
        "jump 'quadratic(m=16)' --steps 2",
        "spectral 'minstd - minstd2'",
    ] {
        let ran = run(line);
        assert!(
            ran.code == 2 && ran.stdout.is_empty() && ran.stderr.contains("`lcgscope "),
            "{line}: {}",
            ran.stderr
        );
    }
}

#[test]
fn requirements_set_the_exit_code() {
    let cases = [
        ("analyze randu", 0),
        ("analyze randu --require pass", 1),
        ("root minstd2 --require good --require full-period", 0),
        ("period minstd2 --require excellent", 1),
        ("spectral minstd2 --dims 2..6 --require 'score>=0.73'", 0),
        ("spectral minstd2 --require 'score>=0.73'", 1),
        ("period msvc --require full-period --require period=2^31", 0),
        ("period rcarry --require primitive-root", 1),
        ("period mmix --require perfect", 2),
        ("compare minstd randu --require pass", 1),
        ("spectral mmix --timeout 0s --require 'score>=0.5'", 3),
        (
            "analyze -a 4 -m 2^255-19 --timeout 0s --require primitive-root",
            1,
        ),
    ];
    for (line, code) in cases {
        let ran = run(line);
        assert_eq!(
            (ran.code, ran.stderr.is_empty()),
            (code, code == 0),
            "{line}: {}",
            ran.stderr
        );
    }
}

#[test]
fn an_unfinished_answer_has_nulls_and_names_the_way_on() {
    let line = "analyze -a 2 -m 2^255-19 --timeout 0s";
    let (ran, report) = (run(line), json(line));
    assert!(
        ran.code == 3 && ran.stderr.contains("--timeout") && ran.stderr.contains("--factors"),
        "{}",
        ran.stderr
    );
    for path in [
        "/verdict",
        "/period/length",
        "/root/is_primitive_root",
        "/spectral/min_score",
        "/spectral/dimensions/6/nu_squared",
    ] {
        assert_eq!(report.pointer(path), Some(&Value::Null), "{path}");
    }
    assert_eq!(run("period 'quadratic(m=2^64)' --timeout 0s").code, 3);
}

#[test]
fn a_lag_that_the_time_does_not_reach_leaves_the_rest_of_the_report() {
    let line = "analyze -a 5 -c 1 -m 2^30000 --lag 3^18000 --timeout 0s";
    let report = json(line);
    assert_eq!(run(line).code, 3);
    assert_eq!(report["spectral"], Value::Null);
    assert_eq!(report["generator"]["a"], "5");
    let alone = run("spectral -a 5 -c 1 -m 2^30000 --lag 3^18000 --timeout 0s");
    assert!(alone.code == 3 && alone.stderr.contains("the spectral test is unfinished"));
}

#[test]
fn the_working_gives_powers_of_two_for_figures_beyond_a_double() {
    let shown = run("spectral -a 3^1500 -c 1 -m 2^9000 --dims 2..2 --explain").stdout;
    let last_row: Vec<_> = shown.lines().last().unwrap().split_whitespace().collect();
    // The shortest vector is (a, -1), and log2(a) = 2377.4.
    let expected = "2 2^9000 2^(2377) 1.1547 2^(4500) 2^(-2123) 2^(-4243)";
    assert_eq!(last_row.join(" "), expected);
}

#[test]
fn a_file_takes_its_format_from_its_name_and_survives_a_failure() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    for (name, format) in [
        ("r.JSON", "json"),
        ("r.csv", "csv"),
        ("r.md", "markdown"),
        ("r.tex", "latex"),
        ("r.html", "html"),
        ("r.log", "text"),
    ] {
        assert_eq!(
            run_in(&format!("analyze vax -o {name}"), folder.path()).stdout,
            ""
        );
        assert_eq!(
            read(name),
            run(&format!("analyze vax --format {format}")).stdout
        );
    }
    let before = read("r.csv");
    for line in [
        "spectral mt19937 -o r.csv",
        "batch r.csv -o r.csv",
        "analyze vax -o missing/r.csv",
        "analyze vax -o .",
    ] {
        assert_eq!(run_in(line, folder.path()).code, 2, "{line}");
    }
    assert_eq!(
        (read("r.csv"), fs::read_dir(folder.path()).unwrap().count()),
        (before, 6)
    );
}

#[test]
fn batch_gives_what_analyze_gives_on_any_number_of_threads_and_reads_its_own_csv() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("list"), GENERATORS.join("\n")).unwrap();
    let batch = |options: &str| run_in(&format!("batch {options}"), folder.path()).stdout;
    let rows = batch("list --threads 3 --format json");
    assert_eq!(rows, batch("list --threads 1 --format json"));
    let rows: Value = serde_json::from_str(&rows).unwrap();
    let mut alone = json("analyze ranecu");
    (alone.as_object_mut().unwrap()).retain(|key, _| key != "schema" && key != "version");
    alone
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(rows["rows"][4][key], *value));

    batch("list -o sheet.csv");
    let without_line = |sheet: String| {
        sheet
            .lines()
            .map(|row| row.split_once(',').unwrap().1.to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        without_line(batch("sheet.csv --format csv")),
        without_line(batch("list --format csv"))
    );
}

#[test]
fn batch_answers_as_rows_arrive_and_ends_quietly_when_its_reader_goes() {
    let mut batch = command("batch - -m 2^32 --only period --format csv", Path::new("."));
    let mut child = batch
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"69069\n5\n").unwrap();
    let first_row = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .nth(1)
        .unwrap()
        .unwrap();
    assert!(first_row.contains(",1073741824,"), "{first_row}");
    while input.write_all(b"13\n").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_table_says_what_it_assumes_and_what_it_leaves_out() {
    let folder = tempfile::tempdir().unwrap();
    let table = "```\nname,a,m\nx,65539,2^31\ny,69069,2^32\nTotal,134608,1\n```\nThat is all.";
    fs::write(folder.path().join("table"), table).unwrap();
    let batch = |options: &str| run_in(&format!("batch table {options}"), folder.path());
    let ran = batch("--only spectral --dims 2..12");
    for words in ["m/4", "line 5: `Total,", "line 7: `That is all.`"] {
        assert_eq!(
            (ran.code, ran.stderr.matches(words).count()),
            (0, 1),
            "{}",
            ran.stderr
        );
    }
    assert!(
        !batch("-c 1").stderr.contains("m/4") && !batch("--only period").stderr.contains("m/4")
    );
    // RANDU is worst in 3 dimensions.
    for (text, name) in [
        (ran.stdout, " x "),
        (run("compare randu --dims 2..12").stdout, "randu"),
    ] {
        let row = text.lines().find(|line| line.contains(name)).unwrap();
        assert!(
            row.split_whitespace().skip(2).any(|cell| cell == "3"),
            "{text}"
        );
        assert!(
            text.contains("worst t") && text.contains("t = 2..7"),
            "{text}"
        );
    }
}

#[test]
fn compare_orders_by_size_or_by_score() {
    let names = |options: &str| {
        let report = json(&format!("compare mt19937 minstd2 drand48 randu {options}"));
        report["rows"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["name"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(names("--dims 2..4"), "drand48 minstd2 randu mt19937");
    assert_eq!(
        names("--dims 2..4 --rank min"),
        "minstd2 drand48 randu mt19937"
    );
    assert_eq!(names("--dims 2"), "drand48 minstd2 randu mt19937");
    assert_eq!(
        names("--dims 2 --rank harmonic"),
        "randu minstd2 drand48 mt19937"
    );
}

#[cfg(unix)]
#[test]
fn a_signal_kills_as_usual_and_leaves_no_temporary_file() {
    use std::os::unix::process::ExitStatusExt;

    for line in ["generate minstd -n 10^12 -o out.txt", "batch - -o out.txt"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.txt");
        fs::write(&path, "old").unwrap();
        let mut command = command(line, folder.path());
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all(b"a,m\n5,16\n").unwrap();
        let files = || fs::read_dir(folder.path()).unwrap().flatten();
        let is_written = |file: &fs::DirEntry| file.metadata().is_ok_and(|found| found.len() > 0);
        while files().filter(is_written).count() < 2 {
            assert!(child.try_wait().unwrap().is_none(), "{line}");
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        let kill = Command::new("kill").arg(child.id().to_string()).status();
        assert!(kill.unwrap().success());
        // A signal ends the program that feeds a pipe too, and that must not pass for the table's end.
        drop(input);
        assert_eq!(child.wait().unwrap().signal(), Some(15), "{line}");
        assert_eq!(files().count(), 1, "{line}");
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    }
}

#[test]
fn a_file_is_read_in_the_stated_encoding_and_column() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    write("table.csv", b"name,a,m\n\xff,5,16\n");
    let ran = run_in("batch table.csv --encoding windows-1251", folder.path());
    assert!(ran.stdout.contains('я') && ran.stderr.is_empty());

    let values: Vec<_> = (1..500).map(|n| format!("0.{:03}", n * n % 997)).collect();
    write("one.txt", values.join("\n").as_bytes());
    let rows = values.iter().map(|value| format!("0.5;{value}\n"));
    let rows: String = rows.collect();
    write("two.txt", &[b"p;\xff\n", rows.as_bytes()].concat());
    let test = |file: &str| {
        run_in(
            &format!("test --only ks --format json --input {file}"),
            folder.path(),
        )
    };
    let expected = test("one.txt").stdout;
    assert!(expected.contains("p_value"));
    assert_eq!(
        test("two.txt --encoding cp1251 --column Я").stdout,
        expected
    );
    assert_eq!(test("two.txt --column 2").stdout, expected);
    assert!(test("two.txt").stderr.contains("--column"));
}

#[test]
fn a_fault_is_blamed_on_its_cause() {
    for (line, words) in [
        (
            "analyze 'x = (x*1140671485 + 12820163) % 16777216'",
            "'lcg(a=1140671485, c=12820163, m=2^24)' --arithmetic f64",
        ),
        (
            "analyze 'let next = (seed * 1103515245 + 1) % 2**31' --arithmetic f64",
            "next = (Math.imul(seed,",
        ),
        (
            "analyze minstd --arithmetic f64 --seed 1700000000123",
            "reduce the seed",
        ),
        (
            "analyze minstd --seed 0",
            "`lcg(a=16807, m=2^31-1)`, with the seed 1,",
        ),
        (
            "period 'x = (x * 1103515245 + 1) % 65536' --arithmetic i32",
            "leaves some values negative",
        ),
        (
            "period 'lcg(a=16807 m=2^31-1)'",
            "a comma is missing before `m`",
        ),
        (
            "test minstd --only 'serial(d=4; t=2)'",
            "a comma is missing before `t`",
        ),
        ("period 'lcg(a=5, m=7) lcg(a=3, m=5)'", "a sign is missing"),
        ("period 'minstd lcg(a=3, m=5)'", "a sign is missing"),
        ("period 'mgr(a1=5, m=7)'", "did you mean `mrg`"),
        ("analyze -a 1 -c 1 -m 31", "Its pairs lie on only 2 lines"),
        (
            "period 'lcg(a=5, m=7, arithmetic=f64)' --arithmetic u32",
            "is written in f64",
        ),
        ("compare minstd randu --arithmetic u32", "21729"),
        (
            "distance java --from 1 --to 2",
            "makes the state 25214903916",
        ),
        (
            "spectral 'matrix(rows=[[2]], m=12)' --projections 4,6,5",
            "26",
        ),
        (
            "search 'lcg(a=2..2^60, m=2^61-1)' --norm l1 --dims 2..40 --time 200ms",
            "The time ended",
        ),
    ] {
        let Ran { stdout, stderr, .. } = run(line);
        assert!(
            format!("{stdout}{stderr}").contains(words),
            "{line}: {stdout}{stderr}"
        );
    }
}
