//! The type that an operation works in, and how a value gets that type.

use super::memory::Value;
use super::{Cause, Lowerer, Reason};
use crate::input::code::rules::{Grammar, Promotion};
use crate::input::code::syntax::Binary;
use crate::program::{Excess, Kind, Language, Op, Span};

impl<'a> Lowerer<'a> {
    /// `value` as one step. PHP's number becomes a double.
    pub(super) fn number(&mut self, value: &Value, span: Span) -> usize {
        match *value {
            Value::Number(step) => step,
            Value::Loose { .. } => self.convert(value, Kind::F64, span),
            // Rust's operators see through a reference.
            Value::Pointer(cell)
                if self.rules.is(Language::Rust)
                    && !matches!(self.memory.read(cell), Value::Pointer(_)) =>
            {
                self.number(&self.memory.read(cell), span)
            }
            Value::Unset => self.failure(Reason::Undefined, span, &[]),
            _ => self.failure(Reason::Data, span, &[]),
        }
    }

    pub(super) fn convert(&mut self, value: &Value, kind: Kind, span: Span) -> usize {
        match *value {
            Value::Loose {
                is_float,
                integer,
                float,
            } => {
                let [float, integer] = [float, integer]
                    .map(|step| self.steps.convert(step, kind, self.rules.excess, span));
                self.steps.select(is_float, float, integer, span)
            }
            _ if kind == Kind::BOOL => self.condition(value, span),
            _ => {
                let mut step = self.number(value, span);
                // Java narrows a float to an `int` first.
                if self.steps.kind(step).is_float()
                    && kind.bits() < Some(32)
                    && kind.bits().is_some()
                    && !self.rules.is(Language::Rust)
                {
                    step = self.steps.convert(step, Kind::I32, self.rules.excess, span);
                }
                self.steps.convert(step, kind, self.rules.excess, span)
            }
        }
    }

    /// Whether `value` counts as true.
    pub(super) fn condition(&mut self, value: &Value, span: Span) -> usize {
        if !matches!(value, Value::Number(_) | Value::Loose { .. }) {
            return self.steps.flag(*value != Value::Unset);
        }
        let step = self.number(value, span);
        match self.steps.kind(step) {
            Kind::BOOL => step,
            _ if self.rules.grammar == Grammar::Lua && self.steps.cause(step).is_none() => {
                self.steps.flag(true)
            }
            kind => {
                let zero = self.steps.integer(0, kind, span);
                let is_zero = self.steps.push(Op::Equal, &[step, zero], Kind::BOOL, span);
                self.steps.not(is_zero, span)
            }
        }
    }

    /// `condition ? yes : no`, on numbers.
    pub(super) fn choose(
        &mut self,
        condition: usize,
        yes: &Value,
        no: &Value,
        span: Span,
    ) -> Value {
        let is_loose = |value: &Value| matches!(value, Value::Loose { .. });
        if is_loose(yes) || is_loose(no) {
            let (one, two) = (self.loosened(yes, span), self.loosened(no, span));
            let [is_float, integer, float] =
                [0, 1, 2].map(|part| self.steps.select(condition, one[part], two[part], span));
            return self.loose(is_float, integer, float);
        }
        let (yes, no) = (self.number(yes, span), self.number(no, span));
        let kind = if self.steps.kind(yes) == self.steps.kind(no) {
            self.steps.kind(yes)
        } else {
            self.common_type(Binary::Add, yes, no)
        };
        let [yes, no] =
            [yes, no].map(|step| self.steps.convert(step, kind, self.rules.excess, span));
        Value::Number(self.steps.select(condition, yes, no, span))
    }

    /// The type that an operand has on its own.
    pub(super) fn promoted(&self, kind: Kind) -> Kind {
        match self.rules.promotion {
            _ if kind == Kind::BOOL && !self.rules.is_static => self.rules.literals[0][0],
            Promotion::C | Promotion::CSharp | Promotion::Pascal
                if kind.bits().is_some_and(|bits| bits < 32) =>
            {
                Kind::I32
            }
            _ => kind,
        }
    }

