//! `generate` and `test` as a user runs them, and the theory against experiment.
#![cfg(feature = "cli")]

mod common;

use std::fs::{self, File};
use std::io::Read;
use std::process::Stdio;

use common::{Folder, finished};
use lcgscope::rand_core::Rng;
use lcgscope::{Analyzer, Generator, Stream};
use serde_json::Value;

const SAMPLE: &str = include_str!("cases/files/sample.txt");

impl Folder {
    fn json(&self, line: &str, code: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --format json"), code).0).unwrap()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// The test that `analyze` names, once it has been run and has failed.
    fn revealing_test(&self, generator: &str) -> Option<String> {
        let analysis = self.json(&format!("analyze '{generator}'"), 0);
        let findings = analysis["findings"].as_array().unwrap();
        let command = findings
            .iter()
            .find_map(|finding| finding["command"].as_str())?;
        let result = self.json(command.strip_prefix("lcgscope ").unwrap(), 0);
        assert_eq!(result["empirical"]["verdict"], "fail", "{command}");
        result["empirical"]["tests"][0]["call"]
            .as_str()
            .map(str::to_owned)
    }
}

/// The least period of the values from `tail` on, which must be at most `most`.
fn observed_period(generator: &Generator, tail: usize, most: usize) -> Option<usize> {
    let mut stream = Stream::new(generator);
    let values: Vec<f64> = (0..tail + 3 * most + 64)
        .map(|_| stream.next_uniform())
        .skip(tail)
        .collect();
    (1..=most).find(|&shift| values.iter().zip(&values[shift..]).all(|(a, b)| a == b))
}

#[test]
fn small_generators_run_with_the_period_that_the_theory_gives() {
    let mut rng = fastrand::Rng::with_seed(6);
    let mut below = |bound: u32| rng.u32(..bound);
    for _ in 0..150 {
        let (b, m, seed, r) = (2 + below(5), 2 + below(11), 1 + below(999), 2 + below(3));
        let (a, s, low) = (2 + below(9), 1 + below(r - 1), below(6));
        let [first, second] = [[7, 11, 13], [17, 19, 23]].map(|primes| primes[below(3) as usize]);
        let mut lcg = |m: u32, c: u32| {
            format!(
                "lcg(a={}, c={c}, m={m}, seed={})",
                2 + below(m - 2),
                1 + below(m - 1)
            )
        };
        let expressions = [
            format!("{} - {}", lcg(second, 0), lcg(first, 0)),
            format!("frac({} + {})", lcg(first, 0), lcg(16, 1)),
            format!(
                "lcg(a={}, c={}, m=2^11, seed={seed}, bits={low}..{})",
                below(2048),
                below(4),
                low + below(5)
            ),
            format!(
                "mrg(a1={}, a3={}, m={m}, seed=[{}, {}, 1])",
                below(m),
                below(m),
                below(m),
                below(m)
            ),
            format!(
                "mrg(a1={}, a2={}, m={first}) - mrg(a1={}, a2={}, m=5)",
                below(first),
                1 + below(6),
                below(5),
                1 + below(4)
            ),
            format!("mwc(a={a}, b={b}, r={}, seed={seed})", r - 1),
            format!("cmwc(a={a}, b={b}, r={}, seed={seed})", r - 1),
            format!("awc(b={b}, r={r}, s={s}, seed={seed})"),
            format!("swb(b={b}, r={r}, s={s}, seed={seed})"),
            format!("gfsr(p={}, q={s}, bits={b}, seed={seed})", r + below(6)),
        ];
        for expression in expressions {
            let generator: Generator = expression.parse().unwrap();
            let period = Analyzer::new().period(&generator).unwrap();
            let length = usize::try_from(period.length.unwrap()).unwrap();
            let observed = observed_period(&generator, period.tail.unwrap() as usize, length);
            assert_eq!(observed, Some(length), "{expression}");
        }
    }
}

#[test]
fn the_test_that_analyze_names_fails() {
    let folder = Folder::new();
    for (generator, test) in [
        ("randu", "serial(d=32, t=3,"),
        ("lcg(a=9, c=1, m=2^12)", "relation"),
        ("lcg(a=2, m=251)", "relation"),
        ("lcg(a=3, m=2^64)", "serial"),
        ("lcg(a=2^32+1, c=1, m=2^64)", "serial"),
        ("lcg(a=1029, c=1, m=2^64)", "collision"),
        ("lcg(a=2^60+5, c=1, m=2^128)", "relation"),
        ("lcg(a=3^100, m=2^521-1)", "relation"),
        ("lcg(a=65539, m=2^31, bits=23..30)", ""),
        ("lcg(a=2^16+5, c=1, m=2^64, bits=32..63)", "relation"),
        ("lcg(a=5, m=32363) - lcg(a=5, m=31727)", ""),
        ("frac(lcg(a=171, m=30269) + lcg(a=171, m=30307))", ""),
        ("mrg(a1=1, a2=1, m=2^32)", "serial"),
        (
            "mrg(a1=3, a3=-7, m=2^32-209) - mrg(a1=3, a3=-7, m=2^32-22853)",
            "",
        ),
        ("kaplan-additive", "relation"),
        ("mrg(a24=1, a55=1, m=2^32)", "relation"),
        ("mrg(a38=1, a89=1, m=2)", "relation"),
        ("lewis-payne", "relation"),
        ("rcarry", "relation"),
        ("awc(b=10, r=21, s=2)", "relation"),
        ("mwc(a=4294957665, b=2^32)", "relation"),
        ("cmwc(a=19244, b=2^32-1, r=64)", "relation"),
    ] {
        let named = folder.revealing_test(generator);
        assert!(
            named.as_ref().is_some_and(|call| call.starts_with(test)),
            "{generator}: {named:?}"
        );
    }
    // Its planes are 2^-30 apart, and its output has 8 bits.
    assert_eq!(
        folder.revealing_test("lcg(a=0x3b9aca05, c=1, m=2^66, bits=58..65)"),
        None
    );
}

#[test]
fn a_failure_in_any_dimension_is_shown_at_any_size() {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(6));
    for (modulus, increment) in [
        ("2^10", 1),
        ("65521", 0),
        ("2^32", 0),
        ("10^12", 1),
        ("2^64", 1),
        ("2^127-1", 0),
        ("2^128", 0),
    ] {
        let mut missing = vec![2, 3, 4, 5, 6];
        for _ in 0..1500 {
            let generator = format!(
                "lcg(a={}, c={increment}, m={modulus})",
                rng.u128(..) / 40 * 40 + if increment == 0 { 3 } else { 21 }
            );
            let spectral = Analyzer::new().spectral(&generator.parse().unwrap(), 2..=6);
            let failing = spectral
                .iter()
                .flat_map(|spectral| &spectral.dimensions)
                .find(|dimension| dimension.mu < 0.1);
            if failing
                .is_some_and(|failing| missing.extract_if(.., |t| *t == failing.t).count() > 0)
            {
                assert!(folder.revealing_test(&generator).is_some(), "{generator}");
            }
        }
        assert!(
            missing.is_empty() || modulus == "2^10",
            "{modulus}: {missing:?}"
        );
    }
}

