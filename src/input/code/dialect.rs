//! One text under one language's rules, from its tokens to its generator.

use super::formula::Formula;
use super::lexer::{self, Token};
use super::outline::Outline;
use super::parser;
use super::preprocessor::{Choice, Preprocessed, preprocess};
use super::rules::{Grammar, Rules};
use super::search::{Found, Refusal, Request, search};
use super::syntax::{Node, Syntax};
use crate::error::Error;
use crate::limits::MAX_CODE_DEPTH;
use crate::program::Span;

pub(super) struct Dialect<'a> {
    rules: Rules,
    pub(super) tokens: Vec<Token<'a>>,
}

impl<'a> Dialect<'a> {
    /// `text` is in lower case if the language ignores case.
    pub(super) fn lexed(text: &'a str, rules: Rules) -> Self {
        Self {
            tokens: lexer::tokens(text, &rules),
            rules,
        }
    }

    fn preprocessed(&self, flipped: Option<u32>) -> Option<Preprocessed<'a>> {
        let has_directives = self.rules.has_preprocessor
            && self
                .tokens
                .iter()
                .any(|token| token.starts_line && token.text == "#");
        has_directives.then(|| preprocess(&self.tokens, &self.rules, flipped))
    }

    /// How many pieces of the text the parser does not know.
    pub(super) fn unread(&self) -> usize {
        fn count(node: &Node) -> usize {
            let mut sum = usize::from(matches!(node.syntax, Syntax::Unread(_)));
            node.for_each_child(&mut |child| sum += count(child));
            sum
        }
        let preprocessed = self.preprocessed(None);
        parser::file(
            preprocessed
                .as_ref()
                .map_or(&self.tokens, |done| &done.tokens),
            &self.rules,
        )
        .map_or(0, |nodes| nodes.iter().map(count).sum())
    }
}

/// The generator in `text` under `rules`, with the `#if` at `flipped` decided the other way, and the `#if`s that were decided.
pub(super) fn read(
    text: &str,
    rules: Rules,
    flipped: Option<u32>,
    request: &Request,
) -> Result<(Found, Vec<Choice>), Refusal> {
    // The user's call follows the text, so that one offset gives a place in either.
    let whole = request
        .call
        .map_or_else(|| text.to_owned(), |call| format!("{text}\n{call}"));
    let lower = rules.ignores_case().then(|| whole.to_ascii_lowercase());
    let (code, call) = lower.as_deref().unwrap_or(&whole).split_at(text.len());
    let dialect = Dialect::lexed(code, rules);
    let mut done = dialect
        .preprocessed(flipped)
        .unwrap_or(Preprocessed::plain(dialect.tokens));
    let too_deep = |span: Span| {
        Refusal::settled(
            Error::limit("the nesting of brackets", MAX_CODE_DEPTH).at(text, span.range()),
        )
    };
    let mut nodes = parser::file(&done.tokens, &rules).map_err(too_deep)?;
    let mut macros = Vec::from_iter(
        done.macros
            .values()
            .filter(|found| found.body.iter().any(|token| token.text.ends_with('=')))
            .cloned(),
    );
    macros.sort_by_key(|found| found.name.start);
    for definition in macros {
        let body = done.expand(&definition.body, &mut vec![definition.name.text]);
        nodes.extend(parser::function_of_macro(&definition, &body, &rules));
    }
    let call = request.call.map(|_| {
        // The shell's `roll 6` and everyone's `roll(6)` are read alike.
        let plain = Rules {
            grammar: if rules.grammar == Grammar::Fortran {
                Grammar::Python
            } else {
                rules.grammar
            },
            ..rules
        };
        let mut tokens = lexer::tokens(call, &plain);
        for token in &mut tokens {
            token.start += text.len() as u32;
            token.site = token.span();
        }
        let name = tokens.split_off(tokens.len().min(1));
        let arguments = done.expand(&name, &mut Vec::new());
        parser::call(&[tokens, arguments].concat(), &rules)
    });
    let outline = Outline::new(&whole, &nodes, &rules);
    search(&outline, &rules, call.as_ref(), request).map(|found| (found, done.choices))
}

pub(super) fn read_formula(
    text: &str,
    formula: &Formula,
    request: &Request,
) -> Result<Found, Refusal> {
    search(
        &Outline::new(text, &formula.statements, &Rules::FORMULA),
        &Rules::FORMULA,
        None,
        request,
    )
}
