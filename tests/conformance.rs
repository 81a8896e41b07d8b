//! The expected answers in `tests/cases`, from PARI/GP, fplll, SciPy, GSL, published tables and
//! brute force. `tests/cases/README.md` describes a case.
#![cfg(feature = "cli")]

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use lcgscope::BigInt;
use regex_lite::RegexBuilder;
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

fn is_same(got: &Value, wanted: &Value) -> bool {
    match (got, wanted) {
        (Value::Array(got), Value::Array(wanted)) => {
            got.len() == wanted.len() && got.iter().zip(wanted).all(|(a, b)| is_same(a, b))
        }
        (Value::Number(got), Value::Number(wanted)) if wanted.is_f64() => {
            let [got, wanted] = [got, wanted].map(|number| number.as_f64().unwrap());
            (got - wanted).abs() <= 1e-7 * got.abs().max(wanted.abs())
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
            row["t"] == vector.len()
                && vector.iter().map(|u| u * u).sum::<BigInt>() == integer(&row["nu_squared"])
                && (multiplier.is_null()
                    || at_a() % integer(&spectral["lattice_modulus"]) == BigInt::ZERO)
        })
}

fn fault_in_document(document: &Value, case: &Value) -> Option<String> {
    for (key, wanted) in case["expect"].as_object()? {
        let path = key.trim_end_matches("|set");
        let Some(got) = pick(document, &path.split('.').collect::<Vec<_>>()) else {
            return Some(format!("{path} is missing"));
        };
        let [got, wanted] = [got, wanted.clone()].map(|mut value| {
            if let Some(items) = value.as_array_mut().filter(|_| path != key) {
                items.sort_by_key(Value::to_string);
            }
            value
        });
        if !is_same(&got, &wanted) {
            return Some(format!("{path} is {got}, not {wanted}"));
        }
    }
    (document["spectral"].is_object() && !has_true_vectors(&document["spectral"], &case["dual"]))
        .then(|| "a vector is wrong".to_owned())
}

fn fault(case: &Value, folder: &Path) -> Option<String> {
    let arguments = case["args"]
        .as_array()
        .unwrap()
        .iter()
        .map(|argument| argument.as_str().unwrap());
    let wants_json = case.get("expect").is_some();
    let mut command = Command::new(env!("CARGO_BIN_EXE_lcgscope"));
    command
        .args(arguments)
        .args(wants_json.then_some("--format=json"))
        .current_dir(folder);
    let output = command.stdin(Stdio::null()).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());

    let code = Value::from(output.status.code());
    if !case["exit"]
        .as_array()
        .map_or(code == 0, |codes| codes.contains(&code))
    {
        return Some(format!("exit {code}: {stderr}"));
    }
    let pattern = RegexBuilder::new(case["stderr"].as_str().unwrap_or(""))
        .case_insensitive(true)
        .build()
        .unwrap();
    if !pattern.is_match(&stderr) {
        return Some(format!("/{pattern}/ is not in: {stderr}"));
    }
    if case
        .get("lines")
        .is_some_and(|lines| *lines != stdout.lines().collect::<Value>())
    {
        return Some(format!("it printed {stdout}"));
    }
    wants_json.then(|| fault_in_document(&serde_json::from_str(&stdout).unwrap(), case))?
}

fn check(name: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let cases = fs::read_to_string(folder.join(name)).unwrap();
    let describe = |(line, number): (&str, u32)| {
        let case: Value = serde_json::from_str(line).unwrap();
        Some(format!(
            "{name}:{number}: {}: {}",
            case["args"],
            fault(&case, &folder)?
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
fn batch() {
    check("batch.jsonl");
}

#[test]
fn streams() {
    check("streams.jsonl");
}

#[test]
fn search() {
    check("search.jsonl");
}

#[test]
#[ignore = "long; run with: cargo test --release --test conformance -- --ignored"]
fn search_long() {
    check("search-long.jsonl");
}
