//! A running program. It computes in machine words, and leaves to the interpreter only the calls in
//! which a value passes 127 bits.

use std::sync::Arc;

use num_traits::ToPrimitive;

use super::interpreter::on_floats;
use super::{Excess, Kind, Number, Op, Program};

/// A step, with the choices that depend only on its types made once.
#[derive(Clone, Copy, Debug)]
enum Code {
    WordAdd,
    WordSubtract,
    WordMultiply,
    WordShiftLeft,
    WordConvert,
    WideAdd,
    WideSubtract,
    WideMultiply,
    WideShiftLeft,
    WideConvert,
    Divide { is_floored: bool },
    Remainder { is_floored: bool },
    And,
    Or,
    Xor,
    ShiftRight,
    Less,
    Equal,
    Select,
    FloatAdd,
    FloatMultiply,
    FloatRemainder,
    FloatOther,
    FloatLess,
    FloatEqual,
    ToFloat,
    ToInteger(Excess),
    Ratio,
}

#[derive(Clone, Copy, Debug)]
struct Instruction {
    code: Code,
    kind: Kind,
    /// How many top bits of a word the type lacks.
    unused: u8,
    is_signed: bool,
    target: u32,
    inputs: [u32; 3],
}

#[derive(Debug)]
struct Compiled {
    program: Program,
    instructions: Vec<Instruction>,
    /// For each variable, the registers of its value before and after a call.
    transfers: Vec<[usize; 2]>,
    /// Whether every constant fits a register.
    is_narrow: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Machine {
    compiled: Arc<Compiled>,
    /// One a step, then one for each variable that no step reads. A float is held as its bits.
    registers: Vec<i128>,
    /// The state, unless it is `wide`.
    words: Vec<i128>,
    /// The state and the last call's values, if the interpreter made that call.
    wide: Option<(Vec<Number>, Vec<Number>)>,
}

fn word(value: &Number) -> Option<i128> {
    match value {
        Number::Int(value) => value.to_i128(),
        Number::Float(value) => Some(of_float(*value)),
    }
}

/// Adding 0 turns −0 into 0, so that equal states have equal bits.
#[inline(always)]
fn of_float(value: f64) -> i128 {
    (value + 0.0).to_bits().into()
}

fn number(word: i128, kind: Kind) -> Number {
    match kind.is_float() {
        true => Number::Float(f64::from_bits(word as u64)),
        false => Number::Int(word.into()),
    }
}

fn code(op: &Op, kind: Kind, input: Kind) -> Option<Code> {
    let is_word = kind.bits().is_some_and(|bits| bits <= 64);
    let sized = |word, wide| if is_word { word } else { wide };
    Some(match (op, input.is_float()) {
        (Op::Constant(_) | Op::State(_) | Op::Unknown(_), _) => return None,
        (Op::Select, _) => Code::Select,
        (Op::Convert(excess), true) if !kind.is_float() => Code::ToInteger(*excess),
        (Op::Add, true) => Code::FloatAdd,
        (Op::Multiply, true) => Code::FloatMultiply,
        (Op::Remainder, true) => Code::FloatRemainder,
        (Op::Less, true) => Code::FloatLess,
        (Op::Equal, true) => Code::FloatEqual,
        (_, true) => Code::FloatOther,
        (Op::Divide, _) if kind.is_float() => Code::Ratio,
        _ if kind.is_float() => Code::ToFloat,
        (Op::Add, _) => sized(Code::WordAdd, Code::WideAdd),
        (Op::Subtract, _) => sized(Code::WordSubtract, Code::WideSubtract),
        (Op::Multiply, _) => sized(Code::WordMultiply, Code::WideMultiply),
        (Op::ShiftLeft, _) => sized(Code::WordShiftLeft, Code::WideShiftLeft),
        (Op::Convert(_) | Op::Floor | Op::Truncate, _) => {
            sized(Code::WordConvert, Code::WideConvert)
        }
        (Op::Divide | Op::FloorDivide, _) => Code::Divide {
            is_floored: *op == Op::FloorDivide,
        },
        (Op::Remainder | Op::FloorRemainder, _) => Code::Remainder {
            is_floored: *op == Op::FloorRemainder,
        },
        (Op::And, _) => Code::And,
        (Op::Or, _) => Code::Or,
        (Op::Xor, _) => Code::Xor,
        (Op::ShiftRight, _) => Code::ShiftRight,
        (Op::Less, _) => Code::Less,
        (Op::Equal, _) => Code::Equal,
    })
}

/// The quotient and the remainder. A division of 64 bits is far quicker than one of 128.
#[inline(always)]
fn divided(left: i128, right: i128, is_floored: bool) -> Option<(i128, i128)> {
    let (quotient, rest) = match (
        u64::try_from(left),
        i64::try_from(left),
        i64::try_from(right),
    ) {
        (_, Ok(left), Ok(right @ 1..)) => ((left / right).into(), (left % right).into()),
        (Ok(left), _, Ok(right @ 1..)) => {
            ((left / right as u64).into(), (left % right as u64).into())
        }
        _ => (left.checked_div(right)?, left.checked_rem(right)?),
    };
    Some(match is_floored && rest != 0 && (rest < 0) != (right < 0) {
        true => (quotient - 1, rest + right),
        false => (quotient, rest),
    })
}

impl Instruction {
    #[inline(always)]
    fn wrapped(&self, value: u64) -> i128 {
        match self.is_signed {
            true => ((value << self.unused) as i64 >> self.unused).into(),
            false => (value << self.unused >> self.unused).into(),
        }
    }