    /// The type in which `operator` is applied to these two.
    pub(super) fn common_type(&self, operator: Binary, left: usize, right: usize) -> Kind {
        let [one, two] = [left, right].map(|step| self.promoted(self.steps.kind(step)));
        let is_constant = |step: usize| self.steps.value(step).is_some();
        let (promotion, is_python) = (self.rules.promotion, self.rules.grammar == Grammar::Python);
        let fits = |step: usize, kind: Kind| {
            self.steps
                .whole(step)
                .is_some_and(|value| kind.holds(&value))
        };
        match (one, two) {
            _ if promotion == Promotion::Strict && is_constant(left) != is_constant(right) => {
                let (constant, other) = if is_constant(left) {
                    (one, two)
                } else {
                    (two, one)
                };
                if other == Kind::Big && !constant.is_float() {
                    constant
                } else {
                    other
                }
            }
            // A script's number meets a BigInt only if the text leaves the number's type open.
            (Kind::Big, _) | (_, Kind::Big) if self.rules.is_script() => Kind::Big,
            (Kind::F64, _) | (_, Kind::F64)
                if promotion != Promotion::Strict || one != Kind::F32 && two != Kind::F32 =>
            {
                Kind::F64
            }
            (Kind::F32, _) | (_, Kind::F32) => Kind::F32,
            // NumPy's integers take Python's into their own type.
            (Kind::Big, other) | (other, Kind::Big) => {
                if promotion == Promotion::Strict || is_python {
                    other
                } else {
                    Kind::Big
                }
            }
            _ if promotion == Promotion::Pascal => {
                // Only a signed operand of 64 bits makes a sum or a product signed.
                let is_natural = |step: usize| {
                    self.steps.kind(step).is_unsigned()
                        || match operator {
                            Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Xor => {
                                self.steps.kind(step) != Kind::I64
                                    || fits(step, Kind::U32)
                                    || fits(step, Kind::I32)
                            }
                            _ => fits(step, Kind::U64),
                        }
                };
                let is_unsigned =
                    one == Kind::U64 && is_natural(right) || two == Kind::U64 && is_natural(left);
                let are_unsigned = [left, right]
                    .iter()
                    .all(|&step| self.steps.kind(step).is_unsigned())
                    && operator != Binary::Subtract;
                match operator {
                    Binary::And | Binary::Or | Binary::Xor if one == two => one,
                    Binary::And | Binary::Or | Binary::Xor
                        if one.bits() == two.bits() && fits(right, one) =>
                    {
                        one
                    }
                    _ if is_unsigned || are_unsigned => Kind::U64,
                    _ => Kind::I64,
                }
            }
            _ if promotion == Promotion::CSharp && one.is_unsigned() != two.is_unsigned() => {
                let (unsigned, signed, step) = if one.is_unsigned() {
                    (one, two, right)
                } else {
                    (two, one, left)
                };
                if unsigned == Kind::U64 || signed == Kind::I32 && fits(step, unsigned) {
                    unsigned
                } else {
                    Kind::I64
                }
            }
            _ => std::cmp::max_by_key(one, two, |kind| (kind.bits(), kind.is_unsigned())),
        }
    }

    /// An operand of a bitwise operator.
    pub(super) fn bits_of(&mut self, value: &Value, span: Span) -> usize {
        match (value, self.rules.bitwise) {
            (Value::Number(step), _) if !self.steps.kind(*step).is_float() => *step,
            (_, Some(kind)) => self.convert(value, kind, span),
            // Go's constant `1e9` is an integer where one is needed.
            (Value::Number(step), _)
                if self.rules.promotion == Promotion::Strict
                    && self.steps.whole(*step).is_some() =>
            {
                self.convert(value, Kind::Big, span)
            }
            _ => {
                let step = self.number(value, span);
                self.steps.unknown(
                    Cause {
                        reason: Reason::Operation,
                        span,
                    },
                    &[step],
                    Kind::Big,
                )
            }
        }
    }

    /// A bitwise result, which is a double again in a language that has no other numbers.
    pub(super) fn as_number(&mut self, step: usize, span: Span) -> Value {
        let is_double = self.rules.undeclared == Kind::F64
            && !self.rules.is_static
            && self.steps.kind(step).bits() == Some(32);
        Value::Number(if is_double {
            self.steps.convert(step, Kind::F64, Excess::Wraps, span)
        } else {
            step
        })
    }
}
