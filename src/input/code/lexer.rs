//! Text into tokens, without comments.

use super::rules::{Grammar, Rules};
use crate::input::excerpt::is_blank;
use crate::program::{Language, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Name,
    Number,
    /// A string, a character or a regular expression.
    Quoted,
    Mark,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) text: &'a str,
    pub(super) sort: Sort,
    /// Where it is written: for a macro's token, in the definition.
    pub(super) start: u32,
    /// Where it is used: for a macro's token, the macro's call.
    pub(super) site: Span,
    pub(super) starts_line: bool,
    pub(super) follows_blank: bool,
    /// The width of the blanks before the first token of its line.
    pub(super) indent: u16,
}

impl Token<'_> {
    pub(super) fn span(&self) -> Span {
        Span {
            start: self.start,
            end: self.start + self.text.len() as u32,
        }
    }
}

/// A `#define`.
#[derive(Clone)]
pub(super) struct Macro<'a> {
    pub(super) name: Token<'a>,
    pub(super) parameters: Option<Vec<&'a str>>,
    pub(super) body: Vec<Token<'a>>,
}

/// Longer marks come before those that they start with.
const MARKS: [&str; 45] = [
    ">>>=", "<<=", ">>=", ">>>", "===", "!==", "**=", "//=", "&^=", "..=", "..<", "...", "??=",
    "||=", "&&=", "==", "!=", "<=", ">=", "&&", "||", "++", "--", "+=", "-=", "*=", "/=", "%=",
    "&=", "|=", "^=", "<<", ">>", "->", "=>", "::", ":=", "**", "//", "..", "??", "~=", "<>", "&^",
    ".=",
];

/// Whether `mark` is one token in this language, where other languages see two.
fn has_mark(rules: &Rules, mark: &str) -> bool {
    match mark {
        "**" | "**=" => rules.power == "**",
        "&^" | "&^=" => rules.is(Language::Go),
        ".=" => rules.is(Language::Php),
        "<>" => rules.grammar == Grammar::Pascal,
        "~=" => rules.grammar == Grammar::Lua,
        "++" | "--" => {
            !matches!(
                rules.grammar,
                Grammar::Python | Grammar::Pascal | Grammar::Fortran
            ) && !rules.is(Language::Rust)
        }
        _ => true,
    }
}

fn is_name_letter(letter: char) -> bool {
    letter == '_' || letter.is_alphanumeric()
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|letter| !belongs(letter)).unwrap_or(text.len())
}

fn line_length(text: &str) -> usize {
    text.find(['\n', '\r']).unwrap_or(text.len())
}

/// The length of `text` through the first `closing` after `skipped` bytes.
fn through(text: &str, skipped: usize, closing: &str) -> usize {
    text[skipped..]
        .find(closing)
        .map_or(text.len(), |at| skipped + at + closing.len())
}

/// `.lt.` and its kin.
fn dotted_word(text: &str) -> Option<usize> {
    let letters = run(text.strip_prefix('.')?, |letter| {
        letter.is_ascii_alphabetic()
    });
    (letters > 1 && text[1 + letters..].starts_with('.')).then_some(letters + 2)
}

/// Whether Fortran is written in fixed form, with comments and continuations marked by column.
fn is_fixed_form(text: &str) -> bool {
    let fits = |line: &str| match line.as_bytes() {
        [b'c', b' ' | b'\t', rest @ ..] => !rest.trim_ascii_start().starts_with(b"="),
        [b'c' | b'*' | b'!' | b'#' | b'\t', ..] => {
            !line.starts_with("contains") && !line.starts_with("call ")
        }
        bytes => bytes
            .iter()
            .take(5)
            .all(|byte| b" \t\r0123456789".contains(byte)),
    };
    text.lines().all(fits)
        && !text.lines().any(|line| {
            line.len() < 73
                && line.trim_end().ends_with('&')
                && !line.starts_with(['c', '*'])
                && line.trim().len() > 1
        })
}

struct Lexer<'a, 'r> {
    text: &'a str,
    rules: &'r Rules,
    is_fixed_form: bool,
    position: usize,
    line_start: usize,
    starts_line: bool,
    /// Whether the last line asked to be continued.
    is_continued: bool,
    /// Whether the shell's arithmetic inside double quotes is being read.
    is_in_quotes: bool,
    tokens: Vec<Token<'a>>,
}

