//! The one model that every report is built in, and every format but JSON is rendered from.

use num_bigint::{BigInt, BigUint};

pub(crate) use super::markup::Tone;
use super::numbers::beyond_doubles;
use super::phrases::bracket;
use super::plot::Figure;
use crate::arith::order::Bracket;

const ITEMS_IN_FACT: usize = 1000;

/// A value. Its type tells each format how to align it and what to escape.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    /// Our own words. A power such as `2^31` in them may be typeset.
    Prose(String),
    /// The user's words, which stay as they are in every format.
    Verbatim(String),
    /// Whole in CSV; elsewhere its middle is left out when it runs to hundreds of digits.
    Integer(BigInt),
    /// An [`Cell::Integer`] that gets its size beside it when it is large.
    Sized(BigUint),
    /// Whole in CSV; elsewhere rounded to this many decimals.
    Real(f64, usize),
    /// A rating with its colour.
    Rated(Tone, String),
    /// Not known; empty in CSV.
    Unknown,
    Empty,
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Prose(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Prose(text)
    }
}

impl From<bool> for Cell {
    fn from(answer: bool) -> Self {
        Self::from(if answer { "yes" } else { "no" })
    }
}

impl From<&BigUint> for Cell {
    fn from(value: &BigUint) -> Self {
        Self::integer(value.clone())
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Unknown, Into::into)
    }
}

impl Cell {
    pub(crate) fn integer(value: impl Into<BigInt>) -> Self {
        Self::Integer(value.into())
    }

    pub(crate) fn sized(value: &BigUint) -> Self {
        Self::Sized(value.clone())
    }

    /// An order or a period, or else what is known of it.
    pub(crate) fn bracket(known: &Bracket) -> Self {
        let partial = || bracket(known).into();
        known.value().map_or_else(partial, Self::sized)
    }

    /// A positive `x`, or where a double cannot hold it, the power of two that its logarithm gives.
    pub(crate) fn magnitude(x: f64, decimals: usize, log2: f64) -> Self {
        if x.is_normal() {
            Self::Real(x, decimals)
        } else {
            beyond_doubles(log2).into()
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Column {
    pub(crate) title: String,
    pub(crate) is_numeric: bool,
    /// Whether the title is the user's.
    is_verbatim: bool,
    /// The width to give it in a table whose rows are written before all are known.
    pub(crate) streamed_width: usize,
}

impl Column {
    pub(crate) fn text(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            is_numeric: false,
            is_verbatim: false,
            streamed_width: 0,
        }
    }

    pub(crate) fn number(title: impl Into<String>) -> Self {
        Self {
            is_numeric: true,
            ..Self::text(title)
        }
    }

    pub(crate) fn verbatim(title: impl Into<String>) -> Self {
        Self {
            is_verbatim: true,
            ..Self::text(title)
        }
    }

    /// The title as a cell, which tells whose words it is.
    pub(crate) fn head(&self) -> Cell {
        match self.is_verbatim {
            true => Cell::Verbatim(self.title.clone()),
            false => Cell::Prose(self.title.clone()),
        }
    }

    pub(crate) fn streamed(self, streamed_width: usize) -> Self {
        Self {
            streamed_width,
            ..self
        }
    }
}

/// Every row has one cell a column.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Table {
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Vec<Cell>>,
}

impl Table {
    pub(crate) fn new<Row: Into<Vec<Cell>>>(
        columns: impl Into<Vec<Column>>,
        rows: impl IntoIterator<Item = Row>,
    ) -> Self {
        Self {
            columns: columns.into(),
            rows: rows.into_iter().map(Into::into).collect(),
        }
    }
}

/// The label of a remark that no format may leave out.
pub(crate) const CAVEAT: &str = "caveat";

/// A labelled statement that stands out: a verdict or a finding.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Remark {
    pub(crate) tone: Tone,
    pub(crate) label: String,
    /// Each line of this text starts a new line of the report.
    pub(crate) text: String,
    /// A command that the reader can run to see more.
    pub(crate) command: Option<String>,
}

