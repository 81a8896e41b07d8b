//! Counting values in bins of a round width, in constant memory.

/// The bins are fitted to this many first values.
const PILOT: usize = 1 << 14;
/// One in this many of them may fall off each end, so that a long tail does not crush the rest.
const TRIMMED: usize = 1000;

#[derive(Debug)]
pub(crate) struct Histogram {
    /// Bin i starts at `origin` + (`first` + i)·`width`.
    origin: f64,
    first: f64,
    /// No bin reaches beyond this.
    end: f64,
    pub(crate) width: f64,
    pub(crate) is_whole: bool,
    pub(crate) counts: Vec<u64>,
    pub(crate) below: u64,
    pub(crate) above: u64,
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_width(least: f64) -> f64 {
    let power = 10f64.powi(least.log10().floor() as i32);
    let mut widths = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
    widths
        .find(|&width| width >= least * (1.0 - 1e-9))
        .unwrap_or(10.0 * power)
}

/// A width that splits `count` integers evenly, or nearly so, since a short last bin looks like a flaw.
fn even_width(count: f64, bins: usize) -> f64 {
    let divisor = (bins.div_ceil(2)..=bins)
        .rev()
        .find(|&bins| count % bins as f64 == 0.0);
    (count / divisor.unwrap_or(bins) as f64).ceil()
}

impl Histogram {
    /// Counts finite `values` in about `bins` bins, which cover `span` if it is known, with its
    /// upper end left out. Whole numbers get bins of a whole width.
    pub(crate) fn count<E>(
        mut values: impl Iterator<Item = Result<f64, E>>,
        span: Option<(f64, f64)>,
        is_whole: bool,
        bins: usize,
    ) -> Result<Self, E> {
        let mut pilot = values.by_ref().take(PILOT).collect::<Result<Vec<_>, E>>()?;
        pilot.sort_by(f64::total_cmp);
        let kept = &pilot[pilot.len() / TRIMMED..pilot.len() - pilot.len() / TRIMMED];
        let (low, high) =
            span.unwrap_or((*kept.first().unwrap_or(&0.0), *kept.last().unwrap_or(&0.0)));
        // Bins narrower than the values' own precision would all be one.
        let finest = if is_whole { 1.0 } else { 1e-300 };
        let least = (high / bins as f64 - low / bins as f64).max(low.abs().max(high.abs()) * 1e-9);
        let width = match span {
            Some(_) if is_whole => even_width(high - low, bins),
            _ if low == high && !is_whole => 1.0,
            _ => round_width(least.max(finest)).min(f64::MAX),
        };
        let origin = span.map_or(0.0, |(low, _)| low);
        let mut histogram = Self {
            origin,
            first: 0.0,
            end: span.map_or(f64::MAX, |(_, high)| high),
            width,
            is_whole,
            counts: Vec::new(),
            below: 0,
            above: 0,
        };
        histogram.first = histogram.bin(low);
        let ends_on_edge = span.is_some() && histogram.bin(high) - (high - origin) / width > -1e-9;
        let count = histogram.bin(high) as usize + usize::from(!ends_on_edge);
        histogram.counts = vec![0; count.max(1)];
        for value in pilot.into_iter().map(Ok).chain(values) {
            histogram.add(value?, span.is_some());
        }
        Ok(histogram)
    }

    /// A value such as 0.15, which a double holds a shade too low, still starts its bin.
    fn bin(&self, value: f64) -> f64 {
        let place = (value - self.origin) / self.width;
        (place + place.abs() * 2.0 * f64::EPSILON).floor() - self.first
    }

    fn add(&mut self, value: f64, is_within: bool) {
        let (bin, last) = (self.bin(value), self.counts.len() - 1);
        if bin < 0.0 {
            self.below += 1;
        } else if bin as usize > last && !is_within {
            self.above += 1;
        } else {
            self.counts[last.min(bin as usize)] += 1;
        }
    }

    /// Where bin `index` starts, as a short decimal.
    pub(crate) fn edge(&self, index: usize) -> f64 {
        let edge = (self.origin + (self.first + index as f64) * self.width).min(self.end);
        if self.is_whole {
            return edge;
        }
        format!("{edge:.14e}").parse().unwrap_or(edge)
    }

    pub(crate) fn total(&self) -> u64 {
        self.below + self.counts.iter().sum::<u64>() + self.above
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counted(
        values: impl IntoIterator<Item = f64>,
        span: Option<(f64, f64)>,
        is_whole: bool,
    ) -> Histogram {
        Histogram::count(values.into_iter().map(Ok::<_, ()>), span, is_whole, 20).unwrap()
    }

    #[test]
    fn values_on_an_edge_start_their_bin() {
        let histogram = counted(
            (0..100).map(|x| f64::from(x) / 100.0),
            Some((0.0, 1.0)),
            false,
        );
        assert_eq!(histogram.counts, [5; 20]);
        assert_eq!((histogram.edge(3), histogram.edge(20)), (0.15, 1.0));
        assert_eq!(
            counted((0..16).map(f64::from), Some((0.0, 16.0)), true).counts,
            [1; 16]
        );
    }

    #[test]
    fn integers_get_equal_bins_where_they_can() {
        let integers =
            |count: u32| counted((0..count).map(f64::from), Some((0.0, count.into())), true);
        assert_eq!(integers(256).counts, [16; 16]);
        assert_eq!(
            (integers(251).counts.len(), integers(251).edge(20)),
            (20, 251.0)
        );
    }

    #[test]
    fn every_value_is_counted_whatever_its_size() {
        let outliers = counted(
            (0..30_000).map(|x| f64::from(x % 7)).chain([-9.0, 1e300]),
            None,
            true,
        );
        assert_eq!(
            (outliers.below, outliers.counts.len(), outliers.above),
            (1, 7, 1)
        );
        for values in [
            [0.0, 0.0],
            [-f64::MAX, f64::MAX],
            [1e-320, 2e-320],
            [1e18, 1e18 + 256.0],
        ] {
            let histogram = counted(values, None, false);
            assert!(
                histogram.total() == 2 && histogram.counts.len() <= 22,
                "{values:?}"
            );
        }
    }
}