/// `text` is in lower case if the language ignores case.
pub(super) fn tokens<'a>(text: &'a str, rules: &Rules) -> Vec<Token<'a>> {
    let mut lexer = Lexer {
        text,
        rules,
        is_fixed_form: rules.grammar == Grammar::Fortran && is_fixed_form(text),
        position: 0,
        line_start: 0,
        starts_line: true,
        is_continued: false,
        is_in_quotes: false,
        tokens: Vec::new(),
    };
    let (mut end, mut indent) = (usize::MAX, 0);
    while lexer.position < text.len() {
        if let Some(length) = lexer.filler() {
            lexer.position += length;
            continue;
        }
        let (sort, length) = lexer.token();
        let range = lexer.position..lexer.position + length;
        if lexer.starts_line {
            let blanks = text[lexer.line_start..range.start]
                .chars()
                .take_while(|&blank| is_blank(blank) && blank != '\u{feff}');
            indent = blanks.fold(0u16, |width, blank| {
                width.saturating_add(if blank == '\t' { 8 - width % 8 } else { 1 })
            });
        }
        lexer.tokens.push(Token {
            text: &text[range.clone()],
            sort,
            start: range.start as u32,
            site: Span::new(range.clone()),
            starts_line: lexer.starts_line,
            follows_blank: end != range.start,
            indent,
        });
        (lexer.position, end) = (range.end, range.end);
        (lexer.starts_line, lexer.is_continued) = (false, false);
    }
    lexer.tokens
}

impl Lexer<'_, '_> {
    /// The length of the blank, the comment or the continuation that comes next.
    fn filler(&mut self) -> Option<usize> {
        let rest = &self.text[self.position..];
        let (first, column) = (rest.chars().next()?, self.position - self.line_start);
        if first == '\n' || first == '\r' {
            self.line_start = self.position + 1;
            self.starts_line |= !self.is_continued;
            return Some(1);
        }
        if is_blank(first) {
            return Some(first.len_utf8());
        }
        let line = || line_length(rest);
        if self.is_fixed_form {
            if column == 0 && matches!(first, 'c' | '*') || column >= 72 {
                return Some(line());
            } else if column == 5
                && self.starts_line
                && self.text[self.line_start..].starts_with("     ")
            {
                self.starts_line = first == '0';
                return Some(first.len_utf8());
            }
        }
        if first.is_ascii_alphanumeric() {
            return None;
        }
        let grammar = self.rules.grammar;
        if first == '\\' && rest[1..].starts_with(['\n', '\r'])
            || first == '&' && grammar == Grammar::Fortran
        {
            self.is_continued = true;
            return Some(1);
        }
        // A Markdown fence comes along when code is copied from a page.
        if self.starts_line
            && (rest.starts_with("```")
                || rest.starts_with("#!/")
                || first == '#' && grammar == Grammar::Fortran)
        {
            return Some(line());
        }
        if first == '"'
            && grammar == Grammar::Shell
            && (self.is_in_quotes || self.quotes_arithmetic(rest))
        {
            self.is_in_quotes ^= true;
            return Some(1);
        }
        if let Some((opening, closing)) = self
            .rules
            .block_comments
            .iter()
            .find(|(opening, _)| rest.starts_with(opening))
        {
            return Some(through(rest, opening.len(), closing));
        }
        let mark = self
            .rules
            .line_comments
            .iter()
            .find(|mark| rest.starts_with(**mark))?;
        let is_in_word = grammar == Grammar::Shell
            && column > 0
            && !self.text[..self.position].ends_with([' ', '\t', ';']);
        (!is_in_word).then(|| {
            if mark.contains('?') {
                mark.len()
            } else if self.rules.has_preprocessor {
                // A backslash carries C's comment on to the next line.
                let mut ends = rest.match_indices('\n').map(|(at, _)| at);
                ends.find(|&at| !rest[..at].trim_end_matches('\r').ends_with('\\'))
                    .unwrap_or(rest.len())
            } else {
                line()
            }
        })
    }

    /// Whether the shell's double quotes at the start of `rest` hold arithmetic or one variable.
    fn quotes_arithmetic(&self, rest: &str) -> bool {
        let inside = rest[1..line_length(rest)]
            .split('"')
            .next()
            .unwrap_or_default();
        let is_variable = inside
            .trim_matches(['$', '{', '}'])
            .chars()
            .all(is_name_letter)
            && !inside.is_empty();
        let follows_let = self.tokens.last().is_some_and(|last| last.text == "let");
        is_variable || follows_let || inside.starts_with("$((") && inside.ends_with("))")
    }

