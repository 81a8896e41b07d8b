//! Each step of a program as an exact linear sum, with an interval that holds its value.
//!
//! Every quotient gets a symbol k, so that x mod d is exactly x − dk. A wrap, a mask and a shift are
//! quotients too, and whatever is not linear is a symbol of its own. If the next state is then
//! ax + c plus multiples of m, and stays in an interval of m values, the code is that LCG. This one
//! rule covers Schrage's method, Carta's folding, split products and carries.

mod branch;
mod known;

use std::collections::HashMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive, Zero};

use super::interpreter::on_floats;
use super::{Excess, Interval, Kind, Linear, Number, Op, Program, Step};
pub(crate) use known::{Known, Whole};

/// A longer sum is replaced by one symbol, which keeps the work in step with the program's size.
const MOST_TERMS: usize = 200;

/// Which of the machine's limits are taken into account.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rigour {
    /// All of them: the program as it runs.
    AsRun,
    /// A conversion wraps, but no sum or product overflows or is rounded.
    CastsOnly,
    /// None.
    Exact,
}

/// What is known of every step, for states within given intervals.
pub(crate) struct Survey<'p> {
    program: &'p Program,
    rigour: Rigour,
    pub(crate) steps: Vec<Known>,
    /// The steps that may wrap or round.
    pub(crate) inexact: Vec<usize>,
    symbols: usize,
    /// The symbol of each quotient, by its dividend, its divisor, and whether it is rounded down.
    quotients: HashMap<(Linear, BigInt, bool), usize>,
    /// The range of each remainder, for code that spells it x − dk.
    remainders: HashMap<Linear, Interval>,
}

impl<'p> Survey<'p> {
    pub(crate) fn new(program: &'p Program, states: &[Interval], rigour: Rigour) -> Self {
        let mut survey = Self {
            program,
            rigour,
            steps: Vec::with_capacity(program.steps.len()),
            inexact: Vec::new(),
            symbols: states.len(),
            quotients: HashMap::new(),
            remainders: HashMap::new(),
        };
        for (index, step) in program.steps.iter().enumerate() {
            let known = match &step.op {
                Op::State(variable) => Known::Whole(Whole {
                    sum: Linear::of_symbol(*variable),
                    range: states[*variable].clone(),
                }),
                Op::Select => survey.select(step),
                _ => {
                    let inputs = Vec::from_iter(
                        step.inputs.iter().map(|&input| survey.steps[input].clone()),
                    );
                    survey.transfer(index, &inputs)
                }
            };
            survey.steps.push(known);
        }
        survey
    }

    /// The value of `variable` after the call, if it is an integer.
    pub(crate) fn next(&self, variable: usize) -> Option<&Whole> {
        self.steps[self.program.variables[variable].next].whole()
    }

    fn symbol(&mut self, range: Interval) -> Whole {
        self.symbols += 1;
        Whole {
            sum: Linear::of_symbol(self.symbols - 1),
            range,
        }
    }

    fn anything(&mut self, kind: Kind) -> Known {
        match kind.limits().filter(|_| !kind.is_float()) {
            Some([low, high]) => Known::Whole(self.symbol(Interval::new(low, high))),
            None => Known::between(&[f64::NAN]),
        }
    }

