//! Functions and lambdas whose type comes first.

use super::cursor::{Parsed, Parser, Stuck};
use crate::input::code::syntax::{Binary, Declaration, Function, Node, Syntax, Type};
use std::rc::Rc;

impl<'a> Parser<'_, 'a> {
    /// The rest of a function from its parameters on. One without a body is dropped.
    pub(super) fn c_function(
        &mut self,
        start: usize,
        mut function: Function<'a>,
    ) -> Parsed<Node<'a>> {
        function.parameters = self.parameters();
        function
            .parameters
            .retain(|parameter| parameter.name != "void");
        // Old C gives the parameters' types after the list.
        let is_old = self.is_name(self.at)
            && function
                .parameters
                .first()
                .is_some_and(|first| first.kind.words.is_empty())
            && self.rules.has_preprocessor
            && self.class.is_none();
        while is_old && self.peek() != "{" {
            let declared = self
                .in_function(Self::type_first_declaration)?
                .ok_or(Stuck)?;
            declared.walk(&mut |node| {
                if let Syntax::Declare(typed) = &node.syntax
                    && let Some(parameter) = function
                        .parameters
                        .iter_mut()
                        .find(|parameter| parameter.name == typed.name)
                {
                    parameter.kind = typed.kind.clone();
                }
            });
        }
        self.skip_to(&["{", ";", ":", "=>", "=", "->"]);
        if self.eat("->") {
            function.result = self.head().kind;
        }
        let mut initialisers = Vec::new();
        while self.eat(":") || !initialisers.is_empty() && self.eat(",") {
            let first = self.at;
            let this = self.node(first, Syntax::Name("this"));
            let name = self
                .head()
                .kind
                .words
                .pop()
                .or_else(|| self.name().ok())
                .unwrap_or("this");
            if !matches!(self.peek(), "(" | "{") || !function.is_constructor {
                continue;
            }
            let (field, values) = (
                self.node(first, Syntax::Member(this.into(), name)),
                self.items(Self::expression),
            );
            let value = match <[Node; 1]>::try_from(values) {
                Ok([value]) => value,
                Err(values) => self.node(first, Syntax::List("", values)),
            };
            initialisers.push(Node::assignment(
                None::<Binary>,
                field,
                value,
                self.since(first),
            ));
        }
        if !matches!(self.peek(), "{" | "=>") {
            return Ok(Node::new(self.passed_over_rest(), self.since(start)));
        }
        initialisers.extend(self.function_body()?);
        (function.body, function.span) = (initialisers, self.since(start));
        Ok(self.node(start, Syntax::Function(Rc::new(function))))
    }

    fn passed_over_rest(&mut self) -> Syntax<'a> {
        self.skip_to(&[";"]);
        Syntax::Nothing
    }

    /// A C++ lambda after its captures. A capture with a value, as in `[s = 1u]`, lasts between calls.
    pub(super) fn c_closure(
        &mut self,
        start: usize,
        captures: Vec<Node<'a>>,
    ) -> Parsed<Function<'a>> {
        let lasting = |capture: Node<'a>| match capture.syntax {
            Syntax::Assign(None, name, value) => Some(Node::declaration(Declaration {
                name: name.last_name()?,
                value: Some(*value),
                is_static: true,
                span: capture.span,
                ..Declaration::default()
            })),
            _ => None,
        };
        let mut body = Vec::from_iter(captures.into_iter().filter_map(lasting));
        let parameters = if self.peek() == "(" {
            self.parameters()
        } else {
            Vec::new()
        };
        while self.eat_any(&["mutable", "noexcept"]) {}
        let result = if self.eat("->") {
            self.head().kind
        } else {
            Type::default()
        };
        body.extend(self.function_body()?);
        Ok(Function {
            parameters,
            result,
            body,
            span: self.since(start),
            ..Function::default()
        })
    }
}