    fn token(&self) -> (Sort, usize) {
        let rest = &self.text[self.position..];
        let (first, grammar) = (rest.chars().next().unwrap_or_default(), self.rules.grammar);
        let after = &rest[first.len_utf8()..];
        let follows_value = self.tokens.last().is_some_and(|last| match last.sort {
            Sort::Name => !matches!(last.text, "return" | "typeof" | "case" | "else"),
            Sort::Mark => matches!(last.text, ")" | "]" | "}" | "++" | "--"),
            _ => true,
        });
        let is_script = self.rules.is_script();
        let starts_number = after.starts_with(|digit: char| digit.is_ascii_digit());
        match first {
            '0'..='9' => (Sort::Number, self.number(rest)),
            '.' if starts_number && !follows_value => (Sort::Number, self.number(rest)),
            '$' if grammar == Grammar::Pascal => (Sort::Number, 1 + run(after, is_name_letter)),
            '$' if grammar != Grammar::Shell
                && (is_script || after.starts_with(is_name_letter)) =>
            {
                (
                    Sort::Name,
                    run(rest, |letter| letter == '$' || is_name_letter(letter)),
                )
            }
            '#' if is_script && after.starts_with(is_name_letter) => {
                (Sort::Name, 1 + run(after, is_name_letter))
            }
            'z' if grammar == Grammar::Fortran && after.starts_with(['\'', '"']) => {
                (Sort::Number, through(rest, 2, &after[..1]))
            }
            _ if is_name_letter(first) => (
                Sort::Name,
                run(rest, |letter| {
                    is_name_letter(letter) || is_script && letter == '$'
                }),
            ),
            // A lifetime has no closing quote.
            '\'' if self.rules.is(Language::Rust)
                && !after.starts_with('\\')
                && after.chars().nth(1) != Some('\'') =>
            {
                (Sort::Quoted, 1 + run(after, is_name_letter))
            }
            '"' | '\'' | '`' => (Sort::Quoted, self.quoted(rest)),
            '/' if is_script && !follows_value => {
                regular_expression(rest).map_or((Sort::Mark, 1), |length| (Sort::Quoted, length))
            }
            '[' if grammar == Grammar::Lua && after.starts_with('[') => {
                (Sort::Quoted, through(rest, 2, "]]"))
            }
            '.' if grammar == Grammar::Fortran && dotted_word(rest).is_some() => {
                (Sort::Name, dotted_word(rest).unwrap_or(1))
            }
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' => (Sort::Mark, 1),
            _ => {
                let mark = MARKS
                    .iter()
                    .find(|mark| rest.starts_with(**mark) && has_mark(self.rules, mark));
                (Sort::Mark, mark.map_or(first.len_utf8(), |mark| mark.len()))
            }
        }
    }

    fn number(&self, rest: &str) -> usize {
        let (bytes, grammar) = (rest.as_bytes(), self.rules.grammar);
        let is_hexadecimal = rest.starts_with("0x") || rest.starts_with("0X");
        // In `self.0.wrapping_mul(…)` the number is a field.
        let mut has_point = self.tokens.last().is_some_and(|last| last.text == ".");
        let has_methods = self.rules.is(Language::Rust)
            || self.rules.is(Language::Kotlin)
            || self.rules.is(Language::CSharp);
        let mut length = 0;
        while let Some(&byte) = bytes.get(length) {
            let next = bytes.get(length + 1).copied().unwrap_or(b' ');
            let belongs = match byte {
                b'.' if has_point || next == b'.' => false,
                b'.' if grammar == Grammar::Fortran => dotted_word(&rest[length..]).is_none(),
                b'.' => !(has_methods && next.is_ascii_alphabetic()),
                b'+' | b'-' => {
                    next.is_ascii_digit()
                        && if is_hexadecimal {
                            &b"pP"[..]
                        } else if grammar == Grammar::Fortran {
                            b"ed"
                        } else {
                            b"eE"
                        }
                        .contains(&bytes[length - 1])
                }
                b'\'' => self.rules.has_preprocessor && next.is_ascii_hexdigit(),
                b'#' => grammar == Grammar::Shell,
                _ => byte == b'_' || byte.is_ascii_alphanumeric(),
            };
            if !belongs {
                break;
            }
            has_point |= byte == b'.';
            length += 1;
        }
        length
    }

    /// A quote that is never closed ends with its line.
    fn quoted(&self, rest: &str) -> usize {
        let (quote, grammar) = (&rest[..1], self.rules.grammar);
        let has_escapes = !matches!(grammar, Grammar::Pascal | Grammar::Fortran)
            && (grammar != Grammar::Shell || quote != "'")
            && !(self.rules.is(Language::Go) && quote == "`");
        if has_escapes && quote != "`" && rest.starts_with(&quote.repeat(3)) {
            return through(rest, 3, &rest[..3]);
        }
        let spans_lines = quote == "`"
            || grammar == Grammar::Shell
            || self.rules.is(Language::Rust)
            || self.rules.is(Language::Php);
        let mut letters = rest.char_indices().skip(1);
        while let Some((at, letter)) = letters.next() {
            match letter {
                '\\' if has_escapes => drop(letters.next()),
                '\n' if !spans_lines => return at,
                _ if quote.starts_with(letter) => return at + 1,
                _ => {}
            }
        }
        rest.len()
    }
}

/// The length of JavaScript's `/…/`, if that ends on its line and within a sensible length.
fn regular_expression(rest: &str) -> Option<usize> {
    let (mut letters, mut is_in_class) = (rest.char_indices().skip(1).take(2000), false);
    while let Some((at, letter)) = letters.next() {
        match letter {
            '\\' => drop(letters.next()),
            '[' | ']' => is_in_class = letter == '[',
            '/' if !is_in_class => return Some(at + 1 + run(&rest[at + 1..], is_name_letter)),
            '\n' => return None,
            _ => {}
        }
    }
    None
}
