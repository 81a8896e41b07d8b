//! The rows that a user asks for.

use num_bigint::BigUint;

use super::{BestMultiplier, lines, read, rows_for};
use crate::error::{Error, Result};
use crate::generator::Kind;
use crate::notation::{abridged, compact};

/// Rows of the table of the best known multipliers. [`Analyzer::best`](crate::Analyzer::best) gives them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Best {
    /// The rows, by kind, modulus and `t`.
    pub rows: Vec<BestMultiplier>,
}

impl Best {
    /// Without a modulus, the MCGs modulo a power of two are left out. Without a kind, they are the last choice.
    pub(crate) fn of(modulus: Option<&BigUint>, kind: Option<Kind>) -> Result<Self> {
        let kinds = kind.map_or(vec![Kind::Lcg, Kind::Mcg], |kind| vec![kind]);
        let Some(m) = modulus else {
            let is_listed = |row: &BestMultiplier| {
                kinds.contains(&row.kind) && (row.kind == Kind::Lcg || row.m.bit(0))
            };
            let rows = lines().map(read).filter(is_listed).collect();
            return Ok(Self { rows });
        };
        let mut found = kinds
            .iter()
            .filter(|_| m.bits() > 1)
            .map(|&kind| rows_for(m, kind));
        let rows = found.find(|rows| !rows.is_empty()).ok_or_else(|| {
            let kind = kind.map_or(String::new(), |kind| format!(" with the kind {kind}"));
            let m = abridged(compact(m), 60);
            Error::invalid(format!("the table has no row for the modulus {m}{kind}")).hint(
                "it has 2^e with the kind lcg, and the largest prime below 2^e with the kind mcg, for \
                 e = 8 to 64 and 128; `lcgscope search` finds a multiplier for any modulus",
            )
        })?;
        Ok(Self { rows })
    }
}
