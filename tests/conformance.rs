//! The expected answers in `tests/cases`, from PARI/GP, fplll, SciPy, GSL, published tables and
//! brute force. `tests/cases/README.md` describes a case.
#![cfg(feature = "cli")]

use std::collections::BTreeSet;
use std::fs;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::{Command, Output};

use lcgscope::{BigInt, BigUint};
use regex_lite::{Regex, RegexBuilder};
use serde_json::Value;

fn pick(value: &Value, path: &[&str]) -> Option<Value> {
    match (path, value) {
        ([], _) => Some(value.clone()),
        (["*", rest @ ..], Value::Array(items)) => {
            items.iter().map(|item| pick(item, rest)).collect()
        }
        ([index, rest @ ..], Value::Array(items)) => {
            pick(items.get(index.parse::<usize>().ok()?)?, rest)
        }
        ([key, rest @ ..], _) => pick(value.get(key)?, rest),
    }
}

/// The relative error that `case` allows.
fn within(case: &Value) -> f64 {
    case["within"].as_f64().unwrap_or(1e-7)
}

fn is_close(got: f64, wanted: f64, within: f64) -> bool {
    (got - wanted).abs() <= within * got.abs().max(wanted.abs())
}

fn is_same(got: &Value, wanted: &Value, within: f64) -> bool {
    match (got, wanted) {
        (Value::Array(got), Value::Array(wanted)) => {
            got.len() == wanted.len() && got.iter().zip(wanted).all(|(a, b)| is_same(a, b, within))
        }
        (Value::Number(got), Value::Number(wanted)) if wanted.is_f64() => {
            is_close(got.as_f64().unwrap(), wanted.as_f64().unwrap(), within)
        }
        _ => got == wanted,
    }
}

fn integer(value: &Value) -> BigInt {
    value.as_str().unwrap().parse().unwrap()
}

/// Each vector has the stated length, and lies in the dual lattice of `multiplier`.
fn has_true_vectors(spectral: &Value, multiplier: &Value) -> bool {
    spectral["dimensions"]
        .as_array()
        .unwrap()
        .iter()
        .all(|row| {
            let vector: Vec<_> = row["vector"]
                .as_array()
                .unwrap()
                .iter()
                .map(integer)
                .collect();
            let at_a = || {
                vector
                    .iter()
                    .rev()
                    .fold(BigInt::ZERO, |high, u| high * integer(multiplier) + u)
            };
            let (power, length) = match &row["l1_length"] {
                Value::Null => (2, &row["nu_squared"]),
                length => (1, length),
            };
            let sizes = vector.iter().map(|u| u.magnitude().pow(power));
            row["t"] == vector.len()
                && sizes.sum::<BigUint>() == *integer(length).magnitude()
                && (multiplier.is_null()
                    || at_a() % integer(&spectral["lattice_modulus"]) == BigInt::ZERO)
        })
}

/// `mode` is what follows the `|` of a path.
fn holds(got: &Value, mode: &str, wanted: &Value, within: f64) -> bool {
    let items = |list: &Value| list.as_array().cloned().unwrap_or_default();
    let sorted = |list| {
        let mut items = items(list);
        items.sort_by_key(Value::to_string);
        Value::Array(items)
    };
    match mode {
        "set" => got.is_array() && is_same(&sorted(got), &sorted(wanted), within),
        "has" | "lacks" => {
            let has = |item: &Value| match got.as_str().zip(item.as_str()) {
                Some((text, part)) => text.contains(part),
                None => items(got).contains(item),
            };
            (got.is_array() || got.is_string())
                && (items(wanted).iter()).all(|item| has(item) == (mode == "has"))
        }
        "min" => got.as_f64() >= wanted.as_f64(),
        _ => is_same(got, wanted, within),
    }
}

