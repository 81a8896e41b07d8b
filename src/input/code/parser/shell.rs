//! The shell's functions, assignments and arithmetic. Any other command is a call.

use std::rc::Rc;

use super::cursor::{Parsed, Parser, Stuck};
use crate::input::code::lexer::Sort;
use crate::input::code::syntax::{Binary, Declaration, Function, Node, Syntax, Type};

const POSITIONS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];
/// The variable that stands for what a function echoes.
const RESULT: &str = "REPLY";

impl<'a> Parser<'_, 'a> {
    /// `$x`, `${x}`, `${x:-1}`, `$1` or `$(( … ))`. A command's output is data, and its changes are lost.
    pub(super) fn shell_expansion(&mut self) -> Parsed<Node<'a>> {
        let start = self.at;
        self.at += 1;
        let variable = |parser: &mut Self| {
            let token = parser
                .token(parser.at)
                .filter(|token| matches!(token.sort, Sort::Name | Sort::Number))
                .ok_or(Stuck)?;
            parser.at += 1;
            Ok(parser.node(start, Syntax::Name(token.text)))
        };
        Ok(match (self.peek(), self.ahead(1)) {
            ("(", "(") | ("[", _) => self.inside(|parser| parser.whole(Self::expressions)),
            ("(", _) => {
                self.skip();
                self.node(start, Syntax::Data)
            }
            ("{", _) => self.inside(|parser| {
                parser.whole(|parser| {
                    let name = variable(parser)?;
                    if !(parser.eat(":=") || parser.eat(":") && parser.eat("-")) {
                        return Ok(name);
                    }
                    let default = parser.shell_word()?;
                    Ok(Node::binary(
                        Binary::OrIfNull,
                        name,
                        default,
                        parser.since(start),
                    ))
                })
            }),
            _ => variable(self)?,
        })
    }

    fn ends_word(&self) -> bool {
        self.token(self.at)
            .is_none_or(|token| token.follows_blank || token.text == ";")
    }

    /// A word is a number only if it is one literal or one expansion.
    fn shell_word(&mut self) -> Parsed<Node<'a>> {
        let start = self.at;
        let is_number = self.peek() == "$"
            || self
                .token(start + usize::from(self.peek() == "-"))
                .is_some_and(|token| token.sort == Sort::Number);
        let value = match self.peek() {
            "$" => self.shell_expansion().ok(),
            "-" if is_number => {
                self.at += 2;
                Some(Node::binary(
                    Binary::Subtract,
                    Node::whole(0, self.since(start)),
                    self.node(start, Syntax::Number(self.text(start + 1))),
                    self.since(start),
                ))
            }
            text => {
                self.skip();
                is_number.then(|| self.node(start, Syntax::Number(text)))
            }
        };
        if let Some(value) = value.filter(|_| self.ends_word()) {
            return Ok(value);
        }
        while !self.ends_word() {
            self.skip();
        }
        let has_arithmetic = (start..self.at).any(|index| {
            self.text(index).contains("((")
                || self.text(index) == "(" && self.text(index + 1) == "("
        });
        let mut word = self.unread(start, start);
        if let Syntax::Unread(unread) = &mut word.syntax
            && has_arithmetic
        {
            unread.may_write = (start..self.at).any(|index| self.text(index).contains('='));
            return Ok(word);
        }
        Ok(self.node(start, Syntax::Data))
    }

    fn shell_block(&mut self, ends: &[&str]) -> Node<'a> {
        let start = self.at;
        let nodes = self.statements(ends, Self::shell_statement);
        self.node(start, Syntax::Sequence(nodes))
    }

    /// `(( … ))`, or a test of two numbers in square brackets.
    fn shell_condition(&mut self) -> Parsed<Node<'a>> {
        match (self.peek(), self.ahead(1)) {
            ("(", "(") => Ok(self.inside(|parser| parser.whole(Self::expressions))),
            ("[", "[") => self.inside(Self::shell_condition),
            ("[", _) => Ok(self.inside(|parser| {
                parser.whole(|parser| {
                    let (start, left) = (parser.at, parser.shell_word()?);
                    parser.expect("-")?;
                    let operator = match parser.name()? {
                        "lt" => Binary::Less,
                        "le" => Binary::LessOrEqual,
                        "gt" => Binary::Greater,
                        "ge" => Binary::GreaterOrEqual,
                        "eq" => Binary::Equal,
                        "ne" => Binary::Unequal,
                        _ => return Err(Stuck),
                    };
                    let right = parser.shell_word()?;
                    Ok(Node::binary(operator, left, right, parser.since(start)))
                })
            })),
            _ => {
                let start = self.at;
                self.passed_over(Syntax::Nothing);
                Ok(self.unread(start, start))
            }
        }
    }

    pub(super) fn shell_statement(&mut self) -> Parsed<Node<'a>> {
        let (start, word) = (self.at, self.peek());
        let syntax = match word {
            _ if word == "function"
                || self.is_name(start) && (self.ahead(1), self.ahead(2)) == ("(", ")") =>
            {
                self.shell_function()?
            }
            "{" => return Ok(self.inside(|parser| parser.shell_block(&[]))),
            "(" | "[" => {
                let condition = self.shell_condition()?;
                if !self.eat("&&") {
                    return self.end_statement().map(|()| condition);
                }
                Syntax::Conditional(
                    [
                        condition,
                        self.nested(Self::shell_statement)?,
                        Node::default(),
                    ]
                    .into(),
                )
            }
            "if" | "elif" => {
                self.at += 1;
                let condition = self.shell_condition()?;
                self.eat(";");
                self.expect("then")?;
                let yes = self.shell_block(&["elif", "else", "fi"]);
                let no = if self.peek() == "elif" {
                    self.nested(Self::shell_statement)?
                } else if self.eat("else") {
                    self.shell_block(&["fi"])
                } else {
                    Node::default()
                };
                self.at += usize::from(word == "if" && self.peek() == "fi");
                Syntax::Conditional([condition, yes, no].into())
            }
            "for" | "while" => {
                self.at += 1;
                let head = match (word, self.peek()) {
                    ("while", _) => [Node::default(), self.shell_condition()?, Node::default()],
                    (_, "(") => self.inside(|parser| parser.inside(Self::loop_head))?,
                    _ => self.ranging(self.at..self.end.min(self.at + 1)),
                };
                self.skip_to(&["do"]);
                self.expect("do")?;
                let body = self.shell_block(&["done"]);
                self.passed_over(Syntax::Nothing);
                return Ok(self.looped(start, head, body));
            }
            "case" => {
                self.skip_to(&["esac"]);
                self.skip();
                return Ok(self.unread(start, start));
            }
            "let" | ":" => {
                self.at += 1;
                let value = self.expressions()?;
                return self.end_statement().map(|()| value);
            }
            "return" => self.passed_over(Syntax::Return(Node::default().into())),
            "exit" => self.passed_over(Syntax::Throw),
            "break" => self.passed_over(Syntax::Break),
            "continue" => self.passed_over(Syntax::Continue),
            "read" | "eval" | "source" | "unset" => return Err(Stuck),
            "local" | "declare" | "typeset" | "readonly" | "export" => {
                self.at += 1;
                let is_local = self.is_in_function
                    && matches!(word, "local" | "declare" | "typeset")
                    && !self.ahead(1).contains('g') | (self.peek() != "-");
                while self.eat("-") {
                    self.at += 1;
                }
                self.shell_assignments(is_local)?
            }
            _ if self.ahead(1) == "=" => self.shell_assignments(false)?,
            _ => self.shell_command()?,
        };
        Ok(self.node(start, syntax))
    }

    fn shell_assignments(&mut self, is_local: bool) -> Parsed<Syntax<'a>> {
        let mut nodes = Vec::new();
        while nodes.is_empty() || !self.is_at_end() {
            let (start, name) = (self.at, self.name()?);
            let target = self.node(start, Syntax::Name(name));
            let is_attached = !self.ends_word() && self.eat("=");
            let value = (is_attached && !self.is_at_end())
                .then(|| self.shell_word())
                .transpose()?;
            nodes.push(match value {
                Some(value) if !is_local => {
                    Node::assignment(None, target, value, self.since(start))
                }
                _ if !is_local && !is_attached && self.peek() == "=" => return Err(Stuck),
                None if !is_local => Node::default(),
                value => Node::declaration(Declaration {
                    value,
                    ..self.declared(start, name, Type::default())
                }),
            });
        }
        Ok(Syntax::Sequence(nodes))
    }

    /// A call. Echoing one value makes that value the function's result.
    fn shell_command(&mut self) -> Parsed<Syntax<'a>> {
        let (start, name) = (self.at, self.name()?);
        let (callee, mut arguments) = (self.node(start, Syntax::Name(name)), Vec::new());
        while !self.is_at_end() {
            if matches!(self.peek(), "|" | "&&" | "||" | "&" | "=") {
                return Err(Stuck);
            }
            arguments.push(self.shell_word()?);
        }
        let echoes =
            name == "echo" && arguments.len() == 1 || name == "printf" && arguments.len() == 2;
        Ok(match arguments.pop_if(|_| echoes) {
            Some(value) => Syntax::Assign(
                None,
                Node::new(Syntax::Name(RESULT), callee.span).into(),
                value.into(),
            ),
            None => Syntax::Call(callee.into(), arguments),
        })
    }

    fn shell_function(&mut self) -> Parsed<Syntax<'a>> {
        let start = self.at;
        self.eat("function");
        let name = self.name()?;
        if self.peek() == "(" {
            self.skip();
        }
        let body = self.at..self.after(self.at);
        (self.peek() == "{").then_some(()).ok_or(Stuck)?;
        let first_use = |position: &&str| {
            body.clone().find(|&index| {
                self.text(index) == "$"
                    && self.text(index + 1 + usize::from(self.text(index + 1) == "{")) == *position
            })
        };
        let count = POSITIONS
            .iter()
            .rposition(|position| first_use(position).is_some())
            .map_or(0, |last| last + 1);
        let parameters = POSITIONS[..count]
            .iter()
            .map(|position| {
                let place = first_use(position)
                    .and_then(|at| self.token(at).zip(self.token(self.after(at + 1) - 1)));
                let declared = self.declared(start, position, Type::default());
                Declaration {
                    span: place.map_or(declared.span, |(sign, last)| {
                        sign.span().joined(last.span())
                    }),
                    ..declared
                }
            })
            .collect();
        let body = self.in_function(|parser| {
            parser.inside(|parser| parser.statements(&[], Self::shell_statement))
        });
        Ok(Syntax::Function(Rc::new(Function {
            name,
            parameters,
            result_name: Some(RESULT),
            body,
            span: self.since(start),
            ..Function::default()
        })))
    }
}
