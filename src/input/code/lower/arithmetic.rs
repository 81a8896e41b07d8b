//! Operators, with the conversions that each language applies to their operands.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::memory::Value;
use super::{Cause, Lowerer, Reason};
use crate::arith::real::log2;
use crate::input::code::literal;
use crate::input::code::rules::{Grammar, Promotion, Shift};
use crate::input::code::syntax::{Binary, Node, Syntax, Unary};
use crate::limits::MAX_BITS;
use crate::program::{Excess, Kind, Language, Number, Op, SlipCause, Span};

impl<'a> Lowerer<'a> {
    pub(super) fn failure(&mut self, reason: Reason, span: Span, inputs: &[usize]) -> usize {
        self.steps
            .unknown(Cause { reason, span }, inputs, self.rules.undeclared)
    }

    pub(super) fn unary(&mut self, operator: Unary, value: &Value, span: Span) -> Value {
        if operator == Unary::Not
            || matches!(value, Value::Number(step) if self.steps.kind(*step) == Kind::BOOL && operator == Unary::Complement)
        {
            let holds = self.condition(value, span);
            return Value::Number(self.steps.not(holds, span));
        }
        if operator == Unary::Negate && self.rules.promotion == Promotion::Php {
            let minus_one = Value::Number(self.steps.integer(-1, Kind::I64, span));
            return self.binary(Binary::Multiply, value, &minus_one, span);
        }
        let step = if operator == Unary::Complement {
            self.bits_of(value, span)
        } else {
            self.number(value, span)
        };
        let kind = match (
            self.promoted(self.steps.kind(step)),
            self.rules.promotion,
            operator,
        ) {
            (Kind::U32, Promotion::CSharp | Promotion::Pascal, Unary::Negate)
            | (Kind::I32, Promotion::Pascal, Unary::Negate) => Kind::I64,
            (kind, ..) => kind,
        };
        // The complement is −1 − x, which keeps it linear.
        let (first, step) = (
            self.steps
                .integer(-i32::from(operator == Unary::Complement), kind, span),
            self.steps.convert(step, kind, Excess::Wraps, span),
        );
        let result = self.steps.push(Op::Subtract, &[first, step], kind, span);
        self.as_number(result, span)
    }

    pub(super) fn operation(
        &mut self,
        operator: Binary,
        left: &'a Node<'a>,
        right: &'a Node<'a>,
        span: Span,
    ) -> Value {
        let (one, two) = (self.evaluate(left), self.evaluate(right));
        let result = self.binary(operator, &one, &two, span);
        if operator == Binary::Xor
            && self.outline.text
                [left.span.end.min(right.span.start) as usize..right.span.start as usize]
                .contains('^')
        {
            self.note_caret(left, right, [&one, &two, &result]);
        }
        result
    }

    /// Records the power that `2^31 - 1` or `x % 2^32` was meant to be.
    fn note_caret(&mut self, left: &Node, right: &Node, values: [&Value; 3]) -> Option<()> {
        let small = |node: &Node| match node.syntax {
            Syntax::Number(digits) if !digits.starts_with('0') => literal::read(
                digits.trim_end_matches(['u', 'U', 'l', 'L', 'n']),
                self.rules,
            )?
            .written
            .filter(|value| value.bits() <= 32),
            _ => None,
        };
        let (exponent, offset) = match &right.syntax {
            Syntax::Binary(Binary::Add, exponent, offset) => (small(exponent)?, small(offset)?),
            Syntax::Binary(Binary::Subtract, exponent, offset) => {
                (small(exponent)?, -small(offset)?)
            }
            _ => (small(right)?, BigInt::ZERO),
        };
        let base = if let Syntax::Binary(Binary::Remainder, _, base) = &left.syntax {
            base
        } else {
            left
        };
        let exponent = exponent
            .to_u32()
            .filter(|exponent| (2..=128).contains(exponent))?;
        let meant = small(base)
            .filter(|base| (2..=16).contains(&base.to_u8().unwrap_or(0)))?
            .pow(exponent)
            + offset;
        let (Value::Number(result), span) = (values[2], base.span.joined(right.span)) else {
            return None;
        };
        if self.steps.value(*result).is_some() {
            self.steps.mean(*result, meant, SlipCause::Caret, span);
            return Some(());
        }
        // The remainder is taken by the base alone, and the exponent is then xored in.
        let constant_at = |lowerer: &Self, span: Span| {
            (0..*result).rev().take(16).find(|&step| {
                lowerer.steps.value(step).is_some() && lowerer.steps.all[step].span == span
            })
        };
        let (divisor, mask) = (
            constant_at(self, base.span)?,
            constant_at(self, right.span)?,
        );
        self.steps.mean(divisor, meant, SlipCause::Caret, span);
        self.steps.mean(mask, BigInt::ZERO, SlipCause::Caret, span);
        Some(())
    }

