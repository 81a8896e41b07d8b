//! Loops: those that are unrolled, those that only take a remainder, and those whose effect is unknown.

use num_traits::{Signed, Zero};

use super::memory::Value;
use super::{Cause, Lowerer, Reason};
use crate::input::code::outline::{for_each_target, root};
use crate::input::code::rules::Grammar;
use crate::input::code::syntax::{Binary, Loop, Node, Syntax};
use crate::program::{Kind, Span};

/// A loop with more passes is not unrolled.
const MOST_PASSES: usize = 64;

impl<'a> Lowerer<'a> {
    /// One pass of a loop's body. Afterwards only a `break` or a `return` halts what follows.
    pub(super) fn pass(&mut self, each: &'a Loop<'a>) {
        self.evaluate(&each.body);
        let [broken, returned] = [self.flow.broken, self.flow.returned].map(|cell| self.flag(cell));
        let always = self.steps.flag(true);
        let halted = self.steps.select(broken, always, returned, each.body.span);
        self.memory.write(self.flow.halted, Value::Number(halted));
    }

    /// Makes the variables that a loop's head changes unknown, and gives the first.
    pub(super) fn forget_counters(&mut self, each: &'a Loop<'a>) -> Option<&'a str> {
        let mut counters = Vec::new();
        each.step.walk(&mut |node| {
            for_each_target(node, &mut |target| {
                counters.extend(
                    root(target)
                        .filter(|_| !self.outline.may_multiply(node))
                        .map(|name| (name, target.span)),
                )
            })
        });
        for &(name, span) in &counters {
            let (cell, value) = (self.cell(name, span), self.unknown(Reason::Item, span, &[]));
            self.store(cell, value, span, span);
        }
        counters.first().map(|(name, _)| *name)
    }

    pub(super) fn repeat(&mut self, node: &'a Node<'a>, each: &'a Loop<'a>) -> Value {
        let run = |lowerer: &mut Self| {
            lowerer.evaluate(&each.start);
            match lowerer
                .wanted_loop
                .filter(|wanted| node.span.contains(wanted.span))
            {
                Some(wanted) if std::ptr::eq(wanted, node) => lowerer.trace_loop(each),
                Some(_) => {
                    lowerer.forget_counters(each);
                    lowerer.pass(each);
                }
                None => {
                    let mark = lowerer.memory.mark();
                    if !lowerer.unroll(each) {
                        lowerer.memory.undo(mark);
                        if lowerer.reduce(each, node.span).is_none() {
                            lowerer.blur_loop(node.span, each);
                        }
                    }
                }
            }
        };
        let was_in_pass = std::mem::take(&mut self.is_in_pass);
        if self.rules.grammar == Grammar::Python {
            run(self)
        } else {
            self.scoped(run)
        }
        self.is_in_pass = was_in_pass;
        self.set(&[self.flow.broken], false);
        self.memory
            .write(self.flow.halted, self.memory.read(self.flow.returned));
        Value::Unset
    }

    /// Runs every pass, if their number is fixed and small.
    fn unroll(&mut self, each: &'a Loop<'a>) -> bool {
        for pass in 0..=MOST_PASSES {
            if pass > 0 || !each.tests_last {
                let value = self.evaluate(&each.condition);
                let condition = self.condition(&value, each.condition.span);
                match self.steps.truth(condition) {
                    Some(true) if self.fuel > super::FUEL / 4 => {}
                    holds => return holds == Some(false),
                }
            }
            self.pass(each);
            let halted = self.flag(self.flow.halted);
            match self.steps.truth(halted) {
                Some(false) => drop(self.evaluate(&each.step)),
                halted => return halted.is_some(),
            }
        }
        false
    }

    /// Runs `while (x >= m) x -= m` or `while (x < 0) x += m` as the remainder that it takes.
    fn reduce(&mut self, each: &'a Loop<'a>, span: Span) -> Option<()> {
        let mut body = &each.body;
        while let Syntax::Block(nodes) | Syntax::Sequence(nodes) = &body.syntax {
            let mut statements =
                (nodes.iter()).filter(|node| !matches!(node.syntax, Syntax::Nothing));
            body = statements.next().filter(|_| statements.next().is_none())?;
        }
        let text = |node: &Node| &self.outline.text[node.span.range()];
        let (operator, target, amount) = match &body.syntax {
            Syntax::Assign(Some(operator), target, amount) => (operator, target, amount),
            Syntax::Assign(None, target, value)
                if let Syntax::Binary(operator, old, amount) = &value.syntax
                    && text(old) == text(target) =>
            {
                (operator, target, amount)
            }
            _ => return None,
        };
        let Syntax::Binary(comparison, tested, bound) = &each.condition.syntax else {
            return None;
        };
        let mut is_plain = text(tested) == text(target) && !each.tests_last;
        for node in [&each.condition, &each.step, &**amount] {
            node.walk(&mut |inner| {
                is_plain &= !matches!(
                    inner.syntax,
                    Syntax::Call(..) | Syntax::Assign(..) | Syntax::Postfix(..)
                )
            });
        }
        let cell = is_plain.then(|| self.place(target))??;
        let (old, amount) = (self.memory.read(cell), self.evaluate(amount));
        let (bound, kind) = (self.evaluate(bound).step()?, self.steps.kind(old.step()?));
        let (m, bound) = (self.steps.whole(amount.step()?)?, self.steps.whole(bound)?);
        let fits = match (comparison, operator) {
            (Binary::GreaterOrEqual, Binary::Subtract) => bound == m,
            (Binary::Less, Binary::Add) => bound.is_zero(),
            _ => false,
        };
        (fits && m.is_positive() && kind.holds(&m)).then_some(())?;
        let holds = self.evaluate(&each.condition);
        let holds = self.condition(&holds, span);
        let m = Value::Number(self.steps.integer(m, kind, span));
        let reduced = self.binary(Binary::FloorRemainder, &old, &m, span);
        let new = self.choose(holds, &reduced, &old, span);
        self.store(cell, new, span, target.span);
        Some(())
    }

    /// Makes unknown all that a loop changes. A later pass can change what an earlier one did not.
    fn blur_loop(&mut self, span: Span, each: &'a Loop<'a>) {
        let cause = Cause {
            reason: Reason::Loop,
            span,
        };
        self.forget_counters(each);
        let mut changed = Vec::new();
        for _ in 0..4 {
            let (mark, first) = (self.memory.mark(), self.memory.cells.len());
            self.evaluate(&each.condition);
            self.pass(each);
            self.evaluate(&each.step);
            let returned = self.flag(self.flow.returned);
            let mut writes = self.memory.undo(mark);
            let controls = [
                self.flow.halted,
                self.flow.broken,
                self.flow.returned,
                self.thrown,
            ];
            writes.retain(|(cell, value)| {
                !changed.contains(cell)
                    && !controls.contains(cell)
                    && *value != self.memory.read(*cell)
                    && (*cell < first
                        || self.memory.cells[*cell].is_lasting
                        || !self.rules.is_static)
            });
            if self.steps.truth(returned) != Some(false) {
                let returns = self.steps.unknown(cause, &[], Kind::BOOL);
                self.memory
                    .write(self.flow.returned, Value::Number(returns));
            }
            if writes.iter().all(|(cell, _)| *cell >= first) && !changed.is_empty()
                || writes.is_empty()
            {
                return;
            }
            for (cell, value) in writes {
                let step = self.number(&value, span);
                let unknown = self.steps.unknown(cause, &[step], self.steps.kind(step));
                self.memory.write(cell, Value::Number(unknown));
                changed.push(cell);
            }
        }
    }
}
