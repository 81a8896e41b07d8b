//! The methods of numbers and of their wrappers, and the functions that only Lua and Fortran have.

use super::builtins::operator;
use super::calls::Argument;
use super::memory::Value;
use super::{Lowerer, Reason};
use crate::input::code::rules::Shift;
use crate::input::code::syntax::{Binary, Node, Syntax, Unary};
use crate::program::{Excess, Kind, Language, Number, Op, Span};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

impl<'a> Lowerer<'a> {
    /// LuaJIT's `bit` library, whose results are signed, or Lua 5.2's `bit32`.
    pub(super) fn lua_bits(
        &mut self,
        name: &str,
        values: &[Value],
        is_signed: bool,
        span: Span,
    ) -> Option<Value> {
        let kind = Kind::Int {
            bits: 32,
            is_signed,
        };
        let steps = Vec::from_iter(values.iter().map(|value| match (value, is_signed) {
            (Value::Number(step), true) => self.steps.convert(*step, kind, Excess::Mantissa, span),
            _ => self.convert(value, kind, span),
        }));
        let result = match (name, &steps[..]) {
            ("tobit", &[value]) => value,
            ("band", &[left, right]) => self.typed(Op::And, left, right, kind, span),
            ("bor", &[left, right]) => self.typed(Op::Or, left, right, kind, span),
            ("bxor", &[left, right]) => self.typed(Op::Xor, left, right, kind, span),
            ("lshift", &[value, count]) => {
                self.shift(Binary::ShiftLeft, value, count, Shift::Masked, span)
            }
            ("rshift", &[value, count]) => {
                self.shift(Binary::LogicalShiftRight, value, count, Shift::Masked, span)
            }
            _ => return None,
        };
        Some(Value::Number(self.convert(
            &Value::Number(result),
            self.rules.undeclared,
            span,
        )))
    }

    /// Fortran's own functions.
    pub(super) fn intrinsic(&mut self, name: &str, values: &[Value], span: Span) -> Option<Value> {
        let steps = Vec::from_iter(values.iter().map(|value| self.number(value, span)));
        let (first, sized) = (
            *steps.first()?,
            values.get(1).map(|size| self.size_in_bytes(size)),
        );
        let (kind, constant) = (self.steps.kind(first), self.steps.whole(first));
        let bytes = |lowerer: &mut Self, is_large: bool| {
            lowerer
                .steps
                .integer(if is_large { 8 } else { 4 }, Kind::I32, span)
        };
        Some(Value::Number(match (name, &steps[1..]) {
            ("mod" | "amod" | "dmod", &[divisor]) => {
                self.arithmetic(Binary::TruncatedRemainder, first, divisor, span)
            }
            ("int" | "ifix" | "idint", _) => self.convert(
                &values[0],
                sized.map_or(Some(Kind::I32), |sized| Some(sized?[0]))?,
                span,
            ),
            ("real" | "float" | "sngl", _) => self.convert(
                &values[0],
                sized.map_or(Some(Kind::F32), |sized| Some(sized?[1]))?,
                span,
            ),
            ("dble" | "dfloat", []) => self.convert(&values[0], Kind::F64, span),
            ("aint" | "dint", []) => self.steps.push(Op::Truncate, &[first], kind, span),
            ("floor", _) => {
                let rounded = self.steps.push(Op::Floor, &[first], kind, span);
                self.convert(
                    &Value::Number(rounded),
                    sized.map_or(Some(Kind::I32), |sized| Some(sized?[0]))?,
                    span,
                )
            }
            ("ishft", &[count]) => {
                let count = self.steps.whole(count)?;
                let size = self.steps.integer(count.abs(), Kind::I32, span);
                self.shift(
                    if count.is_negative() {
                        Binary::ShiftRight
                    } else {
                        Binary::ShiftLeft
                    },
                    first,
                    size,
                    Shift::Logical,
                    span,
                )
            }
            ("shifta", &[count]) => {
                self.shift(Binary::ShiftRight, first, count, Shift::Unbounded, span)
            }
            ("merge", &[_, test]) => return Some(self.choose(test, &values[0], &values[1], span)),
            ("huge", []) if !kind.is_float() => {
                self.steps
                    .constant(Number::Int(kind.limits()?[1].clone()), kind, span)
            }
            ("kind", []) => bytes(self, kind == Kind::F64 || kind == Kind::I64),
            ("selected_int_kind", []) => bytes(
                self,
                constant.filter(|digits| (5..=18).contains(&digits.to_u8().unwrap_or(0)))?
                    > BigInt::from(9),
            ),
            ("selected_real_kind", _) => bytes(
                self,
                constant.filter(|digits| *digits <= 15.into())? > BigInt::from(6),
            ),
            _ => return None,
        }))
    }

