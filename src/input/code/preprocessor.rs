//! C's macros and conditionals. A macro that the text does not define is undefined.

use std::collections::HashMap;

use super::lexer::{Macro, Sort, Token};
use super::literal;
use super::parser;
use super::rules::Rules;
use super::syntax::{Binary, Node, Syntax, Unary};
use crate::program::{Number, Span};

/// Macros can double a text at each level, so one call may grow to this many tokens.
const MOST_EXPANDED: usize = 4096;
/// All calls together may add this many tokens.
const MOST_ADDED: usize = 1 << 21;
const DEEPEST_EXPANSION: usize = 32;

/// An `#if` or an `#elif` whose condition was tested.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub(super) directive: Span,
    pub(super) is_taken: bool,
    /// From the directive to its `#endif`.
    pub(super) group: Span,
}

#[derive(Default)]
pub(super) struct Preprocessed<'a> {
    pub(super) tokens: Vec<Token<'a>>,
    pub(super) choices: Vec<Choice>,
    pub(super) macros: HashMap<&'a str, Macro<'a>>,
    added: usize,
}

/// An open `#if`.
struct Group {
    is_active: bool,
    /// Whether no later branch can be taken.
    is_settled: bool,
    first_choice: usize,
}

/// The directive that starts at `flipped` gets the opposite of its condition's value.
pub(super) fn preprocess<'a>(
    tokens: &[Token<'a>],
    rules: &Rules,
    flipped: Option<u32>,
) -> Preprocessed<'a> {
    let (mut done, mut groups) = (Preprocessed::default(), Vec::<Group>::new());
    let is_directive = |token: &Token| token.starts_line && token.text == "#";
    let mut rest = tokens;
    while let [first, later @ ..] = rest {
        let is_active = groups.last().is_none_or(|group| group.is_active);
        let ends = |token: &Token| {
            if is_directive(first) {
                token.starts_line
            } else {
                is_directive(token)
            }
        };
        let (piece, after) = rest.split_at(1 + later.iter().position(ends).unwrap_or(later.len()));
        rest = after;
        if !is_directive(first) {
            if is_active {
                let expanded = done.expand(piece, &mut Vec::new());
                done.tokens.extend(expanded);
            }
            continue;
        }
        let [_, word, line @ ..] = piece else {
            continue;
        };
        let directive = first.span().joined(piece[piece.len() - 1].span());
        if word.text.starts_with("if") {
            groups.push(Group {
                is_active: false,
                is_settled: !is_active,
                first_choice: done.choices.len(),
            });
        }
        match (word.text, groups.last_mut()) {
            ("if" | "ifdef" | "ifndef" | "elif" | "else", Some(group)) => {
                group.is_active = !group.is_settled
                    && (word.text == "else"
                        || done.choose(word.text, line, rules, directive, flipped));
                group.is_settled |= group.is_active;
            }
            ("endif", Some(group)) => {
                let open = done.choices[group.first_choice..]
                    .iter_mut()
                    .filter(|choice| choice.group == choice.directive);
                open.for_each(|choice| choice.group.end = directive.end);
                groups.pop();
            }
            ("define", _) if is_active => done.define(line),
            ("undef", _) if is_active => {
                drop(line.first().and_then(|name| done.macros.remove(name.text)))
            }
            _ => {}
        }
    }
    done
}

impl<'a> Preprocessed<'a> {
    /// A text without directives.
    pub(super) fn plain(tokens: Vec<Token<'a>>) -> Self {
        Self {
            tokens,
            ..Self::default()
        }
    }

