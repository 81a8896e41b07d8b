//! Pearson's χ², with sparse cells merged.

use statrs::function::factorial::ln_factorial;

use super::Tails;
use crate::empirical::{Measure, Verdict};

const LEAST_EXPECTED: f64 = 5.0;

/// Merges adjacent cells into groups that each expect at least [`LEAST_EXPECTED`], and returns
/// their observed and expected counts. Cells left over join the last group.
fn merged(counts: &[u64], chance: impl Fn(usize) -> f64, total: f64) -> Vec<(u64, f64)> {
    let (mut groups, mut open) = (Vec::new(), (0, 0.0));
    for (index, count) in counts.iter().enumerate() {
        open = (open.0 + count, open.1 + total * chance(index));
        if open.1 >= LEAST_EXPECTED * (1.0 - 1e-12) {
            groups.push(std::mem::take(&mut open));
        }
    }
    if let Some(last) = groups.last_mut() {
        *last = (last.0 + open.0, last.1 + open.1);
    }
    groups
}

/// χ² of `counts` against each cell's `chance`. `None` if they are too few for two groups.
pub(crate) fn chi_square(counts: &[u64], chance: impl Fn(usize) -> f64) -> Option<Measure> {
    let total: u64 = counts.iter().sum();
    let groups = Some(merged(counts, chance, total as f64)).filter(|groups| groups.len() >= 2)?;
    let statistic: f64 = groups
        .iter()
        .map(|&(count, expected)| (count as f64 - expected).powi(2) / expected)
        .sum();
    let degrees = (groups.len() - 1) as f64;
    let mut tails = Tails::gamma(degrees / 2.0, statistic / 2.0);
    if Verdict::of(tails.lower) != Verdict::Pass {
        // Counts are whole, so a perfect fit has a chance of its own: 8% for 50 heads in 100.
        let term = |&(count, expected): &(u64, f64)| {
            count as f64 * (expected / total as f64).ln() - ln_factorial(count)
        };
        let own = (ln_factorial(total) + groups.iter().map(term).sum::<f64>()).exp();
        tails.lower = tails.lower.max(own);
    }
    Some(Measure::new(statistic, tails).with("degrees_of_freedom", degrees))
}

/// χ² on `observed` cell numbers, each below `cells`.
pub(crate) fn equally_likely(
    cells: usize,
    observed: impl Iterator<Item = usize>,
) -> Option<Measure> {
    let mut counts = vec![0; cells];
    observed.for_each(|cell| counts[cell] += 1);
    chi_square(&counts, |_| (cells as f64).recip())
}

/// How many observations let cells with these chances be merged into two groups.
pub(crate) fn least_groups(chances: &[f64]) -> f64 {
    let splits = chances.iter().scan(0.0, |sum, chance| {
        *sum += chance;
        Some(f64::min(*sum, 1.0 - *sum))
    });
    (LEAST_EXPECTED / splits.fold(1e-18, f64::max)).ceil()
}

/// Counts stretches of values by their length. The last cell holds all the longer ones too.
pub(crate) struct Lengths<'a> {
    chances: &'a [f64],
    counts: Vec<u64>,
    present: usize,
    longest: usize,
    values: u64,
}

impl<'a> Lengths<'a> {
    /// `chances[i]` is the chance of a stretch of i + 1 values.
    pub(crate) fn new(chances: &'a [f64]) -> Self {
        Self {
            chances,
            counts: vec![0; chances.len()],
            present: 0,
            longest: 0,
            values: 0,
        }
    }

    /// Takes one more value, which may end the stretch.
    #[inline]
    pub(crate) fn add(&mut self, is_last: bool) {
        self.values += 1;
        if is_last {
            self.counts[self.present.min(self.chances.len() - 1)] += 1;
            self.longest = self.longest.max(self.present);
            self.present = 0;
        } else {
            self.present += 1;
        }
    }

    /// χ² on the finished stretches. But a stuck generator may finish none, so a stretch that is
    /// far too long fails by itself. `outlasting(k)` bounds the chance that a stretch outlasts k
    /// values.
    pub(crate) fn measure(self, outlasting: impl Fn(f64) -> f64) -> Option<Measure> {
        let longest = self.longest.max(self.present) as f64;
        let chance = Tails::above(self.values as f64 * outlasting(longest));
        let overlong = Measure::new(f64::INFINITY, chance).with("longest_stretch", longest);
        match chi_square(&self.counts, |cell| self.chances[cell]) {
            Some(measure) if measure.verdict() == Verdict::Fail => Some(measure),
            _ if Verdict::of(chance.upper) == Verdict::Fail => Some(overlong),
            measure => measure,
        }
    }
}
