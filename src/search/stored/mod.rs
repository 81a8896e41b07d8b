//! Checkpoints and shards. Every later release must read each version that was ever written, so a
//! change to these types or to the order of the candidates needs a new version.
//! `docs/search.md` describes the formats.

mod asked;
mod checkpoint;
mod record;
mod shard;

pub(crate) use checkpoint::{parse_checkpoint, write_checkpoint};
pub(crate) use shard::{parse_shard, section};

/// No search writes a file this large.
pub(crate) const MAX_BYTES: u64 = 1 << 27;
