//! The parser's place among the tokens, and how it gets past what it does not know.

use crate::input::code::lexer::{Sort, Token};
use crate::input::code::rules::{Grammar, Rules};
use crate::input::code::syntax::{Binary, Declaration, Loop, Node, Syntax, Unread};
use crate::limits::MAX_CODE_DEPTH;
use crate::program::Span;

/// A taller tree is left unread, which bounds the stack of every pass over it.
const TALLEST_TREE: usize = 2 * MAX_CODE_DEPTH + 32;
/// A longer list is a table of data.
const LONGEST_LIST: usize = 1024;

/// The parser does not know the token at its place.
pub(super) struct Stuck;

pub(super) type Parsed<T> = Result<T, Stuck>;

pub(super) struct Parser<'t, 'a> {
    tokens: &'t [Token<'a>],
    /// For each opening bracket, the index of the closing one, or the end of the text.
    closers: Vec<u32>,
    pub(super) rules: &'t Rules,
    pub(super) at: usize,
    /// The parser sees no token from this index on.
    pub(super) end: usize,
    pub(super) depth: usize,
    /// Whether a newline is a blank, as it is between parentheses.
    pub(super) is_enclosed: bool,
    /// Whether `{` starts a block and no struct, as it does after the `if` of Rust and Go.
    pub(super) awaits_block: bool,
    pub(super) is_in_function: bool,
    /// The class whose members are being read.
    pub(super) class: Option<&'a str>,
}