/// The tuples of the cycle of `[a, c, m, seed]` lie on no more planes than are reported.
fn has_enough_planes(spectral: &Value, walk: &Value) -> bool {
    let [a, c, m, seed] = [0, 1, 2, 3].map(|index| walk[index].as_i64().unwrap());
    let cycle = std::iter::successors(Some(seed), |x| {
        Some((a * x + c) % m).filter(|&next| next != seed)
    });
    let cycle: Vec<_> = cycle.collect();
    spectral["dimensions"]
        .as_array()
        .unwrap()
        .iter()
        .all(|row| {
            let vector: Vec<_> = row["vector"]
                .as_array()
                .unwrap()
                .iter()
                .map(integer)
                .collect();
            let level = |start| {
                vector
                    .iter()
                    .zip(start..)
                    .map(|(u, n): (_, usize)| u * cycle[n % cycle.len()])
                    .sum::<BigInt>()
            };
            BigInt::from(BTreeSet::from_iter((0..cycle.len()).map(level)).len())
                <= integer(&row["planes"])
        })
}

fn fault_in_document(document: &Value, case: &Value) -> Option<String> {
    for (key, wanted) in case["expect"].as_object()? {
        let (path, mode) = key.split_once('|').unwrap_or((key, ""));
        let Some(got) = pick(document, &path.split('.').collect::<Vec<_>>()) else {
            return Some(format!("{path} is missing"));
        };
        if !holds(&got, mode, wanted, within(case)) {
            return Some(format!("{key} is {got}, not {wanted}"));
        }
    }
    let spectral = Some(&document["spectral"]).filter(|spectral| spectral.is_object())?;
    if case
        .get("walk")
        .is_some_and(|walk| !has_enough_planes(spectral, walk))
    {
        return Some("too few planes are reported".to_owned());
    }
    (!has_true_vectors(spectral, &case["dual"])).then(|| "a vector is wrong".to_owned())
}

/// Whether `pattern` occurs in `text`, in any letter case.
fn is_match(pattern: &str, text: &str) -> bool {
    // regex-lite has no lookahead, and the cases use only this one form of it.
    if let Some(banned) = (pattern.strip_prefix("^(?!")).and_then(|rest| rest.strip_suffix(')')) {
        return !is_match(&format!("^(?:{banned})"), text);
    }
    let regex = RegexBuilder::new(pattern).case_insensitive(true).build();
    regex.unwrap().is_match(text)
}

/// Compares integers exactly, and other numbers to the relative error `within`.
fn is_same_number(got: &str, wanted: &str, within: f64) -> bool {
    if let (Ok(got), Ok(wanted)) = (got.parse::<BigInt>(), wanted.parse::<BigInt>()) {
        return got == wanted;
    }
    (got.parse().ok().zip(wanted.parse().ok()))
        .is_some_and(|(got, wanted)| is_close(got, wanted, within))
}

fn has_numbers(stdout: &str, wanted: &[Value], within: f64) -> bool {
    let got = Vec::from_iter(stdout.split_whitespace());
    let mut pairs = got.iter().zip(wanted);
    got.len() == wanted.len()
        && pairs.all(|(got, wanted)| is_same_number(got, wanted.as_str().unwrap(), within))
}

fn run(case: &Value, folder: &Path) -> Output {
    let arguments = case["args"].as_array().unwrap().iter();
    let mut arguments = Vec::from_iter(arguments.map(|text| text.as_str().unwrap().to_owned()));
    if let Some(file) = case["paste"].as_str() {
        arguments.insert(1, fs::read_to_string(folder.join(file)).unwrap());
    }
    // Unlike a pipe, a file cannot fill up while the command is not reading.
    let mut input = tempfile::tempfile().unwrap();
    write!(input, "{}", case["input"].as_str().unwrap_or_default()).unwrap();
    input.rewind().unwrap();
    Command::new(env!("CARGO_BIN_EXE_lcgscope"))
        .args(arguments)
        .args(case.get("expect").map(|_| "--format=json"))
        .current_dir(folder)
        .stdin(input)
        .output()
        .unwrap()
}