    /// The quotient and the remainder by `divisor`, which is positive.
    fn divided(&mut self, value: &Whole, divisor: &BigInt, is_floored: bool) -> [Whole; 2] {
        // A symbol for this quotient would hide that `x >>> 0` is x.
        if divisor.is_one() {
            return [value.clone(), Whole::constant(BigInt::ZERO)];
        }
        let Interval { low, high } = &value.range;
        let is_floored = is_floored || !low.is_negative();
        let ends = [low, high].map(|end| {
            if is_floored {
                end.div_floor(divisor)
            } else {
                end / divisor
            }
        });
        if ends[0] == ends[1] {
            let quotient = Whole::constant(ends[0].clone());
            let rest = value.plus(&-divisor, &quotient);
            return [quotient, rest];
        }
        let key = (value.sum.clone(), divisor.clone(), is_floored);
        let symbol = *self.quotients.entry(key).or_insert(self.symbols);
        self.symbols += 1;
        let quotient = Whole {
            sum: Linear::of_symbol(symbol),
            range: Interval::around(&ends),
        };
        let largest: BigInt = divisor - 1;
        let range = match is_floored {
            true => Interval::new(0, largest),
            false => Interval::new(
                -&largest,
                if high.is_positive() {
                    largest
                } else {
                    BigInt::ZERO
                },
            ),
        };
        let sum = value.sum.plus(&-divisor, &quotient.sum);
        // The whole range is stored, since a branch's narrower one would not hold outside it.
        self.remainders.insert(
            sum.clone(),
            Interval::new(
                if is_floored {
                    BigInt::ZERO
                } else {
                    1 - divisor
                },
                divisor - 1,
            ),
        );
        [quotient, Whole { sum, range }]
    }

    /// `value` as the type of step `index` holds it.
    fn stored(&mut self, index: usize, mut value: Whole) -> Whole {
        let Step { op, kind, .. } = &self.program.steps[index];
        if let Some(range) = self.remainders.get(&value.sum) {
            value.range = value.range.meet(range);
        }
        if value.sum.terms.len() > MOST_TERMS {
            value = self.symbol(value.range);
        }
        let counts = match self.rigour {
            Rigour::AsRun => true,
            Rigour::CastsOnly => matches!(op, Op::Convert(_)) && !kind.is_float(),
            Rigour::Exact => false,
        };
        let Some([low, high]) = kind.limits().filter(|_| counts) else {
            return value;
        };
        // A float loses nothing to a factor that is a power of two.
        let twos = if kind.is_float() {
            value.sum.content().trailing_zeros().unwrap_or(0).min(64)
        } else {
            0
        };
        let room = Interval::new(low << twos, high << twos);
        if room.contains(&value.range) {
            return value;
        }
        self.inexact.push(index);
        if kind.is_float() {
            let rounded = |end: &BigInt| kind.fit(end.clone()).whole().unwrap_or_else(|| end << 1);
            return self.symbol(Interval::new(
                rounded(&value.range.low),
                rounded(&value.range.high),
            ));
        }
        let offset = Whole::constant(room.low.clone());
        let [_, rest] = self.divided(&value.plus(&BigInt::from(-1), &offset), &room.count(), true);
        rest.plus(&BigInt::one(), &offset)
    }

    /// The value of step `index`, whose exact result is `value`. A float that may be infinite is no integer.
    fn result(&mut self, index: usize, value: Whole) -> Known {
        let (kind, known) = (
            self.program.steps[index].kind,
            Known::Whole(self.stored(index, value)),
        );
        let may_overflow = kind.is_float()
            && self.rigour == Rigour::AsRun
            && known.ends().iter().any(|&end| !kind.round(end).is_finite());
        if may_overflow {
            self.anything(kind)
        } else {
            known
        }
    }

    fn transfer(&mut self, index: usize, inputs: &[Known]) -> Known {
        let Step { op, kind, .. } = &self.program.steps[index];
        let exact = match (op, inputs) {
            (Op::Constant(Number::Float(value)), _)
                if value.fract() != 0.0 || !value.is_finite() =>
            {
                return Known::between(&[*value]);
            }
            (Op::Constant(value), _) => {
                return Known::Whole(Whole::constant(value.whole().unwrap_or_default()));
            }
            (Op::Less | Op::Equal, [left, right]) => Some(self.compared(op, left, right)),
            (Op::Divide, _) if kind.is_float() => return self.real(op, *kind, inputs),
            (_, [Known::Whole(left), Known::Whole(right)]) => self.binary(op, left, right),
            (Op::Convert(_) | Op::Floor | Op::Truncate, [input]) => {
                return self.rounded(index, input);
            }
            _ if kind.is_float() => return self.real(op, *kind, inputs),
            _ => None,
        };
        match exact {
            Some(exact) => self.result(index, exact),
            None => self.anything(*kind),
        }
    }