impl<'t, 'a> Parser<'t, 'a> {
    /// The error is a bracket that is nested too deep.
    pub(super) fn new(tokens: &'t [Token<'a>], rules: &'t Rules) -> Result<Self, Span> {
        let (mut closers, mut open) = (vec![tokens.len() as u32; tokens.len()], Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            let opening = match token.text {
                "(" | "[" | "{" if open.len() == MAX_CODE_DEPTH => return Err(token.site),
                "(" | "[" | "{" => {
                    open.push(index);
                    continue;
                }
                ")" => "(",
                "]" => "[",
                "}" => "{",
                _ => continue,
            };
            // A stray parenthesis closes no brace, but a brace closes all that is open inside it.
            let found = open
                .iter()
                .rposition(|&at| tokens[at].text == opening || tokens[at].text == "{");
            if let Some(level) = found.filter(|&level| tokens[open[level]].text == opening) {
                open.drain(level..)
                    .for_each(|at| closers[at] = index as u32);
            }
        }
        let end = tokens.len();
        Ok(Self {
            tokens,
            closers,
            rules,
            at: 0,
            end,
            depth: 0,
            is_enclosed: false,
            awaits_block: false,
            is_in_function: false,
            class: None,
        })
    }

    pub(super) fn token(&self, index: usize) -> Option<&'t Token<'a>> {
        self.tokens[..self.end].get(index)
    }

    /// The text of token `index`, which is empty past the end.
    pub(super) fn text(&self, index: usize) -> &'a str {
        self.token(index).map_or("", |token| token.text)
    }

    pub(super) fn peek(&self) -> &'a str {
        self.text(self.at)
    }

    pub(super) fn ahead(&self, count: usize) -> &'a str {
        self.text(self.at + count)
    }

    pub(super) fn is_name(&self, index: usize) -> bool {
        self.token(index)
            .is_some_and(|token| token.sort == Sort::Name)
    }

    pub(super) fn is_done(&self) -> bool {
        self.at >= self.end
    }

    pub(super) fn starts_line(&self) -> bool {
        self.token(self.at).is_none_or(|token| token.starts_line)
    }

    /// Whether a newline has ended the statement.
    pub(super) fn is_broken(&self) -> bool {
        self.rules.ends_at_newline && !self.is_enclosed && self.starts_line()
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let is_there = self.peek() == text;
        self.at += usize::from(is_there);
        is_there
    }

    pub(super) fn eat_any(&mut self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.eat(text))
    }

    pub(super) fn expect(&mut self, text: &str) -> Parsed<()> {
        self.eat(text).then_some(()).ok_or(Stuck)
    }

    pub(super) fn name(&mut self) -> Parsed<&'a str> {
        let name = self.is_name(self.at).then(|| self.peek()).ok_or(Stuck)?;
        self.at += 1;
        Ok(name)
    }

    /// The index after token `index`, or after the bracket that closes it.
    pub(super) fn after(&self, index: usize) -> usize {
        match self.text(index) {
            "(" | "[" | "{" => self.closers[index] as usize + 1,
            _ => index + 1,
        }
        .min(self.end)
    }

    pub(super) fn skip(&mut self) {
        self.at = self.after(self.at);
    }

    /// Moves on to the first of `texts` outside brackets, or to the end.
    pub(super) fn skip_to(&mut self, texts: &[&str]) {
        while !self.is_done() && !texts.contains(&self.peek()) {
            self.skip();
        }
    }

    pub(super) fn skip_line(&mut self) {
        while !self.starts_line() {
            self.skip();
        }
    }

    /// The place of the tokens from index `start` up to here.
    pub(super) fn since(&self, start: usize) -> Span {
        let last = self
            .at
            .max(start + 1)
            .min(self.tokens.len())
            .saturating_sub(1);
        let Some((first, last)) = self.tokens.get(start.min(last)).zip(self.tokens.get(last))
        else {
            return Span::default();
        };
        // Text from one macro is shown in the definition, where it can be changed.
        let is_in_definition = |token: &Token| !token.site.contains(token.span());
        let is_near = first.start <= last.start && last.start - first.start < 400;
        match first.site == last.site
            && is_in_definition(first) == is_in_definition(last)
            && is_near
        {
            true => first.span().joined(last.span()),
            false => first.site.joined(last.site),
        }
    }

    pub(super) fn node(&self, start: usize, syntax: Syntax<'a>) -> Node<'a> {
        Node::new(syntax, self.since(start))
    }

    /// Counts one more level of the tree. [`Self::nested`] gives the levels back.
    pub(super) fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        (self.depth <= TALLEST_TREE).then_some(()).ok_or(Stuck)
    }

    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let parsed = self.deepen().and_then(|()| parse(self));
        self.depth = depth;
        parsed
    }

    /// Runs `parse` on the tokens inside the bracket that comes next, and moves past the bracket.
    pub(super) fn inside<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        let (after, saved) = (
            self.after(self.at),
            (self.end, self.is_enclosed, self.awaits_block),
        );
        self.end = self
            .closers
            .get(self.at)
            .map_or(self.end, |&closer| self.end.min(closer as usize));
        (self.at, self.is_enclosed, self.awaits_block) = ((self.at + 1).min(self.end), true, false);
        let parsed = parse(self);
        (self.end, self.is_enclosed, self.awaits_block) = saved;
        self.at = after;
        parsed
    }

    /// What `parse` makes of all the tokens that are left.
    pub(super) fn whole(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<Node<'a>>) -> Node<'a> {
        let start = self.at;
        match parse(self) {
            Ok(node) if self.is_done() => node,
            _ => {
                let obstacle = std::mem::replace(&mut self.at, self.end);
                self.unread(start, obstacle)
            }
        }
    }

    /// The items between commas, inside the bracket that comes next.
    pub(super) fn items(
        &mut self,
        mut parse: impl FnMut(&mut Self) -> Parsed<Node<'a>>,
    ) -> Vec<Node<'a>> {
        self.inside(|parser| {
            let mut items = Vec::new();
            while !parser.is_done() {
                let start = parser.at;
                let item = if items.len() < LONGEST_LIST {
                    parser.nested(&mut parse)
                } else {
                    Err(Stuck)
                };
                items.push(match item {
                    Ok(item) if matches!(parser.peek(), "" | "," | ";") => item,
                    _ => {
                        let obstacle = std::mem::replace(&mut parser.at, start);
                        parser.skip_to(if items.len() < LONGEST_LIST {
                            &[","]
                        } else {
                            &[]
                        });
                        parser.unread(start, obstacle)
                    }
                });
                parser.at = parser.end.min(parser.at + 1);
            }
            items
        })
    }

    /// The tokens from index `start` up to here, as text that is not understood.
    pub(super) fn unread(&self, start: usize, obstacle: usize) -> Node<'a> {
        let mut unread = Unread::default();
        for token in &self.tokens[start.min(self.at)..self.at] {
            match (token.sort, token.text) {
                (_, "goto") => unread.may_do_anything = true,
                (_, "go") if self.rules.grammar == Grammar::Fortran => {
                    unread.may_do_anything = true
                }
                (_, "return" | "break" | "continue" | "yield" | "exit" | "cycle") => {
                    unread.may_jump = true
                }
                (Sort::Name, name) => unread.names.push(name),
                (Sort::Mark, "==" | "!=" | "<=" | ">=" | "===" | "!==" | "=>") => {}
                (Sort::Mark, mark) => {
                    unread.may_write |= mark.ends_with('=') || matches!(mark, "++" | "--" | "&")
                }
                _ => {}
            }
        }
        // These languages write through plain arguments, as in `read x` and `Inc(x)`.
        unread.may_write |= matches!(
            self.rules.grammar,
            Grammar::Fortran | Grammar::Pascal | Grammar::Shell
        );
        unread.names.sort_unstable();
        unread.names.dedup();
        let span = self.since(start);
        unread.obstacle = self.tokens.get(obstacle).map_or(span, |token| token.site);
        Node::new(Syntax::Unread(unread.into()), span)
    }

    /// The tokens from index `start` up to here, as text after which nothing is sure.
    pub(super) fn unsure(&self, start: usize) -> Node<'a> {
        let mut node = self.unread(start, start);
        if let Syntax::Unread(unread) = &mut node.syntax {
            (unread.may_do_anything, unread.obstacle) = (true, node.span);
        }
        node
    }

    /// One statement by `parse`, or else the text up to the statement's likely end.
    pub(super) fn tolerant(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Parsed<Node<'a>>,
    ) -> Node<'a> {
        let (start, saved) = (
            self.at,
            (self.is_in_function, self.class, self.awaits_block),
        );
        let parsed = self.nested(parse);
        (self.is_in_function, self.class, self.awaits_block) = saved;
        match parsed {
            Ok(node) if self.at > start => return node,
            _ => {}
        }
        let obstacle = std::mem::replace(&mut self.at, start);
        let is_by_line = self.rules.ends_at_newline || self.rules.grammar == Grammar::Lua;
        while !self.is_done() {
            let passed = self.peek();
            self.skip();
            let has_ended = passed == ";"
                || passed == "{" && self.starts_line()
                || is_by_line && self.starts_line();
            if has_ended && self.at >= obstacle
                || self.rules.grammar == Grammar::Pascal
                    && self.peek() == "end"
                    && self.at >= obstacle
            {
                break;
            }
        }
        self.unread(start, obstacle)
    }

    /// Statements up to one of `ends`, which is left for the caller.
    pub(super) fn statements(
        &mut self,
        ends: &[&str],
        parse: fn(&mut Self) -> Parsed<Node<'a>>,
    ) -> Vec<Node<'a>> {
        let (mut nodes, was_enclosed) = (Vec::new(), std::mem::take(&mut self.is_enclosed));
        while !self.is_done() && !ends.contains(&self.peek()) {
            if !self.eat(";") {
                nodes.push(self.tolerant(parse));
            }
        }
        self.is_enclosed = was_enclosed;
        nodes
    }

    /// Runs `parse` as the body of a function.
    pub(super) fn in_function<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        let saved = (
            std::mem::replace(&mut self.is_in_function, true),
            self.class.take(),
        );
        let parsed = parse(self);
        (self.is_in_function, self.class) = saved;
        parsed
    }

    pub(super) fn looped(
        &self,
        start: usize,
        [first, condition, step]: [Node<'a>; 3],
        body: Node<'a>,
    ) -> Node<'a> {
        self.node(
            start,
            Syntax::Loop(
                Loop {
                    start: first,
                    condition,
                    step,
                    body,
                    tests_last: false,
                }
                .into(),
            ),
        )
    }

    pub(super) fn repeated(&self, start: usize, body: Node<'a>, condition: Node<'a>) -> Node<'a> {
        self.node(
            start,
            Syntax::Loop(
                Loop {
                    start: Node::default(),
                    condition,
                    step: Node::default(),
                    body,
                    tests_last: true,
                }
                .into(),
            ),
        )
    }

    /// The head of a loop in which `name` rises by 1 from `from` while `test` holds with `to`.
    pub(super) fn counting(
        &self,
        name: &'a str,
        from: Node<'a>,
        test: Binary,
        to: Node<'a>,
    ) -> [Node<'a>; 3] {
        let span = from.span.joined(to.span);
        let counter = || Node::new(Syntax::Name(name), span);
        [
            Node::declaration(Declaration {
                name,
                value: Some(from),
                span,
                ..Declaration::default()
            }),
            Node::binary(test, counter(), to, span),
            Node::assignment(Some(Binary::Add), counter(), Node::whole(1, span), span),
        ]
    }

    /// The head of a loop over a collection, whose item has the names among the tokens in `names`.
    pub(super) fn ranging(&self, names: std::ops::Range<usize>) -> [Node<'a>; 3] {
        let item = |span| Node::new(Syntax::Item, span);
        let declare = |token: &Token<'a>| {
            Node::declaration(Declaration {
                name: token.text,
                value: Some(item(token.site)),
                span: token.site,
                ..Declaration::default()
            })
        };
        let span = self.since(names.start);
        let names = self.tokens[names]
            .iter()
            .filter(|token| token.sort == Sort::Name);
        [
            Node::new(Syntax::Sequence(names.map(declare).collect()), span),
            item(span),
            Node::default(),
        ]
    }
}
