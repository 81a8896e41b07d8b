//! `docs/json.md` and the program agree: each field is documented with its type, and each
//! documented field is printed.
#![cfg(feature = "cli")]

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use regex_lite::Regex;
use serde_json::Value;

/// Between them, they give every field a value.
const COMMANDS: &[&str] = &[
    "analyze randu --explain",
    "analyze 'lcg(a=5, c=2, m=2^8, bits=2..6)' --lag 3",
    "analyze ranecu",
    "analyze mrg32k3a",
    "analyze rcarry",
    "analyze 'mwc(a=6, b=10)'",
    "analyze mt19937",
    "analyze 'mulfib(m=100)'",
    "spectral lewis-payne",
    "spectral minstd --indices 0,1,5",
    "spectral minstd --projections 5,8,6",
    "spectral minstd --projections 5,8,6 --norm l1",
    "analyze 'matrix(rows=[[1, 2], [3, 5]], m=101)'",
    "analyze mixmax8",
    "analyze 'gmwc(a=[-1, 3, 5], b=16)'",
    "spectral mmix --timeout 0s",
    "analyze -a 4 -m 2^255-19 --timeout 0s",
    "root -m 19",
    "period -m 16 -c 3",
    "period -a 2 -c 3 -m 10 --cycles",
    "generate msvc --explain",
    "generate ranecu --explain",
    "batch tests/cases/files/clean.csv --keep a",
    "jump ranecu --steps 5",
    "jump knuthran2 --steps 5 --streams 2",
    "jump minstd --streams 2",
    "code randu --language c",
    "jump mmix --steps 2^40+1",
    "period -a 13 -m 64 --seeds 1..2",
    "period 'x = x * 470001 % 999563' --arithmetic u32",
    "period --source tests/cases/code/c04_signed_die.c --call 'roll(6)'",
    "period pcg32 --library-seed 1",
    "generate minstd -n 2 --seeds 1..2",
    "distance mmix --from 1 --to 2",
    "distance randu --from 1 --to 5",
    "identify 12 7 30",
    "identify --generator cernlib 1",
    "identify --generator glibc --library-seed 1..9 1804289383",
    "list",
    "generate minstd -n 50 --histogram",
    "test msvc --only mean",
    "generate minstd -n 2",
    "generate minstd -n 2 --as int",
    "compare randu minstd",
    "batch tests/cases/files/damaged.csv",
    "search -m 2^16 --kind lcg --samples 200 --min-score 0.3 --bits 15 --lags 1..2 --shard 1/2",
    "search -m 251 --kind mcg --exhaustive",
    "search 'mwc(a=1..999, b=2^10)' --safe --max-product 1e6 --powers-of-two 4 --norm l1 --dims 2..3",
    "search -m 251 --kind mcg --projections 4,4 --bound rogers --lattice primal",
    "search -m 2^40 --kind lcg --samples 1000 --min-score 0.5 --pair-score 0.9",
    "best -m 2^8",
    "search-modulus --bits 31 --order 3 --top 2",
    "scan tests/fixtures/scan README.md",
    "test minstd --only ks --only 'frequency(d=4)' --repeat 3",
    "test --input tests/cases/files/sample.txt",
];

/// The places whose fields are documented under another path.
const ALIASES: [(&str, &str); 6] = [
    ("scan.generators[].findings[].", "findings[]."),
    ("rows[].", ""),
    (
        "spectral.projections.lowest.",
        "spectral.projections.worst[].",
    ),
    ("period.components[].", "period."),
    ("root.components[].", "root."),
    ("generator.components[].", "generator."),
];

fn has_type(value: &Value, name: &str) -> bool {
    let is_text_like = |pattern| {
        value
            .as_str()
            .is_some_and(|text| Regex::new(pattern).unwrap().is_match(text))
    };
    match (name.strip_suffix(" list"), name) {
        (Some(item), _) => value
            .as_array()
            .is_some_and(|items| items.iter().all(|value| has_type(value, item))),
        (_, "integer") => is_text_like(r"^-?\d+$"),
        (_, "rational") => is_text_like(r"^-?\d+(/\d+)?$"),
        (_, "text") => value.is_string(),
        (_, "number") => value.is_number(),
        (_, "boolean") => value.is_boolean(),
        (_, "object") => value.is_object(),
        (_, "named numbers") => value
            .as_object()
            .is_some_and(|fields| fields.values().all(Value::is_number)),
        (_, "named texts") => value
            .as_object()
            .is_some_and(|fields| fields.values().all(Value::is_string)),
        _ => panic!("no type is called {name}"),
    }
}

fn check(
    prefix: &str,
    object: &Value,
    types: &BTreeMap<&str, &str>,
    seen: &mut BTreeSet<String>,
    faults: &mut BTreeSet<String>,
) {
    for (key, value) in object.as_object().into_iter().flatten() {
        let mut path = format!("{prefix}{key}");
        for (place, other) in ALIASES {
            if let Some(rest) = path
                .strip_prefix(place)
                .filter(|_| !types.contains_key(path.as_str()))
            {
                path = format!("{other}{rest}");
            }
        }
        let fits =
            |names: &&str| value.is_null() || names.split(" or ").any(|name| has_type(value, name));
        if !types.get(path.as_str()).is_some_and(fits) {
            faults.insert(format!(
                "{path} is not documented as {:.60}",
                value.to_string()
            ));
        }
        if !(types.get(path.as_str())).is_some_and(|name| name.starts_with("named ")) {
            check(&format!("{path}."), value, types, seen, faults);
        }
        value
            .as_array()
            .into_iter()
            .flatten()
            .for_each(|item| check(&format!("{path}[]."), item, types, seen, faults));
        seen.extend((!value.is_null()).then_some(path));
    }
}

#[test]
fn the_page_and_the_program_agree() {
    let row = Regex::new(r"(?m)^\| (`[^|]+`) \| ([a-z ]+) \|").unwrap();
    let rows = row
        .captures_iter(include_str!("../docs/json.md"))
        .map(|found| found.extract().1);
    let types: BTreeMap<_, _> = rows
        .flat_map(|[paths, names]| {
            paths
                .split(", ")
                .map(move |path| (path.trim_matches('`'), names))
        })
        .collect();

    let (mut seen, mut faults) = (BTreeSet::new(), BTreeSet::new());
    for line in COMMANDS {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lcgscope"));
        command
            .args(shlex::split(line).unwrap())
            .arg("--format=json")
            .current_dir(env!("CARGO_MANIFEST_DIR"));
        let document: Value =
            serde_json::from_slice(&command.output().unwrap().stdout).expect(line);
        assert_eq!(document["schema"], 1, "{line}");
        check("", &document, &types, &mut seen, &mut faults);
    }
    faults.extend(
        types
            .keys()
            .filter(|path| !seen.contains(**path))
            .map(|path| format!("{path} was never printed")),
    );
    assert!(faults.is_empty(), "{faults:#?}");
}
