//! Markdown, with GitHub's tables.

use super::{Renderer, with_code};
use crate::notation::{joined, printable};
use crate::report::document::{Block, Cell, Column, Remark};

pub(super) struct Markdown;

/// A new line within an item of a list.
const BREAK: &str = "\\\n  ";

/// Escapes whatever could start emphasis, code, a link, a tag, a formula or a new table cell.
fn escaped(text: &str) -> String {
    let mut safe = String::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            '&' => safe += "&amp;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' | '@' => {
                safe.extend(['\\', character])
            }
            ':' if characters.peek() == Some(&'/') => safe += r"\:",
            _ => safe.push(character),
        }
    }
    safe
}

fn code(text: &str) -> String {
    format!("`{text}`")
}

fn prose(text: &str) -> String {
    with_code(text, escaped, code)
}

fn remark(remark: &Remark) -> String {
    let lines = remark.lines(prose, code, BREAK);
    format!("**{}** {lines}\n", escaped(&remark.label))
}

fn row(cells: impl Iterator<Item = String>) -> String {
    format!("| {} |\n", joined(cells, " | "))
}

impl Renderer for Markdown {
    fn opening(&self, title: &str) -> String {
        format!("# {}\n", escaped(&printable(title)))
    }

    fn block(&self, block: &Block) -> String {
        let body = match block {
            Block::Heading(text) => format!("## {}\n", escaped(text)),
            Block::Paragraph(text) => prose(text) + "\n",
            Block::Verdict(verdict) => remark(verdict),
            Block::Findings(findings) => findings
                .iter()
                .map(|finding| format!("- {}", remark(finding)))
                .collect(),
            Block::Facts(facts) => facts
                .iter()
                .map(|(label, value)| {
                    format!("- {}: {}\n", escaped(label), escaped(&value.shown()))
                })
                .collect(),
            Block::Table(table) => return self.table(table),
            Block::Figures(_) => return String::new(),
            Block::Preformatted(lines) => format!("```text\n{}\n```\n", lines.trim_end()),
        };
        format!("\n{body}")
    }

    fn table_head(&self, columns: &[Column]) -> String {
        let rules = columns
            .iter()
            .map(|column| if column.is_numeric { "---:" } else { "---" }.to_owned());
        format!(
            "\n{}{}",
            row(columns.iter().map(|column| escaped(&column.head().shown()))),
            row(rules)
        )
    }

    fn table_row(&self, _: &[Column], cells: &[Cell]) -> String {
        row(cells.iter().map(|cell| escaped(&cell.shown())))
    }
}