    pub(super) fn binary(
        &mut self,
        operator: Binary,
        left: &Value,
        right: &Value,
        span: Span,
    ) -> Value {
        use Binary::{And, AndNot, Or, Xor};
        match (operator, left, right) {
            (Binary::Equal | Binary::Unequal, Value::Unset, other)
            | (Binary::Equal | Binary::Unequal, other, Value::Unset)
                if self.cause(other).is_none() =>
            {
                Value::Number(
                    self.steps
                        .flag((*other == Value::Unset) == (operator == Binary::Equal)),
                )
            }
            (Binary::Equal | Binary::Unequal, unknown, Value::Unset) => unknown.clone(),
            (Binary::ShiftLeft | Binary::ShiftRight | Binary::LogicalShiftRight, ..) => {
                let (value, count) = (self.bits_of(left, span), self.bits_of(right, span));
                let shifted = self.shift(operator, value, count, self.rules.shift, span);
                self.as_number(shifted, span)
            }
            (And | AndNot | Or | Xor, ..) => {
                let right = if operator == AndNot {
                    self.unary(Unary::Complement, right, span)
                } else {
                    right.clone()
                };
                let (left, right) = (self.bits_of(left, span), self.bits_of(&right, span));
                let op = [(Or, Op::Or), (Xor, Op::Xor)]
                    .into_iter()
                    .find(|(known, _)| *known == operator)
                    .map_or(Op::And, |(_, op)| op);
                let are_flags = [left, right]
                    .iter()
                    .all(|&step| self.steps.kind(step) == Kind::BOOL);
                let result = self.typed(
                    op,
                    left,
                    right,
                    if are_flags {
                        Kind::BOOL
                    } else {
                        self.common_type(operator, left, right)
                    },
                    span,
                );
                self.as_number(result, span)
            }
            (Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide, ..)
                if self.rules.promotion == Promotion::Php =>
            {
                self.overflowing(operator, left, right, span)
            }
            (Binary::Remainder | Binary::WholeDivide, ..)
                if self.rules.promotion == Promotion::Php =>
            {
                let [left, right] = [left, right].map(|value| self.convert(value, Kind::I64, span));
                Value::Number(self.arithmetic(operator, left, right, span))
            }
            _ => {
                let (left, right) = (self.number(left, span), self.number(right, span));
                Value::Number(self.arithmetic(operator, left, right, span))
            }
        }
    }