    /// `value` if a type of over 64 bits holds it as it is.
    #[inline(always)]
    fn wide(&self, value: Option<i128>) -> Option<i128> {
        value.filter(|value| self.is_signed || *value >= 0)
    }

    /// `None` if only the interpreter can take this step.
    #[inline(always)]
    fn run(&self, registers: &[i128], program: &Program) -> Option<i128> {
        let (left, right) = (
            registers[self.inputs[0] as usize],
            registers[self.inputs[1] as usize],
        );
        let (x, y) = (f64::from_bits(left as u64), f64::from_bits(right as u64));
        let float = |op: &Op| of_float(self.kind.round(on_floats(op, x, y)));
        Some(match self.code {
            Code::WordAdd => self.wrapped((left as u64).wrapping_add(right as u64)),
            Code::WordSubtract => self.wrapped((left as u64).wrapping_sub(right as u64)),
            Code::WordMultiply => self.wrapped((left as u64).wrapping_mul(right as u64)),
            Code::WordShiftLeft => {
                self.wrapped((left as u64).unbounded_shl(u32::try_from(right).ok()?))
            }
            Code::WordConvert => self.wrapped(left as u64),
            Code::WideAdd => self.wide(left.checked_add(right))?,
            Code::WideSubtract => self.wide(left.checked_sub(right))?,
            Code::WideMultiply => match (i64::try_from(left), i64::try_from(right)) {
                (Ok(left), Ok(right)) => self.wide(Some(i128::from(left) * i128::from(right)))?,
                _ => self.wide(left.checked_mul(right))?,
            },
            Code::WideShiftLeft => {
                self.wide(left.checked_mul(2i128.checked_pow(u32::try_from(right).ok()?)?))?
            }
            Code::WideConvert => self.wide(Some(left))?,
            // Only the least value over −1 leaves its type.
            Code::Divide { is_floored } => {
                divided(left, right, is_floored).filter(|_| right != -1)?.0
            }
            Code::Remainder { is_floored } => divided(left, right, is_floored)?.1,
            Code::And => left & right,
            Code::Or => left | right,
            Code::Xor => left ^ right,
            Code::ShiftRight => left.unbounded_shr(u32::try_from(right).ok()?),
            Code::Less => (left < right).into(),
            Code::Equal => (left == right).into(),
            Code::Select if left != 0 => right,
            Code::Select => registers[self.inputs[2] as usize],
            Code::FloatAdd => float(&Op::Add),
            Code::FloatMultiply => float(&Op::Multiply),
            Code::FloatRemainder => float(&Op::Remainder),
            Code::FloatOther => float(&program.steps[self.target as usize].op),
            Code::FloatLess => (x < y).into(),
            Code::FloatEqual => (x == y).into(),
            Code::ToFloat => of_float(match (self.kind, i64::try_from(left)) {
                (Kind::F32, Ok(small)) => (small as f32).into(),
                (Kind::F32, _) => (left as f32).into(),
                (_, Ok(small)) => small as f64,
                _ => left as f64,
            }),
            Code::ToInteger(excess) => self.integer(x, excess)?,
            Code::Ratio
                if left.unsigned_abs().max(right.unsigned_abs()) >> 53 == 0 && right != 0 =>
            {
                of_float(left as i64 as f64 / right as i64 as f64)
            }
            Code::Ratio => (right > 0 && right.count_ones() == 1)
                .then(|| of_float(left as f64 / right as f64))?,
        })
    }

