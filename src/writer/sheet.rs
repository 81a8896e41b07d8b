//! All that a template is told, and the templates. A template is Jinja, with `%%` before a line of
//! logic. Every formula and number in a sheet is already in the template's language.

use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior};
use num_bigint::BigUint;
use serde::Serialize;

use super::dialect::{Dialect, Formula, Target};
use crate::program::Language;

/// A longer list gets lines of its own.
const LONG_LIST: usize = 48;
const LIST_WIDTH: usize = 84;

#[derive(Serialize)]
pub(super) struct Sheet {
    #[serde(skip)]
    language: Language,
    demo: bool,
    /// The type of the state, and its size.
    word: String,
    bits: u64,
    /// The type of a value.
    value: String,
    value_bits: u64,
    /// The type of a seed and of a number of steps.
    count: String,
    count_bits: u64,
    /// Whether Java's values can look negative.
    is_unsigned: bool,
    pub(super) fields: Vec<Field>,
    /// The length of each field that is a list.
    pub(super) order: usize,
    /// Whether the lists are rings, which start at the field `oldest`.
    pub(super) has_ring: bool,
    start_summary: &'static str,
    pub(super) seed_summary: &'static str,
    /// Whether seeding skips ahead from the first state, in place of filling the fields.
    pub(super) seeds_by_skip: bool,
    /// A walk has this, and none of what follows.
    pub(super) walk: Option<Walking>,
    pub(super) draws: Option<Draws>,
    pub(super) below: Option<Below>,
    /// A skip uses this, or else `recurrences`, or else takes each step.
    pub(super) leap: Option<Leap>,
    pub(super) recurrences: Vec<Recurrence>,
    pub(super) mul_add: Option<MulAdd>,
    /// The name of the parameter that reduces a recurrence: `m`, or `mask` if it holds m − 1.
    pub(super) m: &'static str,
}

#[derive(Serialize)]
pub(super) struct Field {
    name: String,
    is_list: bool,
    start: Vec<String>,
    /// What seeding stores in the field, or in each of its elements.
    seeded: Option<String>,
    /// Whether `seeded` reads `seed`, which is hashed again before each use.
    is_hashed: bool,
}

#[derive(Serialize)]
pub(super) struct Draws {
    pub(super) summary: String,
    /// The body of the function that gives the next value.
    pub(super) step: Vec<String>,
    /// A float is the quotient of these two, which its type holds exactly.
    pub(super) numerator: String,
    pub(super) denominator: String,
    /// Whether the denominator is a power of two.
    pub(super) is_dyadic: bool,
    pub(super) skip_summary: &'static str,
}

#[derive(Serialize)]
pub(super) struct Below {
    pub(super) summary: String,
    /// The largest n, and whether the type has larger ones.
    pub(super) limit: String,
    pub(super) is_capped: bool,
    /// How many values give each result.
    pub(super) width: String,
    /// Lines that declare `value`, which is the result if it is below n.
    pub(super) draw: Vec<String>,
}

/// A skip by repeated squaring, as the lines around and within the loop over the bits of `steps`.
#[derive(Default, Serialize)]
pub(super) struct Leap {
    pub(super) before: Vec<String>,
    /// The lines that run when a bit of `steps` is 1.
    pub(super) apply: Vec<String>,
    /// For every bit.
    pub(super) double: Vec<String>,
    pub(super) after: Vec<String>,
}

/// One MRG, whose state is the field `x` with this number.
#[derive(Serialize)]
pub(super) struct Recurrence {
    pub(super) number: String,
    /// The oldest value's comes first.
    pub(super) coefficients: Vec<String>,
    pub(super) m: String,
}

/// The function (ax + c) mod m.
#[derive(Serialize)]
pub(super) struct MulAdd {
    /// The function's body as one formula. Without one, the template has its own way for products that overflow.
    pub(super) direct: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Walking {
    pub(super) count: String,
    pub(super) last: String,
    /// Whether some states stand for no value.
    pub(super) has_gaps: bool,
    pub(super) moves: [Move; 2],
    /// The body of the function that makes a value of the state.
    pub(super) mix: Vec<String>,
}

/// A function that takes a step forwards or backwards.
#[derive(Serialize)]
pub(super) struct Move {
    pub(super) name: &'static str,
    /// The name with a capital.
    pub(super) title: &'static str,
    pub(super) summary: String,
    pub(super) step: String,
}

impl Field {
    pub(super) fn new(name: String, start: &[BigUint], dialect: Dialect) -> Self {
        Self {
            name,
            is_list: start.len() > 1,
            start: start
                .iter()
                .map(|x| dialect.number(x).to_string())
                .collect(),
            seeded: None,
            is_hashed: false,
        }
    }

