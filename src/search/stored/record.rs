//! A tally as JSON: the part that checkpoints and shards have in common.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io;
use std::time::Duration;

use num_bigint::{BigInt, BigUint};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize, Serializer};

use super::asked::Asked;
use crate::error::{Error, Result};
use crate::lattice::Norm;
use crate::notation::{abridged, printable};
use crate::search::as_text::{self, Text};
use crate::search::question::{Question, Shard, Target};
use crate::search::rated::{Minimum, Rated};
use crate::search::tally::Tally;

/// The newest format version. A search is written in the earliest version that can hold it.
const NEWEST: u64 = 3;

#[derive(Serialize, Deserialize)]
pub(super) struct Record<R> {
    #[serde(flatten)]
    head: Head,
    results: R,
    checksum: String,
}

#[derive(Serialize, Deserialize)]
struct Head {
    version: u64,
    question: Asked,
    shard: Shard,
    #[serde(with = "as_text")]
    draws: u64,
    #[serde(with = "as_text")]
    tested: u64,
    found: u64,
    complete: bool,
    exhaustive: bool,
    /// The time spent. Only a checkpoint has this, so that equal searches print equal results.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    milliseconds: Option<u64>,
}

/// All that is exact about a result. Its scores follow from this.
#[derive(Serialize, Deserialize)]
pub(super) struct Entry {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    a: Option<Text<BigUint>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    parameters: Option<Vec<Text<BigInt>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    nu_squared: Option<Vec<Text<BigUint>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    l1_lengths: Option<Vec<Text<BigUint>>>,
    lags: Vec<u32>,
}

impl Entry {
    pub(super) fn new(question: &Question, rated: &Rated) -> Self {
        let (sizes, lags) = rated
            .minima()
            .map(|minimum| (Text(minimum.size), minimum.lag))
            .unzip();
        let (nu_squared, l1_lengths) = match question.scoring.norm {
            Norm::L2 => (Some(sizes), None),
            Norm::L1 => (None, Some(sizes)),
        };
        let parameters = (question.template_of()).map(|template| template.parameters(&rated.key));
        Self {
            a: question.lcgs().map(|_| Text(rated.key.clone())),
            parameters: parameters.map(|values| values.into_iter().map(Text).collect()),
            nu_squared,
            l1_lengths,
            lags,
        }
    }

    fn rate(self, question: &Question) -> Option<Rated> {
        let key = match &question.target {
            Target::Multipliers(lcgs) => Some(self.a?.0).filter(|a| *a < lcgs.modulus)?,
            Target::Template(template) => {
                let values: Vec<_> = self.parameters?.into_iter().map(|Text(a)| a).collect();
                let has_lattice = || template.order() > 1 || template.lattice(&values).is_some();
                (template.key(&values))
                    .filter(|_| template.member(&values).is_some() && has_lattice())?
            }
        };
        let sizes = match question.scoring.norm {
            Norm::L2 => self.nu_squared?,
            Norm::L1 => self.l1_lengths?,
        };
        let dimensions = question.sizes();
        let is_valid = (sizes.len(), self.lags.len()) == (dimensions.len(), dimensions.len())
            && self.lags.iter().all(|lag| question.lags().contains(lag));
        if !is_valid {
            return None;
        }
        let mut moduli = BTreeMap::new();
        let minimum = |(t, (Text(size), lag))| {
            let modulus = moduli
                .entry(lag)
                .or_insert_with(|| question.lattice_modulus(&key, lag));
            Minimum::new(question, t, lag, size, modulus)
        };
        let minima: Vec<_> = (dimensions.into_iter())
            .zip(sizes.into_iter().zip(self.lags))
            .map(minimum)
            .collect();
        Some(Rated::new(key, &minima))
    }
}

/// Writes results one at a time, so that a long list is never in memory twice.
pub(super) struct Results<'a, T>(&'a Tally, fn(&Question, &Rated) -> T);

impl<T: Serialize> Serialize for Results<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(tally, result) = self;
        serializer.collect_seq((tally.listed().iter()).map(|rated| result(&tally.question, rated)))
    }
}

impl<'a, T> Record<Results<'a, T>> {
    /// The record of `tally`. `result` makes each result's [`Entry`], perhaps with more fields.
    pub(super) fn new(
        tally: &'a Tally,
        elapsed: Option<Duration>,
        result: fn(&Question, &Rated) -> T,
    ) -> Self {
        let question = Asked::new(&tally.question);
        let head = Head {
            version: question.version(),
            question,
            shard: tally.shard,
            draws: tally.draws,
            tested: tally.tested,
            found: tally.found(),
            complete: tally.is_complete,
            exhaustive: tally.is_exhaustive,
            milliseconds: elapsed.map(|elapsed| elapsed.as_millis() as u64),
        };
        Self {
            checksum: checksum(&head, &Results(tally, Entry::new)),
            head,
            results: Results(tally, result),
        }
    }
}

impl Record<Vec<Entry>> {
    pub(super) fn into_tally(self) -> Result<Tally> {
        let (head, results) = (self.head, self.results);
        if checksum(&head, &results) != self.checksum {
            return Err(damaged("its checksum does not match"));
        }
        let is_own_version = head.version == head.question.version();
        let question = (head.question.into_question()).map_err(|error| damaged(error.message()))?;
        if !is_own_version || !head.shard.is_valid() || results.len() > question.limit() {
            return Err(damaged("it contradicts itself"));
        }
        let rated = results.into_iter().map(|entry| entry.rate(&question));
        let rated = rated
            .collect::<Option<Vec<_>>>()
            .ok_or_else(|| damaged("a result does not fit the search"))?;
        let reached = question.min_score.as_ref().map_or(0, |_| head.found);
        let mut tally = Tally::new(question, head.shard);
        tally.draws = head.draws;
        tally.is_complete = head.complete;
        tally.is_exhaustive = head.exhaustive;
        tally.elapsed = Duration::from_millis(head.milliseconds.unwrap_or(0));
        tally.add(head.tested, reached, rated);
        tally.settle();
        Ok(tally)
    }
}

/// What every version of a record has, whatever else changes.
#[derive(Deserialize)]
pub(super) struct Version {
    version: u64,
}

impl Version {
    pub(super) fn check(&self) -> Result<()> {
        match self.version {
            0 => Err(damaged("it has no valid version")),
            version if version > NEWEST => Err(Error::invalid(format!(
                "it has format version {version}, from a newer lcgscope; this one reads up to version {NEWEST}"
            ))),
            _ => Ok(()),
        }
    }
}

/// Decodes UTF-8 with or without a byte-order mark, and the UTF-16 that PowerShell's `>` writes.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}

pub(super) fn from_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        if error.is_eof() {
            damaged("it is cut short")
        } else {
            damaged(&printable(&abridged(error, 100)))
        }
    })
}

fn damaged(cause: &str) -> Error {
    Error::invalid(format!("it is damaged: {cause}"))
}

/// FNV-1a of the values and not of the file's bytes, so that a file may be reformatted.
fn checksum(head: &Head, entries: &impl Serialize) -> String {
    struct Fnv(u64);

    impl io::Write for Fnv {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let step = |hash: u64, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
            self.0 = bytes.iter().fold(self.0, step);
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let mut hash = Fnv(0xcbf2_9ce4_8422_2325);
    serde_json::to_writer(&mut hash, &(head, entries)).expect("neither side can fail");
    format!("{:016x}", hash.0)
}