#[test]
fn raw_output_is_the_librarys_words_and_ends_with_its_pipe() {
    let folder = Folder::new();
    let mut expected = vec![0; 100_000];
    Stream::new(&"minstd".parse().unwrap()).fill_bytes(&mut expected);
    folder.run("generate minstd --as raw -n 25000 -o bits", 0);
    assert!(fs::read(folder.path("bits")).unwrap() == expected);

    let mut endless = folder.command("generate minstd --as raw");
    let mut child = endless
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut piped = vec![0; expected.len()];
    child.stdout.take().unwrap().read_exact(&mut piped).unwrap();
    assert!(piped == expected);
    assert_eq!(finished(child.wait_with_output().unwrap(), 0).1, "");
}

#[test]
fn big_endian_words_are_the_same_words() {
    let folder = Folder::new();
    folder.run("generate minstd --as raw-be -n 20000 -o bits", 0);
    let mut stream = Stream::new(&"minstd".parse().unwrap());
    let expected = (0..20_000).flat_map(|_| stream.next_u32().to_be_bytes());
    assert!(expected.eq(fs::read(folder.path("bits")).unwrap()));
}

#[test]
fn integers_come_in_hex_and_with_signs_at_every_width() {
    let folder = Folder::new();
    let overflowing = "-a 96199 -m 154439 --seed 29693 --arithmetic i32";
    let wide = "-a 1 -c 2^129 -m 2^130 --seed 1";
    for (generator, form, expected) in [
        ("vax --seed 1", "hex", "0x00010dce 0x1c5983f7"),
        ("msvc --seed 1", "hex", "0x0029 0x4823"),
        ("msvc --seed 1", "signed", "41 -14301"),
        ("java --library-seed 42", "signed", "-1170105035 234785527"),
        ("-a 1 -c 1 -m 2", "signed", "-1 0"),
        ("-a 1 -c -1 -m 2^128", "signed", "-1 -2"),
        ("-a 1 -c -1 -m 2^130", "signed", "-1 -2"),
        (wide, "hex", &format!("0x2{0:031}1 0x0{0:031}1", 0)),
        (overflowing, "int", "-85543 14031"),
        (overflowing, "signed", "-85543 14031"),
        (overflowing, "hex", "0xfffeb1d9 0x000036cf"),
    ] {
        let line = format!("generate {generator} -n 2 --as {form}");
        let printed = folder.run(&line, 0).0;
        assert_eq!(printed.trim().replace('\n', " "), expected, "{line}");
    }
    let line = "generate -a 5 -c 3 -m 16 -n 160 --as signed --histogram --bins 2";
    assert_eq!(
        folder.json(line, 0)["histogram"],
        serde_json::json!([
            {"from": -8.0, "to": 0.0, "count": 80}, {"from": 0.0, "to": 8.0, "count": 80},
        ])
    );
}