    pub(super) fn hashed(mut self, seeded: Option<Formula>) -> Self {
        (self.seeded, self.is_hashed) = (seeded.map(|seeded| seeded.to_string()), true);
        self
    }

    /// Makes seeding set the field to 0, unless it starts there.
    pub(super) fn cleared(mut self, dialect: Dialect) -> Self {
        self.seeded =
            Some(dialect.number(&BigUint::ZERO).to_string()).filter(|zero| *zero != self.start[0]);
        self
    }
}

impl Sheet {
    /// A sheet with only its types. No value is above `highest`.
    pub(super) fn new(target: Target, word: Dialect, value: Dialect, highest: &BigUint) -> Self {
        let (count, _) = target.hash();
        Self {
            language: target.language,
            demo: false,
            word: word.type_name(),
            bits: word.bits(),
            value: value.type_name(),
            value_bits: value.bits(),
            count: count.type_name(),
            count_bits: count.bits(),
            is_unsigned: value.looks_negative(highest),
            fields: Vec::new(),
            order: 1,
            has_ring: false,
            start_summary: "The state that the opening comment describes.",
            seed_summary: "",
            seeds_by_skip: false,
            walk: None,
            draws: None,
            below: None,
            leap: None,
            recurrences: Vec::new(),
            mul_add: None,
            m: "m",
        }
    }

    pub(super) fn render(self, demo: bool) -> String {
        let language = self.language;
        let (template, indent) = match language {
            Language::Java => (include_str!("templates/java.jinja"), "    "),
            Language::CSharp => (include_str!("templates/csharp.jinja"), "    "),
            Language::JavaScript => (include_str!("templates/javascript.jinja"), "  "),
            Language::Python => (include_str!("templates/python.jinja"), "    "),
            Language::Rust => (include_str!("templates/rust.jinja"), "    "),
            Language::Go => (include_str!("templates/go.jinja"), "\t"),
            Language::Glsl => (include_str!("templates/glsl.jinja"), "    "),
            Language::Wgsl => (include_str!("templates/wgsl.jinja"), "    "),
            _ => (include_str!("templates/c.jinja"), "    "),
        };
        let mut syntax = SyntaxConfig::builder();
        syntax
            .line_statement_prefix("%%")
            .keep_trailing_newline(true);
        let mut environment = Environment::empty();
        environment.set_syntax(syntax.build().expect("the syntax is fixed"));
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        environment.add_filter("lines", move |lines: Vec<String>, depth: usize| {
            lines.join(&format!("\n{}", indent.repeat(depth)))
        });
        environment.add_filter("listed", move |items: Vec<String>, depth: usize| {
            // GLSL allows no last comma, and Go demands one.
            let last_comma = if language == Language::Glsl { "" } else { "," };
            listed(&items, last_comma, &indent.repeat(depth), indent)
        });
        environment.add_filter("lowered", |text: String| {
            text[..1].to_lowercase() + &text[1..]
        });
        environment.add_filter("bracketed", |atom: String| match atom.starts_with('(') {
            true => atom,
            false => format!("({atom})"),
        });
        let text = environment.render_str(template, Serde(Self { demo, ..self }));
        text.expect("the tests render every branch of every template")
    }
}

/// The inside of a list's brackets, on a line that starts with `margin`.
fn listed(items: &[String], last_comma: &str, margin: &str, indent: &str) -> String {
    let line = items.join(", ");
    if line.len() <= LONG_LIST || items.len() == 1 {
        return line;
    }
    let longest = items.iter().map(String::len).max().unwrap_or(0);
    let rows = items.chunks((LIST_WIDTH / (longest + 2)).max(1));
    let rows = Vec::from_iter(rows.map(|row| format!("\n{margin}{indent}{}", row.join(", "))));
    format!("{}{last_comma}\n{margin}", rows.join(","))
}