    fn compared(&mut self, op: &Op, left: &Known, right: &Known) -> Whole {
        let Some((left, right)) = left.whole().zip(right.whole()) else {
            return self.symbol(Interval::new(0, 1));
        };
        let gap = match left.sum.minus(&right.sum) {
            gap if gap.terms.is_empty() => Whole::constant(gap.constant).range,
            _ => left
                .range
                .combined(&right.range, |left, right| left - right),
        };
        let (is_sure, is_possible) = match op {
            Op::Less => (gap.high.is_negative(), gap.low.is_negative()),
            _ => (
                gap.low.is_zero() && gap.high.is_zero(),
                gap.holds(&BigInt::ZERO),
            ),
        };
        match is_sure == is_possible {
            true => Whole::constant(is_sure.into()),
            false => self.symbol(Interval::new(0, 1)),
        }
    }

    /// A conversion, a floor or a truncation.
    fn rounded(&mut self, index: usize, input: &Known) -> Known {
        let Step {
            op, kind, inputs, ..
        } = &self.program.steps[index];
        let is_floored = *op == Op::Floor;
        let keeps_mantissa = *op == Op::Convert(Excess::Mantissa);
        let whole = match input {
            Known::Whole(whole) => whole.clone(),
            _ if keeps_mantissa => return self.anything(*kind),
            Known::Real { ends, .. } if kind.is_float() && matches!(op, Op::Convert(_)) => {
                return Known::between(&ends.map(|end| kind.round(end)));
            }
            Known::Real {
                ratio: Some((value, divisor)),
                ..
            } => self.divided(value, divisor, is_floored)[0].clone(),
            Known::Real { ends, .. } => match ends
                .map(|end| BigInt::from_f64(if is_floored { end.floor() } else { end.trunc() }))
            {
                [Some(low), Some(high)] => self.symbol(Interval::new(low, high)),
                _ => return self.anything(*kind),
            },
        };
        let may_fail = self.program.steps[inputs[0]].kind.is_float()
            && !kind.is_float()
            && *op != Op::Convert(Excess::Wraps);
        let overflows = || match keeps_mantissa {
            true => whole.range.low.bits().max(whole.range.high.bits()) > 51,
            false => kind
                .limits()
                .is_some_and(|[low, high]| !Interval::new(low, high).contains(&whole.range)),
        };
        if may_fail && self.rigour == Rigour::AsRun && overflows() {
            self.inexact.push(index);
            return self.anything(*kind);
        }
        self.result(index, whole)
    }

    fn real(&mut self, op: &Op, kind: Kind, inputs: &[Known]) -> Known {
        let [left, right] = inputs else {
            return self.anything(kind);
        };
        let (one, two) = (left.ends(), right.ends());
        let ends = match op {
            Op::Divide | Op::FloorDivide if two[0] <= 0.0 && two[1] >= 0.0 => vec![f64::NAN],
            Op::Remainder | Op::FloorRemainder => {
                let most = two[0].abs().max(two[1].abs());
                let is_positive = if *op == Op::Remainder {
                    one[0] >= 0.0
                } else {
                    two[0] > 0.0
                };
                vec![if is_positive { 0.0 } else { -most }, most]
            }
            _ => Vec::from_iter(
                one.iter()
                    .flat_map(|&x| two.map(|y| kind.round(on_floats(op, x, y)))),
            ),
        };
        let halving = |[low, high]: [f64; 2]| {
            BigInt::from_f64(1.0 / low).filter(|power| {
                low == high
                    && power.magnitude().count_ones() == 1
                    && power.to_f64().is_some_and(|power| power * low == 1.0)
            })
        };
        let ratio = match (op, left.whole(), right.whole()) {
            (Op::Divide, Some(value), Some(divisor)) => divisor
                .value()
                .cloned()
                .map(|divisor| (value.clone(), divisor)),
            (Op::Multiply, Some(value), None) => halving(two).map(|power| (value.clone(), power)),
            (Op::Multiply, None, Some(value)) => halving(one).map(|power| (value.clone(), power)),
            _ => None,
        };
        // While the dividend is exact, rounding cannot carry a quotient up to the next integer.
        let digits = kind.limits().map_or(0, |[_, high]| high.bits() - 1);
        let is_exact = |(value, divisor): &(Whole, BigInt)| {
            divisor.is_positive()
                && (self.rigour != Rigour::AsRun
                    || value.range.bits() <= digits && kind.holds(divisor))
        };
        Known::Real {
            ends: Known::between(&ends).ends(),
            ratio: ratio.filter(is_exact),
        }
    }