#[test]
fn each_column_is_the_stream_of_its_seed() {
    let folder = Folder::new();
    for flags in ["--as int --skip 7", "--distribution 'gamma(shape=2)'"] {
        let line = |seeds: &str| format!("generate minstd -n 3 {flags} {seeds}");
        let columns = folder.json(&line("--seeds 4..5,99"), 0)["columns"].clone();
        let text = folder.run(&line("--seeds 4..5,99"), 0).0;
        for (index, seed) in ["4", "5", "99"].into_iter().enumerate() {
            let alone = line(&format!("--seed {seed}"));
            assert_eq!(columns[index]["seed"], seed);
            assert_eq!(columns[index]["values"], folder.json(&alone, 0)["values"]);
            let column = text.lines().map(|row| row.split('\t').nth(index).unwrap());
            assert!(column.eq(folder.run(&alone, 0).0.lines()));
        }
        assert_eq!(
            folder.run(&line("--seeds 4..5,99 --format csv"), 0).0,
            format!("seed_4,seed_5,seed_99\n{}", text.replace('\t', ","))
        );
    }
}

#[test]
fn a_stream_has_its_warnings_on_standard_error() {
    let folder = Folder::new();
    for (arguments, words) in [
        ("minstd --seed 0", "fixed point"),
        ("-a 75 -c 74 -m 65537 --seed 65536", "fixed point"),
        ("gsl-mrg --library-seed 2^32", "fixed point"),
        ("-a 75 -c 74 -m 65537 --seeds -1..0", "from seed -1,"),
        ("pcg32", "permutation"),
    ] {
        let (values, warnings) = folder.run(&format!("generate {arguments} -n 2"), 0);
        assert_eq!(values.lines().count(), 2);
        assert_eq!(warnings.matches("warning").count(), 1, "{warnings}");
        assert!(warnings.contains(words), "{warnings}");
    }
    assert_eq!(folder.run("generate glibc", 0).1, "");
}

#[test]
fn the_list_gives_each_library_and_caveat_after_the_older_columns() {
    let folder = Folder::new();
    let sheet = folder.run("list --format csv", 0).0;
    assert!(sheet.starts_with("name,aliases,generator,used_in,source,library_seed,caveat\n"));
    let list = folder.json("list", 0);
    for entry in list["catalogue"].as_array().unwrap() {
        let line = format!("generate {} --library-seed 7", entry["name"]);
        let code = if entry["library_seed"].is_null() {
            2
        } else {
            0
        };
        let said = folder.run(&line, code).1;
        if let (0, Some(caveat)) = (code, entry["caveat"].as_str()) {
            assert!(said.contains(caveat), "{line}");
        }
    }
}

#[test]
fn values_come_in_every_format() {
    let folder = Folder::new();
    assert_eq!(
        folder.json("generate randu -n 2 --as int", 0)["values"],
        serde_json::json!(["65539", "393225"])
    );
    assert_eq!(
        folder.json("generate randu -n 0", 0)["values"],
        serde_json::json!([])
    );
    folder.run("generate -a 5 -c 3 -m 16 -n 2 -o values.csv", 0);
    assert_eq!(folder.read("values.csv"), "value\n0.1875\n0.125\n");
    let histogram = folder.json("generate -a 5 -c 3 -m 16 -n 160 --histogram --bins 2", 0);
    assert_eq!(
        histogram["histogram"][1],
        serde_json::json!({"from": 0.5, "to": 1.0, "count": 80})
    );
}

#[test]
fn a_generators_printed_values_test_as_it_does() {
    let folder = Folder::new();
    folder.run("generate minstd -n 6000 -o values", 0);
    let tests = "--only 'ks(n=3000)' --only 'poker(n=3000)' --repeat 2";
    let mut piped = folder.command(&format!("test --input - {tests} --format csv"));
    let piped = piped
        .stdin(File::open(folder.path("values")).unwrap())
        .output()
        .unwrap();
    assert_eq!(
        finished(piped, 0),
        folder.run(&format!("test minstd {tests} --format csv"), 0)
    );
}

