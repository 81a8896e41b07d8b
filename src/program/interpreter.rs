//! What each step means. The quick [`Machine`](super::Machine) and every proof are tested against this.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use super::{Excess, Kind, Number, Op, Program};

/// The reader refuses a longer shift of a big integer, and a type that wraps has lost every bit by then.
const LONGEST_SHIFT: u64 = 1 << 17;

/// An operation on two integers before it wraps. `None` for any other operation.
pub(crate) fn exact(op: &Op, left: &BigInt, right: &BigInt) -> Option<BigInt> {
    let count = || right.to_u64().unwrap_or(u64::MAX).min(LONGEST_SHIFT);
    Some(match op {
        Op::Add => left + right,
        Op::Subtract => left - right,
        Op::Multiply => left * right,
        // The reader lets no divisor of 0 through, but a branch that is not taken may have one.
        Op::Divide | Op::FloorDivide | Op::Remainder | Op::FloorRemainder if right.is_zero() => {
            BigInt::ZERO
        }
        Op::Divide => left / right,
        Op::FloorDivide => left.div_floor(right),
        Op::Remainder => left % right,
        Op::FloorRemainder => left.mod_floor(right),
        Op::And => left & right,
        Op::Or => left | right,
        Op::Xor => left ^ right,
        Op::ShiftLeft => left << count(),
        Op::ShiftRight => left >> count(),
        Op::Less => (left < right).into(),
        Op::Equal => (left == right).into(),
        _ => return None,
    })
}

#[inline]
fn float_remainder(left: f64, right: f64) -> f64 {
    // An integer division is several times as fast as a float's remainder.
    let (dividend, divisor) = (left as i64, right as i64);
    match dividend as f64 == left
        && divisor as f64 == right
        && divisor > 0
        && dividend.max(divisor) < i64::MAX
    {
        true => (dividend % divisor) as f64,
        false => left % right,
    }
}

/// An operation on two floats, before it is rounded to a single.
#[inline(always)]
pub(super) fn on_floats(op: &Op, left: f64, right: f64) -> f64 {
    let floored = || match float_remainder(left, right) {
        rest if rest != 0.0 && (rest < 0.0) != (right < 0.0) => rest + right,
        rest => rest,
    };
    match op {
        Op::Add => left + right,
        Op::Subtract => left - right,
        Op::Multiply => left * right,
        Op::Divide => left / right,
        Op::Remainder => float_remainder(left, right),
        Op::FloorRemainder => floored(),
        Op::FloorDivide => ((left - floored()) / right).round(),
        Op::Floor => left.floor(),
        Op::Truncate => left.trunc(),
        _ => left,
    }
}

fn to_integer(value: f64, kind: Kind, excess: Excess) -> Number {
    let whole = BigInt::from_f64(value.trunc());
    let Some([least, greatest]) = kind.limits() else {
        return Number::Int(whole.unwrap_or_default());
    };
    match (excess, whole) {
        (Excess::Mantissa, _) => kind.fit(Excess::low_mantissa(value).into()),
        (Excess::Saturates, Some(whole)) => Number::Int(whole.clamp(least, greatest)),
        (Excess::Saturates, None) if value.is_infinite() => {
            Number::Int(if value > 0.0 { greatest } else { least })
        }
        (Excess::Undefined, whole) => {
            // The processor converts to 32 or 64 signed bits, and gives their least value on failure.
            let register = match kind {
                Kind::U64 if value >= 2f64.powi(64) => return Number::Int(BigInt::ZERO),
                Kind::U64 if value >= 0.0 => kind,
                Kind::Int { bits: 128, .. } => kind,
                Kind::U32 | Kind::I64 | Kind::U64 => Kind::I64,
                _ => Kind::I32,
            };
            let failure = || register.limits().unwrap_or_default()[0].clone();
            kind.fit(
                whole
                    .filter(|whole| register.holds(whole))
                    .unwrap_or_else(failure),
            )
        }
        (_, whole) => kind.fit(whole.unwrap_or_default()),
    }
}

/// The result of one step of type `kind`.
pub(crate) fn apply(op: &Op, kind: Kind, inputs: &[&Number]) -> Number {
    use Number::{Float, Int};
    match (op, inputs) {
        (Op::Constant(value), _) => value.clone(),
        (Op::Select, [condition, yes, no]) => (*if condition.is_zero() { no } else { yes }).clone(),
        (Op::Convert(_), [Int(value)]) => kind.fit(value.clone()),
        (Op::Convert(excess), [Float(value)]) if !kind.is_float() => {
            to_integer(*value, kind, *excess)
        }
        (_, [Float(value)]) => Float(kind.round(on_floats(op, *value, 0.0))),
        // Python rounds the exact quotient of two integers.
        (Op::Divide, [Int(left), Int(right)]) if kind.is_float() && !right.is_zero() => {
            let ratio = BigRational::new_raw(left * right.signum(), right.abs());
            Float(ratio.to_f64().unwrap_or(f64::NAN))
        }
        (_, [Int(left), Int(right)]) => kind.fit(exact(op, left, right).unwrap_or_default()),
        (Op::Less, [left, right]) => Int((left.real() < right.real()).into()),
        (Op::Equal, [left, right]) => Int((left.real() == right.real()).into()),
        (_, [left, right]) => Float(kind.round(on_floats(op, left.real(), right.real()))),
        _ => kind.fit(BigInt::ZERO),
    }
}

impl Program {
    /// The value of every step in a call from `state`.
    pub(crate) fn trace(&self, state: &[Number]) -> Vec<Number> {
        let mut values: Vec<Number> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            let value = match (&step.op, &step.inputs[..]) {
                (Op::State(variable), _) => state[*variable].clone(),
                (op, &[left, right]) => apply(op, step.kind, &[&values[left], &values[right]]),
                (op, inputs) => apply(
                    op,
                    step.kind,
                    &Vec::from_iter(inputs.iter().map(|&input| &values[input])),
                ),
            };
            values.push(value);
        }
        values
    }
}