    /// `op` on two operands that are first converted to `kind`.
    pub(super) fn typed(
        &mut self,
        op: Op,
        left: usize,
        right: usize,
        kind: Kind,
        span: Span,
    ) -> usize {
        let [left, right] =
            [left, right].map(|step| self.steps.convert(step, kind, self.rules.excess, span));
        let divides = matches!(
            op,
            Op::Divide | Op::FloorDivide | Op::Remainder | Op::FloorRemainder
        );
        match self.steps.value(right) {
            Some(divisor) if divides && divisor.is_zero() => {
                self.failure(Reason::DivisionByZero, span, &[left])
            }
            None if divides && !kind.is_float() => {
                self.failure(Reason::Operation, span, &[right, left])
            }
            _ if matches!(op, Op::Less | Op::Equal) => {
                self.steps.push(op, &[left, right], Kind::BOOL, span)
            }
            _ => self.steps.push(op, &[left, right], kind, span),
        }
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Binary,
        left: usize,
        right: usize,
        span: Span,
    ) -> usize {
        let kind = self.common_type(operator, left, right);
        let op = match operator {
            Binary::Add => Op::Add,
            Binary::Subtract => Op::Subtract,
            Binary::Multiply => Op::Multiply,
            // Python rounds the exact quotient of two integers.
            Binary::Divide
                if self.rules.divides_into_float
                    && kind == Kind::Big
                    && self.steps.truth(right) == Some(true) =>
            {
                return self.steps.push(Op::Divide, &[left, right], Kind::F64, span);
            }
            Binary::Divide if self.rules.divides_into_float && !kind.is_float() => {
                return self.typed(Op::Divide, left, right, Kind::F64, span);
            }
            Binary::Divide | Binary::WholeDivide => Op::Divide,
            Binary::FloorDivide => Op::FloorDivide,
            Binary::FloorRemainder => Op::FloorRemainder,
            // LuaJIT works the remainder out from a rounded quotient, which is exact for a power of two.
            Binary::Remainder
                if self.rules.is(Language::LuaJit)
                    && kind.is_float()
                    && self
                        .steps
                        .whole(right)
                        .is_some_and(|m| m.magnitude().count_ones() > 1) =>
            {
                return self.remainder_by_floor(left, right, kind, span);
            }
            Binary::Remainder if self.rules.floors_remainder => Op::FloorRemainder,
            Binary::Remainder
                if kind.is_float()
                    && self.rules.shift == Shift::Undefined
                    && !self.rules.is(Language::Hlsl) =>
            {
                return self.failure(Reason::Operation, span, &[left, right]);
            }
            Binary::Remainder | Binary::TruncatedRemainder => Op::Remainder,
            Binary::Power => {
                return self.power(
                    left,
                    right,
                    if self.rules.grammar == Grammar::Lua {
                        Kind::F64
                    } else {
                        kind
                    },
                    span,
                );
            }
            Binary::Less => Op::Less,
            Binary::Equal => Op::Equal,
            Binary::Greater => return self.typed(Op::Less, right, left, kind, span),
            Binary::LessOrEqual | Binary::GreaterOrEqual | Binary::Unequal => {
                let opposite = [
                    (Binary::LessOrEqual, Binary::Greater),
                    (Binary::GreaterOrEqual, Binary::Less),
                ]
                .into_iter()
                .find(|(known, _)| *known == operator);
                let holds = self.arithmetic(
                    opposite.map_or(Binary::Equal, |(_, opposite)| opposite),
                    left,
                    right,
                    span,
                );
                return self.steps.not(holds, span);
            }
            _ => return self.failure(Reason::Data, span, &[left, right]),
        };
        self.typed(op, left, right, kind, span)
    }

    /// x − m·floor(x / m), with each step rounded.
    pub(super) fn remainder_by_floor(
        &mut self,
        x: usize,
        m: usize,
        float: Kind,
        span: Span,
    ) -> usize {
        let ratio = self.typed(Op::Divide, x, m, float, span);
        let quotient = self.steps.push(Op::Floor, &[ratio], float, span);
        let product = self.typed(Op::Multiply, m, quotient, float, span);
        self.typed(Op::Subtract, x, product, float, span)
    }

