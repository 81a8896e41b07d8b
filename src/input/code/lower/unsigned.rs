//! The library functions with which Go and Java compute on unsigned words of 64 bits.

use num_bigint::BigInt;

use super::Lowerer;
use super::memory::{Key, Value};
use crate::program::{Kind, Op, Span};

impl Lowerer<'_> {
    /// Several results, as a tuple.
    pub(super) fn tuple(&mut self, values: [Value; 2]) -> Value {
        let tuple = self.memory.new_object(None);
        for (position, value) in (0..).zip(values) {
            let cell = self.memory.temporary(value);
            let fields = &mut self.memory.objects[tuple].fields;
            fields.push((Key::Position(position), cell));
        }
        Value::Object(tuple)
    }

    /// `library` and `name` are in lower case.
    pub(super) fn unsigned_function(
        &mut self,
        (library, name): (&str, &str),
        steps: &[usize],
        span: Span,
    ) -> Option<Value> {
        let bits = if library == "long" { 64 } else { 32 };
        let (value, kind) = match (library, name, steps) {
            ("bits", "mul64", &[left, right]) => {
                let word = self
                    .steps
                    .integer(BigInt::from(1u128 << 64), Kind::Big, span);
                let product = self.typed(Op::Multiply, left, right, Kind::Big, span);
                let halves = [Op::Divide, Op::Remainder].map(|op| {
                    let half = Value::Number(self.typed(op, product, word, Kind::Big, span));
                    Value::Number(self.convert(&half, Kind::U64, span))
                });
                return Some(self.tuple(halves));
            }
            ("bits", "rem64", &[high, low, m]) => {
                let word = self
                    .steps
                    .integer(BigInt::from(1u128 << 64), Kind::Big, span);
                let high = self.typed(Op::Multiply, high, word, Kind::Big, span);
                let whole = self.typed(Op::Add, high, low, Kind::Big, span);
                (
                    self.typed(Op::Remainder, whole, m, Kind::Big, span),
                    Kind::U64,
                )
            }
            (_, "remainderunsigned" | "divideunsigned", &[left, right]) => {
                let op = if name.starts_with('r') {
                    Op::Remainder
                } else {
                    Op::Divide
                };
                (
                    self.typed(op, left, right, Kind::unsigned(bits), span),
                    Kind::signed(bits),
                )
            }
            (_, "compareunsigned", &[left, right]) => {
                let [above, below] = [(right, left), (left, right)]
                    .map(|(low, high)| self.typed(Op::Less, low, high, Kind::unsigned(bits), span));
                (
                    self.typed(Op::Subtract, above, below, Kind::I32, span),
                    Kind::I32,
                )
            }
            _ => return None,
        };
        Some(Value::Number(self.convert(
            &Value::Number(value),
            kind,
            span,
        )))
    }
}
