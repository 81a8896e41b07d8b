//! Where a slider stops when it skips the values that shorten the period.

use lcgscope::{Analyzer, BigInt, BigUint, Lcg};
use serde::{Deserialize, Serialize};

use crate::form::SKETCH_TIME;

/// How many values a slider looks at, each way.
const MOST_TRIED: i32 = 128;

/// An LCG, and the value that its a or c is being moved to. The numbers are in decimal.
#[derive(Deserialize)]
pub(crate) struct Slide {
    a: String,
    c: String,
    m: String,
    seed: Option<String>,
    moved: Moved,
    wanted: String,
    /// 1 or -1 for an arrow key, and 0 for a drag.
    direction: i32,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Moved {
    A,
    C,
}

#[derive(Serialize)]
#[serde(tag = "outcome", rename_all = "lowercase")]
pub(crate) enum Landing {
    Found {
        value: String,
    },
    /// Every value that was tried shortens the period. `all` says that no other lies that way.
    Shorter {
        all: bool,
    },
    /// A period was not found in time.
    Unknown,
}

impl Slide {
    /// The first value from the wanted one whose period is maximal and no shorter than the present
    /// one; failing that, the first whose period is no shorter.
    pub(crate) fn landing(&self, analyzer: Analyzer) -> Landing {
        let analyzer = analyzer.with_timeout(SKETCH_TIME);
        self.search(&analyzer).unwrap_or(Landing::Unknown)
    }

    fn search(&self, analyzer: &Analyzer) -> Option<Landing> {
        let [a, c, m, wanted] =
            [&self.a, &self.c, &self.m, &self.wanted].map(|text| text.parse::<BigInt>().ok());
        let (a, c, m, wanted) = (a?, c?, m?, wanted?);
        let seed = (self.seed.as_ref()).and_then(|seed| seed.parse::<BigInt>().ok());
        let period_at = |value: &BigInt| -> Option<(BigUint, bool)> {
            let [a, c] = match self.moved {
                Moved::A => [value, &c],
                Moved::C => [&a, value],
            };
            let mut lcg = Lcg::new(a.clone(), c.clone(), m.clone()).ok()?;
            if let Some(seed) = &seed {
                lcg = lcg.with_seed(seed.clone());
            }
            let period = analyzer.period(&lcg.into()).ok()?;
            Some((period.length?, period.is_maximal == Some(true)))
        };
        let (present, _) = period_at(if self.moved == Moved::A { &a } else { &c })?;

        let is_in_range = |value: &BigInt| (&BigInt::ZERO..&m).contains(&value);
        let step = if self.direction < 0 { -1 } else { 1 };
        let onward = (0..MOST_TRIED).map(|distance| &wanted + distance * step);
        let back = (1..MOST_TRIED).map(|distance| &wanted - distance);
        let values = onward.chain(back.filter(|_| self.direction == 0));
        let mut second_best = None;
        for value in values.filter(is_in_range) {
            let (length, is_maximal) = period_at(&value)?;
            if length < present {
                continue;
            }
            // Often only a = 1 has the maximal period, and the slider could never leave it.
            let only_counts = self.moved == Moved::A && value.bits() == 1;
            if is_maximal && !only_counts {
                return Some(found(&value));
            }
            second_best.get_or_insert(value);
        }
        let all = self.direction != 0 && !is_in_range(&(&wanted + MOST_TRIED * step));
        Some(second_best.as_ref().map_or(Landing::Shorter { all }, found))
    }
}

fn found(value: &BigInt) -> Landing {
    let value = value.to_string();
    Landing::Found { value }
}
