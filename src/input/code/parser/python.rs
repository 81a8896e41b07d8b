//! Python's statements.

use std::rc::Rc;

use super::cursor::{Parsed, Parser, Stuck};
use crate::input::code::syntax::{Binary, Class, Function, Node, Syntax};

const PLAIN_DECORATORS: [&str; 6] = [
    "staticmethod",
    "classmethod",
    "property",
    "override",
    "final",
    "abstractmethod",
];

impl<'a> Parser<'_, 'a> {
    pub(super) fn python_file(&mut self) -> Vec<Node<'a>> {
        self.statements(&[], Self::python_statement)
    }

    fn indent(&self) -> u16 {
        self.token(self.at).map_or(0, |token| token.indent)
    }

    /// The statements after a colon, for a head at `indent`.
    fn suite(&mut self, indent: u16) -> Parsed<Vec<Node<'a>>> {
        self.expect(":")?;
        let (is_inline, mut nodes) = (!self.starts_line(), Vec::new());
        while !self.is_done() && (!self.starts_line() || !is_inline && self.indent() > indent) {
            if !self.eat(";") {
                nodes.push(self.tolerant(Self::python_statement));
            }
        }
        Ok(nodes)
    }

    fn python_block(&mut self, indent: u16) -> Parsed<Node<'a>> {
        let start = self.at;
        let nodes = self.suite(indent)?;
        Ok(self.node(start, Syntax::Sequence(nodes)))
    }

    /// The expression before a colon.
    fn python_head(&mut self) -> Node<'a> {
        let (start, end) = (self.at, self.end);
        while self.peek() != ":" && (self.at == start || !self.starts_line()) && !self.is_done() {
            self.skip();
        }
        self.end = std::mem::replace(&mut self.at, start);
        let head = self.whole(Self::expressions);
        self.end = end;
        head
    }

    fn python_statement(&mut self) -> Parsed<Node<'a>> {
        let (start, indent, word) = (self.at, self.indent(), self.peek());
        self.at += 1;
        let syntax = match word {
            "async" => return self.nested(Self::python_statement),
            "def" => self.python_function(start, indent)?,
            "class" => {
                let name = self.name()?;
                let base = Some(self.ahead(1)).filter(|_| self.peek() == "(");
                self.skip_to(&[":"]);
                self.class = Some(name);
                Syntax::Class(Rc::new(Class {
                    name,
                    base,
                    members: self.suite(indent)?,
                }))
            }
            "if" | "elif" => {
                let (condition, yes) = (self.python_head(), self.python_block(indent)?);
                let no = match self.peek() {
                    _ if self.indent() != indent => Node::default(),
                    "elif" => self.nested(Self::python_statement)?,
                    _ if self.eat("else") => self.python_block(indent)?,
                    _ => Node::default(),
                };
                Syntax::Conditional([condition, yes, no].into())
            }
            "while" | "for" => {
                let head = match word {
                    "while" => [Node::default(), self.python_head(), Node::default()],
                    _ => self.python_range()?,
                };
                let body = self.python_block(indent)?;
                return Ok(self.looped(start, head, body));
            }
            "finally" => Syntax::Finally(self.python_block(indent)?.into()),
            "@" => return self.decorated(start),
            "with" | "try" => {
                self.skip_to(&[":"]);
                return self.python_block(indent);
            }
            // A handler runs only after an error. Any other block that is not known may run or not.
            "except" | "else" | "match" | "case"
                if word == "except" || word == "else" || self.is_name(self.at) =>
            {
                self.python_head();
                self.suite(indent)?;
                if word == "except" {
                    Syntax::Nothing
                } else {
                    return Ok(self.unread(start, start));
                }
            }
            "global" | "nonlocal" => {
                let mut nodes = Vec::new();
                while nodes.is_empty() || self.eat(",") {
                    nodes.push(Node::new(Syntax::Outer(self.name()?), self.since(start)));
                }
                Syntax::Sequence(nodes)
            }
            "return" | "yield" => {
                let value = if self.is_at_end() {
                    Node::default()
                } else {
                    self.expressions()?
                };
                self.end_statement()?;
                if word == "yield" {
                    Syntax::Yield(value.into())
                } else {
                    Syntax::Return(value.into())
                }
            }
            "break" => Syntax::Break,
            "continue" => Syntax::Continue,
            "raise" | "import" | "from" | "pass" | "assert" | "del" => {
                self.skip_line();
                if word == "raise" {
                    Syntax::Throw
                } else {
                    Syntax::Nothing
                }
            }
            _ => {
                self.at = start;
                return self.python_assignment();
            }
        };
        Ok(self.node(start, syntax))
    }

    /// What follows a decorator. One that is not known may cache a result, or compile to other arithmetic.
    fn decorated(&mut self, start: usize) -> Parsed<Node<'a>> {
        self.skip_line();
        let is_plain = PLAIN_DECORATORS.contains(&self.text(self.at - 1));
        let doubt = self.unsure(start);
        let mut node = self.nested(Self::python_statement)?;
        if let (Syntax::Function(function), false) = (&mut node.syntax, is_plain)
            && let Some(function) = Rc::get_mut(function)
        {
            function.body.insert(0, doubt);
        }
        Ok(node)
    }

    fn python_assignment(&mut self) -> Parsed<Node<'a>> {
        let start = self.at;
        let mut node = self.assignment()?;
        if !self.is_broken() && self.eat(":") {
            self.trailing_type();
            node = match self.eat("=") {
                true => Node::assignment(None, node, self.expressions()?, self.since(start)),
                false => Node::default(),
            };
        }
        self.end_statement()?;
        Ok(node)
    }

    /// The head of a `for`.
    fn python_range(&mut self) -> Parsed<[Node<'a>; 3]> {
        let start = self.at;
        self.skip_to(&["in", ":"]);
        let names = start..self.at;
        self.expect("in")?;
        let collection = self.python_head();
        if let Syntax::Call(callee, mut ends) = collection.syntax
            && matches!(callee.last_name(), Some("range" | "xrange"))
            && (names.len(), ends.len() <= 2) == (1, true)
        {
            let to = ends.pop().ok_or(Stuck)?;
            let from = ends.pop().unwrap_or(Node::whole(0, to.span));
            return Ok(self.counting(self.text(start), from, Binary::Less, to));
        }
        Ok(self.ranging(names))
    }

    fn python_function(&mut self, start: usize, indent: u16) -> Parsed<Syntax<'a>> {
        let name = self.name()?;
        (self.peek() == "(").then_some(()).ok_or(Stuck)?;
        let mut parameters = self.parameters();
        // `*`, `*args` and `**options` need no argument.
        parameters.retain(|parameter| !parameter.name.is_empty());
        let has_receiver = parameters
            .first()
            .is_some_and(|first| matches!(first.name, "self" | "cls"));
        let receiver = has_receiver.then(|| parameters.remove(0));
        let owner = Some("").filter(|_| has_receiver && self.class.is_none());
        self.skip_to(&[":"]);
        let body = self.in_function(|parser| parser.suite(indent))?;
        let is_constructor = name == "__init__";
        Ok(Syntax::Function(Rc::new(Function {
            name,
            owner,
            receiver,
            parameters,
            body,
            is_constructor,
            span: self.since(start),
            ..Function::default()
        })))
    }
}
