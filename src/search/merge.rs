//! Joins the tallies of shards into that of one run.

use std::collections::BTreeMap;

use super::question::Shard;
use super::tally::Tally;
use crate::error::{Error, Result};
use crate::notation::joined;

/// Joins the shards of a search, one at a time, so that many shards need no more memory than two.
#[derive(Debug, Default)]
pub struct Merger {
    /// Where the first shard came from, and the sum so far, which keeps that shard's number.
    first: Option<(String, Tally)>,
    /// Where each shard came from.
    sources: BTreeMap<u32, String>,
}

impl Merger {
    /// Adds a shard. `source` names it in errors.
    ///
    /// # Errors
    /// If the shard belongs to another search, or was added before.
    pub fn add(&mut self, source: &str, mut tally: Tally) -> Result<()> {
        let shard = tally.shard;
        let earlier = self.sources.insert(shard.index, source.to_owned());
        let Some((first, sum)) = &mut self.first else {
            self.first = Some((source.to_owned(), tally));
            return Ok(());
        };
        let other_count = (shard.count != sum.shard.count).then_some("the number of shards");
        if let Some(flag) = sum.question.difference(&tally.question).or(other_count) {
            return Err(Error::invalid(format!(
                "{source} is from a different search than {first}: they differ in {flag}"
            )));
        }
        if let Some(earlier) = earlier {
            return Err(Error::invalid(format!(
                "shard {shard} is repeated: it is in {earlier} and in {source}"
            )));
        }
        sum.draws = sum.draws.saturating_add(tally.draws);
        sum.is_complete &= tally.is_complete;
        sum.is_exhaustive &= tally.is_exhaustive;
        sum.add(tally.tested, tally.reached, tally.take_best());
        Ok(())
    }

    /// The tally that one unsharded search would have given.
    ///
    /// # Errors
    /// If a shard is missing.
    pub fn finish(mut self) -> Result<Tally> {
        let (_, mut sum) = self
            .first
            .take()
            .ok_or_else(|| Error::invalid("no shard is given"))?;
        let missing = self.missing(sum.shard.count.into());
        if missing.is_empty() {
            sum.shard = Shard::WHOLE;
            sum.settle();
            return Ok(sum);
        }
        let names = joined(missing.iter().take(MAX_NAMED), ", ");
        let message = match sum.shard.count as usize - self.sources.len() {
            1 => format!("shard {names} is missing"),
            _ if missing.len() > MAX_NAMED => format!("shards {names} and more are missing"),
            _ => format!("shards {names} are missing"),
        };
        Err(Error::invalid(message).hint("give merge the JSON file of every shard"))
    }

    /// Each run of missing shards, as `3/9` or `5/9 to 8/9`.
    fn missing(&self, count: u64) -> Vec<String> {
        let present = || self.sources.keys().map(|&index| u64::from(index));
        let gaps = [0]
            .into_iter()
            .chain(present())
            .zip(present().chain([count + 1]));
        let name = |(before, after)| match after - before {
            1 => None,
            2 => Some(format!("{}/{count}", before + 1)),
            _ => Some(format!("{}/{count} to {}/{count}", before + 1, after - 1)),
        };
        gaps.filter_map(name).collect()
    }
}

/// The most runs of missing shards that one message names.
const MAX_NAMED: usize = 20;
