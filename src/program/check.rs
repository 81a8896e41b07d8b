//! Builds a program from arbitrary bytes, and holds the machine and the survey to the interpreter.

use num_bigint::BigInt;
use num_integer::Integer;

use super::affine::{Rigour, Survey};
use super::{Excess, Interval, Kind, Machine, Op, Program, Span, Step, Variable};

const KINDS: [Kind; 9] = [
    Kind::U32,
    Kind::I32,
    Kind::U64,
    Kind::I64,
    Kind::Big,
    Kind::F64,
    Kind::F32,
    Kind::unsigned(8),
    Kind::unsigned(128),
];
const CONSTANTS: [i128; 14] = [
    1,
    2,
    3,
    7,
    16,
    31,
    255,
    16_807,
    65_536,
    0x7fff_ffff,
    -5,
    -256,
    0xffff_0000,
    0x5851_f42d_4c95_7f2d,
];
const STATES: [u32; 8] = [0, 1, 2, 255, 256, 65_537, 0x7fff_ffff, u32::MAX];

/// Each three bytes choose one operation on the last step and a constant or an earlier step.
pub(crate) fn program(choices: &[u8]) -> Program {
    let mut steps = vec![Step {
        op: Op::State(0),
        inputs: Vec::new(),
        kind: Kind::U32,
        span: Span::default(),
    }];
    let mut push = |op, inputs: &[usize], kind| {
        steps.push(Step {
            op,
            inputs: inputs.to_vec(),
            kind,
            span: Span::default(),
        });
        steps.len() - 1
    };
    let (mut values, mut kind) = (vec![0], Kind::U32);
    for &[operation, operand, detail] in choices.as_chunks().0.iter().take(16) {
        let (last, convert) = (
            values[values.len() - 1],
            Op::Convert(
                [Excess::Wraps, Excess::Saturates, Excess::Undefined][usize::from(detail % 3)],
            ),
        );
        let constant = push(
            Op::Constant(kind.fit(CONSTANTS[usize::from(operand) % CONSTANTS.len()].into())),
            &[],
            kind,
        );
        let other = if detail % 4 == 0 {
            push(
                convert.clone(),
                &[values[usize::from(operand) % values.len()]],
                kind,
            )
        } else {
            constant
        };
        let count = push(
            Op::Constant(Kind::U32.fit((operand % 40).into())),
            &[],
            Kind::U32,
        );
        values.push(match (usize::from(operation % 16), kind.is_float()) {
            (choice @ 0..3, _) => push(
                [Op::Add, Op::Subtract, Op::Multiply][choice].clone(),
                &[last, if choice == 2 { constant } else { other }],
                kind,
            ),
            (choice @ 3..7, _) => push(
                [
                    Op::Divide,
                    Op::FloorDivide,
                    Op::Remainder,
                    Op::FloorRemainder,
                ][choice - 3]
                    .clone(),
                &[last, constant],
                kind,
            ),
            (choice @ 7..10, false) => push(
                [Op::And, Op::Or, Op::Xor][choice - 7].clone(),
                &[last, other],
                kind,
            ),
            (choice @ 10..12, false) => push(
                [Op::ShiftLeft, Op::ShiftRight][choice - 10].clone(),
                &[last, count],
                kind,
            ),
            (7..10, true) => push(
                if operand % 2 == 0 {
                    Op::Floor
                } else {
                    Op::Truncate
                },
                &[last],
                kind,
            ),
            (12 | 13, _) => {
                let test = push(
                    if operation < 200 { Op::Less } else { Op::Equal },
                    &[last, other],
                    Kind::BOOL,
                );
                let moved = push(Op::Add, &[last, constant], kind);
                push(
                    Op::Select,
                    &if operation % 16 == 12 {
                        [test, moved, last]
                    } else {
                        [test, last, moved]
                    },
                    kind,
                )
            }
            _ => {
                kind = KINDS[usize::from(operand) % KINDS.len()];
                push(convert, &[last], kind)
            }
        });
    }
    let next = push(
        Op::Convert(Excess::Wraps),
        &[values[values.len() - 1]],
        Kind::U32,
    );
    Program {
        steps,
        variables: vec![Variable {
            name: "x".to_owned(),
            kind: Kind::U32,
            next,
        }],
        output: values.pop(),
    }
}

pub(crate) fn check(program: &Program) {
    let survey = Survey::new(program, &[Interval::new(0, u32::MAX)], Rigour::AsRun);
    for x in STATES.map(BigInt::from) {
        let (state, output) = (
            [Kind::U32.fit(x.clone())],
            program.output.unwrap_or_default(),
        );
        let (values, mut machine) = (program.trace(&state), Machine::new(program, &state));
        machine.call();
        assert!(
            machine.value(output).is_same(&values[output])
                && machine.state()[0] == values[program.variables[0].next],
            "{program:?} from {x}"
        );
        for (index, (known, value)) in survey
            .steps
            .iter()
            .zip(&values)
            .enumerate()
            .filter(|(_, (_, value))| value.real().is_finite())
        {
            let [low, high] = known.ends();
            assert!(
                low <= value.real() && value.real() <= high,
                "step {index} of {program:?} from {x}"
            );
            if let Some(whole) = known.whole() {
                let rest = value.whole().expect("the value is an integer")
                    - whole.sum.coefficient(0) * &x
                    - &whole.sum.constant;
                assert!(
                    rest.is_multiple_of(&whole.sum.modulus_from(1)),
                    "step {index} of {program:?} from {x}"
                );
            }
        }
    }
}
