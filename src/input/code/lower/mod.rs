//! A syntax tree into typed steps, by running it with the state left open.
//!
//! Constants fold, calls are inlined, short loops are unrolled, and both arms of a branch are run and
//! joined. What cannot be followed becomes an unknown value with its cause, so it does harm only if
//! the state or the output comes to depend on it.

mod arithmetic;
mod builtins;
mod calls;
mod control;
mod conversion;
mod entry;
mod fields;
mod loops;
mod loose;
mod memory;
mod methods;
mod names;
mod narrowing;
mod places;
mod stand_ins;
mod steps;
mod trial;
mod types;
mod unknown;
mod unsigned;
mod writes;

use std::cell::Cell;
use std::collections::HashMap;

use super::literal;
use super::outline::Outline;
use super::rules::{Grammar, Rules};
use super::syntax::{Binary, Node, Syntax, Unary};
use crate::program::{Kind, Language, Span};
pub(super) use entry::{Entry, Wish};
use memory::{Flow, Memory, Value};
use steps::Steps;
pub(super) use steps::{Cause, Reason};
pub(super) use trial::Traced;

/// How many nodes one entry may evaluate.
const FUEL: u32 = 40_000;
/// How deep evaluation may nest, which bounds the stack.
const DEEPEST: usize = 2 * crate::limits::MAX_CODE_DEPTH + 80;

pub(super) struct Lowerer<'a> {
    rules: &'a Rules,
    outline: &'a Outline<'a>,
    steps: Steps,
    memory: Memory<'a>,
    scope: usize,
    flow: Flow,
    /// The cell that says whether the path being run has thrown an error.
    thrown: usize,
    /// Only the statements of the top level before this one give the globals their values.
    horizon: usize,
    has_run: Vec<usize>,
    /// Where the entry stands. Of several definitions of one name, the last before it counts.
    focus: Span,
    /// The cells of static variables, by their declaration's place and their name.
    statics: HashMap<(Span, &'a str), usize>,
    /// The object that holds each class's static fields. That of the class "" stands for a missing `this`.
    class_objects: HashMap<&'a str, usize>,
    /// The loop whose pass is the entry, and then what was made of the pass.
    wanted_loop: Option<&'a Node<'a>>,
    traced: Option<Traced>,
    /// The counter of that loop, and the elements `x[i + k]` that a pass has used, as (x, k, cell).
    counter: Option<&'a str>,
    elements: Vec<(usize, i64, usize)>,
    /// Whether the statements being run are the pass itself, in which a `break` or a `return` ends the stream.
    is_in_pass: bool,
    /// Whether a declaration only assigns, as in a bare line that declares its own state.
    redeclares: bool,
    /// Unread text that may have changed anything.
    doubt: Option<Cause>,
    /// The last variable whose type had to be assumed.
    assumed: Option<Span>,
    fuel: u32,
    /// What all entries of the text may still use together.
    shared_fuel: &'a Cell<u32>,
    depth: usize,
    calls: Vec<usize>,
    /// The definitions whose calls are not run, since they would use up a closure's first values.
    withheld: Vec<usize>,
    /// The last value of several variables that the pass hands to an unknown function, such as `printf`.
    joined: Option<usize>,
}

impl<'a> Lowerer<'a> {
    pub(super) fn new(
        outline: &'a Outline<'a>,
        rules: &'a Rules,
        shared_fuel: &'a Cell<u32>,
    ) -> Self {
        let (mut steps, mut memory) = (Steps::default(), Memory::default());
        let no = Value::Number(steps.flag(false));
        let (scope, flow, thrown) = (
            memory.new_scope(None),
            memory.new_flow(&no),
            memory.temporary(no),
        );
        Self {
            rules,
            outline,
            steps,
            memory,
            scope,
            flow,
            thrown,
            horizon: usize::MAX,
            has_run: Vec::new(),
            focus: Span::default(),
            statics: HashMap::new(),
            class_objects: HashMap::new(),
            wanted_loop: None,
            traced: None,
            counter: None,
            elements: Vec::new(),
            is_in_pass: false,
            redeclares: false,
            doubt: None,
            assumed: None,
            fuel: FUEL.min(shared_fuel.get()),
            shared_fuel,
            depth: 0,
            calls: Vec::new(),
            withheld: Vec::new(),
            joined: None,
        }
    }

    fn unknown(&mut self, reason: Reason, span: Span, inputs: &[usize]) -> Value {
        Value::Number(
            self.steps
                .unknown(Cause { reason, span }, inputs, self.rules.undeclared),
        )
    }

    /// Why `value` is unknown, if it is an unknown number.
    fn cause(&self, value: &Value) -> Option<Cause> {
        self.steps.cause(value.step()?)
    }