    /// The exact result on two integers. `None` if nothing is known of it.
    fn binary(&mut self, op: &Op, left: &Whole, right: &Whole) -> Option<Whole> {
        let power =
            || Some(BigInt::one() << right.value()?.to_u32().filter(|&count| count <= 1 << 17)?);
        Some(match (op, left.value(), right.value()) {
            (Op::Add, ..) => left.plus(&BigInt::one(), right),
            (Op::Subtract, ..) => left.plus(&BigInt::from(-1), right),
            (Op::Multiply, Some(factor), _) => right.times(factor),
            (Op::Multiply, _, Some(factor)) => left.times(factor),
            (Op::Multiply, ..) => self.symbol(
                left.range
                    .combined(&right.range, |left, right| left * right),
            ),
            (Op::ShiftLeft, ..) => left.times(&power()?),
            (Op::ShiftRight, _, None) => self.symbol(Interval::around(&[
                left.range.low.clone(),
                left.range.high.clone(),
                BigInt::ZERO,
            ])),
            (Op::ShiftRight, ..) => self.divided(left, &power()?, true)[0].clone(),
            (
                Op::Divide | Op::FloorDivide | Op::Remainder | Op::FloorRemainder,
                _,
                Some(divisor),
            ) if !divisor.is_zero() => {
                let is_floored = matches!(op, Op::FloorDivide | Op::FloorRemainder);
                let (sign, one) = (divisor.signum(), BigInt::one());
                let [quotient, rest] = self.divided(
                    &left.times(if is_floored { &sign } else { &one }),
                    &divisor.abs(),
                    is_floored,
                );
                match op {
                    Op::FloorDivide => quotient,
                    Op::Divide => quotient.times(&sign),
                    Op::FloorRemainder => rest.times(&sign),
                    _ => rest,
                }
            }
            (Op::And, Some(mask), _) => self.masked(right, mask)?,
            (Op::And, _, Some(mask)) => self.masked(left, mask)?,
            (Op::Or | Op::Xor, ..) if are_disjoint(left, right) || are_disjoint(right, left) => {
                left.plus(&BigInt::one(), right)
            }
            (Op::And | Op::Or | Op::Xor, ..) => {
                let bound = BigInt::one() << left.range.bits().max(right.range.bits());
                let is_signed = left.range.low.is_negative() || right.range.low.is_negative();
                self.symbol(Interval::new(
                    if is_signed { -&bound } else { BigInt::ZERO },
                    &bound - 1,
                ))
            }
            _ => return None,
        })
    }

    /// A mask of one run of ones is the difference of two remainders.
    fn masked(&mut self, value: &Whole, mask: &BigInt) -> Option<Whole> {
        let Some(zeros) = mask.trailing_zeros() else {
            return Some(Whole::constant(BigInt::ZERO));
        };
        let unit = BigInt::one() << zeros;
        let top = mask + &unit;
        if top.is_negative() || top.magnitude().count_ones() > 1 {
            return mask
                .is_positive()
                .then(|| self.symbol(Interval::new(0, mask.clone())));
        }
        let kept = if top.is_zero() {
            value.clone()
        } else {
            self.divided(value, &top, true)[1].clone()
        };
        Some(if zeros == 0 {
            kept
        } else {
            self.divided(&kept, &unit, true)[0].times(&unit)
        })
    }
}

/// Whether `low` lies below the lowest bit that `high` can have.
fn are_disjoint(high: &Whole, low: &Whole) -> bool {
    !low.range.low.is_negative()
        && high
            .sum
            .content()
            .trailing_zeros()
            .is_none_or(|zeros| low.range.high.bits() <= zeros)
}