    /// A method of a number, which is the first of `values`.
    pub(super) fn number_method(
        &mut self,
        name: &str,
        values: &[Value],
        span: Span,
    ) -> Option<Value> {
        let lower = name.to_ascii_lowercase();
        let [value @ Value::Number(step), rest @ ..] = values else {
            return None;
        };
        let kind = self.steps.kind(*step);
        let converts = name
            .strip_prefix("to")
            .or(name.strip_suffix("Value"))
            .and_then(|name| self.rules.named_type(name));
        Some(match (&lower[..], rest) {
            (_, []) if let Some(kind) = converts => Value::Number(self.convert(value, kind, span)),
            ("into" | "clone" | "unwrap", []) => value.clone(),
            ("fract", []) => Value::Number(self.fraction(*step, Op::Truncate, span)),
            ("floor" | "trunc", []) => Value::Number(self.steps.push(
                if lower == "floor" {
                    Op::Floor
                } else {
                    Op::Truncate
                },
                &[*step],
                kind,
                span,
            )),
            ("abs" | "wrapping_abs", []) => self.absolute("", value, span),
            ("wrapping_neg", []) => self.unary(Unary::Negate, value, span),
            ("mod", [modulus]) => self.binary(Binary::FloorRemainder, value, modulus, span),
            ("pow" | "powi" | "powf", [Value::Number(exponent)]) => {
                Value::Number(self.power(*step, *exponent, kind, span))
            }
            ("rotate_right", [count]) => {
                let width = Value::Number(self.steps.integer(
                    kind.bits().filter(|_| kind.is_unsigned())?,
                    Kind::U32,
                    span,
                ));
                let (low, back) = (
                    self.binary(Binary::ShiftRight, value, count, span),
                    self.binary(Binary::Subtract, &width, count, span),
                );
                let high = self.binary(Binary::ShiftLeft, value, &back, span);
                self.binary(Binary::Or, &low, &high, span)
            }
            (_, [other]) => {
                // Without its declaration, the width at which a method wraps is anyone's guess.
                if lower.starts_with("wrapping_") && kind == Kind::Big {
                    self.assumed = Some(span);
                }
                self.binary(operator(&lower)?, value, other, span)
            }
            _ => return None,
        })
    }

    /// `get`, `set` and their kin, on a number that is kept in a `Cell` or an atomic.
    pub(super) fn wrapper_method(
        &mut self,
        holder: &'a Node<'a>,
        name: &str,
        nodes: &'a [Node<'a>],
        span: Span,
    ) -> Option<Value> {
        // Rust hands a thread's own variable to a closure.
        if let ("with", [visitor], true) = (name, nodes, self.rules.is(Language::Rust))
            && let Value::Closure(closure) = self.evaluate(visitor)
        {
            let value = self.address(holder);
            return Some(self.invoke(closure, vec![Argument::of(value)], span));
        }
        let is_known = matches!(
            name,
            "get" | "load" | "set" | "store" | "compareAndSet" | "updateAndGet" | "getAndUpdate"
        ) && self.rules.is_static
            && matches!(holder.syntax, Syntax::Name(_) | Syntax::Member(..));
        let cell = is_known
            .then(|| self.place(holder))
            .flatten()
            .map(|cell| match self.memory.read(cell) {
                Value::Pointer(target) => target,
                _ => cell,
            })
            .filter(|&cell| self.memory.cells[cell].kind.is_some())?;
        let arguments = self.arguments(nodes).into_iter();
        let values = Vec::from_iter(arguments.map(|argument| argument.value));
        self.atomically(cell, name, &values, span, holder.span)
            .or_else(|| {
                let value = self.unknown(Reason::Call, span, &[]);
                Some(self.store(cell, value, span, holder.span))
            })
    }

    /// One access to a wrapped or atomic variable, which the code writes at `target`.
    pub(super) fn atomically(
        &mut self,
        cell: usize,
        name: &str,
        values: &[Value],
        span: Span,
        target: Span,
    ) -> Option<Value> {
        let old = self.memory.read(cell);
        let new = match (name, values) {
            ("get" | "load", _) => return Some(old),
            ("set" | "store", [first, ..]) => first.clone(),
            // With one thread, the value that was just read is still there.
            ("compareAndSet" | "compareandswap", [expected, wanted]) if *expected == old => {
                self.store(cell, wanted.clone(), span, target);
                return Some(Value::Number(self.steps.flag(true)));
            }
            ("updateAndGet" | "getAndUpdate", &[Value::Closure(closure)]) => {
                self.invoke(closure, vec![Argument::of(old.clone())], span)
            }
            _ => return None,
        };
        let new = self.store(cell, new, span, target);
        Some(if name == "getAndUpdate" { old } else { new })
    }
}