    #[inline(always)]
    fn integer(&self, value: f64, excess: Excess) -> Option<i128> {
        if excess == Excess::Mantissa {
            return Some(self.wrapped(Excess::low_mantissa(value).into()));
        }
        let whole = match value.abs() {
            ..9e18 => i128::from(value as i64),
            ..1e38 => value as i128,
            _ => return None,
        };
        if self.kind.bits().is_none_or(|bits| bits > 64) {
            return self.wide(Some(whole));
        }
        Some(self.wrapped(whole as u64)).filter(|low| excess == Excess::Wraps || *low == whole)
    }
}

impl Machine {
    pub(crate) fn new(program: &Program, state: &[Number]) -> Self {
        let roots = program.variables.iter().map(|variable| variable.next);
        let is_needed = program.needed_by(roots.chain(program.output));
        let size = program.steps.len();
        let mut registers = vec![0; size + 1];
        let mut transfers = Vec::from_iter(
            program
                .variables
                .iter()
                .map(|variable| [size, variable.next]),
        );
        let (mut instructions, mut is_narrow) = (Vec::new(), true);
        for (index, step) in program
            .steps
            .iter()
            .enumerate()
            .filter(|(index, _)| is_needed[*index])
        {
            match &step.op {
                Op::Constant(value) => match word(value) {
                    Some(word) => registers[index] = word,
                    None => is_narrow = false,
                },
                Op::State(variable) => transfers[*variable][0] = index,
                op => {
                    let input = |at: usize| step.inputs.get(at).copied().unwrap_or(0);
                    instructions.extend(code(op, step.kind, program.steps[input(0)].kind).map(
                        |code| Instruction {
                            code,
                            kind: step.kind,
                            unused: 64u8.saturating_sub(step.kind.bits().unwrap_or(64)),
                            is_signed: !step.kind.is_unsigned(),
                            target: index as u32,
                            inputs: [0, 1, 2].map(|at| input(at) as u32),
                        },
                    ));
                }
            }
        }
        let compiled = Compiled {
            program: program.clone(),
            instructions,
            transfers,
            is_narrow,
        };
        let mut machine = Self {
            compiled: compiled.into(),
            registers,
            words: Vec::new(),
            wide: None,
        };
        machine.set_state(state);
        machine
    }

    pub(crate) fn set_state(&mut self, state: &[Number]) {
        self.words.clear();
        self.words.extend(state.iter().map_while(word));
        self.wide = (self.words.len() < state.len()).then(|| (state.to_vec(), Vec::new()));
    }

    /// The state of a program whose variables are integers of at most 127 bits.
    #[inline]
    pub(crate) fn words(&self) -> &[i128] {
        &self.words
    }

    /// Sets the state of such a program.
    pub(crate) fn set_words(&mut self, words: impl Iterator<Item = i128>) {
        self.words.clear();
        self.words.extend(words);
    }

    pub(crate) fn state(&self) -> Vec<Number> {
        match &self.wide {
            Some((state, _)) => state.clone(),
            None => {
                let pairs = self.words.iter().zip(&self.compiled.program.variables);
                pairs
                    .map(|(&word, variable)| number(word, variable.kind))
                    .collect()
            }
        }
    }

    /// Makes one call.
    #[inline]
    pub(crate) fn call(&mut self) {
        if self.words.len() < self.compiled.transfers.len() || self.call_in_words().is_none() {
            self.interpret();
        } else if self.wide.is_some() {
            self.wide = None;
        }
    }

    #[inline(always)]
    fn call_in_words(&mut self) -> Option<()> {
        let (compiled, registers) = (&*self.compiled, &mut self.registers[..]);
        compiled.is_narrow.then_some(())?;
        for index in 0..self.words.len() {
            registers[compiled.transfers[index][0]] = self.words[index];
        }
        for instruction in &compiled.instructions {
            registers[instruction.target as usize] =
                instruction.run(registers, &compiled.program)?;
        }
        for index in 0..self.words.len() {
            self.words[index] = registers[compiled.transfers[index][1]];
        }
        Some(())
    }

    #[cold]
    fn interpret(&mut self) {
        let program = &self.compiled.program;
        let values = program.trace(&self.state());
        let state = Vec::from_iter(
            program
                .variables
                .iter()
                .map(|variable| values[variable.next].clone()),
        );
        self.set_state(&state);
        self.wide = Some((state, values));
    }

    /// The value in the last call of a step that the state or the output depends on.
    pub(crate) fn value(&self, step: usize) -> Number {
        match &self.wide {
            Some((_, values)) if step < values.len() => values[step].clone(),
            _ => number(self.registers[step], self.compiled.program.steps[step].kind),
        }
    }

    /// Whether [`Self::value`] is the same in both machines, which run one program.
    #[inline]
    pub(crate) fn agrees_at(&self, other: &Self, step: usize) -> bool {
        match (&self.wide, &other.wide) {
            (None, None) => self.registers[step] == other.registers[step],
            _ => self.value(step).is_same(&other.value(step)),
        }
    }
}

/// Two machines that run one program are equal if their states are.
impl PartialEq for Machine {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let size = self.compiled.transfers.len();
        if self.words.len() == size && other.words.len() == size {
            return (0..size).all(|index| self.words[index] == other.words[index]);
        }
        self.state() == other.state()
    }
}
