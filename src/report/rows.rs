//! The report of `batch`, written piece by piece so that no row has to be kept.

use std::ops::RangeInclusive;

use super::analysis::Section;
use super::document::Block;
use super::json;
use super::render::Format;
use super::summary::{Row, Summary};

pub(crate) struct RowReport {
    format: Format,
    summary: Summary,
    legend: Option<&'static str>,
}

impl RowReport {
    pub(crate) fn new(format: Format, sections: &[Section], dims: RangeInclusive<usize>) -> Self {
        let summary = if format == Format::Csv {
            Summary::sheet(sections, dims)
        } else {
            Summary::overview(sections, dims, format != Format::Text)
        };
        let legend = match sections {
            [Section::Spectral] => {
                Some("Under each t stands its score. CSV and JSON have every exact figure.")
            }
            _ if sections.contains(&Section::Root) => Some(
                "`root` is whether a is a primitive root. CSV and JSON have every exact figure.",
            ),
            _ => None,
        };
        Self {
            format,
            summary,
            legend,
        }
    }

    pub(crate) fn opening(&self, title: &str) -> String {
        match self.format.renderer() {
            Some(renderer) => renderer.opening(title) + &renderer.table_head(&self.summary.columns),
            None => format!("{{\n  \"schema\": {},\n  \"rows\": [", json::SCHEMA),
        }
    }

    pub(crate) fn row(&self, row: &Row, is_first: bool) -> String {
        match self.format.renderer() {
            Some(renderer) => renderer.table_row(&self.summary.columns, &self.summary.cells(row)),
            None => json::terminal_safe(format!(
                "{}\n    {}",
                if is_first { "" } else { "," },
                json::row(row)
            )),
        }
    }

    pub(crate) fn closing(&self) -> String {
        let Some(renderer) = self.format.renderer() else {
            return "\n  ]\n}\n".to_owned();
        };
        let legend = self
            .legend
            .map(|legend| renderer.block(&Block::Paragraph(legend.to_owned())));
        renderer.table_foot() + &legend.unwrap_or_default() + &renderer.closing()
    }
}
