//! Fortran's executable statements.

use super::cursor::{Parsed, Parser, Stuck};
use crate::input::code::lexer::Sort;
use crate::input::code::syntax::{Binary, Node, Syntax};

impl<'a> Parser<'_, 'a> {
    /// Statements up to the end of a block, or through the one with `label`.
    fn fortran_block(&mut self, label: Option<&str>) -> Node<'a> {
        let (start, mut nodes) = (self.at, Vec::new());
        while !self.is_done() && !self.is_at_fortran_end() {
            let is_last = label == Some(self.peek());
            if !self.eat(";") {
                nodes.push(self.tolerant(Self::fortran_statement));
            }
            if is_last {
                break;
            }
        }
        self.node(start, Syntax::Sequence(nodes))
    }

    pub(super) fn fortran_statement(&mut self) -> Parsed<Node<'a>> {
        if self
            .token(self.at)
            .is_some_and(|label| label.sort == Sort::Number)
        {
            self.at += 1;
        } else if self.ahead(1) == ":" {
            self.at += 2;
        }
        let (start, word) = (self.at, self.peek());
        let syntax = match word {
            _ if self.is_at_fortran_assignment() && word != "if" => {
                let node = self.assignment()?;
                return self.end_statement().map(|()| node);
            }
            "if" | "elseif" => self.fortran_conditional()?,
            "do" => return self.fortran_loop(),
            "call" => {
                self.at += 1;
                let call = self.postfix()?;
                return Ok(if matches!(call.syntax, Syntax::Call(..)) {
                    call
                } else {
                    self.node(start, Syntax::Call(call.into(), Vec::new()))
                });
            }
            "select" => {
                while !self.is_done() && (self.peek(), self.ahead(1)) != ("end", "select") {
                    self.at += 1;
                }
                self.passed_over(Syntax::Nothing);
                return Ok(self.unread(start, start));
            }
            "return" => self.passed_over(Syntax::Return(Node::default().into())),
            "exit" => self.passed_over(Syntax::Break),
            "cycle" => self.passed_over(Syntax::Continue),
            "stop" | "error" => self.passed_over(Syntax::Throw),
            "continue" | "format" | "print" | "write" | "open" | "close" | "allocate"
            | "deallocate" => self.passed_over(Syntax::Nothing),
            _ => return Err(Stuck),
        };
        Ok(self.node(start, syntax))
    }

    fn fortran_conditional(&mut self) -> Parsed<Syntax<'a>> {
        self.at += 1;
        (self.peek() == "(").then_some(()).ok_or(Stuck)?;
        let condition = self.inside(|parser| parser.whole(Self::expression));
        if !self.eat("then") {
            // Three labels make an arithmetic `if`, which jumps.
            let is_jump = self.ahead(1) == ",";
            let mut action = self.tolerant(Self::fortran_statement);
            if let Syntax::Unread(unread) = &mut action.syntax {
                unread.may_jump |= is_jump;
            }
            return Ok(Syntax::Conditional(
                [condition, action, Node::default()].into(),
            ));
        }
        let yes = self.fortran_block(None);
        let (start, has_else) = (self.at, self.eat("else"));
        let no = if matches!(self.peek(), "if" | "elseif") && (!has_else || !self.starts_line()) {
            let syntax = self.nested(Self::fortran_conditional)?;
            self.node(start, syntax)
        } else {
            let no = if has_else {
                self.fortran_block(None)
            } else {
                Node::default()
            };
            self.passed_over(Syntax::Nothing);
            no
        };
        Ok(Syntax::Conditional([condition, yes, no].into()))
    }

    fn fortran_loop(&mut self) -> Parsed<Node<'a>> {
        let start = self.at;
        self.at += 1;
        let label = self
            .token(self.at)
            .filter(|label| label.sort == Sort::Number && !label.starts_line)
            .map(|label| label.text);
        self.at += usize::from(label.is_some());
        self.eat(",");
        let head = if self.is_at_end() {
            [
                Node::default(),
                Node::whole(1, self.since(start)),
                Node::default(),
            ]
        } else if self.eat("while") {
            [Node::default(), self.expression()?, Node::default()]
        } else {
            let (first, name) = (self.at, self.name()?);
            self.expect("=")?;
            let from = self.expression()?;
            self.expect(",")?;
            let to = self.expression()?;
            if self.is_at_end() {
                self.counting(name, from, Binary::LessOrEqual, to)
            } else {
                self.ranging(first..first + 1)
            }
        };
        self.skip_line();
        let body = self.fortran_block(label);
        if label.is_none() || label == Some(self.peek()) {
            self.passed_over(Syntax::Nothing);
        }
        Ok(self.looped(start, head, body))
    }
}