#[test]
fn results_depend_on_neither_threads_nor_a_files_spelling() {
    let folder = Folder::new();
    let untidy = format!(
        "Muestra nº 1;\r\n\r\nvalor;\r\n{}",
        SAMPLE.replace('.', ",").replace('\n', ";\r\n")
    );
    folder.write("clean", SAMPLE);
    folder.write(
        "untidy",
        untidy
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    let clean = folder.json("test --input clean --threads 1", 0);
    assert_eq!(clean, folder.json("test --input untidy --threads 5", 0));
    assert_eq!(clean["empirical"]["tests"][17]["status"], "too-short");
}

#[test]
fn reports_tell_of_a_short_period_and_of_few_bits() {
    let folder = Folder::new();
    let (report, warnings) = folder.run(
        "test -a 21 -c 1 -m 1000 --only 'serial(d=40, n=9000)' --require pass",
        1,
    );
    assert!(warnings.contains("serial draws 9000 values, more than the period of 1000"));
    assert!(report.contains("only 1000 possible values"));
    let (report, warnings) = folder.run(
        "test msvc --only 'frequency(d=100000, n=10^6)' --require pass",
        0,
    );
    assert!(report.contains("only 32768 possible values") && warnings.is_empty());
    folder.write(
        "rounded",
        SAMPLE
            .lines()
            .map(|line| format!("{}\n", &line[..3]))
            .collect::<String>(),
    );
    let (report, _) = folder.run("test --input rounded", 0);
    assert!(report.contains("FAIL") && report.contains("about 10 different"));
    assert!(report.lines().all(|line| line.chars().count() <= 100));
}

#[test]
fn open_ended_work_keeps_to_the_timeout() {
    let folder = Folder::new();
    let battery = folder.json("test mmix --timeout 0s", 3);
    assert_eq!(battery["empirical"]["verdict"], Value::Null);
    assert_eq!(battery["empirical"]["tests"][0]["status"], "out-of-time");
    for line in [
        "test mmix --only 'gap(n=10^15)'",
        "generate 'quadratic(m=2^64)' --skip 10^15",
        "generate 'mrg(a1=1, a65536=1, m=2^64)' --skip 10^999",
    ] {
        assert!(
            folder
                .run(&format!("{line} --timeout 50ms"), 3)
                .1
                .contains("--timeout")
        );
    }
}

#[test]
fn reading_a_long_file_keeps_to_the_timeout() {
    let folder = Folder::new();
    folder.write("f", "0.25 0.5\n".repeat(100_000));
    for line in [
        "test --input f --column 1",
        "identify --input f --column 1",
        "generate minstd --distribution table(f)",
    ] {
        let (_, stderr) = folder.run(&format!("{line} --timeout 0s"), 3);
        assert!(
            stderr.contains("while reading line") && stderr.contains("--timeout"),
            "{stderr}"
        );
    }
}

#[test]
fn mistakes_are_refused_with_their_cause() {
    let folder = Folder::new();
    for (contents, words) in [
        ("", "f: line 1: the file is empty"),
        ("\nvalue\n", "f: line 2: the file ends after its header"),
        (
            "u\n0.5\n0.5\n0,5\n",
            "f: lines 2 to 4: the values are constant",
        ),
        ("0.1\n0.2\n", "f: lines 1 to 2: too short"),
        ("0.1\n\n1.0\n", "f: line 3: `1.0` is outside"),
        ("0.1\n-0.2\n", "f: line 2: `-0.2` is outside"),
        ("0.1\n0.2;0.3\n", "choose one with --column"),
    ] {
        folder.write("f", contents);
        folder.refuses("test --input f", words);
    }
    for (line, words) in [
        ("test", "nothing to test"),
        ("test --input absent", "cannot read absent"),
        ("test --input f -o f", "would replace"),
        ("test minstd --only serail", "did you mean serial"),
        ("test minstd --only 'serial(d=100, t=9)'", "limit"),
        ("test minstd --only 'ks(n=10^9)'", "limit"),
        ("test minstd --only 'poker(n=9)'", "poker needs about"),
        ("test minstd --only 'gap(low=0.5, high=0.2)'", "low < high"),
        (
            "test minstd --only 'relation(u=[1, 1], at=[2, 2])'",
            "must differ",
        ),
        ("generate minstd --as raw -o endless", "would fill the disk"),
        (
            "generate minstd --as int --distribution normal",
            "cannot go with --as",
        ),
        (
            "generate minstd --distribution 'binomial(n=5, p=2)'",
            "from 0 to 1",
        ),
        ("generate minstd --distribution 'table(f)'", "f: line 1"),
        (
            "generate minstd --as raw-be -o endless",
            "would fill the disk",
        ),
        ("generate minstd --seeds 1..2 --histogram", "one stream"),
        ("generate minstd --seeds 1..2 --as raw", "no columns"),
        ("generate mt19937 --seeds 1..5000", "limit"),
        ("generate -a 6 -m 16 --skip -1", "cannot step back"),
    ] {
        folder.refuses(line, words);
    }
}