fn fault(case: &Value, folder: &Path) -> Option<String> {
    let output = run(case, folder);
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());

    let code = Value::from(output.status.code());
    let question = case["may_ask"]
        .as_str()
        .map(|text| Regex::new(text).unwrap());
    if code == 2 && question.is_some_and(|question| question.is_match(&stderr)) {
        return None;
    }
    if !case["exit"]
        .as_array()
        .map_or(code == 0, |codes| codes.contains(&code))
    {
        return Some(format!("exit {code}: {stderr}"));
    }
    let said = stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    for (key, text, is_wanted) in [
        ("stderr", &stderr, true),
        ("says", &said, true),
        ("never", &said, false),
    ] {
        if (case[key].as_str()).is_some_and(|pattern| is_match(pattern, text) != is_wanted) {
            return Some(format!("`{key}` does not hold of: {text}"));
        }
    }
    if case
        .get("lines")
        .is_some_and(|lines| *lines != stdout.lines().collect::<Value>())
    {
        return Some(format!("it printed {stdout}"));
    }
    if (case["numbers"].as_array()).is_some_and(|all| !has_numbers(&stdout, all, within(case))) {
        return Some(format!("it printed {stdout}"));
    }
    case.get("expect")?;
    match serde_json::from_str(&stdout) {
        Ok(document) => fault_in_document(&document, case),
        Err(error) => Some(format!("the output is not JSON: {error}")),
    }
}

/// A busy machine may not get as far within a case's `--timeout`, so a case that may run out of time
/// gets a second try with far more.
fn lasting_fault(case: &Value, folder: &Path) -> Option<String> {
    let found = fault(case, folder)?;
    let mut arguments = case["args"].as_array().unwrap().iter();
    let flag = arguments.position(|argument| argument == "--timeout");
    let Some(flag) = flag.filter(|_| holds(&case["exit"], "has", &[3].into(), 0.0)) else {
        return Some(found);
    };
    let mut patient = case.clone();
    patient["args"][flag + 1] = "60s".into();
    fault(&patient, folder)
}

fn check(name: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let cases = fs::read_to_string(folder.join(name)).unwrap();
    let describe = |(line, number): (&str, u32)| {
        let case: Value = serde_json::from_str(line).unwrap();
        Some(format!(
            "{name}:{number}: {}: {}",
            case["args"],
            lasting_fault(&case, &folder)?
        ))
    };
    let faults: Vec<_> = cases.lines().zip(1..).filter_map(describe).collect();
    assert!(
        !cases.is_empty() && faults.is_empty(),
        "{}",
        faults.join("\n")
    );
}

#[test]
fn core() {
    check("core.jsonl");
}

#[test]
fn wide() {
    check("wide.jsonl");
}

#[test]
fn real() {
    check("real.jsonl");
}

#[test]
fn lattices() {
    check("lattices.jsonl");
}

#[test]
fn tracing() {
    check("tracing.jsonl");
}

#[test]
fn calls() {
    check("calls.jsonl");
}

#[test]
fn batch() {
    check("batch.jsonl");
}

#[test]
fn lines() {
    check("lines.jsonl");
}

#[test]
fn code() {
    check("code.jsonl");
}

#[test]
fn classroom() {
    check("classroom.jsonl");
}

#[test]
fn exercises() {
    check("exercises.jsonl");
}

#[test]
fn faults() {
    check("faults.jsonl");
}

#[test]
fn scan() {
    check("scan.jsonl");
}

#[test]
fn streams() {
    check("streams.jsonl");
}

#[test]
fn design() {
    check("design.jsonl");
}

#[test]
fn search() {
    check("search.jsonl");
}

#[test]
fn templates() {
    check("templates.jsonl");
}

#[test]
#[ignore = "long; run with: cargo test --release --test conformance -- --ignored"]
fn templates_long() {
    check("templates-long.jsonl");
}

#[test]
#[ignore = "long; run with: cargo test --release --test conformance -- --ignored"]
fn search_long() {
    check("search-long.jsonl");
}