    /// A power of constants, or a square.
    pub(super) fn power(&mut self, base: usize, exponent: usize, kind: Kind, span: Span) -> usize {
        match (
            self.steps.value(base).cloned(),
            self.steps
                .whole(exponent)
                .and_then(|exponent| exponent.to_i32()),
        ) {
            (None, Some(2)) => self.typed(Op::Multiply, base, base, kind, span),
            (Some(value), Some(exponent)) => match (value.whole(), u32::try_from(exponent)) {
                (Some(whole), Ok(exponent))
                    if log2(whole.magnitude()) * f64::from(exponent) <= (MAX_BITS + 64) as f64 =>
                {
                    let meant = whole.pow(exponent);
                    // PHP's power turns into a float as its product does.
                    let kind = if self.rules.promotion == Promotion::Php && !kind.holds(&meant) {
                        Kind::F64
                    } else {
                        kind
                    };
                    let step = self.steps.integer(meant.clone(), kind, span);
                    self.steps.mean(
                        step,
                        meant,
                        if kind.is_float() {
                            SlipCause::Rounded
                        } else {
                            SlipCause::Overflow(kind)
                        },
                        span,
                    );
                    step
                }
                (Some(_), Ok(_)) => self.failure(Reason::TooLarge, span, &[]),
                // Only a power of two is the same in every library.
                _ if value.real().abs().log2().fract() == 0.0
                    && (kind.is_float() || !self.rules.is_static) =>
                {
                    let kind = if kind.is_float() { kind } else { Kind::F64 };
                    self.steps.constant(
                        Number::Float(kind.round(value.real().powi(exponent))),
                        kind,
                        span,
                    )
                }
                _ => self.failure(Reason::Operation, span, &[]),
            },
            _ => self.failure(Reason::Operation, span, &[base, exponent]),
        }
    }

    pub(super) fn shift(
        &mut self,
        operator: Binary,
        value: usize,
        count: usize,
        rule: Shift,
        span: Span,
    ) -> usize {
        let own = self.steps.kind(value);
        let kind =
            if self.rules.promotion == Promotion::Pascal && own.is_unsigned() && own != Kind::U64 {
                Kind::U32
            } else {
                self.promoted(own)
            };
        let (is_left, fixed) = (operator == Binary::ShiftLeft, self.steps.whole(count));
        let Some(bits) = kind.bits() else {
            return match fixed {
                Some(fixed) if !fixed.is_negative() && operator != Binary::LogicalShiftRight => {
                    self.steps.push(
                        if is_left {
                            Op::ShiftLeft
                        } else {
                            Op::ShiftRight
                        },
                        &[value, count],
                        kind,
                        span,
                    )
                }
                _ => self.failure(Reason::Operation, span, &[count, value]),
            };
        };
        let is_too_long = fixed.as_ref().is_some_and(|fixed| *fixed >= bits.into());
        let is_masked = matches!(rule, Shift::Masked | Shift::MaskedLogical)
            || rule == Shift::Undefined && fixed.is_none();
        let is_undefined =
            rule == Shift::Undefined && is_too_long && self.steps.value(value).is_none();
        if is_undefined || !is_masked && fixed.as_ref().is_some_and(Signed::is_negative) {
            return self.failure(Reason::Operation, span, &[value]);
        }
        let mut count = self.steps.convert(count, Kind::U32, Excess::Wraps, span);
        if is_masked {
            let mask = self.steps.integer(bits - 1, Kind::U32, span);
            count = self.steps.push(Op::And, &[count, mask], Kind::U32, span);
        }
        let is_logical = !is_left
            && (operator == Binary::LogicalShiftRight
                || matches!(rule, Shift::Logical | Shift::MaskedLogical));
        let operand = self.steps.convert(value, kind, Excess::Wraps, span);
        let operand = if is_logical {
            self.steps
                .convert(operand, Kind::unsigned(bits), Excess::Wraps, span)
        } else {
            operand
        };
        // `>>> 0` only converts.
        let shifted = match self.steps.truth(count) {
            Some(false) if !is_too_long => operand,
            _ => self.steps.push(
                if is_left {
                    Op::ShiftLeft
                } else {
                    Op::ShiftRight
                },
                &[operand, count],
                self.steps.kind(operand),
                span,
            ),
        };
        if let (true, true, Some(value), Some(count)) = (
            is_left,
            is_too_long,
            self.steps.whole(value),
            fixed.and_then(|fixed| fixed.to_u8()),
        ) {
            self.steps
                .mean(shifted, value << count, SlipCause::Overflow(kind), span);
        }
        // JavaScript's `>>>` leaves its result unsigned.
        if self.rules.is_script() {
            shifted
        } else {
            self.steps.convert(shifted, kind, Excess::Wraps, span)
        }
    }
}