    fn define(&mut self, line: &[Token<'a>]) {
        let [name, body @ ..] = line else { return };
        let has_parameters = body
            .first()
            .is_some_and(|first| first.text == "(" && !first.follows_blank);
        let end = body
            .iter()
            .position(|token| token.text == ")")
            .filter(|_| has_parameters);
        let parameters = end.map(|end| {
            Vec::from_iter(
                body[..end]
                    .iter()
                    .filter(|token| token.sort == Sort::Name)
                    .map(|token| token.text),
            )
        });
        let body = body[end.map_or(0, |end| end + 1)..].to_vec();
        self.macros.insert(
            name.text,
            Macro {
                name: *name,
                parameters,
                body,
            },
        );
    }

    fn choose(
        &mut self,
        word: &str,
        line: &[Token<'a>],
        rules: &Rules,
        directive: Span,
        flipped: Option<u32>,
    ) -> bool {
        let is_defined =
            |token: Option<&Token>| token.is_some_and(|name| self.macros.contains_key(name.text));
        let holds = match word {
            "ifdef" => is_defined(line.first()),
            "ifndef" => !is_defined(line.first()),
            _ => {
                let mut plain = Vec::new();
                let mut is_tested = false;
                for token in line {
                    match (token.sort, token.text) {
                        (_, "defined") => is_tested = true,
                        (Sort::Name, _) if std::mem::take(&mut is_tested) => {
                            plain.push(Token {
                                text: if is_defined(Some(token)) { "1" } else { "0" },
                                sort: Sort::Number,
                                ..*token
                            });
                        }
                        _ => plain.push(*token),
                    }
                }
                let expanded = self.expand(&plain, &mut Vec::new());
                value(&parser::expression(&expanded, rules), rules) != 0
            }
        };
        let is_taken = holds != (flipped == Some(directive.start));
        // `#if 0` is a comment, and no platform.
        if line.iter().any(|token| token.sort == Sort::Name) {
            self.choices.push(Choice {
                directive,
                is_taken,
                group: directive,
            });
        }
        is_taken
    }

    /// `tokens` with their macros replaced. Those in `open` are being replaced already, and stay.
    pub(super) fn expand(
        &mut self,
        tokens: &[Token<'a>],
        open: &mut Vec<&'a str>,
    ) -> Vec<Token<'a>> {
        let mut expanded = Vec::with_capacity(tokens.len());
        let mut rest = tokens;
        while let [token, later @ ..] = rest {
            let may_expand = token.sort == Sort::Name
                && open.len() < DEEPEST_EXPANSION
                && self.added < MOST_ADDED
                && !open.contains(&token.text);
            let replaced = may_expand
                .then(|| self.replace(token, later, open))
                .flatten();
            let (replacement, used) = replaced.unwrap_or_default();
            match used {
                0 => expanded.push(*token),
                _ => expanded.extend(replacement),
            }
            rest = &rest[used.max(1)..];
        }
        expanded
    }

    /// What a macro's call stands for, and how many tokens the call has.
    fn replace(
        &mut self,
        name: &Token<'a>,
        later: &[Token<'a>],
        open: &mut Vec<&'a str>,
    ) -> Option<(Vec<Token<'a>>, usize)> {
        let Macro {
            parameters, body, ..
        } = self
            .macros
            .get(name.text)
            .filter(|found| found.body.len() <= MOST_EXPANDED)?
            .clone();
        let (arguments, length) = match parameters {
            Some(_) => arguments(later)?,
            None => (Vec::new(), 0),
        };
        // The empty name counts the depth, and hides no macro from an argument.
        open.push("");
        let arguments = Vec::from_iter(
            arguments
                .into_iter()
                .map(|argument| self.expand(argument, open)),
        );
        open.pop();
        let mut filled = Vec::new();
        for token in body {
            match parameters
                .iter()
                .flatten()
                .position(|parameter| *parameter == token.text)
            {
                Some(index) => filled.extend(arguments.get(index).into_iter().flatten()),
                None => filled.push(token),
            }
            if filled.len() > MOST_EXPANDED {
                return None;
            }
        }
        self.added += filled.len() + 1;
        open.push(name.text);
        let mut replacement = self.expand(&filled, open);
        open.pop();
        let site = later[..length]
            .last()
            .map_or(name.site, |last| name.site.joined(last.site));
        for (index, token) in replacement.iter_mut().enumerate() {
            (token.site, token.starts_line) = (site, index == 0 && name.starts_line);
        }
        (replacement.len() <= MOST_EXPANDED).then_some((replacement, length + 1))
    }
}

/// The arguments in the parentheses that `tokens` start with, and the number of tokens through those.
fn arguments<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<(Vec<&'t [Token<'a>]>, usize)> {
    tokens.first().filter(|first| first.text == "(")?;
    let (mut arguments, mut start, mut depth) = (Vec::new(), 1, 0);
    for (index, token) in tokens.iter().enumerate().take(MOST_EXPANDED) {
        depth += i32::from(token.text == "(") - i32::from(token.text == ")");
        if depth == 0 || depth == 1 && token.text == "," {
            arguments.push(&tokens[start..index]);
            start = index + 1;
        }
        if depth == 0 {
            return Some((arguments, start));
        }
    }
    None
}

/// The value of an `#if`'s condition, in which an unknown name is 0.
fn value(node: &Node, rules: &Rules) -> i128 {
    let of = |node| value(node, rules);
    let constant = |number: Option<Number>| {
        number
            .and_then(|number| i128::try_from(number.whole()?).ok())
            .unwrap_or(0)
    };
    match &node.syntax {
        Syntax::Number(text) => constant(literal::read(text, rules).map(|literal| literal.value)),
        Syntax::Name(name) => constant(literal::limit(name, rules).map(|(_, value)| value)),
        Syntax::Unary(Unary::Not, operand) => (of(operand) == 0).into(),
        Syntax::Unary(Unary::Negate, operand) => of(operand).wrapping_neg(),
        Syntax::Binary(operator, left, right) => {
            let (left, right) = (of(left), of(right));
            match operator {
                Binary::Add => left.wrapping_add(right),
                Binary::Subtract => left.wrapping_sub(right),
                Binary::Multiply => left.wrapping_mul(right),
                Binary::Divide => left.checked_div(right).unwrap_or(0),
                Binary::And => left & right,
                Binary::Or => left | right,
                Binary::ShiftLeft => left.wrapping_shl(right as u32),
                Binary::ShiftRight => left.wrapping_shr(right as u32),
                Binary::Less => (left < right).into(),
                Binary::LessOrEqual => (left <= right).into(),
                Binary::Greater => (left > right).into(),
                Binary::GreaterOrEqual => (left >= right).into(),
                Binary::Equal => (left == right).into(),
                Binary::Unequal => (left != right).into(),
                Binary::Both => (left != 0 && right != 0).into(),
                Binary::Either => (left != 0 || right != 0).into(),
                _ => 0,
            }
        }
        _ => 0,
    }
}
