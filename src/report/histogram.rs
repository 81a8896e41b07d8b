//! The report of `generate --histogram`.

use super::document::{Block, Cell, Column, Document, Table};
use super::json::{self, Value, object};
use super::reportable::{Reportable, reportable};
use super::title::opening;
use crate::generator::Generator;
use crate::notation::counted;
use crate::stream::histogram::Histogram;

const LONGEST_BAR: u64 = 44;

/// Values from `from` up to, but not including, `to`. `None` is an open end.
struct Bin {
    from: Option<f64>,
    to: Option<f64>,
    count: u64,
}

fn bins(histogram: &Histogram) -> Vec<Bin> {
    let (edge, last) = (|index| Some(histogram.edge(index)), histogram.counts.len());
    let bin = |from, to, count| Bin { from, to, count };
    let below = (histogram.below > 0).then(|| bin(None, edge(0), histogram.below));
    let above = (histogram.above > 0).then(|| bin(edge(last), None, histogram.above));
    let inner = (0..last).map(|index| bin(edge(index), edge(index + 1), histogram.counts[index]));
    below.into_iter().chain(inner).chain(above).collect()
}

fn label(bin: &Bin, histogram: &Histogram) -> String {
    let decimals = (-histogram.width.log10() - 1e-9).ceil().max(0.0) as usize;
    let shown = |x: f64| {
        if decimals > 9 || x.abs() >= 1e16 {
            format!("{x:e}")
        } else {
            format!("{x:.decimals$}")
        }
    };
    match (bin.from, bin.to) {
        (Some(from), Some(_)) if histogram.is_whole && histogram.width == 1.0 => shown(from),
        (Some(from), Some(to)) => format!(
            "{} to {}",
            shown(from),
            shown(to - f64::from(histogram.is_whole))
        ),
        (Some(from), None) => format!("{} or more", shown(from)),
        (None, to) => format!("under {}", shown(to.unwrap_or_default())),
    }
}

/// How often a generator's values fall in each of some ranges.
#[derive(Debug)]
pub struct Frequencies {
    pub(super) generator: Generator,
    /// What the values are.
    pub(super) subject: String,
    pub(super) histogram: Histogram,
}

impl Reportable for Frequencies {
    fn document(&self) -> Document {
        let (mut document, histogram) = (opening(&self.generator), &self.histogram);
        let (bins, total) = (bins(histogram), histogram.total());
        let labels: Vec<_> = bins.iter().map(|bin| label(bin, histogram)).collect();
        let label_width = labels.iter().map(String::len).max().unwrap_or(0);
        let tallest = bins.iter().map(|bin| bin.count).max().unwrap_or(0).max(1);
        let count_width = tallest.to_string().len();
        let longest = LONGEST_BAR.min(85u64.saturating_sub((label_width + count_width) as u64));
        let line = |(bin, label): (&Bin, &String)| {
            let bar =
                "#".repeat((longest as f64 * bin.count as f64 / tallest as f64).round() as usize);
            let share = 100.0 * bin.count as f64 / total.max(1) as f64;
            format!(
                "{label:>label_width$}  {:>count_width$}  {share:5.1}%  {bar}\n",
                bin.count
            )
        };
        document.fact("drawn", counted(total, "value"));
        document.fact("distribution", Cell::Verbatim(self.subject.clone()));
        document.push(Block::Preformatted(
            bins.iter().zip(&labels).map(line).collect(),
        ));
        let end = |edge: Option<f64>| edge.map_or(Cell::Empty, |edge| Cell::Real(edge, 6));
        document.sheet = Some(Table::new(
            ["from", "to", "count"].map(Column::number),
            bins.iter()
                .map(|bin| [end(bin.from), end(bin.to), Cell::integer(bin.count)]),
        ));
        document
    }

    fn json(&self) -> Value {
        let bin = |bin: &Bin| object! {"from": bin.from, "to": bin.to, "count": bin.count};
        object! {"generator": json::generator(&self.generator), "histogram": bins(&self.histogram).iter().map(bin).collect::<Value>()}
    }
}

reportable!(Frequencies);
