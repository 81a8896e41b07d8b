//! The file from which a search resumes.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::record::{Entry, Record, Version, decode, from_json};
use crate::error::{Error, Result};
use crate::search::tally::Tally;

#[derive(Serialize, Deserialize)]
struct File<T> {
    #[serde(rename = "lcgscope_checkpoint")]
    record: T,
}

pub(crate) fn write_checkpoint(tally: &Tally, writer: &mut dyn Write) -> io::Result<()> {
    let record = Record::new(tally, Some(tally.elapsed), Entry::new);
    serde_json::to_writer(&mut *writer, &File { record })?;
    writeln!(writer)
}

/// # Errors
/// If `bytes` are not a whole checkpoint of a known version.
pub(crate) fn parse_checkpoint(bytes: &[u8]) -> Result<Tally> {
    let text = decode(bytes);
    if !text.contains("\"lcgscope_checkpoint\"") {
        return Err(Error::invalid("it is not a checkpoint, or it is damaged"));
    }
    from_json::<File<Version>>(&text)?.record.check()?;
    from_json::<File<Record<Vec<Entry>>>>(&text)?
        .record
        .into_tally()
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;
    use crate::search::Kind;
    use crate::search::tests::{finish, question, run, start};

    const FIXTURE: &[u8] = include_bytes!("../../../tests/fixtures/search/checkpoint-v1.json");
    const TEMPLATE: &[u8] = include_bytes!("../../../tests/fixtures/search/checkpoint-v2.json");
    const PAIRS: &[u8] = include_bytes!("../../../tests/fixtures/search/checkpoint-v3.json");

    #[test]
    fn a_checkpoint_of_each_version_resumes_to_what_a_run_gives_today() {
        for fixture in [FIXTURE, TEMPLATE, PAIRS] {
            let saved = parse_checkpoint(fixture).unwrap();
            let mut written = Vec::new();
            write_checkpoint(&saved, &mut written).unwrap();
            assert_eq!(written.trim_ascii_end(), fixture.trim_ascii_end());
            assert!(!saved.is_complete && saved.found() > 0);
            let expected = run(&saved.question, saved.shard);
            assert!(saved.tested < expected.tested);
            assert_eq!(finish(start(Level::new(), saved, 2)), expected);
        }
    }

    #[test]
    fn any_cut_or_flipped_bit_is_refused_or_harmless() {
        [FIXTURE, TEMPLATE, PAIRS]
            .into_iter()
            .for_each(cut_and_flip);
    }

    fn cut_and_flip(fixture: &[u8]) {
        let (saved, whole) = (parse_checkpoint(fixture).unwrap(), fixture.trim_ascii_end());
        for at in 0..whole.len() {
            assert!(parse_checkpoint(&whole[..at]).is_err());
            for bit in 0..8 {
                let mut bytes = whole.to_vec();
                bytes[at] ^= 1 << bit;
                assert!(
                    parse_checkpoint(&bytes)
                        .ok()
                        .is_none_or(|read| read == saved),
                    "{at}, {bit}"
                );
            }
        }
    }

    #[test]
    fn nonsense_with_a_right_checksum_is_refused() {
        let faults: [fn(&mut Tally); 6] = [
            |tally| tally.question.dims = [2, 9],
            |tally| tally.question.lags = [2, 2],
            |tally| tally.question.target = question(256u32, Kind::Lcg).target,
            |tally| tally.question.top = Some(0),
            |tally| tally.question.bits = Some(65),
            |tally| tally.shard.index = 0,
        ];
        for fault in faults {
            let (mut tally, mut bytes) = (parse_checkpoint(FIXTURE).unwrap(), Vec::new());
            fault(&mut tally);
            write_checkpoint(&tally, &mut bytes).unwrap();
            let message = parse_checkpoint(&bytes).unwrap_err().to_string();
            assert!(
                message.contains("damaged") && !message.contains("checksum"),
                "{message}"
            );
        }
    }
}
