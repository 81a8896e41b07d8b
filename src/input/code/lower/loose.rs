//! PHP's numbers, which are integers until a result overflows, and then floats.

use super::Lowerer;
use super::memory::Value;
use crate::input::code::syntax::Binary;
use crate::program::{Excess, Kind, Op, Span};

impl Lowerer<'_> {
    /// PHP's number as whether it is a float, its integer and its float.
    pub(super) fn loosened(&mut self, value: &Value, span: Span) -> [usize; 3] {
        if let Value::Loose {
            is_float,
            integer,
            float,
        } = *value
        {
            return [is_float, integer, float];
        }
        let step = self.number(value, span);
        let is_float = self.steps.kind(step).is_float();
        let integer = if is_float {
            self.steps.integer(0, Kind::I64, span)
        } else {
            self.convert(value, Kind::I64, span)
        };
        [
            self.steps.flag(is_float),
            integer,
            self.convert(value, Kind::F64, span),
        ]
    }

    pub(super) fn loose(&self, is_float: usize, integer: usize, float: usize) -> Value {
        match self.steps.truth(is_float) {
            Some(is_float) => Value::Number(if is_float { float } else { integer }),
            None => Value::Loose {
                is_float,
                integer,
                float,
            },
        }
    }

    /// PHP's `+ - * /`, which give a float if the result is no integer of 64 bits.
    pub(super) fn overflowing(
        &mut self,
        operator: Binary,
        left: &Value,
        right: &Value,
        span: Span,
    ) -> Value {
        let ([left_is_float, x, _], [right_is_float, y, _]) =
            (self.loosened(left, span), self.loosened(right, span));
        let [one, two] = [left, right].map(|value| self.convert(value, Kind::F64, span));
        let float = self.arithmetic(operator, one, two, span);
        if [left_is_float, right_is_float]
            .iter()
            .any(|&is_float| self.steps.truth(is_float) == Some(true))
        {
            return Value::Number(float);
        }
        let (integer, is_exact) = if operator == Binary::Divide {
            let (rest, zero) = (
                self.arithmetic(Binary::Remainder, x, y, span),
                self.steps.integer(0, Kind::I64, span),
            );
            (
                self.arithmetic(Binary::WholeDivide, x, y, span),
                self.typed(Op::Equal, rest, zero, Kind::I64, span),
            )
        } else {
            let wide = self
                .steps
                .convert(x, Kind::signed(128), Excess::Wraps, span);
            let (exact, integer) = (
                self.arithmetic(operator, wide, y, span),
                self.arithmetic(operator, x, y, span),
            );
            (
                integer,
                self.typed(Op::Equal, exact, integer, Kind::signed(128), span),
            )
        };
        let (always, overflows) = (self.steps.flag(true), self.steps.not(is_exact, span));
        let is_float = [left_is_float, right_is_float]
            .into_iter()
            .fold(overflows, |any, is_float| {
                self.steps.select(is_float, always, any, span)
            });
        self.loose(is_float, integer, float)
    }
}
