//! A whole LaTeX document for pdfLaTeX. Each table can be cut out, and needs only booktabs, array
//! and longtable.

use super::{Renderer, fitted, natural_widths, with_code};
use crate::notation::{joined, printable};
use crate::report::document::{Block, Cell, Column, Remark, Table};
use crate::report::markup::split_powers;

/// About how many digits of a table's small type fit across the page, and in a gap between columns.
const PAGE_WIDTH: usize = 112;
const GAP: usize = 3;
/// A run of characters this long gets a place where it may break.
const LONGEST_RUN: usize = 24;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\usepackage[a4paper,margin=15mm]{geometry}
\usepackage{array,booktabs,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\begin{document}
\raggedright
";

pub(super) struct Latex;

/// pdfLaTeX stops at a letter that it has no glyph for, so those are written as their code points.
fn escaped(text: &str) -> String {
    let (mut safe, mut run) = (String::new(), 0);
    for character in text.chars() {
        run = if character == ' ' { 0 } else { run + 1 };
        if run > LONGEST_RUN && run % 4 == 1 {
            safe += r"\allowbreak{}";
        }
        match character {
            '\\' => safe += r"\textbackslash{}",
            '^' => safe += r"\textasciicircum{}",
            '~' => safe += r"\textasciitilde{}",
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => safe.extend(['\\', character]),
            // Braces keep these from forming ligatures, and from being read as arguments of \\.
            '[' | ']' | '*' | '<' | '>' | '`' => safe.extend(['{', character, '}']),
            '-' if safe.ends_with('-') => safe += "{}-",
            'Ħ' | 'ħ' | 'ĸ' | 'Ŀ' | 'ŀ' | 'ŉ' | 'Ŧ' | 'ŧ' => safe += &code_point(character),
            ' '..='}' | '\u{a0}'..='ž' | '–' | '—' | '‘' | '’' | '“' | '”' | '…' | '€' => {
                safe.push(character)
            }
            _ => safe += &code_point(character),
        }
    }
    safe
}

fn code_point(character: char) -> String {
    format!("(U+{:04X})", u32::from(character))
}

fn code(text: &str) -> String {
    format!(r"\texttt{{{}}}", escaped(text))
}

fn prose(text: &str) -> String {
    with_code(text, words, code)
}

fn words(text: &str) -> String {
    let typeset = |(base, exponent): (&str, &str)| match exponent {
        "" => escaped(base),
        _ => format!(
            r"{}\textsuperscript{{{}}}",
            escaped(base),
            escaped(exponent)
        ),
    };
    split_powers(text).into_iter().map(typeset).collect()
}

fn cell_text(cell: &Cell) -> String {
    match cell {
        Cell::Verbatim(_) => escaped(&cell.shown()),
        _ => prose(&cell.shown()),
    }
}

fn remark(remark: &Remark) -> String {
    let lines = remark.lines(prose, code, "\\newline ");
    format!(r"\textbf{{{}}} {lines}", prose(&remark.label))
}

fn list(items: impl Iterator<Item = String>) -> String {
    let items: String = items.map(|item| format!("\\item {item}\n")).collect();
    format!("\\begin{{itemize}}\\setlength{{\\itemsep}}{{-1ex}}\n{items}\\end{{itemize}}")
}

/// Columns that would overflow the page become paragraphs, and so does text that was not measured.
fn head(columns: &[Column], widths: &[usize], is_measured: bool) -> String {
    let room = fitted(widths, PAGE_WIDTH.saturating_sub(GAP * columns.len()));
    let specification = columns
        .iter()
        .zip(widths)
        .zip(room)
        .map(|((column, &width), room)| {
            let (letter, ragged) = if column.is_numeric {
                ("r", "left")
            } else {
                ("l", "right")
            };
            match width <= room && (column.is_numeric || is_measured) {
                true => letter.to_owned(),
                false => format!(
                    r">{{\ragged{ragged}\arraybackslash}}p{{{:.1}em}}",
                    room as f64 * 0.52
                ),
            }
        });
    let titles = joined(columns.iter().map(|column| prose(&column.title)), " & ");
    format!(
        "\n{{\\small\n\\begin{{longtable}}[l]{{{}}}\n\\toprule\n{titles} \\\\\n\\midrule\n\\endhead\n",
        joined(specification, "")
    )
}

impl Renderer for Latex {
    fn opening(&self, title: &str) -> String {
        format!("{PREAMBLE}\n\\section*{{{}}}\n", escaped(&printable(title)))
    }

    fn block(&self, block: &Block) -> String {
        let body = match block {
            Block::Heading(text) => format!(r"\subsection*{{{}}}", prose(text)),
            Block::Paragraph(text) => prose(text),
            Block::Verdict(verdict) => remark(verdict),
            Block::Findings(findings) => list(findings.iter().map(remark)),
            Block::Facts(facts) => list(
                facts
                    .iter()
                    .map(|(label, value)| format!("{}: {}", prose(label), cell_text(value))),
            ),
            Block::Table(table) => return self.table(table),
            Block::Figures(_) => return String::new(),
            Block::Preformatted(lines) => {
                let line = |line: &str| format!(r"\mbox{{{}}}", escaped(line).replace(' ', "~"));
                format!(
                    "{{\\ttfamily\\footnotesize\n{}\\par}}",
                    joined(lines.lines().map(line), "\\\\\n")
                )
            }
        };
        format!("\n{body}\n")
    }

    fn table(&self, table: &Table) -> String {
        head(&table.columns, &natural_widths(table), true) + &self.table_body(table)
    }

    fn table_head(&self, columns: &[Column]) -> String {
        let widths = Vec::from_iter(columns.iter().map(|column| column.streamed_width));
        head(columns, &widths, false)
    }

    fn table_row(&self, _: &[Column], cells: &[Cell]) -> String {
        joined(cells.iter().map(cell_text), " & ") + " \\\\\n"
    }

    fn table_foot(&self) -> String {
        "\\bottomrule\n\\end{longtable}}\n".to_owned()
    }

    fn closing(&self) -> String {
        "\n\\end{document}\n".to_owned()
    }
}
