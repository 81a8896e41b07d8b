//! Parameters, and the types that follow a name.

use super::cursor::{Parsed, Parser};
use super::keyword_first::MODIFIERS;
use super::type_first::{CONTAINERS, WRAPPERS};
use crate::input::code::rules::Grammar;
use crate::input::code::syntax::{Declaration, Node, Syntax, Type};
use crate::program::Language;

impl<'a> Parser<'_, 'a> {
    /// A type after a name, up to whatever cannot be part of one.
    pub(super) fn trailing_type(&mut self) -> Type<'a> {
        let (start, mut kind) = (self.at, Type::default());
        while self.at == start || !self.is_broken() {
            let word = self.peek();
            match word {
                "*" | "&" => kind.is_pointer = true,
                "[" => {
                    kind.is_array = true;
                    kind.words
                        .extend(Some(self.ahead(1)).filter(|_| self.rules.is(Language::Rust)));
                }
                "<" if let Some(after) = self.after_angles(self.at) => {
                    let outer = kind.words.last().copied().unwrap_or_default();
                    kind.is_array |= CONTAINERS.contains(&outer);
                    kind.is_pointer |= outer == "ptr";
                    if kind.is_array || WRAPPERS.contains(&outer) {
                        kind.words.extend(
                            (self.at..after)
                                .filter(|&index| self.is_name(index))
                                .map(|index| self.text(index)),
                        );
                    }
                    self.at = after - 1;
                }
                "(" => kind.words.push("tuple"),
                "{" if self.at == start && self.rules.is(Language::TypeScript) => {}
                "=>" | "->" if self.text(self.at - 1) == ")" => {}
                "|" if self.rules.is_script() => {}
                "::" | "." | "?" | "mut" => {}
                "where" | "use" => break,
                _ if self.is_name(self.at) || word.starts_with('\'') => kind.words.push(word),
                _ => break,
            }
            self.skip();
        }
        // The types of TypeScript and Python are only hints, and convert nothing.
        if self.rules.is_static || self.rules.is(Language::Php) {
            kind
        } else {
            Type::default()
        }
    }

    pub(super) fn parameter(&mut self) -> Parsed<Declaration<'a>> {
        self.skip_annotations();
        if self.rules.grammar == Grammar::TypeFirst || self.rules.is(Language::Php) {
            self.eat("?");
            let is_field = matches!(self.peek(), "private" | "public" | "protected");
            let is_reference = self.eat("&");
            let mut parameter = self.type_first_parameter()?;
            parameter.kind.is_reference |= is_reference;
            return Ok(Declaration {
                is_static: is_field,
                ..parameter
            });
        }
        let (start, mut is_field) = (self.at, false);
        let is_pointer = self.eat("&");
        while (self.is_name(self.at + 1) || self.ahead(1) == "&")
            && (MODIFIERS.contains(&self.peek())
                || matches!(self.peek(), "val" | "var" | "mut")
                || self.peek().starts_with('\''))
            && !self.rules.is(Language::Go)
        {
            is_field |= self.peek() != "mut" && !self.rules.is(Language::Rust);
            self.at += 1;
        }
        let name = self.name()?;
        self.eat("?");
        let mut kind = if self.eat(":") || self.rules.is(Language::Go) {
            self.trailing_type()
        } else {
            Type::default()
        };
        kind.is_pointer |= is_pointer;
        let value = self.eat("=").then(|| self.expression()).transpose()?;
        // A constructor's parameter that is also a field is marked as lasting.
        Ok(Declaration {
            value,
            is_static: is_field,
            ..self.declared(start, name, kind)
        })
    }

    /// The parameters in the parentheses that come next. One that is not understood has no name.
    pub(super) fn parameters(&mut self) -> Vec<Declaration<'a>> {
        let items = self.items(|parser| parser.parameter().map(Node::declaration));
        let mut parameters = Vec::from_iter(items.into_iter().map(|item| match item.syntax {
            Syntax::Declare(parameter) => *parameter,
            _ => Declaration {
                span: item.span,
                ..Declaration::default()
            },
        }));
        // Go writes one type after several names.
        for index in (1..parameters.len())
            .rev()
            .filter(|_| self.rules.is(Language::Go))
        {
            if parameters[index - 1].kind.words.is_empty() {
                parameters[index - 1].kind = parameters[index].kind.clone();
            }
        }
        parameters
    }
}
