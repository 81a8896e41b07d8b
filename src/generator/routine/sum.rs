//! Whether code with several recurrences adds them up as a known combination does.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::generator::{Family, Form, Part};
use crate::program::Number;

/// So many calls in a row cannot agree with a sum by chance.
const CALLS: usize = 24;
const MOST_PARTS: usize = 6;
/// A sum of single-precision floats is this close to the exact one.
const TOLERANCE: f64 = 1e-5;

/// The combination of `parts` whose value the output is made from alone, if there is one.
pub(super) fn matching(routine: &super::Routine, parts: &[Family]) -> Option<Family> {
    let (program, model, output) = (
        &routine.program,
        routine.model.as_ref()?,
        routine.program.output?,
    );
    (parts.len() <= MOST_PARTS && model.parts.iter().all(|part| part.base.is_none()))
        .then_some(())?;
    let mut state = super::calls::in_types_of(
        program,
        &Vec::from_iter(model.start.iter().cloned().map(Number::Int)),
    );
    let traces = Vec::from_iter((0..CALLS).map(|_| {
        let values = program.trace(&state);
        state = program
            .variables
            .iter()
            .map(|variable| values[variable.next].clone())
            .collect();
        values
    }));
    let newest = |values: &[Number], part: usize| {
        values[program.variables[model.parts[part].newest()].next]
            .whole()
            .unwrap_or_default()
    };
    // Past such a step, the output reads no part on its own.
    let is_only_way = |step: usize| {
        let mut cut = program.clone();
        cut.steps[step].inputs.clear();
        cut.needed_by([output])
            .into_iter()
            .enumerate()
            .all(|(index, is_needed)| !is_needed || !program.is_state(index))
    };
    let signed = |signs: u32, first: usize, form| {
        let order = (0..parts.len()).map(|turn| (first + turn) % parts.len());
        Family::sum(
            form,
            &Vec::from_iter(order.map(|part| Part {
                is_subtracted: signs >> part & 1 == 1,
                generator: parts[part].clone(),
            })),
        )
        .ok()
    };
    let terms = |values: &'_ [Number], signs: u32| {
        Vec::from_iter((0..parts.len()).map(|part| {
            if signs >> part & 1 == 1 {
                -newest(values, part)
            } else {
                newest(values, part)
            }
        }))
    };
    let as_fraction = |step: usize, signs: u32| {
        let agrees = |values: &Vec<Number>| {
            let fractions = terms(values, signs)
                .into_iter()
                .zip(&model.parts)
                .map(|(x, part)| {
                    x.to_f64().unwrap_or(f64::NAN) / part.m.to_f64().unwrap_or(f64::NAN)
                });
            let (sum, value) = (fractions.sum::<f64>(), values[step].real());
            (0.0..=1.0).contains(&value) && (sum - value - (sum - value).round()).abs() < TOLERANCE
        };
        traces
            .iter()
            .all(agrees)
            .then(|| signed(signs, 0, Form::Fraction))?
    };
    let as_integer = |step: usize, signs: u32| {
        let is_first = |&first: &usize| {
            let part = &model.parts[first];
            let modulus: BigInt = &part.m - u32::from(part.is_lcg());
            let agrees = |values: &Vec<Number>| {
                values[step].whole().is_some_and(|value| {
                    value.magnitude() <= modulus.magnitude()
                        && (terms(values, signs).into_iter().sum::<BigInt>() - value)
                            .is_multiple_of(&modulus)
                })
            };
            traces.iter().all(agrees)
        };
        signed(signs, (0..parts.len()).find(is_first)?, Form::Integer)
    };
    let steps = (0..=output)
        .rev()
        .filter(|&step| program.steps[step].constant().is_none() && is_only_way(step));
    let steps = Vec::from_iter(steps.take(8));
    let first = |form: &dyn Fn(usize, u32) -> Option<Family>| {
        (steps.iter())
            .find_map(|&step| (0..1u32 << parts.len()).find_map(|signs| form(step, signs)))
    };
    // A scaled sum of integers is close to the sum of fractions too, so the integers are tried first.
    first(&as_integer).or_else(|| first(&as_fraction))
}
