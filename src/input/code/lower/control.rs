//! Branches and jumps.

use super::memory::Value;
use super::{Cause, Lowerer, Reason};
use crate::input::code::rules::Grammar;
use crate::input::code::syntax::{Binary, Node, Syntax, Unread};
use crate::program::{Language, Span};

impl<'a> Lowerer<'a> {
    pub(super) fn scoped<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope;
        self.scope = self.memory.new_scope(Some(outer));
        let result = run(self);
        self.scope = outer;
        result
    }

    pub(super) fn flag(&mut self, cell: usize) -> usize {
        let value = self.memory.read(cell);
        self.condition(&value, Span::default())
    }

    pub(super) fn set(&mut self, cells: &[usize], holds: bool) {
        let value = Value::Number(self.steps.flag(holds));
        cells
            .iter()
            .for_each(|&cell| self.memory.write(cell, value.clone()));
    }

    /// Runs statements in order, and gives the last one's value.
    pub(super) fn run(&mut self, nodes: &'a [Node<'a>]) -> Value {
        for node in nodes {
            if let Syntax::Function(function) = &node.syntax
                && function.owner.is_none()
            {
                let value = self.closure(function);
                let cell = self.memory.temporary(value);
                self.memory.scopes[self.scope]
                    .cells
                    .insert(function.name, cell);
            }
        }
        self.run_rest(nodes)
    }

    fn run_rest(&mut self, nodes: &'a [Node<'a>]) -> Value {
        let mut last = Value::Unset;
        for (index, node) in nodes.iter().enumerate() {
            let halted = self.flag(self.flow.halted);
            let always_runs = matches!(node.syntax, Syntax::Nothing | Syntax::Finally(_));
            if self.steps.truth(halted) != Some(false) && !always_runs {
                return self.unless_halted(node.span, |lowerer| lowerer.run_rest(&nodes[index..]));
            }
            last = self.evaluate(node);
        }
        last
    }

    /// Runs `block` whether or not the flow is halted, and leaves a halted flow halted.
    pub(super) fn finish(&mut self, block: &'a Node<'a>) -> Value {
        let cells = [self.flow.halted, self.flow.broken, self.flow.returned];
        let (before, always) = (cells.map(|cell| self.flag(cell)), self.steps.flag(true));
        self.set(&cells, false);
        self.evaluate(block);
        for (cell, before) in cells.into_iter().zip(before) {
            let own = self.flag(cell);
            let either = self.steps.select(own, always, before, block.span);
            self.memory.write(cell, Value::Number(either));
        }
        Value::Unset
    }

    fn unless_halted(&mut self, span: Span, run: impl FnOnce(&mut Self) -> Value) -> Value {
        if self.depth >= super::DEEPEST {
            self.doubt.get_or_insert(Cause {
                reason: Reason::TooLong,
                span,
            });
            return Value::Unset;
        }
        let halted = self.flag(self.flow.halted);
        self.depth += 4;
        let value = self.branch(
            halted,
            span,
            |_| Value::Unset,
            |lowerer| {
                lowerer.set(
                    &[
                        lowerer.flow.halted,
                        lowerer.flow.broken,
                        lowerer.flow.returned,
                    ],
                    false,
                );
                run(lowerer)
            },
        );
        self.depth -= 4;
        value
    }

    /// Runs both arms, unless `condition` is a constant, and joins what they write and give.
    pub(super) fn branch(
        &mut self,
        condition: usize,
        span: Span,
        yes: impl FnOnce(&mut Self) -> Value,
        no: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        match self.steps.truth(condition) {
            Some(true) => return yes(self),
            Some(false) => return no(self),
            None => {}
        }
        let mark = self.memory.mark();
        let one = (yes(self), self.has_thrown(), self.memory.undo(mark));
        let two = (no(self), self.has_thrown(), self.memory.undo(mark));
        self.join(condition, span, one, two)
    }

    pub(super) fn has_thrown(&mut self) -> bool {
        let thrown = self.flag(self.thrown);
        self.steps.truth(thrown) == Some(true)
    }

    /// Each arm is its value, whether it has thrown, and its writes.
    fn join(
        &mut self,
        condition: usize,
        span: Span,
        one: (Value, bool, Vec<(usize, Value)>),
        two: (Value, bool, Vec<(usize, Value)>),
    ) -> Value {
        // An arm that throws returns nothing to a caller, so only the other counts.
        if one.1 || two.1 {
            let (value, _, writes) = if one.1 { two } else { one };
            writes
                .into_iter()
                .rev()
                .for_each(|(cell, value)| self.memory.write(cell, value));
            return value;
        }
        let mut pairs = std::collections::BTreeMap::new();
        for (arm, writes) in [one.2, two.2].into_iter().enumerate() {
            for (cell, value) in writes {
                pairs
                    .entry(cell)
                    .or_insert_with(|| [self.memory.read(cell), self.memory.read(cell)])[arm] =
                    value;
            }
        }
        for (cell, [yes, no]) in pairs {
            let value = self.merge(condition, yes, no, span);
            self.memory.write(cell, value);
        }
        self.merge(condition, one.0, two.0, span)
    }

    fn merge(&mut self, condition: usize, yes: Value, no: Value, span: Span) -> Value {
        match (&yes, &no) {
            (_, Value::Unset) => yes,
            (Value::Unset, _) => no,
            _ if yes == no => yes,
            (Value::Number(_) | Value::Loose { .. }, Value::Number(_) | Value::Loose { .. }) => {
                self.choose(condition, &yes, &no, span)
            }
            _ => self.unknown(Reason::Data, span, &[condition]),
        }
    }

    pub(super) fn conditional(
        &mut self,
        [condition, yes, no]: &'a [Node<'a>; 3],
        span: Span,
    ) -> Value {
        let value = self.evaluate(condition);
        let condition = self.condition(&value, condition.span);
        // The arms of `?:` get one type, even if only one arm can be taken.
        let is_expression = |arm: &Node| {
            !matches!(
                arm.syntax,
                Syntax::Block(_) | Syntax::Sequence(_) | Syntax::Nothing | Syntax::Return(_)
            )
        };
        if self.rules.grammar == Grammar::TypeFirst
            && is_expression(yes)
            && is_expression(no)
            && let Some(holds) = self.steps.truth(condition)
        {
            let mark = self.memory.mark();
            let other = self.evaluate(if holds { no } else { yes });
            self.memory.undo(mark);
            return match (self.evaluate(if holds { yes } else { no }), &other) {
                (own @ Value::Number(_), Value::Number(step))
                    if self.steps.cause(*step).is_none() =>
                {
                    let always = self.steps.flag(true);
                    self.choose(always, &own, &other, span)
                }
                (own, _) => own,
            };
        }
        self.branch(
            condition,
            span,
            |lowerer| lowerer.evaluate(yes),
            |lowerer| lowerer.evaluate(no),
        )
    }

    /// `&&`, `||` and `??`.
    pub(super) fn short_circuit(
        &mut self,
        operator: Binary,
        left: &'a Node<'a>,
        right: &'a Node<'a>,
    ) -> Value {
        let span = left.span.joined(right.span);
        // In Lua every number is true, so `c and x or y` is a conditional.
        if let (Grammar::Lua, Binary::Either, Syntax::Binary(Binary::Both, condition, yes)) =
            (self.rules.grammar, operator, &left.syntax)
            && !matches!(
                yes.syntax,
                Syntax::Binary(
                    Binary::Less
                        | Binary::LessOrEqual
                        | Binary::Greater
                        | Binary::GreaterOrEqual
                        | Binary::Equal
                        | Binary::Unequal,
                    ..
                ) | Syntax::Unary(..)
            )
        {
            let value = self.evaluate(condition);
            let holds = self.condition(&value, span);
            return self.branch(
                holds,
                span,
                |lowerer| lowerer.evaluate(yes),
                |lowerer| lowerer.evaluate(right),
            );
        }
        let value = self.evaluate(left);
        // An argument that the call leaves out is null, so its fallback is the value.
        let is_absent = self
            .cause(&value)
            .is_some_and(|cause| cause.reason == Reason::Argument);
        if operator != Binary::Both && !self.rules.is_static && !self.memory.is_in_call && is_absent
            || operator == Binary::OrIfNull && value == Value::Unset
        {
            return self.evaluate(right);
        } else if operator == Binary::OrIfNull {
            return value;
        }
        let holds = self.condition(&value, left.span);
        let gives_operand = !self.rules.is_static
            && !self.rules.is(Language::Php)
            && self.rules.grammar != Grammar::Shell;
        let own = |_: &mut Self| {
            if gives_operand {
                value.clone()
            } else {
                Value::Number(holds)
            }
        };
        let other = |lowerer: &mut Self| {
            let value = lowerer.evaluate(right);
            if gives_operand {
                value
            } else {
                Value::Number(lowerer.condition(&value, right.span))
            }
        };
        match operator {
            Binary::Both => self.branch(holds, span, other, own),
            _ => self.branch(holds, span, own, other),
        }
    }

    pub(super) fn jump(&mut self, node: &'a Node<'a>) -> Value {
        let flow = self.flow;
        match &node.syntax {
            Syntax::Yield(value) => {
                let mut value = self.evaluate(value);
                if self.memory.read(flow.result) != Value::Unset {
                    value = self.unknown(Reason::Loop, node.span, &[]);
                }
                self.memory.write(flow.result, value);
            }
            Syntax::Return(_) | Syntax::Break if self.is_in_pass => self.throw(),
            Syntax::Return(result) => {
                let value = self.evaluate(result);
                if value != Value::Unset {
                    self.store(flow.result, value, result.span, node.span);
                }
                self.set(&[flow.halted, flow.returned], true);
            }
            Syntax::Break => self.set(&[flow.halted, flow.broken], true),
            Syntax::Continue => self.set(&[flow.halted], true),
            _ => self.throw(),
        }
        Value::Unset
    }

    pub(super) fn throw(&mut self) {
        self.set(&[self.flow.halted, self.flow.returned, self.thrown], true);
    }

    /// Takes account of text that is not understood: whatever it may write or skip becomes unknown.
    pub(super) fn pass_over(&mut self, unread: &'a Unread<'a>) -> Value {
        let cause = Cause {
            reason: Reason::Syntax,
            span: unread.obstacle,
        };
        let defines = |name: &&str| {
            self.outline.definitions.iter().any(|definition| {
                definition.function.name == *name && !definition.function.is_constructor
            })
        };
        if self.memory.is_in_call
            && (unread.may_do_anything || unread.names.iter().take(64).any(defines))
        {
            self.doubt.get_or_insert(cause);
        }
        let mut inputs = Vec::new();
        for &name in unread.names.iter().take(256) {
            let value = match self.variable(name, cause.span) {
                Some(cell) => Value::Pointer(cell),
                None if matches!(name, "this" | "$this" | "self") => self.this(),
                None => continue,
            };
            if let Value::Pointer(cell) = value
                && let Value::Number(step) = self.memory.read(cell)
            {
                inputs.push(step);
            }
            if unread.may_write {
                self.spoil(&value, cause, Some(&unread.names));
            }
        }
        let value = self.unknown(cause.reason, cause.span, &inputs);
        if unread.may_jump {
            let (flow, jumps) = (self.flow, self.condition(&value, cause.span));
            self.branch(
                jumps,
                cause.span,
                |lowerer| {
                    lowerer.memory.write(flow.result, value.clone());
                    lowerer.set(&[flow.halted, flow.returned], true);
                    Value::Unset
                },
                |_| Value::Unset,
            );
        }
        value
    }
}
