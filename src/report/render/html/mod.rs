//! One HTML page that needs nothing else. Its policy forbids every request, so none can slip in.

mod table;

use self::table::Layout;
use super::formula::{Atom, Piece, pieces};
use super::{Renderer, with_code};
use crate::notation::{joined, printable};
use crate::report::document::{Block, Cell, Column, Remark, Table, Tone};
use crate::report::markup::escaped;
use crate::report::phrases::only_if;
use crate::report::plot::{Drawing, Figure, Solid, svg};

const STYLE: &str = include_str!("page.css");
const CUBE_SCRIPT: &str = include_str!("cube.js");
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

pub(super) struct Html;

fn prose(text: &str) -> String {
    with_code(text, words, |code| {
        format!("<code>{}</code>", escaped(code))
    })
}

/// Our own words, with their formulas set.
fn words(text: &str) -> String {
    let typeset = |piece| match piece {
        Piece::Text(text) => escaped(text),
        Piece::Formula(atoms) => {
            let is_symbol = |atom: &Atom| matches!(atom, Atom::Variable(_) | Atom::Greek(..));
            formula(&atoms, atoms.iter().any(is_symbol))
        }
    };
    pieces(text).into_iter().map(typeset).collect()
}

/// A formula that is not `symbolic` keeps ASCII's minus, so that its numbers paste into a program.
/// The marks of a script are hidden, but still copied, so that 2^31 never pastes as 231.
fn formula(atoms: &[Atom], is_symbolic: bool) -> String {
    let sign = |ascii: &str| match ascii {
        "-" if is_symbolic => "−".to_owned(),
        "*" | "." => "·".to_owned(),
        "<=" => "≤".to_owned(),
        ">=" => "≥".to_owned(),
        "->" => "→".to_owned(),
        "<-" => "←".to_owned(),
        "'" => "′".to_owned(),
        "..." => "…".to_owned(),
        _ => escaped(ascii),
    };
    let hidden = |mark: &str| only_if(!mark.is_empty(), &format!("<i>{mark}</i>")).to_owned();
    let typeset = |atom: &Atom| match atom {
        Atom::Number(text) | Atom::Function(text) => (*text).to_owned(),
        Atom::Scientific(mantissa, exponent) => format!("{mantissa}e{exponent}"),
        Atom::Variable(letter) | Atom::Greek(_, letter) => format!("<var>{letter}</var>"),
        Atom::Operator(operator) => format!(" {} ", sign(operator)),
        Atom::Sign(mark) => sign(mark),
        Atom::Space => " ".to_owned(),
        Atom::Root(atoms) => format!("√({})", formula(atoms, is_symbolic)),
        Atom::Script(script) => {
            let (tag, [open, close]) = (
                if script.is_raised { "sup" } else { "sub" },
                script.marks.map(hidden),
            );
            format!(
                "<{tag}>{open}{}{close}</{tag}>",
                formula(&script.atoms, is_symbolic)
            )
        }
    };
    atoms.iter().map(typeset).collect()
}

fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Bad => "bad",
        Tone::Doubtful => "doubtful",
        Tone::Neutral => "neutral",
        Tone::Good => "good",
    }
}

fn cell_text(cell: &Cell) -> String {
    match cell {
        Cell::Verbatim(_) => escaped(&cell.shown()),
        Cell::Rated(tone, word) => format!(r#"<b class="{}">{}</b>"#, class(*tone), prose(word)),
        _ => prose(&cell.shown()),
    }
}

fn remark(remark: &Remark) -> String {
    let code = |command: &String| format!(r#"<code class="command">{}</code>"#, escaped(command));
    format!(
        r#"<b class="{}">{}</b> <span>{}{}</span>"#,
        class(remark.tone),
        prose(&remark.label),
        joined(remark.text.lines().map(prose), "<br>\n"),
        remark.command.as_ref().map(code).unwrap_or_default()
    )
}

fn figure(figure: &Figure) -> String {
    let caption = format!("<figcaption>{}</figcaption>\n", prose(&figure.caption));
    let still = format!(
        "<figure>\n<h3>{}</h3>\n{}{}</figure>\n",
        prose(&figure.title),
        svg::inline(&Drawing::of_picture(figure)),
        only_if(!figure.caption.is_empty(), &caption)
    );
    still + &figure.solid.as_ref().map(cube).unwrap_or_default()
}

/// The cube that can be turned, which stays hidden where scripts do not run.
fn cube(solid: &Solid) -> String {
    let button = match solid.has_planes {
        true => "<button type=\"button\">Look along the planes</button>\n",
        false => "",
    };
    format!(
        "<figure class=\"cube\" hidden>\n<h3>The same points, to turn</h3>\n\
         <canvas tabindex=\"0\" role=\"img\" aria-label=\"The points in a cube; the arrow keys turn it\" \
         data-solid=\"{}\"></canvas>\n{button}\
         <figcaption>Drag the cube, or select it and press the arrow keys.</figcaption>\n\
         <script>\n{CUBE_SCRIPT}</script>\n</figure>\n",
        escaped(&serde_json::json!(solid).to_string())
    )
}

impl Renderer for Html {
    fn opening(&self, title: &str) -> String {
        let title = escaped(&printable(title));
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n\
             <style>\n{STYLE}</style>\n</head>\n<body>\n<main>\n<h1>{title}</h1>\n"
        )
    }

    fn block(&self, block: &Block) -> String {
        match block {
            Block::Heading(text) => format!("<h2>{}</h2>\n", prose(text)),
            Block::Paragraph(text) => format!("<p>{}</p>\n", prose(text)),
            Block::Verdict(verdict) => format!("<p class=\"verdict\">{}</p>\n", remark(verdict)),
            Block::Findings(findings) => {
                let item = |finding| format!("<li>{}</li>\n", remark(finding));
                let items: String = findings.iter().map(item).collect();
                format!("<ul class=\"findings\">\n{items}</ul>\n")
            }
            Block::Facts(facts) => {
                let item = |(label, value): &(String, Cell)| {
                    format!("<dt>{}</dt><dd>{}</dd>\n", prose(label), cell_text(value))
                };
                format!("<dl>\n{}</dl>\n", String::from_iter(facts.iter().map(item)))
            }
            Block::Table(table) => self.table(table),
            Block::Preformatted(lines) => {
                format!(
                    "<pre tabindex=\"0\">\n{}</pre>\n",
                    escaped(lines.trim_end())
                )
            }
            Block::Figures(figures) => {
                let figures: String = figures.iter().map(figure).collect();
                format!("<div class=\"figures\">\n{figures}</div>\n")
            }
        }
    }

    fn table(&self, table: &Table) -> String {
        let layout = Layout::new(&table.columns, &table.rows);
        let rows: String = table.rows.iter().map(|row| layout.row(row)).collect();
        layout.head() + &rows + &self.table_foot()
    }

    fn table_head(&self, columns: &[Column]) -> String {
        Layout::new(columns, &[]).head()
    }

    fn table_row(&self, columns: &[Column], cells: &[Cell]) -> String {
        Layout::new(columns, &[]).row(cells)
    }

    fn table_foot(&self) -> String {
        "</tbody>\n</table></div>\n".to_owned()
    }

    fn closing(&self) -> String {
        "</main>\n</body>\n</html>\n".to_owned()
    }
}
