//! Free Pascal 3.2 computes in 64 bits, but in 32 where all operands are unsigned and the result is stored
//! in 32. That changes the value of a `mod` or a `div` whose dividend overflows.

use super::Lowerer;
use super::memory::Value;
use crate::input::code::syntax::{Binary, Node, Syntax};
use crate::program::{Kind, Language, Op};

impl<'a> Lowerer<'a> {
    /// The value of `node`, which goes into a variable or a cast of type `kind`.
    pub(super) fn evaluate_for(&mut self, node: &'a Node<'a>, kind: Option<Kind>) -> Value {
        let is_narrow = kind.and_then(Kind::bits).is_some_and(|bits| bits <= 32);
        let mut divides = false;
        if self.rules.is(Language::Pascal) && is_narrow {
            node.walk(&mut |inner| {
                divides |= matches!(
                    inner.syntax,
                    Syntax::Binary(Binary::Remainder | Binary::WholeDivide, ..)
                )
            });
        }
        if divides {
            let mark = self.memory.mark();
            match self.narrowed(node) {
                Some(step) => return Value::Number(step),
                None => drop(self.memory.undo(mark)),
            }
        }
        self.evaluate(node)
    }

    fn narrowed(&mut self, node: &'a Node<'a>) -> Option<usize> {
        let mut is_constant = true;
        node.walk(&mut |inner| is_constant &= inner.last_name().is_none());
        if let (Syntax::Binary(operator, left, right), false) = (&node.syntax, is_constant) {
            let op = match operator {
                Binary::Add => Some(Op::Add),
                Binary::Multiply => Some(Op::Multiply),
                Binary::Remainder => Some(Op::Remainder),
                Binary::WholeDivide => Some(Op::Divide),
                _ => None,
            };
            if let Some(op) = op {
                let (left, right) = (self.narrowed(left)?, self.narrowed(right)?);
                let divides_by_zero = self.steps.truth(right) == Some(false) && op != Op::Add;
                return (!divides_by_zero)
                    .then(|| self.typed(op, left, right, Kind::U32, node.span));
            }
        }
        let step = self.evaluate(node).step()?;
        let kind = self.steps.kind(step);
        let fits = match self.steps.whole(step) {
            Some(value) => Kind::U32.holds(&value) && !kind.is_float(),
            None => kind.is_unsigned() && kind != Kind::U64,
        };
        fits.then_some(step)
    }
}
