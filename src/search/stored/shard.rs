//! The JSON that a search prints, and that `merge` reads.

use serde::{Deserialize, Serialize};

use super::asked::Asked;
use super::record::{Entry, Record, Version, decode, from_json};
use crate::error::{Error, Result};
use crate::search::question::Question;
use crate::search::rated::Rated;
use crate::search::tally::Tally;

#[derive(Deserialize)]
struct File<T> {
    search: T,
}

/// The scores are for readers. `merge` works them out again from the entry.
#[derive(Serialize)]
struct Scored {
    #[serde(flatten)]
    entry: Entry,
    #[serde(skip_serializing_if = "Option::is_none")]
    hex: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expression: Option<String>,
    min_score: f64,
    harmonic_score: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    geometric_score: Option<f64>,
    scores: Vec<f64>,
}

impl Scored {
    fn new<const VERSION: u64>(question: &Question, rated: &Rated) -> Self {
        Self {
            entry: Entry::new(question, rated),
            hex: question.lcgs().map(|_| format!("{:#x}", rated.key)),
            expression: (VERSION > 1).then(|| question.generator(&rated.key).to_string()),
            min_score: rated.min_score,
            harmonic_score: rated.harmonic_score,
            geometric_score: (VERSION > 1).then_some(rated.geometric_score),
            scores: rated.minima().map(|minimum| minimum.score()).collect(),
        }
    }
}

/// The `search` section of the output.
pub(crate) fn section(tally: &Tally) -> impl Serialize {
    let scored = match Asked::new(&tally.question).version() {
        1 => Scored::new::<1>,
        _ => Scored::new::<2>,
    };
    Record::new(tally, None, scored)
}

/// # Errors
/// If `bytes` are not the whole output of a search, of a known version.
pub(crate) fn parse_shard(bytes: impl AsRef<[u8]>) -> Result<Tally> {
    let text = decode(bytes.as_ref());
    if !text.contains("\"search\"") {
        let error = Error::invalid("it is not the JSON output of a search");
        return Err(error.hint(
            "write each shard as JSON, from `lcgscope search` with the option `shard` set to I/N",
        ));
    }
    from_json::<File<Version>>(&text)?.search.check()?;
    let record = from_json::<File<Record<Vec<Entry>>>>(&text)?.search;
    // A long list is tens of megabytes of text, which need not wait for the scores.
    drop(text);
    drop(bytes);
    record.into_tally()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::tests::run;
    use crate::search::{Merger, Shard};

    const FIRST: &str = include_str!("../../../tests/fixtures/search/shard-v1-1.json");
    const SECOND: &str = include_str!("../../../tests/fixtures/search/shard-v1-2.json");
    const TEMPLATE: [&str; 2] = [
        include_str!("../../../tests/fixtures/search/shard-v2-1.json"),
        include_str!("../../../tests/fixtures/search/shard-v2-2.json"),
    ];

    const PAIRS: [&str; 2] = [
        include_str!("../../../tests/fixtures/search/shard-v3-1.json"),
        include_str!("../../../tests/fixtures/search/shard-v3-2.json"),
    ];

    #[test]
    fn shards_of_each_version_merge_into_what_a_run_gives_today() {
        for (files, draws) in [([SECOND, FIRST], 2000), (TEMPLATE, 50_000), (PAIRS, 50_000)] {
            let mut merger = Merger::default();
            for file in files {
                let shard = parse_shard(file.as_bytes()).unwrap();
                assert_eq!(shard, run(&shard.question, shard.shard));
                merger.add("", shard).unwrap();
            }
            let merged = merger.finish().unwrap();
            assert_eq!((merged.draws, merged.listed().len()), (draws, 3));
            assert_eq!(merged, run(&merged.question, Shard::WHOLE));
        }
    }

    #[test]
    fn a_shard_may_be_reformatted_and_saved_in_any_unicode() {
        let expected = parse_shard(FIRST.as_bytes()).unwrap();
        let mut value: serde_json::Value = serde_json::from_str(FIRST).unwrap();
        value.sort_all_objects();
        let windows = format!("\u{feff}{}", FIRST.replace('\n', "\r\n"));
        let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [value.to_string().into_bytes(), utf16, windows.into_bytes()] {
            assert_eq!(parse_shard(bytes).unwrap(), expected);
        }
    }

    #[test]
    fn an_edited_or_newer_shard_is_refused() {
        let refusal = |from, to| {
            parse_shard(FIRST.replace(from, to).as_bytes())
                .unwrap_err()
                .to_string()
        };
        assert!(refusal("\"1000\"", "\"1001\"").contains("checksum"));
        assert!(refusal("\"version\": 1", "\"version\": 4, \"shard\": []").contains("newer"));
    }
}
