//! A whole LaTeX document for pdfLaTeX. Each table can be cut out, and needs only booktabs, array
//! and longtable.

use super::formula::{Atom, Piece, pieces};
use super::{Renderer, fitted, natural_widths, with_code};
use crate::notation::{joined, printable};
use crate::report::document::{Block, Cell, Column, Remark, Table};

/// About how many digits of a table's small type fit across the page, and in a gap between columns.
const PAGE_WIDTH: usize = 112;
const GAP: usize = 3;
/// A table of up to this many rows is no longtable, whose titles are out of line until a second run.
const UNBROKEN_ROWS: usize = 30;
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
    let typeset = |piece| match piece {
        Piece::Text(text) => escaped(text),
        Piece::Formula(atoms) => format!("${}$", formula(&atoms)),
    };
    pieces(text).into_iter().map(typeset).collect()
}

fn formula(atoms: &[Atom]) -> String {
    let mut text = String::new();
    for atom in atoms {
        let set = match atom {
            Atom::Number(digits) => escaped(digits),
            Atom::Scientific(mantissa, exponent) => format!(r"{mantissa}\times10^{{{exponent}}}"),
            Atom::Variable(letter) => letter.to_string(),
            Atom::Greek(name, _) => format!(r"\{name}"),
            Atom::Function("lcm") => r"\mathrm{lcm}".to_owned(),
            Atom::Function(name) => format!(r"\{name}"),
            Atom::Operator(operator) => format!(" {} ", sign(operator)),
            Atom::Sign(mark) => sign(mark).to_owned(),
            // TeX breaks a formula only after an operator, and a vector has none.
            Atom::Space if text.ends_with(',') => r"\allowbreak ".to_owned(),
            Atom::Space => r"\,".to_owned(),
            Atom::Root(atoms) => format!(r"\sqrt{{{}}}", formula(atoms)),
            Atom::Script(script) => {
                let mark = if script.is_raised { '^' } else { '_' };
                match formula(&script.atoms) {
                    inner if inner.len() == 1 => format!("{mark}{inner}"),
                    inner => format!("{mark}{{{inner}}}"),
                }
            }
        };
        // A letter would lengthen the name of a command before it.
        let ends_in_command = text.trim_end_matches(char::is_alphabetic).ends_with('\\');
        if ends_in_command && set.starts_with(char::is_alphabetic) {
            text.push(' ');
        }
        text += &set;
    }
    text
}

fn sign(ascii: &str) -> &str {
    match ascii {
        "*" | "." => r"\cdot",
        "%" => r"\mathbin{\%}",
        "<=" => r"\le",
        ">=" => r"\ge",
        "->" => r"\to",
        "<-" => r"\gets",
        "mod" => r"\bmod",
        "div" => r"\mathbin{\mathrm{div}}",
        "xor" => r"\oplus",
        "~" => r"{\sim}",
        ".." => "{..}",
        "..." => r"\dots",
        _ => ascii,
    }
}

/// A title is verbatim, but for a modulus that is written as a power.
fn title_text(title: &str) -> String {
    // What follows "read from" is the user's code, in which ^ may be an xor.
    let (own, code) = title.split_at(title.find("read from").unwrap_or(title.len()));
    let typeset = |word: &str| {
        let (name, value) = word.split_at(word.rfind('=').map_or(0, |sign| sign + 1));
        let is_power = value.starts_with("2^") || value.starts_with("10^");
        escaped(name)
            + &if is_power {
                words(value)
            } else {
                escaped(value)
            }
    };
    joined(own.split(' ').map(typeset), " ") + &escaped(code)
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
    let titles = joined(
        columns.iter().map(|column| cell_text(&column.head())),
        " & ",
    );
    format!(
        "\n{{\\small\n\\begin{{longtable}}[l]{{{}}}\n\\toprule\n{titles} \\\\\n\\midrule\n\\endhead\n",
        joined(specification, "")
    )
}

impl Renderer for Latex {
    fn opening(&self, title: &str) -> String {
        format!(
            "{PREAMBLE}\n\\section*{{{}}}\n",
            title_text(&printable(title))
        )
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
        let widths = natural_widths(table);
        let width: usize = widths.iter().map(|width| width + GAP).sum();
        if table.rows.len() > UNBROKEN_ROWS || width > PAGE_WIDTH {
            return head(&table.columns, &widths, true) + &self.table_body(table);
        }
        let letter = |column: &Column| if column.is_numeric { 'r' } else { 'l' };
        let row = |cells: &Vec<Cell>| self.table_row(&table.columns, cells);
        format!(
            "\n{{\\small\n\\begin{{tabular}}{{{}}}\n\\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}\\par\\medskip}}\n",
            String::from_iter(table.columns.iter().map(letter)),
            row(&table.columns.iter().map(Column::head).collect()),
            String::from_iter(table.rows.iter().map(row))
        )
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
