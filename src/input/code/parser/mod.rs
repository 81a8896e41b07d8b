//! Tokens into a syntax tree. A statement that is not understood becomes `Unread`, and the parser goes on.
//!
//! One parser reads every language's expressions. Each grammar has a file for its statements.

mod braces;
mod cursor;
mod expression;
mod fortran;
mod fortran_statements;
mod keyword_first;
mod lua;
mod operand;
mod pascal;
mod python;
mod shell;
mod signature;
mod type_first;
mod type_first_function;

use std::rc::Rc;

use super::lexer::{Macro, Token};
use super::rules::{Grammar, Rules};
use super::syntax::{Declaration, Function, Node, Syntax, Type};
use crate::program::Span;
use cursor::Parser;

/// The statements of a whole text. The error is a bracket that is nested too deep.
pub(super) fn file<'a>(tokens: &[Token<'a>], rules: &Rules) -> Result<Vec<Node<'a>>, Span> {
    let mut parser = Parser::new(tokens, rules)?;
    Ok(match rules.grammar {
        Grammar::Python => parser.python_file(),
        Grammar::Lua => parser.statements(&[], Parser::lua_statement),
        Grammar::Shell => parser.statements(&[], Parser::shell_statement),
        Grammar::Fortran => parser.fortran_file(),
        Grammar::Pascal => parser.statements(&[], Parser::pascal_statement),
        _ => parser.statements(&[], Parser::statement),
    })
}

/// One expression, which is `Unread` unless it takes all the tokens.
pub(super) fn expression<'a>(tokens: &[Token<'a>], rules: &Rules) -> Node<'a> {
    Parser::new(tokens, rules).map_or_else(
        |_| Node::default(),
        |mut parser| parser.whole(Parser::expression),
    )
}

/// The user's call of a function: `roll(6)`, `roll 6`, or only the name.
pub(super) fn call<'a>(tokens: &[Token<'a>], rules: &Rules) -> Node<'a> {
    let Ok(mut parser) = Parser::new(tokens, rules) else {
        return Node::default();
    };
    parser.whole(|parser| {
        let mut name = parser.name()?;
        while parser.eat_any(&[".", "::", "->", ":"]) {
            name = parser.name()?;
        }
        let (callee, mut arguments) = (parser.node(0, Syntax::Name(name)), Vec::new());
        if parser.peek() == "(" {
            arguments = parser.items(Parser::argument);
        }
        while !parser.is_done() && !parser.eat(";") {
            arguments.push(parser.expression()?);
        }
        Ok(parser.node(0, Syntax::Call(callee.into(), arguments)))
    })
}

/// A macro as the function that it stands in for, with its parameters passed by reference.
pub(super) fn function_of_macro<'a>(
    definition: &Macro<'a>,
    body: &[Token<'a>],
    rules: &Rules,
) -> Option<Node<'a>> {
    let span = definition
        .name
        .span()
        .joined(definition.body.last()?.span());
    let parameter = |name: &&'a str| Declaration {
        name,
        span,
        kind: Type {
            is_reference: true,
            ..Type::default()
        },
        ..Declaration::default()
    };
    let body = match expression(body, rules) {
        Node {
            syntax: Syntax::Unread(_),
            ..
        } => file(body, rules).ok()?,
        value => vec![value.returned()],
    };
    let parameters = definition
        .parameters
        .iter()
        .flatten()
        .map(parameter)
        .collect();
    let function = Function {
        name: definition.name.text,
        parameters,
        body,
        span,
        ..Function::default()
    };
    Some(Node::new(Syntax::Function(Rc::new(function)), span))
}