impl Remark {
    pub(crate) fn new(tone: Tone, label: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            tone,
            label: label.into(),
            text: text.into(),
            command: None,
        }
    }
}

/// Strings are our own prose, unless said otherwise.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Block {
    Heading(String),
    Paragraph(String),
    /// The answer, in a sentence.
    Verdict(Remark),
    Findings(Vec<Remark>),
    /// Labels with their values.
    Facts(Vec<(String, Cell)>),
    Table(Table),
    /// Lines whose spacing matters. They are verbatim, and never wrapped.
    Preformatted(String),
    /// Pictures, which only text and HTML show.
    Figures(Vec<Figure>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Document {
    /// Verbatim, because it may hold a file's name.
    pub(crate) title: String,
    /// What stands under the title. Of these, CSV keeps a [`CAVEAT`], as a last column.
    pub(crate) preface: Vec<Remark>,
    pub(crate) blocks: Vec<Block>,
    /// What CSV holds. By default it is the first table, or else all the facts.
    pub(crate) sheet: Option<Table>,
}

impl Document {
    pub(crate) fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..Self::default()
        }
    }

    pub(crate) fn push(&mut self, block: Block) {
        self.blocks.push(block);
    }

    pub(crate) fn heading(&mut self, text: impl Into<String>) {
        self.push(Block::Heading(text.into()));
    }

    pub(crate) fn paragraph(&mut self, text: impl Into<String>) {
        self.push(Block::Paragraph(text.into()));
    }

    pub(crate) fn table(&mut self, table: Table) {
        self.push(Block::Table(table));
    }

    /// Puts these pictures after the verdict and its findings.
    pub(crate) fn illustrated(mut self, figures: Vec<Figure>) -> Self {
        let is_summary = |block: &&Block| matches!(block, Block::Verdict(_) | Block::Findings(_));
        let place = self.blocks.iter().take_while(is_summary).count();
        if !figures.is_empty() {
            self.blocks.insert(place, Block::Figures(figures));
        }
        self
    }

    /// Facts added one after another share a block.
    pub(crate) fn fact(&mut self, label: impl Into<String>, value: impl Into<Cell>) {
        let fact = (label.into(), value.into());
        match self.blocks.last_mut() {
            Some(Block::Facts(facts)) => facts.push(fact),
            _ => self.push(Block::Facts(vec![fact])),
        }
    }

    /// A fact whose value is a list. A long list takes several facts, since TeX's memory cannot hold
    /// it as one paragraph.
    pub(crate) fn list(
        &mut self,
        label: &str,
        items: impl IntoIterator<Item = impl ToString>,
        separator: &str,
    ) {
        let items = Vec::from_iter(items.into_iter().map(|item| item.to_string()));
        if items.is_empty() {
            self.fact(label, "none");
        }
        for (index, piece) in items.chunks(ITEMS_IN_FACT).enumerate() {
            let label = if index == 0 { label } else { "continued" };
            self.fact(label, piece.join(separator));
        }
    }

    /// Leaves out a fact with no value, which `fact` would call unknown.
    pub(crate) fn optional_fact(&mut self, label: &str, value: Option<impl Into<Cell>>) {
        if let Some(value) = value {
            self.fact(label, value);
        }
    }

    /// Every fact and finding, as a table of two columns.
    pub(crate) fn facts_table(&self) -> Table {
        let of_fact = |(label, value): &(String, Cell)| [label.as_str().into(), value.clone()];
        let of_finding = |Remark { label, text, .. }: &Remark| {
            [label.clone(), text.replace('\n', " ")].map(Cell::from)
        };
        let rows = self.blocks.iter().flat_map(|block| match block {
            Block::Facts(facts) => facts.iter().map(of_fact).collect(),
            Block::Findings(found) => found.iter().map(of_finding).collect(),
            _ => Vec::new(),
        });
        Table::new([Column::text("quantity"), Column::text("value")], rows)
    }
}