    fn spend(&mut self, fuel: u32) {
        self.fuel = self.fuel.saturating_sub(fuel);
        self.shared_fuel
            .set(self.shared_fuel.get().saturating_sub(fuel));
    }

    fn evaluate(&mut self, node: &'a Node<'a>) -> Value {
        if self.traced.is_some() {
            return Value::Unset;
        }
        if self.fuel == 0 || self.depth >= DEEPEST {
            self.doubt.get_or_insert(Cause {
                reason: Reason::TooLong,
                span: node.span,
            });
            return self.unknown(Reason::TooLong, node.span, &[]);
        }
        self.spend(1);
        self.depth += 1;
        let value = self.dispatch(node);
        self.depth -= 1;
        value
    }

    fn dispatch(&mut self, node: &'a Node<'a>) -> Value {
        let span = node.span;
        match &node.syntax {
            Syntax::Nothing | Syntax::Alias(..) | Syntax::Class(_) | Syntax::Function(_) => {
                Value::Unset
            }
            Syntax::Number(_) | Syntax::Whole(..) => self.literal(node),
            Syntax::Data => self.unknown(Reason::Data, span, &[]),
            Syntax::Item => self.unknown(Reason::Item, span, &[]),
            Syntax::Name(_)
            | Syntax::Member(..)
            | Syntax::Index(..)
            | Syntax::Unary(Unary::Dereference, _) => self.load(node),
            Syntax::Unary(Unary::Address, place) => self.address(place),
            Syntax::Unary(operator, operand) => {
                let value = self.evaluate(operand);
                self.unary(*operator, &value, span)
            }
            Syntax::Binary(
                operator @ (Binary::Both | Binary::Either | Binary::OrIfNull),
                left,
                right,
            ) => self.short_circuit(*operator, left, right),
            Syntax::Binary(operator, left, right) => self.operation(*operator, left, right, span),
            Syntax::Assign(operator, target, value) => self.assign(*operator, target, value, span),
            Syntax::Postfix(operator, target) => self.postfix(*operator, target, span),
            Syntax::Named(_, value) => self.evaluate(value),
            Syntax::Call(callee, arguments) => self.call(callee, arguments, span),
            Syntax::Cast(kind, operand) => {
                let value = self.evaluate(operand);
                self.converted_to(value, kind, span)
            }
            Syntax::Conditional(parts) => self.conditional(parts, span),
            Syntax::List(name, items) => self.list(name, None, items, span),
            Syntax::Block(nodes) => self.scoped(|lowerer| lowerer.run(nodes)),
            Syntax::Sequence(nodes) => self.run(nodes),
            Syntax::Declare(declaration) => self.declare(declaration),
            Syntax::Outer(name) => self.share(name, span),
            Syntax::Closure(function) => self.closure(function),
            Syntax::Loop(each) => self.repeat(node, each),
            Syntax::Finally(block) => self.finish(block),
            Syntax::Return(_)
            | Syntax::Yield(_)
            | Syntax::Break
            | Syntax::Continue
            | Syntax::Throw => self.jump(node),
            Syntax::Unread(unread) => self.pass_over(unread),
        }
    }

    fn literal(&mut self, node: &'a Node<'a>) -> Value {
        let literal = match &node.syntax {
            Syntax::Whole(value, is_float) => {
                let kind = if *is_float {
                    self.rules.float
                } else {
                    self.rules.literals[0][0]
                };
                Some(literal::Literal::of_integer(value.clone(), kind))
            }
            Syntax::Number(text) => match text
                .split_once('_')
                .filter(|_| self.rules.grammar == Grammar::Fortran)
            {
                Some((digits, size)) => self
                    .fortran_kinds(size, node.span)
                    .and_then(|kinds| literal::read_as(digits, Some(kinds), self.rules)),
                None => literal::read(text, self.rules),
            },
            _ => None,
        };
        match literal {
            // Free Pascal gives a real constant the narrowest type that holds it.
            Some(literal)
                if self.rules.is(Language::Pascal)
                    && literal.kind.is_float()
                    && literal::is_exact_single(
                        &self.outline.text[node.span.range()],
                        literal.value.real(),
                    ) =>
            {
                Value::Number(self.steps.literal(
                    literal::Literal {
                        kind: Kind::F32,
                        ..literal
                    },
                    node.span,
                ))
            }
            Some(literal) => Value::Number(self.steps.literal(literal, node.span)),
            None => self.unknown(Reason::Literal, node.span, &[]),
        }
    }

    /// The type of a constant that the language's library gives as an integer.
    fn plain_integer(&self) -> Kind {
        if self.rules.is(Language::Go) {
            Kind::I64
        } else {
            self.rules.literals[0][0]
        }
    }
}
